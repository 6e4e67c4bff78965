"""Pricing by loom: three dynamic programs for the cheapest agenda, over one table of what each run is worth."""

from typing import Annotated, Any, NamedTuple

import numpy as np

from solver.arrays.layout import (
    ANY,
    ARC,
    ENTRY,
    LOOM,
    OUTPUT,
    RUN,
    Array,
    Columns,
    Floats,
    FloatTable,
    Ints,
    IntTable,
    Mill,
    Rows,
    Runs,
    record,
)
from solver.arrays.run_kernels import (
    carried,
    ceil_div,
    output_coefficient,
    price_ends,
    rows_by_order,
    settle,
    with_run,
)
from solver.compiling.compiler import allocating, inlined, kernel, subroutine

# How an agenda goes on: with a run of `order` until `end`, or idle for a period. `value` is that of all the rest.
_WAY = record("order end", "value")
_IDLE = -1


class Rules(NamedTuple):
    """What an agenda may do. A loom's *state* is its article or, under the symmetry rules, its last order."""

    state: Ints  # [order]: the state that it leaves a loom in
    change: Annotated[Array, np.dtype(np.int32), 2]  # [before, after]: the place in `kinds`, or -1 for never
    kinds: IntTable  # [state]: the kinds of setup that lead to it, then -1s
    deadline: Ints  # [order]: no run ends later
    sequence: Ints  # the orders in the one sequence that every loom may keep to; empty if there is none


class _Worth(NamedTuple):
    """For one group: a run is worth `opening[start] + closing[end] + yields[ticks]`, plus its penalty and ARC rows."""

    opening: FloatTable  # [order, period]
    closing: FloatTable
    yields: Annotated[Array, np.dtype(np.float64), 3]  # [order, place in `Rules.kinds`, ticks]; infinite if useless
    longest: IntTable  # [order, place]: the most ticks
    rows: Rows
    duals: Floats
    head: Ints
    following: Ints


@subroutine
def _yield_value(mill: Mill, worth: _Worth, order: int, output: int) -> float:
    if output < 1:
        return np.inf
    value, index = 0.0, worth.head[order]
    while index >= 0 and worth.rows[index].order == order:
        row = worth.rows[index]
        if row.kind >= OUTPUT and worth.duals[index] != 0:
            value -= worth.duals[index] * output_coefficient(row.kind, row.period, output, mill.orders[order].work)
        index = worth.following[index]
    return value


@subroutine
def _arc_value(worth: _Worth, order: int, group: int, start: int, end: int, before: int) -> float:
    value, index = 0.0, worth.head[order]
    while index >= 0 and worth.rows[index].order == order:
        row = worth.rows[index]
        at_its_time = row.period == ANY or (row.period == start and row.end == end)
        if row.kind == ARC and (row.group == ANY or row.group == group) and at_its_time and row.before == before:
            value -= worth.duals[index]
        index = worth.following[index]
    return value


@subroutine
def _tabulate(mill: Mill, rules: Rules, group: int, scale: float, worth: _Worth) -> None:
    for order in range(len(mill.orders)):
        fit = mill.fits[order, mill.groups[group].type]
        if fit.rate == 0:
            continue
        opening, closing = worth.opening[order], worth.closing[order]
        price_ends(mill, order, group, scale, worth.rows, worth.duals, worth.head, worth.following, opening, closing)
        for place in range(rules.kinds.shape[1]):
            kind = rules.kinds[rules.state[order], place]
            if kind < 0:
                break
            loss, longest = mill.losses[fit.speed, kind], mill.groups[group].ticks
            # Only a pin can make it worth weaving more than the whole order in one run.
            if not mill.groups[group].pinned:
                longest = min(longest, ceil_div(mill.orders[order].work + loss, fit.rate))
            worth.longest[order, place] = longest
            for ticks in range(longest + 1):
                worth.yields[order, place, ticks] = _yield_value(mill, worth, order, fit.rate * ticks - loss)


@inlined
def _best_end(
    mill: Mill, rules: Rules, worth: _Worth, group: int, order: int, start: int, place: int, before: int
) -> tuple[float, int]:
    """The best end for a run, and its worth. `before` is ANY where no ARC row bears on the run."""
    best, best_end, first = np.inf, 0, mill.tick[group, start]
    if not mill.groups[group].pinned and before == ANY:
        for ticks in range(1, min(worth.longest[order, place], mill.tick[group, rules.deadline[order]] - first) + 1):
            end = np.uint64(mill.period[group, np.uint64(first + ticks - 1)] + 1)
            value = worth.closing[order, end] + worth.yields[order, place, np.uint64(ticks)]
            if value < best:
                best, best_end = value, first + ticks
        return best + worth.opening[order, start], mill.period[group, max(best_end - 1, 0)] + 1
    for stop in range(start + 1, rules.deadline[order] + 1):
        ticks, pinned = mill.tick[group, stop] - first, mill.pin[group, stop - 1]
        if ticks > worth.longest[order, place] or (pinned >= 0 and pinned != order):
            break
        value = worth.closing[order, stop] + worth.yields[order, place, ticks]
        if before != ANY:
            value += _arc_value(worth, order, group, start, stop, before)
        if value < best:
            best, best_end = value, stop
    return best + worth.opening[order, start], best_end


@inlined
def _keep_two(labels: Array, state: int, at: int, value: float, order: int, end: int) -> None:
    """Keep the best two ways on that begin with different orders."""
    first, second = labels[state, at, 0], labels[state, at, 1]
    if value < first.value:
        if first.order != order:
            second.value, second.order, second.end = first.value, first.order, first.end
        first.value, first.order, first.end = value, order, end
    elif value < second.value and first.order != order:
        second.value, second.order, second.end = value, order, end


@inlined
def _way_on(labels: Array, state: int, at: int, last: int) -> Any:
    """The best way on for a loom that has just ended a run of `last`: a second run that touched it would be no run."""
    return labels[state, at, 1 if last >= 0 and labels[state, at, 0].order == last else 0]


@inlined
def _clear(labels: Array, state: int, at: int) -> None:
    for rank in range(2):
        labels[state, at, rank].value, labels[state, at, rank].order = np.inf, _IDLE


@allocating
def _by_run(mill: Mill, rules: Rules, group: int, scale: float, worth: _Worth) -> Array:
    """Under any rule, backwards in time: the best two ways on for a loom that is free, by its state and the period.

    Adds to `worth.closing` the value of the way on from each end.
    """
    states, width, kind_of_loom = len(rules.change), mill.tick.shape[1], mill.groups[group].type
    # `into` holds the best runs from one period into each state, by each kind of setup.
    ahead, into = np.empty((states, width, 2), _WAY), np.empty((states, rules.kinds.shape[1], 2), _WAY)
    branched, entering = np.zeros((len(mill.orders), width)), np.zeros(states)
    for index in range(len(worth.rows)):
        row = worth.rows[index]
        if (row.group == ANY or row.group == group) and row.kind == ENTRY:
            entering[row.period] -= worth.duals[index]
        if (row.group == ANY or row.group == group) and row.kind == ARC:
            for start in range(width) if row.period == ANY else range(row.period, row.period + 1):
                branched[row.order, start] += abs(worth.duals[index])
    for state in range(states):
        _clear(ahead, state, width - 1)
        _keep_two(ahead, state, width - 1, 0.0, _IDLE, width)
    for start in range(width - 2, -1, -1):
        pinned = mill.pin[group, start]
        for state in range(states):
            _clear(ahead, state, start)
            if pinned < 0:
                _keep_two(ahead, state, start, ahead[state, start + 1, 0].value, _IDLE, start + 1)
            for place in range(into.shape[1]):
                _clear(into, state, place)
        for order in range(len(mill.orders)):
            worth.closing[order, start + 1] += _way_on(ahead, rules.state[order], start + 1, order).value
        inside_pin = pinned >= 0 and start > 0 and mill.pin[group, start - 1] == pinned
        if inside_pin or not (mill.groups[group].pinned or mill.tick[group, start + 1] > mill.tick[group, start]):
            continue
        for order in range(len(mill.orders)):
            if mill.fits[order, kind_of_loom].rate == 0 or start < mill.orders[order].release:
                continue
            after = rules.state[order]
            for place in range(rules.kinds.shape[1]):
                kind = rules.kinds[after, place]
                if kind < 0:
                    break
                # An ARC row tells the states before a run apart, so then each has to be priced by itself.
                for before in range(states) if branched[order, start] > 0 else range(ANY, ANY + 1):
                    if before != ANY and rules.change[before, after] != place:
                        continue
                    value, end = _best_end(mill, rules, worth, group, order, start, place, before)
                    value += scale * mill.penalties[kind]
                    if before == ANY:
                        _keep_two(into, after, place, value, order, end)
                    else:
                        _keep_two(ahead, before, start, value + (entering[after] if before != after else 0), order, end)
        for state in range(states):
            for after in range(states):
                place = rules.change[state, after]
                for rank in range(0 if place < 0 else 2 if after == state else 1):
                    way = into[after, place, rank]
                    value = way.value + (entering[after] if state != after else 0.0)
                    _keep_two(ahead, state, start, value, way.order, way.end)
    return ahead


@subroutine
def _carry_on(mill: Mill, rules: Rules, worth: _Worth, teams: Array, team: int) -> tuple[float, int]:
    """After `_by_run`, the best agenda that begins by carrying on the mounted order: its value, and that run's end."""
    group, order = teams[team].group, teams[team].mounted
    rate, best, best_end = mill.fits[order, mill.groups[group].type].rate, np.inf, 0
    for end in range(1, rules.deadline[order] + 1):
        output, pinned = rate * mill.tick[group, end], mill.pin[group, end - 1]
        if rate == 0 or (pinned >= 0 and pinned != order):
            break
        value = worth.opening[order, 0] + worth.closing[order, end] + _yield_value(mill, worth, order, output)
        value += _arc_value(worth, order, group, 0, end, carried(teams[team].article))
        if value < best:
            best, best_end = value, end
        if output >= mill.orders[order].work and not mill.groups[group].pinned:
            break
    return best, best_end


@allocating
def _by_period(mill: Mill, rules: Rules, penalty: float, worth: _Worth, orders: Ints, starts: Ints) -> float:
    """Thesis 5.4.2, in orders × periods steps, for a plain problem whose duals pay the same for each unit of a run.

    It cannot see how long a run is, so one may come out longer than its order. For each period, `orders` and `starts`
    get the run that ends with it.
    """
    running, since = np.full(len(mill.orders), np.inf), np.empty(len(mill.orders), np.int64)
    best = 0.0
    for period in range(len(orders) - 1):
        before, orders[period + 1] = best, -1
        for order in range(len(mill.orders)):
            if mill.orders[order].release <= period < rules.deadline[order]:
                each = worth.yields[order, 0, 1]
                opened = before + penalty + worth.opening[order, period] - each * period
                if opened < running[order]:
                    running[order], since[order] = opened, period
                closed = running[order] + worth.closing[order, period + 1] + each * (period + 1)
                if closed < best:
                    best, orders[period + 1], starts[period + 1] = closed, order, since[order]
    return best


@allocating
def _by_quantity(mill: Mill, rules: Rules, penalty: float, worth: _Worth, orders: Ints, starts: Ints) -> float:
    """Thesis 7.2 and 7.3, for orders that keep one sequence: each in turn gets a quantity. Answers as `_by_period`."""
    width = len(orders)
    # best[t] is the value of the best agenda that is done by t; a step is the start of the run that ends there.
    best, steps = np.zeros(width), np.full((len(rules.sequence), width), -1)
    for stage, order in enumerate(rules.sequence):
        release = mill.orders[order].release
        for end in range(rules.deadline[order], release, -1):
            for start in range(max(release, end - worth.longest[order, 0]), end):
                run = penalty + worth.opening[order, start] + worth.closing[order, end]
                value = best[start] + run + worth.yields[order, 0, end - start]
                if value < best[end]:
                    best[end], steps[stage, end] = value, start
        for end in range(1, width):
            if best[end - 1] < best[end]:
                best[end], steps[stage, end] = best[end - 1], -2
    for period in range(width):
        orders[period] = -1
    end = width - 1
    for stage in range(len(rules.sequence) - 1, -1, -1):
        while steps[stage, end] == -2:
            end -= 1
        if steps[stage, end] >= 0:
            orders[end], starts[end], end = rules.sequence[stage], steps[stage, end], steps[stage, end]
    return float(best[width - 1])


@allocating
def _plain_agenda(mill: Mill, rules: Rules, penalty: float, worth: _Worth, runs: Runs) -> tuple[float, Runs, int]:
    """By one of the thesis's programs: the value, the runs and their number, which is -1 where neither serves."""
    orders, starts = np.empty(mill.tick.shape[1], np.int64), np.empty(mill.tick.shape[1], np.int64)
    if len(rules.sequence):
        value = _by_quantity(mill, rules, penalty, worth, orders, starts)
    else:
        for index in range(len(worth.rows)):
            if worth.rows[index].kind > OUTPUT and worth.duals[index] != 0:
                return 0.0, runs, -1
        value = _by_period(mill, rules, penalty, worth, orders, starts)
    count, end = 0, len(orders) - 1
    while end > 0:
        if orders[end] < 0:
            end -= 1
        elif end - starts[end] > mill.orders[orders[end]].work:
            return 0.0, runs, -1
        else:
            runs = with_run(runs, count, orders[end], 0, starts[end], end, 0)
            count, end = count + 1, starts[end]
    return value, runs, count


@kernel
def price_teams(
    mill: Mill, rules: Rules, teams: Annotated[Array, LOOM, 1], rows: Rows, duals: Floats, scale: float, plain: bool
) -> tuple[Columns, Floats]:
    """The cheapest agenda, and its value, for each of these kinds of loom. They are all of one group."""
    count, width, group, sequenced = len(mill.orders), mill.tick.shape[1], teams[0].group, len(mill.setup) > 1
    head, following = rows_by_order(rows, count)
    places = rules.kinds.shape[1]
    tables = np.zeros((count, width)), np.zeros((count, width)), np.empty((count, places, width))
    worth = _Worth(*tables, np.zeros((count, places), np.int64), rows, duals, head, following)
    _tabulate(mill, rules, group, scale, worth)

    values, costs, first = np.empty(len(teams)), np.zeros(len(teams)), np.zeros(len(teams) + 1, np.int64)
    runs, first[1] = np.empty(8 * len(teams), RUN), -1
    if plain:
        values[0], runs, first[1] = _plain_agenda(mill, rules, scale * mill.penalties[0], worth, runs)
    if first[1] < 0:
        ahead = _by_run(mill, rules, group, scale, worth)
        for team in range(len(teams)):
            at, state, now, last = first[team], teams[team].article, 0, _IDLE
            values[team] = ahead[state, 0, 0].value
            if teams[team].mounted >= 0:
                value, end = _carry_on(mill, rules, worth, teams, team)
                if value < values[team]:
                    last = teams[team].mounted
                    runs = with_run(runs, at, last, group, now, end, carried(state))
                    values[team], at, state, now = value, at + 1, rules.state[last], end
            while now < width - 1 and values[team] < np.inf:
                way = _way_on(ahead, state, now, last)
                if way.order != _IDLE:
                    runs = with_run(runs, at, way.order, group, now, way.end, state if sequenced else 0)
                    at, state = at + 1, rules.state[way.order]
                last, now = way.order, way.end
            first[team + 1] = at
    owners = np.empty(len(teams), np.int64)
    for team in range(len(teams)):
        owners[team] = team
        for at in range(first[team], first[team + 1]):
            costs[team] += settle(mill, runs, at, sequenced)
    return Columns(owners, costs, first, runs[: first[len(teams)]]), values
