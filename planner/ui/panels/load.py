"""Looms at work against looms available, period by period, on the Gantt's own time axis."""

from itertools import accumulate, chain
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from planner.reports.figures import Figures
from planner.text.formatting import period_text
from planner.text.language import tr
from planner.ui.gantt.marks import chart_font
from planner.ui.gantt.view import GanttView
from planner.ui.widgets.basic import tip
from planner.ui.widgets.theme import colours, faded

_KEY_HEIGHT = 22
_PAUSE_MILLISECONDS = 120


class Load(NamedTuple):
    """Counts of looms for each period. `late` are among the `working`."""

    available: list[int]
    working: list[int]
    late: list[int]


def load_of(figures: Figures) -> Load:
    problem = figures.formulation.problem
    horizon = problem.horizon
    stopped, working, late = ([0] * (horizon + 1) for _ in range(3))

    def add(steps: list[int], start: int, end: int, count: int) -> None:
        if 0 <= start < end and start < horizon:
            steps[start] += count
            steps[end if end < horizon else horizon] -= count

    stops = {loom.id: loom.stops for loom in problem.looms}
    for start, end in chain(*stops.values()):
        add(stopped, start, end, 1)
    for run in figures.pricing.runs:
        for steps in (working, late) if run.late_periods else (working,):
            first = run.start if steps is working else max(run.start, problem.order_by_id[run.order].due)
            add(steps, first, run.end, 1)
            for start, end in stops[run.loom]:
                add(steps, max(first, start), min(run.end, end), -1)
    available = [len(problem.looms) - count for count in accumulate(stopped[:-1])]
    return Load(available, list(accumulate(working[:-1])), list(accumulate(late[:-1])))


class LoadChart(QWidget):
    def __init__(self, view: GanttView) -> None:
        super().__init__()
        self._view = view
        self._known: tuple[Figures, Load] | None = None
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.update)
        view.reframed.connect(self._follow)

    def _follow(self) -> None:
        """It keeps step with scrolling, but counts a changed plan only once the Gantt has shown it."""
        if self._known is not None and self._known[0] is self._view.session.figures:
            self.update()
        else:
            self._pause.start()

    def _load(self) -> Load | None:
        figures = self._view.session.figures
        if figures is None:
            return None
        if self._known is None or self._known[0] is not figures:
            self._known = figures, load_of(figures)
        return self._known[1]

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (load := self._load()) and self._view.scene:
            period = int(self._view.frame.period_at(event.x()))
            if event.x() >= self._view.frame.left and period < len(load.working):
                counts = {name: values[period] for name, values in load._asdict().items()}
                text = tr("{working} of {available} looms at work, {late} of them on late work", **counts)
                QToolTip.showText(event.globalPos(), tip(text, heading=period_text(period, self._view.scene.calendar)))
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().paper))
            painter.setFont(chart_font())
            if (load := self._load()) is not None:
                self._paint_key(painter, max(load.available))
                self._paint_load(painter, load)

    def _paint_key(self, painter: QPainter, most: int) -> None:
        x = self._view.frame.left
        painter.setPen(QColor(colours().faint))
        scale = QRectF(0, _KEY_HEIGHT - 6, x - 6, self.height() - _KEY_HEIGHT + 4)
        painter.drawText(scale, Qt.AlignmentFlag.AlignRight, str(most))
        painter.drawText(scale, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, "0")
        for name, colour, height in (
            (tr("Looms available"), QColor(colours().text), 2),
            (tr("Weaving on time"), faded(colours().accent, 0.5), 9),
            (tr("Weaving late"), QColor(colours().bad), 9),
        ):
            painter.fillRect(QRectF(x, 10 - height // 2, 12, height), colour)
            painter.drawText(x + 16, 14, name)
            x += painter.fontMetrics().horizontalAdvance(name) + 32

    def _paint_load(self, painter: QPainter, load: Load) -> None:
        frame, floor = self._view.frame, self.height() - 4
        each = (floor - _KEY_HEIGHT) / max(*load.available, 1)
        painter.setClipRect(frame.left, 0, self.width(), self.height())
        first, last = frame.periods
        capacity = []
        for period in range(first, min(last, len(load.working))):
            left, right = round(frame.x(period)), round(frame.x(period + 1))
            width, working, late = right - left - (frame.scale > 5), load.working[period], load.late[period]
            painter.fillRect(
                QRectF(left, floor, width, (late - working) * each).normalized(), faded(colours().accent, 0.5)
            )
            painter.fillRect(QRectF(left, floor - working * each, width, late * each), QColor(colours().bad))
            capacity += [QPointF(x, round(floor - load.available[period] * each)) for x in (left, right)]
        painter.setPen(QPen(QColor(colours().text), 1.5))
        painter.drawPolyline(capacity)
