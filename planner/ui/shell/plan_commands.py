"""Commands on the plan as a whole, most of which ask the planner something first."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from planner.editing import pins
from planner.editing.edit import Edit
from planner.editing.move_on import move_on
from planner.reports.figures import Figures
from planner.text.formatting import names_text, period_text
from planner.text.language import tr, trn
from planner.ui.dialogs.firmness import FirmnessDialog
from planner.ui.dialogs.move_on import MoveOnDialog
from planner.ui.dialogs.questions import ask_period
from planner.ui.dialogs.quote import QuoteDialog
from planner.ui.dialogs.scenarios import Scenarios
from planner.ui.dialogs.tradeoff import offer_alternatives
from planner.ui.documents.exporting import Exporting
from planner.ui.state.jobs import wait_for
from planner.ui.state.session import Session
from planner.ui.state.solving import Solving
from planner.ui.widgets import messages


class PlanCommands:
    def __init__(self, window: QWidget, session: Session, solving: Solving, exporting: Exporting) -> None:
        self._window, self._session, self._solving, self._exporting = window, session, solving, exporting

    def freeze(self) -> None:
        explanation = tr("Everything that is woven before this time gets pinned, and Solve plans only what follows.")
        if (figures := self._session.sound_figures()) is None:
            return
        if period := ask_period(self._window, tr("Freeze"), explanation, figures.plan.book):
            self._session.edit(tr("Freeze"), lambda plan: pins.freeze_before(plan, period))

    def unpin_all(self) -> None:
        self._session.edit(tr("Unpin everything"), lambda plan: Edit(pins.pin(plan, plan.runs, False).plan))

    def issue(self) -> None:
        if (figures := self._settled()) is None:
            return
        if not figures.plan.runs:
            self._session.said.emit(tr("There is no plan yet. Solve first."))
        elif figures.valid or messages.ask(self._window, f"{figures.shortcoming}.", tr("Issue anyway")) == 0:
            self._session.issue()
            self._session.said.emit(tr("This is now the plan in force. Solve will repair it, and move few runs."))

    def set_firmness(self) -> None:
        dialog = FirmnessDialog(self._window, self._session.plan.book.settings)
        if dialog.agreed():
            self._session.about_to_change.emit()
            plan = self._session.plan
            self._session.change_plan(
                dialog.windowTitle(), replace(plan, book=replace(plan.book, settings=dialog.settings()))
            )

    def move_on(self) -> None:
        if (figures := self._settled()) is None:
            return
        dialog = MoveOnDialog(self._window, figures)
        if dialog.agreed():
            work = partial(move_on, figures.plan, dialog.start.period, dialog.model.progress)
            moved = wait_for(self._window, tr("Moving on…"), work)
            self._session.change_plan(tr("Move on"), moved)
            if (after := self._session.figures) is not None:
                self._session.said.emit(" ".join(_news_of_moving_on(figures, after, dialog.start.period)))

    def quote(self) -> None:
        if (figures := self._settled()) is None:
            return
        if figures.valid:
            answer: int | None = 1
        elif figures.plan.runs:
            text = tr("{flaw}.\n\nThe dates will leave that out of account.", flaw=figures.shortcoming)
            answer = messages.ask(self._window, text, tr("Solve first"), tr("Ask anyway"))
        else:
            answer = messages.ask(
                self._window, tr("A date depends on the plan, and there is none yet."), tr("Solve first")
            )
        if answer == 0:
            self._solving.start()
        elif answer == 1:
            dialog = QuoteDialog(self._window, figures.plan)
            if dialog.agreed():
                plan, name = dialog.chosen()
                self._session.change_plan(tr("Add {order}", order=name), plan)
                self._session.select_orders([name])

    def scenarios(self) -> None:
        Scenarios(self._window, self._session, self._exporting.export_comparison).agreed()

    def trade_off(self) -> None:
        if self._session.sound_figures():
            offer_alternatives(self._window, self._session)

    def _settled(self) -> Figures | None:
        """The plan must hold still while the planner is asked about it, so a solve ends here."""
        self._session.about_to_change.emit()
        return self._session.sound_figures()


def _news_of_moving_on(before: Figures, after: Figures, period: int) -> Iterator[str]:
    yield tr("The plan now starts at {when}.", when=period_text(period, before.formulation.calendar))
    if finished := len(after.plan.finished) - len(before.plan.finished):
        yield trn("{n} order was finished and is gone.", "{n} orders were finished and are gone.", finished)
    if later := [
        name
        for name, end in after.pricing.finish.items()
        if end + period > before.pricing.finish.get(name, end + period)
    ]:
        yield tr("Ending later now: {orders}.", orders=names_text(later))
    if late := sorted(after.late - before.late):
        yield tr("Late now: {orders}.", orders=names_text(late))
