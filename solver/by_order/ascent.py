"""The volume algorithm (Barahona and Anbil): good prices, bounds and patterns without solving an LP."""

from collections import deque
from dataclasses import dataclass

import numpy as np

from solver.arrays.layout import Array, Columns
from solver.by_order.decomposition import ByOrder
from solver.master.generation import Point, lagrangian
from solver.master.rows import Side
from solver.progress import Progress

_NO_SIDE, _NO_DUALS = Side.of({}), np.zeros(0)


@dataclass(frozen=True)
class Strides:
    """A stride is a share of the way to the incumbent's cost. It grows after a gain, and shrinks after none."""

    first: float = 0.3
    longest: float = 2
    settled: float = 1e-4
    growth: float = 1.3
    shrinkage: float = 0.66
    patience: int = 6
    # The weight of the newest subgradient in the average.
    newest: float = 0.1
    # Climbing pays while a stretch of so many steps raises the bound by this share.
    stretch: int = 100
    least_gain: float = 2e-4
    most_stretches: int = 12


_STRIDES = Strides()


class Ascent:
    """Climbs the Lagrangian along an average of its subgradients, and reports each better bound.

    `point` is the best so far, worth `bound`. `recent` holds the columns of the last few steps.
    """

    def __init__(self, decomposition: ByOrder, progress: Progress) -> None:
        self.decomposition, self._progress = decomposition, progress
        self.point, self.bound = Point(np.zeros(decomposition.capacity.shape), _NO_DUALS), -np.inf
        columns = self._try(self.point.prices)
        self.recent, self._use = deque([columns], maxlen=10), decomposition.load(columns)
        self._stride, self._failures = _STRIDES.first, 0

    @property
    def settled(self) -> bool:
        return self._stride < _STRIDES.settled or self.bound == np.inf

    def try_prices(self, prices: Array) -> None:
        """Go on from these prices instead, if they give a better bound."""
        before, columns = self.bound, self._try(prices)
        if self.bound > before:
            self._use = self.decomposition.load(columns)

    def climb_while_it_pays(self) -> None:
        for _ in range(_STRIDES.most_stretches):
            before = self.bound
            self.climb(_STRIDES.stretch)
            if self.settled or self.bound - before < _STRIDES.least_gain * abs(self.bound):
                return

    def climb(self, steps: int) -> None:
        for _ in range(steps):
            direction = self._direction(self._use)
            length = float(np.vdot(direction, direction))
            if length < 1e-12 or self.settled:
                self._stride = 0
                return
            before, cost = self.bound, self._progress.cost
            target = cost if cost < np.inf else 2 * abs(before) + 1
            columns = self._try(
                np.maximum(self.point.prices + self._stride * (target - before) / length * direction, 0)
            )
            use = self.decomposition.load(columns)
            self.recent.append(columns)
            self._failures = 0 if self.bound > before else self._failures + 1
            if not self._failures and np.vdot(direction, self._direction(use)) > 0:
                self._stride = min(_STRIDES.longest, self._stride * _STRIDES.growth)
            elif self._failures and self._failures % _STRIDES.patience == 0:
                self._stride *= _STRIDES.shrinkage
            self._use = self._use + _STRIDES.newest * (use - self._use)

    def _try(self, prices: Array) -> Columns:
        point = Point(prices, _NO_DUALS)
        bound, columns = lagrangian(self.decomposition, _NO_SIDE, point)
        if bound > self.bound:
            self.point, self.bound = point, bound
            # Pricing by order knows no moves.
            self._progress.raise_bound(bound, without_moves=True)
        return columns

    def _direction(self, use: Array) -> Array:
        """The subgradient, less what would only push a price below 0."""
        over: Array = use - self.decomposition.capacity
        over[(self.point.prices <= 0) & (over < 0)] = 0
        return over
