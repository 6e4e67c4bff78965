"""What a reader can be told."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from planner.model.book import Aim, Amount, Book, OrderLine


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadOptions:
    """Each of these comes before what the file says. Rows and columns count from 0."""

    sheet: str | None = None
    # The last row of the orders' header, or -1 where they have none.
    header_row: int | None = None
    # A column, by its header or its letter, and its field, by any of its names; "" or "none" for no field.
    columns: Mapping[str, str] = field(default_factory=dict)
    # "dmy" or "mdy", and "." or ",".
    dates: str | None = None
    decimal: str | None = None
    # Whether a spreadsheet took the day for the month in those of the orders' dates that it turned into date cells.
    swapped: bool | None = None
    # The code page of a text file, by any name that Python knows it by.
    encoding: str | None = None
    # Whether to plan the orders that have a status, by its text.
    statuses: Mapping[str, bool] = field(default_factory=dict)
    # Whether rows with one order's name and no line are deliveries of it.
    deliveries: bool | None = None
    # Text typed over a cell, by (sheet, row, column), and the rows to pass over, by (sheet, row).
    edits: Mapping[tuple[str, int, int], str] = field(default_factory=dict)
    left_out: frozenset[tuple[str, int]] = frozenset()

    looms: int | None = None
    # For looms that have none of their own.
    rpm: float | None = None
    efficiency: float | None = None
    start: date | None = None
    period_hours: float | None = None
    horizon: int | None = None
    setup_penalty: float | None = None
    working_days: tuple[int, ...] | None = None
    working_hours: tuple[tuple[int, int], ...] | None = None
    aim: Aim | None = None
    least_run: Amount | None = None
    due_day_ends: int | None = None
    # Which end comes first, of priorities that are numbers.
    first_priority: Literal["low", "high"] | None = None
    # The orders of an earlier plan, whose deliveries keep their names. A mill's own do too.
    earlier: tuple[OrderLine, ...] = ()
    # With a mill, only the orders can have faults, and they are checked against its looms and settings.
    mill: Book | None = None

    @property
    def known_orders(self) -> tuple[OrderLine, ...]:
        return self.mill.orders if self.mill else self.earlier
