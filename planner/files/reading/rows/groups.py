"""Group rows: a report may put each group's name and subtotal above its orders, or below them.

Round quantities often add up by chance, so a sum alone never makes a row a group's.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from planner.files.reading.rows.quoting import is_quoted
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import NOTHING, cell_of, shown
from planner.text.language import tr

_COUNTED = re.compile(r" ?\((\d{1,6})\)$")
# How far a printed subtotal may be from the sum of its printed parts: so much, and such a share.
_SLACK, _SHARE = 0.051, 0.001
# Enough orders to see what they are like.
_COMPARED = 50

# The rows in the list's order or against it, each with its quantity, which is 0 for a total or a note.
Amounts = Mapping[TableRow, float]


class Groups(NamedTuple):
    """The rows that are `sure` to be a group's, those that are `likely` to, and those that just `may` be."""

    sure: set[TableRow]
    likely: set[TableRow]
    may: set[TableRow]


class _Look(NamedTuple):
    filled: frozenset[int]
    has_digit: bool


def shape_of(row: TableRow) -> str:
    """OF-123 and WX-7 have one shape."""
    return _shape(shown(row.raw("order")))


@lru_cache(maxsize=4096)
def _shape(name: str) -> str:
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", _COUNTED.sub("", name)))


def find_groups(amounts: Amounts) -> Groups:
    groups = Groups(set(), set(), set())
    for way in (amounts, dict(reversed(list(amounts.items())))):
        sums, orders = _sums({row: 0 if row in groups.sure else amount for row, amount in way.items()})
        sure = set(sums) if _hold_every_order(sums, orders) else _marked(sums, orders, amounts)
        groups.sure.update(sure)
        groups.likely.update(row for row, span in sums.items() if _is_likely(row, span, orders))
        groups.may.update(row for row, span in sums.items() if len(span) > 1)
    rest = {row: amount for row, amount in amounts.items() if amount and row not in groups.sure}
    looks = set(map(_look, groups.sure))
    for look, rows in _unlike_the_dated(list(rest)).items():
        recurs = len(rows) > 1 and not rows.isdisjoint((next(iter(rest)), next(reversed(rest))))
        if look in looks or (recurs and _share_of_sums(rows, rest) >= (1 if look.has_digit else 0.5)):
            groups.likely.update(rows)
        elif recurs and not look.has_digit:
            groups.may.update(rows)
    return groups


def _sums(amounts: Amounts) -> tuple[dict[TableRow, range], list[TableRow]]:
    """The rows that could head the orders after them, each with the places of those; and the orders, last first.

    A group ends where the list does, or at another row that is no plain order.
    """
    sums: dict[TableRow, range] = {}
    orders: list[TableRow] = []
    # At each place where a group can end, the sum and the count of the orders after it.
    total, totals, counts = 0.0, [0.0], [0]
    for row, amount in reversed(list(amounts.items())):
        at = min(bisect_left(totals, total - amount - _slack(amount)), len(totals) - 1)
        adds_up = abs(total - totals[at] - amount) <= _slack(amount)
        # A subtotal may be of other rows than the list has, such as closed ones too. Its count still tells.
        span = range(counts[at if adds_up else -1], len(orders))
        if amount and span and (adds_up or _count_in(row) == len(span)) and _may_head(row, _some(span, orders)):
            sums[row] = span
        elif amount and any(map(row.has, ("order", "line", "article", "due"))):
            orders.append(row)
            total += amount
            if row.has("due"):
                continue
        if total > totals[-1]:
            totals.append(total)
            counts.append(len(orders))
    return sums, orders


def _slack(amount: float) -> float:
    return _SLACK + abs(amount) * _SHARE


def _some(span: range, orders: list[TableRow]) -> list[TableRow]:
    return [orders[at] for at in span[-_COMPARED:]]


def _may_head(row: TableRow, group: list[TableRow]) -> bool:
    """A group's row is unlike its orders, and says nothing that they contradict."""
    if row.has("line") or is_quoted(row.raw("order")) or _says_its_own(row, group):
        return False
    if row.has("due"):
        return row.has("order") and any(sign(row, group) for sign in (_is_word, _is_outdented, _names_its_lines))
    is_undated_alone = any(order.has("due") for order in group) and not _is_in_series(row, group)
    return is_undated_alone or not row.has("order") or _is_word(row, group) or _names_its_lines(row, group)


def _says_its_own(row: TableRow, group: list[TableRow]) -> bool:
    """Such as a name with a cloth, or another cloth, colour or customer than an order of the group has."""
    if row.has("order") and row.has("article") and not _names_its_lines(row, group):
        return True
    return any(
        _bare(own) != _bare(other)
        for at in _labels(row) - {row.table.key}
        if (own := cell_of(row.cells, at)) not in NOTHING
        for order in group
        if (other := cell_of(order.cells, at)) not in NOTHING
    )


def _labels(row: TableRow) -> frozenset[int]:
    """The columns in which it has a name, an article or words."""
    named = (row.table.columns[key] for key in ("order", "article") if row.has(key))
    return frozenset(
        (*named, *(at for at, cell in enumerate(row.cells) if isinstance(cell, str) and cell[0].isalpha()))
    )


def _bare(cell: object) -> str:
    return _COUNTED.sub("", str(cell))


def _count_in(row: TableRow) -> int:
    """The 2 of "Acme (2)"."""
    label = row.raw("order") or next(filter(None, row.cells), None)
    return int(counted[1]) if isinstance(label, str) and (counted := _COUNTED.search(label)) else 0


def _is_word(row: TableRow, group: list[TableRow]) -> bool:
    """Its name has no digit, where every order's has."""
    shapes = {shape_of(order) for order in group if order.has("order")}
    return "9" not in shape_of(row) and bool(shapes) and all("9" in shape for shape in shapes)


def _lacks_article(row: TableRow, group: list[TableRow]) -> bool:
    return not row.has("article") and all(order.has("article") for order in group)


def _is_in_series(row: TableRow, group: list[TableRow]) -> bool:
    """As OF-99 is among OF-100 and OF-101."""
    name, *others = (_bare(shown(each.raw("order"))) for each in (row, *group))
    stem = re.sub(r"\d+", "9", name)
    return any(re.sub(r"\d+", "9", other) == stem and abs(len(other) - len(name)) <= 1 for other in others)


def _is_outdented(row: TableRow, group: list[TableRow]) -> bool:
    name, *others = (shown(row.table.sheet.at(each.index, row.table.key or 0)) for each in (row, *group))
    is_left = all(len(name) - len(name.lstrip()) < len(other) - len(other.lstrip()) for other in others)
    return is_left and row.has("order") and not _is_in_series(row, group)


def _names_its_lines(row: TableRow, group: list[TableRow]) -> bool:
    """An order's own heading, above lines that each have a number or an article."""
    are_lines = all(order.has("line") for order in group) or _lacks_article(row, group)
    return are_lines and row.has("order") and all(order.raw("order") == row.raw("order") for order in group)


def _stands_out(row: TableRow, group: list[TableRow]) -> bool:
    """A further line has no digit in its name either, having no name."""
    may_be_line = row.has("article") and not _count_in(row) and any(order.has("article") for order in group)
    return _lacks_article(row, group) or (_is_word(row, group) and not may_be_line)


def _hold_every_order(sums: dict[TableRow, range], orders: list[TableRow]) -> bool:
    """Chance seldom puts every order into a group. With two of these three signs as well, it does not."""
    stand_out = all(_stands_out(row, _some(span, orders)) for row, span in sums.items())
    signs = (len(sums) > 2, any(len(span) > 1 for span in sums.values()), stand_out)
    # A row that is labelled otherwise than the rest may be an order that adds up by chance.
    inner = (row for row, span in sums.items() if len(span) < len(orders))
    are_alike = len({(_labels(row), stand_out or _count_in(row) > 0) for row in inner}) < 2
    held = {at for span in sums.values() for at in span}
    return len(sums) > 1 and len(held) == len(orders) and are_alike and sum(signs) > 1


def _marked(sums: dict[TableRow, range], orders: list[TableRow], amounts: Amounts) -> set[TableRow]:
    """Nor does chance give a sum the count of its orders, set it out to their left, or name it as its lines are."""
    missed = {row: amounts[row] - sum(amounts[orders[at]] for at in span) for row, span in sums.items()}
    groups = {row: _some(span, orders) for row, span in sums.items() if abs(missed[row]) <= _slack(amounts[row])}
    counted = {row for row, group in groups.items() if _count_in(row) == len(sums[row]) and _stands_out(row, group)}
    is_told = any(len(sums[row]) > 1 for row in counted)
    return {
        row
        for row, group in groups.items()
        if (row in counted and is_told)
        or _names_its_lines(row, group)
        or (len(group) > 1 and _is_outdented(row, group))
        or (len(sums[row]) == len(orders) > 1 and not _labels(row))
    }


def _is_likely(row: TableRow, span: range, orders: list[TableRow]) -> bool:
    """An undated sum that lacks its orders' article, or that is of the whole list and named unlike them."""
    group, is_of_all = _some(span, orders), len(span) == len(orders)
    if row.has("due"):
        return False
    if _lacks_article(row, group):
        return is_of_all or len(span) > 1 or _count_in(row) == 1
    # A last row may have the count of the orders where their names stand.
    is_named_apart = shape_of(row) not in map(shape_of, group) or shown(row.raw("order")) == str(len(span))
    return is_of_all and (_count_in(row) == len(span) or (len(span) > 1 and is_named_apart))


def _look(row: TableRow) -> _Look:
    return _Look(frozenset(at for at, cell in enumerate(row.cells) if cell not in NOTHING), "9" in shape_of(row))


def _unlike_the_dated(rows: list[TableRow]) -> dict[_Look, set[TableRow]]:
    """Named rows that lack a date, and that no article, line or series of names shows to be orders."""
    dated = [row for row in rows if row.has("due")][:_COMPARED]
    unlike = defaultdict(set)
    for row in rows if dated else ():
        is_bare = row.has("order") and not any(map(row.has, ("due", "line", "article")))
        if is_bare and (_lacks_article(row, dated) or not _is_in_series(row, dated)):
            unlike[_look(row)].add(row)
    return unlike


def _share_of_sums(rows: set[TableRow], amounts: Amounts) -> float:
    """Of those that equal all that stands between them and the next of their kind, above or below."""
    between, own = [0.0], []
    for row, amount in amounts.items():
        if row in rows:
            own.append(amount)
            between.append(0)
        else:
            between[-1] += amount
    misses = (min(abs(amount - between[at]), abs(amount - between[at + 1])) for at, amount in enumerate(own))
    return sum(miss <= _slack(amount) for miss, amount in zip(misses, own, strict=True)) / len(rows)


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
