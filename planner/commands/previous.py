"""`--previous` and `--move-penalty`."""

from argparse import Namespace
from dataclasses import replace

from planner.commands import console
from planner.commands.console import Refusal
from planner.commands.inputs import Input
from planner.editing.in_force import runs_for
from planner.model.plan import Plan, PlannedRun, joined
from planner.solving.formulation import formulate
from planner.text.formatting import names_text


def with_previous(given: Input, args: Namespace, earlier: Plan | None) -> Input:
    """`earlier` is the plan of --previous. Raises Refusal."""
    plan, problem, penalty = given.plan, given.problem, args.move_penalty
    if earlier is not None:
        if not earlier.runs:
            raise Refusal(f"--previous {args.previous}: that plan has no runs. Solve it, and save it again.")
        target = problem or formulate(plan or Plan()).problem
        # A problem's periods have no length, so only dates on both sides can move a run.
        by_period = plan is None or (problem is not None and plan.book.settings.start is None)
        runs = joined(earlier.runs) if plan is None or by_period else runs_for(plan, earlier)
        known = tuple(run for run in runs if run.loom in target.loom_by_id and run.order in target.order_by_id)
        if not known:
            console.complain(f"Note: No run of {args.previous.name} matches {args.file.name}, so this plans afresh.")
        elif gone := sorted({run.order for run in runs} - target.order_by_id.keys()):
            console.complain(f"Note: These orders had runs, and are not in {args.file.name}: {names_text(gone)}.")
        if problem is not None:
            penalty = problem.move_penalty or problem.setup_penalty / 2 if penalty is None else penalty
            problem = replace(problem, previous=known)
        if plan is not None:
            start = () if problem else tuple(PlannedRun(run.loom, run.order, run.start, run.end) for run in known)
            plan = replace(plan, runs=plan.runs or start, in_force=runs, superseded=())
            if problem is None and earlier.book.settings.start == plan.book.settings.start:
                plan = replace(plan, ordered=earlier.ordered)
    if penalty is not None:
        if not (problem.previous if problem else plan and plan.in_force) and args.previous is None:
            console.complain("Note: --move-penalty has no effect with no plan in force. --previous gives one.")
        problem = problem and replace(problem, move_penalty=penalty)
        plan = plan and replace(
            plan, book=replace(plan.book, settings=replace(plan.book.settings, move_penalty=penalty))
        )
    return replace(given, plan=plan, problem=problem)
