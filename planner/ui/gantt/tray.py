"""The work that no run weaves, to be dragged onto a loom or left to the solver."""

from collections.abc import Callable

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter
from PySide6.QtWidgets import QFrame, QListView, QSizePolicy, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from planner.editing.runs import place_soonest
from planner.reports.descriptions import dates_text, order_text, quantity_text
from planner.text.language import tr
from planner.ui.gantt.dragging import Place
from planner.ui.gantt.marks import chart_font
from planner.ui.gantt.mouse import Mouse
from planner.ui.gantt.view import GanttView
from planner.ui.widgets.basic import button, label, row, tip
from planner.ui.widgets.items import TOP, Index
from planner.ui.widgets.theme import colours, order_colour


class _Unplanned(QAbstractListModel):
    def __init__(self, view: GanttView) -> None:
        super().__init__(view)
        self._view = view
        self.orders: list[str] = []

    def refresh(self) -> None:
        figures = self._view.session.figures
        orders = [] if figures is None else [fault.order for fault in figures.pricing.faults if fault.kind == "short"]
        if orders != self.orders:
            self.beginResetModel()
            self.orders = orders
            self.endResetModel()

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.orders)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> object:
        scene, name = self._view.scene, self.orders[index.row()]
        if scene is None or name not in scene.problem.order_by_id:
            return None
        line = scene.figures.formulation.lines[name]
        if role == Qt.ItemDataRole.DisplayRole:
            return f"{name} · {quantity_text(line, scene.figures.orders[name].unplanned)}"
        if role == Qt.ItemDataRole.BackgroundRole:
            return order_colour(name, colours().dark)
        if role == Qt.ItemDataRole.ToolTipRole:
            advice = tr("Drag it onto a loom, or press Enter to put it where it finishes soonest.")
            return tip(order_text(line), dates_text(line), advice, heading=name)
        return None


class _Chip(QStyledItemDelegate):
    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(140, 24)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        rect = QRectF(option.rect.x() + 1, option.rect.center().y() - 10, option.rect.width() - 5, 22)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(chart_font())
        painter.setPen(QColor(colours().text) if option.state & QStyle.StateFlag.State_HasFocus else Qt.PenStyle.NoPen)
        painter.setBrush(index.data(Qt.ItemDataRole.BackgroundRole) or Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(rect, 4, 4)
        painter.setPen(QColor(colours().text))
        text = painter.fontMetrics().elidedText(index.data() or "", Qt.TextElideMode.ElideLeft, int(rect.width()) - 8)
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, text)
        painter.restore()


class Chips(QListView):
    def __init__(self, view: GanttView, mouse: Mouse) -> None:
        super().__init__(flow=QListView.Flow.LeftToRight, uniformItemSizes=True)
        self.setObjectName("tray")
        self._view, self._mouse = view, mouse
        self._held: str | None = None
        self._drag: Place | None = None
        self.unplanned = _Unplanned(view)
        self.setModel(self.unplanned)
        self.setItemDelegate(_Chip(self))
        self.setAccessibleName(tr("Unplanned"))
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(36)
        self.viewport().setCursor(Qt.CursorShape.OpenHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        index = self.indexAt(event.position().toPoint())
        if index.isValid() and event.button() == Qt.MouseButton.LeftButton:
            self._held = self.unplanned.orders[index.row()]
            self._view.session.select_orders([self._held])

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None and self._view.scene is not None:
            self._drag = self._drag or Place(self._view, self._view.scene, self._held)
            self._mouse.carry(self._drag, QPointF(self._view.viewport().mapFromGlobal(event.globalPosition())))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._let_go(drop=True)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._place(self.indexAt(event.position().toPoint()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._let_go(drop=False)
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._place(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _let_go(self, *, drop: bool) -> None:
        dragged, self._held, self._drag = self._drag, None, None
        self._mouse.finish(drop=drop)
        if dragged is not None:
            self._view.setFocus()

    def _place(self, index: QModelIndex) -> None:
        if index.isValid():
            order = self.unplanned.orders[index.row()]
            self._view.session.edit(tr("Place {order}", order=order), lambda plan: place_soonest(plan, order))
            if self.unplanned.orders:
                self.setCurrentIndex(self.unplanned.index(min(index.row(), len(self.unplanned.orders) - 1)))
            else:
                self._view.setFocus()


class Tray(QFrame):
    """In view only while it holds something."""

    def __init__(self, view: GanttView, mouse: Mouse, place_all: Callable[[], None]) -> None:
        super().__init__()
        self.setObjectName("card")
        self._session, self._title = view.session, label(tone="warning", bold=True)
        self.chips = Chips(view, mouse)
        self.place_all = button(tr("Let the solver place it"), place_all)
        self.place_all.setToolTip(tip(tr("Every run that is on the plan stays where it is.")))
        self.setLayout(row(self._title, self.chips, self.place_all, margins=(8, 1, 8, 1), spacing=10))
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.hide()
        view.session.changed.connect(self._follow)

    def _follow(self) -> None:
        self.chips.unplanned.refresh()
        self.chips.viewport().update()
        count = len(self.chips.unplanned.orders)
        self._title.setText(f"{tr('Unplanned')} ({count})")
        self.place_all.setVisible(bool(self._session.plan.runs))
        self.setVisible(count > 0)
