"""A tree for each article. Their bounds add up, so a few nodes of each do what their product would do in one tree."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.by_article.decomposition import ByArticle
from solver.by_article.prices import market_of
from solver.by_run.decomposition import ByRun, cost_scale
from solver.master.generation import Point, lagrangian
from solver.master.lp import LpFailure
from solver.master.restricted import Master
from solver.master.rows import Row, Side
from solver.tree import branching
from solver.tree.cutting import Cutting
from solver.tree.search import Solution, Tree


@dataclass(frozen=True)
class Growing:
    """The first four are in the article's `cost_scale`."""

    # A tree ends once it has risen so far above its root, or has come so close to a whole solution.
    most_rise: float = 1.0
    tolerance: float = 0.003
    # It starts with the cuts of the whole mill's root that have a dual of this size.
    telling_dual: float = 0.001
    first_big_m: float = 12
    # Agendas have many entries, and are soon out of date.
    columns_a_row: float = 0.3


GROWING = Growing()
# The mill's root has found most cuts, and a branch gains more than the rest would.
_CUTTING = Cutting(root_rounds=1, idle_solves=1, rough=0)


class _Part:
    """One article's tree, and the `Bounds` that it keeps. Its costs include the prices, and so may be below 0."""

    def __init__(self, article: ByArticle, side: Side, point: Point, check: Callable[[], None]) -> None:
        self.cost, self.bound, self.has_failed = np.inf, -np.inf, False
        self.columns = self.nodes = self.depth = 0
        self._scale = cost_scale(article.mill)
        cuts, duals = {}, {}
        for at in (np.abs(point.duals) > GROWING.telling_dual * self._scale).nonzero()[0].tolist():
            if row := article.renumbered(Row(*side.rows[at].item())):
                cuts[row], duals[row] = (side.lower[at], side.upper[at]), point.duals[at]
        self.master = master = Master(article, GROWING.first_big_m * self._scale, check, GROWING.columns_a_row)
        master.impose({**article.limits, **cuts})
        centre = Point(np.zeros(0), np.array([duals.get(Row(*row), 0.0) for row in master.rows.tolist()]))
        self.bound, agendas = lagrangian(article, master.side, centre)
        master.add(agendas)
        self._tree = Tree(master, self, branching.BY_ARTICLE, self._on_solution, centre, cuts=cuts, cutting=_CUTTING)

    @property
    def is_done(self) -> bool:
        return self._tree.exhausted or self.has_failed

    @property
    def cutoff(self) -> float:
        """No bound is taken to be higher, so this may be any number that never rises."""
        return self.cost - GROWING.tolerance * self._scale

    def rounded(self, bound: float) -> float:
        return bound

    def raise_bound(self, bound: float) -> None:
        self.bound = max(self.bound, min(bound, self.cutoff))

    def take_best_node(self) -> None:
        self._tree.turn_back()
        try:
            self._tree.search(0)
        except LpFailure:
            self.has_failed = True

    def _on_solution(self, solution: Solution) -> None:
        self.cost = min(self.cost, solution.value + (0 if solution.is_whole else GROWING.most_rise * self._scale))


class Forest:
    """From the duals of a root by run. The mill must be one that `can_split_by_article`."""

    def __init__(self, by_run: ByRun, side: Side, point: Point, check: Callable[[], None]) -> None:
        mill, market = by_run.mill, market_of(by_run, side, point)
        self._fixed = market.fixed
        self._parts = [
            _Part(ByArticle(mill, article, market, by_run.tables, check), side, point, check)
            for article in np.unique(mill.orders["article"]).tolist()
        ]

    @property
    def bound(self) -> float:
        """Each term has its margin for rounding errors already."""
        return self._fixed + sum(part.bound for part in self._parts)

    @property
    def effort(self) -> float:
        return sum(part.master.effort for part in self._parts)

    @property
    def is_done(self) -> bool:
        return all(part.is_done for part in self._parts)

    def take_roots(self, most_effort: float) -> bool:
        """False if that effort has run out first."""
        for part in self._parts:
            if self.effort > most_effort:
                return False
            part.take_best_node()
        return True

    def grow(self, effort: float) -> None:
        """A node at a time of the tree that has had the least effort, until so much is spent."""
        until = self.effort + effort
        while self.effort < until and (growing := [part for part in self._parts if not part.is_done]):
            min(growing, key=lambda part: part.master.effort).take_best_node()
