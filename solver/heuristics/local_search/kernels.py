"""What the local search calls: take up a schedule, complete it, anneal it, and give back the best."""

import numpy as np

from solver.arrays.layout import NO_SETUP, PLACED, UNLIMITED, Ints, Mill, Placed, Plateau
from solver.arrays.random_kernels import random
from solver.arrays.run_kernels import output_of, terms_of
from solver.compiling.compiler import inlined, kernel
from solver.heuristics.local_search.booking_kernels import adjust_tolls, set_booked
from solver.heuristics.local_search.exchanging_kernels import cost_of_exchange, exchange, pick_strings
from solver.heuristics.local_search.placing_kernels import Taste, place, recreate
from solver.heuristics.local_search.ruining_kernels import restore, ruin
from solver.heuristics.local_search.state import NOW, SAVED, Mix, State
from solver.heuristics.local_search.step_kernels import (
    add_missing,
    added_cost,
    close_loom,
    end_step,
    open_loom,
    shortfall,
    take_off,
)
from solver.heuristics.local_search.timing_kernels import FIRST, kind_after

# How many looms are tried for each piece of a first schedule.
_FIRST_RELATIVES, _FIRST_STRANGERS = 12, 36
# A step draws its impatience from this share of the scale up to the whole.
_LEAST_IMPATIENCE = 0.03


@kernel
def fill_in(mill: Mill, state: State, version: int) -> None:
    """From the order and the times of each piece, work out its setup and its quantity."""
    for loom in range(len(mill.looms)):
        before = FIRST
        for position in range(state.lists[version, loom].count):
            piece = state.pieces[version, loom, position]
            piece.kind, before = kind_after(mill, loom, before, piece.order), piece.order
            output = output_of(terms_of(mill, piece.order, loom, piece.kind), piece.end - piece.start)
            piece.quantity = min(max(output, 0), mill.orders[piece.order].work)
    for order in range(len(mill.orders)):
        state.tallies[order].missing, state.tallies[order].runs = mill.orders[order].work, 0
    # What exceeds an order's work or runs comes off its later pieces, and off pinned ones last.
    for pinned in (True, False):
        for loom in range(len(mill.looms)):
            for position in range(state.lists[version, loom].count):
                piece = state.pieces[version, loom, position]
                tally = state.tallies[piece.order]
                if (piece.pin_end > 0) == pinned:
                    allowed = pinned or tally.runs < mill.orders[piece.order].max_runs
                    piece.quantity = min(piece.quantity, tally.missing) if allowed else 0
                    tally.missing, tally.runs = tally.missing - piece.quantity, tally.runs + 1


@kernel
def adopt(mill: Mill, state: State) -> None:
    """Take up the pieces that `fill_in` has just completed, in a state that is new. What does not fit is taken off."""
    for order in range(len(mill.orders)):
        add_missing(state, order, 0)
    # Each setup first holds its crew where it was, so that no loom takes another's by moving up.
    for loom in range(len(mill.looms)):
        set_booked(mill, state, loom, True)
    for pinned in (False, True):
        for loom in range(len(mill.looms)):
            if (mill.groups[mill.looms[loom].group].pinned + mill.looms[loom].held > 0) == pinned:
                open_loom(mill, state, loom)
                state.lists[SAVED, loom].count, state.lists[SAVED, loom].cost = 0, 0.0
                close_loom(mill, state, loom)
                position = state.lists[NOW, loom].count
                while state.lists[NOW, loom].cost == np.inf and position > 0:
                    position = min(position, state.lists[NOW, loom].count) - 1
                    open_loom(mill, state, loom)
                    take_off(state, loom, position, UNLIMITED)
                    close_loom(mill, state, loom)
    end_step(mill, state, True)


@kernel
def complete(mill: Mill, state: State, sequence: Ints, scale: float) -> None:
    """Place what is missing of these orders, in this sequence."""
    taste = Taste(scale / 2, scale / mill.horizon, 0.0, _FIRST_RELATIVES, _FIRST_STRANGERS)
    for order in sequence:
        place(mill, state, order, taste, np.inf)
        end_step(mill, state, added_cost(state) < np.inf)


@inlined
def _keeps_run_limits(mill: Mill, state: State) -> bool:
    for index in range(state.totals[0].touched):
        for position in range(state.lists[NOW, state.touched[index]].count):
            order = state.pieces[NOW, state.touched[index], position].order
            if state.tallies[order].runs > mill.orders[order].max_runs:
                return False
    return True


@kernel
def anneal(mill: Mill, state: State, mix: Mix, scale: float, plateau: Plateau) -> None:
    """Each step ruins and recreates. The exchanges that come between are not counted."""
    steps, temperature, goal = plateau
    totals, seed, charges = state.totals[0], state.seed, state.bookings.charges[0]
    while steps > 0 and totals.best_cost > goal:
        allowed = -temperature * np.log(1 - random(seed))
        if charges.fine < np.inf:
            charges.charged, charges.impatience = 0.0, scale * _LEAST_IMPATIENCE ** random(seed)
        is_exchange, is_restoring = random(seed) * (1 + mix.exchanges) >= 1, False
        if is_exchange:
            one, two = pick_strings(mill, state)
            if one == two or not cost_of_exchange(mill, state, one, two, allowed) <= allowed:
                continue
            exchange(mill, state, one, two)
            is_sound = True
        elif state.change_cost > 0 and random(seed) < mix.restoring:
            is_sound, is_restoring = restore(mill, state), True
        else:
            ruin(mill, state, mix)
            is_sound = True
        # Where crews are few, the loom that is closed first gets them.
        for index in range(totals.touched - 1, -1, -1):
            close_loom(mill, state, state.touched[index])
        is_sound = is_sound and added_cost(state) < np.inf and (not is_restoring or _keeps_run_limits(mill, state))
        if not is_exchange:
            steps -= 1
            is_sound = is_sound and recreate(mill, state, mix, scale, allowed + totals.shortfall + scale)
        allowed -= charges.charged
        end_step(mill, state, is_sound and added_cost(state) + shortfall(mill, state) - totals.shortfall <= allowed)
        if not is_exchange and charges.fine < np.inf:
            adjust_tolls(mill, state)


@kernel
def runs_of(mill: Mill, state: State, version: int) -> Placed:
    size = 0
    for loom in range(len(mill.looms)):
        size += state.lists[version, loom].count
    runs, size = np.empty(size, PLACED), 0
    for loom in range(len(mill.looms)):
        group = mill.looms[loom].group
        for position in range(state.lists[version, loom].count):
            piece, run = state.pieces[version, loom, position], runs[size]
            run.loom, run.order, size = loom, piece.order, size + 1
            last = min(piece.end, mill.groups[group].ticks)
            run.start, run.end = mill.period[group, min(piece.start, last)], mill.period[group, max(last - 1, 0)] + 1
            if piece.kind == NO_SETUP:
                run.start = 0
            if piece.pin_end > 0:
                run.start, run.end = min(run.start, piece.pin_start), max(run.end, piece.pin_end)
    return runs[:size]
