"""The numbers that steer the search. None of them bears on whether an answer is right.

*Effort* is about a millisecond of work. It is counted and never timed, so that one thread repeats itself.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Sizes:
    """Where one way gives out and the next takes over."""

    # A master by order with more rows than this is a mill's: its root is found by ascent, and its schedules by diving.
    small_rows: int = 150
    # Past this many, long annealing finds better schedules than its LP does, and the ascent alone gives the bound.
    most_rows: int = 4000
    # With no more orders than this for each loom, most are woven on several.
    few_orders_a_loom: float = 2
    # The ascent works on merged groups where a step would take more effort than this.
    most_ascent_effort: float = 300
    # A master by run goes to the simplex method at once up to so many nodes times periods: long horizons slow it most.
    small_node_periods: int = 60_000
    # A larger one has its root found by the first-order method, and gets a tree only up to this many nodes.
    most_tree_nodes: int = 10_000
    # A root on so many nodes gives a bound within seconds. Past the second figure only the bound by order is left.
    quick_nodes: int = 10_000
    most_nodes: int = 400_000
    # A relaxation is worth its time if the next has so many times its groups.
    finer: float = 2.5
    # Past either of these, the articles' trees would take too long to pass the root.
    most_orders_an_article: int = 50
    most_articles_a_loom: float = 1.5
    # Pricing by run cannot be stopped within a group, so a group may take at most so many steps.
    most_pricing_steps: float = 2e8
    # A plain problem with more orders than this gets its first schedule from the local search, not from the flows.
    few_orders: int = 100
    # Between kernels the threads share the GIL, so any more would mostly hold up the tree.
    most_threads: int = 4


@dataclass(frozen=True)
class Efforts:
    first_packing: float = 2
    first_polish: float = 0.6
    first_polish_an_order: float = 3  # for a problem with changeovers, beams, crews or moves
    first_tree: float = 15
    polish_after_rounding: float = 4
    polish_after_rounding_an_order: float = 1.5
    polish_from_root_an_order: float = 10
    polish_around_diving_a_row: float = 0.1
    packing_a_row: float = 0.5
    # Steps of ascent at the root of a small master.
    small_ascent: int = 8
    # The articles' trees are given up if their roots take more than the first, and report after each of the second.
    most_for_roots_an_order: float = 60
    between_reports: float = 100


@dataclass(frozen=True)
class Turns:
    """How a tree and the heuristics share one thread, as shares of a turn's effort.

    A tree closes a gap of a few setups. Across a wider one, a better schedule is the likelier gain.
    """

    narrow_gap_setups: float = 3
    narrow: tuple[float, float] = (0.5, 1.5)  # heuristics, tree
    wide: tuple[float, float] = (1, 0.5)
    narrow_with_helpers: tuple[float, float] = (0.1, 1.5)
    # The tree goes back to its best node after so much effort, and a node in so many has its flows rounded.
    turning_back: float = 200
    rounding_every: int = 8
    # A tree by run spends a share of its effort on rounding nodes into schedules, and more past this relative gap.
    rounding_narrow: float = 0.1
    rounding_wide: float = 0.5
    wide_gap: float = 0.025
    # As shares of the gap: a root by run gives way to the next step once its last rounds have gained less than the
    # first, and the articles' trees end once the later half of their effort has gained less than the second.
    giving_way: float = 0.1
    least_gain: float = 0.01
    # The share of the time that the ascent by order may have before a large root.
    early_bound: float = 0.12
    # A root that has not given way by this share of the time is rounded as it is, once it gives the best bound.
    rounding_by: float = 0.3
    # On a mill, one thread turns to annealing after so many seconds on the bound, for so many times as long.
    mill_seconds: float = 0.1
    mill_annealing: float = 1.5


SIZES, EFFORTS, TURNS = Sizes(), Efforts(), Turns()
