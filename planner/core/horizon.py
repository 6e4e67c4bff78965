"""Picks a horizon where the planner gave none: the length of a rough schedule, and room to spare."""

import heapq
import math
from collections.abc import Sequence
from operator import attrgetter

import solver
from planner.core.limits import MOST_PERIODS

_ROOM = 1.2
_SPARE_PERIODS = 2

# When a loom is next free, its place among the looms, and its stops.
_Free = tuple[int, int, tuple[tuple[int, int], ...]]


def pick_horizon(orders: Sequence[solver.Order], looms: Sequence[solver.Loom], setup: solver.Setup) -> int:
    """A horizon that leaves room to weave each order in as few runs as its due date allows.

    `setup` has the highest penalty and the longest time of any. A due date only ever shortens runs here, so one that
    is far off does not stretch the horizon.
    """
    free: dict[str, list[_Free]] = {}
    for place, loom in enumerate(looms):
        free.setdefault(loom.type, []).append((0, place, loom.stops))
    last = 0
    for order in sorted(orders, key=attrgetter("release", "due")):
        last = max(last, _place(order, free, setup))
        if last >= MOST_PERIODS:
            break
    return min(math.ceil(last * _ROOM) + _SPARE_PERIODS, MOST_PERIODS)


def _place(order: solver.Order, free: dict[str, list[_Free]], setup: solver.Setup) -> int:
    """Give an order's runs to the looms that come free first, and say when the last one ends."""
    rates = dict.fromkeys(free, 1) if order.rates is None else order.rates
    if not rates:
        return 0
    # A run is worth splitting once the lateness of its last periods passes what another setup costs.
    overrun = math.sqrt(2 * setup.penalty / order.weight) if order.weight else MOST_PERIODS
    longest = min(max(order.due - order.release, 0) + overrun + 1, MOST_PERIODS / _ROOM)
    wanted = math.ceil(order.work / min(rates.values()) / longest)
    queues = [(free[kind], rate) for kind, rate in rates.items()]
    runs = 1 if wanted == 1 else min(wanted, sum(len(queue) for queue, _ in queues), order.max_runs or wanted)
    last = 0
    for _ in range(runs):
        while True:
            queue, rate = queues[0] if len(queues) == 1 else min(queues, key=lambda entry: entry[0][0][0])
            ready, place, stops = queue[0]
            end, woven = _run_end(max(ready, order.release), order.work / runs / rate + setup.time, stops)
            heapq.heapreplace(queue, (end, place, stops))
            if woven:
                break
        last = max(last, end)
    return last


def _run_end(start: int, periods: float, stops: tuple[tuple[int, int], ...]) -> tuple[int, bool]:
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
