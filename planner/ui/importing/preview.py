"""A sheet as the import dialog shows it: faulty cells marked, any cell editable, and a field above each column."""

from PySide6.QtCore import QAbstractTableModel, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QWheelEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView

from planner.files.reading import Reading
from planner.files.reading.sheet import Sheet, column_letter, shown
from planner.files.reading.tables.table import Table
from planner.schema.tables import ORDERS
from planner.text.language import tr
from planner.ui.widgets.basic import tip
from planner.ui.widgets.items import TOP, Index, Role, unburden_headers
from planner.ui.widgets.theme import colours

_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_COLUMN_WIDTHS = (112, 240)


class SheetModel(QAbstractTableModel):
    edited = Signal(str, int, int, str)

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.sheet = Sheet("")
        self._faults: dict[tuple[int | None, int | None], str] = {}
        self._faulty_rows: set[int | None] = set()
        self._left_out: dict[int, str] = {}
        self._header = range(0)

    def show(self, sheet: Sheet, reading: Reading) -> bool:
        """Keeps the selection and any open editor unless the sheet is another, and says whether it is."""
        is_other = (sheet.name, len(sheet.rows), sheet.width) != (self.sheet.name, self.rowCount(), self.sheet.width)
        if is_other:
            self.beginResetModel()
        self.sheet, table = sheet, reading.table
        self._faults = {
            (fault.row, fault.column): fault.remedy for fault in reading.faults if fault.sheet == sheet.name
        }
        self._faulty_rows = {row for row, _ in self._faults}
        self._left_out = {row: reason for (name, row), reason in reading.left_out.items() if name == sheet.name}
        self._header = range(table.top, table.header_row + 1) if sheet is table.sheet else range(0)
        if is_other:
            self.endResetModel()
        else:
            self.dataChanged.emit(self.index(0, 0), self.index(self.rowCount() - 1, self.columnCount() - 1))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)
        return is_other

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.sheet.rows)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.sheet.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return column_letter(section)
        return f"⚠ {section + 1}" if section in self._faulty_rows else str(section + 1)

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        row = index.row()
        fault, reason = self._faults.get((row, index.column())), self._left_out.get(row)
        match role:
            case Role.DisplayRole | Role.EditRole:
                return shown(self.sheet.at(row, index.column()))
            case Role.ToolTipRole if fault or reason:
                return tip(fault or tr("Left out: {reason}.", reason=reason))
            case Role.BackgroundRole if fault:
                return QColor(colours().bad_tint)
            case Role.ForegroundRole if fault or reason:
                return QColor(colours().bad if fault else colours().faint)
            case Role.FontRole if fault or reason or row in self._header:
                font = QFont()
                font.setBold(not reason)
                font.setStrikeOut(bool(reason))
                return font
        return None

    def setData(self, index: Index, value: object, role: int = Role.EditRole) -> bool:
        if role == Role.EditRole and value != self.data(index):
            self.edited.emit(self.sheet.name, index.row(), index.column(), str(value))
        return True


class _FieldChoice(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling over the header must not change what a column means."""
        event.ignore()


class FieldHeader(QHeaderView):
    """The columns' letters, each with a choice of field under it."""

    chosen = Signal(int, str)

    def __init__(self, view: QTableView) -> None:
        super().__init__(Qt.Orientation.Horizontal, view)
        self.choices: list[QComboBox] = []
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignHCenter | Qt.AlignmentFlag.AlignTop)
        self.sectionResized.connect(self.place)
        view.horizontalScrollBar().valueChanged.connect(self.place, Qt.ConnectionType.QueuedConnection)

    def sizeHint(self) -> QSize:
        return super().sizeHint() + QSize(0, self.choices[0].sizeHint().height() + 2 if self.choices else 0)

    def show_fields(self, table: Table | None) -> None:
        count = len(table.headers) if table else 0
        while len(self.choices) > count:
            self.choices.pop().deleteLater()
        self.choices += [self._choice(column) for column in range(len(self.choices), count)]
        fields = {column: field for field, column in table.columns.items()} if table else {}
        undecided = table.undecided.union(*table.rivals.values()) if table else set()
        for column, choice in enumerate(self.choices):
            choice.setCurrentIndex(-1 if column in undecided else choice.findData(fields.get(column, "")))
        self.geometriesChanged.emit()
        self.place()

    def _choice(self, column: int) -> QComboBox:
        choice = _FieldChoice(self.viewport(), maxVisibleItems=len(ORDERS.headers) + 1, placeholderText=tr("Choose…"))
        choice.setAccessibleName(tr("What column {letter} holds", letter=column_letter(column)))
        choice.addItem(tr("(not used)"), "")
        for key, header in ORDERS.headers.items():
            choice.addItem(header.title, key)
            choice.setItemData(choice.count() - 1, tip(header.help()), Role.ToolTipRole)
        choice.activated.connect(lambda: self.chosen.emit(column, choice.currentData()))
        choice.show()
        return choice

    def place(self) -> None:
        for column, choice in enumerate(self.choices):
            height = choice.sizeHint().height()
            left, top = self.sectionViewportPosition(column) + 2, self.sizeHint().height() - height - 3
            choice.setGeometry(left, top, self.sectionSize(column) - 4, height)


class Preview(QTableView):
    def __init__(self) -> None:
        super().__init__()
        self.cells = SheetModel(self)
        self.fields = FieldHeader(self)
        self.setHorizontalHeader(self.fields)
        self.setModel(self.cells)
        unburden_headers(self)
        self.setAccessibleName(tr("The sheet's cells"))
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.fields.setResizeContentsPrecision(50)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)

    def show_sheet(self, sheet: Sheet, reading: Reading) -> None:
        is_other = self.cells.show(sheet, reading)
        self.fields.show_fields(reading.table if sheet is reading.table.sheet else None)
        if is_other:
            least, most = _COLUMN_WIDTHS
            for column in sheet.columns:
                self.setColumnWidth(column, min(max(self.sizeHintForColumn(column) + 12, least), most))
            self.verticalHeader().setFixedWidth(self.fontMetrics().horizontalAdvance(f"⚠ {len(sheet.rows)}") + 22)

    def selected_rows(self) -> set[tuple[str, int]]:
        spans = self.selectionModel().selection().toList()
        return {(self.cells.sheet.name, row) for span in spans for row in range(span.top(), span.bottom() + 1)}
