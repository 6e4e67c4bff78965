"""What a column of dates says as a whole: which cells mean no date, whether its numbers are weeks, and which other
column holds the rest of each date."""

import re
from datetime import time

from planner.files.reading.findings import Findings, rows_text
from planner.files.reading.headers.table import Table
from planner.files.reading.rows.row import Row
from planner.files.reading.sheet import NOTHING, Raw, cell_of, shown
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.parsing import fold, means_no_date, names_week
from planner.text.words import words

_CLOCK = re.compile(r"\d\d?[:h]\d\d(?::\d\d)?(?: ?[ap]m)?", re.IGNORECASE)
_NO_DATES = {0, 1753, 9999}


def unit_of_dates(table: Table, key: str, rows: list[Row]) -> str:
    """The header's unit; or weeks, where a cell such as KW 12 shows that 14 is one too."""
    texts = {cell for row in rows if isinstance(cell := row.raw(key), str)}
    return table.unit(key) or ("weeks" if any(names_week(fold(text)) for text in texts) else "")


def year_columns(table: Table) -> list[int]:
    """A week's year may have a column of its own."""
    years = [at for at, header in enumerate(table.headers) if fold(header) in words("headers.year")]
    return years if len(years) == 1 and years[0] not in table.chosen and table.unit("due") == "weeks" else []


def add_years(table: Table, rows: list[Row], findings: Findings) -> None:
    if not (years := year_columns(table)):
        return
    for row in rows:
        week, year = shown(row.raw("due")), shown(cell_of(row.cells, years[0]))
        if re.fullmatch(r"\D*[1-9]\d?|\D*0[1-9]", week) and re.fullmatch(r"(?:20)?\d\d", year):
            row.put("due", f"{week}/20{year[-2:]}")
    findings.warn(table.sheet, _joined_text(table, years[0], "due"))


def add_times(table: Table, rows: list[Row], findings: Findings) -> list[int]:
    """Times of day may have columns of their own: one for each column of dates, or just after one. Gives those."""
    dates = sorted((table.columns[key], key) for key in ("from", "to", "free_from") if key in table.columns)
    free = (at for at in range(len(table.headers) if dates else 0) if at not in table.columns.values())
    clocks = [at for at in free if (cells := table.sample(at)) and all(map(_is_clock, cells))]
    if len(clocks) == len(dates) > 1:
        keys = {at: key for at, (_, key) in zip(clocks, dates, strict=True)}
    else:
        keys = {at + 1: key for at, key in dates if at + 1 in clocks}
    for column, key in keys.items():
        for row in rows:
            if row.has(key) and (clock := cell_of(row.cells, column)) not in NOTHING:
                row.put(key, f"{shown(row.raw(key)).removesuffix(' 00:00')} {shown(clock)}")
        findings.warn(table.sheet, _joined_text(table, column, key))
    return list(keys)


def _is_clock(cell: Raw) -> bool:
    return isinstance(cell, time) or (isinstance(cell, str) and bool(_CLOCK.fullmatch(cell.strip())))


def _joined_text(table: Table, column: int, key: str) -> str:
    return tr("Column {column} is read as part of {field}.", column=table.column_text(column), field=table.title(key))


def empty_placeholders(table: Table, rows: list[Row], key: str, findings: Findings, *, dated: bool) -> None:
    """Empties the cells of a column that stand for no date. So do 0 and 9999, except among period numbers."""
    if key not in table.columns:
        return
    cells = {row.raw(key) for row in rows if row.has(key)}
    nothing = {cell for cell in cells if means_no_date(cell)}
    numbers = {cell: float(text) for cell in cells - nothing if _is_small(text := shown(cell).replace(",", "."))}
    has_dates = len(nothing) + len(numbers) < len(cells) or table.unit(key) == "weeks"
    if table.unit(key) != "periods" and (has_dates or (dated and set(numbers.values()) <= _NO_DATES)):
        nothing.update(cell for cell, number in numbers.items() if number in _NO_DATES)
    emptied = [row for row in rows if row.raw(key) in nothing] if nothing else []
    # An empty due date has a note of its own.
    if emptied and key != "due":
        text = tr(
            "In column {column}, these count as no date: {values}. Rows: {rows}.",
            column=table.column_text(table.columns[key]),
            values=names_text(sorted(map(shown, nothing))),
            rows=rows_text(row.index for row in emptied),
        )
        findings.remark(table.sheet, text)
    for row in emptied:
        row.put(key, None)


def _is_small(text: str) -> bool:
    whole, _, decimals = text.removeprefix("-").partition(".")
    return len(whole) <= 4 and whole.isdecimal() and decimals in ("", "0", "00")
