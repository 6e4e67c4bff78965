"""Telling orders from the totals, headings and footers among them. A row is left out only where that is certain."""

import re
from contextlib import suppress

from planner.files.reading.findings import with_rows
from planner.files.reading.looks import ANY_STYLE, number_in
from planner.files.reading.rows.groups import fill_from_headings, find_groups, shape_of
from planner.files.reading.rows.quoting import NAMED_TOTAL, PLAIN_TOTAL, is_quoted, says_total
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import Broken, Padded, shown
from planner.files.reading.vocabulary import QUANTITIES, heading_of
from planner.schema.tables import SETTINGS
from planner.text.language import tr
from planner.text.parsing import SECONDS_IN, BadValue, Style, fold, read_hours, read_moment
from planner.text.words import any_of, words

_FOOTER = re.compile(rf"\W*{any_of('cells.footer')}\b(?:[ :.]|$)|\W*\d+ {any_of('cells.rows')}\b")


def only_orders(rows: list[TableRow], style: Style) -> list[TableRow]:
    """The rows that are orders, or could be. One that is as likely a total or a setting is a fault."""
    amounts = {row: _amount(row, style if style.decimal else ANY_STYLE) for row in rows}
    whole = {row for row in rows if _is_whole(row, amounts[row])}
    shapes = set(map(shape_of, whole))
    totals = _called_totals(amounts, whole, style)
    groups = find_groups({row: 0 if row in totals else amount for row, amount in amounts.items()})
    orders = []
    for row, amount in amounts.items():
        if row in totals:
            row.leave_out(tr("a total"))
        elif row in groups.sure:
            row.leave_out(tr("the sum of a group of orders"))
        elif row in whole:
            orders.append(row)
        elif not amount and _is_footer(row, shapes):
            row.leave_out(tr("a footer"))
        elif not amount and _is_nameless(row, style):
            row.leave_out(tr("no order and no quantity"))
        elif not amount and _is_prose(row, shapes):
            row.leave_out(tr("a heading or a note"))
        elif not row.has("due") and heading_of(SETTINGS, shown(row.raw("order"))).field:
            row.fault("order", tr("This looks like a setting. Move it to a sheet called Settings, or leave it out."))
        elif amount and (row in groups.likely or _may_say_total(row, shapes)):
            remedy = tr('This row may be a total. Leave it out, or give it a name and a due date, or "no date".')
            row.fault("order", remedy)
        else:
            orders.append(row)
    fill_from_headings(rows, orders)
    if doubtful := [row.index for row in orders if row in groups.may and row.has("order")]:
        text = tr("Some rows are planned as orders, though they look like totals. If they are, leave them out.")
        rows[0].findings.warn(rows[0].table.sheet, with_rows(text, doubtful))
    return orders


def _amount(row: TableRow, style: Style) -> float:
    """The row's quantity, as far as it can be read."""
    total = 0.0
    for key in filter(row.has, QUANTITIES):
        if (number := number_in(cell := row.raw(key), style)) is not None:
            total += number
        elif not isinstance(cell, Broken | Padded):
            with suppress(BadValue):
                total += read_hours(cell, style, key) * 3600 / SECONDS_IN.get(key, 3600)
    return total if abs(total) < 1e15 else 0


def _is_whole(row: TableRow, amount: float) -> bool:
    """It has a name, a quantity, and a date or the words for having none; or its name is in quotes."""
    name, due = row.raw("order"), row.table.sheet.at(row.index, row.table.columns["due"])
    is_dated = row.has("due") or fold(shown(due)) in words("calendar.never")
    return is_quoted(name) or bool(amount and row.has("order") and is_dated and not PLAIN_TOTAL.fullmatch(_name(row)))


def _name(row: TableRow) -> str:
    return fold(shown(row.raw("order")))


def _called_totals(amounts: dict[TableRow, float], whole: set[TableRow], style: Style) -> set[TableRow]:
    """Total says so by itself. Total Acme must be a sum too, and so must a Total with a date or an article."""
    # Under Delivery, Total may be the opposite of Partial.
    values = {(at, cell) for row in whole for at, cell in enumerate(row.cells) if isinstance(cell, str)}
    sure, of_one_order = set(), set()
    # The count of the orders so far, by their sum in hundredths.
    total, count, counts, above = 0.0, 0, {0: 0}, None
    for row, amount in amounts.items():
        labels = [] if row in whole else _labels(row, above, values)
        before = round((total - amount) * 100)
        summed = max(count - counts.get(before + slack, count) for slack in (-1, 0, 1))
        is_dated = bool(labels) and _has_due(row, style)
        has_cloth = row.has("article") and not NAMED_TOTAL.search(fold(shown(row.raw("article"))))
        is_plain = any(map(PLAIN_TOTAL.fullmatch, labels)) and not is_dated and not has_cloth
        if _is_starred(row) or is_plain or (labels and summed > 1):
            sure.add(row)
        elif labels and summed and not (is_dated and row.has("order")):
            of_one_order.add(row)
        else:
            total, count, above = total + amount, count + bool(amount), row
            counts[round(total * 100)] = count
    return sure | of_one_order if sure or len(of_one_order) > 1 else sure


def _labels(row: TableRow, above: TableRow | None, values: set[tuple[int, str]]) -> list[str]:
    """The cells that may call a row a total: its name, or any in a row that has none and is no further line."""
    if row.has("order"):
        texts = [_name(row)]
    elif above and any(_is_another(row, above, key) for key in ("line", "article")):
        return []
    else:
        texts = [fold(shown(cell)[:200]) for at, cell in enumerate(row.cells) if cell and (at, cell) not in values]
    # A word for an average counts only as the row's first, since Média is also an urgency.
    first = fold(shown(next(filter(None, row.cells), "")))
    return [text for text in texts if NAMED_TOTAL.search(text) or (text == first and PLAIN_TOTAL.fullmatch(text))]


def _is_another(row: TableRow, above: TableRow, key: str) -> bool:
    return row.has(key) and above.has(key) and row.raw(key) != above.raw(key) and not says_total(shown(row.raw(key)))


def _is_starred(row: TableRow) -> bool:
    """SAP marks a subtotal with a star for each level, in the first cell."""
    first = next(filter(None, row.cells), None)
    is_bare = row.raw("order") in (None, first) and not row.has("due")
    return isinstance(first, str) and set(first) == {"*"} and is_bare


def _texts(row: TableRow) -> list[str]:
    return [fold(cell[:200]) for cell in row.cells if isinstance(cell, str) and not is_quoted(cell)]


def _has_due(row: TableRow, style: Style) -> bool:
    cell = row.raw("due")
    if not isinstance(cell, str):
        return row.has("due") and cell != 0
    try:
        read_moment(cell, style)
    except BadValue:
        return cell[0].isdigit() and " " not in cell
    return True


def _is_footer(row: TableRow, shapes: set[str]) -> bool:
    return any(map(_FOOTER.match, _texts(row)[:1])) and (not _name(row) or shape_of(row) not in shapes)


def _is_nameless(row: TableRow, style: Style) -> bool:
    """With a date and more, it is an order that is still to be filled in."""
    is_lone = sum(cell is not None for cell in row.cells) == 1
    return _name(row) in ("", "0") and (is_lone or not _has_due(row, style))


def _is_prose(row: TableRow, shapes: set[str]) -> bool:
    """A name alone could be an order that is still to be filled in, unless it is plainly words."""
    name, shape = _name(row), shape_of(row)
    if not name or not shapes or sum(map(row.has, row.table.columns)) != 1:
        return False
    is_word = "9" not in shape and all("9" in known for known in shapes)
    is_like_order = shape in shapes or shape.startswith(("9", *(known for known in shapes if "9" in known)))
    return (" " in name or name.endswith(":") or is_word) and not is_like_order


def _may_say_total(row: TableRow, shapes: set[str]) -> bool:
    """Such as Total Acme that is no sum, or a customer's name with Total in the next cell."""
    if row.has("due"):
        return False
    if not row.has("order"):
        return says_total(shown(row.raw("article")))
    is_labelled = any(map(PLAIN_TOTAL.fullmatch, filter(NAMED_TOTAL.search, _texts(row))))
    return (is_labelled or says_total(_name(row))) and shape_of(row) not in shapes
