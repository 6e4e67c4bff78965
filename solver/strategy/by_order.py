"""Branch-and-price by order, for a separable problem, and the bound by order for any other."""

from collections.abc import Callable
from functools import partial

from solver.arrays.instance import Instance
from solver.arrays.layout import Array
from solver.arrays.merging import with_merged_groups
from solver.by_order.ascent import Ascent
from solver.by_order.decomposition import ByOrder, can_price_by_order
from solver.by_order.prices import prices_of_schedule
from solver.flows.assignment import flows_of, on_looms, queued, whole_runs
from solver.heuristics.diving import dive
from solver.strategy.search import Search
from solver.strategy.tuning import EFFORTS, SIZES, TURNS
from solver.tree import branching
from solver.tree.search import Solution, Tree


def prove_by_order(search: Search, rows: int) -> None:
    """A master of many `rows` has its root found by ascent, and its first good schedules by diving."""
    progress, improver, mill = search.progress, search.improver, search.mill
    search.phase("branch-and-price by order")
    ascent = _ascent_of(search, search.instance)
    if len(search.instance.pins):
        # With much of the schedule pinned, the best patterns at no prices may well be a schedule.
        progress.offer(on_looms(mill, ascent.recent[0].runs))
    improver.polish(EFFORTS.first_polish)
    _guess_prices(search, ascent)
    is_small = rows <= SIZES.small_rows
    if is_small:
        ascent.climb(EFFORTS.small_ascent)
    else:
        search.start_helpers()
        improver.pack(EFFORTS.packing_a_row * rows)
        ascent.climb_while_it_pays()
        if not improver.anneals_flows:
            improver.local_search.start_from(_in_priced_sequence(ascent))
            # A dive gives nothing until it ends.
            improver.polish_best(EFFORTS.polish_around_diving_a_row * rows, heat=0.3)
    master = search.new_master(ascent.decomposition, list(ascent.recent))
    if not (is_small and improver.anneals_flows):
        search.phase("diving")
        runs = dive(master, progress, ascent.point, improver.random, on_bound=progress.raise_bound)
        improver.local_search.start_from(on_looms(mill, runs))
        improver.polish_best(EFFORTS.polish_around_diving_a_row * rows)
    search.guidance.prices = ascent.point.prices
    on_solution, memory = partial(take_solution, search), search.options.memory_limit
    search.grow(
        Tree(master, progress, branching.BY_ORDER, on_solution, ascent.point, memory_limit=memory), is_small=is_small
    )


def bound_by_order(search: Search, instance: Instance, *, guides: bool = False, share: float = 1) -> None:
    """By ascent alone, on merged groups if they are too many, until that `share` of the time has passed.

    If it `guides`, its patterns start a schedule.
    """
    groups = len(instance.mill.groups)
    effort = ByOrder(instance, search.seed, search.check).effort
    instance = with_merged_groups(instance, max(1, int(groups * SIZES.most_ascent_effort / effort)))
    if not can_price_by_order(instance):
        return
    search.phase("Lagrangian ascent by order, on %d groups", len(instance.mill.groups))
    ascent = _ascent_of(search, instance)
    _guess_prices(search, ascent)
    if guides:
        ascent.climb_while_it_pays()
        search.polish_from(_in_priced_sequence(ascent))
    while not ascent.settled and search.share_of_time < share:
        ascent.climb(1)


def take_solution(search: Search, solution: Solution, rounding: Callable[[Array], Array] = lambda flows: flows) -> None:
    """Offer a node's whole solution, and now and then anneal from a fractional one's flows."""
    mill, (runs, amounts, _, is_whole, number) = search.mill, solution
    if is_whole:
        search.progress.offer(on_looms(mill, whole_runs(mill, runs, amounts)))
    elif search.improver.anneals_flows and (number == 1 or number % TURNS.rounding_every == 0):
        flows = rounding(flows_of(runs, amounts, len(mill.orders), search.instance.horizon))
        search.improver.polish_flows(flows, EFFORTS.polish_after_rounding)


def _ascent_of(search: Search, instance: Instance) -> Ascent:
    return Ascent(ByOrder(instance, search.seed, search.check), search.progress)


def _guess_prices(search: Search, ascent: Ascent) -> None:
    mill, flows, incumbent = ascent.decomposition.mill, search.guidance.flows, search.progress.incumbent
    if flows is not None:
        ascent.try_prices(flows.prices)
    elif incumbent is not None:
        ascent.try_prices(prices_of_schedule(mill, incumbent))


def _in_priced_sequence(ascent: Ascent) -> Array:
    """In an overloaded mill the priced patterns have the right sequence long before a dive can end."""
    return queued(ascent.decomposition.mill, ascent.recent[-1].runs)
