"""A window with unsaved work, which says when it has reached the moment at which a test will kill it."""

import os
import sys
import threading
from pathlib import Path

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication

import solver
from planner.editing import runs
from planner.ui.documents import recovery
from planner.ui.shell.window import Window
from planner.ui.startup.launch import prepare
from tests.planner.ui.driver import ScriptedSolver


def hang(*_):
    print("now", flush=True)
    threading.Event().wait()


def main(home, plan_file, moment):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)
    recovery.AUTOSAVE_MILLISECONDS = 20
    app = QApplication([])
    prepare(app)
    window = Window()
    window.plan_file.open(Path(plan_file))
    if moment == "solve":
        solver.solve = ScriptedSolver().solve
        window.solving.start()
        timer = QTimer(window, interval=10)
        timer.timeout.connect(lambda: hang() if window.plan_file.autosave.copy.plan_file.exists() else None)
        timer.start()
    else:
        window.session.edit("", lambda plan: runs.move(plan, plan.runs[2:3], 5))
        window.plan_file.autosave.write_now()
        window.session.edit("", lambda plan: runs.delete(plan, plan.runs))
        replace = os.replace
        os.replace = lambda draft, target: hang() if str(target).endswith(".loomplan") else replace(draft, target)
    app.exec()


if __name__ == "__main__":
    main(*sys.argv[1:])
