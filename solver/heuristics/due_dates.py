"""Local improvement by due date (thesis 6.4), for a plain problem."""

from collections import Counter
from itertools import groupby

import numpy as np

from solver.arrays.layout import PLACED, Array, Mill


def by_due_date(mill: Mill, placed: Array) -> Array:
    """Each loom's work laid out anew, earliest due date first, on the looms where that saves setups.

    Late work stays where it is, and no other work becomes late.
    """
    agendas = np.full((len(mill.looms), mill.horizon), -1)
    for loom, order, start, end in placed.tolist():
        agendas[loom, start:end] = order
    releases, dues = mill.orders["release"].tolist(), mill.orders["due"].tolist()
    improved = []
    for loom, agenda in enumerate(agendas.tolist()):
        best = min(_runs(agenda), _runs(_resequenced(agenda, releases, dues)), key=len)
        improved += [(loom, *run) for run in best]
    return np.array(improved, PLACED)


def _resequenced(agenda: list[int], releases: list[int], dues: list[int]) -> list[int]:
    result = [order if order >= 0 and period >= dues[order] else -1 for period, order in enumerate(agenda)]
    waiting = Counter(order for order, kept in zip(agenda, result, strict=True) if order != kept)
    for period, kept in enumerate(result):
        ready = [order for order, left in waiting.items() if left and releases[order] <= period]
        if kept < 0 and ready:
            result[period] = min(ready, key=lambda order: (dues[order], releases[order], order))
            waiting[result[period]] -= 1
    return result


def _runs(agenda: list[int]) -> list[tuple[int, int, int]]:
    runs, start = [], 0
    for order, periods in groupby(agenda):
        end = start + len(list(periods))
        if order >= 0:
            runs.append((order, start, end))
        start = end
    return runs
