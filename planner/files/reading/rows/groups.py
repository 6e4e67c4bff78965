"""Group rows: a report may put each group's name and subtotal above its orders, or below them."""

import re
from bisect import bisect_left
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import cell_of, shown
from planner.text.language import tr

_COUNTED = re.compile(r" \((\d{1,6})\)$")
_DIGITS = str.maketrans("012345678", "999999999")
# How far a printed subtotal may be from the sum of its printed parts: so much, or such a share.
_SLACK, _SHARE = 0.051, 0.001
# Enough of a group's orders to see what they are like.
_COMPARED = 50


class Groups(NamedTuple):
    """`alike` only look like the `sure` ones. Those `by_chance` add up, but are more likely orders."""

    sure: set[TableRow]
    alike: set[TableRow]
    by_chance: set[TableRow]


def shape_of(row: TableRow) -> str:
    """OF-123 and WX-7 have one shape."""
    return _shape(shown(row.raw("order")).translate(_DIGITS))


@lru_cache(maxsize=4096)
def _shape(name: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", name))


def _stem(row: TableRow) -> str:
    """OF-123 and OF-7 have one stem, and WX-7 another."""
    return re.sub(r"\d+", "9", shown(row.raw("order")))


def _pattern(row: TableRow) -> tuple[bool, ...]:
    return tuple(map(row.has, row.table.columns))


def group_rows(amounts: dict[TableRow, float], is_total: Callable[[TableRow], bool]) -> Groups:
    """A group's row is the sum of the orders below it, and is unlike them.

    A group must end where the list does, or at another row that is no plain order. That a row equals the one order
    below it may well be chance, so it takes other groups to make it one.
    """
    orders: list[TableRow] = []
    # From the bottom up: at each place where a group can end, the sum and the count of the orders below.
    total, sums, counts = 0.0, [0.0], [0]
    sure: set[TableRow] = set()
    single: set[TableRow] = set()
    # The places in `orders` of those that a row adds up.
    spans: dict[TableRow, range] = {}
    for row, amount in reversed(amounts.items()):
        at = min(bisect_left(sums, total - amount - _SLACK - amount * _SHARE), len(sums) - 1)
        size = len(orders) - counts[at]
        adds_up = amount and size and abs(total - sums[at] - amount) <= _SLACK + amount * _SHARE
        if adds_up:
            spans[row] = range(counts[at], len(orders))
        is_plain = row.has("due")
        count = _count_in(row, orders[-1]) if orders and (adds_up or not is_plain) else 0
        # A subtotal may be of other rows than the list has, such as closed ones too.
        if count and (count == size if adds_up else len(orders) - count == counts[-1]):
            sure.add(row)
            spans[row] = range(len(orders) - count, len(orders))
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
    alike = _like_groups(groups, orders) if groups else set()
    are_marked = any(_is_marked(row, orders[spans[row].start], is_total) for row in groups)
    grouped = len({place for row in groups for place in spans[row]})
    if not are_marked and _are_by_chance(groups, alike, orders, grouped):
        return Groups(set(), set(), groups)
    return Groups(groups, alike, set())


def _count_in(row: TableRow, below: TableRow) -> int:
    """The 2 of "Acme (2)". A dated "4711 (2)" among such names is an order."""
    counted = _COUNTED.search(shown(row.raw("order")))
    if not counted or (row.has("due") and "9" in shape_of(below) and shape_of(row).startswith(shape_of(below))):
        return 0
    return int(counted[1])


def _is_marked(row: TableRow, below: TableRow, is_total: Callable[[TableRow], bool]) -> bool:
    """Whether more than its sum shows that a row is no order."""
    name = shown(row.raw("order"))
    is_heading = name in ("", shown(below.raw("order"))) or _indent(row) < _indent(below)
    return is_heading or is_total(row) or bool(_count_in(row, below))


def _are_by_chance(groups: set[TableRow], alike: set[TableRow], orders: list[TableRow], grouped: int) -> bool:
    """A report that has groups begins with one, and has most of its orders in them."""
    if not groups:
        return False
    first, top = min(groups, key=lambda row: row.index), orders[-1]
    if len(groups) == 1 and grouped < len(orders):
        return True
    if top.index < first.index and top.has("due"):
        return 2 * grouped < len(orders)
    if len(groups) == 1 and (_pattern(first) == _pattern(top) or shape_of(first) == shape_of(top) == "a"):
        return first.has("due") or shape_of(first) == shape_of(top)
    return 4 * grouped < len(orders) and 2 * len(groups) < max(len(alike), 5)


def _indent(row: TableRow) -> int:
    name = shown(cell_of(row.table.sheet.rows[row.index], row.table.key))
    return len(name) - len(name.lstrip())


def _is_unlike(row: TableRow, first: list[TableRow], orders: list[TableRow]) -> bool:
    shapes = set(map(shape_of, first))
    undated = not row.has("due") and 2 * sum(order.has("due") for order in first) > len(first)
    if not row.has("order"):
        # With a line or an article, it is more of the order above.
        return undated or not (row.has("line") or row.has("article"))
    if all(_indent(row) < _indent(order) for order in first) and _stem(row) not in map(_stem, first):
        return True
    has_other_shape = shape_of(row) not in shapes and len(shapes) <= max(1, len(first) // 2)
    is_emptier = any(
        cell_of(row.cells, column) is None and all(cell_of(order.cells, column) is not None for order in first)
        for column in range(len(row.table.headers))
    )
    if all(order.raw("order") == row.raw("order") for order in first):
        # An order's own heading, above its lines.
        return undated or (is_emptier and not row.has("line") and all(order.has("line") for order in first))
    if undated:
        length = len(shown(row.raw("order")))
        has_other_length = all(abs(len(shown(order.raw("order"))) - length) > 1 for order in first)
        return has_other_shape or _stem(row) not in map(_stem, first) or has_other_length
    if not row.has("due") and "9" not in shape_of(row) and all("9" in shape for shape in shapes):
        return True
    shares_due = row.has("due") and any(order.raw("due") == row.raw("due") for order in orders)
    return has_other_shape and (is_emptier or shares_due)


def closing_rows(amounts: dict[TableRow, float]) -> set[TableRow]:
    """Subtotals under their orders that do not say so. It takes several, which leave no order out."""
    if all(row.has("due") for row in amounts):
        return set()
    shapes = {shape_of(row) for row in amounts if row.has("due")}
    closing: set[TableRow] = set()
    group: list[float] = []
    total, largest = 0.0, 0
    for row, amount in amounts.items():
        is_unlike = not row.has("due") and not row.has("line") and shape_of(row) not in shapes
        if amount and is_unlike and abs((sum(group) or total) - amount) <= _SLACK + amount * _SHARE:
            closing.add(row)
            largest, group = max(largest, len(group)), []
        elif amount:
            group.append(amount)
            total += amount
    return closing if shapes and len(closing) > 1 and largest > 1 and not group else set()


def heading_like(rows: list[TableRow]) -> list[TableRow]:
    """Undated rows, from the first on, that are named unlike the dated ones between them, whatever their sums."""
    if not rows or rows[0].has("due"):
        return []
    shapes = {shape_of(row) for row in rows if row.has("due")}
    found = [row for row, below in pairwise(rows) if below.has("due") and shape_of(row) not in shapes]
    return found if len(found) > 1 and found[0] is rows[0] else []


def fill_from_headings(rows: list[TableRow], orders: list[TableRow]) -> None:
    """A list that is grouped by article, customer or status may give that only in the row above each group."""
    if not orders or rows[0] is orders[0]:
        return
    table, planned = rows[0].table, set(orders)
    for key in ("article", "customer", "status"):
        if rows[0].has(key) and not any(order.has(key) for order in orders):
            cell = None
            for row in rows:
                if row in planned:
                    row.put(key, cell)
                elif row.has(key):
                    cell = row.raw(key)
            text = tr("Each order's {field} is read from the row above its group.", field=table.title(key))
            rows[0].findings.warn(table.sheet, text)


def _like_groups(groups: set[TableRow], orders: list[TableRow]) -> set[TableRow]:
    """Such as a group that was folded when the list was exported, so that its orders are missing."""
    patterns, shapes = set(map(_pattern, groups)), {shape_of(row) for row in orders if row.has("due")}
    return {row for row in orders if not row.has("due") and _pattern(row) in patterns and shape_of(row) not in shapes}
