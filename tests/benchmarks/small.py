"""Small problems beside HiGHS: python -m tests.benchmarks.small changeovers|tardiness [--each 5] [--time-limit 10]

Each solver has one thread. A mean gap counts a problem with no schedule found as 100%.
"""

import argparse
import math
import statistics
from functools import partial

import solver
from tests.benchmarks import compact
from tests.benchmarks.generator import mill, tardiness

# How each kind is drawn, the peer's model of it, and the sizes that the drawing takes.
KINDS = {
    "changeovers": (
        partial(mill, "articles"),
        compact.changeover_model,
        [(4, 21, 12), (6, 21, 16), (8, 28, 20), (12, 28, 30)],
    ),
    "tardiness": (tardiness, compact.start_model, [(2, 20, 100), (5, 25, 100), (4, 40, 30), (4, 40, 100)]),
}


def by_loomplan(data, time_limit):
    result = solver.solve(solver.Problem.from_dict(data), time_limit)
    cost, bound = (math.inf if figure is None else figure for figure in (result.cost, result.bound))
    return compact.Answer(result.status in ("optimal", "infeasible"), cost, bound, result.nodes, result.seconds)


def cells(answers):
    gaps = [0 if each.proved else 1 - max(each.bound, 0) / each.cost for each in answers]
    seconds = statistics.fmean(each.seconds for each in answers)
    return f"{sum(each.proved for each in answers):6} {statistics.fmean(gaps):8.1%} {max(gaps):8.1%} {seconds:7.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("--each", type=int, default=5, help="problems of each size")
    parser.add_argument("--time-limit", type=float, default=10)
    args = parser.parse_args()

    solver.warm_up()
    print(f"{'':14}", f"{'Loomplan':32}", "HiGHS", sep=" | ")
    print(f"{'size':14}", *["proved mean gap most gap seconds"] * 2, sep=" | ")
    draw, peer_model, sizes = KINDS[args.kind]
    for size in sizes:
        title, problems = str(size), [draw(*size, seed) for seed in range(args.each)]
        ours = [by_loomplan(data, args.time_limit) for data in problems]
        peers = [peer_model(data).solve(args.time_limit) for data in problems]
        for both in zip(ours, peers, strict=True):
            if max(each.bound for each in both) > min(each.cost for each in both) + 1e-3:
                raise SystemExit(f"{title}: a bound is above a schedule: {both}")
        print(f"{title:14}", cells(ours), cells(peers), sep=" | ", flush=True)


if __name__ == "__main__":
    main()
