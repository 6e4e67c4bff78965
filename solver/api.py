"""`solve` and `warm_up`. They load numba and HiGHS when first called, so that importing the package is quick."""

import threading
from collections.abc import Callable, Iterable

from solver.model.options import Options
from solver.model.problem import Problem
from solver.model.records import Run
from solver.model.result import Result

_warm = threading.Event()


def warm_up(on_progress: Callable[[float], None] | None = None) -> None:
    """Compile or load the kernels now. `on_progress` gets the share that is done. Safe from any thread."""
    if not _warm.is_set():
        from solver import driver

        driver.compile_all(on_progress or (lambda share: None))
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
    start: Iterable[Run] = (),
    on_progress: Callable[[Result], None] | None = None,
    stop: threading.Event | None = None,
    memory_limit: float = 500,
) -> Result:
    """Find the cheapest schedule, or the best one and a bound within `time_limit` seconds of the kernels being ready.

    `method` is "auto", "order" or "loom", and up to four `threads` are used. The solve ends early once
    (cost - bound) / cost is at most `gap`, or when `stop` is set. `start` is a schedule to begin from; it may be
    partial or broken. `on_progress` gets each better schedule and bound, on one of the solver's threads.
    `memory_limit` caps the search tree, in megabytes.
    """
    options = Options(time_limit, threads, method, seed, gap, tuple(start), on_progress, stop, memory_limit)
    if stop is not None and not _warm_unless(stop):
        return Result(status="unknown", bound=0)
    warm_up()
    from solver import driver

    return driver.drive(problem, options)


def _warm_unless(stop: threading.Event) -> bool:
    """Compiling cannot be interrupted, so it goes on in a thread that a stopped solve can leave behind."""
    if _warm.is_set():
        return True
    compiling = threading.Thread(target=warm_up, name="loomplan-compile", daemon=True)
    compiling.start()
    while compiling.is_alive():
        if stop.is_set():
            return False
        compiling.join(0.05)
    return True
