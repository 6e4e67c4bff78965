"""The thesis's table, for both methods and for HiGHS: python -m tests.benchmarks.thesis [--each 10] [--match TEXT]

As in the thesis, a group's columns, nodes, depth and seconds are means over the problems that were proved. The last
lines give the geometric mean of all times, shifted by 10 ms so that the quickest problems do not decide it.
"""

import argparse
import math
import statistics
from collections import defaultdict
from typing import NamedTuple

import solver
from tests.benchmarks import compact
from tests.benchmarks.generator import GROUPS, thesis_problem

SOLVERS = ("order", "loom", "highs")


class Answer(NamedTuple):
    proved: bool
    cost: float
    bound: float
    columns: int
    nodes: int
    depth: int
    seconds: float


def answer(name, data, time_limit):
    if name == "highs":
        proved, cost, bound, nodes, seconds = compact.plain_model(data).solve(time_limit)
        return Answer(proved, cost, bound, 0, nodes, 0, seconds)
    result = solver.solve(solver.Problem.from_dict(data), time_limit, method=name)
    cost = math.inf if result.cost is None else result.cost
    proved = result.status == "optimal"
    return Answer(proved, cost, result.bound, result.columns, result.nodes, result.depth, result.seconds)


def group_cells(name, answers):
    proved = [each for each in answers if each.proved]
    columns, nodes, depth, seconds = (
        statistics.fmean([getattr(each, field) for each in proved] or [math.nan]) for field in Answer._fields[3:]
    )
    if name == "highs":
        return f"{len(proved):6} {'':7} {nodes:6.0f} {'':5} {seconds:7.3f}"
    return f"{len(proved):6} {columns:7.0f} {nodes:6.0f} {depth:5.1f} {seconds:7.3f}"


def total_cells(answers):
    mean = statistics.geometric_mean([each.seconds + 0.01 for each in answers]) - 0.01
    return f"{sum(each.proved for each in answers):6} {'of ' + str(len(answers)):20} {mean:7.3f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--each", type=int, default=10, help="problems in each group")
    parser.add_argument("--match", default="", help="only the groups with this in their name")
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--solvers", nargs="+", default=SOLVERS, choices=SOLVERS)
    args = parser.parse_args()

    solver.warm_up()
    print(f"{'':26}", *(f"{name:35}" for name in args.solvers), sep=" | ")
    print(f"{'group':26}", *["proved columns  nodes depth seconds"] * len(args.solvers), sep=" | ")
    totals = defaultdict(lambda: defaultdict(list))
    for group in GROUPS:
        title = "{}-{}-t{}-m{}".format(*group)
        if args.match not in title:
            continue
        problems = [thesis_problem(*group, seed) for seed in range(args.each)]
        answers = {name: [answer(name, data, args.time_limit) for data in problems] for name in args.solvers}
        for of_one in zip(*answers.values(), strict=True):
            if max(each.bound for each in of_one) > min(each.cost for each in of_one) + 1e-3:
                raise SystemExit(f"{title}: a bound is above a schedule: {of_one}")
        for name in args.solvers:
            totals[group[0]][name] += answers[name]
        print(f"{title:26}", *(group_cells(name, answers[name]) for name in args.solvers), sep=" | ", flush=True)
    totals["all"] = {name: [each for kind in totals.values() for each in kind[name]] for name in args.solvers}
    for title, answers in totals.items():
        print(f"{title:26}", *(total_cells(answers[name]) for name in args.solvers), sep=" | ")


if __name__ == "__main__":
    main()
