"""What the master asks of a way to cut a schedule into columns."""

from collections.abc import Mapping
from typing import NamedTuple, Protocol

import numpy as np

from solver.arrays.layout import ANY, ROW, Array, Columns


class Row(NamedTuple):
    """A linear function of runs, laid out as `layout.ROW`. In some kinds, `period` holds a level or an article."""

    kind: int
    order: int
    group: int = ANY
    period: int = 0
    end: int = 0
    before: int = 0


# The least and the most that each row may come to.
Limits = Mapping[Row, tuple[float, float]]


class Side(NamedTuple):
    """Side rows in arrays, with their limits."""

    rows: Array
    lower: Array
    upper: Array

    @classmethod
    def of(cls, limits: Limits) -> "Side":
        bounds = np.array(list(limits.values()), float).reshape(-1, 2)
        return cls(np.array([tuple(row) for row in limits], ROW), bounds[:, 0], bounds[:, 1])

    def signed(self, duals: Array) -> Array:
        """The duals, with 0 for each that pushes towards a limit that its row does not have."""
        return np.where(np.isinf(np.where(duals > 0, self.lower, self.upper)), 0, duals) if len(duals) else duals


class Decomposition(Protocol):
    """A schedule takes `copies[owner]` columns from each owner, within `capacity[group, period]` if that has rows."""

    copies: Array
    capacity: Array
    # The weights of the best point so far at which to price, each tried if the one before gives no column.
    smoothing: tuple[float, ...]
    # In a part of a problem, the cost of the runs that are outside the master.
    fixed_cost: float
    # About the milliseconds that pricing takes.
    effort: float

    @property
    def limits(self) -> Limits:
        """Rows that hold in every node."""

    def price(
        self, prices: Array, rows: Array, duals: Array, scale: float, spares: bool = False
    ) -> tuple[Columns, float, float]:
        """Each owner's best column, the total of their values, and the total of those values' sizes.

        A column's value is `scale` times its cost, plus the `prices` of the periods that it takes, less what the
        `duals` pay for it in `rows`. The total is infinite if an owner has no column. With `spares`, some other
        good columns may come too.
        """

    def columns_of(self, placed: Array) -> Columns:
        """A whole schedule as columns."""

    def cuts(self, runs: Array, amounts: Array) -> Limits:
        """Valid rows that this fractional schedule breaks."""

    def bound_within(self, limits: Limits) -> float:
        """A bound on a node that needs no column generation."""
