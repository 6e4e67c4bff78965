"""Rounding fractional flows, period by period (thesis 6.5)."""

import math

import numpy as np

from solver.arrays.layout import Array


def rounded_flows(flows: Array) -> Array:
    """Whole flows near these. A period's total is rounded up, and what an order gains or loses is carried forward."""
    whole, owed = np.zeros(flows.shape, np.int64), np.zeros(len(flows))
    for period in range(flows.shape[1]):
        due = flows[:, period] + owed
        wanted = np.maximum(due, 0)
        whole[:, period] = np.floor(wanted + 1e-6)
        parts = wanted - whole[:, period]
        undecided = {int(order): float(parts[order]) for order in (parts > 1e-6).nonzero()[0]}
        # The thesis's delta: each rounding is the one that brings it nearest to 0.
        drift = float(due.sum()) - math.ceil(due.sum() - 1e-6) + float((wanted - due).sum())
        while undecided:
            _, order, up = min(
                (abs(drift + up - part), order, up) for order, part in undecided.items() for up in (1, 0)
            )
            drift += up - undecided.pop(order)
            whole[order, period] += up
        owed = due - whole[:, period]
    return whole
