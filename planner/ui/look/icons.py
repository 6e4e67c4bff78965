"""Line icons, drawn in the theme's colour of the moment."""

from functools import cache

from PySide6.QtCore import QByteArray, QPoint, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

import resources
from planner.ui.look.theme import colours

_FOLDER = resources.FOLDER / "icons"


def application_icon() -> QIcon:
    return QIcon(str(_FOLDER / "loomplan.svg"))


@cache
def icon(name: str, tone: str = "text") -> QIcon:
    """`tone` names one of the theme's colours."""
    return QIcon(_Engine(name, tone))


@cache
def _drawing(name: str, colour: str) -> QSvgRenderer:
    return QSvgRenderer(QByteArray((_FOLDER / f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode())))


class _Engine(QIconEngine):
    def __init__(self, name: str, tone: str) -> None:
        super().__init__()
        self._name, self._tone = name, tone

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        disabled = mode == QIcon.Mode.Disabled
        painter.save()
        painter.setOpacity(0.45 if disabled else 1)
        _drawing(self._name, getattr(colours(), "faint" if disabled else self._tone)).render(painter, QRectF(rect))
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        pixmap = QPixmap(size)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return pixmap

    def clone(self) -> QIconEngine:
        return _Engine(self._name, self._tone)
