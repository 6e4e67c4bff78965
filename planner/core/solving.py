"""Solves a plan: from its runs, around its pins, and in a wider horizon where a picked one is too short."""

import math
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import solver
from planner.core.limits import MOST_PERIODS
from planner.core.plan import Plan, PlannedRun, Proof
from planner.core.translate import Translation, pinned_spans, translate

# The least time for a solve in a wider horizon, in seconds.
_LEAST_TRY = 0.5


@dataclass(frozen=True, slots=True)
class Outcome:
    """A solve's answer. `plan` is the given one where no schedule was found; `translation` is what was solved."""

    plan: Plan
    result: solver.Result
    translation: Translation


def solve_plan(
    plan: Plan,
    *,
    time_limit: float = 30,
    threads: int = 1,
    method: str = "auto",
    seed: int = 0,
    on_progress: Callable[[Outcome], None] | None = None,
    stop: threading.Event | None = None,
) -> Outcome:
    """The best plan found in `time_limit` seconds. Raises InvalidBook. `on_progress` runs on a solver's thread."""
    began = time.perf_counter()

    def spent() -> float:
        return time.perf_counter() - began

    def attempt(start: Plan, horizon: int, seconds: float, *, quiet: bool = False) -> Outcome:
        translation, before = translate(plan, least_horizon=horizon), spent()

        def outcome(result: solver.Result) -> Outcome:
            result = replace(result, seconds=before + result.seconds)
            return Outcome(answered(plan, translation, result), result, translation)

        def report(result: solver.Result) -> None:
            if on_progress and not quiet and result.status != "infeasible":
                on_progress(outcome(result))

        runs = [solver.Run(run.loom, run.order, run.start, run.end) for run in start.runs]
        problem = translation.problem
        return outcome(
            solver.solve(problem, seconds, threads, method, seed=seed, start=runs, on_progress=report, stop=stop)
        )

    best = attempt(plan, 0, time_limit)
    while _too_short(best):
        best = attempt(plan, 2 * best.translation.problem.horizon, max(time_limit - spent(), _LEAST_TRY))
    while _may_gain_from_room(best) and time_limit - spent() > _LEAST_TRY and not (stop and stop.is_set()):
        wider = 2 * best.translation.problem.horizon
        trial = attempt(best.plan, wider, min(max(spent(), _LEAST_TRY), time_limit - spent()), quiet=True)
        if trial.result.cost is None or trial.result.cost >= (best.result.cost or 0):
            break
        best = trial
        if trial.result.status == "feasible" and not trial.result.failure and time_limit > spent():
            best = attempt(trial.plan, wider, time_limit - spent())
    return best


def _can_widen(outcome: Outcome) -> bool:
    return outcome.translation.horizon_picked and outcome.translation.problem.horizon < MOST_PERIODS


def _too_short(outcome: Outcome) -> bool:
    conflict = outcome.result.conflict
    return _can_widen(outcome) and conflict is not None and conflict.kind in ("overload", "run_limit", "combined")


def _may_gain_from_room(outcome: Outcome) -> bool:
    """Whether a proved plan might be beaten just past its picked horizon, where some order would still be on time."""
    if outcome.result.status != "optimal" or not _can_widen(outcome):
        return False
    problem, lines = outcome.translation.problem, outcome.translation.lines
    setups = [problem.same_article, *problem.changeovers.values()]
    cheapest = min([problem.setup_penalty, *(setup.penalty for setup in setups if setup)])
    unmounted = len(problem.order_by_id.keys() - {loom.mounted for loom in problem.looms})
    if math.isclose(outcome.result.cost or 0, cheapest * unmounted):
        return False
    return any(
        order.due > problem.horizon or not order.weight or lines[order.id].due is None for order in problem.orders
    )


def answered(plan: Plan, translation: Translation, result: solver.Result) -> Plan:
    """The plan with a result's schedule and proof, or as it was where the result has no schedule."""
    if result.cost is None:
        return plan
    # After a failure nothing may be called the best possible.
    proof = Proof(question=translation.question, cost=result.cost, bound=None if result.failure else result.bound)
    return Plan(book=plan.book, runs=tuple(_keeping_pins(result.runs, plan)), proof=proof)


def _keeping_pins(runs: Iterable[solver.Run], plan: Plan) -> Iterator[PlannedRun]:
    """Cut each run where a pin begins or ends, so that exactly what was pinned stays pinned."""
    pins = pinned_spans(plan.runs)
    for run in runs:
        reached = run.start
        for start, end in pins.get((run.loom, run.order), ()):
            start, end = max(start, run.start), min(end, run.end)
            if start < end:
                if reached < start:
                    yield PlannedRun(run.loom, run.order, reached, start)
                yield PlannedRun(run.loom, run.order, start, end, pinned=True)
                reached = end
        if reached < run.end:
            yield PlannedRun(run.loom, run.order, reached, run.end)
