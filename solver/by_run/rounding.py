"""From a fractional solution of the master by run to runs on looms, for the local search to mend.

What carries over is the LP's shape: how many runs each order gets, on which looms and about when. Annealing alone is
slow to find that.
"""

from collections.abc import Iterator

import numpy as np

from solver.arrays.layout import PLACED, Array, Mill
from solver.by_run.start_up_kernels import presence_of

# In choosing a loom, each of these counts as so many periods of waiting: the dearest setup, a period of idling, and a
# loom more or fewer on an article than the LP has.
_SETUP, _IDLING, _STRAYING = 5, 0.01, 10


def rounded_runs(mill: Mill, runs: Array, amounts: Array) -> Array:
    """List scheduling, in the sequence of the LP's mean starts. The runs may break any rule."""
    free, article, placed = mill.looms["held"].copy(), mill.looms["article"].copy(), []
    carries_on = (runs["order"] >= 0) & (runs["before"] < 0)
    looms, weights = -1 - runs["before"][carries_on], amounts[carries_on]
    shares, ends = (np.bincount(looms, each, len(free)) for each in (weights, weights * runs["end"][carries_on]))
    for loom in (shares > 0.5).nonzero()[0].tolist():
        free[loom] = round(ends[loom] / shares[loom])
        placed.append((loom, mill.looms["mounted"][loom], 0, free[loom]))

    held = presence_of(mill, runs, amounts).held
    sets_up = (runs["order"] >= 0) & (runs["before"] >= 0)
    penalties = mill.setups["penalty"] / (mill.setups["penalty"].max() or 1)
    for start, length, order, group in sorted(_mean_runs(runs[sets_up], amounts[sets_up])):
        looms, its_article = (mill.looms["group"] == group).nonzero()[0], mill.orders["article"][order]
        wait, holders = free[looms] - start, held[:, group, round(start) : round(start + length) + 1].mean(axis=1)
        setups = _SETUP * penalties[mill.setup[article[looms], its_article]]
        straying = _STRAYING * _straying(article[looms], its_article, holders)
        loom = looms[(np.maximum(wait, -_IDLING * wait) + setups + straying).argmin()]
        begin = max(free[loom], round(start))
        if begin < mill.horizon:
            free[loom], article[loom] = min(begin + max(round(length), 1), mill.horizon), its_article
            placed.append((loom, order, begin, free[loom]))
    return np.array(placed, PLACED)


def _straying(articles: Array, wanted: int, holders: Array) -> Array:
    """For looms that hold these articles: 1 for a change, and how much further it takes their counts from the LP's."""
    surplus = np.bincount(articles, minlength=len(holders)) - holders
    further = np.clip(1 - 2 * surplus[articles], -1, 1) + np.clip(1 + 2 * surplus[wanted], -1, 1)
    return np.where(articles == wanted, 0, 1 + further)


def _mean_runs(runs: Array, amounts: Array) -> Iterator[tuple[float, float, int, int]]:
    """Each order's slivers, by group and start, are cut into equal lots of about one run. Each lot gives its mean."""
    sequence = np.lexsort((runs["start"], runs["group"], runs["order"]))
    for same_order in np.split(sequence, np.diff(runs["order"][sequence]).nonzero()[0] + 1):
        its_runs, total = runs[same_order], amounts[same_order].sum()
        count = max(round(total), int(total > 0.3))
        edges = np.append(0, amounts[same_order].cumsum()) * count / (total or 1)
        for lot in range(count):
            weights = np.diff(edges.clip(lot, lot + 1))
            group = int(np.bincount(its_runs["group"], weights).argmax())
            weights *= its_runs["group"] == group
            start, end = (its_runs[field] @ weights / weights.sum() for field in ("start", "end"))
            yield start, end - start, int(its_runs["order"][0]), group
