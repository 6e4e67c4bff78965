"""Reasons for infeasibility that can be read off the data. Each one is a proof."""

from collections import defaultdict

import numpy as np

from solver.arrays.instance import Instance
from solver.arrays.layout import Array
from solver.model.problem import Problem
from solver.model.records import Run
from solver.model.result import Conflict, ConflictKind

# Overloads are looked for on as many sets of loom types as this allows. The tree finds any other, in less plain words.
_MOST_CELLS = 2_000_000


def pin_conflict(problem: Problem) -> Conflict | None:
    on_loom: defaultdict[str, list[Run]] = defaultdict(list)
    for pin in problem.pinned:
        order = problem.order_by_id[pin.order]
        if pin.start < order.release or pin.end > problem.horizon:
            return _of_pins("pin_outside", pin.start, pin.end, pin)
        if not order.rate_on(problem.loom_by_id[pin.loom]):
            return _of_pins("pin_wrong_loom", pin.start, pin.end, pin)
        on_loom[pin.loom].append(pin)
    for pins in on_loom.values():
        pins.sort(key=lambda pin: pin.start)
        latest = pins[0]
        for pin in pins[1:]:
            if pin.start < latest.end and pin.order != latest.order:
                return _of_pins("pins_collide", pin.start, min(pin.end, latest.end), latest, pin)
            latest = max(latest, pin, key=lambda pin: pin.end)
    return None


def _of_pins(kind: ConflictKind, start: int, end: int, *pins: Run) -> Conflict:
    orders = tuple(pin.order for pin in pins)
    return Conflict(kind=kind, orders=orders, looms=(pins[0].loom,), pins=pins, start=start, end=end)


def capacity_conflict(instance: Instance) -> Conflict | None:
    problem, mill = instance.problem, instance.mill
    able = mill.fits["rate"] > 0
    unweavable = able.sum(axis=1) == 0
    if unweavable.any():
        return Conflict(kind="no_loom", orders=_order_ids(problem, unweavable), start=0, end=problem.horizon)
    return _overload(instance, able) or _run_limit(instance, able) or _too_few_crews(instance)


def _order_ids(problem: Problem, chosen: Array) -> tuple[str, ...]:
    return tuple(problem.orders[index].id for index in chosen.nonzero()[0])


def _loom_ids(instance: Instance, types: Array) -> tuple[str, ...]:
    mill = instance.mill
    return tuple(instance.problem.looms[i].id for i in types[mill.groups["type"][mill.looms["group"]]].nonzero()[0])


def _overload(instance: Instance, able: Array) -> Conflict | None:
    """The shortest span, up to the horizon, in which some looms have less unpinned time than their own orders need."""
    problem, mill, horizon = instance.problem, instance.mill, instance.horizon
    loss = np.where(able, mill.fits["loss"], np.iinfo(np.int64).max).min(axis=1)
    loss[mill.looms["mounted"][mill.looms["mounted"] >= 0]] = 0
    needs = -(-(mill.orders["work"] + loss) // mill.fits["rate"].max(axis=1))
    working = np.diff(mill.tick, axis=1)
    needs = np.maximum(needs - np.bincount(mill.pin[(mill.pin >= 0) & (working > 0)], minlength=len(needs)), 0)
    unpinned = working * (mill.pin < 0) * mill.groups["size"][:, None]
    releases = np.minimum(mill.orders["release"], horizon)

    sets = list({row.tobytes(): row for row in able}.values())[: _MOST_CELLS // able.size] if able.shape[1] > 1 else []
    for types in [*sorted(sets, key=np.sum), np.ones(able.shape[1], bool)]:
        confined = ~able[:, ~types].any(axis=1) & (needs > 0)
        needed = np.bincount(releases[confined], needs[confined], horizon + 1)[::-1].cumsum()[::-1]
        available = np.append(unpinned[types[mill.groups["type"]]].sum(axis=0), 0)[::-1].cumsum()[::-1]
        if (needed > available).any():
            start = int((needed > available).nonzero()[0][-1])
            looms = _loom_ids(instance, types)
            named = set(looms)
            return Conflict(
                kind="overload",
                orders=_order_ids(problem, confined & (releases >= start)),
                looms=looms,
                pins=tuple(pin for pin in problem.pinned if pin.loom in named and pin.end > start),
                start=start,
                end=horizon,
                needed=int(needed[start]),
                available=int(available[start]),
            )
    return None


def _run_limit(instance: Instance, able: Array) -> Conflict | None:
    problem, mill = instance.problem, instance.mill
    pins: defaultdict[str, list[Run]] = defaultdict(list)
    for pin in problem.pinned:
        pins[pin.order].append(pin)
    for index, order in enumerate(problem.orders):
        if order.max_runs is None:
            continue
        start = min(order.release, problem.horizon)
        longest = mill.fits["rate"][index, mill.groups["type"]] * (mill.groups["ticks"] - mill.tick[:, start])
        needed = max(-(-order.work // max(int(longest.max()), 1)), len({pin.loom for pin in pins[order.id]}))
        if needed > order.max_runs:
            return Conflict(
                kind="run_limit",
                orders=(order.id,),
                looms=_loom_ids(instance, able[index]),
                pins=tuple(pins[order.id]),
                start=start,
                end=problem.horizon,
                needed=needed,
                available=order.max_runs,
            )
    return None


def _too_few_crews(instance: Instance) -> Conflict | None:
    """Each article that no loom holds takes a crew once at least, and so does each order with no article."""
    problem, mill, horizon = instance.problem, instance.mill, instance.horizon
    if not len(mill.crews):
        return None
    setups, orders = mill.setups, mill.orders
    needs = np.where(setups["crew_ticks"] > 0, setups["crew_ticks"] - 1 + setups["last_share"] / mill.whole_crew, 0)
    by_change = needs[mill.setup]
    np.fill_diagonal(by_change[1:, 1:], np.inf)
    mounted = mill.looms["mounted"][mill.looms["mounted"] >= 0]
    is_held = np.isin(orders["article"], [*mill.looms["article"], *orders["article"][mounted]]) & (
        orders["article"] > 0
    )
    is_held[mounted] = True
    # The setup for an article is charged to its order that is released first.
    by_release = np.argsort(orders["release"], kind="stable")
    is_first = orders["article"] == 0
    is_first[by_release[np.unique(orders["article"][by_release], return_index=True)[1]]] = True
    taken = by_change.min(axis=0)[orders["article"]] * (is_first & ~is_held)
    needed = np.bincount(np.minimum(orders["release"], horizon), taken, horizon + 1)[::-1].cumsum()[::-1]
    available = np.append(mill.crews / mill.whole_crew, 0)[::-1].cumsum()[::-1]
    is_short = needed > available + 1e-6
    if not is_short.any():
        return None
    start = int(is_short.nonzero()[0][-1])
    return Conflict(
        kind="crews", orders=_order_ids(problem, (taken > 0) & (orders["release"] >= start)), start=start, end=horizon
    )
