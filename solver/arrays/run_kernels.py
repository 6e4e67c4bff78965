"""Compiled pieces that the other kernels share: what a run costs, and what it counts for in a row."""

import numpy as np

from solver.arrays.layout import (
    ANY,
    ARC,
    ENDED,
    ENTRY,
    FLOW,
    OUTPUT,
    RUN,
    SHARE,
    STARTED,
    Array,
    Ints,
    Mill,
    Rows,
    Runs,
)
from solver.compiling.compiler import allocating, inlined, subroutine


@inlined
def random(seed: Ints) -> float:
    """Uniform in [0, 1), from a 64-bit linear congruential generator (Knuth's constants) whose state is `seed[0]`."""
    seed[0] = seed[0] * 6364136223846793005 + 1442695040888963407
    return float((seed[0] >> 24) & 0xFFFFFFFFFF) / 2.0**40


@inlined
def below(seed: Ints, count: int) -> int:
    return int(random(seed) * count)


@inlined
def ceil_div(amount: int, size: int) -> int:
    return amount if size == 1 else (amount + size - 1) // size


@inlined
def carried(article: int) -> int:
    """The `before` of a run that carries on a mounted order, on a loom that holds `article`. Its own inverse."""
    return -1 - article


@inlined
def tick_at(tick: Array, group: int, period: int) -> int:
    at: int = tick[group, min(max(period, 0), tick.shape[1] - 1)]
    return at


@inlined
def late_cost(mill: Mill, order: int, group: int, start: int, end: int) -> float:
    """The lateness of a run over the ticks [start, end)."""
    due = mill.orders[order].due
    first = max(start, tick_at(mill.tick, group, due))
    if end <= first:
        return 0.0
    lateness = mill.elapsed[group, end] - mill.elapsed[group, first] - (end - first) * due
    cost: float = mill.orders[order].weight * lateness
    return cost


@subroutine
def settle(mill: Mill, runs: Runs, at: int, sequenced: bool) -> float:
    """Fill in a run's output and return its cost: after its true setup if `sequenced`, else after its best."""
    run, order = runs[at], mill.orders[runs[at].order]
    start, end = mill.tick[run.group, run.start], mill.tick[run.group, run.end]
    fit = mill.fits[run.order, mill.groups[run.group].type]
    penalty: float = order.penalty
    loss = fit.loss
    if run.before < 0:
        penalty, loss = 0.0, 0
    elif sequenced:
        kind = mill.setup[run.before, order.article]
        penalty, loss = mill.penalties[kind], mill.losses[fit.speed, kind]
    run.output = fit.rate * (end - start) - loss
    return penalty + late_cost(mill, run.order, run.group, start, end)


@subroutine
def output_coefficient(kind: int, level: int, output: int, work: int) -> float:
    """What a run counts for in a row that looks only at its output."""
    output = min(output, work)
    if kind == OUTPUT:
        return output / work
    if kind == SHARE:
        # The dual feasible function of Fekete and Schepers: at most 1 in all, over runs that sum to the work.
        scaled = (level + 1) * output
        return output / work if scaled % work == 0 else (scaled // work) / level
    # Mixed-integer rounding by `level`: at least ceil(work / level) in all, over runs that yield the work.
    last = (work - 1) % level + 1
    return output // level + min(output % level, last) / last


@inlined
def coefficient(mill: Mill, rows: Rows, index: int, runs: Runs, at: int) -> float:
    """What a run counts for in a row of its own order, or of ANY.

    STARTED and ENDED count the runs that have done so by `period`, and FLOW those under way in it. ARC counts the
    runs after one article, over one span or at ANY time. ENTRY counts the changes of a loom to the article
    numbered `period`.
    """
    row, run = rows[index], runs[at]
    if row.group != ANY and row.group != run.group:
        return 0.0
    if row.kind == STARTED:
        return 1.0 if run.start <= row.period else 0.0
    if row.kind == ENDED:
        return 1.0 if run.end <= row.period else 0.0
    if row.kind == FLOW:
        return 1.0 if run.start <= row.period < run.end else 0.0
    if row.kind == ARC:
        at_its_time = row.period == ANY or (run.start == row.period and run.end == row.end)
        return 1.0 if at_its_time and run.before == row.before else 0.0
    if row.kind == ENTRY:
        return 1.0 if mill.orders[run.order].article == row.period and 0 <= run.before != row.period else 0.0
    return output_coefficient(row.kind, row.period, run.output, mill.orders[run.order].work)


@allocating
def rows_by_order(rows: Rows, orders: int) -> tuple[Ints, Ints]:
    """Linked lists, ended by -1: the first row of each order, and the row after each. Rows of ANY order end all."""
    head, following = np.empty(orders, np.int64), np.empty(len(rows), np.int64)
    shared = -1
    for index in range(len(rows)):
        if rows[index].order == ANY:
            following[index], shared = shared, index
    for order in range(orders):
        head[order] = shared
    for index in range(len(rows)):
        order = rows[index].order
        if order != ANY:
            following[index], head[order] = head[order], index
    return head, following


@subroutine
def price_ends(
    mill: Mill,
    order: int,
    group: int,
    scale: float,
    rows: Rows,
    duals: Array,
    head: Ints,
    following: Ints,
    opening: Array,
    closing: Array,
) -> None:
    """Split a run's lateness, less what rows on time pay for it, into `opening[start] + closing[end]`."""
    horizon = len(opening) - 1
    due, weight = mill.orders[order].due, mill.orders[order].weight * scale
    late = 0.0
    for period in range(mill.orders[order].release, horizon + 1):
        opening[period], closing[period] = -late, late
        if due <= period < horizon and mill.tick[group, period + 1] > mill.tick[group, period]:
            late += weight * (period + 1 - due)
    index = head[order]
    while index >= 0:
        row, dual = rows[index], duals[index]
        if dual != 0 and row.kind <= FLOW and (row.group == ANY or row.group == group):
            for period in range(min(row.period, horizon) + 1):
                if row.kind != ENDED:
                    opening[period] -= dual
                if row.kind != STARTED:
                    closing[period] += dual if row.kind == FLOW else -dual
        index = following[index]


@allocating
def with_run(runs: Runs, at: int, order: int, group: int, start: int, end: int, before: int) -> Runs:
    """Write a run at `at`, in a larger copy of the array if it is full. `settle` fills in its output."""
    if at == len(runs):
        larger = np.empty(2 * at + 8, RUN)
        for index in range(at):
            larger[index] = runs[index]
        runs = larger
    run = runs[at]
    run.order, run.group, run.start, run.end, run.before = order, group, start, end, before
    return runs
