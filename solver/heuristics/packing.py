"""Schedules for orders that share one window, where looms are bins and an order may be cut."""

import heapq
from collections.abc import Callable

import numpy as np

from solver.arrays.layout import PLACED, Array
from solver.heuristics import packing_kernels as kernels

# Each rule of thesis 7.4 picks a loom from the room on each and the quantity. With too little, a part is woven.
Rule = Callable[[Array, int], int]


def first_fit(room: Array, quantity: int) -> int:
    return int((room >= min(quantity, room.max())).argmax())


def largest_fit(room: Array, quantity: int) -> int:
    return int(room.argmax())


def best_fit(room: Array, quantity: int) -> int:
    return int(np.where(room >= min(quantity, room.max()), room, np.inf).argmin())


def decreasing(rule: Rule, work: Array, looms: int, window: tuple[int, int]) -> Array:
    """FFD, LFD or BFD: the largest quantity still to weave goes next. All the work must fit the window."""
    room, placed = np.full(looms, window[1] - window[0]), []
    waiting = sorted((-quantity, order) for order, quantity in enumerate(work.tolist()))
    while waiting:
        negative, order = heapq.heappop(waiting)
        loom = rule(room, -negative)
        length, start = min(-negative, int(room[loom])), window[1] - int(room[loom])
        placed.append((loom, order, start, start + length))
        room[loom] -= length
        if length < -negative:
            heapq.heappush(waiting, (negative + length, order))
    return np.array(placed, PLACED)


class Repacker:
    """Looks for a packing that cuts few orders. All the work must fit the window.

    An order first takes the looms that it fills. What remains of it is either whole on one of the *closed* looms, or
    in a pool that is laid end to end over the others. Each time the pool fits, one more loom is closed.
    """

    def __init__(self, work: Array, looms: int, window: tuple[int, int], seed: int) -> None:
        self._start, width = window[0], int(window[1] - window[0])
        self._full, sizes = np.divmod(work, width)
        self._problem = kernels.BinPacking(sizes, looms - int(self._full.sum()), width)
        home = np.where(sizes > 0, kernels.POOL, kernels.NOWHERE)
        self._packing = kernels.Packing(home, sizes.astype(float), np.zeros(2, np.int64))
        self._seed = np.array([seed], np.int64)

    def improve(self, steps: int) -> Array | None:
        """Search on for this many steps. Returns a schedule if it has closed more looms than the last."""
        home, _, cursor = self._packing
        found, before = np.full(len(home), kernels.NOWHERE), cursor[1]
        kernels.repack(self._problem, self._packing, found, steps, self._seed)
        return self._schedule(found, int(cursor[1]) - 1) if cursor[1] > before else None

    def _schedule(self, home: Array, closed: int) -> Array:
        sizes, looms, width = self._problem
        placed = []
        ends = [loom * width for loom in range(closed + 1)]
        for order in (home != kernels.NOWHERE).nonzero()[0].tolist():
            line = closed if home[order] == kernels.POOL else home[order]
            at, ends[line] = ends[line], ends[line] + int(sizes[order])
            while at < ends[line]:
                loom, start = divmod(at, width)
                at = min(ends[line], (loom + 1) * width)
                placed.append((loom, order, self._start + start, self._start + at - loom * width))
        alone = enumerate(np.repeat(np.arange(len(home)), self._full).tolist(), looms)
        return np.array(placed + [(loom, order, self._start, self._start + width) for loom, order in alone], PLACED)
