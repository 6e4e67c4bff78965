"""A linear program that is changed and solved again from its basis. The only user of highspy."""

from collections.abc import Callable, Sequence
from typing import Any

import highspy
import numpy as np

from solver.arrays.layout import Array

_OPTIONS: dict[str, Any] = {
    "output_flag": False,
    "threads": 1,
    "presolve": "off",
    "simplex_scale_strategy": 0,
    "simplex_dual_edge_weight_strategy": 1,  # Devex: steepest edge would set up its weights anew at each solve
}
# A small program is solved again in few steps, and undoing a perturbation would take as many more. A large one stalls
# without it.
_SMALL_ROWS = 1300
_SMALL_OPTIONS = {"dual_simplex_cost_perturbation_multiplier": 0.0, "simplex_update_limit": 60}
_DUAL, _PRIMAL = 1, 4
# A solve runs in slices, so that it can be stopped; a callback would take the GIL at every iteration. A slice ends
# after a count of iterations that suits the program's size, which is repeatable. The clock is only a backstop.
_SLICE_ENTRIES, _SLICE_SECONDS = 5e7, 0.4
_Status = highspy.HighsModelStatus

RowLimits = dict[int, tuple[float, float]]


class LpFailure(RuntimeError):
    """HiGHS refused a change, or could not solve a program that has a solution."""


class LinearProgram:
    """Minimises, from rows that must come to `needs`. `check` is called between slices of a solve, and may raise."""

    def __init__(self, needs: Array, check: Callable[[], None]) -> None:
        self._highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
        self._check = check
        self._strategy = 0
        self._stays_feasible = False
        # About the milliseconds that all solves have taken, counted from their sizes so that it is repeatable.
        self.effort = 0.0
        for name, value in (_OPTIONS | _SMALL_OPTIONS if len(needs) <= _SMALL_ROWS else _OPTIONS).items():
            self._set(name, value)
        self.add_rows(needs, needs, np.zeros(len(needs), np.int32), np.zeros(0, np.int32), np.zeros(0))

    def add_rows(self, lower: Array, upper: Array, first: Array, columns: Array, values: Array) -> None:
        _require(self._highs.addRows(len(lower), lower, upper, len(columns), first, columns, values))
        self._stays_feasible = False

    def add_columns(self, costs: Array, first: Array, rows: Array, values: Array) -> None:
        count = len(costs)
        lower, upper = np.zeros(count), np.full(count, np.inf)
        _require(self._highs.addCols(count, costs, lower, upper, len(rows), first, rows, values))

    def bound_row(self, row: int, lower: float, upper: float) -> None:
        _require(self._highs.changeRowBounds(row, lower, upper))
        self._stays_feasible = False

    def bound_columns(self, columns: Array, lower: Array, upper: Array) -> None:
        _require(self._highs.changeColsBounds(len(columns), columns, lower, upper))
        self._stays_feasible = False

    def set_costs(self, columns: Array, costs: Array) -> None:
        _require(self._highs.changeColsCost(len(columns), columns, costs))

    def delete_columns(self, columns: Array) -> None:
        """The basis survives if none of them is basic."""
        _require(self._highs.deleteCols(len(columns), columns))

    def delete_rows(self, rows: Array) -> None:
        """The basis survives if all of them are basic."""
        _require(self._highs.deleteRows(len(rows), rows))

    def basic(self) -> tuple[Array, Array]:
        """The rows and the columns of the basis."""
        status, variables = self._highs.getBasicVariables()
        _require(status)
        return -1 - variables[variables < 0], variables[variables >= 0]

    def solve(self) -> float:
        """The optimal value. The program must have one."""
        # New columns leave the basis feasible, which suits the primal simplex; new bounds suit the dual.
        status = self._run(_PRIMAL if self._stays_feasible else _DUAL)
        for strategy in (_DUAL, _PRIMAL):
            if status != _Status.kOptimal:
                self._highs.clearSolver()
                status = self._run(strategy)
        if status != _Status.kOptimal:
            raise LpFailure(f"HiGHS ended with {status}")
        self._stays_feasible = True
        return float(self._highs.getObjectiveValue())

    def estimates(self, trials: Sequence[RowLimits], limits: RowLimits, steps: int) -> list[float]:
        """After a solve: the value that `steps` steps of the dual simplex reach with each of these changes.

        The rows have `limits` again afterwards, and the basis is as it was.
        """
        basis, values = self._highs.getBasis(), []
        for trial in trials:
            for row, bounds in trial.items():
                self.bound_row(row, *bounds)
            self._run_slice(_DUAL, steps)
            values.append(float(self._highs.getObjectiveValue()))
            for row in trial:
                self.bound_row(row, *limits[row])
            _require(self._highs.setBasis(basis))
        return values

    def duals(self) -> Array:
        return np.array(self._highs.getSolution().row_dual)

    def values(self) -> Array:
        return np.array(self._highs.getSolution().col_value)

    def reduced_costs(self) -> Array:
        return np.array(self._highs.getSolution().col_dual)

    def _run(self, strategy: int) -> Any:
        steps = 100 + int(_SLICE_ENTRIES / (self._highs.getNumNz() + 20 * self._highs.getNumRow() + 1))
        while (status := self._run_slice(strategy, steps)) in (_Status.kIterationLimit, _Status.kTimeLimit):
            pass
        return status

    def _run_slice(self, strategy: int, steps: int) -> Any:
        self._check()
        if strategy != self._strategy:
            self._strategy = strategy
            self._set("simplex_strategy", strategy)
        self._set("simplex_iteration_limit", steps)
        # HiGHS adds up its time over all runs.
        self._set("time_limit", self._highs.getRunTime() + _SLICE_SECONDS)
        if self._highs.run() == highspy.HighsStatus.kError:
            return _Status.kSolveError
        iterations = self._highs.getInfoValue("simplex_iteration_count")[1]
        self.effort += 0.2 + (iterations + 10) * (6e-5 * self._highs.getNumRow() + 2e-6 * self._highs.getNumNz())
        return self._highs.getModelStatus()

    def _set(self, name: str, value: object) -> None:
        _require(self._highs.setOptionValue(name, value))


def _require(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise LpFailure("HiGHS refused a change to the program")
