"""The times and costs of a loom's pieces, and the crews that their setups take."""

import numpy as np

from solver.arrays.layout import NO_SETUP, Ints, Mill
from solver.arrays.run_kernels import Terms, crew_share, late_cost, penalties_of, terms_of, tick_at, ticks_for
from solver.compiling.compiler import inlined
from solver.heuristics.local_search.state import NOW, PREVIOUS, State

# In place of the order before a loom's first piece.
FIRST = -1
# What a loom pays of `State.change_cost` if only the lengths of its runs have changed.
_SAME_LIST = 0.2


@inlined
def kind_after(mill: Mill, loom: int, before: int, order: int) -> int:
    """The kind of an order's setup on a loom that last wove the order `before`."""
    if before == FIRST and mill.looms[loom].mounted == order:
        return NO_SETUP
    article = mill.looms[loom].article if before == FIRST else mill.orders[np.uint64(before)].article
    kind: int = mill.setup[np.uint64(article), np.uint64(mill.orders[np.uint64(order)].article)]
    return kind


@inlined
def takes_crew(mill: Mill, kind: int) -> bool:
    return len(mill.crews) > 0 and kind != NO_SETUP and mill.setups[kind].crew_ticks > 0


@inlined
def _when_a_crew_is_free(mill: Mill, load: Ints, group: int, kind: int, start: int) -> int:
    ticks, fitting = mill.setups[kind].crew_ticks, 0
    while fitting < ticks and start + ticks <= mill.groups[group].ticks:
        period = mill.period[group, start + fitting]
        if load[period] + crew_share(mill, kind, fitting) <= mill.crews[period]:
            fitting += 1
        else:
            start, fitting = start + 1, 0
    return start


@inlined
def length_of(mill: Mill, group: int, terms: Terms, kind: int, quantity: int, pin: tuple[int, int]) -> int:
    length = ticks_for(terms, quantity)
    if pin[1] > 0:
        length = max(length, mill.tick[group, pin[1]] - (0 if kind == NO_SETUP else mill.tick[group, pin[0]]))
    return length


@inlined
def place_in_time(
    mill: Mill, load: Ints, group: int, order: int, kind: int, length: int, pin: tuple[int, int], free: int
) -> tuple[int, float]:
    """A piece's start and the cost of its lateness, on a loom that is free from `free`. Infinite where it cannot be."""
    start = max(free, mill.tick[np.uint64(group), np.uint64(mill.orders[np.uint64(order)].release)])
    if pin[1] > 0:
        start = max(start, mill.tick[group, pin[1]] - length)
    if takes_crew(mill, kind):
        start = _when_a_crew_is_free(mill, load, group, kind, start)
    if start + length > mill.groups[np.uint64(group)].ticks or (pin[1] > 0 and start > mill.tick[group, pin[0]]):
        return start, np.inf
    return start, late_cost(mill, order, group, start, start + length)


@inlined
def lay(
    mill: Mill, load: Ints, loom: int, before: int, order: int, quantity: int, pin: tuple[int, int], free: int
) -> tuple[int, int, int, float, float]:
    """A piece's kind of setup, start, end, penalty and whole cost."""
    group, kind = mill.looms[np.uint64(loom)].group, kind_after(mill, loom, before, order)
    terms = terms_of(mill, order, loom, kind)
    if terms.rate == 0:
        return NO_SETUP, free, free, 0.0, np.inf
    length = length_of(mill, group, terms, kind, quantity, pin)
    start, lateness = place_in_time(mill, load, group, order, kind, length, pin, free)
    penalty = penalties_of(terms, length)
    return kind, start, start + length, penalty, penalty + lateness


@inlined
def cost_of_rest(mill: Mill, state: State, loom: int, first: int, before: int, free: int, budget: float) -> float:
    """What a loom's pieces from `first` on would cost more after the order `before`, which ends at `free`.

    It may stop adding once it is past `budget`.
    """
    count, group = state.lists[NOW, loom].count, mill.looms[loom].group
    if first == count:
        return 0.0
    piece = state.pieces[NOW, loom, first]
    pin = (piece.pin_start, piece.pin_end)
    _, _, free, _, cost = lay(mill, state.load, loom, before, piece.order, piece.quantity, pin, free)
    added: float = cost - piece.cost
    for position in range(first + 1, count):
        if free == piece.end or added == np.inf or (free > piece.end and added > budget):
            break
        piece = state.pieces[NOW, np.uint64(loom), np.uint64(position)]
        length, pin = piece.end - piece.start, (piece.pin_start, piece.pin_end)
        start, lateness = place_in_time(mill, state.load, group, piece.order, piece.kind, length, pin, free)
        added, free = added + piece.penalty + lateness - piece.cost, start + length
    return added


@inlined
def _book_setup(mill: Mill, load: Ints, group: int, kind: int, start: int, sign: int) -> None:
    if takes_crew(mill, kind):
        for tick in range(min(mill.setups[kind].crew_ticks, mill.groups[group].ticks - start)):
            load[mill.period[group, start + tick]] += sign * crew_share(mill, kind, tick)


@inlined
def set_booked(mill: Mill, state: State, loom: int, booked: bool) -> None:
    """Count a loom's setups into the crews' load, or out of it."""
    if len(mill.crews) > 0 and state.flags[loom].booked != booked:
        state.flags[loom].booked = booked
        for position in range(state.lists[NOW, loom].count):
            piece = state.pieces[NOW, loom, position]
            _book_setup(mill, state.load, mill.looms[loom].group, piece.kind, piece.start, 1 if booked else -1)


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
    before, free, total = FIRST, 0, 0.0
    for position in range(count):
        piece = pieces[NOW, np.uint64(loom), np.uint64(position)]
        pin = (piece.pin_start, piece.pin_end)
        piece.kind, piece.start, piece.end, piece.penalty, piece.cost = lay(
            mill, state.load, loom, before, piece.order, piece.quantity, pin, free
        )
        before, free, total = piece.order, min(piece.end, mill.groups[group].ticks), total + piece.cost
    spare = limit = mill.groups[group].ticks
    for position in range(count - 1, -1, -1):
        piece = pieces[NOW, np.uint64(loom), np.uint64(position)]
        piece.spare = min(spare, max(piece.end, tick_at(mill.tick, group, mill.orders[piece.order].due)))
        piece.limit = limit
        spare, limit = piece.spare - (piece.end - piece.start), limit - (piece.end - piece.start)
        if piece.pin_end > 0:
            spare, limit = min(spare, mill.tick[group, piece.pin_start]), min(limit, mill.tick[group, piece.pin_start])
        if takes_crew(mill, piece.kind):
            spare = piece.start
    state.lists[NOW, loom].cost = total + (state.change_cost * _change(state, loom) if state.change_cost else 0.0)
    set_booked(mill, state, loom, True)
