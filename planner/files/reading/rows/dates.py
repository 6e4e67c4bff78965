"""What a column of dates says as a whole: which cells mean no date, whether its numbers are weeks, and which other
column holds the rest of each date."""

import re
from datetime import date, timedelta

from planner.files.reading.date_formats import date_format, written_out
from planner.files.reading.findings import Findings, rows_text
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import NOTHING, Raw, cell_of, is_clock, shown
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import named_in
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.parsing import fold, means_no_date, names_week
from planner.text.words import words

_NO_DATES = {0, 1753, 9999}


def unit_of_dates(table: Table, key: str, rows: list[TableRow]) -> str:
    """The header's unit; or weeks, where a cell such as KW 12 shows that 14 is one too."""
    texts = {cell for row in rows if isinstance(cell := row.raw(key), str)}
    return table.unit(key) or ("weeks" if any(names_week(fold(text)) for text in texts) else "")


def apply_formats(table: Table, rows: list[TableRow]) -> None:
    """Writes out the dates under a header that states their format, where a cell alone would not show it."""
    for key, column in table.columns.items():
        form, field = date_format(table.headers[column]), table.field_of(key)
        for row in rows if form and field and field.kind.holds == "date" else ():
            cell = row.raw(key)
            if form and not isinstance(cell, date) and not means_no_date(cell):
                row.put(key, written_out(fold(shown(cell)), form) or cell)


def year_columns(table: Table) -> list[int]:
    """A week's year may have a column of its own."""
    years = [at for at, header in enumerate(table.headers) if fold(header) in words("headers.year")]
    return years if len(years) == 1 and years[0] not in table.chosen and table.unit("due") == "weeks" else []


def add_years(table: Table, rows: list[TableRow], findings: Findings) -> None:
    if not rows or not (years := year_columns(table)):
        return
    for row in rows:
        week, year = shown(row.raw("due")), shown(cell_of(row.cells, years[0]))
        if re.fullmatch(r"\D*[1-9]\d?|\D*0[1-9]", week) and re.fullmatch(r"(?:20)?\d\d", year):
            row.put("due", f"{week}/20{year[-2:]}")
    findings.warn(table.sheet, _joined_text(table, years[0], "due"))


def add_times(table: Table, rows: list[TableRow], findings: Findings) -> list[int]:
    """Times of day may have columns of their own: one for each column of dates, or just after one. Gives those."""
    dates = sorted((table.columns[key], key) for key in ("from", "to", "free_from") if key in table.columns)
    free = (at for at in range(len(table.headers) if dates else 0) if at not in table.columns.values())
    clocks = [at for at in free if (cells := table.sample(at)) and all(map(is_clock, cells))]
    # A column of durations says how long, not when.
    clocks = [at for at in clocks if not any(isinstance(cell, timedelta) for cell in table.sample(at))]
    if len(clocks) == len(dates) > 1:
        keys = {at: key for at, (_, key) in zip(clocks, dates, strict=True)}
    else:
        keys = {at + 1: key for at, key in dates if at + 1 in clocks}
    for column, key in keys.items():
        for row in rows:
            if row.has(key) and (clock := cell_of(row.cells, column)) not in NOTHING:
                row.put(key, _at_time(row.raw(key), clock))
        findings.warn(table.sheet, _joined_text(table, column, key))
    return list(keys)


def day_column(table: Table) -> int | None:
    """The column that has each stop's date, where From and To hold only times of day."""
    days = [at for at, header in enumerate(table.headers) if " ".join(named_in(header)) in words("headers.day")]
    if len(days) != 1 or not {"from", "to"} <= table.columns.keys():
        return None
    cells = (*table.sample(table.columns["from"]), *table.sample(table.columns["to"]))
    return days[0] if all(map(is_clock, cells)) else None


def add_days(table: Table, rows: list[TableRow], findings: Findings) -> list[int]:
    """Puts a stop's date before both its times. With neither time it lasts the day. Gives the date's column, if any."""
    if (column := day_column(table)) is None:
        return []
    for row in rows:
        if (day := cell_of(row.cells, column)) in NOTHING:
            continue
        for key in [key for key in ("from", "to") if row.has(key)] or ("from", "to"):
            row.put(key, _at_time(day, row.raw(key)) if row.has(key) else day)
    findings.warn(table.sheet, _joined_text(table, column, "from", "to"))
    return [column]


def _at_time(day: Raw, clock: Raw) -> str:
    return f"{shown(day).removesuffix(' 00:00')} {shown(clock)}"


def _joined_text(table: Table, column: int, *keys: str) -> str:
    fields = names_text([table.title(key) for key in keys])
    return tr("Column {column} is read as part of {field}.", column=table.column_text(column), field=fields)


def empty_placeholders(table: Table, rows: list[TableRow], key: str, findings: Findings, *, dated: bool) -> None:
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
