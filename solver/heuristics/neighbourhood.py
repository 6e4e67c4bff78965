"""Large-neighbourhood search: free a few related orders of the best schedule, and solve for them exactly."""

from dataclasses import replace

import numpy as np

from solver.arrays.layout import Array, picked
from solver.by_order.decomposition import ByOrder
from solver.flows.assignment import on_looms, whole_runs
from solver.heuristics.diving import dive
from solver.heuristics.local_search import LocalSearch
from solver.master.generation import Point, relax
from solver.master.restricted import Master
from solver.progress import Progress
from solver.tree import branching
from solver.tree.search import Solution, Tree

_FIRST_SIZE, _TREE_EFFORT = 12, 15


class NeighbourhoodSearch:
    """More orders are freed after a step that settled its part of the problem, and fewer after one that did not."""

    def __init__(
        self, whole: ByOrder, prices: Array, progress: Progress, search: LocalSearch, random: np.random.Generator
    ) -> None:
        self._whole, self._progress, self._search, self._random = whole, progress, search, random
        self._mill, self._centre = progress.instance.mill, Point(prices, np.zeros(0))
        self._size = float(_FIRST_SIZE)

    def step(self, best: Array) -> float:
        """Returns the effort that it took."""
        progress, mill = self._progress, self._mill
        kept = self._unrelated(best)
        part = self._whole.fixing(picked(self._whole.columns_of(best), kept)).renumbered()
        master = Master(part, progress.cost, progress.check)
        master.add(part.columns_of(best))

        def on_solution(solution: Solution) -> None:
            if solution.is_whole:
                runs = whole_runs(mill, solution.runs, solution.amounts)
                progress.offer(on_looms(mill, np.concatenate([part.fixed_runs, runs])))

        root = relax(master, progress, np.inf, centre=self._centre)
        settled = root.amounts is None
        if not settled:
            self._search.start_from(on_looms(mill, dive(master, progress, root.point, self._random, noise=0.3)))
            tree = Tree(
                master, progress, replace(branching.BY_ORDER, trials=0), on_solution, root.point, whole_problem=False
            )
            tree.search(_TREE_EFFORT + master.effort)
            settled = tree.exhausted
        self._size = min(max(self._size * (1.05 if settled else 0.93), 4), len(mill.orders))
        return master.effort + 1 + len(best) / 100

    def _unrelated(self, best: Array) -> Array:
        """All but the orders with a run that starts or ends near one of a few moments, give or take some noise."""
        orders, horizon = len(self._mill.orders), self._progress.instance.horizon
        moments = self._random.integers(0, horizon + 1, self._random.integers(1, 4))
        distance = np.minimum(*(np.abs(best[edge][:, None] - moments).min(axis=1) for edge in ("start", "end")))
        nearest = np.full(orders, np.inf)
        np.minimum.at(nearest, best["order"], distance)
        noise = horizon * self._random.choice([0.1, 0.3, 1]) * self._random.random(orders)
        return np.sort(np.argsort(nearest + noise)[int(self._size) :])
