"""A sheet as any format gives it: cells at their own addresses, and the limits on its size."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta

from planner.model.book import Cell
from planner.text.language import tr

MAX_ROWS = 100_000
MAX_CELLS = 2_000_000
COLUMNS_READ = 500

# What counts as an empty cell.
NOTHING = {None, "-", "--", "–", "—"}
_INVISIBLE = str.maketrans({"\xa0": " ", "\u202f": " ", "\u200b": "", "\ufeff": "", "\u200e": "", "\u200f": ""})


@dataclass(frozen=True, slots=True)
class Broken:
    """An error cell, or with `uncalculated` a formula that has no stored result."""

    text: str
    uncalculated: bool = False


@dataclass(frozen=True, slots=True)
class Padded:
    """A whole number that its format shows as a code, such as 2494 as 02494."""

    value: int
    text: str


Raw = Cell | Broken | Padded


@dataclass(frozen=True, slots=True)
class Span:
    """Merged cells, from 0, without `bottom` and `right` themselves."""

    top: int
    left: int
    bottom: int
    right: int


class TooLarge(Exception):
    """A sheet is past the limits; str() says so to the user."""


@dataclass(slots=True)
class Sheet:
    """Rows may differ in length, and an empty cell is None. A sheet with a `refusal` was too large to load.

    `delimited` marks text split at separators, where a stray separator shifts the rest of its row.
    `struck` are the places of the cells that are struck through, and `timed` of those that show a time of day.
    `units` has what a number's format shows beside it, such as % or yd.
    A format with `only_text` has no numbers or dates of its own; `data` are its bytes, read in `encoding`.
    """

    name: str
    rows: list[list[Raw]] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    struck: set[tuple[int, int]] = field(default_factory=set)
    timed: set[tuple[int, int]] = field(default_factory=set)
    units: dict[tuple[int, int], str] = field(default_factory=dict)
    merges: list[Span] = field(default_factory=list)
    refusal: str = ""
    delimited: bool = False
    only_text: bool = False
    data: bytes = b""
    encoding: str = ""
    from_1904: bool = False
    width: int = 0

    @property
    def columns(self) -> range:
        """Those that are looked at, so that a stray cell far to the right costs no time."""
        return range(min(self.width, COLUMNS_READ))

    def reach(self, row: int, column: int) -> None:
        """Checks that a cell there keeps the sheet within the limits."""
        self.width = max(self.width, column + 1)
        if row >= MAX_ROWS or max(row + 1, len(self.rows)) * self.width > MAX_CELLS:
            raise TooLarge(
                tr(
                    "The cells reach as far as {cell}, past the limit of {rows} rows or {cells} cells a sheet. "
                    "Delete what is not needed, or copy the orders to a new workbook.",
                    cell=address(row, self.width - 1),
                    rows=MAX_ROWS,
                    cells=MAX_CELLS,
                )
            )

    def put(self, row: int, column: int, value: Raw) -> None:
        self.reach(row, column)
        while len(self.rows) <= row:
            self.rows.append([])
        cells = self.rows[row]
        cells.extend([None] * (column + 1 - len(cells)))
        cells[column] = value

    def at(self, row: int, column: int) -> Raw:
        return cell_of(self.rows[row], column) if 0 <= row < len(self.rows) else None

    def plain(self, row: int, column: int) -> Cell:
        cell = self.at(row, column)
        return cell.value if isinstance(cell, Padded) else cell.text if isinstance(cell, Broken) else cell


def tidy(cell: Raw) -> Raw:
    if isinstance(cell, str):
        return (cell if cell.isascii() else cell.translate(_INVISIBLE)).strip() or None
    return cell


def cell_of(cells: Sequence[Raw], column: int | None) -> Raw:
    return cells[column] if column is not None and column < len(cells) else None


def column_letter(column: int) -> str:
    return (column_letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def address(row: int, column: int) -> str:
    return f"{column_letter(column)}{row + 1}"


def shown(value: Raw) -> str:
    """A cell as text, in a form that reads back the same."""
    if type(value) is str:
        return value
    match value:
        case None:
            return ""
        case Broken(text=text) | Padded(text=text):
            return text
        case bool():
            return str(value).upper()
        case float():
            return f"{value:.15g}"
        case datetime():
            return value.isoformat(" ", "minutes")
        case date():
            return value.isoformat()
        case time():
            return value.isoformat("minutes")
        case timedelta():
            return "{}:{:02}".format(*divmod(round(value.total_seconds() / 60), 60))
    return str(value)


def is_clock(cell: Raw) -> bool:
    """Whether it is a time of day. A spreadsheet holds 24:00 as a duration."""
    if isinstance(cell, str):
        return bool(re.fullmatch(r"\d\d?[:h]\d\d(?::\d\d)?(?: ?[ap]m)?", cell.strip(), re.IGNORECASE))
    return isinstance(cell, time) or (isinstance(cell, timedelta) and cell <= timedelta(days=1))
