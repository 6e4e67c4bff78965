"""Exchanges of two strings of pieces, between looms or on one. Each is priced before any piece is moved."""

import numpy as np

from solver.arrays.layout import Mill
from solver.arrays.random_kernels import below, random
from solver.compiling.compiler import inlined
from solver.heuristics.local_search.booking_kernels import set_booked
from solver.heuristics.local_search.ruining_kernels import loom_for
from solver.heuristics.local_search.state import NOW, SAVED, State
from solver.heuristics.local_search.step_kernels import open_loom, position_at, position_of, some_host, some_relative
from solver.heuristics.local_search.timing_kernels import Slot, cloth_of, cost_of, cost_of_rest, lay, slot_at, wide

# A string is the pieces [first, last) of a loom.
String = tuple[int, int, int]
_NO_STRING = (0, 0, 0)
# On one loom, strings that lie further apart than this many pieces are seldom worth exchanging.
_REACH = 40


@inlined
def _article(mill: Mill, state: State, loom: int, position: int) -> int:
    article: int = mill.orders[state.pieces[NOW, loom, position].order].article
    return article


@inlined
def _string_at(mill: Mill, state: State, loom: int, position: int, shape: float) -> String:
    """By `shape`, from 0 to 1: no piece, one, a few, or all or a part of the neighbours that share an article."""
    count = state.lists[NOW, loom].count
    first, last = position, min(position + 1, count)
    if shape < 0.3 or position == count:
        first = last = first if random(state.seed) < 0.5 else last
    elif shape < 0.5:
        pass
    elif shape < 0.7 or len(mill.setup) == 1:
        last = min(position + 2 + int(4 * random(state.seed) ** 2), count)
    else:
        article, sides = _article(mill, state, loom, position), below(state.seed, 4)
        while sides != 0 and first > 0 and _article(mill, state, loom, first - 1) == article:
            first -= 1
        while sides != 1 and last < count and _article(mill, state, loom, last) == article:
            last += 1
    return loom, first, last


@inlined
def pick_strings(mill: Mill, state: State) -> tuple[String, String]:
    """Two strings near in time or related in their orders. On one loom, the earlier comes first."""
    seed, order = state.seed, below(state.seed, len(mill.orders))
    loom = some_host(state, order)
    if loom < 0:
        return _NO_STRING, _NO_STRING
    position, relative, choice = position_of(state, loom, order), some_relative(state, order), random(seed)
    other = loom if choice < 0.2 else some_host(state, relative) if choice < 0.6 else loom_for(mill, state, order)
    if other < 0:
        return _NO_STRING, _NO_STRING
    one, count = _string_at(mill, state, loom, position, 0.3 + 0.7 * random(seed)), state.lists[NOW, other].count
    if 0.2 <= choice < 0.45:
        there = position_of(state, other, relative)
    elif other == loom:
        there = min(
            max(position + int((2 * random(seed) - 1) ** 3 * min(count, _REACH)) + below(seed, 3) - 1, 0), count
        )
    else:
        there = position_at(state, other, state.pieces[NOW, loom, one[1]].start + below(seed, 3))
    two = _string_at(mill, state, other, there, random(seed))
    if other != loom:
        tails = (loom, one[1], state.lists[NOW, loom].count), (other, two[1], count)
        return tails if random(seed) < 0.25 else (one, two)
    if two[2] <= one[1]:
        one, two = two, one
    return (one, two) if one[2] <= two[1] else (_NO_STRING, _NO_STRING)


@inlined
def _new_lists(one: String, two: String, turn: int) -> tuple[int, int, int, tuple[String, String, String]]:
    """For the first loom or the second: the loom, the positions that change, and the strings that go there."""
    if one[0] == two[0]:
        return one[0], one[1], two[2], (two, (one[0], one[2], two[1]), one)
    own, other = (two, one) if turn else (one, two)
    return own[0], own[1], own[2], (other, _NO_STRING, _NO_STRING)


@inlined
def cost_of_exchange(mill: Mill, state: State, one: String, two: String, budget: float) -> float:
    """About what the exchange adds to the cost, or any amount past `budget`."""
    added, turns = 0.0, 1 if one[0] == two[0] else 2
    set_booked(mill, state, one[0], False)
    set_booked(mill, state, two[0], False)
    for turn in range(turns):
        loom, first, last, strings = _new_lists(one, two, turn)
        if state.lists[NOW, loom].count - (last - first) + strings[0][2] - strings[0][1] > state.pieces.shape[2]:
            added = np.inf
        slot = slot_at(state, loom, first)
        for source, begin, end in strings:
            for position in range(begin, end):
                piece = state.pieces[NOW, np.uint64(source), np.uint64(position)]
                if added == np.inf or (piece.pin_end > 0 and source != loom):
                    added = np.inf
                    break
                laid = lay(mill, state, slot, cloth_of(piece))
                # Neighbours of one order will be joined, and save a setup.
                saved = laid.penalty if slot.before == piece.order else 0.0
                added += laid.cost - cost_of(mill, state, source, piece) - saved
                slot = Slot(loom, wide(piece.order), laid.end)
        if added < np.inf:
            added += cost_of_rest(mill, state, slot, last, budget - added if turn == turns - 1 else np.inf)
    set_booked(mill, state, one[0], True)
    set_booked(mill, state, two[0], True)
    return added


@inlined
def exchange(mill: Mill, state: State, one: String, two: String) -> None:
    open_loom(mill, state, one[0])
    open_loom(mill, state, two[0])
    for turn in range(1 if one[0] == two[0] else 2):
        loom, at, last, strings = _new_lists(one, two, turn)
        for source, begin, end in (strings[0], strings[1], strings[2], (loom, last, state.lists[SAVED, loom].count)):
            for position in range(begin, end):
                state.pieces[NOW, loom, at] = state.pieces[SAVED, source, position]
                at += 1
        state.lists[NOW, loom].count = at
