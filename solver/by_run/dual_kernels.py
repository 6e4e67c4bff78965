"""What the side rows' duals pay a run, in tables that pricing by run looks up."""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import ANY, Array, Floats, FloatTable, Ints, Mill, record
from solver.arrays.run_kernels import (
    finish_of,
    output_of,
    pays_by_finish,
    penalties_of,
    terms_of,
    ticks_for,
)
from solver.by_run.ports import Ports
from solver.compiling.compiler import allocating, inlined, subroutine
from solver.master.row_kernels import (
    crew_coefficient,
    output_coefficient,
    pieces_of,
    saved_share,
    span_of,
    unsplit_cost,
)
from solver.master.rows import (
    BEAMS,
    CREWS,
    ENTRIES,
    LATER,
    LOOM_COUNT,
    MEET,
    OUTPUT,
    SAVED,
    START_UP,
    TABLE,
    Rows,
)

# A run of some length after some kind of setup: its reduced cost as far as those decide it, and its output,
# also as a share of the work.
_LENGTH = record("output", "value share")
# What a run's finish adds to the `value` and the `paying` of an end.
_FINISH = record("", "value paying")


class Duals(NamedTuple):
    """The side rows that have a dual, sorted by order, where order k's begin at `first[k]`."""

    rows: Rows
    values: Floats
    first: Ints
    tables: Floats
    scale: float  # how many times the costs count


def duals_by_order(mill: Mill, rows: Array, duals: Array, tables: Array, scale: float) -> Duals:
    chosen = duals.nonzero()[0]
    chosen = chosen[np.argsort(rows["order"][chosen], kind="stable")]
    first = np.searchsorted(rows["order"][chosen], np.arange(len(mill.orders) + 1))
    return Duals(rows[chosen], duals[chosen], first, tables, float(scale))


class Paid(NamedTuple):
    """What the duals pay on one group."""

    number: int
    holding: FloatTable  # [article, period]: for holding the article in all the periods before
    entering: FloatTable  # [article, period]: for a change to it
    crews: FloatTable  # [kind of setup, start]
    beams: FloatTable  # [article, start]: for a setup that takes a beam
    finishing: Annotated[Array, _FINISH, 2]  # [order, end]: only for an order that pays by its finish
    lengths: Annotated[Array, _LENGTH, 1]  # by order, then kind of setup, then ticks from 0 to the order's `longest`
    first_length: Ints  # [order]
    longest: Ints  # [order]
    # [order]: the fewest ticks that yield something after any setup, and the last end that a longer run need have.
    shortest: Ints
    last_end: Ints


@allocating
def tabulate(mill: Mill, ports: Ports, duals: Duals, group: int) -> Paid:
    loom, width = mill.groups[group].loom, mill.tick.shape[1]
    first, longest = np.zeros(len(mill.orders) + 1, np.int64), np.zeros(len(mill.orders), np.int64)
    shortest, last_end = np.zeros(len(mill.orders), np.int64), np.empty(len(mill.orders), np.int64)
    for order in range(len(mill.orders)):
        last_end[order] = width if mill.groups[group].pinned else _last_paying_end(mill, duals, order)
        article, kinds = mill.orders[order].article, 0
        for port in range(ports.first[article], ports.first[article + 1]):
            terms = terms_of(mill, order, loom, ports.ports[port].kind)
            if terms.rate > 0 and is_new_kind(ports, article, port):
                # Only a pin can make it worth weaving more than the whole order in one run.
                whole = width if mill.groups[group].pinned else ticks_for(terms, mill.orders[order].work)
                kinds, longest[order] = kinds + 1, max(longest[order], min(whole, mill.groups[group].ticks))
                shortest[order] = max(shortest[order], ticks_for(terms, 1))
        first[order + 1] = first[order] + kinds * (longest[order] + 1)
    by_article, by_kind = (len(mill.setup), width), (len(mill.setups), width)
    lengths = np.empty(first[-1], _LENGTH)
    paid = Paid(
        group,
        np.zeros(by_article),
        np.zeros(by_article),
        np.zeros(by_kind),
        np.zeros(by_article),
        np.empty((len(mill.orders), width), _FINISH),
        lengths,
        first,
        longest,
        shortest,
        last_end,
    )
    _tabulate_lengths(mill, ports, duals, paid)
    _tabulate_times(mill, duals, paid)
    _tabulate_finishes(mill, duals, paid)
    return paid


@subroutine
def _last_paying_end(mill: Mill, duals: Duals, order: int) -> int:
    """A later period's lateness costs more than the order's rows can pay for a whole run, so idling is better."""
    record, most = mill.orders[order], 0.0
    for index in range(duals.first[order], duals.first[order + 1]):
        row, largest = duals.rows[index], 1.0
        if OUTPUT <= row.kind <= TABLE:
            largest = output_coefficient(row.kind, row.level, record.work, record.work, duals.tables)
        elif row.kind == LOOM_COUNT:
            largest = pieces_of(record.work, int(duals.tables[row.level]), record.work)
        most += abs(duals.values[index]) * largest
    weight, width = duals.scale * record.weight, mill.tick.shape[1]
    end: int = record.due + int(most / weight) + 1 if most < weight * (width - record.due) else width
    return end


@inlined
def is_new_kind(ports: Ports, article: int, port: int) -> bool:
    is_new: bool = port == ports.first[article] or ports.ports[port].kind != ports.ports[port - 1].kind
    return is_new


@subroutine
def _tabulate_lengths(mill: Mill, ports: Ports, duals: Duals, paid: Paid) -> None:
    group = mill.groups[paid.number]
    for order in range(len(mill.orders)):
        article, work, at = mill.orders[order].article, mill.orders[order].work, paid.first_length[order]
        for port in range(ports.first[article], ports.first[article + 1]):
            if at == paid.first_length[order + 1] or not is_new_kind(ports, article, port):
                continue
            terms = terms_of(mill, order, group.loom, ports.ports[port].kind)
            for ticks in range(paid.longest[order] + 1):
                length, output = paid.lengths[at + ticks], output_of(terms, ticks)
                length.value, length.output = np.inf, min(max(output, 0), work)
                length.share = length.output / work
                if output < terms.min_run or (
                    output_of(terms, ticks - 1) >= max(work, terms.min_run) and not group.pinned
                ):
                    continue
                length.value = duals.scale * penalties_of(terms, ticks)
                for index in range(duals.first[order], duals.first[order + 1]):
                    row = duals.rows[index]
                    if OUTPUT <= row.kind <= TABLE:
                        length.value -= duals.values[index] * output_coefficient(
                            row.kind, row.level, output, work, duals.tables
                        )
            at += paid.longest[order] + 1


@subroutine
def _tabulate_times(mill: Mill, duals: Duals, paid: Paid) -> None:
    group, horizon = paid.number, mill.horizon
    for index in range(len(duals.rows)):
        row, dual = duals.rows[index], duals.values[index]
        if row.kind == ENTRIES and (row.group == ANY or row.group == group):
            for period in range(min(row.period, horizon) + 1):
                paid.entering[row.article, period] += dual
        elif START_UP <= row.kind <= MEET and (row.group == ANY or row.group == group):
            first, last, weight = span_of(row, group, duals.tables)
            paid.holding[row.article, first + 1] += dual * weight
            for period in range(first + 1, last):
                paid.entering[row.article, period] += dual * weight
        elif row.kind == BEAMS:
            for start in range(horizon):
                if mill.tick[group, start] < mill.tick[group, row.period + 1]:
                    for article in range(len(mill.setup)):
                        paid.beams[article, start] += dual * mill.supplied[row.level, article]
        elif row.kind == CREWS:
            for kind in range(len(mill.setups)):
                start = row.period
                while (
                    start >= 0 and mill.tick[group, row.period] - mill.tick[group, start] < mill.setups[kind].crew_ticks
                ):
                    paid.crews[kind, start] += dual * crew_coefficient(mill, kind, group, start, row.period)
                    start -= 1
    for article in range(len(mill.setup)):
        for period in range(horizon):
            paid.holding[article, period + 1] += paid.holding[article, period]


@subroutine
def _tabulate_finishes(mill: Mill, duals: Duals, paid: Paid) -> None:
    for order in range(len(mill.orders)):
        for end in range(mill.horizon + 1 if pays_by_finish(mill, order) else 0):
            finish, added = finish_of(mill, paid.number, mill.tick[paid.number, end]), paid.finishing[order, end]
            added.value, added.paying = duals.scale * unsplit_cost(mill, order, finish), 0.0
            for index in range(duals.first[order], duals.first[order + 1]):
                row = duals.rows[index]
                if row.kind == SAVED:
                    added.paying += duals.values[index] * saved_share(mill, row, finish)
                elif row.kind == LATER and finish > row.period:
                    added.value -= duals.values[index]
