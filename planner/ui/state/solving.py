"""Solving in the background, and getting the solver ready from launch."""

import gc
import threading
import time
from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

import solver
from planner.editing.pins import pin, with_pins_of
from planner.model.plan import Document, Plan
from planner.reports.explanations import conflict_text
from planner.reports.figures import Figures, figures
from planner.solving.solve import Outcome, solve_plan
from planner.system import cores
from planner.text.language import tr
from planner.ui.state.jobs import POLL_MILLISECONDS, Job, give_way
from planner.ui.state.session import Session

# Showing a plan takes the window's time, so better plans are shown no more often than this.
_SHOW_SECONDS = 0.25
_PATIENCE_SECONDS = 5

# The seconds, cost and bound of each report.
Trace = list[tuple[float, float | None, float | None]]


def _without_bounds(trace: Trace) -> Trace:
    return [(seconds, cost, None) for seconds, cost, _ in trace]


@dataclass
class _Request:
    """To solve one revision of the document. Other threads write only `latest`, `final`, `trace` and `horizon`."""

    revision: int
    document: Document
    only_unplanned: bool
    stop: threading.Event = field(default_factory=threading.Event)
    trace: Trace = field(default_factory=list)
    latest: Outcome | None = None
    shown: Outcome | None = None
    shown_at: float = 0
    began: float = 0
    horizon: int = 0
    job: Job[Outcome] | None = None
    pricing: Job[Figures] | None = None
    final: Figures | None = None

    def solve(self) -> Outcome:
        give_way()
        plan = self.document.plan
        outcome = solve_plan(
            pin(plan, plan.runs).plan if self.only_unplanned else plan,
            time_limit=self.document.time_limit,
            threads=cores(),
            method=self.document.method,
            on_progress=self._note,
            stop=self.stop,
        )
        self._note(outcome)
        self.final = figures(self.best_plan())
        return outcome

    def _note(self, outcome: Outcome) -> None:
        result, horizon = outcome.result, outcome.formulation.problem.horizon
        if horizon != self.horizon:
            # What was proved in a shorter horizon does not hold in this one.
            self.horizon, self.trace[:] = horizon, _without_bounds(self.trace)
        # A bound for a plan with every run held says nothing of the plan that is shown.
        self.trace.append(
            (result.seconds, result.cost, None if result.failure or self.only_unplanned else result.bound)
        )
        if result.cost is not None:
            self.latest = outcome

    def best_plan(self) -> Plan:
        if self.latest is None:
            return self.document.plan
        return with_pins_of(self.latest.plan, self.document.plan) if self.only_unplanned else self.latest.plan


class Solving(QObject):
    """One solve at a time. A change to the plan ends it: the best plan that was shown stays, as its own undo step.

    `trace` is the course of the last solve, and `result` its end. `no_plan` says why it found none.
    """

    changed = Signal()
    failed = Signal(object)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._request: _Request | None = None
        self._abandoned: list[Job[Any]] = []
        self._warming: Job[None] | None = None
        self._answered: Plan | None = None
        self.readiness = 1.0
        self.trace: Trace = []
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
    def seconds(self) -> float:
        return time.monotonic() - self._request.began if self._request and self._request.job else 0

    def warm_up(self) -> None:
        self.readiness = 0
        self._warming = Job("warm-up", lambda: solver.warm_up(lambda share: setattr(self, "readiness", share)))
        self._timer.start()

    def start(self, *, only_unplanned: bool = False) -> None:
        if self.busy or self._session.sound_figures() is None:
            return
        self._forget()
        self._request = _Request(self._session.revision, self._session.document, only_unplanned)
        self.trace = self._request.trace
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
            if not (self._abandoned or self.warming):
                request.began, request.job = time.monotonic(), Job("solve", request.solve)
        elif request.job.done() and request.pricing is None:
            self._finish(request, request.job)
        else:
            self._show_progress(request)
        self.changed.emit()

    def _show_progress(self, request: _Request) -> None:
        """A large plan takes a moment to price, which neither the window nor the solver should wait for."""
        if (pricing := request.pricing) is None:
            if request.latest is not request.shown and time.monotonic() - request.shown_at > _SHOW_SECONDS:
                request.shown, request.pricing = request.latest, Job("pricing", lambda: figures(request.best_plan()))
        elif pricing.done():
            request.pricing = None
            self._session.show_meanwhile(pricing.answer())
            request.shown_at = time.monotonic()

    def _finish(self, request: _Request, job: Job[Outcome]) -> None:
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
            self.trace = _without_bounds(self.trace)
        self._keep(request, plan)
        if failure:
            self.changed.emit()
            self.failed.emit(failure)

    def _keep(self, request: _Request, plan: Plan) -> None:
        if request.revision == self._session.revision:
            document = replace(request.document, plan=plan)
            self._answered = plan
            text = tr("Place unplanned work") if request.only_unplanned else tr("Solve")
            self._session.record(
                text, document, request.final if request.final and request.final.plan is plan else None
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
