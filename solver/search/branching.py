"""Choosing what to branch on.

Every choice is a row that counts runs, so a branch changes only prices and pricing keeps its form.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from solver.search.decomposition import Limits, Row
from solver.search.layout import ANY, ARC, ENDED, ENTRY, FLOW, STARTED, Array, Mill
from solver.search.master import Master

_WHOLE = 1e-6
RELIABLE, LOOKAHEAD, POWER = 2, 4, 0.5


@dataclass(frozen=True, slots=True)
class Split:
    row: Row
    value: float

    def children(self, limits: Limits) -> tuple[Limits, Limits]:
        """The limits below and above the value."""
        lower, upper = limits.get(self.row, (-np.inf, np.inf))
        floor = float(np.floor(self.value))
        return {**limits, self.row: (lower, floor)}, {**limits, self.row: (floor + 1, upper)}


# From runs and their amounts to the rows of one family whose values are not whole, the most promising first.
Family = Callable[[Mill, Array, Array], list[Split]]


def fractional(families: Sequence[Family], mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    """The splits of the first family that has any."""
    if _distance(amounts).max(initial=0) > _WHOLE:
        for family in families:
            if splits := family(mill, runs, amounts):
                return splits
    return []


def run_counts(mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    """The number of an order's runs."""
    counts = np.bincount(runs["order"], amounts)
    return _ranked({Row(STARTED, order, ANY, mill.pin.shape[1]): count for order, count in enumerate(counts.tolist())})


def entries(mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    """The number of changes to an article: on all looms, or else on one group."""
    articles = mill.orders["article"][runs["order"]]
    enters = (runs["before"] >= 0) & (runs["before"] != articles)
    for groups in (np.full(len(runs), ANY), runs["group"]):
        totals: defaultdict[Row, float] = defaultdict(float)
        for article, group, amount in zip(
            *(part[enters].tolist() for part in (articles, groups, amounts)), strict=True
        ):
            totals[Row(ENTRY, ANY, group, article)] += amount
        if splits := _ranked(totals):
            return splits
    return []


def arcs(mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    """One run after one article. When these are whole, so is the flow of looms from article to article."""
    totals: defaultdict[Row, float] = defaultdict(float)
    for (order, group, start, end, before, _), amount in zip(runs.tolist(), amounts.tolist(), strict=True):
        totals[Row(ARC, order, group, start, end, before)] += amount
    return _ranked(totals)


def _in_time(kinds: Sequence[int], mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    groups, width = mill.tick.shape
    keys, line = np.unique(runs["order"] * groups + runs["group"], return_inverse=True)
    started, ended = (
        np.bincount(line * width + runs[edge], amounts, len(keys) * width).reshape(-1, width).cumsum(axis=1)
        for edge in ("start", "end")
    )
    ranked = []
    for kind in kinds:
        values = {STARTED: started, ENDED: ended, FLOW: started - ended}[kind]
        distance = _distance(values)
        # A value that stays fractional over many periods parts runs that lie far apart.
        periods, farthest = distance.argmax(axis=1), distance.max(axis=1)
        merits = farthest * distance.sum(axis=1) ** POWER
        for index in (farthest > _WHOLE).nonzero()[0].tolist():
            row = Row(kind, *divmod(int(keys[index]), groups), int(periods[index]))
            ranked.append((merits[index], Split(row, float(values[index, row.period]))))
    return [split for _, split in sorted(ranked, key=lambda pair: -pair[0])]


# The looms of a group on an order in a period (thesis 5.5). Where no setup depends on the sequence, whole flows are
# a schedule.
flows: Family = partial(_in_time, (FLOW,))
# Those, and how many of an order's runs on a group have started or ended by a period.
times: Family = partial(_in_time, (STARTED, ENDED, FLOW))


MIX = 0


def mixed(mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    from itertools import zip_longest

    a, b = run_counts(mill, runs, amounts), _in_time(KINDS, mill, runs, amounts)
    if MIX == 0:
        return a + b
    if MIX == 1:
        return b + a
    c = []
    if MIX >= 3:
        r = runs.copy()
        r["order"] = 0
        w = mill.tick.shape[1]
        for kind, edge in ((STARTED, "start"), (ENDED, "end")):
            v = np.bincount(runs[edge], amounts, w).cumsum()
            c += _ranked({Row(kind, ANY, ANY, t): x for t, x in enumerate(v.tolist()[:-1])})[:3]
    return [s for three in zip_longest(a, b, c) for s in three if s]


KINDS = (STARTED, ENDED, FLOW)


def _ranked(values: dict[Row, float]) -> list[Split]:
    splits = [Split(row, value) for row, value in values.items() if abs(value - round(value)) > _WHOLE]
    return sorted(splits, key=lambda split: abs(split.value % 1 - 0.5))


def _distance(values: Array) -> Array:
    distance: Array = np.abs(values - values.round())
    return distance


class Chooser:
    """Reliability branching: a row is tried in the LP, without pricing, until its effect on the bound is known."""

    def __init__(self, trials: int) -> None:
        self.trials = trials
        self._history: dict[Row, list[float]] = {}

    def choose(self, master: Master, limits: Limits, splits: list[Split], value: float, room: float) -> Split:
        """`room` is how far the bound has to rise to close a node."""
        if len(splits) == 1 or not self.trials:
            return splits[0]
        best, best_score, tried, futile = splits[0], -1.0, 0, 0
        for split in splits:
            part = split.value % 1
            history = self._history.get(split.row, [0, 0.0, 0.0])
            if history[0] < RELIABLE and tried < self.trials and futile < LOOKAHEAD:
                gains = []
                for child in split.children(limits):
                    master.impose(child)
                    gains.append(min(master.lp.solve() + master.offset - value, 2 * room))
                self._history[split.row] = [
                    history[0] + 1,
                    history[1] + gains[0] / part,
                    history[2] + gains[1] / (1 - part),
                ]
                tried, futile = tried + 1, futile + 1
            elif history[0]:
                gains = [history[1] / history[0] * part, history[2] / history[0] * (1 - part)]
            else:
                continue
            score = max(min(gains[0], room), 1e-3 * room) * max(min(gains[1], room), 1e-3 * room)
            if score > best_score:
                best, best_score, futile = split, score, 0
        return best
