"""The import dialog's list of faults and notes. A fault that repeats down a column is one line, and is settled once."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QInputDialog, QListWidget, QListWidgetItem, QMenu

from planner.files.reading import ReadFault
from planner.files.reading.findings import repeats, repeats_text
from planner.files.reading.sheet import shown
from planner.text.language import tr
from planner.ui.importing.draft import Draft
from planner.ui.widgets.basic import button
from planner.ui.widgets.theme import colours

# Laying out more would stall the dialog; the rest are still marked in the preview, and move up as these are mended.
_MOST_LISTED = 500


class FindingsList(QListWidget):
    """`settle_button` acts on the repeated fault that is picked, or else on the first."""

    def __init__(self, draft: Draft) -> None:
        super().__init__()
        self._draft = draft
        self._listed: list[list[ReadFault]] = []
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setAccessibleName(tr("Faults and notes"))
        self.settle_button, menu = button("", lambda: None), QMenu(self)
        menu.addAction(tr("Type one value for all…"), self._ask_value)
        menu.addAction(tr("Take the value from the row above"), self._fill_down)
        menu.addAction(tr("Empty these cells"), lambda: self._type_over(""))
        menu.addAction(tr("Leave these rows out"), self._leave_out)
        self.settle_button.setMenu(menu)
        self.currentRowChanged.connect(self._show_button)

    def show_reading(self) -> None:
        reading, palette = self._draft.reading, colours()
        self._listed = repeats(reading.faults)[:_MOST_LISTED]
        lines = [(f"⚠ {same[0].text}{repeats_text(same)}", palette.bad) for same in self._listed]
        if more := len(reading.faults) - sum(map(len, self._listed)):
            lines.append((tr("{count} more are marked in the preview.", count=more), palette.bad))
        lines += [(note, palette.text) for note in reading.warnings]
        lines += [(note, palette.faint) for note in reading.remarks]
        self.clear()
        for text, colour in lines or [(tr("Every row and column was read."), palette.faint)]:
            QListWidgetItem(text, self).setForeground(QColor(colour))
        self._show_button()

    def fault_at(self, line: int) -> ReadFault | None:
        return self._listed[line][0] if 0 <= line < len(self._listed) else None

    def _repeated(self) -> list[ReadFault]:
        picked = self._listed[self.currentRow() :][:1] if self.currentRow() >= 0 else []
        return next((same for same in (*picked, *self._listed) if len(same) > 1), [])

    def _show_button(self) -> None:
        same = self._repeated()
        self.settle_button.setVisible(bool(same))
        if same:
            self.settle_button.setText(tr("Settle all {count} like {cell}", count=len(same), cell=same[0].cell))

    def _ask_value(self) -> None:
        text, is_given = QInputDialog.getText(self, self.settle_button.text(), tr("Value"))
        if is_given:
            self._type_over(text)

    def _places(self) -> list[tuple[str, int, int]]:
        return [(fault.sheet, fault.row or 0, fault.column or 0) for fault in self._repeated()]

    def _type_over(self, text: str) -> None:
        self._draft.change(edits={**self._draft.options.edits, **dict.fromkeys(self._places(), text)})

    def _fill_down(self) -> None:
        reading, edits, places = self._draft.reading, dict(self._draft.options.edits), self._places()
        sheet = next(sheet for sheet in reading.sheets if sheet.name == places[0][0])
        first = reading.table.header_row + 1 if sheet is reading.table.sheet else 1
        faulty, above = set(places), ""
        for row in range(first, places[-1][1] + 1):
            if (place := (sheet.name, row, places[0][2])) in faulty and above:
                edits[place] = above
            elif place not in faulty and place[:2] not in reading.left_out:
                above = shown(sheet.at(row, place[2])) or above
        self._draft.change(edits=edits)

    def _leave_out(self) -> None:
        self._draft.change(left_out=self._draft.options.left_out | {place[:2] for place in self._places()})
