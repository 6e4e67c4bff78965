"""Branch-and-bound on the orders' starts, depth first. A node keeps only the arcs that could better the incumbent."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.arrays.layout import Array
from solver.by_sequence.ascent_kernels import PACE, Ascent, ascend
from solver.by_sequence.graph_kernels import Graph, reduced
from solver.by_sequence.jobs import first_graph, jobs_of, list_schedule
from solver.progress import Progress


@dataclass(frozen=True)
class Climbing:
    """A round of the ascent is about a pass for each order. After it, arcs are taken out."""

    # An ascent ends once so many rounds have closed less than this share of the gap.
    patience: int = 2
    least_gain: float = 0.1
    # The root's starts from nothing, and its gap says little while the incumbent is poor.
    least_root_rounds: int = 12
    # What is left of a round's visits in the next.
    fading: float = 0.3


_CLIMBING = Climbing()
_ARCS_AN_EFFORT = 7e5


class _Node(NamedTuple):
    graph: Graph
    duals: Array
    bound: float
    depth: int


class SequenceTree:
    """`on_schedule` is given the schedule that each node suggests, and its cost."""

    def __init__(self, progress: Progress, on_schedule: Callable[[float, Array], None]) -> None:
        self._progress, self._on_schedule = progress, on_schedule
        mill = progress.instance.mill
        self._jobs, self._looms = jobs_of(mill), min(len(mill.looms), len(mill.orders))
        self._ceiling = 2 * progress.instance.cost_ceiling + 1
        self._open = [_Node(first_graph(self._jobs, self._looms), np.zeros(len(mill.orders) + 1), progress.bound, 0)]
        self.effort = 0.0

    @property
    def exhausted(self) -> bool:
        return not self._open

    def search(self, effort: float) -> None:
        progress, until = self._progress, self.effort + effort
        while self._open and self.effort < until:
            node = self._open.pop()
            progress.nodes, progress.depth = progress.nodes + 1, max(progress.depth, node.depth)
            self._open += self._children(*self._climbed(node))
            progress.raise_bound(min((node.bound for node in self._open), default=np.inf))

    @property
    def _cutoff(self) -> float:
        return min(self._progress.cutoff, self._ceiling)

    def _climbed(self, node: _Node) -> tuple[_Node, Array]:
        """The node with its bound raised and its graph reduced, and its `Ascent.visits`."""
        (graph, duals, bound, depth), orders = node, len(self._jobs.lengths)
        pace = np.array([(self._cutoff + 1 - bound, -np.inf)], PACE)
        ascent = Ascent(duals.copy(), duals.copy(), np.eye(orders), pace, np.zeros(self._jobs.costs.shape))
        passes, bounds = 5 + orders, [-np.inf] * _CLIMBING.patience
        while bound <= self._cutoff:
            self._progress.check()
            ascent.visits[:] *= _CLIMBING.fading
            ascend(graph, self._looms, ascent, passes, self._cutoff)
            self.effort += 0.1 + passes * (len(graph.tails) + orders**2) / _ARCS_AN_EFFORT
            bounds.append(float(pace["bound"][0]))
            bound, gap = max(bound, bounds[-1]), self._cutoff - bounds[-1]
            graph = reduced(graph, ascent.best, gap)
            if not depth:
                self._progress.raise_bound(bound)
                self._suggest(ascent.visits)
            is_gaining = bounds[-1] - bounds[-1 - _CLIMBING.patience] > _CLIMBING.least_gain * gap
            if not is_gaining and (depth or len(bounds) > _CLIMBING.least_root_rounds):
                break
        return _Node(graph, ascent.best, bound, depth), ascent.visits

    def _suggest(self, visits: Array) -> None:
        starts = visits @ np.arange(visits.shape[1]) / (visits.sum(axis=1) + 1e-9)
        self._on_schedule(*list_schedule(self._jobs, self._looms, np.argsort(starts)))

    def _stakes(self, visits: Array) -> Array:
        """About what it costs if an order starts a period later: itself, and the orders that are woven near it."""
        costs, lengths = self._jobs.costs, self._jobs.lengths
        own = np.nan_to_num(np.diff(np.where(costs < np.inf, costs, np.nan), axis=1, append=np.nan))
        total = np.pad((own * visits).sum(axis=0).cumsum(), reach := int(lengths.mean()), "edge")
        near = (total[2 * reach :] - total[: -2 * reach]) / (2 * self._looms)
        stakes: Array = own + (lengths / lengths.mean())[:, None] * (near + 1e-3 * own.mean() + 1e-9)
        return stakes

    def _children(self, node: _Node, visits: Array) -> list[_Node]:
        """Two, between which an order's starts are divided, the likelier last."""
        vertices = node.graph.vertices[1:-1]
        is_open = np.zeros(visits.shape, bool)
        is_open[vertices["order"], vertices["start"]] = True
        if node.bound > self._cutoff or not is_open.any(axis=1).all():
            return []
        visits = (visits + 1e-6) * is_open
        visits /= visits.sum(axis=1, keepdims=True)
        self._suggest(visits)
        # With one start left for each order, the suggestion is as good as any schedule here.
        if len(vertices) == len(visits):
            return []
        sooner = visits.cumsum(axis=1)
        splits = is_open & (is_open.cumsum(axis=1) < is_open.sum(axis=1, keepdims=True))
        merits = (sooner * (1 - sooner) * self._stakes(visits)).cumsum(axis=1)
        order = int(np.where(splits.any(axis=1), merits[:, -1], -1).argmax())
        candidates, middle = splits[order].nonzero()[0], np.searchsorted(merits[order], merits[order, -1] / 2)
        last = candidates[max(np.searchsorted(candidates, middle, side="right") - 1, 0)]
        children = []
        for is_sooner in (False, True) if sooner[order, last] > 0.5 else (True, False):
            priced = node.graph.vertices.copy()
            priced["cost"][(priced["order"] == order) & ((priced["start"] <= last) != is_sooner)] = np.inf
            children.append(node._replace(graph=node.graph._replace(vertices=priced), depth=node.depth + 1))
        return children
