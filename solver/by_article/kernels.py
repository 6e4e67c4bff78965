"""Pricing by article: a loom's cheapest way through the horizon, on which it is either the article's or away."""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import RUN, Array, Columns, Floats, FloatTable, Ints, Mill, Runs, record
from solver.arrays.run_kernels import NewRun, carried, with_run
from solver.by_run.dual_kernels import Duals, is_new_kind, tabulate
from solver.by_run.ports import Ports
from solver.by_run.pricing_kernels import (
    END,
    PricedRuns,
    Subproblem,
    can_start,
    cheapest_end,
    list_carried,
    list_ends,
    paid_to_start,
)
from solver.compiling.compiler import allocating, kernel, subroutine
from solver.master.network import IDLE, LET_GO
from solver.master.row_kernels import link_rows, settle

# A loom holds the article, or is away.
OWN, AWAY = 0, 1
# What a loom does next: a run of an order, or else it stays IDLE for a period, or is LET_GO.
_STEP = record("order end before")


class Trade(NamedTuple):
    """What an article pays for looms, as [before, group, period]. Where `before` is OWN, that is for letting one go."""

    prices: Annotated[Array, np.dtype(np.float64), 3]
    looms: Ints  # [owner]: one of its looms. They are sorted by group.


class _Node(NamedTuple):
    group: int
    state: int  # OWN or AWAY
    period: int


@subroutine
def _go_back(mill: Mill, subproblem: Subproblem, prices: Array, steps: Array) -> None:
    """Fill in the values of the ways to the horizon and their first `steps`, both as [OWN or AWAY, period]."""
    ports, duals, paid, values, ends = subproblem
    group, horizon = paid.number, mill.horizon
    values[OWN, horizon] = values[AWAY, horizon] = 0
    for start in range(horizon - 1, -1, -1):
        pin, held = mill.pin[group, start], paid.holding[OWN, start + 1] - paid.holding[OWN, start]
        values[OWN, start] = values[OWN, start + 1] - held if pin < 0 else np.inf
        values[AWAY, start] = np.inf if 0 <= pin < len(mill.orders) else values[AWAY, start + 1]
        for state in (OWN, AWAY):
            steps[state, start].order, steps[state, start].end = IDLE, start + 1
        for order in range(len(mill.orders)):
            if not can_start(mill, paid, order, start):
                continue
            count = list_ends(mill, subproblem, order, start)
            table, least, end = paid.first_length[order] - paid.longest[order] - 1, np.inf, 0
            for at in range(len(ports.ports)):
                port = ports.ports[at]
                if is_new_kind(ports, OWN, at):
                    table += paid.longest[order] + 1
                    least, end = cheapest_end(paid, table, ends, count)
                state, price = min(port.before, AWAY), prices[port.before, group, start] if port.before else 0.0
                value = least - paid_to_start(mill, paid, OWN, port, start) + duals.scale * price
                if price < np.inf and value < values[state, start]:
                    values[state, start], step = value, steps[state, start]
                    step.order, step.end, step.before = order, end, port.before
        let_go = values[AWAY, start] + duals.scale * prices[OWN, group, start]
        if let_go <= values[OWN, start]:
            values[OWN, start], steps[OWN, start].order = let_go, LET_GO


@allocating
def _follow(mill: Mill, prices: Array, steps: Array, node: _Node, runs: Runs, count: int) -> tuple[Runs, int, float]:
    """Write the runs and the idle spans from this node on, after the first `count`. Returns also what they cost."""
    group, state, period = node
    cost, idles = 0.0, False
    while period < mill.horizon:
        step = steps[state, period]
        if step.order == LET_GO:
            cost, state, idles = cost + prices[OWN, group, period], AWAY, False
            continue
        if step.order >= 0:
            runs = with_run(runs, count, NewRun(step.order, group, period, step.end, step.before))
            cost += settle(mill, runs, count, True) + (prices[step.before, group, period] if state == AWAY else 0.0)
            count, state, idles = count + 1, OWN, False
        elif idles:
            runs[count - 1].end = step.end
        elif state == OWN:
            runs = with_run(runs, count, NewRun(IDLE, group, period, step.end, OWN))
            runs[count].output = 0
            count, idles = count + 1, True
        period = step.end
    return runs, count, cost


@kernel
def price_agendas(mill: Mill, ports: Ports, duals: Duals, trade: Trade) -> tuple[Columns, Floats]:
    """For each owner, the agenda of least reduced cost and that cost, which is infinite if it has none."""
    horizon, owners = mill.horizon, len(trade.looms)
    costs, first, reduced = np.full(owners, np.inf), np.zeros(owners + 1, np.int64), np.empty(owners)
    values, steps, ends = np.empty((2, horizon + 1)), np.empty((2, horizon), _STEP), np.empty(horizon, END)
    links = link_rows(mill, duals.rows)
    carrying = PricedRuns(np.empty(horizon, RUN), np.empty(horizon))
    runs, count, group = np.empty(64, RUN), 0, -1
    for owner, loom in enumerate(trade.looms):
        if mill.looms[loom].group != group:
            group = mill.looms[loom].group
            paid = tabulate(mill, ports, duals, group)
            _go_back(mill, Subproblem(ports, duals, paid, values, ends), trade.prices, steps)
        state, period, cost = mill.looms[loom].article, mill.looms[loom].held, 0.0
        is_mounted, carries_on = mill.looms[loom].mounted >= 0, False
        reduced[owner] = np.inf if is_mounted and period else values[state, period]
        if is_mounted:
            for at in range(list_carried(mill, duals, links, values, loom, carrying)):
                if carrying.values[at] < reduced[owner]:
                    reduced[owner], period, carries_on = carrying.values[at], carrying.runs[at].end, True
        if carries_on:
            runs = with_run(runs, count, NewRun(mill.looms[loom].mounted, group, 0, period, carried(loom)))
            cost = settle(mill, runs, count, True)
            count += 1
        if reduced[owner] < np.inf:
            runs, count, rest = _follow(mill, trade.prices, steps, _Node(group, state, period), runs, count)
            costs[owner] = cost + rest
        first[owner + 1] = count
    return Columns(np.arange(owners), costs, first, runs[:count]), reduced


@kernel
def crew_tolls(mill: Mill, ports: Ports, duals: Duals, group: int) -> FloatTable:
    """[kind of setup, start]: what its crew costs at these duals."""
    return -tabulate(mill, ports, duals, group).crews
