"""Named scenarios: keep them, compare them with the plan at hand, and go back to one."""

from collections.abc import Iterable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from planner.editing.in_force import with_in_force_of
from planner.model.plan import Plan, Scenario
from planner.reports.comparison import compare
from planner.reports.figures import Figures, figures
from planner.schema.checks import InvalidBook
from planner.text.formatting import number_text
from planner.text.language import tr, trn
from planner.ui.dialogs.common import Dialog
from planner.ui.dialogs.questions import ask_name
from planner.ui.state.session import Session
from planner.ui.widgets.basic import Listing, button, label, row


def _summary(name: str, plan: Plan) -> list[str]:
    try:
        facts: Figures = figures(plan)
    except InvalidBook:
        return [name, "", "", "", "", "", tr("The data has problems")]
    numbers = (len(plan.book.looms), facts.late_orders, facts.setups)
    return [name, *map(number_text, numbers), f"{facts.loom_use:.0%}", number_text(facts.cost), facts.verdict]


class Scenarios(Dialog):
    """The first row is the plan at hand."""

    def __init__(self, parent: QWidget, session: Session) -> None:
        super().__init__(parent, tr("Scenarios"))
        session.about_to_change.emit()
        self._session = session
        figures_shown = (tr("Looms"), tr("Late orders"), tr("Setups"), tr("Loom use"), tr("Cost"))
        self.list = Listing(tr("Scenario"), *figures_shown, tr("Verdict"))
        self.changes, self._heading = Listing("", "", ""), label(bold=True)
        self.keep = button(tr("Keep the current plan as…"), self._keep)
        self.switch, self.rename = button(tr("Switch to it"), self._switch), button(tr("Rename…"), self._rename)
        self.remove = button(tr("Remove"), self._remove)
        advice = tr(
            "Keep the plan under a name, then try a change, such as two more looms or a rush order, and compare."
        )
        buttons = row(self.keep, None, self.switch, self.rename, self.remove)
        self.lay_out(label(advice, "faint", wrap=True), self.list, buttons, self._heading, self.changes)
        self.list.setMaximumHeight(180)
        self.list.itemSelectionChanged.connect(self._compare)
        self.list.itemDoubleClicked.connect(self._switch)
        self._fill()
        self.keep.setFocus()

    def _chosen(self) -> Scenario | None:
        scenarios, place = self._session.document.scenarios, self.list.currentRow() - 1
        return scenarios[place] if 0 <= place < len(scenarios) else None

    def _fill(self) -> None:
        document = self._session.document
        plans = [(tr("Current plan"), document.plan), *((each.name, each.plan) for each in document.scenarios)]
        self.list.fill([_summary(name, plan) for name, plan in plans])
        self.list.selectRow(len(plans) - 1)
        self._compare()
        # A verdict that is cut short would lose its "with these pins".
        self.list.updateGeometry()
        self.size_to(920, 580)

    def _compare(self) -> None:
        chosen = self._chosen()
        for each in (self.switch, self.rename, self.remove):
            each.setEnabled(chosen is not None)
        self.changes.setHorizontalHeaderLabels([tr("Order"), chosen.name if chosen else "", tr("Current plan")])
        try:
            changes = [] if chosen is None else compare(chosen.plan, self._session.plan)
        except InvalidBook:
            chosen, changes = None, []
        self.changes.fill([(change.order, change.before, change.after) for change in changes])
        counted = trn("{n} order fares differently", "{n} orders fare differently", len(changes))
        self._heading.setText(counted if chosen else tr("Pick a scenario to see the orders that change"))

    def _set(self, text: str, scenarios: Iterable[Scenario]) -> None:
        self._session.change(text, lambda document: replace(document, scenarios=tuple(scenarios)))
        self._fill()

    def _keep(self) -> None:
        scenarios = self._session.document.scenarios
        if name := ask_name(self, tr("Keep a scenario"), "", {each.name for each in scenarios}):
            self._set(tr("Keep a scenario"), (*scenarios, Scenario(name, self._session.plan)))

    def _rename(self) -> None:
        chosen, scenarios = self._chosen(), self._session.document.scenarios
        taken = {each.name for each in scenarios if each is not chosen}
        if chosen and (name := ask_name(self, tr("Rename a scenario"), chosen.name, taken)):
            self._set(tr("Rename a scenario"), (replace(s, name=name) if s is chosen else s for s in scenarios))

    def _remove(self) -> None:
        chosen = self._chosen()
        self._set(tr("Remove a scenario"), [each for each in self._session.document.scenarios if each is not chosen])

    def _switch(self) -> None:
        if chosen := self._chosen():
            self._session.change_plan(
                tr("Switch to {name}", name=chosen.name), with_in_force_of(chosen.plan, self._session.plan)
            )
            self._session.said.emit(tr("Now showing {name}. Undo goes back to the plan you had.", name=chosen.name))
            self.accept()
