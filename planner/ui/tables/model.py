"""One of the book's tables, sorted and filtered, with each change to it checked and made an undo step."""

from collections.abc import Callable, Collection, Mapping
from datetime import date
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QColor

from planner.editing.book import new_rows, set_rows, with_article, with_loom_lists
from planner.model.book import Book
from planner.model.calendar import with_time
from planner.model.plan import Plan
from planner.reports.descriptions import status_text
from planner.schema.checks import BookFault, InvalidBook, check_book
from planner.schema.field import Field
from planner.schema.kinds import Context
from planner.schema.tables import TABLES, Table
from planner.solving.formulation import formulate
from planner.text.formatting import given_text, natural_key
from planner.text.language import tr
from planner.text.parsing import BadValue, fold
from planner.ui.state.session import Session
from planner.ui.tables.columns import Column, Result, columns_of, heading_lines, inherited, short_text
from planner.ui.tables.values import style_of
from planner.ui.widgets.basic import tip
from planner.ui.widgets.icons import icon
from planner.ui.widgets.items import TOP, Index, Role
from planner.ui.widgets.theme import colours, order_colour

_Check = Callable[[Book], tuple[BookFault, ...]]
_LONGEST_MARGIN = 14
_ARTICLE = TABLES["orders"].field("article")


class TableModel(QAbstractTableModel):
    """`shown` has the book's index of each row in view. As in Excel, an edit neither sorts nor filters anew.

    `stale` gives the book's columns to paint again, and says that results may have changed. Qt's own signal for that
    would also reset a cell that is being typed in.
    """

    stale = Signal(object)

    def __init__(self, session: Session, table: Table) -> None:
        super().__init__(session)
        self.session, self.table = session, table
        self.rows: tuple[Any, ...] = ()
        self.shown: list[int] = []
        self.columns: list[Column] = columns_of(table, session.plan.book)
        self._faults: dict[tuple[int | None, str], str] = {}
        self._sorting: tuple[int, bool] | None = None
        self._late: frozenset[str] = frozenset()
        self._words: list[str] = []
        self._searched: dict[int, str] = {}
        self._named_margin = False
        self._articles = self.book.articles, self.book.settings
        self._rare: set[str] = set()
        session.changed.connect(self._follow)
        session.opened.connect(lambda: self.show_rare(False))

    @property
    def book(self) -> Book:
        return self.session.plan.book

    def rowCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.shown)

    def columnCount(self, parent: Index = TOP) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        return flags | Qt.ItemFlag.ItemIsEditable if isinstance(self.columns[index.column()], Field) else flags

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> object:
        if orientation == Qt.Orientation.Vertical:
            if role != Role.DisplayRole or section >= len(self.shown):
                return None
            number = self.shown[section]
            return self.text(number, self.columns[0])[-_LONGEST_MARGIN:] if self._named_margin else str(number + 1)
        column = self.columns[section]
        if role == Role.ToolTipRole:
            return tip(column.help() if isinstance(column, Field) else tr("Worked out from the plan."))
        return "\n".join(heading_lines(column)) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> object:
        number, column = self.shown[index.row()], self.columns[index.column()]
        if role in (Role.DisplayRole, Role.EditRole):
            return self.text(number, column, short=role == Role.DisplayRole)
        if not isinstance(column, Field):
            if role == Role.ToolTipRole:
                return tip(self.text(number, column))
            return QColor(colours().faint) if role == Role.ForegroundRole else None
        if role == Role.TextAlignmentRole:
            return (
                Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter if column.kind.holds == "number" else None
            )
        if fault := self._faults.get((number, column.name)):
            looks = {Role.BackgroundRole: QColor(colours().bad_tint), Role.DecorationRole: icon("warning", "bad")}
            return tip(fault) if role == Role.ToolTipRole else looks.get(Role(role))
        if self.table == "orders" and column.name == "name" and role == Role.DecorationRole:
            return order_colour(self.rows[number].name, colours().dark)
        if role in (Role.ForegroundRole, Role.ToolTipRole) and inherited(column, self.rows[number], self.book):
            return (
                tip(tr("From its article, or from Settings.")) if role == Role.ToolTipRole else QColor(colours().faint)
            )
        if role == Role.ToolTipRole and column.kind.holds in ("name", "label"):
            return tip(self.text(number, column))
        return self._lateness(self.rows[number].name, role) if column.name == "due" else None

    def _lateness(self, order: str, role: int) -> object:
        figures = self.session.figures
        if figures is None or order not in self._late:
            return None
        if role == Role.ToolTipRole:
            return tip(status_text(figures, order))
        return {Role.ForegroundRole: QColor(colours().bad), Role.DecorationRole: icon("late", "bad")}.get(Role(role))

    def text(self, number: int, column: Column, *, short: bool = False) -> str:
        """A `short` text is for looking at, and the other for typing over and copying."""
        row, figures = self.rows[number], self.session.figures
        if isinstance(column, Field):
            if column.kind.holds == "date" and isinstance(column.get(row), int) and self.book.settings.start:
                return given_text(column.get(row))
            return short_text(column, row, self.book) if short else column.text(row)
        return "" if figures is None else ((short and column.short) or column.text)(figures, row.name)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        text = tr("Edit {column}", column=self.columns[index.column()].heading)
        return self.enter({(index.row(), index.column()): value}, text, style_of(book=self.book))

    def enter(self, cells: Mapping[tuple[int, int], str], text: str, style: Context) -> bool:
        """Put text into cells, by row in view and column: into all of them, or else into none."""
        try:
            plan = self.with_cells(cells, style, _faults_by_translating)
        except BadValue as bad:
            self.session.said.emit(tr("Nothing was changed. {reason}", reason=bad))
            return False
        self.session.change_plan(text, plan)
        return True

    def with_cells(self, cells: Mapping[tuple[int, int], str], style: Context, check: _Check = check_book) -> Plan:
        """The plan as it would be; rows past the last are added. Raises BadValue.

        A fault in a column that was typed in is refused. One that the edit brings about elsewhere is only marked,
        since some changes take two steps, such as a unit and then its picks.
        """
        plan = self.session.plan
        added = new_rows(plan.book, self.table, max(max(row for row, _ in cells) + 1 - len(self.shown), 0))
        changed = dict(enumerate(added, len(self.rows)))
        numbers = self.shown + list(changed)
        typed: dict[str, Field] = {}
        # An order's article comes first, since it brings values that the row's other cells may overrule.
        article = next((place for place, column in enumerate(self.columns) if column is _ARTICLE), None)
        for (row, place), text in sorted(cells.items(), key=lambda cell: cell[0][1] != article):
            number, column = numbers[row], self.columns[place]
            line = changed.get(number) or self.rows[number]
            if isinstance(column, Result) or text == (
                self.text(number, column) if number < len(self.rows) else column.text(line)
            ):
                continue
            try:
                value = column.kind.read(text, style)
            except BadValue as bad:
                raise BadValue(_in_cell(cells, number, column, bad)) from None
            changed[number] = with_article(plan.book, line, value) if place == article else column.set(line, value)
            typed[column.name] = column
        plan = with_loom_lists(set_rows(plan, self.table, changed), self.table)
        known = set(self.session.faults)
        for fault in check(plan.book):
            if fault.table == self.table and fault.field in typed and fault not in known:
                raise BadValue(_in_cell(cells, fault.row, typed[fault.field], fault.message))
        return plan

    def show_rare(self, every: bool) -> None:
        """Show the columns that few mills use, or only those of them that the book does."""
        self._rare = {field.name for field in TABLES[self.table].fields if every}
        self._arrange()

    def _columns(self) -> list[Column]:
        """A column stays although its last value is cleared."""
        columns = columns_of(self.table, self.book, self._rare)
        self._rare.update(column.name for column in columns if isinstance(column, Field))
        return columns

    def name_margin(self, named: bool) -> None:
        """Show each row's first cell in place of its number, for when that column is scrolled out of view."""
        if named != self._named_margin and self.shown:
            self._named_margin = named
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.shown) - 1)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = None if column < 0 else (column, order == Qt.SortOrder.DescendingOrder)
        self._arrange()

    def filter(self, text: str) -> None:
        """Show only the rows that hold every one of these words."""
        self._words = fold(text).split()
        self._arrange()

    def _follow(self) -> None:
        self._searched = {}
        faults, late = self._faults, self._late
        own = (fault for fault in self.session.faults if fault.table == self.table)
        self._faults = {(fault.row, fault.field): fault.message for fault in own}
        if self.table == "orders" and (figures := self.session.figures) is not None:
            self._late = figures.late
        rows = getattr(self.session.plan.book, self.table)
        columns = self.columns if rows is self.rows else self._columns()
        if len(rows) != len(self.rows) or [each.heading for each in columns] != [each.heading for each in self.columns]:
            self._arrange()
            return
        edited = [(old, new) for old, new in zip(self.rows, rows, strict=True) if old is not new]
        self.rows = rows
        articles, self._articles = self._articles, (self.book.articles, self.book.settings)

        def is_stale(column: Field) -> bool:
            if faults != self._faults or articles != self._articles or (column.name == "due" and late != self._late):
                return True
            return any(short_text(column, old, self.book) != short_text(column, new, self.book) for old, new in edited)

        self.stale.emit(
            [at for at, column in enumerate(self.columns) if isinstance(column, Field) and is_stale(column)]
        )

    def _arrange(self) -> None:
        self.beginResetModel()
        self.rows = getattr(self.session.plan.book, self.table)
        self.columns, self._articles = self._columns(), (self.book.articles, self.book.settings)
        self.shown = [number for number in range(len(self.rows)) if not self._words or self._matches(number)]
        if self._sorting is not None and self._sorting[0] < len(self.columns):
            column, descending = self.columns[self._sorting[0]], self._sorting[1]
            keys = {number: self._value(number, column) for number in self.shown}
            blank = [number for number in self.shown if keys[number] in (None, "", ())]
            filled = sorted(keys.keys() - set(blank))
            self.shown = sorted(filled, key=lambda number: _sort_key(keys[number]), reverse=descending) + blank
        self.endResetModel()

    def _matches(self, number: int) -> bool:
        if number not in self._searched:
            self._searched[number] = fold(" ".join(self.text(number, column) for column in self.columns))
        return all(word in self._searched[number] for word in self._words)

    def _value(self, number: int, column: Column) -> Any:
        if isinstance(column, Field):
            return column.get(self.rows[number])
        return None if self.session.figures is None else column.key(self.session.figures, self.rows[number].name)


def _faults_by_translating(book: Book) -> tuple[BookFault, ...]:
    """For a book that will be formulated anyway, so that it is checked only once."""
    try:
        formulate(Plan(book=book))
    except InvalidBook as invalid:
        return invalid.faults
    return ()


def _in_cell(cells: Collection[object], number: int | None, column: Field, remedy: object) -> str:
    if len(cells) == 1 or number is None:
        return str(remedy)
    return tr("Row {row}, {column}: {remedy}", row=number + 1, column=column.heading, remedy=remedy)


def _sort_key(value: Any) -> tuple[int, Any]:
    """Numbers, then dates, then text, in which L2 comes before L10."""
    if isinstance(value, int | float):
        return 0, value
    if isinstance(value, date):
        return 1, with_time(value)
    return 2, natural_key(fold(str(value)))
