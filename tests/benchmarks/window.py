"""Times the window on 300 looms and 5,000 runs: python -m tests.benchmarks.window [seconds to solve]

It prints each figure in milliseconds, beside its target; `busy` is the window's mean processor time, which other
programs disturb less. It runs with no screen unless QT_QPA_PLATFORM says otherwise.
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from datetime import datetime
from itertools import pairwise

from PySide6.QtCore import QEventLoop, QSettings, Qt, QTimer
from PySide6.QtWidgets import QApplication

from planner.model.book import Book, LoomLine, OrderLine, Settings, StopLine, Unit
from planner.model.plan import Document, Plan, PlannedRun
from planner.ui.startup.launch import prepare
from planner.ui.state.jobs import share_with_threads
from tests.planner.ui.driver import Driver

LOOMS, RUNS, ORDERS, TIMES = 300, 5000, 1500, 30

START = """
import os, sys
from PySide6.QtCore import QSettings
from planner import cli
from planner.ui.startup import launch
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
launch._begin = lambda window, *_: (window.repaint(), os._exit(0))
cli.main([])
"""


def large_plan():
    """A valid plan with stops, weekends, pins and late orders. Each order has runs that start at about one time."""
    rng, free, slots = random.Random(1), [0] * LOOMS, []
    for number in range(RUNS):
        loom, length = number % LOOMS, rng.randint(2, 9)
        slots.append((free[loom], free[loom] + length, f"T{loom + 1:03}"))
        free[loom] += length + (rng.random() < 0.2)
    slots.sort()
    orders, runs = [], []
    for number in range(ORDERS):
        own, name = slots[number * RUNS // ORDERS : (number + 1) * RUNS // ORDERS], f"OF-{number + 1:04}"
        work, due = sum(end - start for start, end, _ in own), max(end for _, end, _ in own) + rng.randint(-2, 9)
        orders.append(OrderLine(name=name, quantity=work, unit=Unit.PERIODS, release=max(own[0][0] - 9, 0), due=due))
        runs += [PlannedRun(loom, name, start, end, pinned=start == 0) for start, end, loom in own]
    book = Book(
        orders=tuple(orders),
        looms=tuple(LoomLine(name=f"T{number + 1:03}") for number in range(LOOMS)),
        stops=tuple(StopLine(loom=f"T{n + 1:03}", start=free[n] + 1, end=free[n] + 4) for n in range(0, LOOMS, 5)),
        settings=Settings(start=datetime(2027, 1, 4), working_days=(0, 1, 2, 3, 4), setup_penalty=5),
    )
    return Plan(book=book, runs=tuple(runs))


def report(name, target, deed, times=TIMES):
    spans, own = [], time.thread_time()
    for turn in range(times):
        began = time.perf_counter()
        deed(turn)
        QApplication.processEvents()
        spans.append((time.perf_counter() - began) * 1000)
    busy = (time.thread_time() - own) * 1000 / times
    median = statistics.median(spans)
    print(f"{name:40} median {median:6.1f}   worst {max(spans):6.1f}   busy {busy:5.1f}   target {target}")


def run_until(condition):
    """The pauses of the window's thread, in milliseconds, until the condition holds."""
    loop, beats = QEventLoop(), [time.perf_counter()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: (beats.append(time.perf_counter()), condition() and loop.quit()))
    timer.start()
    loop.exec()
    timer.stop()
    return [(after - before) * 1000 for before, after in pairwise(beats)]


def time_painting(user):
    gantt = user.gantt
    report("repaint, whole horizon", 16, lambda _: gantt.viewport().repaint())
    report("repaint while scrolling", 16, lambda turn: gantt.scroll_by(0, 200))
    gantt.zoom(3)
    report("repaint while panning, zoomed in", 16, lambda turn: gantt.scroll_by(20, -200))
    gantt.show_whole()


def time_edits(user):
    """From the key or the mouse event to the repainted window."""
    session = user.session
    run = user.gantt.scene.bars(3)[4].run
    session.select_runs([run])
    report("edit: move by key, pushing later runs", 50, lambda _: user.keys("Ctrl+Right"))
    report("edit: undo", 50, lambda _: user.keys("Ctrl+Z"))
    session.select_runs([run])
    report("edit: pin or unpin", 50, lambda _: user.keys("P"))
    start = user.at(3, (run.start + run.end) / 2)
    user.hold(start, start)
    report("edit: a step of a drag, with its cost", 50, lambda turn: user.move(user.at(4 + turn % 9, 30 + turn)))
    report("edit: the drop", 50, lambda _: user.release(user.at(6, 59)), 1)
    model = user.workspace.pages["orders"].model
    report("edit: an order's late penalty", 50, lambda turn: model.setData(model.index(turn, 5), "3"))


def time_solve(user, seconds):
    solving = user.window.solving
    solving.warm_up()
    print(f"{'longest stall while the kernels load':40} {max(run_until(lambda: not solving.warming)):6.1f}")
    user.open(Document(plan=large_plan(), time_limit=seconds))
    user.keys("F5")
    pauses = run_until(lambda: not solving.busy)
    print(f"{'longest stall during a solve':40} {max(pauses):6.1f}   over {len(solving.trace)} reports   target 100")


def main(seconds=20):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)
        app = QApplication([])
        prepare(app)
        share_with_threads(app)
        report(
            "from launch to the window",
            2000,
            lambda _: subprocess.run([sys.executable, "-c", START, home], check=True),
            5,
        )
        user = Driver(None, None)
        user.workspace.bounds.build()
        user.open(Document(plan=large_plan()))
        assert user.session.figures.valid
        time_painting(user)
        time_edits(user)
        time_solve(user, float(seconds))
        user.discard()


if __name__ == "__main__":
    main(*sys.argv[1:])
