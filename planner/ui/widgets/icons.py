"""Line icons, drawn in the theme's colour of the moment."""

from functools import cache

from PySide6.QtCore import QByteArray, QRect, QSize, Qt
from PySide6.QtGui import QIcon, QIconEngine, QImage, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

import resources
from planner.ui.widgets.theme import colours

_FOLDER = resources.FOLDER / "icons"


def application_icon() -> QIcon:
    return QIcon(str(_FOLDER / "loomplan.svg"))


@cache
def icon(name: str, tone: str = "text") -> QIcon:
    """`tone` names one of the theme's colours."""
    return QIcon(_Engine(name, tone))


@cache
def _picture(name: str, colour: str, width: int, height: int, opacity: float) -> QImage:
    drawing = (_FOLDER / f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode())
    image = QImage(width, height, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        painter.setOpacity(opacity)
        QSvgRenderer(QByteArray(drawing)).render(painter)
    return image


class _Engine(QIconEngine):
    def __init__(self, name: str, tone: str) -> None:
        super().__init__()
        self._name, self._tone = name, tone

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, state: QIcon.State) -> None:
        painter.drawPixmap(rect, self.pixmap(rect.size() * painter.device().devicePixelRatio(), mode, state))

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        disabled = mode == QIcon.Mode.Disabled
        colour = getattr(colours(), "faint" if disabled else self._tone)
        return QPixmap.fromImage(_picture(self._name, colour, size.width(), size.height(), 0.45 if disabled else 1))

    def clone(self) -> QIconEngine:
        return _Engine(self._name, self._tone)
