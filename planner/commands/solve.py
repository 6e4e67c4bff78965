"""`loomplan solve`."""

import json
import os
import threading
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import solver
from planner.commands import console
from planner.commands.console import Exit, Refusal
from planner.commands.inputs import Input, read_input
from planner.commands.watching import leave_now, watch
from planner.model.plan import Plan
from planner.reports.explanations import conflict_text
from planner.reports.figures import Figures, figures
from planner.solving.formulation import formulate
from planner.solving.solve import Outcome, answered, solve_plan
from planner.text.formatting import bound_text, end_text, number_text, period_text

# A second Ctrl+C within this many seconds is the same one, passed on by a launcher as well.
_SAME_INTERRUPT = 1


def solve(args: Namespace) -> Exit:
    if args.output:
        _check_output(args.output, args.file)
    given = read_input(args, needs_plan=bool(args.output))
    _warm_up(args)
    result, outcome = _solve(given, args)
    if result.failure:
        from planner.commands.failure import logged

        console.complain(f"The solver failed, and stopped with what it had. {logged(result.failure)}")
    if result.cost is None:
        _report_no_schedule(result, outcome, args)
        return Exit.NO_SCHEDULE
    try:
        if args.output and outcome:
            from planner.files.export import export_schedule

            export_schedule(outcome.plan, args.output)
    finally:
        # The answer is not lost with a file that cannot be written.
        console.say(json.dumps(result.to_dict()) if args.json else "\n".join(_report(result, outcome)))
    if not args.json:
        console.say(f"Wrote {args.output}" if args.output else "\n" + _run_table(result, outcome))
    return Exit.DONE


def _check_output(output: Path, source: Path) -> None:
    """Before the solve, so that no wait is wasted."""
    with suppress(OSError):
        if output.samefile(source):
            raise Refusal(f"-o {output} would overwrite the input. Give the schedule another name.")
    if output.suffix.lower() != ".xlsx":
        raise Refusal(f"-o {output}: the schedule is an Excel workbook. Give a name that ends in .xlsx.")
    if not os.path.isdir(output.parent):
        raise Refusal(f"-o {output}: there is no folder {output.parent}. Choose another.")
    if not os.access(output.parent, os.W_OK):
        raise Refusal(f"-o {output}: the folder is read-only. Choose another.")


def _warm_up(args: Namespace) -> None:
    done = [0.0]

    def give_up() -> None:
        _report_no_schedule(solver.Result(status="unknown"), None, args)
        leave_now(Exit.NO_SCHEDULE)

    watch(
        lambda: solver.warm_up(done.append),
        lambda: f"Preparing the solver (slow only the first time): {done[-1]:.0%}",
        give_up,
    )


def _solve(given: Input, args: Namespace) -> tuple[solver.Result, Outcome | None]:
    """The result, and what it makes of the plan where there is one."""
    stop, began = threading.Event(), time.perf_counter()
    latest, stopped_at = solver.Result(status="unknown"), 0.0
    time_limit = given.time_limit if args.time_limit is None else args.time_limit
    options = {"time_limit": time_limit, "threads": args.threads, "method": args.method or given.method}
    options |= {"seed": args.seed, "stop": stop}

    def note(result: solver.Result) -> None:
        nonlocal latest
        latest = result

    def interrupt() -> None:
        nonlocal stopped_at
        if not stopped_at:
            stopped_at = time.perf_counter()
            stop.set()
        elif time.perf_counter() - stopped_at > _SAME_INTERRUPT:
            leave_now(Exit.INTERRUPTED)

    def work() -> tuple[solver.Result, Outcome | None]:
        if given.problem is None:
            outcome = solve_plan(given.plan or Plan(), on_progress=lambda step: note(step.result), **options)
            return outcome.result, outcome
        result = solver.solve(given.problem, on_progress=note, **options)
        if given.plan is None:
            return result, None
        formulation = formulate(given.plan)
        return result, Outcome(answered(given.plan, formulation, result), result, formulation)

    return watch(work, lambda: f"{time.perf_counter() - began:5.0f} s  {_progress(latest)}", interrupt)


def _progress(result: solver.Result) -> str:
    cost = "no schedule yet" if result.cost is None else f"cost {number_text(result.cost)}"
    bound = "" if result.bound is None else f", lower bound {bound_text(result.bound)}"
    return f"{cost}{bound}  (Ctrl+C keeps the best so far)"


def _report_no_schedule(result: solver.Result, outcome: Outcome | None, args: Namespace) -> None:
    if args.json:
        console.say(json.dumps(result.to_dict()))
    if result.conflict is not None:
        reason = conflict_text(result.conflict, outcome.formulation) if outcome else result.reason
        console.complain(f"No schedule exists. {reason}")
    else:
        console.complain("No schedule was found before the solve ended. A longer --time-limit or --horizon may help.")


def _report(result: solver.Result, outcome: Outcome | None) -> Iterator[str]:
    facts: Figures | None = figures(outcome.plan) if outcome else None
    if facts is None:
        yield "Best possible plan" if result.status == "optimal" else "Valid plan, not proved the best possible"
        bound = "none" if result.bound is None else bound_text(result.bound)
        yield f"Cost {number_text(result.cost or 0)}, lower bound {bound}"
    else:
        parts = f"setups {number_text(facts.pricing.setup_cost)}, lateness {number_text(facts.pricing.late_cost)}"
        yield facts.verdict
        yield f"Cost {number_text(facts.cost)} ({parts}). {facts.scope}".strip()
        late = f"{facts.late_orders} of {len(facts.orders)}"
        yield f"Late orders {late}, setups {facts.setups}, loom use {facts.loom_use:.0%}"
    yield f"Solved in {result.seconds:.2f} s"


def _run_table(result: solver.Result, outcome: Outcome | None) -> str:
    rows = [("Loom", "Order", "Start", "End")]
    calendar = outcome.formulation.calendar if outcome else None
    for run in figures(outcome.plan).pricing.runs if outcome else result.runs:
        if calendar and calendar.dated:
            rows.append((run.loom, run.order, period_text(run.start, calendar), end_text(run.end, calendar)))
        else:
            rows.append((run.loom, run.order, str(run.start), str(run.end)))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)
