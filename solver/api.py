"""`solve` and `warm_up`. They load numba and HiGHS when first called, so that importing the package is quick."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace

from solver.model.draft import draft
from solver.model.options import Options
from solver.model.problem import Problem
from solver.model.records import Run
from solver.model.result import Result

# Kernels that only need loading are waited for this long before a draft is made.
_LOADING_SECONDS = 2.0
_POLL_SECONDS = 0.02

_warm, _compiling = threading.Event(), threading.Event()


def warm_up(on_progress: Callable[[float], None] | None = None) -> None:
    """Compile or load the kernels now. `on_progress` gets the share that is done. Safe from any thread."""

    def compiled(share: float) -> None:
        _compiling.set()
        if on_progress is not None:
            on_progress(share)

    if not _warm.is_set():
        from solver import driver

        driver.compile_all(compiled)
        _warm.set()
    if on_progress is not None:
        on_progress(1.0)


def solve(
    problem: Problem,
    time_limit: float = 10,
    threads: int = 1,
    method: str = "auto",
    *,
    seed: int = 0,
    gap: float = 0,
    start: Iterable[Run] | None = None,
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
    memory_limit: float = 500,
) -> Result:
    """Find the cheapest schedule, or the best one and a bound within `time_limit` seconds of the kernels being ready.

    `method` is "auto", "order" or "loom", and up to four `threads` are used. The solve ends early once
    (cost - bound) / cost is at most `gap`, or when `stop` is set. `start` is a schedule to begin from; it may be
    partial or broken. `on_progress` gets each better schedule and bound, on one of the solver's threads.
    `memory_limit` caps the search tree, in megabytes.

    While the kernels are being compiled, `on_progress` gets a `draft`, which is also the answer to an early `stop`.
    """
    options = Options(time_limit, threads, method, seed, gap, tuple(start or ()), on_progress, stop, memory_limit)
    first = None
    if not _warm.is_set() and (on_progress is not None or stop is not None):
        first = _draft_until_warm(problem, options)
        if stop is not None and stop.is_set() and not _warm.is_set():
            return first or Result(status="unknown", bound=0)
    warm_up()
    from solver import driver

    if first is None:
        return driver.drive(problem, options)
    if _compiling.is_set():
        # Not after a mere slow load, or the same seed would give different schedules from run to run.
        options = replace(options, start=first.runs)
    if on_progress is not None:
        options = replace(options, on_progress=lambda result: on_progress(_no_worse(result, first)))
    return _no_worse(driver.drive(problem, options), first)


class _WaitOver(Exception):
    """The kernels are ready, or the solve was stopped."""


def _draft_until_warm(problem: Problem, options: Options) -> Result | None:
    """Compiling cannot be interrupted, so it goes on in a thread that a stopped solve can leave behind."""
    began, stop = time.perf_counter(), options.stop or threading.Event()
    warming = threading.Thread(target=_try_warm_up, name="loomplan-compile", daemon=True)
    warming.start()

    def check(seconds: float = 0) -> None:
        warming.join(seconds)
        if stop.is_set() or not warming.is_alive():
            raise _WaitOver

    first = None
    with contextlib.suppress(_WaitOver):
        while not _compiling.is_set() and time.perf_counter() - began < _LOADING_SECONDS:
            check(_POLL_SECONDS)
        if (pricing := draft(problem, options.start, check)) is not None:
            runs = tuple(Run(*run[:4]) for run in pricing.runs)
            first = Result(status="feasible", cost=pricing.cost, runs=runs, draft=True)
            if options.on_progress is not None:
                options.on_progress(first)
        while True:
            check(_POLL_SECONDS)
    return first


def _try_warm_up() -> None:
    # An error comes again on the caller's thread.
    with contextlib.suppress(Exception):
        warm_up()


def _no_worse(result: Result, first: Result) -> Result:
    """The search's result, with the draft's schedule for as long as it has found none as good."""
    if result.cost is not None and first.cost is not None and result.cost <= first.cost:
        return result
    if result.status in ("optimal", "infeasible"):
        return result
    return replace(result, status="feasible", cost=first.cost, runs=first.runs)
