"""What `loomplan solve` says: its progress, its verdict and its runs."""

import json
from argparse import Namespace
from collections.abc import Iterator

import solver
from planner.commands import console
from planner.reports.descriptions import days_late_title
from planner.reports.explanations import conflict_text
from planner.reports.figures import Figures, figures
from planner.reports.notes import notes
from planner.solving.solve import Outcome
from planner.text.formatting import bound_text, end_text, number_text, period_text


def progress(result: solver.Result, seconds: float, readiness: float) -> str:
    cost = "no schedule yet" if result.cost is None else f"cost {number_text(result.cost)}"
    if readiness < 1:
        draft = f"First draft: {cost}. " if result.draft else ""
        return f"{draft}Preparing the solver (slow only the first time): {readiness:.0%}"
    bound = "" if result.bound is None else f", lower bound {bound_text(result.bound)}"
    return f"{seconds:5.0f} s  {cost}{bound}  (Ctrl+C keeps the best so far)"


def report_no_schedule(result: solver.Result, outcome: Outcome | None, args: Namespace) -> None:
    if args.json:
        console.say(json.dumps(result.to_dict()))
    if result.conflict is not None:
        reason = conflict_text(result.conflict, outcome.formulation) if outcome else result.reason
        console.complain(f"No schedule exists. {reason}")
    else:
        console.complain("No schedule was found before the solve ended. A longer --time-limit or --horizon may help.")


def report(result: solver.Result, outcome: Outcome | None) -> Iterator[str]:
    facts = figures(outcome.plan) if outcome else None
    if result.draft:
        yield "First draft: valid, but not yet improved"
    elif facts is None:
        yield "Best possible plan" if result.status == "optimal" else "Valid plan, not proved the best possible"
    else:
        yield facts.verdict
    if facts is None:
        bound = "none" if result.bound is None else bound_text(result.bound)
        yield f"Cost {number_text(result.cost or 0)}, lower bound {bound}"
    else:
        yield from _figures(facts)
    yield f"Solved in {result.seconds:.2f} s"


def _figures(facts: Figures) -> Iterator[str]:
    pricing = facts.pricing
    beams = f", beam changes {number_text(pricing.beam_cost)}" if pricing.beam_cost else ""
    parts = f"setups {number_text(pricing.setup_cost)}{beams}, lateness {number_text(facts.late_cost)}"
    yield f"Cost {number_text(facts.cost)} ({parts}). {facts.scope}".strip()
    late = f"{facts.late_orders} of {len(facts.orders)}"
    yield f"Late orders {late}, setups {facts.setups}, loom use {facts.loom_use:.0%}"
    totals = (
        f"{days_late_title(facts)} {number_text(facts.total_days_late)}, setup hours {number_text(facts.setup_hours)}."
    )
    yield f"{totals} {facts.least_late_text}".strip()
    yield from (note.text for note in notes(facts))
    if facts.plan.in_force:
        moves = f" With its moves, the plan costs {number_text(pricing.cost)}." if pricing.move_cost else ""
        yield f"{facts.changes.text}{moves} {facts.next_step}".strip()


def run_table(result: solver.Result, outcome: Outcome | None) -> str:
    rows = [("Loom", "Order", "Start", "End")]
    calendar = outcome.formulation.calendar if outcome else None
    for run in figures(outcome.plan).pricing.runs if outcome else result.runs:
        if calendar and calendar.dated:
            rows.append((run.loom, run.order, period_text(run.start, calendar), end_text(run.end, calendar)))
        else:
            rows.append((run.loom, run.order, str(run.start), str(run.end)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
