"""What each method does, and in which order. Effort is counted in steps, so that one thread repeats itself."""

import time
from collections.abc import Callable

import numpy as np

from solver.by_loom import windows
from solver.by_loom.decomposition import ByLoom, can_price_by_loom
from solver.by_order.decomposition import ByOrder, can_price_by_order
from solver.heuristics import packing
from solver.heuristics.agendas import flows_of, on_looms, runs_of_flows, whole_runs
from solver.heuristics.diving import dive
from solver.heuristics.due_dates import by_due_date
from solver.heuristics.flow import FlowModel, has_flow_model
from solver.heuristics.improver import Improver
from solver.heuristics.rounding import rounded_flows
from solver.model.options import Options
from solver.search import branching
from solver.search.ascent import Ascent
from solver.search.decomposition import Decomposition
from solver.search.layout import Array
from solver.search.ledger import Ledger
from solver.search.master import Master
from solver.search.tree import Tree

EFFORT = {"asc": 10, "trials": 8, "first": 1, "log": 0, "polish": 5, "fam": 2, "nodes": 1, "big": 300}
# Past this many rows the LP is out of reach, and the bound comes from the ascent alone.
_MOST_ROWS = 20_000
_FIRST_EFFORT, _MOST_EFFORT = 10, 4000


def search(ledger: Ledger, options: Options, spawn: Callable[[Callable[[], None]], None]) -> None:
    """Search until the ledger raises Finished, or nothing more can be done. `spawn` runs a job on a new thread."""
    _Search(ledger, options, spawn).run()


class _Search:
    def __init__(self, ledger: Ledger, options: Options, spawn: Callable[[Callable[[], None]], None]) -> None:
        self._ledger, self._options, self._spawn = ledger, options, spawn
        self._instance, self._mill = ledger.instance, ledger.instance.mill
        self._seed = options.seed % 2**31
        self._start = self._instance.numbered(run for run in options.start if self._instance.could_hold(run))
        if len(self._start):
            ledger.offer(self._start)
        self._flow = FlowModel(self._instance, ledger.check) if has_flow_model(self._instance) else None
        self._improver = Improver(ledger, self._flow, self._seed)
        self._prices: Array | None = None
        self._spare_threads = options.threads - 1
        self._effort = float(_FIRST_EFFORT)

    def log(self, what: str) -> None:
        ledger = self._ledger
        if EFFORT["log"]:
            print(f"   {time.perf_counter() - ledger.began:.3f} {what} {ledger.cost} {ledger.bound} {ledger.nodes}")

    def run(self) -> None:
        instance, method = self._instance, self._options.method
        self._first_schedule()
        self.log("first")
        by_order = method != "loom" and can_price_by_order(instance)
        if by_order:
            self._by_order(to_the_end=method == "order" or not instance.sequenced)
        if (instance.sequenced or not by_order) and can_price_by_loom(instance):
            self._by_loom()
        self._start_helpers()
        while not self._exhausted:
            self._improve(1)

    _exhausted = False

    def _first_schedule(self) -> None:
        ledger, improver, mill = self._ledger, self._improver, self._mill
        unmounted = np.setdiff1d(np.arange(len(mill.orders)), mill.looms["mounted"])
        ledger.raise_bound(float(mill.orders["penalty"][unmounted].sum()) * (1 - 1e-13))
        if improver.exchange is None or len(mill.orders) > 100 or len(self._start):
            improver.search.start_from(self._start)
        if self._flow is not None and self._options.method == "loom":
            self._thesis_schedules(self._flow)
        if improver.exchange is not None:
            improver.exchange.start_from_best()

    def _thesis_schedules(self, flow: FlowModel) -> None:
        mill, window = self._mill, windows.common_window(self._instance)
        if window is None:
            self._offer_flows(flow.levelled())
        else:
            for rule in (packing.best_fit, packing.first_fit, packing.largest_fit):
                self._ledger.offer(packing.decreasing(rule, mill.orders["work"], len(mill.looms), window))

    def _offer_flows(self, flows: Array) -> None:
        self._ledger.offer(by_due_date(self._mill, on_looms(self._mill, runs_of_flows(flows))))

    def _warm_start(self, decomposition: Decomposition, prices: Array | None = None) -> Ascent:
        ascent = Ascent(decomposition, self._ledger, prices)
        if len(self._instance.pins):
            # With much of the plan pinned, the best columns at no prices may well be a schedule.
            self._ledger.offer(on_looms(self._mill, ascent.recent[0].runs))
        self._improver.pack(2)
        self._improver.polish(EFFORT["first"])
        self.log("polish")
        return ascent

    def _by_order(self, *, to_the_end: bool) -> None:
        ledger, improver = self._ledger, self._improver
        decomposition = ByOrder(self._instance, self._seed, ledger.check)
        ascent = self._warm_start(decomposition, None if self._flow is None else self._flow.prices)
        size = len(self._mill.orders) + decomposition.capacity.size
        if size > 150:
            self._start_helpers()
        ascent.climb(EFFORT["asc"] if size <= 150 else EFFORT["big"])
        self.log("ascent")
        if not self._instance.sequenced:
            self._prices = ascent.point.prices
            improver.use_prices(decomposition, self._prices)
        if not to_the_end:
            return
        if size > _MOST_ROWS:
            self._climb_to_the_top(ascent)
            return
        master = self._master(decomposition, ascent)
        if improver.exchange is None or size > 150:
            improver.search.start_from(on_looms(self._mill, dive(master, ledger, ascent.point, improver.random)))
            self.log("dive")
            if improver.exchange is not None:
                improver.exchange.start_from_best()
            improver.polish(size / 10)
            self.log("polished")
        families = [
            [branching.run_counts, branching.times],
            [branching.run_counts, branching.flows],
            [branching.mixed],
        ][EFFORT["fam"]]
        self._grow_tree(master, ascent, families, sequenced=False)

    def _by_loom(self) -> None:
        decomposition, sequenced = ByLoom(self._ledger, self._flow), self._instance.sequenced
        ascent = self._warm_start(decomposition)
        if len(self._mill.orders) > 20 and not self._instance.plain:
            self._start_helpers()
            self._climb_to_the_top(ascent)
        families = [branching.run_counts, branching.flows]
        if sequenced:
            families = [branching.entries, branching.run_counts, branching.times, branching.arcs]
        self._grow_tree(self._master(decomposition, ascent), ascent, families, sequenced=sequenced)

    def _climb_to_the_top(self, ascent: Ascent) -> None:
        while not ascent.settled:
            ascent.climb(50)
            self.log(f"climb {ascent.bound:.1f}")
            self._improve(1)

    def _master(self, decomposition: Decomposition, ascent: Ascent) -> Master:
        ledger = self._ledger
        fine = ledger.cost if ledger.best is not None else 10 * ledger.bound
        master = Master(self._mill, decomposition, fine + 100, ledger.check)
        master.impose(ascent.limits)
        if ledger.best is not None:
            master.add(decomposition.columns_of(ledger.best))
        for columns in ascent.recent:
            master.add(columns)
        return master

    def _grow_tree(self, master: Master, ascent: Ascent, families: list[branching.Family], *, sequenced: bool) -> None:
        ledger, mill = self._ledger, self._mill

        def on_runs(runs: Array, amounts: Array, whole: bool) -> None:
            if whole:
                placed = on_looms(mill, whole_runs(mill, runs, amounts, sequenced=sequenced))
                if not ledger.offer(placed) and sequenced != self._instance.sequenced:
                    self._improver.search.start_from(placed)
            elif tree.nodes & (tree.nodes - 1) == 0 and (tree.nodes == 1 or tree.nodes >= 16):
                self.log("node")
                self._round(runs, amounts)

        tree = Tree(
            master,
            ledger,
            families,
            on_runs=on_runs,
            on_bound=ledger.raise_bound,
            trials=EFFORT["trials"],
            centre=ascent.point,
            memory_limit=self._options.memory_limit,
        )
        tree.search(1)
        self.log("root")
        while not tree.exhausted:
            self._start_helpers()
            # A tree closes a gap of a setup or two. Across a wider one, better schedules are the likelier gain.
            near = ledger.cost - ledger.bound <= 3 * max(mill.penalties.max(), 1) or master.height < 150
            self._improve(0.5 if near else 1)
            tree.search(max(1, int(EFFORT["nodes"] * self._effort * (30 if near else 3) / master.height)))
            self.log("tree")
        self._exhausted = sequenced == self._instance.sequenced

    def _round(self, runs: Array, amounts: Array) -> None:
        """Make a schedule of a node's fractional flows."""
        exchange = self._improver.exchange
        if self._flow is None or exchange is None:
            return
        flows = flows_of(runs, amounts, len(self._mill.orders), self._instance.horizon)
        if self._options.method == "loom":
            flows = rounded_flows(flows)
            self._offer_flows(flows)
        exchange.start_from(self._flow.near(flows))
        self._improver.polish(EFFORT["polish"])

    def _improve(self, share: float) -> None:
        self._effort = min(1.5 * self._effort, _MOST_EFFORT)
        self._improver.improve(share * self._effort)
        self.log("improve")

    def _start_helpers(self) -> None:
        """Threads start only once the problem has proved hard enough to pay for them."""
        while self._spare_threads > 0:
            self._spawn(lambda seed=self._seed + self._spare_threads: self._help(seed))
            self._spare_threads -= 1

    def _help(self, seed: int) -> None:
        improver, effort, has_prices = Improver(self._ledger, self._flow, seed), float(_FIRST_EFFORT), False
        while True:
            if self._prices is not None and not has_prices:
                improver.use_prices(ByOrder(self._instance, seed, self._ledger.check), self._prices)
                has_prices = True
            improver.improve(effort)
            effort = min(1.5 * effort, _MOST_EFFORT)
