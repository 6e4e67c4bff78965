"""`loomplan check`."""

import json
from argparse import Namespace
from collections.abc import Iterator

import solver
from planner.commands import console
from planner.commands.console import Exit
from planner.commands.inputs import read_input
from planner.reports.explanations import fault_text
from planner.reports.figures import Figures, figures
from planner.text.formatting import end_text, names_text, number_text, period_text
from planner.text.parsing import days_text, shifts_text


def check(args: Namespace) -> Exit:
    given = read_input(args, needs_plan=False, says_summary=not args.json)
    facts = figures(given.plan) if given.plan else None
    problem = facts.formulation.problem if facts and given.problem is None else given.problem
    assert problem is not None
    if args.json:
        console.say(json.dumps(problem.to_dict()))
        return Exit.DONE
    lines = [f"Read {args.file.name}", *filter(None, [given.summary]), *_of_problem(problem)]
    if facts and given.problem is None:
        lines += _of_plan(facts)
    console.say("\n".join(lines))
    return Exit.DONE


def _of_problem(problem: solver.Problem) -> Iterator[str]:
    yield f"Orders: {len(problem.orders):,} ({names_text([order.id for order in problem.orders], 5) or 'none'})"
    yield f"Looms: {len(problem.looms):,} ({names_text([loom.id for loom in problem.looms], 5)})"
    yield f"Horizon: {problem.horizon:,} periods"
    yield f"Setup penalty: {number_text(problem.setup_penalty, 6)}"
    rules = {
        "looms with stops": sum(bool(loom.stops) for loom in problem.looms),
        "looms with a mounted order": sum(loom.mounted is not None for loom in problem.looms),
        "orders with a limit on runs": sum(order.max_runs is not None for order in problem.orders),
        "orders due before the first period ends": sum(order.due <= 0 for order in problem.orders),
        "changeovers": len(problem.changeovers),
        "pins": len(problem.pinned),
    }
    yield from (f"{rule.capitalize()}: {count:,}" for rule, count in rules.items() if count)
    if beyond := [order.id for order in problem.orders if order.release >= problem.horizon]:
        yield f"Released after the horizon, so no schedule exists: {names_text(beyond)}"


def _of_plan(facts: Figures) -> Iterator[str]:
    formulation, settings = facts.formulation, facts.plan.book.settings
    calendar = formulation.calendar
    yield f"Period: {number_text(settings.period_hours)} h; setup time: {number_text(settings.setup_hours)} h"
    if calendar.dated:
        picked = " (horizon picked by Loomplan)" if formulation.horizon_picked else ""
        yield f"From {period_text(0, calendar)} to {end_text(formulation.problem.horizon, calendar)}{picked}"
        week = f"{days_text(settings.working_days)}, {shifts_text(settings.working_hours)}"
        yield f"Working time: {week}; holidays: {len(settings.holidays)}"
    if facts.plan.runs:
        runs = "1 run" if len(facts.pricing.runs) == 1 else f"{len(facts.pricing.runs):,} runs"
        yield f"Schedule: {runs}, cost {number_text(facts.cost)}. {facts.verdict}"
        yield from (f"  {fault_text(fault, formulation)}" for fault in facts.pricing.faults)
