"""What a newer order book changes, shown before it is merged. Each change can be taken or left."""

from collections.abc import Callable, Collection, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, QObject, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTableView, QWidget

from planner.editing.reload import Change, Merge
from planner.files.reading import Reading
from planner.model.book import OrderLine
from planner.schema.tables import TABLES, title_of
from planner.text.formatting import NO_VALUE, moment_text, names_text, number_text, unit_text
from planner.text.language import tr, trn
from planner.ui.importing.passed_over import passed_over
from planner.ui.widgets.basic import button, column, label, restyle, row, tip
from planner.ui.widgets.items import TOP, Index, Role
from planner.ui.widgets.theme import colours

# The dialog's answer when the planner wants to see how the file was read.
REVIEW = 2


def _amount(order: OrderLine, quantity: float) -> str:
    return f"{number_text(quantity, 3)} {unit_text(order)}"


def _name(change: Change) -> str:
    line = change.after or change.before
    if change.table == "stops":
        return str(line.loom or tr("All looms"))
    return f"{line.from_article} → {line.to_article}" if change.table == "changeovers" else str(line.name)


def _row_text(table: str, line: Any) -> str:
    if table == "orders":
        due = tr("due {date}", date=moment_text(line.due)) if line.due is not None else ""
        return ", ".join(filter(None, (_amount(line, line.quantity), due, line.article, line.customer)))
    fields = (field for field in TABLES[table].fields[1:] if field.is_used([line]))
    return "; ".join(f"{field.title}: {field.text(line)}" for field in fields)


def _change_text(change: Change) -> str:
    before, after = change.before, change.after
    if before is None or after is None:
        return _row_text(change.table, after or before)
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


class _Differences(QAbstractTableModel):
    """Words a row only when it is shown, since a book may hold thousands. The mill's few rows stand first."""

    ticked = Signal()

    def __init__(self, parent: QWidget, merge: Merge, closed: Collection[str]) -> None:
        super().__init__(parent)
        self.changes = sorted(merge.changes, key=lambda change: (change.table == "orders", _kind(change)))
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


class ReloadDialog(QDialog):
    """`merge` takes every change, and `merged` gives the merge without those that are left."""

    def __init__(
        self, parent: QWidget, name: str, reading: Reading, merge: Merge, merged: Callable[[Collection[Change]], Merge]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Reload orders"))
        self._merge, self._merged, differs = merge, merged, bool(merge.changes)
        self._model = _Differences(self, merge, reading.closed)
        self.summary = label(_summary(merge) if differs else tr("The orders are the same as in the plan."), wrap=True)
        self.table, self.pins = self._table(), label(wrap=True)
        self.table.setVisible(differs)
        untaken = passed_over(merge.plan.book, reading.file_settings, reading.file_mill.looms)
        text = tr("The book differs in these, which Reload leaves alone. If it is right, type them in the tables.")
        caution = label(text, "warning", wrap=True)
        self.passed_over, notes = self._lines(untaken), self._lines(reading.warnings)
        self.review_button = button(tr("Show the columns…"), lambda: self.done(REVIEW))
        self.all_button = button(tr("Take all or none"), lambda: self._model.toggle(range(len(merge.changes))))
        self.cancel_button = button(tr("Cancel") if differs else tr("Close"), self.reject)
        self.merge_button = button(tr("Update the plan"), self.accept)
        for each in (self.all_button, self.merge_button):
            each.setVisible(differs)
        buttons = row(self.review_button, self.all_button, None, self.cancel_button, self.merge_button)
        title, read = label(name, scale=1.2, bold=True, wrap=True), label(reading.summary, "faint", wrap=True)
        parts = (title, read, self.summary, self.table, self.pins, caution, self.passed_over, notes, buttons)
        self.setLayout(column(*parts, margins=(16, 12, 16, 12), spacing=8))
        caution.setVisible(bool(untaken))
        default = self.merge_button if differs else self.cancel_button
        default.setDefault(True)
        default.setFocus()
        self.resize(*((860, 520) if differs else (520, 0)))
        self._model.ticked.connect(self._show_pins)
        self._show_pins()

    @property
    def left(self) -> set[Change]:
        return self._model.left

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Space ticks the selected rows, whichever column the cursor is in."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() == Qt.Key.Key_Space:
            self._model.toggle({index.row() for index in (*self.table.selectedIndexes(), self.table.currentIndex())})
            return True
        return False

    def _show_pins(self) -> None:
        merge = self._merged(self.left) if self.left and self._merge.lost_pins else self._merge
        self.pins.setText(_pins_text(merge))
        restyle(self.pins, "tone", "warning" if merge.lost_pins else "faint")

    def _lines(self, lines: Sequence[str]) -> QPlainTextEdit:
        box = QPlainTextEdit("\n".join(lines), self, readOnly=True, tabChangesFocus=True)
        box.setFixedHeight(self.fontMetrics().lineSpacing() * 4 + 14)
        box.setVisible(bool(lines))
        return box

    def _table(self) -> QTableView:
        table = QTableView()
        table.setModel(self._model)
        table.setAccessibleName(tr("Details"))
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        table.horizontalHeader().setStretchLastSection(True)
        table.setColumnWidth(2, 130)
        table.installEventFilter(self)
        return table


def _summary(merge: Merge) -> str:
    gone, changed, new = (sum(_kind(change) == kind for change in merge.changes) for kind in range(3))
    return tr("New: {new}. Changed: {changed}. Gone: {gone}.", new=new, changed=changed, gone=gone)


def _pins_text(merge: Merge) -> str:
    if not merge.lost_pins:
        return tr("The settings, what is mounted and all pins are kept.")
    return trn(
        "The settings and what is mounted are kept. {n} pin no longer holds, and is removed: {pins}.",
        "The settings and what is mounted are kept. {n} pins no longer hold, and are removed: {pins}.",
        len(merge.lost_pins),
        pins=names_text([f"{run.order} ({run.loom})" for run in merge.lost_pins]),
    )
