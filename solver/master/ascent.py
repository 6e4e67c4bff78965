"""The volume algorithm (Barahona and Anbil): good prices, bounds and columns without solving an LP."""

from collections import deque

import numpy as np

from solver.arrays.layout import Array, Columns
from solver.master import kernels
from solver.master.decomposition import Decomposition, Side
from solver.master.generation import Point, lagrangian
from solver.progress import Progress

# The stride is a share of the way to the best cost. It grows after a gain, and shrinks after some steps with none.
_FIRST_STRIDE, _GROWTH, _SHRINKAGE, _PATIENCE = 0.3, 1.3, 0.66, 6
# The weight of the newest subgradient in the average.
_NEWEST = 0.1
_STRETCH, _MOST_STRETCHES = 100, 12


class Ascent:
    """Climbs the Lagrangian along an average of its subgradients, and gives the progress each better bound.

    `point` is the best so far, worth `bound`. `recent` holds the columns of the last few steps.
    """

    def __init__(self, decomposition: Decomposition, progress: Progress) -> None:
        self._decomposition, self._progress = decomposition, progress
        self._side = Side.of(decomposition.limits)
        self.point = Point(np.zeros(decomposition.capacity.shape), np.zeros(len(decomposition.limits)))
        self.bound, columns = lagrangian(decomposition, self._side, self.point)
        progress.raise_bound(self.bound)
        self.recent = deque([columns], maxlen=10)
        self._use = self._usage(columns)
        self._stride, self._failures = _FIRST_STRIDE, 0

    @property
    def settled(self) -> bool:
        return self._stride < 1e-4

    def try_prices(self, prices: Array) -> None:
        """Go on from these prices instead, if they give a better bound."""
        point = Point(prices, self.point.duals)
        bound, columns = lagrangian(self._decomposition, self._side, point)
        if bound > self.bound:
            self.point, self.bound, self._use = point, bound, self._usage(columns)
            self._progress.raise_bound(bound)

    def climb_while_it_pays(self) -> None:
        for _ in range(_MOST_STRETCHES):
            before = self.bound
            self.climb(_STRETCH)
            if self.settled or self.bound - before < 2e-4 * abs(self.bound):
                return

    def climb(self, steps: int) -> None:
        progress = self._progress
        for _ in range(steps):
            progress.check()
            direction = self._direction(self._use)
            length = _dot(direction, direction)
            if length < 1e-12 or self.settled:
                self._stride = 0
                return
            target = progress.cost if progress.cost < np.inf else 2 * abs(self.bound) + 1
            step = self._stride * (target - self.bound) / length
            point = Point(
                np.maximum(self.point.prices + step * direction.prices, 0),
                self._side.signed(self.point.duals + step * direction.duals),
            )
            bound, columns = lagrangian(self._decomposition, self._side, point)
            use = self._usage(columns)
            self.recent.append(columns)
            if bound > self.bound:
                self.point, self.bound, self._failures = point, bound, 0
                if _dot(direction, self._direction(use)) > 0:
                    self._stride = min(2.0, self._stride * _GROWTH)
                progress.raise_bound(bound)
            else:
                self._failures += 1
                if self._failures % _PATIENCE == 0:
                    self._stride *= _SHRINKAGE
            self._use = Point(*(old + _NEWEST * (new - old) for old, new in zip(self._use, use, strict=True)))

    def _usage(self, columns: Columns) -> Point:
        """The looms that the columns take in each period, and what they come to in each side row."""
        copies, groups = self._decomposition.copies, len(self._decomposition.capacity)
        return Point(*kernels.usage(self._progress.instance.mill, columns, copies, self._side.rows, groups))

    def _direction(self, use: Point) -> Point:
        """The subgradient, less what would only push a price or a dual past 0."""
        over: Array = use.prices - self._decomposition.capacity
        over[(self.point.prices <= 0) & (over < 0)] = 0
        duals, (_, lower, upper) = self.point.duals, self._side
        if not len(duals):
            return Point(over, duals)
        limit = np.where(duals > 0, lower, np.where(duals < 0, upper, np.clip(use.duals, lower, upper)))
        return Point(over, limit - use.duals)


def _dot(one: Point, other: Point) -> float:
    return float(np.vdot(one.prices, other.prices) + np.vdot(one.duals, other.duals))
