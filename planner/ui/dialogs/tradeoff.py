"""A few plans between the fewest setups and the least lateness, to pick from."""

import threading
from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from planner.advice.tradeoff import alternatives
from planner.model.plan import Plan
from planner.reports.descriptions import measures, measures_text
from planner.reports.figures import Figures, figures
from planner.system import cores
from planner.text.formatting import number_text
from planner.text.language import tr
from planner.ui.dialogs.common import Dialog
from planner.ui.state.jobs import wait_for
from planner.ui.state.session import Session
from planner.ui.widgets.basic import Listing, label


def offer_alternatives(parent: QWidget, session: Session) -> None:
    session.about_to_change.emit()
    document, stop = session.document, threading.Event()
    plans = wait_for(
        parent,
        tr("Looking for plans with fewer setups, and with less lateness…"),
        lambda: alternatives(document.plan, time_limit=document.time_limit, threads=cores(), stop=stop),
        stop,
    )
    if not plans:
        session.said.emit(tr("No plan was found. Solve says why."))
        return
    dialog = TradeOff(parent, document.plan, plans)
    if dialog.agreed():
        session.change_plan(tr("Pick a trade-off"), plans[dialog.list.currentRow()])


def _counts(facts: Figures) -> dict[str, float]:
    return {tr("Setups"): facts.setups} | measures(facts)


class TradeOff(Dialog):
    def __init__(self, parent: QWidget, current: Plan, plans: Sequence[Plan]) -> None:
        super().__init__(parent, tr("Setups or lateness"), tr("Use this plan"))
        found = [figures(plan) for plan in plans]
        self.list = Listing("", *_counts(found[0]), tr("Setup penalty"))
        ends = {len(plans) - 1: tr("Least lateness"), 0: tr("Fewest setups")}
        rows = []
        for place, facts in enumerate(found):
            name = ends.get(place, tr("In between")) if len(plans) > 1 else tr("The best found on both counts")
            rows.append([name, *map(number_text, (*_counts(facts).values(), facts.formulation.problem.setup_penalty))])
        self.list.fill(rows)
        self.list.selectRow(next((place for place, plan in enumerate(plans) if plan.book == current.book), 0))
        self.list.itemDoubleClicked.connect(self.accept)
        now = figures(current)
        advice = tr(
            "More setups buy less lateness. Pick the balance that suits the mill; "
            "the setup penalty that leads to it goes into Settings."
        )
        at_hand = tr("The current plan: {counts}", counts=measures_text(_counts(now)))
        self.lay_out(label(advice, wrap=True), self.list, label(at_hand if current.runs else "", "faint"))
        self.size_to(720, 360)
