"""One thread's ways to better the best schedule, taken in turn."""

import numpy as np

from solver.by_loom.windows import common_window
from solver.by_order.decomposition import ByOrder
from solver.heuristics.exchange import Exchange
from solver.heuristics.flow import FlowModel
from solver.heuristics.local_search import LocalSearch
from solver.heuristics.neighbourhood import NeighbourhoodSearch
from solver.heuristics.packing import Repacker
from solver.search.layout import PLACED, Array
from solver.search.ledger import Ledger

E = {"xhot": 0.15, "xcold": 0.1, "hot": 0.1, "cold": 0.02, "lns": 1, "sa": 1, "x": 1, "shot": 0.3}


class Improver:
    """Effort is in steps that take about a millisecond each, but it is counted and never timed."""

    def __init__(self, ledger: Ledger, flow: FlowModel | None, seed: int) -> None:
        self._ledger, self._seed, instance = ledger, seed, ledger.instance
        self.random = np.random.default_rng(seed)
        self.search = LocalSearch(ledger, seed)
        self.exchange = None if flow is None else Exchange(flow, ledger, seed)
        window = common_window(instance)
        work, looms = instance.mill.orders["work"], len(instance.mill.looms)
        self._packer = None if window is None else Repacker(work, looms, window, seed)
        self._neighbourhoods: NeighbourhoodSearch | None = None
        self._chains_a_step = 100_000 / (len(work) + instance.horizon)
        self._sweeps_a_step = 1e5 / (looms * (instance.horizon + len(work) / 8))

    def use_prices(self, by_order: ByOrder, prices: Array) -> None:
        """Prices make it quick to solve for a few orders at a time."""
        self._neighbourhoods = NeighbourhoodSearch(by_order, prices, self._ledger, self.search, self.random)

    def pack(self, effort: float) -> None:
        if self._packer is not None:
            for first in range(0, max(1, int(effort)), 20):
                self._ledger.check()
                for placed in self._packer.improve(max(1, int(min(20, effort - first) * self._sweeps_a_step))):
                    self._ledger.offer(placed)

    def polish(self, effort: float) -> None:
        """Anneal from where the local search for this kind of problem stands."""
        if self.exchange is not None:
            self.exchange.anneal(int(effort * self._chains_a_step), E["xhot"], E["xcold"])
        else:
            self.search.anneal(int(10 * effort), E["shot" if self._ledger.instance.sequenced else "hot"], E["cold"])

    def improve(self, effort: float) -> None:
        """Spend about this much on each way that suits the problem."""
        ledger = self._ledger
        self.pack(effort)
        if self.exchange is not None:
            self.exchange.start_from_best()
        else:
            self.search.start_from(np.zeros(0, PLACED) if ledger.best is None else ledger.best)
        self.polish(effort * E["x" if self.exchange else "sa"])
        if self._neighbourhoods is not None and ledger.cost - ledger.bound > 1.5 * ledger.instance.mill.penalties[0] * (
            self.exchange is not None
        ):
            for _ in range(int(E["lns"] * effort / 30)):
                self._neighbourhoods.step()
