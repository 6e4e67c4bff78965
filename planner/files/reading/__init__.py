"""Order books as planners really have them. What is certain is read, and what is not is asked about."""

from pathlib import Path

from planner.files.reading.book import Reading, read_sheets
from planner.files.reading.cells import load_sheets, unreadable
from planner.files.reading.findings import ReadFault
from planner.files.reading.options import ReadOptions
from planner.files.reading.sheet import Sheet
from planner.files.reading.tables import has_cells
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
