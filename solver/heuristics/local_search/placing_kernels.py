"""The recreate step: putting what is missing of each order where it costs least."""

from typing import NamedTuple

import numpy as np

from solver.arrays.layout import Floats, Ints, Mill
from solver.arrays.run_kernels import below, ceil_div, late_cost, random, tick_at
from solver.compiling.compiler import inlined, subroutine
from solver.heuristics.local_search.sequence_kernels import (
    Pieces,
    State,
    article_before,
    latest_start,
    lay,
    retime,
    setup_of,
    touch,
)

# The most looms, or orders, that one choice looks at.
SAMPLE = 48


class Taste(NamedTuple):
    """The weights with which one step chooses among places, in units of cost."""

    split: float  # for leaving a part of the order to another run
    time: float  # for each tick of a loom
    noise: float
    sample: int  # how many looms to look at, beside the touched ones


@subroutine
def _added_cost(
    mill: Mill, pieces: Pieces, count: int, loom: int, position: int, order: int, quantity: int, extends: bool
) -> float:
    """What it costs to put a quantity at a position, as a new piece or onto the piece that is there."""
    pin, total, following = (0, 0), 0.0, position
    if extends:
        piece = pieces[loom, position]
        pin, total, following = (piece.pin_start, piece.pin_end), -piece.cost, position + 1
        quantity += piece.quantity
    free = pieces[loom, position - 1].end if position else 0
    article = article_before(mill, pieces, loom, position)
    _, free, _, cost = lay(mill, loom, order, quantity, pin, free, article, position)
    total, article = total + cost, mill.orders[order].article
    for later in range(following, count):
        if total == np.inf:
            break
        piece = pieces[loom, later]
        pin = (piece.pin_start, piece.pin_end)
        _, free, _, cost = lay(mill, loom, piece.order, piece.quantity, pin, free, article, later + 1)
        total, article = total + cost - piece.cost, mill.orders[piece.order].article
        if free == piece.end:
            break
    return total


@inlined
def _best_on_loom(
    mill: Mill, state: State, loom: int, order: int, taste: Taste, best: float
) -> tuple[float, int, int, bool]:
    """The place on a loom that costs least a unit, if below `best`: (score, position, quantity, whether it extends)."""
    pieces, count, group = state.now.pieces, state.now.filled[loom], mill.looms[loom].group
    wanted, rate = state.missing[order], mill.fits[order, mill.groups[group].type].rate
    release, due = mill.tick[group, mill.orders[order].release], tick_at(mill.tick, group, mill.orders[order].due)
    runs_left = mill.orders[order].max_runs - state.runs[order]
    choice = (best, -1, 0, False)
    for position in range(count + 1):
        extends = position < count and pieces[loom, position].order == order
        if extends and pieces[loom, position].limit <= release:
            continue
        if not extends and (runs_left <= 0 or count == pieces.shape[1]):
            continue
        if not extends and position > 0 and pieces[loom, position - 1].order == order:
            continue
        start = max(release, pieces[loom, position - 1].end if position else 0)
        fixed, loss = setup_of(mill, loom, order, article_before(mill, pieces, loom, position), position)
        spare = limit = mill.groups[group].ticks
        if extends:
            piece = pieces[loom, position]
            fixed, loss, spare, limit = 0.0, loss + piece.quantity, piece.spare, piece.limit
        elif position < count:
            piece = pieces[loom, position]
            if piece.limit <= start + 1:
                continue
            penalty, its_loss = setup_of(mill, loom, piece.order, mill.orders[order].article, position + 1)
            fixed += penalty - piece.penalty
            if fixed >= choice[0] * wanted:
                continue
            spare = min(due, latest_start(mill, group, pieces, loom, position, piece.spare, its_loss))
            limit = latest_start(mill, group, pieces, loom, position, piece.limit, its_loss)
        else:
            spare = due
        shortest, needed = loss // rate + 1, ceil_div(wanted + loss, rate)
        longest = min(needed, limit - start)
        if longest < shortest or fixed >= choice[0] * wanted:
            continue
        # With few runs left, each must take its share, or the last could not hold the rest.
        share = 0 if extends or runs_left > 8 else min(ceil_div(wanted, runs_left), rate * longest - loss)
        length = min(longest, max(shortest, spare - start, ceil_div(share + loss, rate)))
        noise, stride, last = taste.noise * random(state.seed), 1, np.inf
        while True:
            quantity, cost = min(wanted, rate * length - loss), fixed
            if start + length > spare:
                if not extends and fixed + late_cost(mill, order, group, start, start + length) >= choice[0] * wanted:
                    break
                cost = _added_cost(mill, pieces, count, loom, position, order, quantity, extends)
            if cost >= choice[0] * wanted:
                break
            cost += noise + taste.time * (length - shortest + 1) + (taste.split if quantity < wanted else 0.0)
            if cost < choice[0] * quantity:
                choice = (cost / quantity, position, quantity, extends)
            if length == longest:
                break
            length = longest if cost > last * quantity else min(longest, length + stride)
            stride, last = 2 * stride, cost / quantity
    return choice


@subroutine
def place(mill: Mill, state: State, order: int, taste: Taste) -> None:
    """Put what is missing of an order on the looms, the cheapest part first, for as long as there is room."""
    looms, pieces, count = len(mill.looms), state.now.pieces, state.now.filled
    while state.missing[order] > 0:
        score, loom, position, quantity, extends = np.inf, -1, 0, 0, False
        touched, offset = min(state.touched[-1], SAMPLE), below(state.seed, looms)
        for index in range(touched + looms):
            if index >= touched + taste.sample and loom >= 0:
                break
            other = state.touched[state.touched[-1] - 1 - index] if index < touched else (index + offset) % looms
            if index >= touched and state.marks[other] & 1 and touched < SAMPLE:
                continue
            if mill.fits[order, mill.groups[mill.looms[other].group].type].rate > 0:
                choice = _best_on_loom(mill, state, other, order, taste, score)
                if choice[1] >= 0:
                    loom = other
                    score, position, quantity, extends = choice
        if loom < 0:
            return
        touch(state, loom)
        piece = pieces[loom, position]
        if not extends:
            for later in range(count[loom], position, -1):
                pieces[loom, later] = pieces[loom, later - 1]
            piece.order, piece.quantity, piece.pin_start, piece.pin_end = order, 0, 0, 0
            count[loom] += 1
            state.runs[order] += 1
        piece.quantity += quantity
        state.missing[order] -= quantity
        retime(mill, pieces, count[loom], loom)


@subroutine
def recreate(mill: Mill, state: State, scale: float, pool: Ints, keys: Floats) -> None:
    """Place the orders with something missing, in one of several sequences."""
    seed, size, rule = state.seed, 0, below(state.seed, 4)
    for order in range(len(mill.orders)):
        if state.missing[order] > 0:
            record, key = mill.orders[order], random(seed)
            if rule == 1:
                key = -state.missing[order] * (1 + 0.3 * key)
            elif rule == 2:
                key = (record.due - record.release) * (1 + 0.3 * key)
            elif rule == 3:
                key = record.due + 2 * key
            at = size
            while at > 0 and keys[at - 1] > key:
                pool[at], keys[at], at = pool[at - 1], keys[at - 1], at - 1
            pool[at], keys[at], size = order, key, size + 1
    taste = Taste(scale * random(seed), 3 * scale * random(seed) / mill.pin.shape[1], 0.15 * scale, 6)
    for at in range(min(size, SAMPLE)):
        place(mill, state, pool[at], taste)
