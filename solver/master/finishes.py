"""The cost of a split order's finish, as soft rows, and the branch that makes them exact.

The finishes that an order can have are cut into steps, each twice as long as the one before. A step has a SAVED row,
whose fine is the cost of that step. A run counts in it by its share of the work, times the share of the fine that its
own finish would spare. So the fines come to the mean cost of the runs' finishes, or less, where the order pays for the
last. A branch narrows the order's finishes until the two agree.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.arrays.finishing import costs_by_finish, dearest_finishes
from solver.arrays.layout import Array, Mill
from solver.master.rows import FORFEIT, LATER, LIFTED, SAVED, Limits, Row

_SMALL = 1e-6


def split_orders_that_pay(mill: Mill) -> list[int]:
    return [int(order) for order in ((dearest_finishes(mill) > 0) & (mill.orders["max_runs"] > 1)).nonzero()[0]]


def finish_limits(mill: Mill, order: int, first: int, last: int) -> Limits:
    """The rows of an order that finishes from `first` to `last`."""
    costs, record = costs_by_finish(mill, order).tolist(), mill.orders[order]
    begin = int(max(record["due"], record["first_finish"]))
    steps = (begin + (1 << doublings >> 1) for doublings in range(mill.horizon.bit_length() + 1))
    edges = [first, *(edge for edge in steps if first < edge < last), last]
    rows = [Row(SAVED, order, period=a, end=b, fine=costs[b] - costs[a]) for a, b in pairwise(edges)]
    limits = {
        row: (1.0, np.inf) for row in [Row(FORFEIT, order, period=first, fine=costs[first]), *rows] if row.fine > 0
    }
    if last < record["deadline"]:
        limits[Row(LATER, order, period=last)] = (-np.inf, 0.0)
    return limits


@dataclass(frozen=True, slots=True)
class FinishSplit:
    """The order of `row` finishes by its period, or later. `value` is the share of its work that is later."""

    row: Row
    value: float
    below: Limits
    above: Limits

    @property
    def pushes(self) -> tuple[float, float]:
        return self.value, 1 - self.value

    def sides(self, limits: Limits) -> tuple[Limits, Limits]:
        return self.below, self.above


def finish_splits(mill: Mill, runs: Array, amounts: Array, limits: Limits) -> list[FinishSplit]:
    """For each order whose rows pay less than its last run's finish costs, the worst first."""
    rows_of: dict[int, list[Row]] = {order: [] for order in split_orders_that_pay(mill)}
    for row, bounds in limits.items() if rows_of else ():
        if row.kind >= SAVED and bounds != LIFTED:
            rows_of[row.order].append(row)
    ranked = []
    for order, rows in rows_of.items():
        its = (runs["order"] == order) & (amounts > _SMALL)
        groups, work = runs["group"][its], mill.orders["work"][order]
        finishes = mill.period[groups, mill.tick[groups, runs["end"][its]] - 1] + 1
        shares = amounts[its] * np.minimum(runs["output"][its], work) / work
        costs = costs_by_finish(mill, order)
        unpaid = costs[finishes].max(initial=0) - sum(_fine_paid(row, costs, finishes, shares) for row in rows)
        if unpaid > 1e-9 * costs[-1] and (split := _split(mill, order, rows, finishes, shares)):
            ranked.append((unpaid * min(split.pushes), split))
    return [split for _, split in sorted(ranked, key=lambda pair: -pair[0])]


def _fine_paid(row: Row, costs: Array, finishes: Array, shares: Array) -> float:
    if row.kind != SAVED:
        return row.fine if row.kind == FORFEIT else 0.0
    spared = shares @ np.maximum(costs[row.end] - costs[np.maximum(finishes, row.period)], 0)
    return max(row.fine - float(spared), 0)


def _split(mill: Mill, order: int, rows: list[Row], finishes: Array, shares: Array) -> FinishSplit | None:
    """At the period where the work is most evenly divided, for what the next period costs."""
    record, costs = mill.orders[order], costs_by_finish(mill, order)
    first = max([int(record["first_finish"]), *(row.period for row in rows if row.kind == FORFEIT)])
    last = min([int(record["deadline"]), *(row.period for row in rows if row.kind == LATER)])
    periods = np.arange(first, min(finishes.max(), last))
    later = np.clip(1 - np.bincount(finishes, shares).cumsum()[periods], 0.01, 0.99)
    merits = later * (1 - later) * (costs[periods + 1] - costs[periods])
    if not merits.any():
        return None
    # Of equal merits the latest, which is just before a run's finish.
    at = len(merits) - 1 - int(merits[::-1].argmax())
    period, lifted = int(periods[at]), dict.fromkeys(rows, LIFTED)
    below, above = finish_limits(mill, order, first, period), finish_limits(mill, order, period + 1, last)
    return FinishSplit(Row(LATER, order, period=period), float(later[at]), {**lifted, **below}, {**lifted, **above})
