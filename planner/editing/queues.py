"""Each loom's runs as a queue of jobs, to be laid again after something has changed.

A job keeps its cloth, and its start where it can. Where it is pushed along, it waits for a free crew.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import solver
from planner.model.limits import MOST_PERIODS
from planner.model.plan import Plan, PlannedRun, cut_at_pins, joined
from planner.reports.figures import Figures
from planner.solving.formulation import formulate, pinned_spans
from planner.solving.loom_time import LoomState

# As a job's start: whenever its loom can take it.
SOONEST = -1


class Job(NamedTuple):
    """So many units of an order, to start at `start` or else as soon after it as may be. `pins` count from there."""

    order: str
    units: int
    start: int
    pins: tuple[tuple[int, int], ...] = ()


def jobs_of(facts: Figures) -> dict[solver.PricedRun, Job]:
    """Each run as a job, by loom and time. A job has the units that its order needs of the run, which may be none."""
    pins, needed = pinned_spans(facts.plan.runs), {}
    left = {order.id: order.work for order in facts.formulation.problem.orders}
    for run in facts.in_turn(facts.pricing.runs):
        needed[run] = min(max(run.output, 0), left[run.order])
        left[run.order] -= needed[run]

    def job(run: solver.PricedRun) -> Job:
        own = (span for span in pins.get((run.loom, run.order), ()) if run.start <= span[0] < run.end)
        return Job(run.order, needed[run], run.start, tuple((a - run.start, b - run.start) for a, b in own))

    return {run: job(run) for run in facts.pricing.runs}


def by_loom(jobs: Mapping[solver.PricedRun, Job]) -> defaultdict[str, list[Job]]:
    queues = defaultdict(list)
    for run, job in jobs.items():
        queues[run.loom].append(job)
    return queues


class Floor:
    """A plan's looms and crews while queues are laid on them. `lay` tries a queue, and `take` keeps it."""

    def __init__(self, plan: Plan) -> None:
        # A queue may reach past a picked horizon, and must know the stops and the crews there.
        formulation = formulate(Plan(book=plan.book, in_force=plan.in_force), least_horizon=MOST_PERIODS)
        self.problem, self.holds, self._plan = formulation.problem, formulation.holds, plan
        self._taken: dict[str, list[PlannedRun]] = {}
        self._crews_on: defaultdict[str, Counter[int]] = defaultdict(Counter)
        self._crews: Counter[int] = Counter()
        if self.problem.crews is not None:
            on_loom = defaultdict(list)
            for run in joined(plan.runs):
                on_loom[run.loom].append(run)
            for loom, runs in on_loom.items():
                self._book_crews(loom, runs)

    def lay(self, state: LoomState, jobs: Iterable[Job]) -> Iterator[tuple[solver.Run, LoomState]]:
        """Each job's run from this state on, and how the loom stands after it. The loom must be able to weave them."""
        for job in jobs:
            start = self.start_for(state, job.order, job.start)
            end = state.end_for(job.order, start, job.units)
            if (hold := self.holds.get(state.loom.id)) and (hold.order, hold.start) == (job.order, start):
                end = max(end, hold.end)
            run = solver.Run(state.loom.id, job.order, start, end)
            state = state.after(run)
            yield run, state

    def start_for(self, state: LoomState, order: str, wanted: int = SOONEST) -> int:
        """The first period from `wanted` at which the loom is free, the order released and a crew at hand."""
        start = max(wanted, state.free_from, self.problem.order_by_id[order].release)
        if start != wanted and not state.goes_on(order, start):
            start = state.next_working(start)
        if self.problem.crews is None:
            return start
        later = (period for period in range(start, self.problem.horizon) if self._has_crew(state, order, period))
        found = next(later, start)
        return start if found == start else state.next_working(found)

    def take(self, loom: str, jobs: Sequence[Job]) -> None:
        """Make these a loom's runs. Pins go along with their jobs."""
        jobs = [job for job in jobs if self.problem.order_by_id[job.order].rate_on(self.problem.loom_by_id[loom])]
        runs = [run for run, _ in self.lay(LoomState.at_start(self.problem, loom), jobs)]
        pins = [
            PlannedRun(loom, run.order, run.start + start, min(run.start + end, run.end), pinned=True)
            for job, run in zip(jobs, runs, strict=True)
            for start, end in job.pins
        ]
        self._taken[loom] = list(cut_at_pins(joined(runs), pinned_spans(pins)))
        if self.problem.crews is not None:
            self._book_crews(loom, runs)

    def plan(self) -> Plan:
        others = (run for run in self._plan.runs if run.loom not in self._taken)
        return replace(self._plan, runs=(*others, *(run for runs in self._taken.values() for run in runs)))

    def _has_crew(self, state: LoomState, order: str, start: int) -> bool:
        own = self._crews_on[state.loom.id]
        return all(
            self._crews[period] - own[period] + share <= (self.problem.crews_in(period) or Fraction(0))
            for period, share in state.crew_use(order, start)
        )

    def _book_crews(self, loom: str, runs: Iterable[solver.Run]) -> None:
        self._crews.subtract(self._crews_on.pop(loom, None))
        state = LoomState.at_start(self.problem, loom)
        for run in runs:
            self._crews_on[loom].update(dict(state.crew_use(run.order, run.start)))
            state = state.after(run)
        self._crews.update(self._crews_on[loom])


def relaid(plan: Plan, queues: Mapping[str, Sequence[Job]]) -> Plan:
    """The plan with these looms' queues laid anew. Raises InvalidBook."""
    floor = Floor(plan)
    for loom, jobs in queues.items():
        floor.take(loom, jobs)
    return floor.plan()
