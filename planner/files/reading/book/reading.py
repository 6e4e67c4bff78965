"""What a reading gives."""

from dataclasses import dataclass
from typing import Any

from planner.files.reading.book.summary import summary_of
from planner.files.reading.findings import ReadFault
from planner.files.reading.rows.statuses import Status
from planner.files.reading.sheet import Sheet
from planner.files.reading.tables.table import Table
from planner.model.book import Book, OrderLine
from planner.schema.tables import ORDERS


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """`book` is None while there are faults, and `draft` is the book as far as it could be read."""

    book: Book | None
    draft: Book
    faults: tuple[ReadFault, ...]
    warnings: tuple[str, ...]
    remarks: tuple[str, ...]
    # What neither the file nor the options gave, of "looms", "start", and "aim" or else "setup_penalty".
    missing: tuple[str, ...]
    # Whether a plan with dates is woven day and night, every day, only because nothing says otherwise.
    assumes_week: bool

    # For a preview.
    sheets: tuple[Sheet, ...]
    table: Table
    left_out: dict[tuple[str, int], str]
    statuses: tuple[Status, ...]

    # For Reload: the file's own articles, looms, stops and changeovers, as far as they have no faults; the settings
    # that it states, by the fields of Settings, and "looms"; the orders that have their own figure for what is woven;
    # and those that are left out as closed, held or all woven.
    file_mill: Book
    file_settings: dict[str, Any]
    states_woven: frozenset[str]
    closed: frozenset[str]

    @property
    def notes(self) -> tuple[str, ...]:
        return self.warnings + self.remarks

    @property
    def night_ends(self) -> int | None:
        """In minutes after midnight, where the mill works nights and Due day ends is not given."""
        settings = self.draft.settings
        minutes = max((end for _, end in settings.working_hours), default=0) - 1440
        return minutes if 0 < minutes <= 720 and settings.start and settings.due_day_ends is None else None

    @property
    def absent(self) -> frozenset[str]:
        """The attributes of an order that the file has no column for."""
        given = {field.name for key in self.table.columns if (field := self.table.field_of(key))} | {"unit", "line"}
        return frozenset(
            field.name for field in ORDERS.fields if field.name not in given and hasattr(OrderLine, field.name)
        )

    @property
    def summary(self) -> str:
        table = self.table
        rows = sum(sheet == table.sheet.name and row > table.header_row for sheet, row in self.left_out)
        return summary_of(self.draft, rows)
