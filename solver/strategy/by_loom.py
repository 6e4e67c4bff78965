"""The thesis's method, for a plain problem."""

from functools import partial

import numpy as np

from solver.arrays.layout import Array
from solver.by_loom.decomposition import ByLoom
from solver.heuristics.rounding import rounded_flows
from solver.heuristics.thesis import first_schedules, schedule_of_flows
from solver.master.generation import Point
from solver.strategy.by_order import take_solution
from solver.strategy.search import Search
from solver.strategy.tuning import EFFORTS, SIZES
from solver.tree import branching
from solver.tree.search import Tree


def prove_by_loom(search: Search) -> None:
    progress, flows = search.progress, search.guidance.flows
    search.phase("branch-and-price by loom")
    for placed in first_schedules(search.instance, flows):
        progress.offer(placed)
    decomposition = ByLoom(progress, flows)
    progress.raise_bound(decomposition.bound_within({}))
    search.improver.polish(EFFORTS.first_polish)

    def round_as_the_thesis(fractional: Array) -> Array:
        whole = rounded_flows(fractional)
        progress.offer(schedule_of_flows(search.mill, whole))
        return whole

    master, centre = search.new_master(decomposition, []), Point(np.zeros(0), np.zeros(len(decomposition.limits)))
    on_solution = partial(take_solution, search, rounding=round_as_the_thesis)
    tree = Tree(master, progress, branching.BY_LOOM, on_solution, centre, memory_limit=search.options.memory_limit)
    search.grow(tree, is_small=master.height <= SIZES.small_rows)
