"""Proves how many orders are late in any plan: the bound of a relaxation that has that count as its only cost."""

import math
import threading
from dataclasses import replace

import solver
from planner.model.calendar import merged
from planner.model.limits import MOST_LOOMS, MOST_PERIODS
from planner.model.plan import Proof
from planner.solving.fingerprint import Fingerprint
from planner.solving.formulation import with_setup_penalty

# No loom or type of a book has this name.
_ELSEWHERE = "\telsewhere"


def least_late(
    problem: solver.Problem, runs: tuple[solver.Run, ...], seconds: float, threads: int, stop: threading.Event | None
) -> int | None:
    """It holds however long a plan may last. `runs` are a good plan: what follows its last late order is left out."""
    finish = solver.price(problem, runs).finish
    late = [finish[order.id] for order in problem.orders if finish[order.id] > order.due]
    if not late:
        return 0
    if (counting := _counting_until(problem, max(late))) is None:
        return None
    start = [run for run in runs if run.end <= max(late)]
    result = solver.solve(counting, seconds, threads, start=start, stop=stop)
    return None if result.failure or result.bound is None else math.ceil(result.bound - 1e-6)


def _counting_until(problem: solver.Problem, end: int) -> solver.Problem | None:
    """The mill up to `end`, and after it only looms elsewhere, which have time for every order. None if too large.

    Any plan, of any length, gives one of this with no more late orders: a run that ends after `end` goes elsewhere.
    Where a pin holds its beginning, that makes one run more, and a shorter one. Orders due later cost nothing.
    """
    spare = min(len(problem.looms), MOST_LOOMS - len(problem.looms))
    longest_setup = max(setup.time for setup in problem.rules.setups())
    most_beams = max(order.work // order.beam + 1 if order.beam else 1 for order in problem.orders)
    horizon = end + math.ceil(len(problem.orders) / max(spare, 1)) * (math.ceil(most_beams * longest_setup) + 2)
    if not spare or horizon > MOST_PERIODS:
        return None

    def weaves_in_time(pin: solver.Run) -> bool:
        loom = problem.loom_by_id[pin.loom]
        setup = 0 if (pin.start, pin.order) == (0, loom.mounted) else math.ceil(longest_setup)
        return pin.start < end and loom.working_periods(pin.start, end) > setup

    pins = tuple(replace(pin, end=min(pin.end, end)) for pin in filter(weaves_in_time, problem.pinned))
    any_loom = {loom.type: 1 for loom in problem.looms}

    def counted(order: solver.Order) -> solver.Order:
        # An order with no due date is due at the horizon.
        is_pinned, counts = any(pin.order == order.id for pin in pins), order.due <= min(end, problem.horizon - 1)
        return replace(
            order,
            release=min(order.release, end),
            due=min(order.due, horizon),
            rates={**(any_loom if order.rates is None else order.rates), _ELSEWHERE: order.work},
            max_runs=order.max_runs and order.max_runs + is_pinned,
            min_run=1 if is_pinned else order.min_run,
            deadline=order.deadline if order.deadline is not None and order.deadline <= end else None,
            weight=0,
            delay_weight=0,
            miss_penalty=int(counts),
        )

    looms = [
        replace(loom, stops=merged([*((first, min(last, end)) for first, last in loom.stops), (end, horizon)]))
        for loom in problem.looms
    ]
    looms += [solver.Loom(id=f"{_ELSEWHERE} {number}", type=_ELSEWHERE, stops=((0, end),)) for number in range(spare)]
    crews = tuple(float(problem.crews_in(at) or 0) if at < end else spare for at in range(horizon))
    return replace(
        with_setup_penalty(problem, 0),
        horizon=horizon,
        looms=tuple(looms),
        orders=tuple(map(counted, problem.orders)),
        pinned=pins,
        crews=None if problem.crews is None else crews,
        beam_supply=tuple(replace(supply, ready=supply.ready[:end]) for supply in problem.beam_supply),
    )


def proved_least_late(proof: Proof | None, problem: Fingerprint) -> int | None:
    """A proof's count, if it holds for this problem."""
    if proof is None:
        return None
    solved = Fingerprint.parse(proof.fingerprint)._replace(horizon=problem.horizon)
    return proof.least_late if solved.without_moves().bounds(problem) else None
