"""Choosing what to branch on.

Every choice is a row that counts runs, so a branch changes only prices and pricing keeps its form. In order of
preference: the number of an order's runs, how many of them have started or ended by a period or are under way in
it, and, where setups depend on the sequence, one run with the article that it follows.
"""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from solver.search.decomposition import Limits, Row
from solver.search.layout import ANY, ARC, ENDED, FLOW, STARTED, Array
from solver.search.master import Master

_WHOLE = 1e-6
KINDS = (STARTED, ENDED, FLOW)
TRIALS, RELIABLE, COUNTS_FIRST, LOOKAHEAD = 8, 2, True, 4


@dataclass(frozen=True, slots=True)
class Split:
    row: Row
    value: float

    def children(self, limits: Limits) -> tuple[Limits, Limits]:
        """The limits below and above the value."""
        lower, upper = limits.get(self.row, (-np.inf, np.inf))
        floor = float(np.floor(self.value))
        return {**limits, self.row: (lower, floor)}, {**limits, self.row: (floor + 1, upper)}


def fractional(runs: Array, amounts: Array, horizon: int, groups: int, *, flows_only: bool, arcs: bool) -> list[Split]:
    """Rows whose value is not whole, the most promising first. With none, the runs make a schedule."""
    if np.abs(amounts - amounts.round()).max(initial=0) < _WHOLE:
        return []
    splits = []
    counts = np.bincount(runs["order"], amounts)
    for order in np.argsort(-_distance(counts), kind="stable")[: TRIALS * 2].tolist():
        if _distance(counts[order]) > _WHOLE:
            splits.append(Split(Row(STARTED, order, ANY, horizon), counts[order]))
    if splits and COUNTS_FIRST:
        return splits

    keys, line = np.unique(runs["order"] * groups + runs["group"], return_inverse=True)
    shape = (len(keys), horizon + 1)
    started, ended = (
        np.bincount(line * shape[1] + runs[edge], amounts, shape[0] * shape[1]).reshape(shape).cumsum(axis=1)
        for edge in ("start", "end")
    )
    values = {STARTED: started, ENDED: ended, FLOW: started - ended}
    ranked = []
    for kind in (FLOW,) if flows_only else KINDS:
        distance = _distance(values[kind])
        # A value that stays fractional over many periods parts runs that lie far apart.
        periods, spread = distance.argmax(axis=1), distance.sum(axis=1)
        for index in (spread > _WHOLE * shape[1]).nonzero()[0].tolist():
            order, group, period = *divmod(int(keys[index]), groups), int(periods[index])
            merit = distance[index, period] * spread[index] ** 0.5
            ranked.append((merit, Split(Row(kind, order, group, period), values[kind][index, period])))
    splits += [split for _, split in sorted(ranked, key=lambda pair: -pair[0])]
    if splits or not arcs:
        return splits

    totals: defaultdict[Row, float] = defaultdict(float)
    for (order, group, start, end, before, _), amount in zip(runs.tolist(), amounts.tolist(), strict=True):
        totals[Row(ARC, order, group, start, end, before)] += amount
    splits = [Split(row, value) for row, value in totals.items() if abs(value - round(value)) > _WHOLE]
    return sorted(splits, key=lambda split: abs(split.value % 1 - 0.5))


def _distance(values: Array) -> Array:
    distance: Array = np.abs(values - values.round())
    return distance


class Chooser:
    """Reliability branching: a row is tried in the LP, without pricing, until its effect on the bound is known."""

    def __init__(self, trials: int) -> None:
        self._trials = trials
        self._history: dict[Row, list[float]] = {}

    def choose(self, master: Master, limits: Limits, splits: list[Split], value: float, room: float) -> Split:
        """`room` is how far the bound has to rise to close a node."""
        if len(splits) == 1 or not self._trials:
            return splits[0]
        best, best_score, tried, futile = splits[0], -1.0, 0, 0
        for split in splits:
            part = split.value % 1
            history = self._history.setdefault(split.row, [0, 0.0, 0.0])
            if history[0] < RELIABLE:
                if tried == self._trials or futile >= LOOKAHEAD:
                    continue
                gains = []
                for child in split.children(limits):
                    master.impose(child)
                    gains.append(min(master.lp.solve() + master.offset - value, 2 * room))
                history[:] = history[0] + 1, history[1] + gains[0] / part, history[2] + gains[1] / (1 - part)
                tried, futile = tried + 1, futile + 1
            else:
                gains = [history[1] / history[0] * part, history[2] / history[0] * (1 - part)]
            score = max(min(gains[0], room), 1e-3 * room) * max(min(gains[1], room), 1e-3 * room)
            if score > best_score:
                best, best_score, futile = split, score, 0
        return best
