"""One solve, as its own threads see it."""

import threading
from dataclasses import dataclass, field
from enum import Enum, auto

from planner.advice.finishing import finished
from planner.editing.pins import pin, with_pins_of
from planner.model.plan import Document, Plan
from planner.reports.figures import Figures, figures
from planner.solving.solve import Outcome, solve_plan
from planner.system import cores
from planner.text.language import tr
from planner.ui.state.jobs import Job, give_way

# The seconds, cost and bound of each report.
Trace = list[tuple[float, float | None, float | None]]


def without_bounds(trace: Trace) -> Trace:
    return [(seconds, cost, None) for seconds, cost, _ in trace]


class Task(Enum):
    """`SOLVE` repairs the plan in force, where there is one."""

    SOLVE = auto()
    AFRESH = auto()
    PLACE = auto()

    @property
    def text(self) -> str:
        return {Task.SOLVE: tr("Solve"), Task.AFRESH: tr("Plan afresh"), Task.PLACE: tr("Place unplanned work")}[self]


@dataclass
class Request:
    """To solve one revision of the document. Other threads write only `latest`, `final`, `trace` and `horizon`."""

    revision: int
    document: Document
    task: Task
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

    @property
    def is_repair(self) -> bool:
        return self.task is not Task.AFRESH and bool(self.document.plan.in_force)

    def solve(self) -> Outcome:
        give_way()
        plan = self.document.plan
        plan = pin(plan, plan.runs).plan if self.task is Task.PLACE else plan
        outcome = solve_plan(
            plan,
            time_limit=self.document.time_limit,
            threads=cores(),
            method=self.document.method,
            on_progress=self._note,
            stop=self.stop,
            afresh=self.task is Task.AFRESH,
            until_settled=True,
            counts_late=self.task is not Task.PLACE,
        )
        outcome = finished(outcome, plan, self.stop, self.document.time_limit)
        self._note(outcome)
        self.final = figures(self.best_plan())
        return outcome

    def _note(self, outcome: Outcome) -> None:
        result, horizon = outcome.result, outcome.formulation.problem.horizon
        if horizon != self.horizon:
            # What was proved in a shorter horizon does not hold in this one.
            self.horizon, self.trace[:] = horizon, without_bounds(self.trace)
        if not result.draft:
            # A bound for a plan with every run held says nothing of the plan that is shown.
            bound = None if result.failure or self.task is Task.PLACE else result.bound
            self.trace.append((result.seconds, result.cost, bound))
        if result.cost is not None:
            self.latest = outcome

    def best_plan(self) -> Plan:
        if self.latest is None:
            return self.document.plan
        return with_pins_of(self.latest.plan, self.document.plan) if self.task is Task.PLACE else self.latest.plan
