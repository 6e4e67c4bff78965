"""The peer: compact models, handed to HiGHS.

Looms are counted, not named, so a model has no symmetry among them: one whole variable for the looms on an order in a
period, and others for those that start it.
"""

import math
import time
from collections import Counter, defaultdict
from typing import NamedTuple

import highspy
import numpy as np

import solver


class Answer(NamedTuple):
    proved: bool
    cost: float
    bound: float
    nodes: int
    seconds: float


class Model:
    """All its variables are whole, and so must its costs be."""

    def __init__(self):
        self._highs = highspy.Highs()
        for name, value in {"output_flag": False, "threads": 1, "mip_rel_gap": 0.0, "mip_abs_gap": 0.999}.items():
            self._highs.setOptionValue(name, value)

    def variable(self, cost, most):
        self._highs.addCol(cost, 0, most, 0, [], [])
        return self._highs.getNumCol() - 1

    def row(self, least, factors, most):
        self._highs.addRow(least, most, len(factors), list(factors), list(factors.values()))

    def solve(self, time_limit):
        highs, count = self._highs, self._highs.getNumCol()
        highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))
        highs.setOptionValue("time_limit", float(time_limit))
        began = time.perf_counter()
        highs.run()
        seconds, info, status = time.perf_counter() - began, highs.getInfo(), highs.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return Answer(True, math.inf, math.inf, info.mip_node_count, seconds)
        proved = status == highspy.HighsModelStatus.kOptimal
        return Answer(proved, info.objective_function_value, info.mip_dual_bound, info.mip_node_count, seconds)


def plain_model(data):
    model, in_period = Model(), [[] for _ in range(data["horizon"])]
    for order in data["orders"]:
        most, flows = min(data["looms"], order["work"]), []
        for period in range(order["release"], data["horizon"]):
            flow = model.variable(order["weight"] * max(0, period + 1 - order["due"]), most)
            setups = model.variable(data["setup_penalty"], most)
            model.row(0, {setups: 1, flow: -1} | dict.fromkeys(flows[-1:], 1), math.inf)
            flows.append(flow)
            in_period[period].append(flow)
        model.row(order["work"], dict.fromkeys(flows, 1), order["work"])
    for flows in in_period:
        model.row(0, dict.fromkeys(flows, 1), data["looms"])
    return model


def start_model(data):
    """The time-indexed model of weighted tardiness: a variable for each job and start."""
    model, changes = Model(), [{} for _ in range(data["horizon"] + 1)]
    for order in data["orders"]:
        ends = range(order["work"], data["horizon"] + 1)
        choices = [model.variable(order["delay_weight"] * max(end - order["due"], 0), 1) for end in ends]
        model.row(1, dict.fromkeys(choices, 1), 1)
        for end, choice in zip(ends, choices, strict=True):
            changes[end - order["work"]][choice], changes[end][choice] = 1, -1
    for period in range(data["horizon"]):
        idle, arriving = model.variable(0, data["looms"]), data["looms"] * (period == 0)
        changes[period + 1][idle] = -1
        model.row(arriving, changes[period] | {idle: 1}, arriving)
    return model


def changeover_model(data):
    """For a mill with articles, whose setups all leave some output in their first period."""
    problem, model = solver.Problem.from_dict(data), Model()
    groups, outputs, runs = defaultdict(list), defaultdict(dict), defaultdict(dict)
    for loom in problem.looms:
        groups[loom.type, loom.stops].append(loom)
    for looms in groups.values():
        _add_group(model, problem, looms, outputs, runs)
    for order in problem.orders:
        model.row(order.work, outputs[order.id], math.inf)
        model.row(0, runs[order.id], order.max_runs or math.inf)
    return model


def _add_group(model, problem, looms, outputs, runs):
    """A flow of like looms through time. `free[article, period]` is what leaves that state, less what arrives."""
    loom, size, free = looms[0], len(looms), defaultdict(dict)
    orders = [order for order in problem.orders if order.rate_on(loom)]
    at_first = Counter(map(problem.first_article, looms))
    articles = list(dict.fromkeys([*at_first, *(order.article for order in orders)]))
    for article in articles:
        for period in range(problem.horizon):
            idle = model.variable(0, size)
            free[article, period][idle], free[article, period + 1][idle] = 1, -1
    for order in orders:
        before = None
        for period in range(order.release, problem.horizon):
            works = not any(start <= period < end for start, end in loom.stops)
            weaving = model.variable(works * order.weight * max(0, period + 1 - order.due), size)
            outputs[order.id][weaving], balance = works * order.rate_on(loom), {weaving: -1}
            if before is not None:
                ending = model.variable(0, size)
                model.row(0, {before: 1, ending: -1}, math.inf)
                balance[before], balance[ending], free[order.article, period][ending] = 1, -1, -1
            for held in articles if works else ():
                terms = problem.rules.terms(loom, order, held)
                starting = model.variable(terms.setup.penalty, size)
                balance[starting] = free[held, period][starting] = runs[order.id][starting] = 1
                outputs[order.id][starting] = -terms.loss
            for mounted in (each for each in looms if period == 0 and each.mounted == order.id):
                carrying = model.variable(0, 1)
                balance[carrying] = free[problem.first_article(mounted), 0][carrying] = runs[order.id][carrying] = 1
            model.row(0, balance, 0)
            before = weaving
    for (article, period), factors in free.items():
        if period < problem.horizon:
            supply = at_first[article] if period == 0 else 0
            model.row(supply, factors, supply)
