"""What there is to branch on.

Every choice is a row that counts runs or looms, so a branch changes only prices and pricing keeps its form.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

import numpy as np

from solver.arrays.layout import ANY, Array, Mill
from solver.master.finishes import FinishSplit
from solver.master.network import IDLE
from solver.master.rows import ENDED, ENTRIES, FLOW, FOLLOW, LIFTED, MEET, STARTED, Limits, Row

_WHOLE = 1e-6
_MOST_STRETCHES = 2


@dataclass(frozen=True, slots=True)
class CountSplit:
    row: Row
    value: float

    @property
    def pushes(self) -> tuple[float, float]:
        """How far each branch moves the value."""
        return self.value % 1, 1 - self.value % 1

    def sides(self, limits: Limits) -> tuple[Limits, Limits]:
        """The limits that change below and above the value."""
        lower, upper = limits.get(self.row, LIFTED)
        floor = float(np.floor(self.value))
        return {self.row: (lower, floor)}, {self.row: (floor + 1, upper)}


Split = CountSplit | FinishSplit


class Arcs(NamedTuple):
    """The runs in an LP's solution and the looms that stand idle in it, with the amount of each."""

    runs: Array
    amounts: Array
    idle: Array
    idle_amounts: Array

    @classmethod
    def of(cls, arcs: Array, amounts: Array) -> "Arcs":
        is_run, is_idle = arcs["order"] >= 0, arcs["order"] == IDLE
        return cls(arcs[is_run], amounts[is_run], arcs[is_idle], amounts[is_idle])


# Gives the rows of one family whose values are not whole, the most promising first.
Family = Callable[[Mill, Arcs], list[Split]]


def fractional(families: Sequence[Family], mill: Mill, arcs: Arcs) -> list[Split]:
    """The splits of the first family that has any."""
    if _distance(arcs.amounts).max(initial=0) > _WHOLE:
        for family in families:
            if splits := family(mill, arcs):
                return splits
    return []


def run_counts(mill: Mill, arcs: Arcs) -> list[Split]:
    """The number of an order's runs."""
    counts = np.bincount(arcs.runs["order"], arcs.amounts)
    return _totalled([Row(STARTED, order, ANY, mill.horizon) for order in range(len(counts))], counts)


def group_counts(mill: Mill, arcs: Arcs) -> list[Split]:
    """How many of them are on one group."""
    pairs = arcs.runs[["order", "group"]].tolist() if len(mill.groups) > 1 else []
    return _totalled([Row(STARTED, order, group, mill.horizon) for order, group in pairs], arcs.amounts)


def predecessors(mill: Mill, arcs: Arcs) -> list[Split]:
    """How many of them follow one article."""
    pairs = arcs.runs[["order", "before"]].tolist()
    return _totalled([Row(FOLLOW, order, ANY, ANY, ANY, before) for order, before in pairs], arcs.amounts)


def single_runs(mill: Mill, arcs: Arcs) -> list[Split]:
    """One run after one article. When these are whole, so is the flow of looms from article to article."""
    runs = arcs.runs[["order", "group", "start", "end", "before"]].tolist()
    return _totalled([Row(FOLLOW, *run) for run in runs], arcs.amounts)


def _changes(mill: Mill, arcs: Arcs) -> tuple[Array, Array, Array]:
    """The runs that change a loom's article, the articles that they change to, and their amounts."""
    articles = mill.orders["article"][arcs.runs["order"]]
    enters = (arcs.runs["before"] >= 0) & (arcs.runs["before"] != articles)
    return arcs.runs[enters], articles[enters], arcs.amounts[enters]


def all_entries(mill: Mill, arcs: Arcs) -> list[Split]:
    """The number of changes to an article."""
    _, articles, amounts = _changes(mill, arcs)
    return _totalled([Row(ENTRIES, ANY, ANY, mill.horizon, article=a) for a in articles.tolist()], amounts)


def group_entries(mill: Mill, arcs: Arcs) -> list[Split]:
    """How many of them are on one group."""
    runs, articles, amounts = _changes(mill, arcs)
    pairs = zip(runs["group"].tolist(), articles.tolist(), strict=True)
    return _totalled([Row(ENTRIES, ANY, group, mill.horizon, article=a) for group, a in pairs], amounts)


def entries(mill: Mill, arcs: Arcs) -> list[Split]:
    return all_entries(mill, arcs) or group_entries(mill, arcs)


def _meetings(mill: Mill, arcs: Arcs, *, to_the_end: bool) -> list[Split]:
    """The looms that meet an article in one period, or from then `to_the_end`."""
    shape = (len(mill.setup), mill.tick.shape[1])
    held = np.zeros(shape)
    for articles, spans, amounts in (
        (mill.orders["article"][arcs.runs["order"]], arcs.runs, arcs.amounts),
        (arcs.idle["before"], arcs.idle, arcs.idle_amounts),
    ):
        np.add.at(held, (articles, spans["start"]), amounts)
        np.add.at(held, (articles, spans["end"]), -amounts)
    looms = held.cumsum(axis=1)
    if to_the_end:
        entered, (runs, articles, amounts) = np.zeros(shape), _changes(mill, arcs)
        np.add.at(entered, (articles, runs["start"]), amounts)
        looms += entered.sum(axis=1, keepdims=True) - entered.cumsum(axis=1)
    # A stretch of periods with one value is split in its middle, and the longer it is the better.
    values = looms.ravel()
    edges = np.append((np.abs(np.diff(values, prepend=-1)) > _WHOLE).nonzero()[0], len(values))
    middles = (edges[:-1] + edges[1:] - 1) // 2
    distance, splits = _distance(values[middles]), list[Split]()
    merits = np.where(distance > 100 * _WHOLE, distance * np.diff(edges) ** 0.5, 0)
    for middle in middles[np.argsort(-merits)[: min(np.count_nonzero(merits), _MOST_STRETCHES)]].tolist():
        article, period = divmod(middle, shape[1])
        row = Row(MEET, ANY, ANY, period, shape[1] - 1 if to_the_end else period + 1, article=article)
        splits.append(CountSplit(row, float(values[middle])))
    return splits


holders: Family = partial(_meetings, to_the_end=False)
holders_to_come: Family = partial(_meetings, to_the_end=True)


def _in_time(kinds: Sequence[int], mill: Mill, arcs: Arcs) -> list[Split]:
    (groups, width), runs, amounts = mill.tick.shape, arcs.runs, arcs.amounts
    keys, line = np.unique(runs["order"] * groups + runs["group"], return_inverse=True)
    started, ended = (
        np.bincount(line * width + runs[edge], amounts, len(keys) * width).reshape(-1, width).cumsum(axis=1)
        for edge in ("start", "end")
    )
    ranked: list[tuple[float, Split]] = []
    for kind in kinds:
        values = {STARTED: started, ENDED: ended, FLOW: started - ended}[kind]
        distance = _distance(values)
        # A value that stays fractional over many periods parts runs that lie far apart.
        periods, farthest = distance.argmax(axis=1), distance.max(axis=1)
        merits = farthest * distance.sum(axis=1) ** 0.5
        for index in (farthest > _WHOLE).nonzero()[0].tolist():
            order, group = divmod(int(keys[index]), groups)
            row = Row(kind, order, group, int(periods[index]))
            ranked.append((merits[index], CountSplit(row, float(values[index, row.period]))))
    return [split for _, split in sorted(ranked, key=lambda pair: -pair[0])]


# The looms of a group on an order in a period (thesis 5.5). Where no setup depends on the sequence, whole flows are
# a schedule.
flows: Family = partial(_in_time, (FLOW,))
# Those, and how many of an order's runs on a group have started or ended by a period.
times: Family = partial(_in_time, (STARTED, ENDED, FLOW))


def in_turn(*rankings: Sequence[Split]) -> list[Split]:
    """The first of each, then the second of each, and so on. No one family is the best on all problems."""
    return [split for rank in zip_longest(*rankings) for split in rank if split is not None]


def _in_turn(families: Sequence[Family], mill: Mill, arcs: Arcs) -> list[Split]:
    return in_turn(*(family(mill, arcs) for family in families))


@dataclass(frozen=True)
class Branching:
    """A family is looked at only if those before it are whole.

    At a node, up to `trials` rows are tried in the LP for `steps` steps each, or until `futile` in a row have not
    beaten the best.
    """

    families: Sequence[Family]
    trials: int = 4
    futile: int = 2
    steps: int = 40


BY_ORDER = Branching([partial(_in_turn, (run_counts, group_counts, times))])
BY_LOOM = Branching([partial(_in_turn, (run_counts, flows))])
BY_RUN = Branching(
    [partial(_in_turn, (entries, run_counts, group_counts, predecessors, times)), single_runs], trials=16, futile=7
)
BY_ARTICLE = Branching(
    [all_entries, partial(_in_turn, (holders, run_counts, holders_to_come, group_entries, group_counts)), times],
    trials=3,
    steps=15,
)


def _totalled(rows: list[Row], amounts: Array) -> list[Split]:
    """Each row's total, where that is not whole, the nearest to a half first."""
    totals: defaultdict[Row, float] = defaultdict(float)
    for row, amount in zip(rows, amounts.tolist(), strict=False):
        totals[row] += amount
    splits: list[Split] = [
        CountSplit(row, total) for row, total in totals.items() if abs(total - round(total)) > _WHOLE
    ]
    return sorted(splits, key=lambda split: abs(split.value % 1 - 0.5))


def _distance(values: Array) -> Array:
    distance: Array = np.abs(values - values.round())
    return distance
