"""The master by loom (thesis 5.3): an agenda for each loom, and enough output for each order."""

import numpy as np

from solver.arrays.instance import Instance
from solver.arrays.layout import ANY, OUTPUT, RUN, STARTED, UNLIMITED, Array, Columns, joined
from solver.by_loom import kernels, windows
from solver.by_loom.bounds import FlowBound
from solver.by_loom.cuts import broken_cuts, first_entries
from solver.flows.model import FlowModel
from solver.master import kernels as master_kernels
from solver.master.decomposition import Limits, Row
from solver.progress import Progress

# The symmetry rules give pricing a state for each order, which pays only where there are few.
_MOST_ORDER_STATES = 100


class ByLoom:
    """An owner is a *team*: the looms of a group that begin with the same article and mounted order."""

    smoothing: tuple[float, ...] = (0.9, 0.6)

    def __init__(self, progress: Progress, flow: FlowModel | None) -> None:
        self._progress, self._instance = progress, progress.instance
        self._mill = mill = progress.instance.mill
        self._teams, self._team_of, copies = np.unique(mill.looms, return_inverse=True, return_counts=True)
        self._edges = np.searchsorted(self._teams["group"], np.arange(len(mill.groups) + 1)).tolist()
        self.copies = copies.astype(float)
        self.capacity = np.zeros((0, self._instance.horizon))
        self.fixed_cost = 0.0
        self.limits = {Row(OUTPUT, order): (1, np.inf) for order in range(len(mill.orders))} | {
            Row(STARTED, order, ANY, self._instance.horizon): (-np.inf, most)
            for order, most in enumerate(mill.orders["max_runs"].tolist())
            if most < UNLIMITED
        }
        if self._instance.sequenced:
            self.limits |= first_entries(mill)
        self.flow = None if flow is None else FlowBound(flow, float(mill.penalties[0]))
        self.effort = len(mill.groups) * _steps_to_price(self._instance) * 5e-7
        self._cutoff = np.inf
        self._rules = self._rules_below(np.inf)

    def price(
        self, prices: Array, rows: Array, duals: Array, scale: float, spares: bool = False
    ) -> tuple[Columns, float, float]:
        if self.flow is not None and self._progress.cutoff < self._cutoff:
            self._cutoff = self._progress.cutoff
            self._rules = self._rules_below(self._cutoff)
        parts, total, size = [], 0.0, 0.0
        for first, last in zip(self._edges, self._edges[1:], strict=False):
            self._progress.check()
            columns, values = kernels.price_teams(
                self._mill, self._rules, self._teams[first:last], rows, duals, scale, self._instance.plain
            )
            parts.append(columns._replace(owner=columns.owner + first))
            total += float(values @ self.copies[first:last])
            size += float((np.abs(values) + scale * columns.cost) @ self.copies[first:last])
        return (parts[0] if len(parts) == 1 else joined(parts)), total, size

    def columns_of(self, placed: Array) -> Columns:
        placed = placed[np.lexsort((placed["start"], placed["loom"]))]
        agendas = master_kernels.schedule_columns(self._mill, placed, placed["loom"].copy(), self._instance.sequenced)
        free = (self._mill.groups["pinned"][self._teams["group"]] == 0).nonzero()[0]
        idle = Columns(free, np.zeros(len(free)), np.zeros(len(free) + 1, np.int64), np.zeros(0, RUN))
        return joined([agendas._replace(owner=self._team_of[agendas.owner]), idle])

    def cuts(self, runs: Array, amounts: Array) -> Limits:
        return broken_cuts(self._mill, runs, amounts, plain=self._instance.plain)

    def bound_within(self, limits: Limits) -> float:
        return 0 if self.flow is None else self.flow.within(limits)

    def _rules_below(self, cutoff: float) -> kernels.Rules:
        """Pricing may leave out whatever the best schedule can do without, if that costs at most `cutoff`."""
        instance, mill = self._instance, self._mill
        orders = len(mill.orders)
        state, change = mill.orders["article"].copy(), mill.setup
        deadlines, sequence = np.full(orders, instance.horizon), np.zeros(0, np.int64)
        if instance.plain:
            deadlines = deadlines if self.flow is None else self.flow.deadlines(cutoff)
            sequence = windows.common_sequence(instance, deadlines)
            if not len(sequence) and orders <= _MOST_ORDER_STATES:
                state, change = np.arange(1, orders + 1), np.zeros((orders + 1, orders + 1), np.int32)
                change[1:, 1:] -= windows.goes_before(instance, deadlines).T
        kinds, places = np.full((len(change), _most_kinds(mill.setup)), -1), change.copy()
        for after, column in enumerate(change.T):
            its_kinds, places[column >= 0, after] = np.unique(column[column >= 0], return_inverse=True)
            kinds[after, : len(its_kinds)] = its_kinds
        return kernels.Rules(state, places, kinds, deadlines, sequence)


def _most_kinds(setup: Array) -> int:
    """The most kinds of setup that lead to one article."""
    return int((np.diff(np.sort(setup, axis=0), axis=0) > 0).sum(axis=0).max()) + 1


def can_price_by_loom(instance: Instance) -> bool:
    """Whether a group is priced within a fraction of a second, in tables of a sane size."""
    mill, horizon = instance.mill, instance.horizon
    if horizon * mill.setup.size > 2e8:
        return False
    return _steps_to_price(instance) < 2e8 and horizon * len(mill.orders) * _most_kinds(mill.setup) < 2e7


def _steps_to_price(instance: Instance) -> float:
    """About how many steps pricing takes for one group."""
    mill, horizon = instance.mill, instance.horizon
    lengths = np.minimum(mill.orders["work"] / mill.fits["rate"].max(axis=1) + 4, horizon)
    if len(instance.pins):
        lengths += horizon / 4
    return float(horizon * (lengths.sum() * _most_kinds(mill.setup) + mill.setup.size))
