"""Ways into the solver's parts, for tests of one part at a time."""

import itertools
import time

import numpy as np

import solver
from solver.arrays.conflicts import capacity_conflict, pin_conflict
from solver.arrays.instance import build_instance
from solver.arrays.layout import PLACED
from solver.by_run.decomposition import ByRun
from solver.by_run.first_order import FirstOrderRoot
from solver.master.generation import relax
from solver.master.restricted import Master
from solver.model.options import Options
from solver.progress import Progress


def progress_of(data):
    solver.warm_up()
    options = Options(600, 1, "auto", 0, 0, (), None, None, 500)
    return Progress(build_instance(solver.Problem.from_dict(data)), options, time.perf_counter())


def placed(*agendas):
    """Runs from one string for each loom, with an order's number from 1, or "-", for each period."""
    runs = []
    for loom, agenda in enumerate(agendas):
        for period, cell in enumerate(agenda):
            if period and cell == agenda[period - 1] != "-":
                runs[-1] = (*runs[-1][:3], period + 1)
            elif cell != "-":
                runs.append((loom, int(cell) - 1, period, period + 1))
    return np.array(runs, PLACED)


def priced(progress, runs):
    return solver.price(progress.instance.problem, progress.instance.named(runs))


def root(progress, decomposition, cuts=None):
    master = Master(decomposition, 1000, progress.check)
    master.impose({**decomposition.limits, **(cuts or {})})
    return relax(master, progress, np.inf)


def tiny(make, count, **sizes):
    """Problems that the quick refusals let through."""
    found = []
    for seed in itertools.count():
        data = make(seed, **({"looms": 2, "horizon": 5, "orders": 3} | sizes))
        if (
            pin_conflict(solver.Problem.from_dict(data)) is None
            and capacity_conflict(progress_of(data).instance) is None
        ):
            found.append(data)
        if len(found) == count:
            return found


def first_order_root(progress, rounds, *, may_be_infeasible=False, share=1.0):
    """After so many rounds, with the nodes of this share of the horizon."""
    by_run = ByRun(progress.instance, progress.check)
    found = FirstOrderRoot(by_run, progress.check, 0, int(share * progress.instance.horizon))
    for _ in range(rounds):
        found.advance(may_be_infeasible=may_be_infeasible)
    return found
