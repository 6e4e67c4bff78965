"""A table that behaves as a spreadsheet does: type over a cell, copy, paste, clear, sort."""

import csv
import io
from collections.abc import Iterable

from PySide6.QtCore import QEvent, QModelIndex, QObject, QSize, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QCompleter,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from planner.editing.book import remove_rows
from planner.schema.field import Field
from planner.text.language import tr, trn
from planner.text.parsing import BadValue
from planner.ui.tables.columns import Result, heading_lines
from planner.ui.tables.model import TableModel
from planner.ui.tables.values import style_of
from planner.ui.widgets.basic import TextBox, action, restyle
from planner.ui.widgets.items import Index, unburden_headers

_WIDEST_COLUMN = 220
_NARROWEST_ARTICLE, _WIDEST_CUSTOMER = 60, 96
# The article also takes up room that would show only so many pixels of a further column.
_SLIVER = 40
_ROWS_MEASURED = 60
_ENTERING = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class _Typing(QStyledItemDelegate):
    """Checks a cell at each key. While it is faulty, Enter and Tab keep the editor open."""

    checked = Signal(str)
    filled = Signal(str)

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor, model, cell = TextBox(parent), index.model(), (index.row(), index.column())
        assert isinstance(model, TableModel)
        column = model.columns[index.column()]
        if isinstance(column, Field) and column.choices is not None:
            completer = QCompleter(sorted(set(column.choices(model.session.plan.book)) - {""}), editor)
            completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
            completer.setCompletionMode(QCompleter.CompletionMode.InlineCompletion)
            editor.setCompleter(completer)

        def check(text: str) -> None:
            try:
                model.with_cells({cell: text}, style_of(book=model.book))
                remedy = ""
            except BadValue as bad:
                remedy = str(bad)
            restyle(editor, "faulty", bool(remedy))
            self.checked.emit(remedy)

        editor.textChanged.connect(check)
        return editor

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            if editor.property("faulty") and event.key() in (*_ENTERING, Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
                return True
            if event.key() in _ENTERING and event.modifiers() & Qt.KeyboardModifier.ControlModifier:
                text = editor.property("text")
                self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.NoHint)
                self.filled.emit(text)
                return True
            if event.key() in _ENTERING:
                self.commitData.emit(editor)
                self.closeEditor.emit(editor, QAbstractItemDelegate.EndEditHint.SubmitModelCache)
                return True
        return super().eventFilter(editor, event)


class Grid(QTableView):
    def __init__(self, model: TableModel) -> None:
        super().__init__()
        self.table, self.typing = model, _Typing(self)
        # The width that the orders' articles need, and the one that they were last given.
        self._article_widths = (-1, -1)
        # What the results in view read at the last change, by row and column.
        self._results: dict[tuple[int, int], str] = {}
        # The book's rows that one typed list of looms became. The rest of that row is typed for them all.
        self._listed = range(0)
        self.setModel(model)
        unburden_headers(self)
        self.setItemDelegate(self.typing)
        self.setProperty("flat", True)
        self.setWordWrap(False)
        self.setIconSize(QSize(13, 13))
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        self.remove = action(self, tr("Remove rows"), self._remove_rows, "Ctrl+-", picture="delete", local=True)
        self.commands = [
            action(self, tr("Copy"), self._copy, "Ctrl+C", local=True),
            action(self, tr("Copy the table with its headers"), self._copy_all, "Ctrl+Shift+C", local=True),
            action(self, tr("Paste"), self._paste, "Ctrl+V", local=True),
            action(self, tr("Fill down"), self._fill_down, "Ctrl+D", local=True),
            action(self, tr("Clear"), self._clear, "Del", local=True),
            action(self, tr("Sort by this column"), self._sort, "Alt+Down", local=True),
            self.remove,
        ]
        self.typing.filled.connect(self._fill)
        model.stale.connect(self._repaint_columns)
        model.stale.connect(self._repaint_results)
        model.modelReset.connect(lambda: self._results.clear())
        self.horizontalScrollBar().valueChanged.connect(lambda x: model.name_margin(x > self.columnWidth(0) // 2))

    def fit_columns(self) -> None:
        """By a sample of the rows, since Qt's own way asks every cell many questions."""
        model, width = self.table, self.fontMetrics().horizontalAdvance
        for place, column in enumerate(model.columns):
            texts = [model.text(number, column, short=True) for number in model.shown[:_ROWS_MEASURED]]
            sign = 20 if isinstance(column, Field) and model.table == "orders" and column.name in ("name", "due") else 0
            widest = max([max(map(width, heading_lines(column))) + 12, *(width(text) + sign + 12 for text in texts)])
            self.setColumnWidth(place, min(widest if texts else widest + 30, _WIDEST_COLUMN))
        if model.table == "orders":
            late = tr("{days} days", days=10.5) if model.book.settings.start else trn("{n} period", "{n} periods", 10)
            for place, text in enumerate(("30 May", late, "AJ01, AJ02"), self._place_of("due") + 1):
                self.setColumnWidth(place, max(self.columnWidth(place), width(text) + 12))
            if self._place_of("customer") < self._place_of("due"):
                self.setColumnWidth(1, min(self.columnWidth(1), _WIDEST_CUSTOMER))
            self._article_widths = (self.columnWidth(self._place_of("article")),) * 2
            self._make_room_for_results()

    def _make_room_for_results(self) -> None:
        """The article gives way, so that the finish and the lateness are in view; but not once it is sized by hand."""
        needed, given = self._article_widths
        if given >= 0 and self.columnWidth(article := self._place_of("article")) == given:
            room = self.width() - self.verticalHeader().sizeHint().width() - self.verticalScrollBar().sizeHint().width()
            room -= sum(map(self.columnWidth, range(self._place_of("due") + 3))) - given
            self._article_widths = needed, needed if room > needed + _SLIVER else max(room, _NARROWEST_ARTICLE)
            self.setColumnWidth(article, self._article_widths[1])

    def _place_of(self, name: str) -> int:
        return next(
            at for at, column in enumerate(self.table.columns) if isinstance(column, Field) and column.name == name
        )

    def moveCursor(self, move: QTableView.CursorAction, modifiers: Qt.KeyboardModifier) -> QModelIndex:
        """Tab, in a cell that is being typed in, passes over the columns that the plan fills in."""
        index = super().moveCursor(move, modifiers)
        step = {QTableView.CursorAction.MoveNext: 1, QTableView.CursorAction.MovePrevious: -1}.get(move)
        while step and index.isValid() and not index.flags() & Qt.ItemFlag.ItemIsEditable:
            index = index.siblingAtColumn(index.column() + step)
        return index

    def selected_rows(self) -> list[int]:
        """The rows in view that have a selected cell."""
        selection = self.selectionModel().selection()
        spans = map(selection.at, range(selection.count()))
        return sorted({row for span in spans for row in range(span.top(), span.bottom() + 1)})

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The details card opens below the table, and must not cover the very row that it is about."""
        super().resizeEvent(event)
        self._make_room_for_results()
        if event.size().height() < event.oldSize().height() and self.selectionModel().isSelected(self.currentIndex()):
            across = self.horizontalScrollBar().value()
            self.scrollTo(self.currentIndex())
            self.horizontalScrollBar().setValue(across)

    def commitData(self, editor: QWidget) -> None:
        model, count, place = self.table, len(self.table.rows), self.currentIndex().column()
        number = model.shown[self.currentIndex().row()] if self.currentIndex().isValid() else -1
        if place > 0 and number in self._listed:
            cells = {(row, place): editor.property("text") for row, n in enumerate(model.shown) if n in self._listed}
            model.enter(cells, tr("Fill"), style_of(book=model.book))
            return
        super().commitData(editor)
        if (more := len(model.rows) - count) > 0 and number in model.shown:
            self.setCurrentIndex(model.index(model.shown.index(number), place))
            self._listed = range(number, number + more + 1)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        if current.row() != previous.row():
            self._listed = range(0)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        self.typing.checked.emit("")
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)

    def _repaint_columns(self, places: Iterable[int]) -> None:
        for place in places:
            self.viewport().update(self.columnViewportPosition(place), 0, self.columnWidth(place), self.height())
            if place == 0:
                # The margin may show the rows' names.
                self.verticalHeader().viewport().update()

    def _repaint_results(self) -> None:
        """Only those that now read otherwise: Qt is slow to paint a cell, and most edits bear on a few orders."""
        model, before, top = self.table, self._results, max(self.rowAt(0), 0)
        in_view = self.viewport().height() // self.verticalHeader().defaultSectionSize() + 2
        self._results = {
            (row, place): model.text(number, column, short=True)
            for place, column in enumerate(model.columns)
            if isinstance(column, Result)
            for row, number in enumerate(model.shown[top : top + in_view], top)
        }
        for cell, _ in self._results.items() - before.items():
            self.update(model.index(*cell))

    def _selected_cells(self) -> list[tuple[int, int]]:
        return [(index.row(), index.column()) for index in self.selectedIndexes()]

    def _copy(self) -> None:
        self._put_on_clipboard([], self.selected_rows(), sorted({place for _, place in self._selected_cells()}))

    def _copy_all(self) -> None:
        headers = [column.heading for column in self.table.columns]
        self._put_on_clipboard([headers], list(range(len(self.table.shown))), list(range(len(headers))))

    def _put_on_clipboard(self, first: list[list[str]], rows: list[int], places: list[int]) -> None:
        model, text = self.table, io.StringIO()
        lines = [[model.text(model.shown[row], model.columns[place]) for place in places] for row in rows]
        csv.writer(text, csv.excel_tab, lineterminator="\n").writerows(first + lines)
        QApplication.clipboard().setText(text.getvalue())

    def _paste(self) -> None:
        """From the selection's corner, adding rows as needed. One value fills every selected cell."""
        try:
            lines = [
                line or [""]
                for line in csv.reader(io.StringIO(QApplication.clipboard().text(), newline=""), csv.excel_tab)
            ]
        except csv.Error:
            self.table.session.said.emit(tr("The clipboard holds no cells."))
            return
        selected = self._selected_cells() or [(len(self.table.shown), 0)]
        top, left = min(selected)
        if lines and lines[0] == [column.heading for column in self.table.columns][left : left + len(lines[0])]:
            del lines[0]
        cells = {(row, place): text for row, line in enumerate(lines, top) for place, text in enumerate(line, left)}
        if len(cells) == 1:
            cells = dict.fromkeys(selected, lines[0][0])
        if any(place >= len(self.table.columns) for _, place in cells):
            self.table.session.said.emit(
                tr("Those cells do not fit here. For a whole order book, use File, Paste orders.")
            )
        elif cells:
            self.table.enter(cells, tr("Paste"), style_of(cells.values(), self.table.book))

    def _fill(self, text: str) -> None:
        """Every selected cell of the column that was typed in. A click in the orders or looms selects whole rows."""
        place = self.currentIndex().column()
        self.table.enter(
            {(row, place): text for row in self.selected_rows()}, tr("Fill"), style_of(book=self.table.book)
        )

    def _fill_down(self) -> None:
        """From the selection's first row, or from the row above where it has only one."""
        model, rows, selected = self.table, self.selected_rows(), self._selected_cells()
        if self.selectionModel().selectedRows():
            selected = [(row, self.currentIndex().column()) for row in rows]
        if rows and (source := rows[0] - (len(rows) == 1)) >= 0:
            cells = {(row, place): model.text(model.shown[source], model.columns[place]) for row, place in selected}
            model.enter(cells, tr("Fill down"), style_of(book=model.book))

    def _clear(self) -> None:
        if self.selectionModel().selectedRows():
            self._remove_rows()
        elif cells := self._selected_cells():
            self.table.enter(dict.fromkeys(cells, ""), tr("Clear"), style_of())

    def _sort(self) -> None:
        header, place = self.horizontalHeader(), max(self.currentIndex().column(), 0)
        again = (header.sortIndicatorSection(), header.sortIndicatorOrder()) == (place, Qt.SortOrder.AscendingOrder)
        self.sortByColumn(place, Qt.SortOrder.DescendingOrder if again else Qt.SortOrder.AscendingOrder)
        self.setCurrentIndex(self.table.index(0, place))

    def _remove_rows(self) -> None:
        model, rows = self.table, self.selected_rows()
        if rows:
            plan = remove_rows(model.session.plan, model.table, [model.shown[row] for row in rows])
            model.session.change_plan(trn("Remove {n} row", "Remove {n} rows", len(rows)), plan)
            self.setCurrentIndex(model.index(min(rows[0], len(model.shown) - 1), 0))
