"""What each method does, and in which order. Effort is counted in steps, so that one thread repeats itself."""

from collections.abc import Callable

import numpy as np

from solver.by_loom import windows
from solver.by_loom.decomposition import ByLoom
from solver.by_order.decomposition import ByOrder
from solver.heuristics import packing
from solver.heuristics.agendas import on_looms, whole_runs
from solver.heuristics.diving import dive
from solver.heuristics.local_search import LocalSearch
from solver.heuristics.neighbourhood import NeighbourhoodSearch
from solver.model.options import Options
from solver.search.ascent import Ascent
from solver.search.layout import Array
from solver.search.ledger import Ledger
from solver.search.master import Master
from solver.search.tree import Tree

EFFORT = {
    "asc": 10,
    "trials": 8,
    "lns": 1,
    "sa": 100,
    "first": 30,
    "dives": 1,
    "nodes": 20,
    "log": 0,
    "pack": 30,
    "polish": 100,
}


def search(ledger: Ledger, options: Options, spawn: Callable[[Callable[[], None]], None]) -> None:
    import time

    method, seed = options.method, options.seed
    known = [
        r
        for r in options.start
        if r.loom in ledger.instance.problem.loom_by_id
        and r.order in ledger.instance.problem.order_by_id
        and 0 <= r.start < r.end <= ledger.instance.horizon
    ]
    ledger.offer_runs(known)
    start = ledger.instance.numbered(known)
    instance, mill = ledger.instance, ledger.instance.mill

    def log(what: str) -> None:
        if EFFORT["log"]:
            print(
                f"   {time.perf_counter() - ledger.began:.3f} {what} {ledger.cost} {ledger.bound} nodes {ledger.nodes}",
                flush=True,
            )

    random = np.random.default_rng(seed)
    search = LocalSearch(ledger, seed)
    search.start_from(start)
    log("first")
    by_order = ByOrder(instance, seed, ledger.check)
    loom = method == "loom" or instance.sequenced
    decomposition = ByLoom(ledger) if loom else by_order
    fine = ledger.cost if ledger.best is not None else 1e4
    master = Master(mill, decomposition, fine + 1, ledger.check)
    master.impose(decomposition.limits)
    ascent = Ascent(master, ledger, ledger.raise_bound)
    window = windows.common_window(instance)
    packer = None
    if window:
        packer = packing.Repacker(mill.orders["work"], len(mill.looms), window, seed)
        for placed in packer.improve(EFFORT["pack"]):
            ledger.offer(placed)
        log("pack")
    search.anneal(EFFORT["first"], 0.1, 0.03)
    log("anneal")
    if len(mill.orders) >= 45:
        search.anneal(10000)
    ascent.climb(EFFORT["asc"] if len(mill.orders) < 45 else 300)
    if ledger.best is not None:
        master.add(decomposition.columns_of(ledger.best))
    for columns in ascent.recent:
        master.add(columns)

    def on_runs(runs: Array, amounts: Array, whole: bool) -> None:
        if whole:
            ledger.offer(on_looms(mill, whole_runs(mill, runs, amounts, sequenced=instance.sequenced)))
        elif tree.nodes == 1 and not loom:
            log("root")
            search.start_from(on_looms(mill, dive(master, ledger, tree.centre or ascent.point, random)))
            log("dive")
            search.anneal(EFFORT["polish"], 0.05, 0.02)
            log("polish")
            master.lp.solve()

    tree = Tree(
        master,
        ledger,
        on_runs=on_runs,
        on_bound=ledger.raise_bound,
        trials=EFFORT["trials"],
        arcs=instance.sequenced,
        centre=ascent.point,
        flows_only=loom,
    )
    lns = NeighbourhoodSearch(by_order, ledger, search, random)
    while not tree.exhausted:
        c = ledger.cost
        tree.search(EFFORT["nodes"])
        if ledger.cost < c:
            log("tree")
            c = ledger.cost
        if not loom:
            for _ in range(EFFORT["lns"]):
                lns.step((tree.centre or ascent.point).prices)
            if ledger.cost < c:
                log("lns")
                c = ledger.cost
        if packer:
            for placed in packer.improve(1000):
                ledger.offer(placed)
        if EFFORT["sa"] and ledger.best is not None:
            search.start_from(ledger.best)
            search.anneal(EFFORT["sa"], 0.2, 0.05)
            if ledger.cost < c:
                log("sa")
                c = ledger.cost
