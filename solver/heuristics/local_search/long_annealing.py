"""Annealing a mill until the time limit.

One long cooling does best, but gives nothing until it ends. So a few short ones go first, each several times as long as
the one before, and the last ends with the time. They are paced by the clock, since no count of steps could do that.
"""

import math
import time
from dataclasses import dataclass

from solver.heuristics.local_search.annealing import LocalSearch
from solver.progress import Progress


@dataclass(frozen=True)
class Coolings:
    growth: float = 6
    shortest_seconds: float = 0.25
    # With no time limit, or a very long one, they begin again after this long.
    longest_seconds: float = 3600
    # The steps at one temperature.
    steps: int = 200


_COOLINGS = Coolings()


class LongAnnealing:
    def __init__(self, search: LocalSearch, progress: Progress) -> None:
        self._search, self._progress = search, progress
        self._began = self._ends = 0.0
        self._later_ends: list[float] = []

    def run(self, seconds: float) -> None:
        until = time.perf_counter() + seconds
        try:
            while (now := time.perf_counter()) < until:
                if now >= self._ends:
                    self._begin_cooling(now)
                cooled = (now - self._began) / (self._ends - self._began)
                self._search.take_steps(_COOLINGS.steps, self._search.temperature(1, cooled))
        except BaseException:
            self._search.offer()
            raise

    def _begin_cooling(self, now: float) -> None:
        self._search.offer()
        self._progress.check()
        self._later_ends = [end for end in self._later_ends if end > now + _COOLINGS.shortest_seconds / 2]
        if not self._later_ends:
            left = max(min(self._progress.seconds_left, _COOLINGS.longest_seconds), _COOLINGS.shortest_seconds)
            count = 1 + int(math.log(left / _COOLINGS.shortest_seconds, _COOLINGS.growth))
            self._later_ends = [now + left / _COOLINGS.growth**number for number in range(count)]
        self._began, self._ends = now, self._later_ends.pop()
        self._search.start_from_incumbent()
