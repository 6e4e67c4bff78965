"""Works a window as a planner does, with mouse and key events that enter where the system's would."""

import threading
from dataclasses import astuple, replace
from datetime import date

from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QHelpEvent, QKeySequence, QTextDocumentFragment
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QLineEdit, QProgressBar, QToolTip

import solver
from planner.model.book import LoomLine, StopLine
from planner.ui.shell.window import Window
from tests.planner.plans import MONDAY, order, plan_of, with_bound

LEFT, NO_KEY = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
CTRL = Qt.KeyboardModifier.ControlModifier


def small_mill():
    """A period is a day. Every order is on time in one run, so the cost, 8, is the least."""
    orders = [
        order("A", 4, due=date(2027, 1, 8), customer="Silva"),
        order("B", 2, due=date(2027, 1, 12), release=date(2027, 1, 6)),
        order("C", 3, due=date(2027, 1, 7), late_penalty=2),
        order("D", 2, due=date(2027, 1, 14), loom_types=("wide",)),
    ]
    looms = [LoomLine(name="L1"), LoomLine(name="L2"), LoomLine(name="L3", type="wide")]
    runs = [("L1", "A", 0, 4), ("L1", "B", 4, 6), ("L2", "C", 0, 3), ("L3", "D", 0, 2)]
    stops = [StopLine(loom="L3", start=date(2027, 1, 18), end=date(2027, 1, 18), reason="<b>service</b>")]
    return with_bound(plan_of(orders, looms, runs, stops, start=MONDAY, period_hours=24, horizon=20, setup_penalty=2))


def press(dialog, text):
    [button] = [each for each in dialog.findChildren(QAbstractButton) if each.text().replace("&", "") == text]
    assert button.isEnabled()
    QTest.mouseClick(button, LEFT)


def typing(text):
    """Answers a dialog that asks for one thing."""

    def answer(dialog):
        entry = dialog.findChild(QLineEdit, "fileNameEdit") or dialog.findChild(QLineEdit)
        entry.setText(str(text))
        QTest.keyClick(entry, Qt.Key.Key_Return)

    return answer


class Answers:
    """Answers each modal dialog in turn, with a button's text or a function. One that nobody expects is a failure."""

    def __init__(self):
        self.waiting, self.unexpected, self.texts, self._busy = [], [], [], []
        self._timer = QTimer(interval=5)
        self._timer.timeout.connect(lambda: QTimer.singleShot(0, self._answer))
        self._timer.start()

    def stop(self):
        self._timer.stop()

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog in self._busy or dialog.findChild(QProgressBar):
            return
        self.texts.append(dialog.text() if hasattr(dialog, "text") else dialog.windowTitle())
        self._busy.append(dialog)
        try:
            answer = self.waiting.pop(0)
            press(dialog, answer) if isinstance(answer, str) else answer(dialog)
        except Exception as error:
            self.unexpected.append((self.texts[-1], error))
            dialog.done(0)
        self._busy.remove(dialog)


class Driver:
    def __init__(self, qtbot, answers):
        self.qtbot, self.answers, self.window = qtbot, answers, Window()
        self.session, self.workspace, self.gantt = (
            self.window.session,
            self.window.workspace,
            self.window.workspace.gantt,
        )
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(1366, 740)
        self.window.show()
        self.activate()

    def activate(self):
        if not self.window.isActiveWindow():
            self.window.activateWindow()
        QApplication.processEvents()

    def open(self, document):
        self.window.plan_file.name = "Mill"
        self.session.open(document)
        QApplication.processEvents()

    def discard(self):
        if self.window.isVisible():
            self.window.solving.interrupt()
            self.session.mark_saved(self.session.document)
            self.window.close()
        self.window.deleteLater()

    def expect(self, *answers):
        self.answers.waiting += answers

    @property
    def told(self):
        """The text of the last dialog."""
        return self.answers.texts[-1]

    @property
    def notice(self):
        return self.window.notice.text()

    @property
    def verdict(self):
        return self.workspace.strip.verdict.text()

    @property
    def selected(self):
        return sorted(run.order for run in self.session.selection.runs)

    def runs(self, name):
        """An order's runs, as (loom, start, end)."""
        return sorted((run.loom, run.start, run.end) for run in self.session.plan.runs if run.order == name)

    def keys(self, *names):
        for name in names:
            combination = QKeySequence(name)[0]
            self.activate()
            QTest.keyClick(self.window.windowHandle(), combination.key(), combination.keyboardModifiers())
        self.activate()

    def type(self, text):
        for letter in text:
            QTest.keyClick(self.window.windowHandle(), letter)

    def point(self, widget, inside=None):
        QApplication.processEvents()
        return widget.mapTo(self.window, widget.rect().center() if inside is None else inside)

    def at(self, row, period):
        """A place on the Gantt."""
        QApplication.processEvents()
        frame = self.gantt.frame
        return self.point(self.gantt.viewport(), QPoint(round(frame.x(period)), frame.y(row) + frame.row_height // 2))

    def cell(self, table, row, header):
        page = self.workspace.pages[table]
        self.workspace.tables.setCurrentWidget(page)
        index = page.model.index(row, [column.heading for column in page.model.columns].index(header))
        # Scrolling may put the rows' names in the margin, which moves the cells.
        for _ in range(2):
            QApplication.processEvents()
            page.grid.scrollTo(index)
        return self.point(page.grid.viewport(), page.grid.visualRect(index).center())

    def click(self, point, modifier=NO_KEY, button=LEFT):
        QTest.mouseClick(self.window.windowHandle(), button, modifier, point)

    def double_click(self, point):
        QTest.mouseDClick(self.window.windowHandle(), LEFT, NO_KEY, point)

    def hold(self, start, end, button=LEFT):
        QTest.mousePress(self.window.windowHandle(), button, NO_KEY, start)
        self.move((start + end) / 2)
        self.move(end)

    def move(self, point):
        QTest.mouseMove(self.window.windowHandle(), point)

    def release(self, point, button=LEFT):
        QTest.mouseRelease(self.window.windowHandle(), button, NO_KEY, point)

    def drag(self, start, end, button=LEFT):
        self.hold(start, end, button)
        self.release(end, button)

    def pick(self, text):
        """Click the line of the open menu that begins so."""
        menu = QApplication.activePopupWidget()
        line = next(each for each in menu.actions() if each.text().startswith(text))
        QTest.mouseClick(menu, LEFT, NO_KEY, menu.actionGeometry(line).center())
        self.activate()

    def right_click(self, point, text):
        self.click(point, button=Qt.MouseButton.RightButton)
        self.pick(text)

    def menu(self, title, text):
        bar = self.window.menuBar()
        line = next(each for each in bar.actions() if each.text().replace("&", "") == title)
        QTest.mouseClick(bar, LEFT, NO_KEY, bar.actionGeometry(line).center())
        self.pick(text)

    def tooltip(self, point):
        widget = self.window.childAt(point)
        event = QHelpEvent(QHelpEvent.Type.ToolTip, widget.mapFrom(self.window, point), self.window.mapToGlobal(point))
        QApplication.sendEvent(widget, event)
        return QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText()

    def wait(self, condition):
        # Long enough for a first solve to compile the kernels.
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=300_000)

    def solve(self):
        self.keys("F5")
        self.wait(lambda: not self.window.solving.busy)
        self.activate()


class ScriptedSolver:
    """Reports a schedule for the small mill, and then waits to be stopped or let go, and ends as the test says."""

    RUNS = (("L2", "A", 0, 4), ("L2", "B", 4, 6), ("L1", "C", 0, 3), ("L3", "D", 3, 5))

    def __init__(self):
        self.go, self.calls = threading.Event(), []
        self.ending = lambda result: replace(result, status="optimal", bound=result.cost)

    def solve(self, problem, time_limit, threads, method, *, on_progress, stop, **_):
        self.calls.append((time_limit, threads, method))
        runs = tuple(solver.Run(*run) for run in self.RUNS)
        result = solver.Result(
            status="feasible", cost=solver.price(problem, runs).cost, bound=6, runs=runs, seconds=0.1
        )
        on_progress(result)
        while not (self.go.wait(0.005) or stop.is_set()):
            pass
        return self.ending(result) if self.go.is_set() else result

    def is_shown(self, user):
        return {astuple(run)[:4] for run in user.session.plan.runs} == set(self.RUNS)
