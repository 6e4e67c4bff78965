"""A row of a table, whose cells are read with every fault put down to its place."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, time, timedelta
from typing import Any, TypeVar

from planner.files.reading.findings import Findings
from planner.files.reading.rows.quoting import ROUNDED_CODE, unquoted
from planner.files.reading.sheet import NOTHING, Broken, Padded, Raw, Sheet, shown
from planner.files.reading.tables.table import Table
from planner.text.language import tr
from planner.text.parsing import BadValue, Unclear

T = TypeVar("T")


def read_cell(
    sheet: Sheet, place: tuple[int, int], findings: Findings, read: Callable[..., T], cell: Raw, *more: Any
) -> T | None:
    """What `read` makes of a cell, or None after noting its fault."""
    try:
        if isinstance(cell, Broken):
            raise BadValue(
                tr("This formula was never calculated. Open the file in Excel and save it, or type a value.")
                if cell.uncalculated
                else tr("The cell holds an error. Mend its formula, or type a value.")
            )
        return read(cell.value if isinstance(cell, Padded) and read is not name_in else cell, *more)
    except BadValue as error:
        findings.fault(sheet, str(error), *place, question=error.question if isinstance(error, Unclear) else "")
        return None


def name_in(cell: Raw, is_label: bool = False) -> str:
    """A name as it was typed. A label is only shown, so what a spreadsheet has made of it will do."""
    if not is_label:
        if isinstance(cell, date | time | timedelta):
            raise BadValue(tr("The spreadsheet has turned this name into a date or a time. Type it again, as text."))
        rounded = abs(cell) >= 1e15 if isinstance(cell, float) else ROUNDED_CODE.fullmatch(shown(cell))
        if rounded:
            raise BadValue(tr("The spreadsheet has rounded this long number. Type it again, as text."))
    return unquoted(shown(cell))


@dataclass(slots=True, eq=False)
class TableRow:
    table: Table
    index: int
    cells: list[Raw]
    findings: Findings

    def raw(self, key: str) -> Raw:
        column = self.table.columns.get(key)
        return None if column is None or column >= len(self.cells) else self.cells[column]

    def has(self, key: str) -> bool:
        column = self.table.columns.get(key)
        return column is not None and column < len(self.cells) and self.cells[column] not in NOTHING

    def put(self, key: str, cell: Raw) -> None:
        column = self.table.columns[key]
        self.cells.extend([None] * (column + 1 - len(self.cells)))
        self.cells[column] = cell

    def fault(self, key: str, remedy: str, question: str = "") -> None:
        self.findings.fault(self.table.sheet, remedy, self.index, self.table.columns.get(key), question)

    def leave_out(self, reason: str) -> None:
        self.findings.leave_out(self.table.sheet, self.index, reason)

    def value(self, key: str, read: Callable[..., T], *more: Any) -> T | None:
        """None for an empty cell, and for a faulty one."""
        if not self.has(key):
            return None
        column = self.table.columns[key]
        return read_cell(self.table.sheet, (self.index, column), self.findings, read, self.cells[column], *more)

    def text(self, key: str, *, is_label: bool = False) -> str:
        """A name; "" for an empty cell, and for a faulty one. A dash is empty, but as a row's own name."""
        if key in ("order", "loom") and not self.has(key):
            return shown(self.raw(key))
        return self.value(key, name_in, is_label) or ""
