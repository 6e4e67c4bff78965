"""The plan on paper: the pages that were asked for, each with its head and foot."""

from collections.abc import Iterator
from datetime import date, datetime
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPagedPaintDevice, QPainter

from planner.reports.figures import Figures
from planner.reports.papers.crew_lists import crew_lists
from planner.reports.papers.floor_changes import floor_changes
from planner.reports.papers.for_managers import late_orders, weekly_load
from planner.reports.papers.loom_lists import loom_lists
from planner.reports.papers.paper import WHOLE_PLAN, value_text
from planner.reports.papers.warping import warp_totals, warping_list
from planner.text.formatting import moment_text
from planner.text.language import tr
from planner.ui.gantt.marks import chart_font
from planner.ui.printing.gantt import gantt_pages
from planner.ui.printing.layout import LEFT, RIGHT, WIDTH, Page
from planner.ui.printing.lists import list_pages
from planner.ui.widgets.theme import LIGHT

_HEAD, _FOOT = 38, 20


class Contents(NamedTuple):
    """`days` are the first and the last to print. The changes, the late orders and the load are always whole."""

    gantt: bool = True
    lists: bool = True
    page_a_loom: bool = False
    changes: bool = False
    warping: bool = False
    crews: bool = False
    days: tuple[date, date] | None = None
    late: bool = False
    load: bool = False


def print_plan(device: QPagedPaintDevice, figures: Figures, name: str, contents: Contents) -> bool:
    """False where the device would not take the pages."""
    painter = QPainter()
    if not painter.begin(device):
        return False
    try:
        scale = device.width() / WIDTH
        height = int(device.height() / scale) - _HEAD - _FOOT
        pages = list(_pages(figures, contents, height))
        painter.scale(scale, scale)
        # Or the hatching would be as fine as the printer's dots.
        painter.setRenderHint(QPainter.RenderHint.NonCosmeticBrushPatterns)
        for number, page in enumerate(pages, 1):
            if number > 1 and not device.newPage():
                return False
            _paint_head(painter, figures, name, page.title)
            _paint_foot(painter, _HEAD + height, page.note, tr("Page {page} of {pages}", page=number, pages=len(pages)))
            painter.save()
            painter.translate(0, _HEAD)
            page.paint(painter)
            painter.restore()
    finally:
        ended = painter.end()
    return ended


def _pages(figures: Figures, contents: Contents, height: int) -> Iterator[Page]:
    calendar = figures.formulation.calendar
    periods = range(*calendar.span(*contents.days)) if contents.days else WHOLE_PLAN
    pages: list[Page] = []
    if contents.gantt:
        pages += gantt_pages(figures, periods, height)
    if contents.lists:
        pages += list_pages(loom_lists(figures, periods), calendar, height, page_a_section=contents.page_a_loom)
    if contents.warping:
        pages += list_pages(warping_list(figures, periods), calendar, height)
        if (totals := warp_totals(figures, periods)).sections:
            pages += list_pages(totals, calendar, height)
    if contents.crews:
        pages += list_pages(crew_lists(figures, periods), calendar, height)
    if contents.changes:
        yield from list_pages(floor_changes(figures), calendar, height)
    days = " – ".join(value_text(day, calendar) for day in dict.fromkeys(contents.days or ()))
    yield from (page._replace(title=f"{page.title} · {days}") if days else page for page in pages)
    if contents.late:
        yield from list_pages(late_orders(figures), calendar, height)
    if contents.load:
        yield from list_pages(weekly_load(figures), calendar, height)


def _paint_head(painter: QPainter, figures: Figures, name: str, title: str) -> None:
    painter.setPen(QColor(LIGHT.text))
    painter.setFont(chart_font(16, bold=True))
    painter.drawText(QRectF(0, 0, WIDTH, 22), LEFT, title)
    painter.setFont(chart_font(12, bold=True))
    shown = QFontMetrics(painter.font()).elidedText(name, Qt.TextElideMode.ElideMiddle, WIDTH // 3)
    painter.drawText(QRectF(0, 0, WIDTH, 22), RIGHT, shown)
    if not figures.valid or figures.out_of_date:
        painter.setFont(chart_font(bold=True))
        painter.setPen(QColor(LIGHT.bad))
        painter.drawText(QRectF(0, 22, WIDTH, 16), LEFT, figures.shortcoming or figures.verdict)


def _paint_foot(painter: QPainter, top: int, note: str, page: str) -> None:
    painter.setFont(chart_font())
    painter.setPen(QColor(LIGHT.faint))
    painter.drawText(QRectF(0, top + 4, WIDTH, _FOOT - 4), LEFT, note)
    printed = tr("Printed {when}", when=moment_text(datetime.now()))
    painter.drawText(QRectF(0, top + 4, WIDTH, _FOOT - 4), RIGHT, f"{printed} · {page}")
