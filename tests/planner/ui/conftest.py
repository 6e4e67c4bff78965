"""Windows for tests. Qt's warnings fail a test through pytest's settings, and leaked threads through `windows`."""

import gc
import threading

import pytest
from PySide6.QtCore import QEvent, QSettings

import solver
from planner.model.plan import Document
from planner.ui.startup.launch import prepare, use_language
from tests.planner.ui.driver import Answers, Driver, ScriptedSolver, small_mill


def pytest_itemcollected(item):
    # With no screen, Qt remarks on each thing that it would have asked of a window manager.
    item.add_marker(pytest.mark.qt_log_ignore("This plugin does not support"))


@pytest.fixture(scope="session")
def styled_app(qapp, tmp_path_factory):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path_factory.mktemp("home")))
    prepare(qapp)
    return qapp


@pytest.fixture
def windows(styled_app, qtbot, logs, tmp_path):
    """Makes windows whose preferences and autosaves lie in the test's own folder."""
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "home"))
    use_language(styled_app, "en")
    threads, answers, drivers = set(threading.enumerate()), Answers(), []
    # As in the application, Qt's objects are never collected on another thread.
    gc.disable()

    def make():
        drivers.append(Driver(qtbot, answers))
        return drivers[-1]

    make.drivers = drivers
    yield make
    unasked = answers.waiting[:]
    for driver in drivers:
        driver.discard()
    answers.stop()
    styled_app.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    use_language(styled_app, "en")
    gc.enable()
    assert not answers.unexpected
    assert not unasked
    assert set(threading.enumerate()) <= threads


@pytest.fixture
def user(windows):
    """A window on a small solved plan."""
    driver = windows()
    driver.open(Document(plan=small_mill()))
    return driver


@pytest.fixture
def scripted(monkeypatch):
    script = ScriptedSolver()
    monkeypatch.setattr(solver, "solve", script.solve)
    return script
