"""The bookkeeping of one step: which looms it has changed, what is missing, and keeping or undoing it."""

import numpy as np

from solver.arrays.layout import Mill
from solver.arrays.random_kernels import below
from solver.arrays.run_kernels import finish_cost
from solver.compiling.compiler import inlined, subroutine
from solver.heuristics.local_search.booking_kernels import set_booked
from solver.heuristics.local_search.state import BEST, MOST_HOSTS, NOW, SAVED, State
from solver.heuristics.local_search.timing_kernels import retime


@inlined
def copy_loom(state: State, loom: int, source: int, target: int) -> None:
    state.lists[target, loom] = state.lists[source, loom]
    for position in range(state.lists[source, loom].count):
        at = np.uint64(position)
        state.pieces[target, np.uint64(loom), at] = state.pieces[source, np.uint64(loom), at]


@inlined
def open_loom(mill: Mill, state: State, loom: int) -> None:
    """Call before any change to a loom, and `close_loom` after."""
    totals = state.totals[0]
    if not state.flags[loom].touched:
        state.flags[loom].touched, state.touched[totals.touched] = 1, loom
        totals.touched += 1
        copy_loom(state, loom, NOW, SAVED)
    set_booked(mill, state, loom, False)


@inlined
def add_missing(state: State, order: int, quantity: int) -> None:
    tally, totals = state.tallies[order], state.totals[0]
    tally.missing += quantity
    if tally.missing > 0 and not tally.waiting:
        tally.waiting, state.waiting[totals.waiting] = 1, order
        totals.waiting += 1


@inlined
def take_off(state: State, loom: int, position: int, most: int) -> None:
    """Make up to so much of a piece missing."""
    piece = state.pieces[NOW, loom, position]
    quantity = min(most, piece.quantity)
    piece.quantity -= quantity
    add_missing(state, piece.order, quantity)


@subroutine
def close_loom(mill: Mill, state: State, loom: int) -> None:
    """Drop the emptied pieces, join neighbours of one order, and work out the times."""
    pieces, kept = state.pieces, 0
    for position in range(state.lists[NOW, loom].count):
        piece, before = pieces[NOW, loom, position], pieces[NOW, loom, max(kept - 1, 0)]
        if piece.quantity == 0 and piece.pin_end == 0:
            state.tallies[piece.order].runs -= 1
        elif kept > 0 and before.order == piece.order and min(before.pin_end, piece.pin_end) == 0:
            before.quantity += piece.quantity
            before.pin_start, before.pin_end = before.pin_start + piece.pin_start, before.pin_end + piece.pin_end
            state.tallies[piece.order].runs -= 1
        else:
            if kept < position:
                pieces[NOW, loom, kept] = piece
            kept += 1
    state.lists[NOW, loom].count = kept
    retime(mill, state, loom)


@inlined
def count_in(state: State, loom: int, sign: int) -> None:
    """Count a loom's pieces into the orders' tallies, or out of them."""
    for position in range(state.lists[NOW, loom].count):
        piece = state.pieces[NOW, loom, position]
        state.tallies[piece.order].missing -= sign * piece.quantity
        state.tallies[piece.order].runs += sign


@inlined
def added_cost(state: State) -> float:
    """Of the looms and the finishes, since the step began. All looms must be closed."""
    added: float = state.totals[0].finishes - state.totals[0].former_finishes
    for index in range(state.totals[0].touched):
        loom = state.touched[index]
        added += state.lists[NOW, loom].cost - state.lists[SAVED, loom].cost
    return added


@inlined
def shortfall(mill: Mill, state: State) -> float:
    """The fines for all that is missing. An order that is not whole pays for the latest finish too."""
    total = 0.0
    for index in range(state.totals[0].waiting):
        order = state.waiting[index]
        tally = state.tallies[order]
        if tally.missing > 0:
            total += tally.fine * tally.missing + finish_cost(mill, order, mill.horizon)
    return total


@inlined
def some_host(state: State, order: int) -> int:
    """A loom that had the order when the step began, or -1."""
    count = state.tallies[order].hosts
    loom: int = state.hosts[0, order, below(state.seed, count)] if count else -1
    return loom


@inlined
def some_relative(state: State, order: int) -> int:
    relative: int = state.relatives[order, below(state.seed, state.relatives.shape[1])]
    return relative


@inlined
def position_of(state: State, loom: int, order: int) -> int:
    """Of the order's last piece on a loom, or -1."""
    for position in range(state.lists[NOW, loom].count - 1, -1, -1):
        if state.pieces[NOW, loom, position].order == order:
            return position
    return -1


@inlined
def position_at(state: State, loom: int, tick: int) -> int:
    """Of the first piece that ends after a tick, or past the last."""
    position = 0
    while position < state.lists[NOW, loom].count and state.pieces[NOW, loom, position].end <= tick:
        position += 1
    return position


@inlined
def _update_hosts(state: State, loom: int) -> None:
    for version in (SAVED, NOW):
        for position in range(state.lists[version, loom].count):
            order = state.pieces[version, loom, position].order
            tally, at = state.tallies[order], 0
            tally.former = tally.finish
            while at < tally.hosts and state.hosts[0, order, at] != loom:
                at += 1
            if version == SAVED and at < tally.hosts:
                tally.hosts -= 1
                state.hosts[0, order, at] = state.hosts[0, order, tally.hosts]
            elif version == NOW and at == tally.hosts < MOST_HOSTS:
                state.hosts[0, order, at] = loom
                tally.hosts += 1


@subroutine
def end_step(mill: Mill, state: State, keep: bool) -> None:
    totals = state.totals[0]
    if keep:
        fines = shortfall(mill, state)
        totals.cost, totals.shortfall = totals.cost + added_cost(state), fines
    for index in range(totals.touched):
        loom = state.touched[index]
        flags = state.flags[loom]
        flags.touched = 0
        if keep:
            _update_hosts(state, loom)
            if not flags.differs_from_best:
                flags.differs_from_best, state.differing[totals.differing] = 1, loom
                totals.differing += 1
        else:
            set_booked(mill, state, loom, False)
            count_in(state, loom, -1)
            copy_loom(state, loom, SAVED, NOW)
            count_in(state, loom, 1)
            set_booked(mill, state, loom, True)
    # Taken over as it was, a sum gathers no rounding errors from the steps that are undone.
    totals.finishes = totals.former_finishes = totals.finishes if keep else totals.former_finishes
    totals.touched, waiting, totals.waiting = 0, totals.waiting, 0
    for index in range(waiting):
        state.tallies[state.waiting[index]].waiting = 0
        add_missing(state, state.waiting[index], 0)
    if totals.cost + totals.shortfall < totals.best_cost - 1e-9 and not state.bookings.charges[0].excess:
        totals.best_cost = totals.cost + totals.shortfall
        for index in range(totals.differing):
            state.flags[state.differing[index]].differs_from_best = 0
            copy_loom(state, state.differing[index], NOW, BEST)
        totals.differing = 0
