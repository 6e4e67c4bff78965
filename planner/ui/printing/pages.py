"""The plan on paper: the Gantt, and a work list for each loom."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from datetime import datetime
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPagedPaintDevice, QPainter

import solver
from planner.reports.descriptions import lateness_text, woven_text
from planner.reports.figures import Figures
from planner.text.formatting import end_text, moment_text, number_text, period_text
from planner.text.language import tr
from planner.ui.gantt.frame import AXIS_HEIGHT, Frame
from planner.ui.gantt.legend import paint_legend
from planner.ui.gantt.marks import chart_font
from planner.ui.gantt.painting import Painting, titles_width
from planner.ui.gantt.scene import Scene
from planner.ui.state.session import Selection
from planner.ui.widgets.theme import LIGHT

# A page is laid out this wide, about A4 across at a screen's resolution, and scaled to the paper.
_WIDTH = 1060
_HEAD, _FOOT, _LINE = 46, 24, 19
_MOST_PERIODS_A_PAGE = 150
_COLUMNS = (0, 130, 260, 390, 530, 690, 770, 890, _WIDTH)
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

Page = Callable[[QPainter], None]
# A loom's title, and the lines of its list that are on one page.
_Block = tuple[str, list[list[str]]]


class Contents(NamedTuple):
    gantt: bool = True
    lists: bool = True
    page_a_loom: bool = False


def print_plan(device: QPagedPaintDevice, figures: Figures, title: str, contents: Contents) -> bool:
    """False where the device would not start."""
    scale = device.width() / _WIDTH
    height = int(device.height() / scale) - _HEAD - _FOOT
    pages: list[Page] = []
    if contents.gantt:
        pages += _gantt_pages(Scene(figures), height)
    if contents.lists:
        pages += (partial(_paint_lists, blocks) for blocks in _list_pages(figures, height, contents.page_a_loom))
    painter = QPainter()
    if not painter.begin(device):
        return False
    painter.scale(scale, scale)
    # Or the hatching would be as fine as the printer's dots.
    painter.setRenderHint(QPainter.RenderHint.NonCosmeticBrushPatterns)
    for number, page in enumerate(pages, 1):
        if number > 1:
            device.newPage()
        _paint_margins(painter, figures, title, height, tr("Page {page} of {pages}", page=number, pages=len(pages)))
        painter.save()
        painter.translate(0, _HEAD)
        page(painter)
        painter.restore()
    return painter.end()


def _paint_margins(painter: QPainter, figures: Figures, title: str, height: int, page: str) -> None:
    painter.setPen(QColor(LIGHT.text))
    painter.setFont(chart_font(16, bold=True))
    painter.drawText(QRectF(0, 0, _WIDTH / 2, 22), _LEFT, title)
    painter.setFont(chart_font(12, bold=True))
    painter.setPen(QColor(LIGHT.text if figures.valid else LIGHT.bad))
    painter.drawText(QRectF(0, 0, _WIDTH, 22), _RIGHT, figures.shortcoming or figures.verdict)
    painter.setFont(chart_font())
    painter.setPen(QColor(LIGHT.faint))
    counts = ((tr("Late orders"), figures.late_orders), (tr("Setups"), figures.setups), (tr("Cost"), figures.cost))
    painter.drawText(QRectF(0, 22, _WIDTH, 16), _LEFT, " · ".join(f"{name}: {number_text(n)}" for name, n in counts))
    printed = tr("Printed {when}", when=moment_text(datetime.now()))
    painter.drawText(QRectF(0, _HEAD + height, _WIDTH, _FOOT), _RIGHT, f"{printed} · {page}")


def _gantt_pages(scene: Scene, height: int) -> Iterator[Page]:
    left, periods = titles_width(scene), max(scene.figures.finish, 1)
    across = math.ceil(periods / _MOST_PERIODS_A_PAGE)
    down = math.ceil(len(scene.rows) / ((height - AXIS_HEIGHT) // 20))
    rows = math.ceil(len(scene.rows) / down)
    row_height = min((height - AXIS_HEIGHT) // rows, 34)

    def paint(frame: Frame, painter: QPainter) -> None:
        Painting(scene, frame, LIGHT, Selection()).paint(painter)
        paint_legend(painter, 0, height + 6, LIGHT)

    for band in range(down):
        for part in range(across):
            frame = Frame(
                width=_WIDTH,
                height=AXIS_HEIGHT + rows * row_height,
                left=left,
                row_height=row_height,
                scale=(_WIDTH - left) * across / periods,
                scroll_x=part * (_WIDTH - left),
                scroll_y=band * rows * row_height,
            )
            yield partial(paint, frame)


def _list_pages(figures: Figures, height: int, page_a_loom: bool) -> list[list[_Block]]:
    """A list begins a new page where it would not fit whole on this one."""
    lines = defaultdict(list)
    for run in figures.pricing.runs:
        lines[run.loom].append(_line(figures, run))
    pages: list[list[_Block]] = []
    most, room = height // _LINE - 3, 0
    for loom in figures.plan.book.looms:
        title = " · ".join(filter(None, (tr("Loom {name}", name=loom.name), loom.type)))
        own = lines[loom.name] or [[tr("No work planned")]]
        for first in range(0, len(own), most):
            part = own[first : first + most]
            if page_a_loom or len(part) > room:
                pages.append([])
                room = most
            pages[-1].append((title, part))
            room -= len(part) + 3
    return pages


def _line(figures: Figures, run: solver.PricedRun) -> list[str]:
    formulation = figures.formulation
    order, calendar = formulation.lines[run.order], formulation.calendar
    due = formulation.problem.order_by_id[run.order].due
    late = tr("{time} late", time=lateness_text(run.end, due, calendar)) if run.late_periods else ""
    return [
        period_text(run.start, calendar),
        end_text(run.end, calendar),
        order.name,
        order.article,
        order.customer,
        woven_text(figures, run),
        "" if order.due is None else moment_text(order.due),
        " · ".join(filter(None, (tr("No setup") if run.setup is None else tr("Setup"), late))),
    ]


def _paint_lists(blocks: Sequence[_Block], painter: QPainter) -> None:
    headers = [tr("Start"), tr("End"), tr("Order"), tr("Article"), tr("Customer"), tr("Quantity"), tr("Due"), ""]
    for title, lines in blocks:
        painter.fillRect(QRectF(0, 0, _WIDTH, _LINE + 2), QColor(LIGHT.window))
        painter.setFont(chart_font(13, bold=True))
        painter.setPen(QColor(LIGHT.text))
        painter.drawText(QRectF(4, 0, _WIDTH, _LINE + 2), _LEFT, title)
        painter.translate(0, _LINE + 2)
        painter.setFont(chart_font())
        for cells in (headers, *lines):
            painter.setPen(QColor(LIGHT.faint if cells is headers else LIGHT.text))
            for text, left, right in zip(cells, _COLUMNS, _COLUMNS[1:], strict=False):
                shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideMiddle, right - left - 8)
                painter.drawText(QRectF(left + 4, 0, right - left, _LINE), _LEFT, shown)
            painter.translate(0, _LINE)
            painter.fillRect(QRectF(0, -0.5, _WIDTH, 0.5), QColor(LIGHT.line))
        painter.translate(0, _LINE - 2)
