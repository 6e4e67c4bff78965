"""How far a schedule is from the previous one."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter

from solver.model.records import Run


def upheaval(previous: Sequence[Run], runs: Iterable[Run]) -> tuple[int, int]:
    """How many looms have another list of orders, and how many differ in that or in the length of a run."""
    if not previous:
        return 0, 0
    before, after = _lists(previous), _lists(runs)
    pairs = [(before[loom], after[loom]) for loom in before.keys() | after.keys() if before[loom] != after[loom]]
    return sum([order for order, _ in old] != [order for order, _ in new] for old, new in pairs), len(pairs)


def _lists(runs: Iterable[Run]) -> defaultdict[str, list[tuple[str, int]]]:
    lists: defaultdict[str, list[tuple[str, int]]] = defaultdict(list)
    for run in sorted(runs, key=attrgetter("start")):
        its_list, length = lists[run.loom], run.end - run.start
        if its_list and its_list[-1][0] == run.order:
            length += its_list.pop()[1]
        its_list.append((run.order, length))
    return lists
