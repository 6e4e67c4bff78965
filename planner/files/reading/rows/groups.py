"""Group rows: a report may put each group's name and subtotal above its orders, or below them."""

import re
from bisect import bisect_left
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from planner.files.reading.rows.quoting import says_total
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


def _is_total(row: TableRow) -> bool:
    return says_total(shown(row.raw("order")))


def _pattern(row: TableRow) -> tuple[bool, ...]:
    return tuple(map(row.has, row.table.columns))


def group_rows(amounts: dict[TableRow, float]) -> Groups:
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
        is_counted = count and (count == size if adds_up else len(orders) - count == counts[-1])
        if is_counted and not _has_own_article(row, orders[-count:]):
            sure.add(row)
            spans[row] = range(len(orders) - count, len(orders))
        elif adds_up and _is_unlike(row, orders[-min(size, _COMPARED) :], orders[counts[at] :]):
            (sure if size > 1 else single).add(row)
        elif is_plain or (amount and row.has("order") and not _is_total(row)):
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
    return _by_evidence(groups, alike, spans, orders)


def _by_evidence(
    groups: set[TableRow],
    alike: set[TableRow],
    spans: dict[TableRow, range],
    orders: list[TableRow],
) -> Groups:
    """Round quantities often add up by chance. Chance does not mark a row, nor put every order in a group."""
    if not groups:
        return Groups(set(), set(), set())
    marked = {row for row in groups if _is_total(row) or _is_marked(row, [orders[at] for at in spans[row]])}
    grouped = len({place for row in groups for place in spans[row]})
    holds_most = 2 * grouped >= len(orders) - len(alike)
    if len(groups) > 1 and (grouped == len(orders) or (holds_most and alike)):
        return Groups(groups, alike, set())
    rest = groups - marked
    is_open = holds_most and (len(rest) > 1 or not any(row.has("due") for row in rest))
    return Groups(marked, alike | rest, set()) if is_open else Groups(marked, set(), rest)


def _count_in(row: TableRow, below: TableRow) -> int:
    """The 2 of "Acme (2)". Above 4712 or 4711 (3), the name 4711 (2) is an order's."""
    name, other = (shown(each.raw("order")) for each in (row, below))
    if not (counted := _COUNTED.search(name)):
        return 0
    shapes = {_shape(_COUNTED.sub("", each).translate(_DIGITS)) for each in (name, other)}
    is_order = len(shapes) == 1 and "9" in shapes.pop() and other != _COUNTED.sub("", name)
    return 0 if is_order else int(counted[1])


def _is_marked(row: TableRow, group: list[TableRow]) -> bool:
    """Whether more than its sum shows that a row is no order."""
    if not row.has("order"):
        return not row.has("line") and not (row.has("article") and len(group) == 1)
    is_own_heading = all(order.raw("order") == row.raw("order") for order in group)
    return is_own_heading or _indent(row) < _indent(group[0]) or _count_in(row, group[-1]) == len(group) > 1


def _has_own_article(row: TableRow, group: list[TableRow]) -> bool:
    """No subtotal names one cloth for orders of another, unless it is Total that stands there."""
    is_named = row.has("article") and not says_total(shown(row.raw("article")))
    return is_named and any(order.has("article") and order.raw("article") != row.raw("article") for order in group)


def _indent(row: TableRow) -> int:
    name = shown(cell_of(row.table.sheet.rows[row.index], row.table.key))
    return len(name) - len(name.lstrip())


def _is_unlike(row: TableRow, first: list[TableRow], orders: list[TableRow]) -> bool:
    if row.has("line") or _has_own_article(row, first):
        return False
    shapes = set(map(shape_of, first))
    undated = not row.has("due") and 2 * sum(order.has("due") for order in first) > len(first)
    if not row.has("order"):
        # With an article and a date, it is more of the order above.
        return undated or not row.has("article")
    if all(_indent(row) < _indent(order) for order in first) and _stem(row) not in map(_stem, first):
        return True
    has_other_shape = shape_of(row) not in shapes and len(shapes) <= max(1, len(first) // 2)
    is_emptier = any(
        cell_of(row.cells, column) is None and all(cell_of(order.cells, column) is not None for order in first)
        for column in range(len(row.table.headers))
    )
    if all(order.raw("order") == row.raw("order") for order in first):
        # An order's own heading, above its lines.
        return undated or (is_emptier and all(order.has("line") for order in first))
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
    group: list[TableRow] = []
    total, largest = 0.0, 0
    for row, amount in amounts.items():
        is_unlike = not row.has("due") and not row.has("line") and shape_of(row) not in shapes
        adds_up = (
            amount
            and is_unlike
            and abs((sum(map(amounts.__getitem__, group)) or total) - amount) <= _SLACK + amount * _SHARE
        )
        if adds_up and not _has_own_article(row, group or [above for above in amounts if above.index < row.index]):
            closing.add(row)
            largest, group = max(largest, len(group)), []
        elif amount:
            group.append(row)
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
