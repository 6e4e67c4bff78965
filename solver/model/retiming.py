"""Moving a valid schedule's runs in time at no cost: to where the previous schedule had them, or else up."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import groupby
from operator import attrgetter

from solver.model.pricing import PricedRun, Pricing, crew_periods, merged_stops
from solver.model.problem import Problem
from solver.model.records import Loom, Run
from solver.model.rules import lateness


class CrewLoad:
    """The crews at work in each period, kept within the problem's limits."""

    def __init__(self, problem: Problem, pricing: Pricing) -> None:
        self._problem, self._load = problem, dict(pricing.crew_load)

    def exchange(self, loom: Loom, old: Iterable[PricedRun], new: Iterable[PricedRun]) -> bool:
        """Count the new runs' setups in place of the old ones', if there are crews for that."""
        if self._problem.crews is None:
            return True
        changed: dict[int, Fraction] = {}
        for sign, runs in ((-1, old), (1, new)):
            for period, share in (taken for run in runs for taken in crew_periods(loom, run)):
                changed[period] = changed.get(period, self._load.get(period, Fraction(0))) + sign * share
        if any(load > (self._problem.crews_in(period) or 0) for period, load in changed.items()):
            return False
        self._load.update(changed)
        return True


def retimed(problem: Problem, pricing: Pricing) -> list[Run]:
    """Each run as near to its previous start as costs nothing, and one that has none as early as it can be."""
    crews, pins, starts = CrewLoad(problem, pricing), defaultdict(list), defaultdict(list)
    for pin in problem.pinned:
        pins[pin.loom].append(pin.start)
    for run in sorted(problem.previous, key=attrgetter("start")):
        starts[run.loom, run.order].append(run.start)
    agendas = [
        _Agenda(problem, problem.loom_by_id[loom], list(runs), pins[loom], starts, crews)
        for loom, runs in groupby(pricing.runs, attrgetter("loom"))
    ]
    for agenda in agendas if problem.previous else ():
        agenda.move_later()
    # A setup that moves up may free the crew that another loom waits for.
    while sum(agenda.move_earlier() for agenda in agendas) and problem.crews is not None:
        pass
    return [Run(*run[:4]) for agenda in agendas for run in agenda.runs]


class _Agenda:
    def __init__(
        self,
        problem: Problem,
        loom: Loom,
        runs: list[PricedRun],
        pins: Sequence[int],
        starts: defaultdict[tuple[str, str], list[int]],
        crews: CrewLoad,
    ) -> None:
        self._problem, self._loom, self.runs, self._crews = problem, loom, runs, crews
        self._stops = merged_stops(loom.stops)
        self._movable = [
            position
            for position, run in enumerate(runs)
            if run.setup is not None and not any(run.start <= pin < run.end for pin in pins)
        ]
        self._previous_start: dict[int, int] = {}
        seen: Counter[str] = Counter()
        for position, run in enumerate(runs):
            for start in starts.get((loom.id, run.order), [])[seen[run.order] :][:1]:
                self._previous_start[position] = start
            seen[run.order] += 1

    def move_later(self) -> None:
        """New runs go as late as they can for now, so that none keeps an old one from its place."""
        for position in reversed(self._movable):
            run = self.runs[position]
            room = self.runs[position + 1].start if position + 1 < len(self.runs) else self._problem.horizon
            latest = min(self._previous_start.get(position, room), room - run.working_periods)
            self._move(position, range(latest, run.start, -1))

    def move_earlier(self) -> int:
        """Returns how many runs moved."""
        moved = 0
        for position in self._movable:
            run, free = self.runs[position], self.runs[position - 1].end if position else 0
            earliest = max(free, self._problem.order_by_id[run.order].release, self._previous_start.get(position, 0))
            moved += self._move(position, range(earliest, run.start))
        return moved

    def _move(self, position: int, starts: range) -> bool:
        """To the first of these starts that keeps the rules and costs no more."""
        run, loom = self.runs[position], self._loom
        order, neighbours = self._problem.order_by_id[run.order], self.runs[max(position - 1, 0) : position + 2]
        room = self.runs[position + 1].start if position + 1 < len(self.runs) else self._problem.horizon
        for start in starts:
            end, late_by = self._end(start, run.working_periods, order.due)
            is_stopped = any(stop_start <= start < stop_end for stop_start, stop_end in self._stops)
            if is_stopped or end > room or order.weight * late_by > run.late_cost * (1 + 1e-15):
                continue
            # Joining a neighbour, or carrying on, would put the run on other beams.
            joins = any(
                other is not run and other.order == run.order and (other.end == start or other.start == end)
                for other in neighbours
            )
            if order.beam and (joins or (start == 0 and loom.mounted == run.order)):
                continue
            moved = run._replace(start=start, end=end, late_cost=order.weight * late_by)
            moved.terms = run.terms
            if self._crews.exchange(loom, [run], [moved]):
                self.runs[position] = moved
                return True
        return False

    def _end(self, start: int, working: int, due: int) -> tuple[int, int]:
        """The end of so many working periods, and by how many periods they are late in all."""
        late_by = 0
        for stop_start, stop_end in (*self._stops, (math.inf, 0)):
            stretch = int(min(working, max(stop_start - start, 0)))
            late_by, working = late_by + lateness(start, start + stretch, due)[1], working - stretch
            if not working:
                break
            start = max(start, stop_end)
        return start + stretch, late_by
