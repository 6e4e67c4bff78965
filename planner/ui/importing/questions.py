"""The import dialog's questions. Each stays hidden until a reading raises it."""

from collections.abc import Mapping
from datetime import date
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QLineEdit, QWidget

from planner.files.reading import Reading
from planner.files.reading.cells import encoding_name
from planner.files.reading.rows.statuses import Status
from planner.model.book import Aim, Settings
from planner.model.quantities import by_length
from planner.schema.checks import value_fault
from planner.schema.field import Field
from planner.schema.settings import LOOM_COUNT
from planner.schema.tables import LOOMS, SETTINGS
from planner.text.formatting import moment_text
from planner.text.language import tr
from planner.text.parsing import BadValue, clock_text, fold
from planner.ui.state import preferences
from planner.ui.tables.values import style_of
from planner.ui.widgets.basic import column, holding, label, menu_text, restyle, tip

_ENCODINGS = (
    *("utf-8", "cp1252", "cp1254", "cp1250", "cp1251", "cp1253", "cp1256", "cp850", "cp857", "mac_roman"),
    *("GBK", "Big5", "Shift_JIS", "EUC-KR", "TIS-620"),
)
_WEEK = ("working_days", "working_hours")
_TYPED = {
    "looms": LOOM_COUNT,
    **{name: LOOMS.field(name) for name in ("rpm", "efficiency")},
    **{name: SETTINGS.field(name) for name in ("start", *_WEEK, "setup_penalty", "least_run")},
}
_BEFORE_AIM = ("looms", "rpm", "efficiency", "start", *_WEEK)
_AFTER_AIM = ("setup_penalty", "least_run", "due_day_ends", "encoding")
# More than this are no statuses, and would only bury the other questions.
_MOST_STATUSES = 60


class _Typed:
    """A typed answer, with a line under it that explains the question or what is wrong with the answer."""

    def __init__(self, field: Field, hint: str, first: str) -> None:
        self.field, self.hint = field, hint
        self.edit = QLineEdit(first)
        self.note = label(hint, "faint", wrap=True)
        self.widget = holding(column(self.edit, self.note, spacing=2))

    def answer(self) -> object:
        """None until what is typed can be read."""
        value, remedy = None, ""
        try:
            if text := self.edit.text().strip():
                value = self.field.kind.read(text, style_of())
                remedy = value_fault(self.field, value) or ""
        except BadValue as error:
            remedy = str(error)
        self.note.setText(remedy or self.hint)
        restyle(self.note, "tone", "bad" if remedy else "faint")
        restyle(self.edit, "faulty", bool(remedy))
        return None if remedy else value


class Questions(QWidget):
    """Questions go by the names of the fields of ReadOptions that they fill."""

    changed = Signal()

    def __init__(self, statuses: Mapping[str, bool]) -> None:
        super().__init__()
        self._statuses = dict(statuses)
        self.ticks: dict[str, QCheckBox] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.asked: list[str] = []
        self.choices: dict[str, QComboBox] = {}
        self.typed: dict[str, _Typed] = {}
        self.night_shift: QCheckBox | None = None
        self._night_ends = 0

    def ask_about(self, reading: Reading) -> bool:
        """Adds the questions that this reading raises, and says whether there were any."""
        raised = [*(fault.question for fault in reading.faults), *reading.missing]
        if "rpm" in raised or ("looms" in raised and any(map(by_length, reading.draft.orders))):
            raised += ["rpm", "efficiency"]
        raised += _WEEK * (reading.assumes_week and bool(reading.missing))
        raised += ["encoding"] * bool(reading.table.sheet.encoding)
        raised += ["least_run"] * ("aim" in raised and reading.draft.settings.least_run is None)
        raised += ["due_day_ends"] * bool(reading.night_ends and reading.missing)
        self._night_ends = reading.night_ends or self._night_ends
        before = len(self.asked)
        for name in ("dates", "decimal", "swapped", "deliveries", *_BEFORE_AIM, "aim", "first_priority", *_AFTER_AIM):
            if name in raised and name not in self.asked:
                self.asked.append(name)
                self._add(name)
        self._list_statuses(reading.statuses[:_MOST_STATUSES])
        return len(self.asked) > before

    def _list_statuses(self, statuses: tuple[Status, ...]) -> None:
        if statuses and "statuses" not in self.asked:
            self.asked.append("statuses")
            self._ticked = column(spacing=0)
            self._form.insertRow(0, label(tr("Plan these")), holding(self._ticked))
        for key, tick in self.ticks.items():
            tick.setVisible(any(fold(status.text) == key for status in statuses))
        for status in statuses:
            if (key := fold(status.text)) not in self.ticks:
                tick = self.ticks[key] = QCheckBox()
                tick.setChecked(status.planned)
                tick.toggled.connect(partial(self._tick, key))
                self._ticked.addWidget(tick)
            self.ticks[key].setText(menu_text(f"{status.text[:40]} ({status.rows})"))

    def _tick(self, status: str, planned: bool) -> None:
        self._statuses[status] = planned
        self.changed.emit()

    def _add(self, name: str) -> None:
        match name:
            case "dates":
                answers: dict[str, Any] = {
                    tr("Day first: 03/04 is 3 April"): "dmy",
                    tr("Month first: 03/04 is 4 March"): "mdy",
                }
                self._add_choice(name, tr("Dates"), answers)
            case "decimal":
                self._add_choice(name, tr("Decimal mark"), {tr("Comma: 1.234,5"): ",", tr("Point: 1,234.5"): "."})
            case "swapped":
                self._add_choice(name, tr("Date cells"), {tr("Are right"): False, tr("Swap day and month"): True})
            case "deliveries":
                answers = {tr("Are deliveries of one order"): True, tr("Are mistakes"): False}
                self._add_choice(name, tr("Repeated orders"), answers)
            case "encoding":
                named = {encoding_name(each).replace("utf", "UTF"): each for each in _ENCODINGS}
                self._add_choice(name, tr("Encoding"), {tr("Automatic"): None, **named})
                self.choices[name].setCurrentIndex(0)
            case "aim":
                answers = {
                    tr("As many orders on time as can be"): Aim.ON_TIME,
                    tr("The least late work, by penalties"): Aim.LATE_WORK,
                }
                self._add_choice(name, tr("Plan for"), answers)
                self.choices[name].setCurrentIndex(preferences.text("import/aim") == Aim.LATE_WORK)
                self.choices[name].setToolTip(tip(SETTINGS.field("aim").help()))
            case "first_priority":
                self._add_choice(
                    name,
                    tr("Priorities"),
                    {tr("The lowest number comes first"): "low", tr("The highest number comes first"): "high"},
                )
            case "least_run":
                self._add_typed(name, "", tr("Such as 400 m or 16 h. No setup is made for less. It may stay empty."))
            case "due_day_ends":
                self.night_shift = QCheckBox(tr("is on time, until {time}", time=clock_text(self._night_ends)))
                # A book with penalties of its own goes on meaning what it did, unless the planner says otherwise.
                self.night_shift.setChecked("aim" in self.asked)
                self.night_shift.toggled.connect(lambda: self.changed.emit())
                self._form.addRow(label(tr("Due day's night shift")), self.night_shift)
            case "start":
                self._add_typed(name, moment_text(date.today()))
            case "setup_penalty":
                hint = tr("What one setup costs, against lateness. If unsure, leave it: F8 helps you choose later.")
                self._add_typed(name, "1", hint)
            case "efficiency":
                self._add_typed(name, "", tr("The share of the time that a loom really weaves, such as 85%."))
            case _:
                self._add_typed(name, _TYPED[name].text(Settings()) if name in _WEEK else "")

    def _add_choice(self, name: str, title: str, answers: dict[str, Any]) -> None:
        choice = self.choices[name] = QComboBox(placeholderText=tr("Choose…"))
        choice.setAccessibleName(title)
        for text, answer in answers.items():
            choice.addItem(text, answer)
        choice.activated.connect(lambda: self.changed.emit())
        self._form.addRow(label(title), choice)

    def _add_typed(self, name: str, first: str, hint: str = "") -> None:
        field = _TYPED[name]
        typed = self.typed[name] = _Typed(field, hint or field.help(), preferences.text(f"import/{name}", first))
        typed.edit.setAccessibleName(field.title)
        typed.edit.textEdited.connect(lambda: self.changed.emit())
        self._form.addRow(label(field.title), typed.widget)

    def answers(self) -> dict[str, object]:
        """None for each that is still open."""
        answers: dict[str, object] = {name: choice.currentData() for name, choice in self.choices.items()}
        answers |= {"statuses": dict(self._statuses)} | {name: typed.answer() for name, typed in self.typed.items()}
        if "aim" in answers:
            answers["aim"] = Aim(str(answers["aim"]))
        if "setup_penalty" in self.typed:
            is_needed = answers.get("aim") is not Aim.ON_TIME
            self._form.setRowVisible(self.typed["setup_penalty"].widget, is_needed)
            answers["setup_penalty"] = answers["setup_penalty"] if is_needed else None
        if self.night_shift is not None:
            answers["due_day_ends"] = self._night_ends if self.night_shift.isChecked() else None
        return answers

    def open_edit(self) -> QLineEdit | None:
        """The first typed answer that is missing or faulty. Least run may stay empty."""
        wanted = (typed for name, typed in self.typed.items() if name != "least_run" or typed.edit.text().strip())
        return next((typed.edit for typed in wanted if typed.answer() is None and not typed.widget.isHidden()), None)

    def remember(self) -> None:
        """The mill stays the same from one book to the next, so its figures are offered again."""
        for name, typed in self.typed.items():
            if name != "start":
                preferences.keep(f"import/{name}", typed.edit.text())
        if "aim" in self.choices:
            preferences.keep("import/aim", str(self.choices["aim"].currentData()))
