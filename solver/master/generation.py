"""Column generation, and the Lagrangian bound that makes each of its rounds a proof.

No bound is taken from the LP. Any prices of the right sign give a valid bound through exact pricing, so HiGHS's
tolerances, the artificial columns and an unfinished solve can only make a bound weaker, never wrong.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.arrays.layout import Array, Columns
from solver.master import kernels
from solver.master.decomposition import Decomposition
from solver.master.restricted import Master
from solver.master.rows import Side
from solver.progress import Bounds

# Taken off a bound for rounding errors, as a share of the sizes of the terms that were added up.
FLOAT_MARGIN = 1e-13
_NEGATIVE = -2e-7
_HIGHEST_BIG_M = 1e14
_MOST_STALLS = 1000


class Point(NamedTuple):
    """The decomposition's own prices, and the duals of the side rows."""

    prices: Array
    duals: Array


class Relaxation(NamedTuple):
    """`amounts` is None where the bound passed the cutoff; otherwise it is the LP's solution, worth `value`."""

    bound: float
    value: float
    amounts: Array | None
    point: Point


def lagrangian(
    decomposition: Decomposition, side: Side, point: Point, scale: float = 1.0, *, spares: bool = False
) -> tuple[float, Columns]:
    """A bound within these limits, and the columns that give it. With `scale` 0, above 0 proves it infeasible."""
    duals = point.duals if scale else np.where(np.isfinite(side.rows["fine"]), 0, point.duals)
    columns, total, size = decomposition.price(point.prices, side.rows, duals, scale, spares)
    total, size = total + scale * decomposition.fixed_cost, size + scale * decomposition.fixed_cost
    return proved_bound(total, size, side, duals), columns


def proved_bound(total: float, size: float, side: Side, duals: Array) -> float:
    """Pricing's `total` with the side rows' limits at their duals, less a margin for terms of this `size` in all."""
    if len(duals):
        limits = np.where(duals > 0, side.lower, np.where(duals < 0, side.upper, 0))
        total, size = total + duals @ limits, size + np.abs(duals) @ (np.abs(limits) + 1)
    return float(total - FLOAT_MARGIN * size if total < np.inf else total)


def point_of(master: Master, duals: Array) -> Point:
    """The LP's duals, with any of the wrong sign set to 0."""
    prices = master.decomposition.prices_of(duals[: master.first_side])
    return Point(prices, master.side.signed(duals[master.first_side :]))


def relax(
    master: Master,
    progress: Bounds,
    cutoff: float,
    *,
    centre: Point | None = None,
    on_bound: Callable[[float], None] | None = None,
    close_enough: float = 0,
    proving: bool = True,
) -> Relaxation:
    """Generate columns until the bound passes `cutoff`, or is within the share `close_enough` of the LP's value.

    Pricing is at a point between the LP's duals and `centre`, the best point so far (Wentges's smoothing).
    Unless it is `proving`, it goes on past the best schedule's cost, and accepts a solution with artificial columns.
    """
    bound = -np.inf if centre is None else lagrangian(master.decomposition, master.side, centre)[0]
    last_value, stalls = np.inf, 0
    while True:
        value = master.solve()
        duals = master.lp.duals()
        outer, added = point_of(master, duals), 0
        for weight in (*master.decomposition.smoothing, 0) if centre is not None else (0,):
            point = outer
            if weight and centre is not None:
                point = Point(*(weight * old + (1 - weight) * new for old, new in zip(centre, outer, strict=True)))
            found, columns = lagrangian(master.decomposition, master.side, point, spares=True)
            master.pricing_effort += 0.2 + master.decomposition.effort
            if found > bound or centre is None:
                bound, centre = found, point
                if on_bound is not None:
                    on_bound(bound)
            if bound == np.inf or bound > cutoff or (proving and bound > progress.cutoff):
                return Relaxation(bound, value, None, centre)
            # Once the bound rounds up to the LP's value, no column can raise it.
            if value - (progress.rounded(bound) if proving else bound) <= close_enough * abs(value) + 1e-9:
                break
            added = master.add(columns, duals, _NEGATIVE, thin=value < last_value - 1e-6)
            if added:
                break
        assert centre is not None
        stalls, last_value = (stalls + 1 if value >= last_value else 0), value
        if added and stalls < _MOST_STALLS:
            continue
        amounts = master.lp.values()
        if not proving or master.artificial_use(amounts) < 1e-7 or master.big_m > _HIGHEST_BIG_M:
            return Relaxation(bound, value, amounts, centre)
        # As big-M grows, the duals turn into a certificate that the node has no schedule, if it has none.
        if lagrangian(master.decomposition, master.side, outer, scale=0)[0] > 0:
            return Relaxation(np.inf, value, None, centre)
        master.set_big_m(10 * master.big_m)
        last_value = np.inf


def fractional_runs(master: Master, amounts: Array) -> tuple[Array, Array]:
    """The runs and the idle looms in the LP's solution, and the amount of each."""
    return kernels.weighted_runs(master.columns, amounts)
