"""The bound by order: with the looms' time and articles priced, each order's cheapest way to cover its work.

A *piece* is a run, of which only the output, the finish and the reduced cost matter. Outputs count in parts of the
order's work, rounded up, and finishes in *levels* that cost what their earliest does. Either only makes covers cheaper.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays.finishing import costs_by_finish
from solver.arrays.layout import RUN, Floats, FloatTable, Ints, IntTable, Mill
from solver.arrays.run_kernels import ceil_div, finish_of
from solver.by_run.dual_kernels import Duals, is_new_kind, tabulate
from solver.by_run.ports import Ports
from solver.by_run.pricing_kernels import (
    END,
    Potentials,
    PricedRuns,
    Subproblem,
    can_start,
    list_carried,
    list_ends,
    paid_to_start,
)
from solver.compiling.compiler import allocating, inlined, kernel
from solver.master.finishes import split_orders_that_pay
from solver.master.row_kernels import link_rows

# The finishes of one level differ in cost by no more than this share.
_LEVEL_WIDTH = 0.02


class Levels(NamedTuple):
    first: Ints  # [order]: its first level
    of_finish: IntTable  # [order, finish]
    costs: Floats  # [level]


class Pieces(NamedTuple):
    costs: FloatTable  # [level, parts]: the least reduced cost of such a run
    levels: Levels


def levels_of(mill: Mill) -> Levels:
    steps, costs = np.zeros((len(mill.orders), mill.horizon + 2), np.int64), [np.zeros(1)] * len(mill.orders)
    for order in split_orders_that_pay(mill):
        by_finish = costs_by_finish(mill, order)
        by_finish = np.maximum(by_finish, by_finish[mill.orders["first_finish"][order]])
        bands = np.floor(np.log(by_finish + 1e-300) / _LEVEL_WIDTH)
        _, earliest, steps[order, :-1] = np.unique(bands, return_index=True, return_inverse=True)
        costs[order] = by_finish[earliest]
    first = np.cumsum([0, *map(len, costs)])
    return Levels(first, first[:-1, None] + steps, np.concatenate(costs))


@inlined
def _parts(mill: Mill, pieces: Pieces, order: int, output: int) -> int:
    work = mill.orders[order].work
    return ceil_div(min(output, work), ceil_div(work, pieces.costs.shape[1] - 1))


@allocating
def _price_order(mill: Mill, subproblem: Subproblem, order: int, pieces: Pieces) -> None:
    ports, _, paid, nodes, ends = subproblem
    article, first_length = mill.orders[order].article, paid.first_length[order]
    last_port = ports.first[article + 1] - 1
    parts = np.empty(paid.first_length[order + 1] - first_length, np.uint64)
    level = np.empty(mill.horizon + 1, np.uint64)
    for length in range(len(parts)):
        parts[length] = _parts(mill, pieces, order, paid.lengths[first_length + length].output)
    for end in range(len(level)):
        level[end] = pieces.levels.of_finish[order, finish_of(mill, paid.number, mill.tick[paid.number, end])]
    for start in range(mill.horizon):
        if not can_start(mill, paid, order, start):
            continue
        count = list_ends(mill, subproblem, order, start)
        table, earned = 0, -np.inf
        for at in range(ports.first[article], last_port + 1):
            port = ports.ports[at]
            earned = max(earned, nodes[port.before, start] + paid_to_start(mill, paid, article, port, start))
            if at < last_port and not is_new_kind(ports, article, at + 1):
                continue
            for index in range(count):
                choice = ends[np.uint64(index)]
                length = paid.lengths[np.uint64(first_length + table + choice.ticks)]
                value = choice.value + length.value - choice.paying * length.share - earned
                piece = (level[np.uint64(choice.end)], parts[np.uint64(table + choice.ticks)])
                pieces.costs[piece] = min(pieces.costs[piece], value)
            table, earned = table + paid.longest[order] + 1, -np.inf


@kernel
def cheapest_pieces(mill: Mill, ports: Ports, duals: Duals, group: int, potentials: Potentials, pieces: Pieces) -> None:
    """Lower the pieces' costs to those of the runs on this group."""
    nodes, mounted = potentials
    paid = tabulate(mill, ports, duals, group)
    subproblem = Subproblem(ports, duals, paid, nodes, np.empty(mill.horizon, END))
    for order in range(len(mill.orders)):
        # Here a late run pays by its output, so none may be left out.
        paid.last_end[order] = mill.horizon
        _price_order(mill, subproblem, order, pieces)
    links = link_rows(mill, duals.rows)
    carrying = PricedRuns(np.empty(mill.horizon, RUN), np.empty(mill.horizon))
    for loom in range(len(mill.looms)):
        order = mill.looms[loom].mounted
        if mill.looms[loom].group == group and order >= 0:
            for at in range(list_carried(mill, duals, links, nodes, loom, carrying)):
                run = carrying.runs[at]
                level = pieces.levels.of_finish[order, finish_of(mill, group, mill.tick[group, run.end])]
                parts = _parts(mill, pieces, order, run.output)
                pieces.costs[level, parts] = min(pieces.costs[level, parts], carrying.values[at] - mounted[loom])


@kernel
def cheapest_covers(mill: Mill, pieces: Pieces) -> Floats:
    """For each order, with any number of each piece. No piece may cost less than 0, but for rounding errors."""
    covers, cover, levels = np.empty(len(mill.orders)), np.zeros(pieces.costs.shape[1]), pieces.levels
    for order in range(len(mill.orders)):
        whole, covers[order] = _parts(mill, pieces, order, mill.orders[order].work), np.inf
        for amount in range(1, whole + 1):
            cover[amount] = np.inf
        for level in range(levels.first[order], levels.first[order + 1]):
            if levels.costs[level] >= covers[order]:
                break
            cheapest_larger = np.inf
            for parts in range(whole, 0, -1):
                cost = max(pieces.costs[level, parts], 0.0)
                if cost < min(cheapest_larger, cover[parts]):
                    cheapest_larger = cost
                    for amount in range(1, whole + 1):
                        at, rest = np.uint64(amount), np.uint64(max(amount - parts, 0))
                        cover[at] = min(cover[at], cost + cover[rest])
            covers[order] = min(covers[order], levels.costs[level] + cover[whole])
    return covers
