"""Solving in the background, and getting the solver ready from launch."""

import gc
import time
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

import solver
from planner.model.plan import Plan
from planner.reports.explanations import conflict_text
from planner.reports.figures import figures
from planner.solving.solve import Outcome
from planner.text.language import tr
from planner.ui.state.jobs import POLL_MILLISECONDS, Job
from planner.ui.state.session import Session
from planner.ui.state.solve_request import Request, Task, Trace, without_bounds

# Showing a plan takes the window's time, so better plans are shown no more often than this.
_SHOW_SECONDS = 0.25
_PATIENCE_SECONDS = 5


class Solving(QObject):
    """One solve at a time. A change to the plan ends it: the best plan that was shown stays, as its own undo step.

    `trace` is the course of the last solve, and `result` its end. `no_plan` says why it found none.
    """

    changed = Signal()
    failed = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._request: Request | None = None
        self._abandoned: list[Job[Any]] = []
        self._warming: Job[None] | None = None
        self._answered: Plan | None = None
        self._draft: Plan | None = None
        self.readiness = 1.0
        self.trace: Trace = []
        self.trace_counts_moves = False
        self.result: solver.Result | None = None
        self.no_plan = ""
        self._timer = QTimer(self, interval=POLL_MILLISECONDS)
        self._timer.timeout.connect(self._look_in)
        session.about_to_change.connect(self.interrupt)
        session.changed.connect(self._forget_if_stale)

    @property
    def busy(self) -> bool:
        return self._request is not None

    @property
    def warming(self) -> bool:
        return self._warming is not None

    @property
    def repairing(self) -> bool:
        return self._request is not None and self._request.is_repair

    @property
    def drafting(self) -> bool:
        """Whether the plan that is shown was made without the kernels."""
        return self._session.plan is self._draft

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._request.began if self._request and self._request.job else 0

    def warm_up(self) -> None:
        self.readiness = 0
        self._warming = Job("warm-up", lambda: solver.warm_up(lambda share: setattr(self, "readiness", share)))
        self._timer.start()

    def start(self, task: Task = Task.SOLVE) -> None:
        if self.busy or self._session.sound_figures() is None:
            return
        self._forget()
        self._request = Request(self._session.revision, self._session.document, task)
        self.trace, self.trace_counts_moves = self._request.trace, self._request.is_repair
        self._timer.start()
        self._look_in()

    def stop(self) -> None:
        """Ask for the best plan so far; it comes within moments."""
        if self._request is not None:
            self._request.stop.set()
            if self._request.job is None:
                self.interrupt()

    def interrupt(self) -> None:
        """End the solve now, on the plan that is shown. Whatever it answers later is dropped."""
        request, self._request = self._request, None
        if request is None:
            return
        request.stop.set()
        self.trace = request.trace[:]
        if request.job is not None:
            self._abandoned += filter(None, (request.job, request.pricing))
            self._session.said.emit(tr("The solve was stopped. Solve again when you are ready."))
        self._keep(request, self._session.plan)
        self.changed.emit()

    def shut_down(self) -> None:
        self.interrupt()
        self._timer.stop()
        for job in self._abandoned:
            job.done(_PATIENCE_SECONDS)

    def _look_in(self) -> None:
        if self._warming is not None and self._warming.done():
            # An error in it comes again, and is reported, when a solve needs the kernels.
            self._warming, self.readiness = None, 1.0
            # The compiler leaves a million objects that live for good; a collection that walked them would stall.
            gc.freeze()
        self._abandoned = [job for job in self._abandoned if not job.done()]
        if (request := self._request) is None:
            if not (self._abandoned or self.warming):
                self._timer.stop()
        elif request.revision != self._session.revision:
            self.interrupt()
        elif request.job is None:
            if not self._abandoned:
                request.began, request.job = time.monotonic(), Job("solve", request.solve)
        elif request.job.done() and request.pricing is None:
            self._finish(request, request.job)
        else:
            if self.warming:
                request.began = time.monotonic()
            self._show_progress(request)
        self.changed.emit()

    def _show_progress(self, request: Request) -> None:
        """A large plan takes a moment to price, which neither the window nor the solver should wait for."""
        if (pricing := request.pricing) is None:
            if request.latest is not request.shown and time.monotonic() - request.shown_at > _SHOW_SECONDS:
                request.shown, request.pricing = request.latest, Job("pricing", lambda: figures(request.best_plan()))
        elif pricing.done():
            request.pricing = None
            priced = pricing.answer()
            self._draft = priced.plan if request.shown is not None and request.shown.result.draft else None
            self._session.show_meanwhile(priced)
            request.shown_at = time.monotonic()

    def _finish(self, request: Request, job: Job[Outcome]) -> None:
        self._request = None
        plan = request.final.plan if request.final else request.best_plan()
        failure: Exception | str | None
        try:
            outcome = job.answer()
        except Exception as error:
            failure = error
        else:
            failure, self.result = outcome.result.failure, outcome.result
            if not failure and request.latest is None:
                self.no_plan = _why_no_plan(outcome)
        if failure and plan.proof:
            plan = replace(plan, proof=replace(plan.proof, bound=None, bound_without_moves=None))
            self.trace = without_bounds(self.trace)
        self._keep(request, plan)
        if failure:
            self.changed.emit()
            self.failed.emit(failure)

    def _keep(self, request: Request, plan: Plan) -> None:
        if request.revision == self._session.revision:
            document = replace(request.document, plan=plan)
            self._answered = plan
            self._draft = plan if request.latest is not None and request.latest.result.draft else None
            self._session.record(
                request.task.text, document, request.final if request.final and request.final.plan is plan else None
            )

    def _forget(self) -> None:
        self.trace, self.result, self.no_plan = [], None, ""

    def _forget_if_stale(self) -> None:
        """What a solve said stays only while it is about the plan at hand."""
        plan, facts = self._session.plan, self._session.figures
        if self.busy or self._answered is None or plan == self._answered:
            return
        proof = self._answered.proof
        if self.no_plan or facts is None or facts.bound is None or plan.proof != proof:
            self._answered = None
            self._forget()
            self.changed.emit()


def _why_no_plan(outcome: Outcome) -> str:
    if outcome.result.conflict is not None:
        return conflict_text(outcome.result.conflict, outcome.formulation)
    return tr("No plan was found in the time given. Solve again, with a longer time limit in Settings.")
