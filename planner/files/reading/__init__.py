"""Order books as planners really have them. What is certain is read, and what is not is asked about.

`read_sheets` runs the stages, each of which is a folder: cells, tables, columns, rows, values and book.
"""

from itertools import chain
from pathlib import Path

from planner.files.reading.book import whole_book
from planner.files.reading.book.reading import Reading
from planner.files.reading.cells import as_told, load_sheets, unreadable
from planner.files.reading.columns import order_columns
from planner.files.reading.findings import Findings, ReadFault
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows import order_rows
from planner.files.reading.rows.listing import table_rows
from planner.files.reading.sheet import Sheet
from planner.files.reading.tables import find_layout, has_cells
from planner.files.reading.values.notation import find_notation, typed_cells
from planner.files.reading.values.orders import read_orders
from planner.files.reading.values.sheets import MillSheets
from planner.text.language import tr

__all__ = ["ReadFault", "ReadOptions", "Reading", "open_sheets", "read_book", "read_sheets"]


def read_book(path: Path, options: ReadOptions | None = None) -> Reading:
    """Raises FileProblem for a file that cannot be read at all."""
    return read_sheets(open_sheets(Path(path)), options or ReadOptions())


def open_sheets(source: Path | str) -> list[Sheet]:
    """The sheets of a file or of pasted text, to give to `read_sheets` as often as the options change."""
    sheets = load_sheets(source)
    if not any(map(has_cells, sheets)):
        refusals = [f"{sheet.name}: {sheet.refusal}" for sheet in sheets if sheet.refusal]
        raise unreadable(
            source, refusals[0] if refusals else tr("It is empty. Choose a file with a row for each order.")
        )
    return sheets


def read_sheets(sheets: list[Sheet], options: ReadOptions) -> Reading:
    """At least one sheet must have cells. The sheets are left as they are."""
    findings = Findings()
    sheets = as_told(sheets, options, findings)
    layout = find_layout(sheets, options, findings)
    mill = MillSheets(layout, options, findings)
    before = len(findings.faults)
    table = order_columns(layout.orders, options.columns, findings, articles_have_picks=mill.has_picks())
    are_columns_known = len(findings.faults) == before
    rows = table_rows(table, options.left_out, findings)
    rows = rows if are_columns_known else []
    notation = find_notation(chain(mill.typed_cells(), typed_cells(rows)), table.sheet, options, findings)
    book, context = mill.read(notation, rows)
    listing = order_rows(table, rows, context, options, findings, dated=book.settings.start is not None)
    listed = read_orders(listing, context, book, options, findings)
    return whole_book(sheets, listing.table, listed, book, mill, findings, is_listed=are_columns_known)
