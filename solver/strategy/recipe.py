"""Which path a problem takes, and why. The steps themselves are in the modules beside this one."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.arrays.instance import Instance, build_instance
from solver.arrays.merging import with_merged_groups, without_beams
from solver.by_article.decomposition import can_split_by_article
from solver.by_loom.decomposition import can_price_by_loom
from solver.by_order.decomposition import can_price_by_order
from solver.by_run.decomposition import steps_to_price
from solver.by_run.first_order import FirstOrderRoot
from solver.by_run.graph import count_nodes
from solver.by_sequence.jobs import can_sequence
from solver.model.options import Options
from solver.progress import Progress
from solver.strategy import by_run
from solver.strategy.by_loom import prove_by_loom
from solver.strategy.by_order import bound_by_order, prove_by_order
from solver.strategy.by_sequence import prove_by_sequence
from solver.strategy.first_steps import find_first_schedule
from solver.strategy.search import Search, Spawn
from solver.strategy.tuning import EFFORTS, SIZES, TURNS


def run_search(progress: Progress, options: Options, spawn: Spawn) -> None:
    """Go on until `progress` raises Finished, or a tree has no node left. `spawn` runs a job on a new thread."""
    search, instance = Search(progress, options, spawn), progress.instance
    find_first_schedule(search)
    if options.method != "loom" and can_sequence(instance):
        # With no order split and all looms alike, only the sequence is left, and most pairs have a better way round.
        prove_by_sequence(search)
    elif options.method != "loom" and instance.separable and can_price_by_order(instance):
        # Orders meet only in the looms' time, so a column can be a whole order. That gives the tightest bound.
        _search_by_order(search)
    elif can_price_by_loom(instance):
        prove_by_loom(search)
    else:
        _search_by_run(search)
    if not search.is_exhausted:
        search.improve_to_the_end()


def _search_by_order(search: Search) -> None:
    instance, mill = search.instance, search.mill
    rows = len(mill.orders) + mill.pin.size
    if rows <= SIZES.most_rows:
        are_large = len(mill.orders) <= SIZES.few_orders_a_loom * len(mill.looms)
        if rows > SIZES.small_rows and are_large and not instance.plain and _can_price(instance):
            # A dive is slow where each order is spread over unlike looms, and this often ends better too.
            by_run.polish_from_root(search, with_merged_groups(instance, mill.fits.shape[1], keep_abilities=True))
        prove_by_order(search, rows)
    else:
        search.start_long_annealing()
        bound_by_order(search, instance, guides=True)


def _search_by_run(search: Search) -> None:
    """A small problem goes straight to the tree. A mill is annealed, while ever finer relaxations raise its bound."""
    instance, mill = search.instance, search.mill
    if instance.pins_suffice and _can_price(instance):
        by_run.bound_at_no_duals(search)
    is_small = by_run.suits_simplex(instance) and _can_price(instance)
    if is_small:
        search.improver.polish_best(EFFORTS.first_polish_an_order * len(mill.orders))
    else:
        search.start_long_annealing()

    root = None
    if mill.move_penalty:
        # Moves tell every loom from the others. Without them, the looms fall into a few groups again.
        _bound_by_run(search, build_instance(replace(instance.problem, previous=()), like=instance))
    elif not is_small:
        root = _bound_by_run(search, instance)

    if is_small:
        by_run.prove_by_run(search)
    elif count_nodes(mill) <= SIZES.most_tree_nodes and _can_price(instance):
        root = root or by_run.start_root(search, instance)
        by_run.advance_root(search, root)
        by_run.prove_by_run(search, root)


def _bound_by_run(search: Search, instance: Instance) -> FirstOrderRoot | None:
    """Of an instance without moves. Returns the last root, if that is of the instance itself."""
    stages = [] if instance.separable else list(_coarse_to_fine(instance))
    if not stages or count_nodes(stages[0].mill) > SIZES.finer * SIZES.quick_nodes:
        # This knows no changeovers or crews, but has a bound long before a large root does.
        bound_by_order(search, instance, share=TURNS.early_bound if stages else 1)
    has_types, root = False, None
    for stage in stages:
        root = by_run.start_root(search, stage, root)
        by_run.advance_root(search, root, least_gain=TURNS.giving_way)
        if not has_types and (_has_types(stage, instance) or stage is stages[-1]):
            has_types = True
            by_run.guide_annealing(search, root)
            # A repair has no time for the articles' trees.
            if _suits_forest(stage) and not search.mill.move_penalty:
                by_run.grow_forest(search, root)
    if root is not None:
        by_run.advance_root(search, root)
    return root if stages and stages[-1] is instance else None


def _coarse_to_fine(instance: Instance) -> Iterator[Instance]:
    """Relaxations with ever more groups, as far as they can be priced.

    To merge looms that differ only in their stops costs the bound little, so one stage has a group for each type.
    Speeds are dear to lose, and are merged only for an early bound where even that stage is large.
    """
    if instance.mill.orders["beam"].any():
        # Beams can be all that gives each order's article nodes of its own.
        lighter = without_beams(instance)
        if SIZES.finer * count_nodes(lighter.mill) <= count_nodes(instance.mill):
            yield from _coarse_to_fine(lighter)
    groups, types = len(instance.mill.groups), instance.mill.fits.shape[1]
    quick = int(groups * SIZES.quick_nodes / max(count_nodes(instance.mill), 1))
    counts = [max(quick, 1), types, groups] if not by_run.suits_simplex(instance) else [groups]
    reached = 0
    for count, following in zip(counts, [*counts[1:], np.inf], strict=True):
        stage = with_merged_groups(instance, count, keep_abilities=True)
        size = len(stage.mill.groups)
        if reached < size and SIZES.finer * size <= following and _can_price(stage):
            reached = size
            yield stage


def _has_types(stage: Instance, instance: Instance) -> bool:
    return bool(len(stage.mill.groups) >= instance.mill.fits.shape[1])


def _can_price(instance: Instance) -> bool:
    mill = instance.mill
    return bool(count_nodes(mill) <= SIZES.most_nodes and steps_to_price(mill).max() <= SIZES.most_pricing_steps)


def _suits_forest(instance: Instance) -> bool:
    """Where the articles outnumber the looms, what they cost lies in their sequence, which no one of them sees."""
    mill = instance.mill
    orders = np.bincount(mill.orders["article"])
    is_mill = np.count_nonzero(orders) <= SIZES.most_articles_a_loom * len(mill.looms)
    return bool(is_mill and orders.max() <= SIZES.most_orders_an_article and can_split_by_article(mill))
