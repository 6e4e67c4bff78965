"""Branch-and-price by run, for a problem with changeovers, beams, crews or moves, and for `method="loom"`."""

from dataclasses import replace

import numpy as np

from solver.arrays.instance import Instance, build_instance
from solver.arrays.layout import Columns, Mill
from solver.arrays.merging import with_merged_groups
from solver.by_article.decomposition import can_split_by_article
from solver.by_article.forest import Forest
from solver.by_run.assignment import looms_for_runs
from solver.by_run.decomposition import ByRun, steps_to_price
from solver.by_run.first_order import FirstOrderRoot, Rounds
from solver.by_run.graph import count_nodes
from solver.master.generation import Point, lagrangian
from solver.master.rows import Limits, Side
from solver.strategy.by_order import start_ascent
from solver.strategy.search import Search
from solver.strategy.tuning import EFFORTS, SIZES, TURNS
from solver.tree import branching
from solver.tree.search import Solution, Tree


def search_by_run(search: Search) -> None:
    instance, mill = search.instance, search.mill
    nodes = count_nodes(mill)
    is_small = _suits_simplex(instance) and _can_price(instance)
    if instance.pins_suffice and nodes <= SIZES.most_nodes and _can_price(instance):
        _bound_at_no_duals(search)
    if is_small:
        search.improver.polish_best(EFFORTS.first_polish_an_order * len(mill.orders))
    else:
        search.start_long_annealing()

    if mill.move_penalty:
        _bound_without_tree(search, build_instance(replace(instance.problem, previous=()), like=instance))
    if is_small:
        _prove(search, ByRun(instance, search.check), [], {})
    elif nodes <= SIZES.most_tree_nodes and _can_price(instance):
        _bound_by_order(search, instance)
        decomposition = ByRun(instance, search.check)
        root = _bound_by_run(search, decomposition)
        _prove(search, decomposition, [root.promising_columns], root.binding_limits)
    elif not mill.move_penalty:
        _bound_without_tree(search, instance)


def _suits_simplex(instance: Instance) -> bool:
    return count_nodes(instance.mill) * instance.horizon <= SIZES.small_node_periods


def _can_price(instance: Instance) -> bool:
    return bool(steps_to_price(instance.mill).max() <= SIZES.most_pricing_steps)


def _bound_at_no_duals(search: Search) -> None:
    """With every order woven by its pins, each loom's cheapest way through its own is all there is to prove."""
    decomposition = ByRun(search.instance, search.check)
    search.progress.raise_bound(lagrangian(decomposition, Side.of({}), Point(np.zeros(0), np.zeros(0)))[0])


def _bound_by_order(search: Search, instance: Instance) -> None:
    if (ascent := start_ascent(search, instance)) is not None:
        ascent.climb(EFFORTS.brief_ascent)


def _bound_without_tree(search: Search, instance: Instance) -> None:
    """The best bound that a root gives, of an instance without moves."""
    groups, nodes = len(instance.mill.groups), count_nodes(instance.mill)
    # To merge looms of one type that differ in their stops costs the bound little, but speeds are dear to lose.
    most = min(int(groups * SIZES.wanted_nodes / nodes), instance.mill.fits.shape[1])
    merged = with_merged_groups(instance, groups if _suits_simplex(instance) else most, keep_abilities=True)
    if not instance.separable and count_nodes(merged.mill) <= SIZES.most_nodes and _can_price(merged):
        _bound_by_order(search, merged)
        if len(merged.mill.groups) >= SIZES.many_groups:
            coarse = with_merged_groups(merged, int(SIZES.coarse_share * len(merged.mill.groups)))
            _advance(search, _start_root(search, ByRun(coarse, search.check)), EFFORTS.coarse_rounds)
        _bound_by_run(search, ByRun(merged, search.check))
    elif (ascent := start_ascent(search, instance)) is not None:
        ascent.climb_until_settled()


def _bound_by_run(search: Search, decomposition: ByRun) -> FirstOrderRoot:
    """The root gives way early to the articles' trees where they suit. If they do not pass it, it goes on."""
    root = _start_root(search, decomposition)
    # A repair has no time for them.
    if _suits_forest(decomposition.mill) and not search.mill.move_penalty:
        _advance(search, root, least_gain=TURNS.least_root_gain)
        if _grow_forest(search, Forest(decomposition, *root.duals, search.check)) > root.bound:
            return root
    _advance(search, root)
    return root


def _suits_forest(mill: Mill) -> bool:
    """Where the articles outnumber the looms, what they cost lies in their sequence, which no one of them sees."""
    orders = np.bincount(mill.orders["article"])
    is_mill = np.count_nonzero(orders) <= SIZES.most_articles_a_loom * len(mill.looms)
    return bool(is_mill and orders.max() <= SIZES.most_orders_an_article and can_split_by_article(mill))


def _start_root(search: Search, decomposition: ByRun) -> FirstOrderRoot:
    mill = decomposition.mill
    search.phase("first-order root by run, on %d groups and %d nodes", len(mill.groups), count_nodes(mill))
    # Many groups stand in for each other, so fewer runs on each will do.
    rounds = Rounds(runs_a_group=4) if len(mill.groups) >= SIZES.many_groups else Rounds()
    return FirstOrderRoot(
        decomposition, search.check, 0 if search.progress.incumbent is None else search.progress.cost, rounds
    )


def _advance(search: Search, root: FirstOrderRoot, rounds: float = np.inf, *, least_gain: float = 0) -> None:
    """`least_gain` is a share of the gap."""
    progress = search.progress
    while root.rounds < rounds and not root.is_settled(least_gain * _gap(search)):
        root.advance(may_be_infeasible=progress.incumbent is None)
        progress.raise_bound(root.bound, without_moves=not root.has_moves)


def _grow_forest(search: Search, forest: Forest) -> float:
    """Doubles the effort for as long as that narrows the gap. Returns the bound."""
    search.phase("a tree for each article")
    is_gaining = forest.take_roots(EFFORTS.most_for_roots_an_order * len(search.mill.orders))
    while is_gaining and not forest.is_done:
        before, until = forest.bound, 2 * forest.effort
        while forest.effort < until and not forest.is_done:
            search.progress.raise_bound(forest.bound)
            forest.grow(EFFORTS.between_reports)
        search.phase("the articles' trees give %.6g", forest.bound * search.instance.unit)
        is_gaining = forest.bound - before > TURNS.least_forest_gain * _gap(search)
    search.progress.raise_bound(forest.bound)
    return forest.bound


def _gap(search: Search) -> float:
    return 0 if search.progress.incumbent is None else search.progress.cost - search.progress.bound


def _prove(search: Search, decomposition: ByRun, known: list[Columns], cuts: Limits) -> None:
    """With beams, whole runs on a group may fit its looms only by touching, or by a setup that the hub misprices.

    A tree that meets such runs gives way to one in which every loom is a group of its own.
    """
    has_beams = bool(search.mill.orders["beam"].any())
    named = (
        build_instance(search.instance.problem, like=search.instance, single_looms=True)
        if has_beams
        else search.instance
    )
    can_name = has_beams and _suits_simplex(named)
    if _grow_tree(search, decomposition, known, cuts, until_stuck=can_name).is_stuck and has_beams:
        search.phase("naming every loom")
        _grow_tree(search, ByRun(named, search.check, hub=False), [], {}, until_stuck=False)


def _grow_tree(search: Search, decomposition: ByRun, known: list[Columns], cuts: Limits, *, until_stuck: bool) -> Tree:
    progress, mill, rounded_at = search.progress, decomposition.mill, -np.inf

    def on_solution(solution: Solution) -> None:
        nonlocal rounded_at
        is_wide = progress.bound < (1 - TURNS.wide_gap) * progress.cost
        earned = (master.effort - rounded_at) * (TURNS.rounding_wide if is_wide else TURNS.rounding_narrow)
        if solution.is_whole:
            progress.offer(looms_for_runs(mill, solution.runs, solution.amounts))
        elif earned >= EFFORTS.polish_after_rounding_an_order * len(mill.orders):
            rounded_at = master.effort
            search.polish_from(looms_for_runs(mill, solution.runs, solution.amounts))

    search.phase("branch-and-price by run")
    master = search.new_master(decomposition, known)
    tree = Tree(
        master, progress, branching.BY_RUN, on_solution, None, cuts=cuts, memory_limit=search.options.memory_limit
    )
    search.grow(tree, is_small=True, until_stuck=until_stuck)
    return tree
