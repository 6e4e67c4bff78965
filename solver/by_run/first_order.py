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
from solver.by_run.first_order_kernels import Iterate, iterate, step_sizes
from solver.by_run.program import program_of
from solver.master.generation import Point, lagrangian
from solver.master.rows import Limits, Row, Side

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Rounds:
    """Each round prices, may add cuts, and takes `steps` steps. Duals and reduced costs are in setup penalties."""

    steps_a_period: float = 4
    runs_a_group: int = 8  # the most of one order that join in a round
    joining: float = 0.006  # a run joins if its reduced cost is below this
    staying: float = 0.02  # and an unused one stays while it is below this
    first_cuts: int = 4  # the first round with cuts
    cuts_every: int = 2
    # In a round a side row's dual may grow by this factor and this much more, or it would outrun pricing.
    dual_growth: float = 1.5
    dual_start: float = 0.5
    # The ratio of the duals' step to the runs', for each group that an order can have, how fast that ratio
    # follows how far each has moved, and the factor by which it may drift: a larger step also moves the duals further.
    primal_weight: float = 0.6
    adapting: float = 0.12
    drift: float = 200
    # The bound is taken at an average of the duals, in which the last round's have this weight.
    bound_every: int = 2
    newest: float = 0.4
    # The root has settled once so many rounds have raised the bound by less than this share, close to the LP's value.
    patience: int = 15
    least_gain: float = 3e-4
    close: float = 0.03


# Kernels cannot be stopped, so a call makes about this many multiplications.
_ENTRIES_AT_A_TIME = 2e7


class FirstOrderRoot:
    def __init__(
        self, decomposition: ByRun, check: Callable[[], None], cost: float = 0, rounds: Rounds = Rounds()
    ) -> None:
        """`cost` is that of a good schedule, if one is known. It tells how large the duals will be."""
        self._by_run, self._check, self._settings = decomposition, check, rounds
        mill = decomposition.mill
        self.has_moves = mill.move_penalty > 0
        self._scale = max(cost_scale(mill), cost / len(mill.orders))
        groups_an_order = float((mill.fits["rate"] > 0)[:, mill.groups["type"]].sum(axis=1).mean())
        self._weight = self._first_weight = rounds.primal_weight * groups_an_order * self._scale
        self._needs, _, slack = decomposition.skeleton()
        self._columns, self._slack = slack, len(slack.cost)
        self._side, self._permanent = Side.of(decomposition.limits), len(decomposition.limits)
        self._amounts, self._reduced = np.zeros(self._slack), np.zeros(self._slack, np.float32)
        self._point = self._average = Point(np.zeros(len(self._needs)), np.zeros(self._permanent))
        self._bounds = [-np.inf]

    @property
    def bound(self) -> float:
        return self._bounds[-1]

    @property
    def rounds(self) -> int:
        return len(self._bounds) - 1

    def is_settled(self, least_gain: float = 0) -> bool:
        """A rise of the bound by less than `least_gain`, in the last rounds, is not worth going on for either."""
        settings, bounds = self._settings, self._bounds
        if len(bounds) <= 2 * settings.patience or self.bound == np.inf:
            return self.bound == np.inf
        size, value = abs(self.bound) + self._scale, float(self._columns.cost @ self._amounts)
        is_close = value - self.bound < settings.close * size or len(bounds) > 20 * settings.patience
        return is_close and self.bound - bounds[-settings.patience] <= max(settings.least_gain * size, least_gain)

    @property
    def duals(self) -> tuple[Side, Point]:
        """The side rows, and the point at which the bound is taken."""
        return self._side, self._average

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
        self._take_steps()
        self._average = Point(
            *(old + settings.newest * (new - old) for old, new in zip(self._average, self._point, strict=True))
        )
        bound = self.bound
        if number % settings.bound_every == 0:
            bound = max(bound, self._by_run.bound_by_order(self._side, self._average))
        # Where no schedule exists the duals grow without end, and their direction proves it.
        if may_be_infeasible and lagrangian(self._by_run, self._side, self._point, scale=0)[0] > 0:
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
        kept = self._binding() | (np.abs(self._average.duals) > self._settings.joining * self._scale)
        new = Side.of(self._by_run.cuts(*self.fractional_runs))
        self._side = Side(*(np.concatenate([old[kept], more]) for old, more in zip(self._side, new, strict=True)))
        self._point, self._average = (
            Point(prices, np.pad(duals[kept], (0, len(new.rows)))) for prices, duals in (self._point, self._average)
        )

    def _renew_columns(self) -> None:
        settings = self._settings
        stays = (self._amounts > 0) | (self._reduced < settings.staying * self._scale)
        stays[: self._slack] = True
        kept = picked(self._columns, stays.nonzero()[0])
        # At first every dual is 0, and no run looks worth having.
        below = settings.joining * self._scale if len(self._bounds) > 1 else np.inf
        prices, duals = self._point
        found = self._by_run.cheapest_runs(prices, self._side.rows, duals, settings.runs_a_group, below)
        is_known = np.isin(_keys(found.runs), _keys(kept.runs[self._slack :]), assume_unique=True)
        new = picked(found, (~is_known).nonzero()[0])
        self._columns, self._amounts = joined([kept, new]), np.pad(self._amounts[stays], (0, len(new.cost)))

    def _take_steps(self) -> None:
        settings, nodes = self._settings, len(self._needs)
        program = program_of(self._by_run, self._needs, self._columns, self._slack, self._side)
        anchor = Iterate(self._amounts.astype(np.float32), np.concatenate([*self._point, [0]]).astype(np.float32))
        now, self._reduced = Iterate(anchor.x.copy(), anchor.y.copy()), np.zeros_like(anchor.x)
        highest = settings.dual_growth * np.abs(anchor.y) + np.float32(settings.dual_start * self._scale)
        highest[:nodes] = np.inf
        highest[nodes:-1] = np.minimum(highest[nodes:-1], self._side.rows["fine"])
        x_steps, y_steps = step_sizes(program)
        sizes = Iterate(x_steps / np.float32(self._weight), y_steps * np.float32(self._weight))
        steps = int(settings.steps_a_period * self._by_run.mill.horizon)
        at_a_time = max(1, int(_ENTRIES_AT_A_TIME / (1 + len(program.rows) + len(now.x))))
        for begin in range(0, steps, at_a_time):
            self._check()
            end = min(begin + at_a_time, steps)
            iterate(program, now, anchor, sizes, highest, self._reduced, begin, end, end == steps)
        # Duals that grow without end pass what single precision holds.
        x, y = (np.nan_to_num(part.astype(float), posinf=0, neginf=0) for part in now)
        self._amounts, self._point = x, Point(y[:nodes], self._side.signed(y[nodes:-1]))

        moved_x, moved_y = ((x - anchor.x) ** 2 / x_steps).sum(), ((y - anchor.y)[:-1] ** 2 / y_steps[:-1]).sum()
        if min(moved_x, moved_y) > 1e-12:
            change = np.clip((moved_y / moved_x) ** 0.5 / self._weight, 0.1, 10) ** settings.adapting
            drift = np.clip(change * self._weight / self._first_weight, 1 / settings.drift, settings.drift)
            self._weight = float(drift) * self._first_weight


def _keys(runs: Array) -> Array:
    """A number for each run. Should two runs share one, the second only has to wait."""
    keys: Array = runs.view(np.int64).reshape(-1, 6)[:, :5] @ (4099 ** np.arange(5, dtype=np.int64))
    return keys
