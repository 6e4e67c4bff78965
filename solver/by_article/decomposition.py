"""The master of one article: an agenda for each loom, which holds the article's runs and what it pays for the loom."""

from collections.abc import Callable

import numpy as np

from solver.arrays.layout import ANY, Array, Mill, joined
from solver.by_article.kernels import AWAY, OWN, Trade, price_agendas
from solver.by_article.prices import Market
from solver.by_run.cuts import Separator, Tables
from solver.by_run.decomposition import limits_of, steps_to_price
from solver.by_run.dual_kernels import duals_by_order
from solver.by_run.ports import PORT, Ports
from solver.master.decomposition import Priced, Skeleton
from solver.master.network import Network, network_of
from solver.master.rows import Limits, Row


class ByArticle:
    """Its `mill` has only the article's orders. It is article OWN there, and each other one stands for all that the
    same kind of setup leads from. An owner is the looms that start alike. No row may be a FOLLOW.
    """

    smoothing: tuple[float, ...] = (0.5,)
    fixed_cost = 0.0

    def __init__(self, whole: Mill, article: int, market: Market, tables: Tables, check: Callable[[], None]) -> None:
        self._tables, self._check = tables, check
        self._orders = (whole.orders["article"] == article).nonzero()[0]
        kinds, prices = _sellers(whole, article, market)
        self.mill = mill = _mill_of(whole, article, self._orders, kinds)
        ports = np.empty(len(kinds), PORT)
        ports["before"], ports["kind"] = np.argsort(kinds), np.sort(kinds)
        self._ports = Ports(np.array([0] + [len(ports)] * len(kinds)), ports)
        alone = np.where(mill.looms["mounted"] >= 0, np.arange(len(mill.looms)), -1)
        starts = np.column_stack([mill.looms["group"], mill.looms["article"], mill.looms["held"], alone])
        _, looms, self._sizes = np.unique(starts, axis=0, return_index=True, return_counts=True)
        self._trade, self._separator = Trade(prices, looms), Separator(mill, self._ports, tables)
        self._dearest = float(np.abs(prices[np.isfinite(prices)]).max())
        self.limits = limits_of(mill)
        self.effort = float(steps_to_price(mill).sum()) * 1.2e-6

    @property
    def network(self) -> Network:
        return network_of(len(self._sizes))._replace(tables=self._tables.numbers)

    def renumbered(self, row: Row) -> Row | None:
        """A row of the whole mill as one of this master, if it is of one of its orders."""
        if row.order not in self._orders:
            return None
        order = int(np.searchsorted(self._orders, row.order))
        return row._replace(order=order, article=ANY if row.article == ANY else OWN)

    def skeleton(self) -> Skeleton:
        return Skeleton(self._sizes.astype(float), np.arange(len(self._sizes)), joined([]))

    def prices_of(self, duals: Array) -> Array:
        return duals[:0]

    def price(self, prices: Array, rows: Array, duals: Array, scale: float, spares: bool = False) -> Priced:
        self._check()
        mill, given = self.mill, duals_by_order(self.mill, rows, duals, self._tables.numbers, scale)
        agendas, values = price_agendas(mill, self._ports, given, self._trade)
        terms = (np.abs(duals).sum() + scale * self._dearest) * len(mill.looms) * (1 + mill.horizon / 100)
        return Priced(agendas, float(self._sizes @ values), float(self._sizes @ np.abs(values) + terms))

    def cuts(self, runs: Array, amounts: Array) -> Limits:
        return self._separator.broken_cuts(runs, amounts)

    def bound_within(self, limits: Limits) -> float:
        return -np.inf


def _sellers(whole: Mill, article: int, market: Market) -> tuple[Array, Array]:
    """The kinds of setup to the article, first from itself, and `Trade.prices`: each from the cheapest seller."""
    sells = market.is_offered.any(axis=(1, 2)) & (np.arange(len(whole.setup)) != article)
    kinds, prices = np.unique(whole.setup[sells, article]), [market.prices[article]]
    for kind in kinds.tolist():
        sellers = sells & (whole.setup[:, article] == kind)
        credit = market.prices[sellers].max(axis=0, where=market.is_offered[sellers], initial=-np.inf)
        prices.append(market.tolls[kind] - credit)
    return np.append(whole.setup[article, article], kinds), np.array(prices)


def _mill_of(whole: Mill, article: int, chosen: Array, kinds: Array) -> Mill:
    """A pin of another article's order has the number after the last of these."""
    numbers = np.append(np.full(len(whole.orders), len(chosen)), -1)
    numbers[chosen] = np.arange(len(chosen))
    orders, looms, is_own = whole.orders[chosen], whole.looms.copy(), whole.looms["article"] == article
    orders["article"], looms["article"] = OWN, np.where(is_own, OWN, AWAY)
    looms["mounted"] = np.where(is_own, numbers[looms["mounted"]], -1)
    setup = np.zeros((len(kinds), len(kinds)), np.int32)
    setup[:, OWN] = kinds
    return whole._replace(
        orders=orders,
        fits=whole.fits[chosen],
        looms=looms,
        pin=numbers[whole.pin],
        setup=setup,
        crews=whole.crews[:0],
        ready=whole.ready[:0],
    )


def can_split_by_article(mill: Mill) -> bool:
    """A loom must start with the article of its mounted order, or two articles would have a claim to it."""
    mounted = mill.looms[mill.looms["mounted"] >= 0]
    agree = (mill.orders["article"][mounted["mounted"]] == mounted["article"]).all()
    return bool(agree and not mill.move_penalty and len(np.unique(mill.orders["article"])) > 1)
