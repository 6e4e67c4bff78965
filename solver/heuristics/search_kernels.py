"""Ruin and recreate on the looms' sequences, under every rule of the model.

After the string removals of Christiaens and Vanden Berghe's SISR. A loom is a list of pieces, each a quantity of
one order; lateness only grows with time, so each piece starts as early as it can and the list fixes the times.
All times here are ticks.
"""

from typing import Annotated, NamedTuple

import numpy as np

from solver.search.common_kernels import below, ceil_div, late_cost, random, tick_at
from solver.search.compiler import inlined, kernel, subroutine
from solver.search.layout import PLACED, Array, Floats, Ints, Mill, Placed, record

# `pin_end` is 0 in a piece with no pin. `spare` is its latest end that adds no lateness, and `limit` its latest end.
PIECE = record("order quantity pin_start pin_end start end spare limit", "penalty cost")
Pieces = Annotated[Array, PIECE, 2]
COST, BEST_COST = range(2)
_SAMPLE = 48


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


class Taste(NamedTuple):
    """The weights with which one step chooses among places, in units of cost."""

    split: float  # for leaving a part of the order to another run
    time: float  # for each tick of a loom
    noise: float
    sample: int  # how many looms to look at, beside the touched ones


@inlined
def _setup(mill: Mill, loom: int, order: int, article: int, position: int) -> tuple[float, int]:
    """The penalty and the lost output."""
    if position == 0 and mill.looms[loom].mounted == order:
        return 0.0, 0
    kind = mill.setup[article, mill.orders[order].article]
    speed = mill.fits[order, mill.groups[mill.looms[loom].group].type].speed
    return mill.penalties[kind], mill.losses[speed, kind]


@inlined
def _lay(
    mill: Mill, loom: int, order: int, quantity: int, pin: tuple[int, int], free: int, article: int, position: int
) -> tuple[int, int, float, float]:
    """A piece's start, end, penalty and whole cost, on a loom that is free from `free`. Infinite where it cannot be."""
    group = mill.looms[loom].group
    penalty, loss = _setup(mill, loom, order, article, position)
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
def _latest_start(mill: Mill, group: int, pieces: Pieces, loom: int, position: int, end: int, loss: int) -> int:
    piece = pieces[loom, position]
    start: int = end - ceil_div(max(piece.quantity, 1) + loss, mill.fits[piece.order, mill.groups[group].type].rate)
    return min(start, tick_at(mill.tick, group, piece.pin_start)) if piece.pin_end > 0 else start


@inlined
def _article_before(mill: Mill, pieces: Pieces, loom: int, position: int) -> int:
    article: int = mill.orders[pieces[loom, position - 1].order].article if position else mill.looms[loom].article
    return article


@subroutine
def _retime(mill: Mill, pieces: Pieces, count: int, loom: int) -> float:
    """Work out a loom's times, and return its cost."""
    group, free, total = mill.looms[loom].group, 0, 0.0
    for position in range(count):
        piece, article = pieces[loom, position], _article_before(mill, pieces, loom, position)
        piece.start, piece.end, piece.penalty, piece.cost = _lay(
            mill, loom, piece.order, piece.quantity, (piece.pin_start, piece.pin_end), free, article, position
        )
        free, total = piece.end, total + piece.cost
    spare = limit = mill.groups[group].ticks
    for position in range(count - 1, -1, -1):
        piece, article = pieces[loom, position], _article_before(mill, pieces, loom, position)
        piece.spare = min(spare, max(piece.end, tick_at(mill.tick, group, mill.orders[piece.order].due)))
        piece.limit = limit
        loss = _setup(mill, loom, piece.order, article, position)[1]
        spare = _latest_start(mill, group, pieces, loom, position, piece.spare, loss)
        limit = _latest_start(mill, group, pieces, loom, position, limit, loss)
    return total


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
    article = _article_before(mill, pieces, loom, position)
    _, free, _, cost = _lay(mill, loom, order, quantity, pin, free, article, position)
    total, article = total + cost, mill.orders[order].article
    for later in range(following, count):
        if total == np.inf:
            break
        piece = pieces[loom, later]
        pin = (piece.pin_start, piece.pin_end)
        _, free, _, cost = _lay(mill, loom, piece.order, piece.quantity, pin, free, article, later + 1)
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
        fixed, loss = _setup(mill, loom, order, _article_before(mill, pieces, loom, position), position)
        spare = limit = mill.groups[group].ticks
        if extends:
            piece = pieces[loom, position]
            fixed, loss, spare, limit = 0.0, loss + piece.quantity, piece.spare, piece.limit
        elif position < count:
            piece = pieces[loom, position]
            if piece.limit <= start + 1:
                continue
            penalty, its_loss = _setup(mill, loom, piece.order, mill.orders[order].article, position + 1)
            fixed += penalty - piece.penalty
            if fixed >= choice[0] * wanted:
                continue
            spare = min(due, _latest_start(mill, group, pieces, loom, position, piece.spare, its_loss))
            limit = _latest_start(mill, group, pieces, loom, position, piece.limit, its_loss)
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


@inlined
def _copy_loom(source: Sequences, target: Sequences, loom: int) -> None:
    target.filled[loom] = source.filled[loom]
    for position in range(source.filled[loom]):
        target.pieces[loom, position] = source.pieces[loom, position]


@inlined
def _touch(state: State, loom: int) -> None:
    if state.marks[loom] & 1 == 0:
        state.marks[loom] = 3
        state.touched[state.touched[-1]] = loom
        state.touched[-1] += 1
        _copy_loom(state.now, state.saved, loom)


@inlined
def _account(state: State, loom: int, sign: int) -> None:
    """Count a loom's pieces into the orders' totals, or out of them."""
    for position in range(state.now.filled[loom]):
        piece = state.now.pieces[loom, position]
        state.missing[piece.order] -= sign * piece.quantity
        state.runs[piece.order] += sign


@subroutine
def _place(mill: Mill, state: State, order: int, taste: Taste) -> None:
    """Put what is missing of an order on the looms, the cheapest part first, for as long as there is room."""
    looms, pieces, count = len(mill.looms), state.now.pieces, state.now.filled
    while state.missing[order] > 0:
        score, loom, position, quantity, extends = np.inf, -1, 0, 0, False
        touched, offset = min(state.touched[-1], _SAMPLE), below(state.seed, looms)
        for index in range(touched + looms):
            if index >= touched + taste.sample and loom >= 0:
                break
            other = state.touched[state.touched[-1] - 1 - index] if index < touched else (index + offset) % looms
            if index >= touched and state.marks[other] & 1 and touched < _SAMPLE:
                continue
            if mill.fits[order, mill.groups[mill.looms[other].group].type].rate > 0:
                choice = _best_on_loom(mill, state, other, order, taste, score)
                if choice[1] >= 0:
                    loom = other
                    score, position, quantity, extends = choice
        if loom < 0:
            return
        _touch(state, loom)
        piece = pieces[loom, position]
        if not extends:
            for later in range(count[loom], position, -1):
                pieces[loom, later] = pieces[loom, later - 1]
            piece.order, piece.quantity, piece.pin_start, piece.pin_end = order, 0, 0, 0
            count[loom] += 1
            state.runs[order] += 1
        piece.quantity += quantity
        state.missing[order] -= quantity
        _retime(mill, pieces, count[loom], loom)


@subroutine
def _close_up(state: State, loom: int) -> None:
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


@inlined
def _empty(state: State, loom: int, position: int) -> None:
    _touch(state, loom)
    piece = state.now.pieces[loom, position]
    state.missing[piece.order] += piece.quantity
    piece.quantity = 0


@subroutine
def _ruin(mill: Mill, state: State) -> None:
    """Empty a few pieces near one moment on a few looms, and often the other pieces of their orders."""
    pieces, count, seed, looms = state.now.pieces, state.now.filled, state.seed, len(mill.looms)
    moment, article, order = below(seed, mill.pin.shape[1]), -1, -1
    longest = 1 + below(seed, 6)
    for _ in range(1 + below(seed, 5)):
        loom, position = below(seed, looms), -1
        if order >= 0 and random(seed) < 0.7:
            for step in range(min(looms, 8 * _SAMPLE)):
                other = (loom + step) % looms
                for at in range(count[other] if state.marks[other] & 1 == 0 else 0):
                    its = pieces[other, at].order
                    if its == order or (article > 0 and mill.orders[its].article == article):
                        position = at
                if position >= 0:
                    loom = other
                    break
        if count[loom] == 0:
            continue
        if position < 0:
            tick, position = mill.tick[mill.looms[loom].group, moment], 0
            while position < count[loom] - 1 and pieces[loom, position].end <= tick:
                position += 1
        length = 1 + below(seed, min(longest, count[loom]))
        first = min(max(position - below(seed, length), 0), count[loom] - length)
        for at in range(first, first + length):
            _empty(state, loom, at)
        order = pieces[loom, first + below(seed, length)].order
        article = mill.orders[order].article
    if order >= 0 and 1 < state.runs[order] <= 10 and random(seed) < 0.2:
        for loom in range(looms):
            for at in range(count[loom]):
                if pieces[loom, at].order == order:
                    _empty(state, loom, at)


@subroutine
def _swap_tails(mill: Mill, state: State) -> None:
    """Two looms of one type exchange all that they weave from about one moment on."""
    pieces, count, seed = state.now.pieces, state.now.filled, state.seed
    one, other = below(seed, len(mill.looms)), below(seed, len(mill.looms))
    group, other_group = mill.groups[mill.looms[one].group], mill.groups[mill.looms[other].group]
    if one == other or group.type != other_group.type or group.pinned or other_group.pinned:
        return
    cut, other_cut = below(seed, count[one] + 1), 0
    moment = pieces[one, cut - 1].end if cut else 0
    while other_cut < count[other] and pieces[other, other_cut].start + pieces[other, other_cut].end < 2 * moment:
        other_cut += 1
    if max(cut + count[other] - other_cut, other_cut + count[one] - cut) > pieces.shape[1]:
        return
    _touch(state, one)
    _touch(state, other)
    for loom, at, source, source_at in ((one, cut, other, other_cut), (other, other_cut, one, cut)):
        count[loom] = at + state.saved.filled[source] - source_at
        for position in range(at, count[loom]):
            pieces[loom, position] = state.saved.pieces[source, source_at + position - at]


@subroutine
def _recreate(mill: Mill, state: State, scale: float, pool: Ints, keys: Floats) -> None:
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
    for at in range(min(size, _SAMPLE)):
        _place(mill, state, pool[at], taste)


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
                _copy_loom(state.now, state.best, loom)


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
        _close_up(state, loom)
        cost, position = _retime(mill, pieces, count[loom], loom), count[loom]
        while cost == np.inf and position > 0:
            position = min(position, count[loom]) - 1
            _empty(state, loom, position)
            _close_up(state, loom)
            cost = _retime(mill, pieces, count[loom], loom)
        total, state.marks[loom] = total + cost, 2
    _forget(state)
    state.costs[COST], state.costs[BEST_COST] = total + _shortfall(state, fines), np.inf
    _keep_if_best(state)


@kernel
def complete(mill: Mill, state: State, fines: Floats, sequence: Ints, scale: float) -> None:
    """Place what is missing of these orders, in this sequence."""
    for order in sequence:
        _place(mill, state, order, Taste(scale / 2, scale / mill.pin.shape[1], 0.0, _SAMPLE))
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
            _swap_tails(mill, state)
        else:
            _ruin(mill, state)
        change = 0.0
        for index in range(state.touched[-1]):
            loom = state.touched[index]
            _close_up(state, loom)
            change += _retime(mill, state.now.pieces, state.now.filled[loom], loom)
        if change < np.inf:
            _recreate(mill, state, scale, pool, keys)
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
                _copy_loom(state.saved, state.now, loom)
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
