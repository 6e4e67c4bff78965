"""The arrays that the local search works on.

A loom is a list of *pieces*, each a quantity of one order. Lateness only grows with time, so each piece starts as early
as its loom, its release, the beams and the crews allow, and the list fixes the times. All times here are ticks.
"""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import Array, Floats, Ints, IntTable, record

# The versions of each loom: as it is, as it was before this step, in the best schedule, and in the previous one.
NOW, SAVED, BEST, PREVIOUS = range(4)

# `pin_start` and `pin_end` are periods, and both 0 in a piece with no pin. `kind` is that of its setup. `spare` is its
# latest end that adds no cost, and `limit` its latest end. `penalty` is the part of `cost` that is not late work.
# The cost of an order's finish is in no piece.
_WHOLE_FIELDS = ("order", "quantity", "pin_start", "pin_end", "kind", "start", "end", "spare", "limit")
PIECE = np.dtype([*((name, np.int32) for name in _WHOLE_FIELDS), ("penalty", float), ("cost", float)], align=True)
# One version of a loom. `cost` includes what it pays for differing from the previous schedule.
LIST = record("count", "cost")
# `booked` says that its pieces are counted in the `Bookings`, and `seen` is the last search that looked at it.
FLAGS = record("touched differs_from_best booked seen")
# `missing` is the quantity that is on no loom, and `fine` the cost of each unit of it. `finish` is the last late
# one that is booked, or 0, and `former` what it was before this step. A finish up to `forgiven` is taken as paid for.
TALLY = record("missing runs hosts waiting finish former forgiven", "fine key")
# `finishes` is what the booked finishes cost, and `former_finishes` what they did before this step.
TOTALS = record("touched differing waiting searches", "cost shortfall best_cost finishes former_finishes")
# Unless the `fine` for each share is infinite, the crews may be overbooked, and `excess` is by how much. `pace` is that
# at which the tolls follow the demand. `charged` is what this step has paid in fines and tolls, and `impatience` is
# what it reckons that a tick of waiting for a crew costs the pieces that follow.
CHARGES = record("excess", "fine pace charged impatience")
# The most looms that are remembered for one order.
MOST_HOSTS = 24

Pieces = Annotated[Array, PIECE, 3]


class Bookings(NamedTuple):
    """What ties the looms to each other. Each array is empty where the problem has no such rule."""

    crews: Ints  # [period]: at work
    tolls: Floats  # [period]: for a share of a crew. Like the fines, they steer the search and are no part of the cost.
    charges: Annotated[Array, CHARGES, 1]  # one record
    beams: IntTable  # [supply, period]: taken
    first_beam: Ints  # [supply]: the period from which one more can be taken, or -1 until that is worked out
    finishes: Annotated[Array, np.dtype(np.int32), 2]  # [order, period]: the late pieces that finish then


class State(NamedTuple):
    pieces: Pieces  # [version, loom, position]
    lists: Annotated[Array, LIST, 2]  # [version, loom]
    flags: Annotated[Array, FLAGS, 1]  # [loom]
    tallies: Annotated[Array, TALLY, 1]  # [order]
    hosts: Annotated[Array, np.dtype(np.int32), 3]  # [0 now or 1 previously, order]: its looms, then -1s
    touched: Ints  # the looms that this step has changed
    differing: Ints  # the looms that differ from the best schedule
    waiting: Ints  # the orders with something missing, and some that had
    bookings: Bookings
    totals: Annotated[Array, TOTALS, 1]  # one record: the lengths of those three lists, and the costs
    seed: Ints
    relatives: Annotated[Array, np.dtype(np.int32), 2]  # [order]: some orders that it is cheap to weave beside
    change_cost: float  # of a loom whose list is not the previous schedule's; 0 where there is none


class Mix(NamedTuple):
    """How often a step is of each kind, and how it goes about it. Costs are in setup penalties."""

    exchanges: float = 15.0  # exchanges of strings that are tried for each step of ruin and recreate
    restoring: float = 0.1  # the share of those steps that put looms back as the previous schedule had them
    most_looms: int = 4  # that one step ruins
    longest_string: int = 3
    related: float = 0.85  # the chance that the next loom to ruin has a related order
    shaving: float = 0.15  # the chance that a piece loses only a part
    whole_order: float = 0.2  # the chance that one order is taken off all its looms
    forgiving: float = 0.3  # the chance that an order is placed as if it were late already
    relatives: int = 5  # how many looms with a related order are tried for a place
    strangers: int = 3  # and how many others
    split: float = 0.5  # the most that a place is charged for leaving a part of the order to another run
    time: float = 6.0  # the most that it is charged for a loom's whole horizon
    noise: float = 0.08
