"""Times Loomplan's start: python -m tests.benchmarks.startup [a bundle's program]

Each figure is wall-clock time from a new process, and with a full cache the median of several. The kernels' cache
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

# Solves as soon as the example is open, and leaves at the first draft. With one core, no second compiler is started
# that would outlive it.
DRAFT = """
import os, sys, time
from PySide6.QtCore import QSettings
from planner import cli
from planner.ui.startup import launch

def begin(window, *arguments, real=launch._begin):
    def leave():
        if window.solving.drafting:
            window.repaint()
            print(time.perf_counter() - began, flush=True)
        if window.solving.drafting or not window.solving.busy:
            os._exit(int(not window.solving.drafting))

    real(window, *arguments)
    began = time.perf_counter()
    window.solving.start()
    window.solving.changed.connect(leave)

QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
os.cpu_count, launch._begin = lambda: 1, begin
cli.main(["--example"])
"""


def seconds(*command):
    began = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, cwd=resources.FOLDER.parent)
    return time.perf_counter() - began


def kernel_files(cache):
    return {path: path.stat().st_ino for path in cache.rglob("*.kernel")}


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
        command = [sys.executable, "-c", DRAFT, scratch / "draft"]
        draft = float(subprocess.check_output(command, cwd=resources.FOLDER.parent))
        show("from Solve to the first draft, uncompiled (s)", draft, "target 3")

    cold = seconds(*commands[solve])
    compiled = kernel_files(scratch / "cache")
    # In turns, so that a busy spell on the machine weighs on all alike.
    rounds = [{name: seconds(*command) for name, command in commands.items()} for _ in range(TIMES)]
    medians = {name: statistics.median(each[name] for each in rounds) for name in commands}

    for name, median in medians.items():
        show(name, median, "target 2" if "window" in name else "")
    show("solve over imports (times)", medians[solve] / medians[imports], "target 3")
    if program:
        show("the first solve, with an empty cache (s)", cold, "target 5")
    else:
        show("compilation: first solve less a later one (s)", cold - medians[solve])
    if kernel_files(scratch / "cache") != compiled or bool(compiled) == bool(program):
        sys.exit("The kernels should be compiled once in a checkout, and never in a bundle.")


def main(program=None):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    # With no screen, Qt remarks on each thing that it would have asked of a window manager.
    os.environ.setdefault("QT_LOGGING_RULES", "default.warning=false")
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["NUMBA_CACHE_DIR"] = str(Path(scratch, "cache"))
        measure(program, Path(scratch))


if __name__ == "__main__":
    main(*sys.argv[1:])
