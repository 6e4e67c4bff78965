"""A restricted master by run, laid out for the first-order method."""

import numpy as np

from solver.arrays.layout import Array, Columns
from solver.by_run.decomposition import ByRun
from solver.by_run.first_order_kernels import Program
from solver.master import kernels
from solver.master.rows import Side


def program_of(by_run: ByRun, needs: Array, columns: Columns, slack: int, side: Side) -> Program:
    """The first `slack` columns are the arcs that are no runs, and `needs` is what each node's row must come to."""
    height = len(needs) + len(side.rows)
    _, first, rows, values = kernels.matrix_columns(
        by_run.mill, by_run.network, columns, side.rows, np.zeros(height), np.inf
    )
    first = np.append(first, len(rows))
    end = first[slack]
    its_column, is_side = np.repeat(np.arange(slack), np.diff(first[: slack + 1])), rows[:end] >= len(needs)
    tails, heads, is_head = rows[first[:slack]], np.full(slack, height), ~is_side & (values[:end] < 0)
    heads[its_column[is_head]] = rows[:end][is_head]
    listed = np.concatenate([is_side.nonzero()[0], np.arange(end, len(rows))])
    lower, upper = (np.concatenate([needs, limits, [0]]).astype(np.float32) for limits in (side.lower, side.upper))
    return Program(
        costs=columns.cost.astype(np.float32),
        bands=_bands(tails, heads).astype(np.uint32),
        columns=its_column[is_side].astype(np.uint32),
        first=(first[slack:] - end + is_side.sum()).astype(np.uint32),
        rows=rows[listed].astype(np.uint32),
        values=values[listed].astype(np.float32),
        lower=lower,
        upper=upper,
    )


def _bands(tails: Array, heads: Array) -> Array:
    starts = ((np.diff(tails, prepend=-2) != 1) | (np.diff(heads, prepend=-2) != 1)).nonzero()[0]
    return np.column_stack([starts, tails[starts], heads[starts], np.diff(starts, append=len(tails))])
