"""What a run costs in a master, and what it counts for in each kind of row."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays.layout import ANY, FULL_SETUP, NO_SETUP, Floats, Ints, Mill, Runs
from solver.arrays.run_kernels import (
    carried,
    crew_share,
    finish_cost,
    finish_of,
    late_cost,
    output_of,
    penalties_of,
    terms_of,
)
from solver.compiling.compiler import allocating, inlined, subroutine
from solver.master.network import IDLE
from solver.master.rows import (
    BEAMS,
    CREWS,
    ENDED,
    ENTRIES,
    FLOW,
    FOLLOW,
    LATER,
    MEET,
    OUTPUT,
    SAVED,
    SHARE,
    START_UP,
    STARTED,
    TABLE,
    TOUCH,
    Rows,
)


class LinkedDuals(NamedTuple):
    """The side rows with their duals, and the lists that `link_rows` makes of them."""

    rows: Rows
    values: Floats
    links: tuple[Ints, Ints]
    scale: float  # how many times the costs count


@inlined
def kind_of(mill: Mill, before: int, order: int) -> int:
    """Of a run's setup. The number after the last article's stands for the hub."""
    if before < 0:
        return NO_SETUP
    kind: int = FULL_SETUP if before == len(mill.setup) else mill.setup[before, mill.orders[order].article]
    return kind


@inlined
def unsplit_cost(mill: Mill, order: int, finish: int) -> float:
    """The one run of an order that is not split bears the cost of its finish. For the others, rows do."""
    return finish_cost(mill, order, finish) if mill.orders[order].max_runs == 1 else 0.0


@subroutine
def settle(mill: Mill, runs: Runs, at: int, exactly: bool) -> float:
    """Fill in a run's output and return its cost: `exactly`, or else after its best setup and with no other rule."""
    run = runs[at]
    start, end = mill.tick[run.group, run.start], mill.tick[run.group, run.end]
    if exactly:
        loom = carried(run.before) if run.before < 0 else mill.groups[run.group].loom
        terms = terms_of(mill, run.order, loom, kind_of(mill, run.before, run.order))
        run.output, penalty = output_of(terms, end - start), penalties_of(terms, end - start)
        penalty += unsplit_cost(mill, run.order, finish_of(mill, run.group, end))
    else:
        fit = mill.fits[run.order, mill.groups[run.group].type]
        run.output = fit.rate * (end - start) - (fit.loss if run.before >= 0 else 0)
        penalty = mill.orders[run.order].penalty if run.before >= 0 else 0.0
    return penalty + late_cost(mill, run.order, run.group, start, end)


@inlined
def pieces_of(output: int, width: int, work: int) -> float:
    """Mixed-integer rounding by `width`: at least ceil(work / width) in all, over runs that yield the work."""
    last, whole = work - int((work - 1) / width) * width, int(min(output, work) / width)
    return whole + min(min(output, work) - whole * width, last) / last


@inlined
def output_coefficient(kind: int, level: int, output: int, work: int, tables: Floats) -> float:
    output = min(output, work)
    if kind == OUTPUT:
        return output / work
    if kind == TABLE:
        return float(tables[level + output])
    if kind == SHARE:
        # The dual feasible function of Fekete and Schepers: at most 1 in all, over runs that sum to the work.
        scaled = (level + 1) * output
        return output / work if scaled % work == 0 else (scaled // work) / level
    return pieces_of(output, level, work)


@inlined
def time_coefficient(kind: int, period: int, start: int, end: int) -> float:
    if kind == STARTED:
        return 1.0 if start <= period else 0.0
    if kind == ENDED:
        return 1.0 if end <= period else 0.0
    if kind == FLOW:
        return 1.0 if start <= period < end else 0.0
    return 1.0 if start == period or end == period else 0.0


@inlined
def span_of(row: Any, group: int, tables: Floats) -> tuple[int, int, float]:
    """The periods [first, last) in which a row counts the looms that meet its article, and what each counts for."""
    if row.kind == MEET:
        return row.period, row.end, 1.0
    at = row.level + 1 + 3 * group
    return int(tables[at]), int(tables[at + 1]), tables[at + 2]


@inlined
def pieces_outside(mill: Mill, row: Any, group: int, start: int, end: int, tables: Floats) -> float:
    """For a LOOM_COUNT row: what a run of its order counts for, by what it weaves outside the span."""
    first, last, _ = span_of(row, group, tables)
    tick, rate = mill.tick, mill.fits[row.order, mill.groups[group].type].rate
    inside = max(tick[group, min(end, last)] - tick[group, max(start, first)], 0)
    outside = tick[group, end] - tick[group, start] - inside
    return pieces_of(rate * outside, int(tables[row.level]), mill.orders[row.order].work) if outside else 0.0


@inlined
def _meeting_coefficient(mill: Mill, row: Any, run: Any, tables: Floats) -> float:
    first, last, weight = span_of(row, run.group, tables)
    enters = run.order >= 0 and run.before >= 0 and run.before != row.article
    value = weight if run.start <= first < run.end or (enters and first < run.start < last) else 0.0
    if row.kind == MEET or run.order != row.order:
        return value
    if row.kind == START_UP:
        is_inside = run.start < last and first < run.end and weight > 0
        return (
            value
            if is_inside
            else value + output_coefficient(OUTPUT, 0, run.output, mill.orders[run.order].work, tables)
        )
    return value + pieces_outside(mill, row, run.group, run.start, run.end, tables)


@inlined
def crew_coefficient(mill: Mill, kind: int, group: int, start: int, period: int) -> float:
    tick = mill.tick[group, period] - mill.tick[group, start]
    is_working = mill.tick[group, period + 1] > mill.tick[group, period]
    if kind == NO_SETUP or period < start or tick >= mill.setups[kind].crew_ticks or not is_working:
        return 0.0
    return crew_share(mill, kind, tick) / mill.whole_crew


@inlined
def saved_share(mill: Mill, row: Any, finish: int) -> float:
    """For a SAVED row: the share of its fine that a finish spares."""
    spared = finish_cost(mill, row.order, row.end) - finish_cost(mill, row.order, max(finish, row.period))
    share: float = spared / row.fine
    return max(share, 0.0)


@inlined
def coefficient(mill: Mill, row: Any, run: Any, tables: Floats) -> float:
    """What a run, or an idle loom, counts for in a row that `list_rows` gives."""
    if row.group != ANY and row.group != run.group:
        return 0.0
    if START_UP <= row.kind <= MEET:
        return _meeting_coefficient(mill, row, run, tables)
    if run.order < 0:
        return 0.0
    if row.kind <= TOUCH:
        return time_coefficient(row.kind, row.period, run.start, run.end)
    if row.kind <= TABLE:
        return output_coefficient(row.kind, row.level, run.output, mill.orders[run.order].work, tables)
    if row.kind == FOLLOW:
        at_its_time = row.period == ANY or (run.start == row.period and run.end == row.end)
        return 1.0 if at_its_time and run.before == row.level else 0.0
    if row.kind == ENTRIES:
        return 1.0 if 0 <= run.before != row.article and run.start <= row.period else 0.0
    kind = kind_of(mill, run.before, run.order)
    if row.kind == CREWS:
        return crew_coefficient(mill, kind, run.group, run.start, row.period)
    if row.kind == BEAMS:
        takes_beam = kind != NO_SETUP and mill.setups[kind].takes_beam
        is_by_then = mill.tick[run.group, run.start] < mill.tick[run.group, row.period + 1]
        return 1.0 if takes_beam and is_by_then and mill.supplied[row.level, mill.orders[run.order].article] else 0.0
    finish = finish_of(mill, run.group, mill.tick[run.group, run.end])
    if row.kind == SAVED:
        share = output_coefficient(OUTPUT, 0, run.output, mill.orders[run.order].work, tables)
        return share * saved_share(mill, row, finish)
    return 1.0 if row.kind == LATER and finish > row.period else 0.0


@allocating
def link_rows(mill: Mill, rows: Rows) -> tuple[Ints, Ints]:
    """Linked lists, ended by -1: the first row of each order and then of each article, and the row after each.

    An order's list goes on into its article's, and that into the list of the rows that count all runs. A run meets
    few of the CREWS rows, so those are in no list: the first array ends with the one of each period.
    """
    orders = len(mill.orders)
    head, following = np.full(orders + len(mill.setup) + mill.horizon, -1), np.empty(len(rows), np.int64)
    shared = -1
    for index in range(len(rows)):
        if rows[index].kind == CREWS:
            head[orders + len(mill.setup) + rows[index].period] = index
        elif rows[index].order == ANY and rows[index].article == ANY:
            following[index], shared = shared, index
    for article in range(len(mill.setup)):
        head[orders + article] = shared
    for index in range(len(rows)):
        if rows[index].article != ANY:
            following[index], head[orders + rows[index].article] = head[orders + rows[index].article], index
    for order in range(orders):
        head[order] = head[orders + mill.orders[order].article]
    for index in range(len(rows)):
        if rows[index].order != ANY and rows[index].article == ANY:
            following[index], head[rows[index].order] = head[rows[index].order], index
    return head, following


@inlined
def list_rows(mill: Mill, links: tuple[Ints, Ints], run: Any, found: Ints) -> int:
    """Write the rows in which a run or an idle loom may count, and return how many."""
    (head, following), orders, count = links, len(mill.orders), 0
    index = head[run.order] if run.order >= 0 else head[orders + run.before] if run.order == IDLE else -1
    while index >= 0:
        found[count], count, index = index, count + 1, following[index]
    if len(mill.crews) > 0 and run.order >= 0 and run.before >= 0:
        start = mill.tick[run.group, run.start]
        for tick in range(start, start + mill.setups[kind_of(mill, run.before, run.order)].crew_ticks):
            period = mill.period[run.group, min(tick, mill.horizon)]
            if period < mill.horizon and head[orders + len(mill.setup) + period] >= 0:
                found[count], count = head[orders + len(mill.setup) + period], count + 1
    return count


@subroutine
def price_ends(mill: Mill, duals: LinkedDuals, order: int, group: int, opening: Floats, closing: Floats) -> None:
    """Split a run's lateness, less its STARTED, ENDED and FLOW rows' duals, into opening[start] + closing[end]."""
    horizon = len(opening) - 1
    due, weight = mill.orders[order].due, mill.orders[order].weight * duals.scale
    late = 0.0
    for period in range(mill.orders[order].release, horizon + 1):
        opening[period], closing[period] = -late, late
        if due <= period < horizon and mill.tick[group, period + 1] > mill.tick[group, period]:
            late += weight * (period + 1 - due)
    head, following = duals.links
    index = head[order]
    while index >= 0:
        row, dual = duals.rows[index], duals.values[index]
        if dual != 0 and row.kind <= FLOW and (row.group == ANY or row.group == group):
            # FLOW is STARTED less ENDED.
            for period in range(min(row.period, horizon) + 1):
                if row.kind != ENDED:
                    opening[period] -= dual
                if row.kind != STARTED:
                    closing[period] += dual if row.kind == FLOW else -dual
        index = following[index]
