"""Moving on: the new start, and what each loom has really woven by then."""

from PySide6.QtWidgets import QWidget

from planner.reports.figures import Figures
from planner.text.formatting import names_text, period_text
from planner.text.language import tr, trn
from planner.ui.dialogs.common import Dialog
from planner.ui.dialogs.progress_model import Column, ProgressModel
from planner.ui.dialogs.progress_table import ProgressTable
from planner.ui.dialogs.questions import PeriodEntry
from planner.ui.widgets.basic import label, restyle, row


class MoveOnDialog(Dialog):
    def __init__(self, parent: QWidget, facts: Figures) -> None:
        super().__init__(parent, tr("Move on"), tr("Move on"))
        calendar = facts.formulation.calendar
        self.model, self.start, self.outcome = ProgressModel(facts), PeriodEntry(facts.plan.book), label(wrap=True)
        self.table = ProgressTable(self.model)
        self.start.setFixedWidth(170)
        advice = tr(
            "This is what the plan has each loom weave from {start} until then. Type over what was otherwise, "
            "or paste lines of loom, order and quantity from Excel.",
            start=period_text(0, calendar),
        )
        heading = row(label(tr("New start"), bold=True), self.start, self.start.reading, spacing=10)
        heading.setStretch(2, 1)
        self.lay_out(heading, label(advice, "faint", wrap=True), self.table, self.outcome)
        self.model.corrected.connect(self._sum_up)
        self.model.refused.connect(self._say_why_not)
        self.start.read.connect(self._follow_start)
        self.start.suggest()
        self.table.setCurrentIndex(self.model.index(0, Column.WOVEN))
        self.size_to(800, min(620, self.screen().availableSize().height() - 60))

    def _follow_start(self) -> None:
        self.yes.setEnabled(bool(self.start.period))
        self.table.setEnabled(bool(self.start.period))
        if self.start.period:
            self.model.move_to(self.start.period)

    def _sum_up(self) -> None:
        finished, doubtful = sum(map(self.model.is_finished, self.model.totals)), self.model.too_fast
        if doubtful:
            text = tr("Check {looms}: that is more than the loom weaves in that time.", looms=names_text(doubtful))
        else:
            text = trn("{n} order is finished by then.", "{n} orders are finished by then.", finished) * (finished > 0)
        self.outcome.setText(text)
        restyle(self.outcome, "tone", "bad" if doubtful else "")

    def _say_why_not(self, reason: str) -> None:
        self.outcome.setText(reason)
        restyle(self.outcome, "tone", "bad")
