"""The times and costs of a loom's pieces: `solver.Timeline`, compiled. A property test holds the two equal."""

from typing import Any, NamedTuple

import numpy as np

from solver.arrays.layout import NO_SETUP, Mill
from solver.arrays.run_kernels import Terms, late_cost, penalties_of, terms_of, tick_at, ticks_for
from solver.compiling.compiler import inlined
from solver.heuristics.local_search.booking_kernels import (
    book_piece,
    crew_charge,
    delay_cost,
    first_beam,
    has_bookings,
    takes_beam,
    takes_crew,
)
from solver.heuristics.local_search.state import NOW, PREVIOUS, State

# In place of the order before a loom's first piece.
FIRST = -1
# What a loom pays of `State.change_cost` if only the lengths of its runs have changed.
_SAME_LIST = 0.2


class Cloth(NamedTuple):
    """What a piece is to weave, wherever it goes."""

    order: int
    quantity: int
    pin_start: int
    pin_end: int


class Slot(NamedTuple):
    """A loom that is free from a tick on, after the order `before`."""

    loom: int
    before: int
    free: int


class Laid(NamedTuple):
    """As in a piece, but `cost` includes its crew and what it adds to its order's finish. A broken rule is infinite."""

    kind: int
    start: int
    end: int
    penalty: float
    cost: float


@inlined
def kind_after(mill: Mill, loom: int, before: int, order: int) -> int:
    """The kind of an order's setup on a loom that last wove the order `before`."""
    if before == FIRST and mill.looms[loom].mounted == order:
        return NO_SETUP
    article = mill.looms[loom].article if before == FIRST else mill.orders[np.uint64(before)].article
    kind: int = mill.setup[np.uint64(article), np.uint64(mill.orders[np.uint64(order)].article)]
    return kind


@inlined
def wide(number: int) -> int:
    """A piece's 32-bit field as a 64-bit number, since to numba a tuple with the one is not a tuple with the other."""
    return int(np.int64(number))


@inlined
def cloth_of(piece: Any) -> Cloth:
    return Cloth(wide(piece.order), wide(piece.quantity), wide(piece.pin_start), wide(piece.pin_end))


@inlined
def cost_of(mill: Mill, state: State, loom: int, piece: Any) -> float:
    """Of a piece on a loom that is not booked, with its crew and what it adds to its order's finish."""
    group = mill.looms[np.uint64(loom)].group
    cost: float = piece.cost + delay_cost(mill, state, group, piece.order, piece.end)
    return cost + crew_charge(mill, state, group, piece.kind, piece.start) if takes_crew(mill, piece.kind) else cost


@inlined
def length_of(mill: Mill, group: int, terms: Terms, kind: int, cloth: Cloth) -> int:
    length = ticks_for(terms, cloth.quantity)
    if cloth.pin_end > 0:
        first = 0 if kind == NO_SETUP else mill.tick[group, cloth.pin_start]
        length = max(length, mill.tick[group, cloth.pin_end] - first)
    return length


@inlined
def _lateness(mill: Mill, state: State, group: int, order: int, start: int, end: int) -> float:
    return late_cost(mill, order, group, start, end) + delay_cost(mill, state, group, order, end)


@inlined
def _place_in_time(mill: Mill, state: State, slot: Slot, cloth: Cloth, kind: int, length: int) -> Laid:
    """With no penalty yet. A setup waits where a later crew costs less; a pinned piece begins earlier instead."""
    group, record = mill.looms[np.uint64(slot.loom)].group, mill.orders[np.uint64(cloth.order)]
    earliest = max(slot.free, mill.tick[np.uint64(group), np.uint64(record.release)])
    if takes_beam(mill, kind):
        earliest = max(earliest, first_beam(mill, state, group, cloth.order))
    last_end = mill.tick[np.uint64(group), np.uint64(record.deadline)]
    latest, least_end = last_end - length, 0
    if cloth.pin_end > 0:
        latest, least_end = min(latest, mill.tick[group, cloth.pin_start]), mill.tick[group, cloth.pin_end]
    start = wanted = max(earliest, least_end - length)
    best, least, lateness = Laid(kind, wanted, wanted + length, 0.0, np.inf), np.inf, 0.0
    impatience, needs_crew = state.bookings.charges[0].impatience, takes_crew(mill, kind)
    while earliest <= start <= latest and least_end <= last_end:
        charge = crew_charge(mill, state, group, kind, start) if needs_crew else 0.0
        waiting = impatience * abs(start - wanted)
        if lateness + waiting + charge < least:
            end = max(start + length, least_end)
            lateness = _lateness(mill, state, group, cloth.order, start, end)
            if lateness + waiting + charge < least:
                best, least = Laid(kind, start, end, 0.0, lateness + charge), lateness + waiting + charge
        if lateness + waiting >= least:
            break
        if wanted <= start < latest:
            start += 1
        else:
            start = min(start, wanted) - 1 if cloth.pin_end > 0 else -1
    return best


@inlined
def lay(mill: Mill, state: State, slot: Slot, cloth: Cloth) -> Laid:
    kind = kind_after(mill, slot.loom, slot.before, cloth.order)
    terms = terms_of(mill, cloth.order, slot.loom, kind)
    if terms.rate == 0:
        return Laid(NO_SETUP, slot.free, slot.free, 0.0, np.inf)
    length = length_of(mill, mill.looms[np.uint64(slot.loom)].group, terms, kind, cloth)
    _, start, end, _, lateness = _place_in_time(mill, state, slot, cloth, kind, length)
    penalty = penalties_of(terms, end - start)
    return Laid(kind, start, end, penalty, penalty + lateness)


@inlined
def slot_at(state: State, loom: int, position: int) -> Slot:
    if position == 0:
        return Slot(loom, FIRST, 0)
    piece = state.pieces[NOW, np.uint64(loom), np.uint64(position - 1)]
    return Slot(loom, wide(piece.order), wide(piece.end))


@inlined
def cost_of_rest(mill: Mill, state: State, slot: Slot, first: int, budget: float) -> float:
    """What a loom's pieces from `first` on would cost more in this slot. It may stop adding once past `budget`."""
    loom, count = slot.loom, state.lists[NOW, slot.loom].count
    if first == count:
        return 0.0
    piece = state.pieces[NOW, loom, first]
    laid = lay(mill, state, slot, cloth_of(piece))
    added = laid.cost - cost_of(mill, state, loom, piece)
    for position in range(first + 1, count):
        if laid.end == piece.end or added == np.inf or (laid.end > piece.end and added > budget):
            break
        slot, piece = (
            Slot(loom, wide(piece.order), laid.end),
            state.pieces[NOW, np.uint64(loom), np.uint64(position)],
        )
        laid = _place_in_time(mill, state, slot, cloth_of(piece), wide(piece.kind), wide(piece.end - piece.start))
        added += piece.penalty + laid.cost - cost_of(mill, state, loom, piece)
    return added


@inlined
def _change(state: State, loom: int) -> float:
    """How much a loom differs from the previous schedule, from 0 to 1."""
    count, change = state.lists[NOW, loom].count, 0.0
    if count != state.lists[PREVIOUS, loom].count:
        return 1.0
    for position in range(count):
        piece, was = state.pieces[NOW, loom, position], state.pieces[PREVIOUS, loom, position]
        if piece.order != was.order:
            return 1.0
        if piece.end - piece.start != was.end - was.start:
            change = _SAME_LIST
    return change


@inlined
def retime(mill: Mill, state: State, loom: int) -> None:
    """Work out the times and the cost of a loom that is not booked, and book it."""
    pieces, count, group = state.pieces, state.lists[NOW, loom].count, mill.looms[loom].group
    slot, total = Slot(loom, FIRST, 0), 0.0
    for position in range(count):
        piece = pieces[NOW, np.uint64(loom), np.uint64(position)]
        piece.kind, piece.start, piece.end, piece.penalty, cost = lay(mill, state, slot, cloth_of(piece))
        if cost < np.inf:
            cost = piece.penalty + late_cost(mill, piece.order, group, piece.start, piece.end)
        piece.cost, total = cost, total + cost
        slot = Slot(loom, wide(piece.order), min(piece.end, mill.groups[group].ticks))
        if has_bookings(state):
            book_piece(mill, state, loom, position, 1)
    state.flags[loom].booked = 1
    spare = limit = mill.groups[group].ticks
    for position in range(count - 1, -1, -1):
        piece = pieces[NOW, np.uint64(loom), np.uint64(position)]
        record = mill.orders[piece.order]
        piece.limit = limit = min(limit, mill.tick[group, record.deadline])
        piece.spare = min(spare, limit, max(piece.end, tick_at(mill.tick, group, record.due)))
        spare, limit = piece.spare - (piece.end - piece.start), limit - (piece.end - piece.start)
        if piece.pin_end > 0:
            spare, limit = min(spare, mill.tick[group, piece.pin_start]), min(limit, mill.tick[group, piece.pin_start])
        if takes_crew(mill, piece.kind):
            spare = piece.start
    state.lists[NOW, loom].cost = total + (state.change_cost * _change(state, loom) if state.change_cost else 0.0)
