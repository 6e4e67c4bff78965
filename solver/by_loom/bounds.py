"""The bound by flow (thesis 6.2.2 and 6.2.3), in a form that holds for every flow and any penalties.

The thesis takes each order's late work from one optimal flow, but another may suit the setups better. Here an order
either keeps to the arcs that some optimal flow can use, or leaves them and pays at least its least reduced cost.
"""

import numpy as np

from solver.arrays.layout import Array
from solver.flows.assignment import runs_of_flows
from solver.flows.model import Flow, FlowModel
from solver.master.rows import FLOW, Limits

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
    def __init__(self, model: FlowModel, penalty: float) -> None:
        self._model, self._penalty, self._work = model, penalty, model.work[:-1]
        self._shares = self._least_added(model.least_late, np.zeros_like(model.most), model.most)

    def within(self, limits: Limits) -> float:
        """No schedule whose flows keep to these limits costs less."""
        flow, shares = self._model.least_late, self._shares
        on_flows = {row: limit for row, limit in limits.items() if row.kind == FLOW}
        if on_flows:
            lower, upper = np.zeros_like(self._model.most), self._model.most.copy()
            for row, (least, most) in on_flows.items():
                lower[row.order, row.period] = max(least, 0)
                upper[row.order, row.period] = min(most, upper[row.order, row.period])
            limited = self._model.cheapest(lower, upper)
            if limited is None:
                return np.inf
            flow, shares = limited, self._least_added(limited, lower, upper)
        return flow.lateness + float(shares.sum()) * (1 - 1e-12)

    def deadlines(self, cutoff: float) -> Array:
        """The period by which each order ends, in any schedule that costs at most `cutoff` (6.2.3.3)."""
        flow, open_arcs = self._model.least_late, self._model.most[:-1] > 0
        own_setups = self._penalty * np.ceil(self._work / open_arcs.sum(axis=1))
        using = (flow.lateness + self._shares.sum() - self._shares + own_setups)[:, None] + flow.reduced[:-1]
        ends: Array = ((using - 1e-12 * np.abs(using) <= cutoff) * np.arange(1, using.shape[1] + 1)).max(axis=1)
        return ends

    def _least_added(self, flow: Flow, lower: Array, upper: Array) -> Array:
        """The least that each order adds to the flow's lateness, in setups and in reduced costs."""
        lower, upper, reduced = lower[:-1], upper[:-1], flow.reduced[:-1]
        dear = (reduced > _ZERO) & (upper > lower)
        keeping = fewest_setups(self._work, np.where(dear, lower, upper))
        leaving = self._penalty * fewest_setups(self._work, upper) + np.where(dear, reduced, np.inf).min(axis=1)
        kept = np.multiply(self._penalty, keeping, out=keeping, where=keeping < np.inf)
        added: Array = np.minimum(kept, leaving)
        return added
