"""The peer: a compact model of a plain problem, handed to HiGHS.

Looms are counted, not named, so the model has no symmetry among them: one whole variable for the looms on an order
in a period, and one for how many more that is than in the period before.
"""

import math
import time

import highspy
import numpy as np


def solve(data, time_limit):
    """Returns (proved, cost, nodes, seconds). The problem's costs must be whole."""
    highs = highspy.Highs()
    options = {"output_flag": False, "threads": 1, "time_limit": float(time_limit), "mip_rel_gap": 0.0}
    for name, value in (options | {"mip_abs_gap": 0.999}).items():
        highs.setOptionValue(name, value)

    def variable(cost, most):
        highs.addCol(cost, 0, most, 0, [], [])
        return highs.getNumCol() - 1

    in_period = [[] for _ in range(data["horizon"])]
    for order in data["orders"]:
        most, flows = min(data["looms"], order["work"]), []
        for period in range(order["release"], data["horizon"]):
            flow = variable(order["weight"] * max(0, period + 1 - order["due"]), most)
            entries = [variable(data["setup_penalty"], most), flow, *flows[-1:]]
            highs.addRow(0, math.inf, len(entries), entries, [1, -1, 1][: len(entries)])
            flows.append(flow)
            in_period[period].append(flow)
        highs.addRow(order["work"], order["work"], len(flows), flows, [1] * len(flows))
    for flows in in_period:
        highs.addRow(0, data["looms"], len(flows), flows, [1] * len(flows))
    count = highs.getNumCol()
    highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), np.ones(count, np.uint8))

    began = time.perf_counter()
    highs.run()
    seconds, info = time.perf_counter() - began, highs.getInfo()
    proved = highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return proved, info.objective_function_value, info.mip_node_count, seconds
