"""Annealing on the looms' lists: it builds a first schedule, mends a broken one, and improves a whole one."""

import math
import time
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays.layout import PLACED, Array, Plateau
from solver.heuristics.local_search import kernels
from solver.heuristics.local_search.loading import Loader
from solver.heuristics.local_search.state import BEST, NOW, Mix
from solver.progress import Progress

NO_RUNS = np.zeros(0, PLACED)
# From a rounding of the LP. More heat would melt its shape.
GUIDED_HEAT = 0.5
# Kernels cannot be stopped, so they run for about this long at a time.
_SLICE_SECONDS = 0.02
# The second is for looms that crews or finishes tie together.
_STEPS_AN_EFFORT, _TIED_STEPS_AN_EFFORT = 50, 12
_SETTLING_STEPS_A_LOOM, _MOST_SETTLING_STEPS = 60, 4000


@dataclass(frozen=True)
class Temperatures:
    """The first and the last of a cooling, in setup penalties. Sequences of articles take more heat to break up."""

    unsequenced: tuple[float, float] = (0.1, 0.02)
    sequenced: tuple[float, float] = (0.25, 0.05)
    # A move is one more barrier. At the usual penalty of half a setup or above, those grow by this share.
    for_moves: float = 0.8
    # What a loom pays for a list that is not the previous schedule's. It steers the search, and is no part of the cost.
    change_cost: float = 0.05
    # Where crews or finishes tie the looms together, a step changes the cost by about that of a whole run. So these
    # are in runs' costs, and hold where they are the higher.
    tied: tuple[float, float] = (2, 0.01)
    # The first and the last fine for an overbooked crew, and the pace of the tolls, in runs' costs too.
    fines: tuple[float, float] = (2, 30)
    tolling: float = 0.005


_TEMPERATURES = Temperatures()


class Guide(NamedTuple):
    """A rounding of the LP, and what a crew is worth there in each period."""

    runs: Array
    crew_prices: Array


class LocalSearch:
    """The result depends on the seed and the numbers of steps, never on the clock."""

    def __init__(self, progress: Progress, seed: int) -> None:
        self._progress, self._instance = progress, progress.instance
        self._mill = mill = progress.instance.mill
        self.mix = Mix()
        lateness = mill.orders["weight"] + 8 * mill.orders["delay_weight"] + 8 * mill.orders["miss_penalty"]
        self.scale = float(max(self._instance.dearest_setup, lateness.mean() / 32) or 1)
        self._loader = Loader(self._instance, seed, self.scale)
        self._change_cost = self.scale * _TEMPERATURES.change_cost if self._instance.problem.previous else 0.0
        self._state = self._loader.state_of(NO_RUNS, self._change_cost)
        self._is_tied = bool(len(self._state.bookings.crews) or len(self._state.bookings.finishes))
        self._tolls, self._lowest_cost = np.zeros(len(mill.crews)), math.inf
        self._slice, self._offered, self._unoffered_steps = 16, math.inf, 0

    @property
    def cost(self) -> float:
        """Of the best schedule since the last `start_from`, with fines for what it lacks and what it has changed."""
        return float(self._state.totals["best_cost"][0])

    @property
    def runs(self) -> int:
        return int(self._state.lists["count"][NOW].sum())

    def start_afresh(self) -> None:
        self.start_from(NO_RUNS)

    def start_from_incumbent(self) -> None:
        """Where there is none yet, go on."""
        if (incumbent := self._progress.incumbent) is not None:
            self.start_from(incumbent)

    def start_from_guide(self, guide: Guide) -> None:
        """Its crews stay overbooked, since to wait for them would break up its shape."""
        self._tolls = guide.crew_prices / self._mill.whole_crew
        self.start_from(guide.runs, self._fine(GUIDED_HEAT, 0))

    def start_from(self, placed: Array, fine: float = math.inf) -> None:
        """Take up any runs, whole or not, with the pins, and place what they leave out."""
        orders, tolls = self._mill.orders, self._tolls if fine < math.inf else None
        self._state = state = self._loader.state_of(placed, self._change_cost, fine, tolls)
        short = state.tallies["missing"].nonzero()[0]
        sequence = short[np.lexsort((-orders["work"][short], orders["due"][short]))]
        for first in range(0, len(sequence), 100):
            self._progress.check()
            kernels.complete(self._mill, state, sequence[first : first + 100], self.scale)
        self._offered = math.inf
        self.offer()

    def _temperature(self, heat: float, cooled: float) -> float:
        """From a start that grows with `heat`, once the share `cooled` of a cooling has passed."""
        usual = _TEMPERATURES.sequenced if self._instance.sequenced else _TEMPERATURES.unsequenced
        scale = self.scale + _TEMPERATURES.for_moves * min(2 * self._mill.move_penalty, self.scale)
        hot, cold = np.maximum(scale * np.array(usual), self._cost_of_a_run() * np.array(_TEMPERATURES.tied))
        hot, cold = heat**2 * hot, min(heat, 1) * cold
        return float(hot * (min(cold, hot) / hot) ** cooled)

    def _cost_of_a_run(self) -> float:
        """What a run has cost at best, on average, where the looms are tied together; otherwise 0."""
        if not self._is_tied or (incumbent := self._progress.incumbent) is None:
            return 0
        totals = self._state.totals[0]
        self._lowest_cost = min(self._lowest_cost, totals["cost"] + totals["shortfall"])
        return float(min(self._lowest_cost, self._progress.cost) / max(self.runs, len(incumbent)))

    def _fine(self, heat: float, cooled: float) -> float:
        """For a share of a crew. A cooling with less heat has less time to mend what it overbooks, and fines more."""
        (first, last), run_cost = _TEMPERATURES.fines, self._cost_of_a_run()
        if not (len(self._mill.crews) and run_cost and cooled < 1):
            return math.inf
        first /= min(heat, 1)
        return float(run_cost * first * (last / first) ** cooled**1.5 / self._mill.whole_crew)

    def overbook(self, heat: float, cooled: float) -> None:
        """Where every crew is taken, no one step can move a setup. So they may be overbooked until all has cooled."""
        bookings, fine = self._state.bookings, self._fine(heat, cooled)
        if bookings.charges["fine"][0] < math.inf:
            self._tolls = bookings.tolls.copy()
        if fine == math.inf and bookings.charges["excess"][0]:
            self.offer()
            self.start_from(kernels.runs_of(self._mill, self._state, NOW))
        else:
            pace = _TEMPERATURES.tolling * math.sqrt(self._temperature(heat, cooled) * self._cost_of_a_run())
            bookings.charges[0] = (bookings.charges["excess"][0], fine, pace / self._mill.whole_crew**2, 0, 0)
            bookings.tolls[:] = self._tolls if fine < math.inf else 0

    def anneal(self, effort: float, heat: float) -> None:
        """One whole cooling."""
        steps = int(effort * (_TIED_STEPS_AN_EFFORT if self._is_tied else _STEPS_AN_EFFORT))
        stages = min(max(steps // 50, 1), 200)
        try:
            for stage in range(stages):
                self.take_steps(steps // stages, heat, stage / max(stages - 1, 1))
        finally:
            self.offer()

    def take_steps(self, steps: int, heat: float, cooled: float, quenched: float = 1) -> None:
        """Offers a better schedule now and then. The temperature is multiplied by `quenched`."""
        temperature, scale = quenched * self._temperature(heat, cooled), max(self.scale, self._cost_of_a_run())
        self._unoffered_steps += steps
        while steps > 0:
            self._progress.check()
            began, count, goal = time.perf_counter(), min(steps, self._slice), self._progress.bound + 1e-7
            kernels.anneal(self._mill, self._state, self.mix, scale, Plateau(count, temperature, goal))
            pace = count / (time.perf_counter() - began + 1e-6)
            self._slice, steps = max(1, min(4 * self._slice, int(pace * _SLICE_SECONDS))), steps - count
        # Checking a schedule takes about as long as a step for each of its runs.
        if self._unoffered_steps > 10 * self.runs or self.cost <= self._progress.bound + 1e-7:
            self.offer()

    def settle(self, placed: Array) -> None:
        """Put back what differs from the previous schedule for no gain. It heeds no stop, so keep it short."""
        looms = len(self._mill.looms)
        steps = min(_SETTLING_STEPS_A_LOOM * looms, _MOST_SETTLING_STEPS)
        state = self._loader.state_of(placed, change_cost=self._instance.step / (2 * looms))
        kernels.anneal(self._mill, state, Mix(exchanges=2.0, restoring=0.7), self.scale, Plateau(steps, 0.0, -np.inf))
        self._progress.offer(kernels.runs_of(self._mill, state, BEST))

    def offer(self) -> None:
        state, changes = self._state, self._change_cost * len(self._mill.looms)
        if self.cost < self._offered and self.cost - changes <= self._progress.cutoff + 1e-7:
            self._offered, self._unoffered_steps = self.cost, 0
            self._progress.offer(kernels.runs_of(self._mill, state, BEST))
