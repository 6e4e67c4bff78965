"""The looms' sequences that the local search works on, and their times and costs.

A loom is a list of pieces, each a quantity of one order. Lateness only grows with time, so each piece starts as early
as it can, and the list fixes the times. All times here are ticks.
"""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import Array, Floats, Ints, Mill, record
from solver.arrays.run_kernels import ceil_div, late_cost, tick_at
from solver.compiling.compiler import inlined, subroutine

# `pin_end` is 0 in a piece with no pin. `spare` is its latest end that adds no lateness, and `limit` its latest end.
PIECE = record("order quantity pin_start pin_end start end spare limit", "penalty cost")
Pieces = Annotated[Array, PIECE, 2]


class Sequences(NamedTuple):
    pieces: Pieces  # [loom, position]
    filled: Ints  # [loom]: how many pieces it has


class State(NamedTuple):
    now: Sequences
    saved: Sequences  # the touched looms as they were before this step
    best: Sequences
    missing: Ints  # [order]: the quantity that is on no loom
    runs: Ints  # [order]
    touched: Ints  # the looms that this step has changed, and their number last
    marks: Ints  # [loom]: 1 where touched, plus 2 where it differs from `best`
    costs: Floats
    seed: Ints


@inlined
def setup_of(mill: Mill, loom: int, order: int, article: int, position: int) -> tuple[float, int]:
    """The penalty and the lost output."""
    if position == 0 and mill.looms[loom].mounted == order:
        return 0.0, 0
    kind = mill.setup[article, mill.orders[order].article]
    speed = mill.fits[order, mill.groups[mill.looms[loom].group].type].speed
    return mill.penalties[kind], mill.losses[speed, kind]


@inlined
def lay(
    mill: Mill, loom: int, order: int, quantity: int, pin: tuple[int, int], free: int, article: int, position: int
) -> tuple[int, int, float, float]:
    """A piece's start, end, penalty and whole cost, on a loom that is free from `free`. Infinite where it cannot be."""
    group = mill.looms[loom].group
    penalty, loss = setup_of(mill, loom, order, article, position)
    length = ceil_div(max(quantity, 1) + loss, mill.fits[order, mill.groups[group].type].rate)
    start = max(free, mill.tick[group, mill.orders[order].release])
    end = start + length
    if pin[1] > 0:
        if start > mill.tick[group, pin[0]]:
            return start, end, penalty, np.inf
        end = max(end, mill.tick[group, pin[1]])
        if position > 0 or mill.looms[loom].mounted != order:
            start = min(mill.tick[group, pin[0]], end - length)
    if end > mill.groups[group].ticks:
        return start, end, penalty, np.inf
    return start, end, penalty, penalty + late_cost(mill, order, group, start, end)


@inlined
def latest_start(mill: Mill, group: int, pieces: Pieces, loom: int, position: int, end: int, loss: int) -> int:
    piece = pieces[loom, position]
    start: int = end - ceil_div(max(piece.quantity, 1) + loss, mill.fits[piece.order, mill.groups[group].type].rate)
    return min(start, tick_at(mill.tick, group, piece.pin_start)) if piece.pin_end > 0 else start


@inlined
def article_before(mill: Mill, pieces: Pieces, loom: int, position: int) -> int:
    article: int = mill.orders[pieces[loom, position - 1].order].article if position else mill.looms[loom].article
    return article


@subroutine
def retime(mill: Mill, pieces: Pieces, count: int, loom: int) -> float:
    """Work out a loom's times, and return its cost."""
    group, free, total = mill.looms[loom].group, 0, 0.0
    for position in range(count):
        piece, article = pieces[loom, position], article_before(mill, pieces, loom, position)
        piece.start, piece.end, piece.penalty, piece.cost = lay(
            mill, loom, piece.order, piece.quantity, (piece.pin_start, piece.pin_end), free, article, position
        )
        free, total = piece.end, total + piece.cost
    spare = limit = mill.groups[group].ticks
    for position in range(count - 1, -1, -1):
        piece, article = pieces[loom, position], article_before(mill, pieces, loom, position)
        piece.spare = min(spare, max(piece.end, tick_at(mill.tick, group, mill.orders[piece.order].due)))
        piece.limit = limit
        loss = setup_of(mill, loom, piece.order, article, position)[1]
        spare = latest_start(mill, group, pieces, loom, position, piece.spare, loss)
        limit = latest_start(mill, group, pieces, loom, position, limit, loss)
    return total


@inlined
def copy_loom(source: Sequences, target: Sequences, loom: int) -> None:
    target.filled[loom] = source.filled[loom]
    for position in range(source.filled[loom]):
        target.pieces[loom, position] = source.pieces[loom, position]


@inlined
def touch(state: State, loom: int) -> None:
    if state.marks[loom] & 1 == 0:
        state.marks[loom] = 3
        state.touched[state.touched[-1]] = loom
        state.touched[-1] += 1
        copy_loom(state.now, state.saved, loom)


@subroutine
def close_up(state: State, loom: int) -> None:
    """Drop the emptied pieces, and join neighbours of one order."""
    pieces, kept = state.now.pieces, 0
    for position in range(state.now.filled[loom]):
        piece, before = pieces[loom, position], pieces[loom, max(kept - 1, 0)]
        if piece.quantity == 0 and piece.pin_end == 0:
            state.runs[piece.order] -= 1
        elif kept > 0 and before.order == piece.order and min(before.pin_end, piece.pin_end) == 0:
            before.quantity += piece.quantity
            before.pin_start, before.pin_end = before.pin_start + piece.pin_start, before.pin_end + piece.pin_end
            state.runs[piece.order] -= 1
        else:
            pieces[loom, kept] = piece
            kept += 1
    state.now.filled[loom] = kept
