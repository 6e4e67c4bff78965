"""The Gantt on the screen: scrolling, zoom and what lies under a point."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import reduce

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QPainter, QPaintEvent, QPen, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame

from planner.model.plan import PlannedRun
from planner.text.language import tr
from planner.ui.gantt.frame import AXIS_HEIGHT, Frame
from planner.ui.gantt.marks import chart_font
from planner.ui.gantt.painting import Painting, titles_width
from planner.ui.gantt.scene import ASPECTS, Bar, Look, Scene
from planner.ui.state import preferences
from planner.ui.state.session import Selection, Session
from planner.ui.widgets.theme import colours, faded

_LOWEST_ROW, _HIGHEST_ROW = 19, 36
_MARGIN = 14


@dataclass(frozen=True, kw_only=True)
class Preview:
    """A drag under way: the plan as it would be, or else the outlines of a drop that is refused, and a few words."""

    scene: Scene
    selection: Selection
    words: str
    at: QPointF
    alarming: bool = False
    outlines: tuple[QRectF, ...] = ()


class GanttView(QAbstractScrollArea):
    reframed = Signal()
    previewed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.frame = session, Frame()
        self.scene: Scene | None = None
        self.preview: Preview | None = None
        self.band: QRectF | None = None
        self.inviting = True
        remembered = {use: preferences.text(f"gantt/{use}") for use in Look._fields}
        self.look = Look(**{use: aspect for use, aspect in remembered.items() if aspect in ASPECTS})
        self._span = 1
        self._by_order, self._whole, self._ringed = False, True, False
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName(tr("Gantt chart"))
        self.setMinimumSize(320, 140)
        self.viewport().setMouseTracking(True)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        session.changed.connect(self._follow)
        session.opened.connect(self._start_afresh)
        session.selected.connect(self._show_selection)

    def show_by_order(self, by_order: bool) -> None:
        self._by_order = by_order
        self._follow()
        self.reveal(self.session.selection.runs)

    def show_by(self, use: str, aspect: str) -> None:
        """Take the bars' "colour" or "label" from their order, article or warp."""
        preferences.keep(f"gantt/{use}", aspect)
        self.look = self.look._replace(**{use: aspect})
        self._follow()

    def show_preview(self, preview: Preview | None) -> None:
        self.preview = preview
        self.viewport().update()
        self.previewed.emit()

    def show_whole(self) -> None:
        self._whole = True
        self._reframe()

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Zoom about a point; by default the selection, or the middle."""
        frame = self.frame
        if x is None:
            places = [frame.x(run.start) for run in self.session.selection.runs]
            x = min((x for x in places if frame.left <= x < frame.width), default=frame.chart.center().x())
        period = frame.period_at(x)
        scale = min(frame.scale * factor, frame.chart.width())
        self._whole = scale <= self._whole_scale()
        self.frame = replace(frame, scale=scale)
        self._reframe()
        self.horizontalScrollBar().setValue(round(period * self.frame.scale - (x - frame.left)))

    def scroll_by(self, right: float, down: float) -> None:
        for bar, by in ((self.horizontalScrollBar(), right), (self.verticalScrollBar(), down)):
            bar.setValue(bar.value() + round(by))

    def reveal(self, runs: Collection[PlannedRun]) -> None:
        """Scroll to the first of these runs, unless one of them is in view."""
        frame, scene = self.frame, self.scene
        if scene is None:
            return
        cells = [
            QRectF(frame.x(run.start), frame.y(row), (run.end - run.start) * frame.scale, frame.row_height)
            for run in runs
            if (row := scene.row_of(run)) is not None
        ]
        chart = frame.chart
        if cells and not any(
            c.intersects(chart) and chart.top() <= c.top() <= chart.bottom() - c.height() for c in cells
        ):
            cell = min(cells, key=lambda cell: (cell.left(), cell.top()))
            across = (
                0 if cell.right() > chart.left() and cell.left() < chart.right() else cell.left() - chart.left() - 60
            )
            down = min(cell.top() - chart.top(), 0) + max(cell.bottom() - chart.bottom(), 0)
            if abs(down) > 2 * frame.row_height:
                # A step by the arrow keys goes only as far as it must; a jump ends in the middle.
                whole = reduce(QRectF.united, cells)
                down = (whole if whole.height() <= chart.height() else cell).center().y() - chart.center().y()
            self.scroll_by(across, down)

    def row_at(self, point: QPointF) -> int | None:
        row = self.frame.row_at(point.y())
        return row if self.scene and point.y() >= AXIS_HEIGHT and 0 <= row < len(self.scene.rows) else None

    def bar_at(self, point: QPointF) -> Bar | None:
        row, period = self.row_at(point), self.frame.period_at(point.x())
        if self.scene is None or row is None or point.x() < self.frame.left:
            return None
        return next((bar for bar in reversed(self.scene.bars(row)) if bar.run.start <= period < bar.run.end), None)

    def rect_of(self, run: PlannedRun) -> QRectF:
        row = None if self.scene is None else self.scene.row_of(run)
        return QRectF() if row is None else self.frame.bar(row, run.start, run.end)

    def _start_afresh(self) -> None:
        self.scene = None
        self._whole = True
        self._follow()
        self.verticalScrollBar().setValue(0)

    def _follow(self) -> None:
        """While the data has faults, the last sound plan stays in view, under a veil."""
        if self.session.figures is not None:
            old, self.scene = self.scene, Scene(self.session.figures, self._by_order, self.look)
            self._span = self.scene.span(None if old is None else self._span)
            if old is None or old.rows != self.scene.rows:
                self.frame = replace(self.frame, left=titles_width(self.scene))
        self._reframe()

    def _show_selection(self) -> None:
        self.reveal(self.session.selection.runs)
        self.viewport().update()

    def _whole_scale(self) -> float:
        return max(self.viewport().width() - self.frame.left - _MARGIN, 1) / self._span

    def _reframe(self) -> None:
        width, height = self.viewport().width(), self.viewport().height()
        rows, periods = (len(self.scene.rows), self.scene.periods) if self.scene else (0, 1)
        scale = self._whole_scale() if self._whole else self.frame.scale
        # The room that a scroll bar takes is left out of this, or its coming and going could change the answer.
        fitting = (self.height() - AXIS_HEIGHT) // max(rows, 1)
        row_height = min(max(fitting, _LOWEST_ROW), _HIGHEST_ROW)
        self.frame = replace(self.frame, width=width, height=height, scale=scale, row_height=row_height)
        across = 0 if self._whole else math.ceil(periods * scale) + self.frame.left + _MARGIN - width
        for bar, beyond, page, step in (
            (self.horizontalScrollBar(), across, width - self.frame.left, 40),
            (self.verticalScrollBar(), rows * row_height + AXIS_HEIGHT - height, height - AXIS_HEIGHT, row_height),
        ):
            bar.setRange(0, max(beyond, 0))
            bar.setPageStep(page)
            bar.setSingleStep(step)
        self.scrollContentsBy(0, 0)

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        across, down = self.horizontalScrollBar().value(), self.verticalScrollBar().value()
        self.frame = replace(self.frame, scroll_x=across, scroll_y=down)
        self.viewport().update()
        self.reframed.emit()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._ringed = event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason)
        self.viewport().update()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._ringed = False
        self.viewport().update()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._reframe()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(1.25 ** (event.angleDelta().y() / 120), max(event.position().x(), self.frame.left))
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.scroll_by(-(event.angleDelta().y() or event.angleDelta().x()), 0)
        else:
            super().wheelEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            if (preview := self.preview) is not None:
                Painting(preview.scene, self.frame, colours(), preview.selection, preview.selection.orders).paint(
                    painter
                )
                self._paint_preview(painter, preview)
            elif self.scene is not None:
                Painting(self.scene, self.frame, colours(), self.session.selection).paint(painter)
            if self._ringed:
                painter.setPen(QPen(QColor(colours().accent), 2))
                painter.drawRect(self.viewport().rect().adjusted(1, 1, -1, -1))
            if self.band is not None:
                painter.setPen(QColor(colours().accent))
                painter.setBrush(faded(colours().accent, 0.15))
                painter.drawRect(self.band)
            if self.session.figures is None:
                painter.fillRect(self.viewport().rect(), faded(colours().paper, 0.85 if self.scene else 1))
                self._paint_words(painter, tr("Mend the data first: see Problems."))
            elif not self.session.plan.runs and preview is None and self.inviting:
                words = tr("Press Solve (F5) to plan these orders, or drag them here yourself.")
                has_orders = bool(self.session.plan.book.orders)
                self._paint_words(painter, words if has_orders else tr("Add orders in the table."))

    def _paint_preview(self, painter: QPainter, preview: Preview) -> None:
        painter.setPen(QPen(QColor(colours().bad), 2, Qt.PenStyle.DashLine))
        painter.setBrush(faded(colours().bad, 0.15))
        for outline in preview.outlines:
            painter.drawRect(outline.intersected(self.frame.chart))
        if preview.words:
            self._paint_words(painter, preview.words, preview.at, colours().bad if preview.alarming else colours().text)

    def _paint_words(self, painter: QPainter, words: str, near: QPointF | None = None, colour: str = "") -> None:
        painter.setFont(chart_font(13))
        room, flags = QRectF(self.viewport().rect()).adjusted(16, 8, -16, -8), Qt.TextFlag.TextWordWrap
        text = painter.boundingRect(room, flags, words)
        text.moveCenter(room.center())
        if near is not None:
            text.moveLeft(max(min(near.x() + 20, room.right() - text.width()), room.left()))
            below = near.y() + 34
            text.moveTop(below if below + text.height() < room.bottom() else near.y() - 34 - text.height())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour or colours().tint))
        painter.drawRoundedRect(text.adjusted(-10, -6, 10, 6), 6, 6)
        painter.setPen(QColor(colours().paper if colour else colours().text))
        painter.drawText(text.adjusted(0, 0, 2, 0), flags, words)
