"""What the mouse does on the Gantt: select, drag, resize and pan."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPointF, QRectF, Qt, QTimer
from PySide6.QtGui import QHelpEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QToolTip

from planner.model.plan import PlannedRun
from planner.ui.gantt.dragging import Drag, Move, Resize
from planner.ui.gantt.frame import AXIS_HEIGHT
from planner.ui.gantt.scene import Scene
from planner.ui.gantt.tips import tip_at
from planner.ui.gantt.view import GanttView

_GRIP = 5
_ADDING = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier


class Mouse(QObject):
    """A press picks the gesture, which begins once the pointer has come far enough."""

    def __init__(self, view: GanttView) -> None:
        super().__init__(view)
        self._view, self._session = view, view.session
        self._origin = self._point = QPointF()
        self._moved = False
        self._on_move: Callable[[QPointF], None] | None = None
        self._clicked: PlannedRun | None = None
        self._drag: Drag | None = None
        self._scrolling = QTimer(self, interval=30)
        self._scrolling.timeout.connect(self._scroll_at_edge)
        view.viewport().installEventFilter(self)
        view.installEventFilter(self)

    def carry(self, drag: Drag, point: QPointF) -> None:
        """Go on with a drag, which may have begun outside the Gantt."""
        self._drag, self._point = drag, point
        self._scrolling.start()
        drag.move_to(point)

    def finish(self, *, drop: bool) -> None:
        drag, self._drag, self._on_move, self._clicked, self._view.band = self._drag, None, None, None, None
        self._scrolling.stop()
        self._view.viewport().unsetCursor()
        self._view.viewport().update()
        if drag is not None:
            drag.drop() if drop else drag.cancel()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            return self._key(event)
        if not isinstance(event, QMouseEvent | QHelpEvent) or watched is self._view:
            return False
        if (scene := self._view.scene) is None or self._session.figures is None:
            return False
        if isinstance(event, QHelpEvent):
            QToolTip.showText(event.globalPos(), tip_at(self._view, scene, QPointF(event.pos())), self._view)
        elif event.type() == QEvent.Type.MouseMove:
            self._move(event.position())
        elif event.type() == QEvent.Type.MouseButtonRelease:
            if self._clicked is not None and not self._moved:
                self._session.select_runs([self._clicked])
            self.finish(drop=True)
        else:
            self._press(scene, event)
        return True

    def _key(self, event: QKeyEvent) -> bool:
        """During a drag no key does anything, but Esc gives it up."""
        if self._drag is None:
            return False
        if event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Escape:
            self.finish(drop=False)
        event.accept()
        return True

    def _press(self, scene: Scene, event: QMouseEvent) -> None:
        self.finish(drop=False)
        view, selected, point = self._view, self._session.selection, event.position()
        self._origin = self._point = point
        self._moved = False
        bar, row, adding = view.bar_at(point), view.row_at(point), bool(event.modifiers() & _ADDING)
        if event.button() == Qt.MouseButton.RightButton:
            if bar is not None and bar.run not in selected.runs:
                self._session.select_runs([bar.run])
        elif event.button() == Qt.MouseButton.MiddleButton or point.y() < AXIS_HEIGHT:
            self._on_move = self._pan
        elif point.x() < view.frame.left and row is not None:
            if order := scene.rows[row].order:
                self._session.select_orders({order} ^ selected.orders if adding else {order})
            elif loom := scene.rows[row].loom:
                self._session.select_looms({loom} ^ selected.looms if adding else {loom})
        elif bar is None:
            kept = selected.runs if adding else frozenset()
            self._session.select_runs(kept)
            self._on_move = lambda point: self._stretch_band(point, kept)
        elif adding:
            self._session.select_runs(selected.runs ^ {bar.run})
        elif event.type() == QEvent.Type.MouseButtonDblClick:
            self._session.select_orders([bar.run.order])
        else:
            self._grab(bar.run)

    def _grab(self, run: PlannedRun) -> None:
        grip, frame = self._grip(run, self._origin), self._view.frame
        if run not in self._session.selection.runs:
            self._session.select_runs([run])
        # Selecting a run that is partly out of view scrolls it in; the drag starts from where it then is.
        origin = self._origin + QPointF(self._view.frame.x(0) - frame.x(0), self._view.frame.y(0) - frame.y(0))
        self._clicked = run

        def drag(point: QPointF) -> None:
            view = self._view
            if self._drag is not None:
                self.carry(self._drag, point)
            elif view.scene is not None and run in self._session.selection.runs:
                if grip is None:
                    view.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
                begun = (
                    Move(view, view.scene, origin) if grip is None else Resize(view, view.scene, origin, starts=grip)
                )
                self.carry(begun, point)

        self._on_move = drag

    def _grip(self, run: PlannedRun, point: QPointF) -> bool | None:
        """True on a run's start, False on its end, and None on its body."""
        rect = self._view.rect_of(run)
        reach = min(_GRIP, rect.width() / 4)
        return True if point.x() < rect.left() + reach else False if point.x() > rect.right() - reach else None

    def _move(self, point: QPointF) -> None:
        if self._on_move is None:
            bar = self._view.bar_at(point)
            on_grip = bar is not None and not bar.run.pinned and self._grip(bar.run, point) is not None
            self._view.viewport().setCursor(Qt.CursorShape.SizeHorCursor if on_grip else Qt.CursorShape.ArrowCursor)
        elif self._moved or (point - self._origin).manhattanLength() >= QApplication.startDragDistance() // 2:
            self._moved = True
            self._on_move(point)
            self._point = point

    def _pan(self, point: QPointF) -> None:
        self._view.scroll_by(self._point.x() - point.x(), self._point.y() - point.y())

    def _stretch_band(self, point: QPointF, kept: frozenset[PlannedRun]) -> None:
        view, frame, scene = self._view, self._view.frame, self._view.scene
        if scene is None:
            return
        view.band = band = QRectF(self._origin, point).normalized().adjusted(0, 0, 1, 1).intersected(frame.chart)
        start, end = frame.period_at(band.left()), frame.period_at(band.right())
        rows = range(max(frame.row_at(band.top()), 0), min(frame.row_at(band.bottom() - 1) + 1, len(scene.rows)))
        inside = {bar.run for row in rows for bar in scene.bars(row) if bar.run.start < end and start < bar.run.end}
        self._session.select_runs(kept | inside)
        view.viewport().update()

    def _scroll_at_edge(self) -> None:
        """Work from the tray comes in over the lower edge, so it scrolls only once it is on the chart."""
        chart, point, before = self._view.frame.chart, self._point, self._view.frame
        if self._drag is None or (self._on_move is None and not chart.contains(point)):
            return
        across = (point.x() > chart.right() - 12) - (point.x() < chart.left() + 4)
        down = (point.y() > chart.bottom() - 6) - (point.y() < chart.top() + 2)
        self._view.scroll_by(across * 16, down * 8)
        if self._view.frame != before:
            self._drag.move_to(point)
