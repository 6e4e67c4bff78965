import ctypes
import os
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QApplication, QToolButton

import resources
from planner.model.plan import Document
from planner.reports.colours import brightness
from planner.ui.dialogs.common import Dialog
from planner.ui.startup.display import why_no_window
from planner.ui.startup.launch import report_errors_on, use_language
from planner.ui.widgets import theme
from tests.planner.ui.driver import small_mill

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")

FIRST_SCREEN = """
import sys
from PySide6.QtCore import QSettings, QTimer
import solver
from planner.ui.startup import entry
from planner.ui.startup import launch

def begin(window, *arguments, real=launch._begin):
    print(sorted({"numba", "highspy", "openpyxl", "pyqtgraph", "python_calamine"} & set(sys.modules)))
    real(window, *arguments)
    print(window.windowTitle().split("[")[0], window.solving.warming, flush=True)
    window.close()

QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
solver.warm_up = lambda report: __import__("time").sleep(600)
launch._begin = begin
sys.exit(entry.run(None, example=True))
"""


def python(code, *arguments, **changes):
    environment = {name: value for name, value in (os.environ | changes).items() if value is not None}
    command = [sys.executable, "-c", code, *map(str, arguments)]
    return subprocess.run(
        command, env=environment, cwd=resources.FOLDER.parent, capture_output=True, text=True, timeout=120
    )


def test_the_window_shows_before_anything_slow_and_closes_while_the_kernels_compile(tmp_path):
    done = python(FIRST_SCREEN, tmp_path, LC_ALL="C.UTF-8", LANGUAGE="en")
    assert (done.stdout, done.returncode) == ("[]\nExample mill True\n", 0)


@on_linux
@pytest.mark.parametrize(("platform", "words"), [(None, "found no display"), ("nonsense", 'plugin "nonsense"')])
def test_with_no_display_there_is_advice_in_place_of_an_abort(platform, words):
    code = "import sys; from planner.ui.startup.entry import run; sys.exit(run(None))"
    done = python(code, QT_QPA_PLATFORM=platform, DISPLAY=None, WAYLAND_DISPLAY=None, LC_ALL="C")
    assert (done.returncode, words in done.stderr, "loomplan solve" in done.stderr) == (2, True, True)


@on_linux
def test_a_missing_system_library_is_named(monkeypatch):
    def lacking(path):
        raise OSError("libxcb-icccm.so.4: cannot open shared object file")

    monkeypatch.setattr(os, "environ", {"DISPLAY": ":0"})
    monkeypatch.setattr(ctypes, "CDLL", lacking)
    assert "libxcb-icccm.so.4" in why_no_window()
    assert "apt install" in why_no_window()


def test_an_error_in_a_command_is_logged_and_the_plan_stays(user, logs, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr("planner.editing.edit.Edit", None)
    report_errors_on(user.window)
    user.expect("OK")
    user.keys("Down", "Del")
    user.wait(lambda: user.answers.texts)
    assert "TypeError" in next(logs.iterdir()).read_text()
    assert user.session.plan == small_mill()


@pytest.mark.parametrize("language", ["en", "pt"])
def test_nothing_is_cut_off_on_a_small_screen(windows, language):
    use_language(QApplication.instance(), language)
    user = windows()
    user.open(Document(plan=small_mill()))
    user.keys("Down", "Del")
    for width in (1366, 1200):
        user.window.resize(width, 700)
        user.qtbot.wait(20)
        assert user.window.size().toTuple() == (width, 700)
        assert not user.window.toolbar.findChild(QToolButton, "qt_toolbar_ext_button").isVisible()
    assert user.verdict.startswith({"en": "Incomplete", "pt": "Incompleto"}[language])


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK])
def test_text_stands_out_from_its_ground(colours):
    inks = (colours.text, colours.faint, colours.good, colours.warning, colours.bad)
    pairs = [(ink, ground) for ink in inks for ground in (colours.paper, colours.window)]
    pairs += [(colours.text, theme.order_colour(str(index), colours.dark)) for index in range(50)]
    for pair in [*pairs, (colours.on_accent, colours.accent)]:
        dim, bright = sorted(brightness(theme.faded(colour, 1).getRgbF()[:3]) + 0.05 for colour in pair)
        assert bright / dim >= 4.5, pair


@pytest.mark.parametrize("name", ["", "primary"])
def test_a_main_button_has_the_accent_only_while_it_is_enabled(user, name):
    dialog = Dialog(user.window, "Title", "Use this plan")
    dialog.yes.setObjectName(name)
    dialog.lay_out()
    grounds = []
    for enabled in (True, False):
        dialog.yes.setEnabled(enabled)
        grounds.append(dialog.yes.grab().toImage().pixelColor(6, 6).name())
    assert grounds == [theme.colours().accent, theme.colours().line]


FROM_THE_FINDER = """
import sys
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication
import resources, solver
from planner.ui.startup import entry
from planner.ui.startup import launch

def report(window):
    window.session.opened.connect(lambda: print(window.plan_file.name, flush=True))
    window.session.opened.connect(lambda: QTimer.singleShot(0, window.close))
    QApplication.sendEvent(QApplication.instance(), QFileOpenEvent(str(resources.EXAMPLE_THESIS)))

QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
solver.warm_up = lambda report: None
launch.report_errors_on = report
sys.exit(entry.run(None))
"""


def test_a_file_that_the_system_hands_over_during_the_start_is_opened(tmp_path):
    done = python(FROM_THE_FINDER, tmp_path)
    assert (done.stdout, done.returncode) == ("thesis\n", 0)
