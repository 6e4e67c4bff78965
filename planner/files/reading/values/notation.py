"""How the file as a whole writes its dates and numbers."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date

from planner.files.reading.date_formats import date_format
from planner.files.reading.findings import Findings
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import Sheet, address
from planner.schema.kinds import Context
from planner.text.language import tr
from planner.text.parsing import BadValue, Style, date_order_of, decimal_mark_of, means_no_date, read_moment


@dataclass(frozen=True, slots=True)
class Typed:
    """A cell that holds text, where its field `holds` a date or a number; or the "header" of a column of dates."""

    holds: str
    text: str
    sheet: Sheet
    row: int
    column: int


def typed_cells(rows: list[TableRow]) -> Iterator[Typed]:
    """Each text of a table's columns once. A row with one value is a note, and says nothing."""
    for key, column in rows[0].table.columns.items() if rows else ():
        field, seen = rows[0].table.field_of(key), set()
        if field and field.kind.holds == "date":
            table = rows[0].table
            yield Typed("header", table.headers[column], table.sheet, table.header_row, column)
        for row in rows if field and field.kind.holds in ("date", "number") else ():
            if field and isinstance(cell := row.raw(key), str) and cell not in seen and _has_several(row):
                seen.add(cell)
                yield Typed(field.kind.holds, cell, row.table.sheet, row.index, column)


def _has_several(row: TableRow) -> bool:
    filled = filter(row.has, row.table.columns)
    return next(filled, None) is not None and next(filled, None) is not None


def style_shown_by(texts: list[str], style: Style) -> Style:
    """The style, with what it leaves open settled by these texts, where they agree."""
    marks, orders = set(map(decimal_mark_of, texts)) - {None}, set(map(date_order_of, texts)) - {None}
    decimal, dates = (found.pop() if len(found) == 1 else None for found in (marks, orders))
    return replace(style, decimal=style.decimal or decimal, dates=style.dates or dates)


def find_notation(cells: Iterable[Typed], sheet: Sheet, options: ReadOptions, findings: Findings) -> Context:
    """A notation is settled by the options, or by headers and cells that allow only one and all agree."""
    orders: dict[str, Typed] = {}
    placeholders: dict[str, Typed] = {}
    marks: set[str] = set()
    for cell in cells:
        if cell.holds == "header":
            if (form := date_format(cell.text)) and form.order in ("dmy", "mdy") and not form.digits:
                orders.setdefault(form.order, cell)
        elif cell.holds == "number":
            marks.update(decimal_mark_of(cell.text) or "")
        elif cell.holds == "date" and (proved := date_order_of(cell.text)):
            (placeholders if means_no_date(cell.text) else orders).setdefault(proved, cell)
    # 31.12.9999 may come from another program than the real dates, so it counts only where they prove nothing.
    orders = orders or (placeholders if len(placeholders) == 1 else {})
    if len(orders) > 1 and options.dates is None:
        day, month = orders["dmy"], orders["mdy"]
        remedy = tr(
            "This date has the month first, but {cell} ({value}) has the day first. Say which is right.",
            cell=address(day.row, day.column),
            value=day.text,
        )
        findings.fault(month.sheet, remedy, month.row, month.column, "dates")
    if len(orders) == 1 and options.dates is None:
        [(order, cell)] = orders.items()
        fields = {"cell": address(cell.row, cell.column), "value": cell.text}
        day_first = tr("Dates are read with the day first, as in {cell} ({value}).", **fields)
        month_first = tr("Dates are read with the month first, as in {cell} ({value}).", **fields)
        findings.remark(cell.sheet, day_first if order == "dmy" else month_first)
    return Context(
        decimal=options.decimal or (marks.pop() if len(marks) == 1 else None),
        dates=options.dates or (next(iter(orders)) if len(orders) == 1 else None),
        epoch=date(1904, 1, 1) if sheet.from_1904 else Style().epoch,
    )


def check_swapped(rows: list[TableRow], style: Style, swapped: bool | None) -> None:
    """A spreadsheet that expects the other order makes a wrong date of 04/01/2027, and leaves 24/01/2027 as text.

    The sign of it is that no date cell has a day past 12, every text date has, and swapping draws them together.
    """
    cells = [(row, row.table.columns[field]) for row in rows for field in ("release", "due") if row.has(field)]
    dates = [(row, column, day) for row, column in cells if isinstance(day := row.cells[column], date)]
    if swapped is False or not dates or any(day.day > 12 for _, _, day in dates):
        return
    if swapped:
        for row, column, day in dates:
            row.cells[column] = _swap(day)
        return
    texts = {text for row, column in cells if isinstance(text := row.cells[column], str)}
    typed = []
    for text in filter(date_order_of, texts):
        with suppress(BadValue):
            if isinstance(moment := read_moment(text, style), date):
                typed.append(moment)
    days = [day for _, _, day in dates]
    if typed and _spread([*typed, *map(_swap, days)]) < _spread(typed + days):
        row, column, day = next(entry for entry in dates if entry[2].day != entry[2].month)
        remedy = tr(
            "The spreadsheet may have swapped day and month in the date cells, as the dates with a day past 12 "
            "are still text. This one may mean {other}. Say whether it did, or retype the dates.",
            other=f"{_swap(day):%Y-%m-%d}",
        )
        row.findings.fault(row.table.sheet, remedy, row.index, column, "swapped")


def _swap(day: date) -> date:
    return day.replace(month=day.day, day=day.month)


def _spread(days: list[date]) -> int:
    return max(day.toordinal() for day in days) - min(day.toordinal() for day in days)
