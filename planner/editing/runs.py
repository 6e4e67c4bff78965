"""Moving, resizing, splitting, joining, swapping, deleting and placing runs."""

from collections.abc import Collection
from dataclasses import replace
from operator import attrgetter

from planner.editing.board import Board, Edit, Refused, middle
from planner.editing.queues import Floor
from planner.model.plan import Plan, PlannedRun
from planner.text.language import tr

_IN_TIME = attrgetter("start", "loom")


def move(plan: Plan, runs: Collection[PlannedRun], periods: int, looms: int = 0) -> Edit:
    """Move runs later by `periods`, and down the list of looms by `looms`; either may be negative."""
    return _moved(Board(plan), runs, periods, looms)


def _moved(board: Board, runs: Collection[PlannedRun], periods: int, looms: int) -> Edit:
    names = [loom.name for loom in board.plan.book.looms]
    for run, output in [(run, board.lift(run)) for run in sorted(runs, key=_IN_TIME)]:
        row = names.index(run.loom) + looms
        if not 0 <= row < len(names):
            raise Refused(tr("There is no loom there."))
        board.put(PlannedRun(names[row], run.order, run.start + periods, run.end + periods), output)
    return board.finish()


def nudge(plan: Plan, runs: Collection[PlannedRun], periods: int, looms: int = 0) -> Edit:
    """One step by keyboard. It skips looms that cannot weave the runs, and passes a run that is in the way."""
    board, names = Board(plan), [loom.name for loom in plan.book.looms]
    step, rows = looms, {run: names.index(run.loom) for run in runs}
    while step and any(
        0 <= row + looms < len(names) and not board.rate(run.order, names[row + looms]) for run, row in rows.items()
    ):
        looms += step
    first = min(runs, key=_IN_TIME)
    before = board.before(first)
    if periods < 0 and len(runs) == 1 and before is not None and before.end == first.start:
        periods = before.start - first.start
    return _moved(board, runs, periods, looms)


def resize(plan: Plan, runs: Collection[PlannedRun], start_by: int, end_by: int) -> Edit:
    """Move the runs' ends. A start stops at the run before it; an end pushes the later runs along."""
    board = Board(plan)
    for run in runs:
        board.lift(run)
        before = board.before(run)
        start, end = run.start + start_by, run.end + end_by
        if before is not None:
            start = max(start, before.end)
        if end <= start:
            raise Refused(tr("A run takes at least one period. Delete it instead."))
        board.put(replace(run, start=start, end=end), None, middle(run))
    return board.finish()


def split(plan: Plan, runs: Collection[PlannedRun], at: int | None = None) -> Edit:
    """Cut runs in two at a period, or else in the middle. The parts weave as one run until one of them is moved."""
    board = Board(plan)
    parts = {run: found for run in runs if (found := _parts(board, run, at))}
    if not parts:
        raise Refused(tr("A run can only be split where both parts weave something."))
    whole = tuple(part for run in plan.runs for part in parts.get(run, (run,)))
    return Edit(replace(plan, runs=whole), tuple(second for _, second in parts.values()))


def _parts(board: Board, run: PlannedRun, at: int | None) -> tuple[PlannedRun, PlannedRun] | None:
    state = board.state_before(run)
    cuts = [cut for cut in range(run.start + 1, run.end) if at in (None, cut)]
    for cut in sorted(cuts, key=lambda cut: abs(cut - middle(run))):
        first, second = cut_at(run, cut)
        if state.output(first) > 0 and state.after(first).output(second) > 0:
            return first, second
    return None


def cut_at(run: PlannedRun, period: int) -> tuple[PlannedRun, PlannedRun]:
    return replace(run, end=period), replace(run, start=period)


def join(plan: Plan, runs: Collection[PlannedRun]) -> Edit:
    """Weave runs of one order as one, where the earliest stands. A single run is joined with its order's nearest."""
    chosen = sorted(runs, key=_IN_TIME)
    if len({run.order for run in chosen}) > 1:
        raise Refused(tr("Only runs of the same order can be joined."))
    if len(chosen) == 1:
        chosen = sorted([chosen[0], _nearest_of_its_order(plan, chosen[0])], key=_IN_TIME)
    board = Board(plan)
    board.put(chosen[0], sum(board.lift(run) for run in chosen), middle(chosen[0]))
    return board.finish()


def _nearest_of_its_order(plan: Plan, run: PlannedRun) -> PlannedRun:
    others = [other for other in plan.runs if other.order == run.order and other != run]
    if not others:
        raise Refused(tr("{order} has no other run to join.", order=run.order))
    return min(others, key=lambda other: (other.loom != run.loom, abs(middle(other) - middle(run))))


def swap(plan: Plan, runs: Collection[PlannedRun]) -> Edit:
    """Let two runs change places."""
    if len(runs) != 2:
        raise Refused(tr("Select two runs to swap."))
    first, second = sorted(runs, key=_IN_TIME)
    board = Board(plan)
    outputs = board.lift(first), board.lift(second)
    # On one loom the pair keeps its outer ends, so that no gap opens between them.
    start = max(second.end - (first.end - first.start), first.start) if first.loom == second.loom else second.start
    board.put(replace(second, order=first.order, start=start), outputs[0], middle(second))
    board.put(replace(first, order=second.order), outputs[1], middle(first))
    return board.finish()


def delete(plan: Plan, runs: Collection[PlannedRun]) -> Edit:
    """Take runs off the plan; their work is then unplanned."""
    board = Board(plan)
    for run in runs:
        board.lift(run)
    return board.finish()


def place(plan: Plan, order: str, loom: str, start: int) -> Edit:
    """Plan all of an order's unplanned work as one run."""
    board = Board(plan)
    if board.missing(order) <= 0:
        raise Refused(tr("All of {order} is planned already.", order=order))
    board.put(PlannedRun(loom, order, start, start + 1), board.missing(order))
    return board.finish()


def place_soonest(plan: Plan, order: str) -> Edit:
    """Plan an order's unplanned work behind the runs of the loom that finishes it first, once a crew is free."""
    board = Board(plan)
    floor, missing, choices = Floor(plan), board.missing(order), []
    for loom in plan.book.looms:
        if board.rate(order, loom.name):
            state = board.last_state(loom.name)
            start = floor.start_for(state, order)
            choices.append(PlannedRun(loom.name, order, start, state.end_for(order, start, missing)))
    if not choices:
        raise Refused(tr("No loom can weave {order}.", order=order))
    best = min(choices, key=attrgetter("end"))
    return place(plan, order, best.loom, best.start)
