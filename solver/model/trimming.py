"""Tidying a valid schedule at no cost: taking out what it weaves for nothing, and moving its runs in time."""

from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter

from solver.model.pricing import PricedRun, Pricing
from solver.model.problem import Problem
from solver.model.records import Loom, Run
from solver.model.timeline import Agenda, Timeline


def trimmed(problem: Problem, pricing: Pricing) -> list[Run] | None:
    """A valid schedule's runs, cut until none can be shortened with its order complete and the cost no higher.

    None where there is nothing to cut.
    """
    is_loose = any(order.beam or pricing.woven[order.id] > order.work for order in problem.orders)
    looms = [loom for loom in problem.looms if is_loose or loom.stops]
    if not looms:
        return None
    timeline = Timeline(problem, pricing.runs)
    return timeline.runs() if _trim(timeline, looms) else None


def retimed(problem: Problem, pricing: Pricing) -> list[Run]:
    """Each run as near to its previous start as costs nothing, and one that has none as early as it can be."""
    retiming = _Retiming(problem, pricing)
    for loom in problem.looms if problem.previous else ():
        retiming.move_later(loom)
    # A setup that moves up may free the crew that another loom waits for.
    while sum(map(retiming.move_earlier, problem.looms)) and problem.crews is not None:
        pass
    if dict(retiming.timeline.woven) != pricing.woven:
        _trim(retiming.timeline, list(problem.looms))
    return retiming.timeline.runs()


def _replace(timeline: Timeline, loom: Loom, position: int, runs: list[Run]) -> bool:
    """Put these in the place of one of a loom's runs, if that keeps every rule and costs no more."""
    before = timeline.agendas[loom.id]
    kept = [Run(*run[:4]) for run in before]
    after = timeline.checked(loom.id, [*kept[:position], *runs, *kept[position + 1 :]])
    if after is None or _cost(after) > _cost(before) * (1 + 1e-15):
        return False
    timeline.take(loom.id, after)
    # Taking a run away changes the next one's setup, and so that order's output.
    if is_short := any(_surplus(timeline, run.order) < 0 for run in before):
        timeline.take(loom.id, before)
    return not is_short


def _surplus(timeline: Timeline, order: str) -> int:
    return timeline.woven[order] - timeline.problem.order_by_id[order].work


def _cost(agenda: Agenda) -> float:
    return sum(run.cost for run in agenda)


def _pins_of(timeline: Timeline, run: PricedRun) -> list[Run]:
    return [pin for pin in timeline.pins[run.loom] if run.start <= pin.start < run.end]


def _trim(timeline: Timeline, looms: list[Loom]) -> int:
    """Returns how many cuts were made."""
    cuts, before = 0, -1
    while cuts > before:
        before = cuts
        for loom in looms:
            while _shorten_one(timeline, loom):
                cuts += 1
    return cuts


def _shorten_one(timeline: Timeline, loom: Loom) -> bool:
    for position, run in enumerate(timeline.agendas[loom.id]):
        assert run.terms is not None
        needed = run.output - _surplus(timeline, run.order)
        spare = run.working_periods - run.terms.periods_for(needed)
        # A run that carries on with little left on its beam may yield as much if it starts later, on a full one.
        may_start_later = run.setup is None and run.terms.beam is not None
        if needed > 0 and not spare and (run.first, run.finish) == (run.start, run.end) and not may_start_later:
            continue
        if any(_replace(timeline, loom, position, runs) for runs in _shorter(run, _pins_of(timeline, run), spare)):
            return True
    return False


def _shorter(run: PricedRun, pins: list[Run], spare: int) -> Iterator[list[Run]]:
    """What may take a run's place. Its order can do without `spare` of its working periods."""
    if not pins:
        yield []
    earliest = max((pin.end for pin in pins), default=run.start + 1)
    if earliest < run.end:
        yield [Run(run.loom, run.order, run.start, max(earliest, run.end - max(spare, 1)))]
    latest = min((pin.start for pin in pins), default=run.end - 1)
    if spare > 1 and run.start < latest:
        yield [Run(run.loom, run.order, min(latest, run.start + spare), run.end)]
    # A later start may cost a run its carrying on from period 0, or its crew, which only a longer cut may make up for.
    for start in range(run.start + 1, (latest if run.setup is None else min(latest, run.first + max(spare, 1))) + 1):
        yield [Run(run.loom, run.order, start, run.end)]


class _Retiming:
    def __init__(self, problem: Problem, pricing: Pricing) -> None:
        self.timeline, self._problem, self._finish = Timeline(problem, pricing.runs), problem, pricing.finish
        self._previous_starts: defaultdict[tuple[str, str], list[int]] = defaultdict(list)
        for run in sorted(problem.previous, key=attrgetter("start")):
            self._previous_starts[run.loom, run.order].append(run.start)

    def move_later(self, loom: Loom) -> None:
        """New runs go as late as they can for now, so that none keeps an old one from its place."""
        for position in reversed(range(len(self.timeline.agendas[loom.id]))):
            run, last_end = self.timeline.agendas[loom.id][position], self._last_end(loom, position)
            latest = min(self._previous_start(loom, position, last_end), last_end - run.working_periods)
            self._move(loom, position, range(latest, run.start, -1))

    def move_earlier(self, loom: Loom) -> int:
        """Returns how many runs moved."""
        moved = position = 0
        while position < len(agenda := self.timeline.agendas[loom.id]):
            run, wanted = agenda[position], self._previous_start(loom, position, 0)
            first = self.timeline.first_start(loom.id, agenda[:position], run.order, wanted, agenda[position + 1 :])
            moved += self._move(loom, position, range(first, run.start))
            # A run that has joined the one before it leaves its position to the next.
            position += len(self.timeline.agendas[loom.id]) == len(agenda)
        return moved

    def _previous_start(self, loom: Loom, position: int, default: int) -> int:
        """An order's first run on a loom stands for its first run there in the previous schedule, and so on."""
        *earlier, run = self.timeline.agendas[loom.id][: position + 1]
        starts = self._previous_starts[loom.id, run.order][sum(other.order == run.order for other in earlier) :]
        return starts[0] if starts else default

    def _last_end(self, loom: Loom, position: int) -> int:
        """The latest that a run could end, before the next one and with no more lateness."""
        run, *later = self.timeline.agendas[loom.id][position:]
        order, end = self._problem.order_by_id[run.order], later[0].start if later else self._problem.horizon
        if order.weight:
            end = min(end, max(order.due, run.end))
        if order.finish_cost(end) > order.finish_cost(self._finish[run.order]):
            end = max(order.due, self._finish[run.order])
        return end if order.deadline is None else min(end, order.deadline)

    def _move(self, loom: Loom, position: int, starts: range) -> bool:
        """To the first of these starts that keeps the rules and costs no more."""
        timeline, agenda = self.timeline, self.timeline.agendas[loom.id]
        run, before, behind = agenda[position], agenda[:position], agenda[position + 1 :]
        if not starts or run.setup is None or _pins_of(timeline, run):
            return False
        last_end = self._last_end(loom, position)
        return any(
            _replace(timeline, loom, position, [Run(loom.id, run.order, start, end)])
            for start in starts
            if (end := loom.end_after(start, run.working_periods)) <= last_end
            and timeline.first_start(loom.id, before, run.order, start, behind) == start
        )
