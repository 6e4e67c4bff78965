"""Choosing what to branch on.

Every choice is a row that counts runs, so a branch changes only prices and pricing keeps its form.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

import numpy as np

from solver.arrays.layout import ANY, Array, Mill
from solver.master.restricted import Master
from solver.master.rows import ENDED, ENTRIES, FLOW, FOLLOW, STARTED, Limits, Row

_WHOLE = 1e-6
# At a node, at most this many rows are tried in the LP, and this many in a row that do not beat the best.
_MOST_TRIALS, _MOST_FUTILE = 6, 3
_MOST_REMEMBERED = 50_000


@dataclass(frozen=True, slots=True)
class Split:
    row: Row
    value: float

    def sides(self, limits: Limits) -> tuple[tuple[float, float], tuple[float, float]]:
        """The row's limits below and above the value."""
        lower, upper = limits.get(self.row, (-np.inf, np.inf))
        floor = float(np.floor(self.value))
        return (lower, floor), (floor + 1, upper)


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
    return _totalled([Row(STARTED, order, ANY, mill.pin.shape[1]) for order in range(len(counts))], counts)


def group_counts(mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    """How many of them are on one group."""
    pairs = runs[["order", "group"]].tolist() if len(mill.groups) > 1 else []
    return _totalled([Row(STARTED, order, group, mill.pin.shape[1]) for order, group in pairs], amounts)


def predecessors(mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    """How many of them follow one article."""
    pairs = runs[["order", "before"]].tolist()
    return _totalled([Row(FOLLOW, order, ANY, ANY, ANY, before) for order, before in pairs], amounts)


def entries(mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    """The number of changes to an article: on all looms, or else on one group."""
    articles, horizon = mill.orders["article"][runs["order"]], mill.pin.shape[1]
    enters = (runs["before"] >= 0) & (runs["before"] != articles)
    pairs = list(zip(runs["group"][enters].tolist(), articles[enters].tolist(), strict=True))
    anywhere = _totalled([Row(ENTRIES, ANY, ANY, horizon, article=article) for _, article in pairs], amounts[enters])
    return anywhere or _totalled(
        [Row(ENTRIES, ANY, group, horizon, article=article) for group, article in pairs], amounts[enters]
    )


def arcs(mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    """One run after one article. When these are whole, so is the flow of looms from article to article."""
    return _totalled(
        [Row(FOLLOW, *run) for run in runs[["order", "group", "start", "end", "before"]].tolist()], amounts
    )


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
        merits = farthest * distance.sum(axis=1) ** 0.5
        for index in (farthest > _WHOLE).nonzero()[0].tolist():
            order, group = divmod(int(keys[index]), groups)
            row = Row(kind, order, group, int(periods[index]))
            ranked.append((merits[index], Split(row, float(values[index, row.period]))))
    return [split for _, split in sorted(ranked, key=lambda pair: -pair[0])]


# The looms of a group on an order in a period (thesis 5.5). Where no setup depends on the sequence, whole flows are
# a schedule.
flows: Family = partial(_in_time, (FLOW,))
# Those, and how many of an order's runs on a group have started or ended by a period.
times: Family = partial(_in_time, (STARTED, ENDED, FLOW))


def _in_turn(families: Sequence[Family], mill: Mill, runs: Array, amounts: Array) -> list[Split]:
    """The first of each family, then the second of each, and so on. No one family is the best on all problems."""
    ranks = zip_longest(*(family(mill, runs, amounts) for family in families))
    return [split for rank in ranks for split in rank if split is not None]


BY_ORDER: Sequence[Family] = [partial(_in_turn, (run_counts, group_counts, times))]
BY_LOOM: Sequence[Family] = [partial(_in_turn, (run_counts, group_counts, flows))]
BY_RUN: Sequence[Family] = [partial(_in_turn, (entries, run_counts, group_counts, predecessors)), times, arcs]


def _totalled(rows: list[Row], amounts: Array) -> list[Split]:
    """Each row's total, where that is not whole, the nearest to a half first."""
    totals: defaultdict[Row, float] = defaultdict(float)
    for row, amount in zip(rows, amounts.tolist(), strict=False):
        totals[row] += amount
    splits = [Split(row, total) for row, total in totals.items() if abs(total - round(total)) > _WHOLE]
    return sorted(splits, key=lambda split: abs(split.value % 1 - 0.5))


def _distance(values: Array) -> Array:
    distance: Array = np.abs(values - values.round())
    return distance


class Chooser:
    """Pseudo-cost branching. When `trying`, a row is first tried in the LP, without pricing, to learn its effect."""

    def __init__(self, *, trying: bool) -> None:
        self._trying = trying
        # How much the LP's value rose for each unit by which a row was pushed down, and up.
        self._slopes: dict[Row, list[float]] = {}

    def choose(self, master: Master, limits: Limits, splits: list[Split], value: float, room: float) -> Split:
        """`value` is the LP's, and `room` is how far it has to rise to close a node."""
        if len(splits) == 1 or not self._trying:
            return splits[0]
        if len(self._slopes) > _MOST_REMEMBERED:
            self._slopes.clear()
        best, best_score, trials, futile = splits[0], -1.0, 0, 0
        for split in splits:
            pushes = (split.value % 1, 1 - split.value % 1)
            if split.row not in self._slopes:
                if trials == _MOST_TRIALS or futile == _MOST_FUTILE:
                    continue
                self._slopes[split.row] = []
                for side, push in zip(split.sides(limits), pushes, strict=True):
                    master.impose({**limits, split.row: side})
                    self._slopes[split.row].append(min(master.solve() - value, 2 * room) / push)
                trials, futile = trials + 1, futile + 1
            down, up = (slope * push for slope, push in zip(self._slopes[split.row], pushes, strict=True))
            score = min(max(down, 1e-3 * room), room) * min(max(up, 1e-3 * room), room)
            if score > best_score:
                best, best_score, futile = split, score, 0
            if min(down, up) >= room / 2:
                break
        return best
