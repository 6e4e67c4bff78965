"""What the orders' windows allow: the symmetry rules (thesis 6.7), and orderable (7.1) and common (7.4) windows.

The rules hold only among orders that are never late, so they take `deadlines`: the period by which each order ends
in every schedule that beats the best one.
"""

import numpy as np

from solver.arrays.instance import Instance
from solver.arrays.layout import Array


def on_time_ends(instance: Instance) -> Array:
    """The period up to which each order costs no lateness."""
    orders = instance.mill.orders
    return np.where(orders["weight"] > 0, np.clip(orders["due"], 0, instance.horizon), instance.horizon)


def goes_before(instance: Instance, deadlines: Array) -> Array:
    """[a, b] is true where some best schedule has no run of a straight after a run of b, for all such pairs at once.

    Two such runs can trade places within their windows (proposition 6.2). Orders with equal windows go by their
    numbers (corollary 6.1), and two runs of one order can be joined.
    """
    releases, ends = instance.mill.orders["release"], on_time_ends(instance)
    punctual, rank = deadlines <= ends, _ranks(releases, ends)
    earlier = (releases[:, None] <= releases) & (ends[:, None] <= ends) & (rank[:, None] <= rank)
    pairs: Array = earlier & punctual[:, None] & punctual
    return pairs


def common_sequence(instance: Instance, deadlines: Array) -> Array:
    """The sequence that every loom may keep to, if the orders are orderable; otherwise no orders."""
    releases, ends = instance.mill.orders["release"], on_time_ends(instance)
    sequence = np.lexsort((ends, releases))
    return sequence if (deadlines <= ends).all() and (np.diff(ends[sequence]) >= 0).all() else sequence[:0]


def common_window(instance: Instance) -> tuple[int, int] | None:
    """The one window of a plain problem's orders, if they have one and all their work fits in it."""
    orders, ends = instance.mill.orders, on_time_ends(instance)
    start, end = int(orders["release"][0]), int(ends[0])
    shared = instance.plain and (orders["release"] == start).all() and (ends == end).all()
    return (start, end) if shared and orders["work"].sum() <= (end - start) * len(instance.mill.looms) else None


def _ranks(releases: Array, ends: Array) -> Array:
    return np.argsort(np.lexsort((ends, releases)))
