"""Solves a plan: from its runs, around its pins, and in a wider horizon where a picked one is too short."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

import solver
from planner.model.book import Aim
from planner.model.limits import MOST_PERIODS
from planner.model.plan import Plan, PlannedRun, Proof, cut_at_pins
from planner.solving.fingerprint import Fingerprint
from planner.solving.formulation import Formulation, formulate, pinned_spans
from planner.solving.least_late import least_late, proved_least_late
from planner.solving.must_ship import with_way_to_ship
from planner.solving.watch import Watch

# The least time for a solve in a wider horizon, in seconds.
_LEAST_TRY = 0.5
# A look past a proved plan's horizon gets this share of the time that its proof took.
_TRIAL = 0.25
# A picked horizon is given up once this share of the time limit, and so many seconds, have brought no schedule.
_PATIENCE, _LEAST_PATIENCE = 1 / 3, 2.0
# The shares of the time for finding the way of orders that must ship, up to so many seconds, and for counting.
_SHIPPING, _LONGEST_SHIPPING, _COUNTING = 0.15, 5.0, 0.15
# A repair goes in rounds of at least so many seconds, and of a second for so many orders. The search paces itself by
# its time limit, so a short round gains what a long one that was cut short would not.
_LEAST_ROUND, _ORDERS_A_SECOND = 3.0, 150


@dataclass(frozen=True, slots=True)
class Outcome:
    """A solve's answer. `plan` is the given one where no schedule was found; `formulation` is what was solved."""

    plan: Plan
    result: solver.Result
    formulation: Formulation


class _Asked(NamedTuple):
    threads: int
    method: str
    seed: int
    on_progress: Callable[[Outcome], None] | None
    stop: threading.Event | None
    afresh: bool
    until_settled: bool

    @property
    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()


def solve_plan(
    plan: Plan,
    *,
    time_limit: float = 30,
    threads: int = 1,
    method: str = "auto",
    seed: int = 0,
    on_progress: Callable[[Outcome], None] | None = None,
    stop: threading.Event | None = None,
    afresh: bool = False,
    until_settled: bool = False,
    counts_late: bool = True,
) -> Outcome:
    """The best plan found in `time_limit` seconds. Raises InvalidBook. `on_progress` runs on a solver's thread.

    It repairs the plan in force, if there is one, unless `afresh`. With `until_settled` a repair ends once it stops
    gaining. Under Orders on time a share of the time goes to proving how many must be late, if it `counts_late`.
    """
    asked = _Asked(threads, method, seed, on_progress, stop, afresh, until_settled)
    counts_late = counts_late and plan.book.settings.aim is Aim.ON_TIME
    seconds = time_limit * (1 - _COUNTING * counts_late)
    best = _keeping_dates(plan, seconds, asked)
    if best.result.cost is None:
        return replace(best, plan=plan)
    if not counts_late or best.plan.proof is None or best.result.failure or best.result.draft:
        return best
    count = proved_least_late(plan.proof, best.formulation.fingerprint)
    if not asked.is_stopped:
        began, seconds = time.perf_counter(), max(best.result.seconds * _COUNTING / (1 - _COUNTING), _LEAST_TRY)
        found = least_late(
            best.formulation.problem, best.result.runs, min(seconds, time_limit * _COUNTING), threads, stop
        )
        count = max((each for each in (count, found) if each is not None), default=None)
        best = replace(best, result=replace(best.result, seconds=best.result.seconds + time.perf_counter() - began))
    assert best.plan.proof is not None
    return replace(best, plan=replace(best.plan, proof=replace(best.plan.proof, least_late=count)))


def _keeping_dates(plan: Plan, time_limit: float, asked: _Asked) -> Outcome:
    """Orders that must ship have deadlines. If those leave no plan, they only come as early as they can."""
    began = time.perf_counter()
    plan = with_way_to_ship(
        plan, min(max(time_limit * _SHIPPING, _LEAST_TRY), _LONGEST_SHIPPING), asked.threads, asked.stop
    )
    urgent = tuple(order.id for order in formulate(plan).problem.orders if order.deadline is not None)
    if not urgent:
        return _within_horizons(plan, time_limit, asked)
    best = _within_horizons(
        plan, max(time_limit - (time.perf_counter() - began), time_limit / 2), asked, may_give_up=True
    )
    if best.result.cost is None and not (best.result.failure or asked.is_stopped):
        left = max(time_limit - (time.perf_counter() - began), time_limit / 4)
        return _within_horizons(replace(plan, missed=plan.missed + urgent), left, asked)
    return best


def _within_horizons(plan: Plan, time_limit: float, options: _Asked, *, may_give_up: bool = False) -> Outcome:
    """Widens a picked horizon that proves too short, and repairs in rounds."""
    threads, method, seed, on_progress, stop, afresh, until_settled = options
    began = time.perf_counter()
    asked, attempts = replace(plan, in_force=()) if afresh else plan, count()
    in_rounds = until_settled and bool(asked.in_force)
    one_round = max(_LEAST_ROUND, len(plan.book.orders) / _ORDERS_A_SECOND) if in_rounds else math.inf

    def spent() -> float:
        return time.perf_counter() - began

    def attempt(start: Plan, horizon: int, seconds: float, *, quiet: bool = False) -> Outcome:
        formulation, before = formulate(asked, least_horizon=horizon), spent()
        is_first = not horizon and (_can_widen(formulation) or may_give_up)
        patience = max(seconds * _PATIENCE, _LEAST_PATIENCE) if is_first else math.inf
        watch = Watch(stop, patience)

        last: Outcome | None = None

        def outcome(result: solver.Result) -> Outcome:
            nonlocal last
            result = replace(_with_earlier_bound(result, start.proof, formulation), seconds=before + result.seconds)
            # Most reports bring only a better bound, and a large plan's runs take a while to make.
            known = last.plan.runs if last and last.result.runs is result.runs else None
            last = Outcome(answered(plan, formulation, result, known), result, formulation)
            return last

        def report(result: solver.Result) -> None:
            watch.note(result)
            if on_progress and not quiet and result.status != "infeasible":
                on_progress(outcome(result))

        runs = [solver.Run(run.loom, run.order, run.start, run.end) for run in start.runs]
        with watch:
            result = solver.solve(
                formulation.problem,
                seconds,
                threads,
                method,
                seed=seed + next(attempts) * in_rounds,
                start=runs,
                on_progress=report,
                stop=watch.ending,
            )
        return outcome(result)

    best = attempt(plan, 0, min(time_limit, one_round))
    # Waiting for the kernels takes none of the time limit.
    began = time.perf_counter() - best.result.seconds
    if best.result.cost is None and may_give_up:
        return best
    if (
        best.result.status == "unknown"
        and _can_widen(best.formulation)
        and not (best.result.failure or options.is_stopped)
    ):
        # A horizon can be too tight to find a schedule in, and yet not be proved too short.
        seconds = max(min(time_limit - spent(), 2 * one_round), min(_LEAST_TRY, time_limit))
        best = attempt(plan, 2 * best.formulation.problem.horizon, seconds)
    while _too_short(best):
        seconds = max(min(time_limit - spent(), one_round), _LEAST_TRY)
        best = attempt(plan, 2 * best.formulation.problem.horizon, seconds)
    cost_before = _cost_if_valid(plan, best.formulation) if in_rounds else 0
    while (
        in_rounds
        and _is_gaining(best.result, cost_before)
        and time_limit - spent() > _LEAST_TRY
        and not options.is_stopped
    ):
        cost_before, one_round = (
            math.inf if best.result.cost is None else best.result.cost,
            one_round * (2 if best.result.cost is None else 1),
        )
        again = attempt(best.plan, best.formulation.problem.horizon, min(time_limit - spent(), one_round))
        best = best if again.result.cost is None and best.result.cost is not None else again
    while _may_gain_from_room(best) and time_limit - spent() > _LEAST_TRY and not options.is_stopped:
        wider = 2 * best.formulation.problem.horizon
        trial = attempt(best.plan, wider, min(max(spent() * _TRIAL, _LEAST_TRY), time_limit - spent()), quiet=True)
        if trial.result.cost is None or trial.result.cost >= (best.result.cost or 0):
            return replace(best, result=replace(best.result, seconds=trial.result.seconds))
        best = trial
        if trial.result.status == "feasible" and not trial.result.failure and time_limit > spent():
            best = attempt(trial.plan, wider, min(time_limit - spent(), one_round))
    return best


def _cost_if_valid(plan: Plan, formulation: Formulation) -> float:
    pricing = solver.price(formulation.problem, plan.runs)
    return math.inf if pricing.faults else pricing.cost


def _is_gaining(result: solver.Result, cost_before: float) -> bool:
    if result.failure or result.status in ("optimal", "infeasible"):
        return False
    return result.cost is None or result.cost < cost_before


def _can_widen(formulation: Formulation) -> bool:
    return formulation.horizon_picked and formulation.problem.horizon < MOST_PERIODS


def _too_short(outcome: Outcome) -> bool:
    conflict = outcome.result.conflict
    return (
        _can_widen(outcome.formulation)
        and conflict is not None
        and conflict.kind in ("overload", "run_limit", "combined", "crews", "beam_supply")
    )


def _may_gain_from_room(outcome: Outcome) -> bool:
    """Whether a proved plan might be beaten by one that goes on past its picked horizon.

    That one pays for a setup of each order that is not mounted, and for some order's lateness in the first period past.
    """
    if outcome.result.status != "optimal" or not _can_widen(outcome.formulation):
        return False
    problem, lines = outcome.formulation.problem, outcome.formulation.lines
    cheapest = min(setup.penalty for setup in problem.rules.setups())
    unmounted = len(problem.order_by_id.keys() - {loom.mounted for loom in problem.looms})
    lateness = (
        0
        if lines[order.id].due is None
        else order.weight * max(problem.horizon + 1 - order.due, 0) + order.finish_cost(problem.horizon + 1)
        for order in problem.orders
    )
    cost, least = outcome.result.cost or 0, cheapest * unmounted + min(lateness, default=0)
    return cost > least and not math.isclose(cost, least)


def proved_bound(proof: Proof | None, problem: Fingerprint) -> float | None:
    """The highest of a proof's bounds that holds for this problem."""
    if proof is None:
        return None
    solved = Fingerprint.parse(proof.fingerprint)
    bounds = ((solved, proof.bound), (solved.without_moves(), proof.bound_without_moves))
    return max((bound for of, bound in bounds if bound is not None and of.bounds(problem)), default=None)


def _with_earlier_bound(result: solver.Result, proof: Proof | None, formulation: Formulation) -> solver.Result:
    """A short solve does not undo what a longer one proved of the same problem."""
    if result.failure or result.status == "infeasible":
        return result
    if formulation.fingerprint.moves:
        afresh = proved_bound(proof, formulation.fingerprint.without_moves())
        if afresh is not None and afresh > (result.bound_without_moves or 0):
            result = replace(result, bound_without_moves=afresh)
    bound = proved_bound(proof, formulation.fingerprint)
    if bound is None or bound <= (result.bound or 0):
        return result
    if result.cost is None or bound < result.cost:
        return replace(result, bound=bound)
    # Only a file that was altered has a bound above a schedule's cost.
    return replace(result, status="optimal", bound=result.cost) if bound == result.cost else result


def answered(
    plan: Plan, formulation: Formulation, result: solver.Result, runs: tuple[PlannedRun, ...] | None = None
) -> Plan:
    """The plan with a result's schedule and proof, or as it was where the result has none.

    `runs` are that schedule's, where they are known already.
    """
    if result.cost is None:
        return plan
    proof = Proof(fingerprint=str(formulation.fingerprint), cost=result.cost, bound=None)
    # After a failure nothing may be called the best possible.
    if not result.failure:
        proof = replace(proof, bound=result.bound, bound_without_moves=result.bound_without_moves)
    runs = runs or tuple(cut_at_pins(result.runs, pinned_spans(plan.runs)))
    return replace(plan, runs=runs, proof=proof, edited=False)
