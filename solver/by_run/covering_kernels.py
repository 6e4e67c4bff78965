"""The bound by order: with the looms' time and articles priced, each order's cheapest way to cover its work.

A *piece* is a run, of which only the output and the reduced cost matter. Outputs count in parts of the order's work,
rounded up, which can only make a cover cheaper.
"""

import numpy as np

from solver.arrays.layout import RUN, Array, Floats, FloatTable, Mill
from solver.arrays.run_kernels import ceil_div
from solver.by_run.ports import Ports
from solver.by_run.pricing_kernels import (
    END,
    Duals,
    Paid,
    can_start,
    is_new_kind,
    list_carried,
    list_ends,
    paid_to_start,
    tabulate,
)
from solver.compiling.compiler import inlined, kernel, subroutine
from solver.master.row_kernels import link_rows


@inlined
def _parts(mill: Mill, pieces: FloatTable, order: int, output: int) -> int:
    work = mill.orders[order].work
    return ceil_div(min(output, work), ceil_div(work, pieces.shape[1] - 1))


@subroutine
def _price_lengths(
    mill: Mill, ports: Ports, duals: Duals, paid: Paid, nodes: FloatTable, order: int, ends: Array, least: Floats
) -> None:
    """Lower `least`, which is laid out as `paid.lengths`, to the least reduced cost of the order's runs at any time."""
    article = mill.orders[order].article
    last_port = ports.first[article + 1] - 1
    for start in range(mill.pin.shape[1]):
        if not can_start(mill, paid, order, start):
            continue
        count, table, earned = (
            list_ends(mill, duals, paid, nodes, order, start, ends),
            paid.first_length[order],
            -np.inf,
        )
        for at in range(ports.first[article], last_port + 1):
            port = ports.ports[at]
            earned = max(earned, nodes[port.before, start] + paid_to_start(paid, article, port, start))
            if at < last_port and not is_new_kind(ports, article, at + 1):
                continue
            for index in range(count):
                choice = ends[np.uint64(index)]
                length = np.uint64(table + choice.ticks)
                value = choice.value + paid.lengths[length].value - choice.paying * paid.lengths[length].share
                least[length] = min(least[length], value - earned)
            table, earned = table + paid.longest[order] + 1, -np.inf


@kernel
def cheapest_pieces(
    mill: Mill, ports: Ports, duals: Duals, group: int, nodes: FloatTable, mounted: Floats, pieces: FloatTable
) -> None:
    """Lower `pieces[order, parts]` to the least reduced cost of a run on this group that yields so many parts."""
    paid, horizon = tabulate(mill, ports, duals, group), mill.pin.shape[1]
    least, ends = np.empty(len(paid.lengths)), np.empty(horizon, END)
    for order in range(len(mill.orders)):
        # Here a late run pays by its output, so none may be left out.
        paid.deadline[order] = horizon
        for length in range(paid.first_length[order], paid.first_length[order + 1]):
            least[length] = np.inf
        _price_lengths(mill, ports, duals, paid, nodes, order, ends, least)
        for length in range(paid.first_length[order], paid.first_length[order + 1]):
            parts = _parts(mill, pieces, order, paid.lengths[length].output)
            pieces[order, parts] = min(pieces[order, parts], least[length])
    links, runs, values = link_rows(mill, duals.rows), np.empty(horizon, RUN), np.empty(horizon)
    for loom in range(len(mill.looms)):
        order = mill.looms[loom].mounted
        if mill.looms[loom].group == group and order >= 0:
            for at in range(list_carried(mill, duals, links, nodes, loom, runs, values)):
                parts = _parts(mill, pieces, order, runs[at].output)
                pieces[order, parts] = min(pieces[order, parts], values[at] - mounted[loom])


@kernel
def cheapest_covers(mill: Mill, pieces: FloatTable) -> Floats:
    """For each order, with any number of each piece. No piece may cost less than 0, but for rounding errors."""
    covers, cover = np.empty(len(mill.orders)), np.zeros(pieces.shape[1])
    for order in range(len(mill.orders)):
        whole = _parts(mill, pieces, order, mill.orders[order].work)
        for amount in range(1, whole + 1):
            cover[amount] = np.inf
        cheapest_larger = np.inf
        for parts in range(whole, 0, -1):
            cost = max(pieces[order, parts], 0.0)
            if cost < cheapest_larger:
                cheapest_larger = cost
                for amount in range(1, whole + 1):
                    at, rest = np.uint64(amount), np.uint64(max(amount - parts, 0))
                    cover[at] = min(cover[at], cost + cover[rest])
        covers[order] = cover[whole]
    return covers
