"""The search, step by step."""

from solver.by_loom.decomposition import can_price_by_loom
from solver.by_order.decomposition import can_price_by_order
from solver.model.options import Options
from solver.progress import Progress
from solver.strategy.by_loom import search_by_loom
from solver.strategy.by_order import search_by_order
from solver.strategy.by_run import search_by_run
from solver.strategy.first_steps import find_first_schedule
from solver.strategy.search import Search, Spawn


def run_search(progress: Progress, options: Options, spawn: Spawn) -> None:
    """Go on until `progress` raises Finished, or a tree has no node left. `spawn` runs a job on a new thread."""
    search, instance = Search(progress, options, spawn), progress.instance
    find_first_schedule(search)
    if options.method != "loom" and instance.separable and can_price_by_order(instance):
        search_by_order(search)
    elif can_price_by_loom(instance):
        search_by_loom(search)
    else:
        search_by_run(search)
    if not search.is_exhausted:
        search.improve_to_the_end()
