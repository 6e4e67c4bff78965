"""Ends a solve when it is asked to, when it finds no schedule for too long, or when it has stopped gaining."""

import math
import threading
import time

import solver

_WATCH_SECONDS = 0.02


class Watch:
    """While it is entered, sets `ending` with the caller's `stop`, once `patience` seconds bring no schedule, or
    once `settling` seconds bring no better one.

    The seconds count from the solver's first report that is no draft, so compiling its kernels takes none of them.
    """

    def __init__(self, stop: threading.Event | None, patience: float, settling: float = math.inf) -> None:
        self.ending, self._stop = threading.Event(), stop or threading.Event()
        self._patience, self._deadline = patience, math.inf
        self._settling, self._least_cost = settling, math.inf
        self._thread = threading.Thread(target=self._watch, name="watch", daemon=True)

    def __enter__(self) -> None:
        self._thread.start()

    def __exit__(self, *_: object) -> None:
        self.ending.set()
        self._thread.join()

    def note(self, result: solver.Result) -> None:
        now = time.perf_counter()
        if result.draft:
            return
        if result.cost is None:
            self._deadline = min(self._deadline, now + self._patience)
        elif result.cost < self._least_cost:
            # A large mill, whose first schedule takes long, also takes long between its gains.
            self._least_cost, self._deadline = result.cost, now + max(self._settling, result.seconds / 2)

    def _watch(self) -> None:
        while not (self._stop.is_set() or time.perf_counter() > self._deadline or self.ending.wait(_WATCH_SECONDS)):
            pass
        self.ending.set()
