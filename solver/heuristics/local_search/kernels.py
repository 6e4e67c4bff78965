"""What the local search calls: take up a schedule, complete it, anneal it, and give back the best."""

import numpy as np

from solver.arrays.layout import PLACED, Floats, Ints, Mill, Placed
from solver.arrays.run_kernels import random
from solver.compiling.compiler import inlined, kernel, subroutine
from solver.heuristics.local_search.placing_kernels import SAMPLE, Taste, place, recreate
from solver.heuristics.local_search.ruining_kernels import empty, ruin, swap_tails
from solver.heuristics.local_search.sequence_kernels import Sequences, State, close_up, copy_loom, retime

COST, BEST_COST = range(2)


@inlined
def _account(state: State, loom: int, sign: int) -> None:
    """Count a loom's pieces into the orders' totals, or out of them."""
    for position in range(state.now.filled[loom]):
        piece = state.now.pieces[loom, position]
        state.missing[piece.order] -= sign * piece.quantity
        state.runs[piece.order] += sign


@subroutine
def _shortfall(state: State, fines: Floats) -> float:
    total = 0.0
    for order in range(len(fines)):
        total += fines[order] * state.missing[order]
    return total


@subroutine
def _forget(state: State) -> None:
    for index in range(state.touched[-1]):
        state.marks[state.touched[index]] = 2
    state.touched[-1] = 0


@subroutine
def _keep_if_best(state: State) -> None:
    if state.costs[COST] < state.costs[BEST_COST] - 1e-9:
        state.costs[BEST_COST] = state.costs[COST]
        for loom in range(len(state.marks)):
            if state.marks[loom]:
                state.marks[loom] = 0
                copy_loom(state.now, state.best, loom)


@inlined
def _loom_cost(sequences: Sequences, loom: int) -> float:
    total = 0.0
    for position in range(sequences.filled[loom]):
        total += sequences.pieces[loom, position].cost
    return total


@kernel
def adopt(mill: Mill, state: State, fines: Floats) -> None:
    """Take up the pieces in `state.now`. What does not fit its loom, or exceeds its order, is taken off."""
    pieces, count = state.now.pieces, state.now.filled
    for order in range(len(mill.orders)):
        state.missing[order], state.runs[order] = mill.orders[order].work, 0
    for pinned in (True, False):
        for loom in range(len(count)):
            for position in range(count[loom]):
                piece = pieces[loom, position]
                if (piece.pin_end > 0) == pinned:
                    allowed = pinned or state.runs[piece.order] < mill.orders[piece.order].max_runs
                    piece.quantity = min(piece.quantity, state.missing[piece.order]) if allowed else 0
                    state.missing[piece.order] -= piece.quantity
                    state.runs[piece.order] += 1
    total = 0.0
    for loom in range(len(count)):
        close_up(state, loom)
        cost, position = retime(mill, pieces, count[loom], loom), count[loom]
        while cost == np.inf and position > 0:
            position = min(position, count[loom]) - 1
            empty(state, loom, position)
            close_up(state, loom)
            cost = retime(mill, pieces, count[loom], loom)
        total, state.marks[loom] = total + cost, 2
    _forget(state)
    state.costs[COST], state.costs[BEST_COST] = total + _shortfall(state, fines), np.inf
    _keep_if_best(state)


@kernel
def complete(mill: Mill, state: State, fines: Floats, sequence: Ints, scale: float) -> None:
    """Place what is missing of these orders, in this sequence."""
    for order in sequence:
        place(mill, state, order, Taste(scale / 2, scale / mill.pin.shape[1], 0.0, SAMPLE))
        _forget(state)
    state.costs[COST] = _shortfall(state, fines)
    for loom in range(len(mill.looms)):
        state.costs[COST] += _loom_cost(state.now, loom)
    _keep_if_best(state)


@kernel
def anneal(mill: Mill, state: State, fines: Floats, scale: float, steps: int, temperature: float, goal: float) -> None:
    """Take `steps` steps, or fewer if the cost reaches `goal`. `fines` is the cost of each order's missing unit."""
    pool, keys = np.empty(len(fines), np.int64), np.empty(len(fines))
    shortfall = _shortfall(state, fines)
    for _ in range(steps):
        if state.costs[BEST_COST] <= goal:
            return
        if random(state.seed) < 0.3:
            swap_tails(mill, state)
        else:
            ruin(mill, state)
        change = 0.0
        for index in range(state.touched[-1]):
            loom = state.touched[index]
            close_up(state, loom)
            change += retime(mill, state.now.pieces, state.now.filled[loom], loom)
        if change < np.inf:
            recreate(mill, state, scale, pool, keys)
        after = _shortfall(state, fines)
        change = after - shortfall
        for index in range(state.touched[-1]):
            change += _loom_cost(state.now, state.touched[index]) - _loom_cost(state.saved, state.touched[index])
        if change <= -temperature * np.log(1 - random(state.seed)):
            state.costs[COST], shortfall = state.costs[COST] + change, after
        else:
            for index in range(state.touched[-1]):
                loom = state.touched[index]
                _account(state, loom, -1)
                copy_loom(state.saved, state.now, loom)
                _account(state, loom, 1)
        _forget(state)
        _keep_if_best(state)


@kernel
def best_runs(mill: Mill, state: State) -> Placed:
    pieces, count, size = state.best.pieces, state.best.filled, 0
    runs = np.empty(pieces.size, PLACED)
    for loom in range(len(count)):
        group = mill.looms[loom].group
        for position in range(count[loom]):
            piece, run = pieces[loom, position], runs[size]
            run.loom, run.order, size = loom, piece.order, size + 1
            run.start, run.end = mill.period[group, piece.start], mill.period[group, piece.end - 1] + 1
            if position == 0 and mill.looms[loom].mounted == piece.order:
                run.start = 0
            if piece.pin_end > 0:
                run.start, run.end = min(run.start, piece.pin_start), max(run.end, piece.pin_end)
    return runs[:size]
