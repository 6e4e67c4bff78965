"""Writes all that a plan asks as an order book, which reads back to the same problem."""

from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

from openpyxl import Workbook

from planner.files.book_tables import setting_rows, table_of
from planner.files.errors import not_written
from planner.files.reading import ReadOptions, read_sheets
from planner.files.reading.cells import sheets_in
from planner.files.reading.rows.quoting import quoted
from planner.files.reading.rows.statuses import closing_answer, is_closed
from planner.files.reading.sheet import shown
from planner.files.reading.vocabulary import heading_of, unused
from planner.files.workbook import RULED, Sheet, Shown, write_workbook
from planner.model.articles import ANY_LOOM
from planner.model.book import Book
from planner.schema.field import Schema
from planner.schema.kinds import yes_or_no
from planner.schema.orders import with_line
from planner.schema.tables import EXTRA_SHIFTS, ORDERS, SETTINGS, STOPS, TABLES
from planner.text.language import tr
from planner.text.words import fold, own_word

_TABLES = [schema for schema in TABLES.values() if schema is not SETTINGS]


def write_book(book: Book, path: Path) -> None:
    """Write the book in the current language. Raises FileProblem, and then leaves the old file whole."""
    for order in book.orders:
        if order.rates is not None:
            reason = tr(
                "Order {order} has rates of its own from a problem file, which an order book cannot hold. "
                "Save the plan instead.",
                order=order.name,
            )
            raise not_written(Path(path), reason)
    write_workbook(path, lambda workbook: add_book(workbook, book), lambda data: _check_names(book, data, Path(path)))


def _check_names(book: Book, data: bytes, path: Path) -> None:
    """Quotes cannot save every name, such as one with an invisible letter, and none may come back as another."""
    read = read_sheets(sheets_in(data), ReadOptions()).draft
    for written, found in zip_longest(_names(book), _names(read)):
        if written != found:
            reason = tr(
                "The name {name} would not read back as it is. Change it, or save the plan instead.",
                name=repr(written or found),
            )
            raise not_written(path, reason)


def _names(book: Book) -> Iterator[str]:
    """Those on which the problem depends."""
    for schema in _TABLES:
        named = [field for field in schema.fields if field.kind.holds == "name" and schema.name != "priorities"]
        for row in getattr(book, schema.name):
            for value in (field.get(row) for field in named):
                yield from (value,) if isinstance(value, str) else () if value == ANY_LOOM else value


def _as_written(schema: Schema, row: Any) -> Any:
    """With quotes around a name that would mean something else."""
    changes: dict[str, Any] = {
        field.name: quoted(getattr(row, field.name)) for field in fields(row) if field.type is str
    }
    if len(getattr(row, "loom_types", ())) == 1 and row.loom_types != ANY_LOOM:
        changes["loom_types"] = (quoted(row.loom_types[0]),)
    if schema is ORDERS and row.line:
        return with_line(replace(row, **changes | {"name": quoted(row.whole_name), "line": ""}), row.line)
    return replace(row, **changes)


def _fill(workbook: Workbook, schema: Schema, book: Book, *, keep_rare: bool) -> None:
    rows = [_as_written(schema, row) for row in getattr(book, schema.name)]
    every = own_word("cells.all_looms")
    if schema in (STOPS, EXTRA_SHIFTS) and all(fold(loom.name) != every for loom in book.looms):
        rows = [replace(stop, loom=stop.loom or every) for stop in rows]
    header, cells = table_of(schema, rows, keep_empty=True, keep_rare=keep_rare)
    kept = schema.kept_fields(rows)
    for place, field in enumerate(kept, len(header) - len(kept)):
        key = heading_of(ORDERS, field.english).field
        texts = [shown(field.get(row)) for row in rows]
        if key == "status":
            is_read = any(map(is_closed, texts))
        else:
            answer = closing_answer(field.english)
            is_read = bool(key or answer) or (answer is False and False in map(yes_or_no, texts))
        header[place] = unused(field.english) if is_read else field.english
    if book.settings.start is not None and schema is not STOPS:
        # Among dates, a bare number is read with a note, and some as no date.
        dates = {field.heading for field in schema.fields if field.kind.holds == "date"}
        period = own_word("units.periods")
        cells = [
            [
                f"{period} {cell}" if title in dates and isinstance(cell, int) else cell
                for title, cell in zip(header, row, strict=True)
            ]
            for row in cells
        ]
    Sheet(workbook, schema.sheet.title).table(header, cells)


def add_book(workbook: Workbook, book: Book, *, keep_rare: bool = False) -> None:
    """With all the usual sheets and columns, so that a planner sees what else can be filled in."""
    for schema in _TABLES:
        if not schema.rare or getattr(book, schema.name) or keep_rare:
            _fill(workbook, schema, book, keep_rare=keep_rare)
    _add_settings(workbook, book, keep_rare=keep_rare)


def add_mill(workbook: Workbook, book: Book) -> None:
    """All but the orders, and no sheet that would be empty."""
    for schema in _TABLES:
        if schema is not ORDERS and getattr(book, schema.name):
            _fill(workbook, schema, book, keep_rare=False)
    _add_settings(workbook, book, keep_rare=False)


def _add_settings(workbook: Workbook, book: Book, *, keep_rare: bool) -> None:
    settings = []
    for name, item in setting_rows(book.settings, keep_rare=keep_rare):
        value, look = item if isinstance(item, Shown) else (item, RULED)
        settings.append((name, Shown(value, replace(look, align="left"))))
    Sheet(workbook, SETTINGS.sheet.title).table([tr("Setting"), tr("Value")], settings)
