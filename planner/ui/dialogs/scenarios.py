"""Named scenarios: keep them, compare them with the plan at hand, and go back to one."""

import threading
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QComboBox, QWidget

from planner.advice.alike import solved_alike
from planner.editing.in_force import with_in_force_of
from planner.model.plan import Plan, Scenario
from planner.reports.comparison import compare
from planner.reports.figures import figures
from planner.schema.checks import InvalidBook
from planner.system import cores
from planner.text.formatting import moment_text, number_text
from planner.text.language import tr, trn
from planner.ui.dialogs.common import Dialog
from planner.ui.dialogs.questions import ask_name
from planner.ui.state.jobs import wait_for
from planner.ui.state.session import Session
from planner.ui.widgets import messages
from planner.ui.widgets.basic import Listing, button, label, row, tip

_Table = list[list[str | float]]


def _summary(name: str, plan: Plan) -> list[str | float]:
    """With no cost, since that means something else under other penalties or another calendar."""
    try:
        facts = figures(plan)
    except InvalidBook:
        return [name, "", "", "", "", "", tr("The data has problems")]
    return [
        name,
        len(plan.book.looms),
        facts.late_orders,
        facts.total_days_late,
        facts.setups,
        facts.setup_hours,
        facts.verdict,
    ]


class Scenarios(Dialog):
    """The first row is the plan at hand. The picked row is compared with the one in `other`."""

    def __init__(self, parent: QWidget, session: Session, export: Callable[[list[_Table]], None]) -> None:
        super().__init__(parent, tr("Scenarios"))
        session.about_to_change.emit()
        self._session = session
        late = tr("Days late") if session.plan.book.settings.start else tr("Periods late")
        self._headers = [
            tr("Scenario"),
            tr("Looms"),
            tr("Late orders"),
            late,
            tr("Setups"),
            tr("Setup hours"),
            tr("Verdict"),
        ]
        self._tables: list[_Table] = [[], []]
        self.list = Listing(*self._headers)
        self.alike = button(tr("Solve both alike"), self._solve_alike)
        self.alike.setToolTip(
            tip(
                tr("Plans both afresh, each from the other's plan, so that luck plays no part. Adds them as scenarios.")
            )
        )
        self.other = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.other.setAccessibleName(tr("Compared with"))
        self.export = button(tr("Export the table…"), lambda: export(self._tables))
        self.changes, self._heading = Listing("", "", ""), label(bold=True)
        self.keep = button(tr("Keep the current plan as…"), self._keep)
        self.switch, self.rename = button(tr("Switch to it"), self._switch), button(tr("Rename…"), self._rename)
        self.remove = button(tr("Remove"), self._remove)
        advice = tr(
            "Keep the plan under a name, then try a change, such as two more looms or a rush order, and compare."
        )
        buttons = row(self.keep, self.export, None, self.switch, self.rename, self.remove)
        pair = row(self._heading, None, label(tr("Compared with")), self.other, self.alike, spacing=8)
        self.lay_out(label(advice, "faint", wrap=True), self.list, buttons, pair, self.changes)
        self.other.activated.connect(self._compare)
        self.list.setMaximumHeight(180)
        self.list.itemSelectionChanged.connect(self._compare)
        self.list.itemDoubleClicked.connect(self._switch)
        self._fill()
        self.keep.setFocus()

    def _chosen(self) -> Scenario | None:
        scenarios, place = self._session.document.scenarios, self.list.currentRow() - 1
        return scenarios[place] if 0 <= place < len(scenarios) else None

    def _rows(self) -> list[Scenario]:
        return [Scenario(tr("Current plan"), self._session.plan), *self._session.document.scenarios]

    def _fill(self, *, last_two: bool = False) -> None:
        rows = [_summary(each.name, each.plan) for each in self._rows()]
        self.other.clear()
        self.other.addItems([each.name for each in self._rows()])
        self.other.setCurrentIndex(len(rows) - 1 if last_two else 0)
        self._tables[0] = [[*self._headers], *rows]
        self.list.fill([[cell if isinstance(cell, str) else number_text(cell) for cell in cells] for cells in rows])
        self.list.selectRow(len(rows) - 1 - last_two)
        self._compare()
        # A verdict that is cut short would lose its "with these pins".
        self.list.updateGeometry()
        self.size_to(920, 580)

    def _pair(self) -> tuple[Scenario | None, Scenario]:
        """The picked row, unless that is the very one that it is compared with."""
        rows, picked, other = self._rows(), self.list.currentRow(), self.other.currentIndex()
        return rows[picked] if 0 <= picked < len(rows) and picked != other else None, rows[other]

    def _compare(self) -> None:
        for each in (self.switch, self.rename, self.remove):
            each.setEnabled(self._chosen() is not None)
        chosen, other = self._pair()
        self.alike.setEnabled(chosen is not None)
        headers = [tr("Order"), chosen.name if chosen else tr("Scenario"), other.name]
        self.changes.setHorizontalHeaderLabels(headers)
        try:
            changes = [] if chosen is None else compare(chosen.plan, other.plan)
        except InvalidBook:
            chosen, changes = None, []
        self.changes.fill([(change.order, change.before, change.after) for change in changes])
        self._tables[1] = [[*headers]]
        self._tables[1] += [[change.order, change.before, change.after] for change in changes]
        counted = trn("{n} order fares differently", "{n} orders fare differently", len(changes))
        self._heading.setText(counted if chosen else tr("Pick a scenario to see the orders that change"))

    def _set(self, text: str, scenarios: Iterable[Scenario], *, last_two: bool = False) -> None:
        self._session.change(text, lambda document: replace(document, scenarios=tuple(scenarios)))
        self._fill(last_two=last_two)

    def _keep(self) -> None:
        scenarios = self._session.document.scenarios
        if name := ask_name(self, tr("Keep a scenario"), "", {each.name for each in scenarios}):
            self._set(tr("Keep a scenario"), (*scenarios, Scenario(name, self._session.plan)))

    def _solve_alike(self) -> None:
        (chosen, other), document, stop = self._pair(), self._session.document, threading.Event()
        if chosen is None:
            return
        solve = partial(
            solved_alike, chosen.plan, other.plan, time_limit=2 * document.time_limit, threads=cores(), stop=stop
        )
        try:
            plans = wait_for(self, tr("Solving both alike…"), solve, stop)
        except InvalidBook as invalid:
            self._heading.setText(str(invalid))
            return
        if not stop.is_set():
            names = [tr("{name}, solved alike", name=name) for name in (chosen.name, other.name)]
            kept = [each for each in document.scenarios if each.name not in names]
            self._set(tr("Solve both alike"), (*kept, *map(Scenario, names, plans)), last_two=True)

    def _rename(self) -> None:
        chosen, scenarios = self._chosen(), self._session.document.scenarios
        taken = {each.name for each in scenarios if each is not chosen}
        if chosen and (name := ask_name(self, tr("Rename a scenario"), chosen.name, taken)):
            self._set(tr("Rename a scenario"), (replace(s, name=name) if s is chosen else s for s in scenarios))

    def _remove(self) -> None:
        chosen = self._chosen()
        self._set(tr("Remove a scenario"), [each for each in self._session.document.scenarios if each is not chosen])

    def _switch(self) -> None:
        if (chosen := self._chosen()) and self._may_go_back_to(chosen):
            self._session.change_plan(
                tr("Switch to {name}", name=chosen.name), with_in_force_of(chosen.plan, self._session.plan)
            )
            self._session.said.emit(tr("Now showing {name}. Undo goes back to the plan you had.", name=chosen.name))
            self.accept()

    def _may_go_back_to(self, scenario: Scenario) -> bool:
        then, now = scenario.plan.book.settings.start, self._session.plan.book.settings.start
        if then is None or now is None or then >= now:
            return True
        text = tr(
            "{name} starts on {date}, and lacks what was woven and entered since then.",
            name=scenario.name,
            date=moment_text(then.date()),
        )
        return messages.ask(self, text, tr("Switch to it")) == 0
