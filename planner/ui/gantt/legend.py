"""What the Gantt's marks mean. A mark that a plan cannot have is left out."""

from collections.abc import Callable
from functools import partial
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from planner.solving.setup_kinds import SetupKind
from planner.text.language import tr
from planner.ui.gantt.marks import chart_font, marks
from planner.ui.gantt.scene import Scene
from planner.ui.gantt.view import GanttView
from planner.ui.widgets.theme import Colours, colours, faded, order_colour

_SAMPLE, _GAP = 15, 14


class _Entry(NamedTuple):
    name: str
    paint: Callable[[QPainter, QRectF], object]
    on_a_bar: bool = True

    @property
    def width(self) -> int:
        return _SAMPLE + _GAP + QFontMetrics(chart_font()).horizontalAdvance(self.name)


def _entries(given: Colours, scene: Scene | None) -> list[_Entry]:
    """The least obvious first, since the last give way where room is short."""
    mark, lines = marks(given), scene.figures.formulation.lines.values() if scene else ()

    def setup(kind: SetupKind, name: str = "") -> _Entry:
        return _Entry(name or kind.text, partial(mark.setup, width=4, kind=kind))

    def days_off(painter: QPainter, sample: QRectF) -> None:
        painter.fillRect(sample.adjusted(11, -1, -1, 1), QBrush(faded(given.faint, 0.9), Qt.BrushStyle.Dense4Pattern))

    has_articles, has_warps, has_beams = (
        any(map(attrgetter(name), lines)) for name in ("article", "warp", "beam_metres")
    )
    possible = [
        (True, setup(SetupKind.FULL, "" if has_articles or has_warps else tr("Setup"))),
        (
            scene and scene.cut_off,
            _Entry(tr("Warp cut off"), lambda painter, bar: mark.cut_off(painter, bar.translated(4, 2))),
        ),
        (has_warps, setup(SetupKind.SAME_WARP)),
        (has_articles, setup(SetupKind.SAME_ARTICLE)),
        (
            has_beams,
            _Entry(tr("Beam change"), lambda painter, bar: mark.beam_change(painter, bar.center().x(), bar)),
        ),
        (scene and scene.figures.formulation.holds, _Entry(tr("Held on"), mark.hold)),
        (scene and scene.changes.looms, _Entry(tr("Changed"), mark.changed)),
        (True, _Entry(tr("Late"), mark.late)),
        (not scene or scene.figures.formulation.fingerprint.pins, _Entry(tr("Pinned"), mark.pin)),
        (not scene or any(loom.stops for loom in scene.problem.looms), _Entry(tr("Stopped"), mark.stop, False)),
        (not scene or scene.calendar.dated, _Entry(tr("Days off"), days_off, False)),
    ]
    return [entry for applies, entry in possible if applies]


def paint_legend(painter: QPainter, x: float, y: float, given: Colours, scene: Scene | None = None) -> None:
    _paint(painter, x, y, given, _entries(given, scene))


def _paint(painter: QPainter, x: float, y: float, given: Colours, entries: list[_Entry]) -> None:
    painter.setFont(chart_font())
    for entry in entries:
        sample = QRectF(x, y, _SAMPLE, 13)
        if entry.on_a_bar:
            painter.fillRect(sample, order_colour("0", given.dark))
        entry.paint(painter, sample)
        painter.setPen(QColor(given.faint))
        painter.drawText(QPointF(x + _SAMPLE + 4, y + 11), entry.name)
        x += entry.width


class Legend(QWidget):
    def __init__(self, view: GanttView) -> None:
        super().__init__()
        self._view, self._count = view, 0
        self._fitted: tuple[Scene | None, int] | None = None

    def fit(self, room: int) -> None:
        """Show as many marks as there is room for."""
        if (self._view.scene, room) != self._fitted:
            self._fitted = self._view.scene, room
            ends = accumulate(entry.width for entry in _entries(colours(), self._view.scene))
            fitting = [end for end in ends if end <= room]
            self._count = len(fitting)
            self.setFixedSize(max(fitting, default=0), 24)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            entries = _entries(colours(), self._view.scene)[: self._count]
            _paint(painter, 0, (self.height() - 16) // 2, colours(), entries)
