"""What a column of dates says as a whole: which cells mean no date, and whether its numbers are weeks."""

from planner.files.reading.findings import Findings, rows_text
from planner.files.reading.headers.table import Table
from planner.files.reading.rows.row import Row
from planner.files.reading.sheet import shown
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.parsing import fold, means_no_date, names_week


def unit_of_dates(table: Table, key: str, rows: list[Row]) -> str:
    """The header's unit; or weeks, where a cell such as KW 12 shows that 14 is one too."""
    texts = {cell for row in rows if isinstance(cell := row.raw(key), str)}
    return table.unit(key) or ("weeks" if any(names_week(fold(text)) for text in texts) else "")


def empty_placeholders(table: Table, rows: list[Row], key: str, findings: Findings, *, dated: bool) -> None:
    """Empties the cells of a column that stand for no date. 0 is one of them, except among period numbers."""
    if key not in table.columns:
        return
    cells = {row.raw(key) for row in rows if row.has(key)}
    nothing = {cell for cell in cells if means_no_date(cell)}
    numbers = {cell: float(text) for cell in cells - nothing if _is_small(text := shown(cell).replace(",", "."))}
    has_dates = len(nothing) + len(numbers) < len(cells) or table.unit(key) == "weeks"
    if table.unit(key) != "periods" and (has_dates or (dated and not any(numbers.values()))):
        nothing.update(cell for cell, number in numbers.items() if number == 0)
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
