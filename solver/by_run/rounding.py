"""From a fractional solution of the master by run to runs on looms, for the local search to mend.

What carries over is the LP's shape: how many runs each order gets, on which looms and about when. Annealing alone is
slow to find that.
"""

from collections.abc import Iterator

import numpy as np

from solver.arrays.layout import PLACED, Array, Mill

# In choosing a loom, the dearest setup and a period of idling each count as so many periods of waiting.
_SETUP, _IDLING = 5, 0.01


def rounded_runs(mill: Mill, runs: Array, amounts: Array) -> Array:
    """List scheduling, in the sequence of the LP's mean starts. The runs may break any rule."""
    free, article, placed = mill.looms["held"].copy(), mill.looms["article"].copy(), []
    carries_on = (runs["order"] >= 0) & (runs["before"] < 0)
    looms, weights = -1 - runs["before"][carries_on], amounts[carries_on]
    shares, ends = (np.bincount(looms, each, len(free)) for each in (weights, weights * runs["end"][carries_on]))
    for loom in (shares > 0.5).nonzero()[0].tolist():
        free[loom] = round(ends[loom] / shares[loom])
        placed.append((loom, mill.looms["mounted"][loom], 0, free[loom]))

    sets_up = (runs["order"] >= 0) & (runs["before"] >= 0)
    penalties = mill.setups["penalty"] / (mill.setups["penalty"].max() or 1)
    for start, length, order, group in sorted(_mean_runs(runs[sets_up], amounts[sets_up])):
        looms, its_article = (mill.looms["group"] == group).nonzero()[0], mill.orders["article"][order]
        wait = free[looms] - start
        loom = looms[
            (np.maximum(wait, -_IDLING * wait) + _SETUP * penalties[mill.setup[article[looms], its_article]]).argmin()
        ]
        begin = max(free[loom], round(start))
        if begin < mill.horizon:
            free[loom], article[loom] = min(begin + max(round(length), 1), mill.horizon), its_article
            placed.append((loom, order, begin, free[loom]))
    return np.array(placed, PLACED)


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
