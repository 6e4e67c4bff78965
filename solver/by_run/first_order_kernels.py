"""Steps of the primal-dual hybrid gradient method, with Halpern's anchor and reflection (Lu and Yang, 2024).

All is in single precision, so that the processor takes many numbers at once. No proof depends on these figures.
"""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import Array
from solver.compiling.compiler import inlined, kernel

Indices = Annotated[Array, np.dtype(np.uint32), 1]
Singles = Annotated[Array, np.dtype(np.float32), 1]
_ZERO = np.float32(0)


class Program(NamedTuple):
    """Minimise `costs @ x` over x ≥ 0, with each row within its limits, but for the last, which is the horizon's.

    Most columns are no runs, and those come first, in *bands*: neighbouring columns with 1 in neighbouring rows, their
    tails, and -1 in neighbouring rows, their heads. The first entries are the few others that those columns have.
    """

    costs: Singles
    bands: Annotated[Array, np.dtype(np.uint32), 2]  # [band]: its first column, tail and head, and its length
    columns: Indices  # of those first entries
    first: Indices  # [run]: its first entry
    rows: Indices
    values: Singles
    lower: Singles
    upper: Singles


class Iterate(NamedTuple):
    """A number for each column, and one for each row."""

    x: Singles
    y: Singles


class Epoch(NamedTuple):
    """The steps from one restart to the next."""

    anchor: Iterate
    sizes: Iterate  # of a step
    highest: Singles  # [row]: no dual goes past it
    steps: int


@kernel
def step_sizes(program: Program) -> Iterate:
    """The diagonal ones of Pock and Chambolle, for rows that are scaled to a largest entry of 1."""
    costs, bands, columns, first, rows, values, lower, _ = program
    x, y, largest = np.zeros(len(costs), np.float32), np.zeros(len(lower), np.float32), np.zeros(len(lower), np.float32)
    for band in range(len(bands)):
        for at in range(bands[band, 3]):
            for row in (bands[band, 1] + at, bands[band, 2] + at):
                x[bands[band, 0] + at], y[row], largest[row] = 2, y[row] + 1, 1
    for entry in range(len(rows)):
        y[rows[entry]] += abs(values[entry])
        largest[rows[entry]] = max(largest[rows[entry]], abs(values[entry]), 1e-3)
    for entry in range(len(columns)):
        x[columns[entry]] += abs(values[entry]) / largest[rows[entry]]
    slack = len(costs) - len(first) + 1
    for run in range(len(first) - 1):
        for entry in range(first[run], first[run + 1]):
            x[slack + run] += abs(values[entry]) / largest[rows[entry]]
    for column in range(len(x)):
        x[column] = 1 / max(x[column], 1e-2)
    for row in range(len(y) - 1):
        y[row] = 1 / max(y[row] * largest[row], 1e-2)
    y[-1] = 0
    return Iterate(x, y)


@inlined
def _price(program: Program, y: Singles, reduced: Singles) -> None:
    costs, bands, columns, first, rows, values, _, _ = program
    for band in range(len(bands)):
        column, tail, head = np.uint64(bands[band, 0]), np.uint64(bands[band, 1]), np.uint64(bands[band, 2])
        for at in range(np.uint64(bands[band, 3])):
            reduced[column + at] = y[head + at] - y[tail + at]
    for entry in range(np.uint64(len(columns))):
        reduced[columns[entry]] -= values[entry] * y[rows[entry]]
    slack = np.uint64(len(costs) - len(first) + 1)
    for run in range(np.uint64(len(first) - 1)):
        value = costs[slack + run]
        for entry in range(np.uint64(first[run]), np.uint64(first[run + np.uint64(1)])):
            value -= values[entry] * y[rows[entry]]
        reduced[slack + run] = value


@inlined
def _add_up(program: Program, x: Singles, sums: Singles) -> None:
    costs, bands, columns, first, rows, values, _, _ = program
    for band in range(len(bands)):
        column, tail, head = np.uint64(bands[band, 0]), np.uint64(bands[band, 1]), np.uint64(bands[band, 2])
        for at in range(np.uint64(bands[band, 3])):
            sums[tail + at] += x[column + at]
        for at in range(np.uint64(bands[band, 3])):
            sums[head + at] -= x[column + at]
    for entry in range(np.uint64(len(columns))):
        sums[rows[entry]] += values[entry] * x[columns[entry]]
    slack = np.uint64(len(costs) - len(first) + 1)
    for run in range(np.uint64(len(first) - 1)):
        amount = x[slack + run]
        if amount != 0:
            for entry in range(np.uint64(first[run]), np.uint64(first[run + np.uint64(1)])):
                sums[rows[entry]] += values[entry] * amount


@kernel
def iterate(program: Program, epoch: Epoch, now: Iterate, reduced: Singles, begin: int, end: int) -> None:
    """Take the epoch's steps from number `begin` to `end`. Leaves the `reduced` costs."""
    anchor, sizes, highest, steps = epoch
    (x, y), lower, upper = now, program.lower, program.upper
    reflected, sums = np.empty(len(x), np.float32), np.zeros(len(y), np.float32)
    for step in range(begin, end):
        # Each new point is so much of the reflection of the old one, and the rest the anchor.
        of_moved, of_old, of_anchor = 2 * (step + 1) / (step + 2), -(step + 1) / (step + 2), 1 / (step + 2)
        # An epoch ends on a plain step, which keeps x and y in range.
        if step == steps - 1:
            of_moved, of_old, of_anchor = 1.0, 0.0, 0.0
        moving, staying, anchored = np.float32(of_moved), np.float32(of_old), np.float32(of_anchor)
        _price(program, y, reduced)
        for column in range(np.uint64(len(x))):
            moved = max(x[column] - sizes.x[column] * reduced[column], _ZERO)
            reflected[column] = moved + moved - x[column]
            x[column] = moving * moved + staying * x[column] + anchored * anchor.x[column]
        _add_up(program, reflected, sums)
        for row in range(np.uint64(len(y))):
            size, free = sizes.y[row], y[row] - sizes.y[row] * sums[row]
            moved = min(max(free + size * lower[row], _ZERO) + min(free + size * upper[row], _ZERO), highest[row])
            y[row], sums[row] = moving * moved + staying * y[row] + anchored * anchor.y[row], _ZERO
    _price(program, y, reduced)
