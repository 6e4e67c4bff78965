"""Looms or crews at work against those available, period by period, on the Gantt's own time axis."""

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QHelpEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QComboBox, QToolTip, QWidget

from planner.reports.figures import Figures
from planner.reports.load import Load, crew_load, load_of, loom_types
from planner.text.formatting import number_text, period_text
from planner.text.language import tr
from planner.ui.gantt.marks import chart_font
from planner.ui.gantt.view import GanttView
from planner.ui.widgets.basic import column, row, tip
from planner.ui.widgets.theme import colours, faded

_KEY_HEIGHT = 24
_PAUSE_MILLISECONDS = 120
# Crews come and go with each shift, so their limit is a ground of this opacity: a line would be a comb.
_ON_DUTY = 0.16
# Beside these, the chart's subject may be a loom type.
_ALL_LOOMS, _CREWS = 0, 1


class LoadChart(QWidget):
    def __init__(self, view: GanttView) -> None:
        super().__init__()
        self._view = view
        self._known: tuple[Figures, Load] | None = None
        self._subjects: list[tuple[str, int | str]] = []
        self.subject = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.subject.setAccessibleName(tr("Load of"))
        self.subject.setFont(chart_font())
        self.subject.setFixedHeight(_KEY_HEIGHT - 4)
        self.subject.currentIndexChanged.connect(self._count_again)
        self.setLayout(column(row(None, self.subject), None, margins=(0, 1, 6, 0)))
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.update)
        view.reframed.connect(self._follow)
        view.previewed.connect(self._follow_drag)
        view.session.changed.connect(self._list_subjects)

    def show_crews(self) -> None:
        self.subject.setCurrentIndex(self.subject.findData(_CREWS))

    def _list_subjects(self) -> None:
        if (figures := self._view.session.figures) is None:
            return
        subjects: list[tuple[str, int | str]] = [(tr("All looms"), _ALL_LOOMS)]
        subjects += ((name, name) for name in loom_types(figures.plan.book))
        subjects += [(tr("Crews"), _CREWS)] * (figures.formulation.problem.crews is not None)
        if subjects != self._subjects:
            self._subjects, chosen = subjects, self.subject.currentData()
            self.subject.clear()
            for name, subject in subjects:
                self.subject.addItem(name, subject)
            self.subject.setCurrentIndex(max(self.subject.findData(chosen), 0))
            self.subject.setVisible(len(subjects) > 1)

    def _count_again(self) -> None:
        self._known = None
        self.update()

    def _follow(self) -> None:
        """It keeps step with scrolling, but counts a changed plan only once the Gantt has shown it."""
        if self._known is not None and self._known[0] is self._view.session.figures:
            self.update()
        else:
            self._pause.start()

    def _follow_drag(self) -> None:
        if self._of_crews:
            self.update()

    @property
    def _of_crews(self) -> bool:
        return bool(self.subject.currentData() == _CREWS)

    def _load(self) -> Load | None:
        """During a drag, the crews' is that of the plan as it would be."""
        preview, subject = self._view.preview, self.subject.currentData()
        figures = preview.scene.figures if preview is not None and self._of_crews else self._view.session.figures
        if figures is None:
            return None
        if self._known is None or self._known[0] is not figures:
            self._known = figures, crew_load(figures) if self._of_crews else load_of(figures, subject or None)
        return self._known[1]

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (load := self._load()) and self._view.scene:
            period = int(self._view.frame.period_at(event.x()))
            if event.x() >= self._view.frame.left and period < len(load.working):
                counts = {name: number_text(values[period]) for name, values in load._asdict().items()}
                if self._of_crews:
                    text = tr("{working} of {available} crews at work", **counts)
                else:
                    text = tr("{working} of {available} looms at work, {amiss} of them on late work", **counts)
                QToolTip.showText(event.globalPos(), tip(text, heading=period_text(period, self._view.scene.calendar)))
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours().paper))
            painter.setFont(chart_font())
            # A change of layout also brings a paint, which must not cut the pause short.
            load = self._known[1] if self._known and self._pause.isActive() else self._load()
            if load is not None:
                most = max(*load.available, *load.working, 1)
                self._paint_key(painter, most)
                self._paint_load(painter, load, most)

    def _paint_key(self, painter: QPainter, most: float) -> None:
        x = self._view.frame.left
        painter.setPen(QColor(colours().faint))
        scale = QRectF(0, _KEY_HEIGHT - 6, x - 6, self.height() - _KEY_HEIGHT + 4)
        painter.drawText(scale, Qt.AlignmentFlag.AlignRight, number_text(most, 1))
        painter.drawText(scale, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignBottom, "0")
        if self._of_crews:
            names = tr("Crews available"), tr("At work"), tr("Over the limit")
        else:
            names = tr("Looms available"), tr("Weaving on time"), tr("Weaving late")
        limit = faded(colours().faint, _ON_DUTY) if self._of_crews else QColor(colours().text)
        shades = limit, faded(colours().accent, 0.5), QColor(colours().bad)
        for name, colour, height in zip(names, shades, (9 if self._of_crews else 2, 9, 9), strict=True):
            painter.fillRect(QRectF(x, 10 - height // 2, 12, height), colour)
            painter.drawText(x + 16, 14, name)
            x += painter.fontMetrics().horizontalAdvance(name) + 32

    def _paint_load(self, painter: QPainter, load: Load, most: float) -> None:
        frame, floor = self._view.frame, self.height() - 4
        each = (floor - _KEY_HEIGHT) / most
        painter.setClipRect(frame.left, 0, self.width(), self.height())
        first, last = frame.periods
        capacity = []
        for period in range(first, min(last, len(load.working))):
            left, right = round(frame.x(period)), round(frame.x(period + 1))
            width, working, amiss = right - left - (frame.scale > 5), load.working[period], load.amiss[period]
            top = round(floor - load.available[period] * each)
            if self._of_crews:
                painter.fillRect(QRectF(left, top, right - left, floor - top), faded(colours().faint, _ON_DUTY))
            else:
                capacity += [QPointF(left, top), QPointF(right, top)]
            painter.fillRect(
                QRectF(left, floor, width, (amiss - working) * each).normalized(), faded(colours().accent, 0.5)
            )
            painter.fillRect(QRectF(left, floor - working * each, width, amiss * each), QColor(colours().bad))
        painter.setPen(QPen(QColor(colours().text), 1.5))
        painter.drawPolyline(capacity)
