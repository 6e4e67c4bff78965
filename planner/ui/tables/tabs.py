"""The book's tables and its settings, a tab each."""

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QTabWidget

from planner.schema.tables import Table, title_of
from planner.ui.state.session import Session
from planner.ui.state.solving import Solving
from planner.ui.tables.page import TablePage
from planner.ui.tables.settings import SettingsPage

_USUAL: tuple[Table, ...] = ("orders", "looms", "stops", "changeovers")


class BookTabs(QTabWidget):
    """Articles comes last, and stays out of sight until the book has some or the planner asks for it."""

    def __init__(self, session: Session, solving: Solving, pin: QAction, widen: QAction) -> None:
        super().__init__(usesScrollButtons=False)
        self._session = session
        self.pages = {table: TablePage(session, table, pin, widen) for table in _USUAL}
        self.settings = SettingsPage(session, solving)
        for table, page in (*self.pages.items(), ("settings", self.settings)):
            self.addTab(page, title_of(table))
        self.pages["articles"] = TablePage(session, "articles", pin, widen)
        self._articles = self.addTab(self.pages["articles"], title_of("articles"))
        self._show_articles(False)
        session.opened.connect(lambda: self._show_articles(False))
        session.changed.connect(lambda: self._show_articles(self.isTabVisible(self._articles)))
        self.pages["orders"].more.toggled.connect(self._show_articles)

    def setCurrentIndex(self, place: int) -> None:
        self.setTabVisible(place, True)
        super().setCurrentIndex(place)

    def _show_articles(self, wanted: bool) -> None:
        shown = wanted or bool(self._session.plan.book.articles)
        if shown != self.isTabVisible(self._articles):
            self.setTabVisible(self._articles, shown)
