"""A first bound and a first schedule, within moments."""

import numpy as np

from solver.arrays.instance import Instance
from solver.flows.model import flow_model
from solver.model.draft import draft
from solver.model.records import Run
from solver.strategy.search import Search
from solver.strategy.tuning import EFFORTS, SIZES


def find_first_schedule(search: Search) -> None:
    progress, instance, improver = search.progress, search.instance, search.improver
    # Of schedules that cost the same the first is kept, so the previous one goes before any other.
    given = [
        runs for runs in map(instance.within_horizon, (instance.problem.previous, search.options.start)) if len(runs)
    ]
    for runs in given:
        progress.offer(runs)
    progress.raise_bound(_plain_bound(instance), without_moves=True)
    improver.pack(EFFORTS.first_packing)
    progress.check()
    for runs in given:
        improver.local_search.start_from(runs)
    if not given and not (instance.plain and len(search.mill.orders) <= SIZES.few_orders):
        improver.local_search.start_afresh()
    search.guidance.flows = flow_model(instance, progress.check, needed=progress.incumbent is None)
    if search.guidance.flows is None and progress.incumbent is None and instance.plain:
        improver.local_search.start_afresh()
    # The draft is slower, but goes further to fit pins, crews and deadlines together.
    is_stuck = progress.incumbent is None and not instance.plain
    if is_stuck and (drafted := draft(instance.problem, search.options.start, progress.check)) is not None:
        progress.offer(instance.numbered(Run(*run[:4]) for run in drafted.runs))
        improver.local_search.start_from_incumbent()


def _plain_bound(instance: Instance) -> float:
    """An order that is on no loom needs a setup for each run, and no run outlasts the horizon.

    Each order also pays for its earliest finish.
    """
    mill, orders = instance.mill, instance.mill.orders
    runs = -(-orders["work"] // (mill.fits["rate"].max(axis=1) * np.maximum(instance.horizon - orders["release"], 1)))
    runs[mill.looms["mounted"][mill.looms["mounted"] >= 0]] = 0
    late = np.maximum(orders["first_finish"] - orders["due"], 0)
    finishes = orders["delay_weight"] @ late + orders["miss_penalty"] @ (late > 0)
    return float(orders["penalty"] @ runs + finishes) * (1 - 1e-13)
