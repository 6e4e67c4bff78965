"""One solve from end to end: the quick refusals, the search on its threads, and the answer."""

import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace

from solver import strategy
from solver.arrays.conflicts import capacity_conflict, pin_conflict
from solver.arrays.instance import build_instance
from solver.compiling.compiler import compile_kernels
from solver.model.options import Options
from solver.model.problem import Problem
from solver.model.result import Conflict, Result
from solver.progress import Finished, Progress

# At most this long is spent on finding which orders an infeasibility comes from.
_EXPLAINING_SECONDS = 2.0


def compile_all(on_progress: Callable[[float], None]) -> None:
    """Importing this module has brought in every kernel."""
    compile_kernels(on_progress, __name__)


def drive(problem: Problem, options: Options) -> Result:
    began = time.perf_counter()
    result = _search(problem, options, began)
    if result.status == "infeasible" and result.conflict is None:
        deadline = min(began + options.time_limit, time.perf_counter() + _EXPLAINING_SECONDS)
        result = replace(result, conflict=_narrowed(problem, options, deadline))
    return replace(result, seconds=time.perf_counter() - began)


def _search(problem: Problem, options: Options, began: float) -> Result:
    if not problem.orders:
        return Result(status="optimal", cost=0, bound=0)
    conflict = pin_conflict(problem)
    if conflict is None:
        instance = build_instance(problem)
        conflict = capacity_conflict(instance)
    if conflict is not None:
        return Result(status="infeasible", conflict=conflict)

    progress = Progress(instance, options, began)
    workers: list[threading.Thread] = []

    def spawn(job: Callable[[], None]) -> None:
        workers.append(threading.Thread(target=_guarded, args=(job, progress), name="loomplan-search"))
        workers[-1].start()

    try:
        _guarded(lambda: strategy.search(progress, options, spawn), progress)
    finally:
        progress.halt()
        for worker in workers:
            worker.join()
    _guarded(progress.close_gaps, progress)
    return progress.result()


def _guarded(job: Callable[[], None], progress: Progress) -> None:
    """An error ends the search but not the solve, which still has a checked schedule and a valid bound to give."""
    try:
        job()
    except Finished:
        pass
    except Exception:
        progress.failure = traceback.format_exc()
        progress.halt()


def _narrowed(problem: Problem, options: Options, deadline: float) -> Conflict:
    """Leave out ever smaller sets of orders, for as long as what remains is proved not to fit."""
    # An order may shorten another's changeover, so leaving it out could make a clash. With every setup as quick as
    # the quickest, that cannot be.
    setups = [problem.setup_between(None, None), *problem.changeovers.values(), *filter(None, [problem.same_article])]
    problem = replace(problem, setup_time=min(setup.time for setup in setups), same_article=None, changeovers={})
    size = len(problem.orders) // 2
    while size:
        first = 0
        while first < len(problem.orders) and (now := time.perf_counter()) < deadline:
            if options.stop is not None and options.stop.is_set():
                break
            smaller = _without(problem, {order.id for order in problem.orders[first : first + size]})
            trial = replace(options, time_limit=(deadline - now) / 4, threads=1, gap=1, start=(), on_progress=None)
            if _search(smaller, trial, now).status == "infeasible":
                problem = smaller
            else:
                first += size
        size //= 2
    types = {loom.type: loom for loom in problem.looms}
    useful = {kind for kind, loom in types.items() if any(order.rate_on(loom) for order in problem.orders)}
    return Conflict(
        kind="combined",
        orders=tuple(order.id for order in problem.orders),
        looms=tuple(loom.id for loom in problem.looms if loom.type in useful),
        pins=problem.pinned,
        start=min(order.release for order in problem.orders),
        end=problem.horizon,
    )


def _without(problem: Problem, gone: set[str]) -> Problem:
    return replace(
        problem,
        orders=tuple(order for order in problem.orders if order.id not in gone),
        pinned=tuple(pin for pin in problem.pinned if pin.order not in gone),
        looms=tuple(replace(loom, mounted=None) if loom.mounted in gone else loom for loom in problem.looms),
    )
