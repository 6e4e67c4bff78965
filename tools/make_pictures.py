"""Makes the guide's screenshots and the icon's PNG: python -m tools.make_pictures

It solves the example in a real window, with no screen, and works it with the tests' driver.
"""

import os
import tempfile
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtWidgets import QApplication

import resources
from planner.editing.book import new_order, new_rows, set_rows
from planner.editing.move_on import move_on
from planner.files.book_writer import write_book
from planner.model.book import StopLine
from planner.model.plan import Scenario
from planner.reports.changes import changes
from planner.text.formatting import moment_text
from planner.ui.dialogs.move_on import MoveOnDialog
from planner.ui.dialogs.progress_model import Column
from planner.ui.dialogs.quote import QuoteDialog
from planner.ui.dialogs.scenarios import Scenarios
from planner.ui.importing import reload_book
from planner.ui.startup.launch import prepare, use_language
from planner.ui.tables.values import style_of
from planner.ui.widgets.icons import application_icon
from planner.ui.widgets.theme import apply_theme
from tests.planner.ui.driver import Answers, Driver

IMAGES = Path(__file__).parents[1] / "docs" / "images"


def pause(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def shoot(widget, name):
    # The card fills in after a pause of its own, and is laid out after that.
    for _ in range(3):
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
    pause(3000)
    shoot(user.window, "late")
    apply_theme(app, "light")


def show(dialog, name):
    dialog.show()
    shoot(dialog, name)
    dialog.close()


def shoot_quote(user):
    dialog = QuoteDialog(user.window, user.session.plan)
    dialog.quantity.setText("2500")
    dialog.ask.click()
    dialog.resize(900, 330)
    show(dialog, "quote")


def shoot_morning(user, folder):
    """Two looms are behind, one breaks down and a rush order comes. The plan is put back afterwards."""
    before, dialog = user.session.plan, MoveOnDialog(user.window, user.session.figures)
    dialog.start.setText(moment_text(before.book.settings.start.date() + timedelta(1)))
    dialog.model.enter({(1, Column.WOVEN): "140", (4, Column.WOVEN): "95"}, style_of())
    dialog.resize(800, 400)
    show(dialog, "move-on")
    user.session.change_plan("", move_on(before, dialog.start.period, dialog.model.progress))

    book, today = before.book, user.session.plan.book.settings.start.date()
    rush = replace(new_order(book, book.orders[1].article, 1500), name="2790", due=today + timedelta(4), late_penalty=5)
    stop = StopLine(loom=book.looms[5].name, start=today + timedelta(1), end=today + timedelta(2), reason="Breakdown")
    first = replace(book.orders[0], quantity=book.orders[0].quantity + 100)
    write_book(
        replace(book, orders=(first, *book.orders[1:], rush), stops=(*book.stops, stop)), folder / "Tuesday.xlsx"
    )

    def answer(dialog):
        dialog.resize(860, 440)
        shoot(dialog, "reload")
        dialog.accept()

    answers = Answers()
    answers.waiting.append(answer)
    user.session.change_plan("", reload_book(user.window, user.session.plan, folder / "Tuesday.xlsx"))
    answers.stop()
    solve(user)
    user.workspace.charts.setCurrentWidget(user.workspace.load)
    user.session.select_orders(
        [change.order for change in changes(user.session.plan).runs if change.kind == "moved"][:1]
    )
    shoot(user.window, "repair")
    user.session.select_orders(())
    user.session.change_plan("", before)


def shoot_scenarios(user):
    plan = user.session.plan
    user.session.change("", lambda document: replace(document, scenarios=(Scenario("As the mill is", plan),)))
    added = dict(enumerate(new_rows(plan.book, "looms", 2), len(plan.book.looms)))
    user.session.change_plan("", set_rows(plan, "looms", added))
    solve(user)
    dialog = Scenarios(user.window, user.session)
    dialog.resize(920, 480)
    show(dialog, "scenarios")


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
        user.window.plan_file.open_example()
        user.window.solving.warm_up()
        solve(user)
        shoot(user.window, "window")
        shoot_drag(user)
        shoot_late_order(app, user)
        shoot_quote(user)
        shoot_morning(user, Path(home))
        shoot_scenarios(user)
        user.discard()


if __name__ == "__main__":
    main()
