"""Annealing by ruin and recreate: it builds a first schedule, mends a broken one, and improves a whole one."""

import math
import time
from collections import defaultdict

import numpy as np

from solver.arrays.layout import Array
from solver.heuristics.local_search import kernels
from solver.heuristics.local_search.sequence_kernels import PIECE, Sequences, State
from solver.progress import Progress

# Kernels cannot be stopped, so they run for about this long at a time.
_SLICE_SECONDS = 0.02
# Temperatures, in setup penalties. Sequences of articles take more heat to break up.
_HOT, _HOT_SEQUENCED, _COLD = 0.1, 0.25, 0.02


class LocalSearch:
    """The result depends on the seed and the numbers of steps, never on the clock."""

    def __init__(self, progress: Progress, seed: int) -> None:
        self._progress, self._instance = progress, progress.instance
        self._mill = mill = progress.instance.mill
        self._seed = np.array([seed], np.int64)
        orders = mill.orders
        self._scale = float(max(mill.penalties.max(), orders["weight"].mean() / 32) or 1)
        dearest = (
            mill.penalties.max() + (orders["weight"] * np.maximum(progress.instance.horizon - orders["due"], 0)).max()
        )
        # A missing unit costs more than weaving a period as late as can be.
        self._fines = np.full(len(orders), 2 * dearest + self._scale) / np.sqrt(mill.fits["rate"].max(axis=1))
        self._slice = 16
        self._offered = math.inf
        self._state = self._new_state(0)

    @property
    def cost(self) -> float:
        """Of the best schedule since the last `start_from`, with fines for what it lacks."""
        return float(self._state.costs[kernels.BEST_COST])

    def start_from(self, placed: Array) -> None:
        """Take up any runs, whole or not, with the pins, and place what they leave out."""
        mill, agendas = self._mill, self._agendas(placed)
        longest = max(map(len, agendas.values()), default=0)
        if longest + 2 > self._state.now.pieces.shape[1]:
            self._state = self._new_state(longest)
        state = self._state
        state.now.filled[:] = 0
        for loom, agenda in agendas.items():
            state.now.filled[loom] = len(agenda)
            state.now.pieces[loom, : len(agenda)] = [(*piece, 0, 0, 0, 0, 0, 0) for piece in agenda]
        kernels.adopt(mill, state, self._fines)
        short = state.missing.nonzero()[0]
        sequence = short[np.lexsort((-mill.orders["work"][short], mill.orders["due"][short]))]
        for first in range(0, len(sequence), 100):
            self._progress.check()
            kernels.complete(mill, state, self._fines, sequence[first : first + 100], self._scale)
        self._offered = math.inf
        self._offer()

    def anneal(self, steps: int, heat: float) -> None:
        """Cool from a temperature that grows with `heat`, and offer each better schedule."""
        hot, cold = heat**2 * (_HOT_SEQUENCED if self._instance.sequenced else _HOT), _COLD
        stages, unoffered = min(max(steps // 50, 1), 200), 0
        try:
            for stage in range(stages):
                self._take_steps(steps // stages, self._scale * hot * (cold / hot) ** (stage / max(stages - 1, 1)))
                unoffered += steps // stages
                # Checking a schedule takes about as long as a step for each of its runs.
                if unoffered > 3 * self._state.now.filled.sum() or self.cost <= self._progress.bound + 1e-7:
                    self._offer()
                    unoffered = 0
        finally:
            self._offer()

    def _take_steps(self, left: int, temperature: float) -> None:
        while left > 0:
            self._progress.check()
            began, count, goal = time.perf_counter(), min(left, self._slice), self._progress.bound + 1e-7
            kernels.anneal(self._mill, self._state, self._fines, self._scale, count, temperature, goal)
            pace = count / (time.perf_counter() - began + 1e-6)
            self._slice, left = max(1, min(4 * self._slice, int(pace * _SLICE_SECONDS))), left - count

    def _offer(self) -> None:
        if self.cost < self._offered and self.cost <= self._progress.cutoff + 1e-7:
            self._offered = self.cost
            self._progress.offer(kernels.best_runs(self._mill, self._state))

    def _new_state(self, longest: int) -> State:
        looms, orders = len(self._mill.looms), len(self._mill.orders)
        able = self._mill.fits["rate"] > 0
        choices = able @ np.bincount(self._mill.groups["type"], self._mill.groups["size"])
        # Room for several times the runs that the busiest type of loom would have if each order had one.
        room = max(min(self._instance.horizon, 16 + int(6 * ((1 / choices) @ able).max())), longest + 8)
        now, saved, best = (Sequences(np.zeros((looms, room), PIECE), np.zeros(looms, np.int64)) for _ in range(3))
        missing, runs, touched, marks = (np.zeros(size, np.int64) for size in (orders, orders, looms + 1, looms))
        return State(now, saved, best, missing, runs, touched, marks, np.zeros(2), self._seed)

    def _agendas(self, placed: Array) -> dict[int, list[tuple[int, int, int, int]]]:
        """Each loom's pieces in time order, as (order, quantity, pin start, pin end)."""
        mill = self._mill
        groups = mill.looms["group"][placed["loom"]]
        fits = mill.fits[placed["order"], mill.groups["type"][groups]]
        ticks = mill.tick[groups, placed["end"]] - mill.tick[groups, placed["start"]]
        pins: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
        spare = mill.orders["max_runs"] - np.bincount(self._instance.pins["order"], minlength=len(mill.orders))
        for loom, order, start, end in self._instance.pins.tolist():
            # With more pins than it may have runs, an order has to cover some of them with one.
            if spare[order] < 0 and pins[loom] and pins[loom][-1][0] == order:
                start, spare[order] = pins[loom].pop()[1], spare[order] + 1
            pins[loom].append((order, start, end))
        timed: defaultdict[int, list[tuple[int, int, int, int, int, int]]] = defaultdict(list)
        for (loom, order, start, end), gross, speed in zip(
            placed.tolist(), (fits["rate"] * ticks).tolist(), fits["speed"].tolist(), strict=True
        ):
            met = [pin for pin in pins[loom] if pin[1] < end and start < pin[2]]
            if gross > 0 and all(pin[0] == order for pin in met):
                pins[loom] = [pin for pin in pins[loom] if pin not in met]
                timed[loom].append((start, order, gross, speed, *((met[0][1], met[-1][2]) if met else (0, 0))))
        for loom, its_pins in pins.items():
            timed[loom] += [(start, order, 0, 0, start, end) for order, start, end in its_pins]

        articles, looms = mill.orders["article"].tolist(), mill.looms.tolist()
        agendas: dict[int, list[tuple[int, int, int, int]]] = {}
        for loom, pieces in timed.items():
            _, mounted, article = looms[loom]
            agenda = agendas[loom] = []
            for start, order, gross, speed, pin_start, pin_end in sorted(pieces):
                loss = (
                    0 if start == 0 and order == mounted else mill.losses[speed, mill.setup[article, articles[order]]]
                )
                agenda.append((order, max(gross - loss, 0), pin_start, pin_end))
                article = articles[order]
        return agendas
