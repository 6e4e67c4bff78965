"""Times Loomplan's start: python -m tests.benchmarks.startup [a bundle's program]

Each figure is wall-clock time from a new process, and but for compilation the median of several. The kernels' cache
and the preferences lie in a scratch folder. The window opens with no screen unless QT_QPA_PLATFORM says otherwise;
it is timed from the checkout only, since a bundle cannot be asked to leave once it has painted.
"""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import resources
from tests.benchmarks.window import START

TIMES = 7


def seconds(*command):
    began = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd=resources.FOLDER.parent)
    return time.perf_counter() - began


def kernel_files(cache):
    return {path: path.stat().st_mtime_ns for path in cache.rglob("*.nb?")}


def show(name, figure, target=""):
    print(f"{name:46}{figure:7.2f}   {target}".rstrip())


def measure(program, scratch):
    loomplan = [Path(program).resolve()] if program else [sys.executable, "-m", "planner.cli"]
    commands = {
        "import numba, highspy, openpyxl (s)": [sys.executable, "-c", "import numba, highspy, openpyxl"],
        "solve and export the small example (s)": [
            *loomplan,
            *("solve", resources.EXAMPLE_THESIS, "-o", scratch / "schedule.xlsx"),
        ],
        "--help (s)": [*loomplan, "--help"],
    }
    imports, solve, _ = commands
    if not program:
        commands["from launch to the painted window (s)"] = [sys.executable, "-c", START, scratch]

    cold = seconds(*commands[solve])
    compiled = kernel_files(scratch / "cache")
    # In turns, so that a busy spell on the machine weighs on all alike.
    rounds = [{name: seconds(*command) for name, command in commands.items()} for _ in range(TIMES)]
    medians = {name: statistics.median(each[name] for each in rounds) for name in commands}

    for name, median in medians.items():
        show(name, median, "target 2" if "window" in name else "")
    show("solve over imports (times)", medians[solve] / medians[imports], "target 3")
    show("compilation: first solve less a later one (s)", cold - medians[solve], "target 45")
    if not compiled or kernel_files(scratch / "cache") != compiled:
        sys.exit("The kernels were compiled more than once.")
    print("The kernels were compiled once.")


def main(program=None):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    # With no screen, Qt remarks on each thing that it would have asked of a window manager.
    os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch, "cache"))
        measure(program, Path(scratch))


if __name__ == "__main__":
    main(*sys.argv[1:])
