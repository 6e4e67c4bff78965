"""From whole runs on groups to named looms: each run is matched to what leaves a loom as it expects."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from solver.arrays.layout import PLACED, Array, Mill


class _Freed(NamedTuple):
    """A loom that comes free: at the start, or after a run."""

    group: int
    period: int
    article: int
    order: int


def looms_for_runs(mill: Mill, runs: Array, amounts: Array) -> Array:
    """Each run as often as its amount, rounded. One that is left with no loom is dropped."""
    distinct, which = np.unique(runs, return_inverse=True)
    runs = np.repeat(distinct, np.bincount(which, amounts, len(distinct)).round().astype(np.int64))
    listed = runs[np.argsort(runs["start"], kind="stable")][["order", "group", "start", "end", "before"]].tolist()
    articles, hub = mill.orders["article"].tolist(), len(mill.setup)
    freed = [
        _Freed(group, 0, held, order) for group, held, order in mill.looms[["group", "article", "mounted"]].tolist()
    ]
    freed += [_Freed(group, end, articles[order], order) for order, group, _, end, _ in listed]
    of_group = defaultdict(list)
    for index, each in enumerate(freed):
        of_group[each.group].append(index)

    def choices(run: int, may_touch: bool) -> list[int]:
        order, group, start, _, before = listed[run]
        if before < 0:
            return [-1 - before]
        fitting = (index for index in of_group[group] if freed[index].period <= start)
        fitting = (index for index in fitting if before in (hub, freed[index].article))
        return [index for index in fitting if may_touch or (freed[index].period, freed[index].order) != (start, order)]

    taken_by: dict[int, int] = {}
    options = [choices(run, False) for run in range(len(listed))]
    if unmatched := [run for run in range(len(listed)) if not _match(run, options, taken_by)]:
        options = [choices(run, True) for run in range(len(listed))]
        for run in unmatched:
            _match(run, options, taken_by)

    placed = []
    for loom in range(len(mill.looms)):
        index = loom
        while index in taken_by:
            order, _, start, end, _ = listed[taken_by[index]]
            placed.append((loom, order, start, end))
            index = len(mill.looms) + taken_by[index]
    return np.array(placed, PLACED)


def _match(run: int, options: list[list[int]], taken_by: dict[int, int]) -> bool:
    """Find a run a place, by a shortest chain of other runs that give up theirs."""
    reached_from: dict[int, tuple[int, int | None]] = {}
    queue: list[tuple[int, int | None]] = [(run, None)]
    for seeker, its_place in queue:
        for place in options[seeker]:
            if place in reached_from:
                continue
            reached_from[place] = (seeker, its_place)
            if place not in taken_by:
                free: int | None = place
                while free is not None:
                    taken_by[free], free = reached_from[free]
                return True
            queue.append((taken_by[place], place))
    return False
