"""Dialogs that ask for one thing."""

from datetime import date, datetime, time, timedelta

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from planner.model.book import Book
from planner.model.calendar import calendar_of
from planner.model.limits import MOST_PERIODS
from planner.text.formatting import moment_text, period_text
from planner.text.language import tr
from planner.text.parsing import BadValue, read_count, read_moment
from planner.ui.dialogs.common import Dialog
from planner.ui.tables.values import style_of
from planner.ui.widgets.basic import label, restyle


def ask_name(parent: QWidget, title: str, name: str, taken: set[str]) -> str | None:
    dialog = Dialog(parent, title, tr("OK"))
    entry, remedy = QLineEdit(name, placeholderText=tr("such as: two more looms")), label(tone="bad")
    entry.selectAll()
    entry.setMinimumWidth(320)

    def check() -> None:
        typed = entry.text().strip()
        remedy.setText(tr("Another scenario has that name.") if typed in taken else "")
        dialog.yes.setEnabled(bool(typed) and typed not in taken)

    entry.textChanged.connect(check)
    dialog.lay_out(label(tr("Name")), entry, remedy)
    check()
    return entry.text().strip() if dialog.agreed() else None


class PeriodEntry(QLineEdit):
    """A time within the plan. `period` is 0 while the text is none, and `reading` says how it was read."""

    read = Signal()

    def __init__(self, book: Book) -> None:
        super().__init__()
        calendar, self._style = calendar_of(book), style_of(book=book)
        self._calendar, self.period, self.reading = calendar, 0, label(wrap=True)
        self.setAccessibleName(tr("Date") if calendar.dated else tr("Period"))
        self.textChanged.connect(self._check)

    def suggest(self) -> None:
        """Today if the plan is under way, and else its second day."""
        if self._calendar.dated:
            today = self._calendar.position(datetime.combine(date.today(), time()))
            is_under_way = date.today() > self._calendar.start_of(0).date() and today < MOST_PERIODS
            self.setText(
                moment_text(date.today() if is_under_way else self._calendar.start_of(0).date() + timedelta(1))
            )
        else:
            self.setText("1")
        self.selectAll()

    def _check(self) -> None:
        try:
            self.period = self._period()
            reading = tr("That is {when}.", when=period_text(self.period, self._calendar))
        except BadValue as bad:
            self.period, reading = 0, str(bad)
        self.reading.setText(reading)
        restyle(self.reading, "tone", "faint" if self.period else "bad")
        self.read.emit()

    def _period(self) -> int:
        calendar, text, style = self._calendar, self.text().strip(), self._style
        moment = (read_moment if calendar.dated else read_count)(text, style) if text else 0
        if not 0 < (period := calendar.release(moment)) <= MOST_PERIODS:
            raise BadValue(tr("Give a time within the plan, which starts at {when}.", when=period_text(0, calendar)))
        return period


def ask_period(parent: QWidget, title: str, explanation: str, book: Book) -> int | None:
    dialog, entry = Dialog(parent, title, title), PeriodEntry(book)
    entry.read.connect(lambda: dialog.yes.setEnabled(bool(entry.period)))
    dialog.lay_out(label(explanation, wrap=True), label(entry.accessibleName(), bold=True), entry, entry.reading, None)
    dialog.setMinimumSize(440, 230)
    entry.suggest()
    return entry.period if dialog.agreed() else None
