"""The compiled search of `packing.Repacker`."""

import numpy as np

from solver.search.common_kernels import below, random
from solver.search.compiler import kernel
from solver.search.layout import Floats, Ints

POOL, NOWHERE = -1, -2


@kernel
def repack(
    sizes: Ints, weights: Floats, home: Ints, found: Ints, closed: int, looms: int, width: int, sweeps: int, seed: Ints
) -> int:
    """Refill each closed loom from itself and the pool, by a knapsack. Returns how many looms are closed by the end.

    An order gains weight while it stays in the pool, until it pushes out others that are easier to place. Each time
    the pool fits the open looms, `found` becomes a copy of `home` and one more is closed.
    """
    count = len(sizes)
    members, taken, value = np.empty(count, np.int64), np.empty((count, width + 1), np.bool_), np.empty(width + 1)
    # A long memory suits looms with room to spare, and a short one looms that must be filled exactly.
    loom, memory = closed, 0.9 if random(seed) < 0.5 else 0.995
    while sweeps > 0 and closed <= looms:
        size = pooled = 0
        for order in range(count):
            if home[order] == POOL:
                pooled += sizes[order]
            if home[order] == POOL or home[order] == loom:
                other = below(seed, size + 1)
                members[size], members[other], size = members[other], order, size + 1
                members[other] = order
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
            loom, sweeps = 0, sweeps - 1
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
    return closed
