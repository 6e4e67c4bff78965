"""Ends a solve when it is asked to, or when it finds no schedule for too long."""

import math
import threading
import time

import solver

_WATCH_SECONDS = 0.02


class Watch:
    """While it is entered, sets `ending` with the caller's `stop`, or once `patience` seconds bring no schedule.

    The seconds count from the solver's first report that is no draft, so compiling its kernels takes none of them.
    """

    def __init__(self, stop: threading.Event | None, patience: float) -> None:
        self.ending, self._stop = threading.Event(), stop or threading.Event()
        self._patience, self._deadline = patience, math.inf
        self._thread = threading.Thread(target=self._watch, name="watch", daemon=True)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self.ending.set()
        self._thread.join()

    def note(self, result: solver.Result) -> None:
        if not result.draft:
            found = result.cost is not None
            self._deadline = math.inf if found else min(self._deadline, time.perf_counter() + self._patience)

    def _watch(self) -> None:
        while not (self._stop.is_set() or time.perf_counter() > self._deadline or self.ending.wait(_WATCH_SECONDS)):
            pass
        self.ending.set()
