"""From counts of looms to named looms, with the fewest setups (thesis 5.2.2)."""

from collections import Counter, defaultdict

import numpy as np

from solver.arrays.layout import PLACED, RUN, Array, Mill


def runs_of_flows(flows: Array, group: int = 0) -> Array:
    """The fewest runs that put `flows[order, period]` looms on each order: a run goes on for as long as it can."""
    changes = np.diff(flows, axis=1, prepend=0, append=0)
    orders, starts = (np.repeat(part, changes[changes > 0]) for part in (changes > 0).nonzero())
    ends = np.repeat((changes < 0).nonzero()[1], -changes[changes < 0])
    runs = np.zeros(len(orders), RUN)
    runs["order"], runs["group"], runs["start"], runs["end"] = orders, group, starts, ends
    return runs


def flows_of(runs: Array, amounts: Array, orders: int, horizon: int) -> Array:
    """The looms on each order in each period."""
    lines, size = runs["order"] * (horizon + 1), orders * (horizon + 1)
    changes = np.bincount(lines + runs["start"], amounts, size) - np.bincount(lines + runs["end"], amounts, size)
    return changes.reshape(orders, horizon + 1).cumsum(axis=1)[:, :-1]


def whole_runs(mill: Mill, runs: Array, amounts: Array) -> Array:
    """The runs of an LP solution that leaves nothing to branch on. They cost no more than that solution."""
    parts = [runs[:0]]
    mounted = Counter(mill.looms[["group", "mounted"]].tolist())
    for group in np.unique(runs["group"]).tolist():
        its = runs["group"] == group
        flows = flows_of(runs[its], amounts[its], len(mill.orders), mill.horizon)
        part = runs_of_flows(flows.round().astype(np.int64), group)
        for index in (part["start"] == 0).nonzero()[0]:
            mounted[group, part["order"][index]] -= 1
            part["before"][index] = -1 if mounted[group, part["order"][index]] >= 0 else 0
        # Joining flows anew can leave a run that is all setup, and the order does better without it.
        fits = mill.fits[part["order"], mill.groups["type"][group]]
        gross = fits["rate"] * (mill.tick[group, part["end"]] - mill.tick[group, part["start"]])
        parts.append(part[gross > np.where(part["before"] < 0, 0, fits["loss"])])
    return np.concatenate(parts)


def queued(mill: Mill, runs: Array) -> Array:
    """Runs that need not fit together, in order of their starts, each on the loom of its group that is free first.

    They keep their sequence and lose their times. One that would pass the horizon is cut short.
    """
    free: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for loom, group in enumerate(mill.looms["group"].tolist()):
        free[group].append((0, loom))
    mounted, releases, placed = mill.looms["mounted"].tolist(), mill.orders["release"].tolist(), []
    for order, group, start, end, before, _ in runs[np.lexsort((runs["before"], runs["start"]))].tolist():
        looms, tick, period = free[group], mill.tick[group], mill.period[group]
        choice = min(looms, key=lambda pair: (pair[0], before < 0 and mounted[pair[1]] != order))
        first = max(choice[0], int(tick[releases[order]]))
        last = min(first + int(tick[end] - tick[start]), int(tick[-1]))
        if first < last:
            looms[looms.index(choice)] = (last, choice[1])
            placed.append((choice[1], order, period[first] if first else releases[order], period[last - 1] + 1))
    return np.array(placed, PLACED)


def on_looms(mill: Mill, runs: Array) -> Array:
    """Give each run a loom of its group: its own, if it carries on a mounted order. A run with none is left out."""
    groups, mounted = mill.looms["group"].tolist(), mill.looms["mounted"].tolist()
    free: defaultdict[int, list[int]] = defaultdict(list)
    for loom, group in enumerate(groups):
        free[group].append(loom)
    ending: defaultdict[int, list[int]] = defaultdict(list)
    placed, now = [], 0
    for order, group, start, end, before, _ in runs[np.lexsort((runs["before"], runs["start"]))].tolist():
        for period in range(now + 1, start + 1):
            for loom in ending.pop(period, ()):
                free[groups[loom]].append(loom)
        now, idle = start, free[group]
        if idle:
            loom = max(idle, key=lambda loom: mounted[loom] == order) if before < 0 else idle[0]
            idle.remove(loom)
            ending[end].append(loom)
            placed.append((loom, order, start, end))
    return np.array(placed, PLACED)
