"""Annealing a mill until the time limit.

One long cooling does best, but gives nothing until it ends. So a few short ones go first, each several times as long as
the one before, and the last ends with the time. They are paced by the clock, since no count of steps could do that.
A rounding of the LP starts them anew, with less heat so that its shape lasts.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass

from solver.heuristics.local_search.annealing import GUIDED_HEAT, Guide, LocalSearch
from solver.heuristics.local_search.state import Mix
from solver.progress import Progress


@dataclass(frozen=True)
class Coolings:
    growth: float = 6
    shortest_seconds: float = 0.25
    # With no time limit, or a very long one, they begin again after this long.
    longest_seconds: float = 3600
    # The steps at one temperature.
    steps: int = 200
    # A cooling with fewer steps for each order starts that much cooler, or it would not regain what it broke up.
    full_heat_steps: float = 800
    runs_an_order: float = 2  # an order with more counts as several
    least_heat: float = 0.2
    # A mill is never at rest on all its looms at once. So in the last share of a cooling, the heat falls to this share.
    quenching: float = 0.1
    quenched: float = 0.25
    # The share of the time that may go on checking and reporting better schedules, which is slow on the largest mills.
    offering: float = 0.1


_COOLINGS = Coolings()
# Where there are steps enough for full heat, fewer and larger ones find better schedules.
_AT_FULL_HEAT = Mix(exchanges=7.0, restoring=0.05, most_looms=7, shaving=0.25)


class LongAnnealing:
    def __init__(self, search: LocalSearch, progress: Progress, rounding: Callable[[], Guide | None]) -> None:
        """`rounding` gives the latest there is."""
        self._search, self._progress, self._rounding = search, progress, rounding
        self._taken: Guide | None = None
        self._cost_unguided = math.inf
        self._began = self._ends = self._heat = self._next_offer = 0.0
        self._steps = 0
        self._later_ends: list[float] = []

    def run(self, seconds: float) -> None:
        until = time.perf_counter() + seconds
        try:
            while (now := time.perf_counter()) < until:
                if (rounded := self._rounding()) is not self._taken and rounded is not None:
                    self._start_from(rounded, now)
                elif now >= self._ends:
                    self._go_on(now)
                self._take_steps(now)
                self._steps += _COOLINGS.steps
                if now >= self._next_offer:
                    self._offer()
        except BaseException:
            self._search.offer()
            raise

    def _take_steps(self, now: float) -> None:
        passed, slow = (now - self._began) / (self._ends - self._began), 1 - _COOLINGS.quenching
        fall: float = _COOLINGS.quenched ** (max(passed - slow, 0) / _COOLINGS.quenching)
        self._search.overbook(self._heat, min(passed / slow, 1))
        self._search.take_steps(_COOLINGS.steps, self._heat, min(passed / slow, 1), fall)

    def _offer(self) -> None:
        began = time.perf_counter()
        self._search.offer()
        self._next_offer = began + max((time.perf_counter() - began) / _COOLINGS.offering, _COOLINGS.shortest_seconds)

    def _start_from(self, rounded: Guide, now: float) -> None:
        """Its first cooling is about as long as the time that the incumbent has had."""
        self._offer()
        self._taken, self._cost_unguided = rounded, self._progress.cost
        self._plan_coolings(now, min(self._progress.seconds / 2, self._progress.seconds_left / _COOLINGS.growth))
        self._begin_cooling(now, GUIDED_HEAT)
        self._search.start_from_guide(rounded)

    def _go_on(self, now: float) -> None:
        self._offer()
        self._progress.check()
        self._later_ends = [end for end in self._later_ends if end > now + _COOLINGS.shortest_seconds / 2]
        if not self._later_ends:
            self._plan_coolings(now, 0)
        is_guided = self._taken is not None and self._progress.cost < self._cost_unguided
        self._begin_cooling(now, GUIDED_HEAT if is_guided else 1)
        if self._progress.cost < self._search.cost - 1e-7:
            self._search.start_from_incumbent()

    def _plan_coolings(self, now: float, shortest: float) -> None:
        shortest = max(shortest, _COOLINGS.shortest_seconds)
        left = max(min(self._progress.seconds_left, _COOLINGS.longest_seconds), shortest)
        count = 1 + int(math.log(left / shortest, _COOLINGS.growth) + 0.01)
        self._later_ends = [now + left / _COOLINGS.growth**number for number in range(count)]

    def _begin_cooling(self, now: float, most_heat: float) -> None:
        pace = self._steps / (now - self._began)
        self._began, self._ends, self._steps = now, self._later_ends.pop(), 0
        orders = max(len(self._progress.instance.mill.orders), self._search.runs / _COOLINGS.runs_an_order)
        steps_an_order = pace * (self._ends - now) / orders
        heat = math.sqrt(steps_an_order / _COOLINGS.full_heat_steps)
        self._heat = min(max(heat, _COOLINGS.least_heat), most_heat)
        self._search.mix = _AT_FULL_HEAT if heat >= 1 else Mix()
