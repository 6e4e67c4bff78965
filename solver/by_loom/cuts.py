"""The thesis's cuts (6.8), counted by run so that they hold, and can be priced, for any windows.

Type I says that an order needs ceil(work / window) looms, which is false where it may run late. Its rounded form
(`PIECES`) counts a longer run for more than one, and so holds for any width. Type II (`SHARE`) is the dual feasible
function, which needs runs that sum to the work exactly.
"""

import numpy as np

from solver.arrays.layout import Array, Columns, Mill
from solver.master import kernels as master_kernels
from solver.master.rows import PIECES, ROW, SHARE, Row

# The thesis found no gain from levels above a fifth of the mean work; the first few give nearly all of it.
_LEVELS = range(1, 7)
_BREACH = 0.02


def type_one(order: int, work: int, width: int) -> tuple[Row, tuple[float, float]]:
    return Row(PIECES, order, level=width), (-(-work // width), np.inf)


def type_two(order: int, level: int) -> tuple[Row, tuple[float, float]]:
    return Row(SHARE, order, level=level), (-np.inf, 1)


def broken_cuts(mill: Mill, runs: Array, amounts: Array) -> dict[Row, tuple[float, float]]:
    """For each order, the cut of each type that a fractional schedule breaks the most."""
    work = mill.orders["work"].tolist()
    widths = sorted(set(runs[["order", "output"]].tolist()))
    cuts = [type_one(order, work[order], width) for order, width in widths if 1 < width < work[order]]
    cuts += [type_two(order, level) for order in range(len(work)) for level in _LEVELS if level < work[order]]
    each = Columns(np.arange(len(runs)), amounts, np.arange(len(runs) + 1), runs)
    first, which, values = master_kernels.matrix_rows(
        mill, each, np.array([tuple(row) for row, _ in cuts], ROW), np.zeros(0)
    )
    totals = np.bincount(
        np.repeat(np.arange(len(cuts)), np.diff(first, append=len(which))), values * amounts[which], len(cuts)
    )
    worst = {}
    breaches = [max(least - total, total - most) for (_, (least, most)), total in zip(cuts, totals, strict=True)]
    for breach, (row, limits) in sorted(zip(breaches, cuts, strict=True)):
        if breach > _BREACH:
            worst[row.kind, row.order] = row, limits
    return dict(worst.values())
