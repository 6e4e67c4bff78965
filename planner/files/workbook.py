"""Writes workbooks in which text stays text, dates are dates, and every sheet prints well."""

import io
import math
import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

from openpyxl import Workbook
from openpyxl.cell import Cell as SheetCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from planner.files.atomic import write_whole
from planner.files.errors import cannot_write
from planner.model.book import Cell
from planner.text.language import current_language

_LONGEST_TEXT = 32_767
_WIDEST_COLUMN, _WRAPPED_COLUMN = 48, 24
_LINE_HEIGHT, _HIGHEST_ROW = 14, 409
# About this many characters fit across a landscape page at a size that can still be read.
_PAGE_WIDTH = 250
# XML has no place for control characters. Excel writes one as _x0001_, and so escapes text that looks like that.
_NEEDS_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_A_CHARACTER = re.compile("[\ud800-\udfff\ufffe\uffff]")
# Dates before this one mean different days to different spreadsheet programs.
_FIRST_DATE = date(1900, 3, 1)


@dataclass(frozen=True, slots=True, kw_only=True)
class Look:
    """How a cell looks. Colours are RRGGBB; `edge` draws the left border, and `closes` darkens the bottom one."""

    fill: str = ""
    ink: str = "000000"
    bold: bool = False
    italic: bool = False
    size: int = 10
    align: Literal["left", "center", "right"] | None = None
    vertical: Literal["top", "center"] = "center"
    indent: int = 0
    wrap: bool = False
    shrink: bool = False
    edge: Literal["thin", "thick"] | None = None
    ruled: bool = False
    closes: bool = False
    number_format: str = "General"


RULED = Look(ruled=True)
HEADER = Look(fill="1F3A5F", ink="FFFFFF", bold=True)
ALERT = Look(ink="B3261E", bold=True)
RULED_ALERT = replace(ALERT, ruled=True)
_HEADING = replace(HEADER, wrap=True, vertical="top", edge="thin")


class Shown(NamedTuple):
    """A value with a look of its own."""

    value: Cell
    look: Look


Row = Sequence[Cell | Shown]
# openpyxl's styles for one look, by the format of a date or a time, and whether the text is quoted.
_Styles = dict[tuple[str | None, bool], Any]


def flagged(amount: float) -> Cell | Shown:
    """In red, unless it is 0."""
    return Shown(amount, RULED_ALERT) if amount else 0


class Sheet:
    """One sheet of a workbook that is being written."""

    def __init__(self, workbook: Workbook, title: str) -> None:
        self.native: Worksheet = workbook.create_sheet(title)
        self._styles: dict[Look, _Styles] = defaultdict(dict)
        self.native.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
        setup, margins = self.native.page_setup, self.native.page_margins
        setup.orientation, setup.paperSize, setup.fitToHeight = "landscape", Worksheet.PAPERSIZE_A4, 0
        margins.left = margins.right = 0.4
        margins.top, margins.bottom, margins.header, margins.footer = 0.8, 0.7, 0.35, 0.35
        if (footer := self.native.oddFooter) is not None:
            footer.right.text = "&A · &P / &N"
        self.caption(title)

    def put(self, row: int, column: int, value: Cell, look: Look) -> None:
        self._put(row, column, value, look, self._styles[look])

    def _put(self, row: int, column: int, value: Cell, look: Look, styles: _Styles) -> None:
        value = _storable(value)
        cell: Any = self.native.cell(row, column)
        # Setting a style looks it up afresh, which would take most of an export's time. So like cells share one, and
        # a cell that is written again must let go of it before it is dressed anew.
        cell._style = None
        if isinstance(value, str):
            # openpyxl would take "=1+1" for a formula and "#N/A" for an error. The quote keeps them text when edited.
            cell._value, cell.data_type = value, "s"
            key: tuple[str | None, bool] = None, value.startswith(("=", "+", "-", "@", "#", "'"))
        elif time_format := _time_format(value):
            cell._value, cell.data_type, key = value, "d", (time_format, False)
        else:
            cell.value, key = value, (None, False)
        if key not in styles:
            _dress(cell, look, *key)
            styles[key] = cell._style
        cell._style = styles[key]

    def table(self, header: Sequence[str], rows: Sequence[Row]) -> int:
        """A header in row 1, frozen and with filters, over columns that fit. Returns its width in characters."""
        widths = [self._column(index + 1, title, [row[index] for row in rows]) for index, title in enumerate(header)]
        widths = [min(width, _WIDEST_COLUMN) for width in widths]
        self.set_widths(widths)
        self.native.freeze_panes = "B2"
        # The filters' arrows have a line of their own under the headers, so that they hide no letter.
        lines = 2 if any(_text_width(title) + 2 > width for title, width in zip(header, widths, strict=True)) else 1
        self.native.row_dimensions[1].height = _LINE_HEIGHT * (lines + 1)
        self.native.auto_filter.ref = f"A1:{get_column_letter(len(header))}{len(rows) + 1}"
        self.native.print_title_rows = "1:1"
        return sum(widths)

    def _column(self, column: int, title: str, items: list[Cell | Shown]) -> int:
        """Write a column with its header on the side of its values, and say how wide it must be."""
        cells = [item if isinstance(item, Shown) else Shown(item, RULED) for item in items]
        is_text = all(value is None for value, _ in cells) or any(map(_reads_as_text, cells))
        # The indent keeps text clear of the numbers before it. LibreOffice would indent numbers unevenly.
        heading = replace(_HEADING, align="left" if is_text else "right", indent=int(is_text))
        self.put(1, column, title, heading)
        last = None
        for row, (value, look) in enumerate(cells, 2):
            if look is not last:
                last, aligned = look, _aligned(look, heading)
                styles = self._styles[aligned]
            self._put(row, column, value, aligned, styles)
            if look.wrap and (lines := math.ceil(_text_width(value) / _WRAPPED_COLUMN)) > 1:
                # LibreOffice does not always make room for a wrapped text.
                self.native.row_dimensions[row].height = min(_LINE_HEIGHT * lines, _HIGHEST_ROW)
        return max([_two_line_width(title), *(_width(*cell) for cell in cells)]) + (3 if is_text else 2)

    def set_widths(self, widths: Sequence[float]) -> None:
        """Column widths in characters. A sheet too wide for a page repeats its first column on each."""
        for column, width in enumerate(widths, 1):
            self.native.column_dimensions[get_column_letter(column)].width = width
        self.native.page_setup.fitToWidth = math.ceil(sum(widths) / _PAGE_WIDTH)
        if self.native.page_setup.fitToWidth > 1:
            self.native.print_title_cols = "A:A"

    def caption(self, title: str, note: str = "") -> None:
        """Put a title at the top of every printed page, unless a warning is there, and a note at its foot."""
        if (header := self.native.oddHeader) is not None and not header.center.text:
            header.left.text, header.left.font, header.right.text = title.replace("&", "&&"), "-,Bold", "&F"
        if (footer := self.native.oddFooter) is not None:
            footer.left.text = note.replace("&", "&&") or None

    def warn(self, warning: str) -> None:
        """Mark the sheet's tab, and every printed page."""
        self.native.sheet_properties.tabColor = ALERT.ink
        if (header := self.native.oddHeader) is not None:
            header.left.text = header.right.text = None
            header.center.text, header.center.color = warning.replace("&", "&&"), ALERT.ink


def write_workbook(path: Path, fill: Callable[[Workbook], None], check: Callable[[bytes], None] | None = None) -> None:
    """Write the workbook that `fill` makes, whole or not at all. Raises FileProblem, as `check` may for its bytes."""
    workbook = Workbook()
    workbook.remove(workbook.worksheets[0])
    workbook.properties.creator = "Loomplan"
    fill(workbook)
    contents = io.BytesIO()
    try:
        # openpyxl passes each sheet through a temporary file, so this too can meet a full disk.
        workbook.save(contents)
    except OSError as error:
        raise cannot_write(Path(path), error) from error
    if check is not None:
        check(contents.getvalue())
    write_whole(path, contents.getvalue())


@lru_cache(maxsize=256)
def _aligned(look: Look, heading: Look) -> Look:
    return replace(look, align=heading.align, indent=heading.indent)


def _storable(value: Cell) -> Cell:
    if isinstance(value, str):
        if value.isprintable() and "_x" not in value:
            return value[:_LONGEST_TEXT] or None
        text = _NOT_A_CHARACTER.sub("\N{REPLACEMENT CHARACTER}", value)
        return _NEEDS_ESCAPE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)[:_LONGEST_TEXT] or None
    if isinstance(value, datetime | time):
        # A workbook has no time zones, so a time stays as the clock showed it.
        value = value.replace(tzinfo=None)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, int) and abs(value) >= 10**15:
        return str(value)
    if isinstance(value, date) and value.toordinal() < _FIRST_DATE.toordinal():
        return str(value)
    return value


def date_format(value: date, *, weekday: bool = False) -> str:
    """A weekday takes the year's room. It is named in the workbook's language, whatever Excel's own."""
    if current_language() == "pt":
        day = "[$-816]ddd dd/mm" if weekday else "dd/mm/yyyy"
    else:
        day = "[$-809]ddd d mmm" if weekday else "d mmm yyyy"
    return f"{day} hh:mm" if isinstance(value, datetime) else day


def _time_format(value: Cell) -> str | None:
    if isinstance(value, date):
        return date_format(value)
    return "hh:mm" if isinstance(value, time) else "[h]:mm" if isinstance(value, timedelta) else None


def _reads_as_text(cell: Shown) -> bool:
    return isinstance(cell.value, str) or "ddd" in cell.look.number_format


def _two_line_width(title: str) -> int:
    spaces = (place for place, letter in enumerate(title) if letter == " ")
    longer_lines = (max(title[:place], title[place + 1 :], key=len) for place in spaces)
    return _text_width(min(longer_lines, key=len, default=title))


def _text_width(value: Cell) -> int:
    return 0 if value is None else math.ceil(len(str(value)) * 1.1)


def _width(value: Cell, look: Look) -> int:
    if isinstance(value, date):
        return 17 if isinstance(value, datetime) else 11
    if isinstance(value, float) or (isinstance(value, int) and look.number_format != "General"):
        return len(f"{value:,.2f}") + len(look.number_format.partition('"')[2])
    return min(_text_width(value), _WRAPPED_COLUMN) if look.wrap else _text_width(value)


def _dress(cell: SheetCell, look: Look, time_format: str | None, quoted: bool) -> None:
    cell.font = Font(name="Calibri", size=look.size, bold=look.bold, italic=look.italic, color=look.ink)
    cell.alignment = Alignment(
        horizontal=look.align,
        vertical=look.vertical,
        indent=look.indent,
        wrap_text=look.wrap,
        shrink_to_fit=look.shrink,
    )
    cell.border = Border(
        left=Side(look.edge, color="000000" if look.edge == "thick" else "9AA5B1"),
        bottom=Side("thin" if look.ruled else None, color="4A5561" if look.closes else "D9DEE4"),
    )
    if look.fill:
        cell.fill = PatternFill("solid", fgColor=look.fill)
    cell.number_format = time_format if time_format and look.number_format == "General" else look.number_format
    cell.quotePrefix = quoted
