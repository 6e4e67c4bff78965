"""The thesis's cuts (6.8), counted by run so that they hold, and can be priced, for any windows.

Type I says that an order needs ceil(work / window) looms, which is false where it may run late. Its rounded form
(`PIECES`) counts a longer run for more than one, and so holds for any width. Type II (`SHARE`) is the dual feasible
function; it needs runs that sum to the work exactly, as in a plain problem.
"""

import numpy as np

from solver.arrays.layout import ANY, ENTRY, PIECES, ROW, SHARE, Array, Columns, Mill
from solver.master import kernels as master_kernels
from solver.master.decomposition import Row

# The thesis found no gain from levels above a fifth of the mean work; the first few give nearly all of it.
_LEVELS = range(1, 7)
_BREACH = 0.02


def type_one(order: int, work: int, width: int) -> tuple[Row, tuple[float, float]]:
    return Row(PIECES, order, ANY, width), (-(-work // width), np.inf)


def type_two(order: int, level: int) -> tuple[Row, tuple[float, float]]:
    return Row(SHARE, order, ANY, level), (-np.inf, 1)


def broken_cuts(mill: Mill, runs: Array, amounts: Array, *, plain: bool) -> dict[Row, tuple[float, float]]:
    """For each order, the cut of each type that a fractional schedule breaks the most."""
    work = mill.orders["work"].tolist()
    rates = mill.fits["rate"][runs["order"], mill.groups["type"][runs["group"]]]
    orders = runs["order"].tolist()
    widths = sorted({*zip(orders, runs["output"].tolist(), strict=True), *zip(orders, rates.tolist(), strict=True)})
    cuts = [type_one(order, work[order], width) for order, width in widths if 1 < width < work[order]]
    if plain:
        cuts += [type_two(order, level) for order in range(len(work)) for level in _LEVELS if level < work[order]]
    each = Columns(np.arange(len(runs)), amounts, np.arange(len(runs) + 1), runs)
    totals = master_kernels.usage(mill, each, amounts, np.array([tuple(row) for row, _ in cuts], ROW), 0)[1]
    worst = {}
    breaches = [max(least - total, total - most) for (_, (least, most)), total in zip(cuts, totals, strict=True)]
    for breach, (row, limits) in sorted(zip(breaches, cuts, strict=True)):
        if breach > _BREACH:
            worst[row.kind, row.order] = row, limits
    return dict(worst.values())


def first_entries(mill: Mill) -> dict[Row, tuple[float, float]]:
    """Some loom has to change to each article that none starts with. A sliver of a loom could else weave it all."""
    mounted = mill.looms["mounted"][mill.looms["mounted"] >= 0]
    held = {*mill.looms["article"].tolist(), *mill.orders["article"][mounted].tolist()}
    return {
        Row(ENTRY, ANY, ANY, article): (1, np.inf) for article in sorted(set(mill.orders["article"].tolist()) - held)
    }
