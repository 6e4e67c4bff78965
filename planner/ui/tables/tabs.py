"""The book's tables and its settings, a tab each."""

from collections.abc import Iterable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QTabWidget, QWidget

from planner.schema.tables import Table, title_of
from planner.text.language import tr
from planner.ui.state.session import Session
from planner.ui.state.solving import Solving
from planner.ui.tables.page import TablePage
from planner.ui.tables.settings import SettingsPage

_USUAL: tuple[Table, ...] = ("orders", "looms", "stops", "changeovers")
_RARE: tuple[Table, ...] = ("articles", "priorities", "extra_shifts", "beams")


class BookTabs(QTabWidget):
    """The rare tables come last, and stay out of sight until the book uses them or the planner asks for them."""

    def __init__(self, session: Session, solving: Solving, pin: QAction, widen: QAction) -> None:
        super().__init__()
        self._session = session
        self.pages = {table: TablePage(session, table, pin, widen) for table in (*_USUAL, *_RARE)}
        self.settings = SettingsPage(session, solving)
        for table, page in self.pages.items():
            self.addTab(page, title_of(table))
        self.insertTab(len(_USUAL), self.settings, title_of("settings"))
        self._show_rare(keep=False)
        session.opened.connect(lambda: self._show_rare(keep=False))
        session.changed.connect(lambda: self._show_rare(keep=True))
        self.pages["orders"].more.toggled.connect(
            lambda more: self._show(_RARE[:1] if more else _RARE, more, keep=False)
        )
        self.pages["stops"].offer(tr("Extra shifts"), lambda: self.setCurrentWidget(self.pages["extra_shifts"]))

    def setCurrentIndex(self, place: int) -> None:
        self.setTabVisible(place, True)
        super().setCurrentIndex(place)

    def setCurrentWidget(self, page: QWidget) -> None:
        self.setCurrentIndex(self.indexOf(page))

    def _show_rare(self, *, keep: bool) -> None:
        self._show(_RARE, False, keep=keep)

    def _show(self, tables: Iterable[Table], wanted: bool, *, keep: bool) -> None:
        book = self._session.plan.book
        for table in tables:
            place = self.indexOf(self.pages[table])
            is_used = bool(getattr(book, table)) or (table == "beams" and book.settings.limits_warping)
            shown = wanted or is_used or (keep and self.isTabVisible(place))
            if shown != self.isTabVisible(place):
                self.setTabVisible(place, shown)
