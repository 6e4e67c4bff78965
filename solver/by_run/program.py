"""A restricted master by run, laid out for the first-order method."""

import numpy as np

from solver.arrays.layout import Array, Columns, picked
from solver.by_run.decomposition import ByRun
from solver.by_run.first_order_kernels import Program
from solver.master import kernels
from solver.master.rows import Side


class Outline:
    """The rows and columns that the program always has: those of the nodes before the period `last`.

    From then on the looms cost nothing, as if there were any number. Little is woven so late, and a short horizon makes
    the method far quicker.
    """

    def __init__(self, by_run: ByRun, last: int) -> None:
        self._by_run = by_run
        needs, _, slack = by_run.skeleton()
        periods = np.pad(by_run.graph.exists.nonzero()[2], (0, len(needs) - by_run.graph.size))
        self.has_row = periods < last
        self.needs, self.slack = needs[self.has_row], picked(slack, (slack.runs["start"] < last).nonzero()[0])

    def program(self, columns: Columns, side: Side) -> Program:
        """The columns begin with the `slack`, which are the arcs that are no runs."""
        by_run, slack, nodes = self._by_run, len(self.slack.cost), len(self.needs)
        has_row = np.pad(self.has_row, (0, len(side.rows)), constant_values=True)
        _, first, rows, values = kernels.matrix_columns(
            by_run.mill, by_run.network, columns, side.rows, np.zeros(len(has_row)), np.inf
        )
        height, first = nodes + len(side.rows), np.append(first, len(rows))
        rows, end = np.where(has_row, has_row.cumsum() - 1, height)[rows], first[slack]
        its_column = np.repeat(np.arange(slack), np.diff(first[: slack + 1]))
        is_side = (nodes <= rows[:end]) & (rows[:end] < height)
        tails, heads, is_head = rows[first[:slack]], np.full(slack, height), ~is_side & (values[:end] < 0)
        heads[its_column[is_head]] = rows[:end][is_head]
        listed = np.concatenate([is_side.nonzero()[0], np.arange(end, len(rows))])
        lower, upper = (np.concatenate([self.needs, limits, [0]]) for limits in (side.lower, side.upper))
        return Program(
            costs=columns.cost.astype(np.float32),
            bands=_bands(tails, heads).astype(np.uint32),
            columns=its_column[is_side].astype(np.uint32),
            first=(first[slack:] - end + is_side.sum()).astype(np.uint32),
            rows=rows[listed].astype(np.uint32),
            values=values[listed].astype(np.float32),
            lower=lower.astype(np.float32),
            upper=upper.astype(np.float32),
        )


def _bands(tails: Array, heads: Array) -> Array:
    starts = ((np.diff(tails, prepend=-2) != 1) | (np.diff(heads, prepend=-2) != 1)).nonzero()[0]
    return np.column_stack([starts, tails[starts], heads[starts], np.diff(starts, append=len(tails))])
