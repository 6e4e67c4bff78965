"""Commands on the plan as a whole, which ask the planner something first."""

from PySide6.QtWidgets import QWidget

from planner.editing import pins
from planner.editing.board import Edit
from planner.editing.move_on import move_on
from planner.model.calendar import Calendar
from planner.text.formatting import period_text
from planner.text.language import tr, trn
from planner.ui.dialogs.questions import ask_period
from planner.ui.dialogs.scenarios import Scenarios
from planner.ui.dialogs.tradeoff import offer_alternatives
from planner.ui.state.session import Session


class PlanCommands:
    def __init__(self, window: QWidget, session: Session) -> None:
        self._window, self._session = window, session

    def freeze(self) -> None:
        explanation = tr("Everything that is woven before this time gets pinned, and Solve plans only what follows.")
        if period := self._ask_period(tr("Freeze"), explanation):
            self._session.edit(tr("Freeze"), lambda plan: pins.freeze_before(plan, period))

    def unpin_all(self) -> None:
        self._session.edit(tr("Unpin everything"), lambda plan: Edit(pins.pin(plan, plan.runs, False).plan))

    def move_on(self) -> None:
        explanation = tr(
            "The plan will start at this time. What was woven by then comes off the orders, "
            "and the order on each loom becomes its mounted one."
        )
        if period := self._ask_period(tr("Move on"), explanation):
            before = self._session.plan
            self._session.change_plan(tr("Move on"), move_on(before, period))
            said = trn(
                "The plan now starts at {when}. {n} order was finished and is gone.",
                "The plan now starts at {when}. {n} orders were finished and are gone.",
                len(before.book.orders) - len(self._session.plan.book.orders),
                when=period_text(period, Calendar(before.book.settings)),
            )
            self._session.said.emit(said)

    def scenarios(self) -> None:
        Scenarios(self._window, self._session).agreed()

    def trade_off(self) -> None:
        if self._session.sound_figures():
            offer_alternatives(self._window, self._session)

    def _ask_period(self, title: str, explanation: str) -> int | None:
        if (figures := self._session.sound_figures()) is None:
            return None
        return ask_period(self._window, title, explanation, title, figures.formulation.calendar)
