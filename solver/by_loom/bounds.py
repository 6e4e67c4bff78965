"""The bound by flow (thesis 6.2.2 and 6.2.3), in a form that holds for every flow and any penalties.

The thesis takes each order's late work from one optimal flow, but another may suit the setups better. Here an order
either keeps to the arcs that some optimal flow can use, or leaves them and pays at least its least reduced cost.
"""

from collections.abc import Callable

import numpy as np

from solver.heuristics.agendas import runs_of_flows
from solver.heuristics.flow import FlowModel
from solver.search.decomposition import Limits
from solver.search.instance import Instance
from solver.search.layout import FLOW, Array

_ZERO = 1e-9


def fewest_setups(work: Array, most: Array) -> Array:
    """For each order, the fewest runs that hold its work on at most `most[order, period]` looms; infinity if none do.

    Stacking the limits gives the longest windows that there can be (6.2.3.2), and the longest are filled first.
    """
    levels = most.astype(np.int64)
    changes = np.diff(levels, axis=1, prepend=0, append=0)
    runs = runs_of_flows(levels)
    # A window is one level of the stack, so a rise is paired with the next fall from the same level.
    rises, falls = _levels(changes, levels, rising=True), _levels(changes, levels, rising=False)
    starts = runs["start"][np.lexsort((runs["start"], rises, runs["order"]))]
    ends = runs["end"][np.lexsort((runs["end"], falls, runs["order"]))]
    lengths = (ends - starts)[np.lexsort((starts - ends, runs["order"]))]
    totals = levels.sum(axis=1)
    held_before = lengths.cumsum() - lengths - (totals.cumsum() - totals)[runs["order"]]
    needed = np.bincount(runs["order"], held_before < work[runs["order"]], len(work))
    return np.where(totals >= work, needed, np.inf)


def _levels(changes: Array, levels: Array, *, rising: bool) -> Array:
    """The level of each single rise or fall, in the order of `runs_of_flows`."""
    chosen = changes > 0 if rising else changes < 0
    sizes = np.abs(changes[chosen])
    floors = np.pad(levels, ((0, 0), (1, 0) if rising else (0, 1)))[chosen]
    steps: Array = np.repeat(floors - (sizes.cumsum() - sizes), sizes) + np.arange(sizes.sum())
    return steps


class FlowBound:
    """For a plain problem that has a schedule."""

    def __init__(self, instance: Instance, check: Callable[[], None]) -> None:
        self.model = FlowModel(instance, check)
        self._work, self._penalty = instance.mill.orders["work"], float(instance.mill.penalties[0])
        self._root = self._parts({})

    def within(self, limits: Limits) -> float:
        """No schedule whose flows keep to these limits costs less."""
        parts = self._parts(limits) if any(row.kind == FLOW for row in limits) else self._root
        return 0 if parts is None else float(parts[0] + parts[1].sum()) * (1 - 1e-12)

    def deadlines(self, cutoff: float) -> Array:
        """The period by which each order ends, in any schedule that costs at most `cutoff` (6.2.3.3)."""
        orders, horizon = self.model.most.shape
        if self._root is None:
            return np.full(orders, horizon)
        lateness, shares, reduced = self._root
        least_setups = self._penalty * np.ceil(self._work / (self.model.most > 0).sum(axis=1))
        using = (lateness + shares.sum() - shares + least_setups)[:, None] + reduced
        usable = using * (1 - 1e-12) <= cutoff
        ends: Array = (usable * np.arange(1, horizon + 1)).max(axis=1)
        return ends

    def _parts(self, limits: Limits) -> tuple[float, Array, Array] | None:
        """The least lateness, the least that each order adds to it, and the arcs' reduced costs."""
        lower, upper = np.zeros_like(self.model.most), self.model.most.copy()
        for row, (least, most) in limits.items():
            if row.kind == FLOW:
                lower[row.order, row.period] = max(least, 0)
                upper[row.order, row.period] = min(most, upper[row.order, row.period])
        flow = self.model.cheapest(lower, upper) if (lower <= upper).all() else None
        if flow is None:
            return None
        dear = (flow.reduced > _ZERO) & (upper > lower)
        keeping = fewest_setups(self._work, np.where(dear, lower, upper))
        leaving = fewest_setups(self._work, upper)
        toll = np.where(dear, flow.reduced, np.inf).min(axis=1)
        if not np.isfinite(leaving).all():
            return None
        kept_cost = np.where(np.isfinite(keeping), self._penalty * np.nan_to_num(keeping, posinf=0), np.inf)
        return flow.lateness, np.minimum(kept_cost, self._penalty * leaving + toll), flow.reduced
