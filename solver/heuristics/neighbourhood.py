"""Large-neighbourhood search: free a few related orders of the best schedule, and solve for them exactly."""

import numpy as np

from solver.by_order.decomposition import ByOrder
from solver.heuristics.agendas import on_looms, whole_runs
from solver.heuristics.diving import dive
from solver.heuristics.local_search import LocalSearch
from solver.search import branching
from solver.search.generation import Point, relax
from solver.search.layout import Array, picked
from solver.search.ledger import Ledger
from solver.search.master import Master
from solver.search.tree import Tree

NODES, DIVE, FIRST = 20, True, 12


class NeighbourhoodSearch:
    """The number of free orders grows when they prove to be at their best already, and shrinks when it is unclear."""

    def __init__(
        self, whole: ByOrder, prices: Array, ledger: Ledger, search: LocalSearch, random: np.random.Generator
    ) -> None:
        self._whole, self._ledger, self._search, self._random = whole, ledger, search, random
        self._mill = ledger.instance.mill
        self._size = float(FIRST)
        self._centre = Point(prices, np.zeros(0))

    def step(self) -> None:
        ledger, best, mill = self._ledger, self._ledger.best, self._mill
        if best is None:
            return
        plans = self._whole.columns_of(best)
        free = self._related(best)
        part = self._whole.fixing(picked(plans, (~free).nonzero()[0])).renumbered()
        master = Master(mill, part, ledger.cost, ledger.check)
        master.add(part.columns_of(best))
        root = relax(master, ledger, np.inf, centre=self._centre)
        settled = root.amounts is None

        def on_runs(runs: Array, amounts: Array, whole: bool) -> None:
            if whole:
                ledger.offer(
                    on_looms(mill, np.concatenate([part.fixed_runs, whole_runs(mill, runs, amounts, sequenced=False)]))
                )

        if not settled:
            if DIVE:
                self._search.start_from(on_looms(mill, dive(master, ledger, root.point, self._random, 0.3)))
            tree = Tree(
                master,
                ledger,
                [branching.run_counts, branching.times],
                on_runs=on_runs,
                on_bound=lambda bound: None,
                trials=0,
                centre=root.point,
            )
            tree.search(NODES)
            settled = tree.exhausted
        self._size = min(max(self._size * (1.05 if settled else 0.93), 4), len(free))

    def _related(self, best: Array) -> Array:
        """Orders with a run that starts or ends near one of two moments, with some noise."""
        orders, horizon = len(self._mill.orders), self._ledger.instance.horizon
        moments = self._random.integers(0, horizon + 1, self._random.integers(1, 4))
        distance = np.minimum(*(np.abs(best[edge][:, None] - moments).min(axis=1) for edge in ("start", "end")))
        nearest = np.full(orders, np.inf)
        np.minimum.at(nearest, best["order"], distance)
        spread = horizon * self._random.choice([0.1, 0.3, 1])
        free = np.zeros(orders, bool)
        free[np.argsort(nearest + spread * self._random.random(orders))[: int(self._size)]] = True
        return free
