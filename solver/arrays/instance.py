"""A problem as the search sees it: arrays, groups of like looms, and costs in a unit that suits the LP."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solver.arrays.finishing import dearest_finishes, first_finishes
from solver.arrays.layout import FIT, GROUP, LOOM, ORDER, PLACED, UNLIMITED, Array, Mill
from solver.arrays.setups import SetupTable, crew_arrays, supply_arrays
from solver.model.checks import exact
from solver.model.pricing import price
from solver.model.problem import Problem
from solver.model.records import Run, merged_stops
from solver.model.rules import setup_loss

# The largest penalty is at most this many units, so that the LP's absolute tolerances mean the same on any problem.
_COST_RANGE = 10_000


@dataclass(frozen=True, slots=True)
class Instance:
    """`step` divides the cost of every schedule, and `finest` is the least penalty that is not 0; both are in units.

    `sequenced` says that a setup depends on the article before it. `plain` is the thesis's problem: identical looms
    that weave a unit a period, with no further rule. A problem is `separable` if a run's output and cost depend on
    nothing but its order, group and span, and only the looms tie the orders together.
    """

    problem: Problem
    mill: Mill
    pins: Array
    unit: Fraction
    step: float
    finest: float
    sequenced: bool
    separable: bool
    plain: bool

    @property
    def horizon(self) -> int:
        return self.problem.horizon

    @property
    def dearest_setup(self) -> float:
        return float(self.mill.setups["penalty"].max())

    @property
    def cost_ceiling(self) -> float:
        """No schedule costs more: in each period each loom sets up, moves, is late, and changes beam for every unit."""
        mill, orders = self.mill, self.mill.orders
        setups = 2 + float(mill.fits["rate"].max()) * orders["beam"].any()
        latest = (orders["weight"] * np.maximum(self.horizon - orders["due"], 0)).max()
        a_period = setups * self.dearest_setup + mill.move_penalty + latest
        return float(len(mill.looms) * self.horizon * a_period + dearest_finishes(mill).sum())

    @property
    def pins_suffice(self) -> bool:
        return len(self.pins) > 0 and not price(self.problem, self.problem.pinned).faults

    def named(self, placed: Array) -> list[Run]:
        """The runs by loom and start."""
        looms, orders = self.problem.looms, self.problem.orders
        placed = placed[np.lexsort((placed["start"], placed["loom"]))]
        return [Run(looms[loom].id, orders[order].id, start, end) for loom, order, start, end in placed.tolist()]

    def within_horizon(self, runs: Iterable[Run]) -> Array:
        """As much of any runs as the problem has names and periods for."""
        problem = self.problem
        known = (run for run in runs if run.loom in problem.loom_by_id and run.order in problem.order_by_id)
        cut = (Run(run.loom, run.order, max(run.start, 0), min(run.end, problem.horizon)) for run in known)
        return self.numbered(run for run in cut if run.start < run.end)

    def numbered(self, runs: Iterable[Run]) -> Array:
        return _numbered(self.problem, runs)


def build_instance(problem: Problem, *, like: Instance | None = None, single_looms: bool = False) -> Instance:
    """The problem must have orders, and pins that do not collide.

    A variant of a problem is made `like` its instance, so that their costs are in one unit. With `single_looms`, each
    loom is a group of its own.
    """
    table, horizon = SetupTable(problem), problem.horizon
    move_penalty = problem.move_penalty if problem.previous else 0
    amounts = {kind.setup.penalty for kind in table.kinds} | {move_penalty}
    amounts |= {cost for order in problem.orders for cost in (order.weight, order.delay_weight, order.miss_penalty)}
    costs = {exact(cost) for cost in amounts if cost}
    step = Fraction(math.gcd(*(c.numerator for c in costs)) or 1, math.lcm(*(c.denominator for c in costs)))
    unit = max(step, max(costs, default=step) / _COST_RANGE) if like is None else like.unit
    in_units = {float(cost): float(cost / unit) for cost in costs} | {0.0: 0.0}

    setups, crews, whole_crew = crew_arrays(problem, table)
    setups["penalty"] = [in_units[kind.setup.penalty] for kind in table.kinds]
    orders = _orders(problem, table, in_units)
    cheapest, quickest = table.best_kinds()
    orders["penalty"] = setups["penalty"][cheapest[orders["article"]]]

    rates, type_of = _rates(problem)
    speeds = np.union1d(rates[rates > 0], rates.min())
    # No run outlasts the horizon, so a longer setup is as good as one of that length.
    times = [min(kind.setup.time, horizon) for kind in table.kinds]
    losses = np.array([[setup_loss(rate, time) for time in times] for rate in speeds.tolist()], np.int64)
    fits = np.empty(rates.shape, FIT)
    fits["rate"], fits["speed"] = rates, np.searchsorted(speeds, rates)
    fits["loss"] = losses[fits["speed"], quickest[orders["article"]][:, None]]

    pins = _joined_pins(_numbered(problem, problem.pinned))
    moves = _moves(problem) if move_penalty else np.zeros((0, 0), np.uint8)
    looms = _looms(problem, type_of, table)
    is_hold = (pins["start"] == 0) & (pins["order"] == looms["mounted"][pins["loom"]])
    is_hold &= np.bincount(pins["loom"], minlength=len(looms))[pins["loom"]] == 1
    looms["held"][pins["loom"][is_hold]] = pins["end"][is_hold]
    groups, working = _groups(problem, looms, set(pins["loom"][~is_hold].tolist()), moves, single_looms=single_looms)
    pin = np.full((len(groups), horizon), -1)
    for loom, order, start, end in pins[~is_hold].tolist():
        pin[looms["group"][loom], start:end] = order
    mill = Mill(
        *(orders, fits, groups, looms, *_ticks(working), pin),
        *(table.kind_between, setups, losses, crews, whole_crew, moves, in_units[move_penalty]),
        *(*supply_arrays(problem, table), horizon),
    )
    orders["first_finish"] = first_finishes(mill, pins)

    sequenced = len(table.kind_between) > 1
    has_promises = any(
        o.delay_weight or o.miss_penalty or o.deadline is not None or o.min_run > 1 for o in problem.orders
    )
    ties_runs = len(crews) or move_penalty or orders["beam"].any() or problem.beam_supply or is_hold.any()
    separable = not (sequenced or has_promises or ties_runs)
    plain = (
        separable
        and len(groups) == 1
        and groups["ticks"][0] == horizon
        and speeds.tolist() == [1]
        and not (losses.any() or len(pins) or (looms["mounted"] >= 0).any() or (orders["max_runs"] < UNLIMITED).any())
    )
    finest = float(min(costs, default=step) / unit)
    return Instance(problem, mill, pins, unit, float(step / unit), finest, sequenced, separable, bool(plain))


def _orders(problem: Problem, table: SetupTable, in_units: dict[float, float]) -> Array:
    records = [
        (
            *(order.work, order.release, order.due, table.number_of(order.article), order.max_runs or UNLIMITED),
            *(order.beam or 0, table.beam_change(order), max(order.min_run, order.work if order.max_runs == 1 else 1)),
            *(problem.horizon if order.deadline is None else min(max(order.deadline, 0), problem.horizon), 0),
            *(in_units[order.weight], 0, in_units[order.delay_weight], in_units[order.miss_penalty]),
        )
        for order in problem.orders
    ]
    orders = np.array(records, ORDER)
    orders["max_runs"][orders["max_runs"] >= len(problem.looms) * problem.horizon] = UNLIMITED
    return orders


def _moves(problem: Problem) -> Array:
    previous = _numbered(problem, problem.previous)
    moves = np.zeros((len(problem.orders), len(problem.looms)), np.uint8)
    moves[previous["order"]] = 1
    moves[previous["order"], previous["loom"]] = 0
    return moves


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


def _looms(problem: Problem, type_of: dict[str, int], table: SetupTable) -> Array:
    """All but their groups."""
    # A mounted order that is released later cannot carry on from period 0.
    mounted: dict[str | None, int] = {o.id: index for index, o in enumerate(problem.orders) if o.release == 0}
    records = []
    for loom in problem.looms:
        order, article = mounted.get(loom.mounted, -1), table.number_of(problem.first_article(loom))
        beam_left = 0 if order < 0 else loom.beam_left or problem.orders[order].beam or 0
        records.append((0, type_of[loom.type], order, article, beam_left, 0))
    return np.array(records, LOOM)


def _groups(
    problem: Problem, looms: Array, pinned: set[int], moves: Array, *, single_looms: bool
) -> tuple[Array, Array]:
    """The groups, and whether each works in each period. Fills in the groups of `looms`."""
    horizon = problem.horizon
    members: defaultdict[tuple[int, tuple[tuple[int, int], ...], int, bytes], list[int]] = defaultdict(list)
    for index, (loom, loom_type) in enumerate(zip(problem.looms, looms["type"].tolist(), strict=True)):
        stops = tuple((max(a, 0), min(b, horizon)) for a, b in merged_stops(loom.stops) if b > 0 and a < horizon)
        alone = index if single_looms or index in pinned else -1
        members[loom_type, stops, alone, moves[:, index].tobytes() if moves.size else b""].append(index)
    groups, working = np.empty(len(members), GROUP), np.ones((len(members), horizon), bool)
    for group, ((loom_type, stops, alone, _), its_looms) in enumerate(members.items()):
        for start, end in stops:
            working[group, start:end] = False
        looms["group"][its_looms] = group
        groups[group] = (loom_type, len(its_looms), working[group].sum(), alone in pinned, its_looms[0])
    return groups, working


def _ticks(working: Array) -> tuple[Array, Array, Array]:
    shape = (len(working), working.shape[1] + 1)
    tick, period, elapsed = np.zeros(shape, np.int64), np.full(shape, working.shape[1]), np.zeros(shape, np.int64)
    tick[:, 1:] = working.cumsum(axis=1)
    groups, periods = working.nonzero()
    period[groups, tick[groups, periods]] = periods
    elapsed[:, 1:] = (period[:, :-1] + 1).cumsum(axis=1)
    return tick, period, elapsed
