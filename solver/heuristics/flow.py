"""The thesis's flow model (5.2): send each order's work to periods at the least lateness, blind to setups."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.search.instance import Instance
from solver.search.layout import Array
from solver.search.lp import LinearProgram

# Past this many arcs the model takes longer than it is worth.
MOST_ARCS = 50_000


class Flow(NamedTuple):
    """No flow within the same limits is less late than `lateness`.

    Each loom by which one goes above an arc's lower limit adds that arc's `reduced` cost, where that is positive.
    """

    lateness: float
    reduced: Array


def late_costs(instance: Instance) -> Array:
    """What one loom on each order costs in each period."""
    orders = instance.mill.orders
    costs: Array = orders["weight"][:, None] * np.maximum(
        np.arange(1, instance.horizon + 1) - orders["due"][:, None], 0
    )
    return costs


class FlowModel:
    """For a plain problem. `most[order, period]` is the most looms that an arc can ever carry."""

    def __init__(self, instance: Instance, check: Callable[[], None]) -> None:
        self._instance, self._check = instance, check
        self._work, self._looms = instance.mill.orders["work"], len(instance.mill.looms)
        released = np.arange(instance.horizon) >= instance.mill.orders["release"][:, None]
        self.most = released * np.minimum(self._work, self._looms)[:, None].astype(float)
        self._costs = late_costs(instance)
        self._lp = self._program([(self._costs, self.most)])
        self._lower, self._upper = np.zeros_like(self.most), self.most

    def cheapest(self, lower: Array, upper: Array) -> Flow | None:
        """Within these limits on the arcs. None where the LP finds no flow."""
        arcs = ((lower != self._lower) | (upper != self._upper)).ravel().nonzero()[0]
        self._lp.bound_columns(arcs.astype(np.int32), lower.ravel()[arcs], upper.ravel()[arcs])
        self._lower, self._upper = lower, upper
        if self._lp.solve() == np.inf:
            return None
        # The bound is worked out from the duals, so that it does not rest on the LP's tolerances.
        duals = self._lp.duals()
        rewards, prices = duals[: len(self._work)], np.maximum(-duals[len(self._work) :], 0)
        reduced = self._costs - rewards[:, None] + prices
        terms = np.array(
            [rewards @ self._work, -self._looms * prices.sum(), np.vdot(reduced, np.where(reduced > 0, lower, upper))]
        )
        return Flow(float(terms.sum() - 1e-12 * np.abs(terms).sum()), reduced)

    def levelled(self) -> Array | None:
        """A least late flow that keeps each order on an even number of looms, and so has few setups (6.3).

        The thesis adds a small multiple of the square of each flow; here the square is in pieces that double.
        """
        small = self._instance.finest / (4 * self._looms * self._work.sum())
        pieces, reached = [], 0
        while reached < self.most.max():
            width = max(1, reached // 2)
            pieces.append(
                (self._costs + max(small, 1e-6) * (2 * reached + width), np.clip(self.most - reached, 0, width))
            )
            reached += width
        lp = self._program(pieces)
        if lp.solve() == np.inf:
            return None
        flows: Array = lp.values().reshape(-1, *self.most.shape).sum(axis=0).round().astype(np.int64)
        return flows

    def _program(self, pieces: list[tuple[Array, Array]]) -> LinearProgram:
        """Each piece is a cost and a capacity for every arc."""
        orders, horizon = self.most.shape
        lp = LinearProgram(self._check)
        lp.add_empty_rows(self._work.astype(float), self._work.astype(float))
        lp.add_empty_rows(np.full(horizon, -np.inf), np.full(horizon, float(self._looms)))
        order, period = np.divmod(np.arange(orders * horizon), horizon)
        rows = np.column_stack([order, orders + period]).ravel().astype(np.int32)
        for costs, capacities in pieces:
            first = np.arange(0, len(rows), 2, dtype=np.int32)
            lp.add_columns(costs.ravel(), first, rows, np.ones(len(rows)), capacities.ravel())
        return lp
