"""A table with its filter and buttons. The orders' and the looms' share their selection with the Gantt."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QMenu, QWidget

from planner.editing.book import new_rows, set_rows
from planner.reports.papers.loom_lists import listed_columns, own_columns
from planner.schema.field import Field
from planner.schema.tables import TABLES, Table, title_of
from planner.text.language import tr
from planner.ui.state.session import Session
from planner.ui.tables.grid import Grid
from planner.ui.tables.model import TableModel
from planner.ui.widgets.basic import TextBox, action, column, label, menu_text, row, tip, tool_button


class TablePage(QWidget):
    def __init__(self, session: Session, table: Table, pin: QAction, widen: QAction) -> None:
        super().__init__()
        self._session, self._pin = session, pin
        self._named, self._syncing, self._fitted = table in ("orders", "looms"), False, False
        self.model = TableModel(session, table)
        self.grid = Grid(self.model)
        self.grid.setAccessibleName(title_of(table))
        self.filter = TextBox(placeholderText=tr("Filter"), clearButtonEnabled=True)
        self.remedy = label(tone="bad", wrap=True)
        self.remedy.setContentsMargins(8, 4, 8, 4)
        self.remedy.hide()
        self.add = action(self.grid, tr("Add"), self._add_row, "Ins", "Ctrl++", picture="add", local=True)
        self.more = action(self.grid, tr("More columns"), self._show_more)
        self.more.setCheckable(True)
        rare = [field.title for field in TABLES[table].fields if field.rare]
        self.more.setToolTip(tip(", ".join(rare)))
        self.more.setVisible(bool(rare))
        more = [tool_button(self.more, with_text=True)] if rare else []
        tools = (tool_button(self.add, with_text=True), tool_button(self.grid.remove), *more, tool_button(widen))
        for tool in tools:
            tool.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._tools = row(self.filter, *tools, margins=(6, 5, 4, 5), spacing=2)
        self.setLayout(column(self._tools, self.grid, self.remedy, spacing=0))
        self.filter.textChanged.connect(self.model.filter)
        self.grid.typing.checked.connect(self._show_remedy)
        self.grid.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.grid.customContextMenuRequested.connect(self._open_menu)
        self._fitted_to = self._shape()
        self.model.modelReset.connect(self._fit_new_columns)
        session.opened.connect(self._start_afresh)
        if self._named:
            self.grid.selectionModel().selectionChanged.connect(self._share_selection)
            self.model.modelReset.connect(self._follow_selection)
            session.selected.connect(self._follow_selection)

    def offer(self, text: str, do: Callable[[], None]) -> None:
        """One more button beside the filter."""
        self._tools.insertWidget(1, tool_button(action(self, text, do), with_text=True))

    def go_to(self, number: int, field: str) -> None:
        """Put the cursor on a cell, by the book's index of its row."""
        if number not in self.model.shown:
            self.filter.clear()
        names = [each.name if isinstance(each, Field) else None for each in self.model.columns]
        index = self.model.index(self.model.shown.index(number), names.index(field) if field in names else 0)
        self.grid.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.grid.scrollTo(index)
        self.grid.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._fitted:
            self._fitted = True
            self.grid.fit_columns()

    def _start_afresh(self) -> None:
        self.filter.clear()
        self.more.setChecked(False)
        self.grid.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self._fitted = self.isVisible()
        if self._fitted:
            self.grid.fit_columns()

    def _show_more(self) -> None:
        before = {column.heading for column in self.model.columns}
        self.model.show_rare(self.more.isChecked())
        if new := [place for place, column in enumerate(self.model.columns) if column.heading not in before]:
            self.grid.horizontalScrollBar().setValue(self.grid.horizontalHeader().sectionPosition(new[0]))

    def _shape(self) -> tuple[list[str], bool]:
        return [column.heading for column in self.model.columns], bool(self.model.rows)

    def _fit_new_columns(self) -> None:
        """Also when the first rows come."""
        if self._shape() != self._fitted_to and self._fitted:
            self.grid.fit_columns()
            self.grid.updateGeometries()
        self._fitted_to = self._shape()

    def _show_remedy(self, remedy: str) -> None:
        self.remedy.setText(remedy)
        self.remedy.setVisible(bool(remedy))

    def _add_row(self) -> None:
        plan, table, number = self._session.plan, self.model.table, len(self.model.rows)
        self._session.change_plan(tr("Add a row"), set_rows(plan, table, {number: new_rows(plan.book, table, 1)[0]}))
        self.go_to(number, TABLES[table].fields[0].name)
        self.grid.edit(self.grid.currentIndex())

    def _open_menu(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions([*self.grid.commands, self.add])
        if self._named:
            menu.addSeparator()
            menu.addAction(self._pin)
        if self.model.table == "orders" and (own := own_columns(self.model.book)):
            lists = menu.addMenu(tr("Show in the loom lists"))
            for field in own:
                each = action(lists, menu_text(field.heading), partial(self._toggle_in_lists, field))
                each.setCheckable(True)
                each.setChecked(any(field.heading == shown.heading for shown in listed_columns(self.model.book)))
        menu.popup(self.grid.viewport().mapToGlobal(point))

    def _toggle_in_lists(self, field: Field) -> None:
        plan = self._session.plan
        headings = {each.heading for each in listed_columns(plan.book)} ^ {field.heading}
        chosen = tuple(each.heading for each in own_columns(plan.book) if each.heading in headings)
        book = replace(plan.book, settings=replace(plan.book.settings, list_columns=chosen))
        self._session.change_plan(tr("Show in the loom lists"), replace(plan, book=book))

    def _share_selection(self) -> None:
        if not self._syncing:
            self._syncing = True
            names = [self.model.rows[self.model.shown[each]].name for each in self.grid.selected_rows()]
            (self._session.select_orders if self.model.table == "orders" else self._session.select_looms)(names)
            self._syncing = False

    def _follow_selection(self) -> None:
        if self._syncing:
            return
        self._syncing, model, chosen = True, self.model, self._session.selection
        names = chosen.orders if model.table == "orders" else chosen.looms | {run.loom for run in chosen.runs}
        rows = [place for place, number in enumerate(model.shown) if model.rows[number].name in names]
        spans, marked = QItemSelection(), set(rows)
        firsts, lasts = (each for each in rows if each - 1 not in marked), (e for e in rows if e + 1 not in marked)
        for first, last in zip(firsts, lasts, strict=True):
            spans.select(model.index(first, 0), model.index(last, len(model.columns) - 1))
        self.grid.selectionModel().select(spans, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        if rows:
            current = model.index(rows[0], max(self.grid.columnAt(20), 0))
            self.grid.selectionModel().setCurrentIndex(current, QItemSelectionModel.SelectionFlag.NoUpdate)
        self._syncing = False
