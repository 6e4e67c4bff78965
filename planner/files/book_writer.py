"""Writes all that a plan asks as an order book, which reads back to the same problem."""

from dataclasses import replace
from pathlib import Path

from openpyxl import Workbook

from planner.core.language import tr
from planner.core.plan import Book
from planner.files.book_tables import changeover_table, loom_table, order_table, setting_rows, stop_table
from planner.files.errors import not_written
from planner.files.reading.vocabulary import label
from planner.files.workbook import RULED, Sheet, Shown, write_workbook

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
    write_workbook(path, lambda workbook: add_book(workbook, book))


def add_book(workbook: Workbook, book: Book) -> None:
    """All five sheets with all their columns, so that a planner sees what else can be filled in."""
    settings = [(name, Shown(value, _SETTING)) for name, value in setting_rows(book.settings)]
    Sheet(workbook, label("orders")).table(*order_table(book.orders, keep_empty=True))
    Sheet(workbook, label("looms")).table(*loom_table(book))
    Sheet(workbook, label("stops")).table(*stop_table(book))
    Sheet(workbook, label("changeovers")).table(*changeover_table(book))
    Sheet(workbook, label("settings")).table([tr("Setting"), tr("Value")], settings)
