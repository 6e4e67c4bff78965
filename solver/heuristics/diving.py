"""Diving by order: fix the surest patterns, large orders first, and price again in the room that is left."""

from collections.abc import Callable

import numpy as np

from solver.arrays.layout import Array, Columns, picked
from solver.by_order.decomposition import ByOrder
from solver.master.generation import Point, relax
from solver.master.restricted import Master
from solver.progress import Progress

# Each step fixes this share of the work that is left, once the bound is this close to the LP.
_SHARE, _CLOSE_ENOUGH = 0.07, 5e-4


def dive(
    master: Master,
    progress: Progress,
    centre: Point,
    random: np.random.Generator,
    *,
    noise: float = 0,
    on_bound: Callable[[float], None] | None = None,
) -> Array:
    """The runs that were fixed, which at a dead end lack some orders. The master is set free again afterwards.

    `on_bound` gets the bounds that hold before anything is fixed.
    """
    whole = rest = master.decomposition
    assert isinstance(rest, ByOrder)
    sizes = (master.mill.orders["work"] / master.mill.fits["rate"].max(axis=1))[rest.orders]
    is_open = np.ones(master.owners, bool)
    try:
        while is_open.any():
            relaxation = relax(
                master, progress, np.inf, centre=centre, on_bound=on_bound, close_enough=_CLOSE_ENOUGH, proving=False
            )
            on_bound = None
            columns, centre = master.columns, relaxation.point
            amounts = master.lp.values() if relaxation.amounts is None else relaxation.amounts
            used = ((amounts > 1e-6) & (columns.owner >= 0)).nonzero()[0]
            used = used[is_open[columns.owner[used]]]
            merit = amounts[used] * sizes[columns.owner[used]] ** 2 * (1 + noise * random.random(len(used)))
            used = used[np.argsort(-merit, kind="stable")]
            settled = relaxation.amounts is None or amounts[used].min(initial=1) > 1 - 1e-6
            chosen = _fitting(rest, columns, used, sizes, np.inf if settled else _SHARE * sizes[is_open].sum())
            if not len(chosen):
                break
            master.hold(chosen, 1)
            is_open[columns.owner[chosen]] = False
            master.decomposition = rest = rest.fixing(picked(columns, chosen))
            if settled:
                break
    finally:
        master.hold((master.columns.owner >= 0).nonzero()[0], 0)
        master.decomposition = whole
    return rest.fixed_runs


def _fitting(rest: ByOrder, columns: Columns, ranked: Array, sizes: Array, budget: float) -> Array:
    """The first columns that fit together, one for an order, until their orders' sizes reach the budget."""
    room, chosen, owners = rest.capacity.copy(), [], set()
    for column, owner in zip(ranked.tolist(), columns.owner[ranked].tolist(), strict=True):
        if owner in owners:
            continue
        runs = columns.runs[columns.first[column] : columns.first[column + 1]].tolist()
        spans = [room[group, start:end] for _, group, start, end, _, _ in runs]
        for span in spans:
            span -= 1
        if any(span.min() < 0 for span in spans):
            for span in spans:
                span += 1
            continue
        chosen.append(column)
        owners.add(owner)
        budget -= sizes[owner]
        if budget <= 0:
            break
    return np.array(chosen, np.int64)
