"""One solve from end to end: the quick refusals, the search on its threads, and the answer."""

import logging
import threading
import time
import traceback
from collections.abc import Callable
from dataclasses import replace

from solver.arrays.conflicts import capacity_conflict, pin_conflict
from solver.arrays.instance import build_instance
from solver.compiling.compiler import compile_kernels
from solver.explaining import OutOfTime, narrowed
from solver.heuristics.local_search import LocalSearch
from solver.model.options import Options
from solver.model.problem import Problem
from solver.model.result import Result, Status
from solver.progress import Finished, Progress
from solver.strategy.recipe import run_search

log = logging.getLogger(__name__)
# At most this long is spent on finding what an infeasibility comes from, and this share of what is left on one trial.
_EXPLAINING_SECONDS, _TRIAL_SHARE = 2.0, 0.25


def compile_all(on_progress: Callable[[float], None]) -> None:
    """Importing this module has brought in every kernel."""
    compile_kernels(on_progress, __name__)


def drive(problem: Problem, options: Options) -> Result:
    began = time.perf_counter()
    log.info("%d orders, %d looms, %d periods", len(problem.orders), len(problem.looms), problem.horizon)
    result = _search(problem, options, began)
    if result.status == "infeasible" and result.conflict is None:
        log.info("infeasible: looking for the cause")
        deadline = min(began + options.time_limit, time.perf_counter() + _EXPLAINING_SECONDS)
        result = replace(result, conflict=narrowed(problem, lambda smaller: _trial(smaller, options, deadline)))
    result = replace(result, seconds=time.perf_counter() - began)
    log.info(
        "%.2f s: %s, cost %s, bound %s, %d nodes",
        result.seconds,
        result.status,
        result.cost,
        result.bound,
        result.nodes,
    )
    return result


def _trial(problem: Problem, options: Options, deadline: float) -> Status:
    now = time.perf_counter()
    if now >= deadline or (options.stop is not None and options.stop.is_set()):
        raise OutOfTime
    brief = replace(options, time_limit=_TRIAL_SHARE * (deadline - now), threads=1, gap=1, start=(), on_progress=None)
    return _search(problem, brief, now).status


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
        # HiGHS fixes a thread's number of workers at its first run, so ours must never be the caller's thread.
        spawn(lambda: run_search(progress, options, spawn))
        _wait_for(workers[0])
    finally:
        progress.halt()
        for worker in workers:
            worker.join()
    _guarded(lambda: _tidy_up(progress), progress)
    return progress.result()


def _wait_for(worker: threading.Thread) -> None:
    """On Windows, only a wait with a time-out hears Ctrl+C."""
    while worker.is_alive():
        worker.join(0.2)


def _tidy_up(progress: Progress) -> None:
    if progress.incumbent is not None and any(progress.changes):
        LocalSearch(progress, 0).settle(progress.incumbent)
    progress.retime()


def _guarded(job: Callable[[], None], progress: Progress) -> None:
    """An error ends the search but not the solve, which still has a checked schedule and a valid bound to give."""
    try:
        job()
    except Finished:
        pass
    except Exception:
        progress.failure = traceback.format_exc()
        progress.halt()
