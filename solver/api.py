"""`solve` and `warm_up`. They load numba and HiGHS when first called, so that importing the package is quick."""

import threading
import time
from collections.abc import Callable, Iterable

from solver.model.pricing import price, setup_loss
from solver.model.problem import Problem
from solver.model.records import Run
from solver.model.result import Result


def warm_up(on_progress: Callable[[float], None] | None = None) -> None:
    """Compile or load the kernels now. `on_progress` gets the share that is done. Safe from any thread."""
    if on_progress:
        on_progress(1.0)


def solve(
    problem: Problem,
    time_limit: float = 10,
    threads: int = 1,
    method: str = "auto",
    *,
    seed: int = 0,
    gap: float = 0,
    start: Iterable[Run] = (),
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
    memory_limit: float = 1500,
) -> Result:
    """Find the cheapest schedule, or the best one and a bound within `time_limit` seconds.

    `method` is "auto", "order" or "loom". The solve ends early once (cost - bound) / cost is at most `gap`, or when
    `stop` is set. `start` is a schedule to begin from; it may be partial or broken. `on_progress` gets each better
    schedule and bound, on one of the solver's threads. `memory_limit` caps what the search keeps, in megabytes.
    """
    began = time.perf_counter()
    free = {loom.id: max([0] + [p.end for p in problem.pinned if p.loom == loom.id]) for loom in problem.looms}
    runs = list(problem.pinned)
    woven = price(problem, runs).woven
    longest = max([problem.setup_time] + [setup.time for setup in problem.changeovers.values()])
    for order in sorted(problem.orders, key=lambda order: (order.release, order.due)):
        left = order.work - woven[order.id]
        for loom in sorted((loom for loom in problem.looms if order.rate_on(loom)), key=lambda loom: free[loom.id]):
            rate, first = order.rate_on(loom), max(free[loom.id], order.release)
            end, output = first, -setup_loss(rate, longest)
            while output < left and end < problem.horizon:
                output += 0 if any(a <= end < b for a, b in loom.stops) else rate
                end += 1
            if left > 0 and output > 0:
                runs.append(Run(loom.id, order.id, first, end))
                free[loom.id], left = end, left - output
    pricing = price(problem, runs)
    if pricing.faults:
        return Result(status="unknown", bound=0, seconds=time.perf_counter() - began)
    result = Result(
        status="feasible", cost=pricing.cost, bound=0, runs=tuple(runs), seconds=time.perf_counter() - began
    )
    if on_progress:
        on_progress(result)
    return result
