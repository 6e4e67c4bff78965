"""Compiled parts of the master: its matrix, from the runs that columns hold."""

import numpy as np

from solver.arrays.layout import RUN, Array, Columns, Floats, FloatTable, Ints, Mill, Placed, Rows
from solver.arrays.run_kernels import carried, coefficient, rows_by_order, settle
from solver.compiling.compiler import kernel


@kernel
def matrix_columns(
    mill: Mill, columns: Columns, rows: Rows, owners: int, duals: Floats, threshold: float
) -> tuple[Ints, Array, Array, Floats]:
    """The columns whose reduced cost is below `threshold`, and their entries as HiGHS takes them.

    The master's rows are the owners', then any on capacity (by group and period), then `rows`.
    """
    horizon, side = mill.pin.shape[1], len(duals) - len(rows)
    head, following = rows_by_order(rows, len(mill.orders))
    room = len(columns.owner) + 2 * len(columns.runs)
    for at in range(len(columns.runs)):
        index = head[columns.runs[at].order]
        while index >= 0:
            room, index = room + 1, following[index]
    chosen, first = np.empty(len(columns.owner), np.int64), np.empty(len(columns.owner), np.int32)
    entries, values, sums = np.empty(room, np.int32), np.empty(room), np.zeros(len(duals))
    count = size = 0
    for column in range(len(columns.owner)):
        entries[size], values[size], end = columns.owner[column], 1.0, size + 1
        for at in range(columns.first[column], columns.first[column + 1]):
            run = columns.runs[at]
            if side > owners:
                entries[end], values[end], end = owners + run.group * horizon + run.start, 1.0, end + 1
                if run.end < horizon:
                    entries[end], values[end], end = owners + run.group * horizon + run.end, -1.0, end + 1
            index = head[run.order]
            while index >= 0:
                entries[end], values[end], end = side + index, coefficient(mill, rows, index, columns.runs, at), end + 1
                index = following[index]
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
def matrix_rows(mill: Mill, columns: Columns, rows: Rows) -> tuple[Array, Array, Floats]:
    """The entries of new side rows, as HiGHS takes them."""
    head, following = rows_by_order(rows, len(mill.orders))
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
                index = head[columns.runs[at].order]
                while index >= 0:
                    value = coefficient(mill, rows, index, columns.runs, at)
                    if value != 0 and last[index] != column:
                        last[index], filled[index] = column, filled[index] + 1
                    if value != 0 and writing:
                        entries[filled[index] - 1] = column
                        values[filled[index] - 1] += value
                    index = following[index]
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
def schedule_columns(mill: Mill, placed: Placed, owner: Ints, sequenced: bool) -> Columns:
    """A schedule as columns. Its runs come sorted by `owner`, and those of one loom in time order.

    With `sequenced`, an owner is a loom and its setups are the true ones; without, each is its order's cheapest.
    """
    owners, costs = np.empty(len(placed), np.int64), np.zeros(len(placed))
    first, runs, count, article = np.zeros(len(placed) + 1, np.int64), np.empty(len(placed), RUN), 0, 0
    for at in range(len(placed)):
        loom, order, run = mill.looms[placed[at].loom], placed[at].order, runs[at]
        if at == 0 or owner[at] != owner[at - 1]:
            owners[count], count, article = owner[at], count + 1, loom.article if sequenced else 0
        run.order, run.group, run.start, run.end = order, loom.group, placed[at].start, placed[at].end
        run.before = carried(article) if run.start == 0 and loom.mounted == order else article
        costs[count - 1] += settle(mill, runs, at, sequenced)
        first[count], article = at + 1, mill.orders[order].article if sequenced else 0
    return Columns(owners[:count], costs[:count], first[: count + 1], runs)


@kernel
def usage(mill: Mill, columns: Columns, copies: Floats, rows: Rows, groups: int) -> tuple[FloatTable, Floats]:
    """With each column taken as often as its owner has copies: the looms in use in `groups` groups, and the rows."""
    looms, totals = np.zeros((groups, mill.pin.shape[1])), np.zeros(len(rows))
    head, following = rows_by_order(rows, len(mill.orders))
    for column in range(len(columns.owner)):
        times = copies[columns.owner[column]]
        for at in range(columns.first[column], columns.first[column + 1]):
            run, index = columns.runs[at], head[columns.runs[at].order]
            for period in range(run.start, run.end if groups else 0):
                looms[run.group, period] += times
            while index >= 0:
                totals[index] += times * coefficient(mill, rows, index, columns.runs, at)
                index = following[index]
    return looms, totals
