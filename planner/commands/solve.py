"""`loomplan solve`."""

import json
import os
import threading
import time
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

import solver
from planner.advice.finishing import finished
from planner.commands import console
from planner.commands.console import Exit, Refusal
from planner.commands.inputs import Input, read_input
from planner.commands.previous import with_previous
from planner.commands.reporting import progress, report, report_no_schedule, run_table
from planner.commands.watching import leave_now, watch
from planner.editing.in_force import issued
from planner.files import saved
from planner.files.errors import FileProblem
from planner.files.same_file import Stamp, is_same_file, real_path, stamp_of
from planner.model.plan import Document, Plan
from planner.solving.formulation import formulate
from planner.solving.solve import Outcome, answered, solve_plan

# A second Ctrl+C within this many seconds is the same one, passed on by a launcher as well.
_SAME_INTERRUPT = 1
# Seconds to wait at the end for kernels that were still being made ready.
_LAST_WAIT = 0.5


def solve(args: Namespace) -> Exit:
    if args.output:
        _check_output("-o", args.output, ".xlsx", "the schedule is an Excel workbook", args.file)
    if args.save:
        _check_output("--save", args.save, saved.SUFFIX, "a plan has a file of its own kind", None)
    with _guarding(args.save) as stamp:
        return _solve_file(args, stamp)


@contextmanager
def _guarding(path: Path | None) -> Iterator[Stamp]:
    """Holds a plan's lock as the window does, and gives the file's stamp from before it is read."""
    if path is None:
        yield None
        return
    from planner.files.locks import Taken, lock

    try:
        held = lock(real_path(path))
    except Taken as taken:
        where = "in a window" if taken.computer is None else f"on the computer {taken.computer}"
        raise Refusal(f"--save {path}: that plan is open {where}. Close it there, or give another name.") from None
    try:
        yield stamp_of(path)
    finally:
        held.unlock()


def _solve_file(args: Namespace, stamp: Stamp) -> Exit:
    earlier = None if args.previous is None else saved.load(args.previous).plan
    given = with_previous(read_input(args, needs_plan=bool(args.output or args.save), earlier=earlier), args, earlier)
    if args.output and (book := _document(given, args.file).source) and is_same_file(args.output, book):
        raise Refusal(f"-o {args.output} would overwrite the plan's order book. Give the schedule another name.")
    readiness = [0.0]
    preparing = threading.Thread(target=_warm_up, args=(readiness,), name="warm-up", daemon=True)
    preparing.start()
    status = Exit.BAD_INPUT
    try:
        with console.solver_log() if args.verbose else nullcontext():
            result, outcome = _solve(given, args, readiness)
        status = _answer(given, args, result, outcome, stamp)
    except (Refusal, FileProblem) as refusal:
        console.complain(str(refusal))
    preparing.join(_LAST_WAIT)
    if preparing.is_alive():
        # The compiler cannot be stopped, and may crash if Python is taken down around it.
        leave_now(status)
    return status


def _warm_up(readiness: list[float]) -> None:
    # An error in it comes again, and is reported, when the solve needs the kernels.
    with suppress(Exception):
        solver.warm_up(readiness.append)


def _answer(given: Input, args: Namespace, result: solver.Result, outcome: Outcome | None, stamp: Stamp) -> Exit:
    if result.failure:
        from planner.commands.failure import logged

        console.complain(f"The solver failed, and stopped with what it had. {logged(result.failure)}")
    if result.cost is None:
        report_no_schedule(result, outcome, args)
        return Exit.NO_SCHEDULE
    written, problems = _write(outcome.plan, given, args, stamp) if outcome else ([], [])
    # The answer is not lost with a file that cannot be written.
    console.say(json.dumps(result.to_dict()) if args.json else "\n".join(report(result, outcome)))
    if not args.json and not args.output:
        console.say("\n" + run_table(result, outcome))
    for path in written if problems or not args.json else ():
        (console.complain if args.json else console.say)(f"Wrote {path}")
    for problem in problems:
        console.complain(problem)
    return Exit.BAD_INPUT if problems else Exit.DONE


def _write(plan: Plan, given: Input, args: Namespace, stamp: Stamp) -> tuple[list[Path], list[str]]:
    """The files that were written, and why any other was not. A plan that was exported is saved as in force."""
    written, problems, path = [], [], args.save
    try:
        if args.output:
            from planner.files.export import export_schedule

            export_schedule(plan, args.output)
            written.append(args.output)
            plan = plan if args.no_issue else issued(plan)
    except FileProblem as problem:
        problems.append(str(problem))
    try:
        if path and stamp_of(path) not in (stamp, None):
            names = (path.with_stem(f"{args.save.stem} (solved {number})") for number in count(1))
            path = next(name for name in names if not os.path.exists(name))
            problems.append(f"{args.save} was changed during the solve, so it is left as it is.")
        if path:
            saved.save(replace(_document(given, args.file), plan=plan), path)
            written.append(path)
    except FileProblem as problem:
        problems.append(str(problem))
    return written, problems


def _document(given: Input, file: Path) -> Document:
    """A saved plan keeps its scenarios and its order book."""
    return given.document or Document(source="" if given.problem else str(real_path(file)))


def _check_output(flag: str, output: Path, suffix: str, reason: str, source: Path | None) -> None:
    """Before the solve, so that no wait is wasted."""
    if source and is_same_file(output, source):
        raise Refusal(f"{flag} {output} would overwrite the input. Give the schedule another name.")
    if output.suffix.lower() != suffix:
        raise Refusal(f"{flag} {output}: {reason}. Give a name that ends in {suffix}.")
    if not os.path.isdir(output.parent):
        raise Refusal(f"{flag} {output}: there is no folder {output.parent}. Choose another.")
    if not os.access(output.parent, os.W_OK):
        raise Refusal(f"{flag} {output}: the folder is read-only. Choose another.")


def _solve(given: Input, args: Namespace, readiness: list[float]) -> tuple[solver.Result, Outcome | None]:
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
            outcome = finished(outcome, given.plan or Plan(), stop, time_limit)
            return outcome.result, outcome
        result = solver.solve(given.problem, on_progress=note, **options)
        if given.plan is None:
            return result, None
        formulation = formulate(given.plan)
        return result, Outcome(answered(given.plan, formulation, result), result, formulation)

    def progress_line() -> str:
        return "" if args.verbose else progress(latest, time.perf_counter() - began, readiness[-1])

    return watch(work, progress_line, interrupt)
