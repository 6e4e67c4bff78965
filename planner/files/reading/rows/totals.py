"""Telling orders from the totals, headings and footers among them. A row is left out only where that is certain."""

import re
from collections.abc import Iterator
from contextlib import suppress

from planner.files.reading.findings import with_rows
from planner.files.reading.rows.groups import closing_rows, fill_from_headings, group_rows, heading_like, shape_of
from planner.files.reading.rows.quoting import NAMED_TOTAL, PLAIN_TOTAL, is_quoted
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import Broken, Padded, shown
from planner.files.reading.vocabulary import QUANTITIES, heading_of
from planner.schema.tables import SETTINGS
from planner.text.language import tr
from planner.text.parsing import SECONDS_IN, BadValue, Style, fold, read_hours, read_moment, read_number, split_unit
from planner.text.words import any_of

_FOOTER = re.compile(rf"\W*{any_of('cells.footer')}\b(?:[ :.]|$)|\W*\d+ {any_of('cells.rows')}\b")
_ANY_MARK = Style(decimal=".")


class _Sums:
    """Tells whether a number is the sum of the last few orders' quantities, or of them all."""

    def __init__(self) -> None:
        self._total = 0.0
        self._count = 0
        self._counts = {0: 0}

    def add(self, quantity: float) -> None:
        self._total += quantity
        self._count += 1
        self._counts[round(self._total * 100)] = self._count

    def orders_in(self, quantity: float) -> int:
        before = round((self._total - quantity) * 100)
        return max(self._count - self._counts.get(before + slack, self._count) for slack in (-1, 0, 1))


def order_rows(rows: list[TableRow], style: Style) -> list[TableRow]:
    """The rows that are orders, or could be."""
    orders = list(_without_totals(rows, style))
    fill_from_headings(rows, orders)
    if doubtful := heading_like(orders):
        text = tr("Some rows have no due date, and names unlike the orders'. If they are totals, leave them out.")
        rows[0].findings.warn(rows[0].table.sheet, with_rows(text, (row.index for row in doubtful)))
    return orders


def _without_totals(rows: list[TableRow], style: Style) -> Iterator[TableRow]:
    sums = {field: _Sums() for field in QUANTITIES}
    keys = [key for key in QUANTITIES if rows and key in rows[0].table.columns]
    measured = {row: _quantities(row, keys, style) for row in rows}
    amounts = {row: sum(found.values()) for row, found in measured.items()}
    groups, like_groups, by_chance = group_rows(amounts)
    groups = groups or closing_rows(amounts)
    whole = {row for row, found in measured.items() if found and row.has("order") and row.has("due")} - groups
    shapes = set(map(shape_of, whole))
    above: TableRow | None = None
    for row, quantities in measured.items():
        is_whole = row in whole and not PLAIN_TOTAL.fullmatch(fold(shown(row.raw("order"))))
        doubtful = not is_whole and not is_quoted(row.raw("order"))
        sums_of = quantities.items() if doubtful else ()
        summed = max((sums[field].orders_in(amount) for field, amount in sums_of), default=0)
        if doubtful and (row in groups or (summed and above and _closes_group(row, above))):
            row.leave_out(tr("a total"))
        elif doubtful and (reason := _why_no_order(row, style, shapes, bool(quantities), summed)):
            row.leave_out(reason)
        elif doubtful and not row.has("due") and heading_of(SETTINGS, shown(row.raw("order"))).field:
            row.fault("order", tr("This looks like a setting. Move it to a sheet called Settings, or leave it out."))
        elif doubtful and quantities and (row in like_groups or _may_be_total(row, shapes, summed)):
            row.fault("order", tr("This row may be a total. Leave it out, or give it a name and a due date."))
        else:
            if row in by_chance:
                text = tr("An order is as large as those below it together. If it is their total, leave it out.")
                row.findings.warn(row.table.sheet, with_rows(text, [row.index]))
            for field, amount in quantities.items():
                sums[field].add(amount)
            yield (above := row)


def _quantities(row: TableRow, keys: list[str], style: Style) -> dict[str, float]:
    """The row's quantities other than zero, as far as they can be read."""
    found = {}
    for field in filter(row.has, keys):
        cell = row.raw(field)
        if isinstance(cell, Broken):
            continue
        cell = cell.value if isinstance(cell, Padded) else cell
        guess = style if style.decimal else _ANY_MARK
        try:
            found[field] = read_number(split_unit(cell)[0] if isinstance(cell, str) else cell, guess)
        except BadValue:
            with suppress(BadValue):
                found[field] = read_hours(cell, guess, field) * (3600 / SECONDS_IN.get(field, 3600))
    return {field: amount for field, amount in found.items() if 0 < abs(amount) < 1e15}


def _closes_group(row: TableRow, above: TableRow) -> bool:
    """A sum with no name and no date, whose one label is what the orders above it share."""
    if row.has("order") or row.has("due") or row.has("line"):
        return False
    labels = [text for text in _texts(row) if not text[:1].isdigit()]
    return len(labels) == 1 and labels[0] in _texts(above)


def _is_starred(row: TableRow) -> bool:
    """SAP marks a subtotal with a star for each level, in the first cell."""
    first = next(cell for cell in (*row.cells, "") if cell is not None)
    return isinstance(first, str) and set(first) == {"*"} and row.raw("order") in (None, first)


def _texts(row: TableRow) -> list[str]:
    return [fold(cell[:200]) for cell in row.cells if isinstance(cell, str) and not is_quoted(cell)]


def _is_labelled(row: TableRow) -> bool:
    """A word for an average counts only as the row's first, since Média is also an urgency."""
    first = fold(shown(next((cell for cell in row.cells if cell is not None), "")))
    return any(PLAIN_TOTAL.fullmatch(text) and (text == first or NAMED_TOTAL.search(text)) for text in _texts(row))


def _has_due(row: TableRow, style: Style) -> bool:
    cell = row.raw("due")
    if not isinstance(cell, str):
        return row.has("due") and cell != 0
    try:
        read_moment(cell, style)
    except BadValue:
        return cell[0].isdigit() and " " not in cell
    return True


def _why_no_order(row: TableRow, style: Style, shapes: set[str], has_quantity: bool, summed: int) -> str | None:
    name = shown(row.raw("order"))
    if not row.has("due") and _is_starred(row):
        return tr("a total")
    named_total = bool(PLAIN_TOTAL.fullmatch(fold(name)))
    texts, has_due = _texts(row), _has_due(row, style)
    is_plain_total = (named_total or not name) and _is_labelled(row)
    is_total = any(map(NAMED_TOTAL.search, texts)) and (not name or NAMED_TOTAL.search(fold(name)))
    if (is_plain_total and not has_due) or (is_total and summed > has_due * bool(name)):
        return tr("a total")
    if has_quantity:
        is_bare = not (name or texts or has_due or row.has("line") or row.has("article"))
        return tr("a total") if summed > 1 and is_bare else None
    if texts and _FOOTER.match(texts[0]) and (not name or shape_of(row) not in shapes):
        return tr("a heading or a note")
    if not name or name == "0":
        lone = sum(cell is not None for cell in row.cells) == 1
        return tr("no order and no quantity") if lone or not has_due or row.raw("due") == 0 else None
    # A name alone could be an order that is still to be filled in, unless it is plainly prose.
    is_word = "9" not in shape_of(row) and all("9" in shape for shape in shapes)
    is_prose = (" " in name or name.endswith(":") or is_word) and not _starts_like_order(shape_of(row), shapes)
    is_alone = sum(map(row.has, row.table.columns)) == 1
    return tr("a heading or a note") if is_prose and is_alone and shapes else None


def _starts_like_order(shape: str, shapes: set[str]) -> bool:
    return shape in shapes or shape[0] == "9" or any(shape.startswith(known) for known in shapes if "9" in known)


def _may_be_total(row: TableRow, shapes: set[str], summed: int) -> bool:
    if row.has("due") or not row.has("order"):
        return False
    name = shown(row.raw("order"))
    is_unlike = bool(shapes) and shape_of(row) not in shapes
    is_labelled = _is_labelled(row) or (is_unlike and NAMED_TOTAL.search(fold(name)))
    is_bare = not any(map(row.has, ("release", "article", "late_penalty", "loom_types")))
    # A total row may hold the count of the orders where their names stand.
    return bool(is_labelled) or (is_bare and summed > 1 and (is_unlike or name == str(summed)) and bool(shapes))
