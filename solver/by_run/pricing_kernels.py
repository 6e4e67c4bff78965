"""Pricing by run: one pass back through time over every run of a group, after every kind of setup.

The pass serves twice. Given the side rows' duals alone, it finds each node's shortest way to the horizon, and so the
Lagrangian bound. Given the nodes' duals too, it finds the runs of least reduced cost.
"""

from typing import Annotated, Any, NamedTuple

import numpy as np

from solver.arrays.layout import ANY, NO_SETUP, RUN, Array, Floats, FloatTable, Ints, Mill, Runs, record
from solver.arrays.run_kernels import (
    NewRun,
    carried,
    pays_by_finish,
    terms_of,
    with_run,
)
from solver.by_run.dual_kernels import Duals, Paid, is_new_kind, tabulate
from solver.by_run.ports import Ports
from solver.compiling.compiler import inlined, kernel, subroutine
from solver.master.row_kernels import (
    coefficient,
    link_rows,
    pieces_outside,
    settle,
    span_of,
    time_coefficient,
)
from solver.master.rows import (
    FOLLOW,
    LOOM_COUNT,
    START_UP,
    STARTED,
    TOUCH,
)

# An end for a run from a given start: its reduced cost as far as the times decide it, the way on included, and the
# duals that pay for its share of the work.
END = record("end ticks", "value paying")
# The best run of an order from a start.
_BEST = record("end before", "value")


class Potentials(NamedTuple):
    """The values of a group's nodes: their duals, or their shortest ways to the horizon."""

    nodes: FloatTable  # [article or hub, period]
    mounted: Floats  # [loom]: of the node at which it starts, with its mounted order


class Subproblem(NamedTuple):
    """One group's shortest-path problem. Its arcs are runs, which leave the `nodes` by the `ports`."""

    ports: Ports
    duals: Duals
    paid: Paid
    nodes: FloatTable
    ends: Annotated[Array, END, 1]  # those of the order and the start in hand, which `list_ends` writes


class PricedRuns(NamedTuple):
    runs: Runs
    values: Floats  # [run]: its reduced cost, the way on included


class Quota(NamedTuple):
    """Pricing returns up to `each` runs of each order, whose reduced cost is under `below`."""

    each: int
    below: float


LOWER_ONLY = Quota(0, 0.0)


@inlined
def _is_inside_pin(mill: Mill, group: int, period: int) -> bool:
    """Whether a pin goes on across the start of this period."""
    is_inside: bool = 0 < period < mill.horizon and 0 <= mill.pin[group, period] == mill.pin[group, period - 1]
    return is_inside


@inlined
def list_ends(mill: Mill, subproblem: Subproblem, order: int, start: int) -> int:
    """Write the ends that a run from this start can have, and return how many."""
    _, duals, paid, nodes, ends = subproblem
    group, record, count, late = paid.number, mill.orders[order], 0, 0.0
    is_pinned, weight, article = mill.groups[group].pinned, duals.scale * record.weight, np.uint64(record.article)
    ticks, shortest, last_end = 0, paid.shortest[order], paid.last_end[order]
    longest = min(paid.longest[order], mill.tick[group, record.deadline] - mill.tick[group, start])
    for end in range(start + 1, mill.tick.shape[1]):
        at_end = np.uint64(end)
        is_working = mill.tick[group, at_end] > mill.tick[group, start] + ticks
        ticks += is_working
        if end > last_end and ticks > shortest:
            break
        if ticks > longest or (is_pinned and mill.pin[group, end - 1] != order and mill.pin[group, end - 1] >= 0):
            break
        if is_working and end > record.due:
            late += weight * (end - record.due)
        # Only a pin can make it worth ending in a stop.
        if not _is_inside_pin(mill, group, end) if is_pinned else is_working:
            choice = ends[np.uint64(count)]
            choice.end, choice.ticks, choice.paying = end, ticks, 0.0
            choice.value = late + nodes[article, at_end] - paid.holding[article, at_end]
            count += 1
    for at in range(count if pays_by_finish(mill, order) else 0):
        added = paid.finishing[order, ends[at].end]
        ends[at].value += added.value
        ends[at].paying = added.paying
    for index in range(duals.first[order], duals.first[order + 1]):
        row, dual = duals.rows[index], duals.values[index]
        if row.kind == START_UP:
            first, last, counts = span_of(row, group, duals.tables)
            for at in range(count):
                ends[at].paying += 0.0 if start < last and first < ends[at].end and counts > 0 else dual
        elif row.kind == LOOM_COUNT:
            for at in range(count):
                ends[at].value -= dual * pieces_outside(mill, row, group, start, ends[at].end, duals.tables)
        elif STARTED <= row.kind <= TOUCH and (row.group == ANY or row.group == group):
            for at in range(count):
                ends[at].value -= dual * time_coefficient(row.kind, row.period, start, ends[at].end)
    return count


@inlined
def _pay_to_follow(subproblem: Subproblem, order: int, before: int, start: int, count: int, sign: float) -> None:
    """Take the FOLLOW rows' duals off the first `count` ends, or with `sign` -1 put them back."""
    duals, group, ends = subproblem.duals, subproblem.paid.number, subproblem.ends
    for index in range(duals.first[order], duals.first[order + 1]):
        row = duals.rows[index]
        if row.kind == FOLLOW and row.level == before and (row.group == ANY or row.group == group):
            for at in range(count):
                if row.period == ANY or (row.period == start and row.end == ends[at].end):
                    ends[at].value -= sign * duals.values[index]


@inlined
def paid_to_start(mill: Mill, paid: Paid, article: int, port: Any, start: int) -> float:
    entering = paid.entering[article, start] if port.before != article else 0.0
    beam = paid.beams[article, start] if mill.setups[port.kind].takes_beam else 0.0
    value: float = entering + beam + paid.crews[port.kind, start] - paid.holding[article, start]
    return value


@inlined
def can_start(mill: Mill, paid: Paid, order: int, start: int) -> bool:
    """With a setup."""
    group = mill.groups[paid.number]
    if paid.longest[order] == 0 or start < mill.orders[order].release:
        return False
    # A loom's first run is of its mounted order only by carrying that on. In a larger group, another loom's may be.
    if start == 0 and group.size == 1 and order == mill.looms[group.loom].mounted:
        return False
    is_working: bool = mill.tick[paid.number, start + 1] > mill.tick[paid.number, start]
    return not _is_inside_pin(mill, paid.number, start) if group.pinned else is_working


@inlined
def cheapest_end(paid: Paid, table: int, ends: Array, count: int) -> tuple[float, int]:
    """Of the first `count` ends, after the kind of setup whose lengths begin at `table`: the least value, and where."""
    least, its_end = np.inf, 0
    for at in range(count):
        choice = ends[np.uint64(at)]
        length = paid.lengths[np.uint64(table + choice.ticks)]
        value = choice.value + length.value - choice.paying * length.share
        if value < least:
            least, its_end = value, choice.end
    return least, its_end


@inlined
def _price_start(mill: Mill, subproblem: Subproblem, order: int, start: int, best: Any, is_given: bool) -> None:
    """Price an order's runs from one start: into `best` if the nodes' values are given, or else into those."""
    ports, duals, paid, nodes, ends = subproblem
    count = list_ends(mill, subproblem, order, start)
    article, follows = mill.orders[order].article, False
    for index in range(duals.first[order], duals.first[order + 1]):
        follows = follows or duals.rows[index].kind == FOLLOW
    table, least, its_end = paid.first_length[order] - paid.longest[order] - 1, np.inf, 0
    for port in range(ports.first[article], ports.first[article + 1]):
        before, is_new = ports.ports[port].before, is_new_kind(ports, article, port)
        table += (paid.longest[order] + 1) * is_new
        # A FOLLOW row tells the ports of one kind apart.
        if follows:
            _pay_to_follow(subproblem, order, before, start, count, 1.0)
            least, its_end = cheapest_end(paid, table, ends, count)
            _pay_to_follow(subproblem, order, before, start, count, -1.0)
        elif is_new:
            least, its_end = cheapest_end(paid, table, ends, count)
        value = least - paid_to_start(mill, paid, article, ports.ports[port], start)
        if not is_given:
            nodes[before, start] = min(nodes[before, start], value)
        elif value - nodes[before, start] < best.value:
            best.value, best.end, best.before = value - nodes[before, start], its_end, before


@subroutine
def _go_back(mill: Mill, subproblem: Subproblem, best: Array, is_given: bool) -> None:
    paid, nodes, hub = subproblem.paid, subproblem.nodes, len(mill.setup)
    for start in range(mill.horizon - 1, -1, -1):
        for order in range(len(mill.orders)):
            best[order, start].value = np.inf
            if can_start(mill, paid, order, start):
                _price_start(mill, subproblem, order, start, best[order, start], is_given)
        for article in range(0 if is_given else hub):
            idle = nodes[article, start + 1] - (paid.holding[article, start + 1] - paid.holding[article, start])
            nodes[article, start] = min(
                nodes[article, start], nodes[hub, start], idle if mill.pin[paid.number, start] < 0 else np.inf
            )


@subroutine
def list_carried(
    mill: Mill, duals: Duals, links: tuple[Ints, Ints], nodes: FloatTable, loom: int, found: PricedRuns
) -> int:
    """Write the runs that carry on a mounted order, and return how many."""
    (head, following), (runs, values) = links, found
    group, order = mill.looms[loom].group, mill.looms[loom].mounted
    terms, is_pinned, count = terms_of(mill, order, loom, NO_SETUP), mill.groups[group].pinned, 0
    held, last_tick = mill.looms[loom].held, mill.tick[group, mill.orders[order].deadline]
    for end in range(max(held, 1), mill.horizon + 1 if terms.rate > 0 else 0):
        if mill.tick[group, end] > last_tick or (mill.pin[group, end - 1] >= 0 and mill.pin[group, end - 1] != order):
            break
        ends_in_stop = end > held and mill.tick[group, end] == mill.tick[group, end - 1]
        if _is_inside_pin(mill, group, end) if is_pinned else ends_in_stop:
            continue
        run, index = runs[count], head[order]
        run.order, run.group, run.start, run.end, run.before = order, group, 0, end, carried(loom)
        value = duals.scale * settle(mill, runs, count, True) + nodes[mill.orders[order].article, end]
        while index >= 0:
            value -= duals.values[index] * coefficient(mill, duals.rows[index], run, duals.tables)
            index = following[index]
        values[count] = value
        count += run.output >= 1
        if run.output >= mill.orders[order].work and not is_pinned:
            break
    return count


@kernel
def price_group(mill: Mill, ports: Ports, duals: Duals, group: int, potentials: Potentials, quota: Quota) -> Runs:
    """With LOWER_ONLY, lower the `potentials` until no arc is a short cut.

    From infinity, that gives their shortest ways to the horizon. With another `quota`, take them as duals, minus
    infinity where there is no node, and return the cheapest runs.
    """
    (nodes, mounted), (each, below) = potentials, quota
    horizon, is_given = mill.horizon, each > 0
    paid = tabulate(mill, ports, duals, group)
    best = np.empty((len(mill.orders), horizon), _BEST)
    _go_back(mill, Subproblem(ports, duals, paid, nodes, np.empty(horizon, END)), best, is_given)
    links = link_rows(mill, duals.rows)
    carrying = PricedRuns(np.empty(horizon, RUN), np.empty(horizon))
    runs, count = np.empty(64, RUN), 0
    for loom in range(len(mill.looms)):
        if mill.looms[loom].group == group and mill.looms[loom].mounted >= 0:
            value, end = np.inf, 0
            for at in range(list_carried(mill, duals, links, nodes, loom, carrying)):
                if carrying.values[at] < value:
                    value, end = carrying.values[at], carrying.runs[at].end
            if not is_given:
                unmounted = np.inf if mill.looms[loom].held else nodes[mill.looms[loom].article, 0]
                mounted[loom] = min(mounted[loom], value, unmounted)
            elif value - mounted[loom] < below:
                runs = with_run(runs, count, NewRun(mill.looms[loom].mounted, group, 0, end, carried(loom)))
                count += 1
    for order in range(len(mill.orders)):
        for _ in range(each if paid.longest[order] > 0 else 0):
            start = 0
            for other in range(horizon):
                start = other if best[order, other].value < best[order, start].value else start
            run = best[order, start]
            if not run.value < below:
                break
            runs = with_run(runs, count, NewRun(order, group, start, run.end, run.before))
            count += 1
            run.value = np.inf
    return runs[:count]
