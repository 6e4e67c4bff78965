"""The import dialog's questions. Each stays hidden until a reading raises it."""

from collections.abc import Callable
from datetime import date
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from planner.files.reading import Reading
from planner.model.limits import LARGEST_AMOUNT, MOST_LOOMS
from planner.model.quantities import by_length
from planner.text.formatting import moment_text, number_text
from planner.text.language import tr
from planner.text.parsing import BadValue, read_count, read_date, read_number, read_share
from planner.ui.state import preferences
from planner.ui.widgets.basic import column, holding, label, restyle


def _between(read: Callable[[str], float], least: int, most: int) -> Callable[[str], float]:
    def checked(text: str) -> float:
        if not least <= (number := read(text)) <= most:
            raise BadValue(tr("Give a number from {least} to {most}.", least=least, most=number_text(most)))
        return number

    return checked


class _Typed:
    """A typed answer, with a line under it that explains the question or what is wrong with the answer."""

    def __init__(self, read: Callable[[str], object], hint: str, first: str) -> None:
        self.read, self.hint = read, hint
        self.edit = QLineEdit(first)
        self.note = label(hint, "faint", wrap=True)
        self.widget = holding(column(self.edit, self.note, spacing=2))

    def answer(self) -> object:
        """None until what is typed can be read."""
        value, remedy = None, ""
        try:
            value = self.read(self.edit.text()) if self.edit.text() else None
        except BadValue as error:
            remedy = str(error)
        self.note.setText(remedy or self.hint)
        restyle(self.note, "tone", "bad" if remedy else "faint")
        restyle(self.edit, "faulty", bool(remedy))
        return value


class Questions(QWidget):
    """Questions go by the names of the fields of ReadOptions that they fill."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self.asked: list[str] = []
        self.choices: dict[str, QComboBox] = {}
        self.typed: dict[str, _Typed] = {}

    def ask_about(self, reading: Reading) -> bool:
        """Adds the questions that this reading raises, and says whether there were any."""
        raised = [*(fault.question for fault in reading.faults), *reading.missing]
        if "rpm" in raised or ("looms" in raised and any(map(by_length, reading.draft.orders))):
            raised += ["rpm", "efficiency"]
        before = len(self.asked)
        for name in ("dates", "decimal", "swapped", "looms", "rpm", "efficiency", "start", "setup_penalty"):
            if name in raised and name not in self.asked:
                self.asked.append(name)
                self._add(name)
        return len(self.asked) > before

    def _add(self, name: str) -> None:
        match name:
            case "dates":
                answers = {tr("Day first: 03/04 is 3 April"): "dmy", tr("Month first: 03/04 is 4 March"): "mdy"}
                self._add_choice(name, tr("Dates"), answers)
            case "decimal":
                self._add_choice(name, tr("Decimal mark"), {tr("Comma: 1.234,5"): ",", tr("Point: 1,234.5"): "."})
            case "swapped":
                self._add_choice(name, tr("Date cells"), {tr("Are right"): False, tr("Swap day and month"): True})
            case "looms":
                hint = tr("How many looms can weave these orders.")
                self._add_typed(name, tr("Looms"), _between(read_count, 1, MOST_LOOMS), hint)
            case "rpm":
                self._add_typed(name, tr("RPM"), _between(read_number, 1, 10_000), tr("Picks a minute, on each loom."))
            case "efficiency":
                self._add_typed(name, tr("Efficiency"), read_share, tr("The share of time that a loom weaves: 85%."))
            case "start":
                self._add_typed(name, tr("Start"), read_date, tr("The plan's first day."), moment_text(date.today()))
            case _:
                hint = tr("What one setup costs, against lateness. If unsure, leave it: F8 helps you choose later.")
                self._add_typed(name, tr("Setup penalty"), _between(read_number, 0, LARGEST_AMOUNT), hint, "1")

    def _add_choice(self, name: str, title: str, answers: dict[str, Any]) -> None:
        choice = self.choices[name] = QComboBox(placeholderText=tr("Choose…"))
        choice.setAccessibleName(title)
        for text, answer in answers.items():
            choice.addItem(text, answer)
        choice.activated.connect(lambda: self.changed.emit())
        self._form.addRow(label(title), choice)

    def _add_typed(self, name: str, title: str, read: Callable[[str], object], hint: str, first: str = "") -> None:
        typed = self.typed[name] = _Typed(read, hint, preferences.text(f"import/{name}", first))
        typed.edit.setAccessibleName(title)
        typed.edit.textEdited.connect(lambda: self.changed.emit())
        self._form.addRow(label(title), typed.widget)

    def answers(self) -> dict[str, object]:
        """None for each that is still open."""
        chosen = {name: choice.currentData() for name, choice in self.choices.items()}
        return chosen | {name: typed.answer() for name, typed in self.typed.items()}

    def open_edit(self) -> QLineEdit | None:
        """The first typed answer that is missing or faulty."""
        return next((typed.edit for typed in self.typed.values() if typed.answer() is None), None)

    def remember(self) -> None:
        """The mill stays the same from one book to the next, so its figures are offered again."""
        for name, typed in self.typed.items():
            if name != "start":
                preferences.keep(f"import/{name}", typed.edit.text())
