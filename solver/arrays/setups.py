"""A problem's setups as a table of numbered kinds, and what each kind takes of the crews and the beams."""

import math
from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np

from solver.arrays.layout import FULL_SETUP, SETUP, UNLIMITED, Array
from solver.model.problem import Problem
from solver.model.records import Order, Setup
from solver.model.rules import crew_shares, keeps_article

# The crews of a period add up to no more shares than a 64-bit integer holds twice over.
_MOST_SHARES = 4 * 10**18


class Kind(NamedTuple):
    setup: Setup
    takes_crew: bool = False
    takes_beam: bool = False


class SetupTable:
    """`kind_between[before, after]` is a place in `kinds`. Where no setup depends on the article, all are number 0."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._rules = problem, problem.rules
        self._numbers = {self._kind(None, None): FULL_SETUP}
        self._articles: dict[str | None, int] = {}
        self.kind_between = np.zeros((1, 1), np.int32)
        if len(self._rules.setups()) > 1 or problem.crews is not None or problem.beam_supply:
            self._tabulate()
        with_beams = dict.fromkeys(order.article for order in problem.orders if order.beam)
        self._beam_changes = {name: self._number(Kind(self._rules.beam_change(name))) for name in with_beams}

    @property
    def kinds(self) -> list[Kind]:
        return list(self._numbers)

    @property
    def articles(self) -> list[str | None]:
        return list(self._articles) or [None]

    def number_of(self, article: str | None) -> int:
        return self._articles.get(article, 0)

    def beam_change(self, order: Order) -> int:
        return self._beam_changes.get(order.article, FULL_SETUP)

    def best_kinds(self) -> tuple[Array, Array]:
        """For each article, its cheapest and its quickest kind of setup, from any article that a loom can hold."""
        problem, kinds, table = self._problem, self.kinds, self.kind_between
        if len(table) == 1:
            return table[0], table[0]
        held = {order.article for order in problem.orders} | set(map(problem.first_article, problem.looms))
        options = table[sorted(map(self.number_of, held))]
        by_penalty = np.argsort([kind.setup.penalty for kind in kinds])
        by_time = np.argsort([kind.setup.time for kind in kinds])
        cheapest, quickest = (
            ranked[np.argsort(ranked).astype(np.int32)[options].min(axis=0)] for ranked in (by_penalty, by_time)
        )
        return cheapest, quickest

    def _tabulate(self) -> None:
        problem = self._problem
        articles = {name: number for number, name in enumerate([None, *_articles_that_matter(problem)])}
        table = np.zeros((len(articles), len(articles)), np.int32)
        on_warp = defaultdict(list)
        for name in articles:
            on_warp[self._rules.warp(name) if problem.beam_supply else name].append(name)
        alike = (pair for names in on_warp.values() for pair in product(names, names))
        for before, after in [*alike, *self._rules.changeovers]:
            if before in articles and after in articles:
                table[articles[before], articles[after]] = self._number(self._kind(before, after))
        if len(self._numbers) > 1:
            self._articles, self.kind_between = articles, table

    def _kind(self, before: str | None, after: str | None) -> Kind:
        setup = self._rules.setup(before, after)
        takes_crew = self._problem.crews is not None and setup.time > 0 and not keeps_article(before, after)
        return Kind(setup, takes_crew, bool(self._problem.beam_supply) and self._rules.takes_beam(before, after))

    def _number(self, kind: Kind) -> int:
        return self._numbers.setdefault(kind, len(self._numbers))


def _articles_that_matter(problem: Problem) -> list[str]:
    """The others can be taken as no article, which spares the master by run their nodes and tightens its bound.

    An article with one order gains from its own setup only where that order follows itself on a loom. To weave on
    instead is no worse, unless a pin or the end of a beam is in the way.
    """
    orders, rules = problem.orders, problem.rules
    counts = Counter(order.article for order in orders)
    matter = {name for name, count in counts.items() if count > 1} | {
        name for pair in rules.changeovers for name in pair
    }
    matter |= {order.article for order in orders if order.beam}
    if problem.beam_supply:
        matter |= {*counts, *map(problem.first_article, problem.looms)}
    for pin in problem.pinned:
        if pin.start > 0:
            matter.add(problem.order_by_id[pin.order].article)
    for loom in problem.looms:
        mounted, article = problem.order_by_id.get(loom.mounted or ""), problem.first_article(loom)
        if article in counts and (mounted is None or mounted.article != article or mounted.release > 0):
            matter.add(article)
    full, own = rules.setup(None, None), rules.setup
    matter |= {name for name in counts if own(name, name).penalty > full.penalty or own(name, name).time > full.time}
    names = [*counts, *map(problem.first_article, problem.looms)]
    return [name for name in dict.fromkeys(names) if name is not None and name in matter]


def crew_arrays(problem: Problem, table: SetupTable) -> tuple[Array, Array, int]:
    """`Mill.setups` without their penalties, `Mill.crews` and `Mill.whole_crew`.

    Shares are exact, unless a time has more decimals than 64 bits hold. Then they are rounded up.
    """
    setups = np.zeros(len(table.kinds), SETUP)
    setups["takes_beam"] = [kind.takes_beam for kind in table.kinds]
    needs = {
        number: crew_shares(min(kind.setup.time, problem.horizon))
        for number, kind in enumerate(table.kinds)
        if kind.takes_crew
    }
    if not needs:
        return setups, np.zeros(0, np.int64), 1
    looms = len(problem.looms)
    whole_crew = min(math.lcm(*(shares[-1].denominator for shares in needs.values())), _MOST_SHARES // looms)
    for number, shares in needs.items():
        setups["crew_ticks"][number], setups["last_share"][number] = len(shares), math.ceil(shares[-1] * whole_crew)
    crews = [min(problem.crews_in(period) or 0, looms) * whole_crew for period in range(problem.horizon)]
    is_exact = whole_crew < _MOST_SHARES // looms
    return setups, np.array([math.floor(c) if is_exact else math.ceil(c) for c in crews], np.int64), whole_crew


def supply_arrays(problem: Problem, table: SetupTable) -> tuple[Array, Array]:
    """`Mill.ready`, which never falls with time, and `Mill.supplied`."""
    supplies = problem.beam_supply
    ready = np.full((len(supplies), min(max((len(s.ready) for s in supplies), default=0), problem.horizon)), UNLIMITED)
    for row, supply in zip(ready, supplies, strict=True):
        counts = [min(count, UNLIMITED) for count in supply.ready]
        row[: len(counts)] = np.minimum.accumulate(counts[::-1])[::-1][: problem.horizon]
    warps = [problem.rules.warp(article) for article in table.articles]
    supplied = np.array([[supply.serves(warp) for warp in warps] for supply in supplies], np.uint8)
    return ready, supplied.reshape(len(supplies), len(warps))
