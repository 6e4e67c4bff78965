"""The master by run: an arc-flow model of the looms, exact under every rule.

Its Lagrangian is that of the master by loom, a shortest path for each loom. But its columns are single runs, which the
LP can put together into agendas that pricing never made, so it needs far fewer rounds.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from solver.arrays.instance import Instance
from solver.arrays.layout import ANY, FULL_SETUP, RUN, UNLIMITED, Array, Columns, Mill
from solver.by_run.covering_kernels import Levels, Pieces, cheapest_covers, cheapest_pieces, levels_of
from solver.by_run.cuts import Separator, Tables
from solver.by_run.dual_kernels import Duals, duals_by_order
from solver.by_run.graph import Graph
from solver.by_run.ports import Ports, ports_of, through_hub
from solver.by_run.pricing_kernels import LOWER_ONLY, Potentials, Quota, price_group
from solver.master import kernels as master_kernels
from solver.master.columns import runs_on_groups
from solver.master.decomposition import Priced, Skeleton
from solver.master.finishes import finish_limits, split_orders_that_pay
from solver.master.generation import Point, proved_bound
from solver.master.network import Network
from solver.master.rows import BEAMS, CREWS, OUTPUT, SAVED, STARTED, TABLE, Limits, Row, Side

# One round of pricing gives up to so many runs of an order on a group.
_RUNS_A_ROUND = 3
# For the bound by order, an order's work is counted in at most so many parts, and that of all orders in so many.
_MOST_PARTS, _MOST_PIECES = 2500, 4_000_000


class ByRun:
    """A column's owner is its order. With `hub` off, every setup is priced from the very article before it."""

    smoothing: tuple[float, ...] = ()
    fixed_cost = 0.0

    def __init__(self, instance: Instance, check: Callable[[], None], *, hub: bool = True) -> None:
        self.mill = mill = instance.mill
        self._check, self._hubbed = check, through_hub(mill) & hub
        self.ports, self.graph = ports_of(mill, self._hubbed), Graph(mill, has_hub=bool(self._hubbed.any()))
        self.tables = Tables()
        self._separator = Separator(mill, self.ports, self.tables)
        self.limits = limits_of(mill)
        self.effort = float(steps_to_price(mill).sum()) * 4e-6

    @property
    def network(self) -> Network:
        return self.graph.network._replace(tables=self.tables.numbers)

    @cached_property
    def _levels(self) -> Levels:
        return levels_of(self.mill)

    def skeleton(self) -> Skeleton:
        return self.graph.skeleton()

    def prices_of(self, duals: Array) -> Array:
        return duals

    def price(self, prices: Array, rows: Array, duals: Array, scale: float, spares: bool = False) -> Priced:
        """The nodes' duals, which are the `prices`, choose the columns but have no part in the bound."""
        total, size = self.shortest_paths(rows, duals, scale)
        each = _RUNS_A_ROUND if spares else 0
        return Priced(self.cheapest_runs(prices, rows, duals, each, 0.0), total, size)

    def shortest_paths(self, rows: Array, duals: Array, scale: float) -> tuple[float, float]:
        """The sum over the looms of their least reduced costs, and a bound on the sizes of its terms."""
        mill, given = self.mill, self.duals_of(rows, duals, scale)
        nodes, values = np.zeros((len(mill.setup) + 1, mill.tick.shape[1])), np.full(len(mill.looms), np.inf)
        for group in range(len(mill.groups)):
            nodes[:, :-1] = np.inf
            self._lower(given, group, nodes, values)
        return float(values.sum()), float(np.abs(values).sum() + len(values) * np.abs(duals).sum())

    def bound_by_order(self, side: Side, point: Point) -> float:
        """The Lagrangian that prices the nodes, and leaves each order to cover its work with whole runs.

        At the LP's optimum it is no lower than that by loom. Before, it is far higher: an order's dual that is too
        high would be earned by every loom again and again, but here it is not used at all. No row may be a FOLLOW.
        """
        mill, kinds = self.mill, side.rows["kind"]
        duals = np.where(((kinds >= OUTPUT) & (kinds <= TABLE)) | (kinds >= SAVED), 0, point.duals)
        given, (nodes, values) = self.duals_of(side.rows, duals, 1.0), self._raised(side, point)
        levels = self._levels
        parts = min(mill.orders["work"].max(), _MOST_PARTS, 1 + _MOST_PIECES // len(levels.costs))
        pieces = Pieces(np.full((len(levels.costs), parts + 1), np.inf), levels)
        for group, exists in enumerate(self.graph.exists):
            self._lower(given, group, nodes[group], values)
            nodes[group, :, :-1][~exists] = -np.inf
            cheapest_pieces(mill, self.ports, given, group, Potentials(nodes[group], values), pieces)
        covers = cheapest_covers(mill, pieces)
        largest = np.abs(nodes[np.isfinite(nodes)]).max() + np.abs(duals).sum()
        size = np.abs(values).sum() + covers.sum() + largest * len(values) * (1 + mill.horizon / 100)
        return proved_bound(values.sum() + covers.sum(), size, side, duals)

    def cheapest_runs(self, prices: Array, rows: Array, duals: Array, each: int, below: float) -> Columns:
        """Up to `each` runs of each order on each group, whose reduced cost is under `below`."""
        mill, parts = self.mill, [np.zeros(0, np.int64)]
        if each:
            given, (nodes, mounted) = self.duals_of(rows, duals, 1.0), self.by_node(prices, -np.inf)
            quota = Quota(each, float(below))
            for group in range(len(mill.groups)):
                self._check()
                runs = price_group(mill, self.ports, given, group, Potentials(nodes[group], mounted), quota)
                parts.append(runs.view(np.int64))
        return self._columns(np.concatenate(parts).view(RUN))

    def columns_of(self, placed: Array) -> Columns:
        mill = self.mill
        placed = placed[np.lexsort((placed["start"], placed["loom"]))]
        runs, after = runs_on_groups(mill, placed), mill.orders["article"][placed["order"]]
        is_first = np.diff(placed["loom"], prepend=-1) != 0
        before = np.where(is_first, mill.looms["article"][placed["loom"]], np.roll(after, 1))
        from_hub = self._hubbed[after] & (mill.setup[before, after] == FULL_SETUP) & (before != after)
        runs["before"] = np.where(runs["before"] < 0, runs["before"], np.where(from_hub, len(mill.setup), before))
        return self._columns(runs)

    def cuts(self, runs: Array, amounts: Array) -> Limits:
        return self._separator.broken_cuts(runs, amounts)

    def bound_within(self, limits: Limits) -> float:
        return 0

    def _columns(self, runs: Array) -> Columns:
        costs = master_kernels.costs_of(self.mill, runs, True)
        return Columns(runs["order"].copy(), costs, np.arange(len(runs) + 1), runs)

    def by_node(self, prices: Array, missing: float) -> tuple[Array, Array]:
        """The nodes' duals as [group, article or hub, period], and the mounted looms' by loom."""
        graph = self.graph
        nodes = np.zeros((*graph.exists.shape[:2], self.mill.tick.shape[1]))
        nodes[:, :, :-1] = missing
        nodes[:, :, :-1][graph.exists] = prices[: graph.size]
        return nodes, prices[np.maximum(graph.network.mounted, 0)]

    def _raised(self, side: Side, point: Point) -> tuple[Array, Array]:
        """As `by_node`, but an article's node is worth at least its shortest way to the hub.

        The LP can put any low value on a node that none of its runs passes, and the order that ends there would gain.
        """
        mill, (nodes, mounted) = self.mill, self.by_node(point.prices, np.inf)
        if self.graph.exists[:, -1].any():
            given, hub = self.duals_of(side.rows, point.duals, 1.0), len(mill.setup)
            after = np.repeat(np.arange(hub), np.diff(self.ports.first))
            is_direct = self.ports.ports["before"] < hub
            ports = Ports(np.searchsorted(after[is_direct], np.arange(hub + 1)), self.ports.ports[is_direct])
            for group, its_nodes in enumerate(nodes):
                ways = its_nodes.copy()
                ways[:hub, :-1] = np.inf
                price_group(mill, ports, given, group, Potentials(ways, mounted.copy()), LOWER_ONLY)
                np.maximum(its_nodes, ways, out=its_nodes, where=np.isfinite(ways))
        return nodes, mounted

    def _lower(self, given: Duals, group: int, nodes: Array, values: Array) -> None:
        """Lower a group's nodes until no arc has a reduced cost below 0. Its looms' `values` are where they start."""
        looms = self.mill.looms
        self._check()
        price_group(self.mill, self.ports, given, group, Potentials(nodes, values), LOWER_ONLY)
        empty = (looms["group"] == group) & (looms["mounted"] < 0)
        values[empty] = nodes[looms["article"][empty], 0]

    def duals_of(self, rows: Array, duals: Array, scale: float) -> Duals:
        return duals_by_order(self.mill, rows, duals, self.tables.numbers, scale)


def limits_of(mill: Mill) -> Limits:
    """Each order's work, its limit on runs and its finish, the crews and the beams."""
    limits = {Row(OUTPUT, order): (1.0, np.inf) for order in range(len(mill.orders))}
    for order, most in enumerate(mill.orders["max_runs"].tolist()):
        if most < UNLIMITED:
            limits[Row(STARTED, order, ANY, mill.horizon)] = (-np.inf, most)
    for period, crews in enumerate((mill.crews / mill.whole_crew).tolist()):
        if crews < len(mill.looms):
            limits[Row(CREWS, ANY, ANY, period)] = (-np.inf, crews)
    # The last period before more beams are ready speaks for those before it.
    for supply, period in np.argwhere(np.diff(mill.ready, append=UNLIMITED) > 0).tolist():
        limits[Row(BEAMS, ANY, ANY, period, level=supply)] = (-np.inf, float(mill.ready[supply, period]))
    for order in split_orders_that_pay(mill):
        limits.update(finish_limits(mill, order, *mill.orders[["first_finish", "deadline"]][order].item()))
    return limits


def cost_scale(mill: Mill) -> float:
    """The size of a usual dual: the dearest setup's penalty, unless lateness outweighs it."""
    orders = mill.orders
    lateness = (orders["weight"] + orders["delay_weight"] + orders["miss_penalty"] / len(mill.looms)).mean()
    return float(max(mill.setups["penalty"].max(), lateness) or 1)


def steps_to_price(mill: Mill) -> Array:
    """About how many steps a pass over each group takes."""
    horizon, rates, orders = mill.horizon, mill.fits["rate"], mill.orders
    lengths = np.minimum(orders["work"][:, None] / np.maximum(rates, 1) + 8, horizon / 2 + 8)
    ports = np.where(through_hub(mill), 4, len(mill.setup) + 3)[orders["article"], None]
    by_type = ((rates > 0) * (horizon - orders["release"])[:, None] * (3 * lengths + ports)).sum(axis=0)
    steps: Array = by_type[mill.groups["type"]] * (1 + 2 * mill.groups["pinned"])
    return steps
