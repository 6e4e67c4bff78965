"""What differs from one system to the next, as far as this one can show it."""

import gc
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from planner import cli
from planner.ui.startup import entry
from planner.ui.state import jobs
from tests.planner.ui.test_start import python


@pytest.fixture
def boxes(monkeypatch, logs):
    shown = []
    monkeypatch.setattr("planner.files.log.alert", shown.append)
    return shown


def without_console(words):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "stdout", None)
        patch.setattr(sys, "stderr", None)
        return cli.main(words)


def test_with_no_console_a_missing_library_is_shown_and_logged(boxes, logs, monkeypatch):
    monkeypatch.setattr(entry, "why_no_window", lambda: "It lacks a library.")
    assert without_console([]) == 2
    ((box,), (log,)) = boxes, logs.iterdir()
    assert ("lacks a library" in box, str(log) in box, "lacks a library" in log.read_text()) == (True, True, True)


def test_with_no_console_an_error_at_the_start_is_shown_and_logged(boxes, logs, monkeypatch):
    monkeypatch.setattr(entry, "why_no_window", lambda: 1 / 0)
    assert without_console([]) == 1
    ((box,), (log,)) = boxes, logs.iterdir()
    assert (str(log) in box, "ZeroDivisionError" in log.read_text()) == (True, True)


def test_with_no_console_two_files_are_refused_in_a_box(boxes):
    assert without_console(["a.xlsx", "b.xlsx"]) == 2
    assert "one file at a time" in boxes[0]


def test_a_console_or_a_script_gets_no_box(boxes, monkeypatch):
    monkeypatch.setattr(entry, "why_no_window", lambda: "It lacks a library.")
    assert (cli.main([]), without_console(["solve"]), boxes) == (2, 2, [])


def test_on_windows_threads_take_turns_in_whole_milliseconds(monkeypatch):
    intervals = []
    monkeypatch.setattr(jobs, "sys", SimpleNamespace(platform="win32", setswitchinterval=intervals.append))
    monkeypatch.setattr(gc, "disable", lambda: None)
    monkeypatch.setattr(jobs, "QTimer", Mock())
    jobs.share_with_threads(Mock())
    assert int(intervals[0] * 1000) >= 1


def test_qt_sees_the_file_on_the_command_line_so_that_macos_does_not_hand_it_over_again():
    code = "from planner.ui.startup.qt_application import Application; print(Application().arguments()[-1])"
    assert python(code, "week.loomplan").stdout == "week.loomplan\n"
