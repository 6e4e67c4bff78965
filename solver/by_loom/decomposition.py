"""The master by loom (thesis 5.3) of a plain problem: an agenda for each loom, and enough output for each order."""

import numpy as np

from solver.arrays.instance import Instance
from solver.arrays.layout import RUN, Array, Columns, joined, picked
from solver.by_loom import kernels, windows
from solver.by_loom.bounds import FlowBound
from solver.by_loom.cuts import broken_cuts
from solver.flows.model import FlowModel
from solver.master.columns import columns_by_owner
from solver.master.decomposition import Priced, Skeleton
from solver.master.network import network_of
from solver.master.rows import OUTPUT, Limits, Row
from solver.progress import Progress

# The symmetry rules give pricing a state for each order, which pays only where there are few.
_MOST_ORDER_STATES = 100
_IDLE_LOOM = Columns(np.zeros(1, np.int64), np.zeros(1), np.zeros(2, np.int64), np.zeros(0, RUN))


class ByLoom:
    """The looms are all alike, so they are one owner."""

    smoothing: tuple[float, ...] = (0.9, 0.6)
    fixed_cost = 0.0
    network = network_of(1)

    def __init__(self, progress: Progress, flow: FlowModel | None) -> None:
        self._progress, self._instance = progress, progress.instance
        self.mill = mill = progress.instance.mill
        self.limits = {Row(OUTPUT, order): (1, np.inf) for order in range(len(mill.orders))}
        self.flow = None if flow is None else FlowBound(flow, float(mill.setups["penalty"][0]))
        self.effort = _steps_to_price(self._instance) * 5e-7
        self._cutoff = np.inf
        self._restrictions = self._restrictions_below(np.inf)

    def skeleton(self) -> Skeleton:
        return Skeleton(np.array([float(len(self.mill.looms))]), np.arange(1), picked(_IDLE_LOOM, np.arange(0)))

    def prices_of(self, duals: Array) -> Array:
        return duals[:0]

    def price(self, prices: Array, rows: Array, duals: Array, scale: float, spares: bool = False) -> Priced:
        if self.flow is not None and self._progress.cutoff < self._cutoff:
            self._cutoff = self._progress.cutoff
            self._restrictions = self._restrictions_below(self._cutoff)
        self._progress.check()
        runs, cost, value = kernels.price_loom(self.mill, self._restrictions, rows, duals, scale)
        agenda, looms = (
            Columns(np.zeros(1, np.int64), np.array([cost]), np.array([0, len(runs)]), runs),
            len(self.mill.looms),
        )
        return Priced(agenda, looms * value, looms * (abs(value) + scale * cost))

    def columns_of(self, placed: Array) -> Columns:
        agendas = columns_by_owner(self.mill, placed, placed["loom"])
        return joined([agendas._replace(owner=0 * agendas.owner), _IDLE_LOOM])

    def cuts(self, runs: Array, amounts: Array) -> Limits:
        return broken_cuts(self.mill, runs, amounts)

    def bound_within(self, limits: Limits) -> float:
        return 0 if self.flow is None else self.flow.within(limits)

    def _restrictions_below(self, cutoff: float) -> kernels.Restrictions:
        """Pricing may leave out whatever the best schedule can do without, if that costs at most `cutoff`."""
        instance, orders = self._instance, len(self.mill.orders)
        deadlines = np.full(orders, instance.horizon) if self.flow is None else self.flow.deadlines(cutoff)
        sequence = windows.common_sequence(instance, deadlines)
        state, may_follow = np.zeros(orders, np.int64), np.ones((1, 1), np.int64)
        if not len(sequence) and orders <= _MOST_ORDER_STATES:
            state, may_follow = np.arange(1, orders + 1), np.ones((orders + 1, orders + 1), np.int64)
            may_follow[1:, 1:] -= windows.goes_before(instance, deadlines).T
        return kernels.Restrictions(state, may_follow, deadlines, sequence)


def can_price_by_loom(instance: Instance) -> bool:
    """Whether the problem is plain, and a loom is priced within a fraction of a second."""
    return instance.plain and _steps_to_price(instance) < 2e8


def _steps_to_price(instance: Instance) -> float:
    return float(instance.horizon * np.minimum(instance.mill.orders["work"] + 4, instance.horizon).sum())
