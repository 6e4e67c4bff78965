"""Compiled parts of the master: its matrix, from the runs that columns hold."""

from typing import Any

import numpy as np

from solver.arrays.layout import RUN, Array, Columns, Floats, FloatTable, Ints, Mill, Runs
from solver.arrays.run_kernels import carried
from solver.compiling.compiler import inlined, kernel
from solver.master.network import IDLE, LET_GO, Network
from solver.master.row_kernels import coefficient, link_rows, list_rows, settle
from solver.master.rows import Rows


@inlined
def _nodes(mill: Mill, network: Network, run: Any) -> tuple[int, int]:
    """The rows of the nodes that an arc leaves and arrives at. There is none at the horizon, and that is -1."""
    nodes, last = network.nodes, network.nodes.shape[1] - 1
    if run.before < 0 and len(network.mounted):
        tail = network.mounted[carried(run.before)]
    else:
        tail = nodes[run.group, min(max(run.before, 0), last)] + run.start
    if run.order >= 0:
        after = min(mill.orders[run.order].article, last)
    else:
        after = (
            run.before
            if run.order == IDLE
            else last
            if run.order == LET_GO
            else mill.looms[carried(run.before)].article
        )
    return tail, nodes[run.group, after] + run.end if run.end < mill.horizon else -1


@kernel
def matrix_columns(
    mill: Mill, network: Network, columns: Columns, rows: Rows, duals: Floats, threshold: float
) -> tuple[Ints, Array, Array, Floats]:
    """The columns whose reduced cost is below `threshold`, and their entries, column by column.

    The master's rows are the owners', then the nodes', then `rows`.
    """
    side = len(duals) - len(rows)
    links, found = link_rows(mill, rows), np.empty(len(rows), np.int64)
    chosen, first = np.empty(len(columns.owner), np.int64), np.empty(len(columns.owner), np.int32)
    room = 8 * len(columns.runs) + len(columns.owner)
    entries, values, sums = np.empty(room, np.int32), np.empty(room), np.zeros(len(duals))
    count = size = 0
    for column in range(len(columns.owner)):
        most = size + 1 + (columns.first[column + 1] - columns.first[column]) * (2 + len(rows))
        if most > len(entries):
            old_entries, old_values, entries, values = entries, values, np.empty(2 * most, np.int32), np.empty(2 * most)
            for entry in range(size):
                entries[entry], values[entry] = old_entries[entry], old_values[entry]
        end = size
        if network.owners > 0 and columns.owner[column] >= 0:
            entries[end], values[end], end = columns.owner[column], 1.0, end + 1
        for at in range(columns.first[column], columns.first[column + 1]):
            run = columns.runs[at]
            if len(network.nodes):
                tail, arrival = _nodes(mill, network, run)
                entries[end], values[end], end = tail, 1.0, end + 1
                if arrival >= 0:
                    entries[end], values[end], end = arrival, -1.0, end + 1
            for place in range(list_rows(mill, links, run, found)):
                value = coefficient(mill, rows[found[place]], run, network.tables)
                if value != 0:
                    entries[end], values[end], end = side + found[place], value, end + 1
        reduced = columns.cost[column]
        for entry in range(size, end):
            sums[entries[entry]] += values[entry]
            reduced -= values[entry] * duals[entries[entry]]
        kept = size
        for entry in range(size, end):
            row = entries[entry]
            if sums[row] != 0:
                entries[kept], values[kept], kept = row, sums[row], kept + 1
                sums[row] = 0
        if reduced < threshold:
            chosen[count], first[count], count, size = column, size, count + 1, kept
    return chosen[:count], first[:count], entries[:size], values[:size]


@kernel
def matrix_rows(mill: Mill, columns: Columns, rows: Rows, tables: Floats) -> tuple[Array, Array, Floats]:
    """The entries of new side rows, as HiGHS takes them."""
    links, found = link_rows(mill, rows), np.empty(len(rows), np.int64)
    # The first pass counts each row's entries, and the second writes them.
    first, filled = np.zeros(len(rows), np.int32), np.zeros(len(rows), np.int64)
    entries, values, last = np.empty(0, np.int32), np.empty(0), np.empty(len(rows), np.int64)
    for writing in (False, True):
        size = 0
        for index in range(len(rows)):
            first[index], filled[index], last[index], size = size, size, -1, size + filled[index]
        entries, values = np.empty(size, np.int32), np.zeros(size)
        for column in range(len(columns.owner)):
            for at in range(columns.first[column], columns.first[column + 1]):
                for place in range(list_rows(mill, links, columns.runs[at], found)):
                    index = found[place]
                    value = coefficient(mill, rows[index], columns.runs[at], tables)
                    if value != 0 and last[index] != column:
                        last[index], filled[index] = column, filled[index] + 1
                    if value != 0 and writing:
                        entries[filled[index] - 1] = column
                        values[filled[index] - 1] += value
    return first, entries, values


@kernel
def copy_columns(source: Columns, chosen: Ints, target: Columns, at: int) -> None:
    """Write the chosen columns to `target` from position `at` on. It may be `source` if they only move down."""
    size = target.first[at]
    for column in chosen:
        first, last = source.first[column], source.first[column + 1]
        target.owner[at], target.cost[at] = source.owner[column], source.cost[column]
        for run in range(first, last):
            target.runs[size] = source.runs[run]
            size += 1
        at += 1
        target.first[at] = size


@kernel
def weighted_runs(columns: Columns, amounts: Floats) -> tuple[Array, Floats]:
    """The runs of the columns that are in use, each with its column's amount."""
    count = 0
    for column in range(len(amounts)):
        if amounts[column] > 1e-9:
            count += columns.first[column + 1] - columns.first[column]
    runs, weights = np.empty(count, RUN), np.empty(count)
    count = 0
    for column in range(len(amounts)):
        if amounts[column] > 1e-9:
            for at in range(columns.first[column], columns.first[column + 1]):
                runs[count], weights[count], count = columns.runs[at], amounts[column], count + 1
    return runs, weights


@kernel
def costs_of(mill: Mill, runs: Runs, exactly: bool) -> Floats:
    """Fills in the runs' outputs too."""
    costs = np.empty(len(runs))
    for at in range(len(runs)):
        costs[at] = settle(mill, runs, at, exactly)
    return costs


@kernel
def looms_in_use(mill: Mill, runs: Runs) -> FloatTable:
    """By group and period."""
    looms = np.zeros(mill.pin.shape)
    for at in range(len(runs)):
        for period in range(runs[at].start, runs[at].end):
            looms[runs[at].group, period] += 1
    return looms
