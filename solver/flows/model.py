"""The thesis's flow model (5.2): send each order's work to periods at the least lateness, blind to setups."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays.instance import Instance
from solver.arrays.layout import Array
from solver.flows import kernels

# Past the first number of arcs the model takes longer than it is worth, unless nothing else has found a schedule.
_FEW_ARCS, _MOST_ARCS = 30_000, 300_000
_PATHS_AT_A_TIME = 3e7


class Flow(NamedTuple):
    """`flows` has the idle looms as its last row. No flow within the same limits is less late than `lateness`.

    Each loom by which a flow goes above an arc's lower limit adds that arc's `reduced` cost, where that is positive.
    """

    flows: Array
    duals: Array
    lateness: float
    reduced: Array


class FlowModel:
    """For a plain problem whose work fits. `most[order, period]` is 0 before the release, and else no limit."""

    def __init__(self, instance: Instance, check: Callable[[], None]) -> None:
        self._check, self._finest = check, instance.finest
        orders, horizon, self._looms = instance.mill.orders, instance.horizon, len(instance.mill.looms)
        self.work = np.append(orders["work"], self._looms * horizon - orders["work"].sum())
        self.releases = np.append(orders["release"], 0)
        self.costs = np.zeros((len(self.work), horizon))
        self.costs[:-1] = orders["weight"][:, None] * np.maximum(np.arange(1, horizon + 1) - orders["due"][:, None], 0)
        # One more than can be used, so that no arc is ever full and the duals leave no reduced cost below 0.
        self.most = (np.arange(horizon) >= self.releases[:, None]) * (self._looms + 1)
        least_late = self.cheapest(np.zeros_like(self.most), self.most)
        assert least_late is not None
        self.least_late = least_late

    @property
    def prices(self) -> Array:
        """What one more loom would save in lateness in each period, as the one row of a table."""
        duals = self.least_late.duals[len(self.work) :]
        prices: Array = (duals.max() - duals)[None, :]
        return prices

    def cheapest(self, lower: Array, upper: Array) -> Flow | None:
        """Within these limits on the arcs. None where there is no such flow."""
        extra, duals = np.zeros_like(lower), np.zeros(sum(lower.shape))
        work, room = self.work - lower.sum(axis=1), self._looms - lower.sum(axis=0)
        if min(work.min(), room.min(), (upper - lower).min()) < 0 or not self._send(
            upper - lower, 0, work, room, extra, duals
        ):
            return None
        # The bound is worked out from the duals, so that it holds whatever rounding did to the paths.
        reduced = self.costs - duals[: len(work), None] - duals[len(work) :]
        terms = np.concatenate(
            [
                duals[: len(work)] * self.work,
                duals[len(work) :] * self._looms,
                (reduced * np.where(reduced > 0, lower, upper)).sum(axis=1),
            ]
        )
        return Flow(lower + extra, duals, float(terms.sum() - 1e-12 * np.abs(terms).sum()), reduced)

    def levelled(self) -> Array:
        """A least late flow that keeps each order on an even number of looms, and so has few setups (6.3)."""
        flows, duals = np.zeros_like(self.most[:-1]), np.zeros(sum(self.most.shape) - 1)
        square = self._finest / (2 * self._looms * self.work.sum())
        self._send(self.most[:-1], square, self.work[:-1], np.full(flows.shape[1], self._looms), flows, duals)
        return flows

    def near(self, fractional: Array) -> Array:
        """A least late flow close to these fractional flows of the orders."""
        wanted = np.vstack([fractional, self._looms - fractional.sum(axis=0)])
        flows: Array = np.floor(wanted + 1e-6).astype(np.int64).clip(0) * (self.least_late.reduced < 1e-9)
        room = np.full(flows.shape[1], self._looms)
        if (flows.sum(axis=1) > self.work).any() or (flows.sum(axis=0) > room).any():
            flows[:] = 0
        self._send(self.most, 0, self.work, room, flows, self.least_late.duals.copy())
        return flows

    def _send(self, most: Array, square: float, work: Array, room: Array, flows: Array, duals: Array) -> bool:
        problem = kernels.Transportation(self.costs[: len(work)], float(square), most, work, room)
        paths, left = max(1, int(_PATHS_AT_A_TIME / len(duals) ** 2)), 1
        while left > 0:
            self._check()
            left = kernels.transport(problem, flows, duals, paths)
        return left == 0


def flow_model(instance: Instance, check: Callable[[], None], *, needed: bool) -> FlowModel | None:
    arcs = len(instance.mill.orders) * instance.horizon
    return FlowModel(instance, check) if instance.plain and arcs <= (_MOST_ARCS if needed else _FEW_ARCS) else None
