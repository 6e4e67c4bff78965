"""What the Gantt's marks mean."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from planner.text.language import tr
from planner.ui.gantt.marks import chart_font, marks
from planner.ui.widgets.theme import Colours, colours, faded, order_colour

_SAMPLE, _GAP = 20, 18


def _names() -> list[str]:
    return [tr("Setup"), tr("Late"), tr("Pinned"), tr("Stopped"), tr("Days off")]


def paint_legend(painter: QPainter, x: float, y: float, given: Colours) -> None:
    mark, samples = marks(given), []
    painter.setFont(chart_font())
    painter.setPen(QColor(given.faint))
    for name in _names():
        samples.append(QRectF(x, y, _SAMPLE, 13))
        painter.drawText(QPointF(x + _SAMPLE + 5, y + 11), name)
        x += _SAMPLE + _GAP + painter.fontMetrics().horizontalAdvance(name)
    setup, late, pinned, stop, days_off = samples
    for sample in (setup, late, pinned):
        painter.fillRect(sample, order_colour("0", given.dark))
    mark.setup(painter, setup, 4)
    mark.late(painter, late)
    mark.pin(painter, pinned)
    mark.stop(painter, stop)
    painter.fillRect(days_off.adjusted(16, -1, -1, 1), QBrush(faded(given.faint, 0.9), Qt.BrushStyle.Dense4Pattern))


class Legend(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedSize(sum(_SAMPLE + _GAP + QFontMetrics(chart_font()).horizontalAdvance(n) for n in _names()), 24)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            paint_legend(painter, 0, (self.height() - 16) // 2, colours())
