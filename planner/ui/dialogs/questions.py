"""Dialogs that ask for one thing."""

from datetime import date, datetime, time

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from planner.model.calendar import Calendar
from planner.model.limits import MOST_PERIODS
from planner.text.formatting import moment_text, period_text
from planner.text.language import tr
from planner.text.parsing import BadValue
from planner.ui.dialogs.common import Dialog
from planner.ui.printing.pages import Contents
from planner.ui.tables import values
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


class _AskPeriod(Dialog):
    def __init__(self, parent: QWidget, title: str, explanation: str, yes: str, calendar: Calendar) -> None:
        super().__init__(parent, title, yes)
        self._calendar, self.period = calendar, 0
        self._entry, self._reading = QLineEdit(), label(wrap=True)
        self._entry.textChanged.connect(self._check)
        heading = label(tr("Date") if calendar.dated else tr("Period"), bold=True)
        self.lay_out(label(explanation, wrap=True), heading, self._entry, self._reading, None)
        self.setMinimumSize(440, 230)
        self._entry.setText(_suggestion(calendar))
        self._entry.selectAll()

    def _check(self) -> None:
        try:
            self.period = self._read()
            reading, sound = tr("That is {when}.", when=period_text(self.period, self._calendar)), True
        except BadValue as bad:
            reading, sound = str(bad), False
        self._reading.setText(reading)
        restyle(self._reading, "tone", "faint" if sound else "bad")
        self.yes.setEnabled(sound)

    def _read(self) -> int:
        kind = values.MOMENT if self._calendar.dated else values.COUNT
        period = self._calendar.release(kind.or_else(values.REQUIRED).read(self._entry.text(), values.style_of()))
        if not 0 < period <= MOST_PERIODS:
            raise BadValue(
                tr("Give a time within the plan, which starts at {when}.", when=period_text(0, self._calendar))
            )
        return period


def _suggestion(calendar: Calendar) -> str:
    """Today if the plan is under way, and else its second day."""
    if not calendar.dated:
        return "1"
    second_day = date.fromordinal(calendar.start_of(0).toordinal() + 1)
    today = calendar.position(datetime.combine(date.today(), time()))
    return moment_text(date.today() if 0 < today < MOST_PERIODS else second_day)


def ask_period(parent: QWidget, title: str, explanation: str, yes: str, calendar: Calendar) -> int | None:
    dialog = _AskPeriod(parent, title, explanation, yes, calendar)
    return dialog.period if dialog.agreed() else None


def ask_contents(parent: QWidget, title: str) -> Contents | None:
    dialog = Dialog(parent, title, tr("Continue…"))
    gantt, lists = QCheckBox(tr("The Gantt chart")), QCheckBox(tr("A work list for each loom"))
    apart = QCheckBox(tr("Each loom on a page of its own"))
    for box in (gantt, lists):
        box.setChecked(True)
        box.toggled.connect(lambda: dialog.yes.setEnabled(gantt.isChecked() or lists.isChecked()))
    lists.toggled.connect(apart.setEnabled)
    dialog.lay_out(gantt, lists, apart)
    dialog.setMinimumWidth(340)
    return Contents(gantt.isChecked(), lists.isChecked(), apart.isChecked()) if dialog.agreed() else None
