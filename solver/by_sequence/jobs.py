"""From a mill to its jobs and their graph, and from a sequence of jobs back to a schedule."""

import heapq

import numpy as np

from solver.arrays.instance import Instance
from solver.arrays.layout import PLACED, RUN, Array, Mill
from solver.by_sequence.graph_kernels import Graph, Jobs, graph_of
from solver.master.kernels import costs_of

# The graph has up to an arc for each two orders and each period.
_MOST_ARCS = 2e7


def can_sequence(instance: Instance) -> bool:
    """Whether no order may be split, and a run's length and cost depend on nothing but its order and its start."""
    mill = instance.mill
    are_alike = len(mill.groups) == 1 and mill.groups["ticks"][0] == mill.horizon and not len(instance.pins)
    are_tied = instance.sequenced or len(mill.crews) or len(mill.ready) or mill.move_penalty
    have_history = (mill.looms["mounted"] >= 0).any() or mill.orders["beam"].any()
    are_whole = (mill.orders["max_runs"] == 1).all() and (mill.fits["rate"] > 0).all()
    is_modest = len(mill.orders) ** 2 * mill.horizon <= _MOST_ARCS
    return bool(are_alike and are_whole and is_modest and not (are_tied or have_history))


def jobs_of(mill: Mill) -> Jobs:
    orders, fits = mill.orders, mill.fits[:, 0]
    lengths = -(-(np.maximum(orders["work"], orders["min_run"]) + fits["loss"]) // fits["rate"])
    is_possible = np.arange(mill.horizon) + lengths[:, None] <= orders["deadline"][:, None]
    runs = np.zeros(is_possible.sum(), RUN)
    runs["order"], runs["start"] = is_possible.nonzero()
    runs["end"] = runs["start"] + lengths[runs["order"]]
    costs = np.full(is_possible.shape, np.inf)
    costs[is_possible] = priced = costs_of(mill, runs, True)
    is_exact = bool((priced == priced.round()).all() and priced.max(initial=0) < 2**50)
    ranks = np.argsort(np.lexsort((-lengths, -orders["due"])))
    return Jobs(lengths, orders["release"].copy(), ranks, costs, 0.0 if is_exact else 1e-12 * float(priced.max()))


def first_graph(jobs: Jobs, looms: int) -> Graph:
    """A loom's last order had better move to a loom that is done before it starts. So all end at about one time."""
    total, last_release = int(jobs.lengths.sum()), int(jobs.releases.max())
    last_starts = last_release + (total - jobs.lengths) // looms
    longest = int(np.sort(jobs.lengths)[::-1][: looms - 1].sum())
    return graph_of(jobs, last_starts, 0 if last_release else -(-(total - longest) // looms))


def list_schedule(jobs: Jobs, looms: int, sequence: Array) -> tuple[float, Array]:
    """Each order in turn goes to the loom that is free first. No schedule with starts in this sequence costs less.

    An order that would pass the horizon is left out.
    """
    free, placed, cost = [(0, loom) for loom in range(looms)], [], 0.0
    for order, release, length in np.column_stack([sequence, jobs.releases[sequence], jobs.lengths[sequence]]).tolist():
        start, loom = max(free[0][0], release), free[0][1]
        heapq.heapreplace(free, (start + length, loom))
        fits = start + length <= jobs.costs.shape[1]
        placed += [(loom, order, start, start + length)] * fits
        cost += jobs.costs[order, start] if fits else np.inf
    return cost, np.array(placed, PLACED)
