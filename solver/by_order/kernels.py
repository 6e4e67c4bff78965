"""Pricing by order: the cheapest run of each length, then a knapsack that covers the order's work with them.

Runs that cannot be repeated (those that cover a pin, or carry on a mounted order) are chosen first, stage by stage.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from solver.arrays.layout import RUN, Array, Columns, Floats, FloatTable, Ints, IntTable, Mill, Runs, record
from solver.arrays.random_kernels import random
from solver.arrays.run_kernels import NewRun, ceil_div, with_run
from solver.compiling.compiler import allocating, inlined, kernel, subroutine
from solver.master.row_kernels import LinkedDuals, link_rows, price_ends, settle
from solver.master.rows import Rows

# One run that takes an order from stage `source` to stage `target`, or may be skipped if it is `optional`.
STAGE = record("group source target first_start last_start first_end last_end mounted optional")
# A choice of runs for the stages so far, as its last run and the label before it.
_LABEL = record("parent count done group start end carries", "value")


class Stages(NamedTuple):
    first: Ints  # [order]: where its stages begin, in order of their targets
    stages: Annotated[Array, STAGE, 1]
    reach: IntTable  # [group, tick]: the tick at which a run from there meets a pin or the horizon


class Multipliers(NamedTuple):
    """A pattern's value is `scale` times its cost, plus the `rents` over its runs, less the `duals` of the `rows`."""

    rents: FloatTable  # [group, period]
    rows: Rows
    duals: Floats
    scale: float


class _Costs(NamedTuple):
    """One order's prices. A run costs `opening[group, start] + closing[group, end]`, plus its setup's `penalty`."""

    order: int
    penalty: float
    opening: FloatTable
    closing: FloatTable
    cheapest: FloatTable  # [type, ticks]: the cheapest run of that length that is clear of pins, setup included
    by_tick: Floats


@subroutine
def _find_cheapest(mill: Mill, reach: IntTable, costs: _Costs) -> None:
    order, cheapest, by_tick = costs.order, costs.cheapest, costs.by_tick
    for loom_type in range(cheapest.shape[0]):
        for length in range(cheapest.shape[1]):
            cheapest[loom_type, length] = np.inf
    for group in range(len(mill.groups)):
        loom_type, ticks = mill.groups[group].type, mill.groups[group].ticks
        fit = mill.fits[order, loom_type]
        if fit.rate == 0:
            continue
        first = mill.tick[group, mill.orders[order].release]
        shortest, longest = fit.loss // fit.rate + 1, ceil_div(mill.orders[order].work + fit.loss, fit.rate)
        for tick in range(first, ticks):
            by_tick[tick + 1] = costs.closing[group, mill.period[group, tick] + 1]
        for start in range(first, ticks):
            opening = costs.penalty + costs.opening[group, mill.period[group, start]]
            # Unsigned indices spare numba its test for negative ones, so that this loop is vectorised.
            for length in range(shortest, min(longest, reach[group, start] - start) + 1):
                cost, known = opening + by_tick[np.uint64(start + length)], cheapest[loom_type, np.uint64(length)]
                cheapest[loom_type, np.uint64(length)] = cost if cost < known else known


@subroutine
def _locate(mill: Mill, reach: IntTable, costs: _Costs, item: int, seed: Ints) -> NewRun:
    """The run at a place in `cheapest`. Ties are drawn by lot, which spreads orders over the horizon."""
    loom_type, length = item // costs.cheapest.shape[1], item % costs.cheapest.shape[1]
    best, ties, where = np.inf, 0.0, (-1, -1)
    for group in range(len(mill.groups)):
        if mill.groups[group].type != loom_type:
            continue
        for start in range(mill.tick[group, mill.orders[costs.order].release], mill.groups[group].ticks):
            if start + length <= reach[group, start]:
                end = mill.period[group, start + length - 1] + 1
                cost = costs.opening[group, mill.period[group, start]] + costs.closing[group, end]
                if cost < best - 1e-10:
                    best, ties = cost, 0.0
                if cost <= best + 1e-10:
                    ties += mill.groups[group].size
                    if random(seed) * ties < mill.groups[group].size:
                        where = (group, start)
    group, start = where
    return NewRun(costs.order, group, mill.period[group, start], mill.period[group, start + length - 1] + 1, 0)


@subroutine
def _stage_runs(mill: Mill, stage: Any, costs: _Costs, options: Array) -> int:
    """Write the cheapest run of each output that passes a stage, as labels with no parent, and return how many."""
    group, work, width = stage.group, mill.orders[costs.order].work, mill.tick.shape[1]
    fit = mill.fits[costs.order, mill.groups[group].type]
    for slot in range(len(options)):
        options[slot].value = np.inf
    for start in range(stage.first_start, stage.last_start + 1):
        carries = start == 0 and stage.mounted == 1
        for end in range(stage.first_end, stage.last_end + 1):
            ticks = mill.tick[group, end] - mill.tick[group, start]
            output, run = fit.rate * ticks - (0 if carries else fit.loss), options[ticks + width * carries]
            cost = costs.opening[group, start] + costs.closing[group, end] + (0.0 if carries else costs.penalty)
            if output >= 1 and cost < run.value and not (stage.optional == 1 and output >= work + fit.rate):
                run.count, run.done, run.value = 1, output, cost
                run.group, run.start, run.end, run.carries = group, start, end, carries
    if stage.optional == 1:
        options[0].count, options[0].done, options[0].value, options[0].group = 0, 0, 0.0, -1
    count = 0
    for slot in range(len(options)):
        if options[slot].value < np.inf:
            options[count] = options[slot]
            count += 1
    return count


@allocating
def _pass_stages(mill: Mill, stages: Stages, costs: _Costs, counted: int) -> tuple[Array, int, int]:
    """The labels, and the range of those that have passed every stage. `counted` is 1 where runs are counted."""
    work, most = mill.orders[costs.order].work, mill.orders[costs.order].max_runs * counted
    begin, end = stages.first[costs.order], stages.first[costs.order + 1]
    labels = np.zeros(1 if begin == end else 256, _LABEL)
    if begin == end:
        return labels, 0, 1
    # The labels of stage s are those from edge[s] to edge[s + 1].
    edge = np.zeros(end - begin + 2, np.int64)
    edge[1] = size = 1
    known, options = np.zeros((most + 1, work + 1), np.int64), np.zeros(2 * mill.tick.shape[1], _LABEL)
    for index in range(begin, end):
        stage = stages.stages[index]
        for option in range(_stage_runs(mill, stage, costs, options)):
            run = options[option]
            for parent in range(edge[stage.source], edge[stage.source + 1]):
                count, value = labels[parent].count + run.count * counted, labels[parent].value + run.value
                done = min(labels[parent].done + run.done, work)
                if count > most:
                    continue
                at = known[count, done]
                if at < edge[stage.target]:
                    if size == len(labels):
                        larger = np.zeros(2 * size, _LABEL)
                        for moved in range(size):
                            larger[moved] = labels[moved]
                        labels = larger
                    at = known[count, done] = size
                    size += 1
                elif labels[at].value <= value:
                    continue
                labels[at] = run
                labels[at].parent, labels[at].count, labels[at].done, labels[at].value = parent, count, done, value
        edge[stage.target + 1] = size
    last = stages.stages[end - 1].target
    return labels, edge[last], edge[last + 1]


@inlined
def _last_run(mill: Mill, order: int, rest: int, cheapest: FloatTable) -> tuple[float, int]:
    """The cheapest run that yields `rest` and is no longer than it must be: its cost, and its place in `cheapest`."""
    best, item = np.inf, -1
    for loom_type in range(cheapest.shape[0]):
        fit = mill.fits[order, loom_type]
        if fit.rate > 0:
            length = ceil_div(rest + fit.loss, fit.rate)
            if length < cheapest.shape[1] and cheapest[loom_type, length] < best:
                best, item = cheapest[loom_type, length], loom_type * cheapest.shape[1] + length
    return best, item


@allocating
def _cover(mill: Mill, order: int, cheapest: FloatTable, labels: Array, counted: int) -> tuple[float, int, Ints]:
    """The cheapest way to finish the work from one of the labels: its value, the label, and its places in `cheapest`.

    The label is -1 where there is no way.

    A dynamic program over (runs, work done). It leaves out every state that cannot beat a known cover even if all
    the rest is woven at the lowest cost a unit, which is nearly all of them.
    """
    work, most = mill.orders[order].work, mill.orders[order].max_runs * counted
    items, outputs, costs = (
        np.empty(cheapest.size, np.int64),
        np.empty(cheapest.size, np.int64),
        np.empty(cheapest.size),
    )
    size, thriftiest, per_unit, fastest, least = 0, -1, 0.0, 1, np.inf
    for loom_type in range(cheapest.shape[0]):
        fit = mill.fits[order, loom_type]
        fastest = max(fastest, fit.rate)
        for length in range(1, cheapest.shape[1]):
            cost, output = cheapest[loom_type, length], fit.rate * length - fit.loss
            if cost < np.inf:
                items[size], outputs[size], costs[size] = loom_type * cheapest.shape[1] + length, output, cost
                if thriftiest < 0 or cost < per_unit * output:
                    thriftiest, per_unit = size, cost / output
                size, least = size + 1, min(least, cost)
    # Branching can make runs pay, and then the last run gains by yielding more than the rest.
    overshoot = min(per_unit, 0.0) * (fastest - 1)
    least = least if least >= 0 else -np.inf

    values, steps = np.full((most + 1, work + 1), np.inf), np.empty((most + 1, work + 1), np.int64)
    best, best_count, best_done, best_item, floor = np.inf, 0, 0, -1, np.inf
    live, alive = np.empty(size, np.int64), size
    for index in range(size):
        live[index] = index
    for label in range(len(labels)):
        count, done = labels[label].count, labels[label].done
        floor = min(floor, labels[label].value + per_unit * (work - done) + overshoot)
        values[count, done], steps[count, done] = labels[label].value, -1 - label
        if done == work and labels[label].value < best:
            best, best_count, best_done = labels[label].value, count, done
    limit = best
    for count in range(max(most, 1)):
        for done in range(work):
            value, rest = values[count, done], work - done
            if value == np.inf or value + max(per_unit * rest + overshoot, least) > limit:
                continue
            cost, item = _last_run(mill, order, rest, cheapest)
            if value + cost < best:
                best, best_count, best_done, best_item = value + cost, count, done, item
            copies = (rest - 1) // outputs[thriftiest] if size else 0
            if copies > 0 and count + counted * (copies + 1) <= most:
                tail = _last_run(mill, order, rest - copies * outputs[thriftiest], cheapest)[0]
                cost = min(cost, copies * costs[thriftiest] + tail)
            limit = min(limit, value + cost + 1e-11 * (abs(value) + abs(cost)))
            if count + 2 * counted > most:
                continue
            tried, alive = alive, 0
            for at in range(tried):
                index = live[at]
                # A run that is too dear for its output even from the best start is not tried again.
                if floor + costs[index] - per_unit * outputs[index] > limit:
                    continue
                live[alive], alive = index, alive + 1
                left, total = rest - outputs[index], value + costs[index]
                hopeful = left > 0 and total + max(per_unit * left + overshoot, least) <= limit
                if hopeful and total < values[count + counted, work - left]:
                    values[count + counted, work - left], steps[count + counted, work - left] = total, index

    if best == np.inf:
        return best, -1, items[:0]
    count, done, used = best_count, best_done, 1
    while steps[count, done] >= 0:
        count, done, used = count - counted, done - outputs[steps[count, done]], used + 1
    label, chosen = -1 - steps[count, done], np.empty(used, np.int64)
    chosen[used - 1], count, done = best_item, best_count, best_done
    for at in range(used - 1):
        chosen[at] = items[steps[count, done]]
        count, done = count - counted, done - outputs[steps[count, done]]
    return best, label, chosen[: used if best_item >= 0 else used - 1]


@allocating
def _best_pattern(
    mill: Mill, stages: Stages, costs: _Costs, seed: Ints, runs: Runs, at: int
) -> tuple[float, Runs, int]:
    """Write the order's cheapest pattern from `runs[at]` on. Returns its value, the runs, and where they end."""
    order, value, end = costs.order, np.inf, at
    # Counting runs multiplies the states, so it is done only where the best pattern has too many.
    for counted in range(2):
        labels, first, last = _pass_stages(mill, stages, costs, counted)
        value, passed, chosen = _cover(mill, order, costs.cheapest, labels[first:last], counted)
        label = first + passed if passed >= 0 else 0
        end = at
        while label > 0:
            step = labels[label]
            if step.group >= 0:
                runs = with_run(runs, end, NewRun(order, step.group, step.start, step.end, -step.carries))
                end += 1
            label = step.parent
        for item in chosen:
            runs = with_run(runs, end, _locate(mill, stages.reach, costs, item, seed))
            end += 1
        if end - at <= mill.orders[order].max_runs:
            break
    return value, runs, end


@subroutine
def _next_uniform_pattern(mill: Mill, order: int, cheapest: FloatTable, above: float) -> tuple[float, int, int, int]:
    """Of the patterns that repeat one run and then finish with another, the cheapest whose value is above `above`.

    Returns its value, the repeated run's place in `cheapest`, the repeats, and the last run's place.
    """
    work, best = mill.orders[order].work, (np.inf, -1, 0, -1)
    for loom_type in range(cheapest.shape[0]):
        fit = mill.fits[order, loom_type]
        for length in range(1, cheapest.shape[1]):
            if cheapest[loom_type, length] < np.inf:
                output = fit.rate * length - fit.loss
                copies = (work - 1) // output
                cost, last = _last_run(mill, order, work - copies * output, cheapest)
                cost += copies * cheapest[loom_type, length]
                if 0 < copies < mill.orders[order].max_runs and above + 1e-9 < cost < best[0]:
                    best = (cost, loom_type * cheapest.shape[1] + length, copies, last)
    return best


@kernel
def price_orders(
    mill: Mill, stages: Stages, wanted: Ints, multipliers: Multipliers, spares: int, seed: Ints
) -> tuple[Columns, Floats]:
    """The cheapest pattern of each wanted order, and its value: infinity where the order has none.

    A column's owner is its order's place in `wanted`. An order of several runs gets up to `spares` dearer patterns too.
    """
    rents, rows, duals, scale = multipliers
    linked = LinkedDuals(rows, duals, link_rows(mill, rows), scale)
    groups, width = mill.tick.shape
    openings, closings = np.zeros((groups, width)), np.zeros((groups, width))
    cheapest, by_tick = np.empty((mill.fits.shape[1], width)), np.empty(width)
    most, count, values = len(wanted) * (1 + spares), 0, np.empty(len(wanted))
    owners, pattern_costs, first = np.empty(most, np.int64), np.zeros(most), np.zeros(most + 1, np.int64)
    runs = np.empty(16 * most, RUN)
    for index, order in enumerate(wanted):
        for group in range(groups):
            if mill.fits[order, mill.groups[group].type].rate > 0:
                opening, closing, paid = openings[group], closings[group], 0.0
                price_ends(mill, linked, order, group, opening, closing)
                for period in range(mill.orders[order].release, width - 1):
                    paid += rents[group, period]
                    opening[period + 1] -= paid
                    closing[period + 1] += paid
        costs = _Costs(order, scale * mill.orders[order].penalty, openings, closings, cheapest, by_tick)
        _find_cheapest(mill, stages.reach, costs)
        value, runs, end = _best_pattern(mill, stages, costs, seed, runs, first[count])
        values[index] = value
        is_large = end - first[count] > 2 and stages.first[order] == stages.first[order + 1]
        owners[count], first[count + 1], count = index, end, count + 1
        for _ in range(spares if is_large else 0):
            value, item, copies, last = _next_uniform_pattern(mill, order, cheapest, value)
            if item < 0:
                break
            repeated = _locate(mill, stages.reach, costs, item, seed)
            for copy in range(copies):
                runs = with_run(runs, end + copy, repeated)
            runs = with_run(runs, end + copies, _locate(mill, stages.reach, costs, last, seed))
            end += copies + 1
            owners[count], first[count + 1], count = index, end, count + 1
    for column in range(count):
        for at in range(first[column], first[column + 1]):
            pattern_costs[column] += settle(mill, runs, at, False)
    return Columns(owners[:count], pattern_costs[:count], first[: count + 1], runs[: first[count]]), values
