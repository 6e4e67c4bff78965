"""The recreate step: putting what is missing of each order where it costs least."""

from typing import NamedTuple

import numpy as np

from solver.arrays.layout import Mill
from solver.arrays.random_kernels import below, random
from solver.arrays.run_kernels import ceil_div, late_cost, output_of, penalties_of, terms_of, tick_at, ticks_for
from solver.compiling.compiler import inlined, subroutine
from solver.heuristics.local_search.booking_kernels import set_booked, takes_beam, takes_crew
from solver.heuristics.local_search.state import MOST_HOSTS, NOW, Mix, State
from solver.heuristics.local_search.step_kernels import added_cost, close_loom, open_loom, some_host, some_relative
from solver.heuristics.local_search.timing_kernels import (
    Cloth,
    Slot,
    cloth_of,
    cost_of,
    cost_of_rest,
    kind_after,
    lay,
    length_of,
    slot_at,
)

# The most orders that one step places, and the most of its touched looms that are tried for each.
_MOST_ORDERS, _MOST_TOUCHED = 48, 12
# With no more runs left than this, each takes its share of the order, or the last could not hold the rest.
_FEW_RUNS = 8


class Taste(NamedTuple):
    """The weights with which one step chooses among places, in units of cost, and how many looms it tries."""

    split: float  # for leaving a part of the order to another run
    time: float  # for each tick of a loom
    noise: float
    relatives: int
    strangers: int


class Place(NamedTuple):
    score: float  # the cost of a unit, with the weights of the `Taste`
    loom: int
    position: int
    quantity: int


@inlined
def _room_before(mill: Mill, state: State, loom: int, position: int, order: int) -> tuple[float, int, int]:
    """For a new piece before the one at `position`: what that one pays more, and the new one's `spare` and `limit`."""
    group = mill.looms[loom].group
    if position == state.lists[NOW, loom].count:
        return 0.0, mill.groups[group].ticks, mill.groups[group].ticks
    piece = state.pieces[NOW, loom, position]
    kind, length, added = kind_after(mill, loom, order, piece.order), piece.end - piece.start, 0.0
    if kind != piece.kind:
        terms = terms_of(mill, piece.order, loom, kind)
        length = length_of(mill, group, terms, kind, cloth_of(piece))
        added = penalties_of(terms, length) - piece.penalty
    spare, limit = piece.spare - length, piece.limit - length
    if piece.pin_end > 0:
        limit = min(limit, mill.tick[group, piece.pin_start])
    is_late = piece.end > tick_at(mill.tick, group, mill.orders[piece.order].due)
    if takes_crew(mill, kind) or takes_beam(mill, kind) or (is_late and length != piece.end - piece.start):
        spare = 0
    return added, min(spare, limit), limit


@inlined
def _best_at(mill: Mill, state: State, spot: tuple[int, int], order: int, taste: Taste, best: Place) -> Place:
    """A new piece at a loom's position, or more on the piece there if that is of the order, where that beats `best`."""
    loom, position = spot
    pieces, group = state.pieces, mill.looms[loom].group
    record, wanted = mill.orders[order], state.tallies[order].missing
    slot = slot_at(state, loom, position)
    start, kind = max(slot.free, mill.tick[group, record.release]), kind_after(mill, loom, slot.before, order)
    terms = terms_of(mill, order, loom, kind)
    piece = pieces[NOW, loom, min(position, pieces.shape[2] - 1)]
    extends = position < state.lists[NOW, loom].count and piece.order == order
    runs_left = record.max_runs - state.tallies[order].runs
    if extends:
        cloth, start, taken = cloth_of(piece), piece.start, piece.end - piece.start
        fixed, paid, spare, limit = -piece.penalty, cost_of(mill, state, loom, piece), piece.spare, piece.limit
    elif slot.before == order or runs_left <= 0 or state.lists[NOW, loom].count == pieces.shape[2]:
        return best
    else:
        cloth, taken, paid = Cloth(order, 0, 0, 0), 0, 0.0
        fixed, spare, limit = _room_before(mill, state, loom, position, order)
        spare, limit = min(spare, tick_at(mill.tick, group, record.due)), min(limit, mill.tick[group, record.deadline])
    held, may_wait = cloth.quantity, takes_crew(mill, kind) or takes_beam(mill, kind)
    if limit <= start or fixed + terms.penalty >= best.score * wanted:
        return best
    shortest, longest = ticks_for(terms, held + 1), min(ticks_for(terms, held + wanted), limit - start)
    if longest < shortest:
        return best
    length = max(shortest, spare - start)
    if not extends and runs_left <= _FEW_RUNS:
        length = max(length, ticks_for(terms, ceil_div(wanted, runs_left)))
    length, stride, last_score = min(length, longest), 1, np.inf
    noise = taste.noise * random(state.seed)
    while True:
        quantity, cost = min(wanted, output_of(terms, length) - held), fixed + penalties_of(terms, length)
        budget = best.score * wanted
        if start + length > spare or may_wait:
            if not extends and cost + late_cost(mill, order, group, start, start + length) >= budget:
                break
            laid = lay(mill, state, slot, Cloth(order, held + quantity, cloth.pin_start, cloth.pin_end))
            cost = laid.cost - paid
            if cost < np.inf:
                cost += cost_of_rest(mill, state, Slot(loom, order, laid.end), position + extends, budget - cost)
        if cost >= budget:
            break
        weighed = cost + noise + taste.time * max(length - taken, 0) + (taste.split if quantity < wanted else 0.0)
        if weighed < best.score * quantity:
            best = Place(weighed / quantity, loom, position, quantity)
        if length == longest:
            break
        # Longer runs are tried in growing strides while a unit gets cheaper, and then only the longest.
        length = longest if weighed > last_score * quantity else min(longest, length + stride)
        stride, last_score = 2 * stride, weighed / quantity
    return best


@inlined
def _candidate(state: State, order: int, index: int, taste: Taste, offset: int) -> int:
    """The looms to try, in turn: those that are touched, the order's own now and previously, its relatives', any."""
    touched, hosts = state.totals[0].touched, state.tallies[order].hosts
    loom: int
    if index < min(touched, _MOST_TOUCHED):
        loom = state.touched[touched - 1 - index]
    elif (index := index - min(touched, _MOST_TOUCHED)) < hosts:
        loom = state.hosts[0, order, index]
    elif (index := index - hosts) < taste.relatives:
        loom = some_host(state, some_relative(state, order))
    elif (index := index - taste.relatives) < MOST_HOSTS and state.hosts[1, order, index] >= 0:
        loom = state.hosts[1, order, index]
    else:
        loom = (index + offset) % len(state.flags)
    return loom


@inlined
def _best_place(mill: Mill, state: State, order: int, taste: Taste) -> Place:
    totals, looms, best = state.totals[0], len(mill.looms), Place(np.inf, -1, 0, 0)
    totals.searches += 1
    known = min(totals.touched, _MOST_TOUCHED) + state.tallies[order].hosts + taste.relatives
    offset, strangers = below(state.seed, looms), 0
    for index in range(known + looms + min(looms, MOST_HOSTS)):
        if strangers >= taste.strangers and best.loom >= 0:
            break
        loom = _candidate(state, order, index, taste, offset)
        if loom < 0 or state.flags[loom].seen == totals.searches or mill.fits[order, mill.looms[loom].type].rate == 0:
            continue
        state.flags[loom].seen = totals.searches
        strangers += index >= known and not (index - known < MOST_HOSTS and state.hosts[1, order, index - known] >= 0)
        group, count = mill.looms[loom].group, state.lists[NOW, loom].count
        release = mill.tick[group, mill.orders[order].release]
        set_booked(mill, state, loom, False)
        for position in range(count + 1):
            # A piece that is done before the order's release is seldom worth delaying past it.
            if position == count or state.pieces[NOW, loom, position].end > release or best.loom < 0:
                best = _best_at(mill, state, (loom, position), order, taste, best)
        set_booked(mill, state, loom, True)
    return best


@subroutine
def place(mill: Mill, state: State, order: int, taste: Taste, budget: float) -> bool:
    """Put what is missing of an order on the looms, the cheapest part first, for as long as there is room.

    False if it gave up because the step has cost more than `budget`.
    """
    pieces, tally = state.pieces, state.tallies[order]
    while tally.missing > 0:
        _, loom, position, quantity = _best_place(mill, state, order, taste)
        if loom < 0:
            break
        open_loom(mill, state, loom)
        its_list, piece = state.lists[NOW, loom], pieces[NOW, loom, position]
        if position == its_list.count or piece.order != order:
            for later in range(its_list.count, position, -1):
                pieces[NOW, loom, later] = pieces[NOW, loom, later - 1]
            piece.order, piece.quantity, piece.pin_start, piece.pin_end = order, 0, 0, 0
            its_list.count += 1
            tally.runs += 1
        piece.quantity += quantity
        tally.missing -= quantity
        close_loom(mill, state, loom)
        if not added_cost(state) + state.bookings.charges[0].charged <= budget:
            return False
    return True


@inlined
def recreate(mill: Mill, state: State, mix: Mix, scale: float, budget: float) -> bool:
    """Place the orders with something missing, in one of several sequences. False if that passes the budget."""
    seed, waiting, tallies, rule = state.seed, state.waiting, state.tallies, below(state.seed, 4)
    count = state.totals[0].waiting
    # The orders that this step has made missing stand last.
    first = max(count - _MOST_ORDERS, 0)
    if first > 0:
        lucky = below(seed, first)
        waiting[lucky], waiting[first] = waiting[first], waiting[lucky]
    for index in range(first, count):
        order = waiting[index]
        record, key = mill.orders[order], random(seed)
        if rule == 1:
            key = -tallies[order].missing * (1 + 0.3 * key)
        elif rule == 2:
            key = (record.due - record.release) * (1 + 0.3 * key)
        elif rule == 3:
            key = record.due + 2 * key
        tallies[order].key, at = key, index
        while at > first and tallies[waiting[at - 1]].key > key:
            waiting[at], at = waiting[at - 1], at - 1
        waiting[at] = order
    split, time = mix.split * random(seed), mix.time * random(seed) / mill.horizon
    taste = Taste(scale * split, scale * time, scale * mix.noise, mix.relatives, mix.strangers)
    for index in range(first, count):
        order, tally = waiting[index], tallies[waiting[index]]
        # To give up on an order keeps it from filling every gap before its due date, only to be late after all.
        if len(state.bookings.finishes) > 0 and random(seed) < mix.forgiving:
            tally.forgiven = max(tally.former, mill.orders[order].due + 1)
        is_within_budget, tally.forgiven = place(mill, state, order, taste, budget), 0
        if not is_within_budget:
            return False
    return True
