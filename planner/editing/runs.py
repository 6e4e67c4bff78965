"""Moving, resizing, splitting, joining, swapping, deleting and placing runs."""

from collections.abc import Collection
from dataclasses import replace
from operator import attrgetter

from planner.editing.edit import Drop, Edit, Refused, cloth_of, middle, output_of, rearranged
from planner.editing.pieces import timeline_of
from planner.model.plan import Plan, PlannedRun
from planner.reports.figures import Figures, figures
from planner.text.language import tr

_IN_TIME = attrgetter("start", "loom")


def move(plan: Plan, runs: Collection[PlannedRun], periods: int, looms: int = 0) -> Edit:
    """Move runs later by `periods`, and down the list of looms by `looms`; either may be negative.

    Dropped on another run's first half a run goes before it, and on the second half behind it.
    """
    facts, names, drops = figures(plan), [loom.name for loom in plan.book.looms], []
    cloth = cloth_of(facts, sorted(runs, key=_IN_TIME))
    for run, units in cloth.items():
        row = names.index(run.loom) + looms
        if not 0 <= row < len(names):
            raise Refused(tr("There is no loom there."))
        moved = PlannedRun(names[row], run.order, run.start + periods, run.end + periods)
        drops.append(Drop(moved, units, moved.start))
    return rearranged(facts, cloth, drops)


def nudge(plan: Plan, runs: Collection[PlannedRun], periods: int, looms: int = 0) -> Edit:
    """One step by keyboard.

    It skips looms that cannot weave the runs, and going back it passes what is in the way: a run, a stop or a time
    with no crew.
    """
    problem, step = figures(plan).formulation.problem, looms
    rows = [(problem.order_by_id[run.order], problem.looms.index(problem.loom_by_id[run.loom])) for run in runs]
    while step and any(
        0 <= row + looms < len(problem.looms) and not order.rate_on(problem.looms[row + looms]) for order, row in rows
    ):
        looms += step
    if periods < 0 and len(runs) == 1:
        periods = _step_back(plan, min(runs, key=_IN_TIME), periods)
    return move(plan, runs, periods, looms)


def _step_back(plan: Plan, run: PlannedRun, periods: int) -> int:
    timeline, before = timeline_of(figures(plan)), _before(plan, run)
    ahead = [other for other in timeline.agendas[run.loom] if other.end <= run.start]
    for start in range(run.start + periods, before.end - 1 if before else -1, -1):
        if timeline.first_start(run.loom, ahead, run.order, start) == start:
            return start - run.start
    return before.start - run.start if before else periods


def _before(plan: Plan, run: PlannedRun) -> PlannedRun | None:
    earlier = (other for other in plan.runs if other.loom == run.loom and other.start < run.start)
    return max(earlier, key=_IN_TIME, default=None)


def resize(plan: Plan, runs: Collection[PlannedRun], start_by: int, end_by: int) -> Edit:
    """Move the runs' ends. A start stops at the run before it and waits for a crew; an end pushes later runs along."""
    facts, drops = figures(plan), []
    timeline = timeline_of(facts)
    for run in runs:
        start, end, before = run.start + start_by, run.end + end_by, _before(plan, run)
        if before is not None:
            start = max(start, before.end)
        is_joined = before is not None and (before.order, before.end) == (run.order, start)
        if start_by and not is_joined and start >= timeline.problem.order_by_id[run.order].release:
            ahead = [other for other in timeline.agendas[run.loom] if other.start < run.start]
            start = timeline.first_start(run.loom, ahead, run.order, start)
        if end <= start:
            raise Refused(tr("A run takes at least one period. Delete it instead."))
        drops.append(Drop(replace(run, start=start, end=end), None, middle(run)))
    return rearranged(facts, runs, drops)


def split(plan: Plan, runs: Collection[PlannedRun], at: int | None = None) -> Edit:
    """Cut runs in two at a period, or else in the middle. The parts weave as one run until one of them is moved."""
    facts = figures(plan)
    parts = {run: found for run in runs if (found := _parts(facts, run, at))}
    if not parts:
        raise Refused(tr("A run can only be split where both parts weave something."))
    whole = tuple(part for run in plan.runs for part in parts.get(run, (run,)))
    return Edit(replace(plan, runs=whole), tuple(second for _, second in parts.values()))


def _parts(facts: Figures, run: PlannedRun, at: int | None) -> tuple[PlannedRun, PlannedRun] | None:
    cuts = [cut for cut in range(run.start + 1, run.end) if at in (None, cut)]
    for cut in sorted(cuts, key=lambda cut: abs(cut - middle(run))):
        if all(output_of(facts, part) > 0 for part in cut_at(run, cut)):
            return cut_at(run, cut)
    return None


def cut_at(run: PlannedRun, period: int) -> tuple[PlannedRun, PlannedRun]:
    return replace(run, end=period), replace(run, start=period)


def join(plan: Plan, runs: Collection[PlannedRun]) -> Edit:
    """Weave runs of one order as one, where the earliest stands. A single run is joined with its order's nearest."""
    facts, chosen = figures(plan), sorted(runs, key=_IN_TIME)
    if len({run.order for run in chosen}) > 1:
        raise Refused(tr("Only runs of the same order can be joined."))
    if len(chosen) == 1:
        chosen = sorted([chosen[0], _nearest_of_its_order(plan, chosen[0])], key=_IN_TIME)
    return rearranged(facts, chosen, [Drop(chosen[0], sum(cloth_of(facts, chosen).values()), middle(chosen[0]))])


def _nearest_of_its_order(plan: Plan, run: PlannedRun) -> PlannedRun:
    others = [other for other in plan.runs if other.order == run.order and other != run]
    if not others:
        raise Refused(tr("{order} has no other run to join.", order=run.order))
    return min(others, key=lambda other: (other.loom != run.loom, abs(middle(other) - middle(run))))


def swap(plan: Plan, runs: Collection[PlannedRun]) -> Edit:
    """Let two runs change places."""
    if len(runs) != 2:
        raise Refused(tr("Select two runs to swap."))
    facts, (first, second) = figures(plan), sorted(runs, key=_IN_TIME)
    cloth = cloth_of(facts, (first, second))
    # On one loom the pair keeps its outer ends, so that no gap opens between them.
    start = max(second.end - (first.end - first.start), first.start) if first.loom == second.loom else second.start
    later = Drop(replace(second, order=first.order, start=start), cloth[first], middle(second))
    return rearranged(facts, cloth, [later, Drop(replace(first, order=second.order), cloth[second], middle(first))])


def delete(plan: Plan, runs: Collection[PlannedRun]) -> Edit:
    """Take runs off the plan; their work is then unplanned."""
    return rearranged(figures(plan), runs)


def place(plan: Plan, order: str, loom: str, start: int) -> Edit:
    """Plan all of an order's unplanned work as one run."""
    facts = figures(plan)
    if not (missing := facts.orders[order].unplanned_units):
        raise Refused(tr("All of {order} is planned already.", order=order))
    return rearranged(facts, (), [Drop(PlannedRun(loom, order, start, start + 1), missing, start)])


def place_soonest(plan: Plan, order: str) -> Edit:
    """Plan an order's unplanned work behind the runs of the loom that finishes it first."""
    facts = figures(plan)
    timeline, missing = timeline_of(facts), facts.orders[order].unplanned_units
    able = (loom.id for loom in timeline.problem.looms if timeline.problem.order_by_id[order].rate_on(loom))
    choices = [timeline.next_run(loom, timeline.agendas[loom], order, missing) for loom in able]
    if not choices:
        raise Refused(tr("No loom can weave {order}.", order=order))
    best = min(choices, key=attrgetter("end"))
    return place(plan, order, best.loom, best.start)
