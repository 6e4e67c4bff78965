"""A problem as the search sees it: arrays, groups of like looms, and costs in a unit that suits the LP."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solver.arrays.layout import FIT, GROUP, LOOM, ORDER, PLACED, UNLIMITED, Array, Mill
from solver.model.checks import exact
from solver.model.pricing import merged_stops, price
from solver.model.problem import Problem
from solver.model.records import Run, Setup
from solver.model.rules import setup_loss

# The largest penalty is at most this many units, so that the LP's absolute tolerances mean the same on any problem.
_COST_RANGE = 10_000


@dataclass(frozen=True, slots=True)
class Instance:
    """`step` divides the cost of every schedule, and `finest` is the least penalty that is not 0; both are in units.

    `sequenced` says that a setup depends on the article before it. `plain` is the thesis's problem: identical looms
    that weave a unit a period, with no further rule.
    """

    problem: Problem
    mill: Mill
    pins: Array
    unit: Fraction
    step: float
    finest: float
    sequenced: bool
    plain: bool

    @property
    def horizon(self) -> int:
        return self.problem.horizon

    @property
    def pins_suffice(self) -> bool:
        return len(self.pins) > 0 and not price(self.problem, self.problem.pinned).faults

    def named(self, placed: Array) -> list[Run]:
        """The runs by loom and start."""
        looms, orders = self.problem.looms, self.problem.orders
        placed = placed[np.lexsort((placed["start"], placed["loom"]))]
        return [Run(looms[loom].id, orders[order].id, start, end) for loom, order, start, end in placed.tolist()]

    def could_hold(self, run: Run) -> bool:
        problem = self.problem
        known = run.loom in problem.loom_by_id and run.order in problem.order_by_id
        return known and 0 <= run.start < run.end <= problem.horizon

    def numbered(self, runs: Iterable[Run]) -> Array:
        return _numbered(self.problem, runs)


def build_instance(problem: Problem) -> Instance:
    """The problem must have orders, and pins that do not collide."""
    articles, setups, setup = _setup_table(problem)
    costs = {exact(cost) for cost in {s.penalty for s in setups} | {o.weight for o in problem.orders} if cost}
    step = Fraction(math.gcd(*(c.numerator for c in costs)) or 1, math.lcm(*(c.denominator for c in costs)))
    unit = max(step, max(costs, default=step) / _COST_RANGE)
    in_units = {float(cost): float(cost / unit) for cost in costs} | {0.0: 0.0}

    horizon = problem.horizon
    orders = np.array(
        [
            (o.work, o.release, o.due, articles.get(o.article, 0), o.max_runs or UNLIMITED, in_units[o.weight], 0)
            for o in problem.orders
        ],
        ORDER,
    )
    orders["max_runs"][orders["max_runs"] >= len(problem.looms) * horizon] = UNLIMITED
    penalties = np.array([in_units[s.penalty] for s in setups])
    rates, type_of = _rates(problem)
    speeds = np.union1d(rates[rates > 0], rates.min())
    # No run outlasts the horizon, so a longer setup is as good as one of that length.
    losses = np.array([[setup_loss(rate, min(s.time, horizon)) for s in setups] for rate in speeds.tolist()], np.int64)
    cheapest, quickest = _best_setups(problem, articles, setups, setup)
    orders["penalty"] = penalties[cheapest[orders["article"]]]
    fits = np.empty(rates.shape, FIT)
    fits["rate"], fits["speed"] = rates, np.searchsorted(speeds, rates)
    fits["loss"] = losses[fits["speed"], quickest[orders["article"]][:, None]]

    pins = _joined_pins(_numbered(problem, problem.pinned))
    looms, groups, working = _groups(problem, type_of, articles, set(pins["loom"].tolist()))
    pin = np.full((len(groups), horizon), -1)
    for loom, order, start, end in pins.tolist():
        pin[looms["group"][loom], start:end] = order
    mill = Mill(orders, fits, groups, looms, *_ticks(working), pin, setup, penalties, losses)
    plain = (
        len(groups) == len(setups) == 1
        and groups["ticks"][0] == horizon
        and speeds.tolist() == [1]
        and not (losses.any() or len(pins) or (looms["mounted"] >= 0).any() or (orders["max_runs"] < UNLIMITED).any())
    )
    finest = float(min(costs, default=step) / unit)
    return Instance(problem, mill, pins, unit, float(step / unit), finest, len(setups) > 1, bool(plain))


def _numbered(problem: Problem, runs: Iterable[Run]) -> Array:
    looms = {loom.id: index for index, loom in enumerate(problem.looms)}
    orders = {order.id: index for index, order in enumerate(problem.orders)}
    return np.array([(looms[run.loom], orders[run.order], run.start, run.end) for run in runs], PLACED)


def _joined_pins(pins: Array) -> Array:
    joined: list[tuple[int, int, int, int]] = []
    for loom, order, start, end in sorted(pins.tolist(), key=lambda pin: (pin[0], pin[2])):
        if joined and joined[-1][:2] == (loom, order) and start <= joined[-1][3]:
            joined[-1] = (loom, order, joined[-1][2], max(end, joined[-1][3]))
        else:
            joined.append((loom, order, start, end))
    return np.array(joined, PLACED)


def _setup_table(problem: Problem) -> tuple[dict[str | None, int], list[Setup], Array]:
    """The articles' numbers, the kinds of setup, and the kind between each two articles.

    Where no setup depends on the article, every article is number 0.
    """
    kinds = {problem.setup_between(None, None): 0}
    if problem.same_article is not None or problem.changeovers:
        names = [None, *(order.article for order in problem.orders), *map(problem.first_article, problem.looms)]
        articles = {name: number for number, name in enumerate(dict.fromkeys(names))}
        table = np.zeros((len(articles), len(articles)), np.int32)
        for before, after in [*((name, name) for name in articles), *problem.changeovers]:
            if before in articles and after in articles:
                kind = kinds.setdefault(problem.setup_between(before, after), len(kinds))
                table[articles[before], articles[after]] = kind
        if len(kinds) > 1:
            return articles, list(kinds), table
    return {}, list(kinds), np.zeros((1, 1), np.int32)


def _best_setups(
    problem: Problem, articles: dict[str | None, int], setups: list[Setup], table: Array
) -> tuple[Array, Array]:
    """For each article, the kinds of its cheapest and of its quickest setup, from any article that a loom can hold."""
    cheapest, quickest = np.zeros(len(table), np.int64), np.zeros(len(table), np.int64)
    if articles:
        woven = {order.article for order in problem.orders}
        held = woven | set(map(problem.first_article, problem.looms))
        special = {article: {article} for article in woven}
        for before, after in problem.changeovers:
            if before in held and after in woven:
                special[after].add(before)
        for article, befores in special.items():
            kinds = sorted({table[articles[before], articles[article]] for before in befores})
            kinds += [0] * (len(befores) < len(held))
            cheapest[articles[article]] = min(kinds, key=lambda kind: setups[kind].penalty)
            quickest[articles[article]] = min(kinds, key=lambda kind: setups[kind].time)
    return cheapest, quickest


def _rates(problem: Problem) -> tuple[Array, dict[str, int]]:
    """The rate of each order on each type, and the types' numbers. Types that weave alike share a number."""
    names = {name: row for row, name in enumerate(dict.fromkeys(loom.type for loom in problem.looms))}
    rates = np.zeros((len(names), len(problem.orders)), np.int64)
    for index, order in enumerate(problem.orders):
        if order.rates is None:
            rates[:, index] = 1
        for name, rate in (order.rates or {}).items():
            if name in names:
                rates[names[name], index] = rate
    numbers: dict[bytes, int] = {}
    type_of = {name: numbers.setdefault(rates[row].tobytes(), len(numbers)) for name, row in names.items()}
    one_of_each = {number: names[name] for name, number in type_of.items()}
    return rates[list(one_of_each.values())].T.copy(), type_of


def _groups(
    problem: Problem, type_of: dict[str, int], articles: dict[str | None, int], pinned: set[int]
) -> tuple[Array, Array, Array]:
    """The looms, their groups, and whether each group works in each period."""
    horizon = problem.horizon
    # A mounted order that is released later cannot carry on from period 0.
    mounted: dict[str | None, int] = {o.id: index for index, o in enumerate(problem.orders) if o.release == 0}
    members: defaultdict[tuple[int, tuple[tuple[int, int], ...], int], list[int]] = defaultdict(list)
    for index, loom in enumerate(problem.looms):
        stops = tuple((max(a, 0), min(b, horizon)) for a, b in merged_stops(loom.stops) if b > 0 and a < horizon)
        members[type_of[loom.type], stops, index if index in pinned else -1].append(index)
    looms = np.array(
        [(0, mounted.get(loom.mounted, -1), articles.get(problem.first_article(loom), 0)) for loom in problem.looms],
        LOOM,
    )
    groups, working = np.empty(len(members), GROUP), np.ones((len(members), horizon), bool)
    for group, ((kind, stops, alone), its_looms) in enumerate(members.items()):
        for start, end in stops:
            working[group, start:end] = False
        looms["group"][its_looms] = group
        groups[group] = (kind, len(its_looms), working[group].sum(), alone >= 0)
    return looms, groups, working


def _ticks(working: Array) -> tuple[Array, Array, Array]:
    shape = (len(working), working.shape[1] + 1)
    tick, period, elapsed = np.zeros(shape, np.int64), np.full(shape, working.shape[1]), np.zeros(shape, np.int64)
    tick[:, 1:] = working.cumsum(axis=1)
    groups, periods = working.nonzero()
    period[groups, tick[groups, periods]] = periods
    elapsed[:, 1:] = (period[:, :-1] + 1).cumsum(axis=1)
    return tick, period, elapsed
