"""Which papers to print, and for which dates."""

from datetime import date

from PySide6.QtCore import QDate, Qt
from PySide6.QtWidgets import QCheckBox, QDateEdit, QWidget

from planner.reports.beams import uses_warps
from planner.reports.changes import changes_for_the_floor
from planner.reports.figures import Figures
from planner.reports.papers.crew_lists import uses_crews
from planner.text.language import current_language, tr
from planner.ui.dialogs.common import Dialog
from planner.ui.printing.pages import Contents
from planner.ui.widgets.basic import column, holding, label, row

_INDENT = (24, 0, 0, 0)


def ask_contents(parent: QWidget, title: str, figures: Figures) -> Contents | None:
    """Only the papers that this mill has a use for are offered."""
    dialog = Dialog(parent, title, tr("Continue…"))
    changes = _box(dialog, tr("Changes since the last plan"), bool(changes_for_the_floor(figures.plan).runs))
    gantt, lists = _box(dialog, tr("The Gantt chart")), _box(dialog, tr("A work list for each loom"))
    apart = QCheckBox(tr("Each loom on a page of its own"), dialog)
    warping = _box(dialog, tr("Beams for the warping room"), uses_warps(figures))
    crews = _box(dialog, tr("Changes for the crews, by shift"), uses_crews(figures))
    dated = figures.formulation.calendar.dated
    late = _box(dialog, tr("Late orders, by customer"), bool(figures.late))
    load = _box(dialog, tr("Load by week and loom type"), dated)
    for box in (late, load):
        box.setChecked(False)
    days = _Days(dialog, figures)

    papers = (changes, gantt, lists, warping, crews, late, load)
    for box in papers:
        box.toggled.connect(lambda: dialog.yes.setEnabled(any(paper.isChecked() for paper in papers)))
    lists.toggled.connect(apart.setEnabled)
    dialog.lay_out(changes, gantt, lists, row(apart, margins=_INDENT), warping, crews, late, load, days)
    dialog.setMinimumWidth(340)
    if not dialog.agreed():
        return None
    return Contents(
        gantt=gantt.isChecked(),
        lists=lists.isChecked(),
        page_a_loom=apart.isChecked(),
        changes=changes.isChecked(),
        warping=warping.isChecked(),
        crews=crews.isChecked(),
        days=days.chosen(),
        late=late.isChecked(),
        load=load.isChecked(),
    )


def _box(dialog: Dialog, text: str, applies: bool = True) -> QCheckBox:
    box = QCheckBox(text, dialog)
    box.setChecked(applies)
    box.setVisible(applies)
    return box


class _Days(QWidget):
    """A range of days within the plan, at first its opening week. It is hidden where the plan has no dates."""

    def __init__(self, parent: QWidget, figures: Figures) -> None:
        super().__init__(parent)
        calendar = figures.formulation.calendar
        self._only = QCheckBox(tr("Only these dates"))
        self._first, self._last = _day_entry(tr("First day")), _day_entry(tr("Last day"))
        if calendar.dated:
            start, end = (_qt_date(day) for day in (calendar.start_of(0), calendar.end_of(max(figures.finish - 1, 0))))
            for entry, day in ((self._first, start), (self._last, start.addDays(6))):
                entry.setDateRange(start, end)
                entry.setDate(day)
        self._first.dateChanged.connect(self._last.setMinimumDate)
        entries = holding(row(self._first, label("–"), self._last, None, margins=_INDENT))
        entries.setEnabled(False)
        self._only.toggled.connect(entries.setEnabled)
        self.setLayout(column(self._only, entries, margins=(0, 10, 0, 4)))
        self.setVisible(calendar.dated)

    def chosen(self) -> tuple[date, date] | None:
        return (_day_in(self._first), _day_in(self._last)) if self._only.isChecked() else None


def _day_entry(name: str) -> QDateEdit:
    entry = QDateEdit()
    entry.setAccessibleName(name)
    entry.setDisplayFormat("dd/MM/yyyy" if current_language() == "pt" else "d MMM yyyy")
    # Or the 1 of a typed 14 would be refused where the plan starts on the 4th.
    entry.setKeyboardTracking(False)
    entry.setCalendarPopup(True)
    month = entry.calendarWidget()
    month.setFirstDayOfWeek(Qt.DayOfWeek.Monday)
    # Its own hint leaves out the style sheet's padding, which would cut the last week.
    month.setMinimumHeight(round(month.sizeHint().height() * 1.2))
    return entry


def _qt_date(day: date) -> QDate:
    return QDate(day.year, day.month, day.day)


def _day_in(entry: QDateEdit) -> date:
    entry.interpretText()
    day = entry.date()
    return date(day.year(), day.month(), day.day())
