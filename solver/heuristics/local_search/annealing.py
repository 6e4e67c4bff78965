"""Annealing on the looms' lists: it builds a first schedule, mends a broken one, and improves a whole one."""

import math
import time
from dataclasses import dataclass

import numpy as np

from solver.arrays.layout import PLACED, Array
from solver.heuristics.local_search import kernels
from solver.heuristics.local_search.loading import Loader
from solver.heuristics.local_search.state import NOW, Mix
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
    # A move is one more barrier. At the usual penalty of half a setup or above, all temperatures grow by this share.
    for_moves: float = 0.8
    # What a loom pays for a list that is not the previous schedule's. It steers the search, and is no part of the cost.
    change_cost: float = 0.05
    # Where crews or finishes tie the looms together, a step changes the cost by about that of a whole run. So the heat
    # starts at so many runs' cost, and each setup that takes a crew pays a toll of so many. Both fall as it cools.
    tied: float = 1.5
    toll: float = 2


class LocalSearch:
    """The result depends on the seed and the numbers of steps, never on the clock."""

    def __init__(self, progress: Progress, seed: int) -> None:
        self._progress, self._instance = progress, progress.instance
        self._mill = mill = progress.instance.mill
        self.mix, self.temperatures = Mix(), Temperatures()
        lateness = mill.orders["weight"] + 8 * mill.orders["delay_weight"] + 8 * mill.orders["miss_penalty"]
        self.scale = float(max(self._instance.dearest_setup, lateness.mean() / 32) or 1)
        self._loader = Loader(self._instance, seed, self.scale)
        self._change_cost = self.scale * self.temperatures.change_cost if self._instance.problem.previous else 0.0
        self._state = self._loader.state_of(NO_RUNS, self._change_cost)
        self._is_tied = bool(len(self._state.bookings.crews) or len(self._state.bookings.finishes))
        self._slice, self._offered, self._unoffered_steps = 16, math.inf, 0

    @property
    def cost(self) -> float:
        """Of the best schedule since the last `start_from`, with fines for what it lacks and what it has changed."""
        return float(self._state.totals["best_cost"][0])

    @property
    def best(self) -> Array:
        return kernels.best_runs(self._mill, self._state)

    def start_afresh(self) -> None:
        self.start_from(NO_RUNS)

    def start_from_incumbent(self) -> None:
        """Where there is none yet, go on."""
        if (incumbent := self._progress.incumbent) is not None:
            self.start_from(incumbent)

    def start_from(self, placed: Array) -> None:
        """Take up any runs, whole or not, with the pins, and place what they leave out."""
        orders = self._mill.orders
        self._state = state = self._loader.state_of(placed, self._change_cost)
        short = state.tallies["missing"].nonzero()[0]
        sequence = short[np.lexsort((-orders["work"][short], orders["due"][short]))]
        for first in range(0, len(sequence), 100):
            self._progress.check()
            kernels.complete(self._mill, state, sequence[first : first + 100], self.scale)
        self._offered = math.inf
        self.offer()

    def _temperature(self, heat: float, cooled: float) -> float:
        """From a start that grows with `heat`, once the share `cooled` of a cooling has passed."""
        usual, cold = self.temperatures.sequenced if self._instance.sequenced else self.temperatures.unsequenced
        hot, cold = heat**2 * usual, min(heat, 1) * cold
        scale = self.scale + self.temperatures.for_moves * min(2 * self._mill.move_penalty, self.scale)
        rise = max(self.temperatures.tied * self._cost_of_a_run() / scale, 1) ** (1 - cooled / 2)
        return float(rise * scale * hot * (min(cold, hot) / hot) ** cooled)

    def _cost_of_a_run(self) -> float:
        """On average in the best schedule, where the looms are tied together; otherwise 0."""
        if not self._is_tied or self._progress.incumbent is None:
            return 0
        return self._progress.cost / len(self._progress.incumbent)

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
        run_cost = self._cost_of_a_run()
        temperature, scale = quenched * self._temperature(heat, cooled), max(self.scale, run_cost)
        self._state.totals["toll"] = self.temperatures.toll * min(heat, 1) ** 2 * run_cost * (1 - cooled)
        self._unoffered_steps += steps
        while steps > 0:
            self._progress.check()
            began, count, goal = time.perf_counter(), min(steps, self._slice), self._progress.bound + 1e-7
            kernels.anneal(self._mill, self._state, self.mix, scale, count, temperature, goal)
            pace = count / (time.perf_counter() - began + 1e-6)
            self._slice, steps = max(1, min(4 * self._slice, int(pace * _SLICE_SECONDS))), steps - count
        # Checking a schedule takes about as long as a step for each of its runs.
        if (
            self._unoffered_steps > 10 * self._state.lists["count"][NOW].sum()
            or self.cost <= self._progress.bound + 1e-7
        ):
            self.offer()

    def settle(self, placed: Array) -> None:
        """Put back what differs from the previous schedule for no gain. It heeds no stop, so keep it short."""
        looms = len(self._mill.looms)
        steps, change_cost = (
            min(_SETTLING_STEPS_A_LOOM * looms, _MOST_SETTLING_STEPS),
            self._instance.step / (2 * looms),
        )
        state = self._loader.state_of(placed, change_cost)
        kernels.anneal(self._mill, state, Mix(exchanges=2.0, restoring=0.7), self.scale, steps, 0.0, -np.inf)
        self._progress.offer(kernels.best_runs(self._mill, state))

    def offer(self) -> None:
        state, changes = self._state, self._change_cost * len(self._mill.looms)
        if self.cost < self._offered and self.cost - changes <= self._progress.cutoff + 1e-7:
            self._offered, self._unoffered_steps = self.cost, 0
            self._progress.offer(kernels.best_runs(self._mill, state))
