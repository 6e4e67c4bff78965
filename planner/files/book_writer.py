"""Writes all that a plan asks as an order book, which reads back to the same problem."""

from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any, TypeVar

from openpyxl import Workbook

from planner.files.book_tables import changeover_table, loom_table, order_table, setting_rows, stop_table
from planner.files.errors import not_written
from planner.files.reading import ReadOptions, read_sheets
from planner.files.reading.formats import sheets_in
from planner.files.reading.quoting import quoted
from planner.files.reading.vocabulary import label
from planner.files.workbook import RULED, Sheet, Shown, write_workbook
from planner.model.book import Book, ChangeoverLine, LoomLine, OrderLine, StopLine
from planner.text.language import tr

Line = TypeVar("Line", OrderLine, LoomLine, StopLine, ChangeoverLine)

_SETTING = replace(RULED, align="left")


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
    for order in book.orders:
        yield from (order.name, order.article, *order.loom_types)
    for loom in book.looms:
        yield from (loom.name, loom.type, loom.mounted, loom.article)
    yield from (stop.loom for stop in book.stops)
    for line in book.changeovers:
        yield from (line.from_article, line.to_article)


def _with_quotes(line: Line) -> Line:
    texts = {field.name: getattr(line, field.name) for field in fields(line) if field.type is str}
    changes: dict[str, Any] = {name: quoted(text) for name, text in texts.items()}
    if isinstance(line, OrderLine) and len(line.loom_types) == 1:
        changes["loom_types"] = (quoted(line.loom_types[0]),)
    return replace(line, **changes)


def add_book(workbook: Workbook, book: Book) -> None:
    """All five sheets with all their columns, so that a planner sees what else can be filled in."""
    book = replace(
        book,
        orders=tuple(map(_with_quotes, book.orders)),
        looms=tuple(map(_with_quotes, book.looms)),
        stops=tuple(map(_with_quotes, book.stops)),
        changeovers=tuple(map(_with_quotes, book.changeovers)),
    )
    settings = [(name, Shown(value, _SETTING)) for name, value in setting_rows(book.settings)]
    Sheet(workbook, label("orders")).table(*order_table(book.orders, keep_empty=True))
    Sheet(workbook, label("looms")).table(*loom_table(book))
    Sheet(workbook, label("stops")).table(*stop_table(book))
    Sheet(workbook, label("changeovers")).table(*changeover_table(book))
    Sheet(workbook, label("settings")).table([tr("Setting"), tr("Value")], settings)
