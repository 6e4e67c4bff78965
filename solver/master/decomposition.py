"""What the master asks of a way to cut a schedule into columns."""

from typing import NamedTuple, Protocol

from solver.arrays.layout import Array, Columns, Mill
from solver.master.network import Network
from solver.master.rows import Limits


class Skeleton(NamedTuple):
    """The rows and columns that a master always has."""

    needs: Array  # what each row before the side rows must come to
    unsure: Array  # those of them that need an artificial column
    slack: Columns


class Priced(NamedTuple):
    """`total` is pricing's part of the Lagrangian, infinite if there is no column; `size` sums its terms' sizes."""

    columns: Columns
    total: float
    size: float


class Decomposition(Protocol):
    mill: Mill
    # The weights of the best point so far at which to price, each tried if the one before gives no column.
    smoothing: tuple[float, ...]
    # In a part of a problem, the cost of the runs that are outside the master.
    fixed_cost: float
    # About the milliseconds that pricing takes.
    effort: float

    @property
    def network(self) -> Network: ...

    @property
    def limits(self) -> Limits:
        """Rows that hold in every node."""

    def skeleton(self) -> Skeleton: ...

    def prices_of(self, duals: Array) -> Array:
        """What `price` takes, from the duals of the skeleton's rows."""

    def price(self, prices: Array, rows: Array, duals: Array, scale: float, spares: bool = False) -> Priced:
        """The columns of least reduced cost, where a column's cost counts `scale` times.

        With `spares`, some other good columns may come too.
        """

    def cuts(self, runs: Array, amounts: Array) -> Limits:
        """Valid rows that this fractional schedule breaks."""

    def bound_within(self, limits: Limits) -> float:
        """A bound on a node that needs no column generation."""


class WholeDecomposition(Decomposition, Protocol):
    """Of all the orders."""

    def columns_of(self, placed: Array) -> Columns:
        """A whole schedule as columns."""
