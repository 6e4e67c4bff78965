"""One thread's ways to better the best schedule, taken in turn."""

from functools import cached_property

import numpy as np

from solver.arrays.layout import PLACED, Array
from solver.by_loom.windows import common_window
from solver.by_order.decomposition import ByOrder
from solver.flows.model import FlowModel
from solver.heuristics.exchange import Exchange
from solver.heuristics.local_search import LocalSearch
from solver.heuristics.neighbourhood import NeighbourhoodSearch
from solver.heuristics.packing import Repacker
from solver.progress import Progress

_FIRST_EFFORT, _GROWTH, _MOST_EFFORT = 10, 1.4, 4000
_RESTART_EFFORT = 60


class Improver:
    """A unit of effort takes about a millisecond, but it is counted and never timed."""

    def __init__(self, progress: Progress, seed: int) -> None:
        self._progress, self._seed, self._instance = progress, seed, progress.instance
        self.exchange: Exchange | None = None
        self._neighbourhoods: NeighbourhoodSearch | None = None
        window, work = common_window(progress.instance), progress.instance.mill.orders["work"]
        self._packer = None if window is None else Repacker(work, len(progress.instance.mill.looms), window, seed)
        self._effort = float(_FIRST_EFFORT)
        # Annealing all but always finds the best schedule of a small plain problem, and LNS does better on a mill.
        self._is_small = len(work) <= 40

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    @cached_property
    def search(self) -> LocalSearch:
        return LocalSearch(self._progress, self._seed)

    def use_flows(self, flow: FlowModel) -> None:
        self.exchange = Exchange(flow, self._progress, self._seed)
        self.exchange.start_from_best()

    def use_prices(self, by_order: ByOrder, prices: Array) -> None:
        """Prices make it quick to solve for a few orders at a time."""
        if self.exchange is None or not self._is_small:
            self._neighbourhoods = NeighbourhoodSearch(by_order, prices, self._progress, self.search, self.random)

    def pack(self, effort: float) -> None:
        if self._packer is None:
            return
        for spent in range(0, int(effort), 20):
            self._progress.check()
            placed = self._packer.improve(int(min(20, effort - spent) * 1e6))
            if placed is not None:
                self._progress.offer(placed)

    def polish(self, effort: float, heat: float = 1) -> None:
        """Anneal from where the local search for this kind of problem stands."""
        if self.exchange is not None:
            self.exchange.anneal(int(effort * 1e5 / (len(self._instance.mill.orders) + self._instance.horizon)), heat)
        else:
            self.search.anneal(int(50 * effort), heat)

    def polish_best(self, effort: float, heat: float = 1) -> None:
        best = self._progress.incumbent
        if self.exchange is not None:
            self.exchange.start_from_best()
        else:
            self.search.start_from(np.zeros(0, PLACED) if best is None else best)
        self.polish(effort, heat)

    def improve(self, share: float = 1) -> float:
        """Take a turn at each way that suits the problem. Turns grow longer; returns the effort of a whole one."""
        progress, self._effort = self._progress, min(_GROWTH * self._effort, _MOST_EFFORT)
        effort = share * self._effort
        is_small, by_lns = self._is_small, self._neighbourhoods is not None
        self.pack(effort)
        heat = self.random.choice([0.5, 1, 1, 2, 3])
        self.polish_best(effort / 2 if by_lns or is_small else effort, heat)
        # Annealing from the best schedule tends to stay in its valley, and fresh starts find the others.
        for _ in range(int(effort / 2 / _RESTART_EFFORT) if is_small else 0):
            self._restart()
        left = effort if by_lns else 0
        while left > 0 and self._neighbourhoods is not None and progress.incumbent is not None:
            left -= self._neighbourhoods.step(progress.incumbent)
        return self._effort

    def _restart(self) -> None:
        if self.exchange is not None:
            self.exchange.start_afresh()
        else:
            self.search.start_from(np.zeros(0, PLACED))
        self.polish(_RESTART_EFFORT, heat=2)
