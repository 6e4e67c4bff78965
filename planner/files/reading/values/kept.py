"""The orders' other columns, which are kept and exported."""

import math
import re
from collections import Counter
from collections.abc import Callable
from datetime import date, datetime, time, timedelta

from planner.files.reading.rows.listing import other_columns
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import NOTHING, Broken, Padded, Raw, cell_of, column_letter, shown
from planner.files.reading.tables.table import Table
from planner.files.reading.values.notation import style_shown_by
from planner.files.reading.vocabulary import unused, words_of
from planner.model.book import Cell
from planner.text.language import tr
from planner.text.parsing import BadValue, Style, means_no_date, read_moment, read_number
from planner.text.words import words

# No leading zero or plus sign, no exponent, and no more digits than a price has.
_NUMBER = re.compile(r"-?(?!0\d)(?!\d{10})\d[\d.,' ]{0,17}")
_DATE = re.compile(r"\d{1,4}([-/.])\w{1,9}\1\d{2,4}(?:[ T].*)?|.*[^\W\d]{3}.*\b\d{4}\b.*")


class KeptColumns:
    def __init__(self, table: Table, rows: list[TableRow], style: Style) -> None:
        seen: Counter[str] = Counter()
        self._columns: list[tuple[int, str, dict[Raw, Cell]]] = []
        for column in other_columns(table, rows):
            header = _header(table, column)
            seen[header] += 1
            values = _typed_values(table, rows, column, style) if table.sheet.only_text else {}
            self._columns.append((column, header if seen[header] == 1 else f"{header} {seen[header]}", values))

    def of(self, row: TableRow) -> tuple[tuple[str, Cell], ...]:
        cells = ((header, cell_of(row.cells, column), values) for column, header, values in self._columns)
        return tuple((header, values.get(cell, _plain(cell))) for header, cell, values in cells if cell is not None)


def _header(table: Table, column: int) -> str:
    """Marked as not used where it would be taken for a field when it is read again."""
    header, heading = table.headers[column], table.heading(column)
    if heading.field in (None, "grams_per_metre") or column in table.alike("status"):
        return header or tr("Column {letter}", letter=column_letter(column))
    field = table.field_of(heading.field)
    gives_way_again = heading.weak > 1 or (field is not None and field.rare and not table.plans_balance())
    return header if gives_way_again and column not in table.chosen else unused(header)


def _plain(cell: Raw) -> Cell:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Broken | Padded) or (isinstance(cell, float) and not math.isfinite(cell)):
        return shown(cell)
    if isinstance(cell, datetime | time):
        return cell.replace(tzinfo=None)
    if isinstance(cell, timedelta):
        return timedelta(seconds=round(cell.total_seconds(), 3))
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def _typed_values(table: Table, rows: list[TableRow], column: int, style: Style) -> dict[Raw, Cell]:
    """In a file of text, a column's numbers or dates by their texts; none unless all its cells are such."""
    cells = {cell_of(row.cells, column) for row in rows} - NOTHING
    texts = [cell for cell in cells if isinstance(cell, str)]
    is_code = not words("headers.code").isdisjoint(words_of(table.headers[column]))
    if not is_code and all(map(_NUMBER.fullmatch, texts)) and (found := _all(texts, read_number, style)):
        return found
    texts = [text for text in texts if not means_no_date(text)]
    days = _all(texts, read_moment, style) if all(map(_DATE.fullmatch, texts)) else {}
    return days if all(isinstance(day, date) for day in days.values()) else {}


def _all(texts: list[str], read: Callable[[str, Style], Cell], style: Style) -> dict[Raw, Cell]:
    """Where the book's own columns leave a notation open, this column may settle it for itself."""
    own = style_shown_by(texts, style)
    try:
        return {text: _plain(read(text, own)) for text in texts}
    except BadValue:
        return {}
