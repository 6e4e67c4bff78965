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
from solver.by_run.decomposition import ByRun, cost_scale
from solver.by_run.first_order_kernels import Epoch, Iterate, iterate, step_sizes
from solver.by_run.program import Outline
from solver.master.generation import Point, lagrangian
from solver.master.rows import CREWS, PIECES, TABLE, Limits, Row, Side

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Rounds:
    """A round adds cuts, prices, takes steps and gives a bound. Duals and reduced costs are in usual duals."""

    # A step carries news one arc further. With too few between restarts, the duals swing and never settle, and the
    # larger they are beside a setup, the more they need. The first rounds' columns are poor, so those take fewer.
    steps_a_period: tuple[float, float] = (2.5, 10)
    least_periods: int = 20
    runs_a_round: int = 20  # the most of one order that join
    joining: float = 0.004  # a run joins if its reduced cost is below this, and stays while it is below ten times that
    # In a round a side row's dual may double and grow by this much more, or it would outrun pricing.
    dual_start: float = 1
    # The ratio of the duals' step to the runs', for each group that an order can have, and how fast that ratio
    # follows how far each has moved.
    primal_weight: float = 0.4
    adapting: float = 0.25
    # The bound is taken at an average of the duals, in which the last round's have this weight.
    newest: float = 0.7
    # The root has settled once so many rounds have raised the bound by less than this share, close to the LP's value.
    patience: int = 8
    least_gain: float = 3e-4
    close: float = 0.03


_ROUNDS = Rounds()
# Kernels cannot be stopped, so a call makes about this many multiplications.
_ENTRIES_AT_A_TIME = 2e7
# The factor by which the ratio of the steps may drift, since a larger step also moves the duals further.
_MOST_DRIFT = 200


class FirstOrderRoot:
    """The `cost` and the `last` end of a good schedule tell how large the duals will be, and how far they reach."""

    def __init__(self, decomposition: ByRun, check: Callable[[], None], cost: float, last: int) -> None:
        self.by_run, self._check = decomposition, check
        mill = decomposition.mill
        self.has_moves = mill.move_penalty > 0
        self._scale = max(cost_scale(mill), cost / len(mill.orders))
        groups_an_order = max(float((mill.fits["rate"] > 0)[:, mill.groups["type"]].sum(axis=1).mean()), 1)
        self._weight = self._first_weight = _ROUNDS.primal_weight * groups_an_order * self._scale
        self._runs_a_group = 2 + int(_ROUNDS.runs_a_round / (1 + groups_an_order))
        self._periods = max(last, _ROUNDS.least_periods)
        least, most = _ROUNDS.steps_a_period
        self._steps_a_period = min(least * (self._scale / cost_scale(mill)) ** 0.5, most)
        self._outline = outline = Outline(decomposition, last)
        self._columns, self._slack = outline.slack, len(outline.slack.cost)
        self._side, self._permanent = Side.of(decomposition.limits), len(decomposition.limits)
        self._amounts, self._reduced = np.zeros(self._slack), np.zeros(self._slack, np.float32)
        self._point = self._average = Point(np.zeros(len(outline.has_row)), np.zeros(self._permanent))
        self._bounds = [-np.inf]

    def start_from(self, coarser: "FirstOrderRoot") -> None:
        """Take over the duals of a relaxation's root. What its cuts paid for an order, the order's output does."""
        mill, graph, (side, point) = self.by_run.mill, self.by_run.graph, coarser.duals
        nodes, mounted = coarser.by_run.by_node(point.prices, 0)
        nodes = nodes[coarser.by_run.mill.looms["group"][mill.groups["loom"]], :, :-1]
        if nodes.shape != graph.exists.shape:
            nodes = np.broadcast_to(nodes[:, :1], graph.exists.shape)
        prices = np.concatenate([nodes[graph.exists], mounted[mill.looms["mounted"] >= 0]])
        known = dict(zip(side.rows.tolist(), point.duals.tolist(), strict=True))
        duals = np.array([known.get(row, 0.0) for row in self._side.rows.tolist()])
        cuts = np.isin(side.rows["kind"], (PIECES, TABLE))
        np.add.at(duals, side.rows["order"][cuts], point.duals[cuts] * side.lower[cuts])
        self._point = self._average = Point(prices, duals)
        self._weight = self._first_weight * coarser._weight / coarser._first_weight

    @property
    def bound(self) -> float:
        return self._bounds[-1]

    def is_settled(self, least_gain: float = 0) -> bool:
        """A rise of the bound by less than `least_gain`, in the last rounds, is not worth going on for either."""
        bounds = self._bounds
        if len(bounds) <= 2 * _ROUNDS.patience or self.bound == np.inf:
            return self.bound == np.inf
        size, value = abs(self.bound) + self._scale, float(self._columns.cost @ self._amounts)
        is_close = value - self.bound < _ROUNDS.close * size or len(bounds) > 20 * _ROUNDS.patience
        return is_close and self.bound - bounds[-_ROUNDS.patience] <= max(_ROUNDS.least_gain * size, least_gain)

    @property
    def duals(self) -> tuple[Side, Point]:
        """The side rows, and the point at which the bound is taken."""
        return self._side, self._average

    @property
    def crew_prices(self) -> Array:
        """By period."""
        rows, prices = self._side.rows, np.zeros(len(self.by_run.mill.crews))
        prices[rows["period"][rows["kind"] == CREWS]] = -self._average.duals[rows["kind"] == CREWS]
        return prices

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
        is_promising = (self._amounts > 0) | (self._reduced < _ROUNDS.joining * self._scale)
        return picked(self._columns, self._slack + is_promising[self._slack :].nonzero()[0])

    def advance(self, *, may_be_infeasible: bool) -> None:
        number = len(self._bounds)
        if number > 2 and number % 2:
            self._renew_cuts()
        self._renew_columns()
        self._take_steps()
        self._average = Point(
            *(old + _ROUNDS.newest * (new - old) for old, new in zip(self._average, self._point, strict=True))
        )
        bound = self.bound if number % 2 else max(self.bound, self.by_run.bound_by_order(self._side, self._average))
        # Where no schedule exists the duals grow without end, and their direction proves it.
        if may_be_infeasible and lagrangian(self.by_run, self._side, self._point, scale=0)[0] > 0:
            bound = np.inf
        self._bounds.append(bound)
        log.debug(
            "round %d: bound %.6g, LP about %.6g; %d columns, %d side rows",
            *(number, bound, self._columns.cost @ self._amounts, len(self._amounts), len(self._side.rows)),
        )

    def _binding(self) -> Array:
        binding: Array = (self._point.duals != 0) | (np.arange(len(self._side.rows)) < self._permanent)
        return binding

    def _renew_cuts(self) -> None:
        kept = self._binding() | (np.abs(self._average.duals) > _ROUNDS.joining * self._scale)
        new = Side.of(self.by_run.cuts(*self.fractional_runs))
        self._side = Side(*(np.concatenate([old[kept], more]) for old, more in zip(self._side, new, strict=True)))
        self._point, self._average = (
            Point(prices, np.pad(duals[kept], (0, len(new.rows)))) for prices, duals in (self._point, self._average)
        )

    def _renew_columns(self) -> None:
        stays = (self._amounts > 0) | (self._reduced < 10 * _ROUNDS.joining * self._scale)
        stays[: self._slack] = True
        kept = picked(self._columns, stays.nonzero()[0])
        # At first every dual is 0, and no run looks worth having.
        below = _ROUNDS.joining * self._scale if len(self._bounds) > 1 else np.inf
        prices, duals = self._point
        found = self.by_run.cheapest_runs(prices, self._side.rows, duals, self._runs_a_group, below)
        is_known = np.isin(_keys(found.runs), _keys(kept.runs[self._slack :]), assume_unique=True)
        new = picked(found, (~is_known).nonzero()[0])
        self._columns, self._amounts = joined([kept, new]), np.pad(self._amounts[stays], (0, len(new.cost)))

    def _take_steps(self) -> None:
        steps = int(self._periods * min(len(self._bounds), self._steps_a_period))
        has_row, nodes = self._outline.has_row, len(self._outline.needs)
        program = self._outline.program(self._columns, self._side)
        duals = np.concatenate([self._point.prices[has_row], self._point.duals, [0]])
        anchor = Iterate(self._amounts.astype(np.float32), duals.astype(np.float32))
        now, self._reduced = Iterate(anchor.x.copy(), anchor.y.copy()), np.zeros_like(anchor.x)
        highest = 2 * np.abs(anchor.y) + np.float32(_ROUNDS.dual_start * self._scale)
        highest[:nodes] = np.inf
        highest[nodes:-1] = np.minimum(highest[nodes:-1], self._side.rows["fine"])
        x_steps, y_steps = step_sizes(program)
        sizes = Iterate(x_steps / np.float32(self._weight), y_steps * np.float32(self._weight))
        epoch = Epoch(anchor, sizes, highest, int(steps))
        at_a_time = max(1, int(_ENTRIES_AT_A_TIME / (1 + len(program.rows) + len(now.x))))
        for begin in range(0, steps, at_a_time):
            self._check()
            iterate(program, epoch, now, self._reduced, begin, min(begin + at_a_time, steps))
        # Duals that grow without end pass what single precision holds.
        x, y = (np.nan_to_num(part.astype(float), posinf=0, neginf=0) for part in now)
        self._amounts, self._point = x, Point(np.zeros(len(has_row)), self._side.signed(y[nodes:-1]))
        self._point.prices[has_row] = y[:nodes]

        moved_x, moved_y = ((x - anchor.x) ** 2 / x_steps).sum(), ((y - anchor.y)[:-1] ** 2 / y_steps[:-1]).sum()
        if min(moved_x, moved_y) > 1e-12:
            change = np.clip((moved_y / moved_x) ** 0.5 / self._weight, 0.1, 10) ** _ROUNDS.adapting
            drift = np.clip(change * self._weight / self._first_weight, 1 / _MOST_DRIFT, _MOST_DRIFT)
            self._weight = float(drift) * self._first_weight


def _keys(runs: Array) -> Array:
    """A number for each run. Should two runs share one, the second only has to wait."""
    keys: Array = runs.view(np.int64).reshape(-1, 6)[:, :5] @ (4099 ** np.arange(5, dtype=np.int64))
    return keys
