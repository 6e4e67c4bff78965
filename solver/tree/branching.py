"""What there is to branch on.

Every choice is a row that counts runs, so a branch changes only prices and pricing keeps its form.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

import numpy as np

from solver.arrays.layout import ANY, Array, Mill
from solver.master.rows import ENDED, ENTRIES, FLOW, FOLLOW, STARTED, Limits, Row

_WHOLE = 1e-6


@dataclass(frozen=True, slots=True)
class Split:
    row: Row
    value: float

    @property
    def pushes(self) -> tuple[float, float]:
        """How far each branch moves the value."""
        return self.value % 1, 1 - self.value % 1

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
    [partial(_in_turn, (entries, run_counts, group_counts, predecessors, times)), arcs], trials=10, futile=5
)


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
