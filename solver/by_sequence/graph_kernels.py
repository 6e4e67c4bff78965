"""The arc-time-indexed graph (Pessoa, Uchoa, Poggi de Aragão and Rodrigues, 2010), in which a loom's work is a path.

A vertex is an order with its start, and an arc leads to an order that starts as soon after it as it may. Of the best
schedules, take one with the least sum of `rank * length * end` over the orders. No step that lowers its cost, or that
sum at the same cost, is open to it. So the graph leaves out whatever such a step would mend.
"""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import Array, Floats, FloatTable, Ints, record
from solver.compiling.compiler import inlined, kernel

VERTEX = record("order start", "cost")
Indices = Annotated[Array, np.dtype(np.uint32), 1]


class Jobs(NamedTuple):
    """The orders, each with one length whatever its loom."""

    lengths: Ints
    releases: Ints
    ranks: Ints  # all different; of two orders whose sequence costs nothing, the higher goes first
    costs: FloatTable  # [order, start]: never falling, and infinite where the order may not start
    margin: float  # costs that differ by no more than this may be equal; 0 if all are whole numbers


class Graph(NamedTuple):
    """Vertices are in order of time, between a source and a sink that have the order -1.

    The arcs into vertex v come from `tails[first[v] : first[v + 1]]`.
    """

    vertices: Annotated[Array, VERTEX, 1]
    first: Ints
    tails: Indices


@inlined
def _is_better_exchanged(jobs: Jobs, one: int, start: int, other: int) -> bool:
    """Whether `other`, right after `one`, had better go before it."""
    costs, lengths = jobs.costs, jobs.lengths
    if jobs.releases[other] > start:
        return False
    as_it_is = costs[one, start] + costs[other, start + lengths[one]]
    gain = as_it_is - (costs[other, start] + costs[one, start + lengths[other]])
    is_better: bool = gain > jobs.margin or (gain == jobs.margin == 0 and jobs.ranks[other] > jobs.ranks[one])
    return is_better


@kernel
def graph_of(jobs: Jobs, last_starts: Ints, first_end: int) -> Graph:
    """No order starts after its `last_starts`, and no loom is done before `first_end`."""
    orders, periods = jobs.costs.shape
    number = np.zeros((orders, periods), np.int64)
    vertices, first = np.zeros(orders * periods + 2, VERTEX), np.zeros(orders * periods + 3, np.int64)
    tails, count, size = np.empty(2 * (orders + 1) * (orders * periods + 1), np.uint32), 1, 0
    for start in range(periods):
        for order in range(orders):
            if not (jobs.releases[order] <= start <= last_starts[order] and jobs.costs[order, start] < np.inf):
                continue
            is_first = start == jobs.releases[order]
            tails[size], size = 0, size + is_first
            for before in range(orders):
                latest = start - jobs.lengths[before]
                for its_start in range(0 if is_first else max(latest, 0), latest + 1):
                    is_open = before != order and number[before, its_start] > 0
                    if is_open and not _is_better_exchanged(jobs, before, its_start, order):
                        tails[size], size = number[before, its_start], size + 1
            if size > first[count]:
                vertices[count].order, vertices[count].start = order, start
                vertices[count].cost = jobs.costs[order, start]
                number[order, start], first[count + 1], count = count, size, count + 1
    vertices[0].order = vertices[count].order = -1
    for vertex in range(count):
        end = vertices[vertex].start + jobs.lengths[vertices[vertex].order] if vertex else 0
        tails[size], size = vertex, size + (end >= first_end)
    first[count + 1] = size
    return Graph(vertices[: count + 1], first[: count + 2], tails[:size])


@inlined
def ways_from_source(graph: Graph, duals: Floats, ways: Floats) -> None:
    """The least reduced cost of a path to each vertex, with that vertex. The last of the `duals` is 0."""
    vertices, first, tails = graph
    ways[0] = 0.0
    for vertex in range(np.uint64(1), np.uint64(len(vertices))):
        least = np.inf
        for arc in range(np.uint64(first[vertex]), np.uint64(first[vertex + np.uint64(1)])):
            way = ways[tails[arc]]
            least = way if way < least else least
        ways[vertex] = least + vertices[vertex].cost - duals[vertices[vertex].order]


@kernel
def reduced(graph: Graph, duals: Floats, room: float) -> Graph:
    """With only the arcs of the paths that cost at most `room` more than the cheapest. No infinite cost is kept."""
    (vertices, first, tails), sink = graph, len(graph.vertices) - 1
    ways, onward = np.empty(sink + 1), np.full(sink + 1, np.inf)
    ways_from_source(graph, duals, ways)
    most, onward[sink] = min(ways[sink] + room, 1e300), 0.0
    for vertex in range(sink, 0, -1):
        onward[vertex] += vertices[vertex].cost - duals[vertices[vertex].order]
        for arc in range(first[vertex], first[vertex + 1]):
            onward[tails[arc]] = min(onward[tails[arc]], onward[vertex])
    kept = Graph(np.empty(sink + 1, VERTEX), np.zeros(sink + 2, np.int64), np.empty(len(tails), np.uint32))
    number, count, size = np.full(sink + 1, -1), 0, 0
    for vertex in range(sink + 1):
        for arc in range(first[vertex], first[vertex + 1]):
            if ways[tails[arc]] + onward[vertex] <= most and number[tails[arc]] >= 0:
                kept.tails[size], size = number[tails[arc]], size + 1
        if size > kept.first[count] or vertex == 0 or vertex == sink:
            kept.vertices[count], kept.first[count + 1] = vertices[vertex], size
            number[vertex], count = count, count + 1
    return Graph(kept.vertices[:count], kept.first[: count + 1], kept.tails[:size])
