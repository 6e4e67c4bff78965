"""The table of Move on, to type in and to paste into."""

import csv
import io

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QTableView, QWidget

from planner.text.language import tr
from planner.ui.dialogs.progress_model import Column, ProgressModel
from planner.ui.tables.values import style_of
from planner.ui.widgets.basic import action


class ProgressTable(QTableView):
    """Typing starts an edit and Enter goes down, as in a spreadsheet."""

    def __init__(self, model: ProgressModel) -> None:
        super().__init__()
        self._model = model
        self.setModel(model)
        self.setAccessibleName(tr("Woven"))
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultSectionSize(90)
        self.setColumnWidth(Column.ORDER, 140)
        book = model.facts.formulation
        has_beams = any(line.beam_metres for line in book.lines.values()) or any(
            m.beam_left for m in book.looms.values()
        )
        self.setColumnHidden(Column.BEAM_LEFT, not has_beams)
        action(self, tr("Copy"), self._copy, "Ctrl+C", local=True)
        action(self, tr("Paste"), self._paste, "Ctrl+V", local=True)
        action(self, tr("Clear"), self._clear, "Del", local=True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter must not reach the dialog, which would move on with the table half typed."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif self.state() != QTableView.State.EditingState:
            self._go_down()

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self._go_down()

    def _go_down(self) -> None:
        if (below := self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)).isValid():
            self.setCurrentIndex(below)

    def _copy(self) -> None:
        lines: dict[int, list[str]] = {}
        for index in sorted(self.selectedIndexes()):
            lines.setdefault(index.row(), []).append(index.data())
        text = io.StringIO()
        csv.writer(text, csv.excel_tab, lineterminator="\n").writerows(lines.values())
        QApplication.clipboard().setText(text.getvalue())

    def _paste(self) -> None:
        try:
            text = io.StringIO(QApplication.clipboard().text(), newline="")
            lines = [line or [""] for line in csv.reader(text, csv.excel_tab)]
        except csv.Error:
            lines = []
        if lines:
            top, left = min(
                ((index.row(), index.column()) for index in self.selectedIndexes()), default=(0, Column.WOVEN)
            )
            self._model.paste(lines, top, left)
        else:
            self._model.refused.emit(tr("The clipboard holds no cells."))

    def _clear(self) -> None:
        self._model.enter({(index.row(), index.column()): "" for index in self.selectedIndexes()}, style_of())
