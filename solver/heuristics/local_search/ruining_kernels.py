"""The ruin step, after the string removals of Christiaens and Vanden Berghe's SISR, and the return to the previous."""

from solver.arrays.layout import UNLIMITED, Mill
from solver.arrays.random_kernels import below, random
from solver.compiling.compiler import inlined
from solver.heuristics.local_search.state import MOST_HOSTS, NOW, PREVIOUS, SAVED, Mix, State
from solver.heuristics.local_search.step_kernels import (
    add_missing,
    copy_loom,
    count_in,
    open_loom,
    position_at,
    position_of,
    some_host,
    some_relative,
    take_off,
)

# An order with more runs than this is never taken off all its looms at once, and no more looms are put back at once.
_MOST_RUNS = _MOST_RESTORED = 10


@inlined
def loom_for(mill: Mill, state: State, order: int) -> int:
    """Any loom, and most likely one that can weave the order."""
    loom = below(state.seed, len(mill.looms))
    for _ in range(4):
        if mill.fits[order, mill.looms[loom].type].rate == 0:
            loom = below(state.seed, len(mill.looms))
    return loom


@inlined
def _take_off_everywhere(mill: Mill, state: State, order: int, most: int) -> None:
    for index in range(state.tallies[order].hosts):
        loom = state.hosts[0, order, index]
        for position in range(state.lists[NOW, loom].count):
            if state.pieces[NOW, loom, position].order == order and state.tallies[order].missing < most:
                open_loom(mill, state, loom)
                take_off(state, loom, position, most - state.tallies[order].missing)


@inlined
def ruin(mill: Mill, state: State, mix: Mix) -> None:
    """Empty a few pieces near one moment on a few looms, which often hold related orders."""
    pieces, seed, waiting = state.pieces, state.seed, state.totals[0].waiting
    order = state.waiting[below(seed, waiting)] if waiting and random(seed) < 0.5 else below(seed, len(mill.orders))
    record, longest = mill.orders[order], 1 + below(seed, mix.longest_string)
    moment = record.release + below(seed, max(mill.horizon - record.release, 1))
    loom, sought = some_host(state, order), order
    for turn in range(1 + below(seed, mix.most_looms)):
        if loom < 0:
            loom, sought = loom_for(mill, state, order), -1
        count, position = state.lists[NOW, loom].count, position_of(state, loom, sought)
        if position < 0 or (turn > 0 and random(seed) < 0.5):
            position = min(position_at(state, loom, moment), count - 1)
        if count > 0:
            open_loom(mill, state, loom)
            piece = pieces[NOW, loom, position]
            if turn == 0:
                moment = piece.start + below(seed, piece.end - piece.start)
            if random(seed) < mix.shaving:
                order = piece.order
                take_off(state, loom, position, 1 + int(piece.quantity * random(seed) ** 2))
            else:
                length = 1 + below(seed, min(longest, count))
                first = min(max(position - below(seed, length), 0), count - length)
                for at in range(first, first + length):
                    take_off(state, loom, at, UNLIMITED)
                order = pieces[NOW, loom, first + below(seed, length)].order
        sought = order if state.tallies[order].hosts > 1 and random(seed) < 0.4 else some_relative(state, order)
        loom = some_host(state, sought) if random(seed) < mix.related else -1
    if 1 < state.tallies[order].runs <= _MOST_RUNS and random(seed) < mix.whole_order:
        _take_off_everywhere(mill, state, order, UNLIMITED)


@inlined
def _differs(state: State, loom: int) -> bool:
    count = state.lists[NOW, loom].count
    if count != state.lists[PREVIOUS, loom].count:
        return True
    for position in range(count):
        piece, was = state.pieces[NOW, loom, position], state.pieces[PREVIOUS, loom, position]
        if piece.order != was.order or piece.quantity != was.quantity:
            return True
    return False


@inlined
def restore(mill: Mill, state: State) -> bool:
    """Put a changed loom back as the previous schedule had it, with some of those that it has traded orders with.

    What an order then has too much of comes off its other looms. False if that cannot be done.
    """
    totals, looms, most = state.totals[0], len(mill.looms), 1 + below(state.seed, _MOST_RESTORED)
    loom = below(state.seed, looms)
    for _ in range(min(looms, 30)):
        loom = loom if _differs(state, loom) else below(state.seed, looms)
    open_loom(mill, state, loom)
    restored = 0
    while restored < totals.touched:
        loom, restored = state.touched[restored], restored + 1
        count_in(state, loom, -1)
        copy_loom(state, loom, PREVIOUS, NOW)
        count_in(state, loom, 1)
        for version in (SAVED, PREVIOUS):
            for position in range(state.lists[version, loom].count):
                order = state.pieces[version, loom, position].order
                for index in range(MOST_HOSTS if version == SAVED else state.tallies[order].hosts):
                    other = state.hosts[1 if version == SAVED else 0, order, index]
                    if other >= 0 and totals.touched < most and state.tallies[order].missing and _differs(state, other):
                        open_loom(mill, state, other)
    is_sound = True
    for index in range(restored):
        for version in (SAVED, PREVIOUS):
            for position in range(state.lists[version, state.touched[index]].count):
                order = state.pieces[version, state.touched[index], position].order
                add_missing(state, order, 0)
                _take_off_everywhere(mill, state, order, 0)
                is_sound = is_sound and state.tallies[order].missing >= 0
    return is_sound
