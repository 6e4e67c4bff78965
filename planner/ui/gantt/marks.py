"""How a run and a stop are drawn. Late work, setups, stops and pins each have a shape as well as a colour."""

from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPen

from planner.ui.widgets.theme import Colours, faded


def chart_font(pixels: int = 11, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that it scales with the chart on any screen or paper."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


class Marks:
    def __init__(self, colours: Colours) -> None:
        self.text, self._paper, self._bad = QColor(colours.text), QColor(colours.paper), QColor(colours.bad)
        self._setup = faded(colours.text, 0.62)
        self._late = QBrush(faded(colours.bad, 0.5), Qt.BrushStyle.BDiagPattern)
        self._stop_ground = faded(colours.line, 0.92)
        self._stop = QBrush(faded(colours.faint, 0.6), Qt.BrushStyle.DiagCrossPattern)

    def setup(self, painter: QPainter, bar: QRectF, width: float) -> float:
        """A dark block at the bar's head, as wide as the setup takes. Gives the room that it took."""
        width = min(max(width, 3), bar.width() / 3 if width < 3 else bar.width())
        painter.fillRect(QRectF(bar.left(), bar.top(), width, bar.height()), self._setup)
        return width

    def late(self, painter: QPainter, part: QRectF) -> None:
        painter.fillRect(part, self._late)
        painter.fillRect(QRectF(part.left(), part.bottom() - 3, part.width(), 3), self._bad)

    def stop(self, painter: QPainter, cell: QRectF) -> None:
        painter.fillRect(cell, self._stop_ground)
        painter.fillRect(cell, self._stop)

    def pin(self, painter: QPainter, bar: QRectF) -> float:
        """A drawing pin at the bar's end. Gives the room that it took."""
        x, y = bar.right() - min(6, bar.width() / 2), bar.center().y()
        painter.fillRect(QRectF(x - 2, y - 5, 4, 5), self.text)
        painter.fillRect(QRectF(x - 3.5, y - 0.5, 7, 1.5), self.text)
        painter.fillRect(QRectF(x - 0.5, y, 1, 5), self.text)
        return 10

    def outline(self, painter: QPainter, bar: QRectF, *, faulty: bool = False) -> None:
        style = Qt.PenStyle.DotLine if faulty else Qt.PenStyle.SolidLine
        painter.setPen(QPen(self._bad if faulty else self.text, 2, style, j=Qt.PenJoinStyle.MiterJoin))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(bar)

    def flag(self, painter: QPainter, x: float, top: float, text: str, colour: str, *, leftward: bool) -> None:
        """A small sign on a vertical line."""
        width = painter.fontMetrics().horizontalAdvance(text) + 10
        sign = QRectF(QPointF(x - width if leftward else x, top), QPointF(x if leftward else x + width, top + 16))
        painter.fillRect(sign, QColor(colour))
        painter.setPen(self._paper)
        painter.drawText(sign, Qt.AlignmentFlag.AlignCenter, text)


@cache
def marks(colours: Colours) -> Marks:
    return Marks(colours)
