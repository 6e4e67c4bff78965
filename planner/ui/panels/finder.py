"""Finds an order by a part of its name, its customer or its article."""

from PySide6.QtWidgets import QLineEdit

from planner.text.language import tr
from planner.text.parsing import fold
from planner.ui.state.session import Session
from planner.ui.widgets.basic import TextBox
from planner.ui.widgets.icons import icon


class Finder(TextBox):
    """Typing selects the first match, and Enter the next."""

    def __init__(self, session: Session) -> None:
        super().__init__(placeholderText=tr("Find…"))
        self.setAccessibleName(tr("Find an order"))
        self._session = session
        self.setToolTip(tr("Find an order") + " (Ctrl+F)")
        self.addAction(icon("search", "faint"), QLineEdit.ActionPosition.LeadingPosition)
        self.setMinimumWidth(120)
        self.setMaximumWidth(200)
        self.textEdited.connect(lambda: self._find(None))
        self.returnPressed.connect(lambda: self._find(session.selection.order))
        session.opened.connect(self.clear)

    def begin(self) -> None:
        self.setFocus()
        self.selectAll()

    def _find(self, after: str | None) -> None:
        if not (wanted := fold(self.text())):
            return
        orders = self._session.plan.book.orders
        found = [line.name for line in orders if wanted in fold(f"{line.name} {line.customer} {line.article}")]
        found.sort(key=lambda name: (fold(name) != wanted, wanted not in fold(name)))
        if not found:
            self._session.select_orders(())
            self._session.said.emit(tr("No order matches “{text}”.", text=self.text()))
        else:
            self._session.select_orders([found[(found.index(after) + 1) % len(found) if after in found else 0]])
