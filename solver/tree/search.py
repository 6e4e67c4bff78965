"""The branch-and-price tree, for any decomposition."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import count
from typing import NamedTuple

import numpy as np

from solver.arrays.layout import Array
from solver.master.finishes import finish_splits
from solver.master.generation import Point, Relaxation, fractional_runs, relax
from solver.master.restricted import Master
from solver.master.rows import Limits, Row
from solver.progress import Bounds
from solver.tree.branching import Arcs, Branching, Split, fractional, in_turn
from solver.tree.choosing import Chooser
from solver.tree.cutting import CUTTING, CutPool, Cutting

# How far from the lowest bound towards the cutoff the virtual bound stands.
_VIRTUAL_SHARE = 0.25
_NODE_BYTES = 800
# The branch above goes first where the fraction is past this.
_UP_FIRST = 0.4


class Solution(NamedTuple):
    """Of the LP of a tree's node number `number`, from 1."""

    runs: Array
    amounts: Array
    value: float
    is_whole: bool
    number: int


class Branch(NamedTuple):
    """One side of a split, 0 below and 1 above, with its limits and the value of the LP that was split."""

    split: Split
    side: int
    limits: Limits
    value: float


@dataclass(order=True, slots=True)
class Node:
    """Nodes sort by bound, and among equals the newest comes first. Each holds only its own branch."""

    bound: float
    age: int
    depth: int = field(compare=False, default=0)
    parent: "Node | None" = field(compare=False, default=None)
    branch: Branch | None = field(compare=False, default=None)

    def limits(self) -> Limits:
        branches: list[tuple[Row, tuple[float, float]]] = []
        node = self
        while node.parent is not None and node.branch is not None:
            branches += node.branch.limits.items()
            node = node.parent
        return dict(reversed(branches))


class Tree:
    """Partial search (thesis 6.6): depth first below a virtual bound, which rises as the nodes below it run out.

    The root's pricing is smoothed towards `centre`, if there is one. The tree of a `whole_problem` gives the
    progress its bound. Past `memory_limit` megabytes it finishes one subtree at a time, and so stops growing.
    """

    def __init__(
        self,
        master: Master,
        progress: Bounds,
        branching: Branching,
        on_solution: Callable[[Solution], None],
        centre: Point | None,
        *,
        cuts: Limits | None = None,
        cutting: Cutting = CUTTING,
        whole_problem: bool = True,
        memory_limit: float = np.inf,
    ) -> None:
        self._master, self._progress, self._branching, self._on_solution = master, progress, branching, on_solution
        self._centre, self._whole_problem = centre, whole_problem
        self._most_nodes = memory_limit * 2**20 / _NODE_BYTES
        self._chooser = Chooser(branching)
        self._ages = count(0, -1)
        self._cutting, self._cuts = cutting, CutPool(master, cuts or {}, cutting)
        self._open: list[Node] = []
        self._next = [Node(progress.bound if whole_problem else 0, 0)]
        # The lowest bound of the nodes that could be neither closed nor split.
        self._unresolved = np.inf
        self.nodes = 0

    @property
    def exhausted(self) -> bool:
        return not self._next and not self._open

    @property
    def bound(self) -> float:
        return min([self._unresolved, *(node.bound for node in self._open[:1] + self._next)])

    @property
    def is_stuck(self) -> bool:
        """Whether a node that could be neither closed nor split stands in the way of a proof."""
        return self._unresolved < np.inf and self._unresolved <= self._progress.cutoff

    @property
    def size(self) -> str:
        waiting, master = len(self._open) + len(self._next), self._master
        return f"{waiting} are open, and the LP has {master.height} rows and {master.size} columns"

    def search(self, effort: float) -> None:
        """Take one more node at least, and go on until this much effort is spent or no node is left."""
        until, started = self._master.effort + effort, False
        while not self.exhausted and (self._master.effort < until or not started):
            started = True
            node = self._next.pop() if self._next else heapq.heappop(self._open)
            if node.bound <= self._progress.cutoff:
                self._explore(node)
            if self._open and self._open[0].bound > self._progress.cutoff:
                self._open.clear()
            self._report(self.bound)

    def turn_back(self) -> None:
        """Go on from the highest of the best nodes, since depth first can stay long in a subtree with no schedule."""
        if 0 < len(self._open) < self._most_nodes:
            highest = min(self._open, key=lambda node: (node.bound, node.depth))
            highest.age = next(self._ages)
            self._open += self._next
            self._next = []
            heapq.heapify(self._open)

    def _report(self, bound: float) -> None:
        if self._whole_problem:
            self._progress.raise_bound(bound)

    def _explore(self, node: Node) -> None:
        master, progress, crowded = self._master, self._progress, len(self._open) >= self._most_nodes
        self.nodes += 1
        if self._whole_problem:
            progress.nodes, progress.depth = progress.nodes + 1, max(progress.depth, node.depth)
        limits = node.limits()
        node.bound = max(node.bound, progress.rounded(master.decomposition.bound_within(limits)))
        if self._is_closed(node):
            return
        relaxation = self._relax(node, limits, np.inf if crowded else self._virtual_bound(node))
        if node.branch is not None and progress.cost < np.inf:
            rise = min(relaxation.bound, progress.cost) - node.branch.value
            self._chooser.learn(node.branch.split, node.branch.side, rise)
        if self._is_closed(node):
            return
        if relaxation.amounts is None:
            heapq.heappush(self._open, node)
            return
        weighted = fractional_runs(master, relaxation.amounts)
        arcs = Arcs.of(*weighted)
        # Artificial columns are in use only if the LP is in numerical trouble, and then its solution says nothing.
        sound = master.artificial_use(relaxation.amounts) < 1e-7
        splits = fractional(self._branching.families, master.mill, arcs) if sound else []
        master.drop_lifted_rows()
        self._on_solution(Solution(arcs.runs, arcs.amounts, relaxation.value, sound and not splits, self.nodes))
        if self._is_closed(node):
            return
        limits = {**self._cuts.limits, **limits}
        if sound:
            splits = in_turn(finish_splits(master.mill, arcs.runs, arcs.amounts, limits), splits)
        if not splits:
            # Whole runs that touch are no schedule, and only a cut can part them.
            if sound and self._cuts.add(*weighted):
                self._next.append(node)
            else:
                self._unresolved = min(self._unresolved, node.bound)
            return

        room = max(min(progress.cutoff, relaxation.value + 0.05 * abs(relaxation.value) + 1) - relaxation.value, 1e-3)
        split = self._chooser.choose(master, limits, splits, relaxation.value, room)
        sides = split.sides(limits)
        later, sooner = (
            Node(node.bound, next(self._ages), node.depth + 1, node, Branch(split, side, sides[side], relaxation.value))
            for side in ((0, 1) if split.value % 1 > _UP_FIRST else (1, 0))
        )
        if crowded:
            self._next.append(later)
        else:
            heapq.heappush(self._open, later)
        self._next.append(sooner)

    def _is_closed(self, node: Node) -> bool:
        return node.bound == np.inf or node.bound > self._progress.cutoff

    def _virtual_bound(self, node: Node) -> float:
        """A node whose bound passes this is set aside, unless it is the root or there is no schedule yet."""
        if not node.depth or self._progress.cost == np.inf:
            return np.inf
        lowest = min(node.bound, self.bound)
        virtual = max(node.bound, lowest + _VIRTUAL_SHARE * (self._progress.cutoff - lowest))
        return virtual + 1e-9 * (abs(virtual) + 1)

    def _relax(self, node: Node, limits: Limits, virtual: float) -> Relaxation:
        """Solve the node's LP, with rounds of cuts, and raise its bound."""
        master, progress, cutting, at_root = self._master, self._progress, self._cutting, node.depth == 0
        rounds, centre = (cutting.root_rounds, self._centre) if at_root else (cutting.node_rounds, None)
        close_enough = cutting.rough if at_root and master.decomposition.limits else 0
        on_bound, generated = self._report if at_root else None, master.generated
        try:
            while True:
                master.impose({**self._cuts.limits, **limits})
                if centre is not None and len(centre.duals) < len(master.rows):
                    centre = Point(centre.prices, np.pad(centre.duals, (0, len(master.rows) - len(centre.duals))))
                relaxation = relax(
                    master, progress, virtual, centre=centre, on_bound=on_bound, close_enough=close_enough
                )
                node.bound = max(node.bound, progress.rounded(relaxation.bound))
                if relaxation.amounts is None:
                    return relaxation
                if rounds > 0 and self._cuts.renew(relaxation.amounts):
                    close_enough /= 2
                elif close_enough:
                    close_enough = 0
                else:
                    return relaxation
                rounds, centre = rounds - 1, relaxation.point if centre is not None else None
        finally:
            progress.columns += (master.generated - generated) * self._whole_problem
