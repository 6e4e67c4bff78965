"""Pricing by loom: three dynamic programs for the cheapest agenda, over one table of the runs' reduced costs."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays.layout import RUN, Array, Floats, FloatTable, Ints, IntTable, Mill, Runs, record
from solver.arrays.run_kernels import NewRun, with_run
from solver.compiling.compiler import allocating, inlined, kernel
from solver.master.row_kernels import LinkedDuals, link_rows, output_coefficient, price_ends, settle
from solver.master.rows import OUTPUT, Rows

# How an agenda goes on: with a run of `order` until `end`, or idle for a period. `value` is that of all the rest.
_WAY = record("order end", "value")
_IDLE = -1


class Restrictions(NamedTuple):
    """What an agenda may do. Under the symmetry rules a loom's *state* is its last order, from 1; otherwise it is 0."""

    state: Ints  # [order]: the state that it leaves a loom in
    may_follow: IntTable  # [state before, state after]
    deadline: Ints  # [order]: no run ends later
    sequence: Ints  # the orders in the one sequence that every loom may keep to; empty if there is none


class _ReducedCosts(NamedTuple):
    """A run's is `opening[order, start] + closing[order, end] + by_length[order, end - start]`, plus its setup."""

    opening: FloatTable
    closing: FloatTable
    by_length: FloatTable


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
def _by_run(
    mill: Mill, restrictions: Restrictions, penalty: float, costs: _ReducedCosts, runs: Runs
) -> tuple[float, Runs, int]:
    """For any duals, backwards in time: the value of the best agenda, its runs and their number."""
    states, horizon = len(restrictions.may_follow), mill.horizon
    # `ahead` holds the best two ways on for a free loom, and `into` the best two runs from one period into each state.
    ahead, into = np.empty((states, horizon + 1, 2), _WAY), np.empty((states, 1, 2), _WAY)
    for state in range(states):
        _clear(ahead, state, horizon)
        _keep_two(ahead, state, horizon, 0.0, _IDLE, horizon)
    for start in range(horizon - 1, -1, -1):
        for state in range(states):
            _clear(into, state, 0)
            _clear(ahead, state, start)
            _keep_two(ahead, state, start, ahead[state, start + 1, 0].value, _IDLE, start + 1)
        for order in range(len(mill.orders)):
            costs.closing[order, start + 1] += _way_on(ahead, restrictions.state[order], start + 1, order).value
            best, best_length = np.inf, 0
            if start >= mill.orders[order].release:
                for length in range(1, min(mill.orders[order].work, restrictions.deadline[order] - start) + 1):
                    value = costs.closing[order, np.uint64(start + length)] + costs.by_length[order, np.uint64(length)]
                    if value < best:
                        best, best_length = value, length
            best += penalty + costs.opening[order, start]
            _keep_two(into, restrictions.state[order], 0, best, order, start + best_length)
        for state in range(states):
            for after in range(states):
                if restrictions.may_follow[state, after]:
                    # The second best is needed only where the best may be of the order that has just ended.
                    for rank in range(2 if after == state else 1):
                        way = into[after, 0, rank]
                        _keep_two(ahead, state, start, way.value, way.order, way.end)
    count, state, now, last = 0, 0, 0, _IDLE
    while now < horizon:
        way = _way_on(ahead, state, now, last)
        if way.order != _IDLE:
            runs = with_run(runs, count, NewRun(way.order, 0, now, way.end, 0))
            count, state = count + 1, restrictions.state[way.order]
        last, now = way.order, way.end
    return ahead[0, 0, 0].value, runs, count


@allocating
def _by_period(
    mill: Mill, restrictions: Restrictions, penalty: float, costs: _ReducedCosts, orders: Ints, starts: Ints
) -> float:
    """Thesis 5.4.2, in orders × periods steps, for duals that pay the same for each unit of a run.

    It cannot see how long a run is, so one may come out longer than its order. For each period, `orders` and `starts`
    get the run that ends with it.
    """
    running, since = np.full(len(mill.orders), np.inf), np.empty(len(mill.orders), np.int64)
    best = 0.0
    for period in range(len(orders) - 1):
        before, orders[period + 1] = best, -1
        for order in range(len(mill.orders)):
            if mill.orders[order].release <= period < restrictions.deadline[order]:
                each = costs.by_length[order, 1]
                opened = before + penalty + costs.opening[order, period] - each * period
                if opened < running[order]:
                    running[order], since[order] = opened, period
                closed = running[order] + costs.closing[order, period + 1] + each * (period + 1)
                if closed < best:
                    best, orders[period + 1], starts[period + 1] = closed, order, since[order]
    return best


@allocating
def _by_quantity(
    mill: Mill, restrictions: Restrictions, penalty: float, costs: _ReducedCosts, orders: Ints, starts: Ints
) -> float:
    """Thesis 7.2 and 7.3, for orders that keep one sequence: each in turn gets a quantity. Answers as `_by_period`."""
    width = len(orders)
    # best[t] is the value of the best agenda that is done by t; a step is the start of the run that ends there.
    best, steps = np.zeros(width), np.full((len(restrictions.sequence), width), -1)
    for stage, order in enumerate(restrictions.sequence):
        release = mill.orders[order].release
        for end in range(restrictions.deadline[order], release, -1):
            for start in range(max(release, end - mill.orders[order].work), end):
                run = penalty + costs.opening[order, start] + costs.closing[order, end]
                value = best[start] + run + costs.by_length[order, end - start]
                if value < best[end]:
                    best[end], steps[stage, end] = value, start
        for end in range(1, width):
            if best[end - 1] < best[end]:
                best[end], steps[stage, end] = best[end - 1], -2
    for period in range(width):
        orders[period] = -1
    end = width - 1
    for stage in range(len(restrictions.sequence) - 1, -1, -1):
        while steps[stage, end] == -2:
            end -= 1
        if steps[stage, end] >= 0:
            orders[end], starts[end], end = restrictions.sequence[stage], steps[stage, end], steps[stage, end]
    return float(best[width - 1])


@allocating
def _by_thesis(
    mill: Mill, restrictions: Restrictions, penalty: float, costs: _ReducedCosts, is_linear: bool, runs: Runs
) -> tuple[float, Runs, int]:
    """By one of the thesis's programs: the value, the runs and their number, which is -1 where neither serves."""
    orders, starts = np.empty(mill.tick.shape[1], np.int64), np.empty(mill.tick.shape[1], np.int64)
    if len(restrictions.sequence):
        value = _by_quantity(mill, restrictions, penalty, costs, orders, starts)
    elif is_linear:
        value = _by_period(mill, restrictions, penalty, costs, orders, starts)
    else:
        return 0.0, runs, -1
    count, end = 0, len(orders) - 1
    while end > 0:
        if orders[end] < 0:
            end -= 1
        elif end - starts[end] > mill.orders[orders[end]].work:
            return 0.0, runs, -1
        else:
            runs = with_run(runs, count, NewRun(orders[end], 0, starts[end], end, 0))
            count, end = count + 1, starts[end]
    return value, runs, count


@kernel
def price_loom(
    mill: Mill, restrictions: Restrictions, rows: Rows, duals: Floats, scale: float
) -> tuple[Runs, float, float]:
    """The agenda of least reduced cost: its runs, its cost, and that reduced cost."""
    shape, tables, is_linear = (len(mill.orders), mill.tick.shape[1]), np.empty(0), True
    costs = _ReducedCosts(np.zeros(shape), np.zeros(shape), np.zeros(shape))
    linked = LinkedDuals(rows, duals, link_rows(mill, rows), scale)
    for order in range(len(mill.orders)):
        price_ends(mill, linked, order, 0, costs.opening[order], costs.closing[order])
    for index in range(len(rows)):
        row, work = rows[index], mill.orders[rows[index].order].work
        if row.kind >= OUTPUT and duals[index] != 0:
            is_linear = is_linear and row.kind == OUTPUT
            for length in range(1, min(work + 1, shape[1])):
                costs.by_length[row.order, length] -= duals[index] * output_coefficient(
                    row.kind, row.level, length, work, tables
                )

    penalty = scale * mill.setups[0].penalty
    value, runs, count = _by_thesis(mill, restrictions, penalty, costs, is_linear, np.empty(8, RUN))
    if count < 0:
        value, runs, count = _by_run(mill, restrictions, penalty, costs, runs)
    cost = 0.0
    for at in range(count):
        cost += settle(mill, runs, at, False)
    return runs[:count], cost, value
