"""What a solve has established: the incumbent, the best bound, and whether to go on. All threads share it."""

import logging
import math
import threading
import time
from fractions import Fraction
from typing import Protocol

from solver.arrays.instance import Instance
from solver.arrays.layout import Array
from solver.model.options import Options
from solver.model.pricing import Pricing, price, tidy
from solver.model.records import Run
from solver.model.result import Result, Status
from solver.model.trimming import retimed, trimmed
from solver.model.upheaval import upheaval

log = logging.getLogger(__name__)
# To end a solve takes about as long as so many offers of a schedule.
_OFFERS_TO_FINISH = 3
# A repair ends by putting back what changed for no gain. For that it keeps back this share of the time, or this long.
_SETTLING_SHARE, _SETTLING_SECONDS = 0.05, 0.5


class Finished(Exception):
    """Unwinds the search when it has nothing left to prove, is out of time, or was asked to stop."""


class Bounds(Protocol):
    """What a tree needs of the `Progress` of its problem."""

    cost: float
    bound: float
    columns: int
    nodes: int
    depth: int

    @property
    def cutoff(self) -> float: ...

    def rounded(self, bound: float) -> float: ...

    def raise_bound(self, bound: float) -> None: ...


class Progress:
    """`cost` and `bound` are in the instance's units. A bound of infinity says that no schedule exists.

    `changes` says how far the incumbent is from the previous schedule, which decides between equal costs.
    """

    def __init__(self, instance: Instance, options: Options, began: float) -> None:
        self.instance = instance
        self.cost, self.bound, self._bound_without_moves = math.inf, 0.0, 0.0
        self.changes, self._ceiling = (0, 0), 2 * instance.cost_ceiling + 1
        self.incumbent: Array | None = None
        self.columns = self.nodes = self.depth = 0
        self.failure: str | None = None
        self.began = began
        settling = min(_SETTLING_SHARE * options.time_limit, _SETTLING_SECONDS) if instance.problem.previous else 0
        self._deadline, self._offer_seconds = began + options.time_limit - settling, 0.0
        self._gap, self._stop, self._on_progress = options.gap, options.stop, options.on_progress
        self._runs: tuple[Run, ...] = ()
        self._pricing: Pricing | None = None
        self._halted = False
        self._lock = threading.RLock()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    @property
    def seconds_left(self) -> float:
        """For the search. What it takes to check and tidy the last schedule is kept back."""
        return self._deadline - _OFFERS_TO_FINISH * self._offer_seconds - time.perf_counter()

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
        problem, began = self.instance.problem, time.thread_time()
        pricing = price(problem, self.instance.named(placed))
        if pricing.faults or (self._pricing is not None and pricing.cost > self._pricing.cost):
            return False
        if (lean := trimmed(problem, pricing)) is not None:
            pricing = price(problem, lean)
        is_as_given = lean is None and len(pricing.runs) == len(placed)
        self._offer_seconds = time.thread_time() - began
        return self._take(pricing, placed if is_as_given else None, replaces_equal=False)

    def retime(self) -> None:
        """Of schedules that cost the same, a mill wants the times that it had, and no loom waiting for nothing."""
        if self._pricing is not None:
            runs = retimed(self.instance.problem, self._pricing)
            if tuple(runs) != self._runs:
                self._take(price(self.instance.problem, runs), None, replaces_equal=True)

    def _take(self, pricing: Pricing, placed: Array | None, *, replaces_equal: bool) -> bool:
        runs = tuple(Run(*run[:4]) for run in pricing.runs)
        changes = upheaval(self.instance.problem.previous, runs)
        with self._lock:
            held = (math.inf if self._pricing is None else self._pricing.cost, self.changes)
            if pricing.faults or pricing.cost > held[0] or ((pricing.cost, changes) >= held and not replaces_equal):
                return False
            cost = float(Fraction(pricing.cost) / self.instance.unit)
            if cost < self.bound - 1e-9 * cost - self.instance.step / 2:
                # The bound cannot be trusted, so it must not outlive this error.
                wrong, self.bound, self._bound_without_moves = self.bound, 0.0, 0.0
                raise AssertionError(f"a schedule costs {cost}, which is below the bound {wrong}")
            self._runs, self._pricing, self.changes = runs, pricing, changes
            self.incumbent, self.cost = self.instance.numbered(runs) if placed is None else placed, cost
            self.bound = self._closed(self.bound)
            self._report()
        return True

    def raise_bound(self, bound: float, *, without_moves: bool = False) -> None:
        """Record that no schedule that is better than the incumbent costs less than `bound`.

        `without_moves` says that no schedule at all does, even if its moves are free.
        """
        with self._lock:
            # Where there is no schedule an ascent climbs without end, and this is how it proves so.
            bound = math.inf if bound > self._ceiling else self.rounded(bound)
            if without_moves:
                self._bound_without_moves = max(self._bound_without_moves, bound)
            if self._closed(bound) > self.bound:
                self.bound = self._closed(bound)
                self._report()

    def _closed(self, bound: float) -> float:
        return self.cost if bound > self.cutoff else bound

    def _report(self) -> None:
        log.debug(
            "%.2f s: cost %.10g, bound %.10g",
            self.seconds,
            self.cost * self.instance.unit,
            self.bound * self.instance.unit,
        )
        if self._on_progress is not None and self.bound < math.inf:
            self._on_progress(self.result())

    def result(self) -> Result:
        with self._lock:
            status: Status
            bound: float | None
            cost = None if self._pricing is None else self._pricing.cost
            has_moves = self.instance.mill.move_penalty > 0
            if self.bound == math.inf:
                status, bound = "infeasible", None
            elif self.proved:
                status, bound = ("optimal" if self.failure is None else "feasible"), cost
            else:
                status = "unknown" if self.incumbent is None else "feasible"
                bound = self._in_cost(self.bound)
            return Result(
                status=status,
                cost=cost,
                bound=bound,
                seconds=self.seconds,
                runs=self._runs,
                columns=self.columns,
                nodes=self.nodes,
                depth=self.depth,
                failure=self.failure,
                bound_without_moves=self._in_cost(self._bound_without_moves)
                if has_moves and bound is not None
                else None,
            )

    def _in_cost(self, units: float) -> float:
        return tidy(float(Fraction(units) * self.instance.unit))
