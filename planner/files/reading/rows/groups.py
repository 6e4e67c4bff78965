"""Group rows: a report may put each group's name and subtotal above its orders."""

import re
from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache

from planner.files.reading.rows.row import Row
from planner.files.reading.sheet import cell_of, shown

_COUNTED = re.compile(r" \((\d+)\)$")
_DIGITS = str.maketrans("012345678", "999999999")
# How far a printed subtotal may be from the sum of its printed parts: so much, or such a share.
_SLACK, _SHARE = 0.051, 0.001
# Enough of a group's orders to see what they are like.
_COMPARED = 50


def shape_of(row: Row) -> str:
    """OF-123 and WX-7 have one shape."""
    return _shape(shown(row.raw("order")).translate(_DIGITS))


@lru_cache(maxsize=4096)
def _shape(name: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", name))


def _stem(row: Row) -> str:
    """OF-123 and OF-7 have one stem, and WX-7 another."""
    return re.sub(r"\d+", "9", shown(row.raw("order")))


def _pattern(row: Row) -> tuple[bool, ...]:
    return tuple(map(row.has, row.table.columns))


def group_rows(amounts: dict[Row, float], is_total: Callable[[Row], bool]) -> tuple[set[Row], set[Row]]:
    """The rows that are the sum of the orders below them and are unlike those; and those that only look the same.

    A group must end where the list does, or at another row that is no plain order. That a row equals the one order
    below it may well be chance, so it takes other groups to make it one.
    """
    orders: list[Row] = []
    # From the bottom up: at each place where a group can end, the sum and the count of the orders below.
    total, sums, counts = 0.0, [0.0], [0]
    sure: set[Row] = set()
    single: set[Row] = set()
    for row, amount in reversed(amounts.items()):
        at = min(bisect_left(sums, total - amount - _SLACK - amount * _SHARE), len(sums) - 1)
        size = len(orders) - counts[at]
        adds_up = amount and size and abs(total - sums[at] - amount) <= _SLACK + amount * _SHARE
        is_plain = row.has("due")
        if adds_up and (counted := _COUNTED.search(shown(row.raw("order")))) and int(counted[1]) == size:
            sure.add(row)
        elif adds_up and _is_unlike(row, orders[-min(size, _COMPARED) :], orders[counts[at] :]):
            (sure if size > 1 else single).add(row)
        elif is_plain or (amount and row.has("order") and not is_total(row)):
            orders.append(row)
            total += amount
            if is_plain:
                continue
        if total > sums[-1]:
            sums.append(total)
            counts.append(len(orders))
    patterns = set(map(_pattern, sure))
    heads_every_order = 1 < len(single) == len(orders)
    groups = sure | {row for row in single if heads_every_order or _pattern(row) in patterns}
    return groups, _like_groups(groups, orders) if groups else set()


def _is_unlike(row: Row, first: list[Row], orders: list[Row]) -> bool:
    shapes = set(map(shape_of, first))
    undated = not row.has("due") and 2 * sum(order.has("due") for order in first) > len(first)
    if not row.has("order"):
        return undated
    has_other_shape = shape_of(row) not in shapes and len(shapes) <= max(1, len(first) // 2)
    is_emptier = any(
        cell_of(row.cells, column) is None and all(cell_of(order.cells, column) is not None for order in first)
        for column in range(len(row.table.headers))
    )
    if all(order.raw("order") == row.raw("order") for order in first):
        # An order's own heading, above its lines.
        return undated or (is_emptier and not row.has("line") and all(order.has("line") for order in first))
    if undated:
        return has_other_shape or _stem(row) not in map(_stem, first)
    shares_due = row.has("due") and any(order.raw("due") == row.raw("due") for order in orders)
    return has_other_shape and (is_emptier or shares_due)


def _like_groups(groups: set[Row], orders: list[Row]) -> set[Row]:
    """Such as a group that was folded when the list was exported, so that its orders are missing."""
    patterns, shapes = set(map(_pattern, groups)), {shape_of(row) for row in orders if row.has("due")}
    return {row for row in orders if not row.has("due") and _pattern(row) in patterns and shape_of(row) not in shapes}
