"""The prices at which articles hand looms to each other, read off the duals of a root by run.

When a loom changes from one article to another, the first is charged the price and the second is credited with it. So
the prices cancel in every schedule, and any prices at all give a bound. Good ones say what the loom is still to cost.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays.layout import Array
from solver.by_article.kernels import crew_tolls
from solver.by_run.decomposition import ByRun
from solver.by_run.ports import Ports
from solver.by_run.pricing_kernels import LOWER_ONLY, Potentials, price_group
from solver.master.generation import Point, proved_bound
from solver.master.rows import CREWS, Side


class Market(NamedTuple):
    """`fixed` is what no article with orders pays: the first looms of the other articles, less the crews' worth."""

    prices: Array  # [article, group, period]: for a loom that is let go
    is_offered: Array  # [article, group, period]: whether a loom can be let go at all
    tolls: Array  # [kind of setup, group, period]: for a crew
    fixed: float


def market_of(by_run: ByRun, side: Side, point: Point) -> Market:
    mill, looms = by_run.mill, by_run.mill.looms
    prices = _prices(by_run, side, point)
    is_offered = np.pad(by_run.graph.exists[:, :-1].transpose(1, 0, 2), ((0, 0), (0, 0), (0, 1)))
    for_crews = np.where(side.rows["kind"] == CREWS, point.duals, 0)
    given = by_run.duals_of(side.rows, for_crews, 1)
    tolls = np.stack([crew_tolls(mill, by_run.ports, given, group) for group in range(len(mill.groups))], axis=1)
    spare = looms[~np.isin(looms["article"], mill.orders["article"])]
    least = prices[spare["article"], spare["group"]].min(axis=1)
    return Market(prices, is_offered, tolls, proved_bound(least.sum(), np.abs(least).sum(), side, for_crews))


def _prices(by_run: ByRun, side: Side, point: Point) -> Array:
    """Halfway from a node's dual to the least cost of a listed changeover from it, so that neither side gains by it."""
    mill, (first, ports), articles = by_run.mill, by_run.ports, len(by_run.mill.setup)
    nodes, mounted = by_run.by_node(point.prices, np.inf)
    # Pricing lowers the nodes that ports start from. These start from further ones, which so get that least cost.
    after = np.repeat(np.arange(articles), np.diff(first))
    is_listed = (ports["before"] < articles) & (ports["before"] != after)
    listed = Ports(np.searchsorted(after[is_listed], np.arange(articles + 1)), ports[is_listed])
    listed.ports["before"] += articles + 1
    given, prices = by_run.duals_of(side.rows, point.duals, 1), np.zeros((articles, *mill.tick.shape))
    for group, its_nodes in enumerate(nodes):
        lowered = np.vstack([its_nodes, np.full_like(its_nodes[:-1], np.inf)])
        price_group(mill, listed, given, group, Potentials(lowered, mounted), LOWER_ONLY)
        held, by_hub, changed = its_nodes[:-1], its_nodes[-1], lowered[articles + 1 :]
        prices[:, group, :-1] = np.minimum(by_hub, (held + np.maximum(changed, held)) / 2)[:, :-1]
    # A seller can wait for a better price where no pin is in the way, so a worse one would only make buying cheaper.
    for period in reversed(range(mill.horizon)):
        later = np.where(mill.pin[:, period] < 0, prices[:, :, period + 1], np.inf)
        prices[:, :, period] = np.minimum(prices[:, :, period], later)
    return np.where(np.isfinite(prices), prices, 0)
