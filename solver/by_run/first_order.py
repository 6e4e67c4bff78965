"""The root of the master by run for a whole mill, where the simplex method is too slow.

A first-order method gives rough duals at little cost, and goes on from them as columns and cuts come and go. Rough
duals are enough: the bound is their Lagrangian, by exact pricing. (HiGHS has such a method too, but cannot be stopped
and taken up again within a fraction of a second.)
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.arrays.layout import Array, Columns, joined, picked
from solver.by_run.decomposition import ByRun
from solver.by_run.first_order_kernels import Program, iterate
from solver.master import kernels as master_kernels
from solver.master.generation import Point, lagrangian
from solver.master.rows import Limits, Row, Side

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Rounds:
    """Each round prices, may add cuts, and takes `steps` steps. Reduced costs are in setup penalties."""

    steps: int = 200
    runs_an_order: int = 20  # the most that join in a round, over all groups
    joining: float = 0.006  # a run joins if its reduced cost is below this
    staying: float = 0.04  # and an unused one stays while it is below this
    first_cuts: int = 6  # the first round with cuts
    cuts_every: int = 3
    # The ratio of the duals' step to the runs', in setup penalties, and how fast it follows how far each has moved.
    primal_weight: float = 1.5
    adapting: float = 0.15
    # The root has settled once so many rounds have raised the bound by less than this share.
    patience: int = 15
    least_gain: float = 3e-4


# Kernels cannot be stopped, so a call makes about this many multiplications.
_ENTRIES_AT_A_TIME = 2e7


class FirstOrderRoot:
    def __init__(self, decomposition: ByRun, check: Callable[[], None], rounds: Rounds = Rounds()) -> None:
        self._by_run, self._check, self._settings = decomposition, check, rounds
        mill = decomposition.mill
        self._scale = float(max(mill.setups["penalty"].max(), mill.orders["weight"].mean()) or 1)
        self._weight = rounds.primal_weight * self._scale
        self._needs, _, slack = decomposition.skeleton()
        self._columns, self._slack = slack, len(slack.cost)
        self._side, self._permanent = Side.of(decomposition.limits), len(decomposition.limits)
        self._amounts, self._reduced = np.zeros(len(self._columns.cost)), np.zeros(len(self._columns.cost))
        self._point = Point(np.zeros(len(self._needs)), np.zeros(self._permanent))
        self._bounds = [-np.inf]

    @property
    def bound(self) -> float:
        return self._bounds[-1]

    @property
    def settled(self) -> bool:
        settings, bounds = self._settings, self._bounds
        if len(bounds) <= 2 * settings.patience or self.bound == np.inf:
            return self.bound == np.inf
        is_close = self.bound > 0.97 * float(self._columns.cost @ self._amounts) or len(bounds) > 20 * settings.patience
        return is_close and self.bound - bounds[-settings.patience] <= settings.least_gain * abs(self.bound)

    @property
    def fractional_runs(self) -> tuple[Array, Array]:
        used = self._amounts > 1e-4
        return self._columns.runs[used], self._amounts[used]

    @property
    def binding_limits(self) -> Limits:
        """The problem's own rows, and the cuts that have a dual."""
        rows, lower, upper = (part[self._binding()].tolist() for part in self._side)
        return {Row(*row): (least, most) for row, least, most in zip(rows, lower, upper, strict=True)}

    @property
    def promising_columns(self) -> Columns:
        is_promising = (self._amounts > 0) | (self._reduced < self._settings.joining * self._scale)
        return picked(self._columns, self._slack + is_promising[self._slack :].nonzero()[0])

    def advance(self, *, may_be_infeasible: bool) -> None:
        settings, number = self._settings, len(self._bounds)
        if number >= settings.first_cuts and (number - settings.first_cuts) % settings.cuts_every == 0:
            self._renew_cuts()
        self._renew_columns()
        entries = self._take_steps()
        bound = lagrangian(self._by_run, self._side, self._point)[0]
        # Where no schedule exists the duals grow without end, and their direction proves it.
        if may_be_infeasible and lagrangian(self._by_run, self._side, self._point, scale=0)[0] > 0:
            bound = np.inf
        self._bounds.append(max(bound, self.bound))
        log.debug(
            "round %d: bound %.6g, LP about %.6g; %d columns, %d side rows, %d entries",
            *(number, bound, self._columns.cost @ self._amounts, len(self._amounts), len(self._side.rows), entries),
        )

    def _binding(self) -> Array:
        binding: Array = (self._point.duals != 0) | (np.arange(len(self._side.rows)) < self._permanent)
        return binding

    def _renew_cuts(self) -> None:
        kept = self._binding()
        new = Side.of(self._by_run.cuts(*self.fractional_runs))
        self._side = Side(*(np.concatenate([old[kept], more]) for old, more in zip(self._side, new, strict=True)))
        self._point = self._point._replace(duals=np.pad(self._point.duals[kept], (0, len(new.rows))))

    def _renew_columns(self) -> None:
        settings, mill = self._settings, self._by_run.mill
        stays = (self._amounts > 0) | (self._reduced < settings.staying * self._scale)
        stays[: self._slack] = True
        kept = picked(self._columns, stays.nonzero()[0])
        groups_an_order = (mill.fits["rate"] > 0)[:, mill.groups["type"]].sum(axis=1).mean()
        each = max(1, round(settings.runs_an_order / groups_an_order))
        # At first every dual is 0, and no run looks worth having.
        below = settings.joining * self._scale if len(self._bounds) > 1 else np.inf
        found = self._by_run.cheapest_runs(self._point.prices, self._side.rows, self._point.duals, each, below)
        new = picked(found, (~np.isin(self._keys(found.runs), self._keys(kept.runs[self._slack :]))).nonzero()[0])
        self._columns, self._amounts = joined([kept, new]), np.pad(self._amounts[stays], (0, len(new.cost)))

    def _keys(self, runs: Array) -> Array:
        """A number for each run. Should two runs share one, the second only has to wait."""
        keys: Array = runs.view(np.int64).reshape(-1, 6)[:, :5] @ (4099 ** np.arange(5, dtype=np.int64))
        return keys

    def _take_steps(self) -> int:
        """Returns the number of entries in the program."""
        program, (x_steps, y_steps) = self._program()
        x, y = self._amounts, np.concatenate([*self._point, [0]])
        anchor_x, anchor_y, entries = x.copy(), y.copy(), len(program.rows) + 3 * len(x)
        steps, at_a_time = self._settings.steps, max(1, int(_ENTRIES_AT_A_TIME / entries))
        for done in range(0, steps, at_a_time):
            self._check()
            count = min(at_a_time, steps - done)
            iterate(
                program,
                x,
                y,
                anchor_x,
                anchor_y,
                x_steps / self._weight,
                y_steps * self._weight,
                done,
                count,
                done + count == steps,
            )
        self._point = Point(y[: len(self._needs)], y[len(self._needs) : -1])
        paid = np.add.reduceat(np.append(program.values * y[program.rows], 0), program.first[:-1].astype(np.int64))
        self._reduced = program.costs - y[program.tail] + y[program.head] - paid * (np.diff(program.first) > 0)

        moved_x, moved_y = ((x - anchor_x) ** 2 / x_steps).sum(), ((y - anchor_y)[:-1] ** 2 / y_steps[:-1]).sum()
        if min(moved_x, moved_y) > 1e-12:
            self._weight *= np.clip((moved_y / moved_x) ** 0.5 / self._weight, 0.1, 10) ** self._settings.adapting
        return entries

    def _program(self) -> tuple[Program, tuple[Array, Array]]:
        """With the diagonal step sizes of Pock and Chambolle. The last row is the horizon's, with a dual of 0."""
        columns, side, nodes = self._columns, self._side, len(self._needs)
        height = nodes + len(side.rows)
        _, first, rows, values = master_kernels.matrix_columns(
            self._by_run.mill, self._by_run.network, columns, side.rows, np.zeros(height), np.inf
        )
        column, sizes = np.repeat(np.arange(len(first)), np.diff(first, append=len(rows))), np.abs(values)
        largest = np.full(height, 1e-3)
        np.maximum.at(largest, rows, sizes)
        x_steps = 1 / np.bincount(column, sizes / largest[rows], len(first))
        y_steps = np.append(1 / np.maximum(np.bincount(rows, sizes, height) * largest, 1e-2), 0)

        head, is_side = np.full(len(first), height), rows >= nodes
        arrives = ~is_side & (values < 0)
        head[column[arrives]] = rows[arrives]
        side_first = np.append(0, np.bincount(column[is_side], minlength=len(first)).cumsum())
        tail, head, first, rows = (part.astype(np.uint32) for part in (rows[first], head, side_first, rows[is_side]))
        lower, upper = (np.concatenate([self._needs, limits, [0]]) for limits in (side.lower, side.upper))
        return Program(columns.cost, tail, head, first, rows, values[is_side].astype(np.float32), lower, upper), (
            x_steps,
            y_steps,
        )
