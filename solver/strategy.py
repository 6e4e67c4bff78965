"""What each method does, and in which order. Effort is counted in steps, so that one thread repeats itself."""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from solver.arrays.instance import Instance
from solver.arrays.layout import Array, joined
from solver.by_loom.decomposition import ByLoom, can_price_by_loom
from solver.by_order.decomposition import ByOrder, can_price_by_order
from solver.by_order.prices import prices_of_schedule
from solver.flows.assignment import flows_of, on_looms, queued, whole_runs
from solver.flows.model import FlowModel, flow_model
from solver.heuristics.diving import dive
from solver.heuristics.improver import Improver
from solver.heuristics.rounding import rounded_flows
from solver.heuristics.thesis import first_schedules, schedule_of_flows
from solver.master.ascent import Ascent
from solver.master.decomposition import Decomposition
from solver.master.restricted import Master
from solver.model.options import Options
from solver.progress import Progress
from solver.tree import branching
from solver.tree.search import Tree

# A master by order with more rows than this is a mill's: its root is found by ascent, and its schedules by diving.
_SMALL_ROWS = 150
# Past this many the LP is out of reach, and the bound comes from the ascent alone.
_MOST_ROWS = 20_000
# Between kernels the threads share the GIL, so any more would mostly hold up the tree.
_MOST_THREADS = 4

Spawn = Callable[[Callable[[], None]], None]


def search(progress: Progress, options: Options, spawn: Spawn) -> None:
    """Search until the progress raises Finished, or the tree has no node left. `spawn` runs a job on a new thread."""
    _Search(progress, options, spawn).run()


def _setups_bound(instance: Instance) -> float:
    """An order that is on no loom needs a setup for each run, and no run outlasts the horizon."""
    mill, orders = instance.mill, instance.mill.orders
    runs = -(-orders["work"] // (mill.fits["rate"].max(axis=1) * np.maximum(instance.horizon - orders["release"], 1)))
    runs[mill.looms["mounted"][mill.looms["mounted"] >= 0]] = 0
    return float(orders["penalty"] @ runs) * (1 - 1e-13)


class _Search:
    def __init__(self, progress: Progress, options: Options, spawn: Spawn) -> None:
        self._progress, self._options, self._spawn = progress, options, spawn
        self._instance, self._mill = progress.instance, progress.instance.mill
        self._seed = options.seed % 2**31
        self._spare_threads = min(options.threads, _MOST_THREADS) - 1
        self._prices: Array | None = None
        self._is_exhausted = False
        self._improver = Improver(progress, self._seed)
        self._flow: FlowModel | None = None

    def run(self) -> None:
        self._flow = self._first_schedule()
        instance, method = self._instance, self._options.method
        by_order = method != "loom" and can_price_by_order(instance)
        by_loom = (instance.sequenced or not by_order) and can_price_by_loom(instance)
        # With every order woven by its pins, the bound by loom needs no prices, and that by order adds nothing.
        if by_order and not (by_loom and instance.pins_suffice):
            self._by_order(bound_only=by_loom and method == "auto")
        if by_loom:
            self._by_loom()
        if self._is_exhausted:
            return
        # The problem is too large for a tree. Schedules can still be bettered.
        self._start_helpers()
        while True:
            self._improver.improve()

    def _first_schedule(self) -> FlowModel | None:
        progress, instance, mill, improver = self._progress, self._instance, self._mill, self._improver
        start = instance.numbered(run for run in self._options.start if instance.could_hold(run))
        if len(start):
            progress.offer(start)
        progress.raise_bound(_setups_bound(instance))
        improver.pack(2)
        progress.check()
        if len(start) or not instance.plain or len(mill.orders) > 100:
            improver.search.start_from(start)
        flow = flow_model(instance, progress.check, needed=progress.incumbent is None)
        if flow is not None:
            improver.use_flows(flow)
        elif progress.incumbent is None:
            improver.search.start_from(start)
        if instance.plain and self._options.method == "loom":
            for placed in first_schedules(instance, flow):
                progress.offer(placed)
        return flow

    def _warm_start(self, decomposition: Decomposition) -> Ascent:
        """A first bound, and a first effort to reach it."""
        ascent = Ascent(decomposition, self._progress)
        if len(self._instance.pins):
            # With much of the plan pinned, the best columns at no prices may well be a schedule.
            self._progress.offer(on_looms(self._mill, ascent.recent[0].runs))
        self._improver.polish(0.6)
        return ascent

    def _by_order(self, *, bound_only: bool) -> None:
        """With `bound_only` the method by loom is to follow, and this one dives only if there is no schedule yet."""
        progress, improver = self._progress, self._improver
        decomposition = ByOrder(self._instance, self._seed, progress.check)
        rows = len(self._mill.orders) + decomposition.capacity.size
        ascent = self._find_prices(decomposition, rows, briefly=bound_only)
        if bound_only and progress.incumbent is not None:
            return
        master = self._master(decomposition, ascent) if rows <= _MOST_ROWS else None
        if master is not None and (improver.exchange is None or rows > _SMALL_ROWS):
            runs = dive(master, progress, ascent.point, improver.random, on_bound=progress.raise_bound)
            improver.search.start_from(on_looms(self._mill, runs))
            improver.polish_best(rows / 10)
        if bound_only:
            return
        if not self._instance.sequenced:
            self._prices = ascent.point.prices
            improver.use_prices(decomposition, self._prices)
        if master is not None:
            self._grow_tree(master, ascent, branching.BY_ORDER, sequenced=False)
        while master is None and not ascent.settled:
            ascent.climb(50)
            improver.improve()

    def _find_prices(self, decomposition: ByOrder, rows: int, *, briefly: bool) -> Ascent:
        progress, improver = self._progress, self._improver
        ascent = self._warm_start(decomposition)
        if self._flow is not None:
            ascent.try_prices(self._flow.prices)
        elif progress.incumbent is not None:
            ascent.try_prices(prices_of_schedule(self._mill, progress.incumbent))
        if rows <= _SMALL_ROWS:
            ascent.climb(8)
            return ascent
        self._start_helpers()
        improver.pack(rows / 2)
        if briefly:
            ascent.climb(60)
        else:
            ascent.climb_while_it_pays()
        if improver.exchange is None and not self._instance.sequenced:
            # In an overloaded mill the priced plans have the right sequence long before a dive can end.
            improver.search.start_from(queued(self._mill, ascent.recent[-1].runs))
        return ascent

    def _by_loom(self) -> None:
        decomposition, sequenced = ByLoom(self._progress, self._flow), self._instance.sequenced
        self._progress.raise_bound(decomposition.bound_within({}))
        ascent = self._warm_start(decomposition)
        if len(self._mill.orders) > 20 and not self._instance.plain:
            self._start_helpers()
            self._improver.polish_best(5 * len(self._mill.orders))
        families = branching.BY_SEQUENCE if sequenced else branching.BY_LOOM
        self._grow_tree(self._master(decomposition, ascent), ascent, families, sequenced=sequenced)

    def _master(self, decomposition: Decomposition, ascent: Ascent) -> Master:
        progress = self._progress
        big_m = progress.cost if progress.incumbent is not None else 10 * progress.bound
        master = Master(self._mill, decomposition, big_m + 100, progress.check)
        master.impose(decomposition.limits)
        known = [] if progress.incumbent is None else [decomposition.columns_of(progress.incumbent)]
        master.add(joined([*known, *ascent.recent]))
        return master

    def _grow_tree(
        self, master: Master, ascent: Ascent, families: Sequence[branching.Family], *, sequenced: bool
    ) -> None:
        """Take turns between the tree and the heuristics, until the tree has no node left."""
        progress, mill, improver = self._progress, self._mill, self._improver

        def on_runs(runs: Array, amounts: Array, whole: bool) -> None:
            if whole:
                placed = on_looms(mill, whole_runs(mill, runs, amounts, sequenced=sequenced))
                if not progress.offer(placed) and sequenced != self._instance.sequenced:
                    improver.search.start_from(placed)
            elif tree.nodes == 1 or tree.nodes % 32 == 0:
                self._round(runs, amounts)

        tree = Tree(master, progress, families, on_runs, ascent.point, memory_limit=self._options.memory_limit)
        tree.search(15)
        while not tree.exhausted:
            self._start_helpers()
            # A tree closes a gap of a few setups. Across a wider one, a better schedule is the likelier gain.
            promising = (
                progress.cost - progress.bound <= 3 * max(mill.penalties.max(), 1) or master.height <= _SMALL_ROWS
            )
            effort = improver.improve(0.5 if promising else 1)
            turns = 1 + int(effort / 200)
            for _ in range(turns):
                tree.turn_back()
                tree.search(effort * (1.5 if promising else 0.5) / turns)
        self._is_exhausted = sequenced == self._instance.sequenced

    def _round(self, runs: Array, amounts: Array) -> None:
        """Make a schedule of a node's fractional flows."""
        exchange = self._improver.exchange
        if self._flow is None or exchange is None:
            return
        flows = flows_of(runs, amounts, len(self._mill.orders), self._instance.horizon)
        if self._options.method == "loom":
            flows = rounded_flows(flows)
            self._progress.offer(schedule_of_flows(self._mill, flows))
        exchange.start_from(self._flow.near(flows))
        self._improver.polish(4)

    def _start_helpers(self) -> None:
        """Further threads start only once the problem has proved hard enough to pay for them."""
        while self._spare_threads > 0:
            self._spawn(partial(self._help, self._seed + self._spare_threads))
            self._spare_threads -= 1

    def _help(self, seed: int) -> None:
        improver, prices = Improver(self._progress, seed), None
        if self._flow is not None:
            improver.use_flows(self._flow)
        while True:
            if prices is None and self._prices is not None:
                prices = self._prices
                improver.use_prices(ByOrder(self._instance, seed, self._progress.check), prices)
            improver.improve()
