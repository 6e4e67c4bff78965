"""The import dialog: only the missing figures where the file is sound, and otherwise a preview to mend it in."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFrame,
    QGridLayout,
    QScrollArea,
    QSpinBox,
    QTabBar,
    QWidget,
)

from planner.files.reading.tables import has_cells
from planner.files.reading.tables.table import filled_rows
from planner.text.language import tr, trn
from planner.ui.importing.draft import Draft
from planner.ui.importing.findings import FindingsList
from planner.ui.importing.preview import Preview
from planner.ui.importing.questions import Questions
from planner.ui.state.jobs import POLL_MILLISECONDS
from planner.ui.widgets.basic import action, button, column, holding, label, menu_text, restyle, row

_LARGEST = (1320, 700)
_NOTES_HEIGHT = 210
_QUESTIONS_WIDTH = 370


class ImportDialog(QDialog):
    def __init__(self, parent: QWidget, draft: Draft, *, preview: bool) -> None:
        super().__init__(parent)
        self.draft = draft
        self.setWindowTitle(tr("Import orders"))
        self._make_widgets()
        self._lay_out()
        self._connect()
        self._show_reading()
        self._set_preview(preview)
        (self.questions.open_edit() or (self.findings if draft.reading.faults else self.import_button)).setFocus()

    def _make_widgets(self) -> None:
        self.summary, self.status = label(bold=True, wrap=True), label(wrap=True)
        self.sheet_choice = QComboBox(placeholderText=tr("Choose…"))
        self.sheet_choice.setAccessibleName(tr("Orders are on"))
        self.tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False, autoHide=True, drawBase=False)
        for sheet in filter(has_cells, self.draft.reading.sheets):
            self.sheet_choice.addItem(sheet.name)
            self.tabs.setTabData(self.tabs.addTab(menu_text(sheet.name)), sheet.name)
        self.header_row = QSpinBox()
        self.header_row.setSpecialValueText(tr("none"))
        self.header_row.setKeyboardTracking(False)
        self.header_row.setAccessibleName(tr("Header row"))
        self.preview = Preview()
        self.findings = FindingsList(self.draft)
        self.questions = Questions(self.draft.options.statuses)
        self.leave_button = button(tr("Leave out selected rows"), self._toggle_selected)
        self.faulty_button = button(tr("Leave out all faulty rows"), self._leave_out_faulty)
        self.preview_button = button(tr("Show the columns…"), lambda: self._set_preview(True))
        self.cancel_button = button(tr("Cancel"), self.reject)
        self.import_button = button(tr("Import"), self.accept)
        self.import_button.setDefault(True)

    def _lay_out(self) -> None:
        sheets = holding(row(label(tr("Orders are on")), self.sheet_choice))
        sheets.setHidden(self.sheet_choice.count() < 2)
        choices = row(sheets, label(tr("Header row")), self.header_row, None, self.leave_button, self.faulty_button)
        hint = label(
            tr("Pick what each column holds, and type over a cell to mend it. The file is not changed."), "faint"
        )
        self._upper = holding(column(choices, self.preview, row(self.tabs, None, hint), spacing=4))
        self._asking = QScrollArea(widgetResizable=True)
        self._asking.setFrameShape(QFrame.Shape.NoFrame)
        self._asking.setWidget(self.questions)
        self._asking.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(14)
        self._grid.addWidget(self.findings, 1, 0)
        title = label(self.draft.name, scale=1.2, bold=True, wrap=True)
        buttons = row(self.preview_button, self.findings.settle_button, None, self.cancel_button, self.import_button)
        layout = column(title, self.summary, self.status, self._grid, buttons, margins=(16, 12, 16, 12), spacing=8)
        layout.setStretchFactor(self._grid, 1)
        self.setLayout(layout)
        self._place_questions()

    def _place_questions(self) -> None:
        """Beside the notes, or where they would not fit there, beside the preview too."""
        is_tall = self.questions.heightForWidth(_QUESTIONS_WIDTH) > _NOTES_HEIGHT
        self._grid.addWidget(self._upper, 0, 0, 1, 1 if is_tall else 2)
        self._grid.addWidget(self._asking, 0 if is_tall else 1, 1, 2 if is_tall else 1, 1)

    def _connect(self) -> None:
        self.sheet_choice.textActivated.connect(self._choose_sheet)
        self.header_row.valueChanged.connect(lambda number: self.draft.change(header_row=number - 1))
        self.tabs.currentChanged.connect(lambda: self._show_sheet())
        self.preview.fields.chosen.connect(self.draft.map_column)
        self.preview.cells.edited.connect(self._edit)
        self.preview.selectionModel().selectionChanged.connect(lambda: self._show_buttons())
        action(self.preview, tr("Clear the cell"), self._clear_cell, "Del", local=True)
        self.findings.currentRowChanged.connect(self._go_to)
        self.findings.itemClicked.connect(lambda item: self._go_to(self.findings.row(item)))
        self.findings.itemDoubleClicked.connect(lambda: self._mend())
        action(self.findings, tr("Mend the cell"), self._mend, "F2", local=True)
        self.questions.changed.connect(self._answer)
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(lambda: self._show_reading() if self.draft.poll() else None)
        self._timer.start()

    def _set_preview(self, shown: bool) -> None:
        for widget in (self._upper, self.findings):
            widget.setVisible(shown)
        self.preview_button.setHidden(shown)
        room = self.screen().availableGeometry()
        if shown:
            self._grid.setRowStretch(0, 3)
            self._grid.setRowStretch(1, 2)
            self._grid.setColumnStretch(0, 1)
            self._asking.setFixedWidth(_QUESTIONS_WIDTH)
            self.resize(min(_LARGEST[0], room.width() - 40), min(_LARGEST[1], room.height() - 60))
            if self.isVisible():
                self.move(room.center() - self.rect().center())
        else:
            width = _QUESTIONS_WIDTH + 80
            self._asking.setMinimumSize(width, self.questions.heightForWidth(width) + 8)
            least = self.minimumSizeHint()
            self.resize(least.width(), max(least.height(), self.heightForWidth(least.width())))

    def _show_reading(self) -> None:
        reading = self.draft.reading
        table = reading.table
        if self.questions.ask_about(reading):
            self._answer()
            self._place_questions()
        self._asking.setVisible(bool(self.questions.asked))
        is_open = any(fault.question == "sheet" for fault in reading.faults)
        self.sheet_choice.setCurrentIndex(-1 if is_open else self.sheet_choice.findText(table.sheet.name))
        self.header_row.blockSignals(True)
        self.header_row.setMaximum(len(table.sheet.rows))
        self.header_row.setValue(table.header_row + 1)
        self.header_row.blockSignals(False)
        if not self.preview.cells.rowCount():
            self._select_tab(table.sheet.name)
        self.summary.setText(reading.summary)
        self.summary.setVisible(bool(reading.draft.orders))
        self._show_sheet()
        self.findings.show_reading()
        if reading.faults and self._upper.isHidden():
            self._set_preview(True)

    def _select_tab(self, name: str) -> None:
        self.tabs.setCurrentIndex(self.sheet_choice.findText(name))

    def _show_sheet(self) -> None:
        reading, name = self.draft.reading, self.tabs.tabData(self.tabs.currentIndex())
        sheet = next((sheet for sheet in reading.sheets if sheet.name == name), reading.table.sheet)
        self.preview.show_sheet(sheet, reading)
        self._show_buttons()

    def _show_buttons(self) -> None:
        reading, selected = self.draft.reading, self.preview.selected_rows()
        is_back = bool(selected) and selected <= self.draft.options.left_out
        self.leave_button.setText(tr("Put selected rows back") if is_back else tr("Leave out selected rows"))
        self.leave_button.setEnabled(bool(selected))
        self.faulty_button.setEnabled(bool(self._faulty_rows()))
        self.import_button.setEnabled(not reading.faults and self.questions.open_edit() is None)
        faults = len(reading.faults)
        if faults:
            text = trn("{n} thing to settle before importing.", "{n} things to settle before importing.", faults)
        else:
            text = tr("The file does not give the figures below.") if self.questions.typed else ""
        self.status.setText(text)
        self.status.setVisible(bool(text))
        restyle(self.status, "tone", "bad" if faults else "")

    def _faulty_rows(self) -> set[tuple[str, int]]:
        """Leaving its example out settles no question. A fault of a whole sheet takes all its rows, but for orders."""
        reading = self.draft.reading
        places = {(fault.sheet, fault.row) for fault in reading.faults if not fault.asks_of_file}
        whole = (sheet for sheet in reading.sheets if (sheet.name, None) in places and sheet is not reading.table.sheet)
        rows = {(sheet.name, row) for sheet in whole for row in filled_rows(sheet)}
        return rows | {(name, row) for name, row in places if row is not None}

    def _choose_sheet(self, name: str) -> None:
        self.draft.change(sheet=name, header_row=None, columns={})
        self._select_tab(name)

    def _edit(self, sheet: str, row: int, column: int, text: str) -> None:
        self.draft.change(edits={**self.draft.options.edits, (sheet, row, column): text})

    def _clear_cell(self) -> None:
        if (index := self.preview.currentIndex()).isValid():
            self._edit(self.preview.cells.sheet.name, index.row(), index.column(), "")

    def _answer(self) -> None:
        self.draft.change(**self.questions.answers())
        self._show_buttons()

    def _toggle_selected(self) -> None:
        selected, left_out = self.preview.selected_rows(), self.draft.options.left_out
        self.draft.change(left_out=left_out - selected if selected <= left_out else left_out | selected)

    def _leave_out_faulty(self) -> None:
        self.draft.change(left_out=self.draft.options.left_out | self._faulty_rows())

    def _go_to(self, line: int) -> None:
        if (fault := self.findings.fault_at(line)) and fault.row is not None:
            self._select_tab(fault.sheet)
            self.preview.setCurrentIndex(self.preview.cells.index(fault.row, fault.column or 0))

    def _mend(self) -> None:
        if (index := self.preview.currentIndex()).isValid():
            self.preview.setFocus()
            self.preview.edit(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in the preview or the header row is meant for them, not for the whole dialog."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and self.findings.hasFocus() and self.draft.reading.faults:
            self._mend()
        elif not (is_enter and self._upper.isAncestorOf(self.focusWidget() or self)):
            super().keyPressEvent(event)

    def accept(self) -> None:
        self._timer.stop()
        self.draft.finish(self)
        if self.draft.reading.book is None or self.questions.open_edit() is not None:
            self._show_reading()
            self._timer.start()
            return
        self.draft.remember(columns=not self._upper.isHidden())
        self.questions.remember()
        super().accept()

    def reject(self) -> None:
        self._timer.stop()
        self.draft.abandon(self)
        super().reject()
