"""Makes the guide's screenshots and the icon's PNG: python -m tools.make_pictures

It works the guide's week on the example, in a real window with no screen, through the tests' driver.
"""

import os
import tempfile
from dataclasses import replace
from datetime import timedelta
from pathlib import Path

from PySide6.QtCore import QEventLoop, QSettings, QTimer
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QApplication

import resources
from planner.advice.on_time import put_on_time
from planner.editing.book import new_order, set_rows
from planner.editing.move_on import move_on
from planner.files.book_writer import write_book
from planner.model.book import LoomLine, StopLine
from planner.model.calendar import calendar_of
from planner.model.plan import Scenario
from planner.reports.descriptions import latest_first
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
    """With the list that is dropped down over it, if any."""
    # The card fills in after a pause of its own, and is laid out after that.
    for _ in range(3):
        pause(300)
    picture = widget.grab()
    if popup := QApplication.activePopupWidget():
        with QPainter(picture) as painter:
            painter.drawPixmap(widget.mapFromGlobal(popup.pos()), popup.grab())
        popup.close()
    picture.save(str(IMAGES / f"{name}.png"))


def solve(user):
    user.window.solving.start()
    while user.window.solving.busy:
        pause(100)
    user.workspace.charts.setCurrentWidget(user.workspace.load)


def show(dialog, name, width, height):
    dialog.show()
    dialog.resize(width, height)
    shoot(dialog, name)
    dialog.close()


def day(user, days_ahead):
    return user.session.plan.book.settings.start.date() + timedelta(days_ahead)


def next_morning(user):
    plan = user.session.plan
    user.session.change_plan("", move_on(plan, calendar_of(plan.book).release(day(user, 1))))


def monday(user):
    solve(user)
    shoot(user.window, "window")
    bar = user.gantt.scene.bars(4)[-1]
    middle = (bar.run.start + bar.run.end) / 2
    user.hold(user.at(4, middle), user.at(2, middle - 2))
    shoot(user.window, "drag")
    user.keys("Esc")
    user.release(user.at(4, middle))
    user.session.select_orders(())


def tuesday(user, folder):
    """Two looms are behind. The book still has Monday's figures, but for a rush order and a larger one."""
    before, dialog = user.session.plan, MoveOnDialog(user.window, user.session.figures)
    dialog.start.setText(moment_text(day(user, 1)))
    dialog.model.enter({(1, Column.WOVEN): "140", (4, Column.WOVEN): "95"}, style_of())
    show(dialog, "move-on", 800, 390)
    moved = move_on(before, dialog.start.period, dialog.model.progress)
    user.session.change_plan("", moved)

    book = before.book
    rush = replace(new_order(book, book.orders[1].article, 1500), name="2790", due=day(user, 6), must_ship=True)
    larger = replace(book.orders[0], quantity=book.orders[0].quantity + 100)
    write_book(replace(book, orders=(larger, *book.orders[1:], rush)), folder / "Orders.xlsx")

    def answer(dialog):
        dialog.resize(860, 340)
        shoot(dialog, "reload")
        dialog.accept()

    answers = Answers()
    answers.waiting.append(answer)
    user.session.change_plan("", reload_book(user.window, moved, folder / "Orders.xlsx"))
    answers.stop()
    solve(user)


def wednesday(user):
    """A loom breaks down."""
    next_morning(user)
    plan = user.session.plan
    stop = StopLine(loom="R03", start=day(user, 0), end=day(user, 2), reason="Breakdown")
    user.session.change_plan("", set_rows(plan, "stops", {len(plan.book.stops): stop}))
    solve(user)
    user.workspace.strip.list_changes()
    shoot(user.window, "repair")


def thursday(app, user):
    """The yarn for the order that begins last will come only on its due date."""
    next_morning(user)
    facts = user.session.figures
    waiting = [line for line in facts.plan.book.orders if not line.woven and line.name not in facts.late]
    order = max(waiting, key=lambda line: min(run.start for run in facts.orders[line.name].runs))
    late = {facts.plan.book.orders.index(order): replace(order, release=order.due)}
    user.session.change_plan("", set_rows(facts.plan, "orders", late))
    solve(user)
    apply_theme(app, "dark")
    facts = user.session.figures
    user.session.select_orders([next((name for name in latest_first(facts) if put_on_time(facts, name)), order.name)])
    pause(3000)
    shoot(user.window, "late")
    apply_theme(app, "light")


def friday(user):
    """A customer asks for a date, and the manager about two more looms."""
    next_morning(user)
    solve(user)
    plan, dialog = user.session.plan, QuoteDialog(user.window, user.session.plan)
    dialog.article.setCurrentText("Twill 240 navy")
    dialog.quantity.setText("2500")
    dialog.ask.click()
    show(dialog, "quote", 900, 350)

    user.session.change("", lambda document: replace(document, scenarios=(Scenario("As the mill is", plan),)))
    rapier = next(loom for loom in plan.book.looms if loom.name == "R04")
    more = [
        LoomLine(name=name, type=rapier.type, rpm=rapier.rpm, efficiency=rapier.efficiency) for name in ("R11", "R12")
    ]
    user.session.change_plan("", set_rows(plan, "looms", dict(enumerate(more, len(plan.book.looms)))))
    dialog = Scenarios(user.window, user.session, print)
    dialog.alike.click()
    show(dialog, "scenarios", 980, 560)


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
        monday(user)
        tuesday(user, Path(home))
        wednesday(user)
        thursday(app, user)
        friday(user)
        user.discard()


if __name__ == "__main__":
    main()
