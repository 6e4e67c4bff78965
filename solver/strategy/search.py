"""What the steps of a search share: the heuristics, the further threads, and how the effort is split among them."""

import logging
import time
from collections.abc import Callable
from functools import cached_property, partial

from solver.arrays.layout import Array, Columns, joined
from solver.heuristics.improver import Guidance, Improver
from solver.heuristics.local_search import GUIDED_HEAT, LocalSearch, LongAnnealing
from solver.master.decomposition import WholeDecomposition
from solver.master.restricted import Master
from solver.model.options import Options
from solver.progress import Progress
from solver.strategy.tuning import EFFORTS, SIZES, TURNS
from solver.tree.search import Tree

Spawn = Callable[[Callable[[], None]], None]
log = logging.getLogger(__name__)


class Search:
    """`is_exhausted` says that an exact tree has no node left."""

    def __init__(self, progress: Progress, options: Options, spawn: Spawn) -> None:
        self.progress, self.options, self._spawn = progress, options, spawn
        self.instance, self.mill = progress.instance, progress.instance.mill
        self.seed = options.seed % 2**31
        self.guidance = Guidance()
        self.improver = Improver(progress, self.seed, self.guidance)
        self.is_exhausted = False
        self._spare_threads = min(options.threads, SIZES.most_threads) - 1
        self._anneals_long = False
        self._annealed_at = 0.0

    @property
    def known_cost(self) -> float:
        """The incumbent's, or 0 until there is one."""
        return 0 if self.progress.incumbent is None else self.progress.cost

    @property
    def share_of_time(self) -> float:
        """That has passed."""
        return self.progress.seconds / (self.progress.seconds + max(self.progress.seconds_left, 1e-9))

    def phase(self, what: str, *fields: object) -> None:
        log.info("%.2f s: " + what, self.progress.seconds, *fields)

    def check(self) -> None:
        """For all long work on a bound to call often. It ends the search, and gives long annealing its turns."""
        self.progress.check()
        seconds = time.perf_counter() - self._annealed_at
        if self._anneals_long and self.options.threads == 1 and seconds > TURNS.mill_seconds:
            self._long_annealing.run(TURNS.mill_annealing * seconds)
            self._annealed_at = time.perf_counter()

    def start_long_annealing(self) -> None:
        """For a mill that no tree is likely to prove. From here on the clock paces the heuristics."""
        if not self._anneals_long:
            self.phase("annealing until the time limit")
            self._anneals_long, self._annealed_at = True, time.perf_counter()
            self.start_helpers()

    def start_helpers(self) -> None:
        """Further threads start only once the problem has proved hard enough to pay for them."""
        while self._spare_threads > 0:
            self._spawn(partial(self._help, self.seed + self._spare_threads))
            self._spare_threads -= 1

    def polish_from(self, placed: Array) -> None:
        """Mend any runs into a schedule and anneal that briefly, without disturbing a long annealing."""
        search = LocalSearch(self.progress, self.seed) if self._anneals_long else self.improver.local_search
        search.start_from(placed)
        search.anneal(EFFORTS.polish_after_rounding_an_order * len(self.mill.orders), GUIDED_HEAT)

    def improve_to_the_end(self) -> None:
        self.start_long_annealing()
        self.phase("the bound has settled")
        self._long_annealing.run(float("inf"))

    def new_master(self, decomposition: WholeDecomposition, known: list[Columns]) -> Master:
        """With the incumbent's columns too. Big-M starts a little above the cost of a whole schedule."""
        progress = self.progress
        big_m = 100 + (10 * progress.bound if progress.incumbent is None else progress.cost)
        master = Master(decomposition, big_m, self.check)
        master.impose(decomposition.limits)
        incumbents = [] if progress.incumbent is None else [decomposition.columns_of(progress.incumbent)]
        master.add(joined([*incumbents, *known]))
        self.phase("the LP has %d rows and %d columns", master.height, master.size)
        return master

    def grow(self, tree: Tree, *, is_small: bool, until_stuck: bool = False) -> None:
        """Take turns between the tree and the heuristics, until the tree has no node left."""
        progress = self.progress
        tree.search(EFFORTS.first_tree)
        while not tree.exhausted and not (until_stuck and tree.is_stuck):
            self.start_helpers()
            is_narrow = progress.cost - progress.bound <= TURNS.narrow_gap_setups * max(self.instance.dearest_setup, 1)
            narrow = TURNS.narrow if self.options.threads == 1 else TURNS.narrow_with_helpers
            for_heuristics, for_tree = narrow if is_narrow or is_small else TURNS.wide
            effort = TURNS.turning_back if self._anneals_long else self.improver.improve(for_heuristics)
            turns = 1 + int(effort / TURNS.turning_back)
            for _ in range(turns):
                tree.turn_back()
                tree.search(for_tree * effort / turns)
            self.phase("the tree has taken %d nodes; %s", tree.nodes, tree.size)
        self.is_exhausted = tree.exhausted

    @cached_property
    def _long_annealing(self) -> LongAnnealing:
        return LongAnnealing(self.improver.local_search, self.progress, lambda: self.guidance.rounded)

    def _help(self, seed: int) -> None:
        improver = Improver(self.progress, seed, self.guidance)
        while not self._anneals_long:
            improver.improve()
        LongAnnealing(LocalSearch(self.progress, seed), self.progress, lambda: self.guidance.rounded).run(float("inf"))
