"""Picks a horizon where the planner gave none: the length of a rough schedule, and room to spare."""

import heapq
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from operator import attrgetter

import solver
from planner.model.limits import MOST_PERIODS

_ROOM = 1.2
_SPARE_PERIODS = 2

_Stops = tuple[tuple[int, int], ...]
# An order's release, its work, its number of runs, and its rate on each type of loom.
_Job = tuple[int, int, int, tuple[tuple[str, int], ...]]


def pick_horizon(orders: Sequence[solver.Order], looms: Sequence[solver.Loom], setup: solver.Setup) -> int:
    """A horizon that leaves room to weave each order in as few runs as its due date allows.

    `setup` has the highest penalty and the longest time of any. A due date only ever shortens runs here, so one that
    is far off does not stretch the horizon.
    """
    counts = Counter(loom.type for loom in looms)
    any_loom = dict.fromkeys(counts, 1)
    jobs = tuple(
        _job(order, rates, counts, setup.penalty)
        for order in sorted(orders, key=attrgetter("release", "due"))
        if (rates := any_loom if order.rates is None else order.rates)
    )
    last = _rough_length(jobs, tuple((loom.type, loom.stops) for loom in looms), setup.time)
    return min(math.ceil(last * _ROOM) + _SPARE_PERIODS, MOST_PERIODS)


def _job(order: solver.Order, rates: Mapping[str, int], counts: Mapping[str, int], setup_penalty: float) -> _Job:
    # A run is worth splitting once the lateness of its last periods passes what another setup costs.
    overrun = math.sqrt(2 * setup_penalty / order.weight) if order.weight else MOST_PERIODS
    longest = min(max(order.due - order.release, 0) + overrun + 1, MOST_PERIODS / _ROOM)
    runs = math.ceil(order.work / min(rates.values()) / longest)
    if runs > 1:
        runs = min(runs, sum(map(counts.__getitem__, rates)), order.max_runs or runs)
    return order.release, order.work, runs, tuple(rates.items())


@lru_cache(maxsize=4)
def _rough_length(jobs: tuple[_Job, ...], looms: tuple[tuple[str, _Stops], ...], setup_time: float) -> int:
    """When the last run ends, if each goes to the loom that comes free first. Many edits change none of this."""
    # For each type, a heap of when a loom is next free, its place among the looms, and its stops.
    free: dict[str, list[tuple[int, int, _Stops]]] = {}
    for place, (kind, stops) in enumerate(looms):
        free.setdefault(kind, []).append((0, place, stops))
    last = 0
    for release, work, runs, rates in jobs:
        left = runs
        while left and last < MOST_PERIODS:
            kind, rate = rates[0] if len(rates) == 1 else min(rates, key=lambda entry: free[entry[0]][0][0])
            ready, place, stops = free[kind][0]
            end, woven = _run_end(max(ready, release), work / runs / rate + setup_time, stops)
            heapq.heapreplace(free[kind], (end, place, stops))
            if woven:
                last, left = max(last, end), left - 1
    return last


def _run_end(start: int, periods: float, stops: _Stops) -> tuple[int, bool]:
    """The end of a run that spans short stops; or, with False, the end of a long stop that is in its way."""
    length = math.ceil(periods)
    end = start + length
    for stop_start, stop_end in stops:
        if start < stop_end and stop_start < end:
            lost = stop_end - max(start, stop_start)
            if lost > length:
                return stop_end, False
            end += lost
    return end, True
