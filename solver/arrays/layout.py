"""The arrays that kernels take.

A *group* is a set of looms that can stand in for each other: one type, the same stops, the same orders in the previous
schedule if moves have a penalty, and no pins. A loom with pins is a group of its own, unless it is only *held*: pinned
to its mounted order from period 0, and like any other after that. A *tick* counts a group's working periods, so stops
do not exist in ticks.
"""

from collections.abc import Sequence
from typing import Annotated, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def record(whole: str, real: str = "") -> np.dtype[np.void]:
    """A record type, from the names of its integer and its float fields."""
    return np.dtype([(name, np.int64) for name in whole.split()] + [(name, np.float64) for name in real.split()])


# `penalty` is that of the order's cheapest setup. Article 0 is no article, and beam 0 no limit. `beam_change` is a kind
# of setup. No schedule finishes the order before `first_finish`, or may after `deadline`.
ORDER = record(
    "work release due article max_runs beam beam_change min_run deadline first_finish",
    "weight penalty delay_weight miss_penalty",
)
# An order on a loom type. `loss` is the output lost to its quickest setup, and `speed` is its row in `Mill.losses`.
FIT = record("rate loss speed")
# `loom` is one of the group's.
GROUP = record("type size ticks pinned loom")
# `held` is the period in which its hold ends, or 0.
LOOM = record("group type mounted article beam_left held")
# A kind of setup. It takes a whole crew for `crew_ticks` - 1 ticks and then `last_share` of one, or none at all.
SETUP = record("crew_ticks last_share takes_beam", "penalty")
# The kinds of setup are numbered from the default one. A run that carries on a mounted order has none.
FULL_SETUP, NO_SETUP = 0, -1
# A run on some loom of a group. `before` is the article that the loom held, or `carried(loom)`.
RUN = record("order group start end before output")
# A run on a named loom.
PLACED = record("loom order start end")
ANY = -1
UNLIMITED = 2**40

Floats = Annotated[Array, np.dtype(np.float64), 1]
FloatTable = Annotated[Array, np.dtype(np.float64), 2]
Ints = Annotated[Array, np.dtype(np.int64), 1]
IntTable = Annotated[Array, np.dtype(np.int64), 2]
Runs = Annotated[Array, RUN, 1]
Placed = Annotated[Array, PLACED, 1]


class Mill(NamedTuple):
    """A problem in arrays. Costs are in the instance's `unit`."""

    orders: Annotated[Array, ORDER, 1]
    fits: Annotated[Array, FIT, 2]  # [order, type]
    groups: Annotated[Array, GROUP, 1]
    looms: Annotated[Array, LOOM, 1]
    tick: IntTable  # [group, period]: the working periods before it
    period: IntTable  # [group, tick]: the period in which it falls
    elapsed: IntTable  # [group, tick]: the sum of period + 1 over earlier ticks
    pin: IntTable  # [group, period]: the order that is pinned there, or -1
    setup: Annotated[Array, np.dtype(np.int32), 2]  # [article before, article after]: the kind of setup
    setups: Annotated[Array, SETUP, 1]  # [kind of setup]
    losses: IntTable  # [speed, kind of setup]
    crews: Ints  # [period]: in shares, of which a whole crew has `whole_crew`; empty where there is no limit
    whole_crew: int
    moves: Annotated[Array, np.dtype(np.uint8), 2]  # [order, loom]: 1 for a move; empty where they cost nothing
    move_penalty: float
    ready: IntTable  # [supply, period]: the most beams that are taken by then
    supplied: Annotated[Array, np.dtype(np.uint8), 2]  # [supply, article]: 1 where it counts the article's beams
    horizon: int


class Columns(NamedTuple):
    """Column k belongs to `owner[k]`, an order or the looms, and has the runs from `first[k]` to `first[k+1]`."""

    owner: Ints
    cost: Floats
    first: Ints
    runs: Runs


class Plateau(NamedTuple):
    """An annealing's steps at one temperature. They end early once the cost is down to `goal`."""

    steps: int
    temperature: float
    goal: float


def joined(parts: Sequence[Columns]) -> Columns:
    """All these columns. Each part must hold no more runs than its columns have."""
    sizes = np.concatenate([[0], *(part.first[1:] - part.first[:-1] for part in parts)])
    return Columns(
        np.concatenate([np.zeros(0, np.int64), *(part.owner for part in parts)]),
        np.concatenate([np.zeros(0), *(part.cost for part in parts)]),
        sizes.cumsum(),
        # As plain integers, since numpy is slow to join records.
        np.concatenate([np.zeros(0, np.int64), *(part.runs.view(np.int64) for part in parts)]).view(RUN),
    )


def picked(columns: Columns, chosen: Array) -> Columns:
    sizes = columns.first[chosen + 1] - columns.first[chosen]
    first = np.concatenate([[0], sizes.cumsum()])
    runs = np.repeat(columns.first[chosen] - first[:-1], sizes) + np.arange(first[-1])
    return Columns(columns.owner[chosen], columns.cost[chosen], first, columns.runs[runs])
