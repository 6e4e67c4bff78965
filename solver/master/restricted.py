"""The restricted master: the columns and rows that the LP holds, and what each of them means."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np

from solver.arrays.layout import RUN, Array, Columns
from solver.master import kernels
from solver.master.decomposition import Decomposition
from solver.master.lp import LinearProgram
from solver.master.network import NOBODY
from solver.master.rows import LIFTED, NO_ROWS, Limits, Row, Side

# The artificial column of side row k has the owner _FIRST_ROW - k.
_FIRST_ROW = NOBODY - 1
# The master loses its lifted rows once there are so many.
_MOST_LIFTED = 15


class Master:
    """The LP's rows are the decomposition's skeleton, and then the side rows: cuts and branching.

    Artificial columns at the cost `big_m` keep the LP feasible, and a soft row's costs its fine. The LP is thinned to
    about `columns_a_row`.
    """

    def __init__(
        self, decomposition: Decomposition, big_m: float, check: Callable[[], None], columns_a_row: float = 2.5
    ) -> None:
        self.mill, self.decomposition, self.big_m = decomposition.mill, decomposition, big_m
        needs, unsure, slack = decomposition.skeleton()
        self.lp = LinearProgram(needs, check)
        self.owners, self.first_side = decomposition.network.owners, len(needs)
        self.rows, self.lower, self.upper = NO_ROWS, np.zeros(0), np.zeros(0)
        self._position: dict[Row, int] = {}
        self._imposed: Limits = {}
        self._store = Columns(np.zeros(256, np.int64), np.zeros(256), np.zeros(257, np.int64), np.zeros(1024, RUN))
        self.size = self.generated = 0
        self.pricing_effort = 0.0
        self._offset, self._columns_a_row = decomposition.fixed_cost, columns_a_row

        self._add_artificials(unsure, np.full(len(unsure), NOBODY), np.full(len(unsure), np.inf))
        self._first_artificials = self.size
        self.add(slack)
        self._permanent, self.generated = self.size, 0

    @property
    def columns(self) -> Columns:
        owner, cost, first, runs = self._store
        return Columns(owner[: self.size], cost[: self.size], first[: self.size + 1], runs)

    @property
    def effort(self) -> float:
        return self.lp.effort + self.pricing_effort

    @property
    def side(self) -> Side:
        return Side(self.rows, self.lower, self.upper)

    @property
    def height(self) -> int:
        return self.first_side + len(self.rows)

    def solve(self) -> float:
        """The LP's value, with the cost of the runs that were fixed before the master was made."""
        return self.lp.solve() + self._offset

    def add(self, columns: Columns, duals: Array | None = None, threshold: float = np.inf, thin: bool = False) -> int:
        """Add the columns whose reduced cost is below `threshold`, and return how many. `thin` makes room first."""
        duals = np.zeros(self.height) if duals is None else duals
        chosen, first, rows, values = kernels.matrix_columns(
            self.mill, self.decomposition.network, columns, self.rows, duals, threshold
        )
        if len(chosen):
            if thin:
                self._thin()
            self.lp.add_columns(columns.cost[chosen], first, rows, values)
            self._make_room(len(chosen), len(columns.runs))
            kernels.copy_columns(columns, chosen, self._store, self.size)
            self.size, self.generated = self.size + len(chosen), self.generated + len(chosen)
        return len(chosen)

    def impose(self, limits: Limits) -> None:
        """Make these the limits on the side rows, and lift any others."""
        limits = {row: bounds for row, bounds in limits.items() if bounds != LIFTED}
        self._add_rows([row for row in limits if row not in self._position])
        for row in [*limits, *(row for row in self._imposed if row not in limits)]:
            bounds = limits.get(row, LIFTED)
            if bounds != self._imposed.get(row, LIFTED):
                at = self._position[row]
                self.lower[at], self.upper[at] = bounds
                self.lp.bound_row(self.first_side + at, *bounds)
        self._imposed = limits

    def estimates(self, trials: Sequence[Limits], steps: int) -> list[float]:
        """About the LP's value with each of these changes to its limits, with no pricing."""
        rows = dict.fromkeys(row for trial in trials for row in trial)
        self._add_rows([row for row in rows if row not in self._position])
        at = {row: self.first_side + self._position[row] for row in rows}
        numbered = [{at[row]: bounds for row, bounds in trial.items()} for trial in trials]
        values = self.lp.estimates(numbered, {at[row]: self._imposed.get(row, LIFTED) for row in rows}, steps)
        return [value + self._offset for value in values]

    def duals_of(self, rows: Iterable[Row]) -> list[float]:
        duals = self.lp.duals()[self.first_side :].tolist()
        return [duals[self._position[row]] for row in rows]

    def artificial_use(self, amounts: Array) -> float:
        return float(amounts[self._artificials()].sum())

    def set_big_m(self, big_m: float) -> None:
        self.big_m = big_m
        artificials = self._artificials().astype(np.int32)
        self.lp.set_costs(artificials, np.full(len(artificials), big_m))

    def hold(self, columns: Array, amount: float) -> None:
        """Use at least `amount` of each of these columns."""
        count = len(columns)
        self.lp.bound_columns(columns.astype(np.int32), np.full(count, amount), np.full(count, np.inf))

    def drop_lifted_rows(self) -> None:
        """After a solve, delete the side rows that have no limits, if there are many."""
        if len(self.rows) - len(self._imposed) < _MOST_LIFTED:
            return
        basic = self.lp.basic()[0]
        lifted = np.zeros(len(self.rows), bool)
        lifted[basic[basic >= self.first_side] - self.first_side] = True
        lifted &= np.isinf(self.lower) & np.isinf(self.upper)
        owner = self.columns.owner
        artificials = (owner <= _FIRST_ROW).nonzero()[0]
        its_row = _FIRST_ROW - owner[artificials]
        owner[artificials] = _FIRST_ROW - (np.cumsum(~lifted) - 1)[its_row]
        self._delete_columns(artificials[lifted[its_row]])
        self.lp.delete_rows((self.first_side + lifted.nonzero()[0]).astype(np.int32))
        self.rows, self.lower, self.upper = self.rows[~lifted], self.lower[~lifted], self.upper[~lifted]
        self._position = {Row(*row): at for at, row in enumerate(self.rows.tolist())}

    def _thin(self) -> None:
        """After a solve, delete the columns with the highest reduced costs, if there are many."""
        allowance = int(self._columns_a_row * (self.owners + len(self._imposed) + self.mill.horizon)) + 100
        if self.size - self._permanent - len(self.rows) <= 2 * allowance:
            return
        spare = (self.columns.owner >= 0) & (self.lp.values() <= 0)
        spare[self.lp.basic()[1]] = False
        ranked = spare.nonzero()[0][np.argsort(self.lp.reduced_costs()[spare], kind="stable")]
        self._delete_columns(np.sort(ranked[allowance * 2 // 3 :]))

    def _delete_columns(self, columns: Array) -> None:
        self.lp.delete_columns(columns.astype(np.int32))
        kept = np.delete(np.arange(self.size), columns)
        kernels.copy_columns(self._store, kept, self._store, 0)
        self.size = len(kept)

    def _artificials(self) -> Array:
        """Those at the cost `big_m`."""
        of_rows = (self.columns.owner <= _FIRST_ROW).nonzero()[0]
        is_hard = np.isinf(self.rows["fine"][_FIRST_ROW - self.columns.owner[of_rows]])
        return np.concatenate([np.arange(self._first_artificials), of_rows[is_hard]])

    def _add_rows(self, rows: list[Row]) -> None:
        if not rows:
            return
        new = np.arange(len(self.rows), len(self.rows) + len(rows))
        self._position.update(zip(rows, new.tolist(), strict=True))
        self.rows = np.concatenate([self.rows, np.array([tuple(row) for row in rows], self.rows.dtype)])
        lower, upper = np.full(len(rows), -np.inf), np.full(len(rows), np.inf)
        self.lower, self.upper = np.concatenate([self.lower, lower]), np.concatenate([self.upper, upper])
        self.lp.add_rows(
            lower,
            upper,
            *kernels.matrix_rows(self.mill, self.columns, self.rows[new], self.decomposition.network.tables),
        )
        self._add_artificials(self.first_side + new, _FIRST_ROW - new, self.rows["fine"][new])

    def _add_artificials(self, rows: Array, owners: Array, fines: Array) -> None:
        count = len(rows)
        first = np.arange(count, dtype=np.int32)
        self.lp.add_columns(np.where(np.isinf(fines), self.big_m, fines), first, rows.astype(np.int32), np.ones(count))
        self._make_room(len(owners), 0)
        end = self.size + len(owners)
        self._store.owner[self.size : end], self._store.cost[self.size : end] = owners, 0
        self._store.first[self.size + 1 : end + 1] = self._store.first[self.size]
        self.size = end

    def _make_room(self, columns: int, runs: int) -> None:
        store, columns, runs = self._store, self.size + columns, self._store.first[self.size] + runs
        if columns > len(store.owner) or runs > len(store.runs):
            sizes = (2 * columns, 2 * columns, 2 * columns + 1, 2 * runs)
            self._store = Columns(*(_enlarged(array, size) for array, size in zip(store, sizes, strict=True)))


def _enlarged(array: Array, size: int) -> Array:
    if size <= len(array):
        return array
    larger = np.zeros(size, array.dtype)
    larger[: len(array)] = array
    return larger
