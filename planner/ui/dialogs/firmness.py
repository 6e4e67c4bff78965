"""How firm the plan in force is, in plain words."""

from dataclasses import replace

from PySide6.QtWidgets import QCheckBox, QRadioButton, QSpinBox, QWidget

from planner.editing.in_force import Firmness
from planner.model.book import Settings
from planner.text.formatting import number_text
from planner.text.language import tr
from planner.ui.dialogs.common import Dialog
from planner.ui.widgets.basic import label, row

_USUAL_FIRM_DAYS = 14


class FirmnessDialog(Dialog):
    def __init__(self, parent: QWidget, settings: Settings) -> None:
        super().__init__(parent, tr("How firm the plan is"), tr("OK"))
        self._settings = settings
        words = {
            Firmness.LOOSE: tr("Loose: for nearly any gain"),
            Firmness.USUAL: tr("Usual: where that saves half a setup"),
            Firmness.FIRM: tr("Firm: where that saves two setups"),
            Firmness.VERY_FIRM: tr("Very firm: only to avoid serious lateness"),
        }
        self._choices = {firmness.move_penalty(settings): QRadioButton(text) for firmness, text in words.items()}
        if (own := settings.move_penalty) not in self._choices:
            self._choices[own] = QRadioButton(tr("As in Settings: a move costs {cost}", cost=number_text(own or 0)))
        self._choices[own].setChecked(True)
        self.far, self.days = QCheckBox(tr("Leave orders free to move if they start after")), QSpinBox()
        self.days.setRange(1, 999)
        self.days.setSuffix(" " + tr("days"))
        self.days.setAccessibleName(self.far.text())
        self.days.setValue(round(settings.firm_days or _USUAL_FIRM_DAYS))
        self._days_shown = self.days.value()
        self.far.setChecked(settings.firm_days is not None)
        self.days.setEnabled(self.far.isChecked())
        self.far.toggled.connect(self.days.setEnabled)
        about = tr("A plan that you export, print, move on or issue is the plan in force. Solve then repairs it.")
        question = label(tr("When may Solve put a planned order on another loom?"), bold=True)
        self.lay_out(
            label(about, "faint", wrap=True), question, *self._choices.values(), row(self.far, self.days, None)
        )

    def settings(self) -> Settings:
        penalty = next(penalty for penalty, choice in self._choices.items() if choice.isChecked())
        is_as_set = self._settings.firm_days is not None and self.days.value() == self._days_shown
        days = self._settings.firm_days if is_as_set else self.days.value()
        return replace(self._settings, move_penalty=penalty, firm_days=days if self.far.isChecked() else None)
