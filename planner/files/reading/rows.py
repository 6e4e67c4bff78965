"""The rows of a table, and reading their cells with every fault put down to its place."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import TypeVar

from planner.files.reading.findings import Findings, rows_text
from planner.files.reading.quoting import NOTHING, ROUNDED_CODE, RULE, unquoted
from planner.files.reading.sheet import Broken, Padded, Raw, Sheet, Span, cell_of, column_letter, shown
from planner.files.reading.table import Table, filled_rows
from planner.files.reading.vocabulary import QUANTITIES, heading_of, label
from planner.text.formatting import names_text
from planner.text.language import tr, trn
from planner.text.parsing import BadValue, Style, Unclear

T = TypeVar("T")
Reader = Callable[..., T]

_INVISIBLE = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": "", "\ufeff": "", "\u200e": "", "\u200f": ""})


def tidy(cell: Raw) -> Raw:
    if isinstance(cell, str):
        return (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip() or None
    return cell


def read_cell(sheet: Sheet, place: tuple[int, int], cell: Raw, read: Callable[[], T], findings: Findings) -> T | None:
    """What `read` gives, or None after noting the cell's fault."""
    try:
        if isinstance(cell, Broken) and cell.uncalculated:
            raise BadValue(
                tr("This formula was never calculated. Open the file in Excel and save it, or type a value.")
            )
        if isinstance(cell, Broken):
            raise BadValue(tr("The cell holds an error. Mend its formula, or type a value."))
        return read()
    except BadValue as error:
        findings.fault(sheet, str(error), *place, question=error.question if isinstance(error, Unclear) else "")
        return None


@dataclass(slots=True)
class Row:
    table: Table
    index: int
    cells: list[Raw]
    findings: Findings

    def raw(self, field: str) -> Raw:
        column = self.table.columns.get(field)
        return None if column is None or column >= len(self.cells) else self.cells[column]

    def has(self, field: str) -> bool:
        return field in self.table.columns and self.raw(field) not in NOTHING

    def fault(self, field: str, remedy: str) -> None:
        self.findings.fault(self.table.sheet, remedy, self.index, self.table.columns.get(field))

    def leave_out(self, reason: str) -> None:
        self.findings.leave_out(self.table.sheet, self.index, reason)

    def unit(self, field: str) -> str:
        """The unit that the field's header states."""
        return self.table.heading(self.table.columns[field]).unit if field in self.table.columns else ""

    def value(self, field: str, read: Reader[T], style: Style, /, **more: object) -> T | None:
        """None for an empty cell, and for a faulty one."""
        if not self.has(field):
            return None
        cell = self.raw(field)
        plain = cell.value if isinstance(cell, Padded) else cell
        return self._read(field, lambda: read(plain, style, **more))

    def text(self, field: str) -> str:
        """A name as it was typed; "" for an empty cell, and for a faulty one. A dash is empty, but as a row's name."""
        cell = self.raw(field)
        if cell is None or (cell in NOTHING and field not in ("order", "loom")):
            return ""
        return self._read(field, lambda: _name(cell, field)) or ""

    def _read(self, field: str, read: Callable[[], T]) -> T | None:
        place = self.index, self.table.columns[field]
        return read_cell(self.table.sheet, place, self.raw(field), read, self.findings)


def _name(cell: Raw, field: str) -> str:
    if field not in ("customer", "reason"):
        if isinstance(cell, date | time | timedelta):
            raise BadValue(tr("The spreadsheet has turned this name into a date or a time. Type it again, as text."))
        rounded = abs(cell) >= 1e15 if isinstance(cell, float) else ROUNDED_CODE.fullmatch(shown(cell))
        if rounded:
            raise BadValue(tr("The spreadsheet has rounded this long number. Type it again, as text."))
    return unquoted(shown(cell))


def table_rows(table: Table, left_out: frozenset[tuple[str, int]], findings: Findings) -> list[Row]:
    """The rows under the header that hold something, with merged cells filled in."""
    sheet = table.sheet
    for index in filled_rows(sheet):
        if index >= table.top:
            break
        above = Row(table, index, sheet.rows[index], findings)
        if (sheet.name, index) not in left_out and _looks_like_order(above):
            above.fault("order", tr("This looks like an order, but is above the header. Move it, or leave it out."))
        else:
            above.leave_out(tr("above the header"))
    rows = {}
    for index in filled_rows(sheet, table.header_row + 1):
        row = Row(table, index, [tidy(cell) for cell in sheet.rows[index]], findings)
        if (sheet.name, index) in left_out:
            row.leave_out(tr("by your choice"))
        elif not all(cell is None or (isinstance(cell, str) and RULE.fullmatch(cell)) for cell in row.cells):
            rows[index] = row
    _fill_merges(table, rows)
    kept = list(_without_headers(table, list(rows.values())))
    _note_hidden(table, kept, findings)
    return kept


def _looks_like_order(row: Row) -> bool:
    """Sorting a table together with its header leaves orders above it."""
    figures = {field for field in ("due", *QUANTITIES) if shown(row.raw(field))[:1].isdigit()}
    return row.has("order") and "due" in figures and len(figures) > 1


def _fill_merges(table: Table, rows: dict[int, Row]) -> None:
    key = table.key
    shared: dict[int, list[Span]] = defaultdict(list)
    for span in table.sheet.merges:
        is_banner = key is not None and span.left <= key < span.right and span.right - span.left > 1
        if span.top > table.header_row and table.sheet.at(span.top, span.left) is not None and not is_banner:
            for index in range(span.top, min(span.bottom, len(table.sheet.rows))):
                shared[index].append(span)
    for index in sorted(shared.keys() & rows.keys()):
        row = rows[index]
        continues = any(span.top < index and span.left == key for span in shared[index])
        if continues and not any(map(row.has, table.columns)):
            rows.pop(index).leave_out(tr("part of the merged row above"))
        elif key is None or continues or cell_of(row.cells, key) is not None or any(map(row.has, QUANTITIES)):
            for span in shared[index]:
                _fill_span(row, span)


def _fill_span(row: Row, span: Span) -> None:
    table = row.table
    row.cells.extend([None] * (len(table.headers) - len(row.cells)))
    for column in range(span.left, min(span.right, len(table.headers))):
        if row.cells[column] is None and (column == span.left or table.headers[column]):
            row.cells[column] = tidy(table.sheet.at(span.top, span.left))
            for field in QUANTITIES:
                if table.columns.get(field) == column:
                    row.fault(field, tr("A merged quantity could be for each order or for all. Give each its own."))


def _without_headers(table: Table, rows: list[Row]) -> Iterator[Row]:
    """A report repeats its title and its header on each page."""
    above = {_filled(table.sheet.rows[index]) for index in range(min(table.header_row + 1, len(table.sheet.rows)))}
    for row in rows:
        if _filled(row.cells) in above and not _moved(row):
            row.leave_out(tr("the title or the header again"))
            continue
        named = _named_fields(row)
        if len(named) < 2:
            yield row
        elif _moved(row):
            remedy = tr("Another table starts here, with other columns. Move it to a sheet of its own.")
            row.findings.fault(table.sheet, remedy, row.index, min(named))
        else:
            row.leave_out(tr("the title or the header again"))


def _filled(cells: list[Raw]) -> tuple[Raw, ...]:
    return tuple(tidy(cell) for cell in cells if cell is not None)


def _named_fields(row: Row) -> dict[int, str]:
    """The fields that a row names, if it could be a header."""
    filled = [cell for cell in row.cells if cell is not None]
    if not all(isinstance(cell, str) and not cell[0].isdigit() for cell in filled):
        return {}
    fields = {at: heading_of(row.table.vocabulary, cell).field for at, cell in enumerate(row.cells) if cell}
    return {at: field for at, field in fields.items() if field}


def _moved(row: Row) -> bool:
    return any(field != row.table.heading(at).field for at, field in _named_fields(row).items())


def _note_hidden(table: Table, rows: list[Row], findings: Findings) -> None:
    sheet = table.sheet
    if hidden := [row.index for row in rows if row.index in sheet.hidden_rows]:
        text = trn(
            "Row {rows} is hidden or filtered out, and is read all the same.",
            "Rows {rows} are hidden or filtered out, and are read all the same.",
            len(hidden),
            rows=rows_text(hidden),
        )
        findings.warn(sheet, text)
    if struck := [row.index for row in rows if (row.index, table.key) in sheet.struck]:
        findings.warn(sheet, tr("Rows that are struck through are read all the same: {rows}.", rows=rows_text(struck)))
    if sheet.width > len(table.headers):
        findings.warn(
            sheet, tr("The columns past {letter} are left out.", letter=column_letter(len(table.headers) - 1))
        )
    if columns := sorted(sheet.hidden_columns.intersection(table.columns.values())):
        names = names_text([column_letter(column) for column in columns])
        findings.warn(sheet, tr("Hidden columns are read all the same: {names}.", names=names))


def check_columns(table: Table, required: tuple[str, ...], findings: Findings) -> bool:
    """Whether each required field has a column, and no field has two."""
    question = "columns" if table.vocabulary.table == "orders" else ""
    for field, columns in table.rivals.items():
        names = names_text([table.column_text(column) for column in columns])
        remedy = tr("Several columns could be {field}: {names}. Choose one.", field=label(field), names=names)
        findings.fault(table.sheet, remedy, table.header_row, columns[-1], question)
    lacking = [field for field in required if field not in table.fields]
    for field in lacking:
        remedy = tr("No column is headed {field}. Give one that header, or say which it is.", field=label(field))
        findings.fault(table.sheet, remedy, question=question)
    return not lacking and not table.rivals


def other_columns(table: Table, rows: list[Row]) -> list[int]:
    """The columns that hold something and belong to no field."""
    free = (column for column in range(len(table.headers)) if column not in table.columns.values())
    return [column for column in free if any(cell_of(row.cells, column) is not None for row in rows)]
