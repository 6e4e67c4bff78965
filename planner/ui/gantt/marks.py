"""How a run and a stop are drawn. Each mark has a shape as well as a colour."""

from functools import cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFont, QPainter, QPen

from planner.solving.setup_kinds import SetupKind
from planner.ui.widgets.theme import Colours, faded

# The dark parts of a setup's block, as shares of the bar's height from its top.
_SETUP_PARTS = {
    SetupKind.FULL: ((0, 1),),
    SetupKind.SAME_WARP: ((0, 0.3), (0.7, 1)),
    SetupKind.SAME_ARTICLE: ((0.65, 1),),
}


def chart_font(pixels: int = 11, *, bold: bool = False) -> QFont:
    """Sized in pixels, so that it scales with the chart on any screen or paper."""
    font = QFont()
    font.setPixelSize(pixels)
    font.setBold(bold)
    return font


class Marks:
    def __init__(self, colours: Colours) -> None:
        self.text, self._paper, self._bad = QColor(colours.text), QColor(colours.paper), QColor(colours.bad)
        self.accent, self._setup = QColor(colours.accent), faded(colours.text, 0.7)
        self._late = QBrush(faded(colours.bad, 0.5), Qt.BrushStyle.BDiagPattern)
        self._stop_ground = faded(colours.line, 0.92)
        self._stop = QBrush(faded(colours.faint, 0.6), Qt.BrushStyle.DiagCrossPattern)

    def setup(self, painter: QPainter, bar: QRectF, width: float, kind: SetupKind = SetupKind.FULL) -> float:
        """A dark block at the bar's head, as wide as the setup takes. Gives the room that it took.

        It is whole for a full change, open in the middle for the same warp, and only a foot for the same article.
        """
        width = min(max(width, 4), bar.width() / 3 if width < 4 else bar.width())
        left, top, height = bar.left(), bar.top(), bar.height()
        for first, last in _SETUP_PARTS[kind]:
            painter.fillRect(
                QRectF(left, top + round(first * height), width, round((last - first) * height)), self._setup
            )
        return width

    def beam_change(self, painter: QPainter, x: float, bar: QRectF) -> None:
        """A beam seen from its end, on the bar's upper edge."""
        painter.save()
        painter.fillRect(QRectF(round(x) - 0.5, bar.top(), 1, bar.height()), faded(self.text, 0.25))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(self.text, 1.2))
        painter.setBrush(self._paper)
        painter.drawEllipse(QPointF(round(x), bar.top() + 1.5), 2.5, 2.5)
        painter.restore()

    def cut_off(self, painter: QPainter, bar: QRectF) -> float:
        """A cross at the bar's head, where warp comes off unwoven. Gives the room that it took."""
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        centre = QPointF(bar.left(), bar.top() + 3)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self._paper)
        painter.drawEllipse(centre, 4.5, 4.5)
        painter.setPen(QPen(self._bad, 1.6))
        for rise in (-2.5, 2.5):
            painter.drawLine(centre + QPointF(-2.5, rise), centre + QPointF(2.5, -rise))
        painter.restore()
        return 4

    def hold(self, painter: QPainter, part: QRectF) -> None:
        painter.fillRect(QRectF(part.left(), part.top(), part.width(), 1.5), self._setup)

    def changed(self, painter: QPainter, bar: QRectF) -> None:
        """A frame with a folded corner."""
        painter.save()
        painter.setPen(QPen(self.accent, 1.5, j=Qt.PenJoinStyle.MiterJoin))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(bar.adjusted(0.5, 0.5, -0.5, -0.5))
        corner, side = bar.topRight(), min(9, bar.width())
        painter.setBrush(self.accent)
        painter.drawPolygon([corner + QPointF(-1, 1), corner + QPointF(-side, 1), corner + QPointF(-1, side)])
        painter.restore()

    def former_place(self, painter: QPainter, was: QRectF, now: QRectF, *, left: bool) -> None:
        """Where the run has `left` its loom, what stands there now is veiled."""
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QPen(self.accent, 2, Qt.PenStyle.DashLine))
        painter.setBrush(faded(self._paper, 0.55) if left and was.top() != now.top() else Qt.BrushStyle.NoBrush)
        painter.drawRect(was)
        if was.top() != now.top():
            upper, lower = sorted((was, now), key=QRectF.top)
            painter.setPen(QPen(self.accent, 1.2))
            painter.drawLine(QPointF(upper.center().x(), upper.bottom()), QPointF(lower.center().x(), lower.top()))
        painter.restore()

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
