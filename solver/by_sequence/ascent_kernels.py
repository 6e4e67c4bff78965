"""The Lagrangian of "each order once", in which every loom takes the cheapest path, and the way to its maximum.

That is Shor's r-algorithm: subgradient steps, in a space that is stretched across each ridge that they have met. It
takes some ten steps an order to come as close as an LP would, and each is one pass over the graph.
"""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import Array, Floats, FloatTable, record
from solver.by_sequence.graph_kernels import Graph, ways_from_source
from solver.compiling.compiler import inlined, kernel
from solver.master.generation import FLOAT_MARGIN

PACE = record("", "step bound")
_STRETCH = 3.0
# The step grows along a line that is still rising after three, and shrinks if one was enough.
_GROWTH, _SHRINKING = 1.2, 0.92


class Ascent(NamedTuple):
    """Duals are by order, with a 0 after the last for the source and the sink."""

    duals: Floats
    best: Floats  # the duals of the `bound`
    space: FloatTable
    pace: Annotated[Array, PACE, 1]  # one record
    visits: FloatTable  # [order, start]: a fading count of the paths through it, which stands in for the LP's solution


@inlined
def _evaluate(graph: Graph, looms: int, ascent: Ascent, ways: Floats, slope: Floats) -> None:
    """Write the subgradient at the present duals, and keep them if they are the best."""
    (vertices, first, tails), duals, vertex = graph, ascent.duals, len(graph.vertices) - 1
    ways_from_source(graph, duals, ways)
    bound, size = looms * ways[vertex], 0.0
    for order in range(len(slope)):
        slope[order], bound, size = 1.0, bound + duals[order], size + abs(duals[order])
    if bound < np.inf:
        bound -= FLOAT_MARGIN * looms * (abs(bound) + size) * ascent.visits.shape[1]
    if bound > ascent.pace[0].bound:
        ascent.pace[0].bound = bound
        for order in range(len(slope)):
            ascent.best[order] = duals[order]
    while vertex > 0 and bound < np.inf:
        least = np.inf
        for arc in range(first[vertex], first[vertex + 1]):
            if ways[tails[arc]] < least:
                least, vertex = ways[tails[arc]], int(np.int64(tails[arc]))
        if vertex > 0:
            slope[vertices[vertex].order] -= looms
            ascent.visits[vertices[vertex].order, vertices[vertex].start] += 1


@inlined
def _to_space(space: FloatTable, vector: Floats, image: Floats) -> float:
    """Write a subgradient as the stretched space has it, scaled to length 1. Returns the length that it had."""
    length = 0.0
    for row in range(len(image)):
        total = 0.0
        for column in range(len(vector)):
            total += space[row, column] * vector[column]
        image[row], length = total, length + total * total
    for row in range(len(image) if length > 0 else 0):
        image[row] /= np.sqrt(length)
    return float(np.sqrt(length))


@inlined
def _from_space(space: FloatTable, image: Floats, vector: Floats) -> None:
    for column in range(len(vector)):
        vector[column] = 0.0
    for row in range(len(image)):
        for column in range(len(vector)):
            vector[column] += space[row, column] * image[row]


@kernel
def ascend(graph: Graph, looms: int, ascent: Ascent, passes: int, cutoff: float) -> None:
    """For about so many passes, or until the bound is past `cutoff`."""
    orders, pace, space = len(ascent.space), ascent.pace[0], ascent.space
    ways, slope, turn = np.empty(len(graph.vertices)), np.empty(orders), np.empty(orders)
    image, direction = np.empty(orders), np.empty(orders)
    _evaluate(graph, looms, ascent, ways, slope)
    while passes > 0 and pace.bound <= cutoff and _to_space(space, slope, image) > 0:
        _from_space(space, image, direction)
        for order in range(orders):
            turn[order] = slope[order]
        steps, rise = 0, 1.0
        while rise > 0 and pace.bound <= cutoff and steps < 100:
            for order in range(orders):
                ascent.duals[order] += pace.step * direction[order]
            _evaluate(graph, looms, ascent, ways, slope)
            steps, rise = steps + 1, 0.0
            pace.step *= _GROWTH if steps % 3 == 0 else 1.0
            for order in range(orders):
                rise += slope[order] * direction[order]
        pace.step *= _SHRINKING if steps == 1 else 1.0
        passes -= steps
        for order in range(orders):
            turn[order] -= slope[order]
        if _to_space(space, turn, image) > 0:
            _from_space(space, image, direction)
            for row in range(orders):
                for column in range(orders):
                    space[row, column] += (1 / _STRETCH - 1) * image[row] * direction[column]
