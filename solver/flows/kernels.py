"""Compiled work on the flows of a plain problem: `flows[order, period]` looms, with the idle looms as a last order."""

from typing import NamedTuple

import numpy as np

from solver.arrays.layout import Floats, FloatTable, Ints, IntTable, Plateau
from solver.arrays.random_kernels import below, random
from solver.compiling.compiler import inlined, kernel

_LONGEST_CHAIN = 24


class Transportation(NamedTuple):
    """Send each order's `work` to the periods' `looms`. A flow of x on an arc costs `cost·x + square·x²`."""

    costs: FloatTable  # [order, period]
    square: float
    most: IntTable  # [order, period]
    work: Ints
    looms: Ints


class Arcs(NamedTuple):
    """Where an order may have a loom, and at what cost."""

    releases: Ints
    prefix: FloatTable  # [order, period]: running sums of the reduced costs, which steer a chain clear of lateness
    penalty: float  # of a setup


class Walk(NamedTuple):
    """Where an annealing is, and the best that it has seen."""

    flows: IntTable
    best: IntTable
    costs: Floats  # of those two


@kernel
def transport(problem: Transportation, flows: IntTable, duals: Floats, paths: int) -> int:
    """Complete a least-cost flow by successive shortest paths.

    `duals` has an entry for each order, then for each period, and must suit `flows`: all zeros suit no flow.
    Takes at most `paths` paths, and returns the work that is left to send, or -1 if it has nowhere to go.
    """
    costs, square, most, work, looms = problem
    orders, horizon = costs.shape
    left, room = work.copy(), looms.copy()
    for order in range(orders):
        for period in range(horizon):
            left[order] -= flows[order, period]
            room[period] -= flows[order, period]
    distance, parent = np.empty(orders + horizon), np.empty(orders + horizon, np.int64)
    is_open, source = np.empty(orders + horizon, np.bool_), 0
    for _ in range(paths):
        while source < orders and left[source] == 0:
            source += 1
        if source == orders:
            break
        for node in range(orders + horizon):
            distance[node], is_open[node] = np.inf, True
        node, distance[source] = source, 0.0
        while node < orders or room[node - orders] == 0:
            is_open[node] = False
            for other in range(orders, orders + horizon) if node < orders else range(orders):
                order, period = min(node, other), max(node, other) - orders
                flow, reduced = flows[order, period], costs[order, period] - duals[order] - duals[orders + period]
                if is_open[other] and (flow < most[order, period] if node < orders else flow > 0):
                    step = reduced + square * (2 * flow + 1) if node < orders else -reduced - square * (2 * flow - 1)
                    if distance[node] + step < distance[other]:
                        distance[other], parent[other] = distance[node] + step, node
            node, nearest = -1, np.inf
            for other in range(orders + horizon - 1, -1, -1):
                ends = other >= orders and room[other - orders] > 0
                if is_open[other] and (distance[other] < nearest or (ends and distance[other] == nearest < np.inf)):
                    node, nearest = other, distance[other]
            if node < 0:
                return -1
        for other in range(orders + horizon):
            if not is_open[other]:
                duals[other] += (distance[node] - distance[other]) * (1 if other < orders else -1)
        amount = 1 if square > 0 else min(left[source], room[node - orders])
        for sending in (False, True):
            at = node
            while at != source:
                order, period = min(at, parent[at]), max(at, parent[at]) - orders
                if sending:
                    flows[order, period] += amount if at >= orders else -amount
                else:
                    amount = min(
                        amount, most[order, period] - flows[order, period] if at >= orders else flows[order, period]
                    )
                at = parent[at]
        left[source] -= amount
        room[node - orders] -= amount
    total = 0
    for order in range(orders):
        total += left[order]
    return total


@inlined
def _change(rises: IntTable, arcs: Arcs, order: int, start: int, end: int, sign: int) -> float:
    """What it costs to give an order one more loom over [start, end), or with sign -1 one fewer."""
    up, down = (start, end) if sign > 0 else (end, start)
    setups = int(rises[order, np.uint64(up)] >= 0) - int(rises[order, np.uint64(down)] > 0)
    late: float = arcs.prefix[order, np.uint64(end)] - arcs.prefix[order, np.uint64(start)]
    return sign * late + (arcs.penalty * setups if order < len(rises) - 1 else 0.0)


@inlined
def _pass_on(flows: IntTable, rises: IntTable, giver: int, taker: int, start: int, end: int) -> None:
    for period in range(start, end):
        flows[giver, period] -= 1
        flows[taker, period] += 1
    rises[giver, start] -= 1
    rises[giver, end] += 1
    rises[taker, start] += 1
    rises[taker, end] -= 1


@kernel
def exchange(arcs: Arcs, walk: Walk, plateau: Plateau, seed: Ints) -> None:
    """Anneal by ejection chains: an order passes a stretch of a loom to a second, that one an equal stretch to a
    third, and so on until one passes it back to the first. At the ends of runs this costs no setup.
    """
    flows, best, costs = walk
    chains, temperature, goal = plateau
    releases = arcs.releases
    orders, horizon = flows.shape
    rises, chain = np.zeros((orders, horizon + 1), np.int64), np.empty((_LONGEST_CHAIN, 3), np.int64)
    options = np.empty(max(orders, horizon), np.int64)
    for order in range(orders):
        for period in range(horizon):
            rises[order, period] += flows[order, period]
            rises[order, period + 1] -= flows[order, period]
    for _ in range(chains):
        if costs[1] <= goal:
            return
        first = giver = below(seed, orders)
        length = 1 if random(seed) < 0.3 else 1 + int(random(seed) ** 2 * 0.4 * horizon)
        allowed = 1e-9 - temperature * np.log(1 - random(seed))
        total, links, closed, last = 0.0, 0, False, -1
        while links < _LONGEST_CHAIN and not closed:
            # The stretches that the giver can spare: first any that close the chain, else those at the ends of runs.
            count, held, closing = 0, 0, allowed
            loose = links == 0 and random(seed) < 0.03
            for end in range(releases[giver] + 1, horizon + 1):
                held, start = held + 1 if flows[giver, end - 1] > 0 else 0, end - length
                if held < length or start == last:
                    continue
                change = _change(rises, arcs, giver, start, end, -1)
                if links > 0 and start >= releases[first]:
                    after = total + change + _change(rises, arcs, first, start, end, 1)
                    if after < closing - 1e-9 or (after <= closing and not closed):
                        closed, closing, count = True, after + 1e-9, 0
                    if closed and after <= closing:
                        options[count], count = start, count + 1
                if not closed and (loose or giver == orders - 1 or rises[giver, start] > 0 or rises[giver, end] < 0):
                    options[count], count = start, count + 1
            if count == 0:
                break
            start = last = options[below(seed, count)]
            end, taker = start + length, first
            change = total + _change(rises, arcs, giver, start, end, -1)
            if not closed:
                count, least = 0, allowed
                for order in range(orders):
                    if order != giver and order != first and start >= releases[order]:
                        after = change + _change(rises, arcs, order, start, end, 1)
                        if after < least - 1e-9:
                            least, count = after, 0
                        if after <= least + 1e-9:
                            options[count], count = order, count + 1
                if count == 0:
                    break
                taker = options[below(seed, count)]
            total = change + _change(rises, arcs, taker, start, end, 1)
            _pass_on(flows, rises, giver, taker, start, end)
            chain[links, 0], chain[links, 1], chain[links, 2] = giver, taker, start
            links, giver = links + 1, taker
        if not closed:
            for link in range(links):
                _pass_on(flows, rises, chain[link, 1], chain[link, 0], chain[link, 2], chain[link, 2] + length)
            continue
        costs[0] += total
        if costs[0] < costs[1] - 1e-7:
            costs[1] = costs[0]
            for order in range(orders):
                for period in range(horizon):
                    best[order, period] = flows[order, period]
