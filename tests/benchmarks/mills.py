"""Made-up mills: python -m tests.benchmarks.mills [--time-limit 30] [--match PATTERN]

Each is solved on two threads in a process of its own, so that the peak of memory is that solve's (Linux and macOS).
"""

import argparse
import multiprocessing
import re
import resource
import sys
from concurrent.futures import ProcessPoolExecutor

import solver
from tests.benchmarks.generator import mill

# Looms, periods and orders.
SIZES = [(24, 42, 50), (60, 63, 150), (90, 240, 800), (300, 126, 1500), (2000, 126, 10_000)]


def gap(result):
    return float("inf") if result.cost is None else (result.cost - result.bound) / max(result.cost, 1e-9)


def measure(kind, size, time_limit):
    solver.warm_up()
    problem, steps = solver.Problem.from_dict(mill(kind, *size)), []
    result = solver.solve(problem, time_limit, threads=2, on_progress=lambda r: steps.append((r.seconds, gap(r))))
    first, close = (next((f"{when:.2f}" for when, at in steps if at <= most), "-") for most in (1, 0.01))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return (
        f"{first:>8} {close:>8} {result.seconds:7.1f} {result.cost!s:>8} {result.bound!s:>8} {gap(result):7.2%}"
        f" {megabytes:6.0f}"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--match", default="", help="only the mills whose names match this regular expression")
    parser.add_argument("--time-limit", type=float, default=30)
    args = parser.parse_args()
    print(f"{'mill':26} {'first s':>8} {'to 1% s':>8} {'end s':>7} {'cost':>8} {'bound':>8} {'gap':>7} {'MB':>6}")
    for kind in ("plain", "mixed", "articles", "floor"):
        for size in SIZES:
            name = "{}-m{}-t{}-n{}".format(kind, *size)
            if re.search(args.match, name):
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                    print(f"{name:26}", pool.submit(measure, kind, size, args.time_limit).result(), flush=True)


if __name__ == "__main__":
    main()
