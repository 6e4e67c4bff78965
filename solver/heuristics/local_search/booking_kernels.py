"""What a loom's pieces take of the crews and the beams, and how late they make their orders finish.

A loom is taken out of the bookings while a change to it is weighed or made, so that they then hold all the others.
"""

import numpy as np

from solver.arrays.layout import NO_SETUP, Mill
from solver.arrays.run_kernels import crew_share, finish_cost, finish_of, pays_by_finish, tick_at
from solver.compiling.compiler import inlined
from solver.heuristics.local_search.state import NOW, State


@inlined
def takes_crew(mill: Mill, kind: int) -> bool:
    return len(mill.crews) > 0 and kind != NO_SETUP and mill.setups[kind].crew_ticks > 0


@inlined
def takes_beam(mill: Mill, kind: int) -> bool:
    return len(mill.ready) > 0 and kind != NO_SETUP and mill.setups[kind].takes_beam > 0


@inlined
def _overbooking(mill: Mill, state: State, period: int, share: int) -> int:
    """With a further share. Even the least can take a whole setup's move to mend, so it counts half a crew more."""
    over: int = state.bookings.crews[np.uint64(period)] + share - mill.crews[np.uint64(period)]
    return over + mill.whole_crew // 2 if over > 0 else over


@inlined
def _excess(mill: Mill, state: State, period: int, share: int) -> int:
    """What a further share adds to a period's overbooking."""
    return max(_overbooking(mill, state, period, share), 0) - max(_overbooking(mill, state, period, 0), 0)


@inlined
def _charge(mill: Mill, state: State, period: int, share: int) -> float:
    excess, bookings = _excess(mill, state, period, share), state.bookings
    charge: float = bookings.tolls[np.uint64(period)] * share + (bookings.charges[0].fine * excess if excess else 0.0)
    return charge


@inlined
def crew_charge(mill: Mill, state: State, group: int, kind: int, start: int) -> float:
    """The tolls and fines of a setup. One that would outlast the horizon fails on other grounds."""
    charge = 0.0
    for tick in range(min(mill.setups[kind].crew_ticks, mill.groups[group].ticks - start)):
        period, share = mill.period[np.uint64(group), np.uint64(start + tick)], crew_share(mill, kind, tick)
        if share > mill.crews[np.uint64(period)]:
            return np.inf
        charge += _charge(mill, state, period, share)
    return charge


@inlined
def _book_crew(mill: Mill, state: State, period: int, share: int, sign: int) -> None:
    crews, charges = state.bookings.crews, state.bookings.charges[0]
    crews[period] += min(sign, 0) * share
    charges.excess += sign * _excess(mill, state, period, share)
    if charges.fine < np.inf:
        charges.charged += sign * _charge(mill, state, period, share)
    crews[period] += max(sign, 0) * share


@inlined
def adjust_tolls(mill: Mill, state: State) -> None:
    """A subgradient step: a toll rises while its period is overbooked, and falls while a crew is free."""
    tolls, pace = state.bookings.tolls, state.bookings.charges[0].pace
    for period in range(len(tolls)):
        tolls[period] = max(tolls[period] + pace * _overbooking(mill, state, period, 0), 0.0)


@inlined
def first_beam(mill: Mill, state: State, group: int, order: int) -> int:
    """The tick from which the order can have a beam."""
    first, bookings = 0, state.bookings
    for supply in range(len(mill.ready)):
        if not mill.supplied[supply, mill.orders[order].article]:
            continue
        if bookings.first_beam[supply] < 0:
            bookings.first_beam[supply] = taken = 0
            for period in range(mill.ready.shape[1]):
                taken += bookings.beams[supply, period]
                if taken >= mill.ready[supply, period]:
                    bookings.first_beam[supply] = period + 1
        first = max(first, bookings.first_beam[supply])
    return tick_at(mill.tick, group, first)


@inlined
def delay_cost(mill: Mill, state: State, group: int, order: int, end: int) -> float:
    """What a piece that ends at this tick adds to the cost of its order's finish."""
    if len(state.bookings.finishes) == 0:
        return 0.0
    tally, finish = state.tallies[np.uint64(order)], finish_of(mill, group, min(end, mill.horizon))
    paid = max(tally.finish, tally.forgiven)
    return finish_cost(mill, order, finish) - finish_cost(mill, order, paid) if finish > paid else 0.0


@inlined
def _book_finish(mill: Mill, state: State, order: int, finish: int, sign: int) -> None:
    counts, tally, on_time = state.bookings.finishes, state.tallies[order], max(mill.orders[order].due, 0)
    if finish > on_time and pays_by_finish(mill, order):
        counts[order, finish] += sign
        last = max(tally.finish, finish)
        while last > on_time and counts[order, last] == 0:
            last -= 1
        state.totals[0].finishes += finish_cost(mill, order, last) - finish_cost(mill, order, tally.finish)
        tally.finish = last if last > on_time else 0


@inlined
def book_piece(mill: Mill, state: State, loom: int, position: int, sign: int) -> None:
    piece, group, bookings = state.pieces[NOW, loom, position], mill.looms[loom].group, state.bookings
    ticks = mill.groups[group].ticks
    if takes_crew(mill, piece.kind):
        for tick in range(min(mill.setups[piece.kind].crew_ticks, ticks - piece.start)):
            _book_crew(mill, state, mill.period[group, piece.start + tick], crew_share(mill, piece.kind, tick), sign)
    if takes_beam(mill, piece.kind) and piece.start < tick_at(mill.tick, group, mill.ready.shape[1]):
        for supply in range(len(mill.ready)):
            if mill.supplied[supply, mill.orders[piece.order].article]:
                bookings.beams[supply, mill.period[group, piece.start]] += sign
                bookings.first_beam[supply] = -1
    if len(bookings.finishes) > 0 and ticks > 0:
        _book_finish(mill, state, piece.order, finish_of(mill, group, min(piece.end, ticks)), sign)


@inlined
def has_bookings(state: State) -> bool:
    return len(state.bookings.crews) + len(state.bookings.beams) + len(state.bookings.finishes) > 0


@inlined
def set_booked(mill: Mill, state: State, loom: int, booked: bool) -> None:
    """Count a loom's pieces into the bookings, or out of them."""
    if has_bookings(state) and state.flags[loom].booked != booked:
        state.flags[loom].booked = booked
        for position in range(state.lists[NOW, loom].count):
            book_piece(mill, state, loom, position, 1 if booked else -1)
