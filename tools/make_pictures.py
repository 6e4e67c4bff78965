"""Makes the guide's screenshots and the icon's PNG: python -m tools.make_pictures

It solves the example in a real window, with no screen, and works it with the tests' driver.
"""

import os
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

import resources
from planner.editing.book import new_rows, set_rows
from planner.model.plan import Scenario
from planner.ui.dialogs.scenarios import Scenarios
from planner.ui.startup.launch import prepare, use_language
from planner.ui.widgets.icons import application_icon
from planner.ui.widgets.theme import apply_theme
from tests.planner.ui.driver import Driver

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def pause(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def shoot(widget, name):
    pause(300)
    widget.grab().save(str(IMAGES / f"{name}.png"))


def solve(user):
    user.keys("F5")
    while user.window.solving.busy:
        pause(100)


def shoot_drag(user):
    bar = user.gantt.scene.bars(4)[-1]
    middle = (bar.run.start + bar.run.end) / 2
    user.hold(user.at(4, middle), user.at(2, middle - 4))
    shoot(user.window, "drag")
    user.keys("Esc")
    user.release(user.at(4, middle))


def shoot_late_order(app, user):
    orders = user.session.figures.orders
    apply_theme(app, "dark")
    user.workspace.charts.setCurrentWidget(user.workspace.load)
    user.session.select_orders([max(orders, key=lambda name: orders[name].lateness)])
    shoot(user.window, "late")
    apply_theme(app, "light")


def shoot_scenarios(user):
    plan = user.session.plan
    user.session.change("", lambda document: replace(document, scenarios=(Scenario("As the mill is", plan),)))
    added = dict(enumerate(new_rows(plan.book, "looms", 2), len(plan.book.looms)))
    user.session.change_plan("", set_rows(plan, "looms", added))
    solve(user)
    dialog = Scenarios(user.window, user.session)
    dialog.resize(920, 480)
    dialog.show()
    shoot(dialog, "scenarios")
    dialog.close()


def main():
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, home)
        app = QApplication([])
        prepare(app)
        use_language(app, "en")
        apply_theme(app, "light")
        application_icon().pixmap(256, 256).save(str(resources.FOLDER / "icons" / "loomplan.png"))
        user = Driver(None, None)
        user.window.resize(1366, 768)
        user.window.filing.open_example()
        user.window.solving.warm_up()
        solve(user)
        shoot(user.window, "window")
        shoot_drag(user)
        shoot_late_order(app, user)
        shoot_scenarios(user)
        user.discard()


if __name__ == "__main__":
    main()
