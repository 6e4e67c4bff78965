"""Steps of the primal-dual hybrid gradient method, with Halpern's anchor and reflection (Lu and Yang, 2024)."""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import Array, Floats
from solver.compiling.compiler import kernel

Indices = Annotated[Array, np.dtype(np.uint32), 1]


class Program(NamedTuple):
    """Minimise `costs @ x` over x ≥ 0, with each row within its limits.

    A column has 1 in the row `tail` and -1 in the row `head`, and its other entries from `first[k]` to `first[k + 1]`.
    """

    costs: Floats
    tail: Indices
    head: Indices
    first: Indices
    rows: Indices
    values: Annotated[Array, np.dtype(np.float32), 1]
    lower: Floats
    upper: Floats


@kernel
def iterate(
    program: Program,
    x: Floats,
    y: Floats,
    anchor_x: Floats,
    anchor_y: Floats,
    x_steps: Floats,
    y_steps: Floats,
    done: int,
    steps: int,
    last: bool,
) -> None:
    """Go on from step number `done`. If these are the `last`, end on a plain step, which keeps x and y in range."""
    costs, tail, head, first, rows, values, lower, upper = program
    sums = np.zeros(len(y))
    for step in range(done, done + steps):
        # Each new point is so much of the reflection of the old one, and the rest the anchor.
        share, is_plain = (step + 1) / (step + 2), last and step == done + steps - 1
        for column in range(len(x)):
            begin, end = np.uint64(first[column]), np.uint64(first[column + 1])
            reduced = costs[column] - y[tail[column]] + y[head[column]]
            for entry in range(begin, end):
                reduced -= values[entry] * y[rows[entry]]
            moved = max(x[column] - x_steps[column] * reduced, 0.0)
            reflected = 2 * moved - x[column]
            x[column] = moved if is_plain else share * reflected + (1 - share) * anchor_x[column]
            if reflected != 0:
                sums[tail[column]] += reflected
                sums[head[column]] -= reflected
                for entry in range(begin, end):
                    sums[rows[entry]] += values[entry] * reflected
        for row in range(len(y)):
            free = y[row] - y_steps[row] * sums[row]
            moved = max(free + y_steps[row] * lower[row], 0.0) + min(free + y_steps[row] * upper[row], 0.0)
            y[row] = moved if is_plain else share * (2 * moved - y[row]) + (1 - share) * anchor_y[row]
            sums[row] = 0.0
