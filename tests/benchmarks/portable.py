"""What the bundle's portable kernels cost: python -m tests.benchmarks.portable

The kernel calls of a few solves are sampled, and then made again in two processes: one with kernels for this
processor, and one with the bundle's. The work is the same in both, and each call counts by its least processor time.
"""

import json
import os
import pickle
import runpy
import subprocess
import sys
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

from numba.core.dispatcher import Dispatcher

import resources
import solver
from tests.benchmarks.generator import mill, thesis_problem

PORTABLE = runpy.run_path(str(resources.FOLDER.parent / "packaging" / "shipped_kernels.py"))["PORTABLE"]
SECONDS, SAMPLES, TIMES = 4, 8, 3


def kernels():
    """Each place where a module holds a kernel."""
    solver.warm_up()
    modules = [module for name, module in sys.modules.items() if name.startswith("solver.")]
    return [(each, name, it) for each in modules for name, it in vars(each).items() if isinstance(it, Dispatcher)]


def record(path):
    """Save the sampled calls. Returns each kernel's share of the solves' time."""
    calls, counts, spent = defaultdict(list), Counter(), Counter()

    def watched(kernel):
        name = f"{kernel.py_func.__module__}.{kernel.__name__}"

        def call(*arguments):
            counts[name] += 1
            if counts[name] in {3**power for power in range(SAMPLES)}:
                calls[name].append(pickle.dumps(arguments))
            began = time.process_time()
            answer = kernel(*arguments)
            spent[name] += time.process_time() - began
            return answer

        return call

    for module, name, kernel in kernels():
        setattr(module, name, watched(kernel))
    began = time.process_time()
    for data in (
        mill("mixed", 60, 63, 150),
        mill("articles", 60, 63, 150),
        thesis_problem("generic", "any", 42, 30, 0),
    ):
        counts.clear()
        solver.solve(solver.Problem.from_dict(data), SECONDS)
    total = time.process_time() - began
    path.write_bytes(pickle.dumps(calls))
    return {name: seconds / total for name, seconds in spent.items()}


def replay(path):
    by_name = {f"{kernel.py_func.__module__}.{kernel.__name__}": kernel for _, _, kernel in kernels()}

    def seconds(name, call):
        arguments, began = pickle.loads(call), time.process_time()
        by_name[name](*arguments)
        return time.process_time() - began

    calls = pickle.loads(Path(path).read_bytes())
    return {name: sum(min(seconds(name, call) for _ in range(TIMES)) for call in calls[name]) for name in calls}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        shares = record(Path(scratch, "calls"))
        command = [sys.executable, "-m", __spec__.name, Path(scratch, "calls")]
        # In turns, so that a busy spell on the machine weighs on both alike.
        rounds = [
            json.loads(subprocess.check_output(command, env=os.environ | each)) for each in [{}, PORTABLE] * TIMES
        ]
    ratios = {name: min(r[name] for r in rounds[1::2]) / min(r[name] for r in rounds[::2]) for name in shares}
    for name in sorted(shares, key=shares.get, reverse=True):
        print(f"{name:60}{shares[name]:6.1%} of the time, {ratios[name]:.2f} times as long when portable")
    print(f"A solve takes {sum(shares[name] * (ratios[name] - 1) for name in shares):+.1%}")


if __name__ == "__main__":
    print(json.dumps(replay(sys.argv[1]))) if sys.argv[1:] else main()
