"""What a solve has established: the best schedule, the best bound, and whether to go on. All threads share it."""

import math
import operator
import threading
import time
from collections.abc import Callable
from fractions import Fraction

from solver.arrays.instance import Instance
from solver.arrays.layout import Array
from solver.model.options import Options
from solver.model.pricing import Pricing, price, tidy
from solver.model.records import Run
from solver.model.result import Result, Status
from solver.model.trimming import moved_up, trimmed


class Finished(Exception):
    """Unwinds the search when it has nothing left to prove, is out of time, or was asked to stop."""


class Progress:
    """`cost` and `bound` are in the instance's units. A bound of infinity says that no schedule exists."""

    def __init__(self, instance: Instance, options: Options, began: float) -> None:
        self.instance = instance
        self.cost, self.bound = math.inf, 0.0
        self.incumbent: Array | None = None
        self.columns = self.nodes = self.depth = 0
        self.failure: str | None = None
        self.began = began
        self._deadline = began + options.time_limit
        self._gap, self._stop, self._on_progress = options.gap, options.stop, options.on_progress
        self._runs: tuple[Run, ...] = ()
        self._pricing: Pricing | None = None
        self._halted = False
        self._lock = threading.RLock()

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.perf_counter()

    @property
    def proved(self) -> bool:
        return self.bound >= self.cost

    @property
    def cutoff(self) -> float:
        """Only a schedule that costs at most this is better than the best, so a higher bound closes a node."""
        if self.cost == math.inf:
            return math.inf
        # Penalties such as 1/3 have no common step that floats can tell apart, and then a proof has a tolerance.
        step, tolerance = self.instance.step, min(1e-9 * self.cost, 1e-6 * self.instance.finest)
        if step < 1e-14 * self.cost:
            tolerance = max(tolerance, 1e-10 * self.cost)
        return self.cost - max(step, tolerance) + 1e-14 * self.cost

    def rounded(self, bound: float) -> float:
        """The least cost of a schedule that is not below `bound` (thesis 6.2.1, for any common step)."""
        step = self.instance.step
        if not math.isfinite(bound) or abs(bound) > step * 1e13:
            return bound
        return math.ceil((bound - 1e-14 * abs(bound)) / step) * step

    def halt(self) -> None:
        self._halted = True

    def check(self) -> None:
        """Raise Finished if the search should end."""
        close_enough = self.cost < math.inf and self.cost - self.bound <= self._gap * self.cost
        stopped = self._halted or (self._stop is not None and self._stop.is_set())
        if self.proved or close_enough or stopped or self.seconds_left <= 0:
            raise Finished

    def offer(self, placed: Array) -> bool:
        """Keep a schedule if it is valid and the best so far."""
        return self._take(self.instance.named(placed), placed, operator.lt)

    def close_gaps(self) -> None:
        """Of schedules that cost the same, a mill wants the one that leaves no loom waiting for nothing."""
        moved = None if self._pricing is None else moved_up(self.instance.problem, self._pricing.runs)
        if moved is not None:
            self._take(moved, None, operator.le)

    def _take(self, runs: list[Run], placed: Array | None, beats: Callable[[float, float], bool]) -> bool:
        def is_wanted(pricing: Pricing) -> bool:
            return not pricing.faults and (self._pricing is None or beats(pricing.cost, self._pricing.cost))

        problem = self.instance.problem
        pricing = price(problem, runs)
        if not is_wanted(pricing):
            return False
        lean = trimmed(problem, pricing)
        if lean is not None:
            pricing = price(problem, lean)
        if placed is None or lean is not None or len(pricing.runs) < len(runs):
            runs = [Run(*run[:4]) for run in pricing.runs]
            placed = self.instance.numbered(runs)
        with self._lock:
            if not is_wanted(pricing):
                return False
            cost = float(Fraction(pricing.cost) / self.instance.unit)
            if cost < self.bound - 1e-9 * cost - self.instance.step / 2:
                # The bound cannot be trusted, so it must not outlive this error.
                wrong, self.bound = self.bound, 0.0
                raise AssertionError(f"a schedule costs {cost}, which is below the bound {wrong}")
            self._runs, self._pricing = tuple(runs), pricing
            self.incumbent, self.cost = placed, cost
            self.bound = self._closed(self.bound)
            self._report()
        return True

    def raise_bound(self, bound: float) -> None:
        """Record that no schedule that is better than the best costs less than `bound`."""
        with self._lock:
            bound = self._closed(self.rounded(bound))
            if bound > self.bound:
                self.bound = bound
                self._report()

    def _closed(self, bound: float) -> float:
        return self.cost if bound > self.cutoff else bound

    def _report(self) -> None:
        if self._on_progress is not None and self.bound < math.inf:
            self._on_progress(self.result())

    def result(self) -> Result:
        with self._lock:
            status: Status
            bound: float | None
            cost = None if self._pricing is None else self._pricing.cost
            if self.bound == math.inf:
                status, bound = "infeasible", None
            elif self.proved:
                status, bound = ("optimal" if self.failure is None else "feasible"), cost
            else:
                status = "unknown" if self.incumbent is None else "feasible"
                bound = tidy(float(Fraction(self.bound) * self.instance.unit))
            return Result(
                status=status,
                cost=cost,
                bound=bound,
                seconds=time.perf_counter() - self.began,
                runs=self._runs,
                columns=self.columns,
                nodes=self.nodes,
                depth=self.depth,
                failure=self.failure,
            )
