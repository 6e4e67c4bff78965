"""The compiled search of `packing.Repacker`."""

from typing import NamedTuple

import numpy as np

from solver.arrays.layout import Floats, Ints
from solver.arrays.random_kernels import below, random
from solver.compiling.compiler import kernel

POOL, NOWHERE = -1, -2


class BinPacking(NamedTuple):
    """Orders of these `sizes`, for so many `looms` of one `width`."""

    sizes: Ints
    looms: int
    width: int


class Packing(NamedTuple):
    """Where the search stands."""

    home: Ints  # [order]: its closed loom, the POOL, or NOWHERE if it has no size
    weights: Floats  # [order]: its worth in a knapsack
    cursor: Ints  # the loom whose turn it is, and how many are closed


@kernel
def repack(problem: BinPacking, packing: Packing, found: Ints, steps: int, seed: Ints) -> None:
    """Refill each closed loom in turn from itself and the pool, by a knapsack, for about this many steps.

    An order gains weight while it stays in the pool, until it pushes out others that are easier to place. Each time
    the pool fits the open looms, `found` becomes a copy of `home` and one more is closed.
    """
    sizes, looms, width = problem
    home, weights, cursor = packing
    count, loom, closed = len(sizes), cursor[0], cursor[1]
    members, taken, value = np.empty(count, np.int64), np.empty((count, width + 1), np.bool_), np.empty(width + 1)
    # A long memory suits looms with room to spare, and a short one looms that must be filled exactly.
    memory = 0.9 if random(seed) < 0.5 else 0.995
    while steps > 0 and closed <= looms:
        size = pooled = 0
        for order in range(count):
            if home[order] == POOL:
                pooled += sizes[order]
            if home[order] == POOL or home[order] == loom:
                other = below(seed, size + 1)
                members[size], members[other] = members[other], order
                size += 1
        steps -= count + size * width
        if pooled <= (looms - closed) * width:
            for order in range(count):
                found[order] = home[order]
            loom, closed = closed, closed + 1
            continue
        if loom == closed:
            for index in range(size):
                weights[members[index]] += 0.003 * width * random(seed)
            for order in range(count):
                weights[order] = sizes[order] + (weights[order] - sizes[order]) * memory
            loom = 0
            continue
        for room in range(width + 1):
            value[room] = 0
        for index in range(size):
            need, weight = sizes[members[index]], weights[members[index]]
            for room in range(width, -1, -1):
                taken[index, room] = room >= need and value[room - need] + weight > value[room]
                if taken[index, room]:
                    value[room] = value[room - need] + weight
        room = width
        for index in range(size - 1, -1, -1):
            home[members[index]] = loom if taken[index, room] else POOL
            room -= sizes[members[index]] if taken[index, room] else 0
        loom += 1
    cursor[0], cursor[1] = loom, closed
