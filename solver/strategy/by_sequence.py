"""The steps of a search by sequence."""

from solver.arrays.layout import Array
from solver.by_sequence.tree import SequenceTree
from solver.heuristics.local_search import GUIDED_HEAT
from solver.strategy.search import Search
from solver.strategy.tuning import EFFORTS, TURNS


def prove_by_sequence(search: Search) -> None:
    progress, local_search, polished_at = search.progress, search.improver.local_search, 0.0

    def on_schedule(cost: float, placed: Array) -> None:
        nonlocal polished_at
        if cost <= progress.cutoff and cost < float("inf"):
            progress.offer(placed)
        if (tree.effort - polished_at) * TURNS.rounding_wide >= EFFORTS.polish_after_rounding:
            local_search.start_from(placed)
            local_search.anneal((tree.effort - polished_at) * TURNS.rounding_wide, GUIDED_HEAT)
            polished_at = tree.effort

    search.phase("branch-and-bound by sequence")
    local_search.anneal(EFFORTS.first_tree, GUIDED_HEAT)
    tree = SequenceTree(progress, on_schedule)
    while not tree.exhausted:
        tree.search(TURNS.turning_back)
        search.start_helpers()
    search.is_exhausted = True
