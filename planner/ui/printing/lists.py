"""A paper's sections, cut into pages under one row of headers."""

import textwrap
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter

from planner.model.calendar import Calendar
from planner.reports.papers.paper import Amount, Paper, value_text
from planner.text.language import tr
from planner.ui.gantt.marks import chart_font
from planner.ui.printing.layout import LEFT, RIGHT, WIDTH, Page
from planner.ui.widgets.theme import LIGHT

_LINE, _HEADERS = 19, 30
_PADDING = 6
# A list is set in the first of these sizes at which it fits across.
_FONT_SIZES = (12, 11, 10, 9)
_WIDEST_GAP = 60
_LONGEST_UNWRAPPED, _MOST_LINES = 48, 5
# A section of more lines begins on this page although it must go on overleaf.
_MOST_KEPT_WHOLE = 12


class _Column(NamedTuple):
    header: str
    width: float
    is_number: bool


class _Block(NamedTuple):
    """What one page has of a section."""

    heading: str
    lines: list[list[str]]


def list_pages(paper: Paper, calendar: Calendar, height: int, *, page_a_section: bool = False) -> Iterator[Page]:
    headers = [header for header in paper.columns if header not in paper.in_headings]
    blocks = [
        _Block(
            heading, [[" ".join(value_text(entry[header], calendar).split()) for header in headers] for entry in rows]
        )
        for heading, rows in paper.sections
    ]
    size, widths = _fit(headers, [line for block in blocks for line in block.lines])
    columns = [
        _Column(header, width, any(isinstance(entry[header], Amount | int) for entry in paper.entries()))
        for header, width in zip(headers, widths, strict=True)
    ]
    blocks = [
        _Block(heading, [part for line in lines for part in _wrapped(line, widths, size)]) for heading, lines in blocks
    ]
    blocks = blocks or [_Block(tr("Nothing to list"), [])]
    for page in _paginated(blocks, (height - _HEADERS) // _LINE, page_a_section):
        yield Page(paper.title, paper.note, partial(_paint, columns, size, page))


def _fit(headers: Sequence[str], lines: Sequence[Sequence[str]]) -> tuple[int, list[float]]:
    """The font's size and the columns' widths. Where no size fits, the widest columns give way."""
    texts = [{*header.split(), *(line[place] for line in lines)} for place, header in enumerate(headers)]
    texts = [{text[:_LONGEST_UNWRAPPED] for text in column} for column in texts]
    for size in _FONT_SIZES:
        measure = QFontMetrics(chart_font(size)).horizontalAdvance
        widths = [
            max(*map(measure, column), measure(header) * 0.75) + 2 * _PADDING + 3
            for header, column in zip(headers, texts, strict=True)
        ]
        if sum(widths) <= WIDTH:
            wrapped = [any(len(line[place]) > _LONGEST_UNWRAPPED for line in lines) for place in range(len(widths))]
            spare = (WIDTH - sum(widths)) / max(sum(wrapped), 1)
            return size, [width + spare * wraps for width, wraps in zip(widths, wrapped, strict=True)]
    widest = next(limit for limit in range(WIDTH, 0, -1) if sum(min(width, limit) for width in widths) <= WIDTH)
    return size, [min(width, widest) for width in widths]


def _wrapped(line: list[str], widths: Sequence[float], size: int) -> list[list[str]]:
    """A row as lines, so that a long text such as a reason is printed whole."""
    measure, cells = QFontMetrics(chart_font(size)).horizontalAdvance, []
    for text, width in zip(line, widths, strict=True):
        letters = int(0.92 * len(text) * (width - 2 * _PADDING) / (measure(text) or 1))
        cells.append(
            textwrap.wrap(text, max(letters, 10), max_lines=_MOST_LINES) if len(text) > _LONGEST_UNWRAPPED else [text]
        )
    return [list(parts) for parts in zip_longest(*cells, fillvalue="")]


def _paginated(blocks: Sequence[_Block], lines_a_page: int, page_a_section: bool) -> list[list[_Block]]:
    pages: list[list[_Block]] = []
    room = 0
    for heading, lines in blocks:
        lines, title = lines or [[]], heading
        while lines:
            # A heading takes a line too.
            if page_a_section or room <= min(len(lines), _MOST_KEPT_WHOLE):
                pages.append([])
                room = lines_a_page
            part, lines = lines[: room - 1], lines[room - 1 :]
            pages[-1].append(_Block(title, part))
            room -= len(part) + 1
            title = tr("{heading} (continued)", heading=heading)
    return pages


def _paint(columns: Sequence[_Column], size: int, blocks: Sequence[_Block], painter: QPainter) -> None:
    painter.setPen(QColor(LIGHT.faint))
    painter.setFont(chart_font(size))
    for column, cell in zip(columns, _cells(columns, _HEADERS), strict=True):
        side = Qt.AlignmentFlag.AlignRight if column.is_number else Qt.AlignmentFlag.AlignLeft
        painter.drawText(cell, side | Qt.AlignmentFlag.AlignBottom | Qt.TextFlag.TextWordWrap, column.header)
    painter.translate(0, _HEADERS + 2)
    painter.setPen(QColor(LIGHT.text))
    for heading, lines in blocks:
        painter.fillRect(QRectF(0, 0, WIDTH, _LINE), QColor(LIGHT.line))
        painter.setFont(chart_font(12, bold=True))
        painter.drawText(QRectF(_PADDING, 0, WIDTH - _PADDING, _LINE), LEFT, heading)
        painter.translate(0, _LINE)
        painter.setFont(chart_font(size))
        for line, following in zip_longest(lines, lines[1:], fillvalue=["."]):
            _paint_line(painter, columns, line)
            painter.translate(0, _LINE)
            if following[:1] != [""]:
                painter.fillRect(QRectF(0, -0.5, WIDTH, 0.5), QColor(LIGHT.line))


def _paint_line(painter: QPainter, columns: Sequence[_Column], line: Sequence[str]) -> None:
    if not line:
        painter.drawText(QRectF(_PADDING, 0, WIDTH, _LINE), LEFT, tr("No work planned"))
    for text, column, cell in zip(line, columns, _cells(columns, _LINE), strict=False):
        shown = QFontMetrics(painter.font()).elidedText(text, Qt.TextElideMode.ElideMiddle, int(cell.width()))
        painter.drawText(cell, (RIGHT if column.is_number else LEFT) | Qt.TextFlag.TextDontClip, shown)


def _cells(columns: Sequence[_Column], height: int) -> Iterator[QRectF]:
    left, gap = 0.0, min((WIDTH - sum(column.width for column in columns)) / max(len(columns), 1), _WIDEST_GAP)
    for column in columns:
        yield QRectF(left + _PADDING, 0, column.width - 2 * _PADDING, height)
        left += column.width + gap
