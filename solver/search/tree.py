"""The branch-and-price tree, for either decomposition."""

import heapq
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from solver.search import branching
from solver.search.decomposition import Limits
from solver.search.generation import Point, Relaxation, fractional_runs, relax
from solver.search.layout import Array
from solver.search.ledger import Ledger
from solver.search.master import Master

# The share of the gap above the lowest bound within which the search goes on downwards.
_VIRTUAL_SHARE = 0.25
_CUT_ROUNDS = 12


@dataclass(order=True, slots=True)
class Node:
    """Nodes sort by bound, and among equals the newest comes first."""

    bound: float
    age: int
    depth: int = field(compare=False)
    limits: Limits = field(compare=False)


class Tree:
    """Partial search (thesis 6.6): depth first below a virtual bound, which rises as the nodes below it run out.

    `on_runs` gets each node's runs and amounts, and whether they are whole. `on_bound` gets the tree's bound.
    """

    def __init__(
        self,
        master: Master,
        ledger: Ledger,
        families: Sequence[branching.Family],
        *,
        on_runs: Callable[[Array, Array, bool], None],
        on_bound: Callable[[float], None],
        trials: int,
        memory_limit: float = np.inf,
        centre: Point | None = None,
    ) -> None:
        self.master, self._ledger = master, ledger
        self._on_runs, self._on_bound = on_runs, on_bound
        self._families, self.centre, self._memory_limit = families, centre, memory_limit
        self._chooser = branching.Chooser(trials)
        self._ages = count(0, -1)
        self._everywhere = dict(master.decomposition.limits)
        self._open = [Node(0, 0, 0, {})]
        self._next: Node | None = None
        # The lowest bound of the nodes that could be neither closed nor split.
        self._unresolved = np.inf
        self.nodes = 0

    @property
    def exhausted(self) -> bool:
        return self._next is None and not self._open

    @property
    def bound(self) -> float:
        waiting = [*self._open[:1], *([self._next] if self._next else [])]
        return min([self._unresolved, *(node.bound for node in waiting)])

    def search(self, nodes: int) -> None:
        """Take this many more nodes, or all that are left."""
        ledger = self._ledger
        for _ in range(nodes):
            if self.exhausted:
                return
            node, self._next = self._next or heapq.heappop(self._open), None
            if node.bound > ledger.cutoff:
                self._open = [other for other in self._open if other.bound <= ledger.cutoff]
                heapq.heapify(self._open)
            else:
                self._explore(node)
            self._on_bound(self.bound)

    def _explore(self, node: Node) -> None:
        master, ledger = self.master, self._ledger
        others = self.bound
        lowest = min(node.bound, others)
        virtual = np.inf
        if node.depth and ledger.cost < np.inf:
            virtual = lowest + _VIRTUAL_SHARE * max(ledger.cutoff - lowest, 0) + 1e-9 * lowest
            virtual = max(virtual, node.bound)
        self.nodes += 1
        ledger.nodes += 1
        ledger.depth = max(ledger.depth, node.depth)

        node.bound = max(node.bound, ledger.rounded(master.decomposition.bound_within(node.limits)))
        relaxation = None if node.bound > ledger.cutoff else self._relax(node, virtual, others)
        if node.bound == np.inf or node.bound > ledger.cutoff:
            return
        if relaxation is None or relaxation.amounts is None:
            heapq.heappush(self._open, node)
            return
        runs, amounts = fractional_runs(master, relaxation.amounts)
        splits = branching.fractional(self._families, master.mill, runs, amounts)
        master.drop_lifted_rows()
        self._on_runs(runs, amounts, not splits)
        if node.bound > ledger.cutoff:
            return
        if not splits:
            self._unresolved = min(self._unresolved, node.bound)
            return

        limits = {**self._everywhere, **node.limits}
        room = max(min(ledger.cutoff, 1.05 * relaxation.value + 1) - relaxation.value, 1e-3)
        split = self._chooser.choose(master, limits, splits, relaxation.value, room)
        children = split.children({**node.limits, split.row: limits.get(split.row, (-np.inf, np.inf))})
        for child in children if split.value % 1 > UP else reversed(children):
            if self._next is not None:
                heapq.heappush(self._open, self._next)
            self._next = Node(node.bound, next(self._ages), node.depth + 1, child)

    def _relax(self, node: Node, virtual: float, others: float) -> Relaxation:
        """Solve the node's LP, with rounds of cuts at the root, and raise its bound."""
        master, ledger, at_root = self.master, self._ledger, node.depth == 0

        def on_bound(bound: float) -> None:
            self._on_bound(min(bound, others))

        for rounds_left in range(_CUT_ROUNDS if at_root else 0, -1, -1):
            master.impose({**self._everywhere, **node.limits})
            centre = self.centre if at_root and self.centre and len(self.centre.duals) == len(master.rows) else None
            relaxation = relax(
                master, ledger, virtual, known=node.bound, centre=centre, on_bound=on_bound if at_root else None
            )
            node.bound = max(node.bound, ledger.rounded(relaxation.bound))
            if at_root:
                self.centre = relaxation.point
            if relaxation.amounts is None or not rounds_left:
                break
            cuts = master.decomposition.cuts(*fractional_runs(master, relaxation.amounts))
            if not cuts:
                break
            self._everywhere.update(cuts)
        return relaxation


UP = 0.4
