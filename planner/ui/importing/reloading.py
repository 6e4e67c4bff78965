"""What a newer order book changes, shown before it is merged."""

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QPlainTextEdit, QTableView, QWidget

from planner.editing.reload import Change, Merge
from planner.files.reading import vocabulary
from planner.files.reading.sheet import shown
from planner.model.book import OrderLine
from planner.text.formatting import moment_text, names_text, number_text, unit_text
from planner.text.language import tr, trn
from planner.ui.widgets.basic import button, column, label, row, tip
from planner.ui.widgets.items import TOP, Index, Role
from planner.ui.widgets.theme import colours

# The dialog's answer when the planner wants to see how the file was read.
REVIEW = 2

_NOTHING = "–"


def _value_text(order: OrderLine, field: str) -> str:
    value = getattr(order, field)
    if field == "quantity":
        return f"{number_text(value, 3)} {unit_text(order)}"
    if value is None or value in ("", ()):
        return _NOTHING
    if field in ("release", "due"):
        return moment_text(value)
    return (
        number_text(value, 3)
        if isinstance(value, int | float)
        else ", ".join(value)
        if field == "loom_types"
        else value
    )


def _order_text(order: OrderLine) -> str:
    due = tr("due {date}", date=moment_text(order.due)) if order.due is not None else ""
    return ", ".join(filter(None, (_value_text(order, "quantity"), due, order.article, order.customer)))


def _change_text(change: Change) -> str:
    parts = {}
    for field in change.fields:
        if field in ("quantity", "unit", "rates"):
            parts[tr("Quantity")] = _value_text(change.before, "quantity"), _value_text(change.after, "quantity")
        elif field != "extra":
            parts[vocabulary.label(field)] = _value_text(change.before, field), _value_text(change.after, field)
    before, after = dict(change.before.extra), dict(change.after.extra)
    for header in before | after:
        if before.get(header) != after.get(header):
            parts.setdefault(header, (shown(before.get(header)) or _NOTHING, shown(after.get(header)) or _NOTHING))
    return "; ".join(f"{name}: {old} → {new}" for name, (old, new) in parts.items())


class _Differences(QAbstractTableModel):
    """Words a row only when it is shown, since a book may hold thousands."""

    def __init__(self, parent: QWidget, merge: Merge) -> None:
        super().__init__(parent)
        palette = colours()
        kinds = (
            (tr("Gone"), palette.bad, merge.gone),
            (tr("Changed"), palette.warning, merge.changed),
            (tr("New"), palette.good, merge.new),
        )
        self._rows = [(kind, colour, item) for kind, colour, items in kinds for item in items]

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else 3

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        is_title = role == Role.DisplayRole and orientation == Qt.Orientation.Horizontal
        return ("", vocabulary.label("order"), tr("Details"))[section] if is_title else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        kind, colour, item = self._rows[index.row()]
        if role == Role.ForegroundRole and index.column() == 0:
            return QColor(colour)
        if role not in (Role.DisplayRole, Role.ToolTipRole):
            return None
        about = (item.after.name, _change_text(item)) if isinstance(item, Change) else (item.name, _order_text(item))
        text = (kind, *about)[index.column()]
        return text if role == Role.DisplayRole else tip(text)


class ReloadDialog(QDialog):
    def __init__(self, parent: QWidget, name: str, merge: Merge, warnings: tuple[str, ...]) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Reload orders"))
        differs = bool(merge.new or merge.changed or merge.gone)
        self.summary = label(_summary(merge) if differs else tr("The orders are the same as in the plan."), wrap=True)
        self.table = self._table(merge)
        self.table.setVisible(differs)
        self.pins = label(_pins_text(merge), "warning" if merge.lost_pins else "faint", wrap=True)
        notes = QPlainTextEdit("\n".join(warnings), readOnly=True, tabChangesFocus=True)
        notes.setFixedHeight(self.fontMetrics().lineSpacing() * 4 + 14)
        notes.setVisible(bool(warnings))
        self.review_button = button(tr("Show the columns…"), lambda: self.done(REVIEW))
        self.cancel_button = button(tr("Cancel") if differs else tr("Close"), self.reject)
        self.merge_button = button(tr("Update the plan"), self.accept)
        self.merge_button.setVisible(differs)
        buttons = row(self.review_button, None, self.cancel_button, self.merge_button)
        title = label(name, scale=1.2, bold=True, wrap=True)
        parts = (title, self.summary, self.table, self.pins, notes, buttons)
        self.setLayout(column(*parts, margins=(16, 12, 16, 12), spacing=8))
        default = self.merge_button if differs else self.cancel_button
        default.setDefault(True)
        default.setFocus()
        self.resize(*((820, 520) if differs else (520, 0)))

    def _table(self, merge: Merge) -> QTableView:
        table = QTableView()
        table.setModel(_Differences(table, merge))
        table.setAccessibleName(tr("Details"))
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setTabKeyNavigation(False)
        table.setWordWrap(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        table.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        table.horizontalHeader().setStretchLastSection(True)
        table.setColumnWidth(1, 150)
        return table


def _summary(merge: Merge) -> str:
    counts = {"new": len(merge.new), "changed": len(merge.changed), "gone": len(merge.gone)}
    return tr("New: {new}. Changed: {changed}. Gone: {gone}.", **counts)


def _pins_text(merge: Merge) -> str:
    if not merge.lost_pins:
        return tr("The looms, the settings and all pins are kept.")
    pins = names_text([f"{run.order} ({run.loom})" for run in merge.lost_pins])
    return trn(
        "The looms and the settings are kept. {n} pin no longer holds, and is removed: {pins}.",
        "The looms and the settings are kept. {n} pins no longer hold, and are removed: {pins}.",
        len(merge.lost_pins),
        pins=pins,
    )
