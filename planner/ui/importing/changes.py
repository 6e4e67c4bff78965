"""A list of Reload's changes in words, each with a tick."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QTableView

from planner.editing.differences import Change
from planner.model.book import OrderLine
from planner.schema.tables import SETTINGS, TABLES, title_of
from planner.text.formatting import NO_VALUE, moment_text, number_text, unit_text
from planner.text.language import tr
from planner.ui.widgets.basic import tip
from planner.ui.widgets.items import TOP, Index, Role
from planner.ui.widgets.theme import colours

_NAME, _NAME_WIDTH = 2, 160


def _amount(order: OrderLine, quantity: float) -> str:
    return f"{number_text(quantity, 3)} {unit_text(order)}"


def _name(change: Change) -> str:
    line = change.after or change.before
    if change.table == "settings":
        return SETTINGS.field(change.fields[0]).heading
    if change.table == "changeovers":
        return f"{line.from_article} → {line.to_article}"
    first = TABLES[change.table].fields[0]
    return first.text(line) or (tr("All looms") if first.name == "loom" else "")


def _row_text(table: str, line: Any) -> str:
    if table == "orders":
        due = tr("due {date}", date=moment_text(line.due)) if line.due is not None else ""
        urgency = (
            title_of("orders", "must_ship") if line.must_ship else line.priority and f"{tr('Priority')} {line.priority}"
        )
        return ", ".join(filter(None, (_amount(line, line.quantity), due, urgency, line.article, line.customer)))
    fields = (field for field in TABLES[table].fields[1:] if field.is_used([line]))
    return "; ".join(f"{field.title}: {field.text(line)}" for field in fields)


def _change_text(change: Change) -> str:
    before, after = change.before, change.after
    if before is None or after is None:
        return _row_text(change.table, after or before)
    if change.table == "settings":
        field = SETTINGS.field(change.fields[0])
        return " → ".join(field.text(side) or field.when_empty() or NO_VALUE for side in (before, after))
    if change.table == "looms" and after.mounted and not after.article:
        # The mounted order brings its article, so the loom is not left without one.
        before = replace(before, article="")
    cells = {title: (old, new) for title, old, new in TABLES[change.table].differences(before, after)}
    if change.table == "orders":
        if title_of("orders", "quantity") in cells:
            cells[title_of("orders", "quantity")] = _amount(before, before.quantity), _amount(after, after.quantity)
        left = [_amount(order, max(order.quantity - order.woven, 0)) for order in (before, after)]
        if (before.woven or after.woven) and left[0] != left[1]:
            cells[tr("Left to weave")] = left[0], left[1]
    return "; ".join(f"{title}: {old or NO_VALUE} → {new or NO_VALUE}" for title, (old, new) in cells.items())


def _kind(change: Change) -> int:
    """0 for a row that is gone, 1 for a changed one and 2 for a new one."""
    return 0 if change.after is None else 2 if change.before is None else 1


def _rank(change: Change) -> tuple[int, int]:
    """New orders first, and then the mill's few rows, before the many orders that have only changed."""
    return (1 if change.table != "orders" else 0 if change.before is None else 2), _kind(change)


class _Lines(QAbstractTableModel):
    """Words a row only when it is shown, since a book may hold thousands."""

    ticked = Signal()

    def __init__(self, parent: QTableView, changes: Iterable[Change], closed: Collection[str]) -> None:
        super().__init__(parent)
        self.changes = sorted(changes, key=_rank)
        self.left: set[Change] = set()
        self._closed = closed

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.changes)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else 4

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        is_title = role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return (tr("Take"), tr("Table"), tr("Name"), tr("Details"))[section] if is_title else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsUserCheckable

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        change, place = self.changes[index.row()], index.column()
        if role == Role.CheckStateRole and place == 0:
            return Qt.CheckState.Unchecked if change in self.left else Qt.CheckState.Checked
        if role == Role.ForegroundRole and (place == 0 or change in self.left):
            tones = colours().bad, colours().warning, colours().good
            return QColor(colours().faint if change in self.left else tones[_kind(change)])
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        kinds = tr("Closed") if _name(change) in self._closed else tr("Gone"), tr("Changed"), tr("New")
        text = (kinds[_kind(change)], title_of(change.table), _name(change), _change_text(change))[place]
        return text if role == Role.DisplayRole else tip(text)

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        self.toggle([index.row()])
        return True

    def toggle(self, rows: Collection[int]) -> None:
        """Leave these changes, or take them where all are left."""
        chosen = {self.changes[number] for number in rows}
        self.left = self.left - chosen if chosen <= self.left else self.left | chosen
        self.dataChanged.emit(self.index(0, 0), self.index(len(self.changes) - 1, 3))
        self.ticked.emit()


class ChangeList(QTableView):
    """`closed` names the orders that are gone because the book has closed them."""

    def __init__(self, changes: Iterable[Change], *, ticked: bool, closed: Collection[str] = ()) -> None:
        super().__init__()
        self.lines = _Lines(self, changes, closed)
        self.lines.left = set() if ticked else set(self.lines.changes)
        self.setModel(self.lines)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        self.horizontalHeader().setStretchLastSection(True)
        self.setColumnWidth(_NAME, _NAME_WIDTH)

    def toggle_all(self) -> None:
        self.lines.toggle(range(len(self.lines.changes)))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Space ticks the selected rows, whichever column the cursor is in."""
        if event.key() == Qt.Key.Key_Space:
            self.lines.toggle({index.row() for index in (*self.selectedIndexes(), self.currentIndex())})
        else:
            super().keyPressEvent(event)
