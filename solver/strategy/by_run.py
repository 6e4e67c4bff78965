"""The steps of a search by run: roots by the first-order method, the articles' trees, and branch-and-price."""

import numpy as np

from solver.arrays.instance import Instance, build_instance
from solver.arrays.layout import Columns
from solver.by_article.forest import Forest
from solver.by_run.assignment import looms_for_runs
from solver.by_run.decomposition import ByRun
from solver.by_run.first_order import FirstOrderRoot
from solver.by_run.graph import count_nodes
from solver.by_run.rounding import rounded_runs
from solver.heuristics.local_search import GUIDED_HEAT, Guide
from solver.master.generation import Point, lagrangian
from solver.master.rows import Limits, Side
from solver.strategy.search import Search
from solver.strategy.tuning import EFFORTS, SIZES, TURNS
from solver.tree import branching
from solver.tree.search import Solution, Tree


def suits_simplex(instance: Instance) -> bool:
    return count_nodes(instance.mill) * instance.horizon <= SIZES.small_node_periods


def bound_at_no_duals(search: Search) -> None:
    """With every order woven by its pins, each loom's cheapest way through its own is all there is to prove."""
    decomposition = ByRun(search.instance, search.check)
    search.progress.raise_bound(lagrangian(decomposition, Side.of({}), Point(np.zeros(0), np.zeros(0)))[0])


def start_root(search: Search, instance: Instance, coarser: FirstOrderRoot | None = None) -> FirstOrderRoot:
    mill, progress, last = instance.mill, search.progress, instance.horizon
    search.phase("first-order root by run, on %d groups and %d nodes", len(mill.groups), count_nodes(mill))
    if progress.incumbent is not None:
        last = min(int(progress.incumbent["end"].max()) + 1, last)
    root = FirstOrderRoot(ByRun(instance, search.check), search.check, search.known_cost, last)
    if coarser is not None:
        root.start_from(coarser)
    return root


def advance_root(search: Search, root: FirstOrderRoot, *, least_gain: float = 0) -> None:
    """Until it has settled, or its last rounds have gained less than this share of the gap."""
    progress = search.progress
    while not root.is_settled(least_gain * _gap(search)):
        root.advance(may_be_infeasible=progress.incumbent is None)
        progress.raise_bound(root.bound, without_moves=not root.has_moves)
        is_telling = progress.rounded(root.bound) >= progress.bound > 0
        if search.guidance.rounded is None and search.share_of_time > TURNS.rounding_by and is_telling:
            guide_annealing(search, root)


def guide_annealing(search: Search, root: FirstOrderRoot) -> None:
    """A root that knows nothing of the moves would lead a repair far from the previous schedule."""
    is_too_late = search.guidance.rounded is not None and search.share_of_time > 2 * TURNS.rounding_by
    if root.has_moves == (search.mill.move_penalty > 0) and not is_too_late:
        search.phase("annealing from a rounding of the root")
        search.guidance.rounded = Guide(rounded_runs(root.by_run.mill, *root.fractional_runs), root.crew_prices)


def polish_from_root(search: Search, instance: Instance) -> None:
    search.start_helpers()
    search.improver.polish(EFFORTS.first_polish)
    root = start_root(search, instance)
    advance_root(search, root, least_gain=TURNS.giving_way)
    search.improver.local_search.start_from(rounded_runs(instance.mill, *root.fractional_runs))
    search.improver.local_search.anneal(EFFORTS.polish_from_root_an_order * len(search.mill.orders), GUIDED_HEAT)


def grow_forest(search: Search, root: FirstOrderRoot) -> None:
    """Doubles the effort for as long as that narrows the gap."""
    search.phase("a tree for each article")
    forest = Forest(root.by_run, *root.duals, search.check)
    is_gaining = forest.take_roots(EFFORTS.most_for_roots_an_order * len(search.mill.orders))
    while is_gaining and not forest.is_done:
        before, until = forest.bound, 2 * forest.effort
        while forest.effort < until and not forest.is_done:
            search.progress.raise_bound(forest.bound, without_moves=True)
            forest.grow(EFFORTS.between_reports)
        search.phase("the articles' trees give %.6g", forest.bound * search.instance.unit)
        is_gaining = forest.bound - before > TURNS.least_gain * _gap(search)
    search.progress.raise_bound(forest.bound, without_moves=True)


def _gap(search: Search) -> float:
    return max(search.known_cost - search.progress.bound, 0)


def prove_by_run(search: Search, root: FirstOrderRoot | None = None) -> None:
    """With beams, whole runs on a group may fit its looms only by touching, or by a setup that the hub misprices.

    A tree that meets such runs gives way to one in which every loom is a group of its own.
    """
    instance, has_beams = search.instance, bool(search.mill.orders["beam"].any())
    named = build_instance(instance.problem, like=instance, single_looms=True) if has_beams else instance
    by_run = root.by_run if root else ByRun(instance, search.check)
    known, cuts = ([root.promising_columns], root.binding_limits) if root else ([], {})
    if _grow_tree(search, by_run, known, cuts, until_stuck=has_beams and suits_simplex(named)).is_stuck and has_beams:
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
            search.polish_from(rounded_runs(mill, solution.runs, solution.amounts))

    search.phase("branch-and-price by run")
    master = search.new_master(decomposition, known)
    tree = Tree(
        master, progress, branching.BY_RUN, on_solution, None, cuts=cuts, memory_limit=search.options.memory_limit
    )
    search.grow(tree, is_small=True, until_stuck=until_stuck)
    return tree
