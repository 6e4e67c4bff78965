"""The volume algorithm (Barahona and Anbil): good prices, bounds and columns without solving an LP."""

from collections import deque
from collections.abc import Callable

import numpy as np

from solver.search import master_kernels as kernels
from solver.search.generation import Point, lagrangian, signed
from solver.search.layout import Array, Columns
from solver.search.ledger import Ledger
from solver.search.master import Master


class Ascent:
    """Climbs the Lagrangian along an average of its subgradients. `point` is the best so far, worth `bound`."""

    def __init__(self, master: Master, ledger: Ledger, on_bound: Callable[[float], None], keep: int = 10) -> None:
        self._master, self._ledger, self._on_bound = master, ledger, on_bound
        self.point = Point(np.zeros(master.decomposition.capacity.shape), np.zeros(len(master.rows)))
        self.bound, columns = lagrangian(master, self.point)
        self.recent = deque([columns], maxlen=keep)
        self._use = self._usage(columns)
        self._stride, self._failures = 0.3, 0
        on_bound(self.bound)

    @property
    def settled(self) -> bool:
        return self._stride < 1e-4

    def climb(self, steps: int) -> None:
        master, ledger = self._master, self._ledger
        for _ in range(steps):
            ledger.check()
            direction = self._direction(self._use)
            length = sum(float(np.vdot(part, part)) for part in direction)
            if length < 1e-12 or self.bound == np.inf:
                self._stride = 0
                return
            target = ledger.cost if ledger.cost < np.inf else 2 * abs(self.bound) + 1
            step = self._stride * (target - self.bound) / length
            point = Point(
                np.maximum(self.point.prices + step * direction.prices, 0),
                signed(master, self.point.duals + step * direction.duals),
            )
            bound, columns = lagrangian(master, point)
            use = self._usage(columns)
            self.recent.append(columns)
            if bound > self.bound:
                self.point, self.bound, self._failures = point, bound, 0
                agrees = sum(float(np.vdot(a, b)) for a, b in zip(direction, self._direction(use), strict=True)) > 0
                self._stride = min(2.0, self._stride * (GROW if agrees else 1))
                self._on_bound(bound)
            else:
                self._failures += 1
                if self._failures % PATIENCE == 0:
                    self._stride *= 0.66
            self._use = Point(*(old + MIX * (new - old) for old, new in zip(self._use, use, strict=True)))

    def _usage(self, columns: Columns) -> Point:
        """The looms that the columns take in each period, and what they come to in each side row."""
        master = self._master
        copies = master.decomposition.copies
        return Point(*kernels.usage(master.mill, columns, copies, master.rows, len(master.decomposition.capacity)))

    def _direction(self, use: Point) -> Point:
        """The subgradient, less what would only push a price or a dual past 0."""
        master = self._master
        over: Array = use.prices - master.decomposition.capacity
        over[(self.point.prices <= 0) & (over < 0)] = 0
        duals = self.point.duals
        limit = np.where(
            duals > 0, master.lower, np.where(duals < 0, master.upper, np.clip(use.duals, master.lower, master.upper))
        )
        return Point(over, limit - use.duals)


GROW, PATIENCE, MIX = 1.3, 6, 0.1
