"""The master by order: one *pattern*, all its runs, for each order, and no more looms in use than each group has.

It is exact for a separable problem. Otherwise each setup is priced at its order's cheapest and quickest, with no beams,
crews or moves, and the bound is valid but need not be reached.
"""

import copy
from collections import Counter, defaultdict
from collections.abc import Callable

import numpy as np

from solver.arrays.instance import Instance
from solver.arrays.layout import RUN, UNLIMITED, Array, Columns, joined
from solver.by_order import kernels
from solver.master import kernels as master_kernels
from solver.master.columns import columns_by_owner
from solver.master.decomposition import Priced, Skeleton
from solver.master.network import IDLE, Network, network_of, slack_columns
from solver.master.rows import Limits

# Pricing cannot be stopped, so it takes as many orders at a time as make about this many steps.
_STEPS_AT_A_TIME = 2e8


class ByOrder:
    """Owner k is the order `orders[k]`."""

    smoothing: tuple[float, ...] = (0.5,)

    def __init__(self, instance: Instance, seed: int, check: Callable[[], None]) -> None:
        self.mill = mill = instance.mill
        self._seed, self._check = np.array([seed], np.int64), check
        self.orders = np.arange(len(mill.orders))
        self.capacity = np.repeat(mill.groups["size"][:, None], instance.horizon, axis=1).astype(float)
        self.limits: Limits = {}
        self.fixed_runs, self.fixed_cost = np.zeros(0, RUN), 0.0
        self._open, self._network = self.orders, self._new_network()
        self._stages = kernels.Stages(*_stages(instance), self._reach())
        self._steps = _steps_to_price(instance, self._stages.first, self._stages.stages)
        self._batch = max(1, int(_STEPS_AT_A_TIME / self._steps.max()))
        self.effort = float(self._steps.sum()) * 3e-7

    @property
    def network(self) -> Network:
        return self._network

    def skeleton(self) -> Skeleton:
        groups, periods = np.indices(self.capacity.shape).reshape(2, -1)
        needs = np.concatenate([np.ones(len(self.orders)), np.diff(self.capacity, axis=1, prepend=0).ravel()])
        return Skeleton(
            needs, np.arange(len(self.orders)), slack_columns(IDLE, groups, periods, periods + 1, 0 * groups)
        )

    def prices_of(self, duals: Array) -> Array:
        """The rent of a loom in each period is the rise in its node's dual."""
        potentials = duals[len(self.orders) :].reshape(self.capacity.shape)
        prices: Array = -potentials
        prices[:, :-1] += potentials[:, 1:]
        return np.maximum(prices, 0, out=prices)

    def price(self, prices: Array, rows: Array, duals: Array, scale: float, spares: bool = False) -> Priced:
        # The LP needs about a column for each period, which a few large orders would take many rounds to give.
        each = min(4, 40 // max(len(self._open), 1)) if spares else 0
        rent = float(np.vdot(prices, self.capacity))
        multipliers = kernels.Multipliers(prices, rows, duals, float(scale))
        parts, total, size = [], -rent, rent
        for first in range(0, len(self._open), self._batch):
            self._check()
            owners = self._open[first : first + self._batch]
            columns, values = kernels.price_orders(
                self.mill, self._stages, self.orders[owners], multipliers, each, self._seed
            )
            parts.append(columns._replace(owner=owners[columns.owner]))
            total, size = total + float(values.sum()), size + float(np.abs(values).sum())
        return Priced(parts[0] if len(parts) == 1 else joined(parts), total, size)

    def columns_of(self, placed: Array) -> Columns:
        owner_of = np.full(len(self.mill.orders), -1)
        owner_of[self.orders] = np.arange(len(self.orders))
        placed = placed[owner_of[placed["order"]] >= 0]
        return columns_by_owner(self.mill, placed, owner_of[placed["order"]])

    def cuts(self, runs: Array, amounts: Array) -> Limits:
        """None: each order's knapsack already implies every cut on that order alone."""
        return {}

    def bound_within(self, limits: Limits) -> float:
        return 0

    def fixing(self, patterns: Columns) -> "ByOrder":
        """What is left to decide once these patterns are fixed. Owners keep their numbers."""
        rest = copy.copy(self)
        rest.capacity = self.capacity - self.load(patterns)
        rest.fixed_runs = np.concatenate([self.fixed_runs, patterns.runs])
        rest.fixed_cost = self.fixed_cost + float(patterns.cost.sum())
        rest._open = np.setdiff1d(self._open, patterns.owner, assume_unique=True)
        rest.effort = float(self._steps[self.orders[rest._open]].sum()) * 3e-7
        rest._stages = self._stages._replace(reach=rest._reach())
        return rest

    def renumbered(self) -> "ByOrder":
        """The same, for a master that has only the orders that are not fixed."""
        rest = copy.copy(self)
        rest.orders = self.orders[self._open]
        rest._open, rest._network = np.arange(len(self._open)), rest._new_network()
        return rest

    def load(self, patterns: Columns) -> Array:
        """The looms that these patterns take, by group and period."""
        return master_kernels.looms_in_use(self.mill, patterns.runs)

    def _new_network(self) -> Network:
        groups, horizon = self.capacity.shape
        return network_of(len(self.orders), len(self.orders) + horizon * np.arange(groups)[:, None])

    def _reach(self) -> Array:
        mill = self.mill
        barred = (mill.pin >= 0) | (self.capacity < 1)
        periods = np.where(barred, np.arange(barred.shape[1]), barred.shape[1])
        periods = np.column_stack([periods, np.full(len(periods), barred.shape[1])])
        next_barred = np.minimum.accumulate(periods[:, ::-1], axis=1)[:, ::-1]
        groups = np.arange(len(periods))[:, None]
        return np.ascontiguousarray(mill.tick[groups, next_barred[groups, mill.period]])


def can_price_by_order(instance: Instance) -> bool:
    """Whether each order is priced within a fraction of a second, and its knapsack's table is of a sane size."""
    orders = instance.mill.orders
    layers = np.where(orders["max_runs"] < UNLIMITED, orders["max_runs"] + 1, 1).astype(float)
    return bool((orders["work"] * layers).max() < 1e7 and _steps_to_price(instance, *_stages(instance)).max() < 5e8)


def _steps_to_price(instance: Instance, first: Array, stages: Array) -> Array:
    """About how many steps pricing takes for each order."""
    mill, horizon = instance.mill, instance.horizon
    work = mill.orders["work"]
    lengths = np.minimum(work / mill.fits["rate"].max(axis=1), horizon)
    steps: Array = len(mill.groups) * horizon * (lengths + 20) + 10 * work
    if len(stages):
        order = np.repeat(np.arange(len(work)), np.diff(first))
        starts, ends = (stages[f"last_{edge}"] - stages[f"first_{edge}"] + 1.0 for edge in ("start", "end"))
        outputs = np.bincount(order, starts + ends, len(work))
        labels = np.minimum(work + 1, outputs * mill.fits["rate"].max(axis=1))
        steps += np.bincount(order, 4 * starts * ends + 4 * horizon, len(work)) + 4 * outputs * labels * (
            np.diff(first) > 1
        )
    return steps


def _stages(instance: Instance) -> tuple[Array, Array]:
    """Each order's stages: one for each of its pins, then an optional one for each loom that has it mounted."""
    mill, horizon = instance.mill, instance.horizon
    looms, releases = mill.looms[["group", "mounted"]].tolist(), mill.orders["release"].tolist()
    stages: defaultdict[int, list[tuple[int, ...]]] = defaultdict(list)
    passed: Counter[int] = Counter()
    pins = instance.pins.tolist()
    first_pin: dict[int, int] = {}
    for index, (loom, order, start, end) in enumerate(pins):
        group, mounted = looms[loom]
        first_pin.setdefault(loom, start)
        last_end = pins[index + 1][2] if index + 1 < len(pins) and pins[index + 1][0] == loom else horizon
        passed[order] += 1
        # One run may cover this pin and any stretch of the order's pins just before it on the loom.
        first = index
        while first >= 0 and pins[first][:2] == (loom, order):
            floor = pins[first - 1][3] if first > 0 and pins[first - 1][0] == loom else 0
            source, starts = passed[order] - 1 - (index - first), (max(floor, releases[order]), pins[first][2])
            stages[order].append((group, source, passed[order], *starts, end, last_end, mounted == order, 0))
            first -= 1
    for loom, (group, order) in enumerate(looms):
        if order >= 0 and mill.fits[order, mill.groups[group]["type"]]["rate"] > 0:
            passed[order] += 1
            stages[order].append((group, passed[order] - 1, passed[order], 0, 0, 1, first_pin.get(loom, horizon), 1, 1))
    counts = np.zeros(len(releases) + 1, np.int64)
    for order, its_stages in stages.items():
        counts[order + 1] = len(its_stages)
    return counts.cumsum(), np.array([stage for order in sorted(stages) for stage in stages[order]], kernels.STAGE)
