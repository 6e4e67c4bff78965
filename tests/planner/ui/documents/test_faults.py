import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QLockFile, QSettings

import resources
from planner.files.saved import load, save
from planner.model.plan import Document
from planner.ui.documents.recovery import left_behind
from planner.ui.startup import launch
from planner.ui.state import preferences
from tests.planner.ui.driver import small_mill, typing


@pytest.fixture
def plan_file(tmp_path):
    save(Document(plan=small_mill()), tmp_path / "plan.loomplan")
    return tmp_path / "plan.loomplan"


def opened(windows, path, *answers):
    user = windows()
    user.expect(typing(path), *answers)
    user.keys("Ctrl+O")
    return user


def abandon(user):
    """Leave a window's autosave as a crash would."""
    autosave = user.window.plan_file.autosave
    assert autosave.write_now()
    left = autosave.copy.folder.with_name("work-left")
    autosave.copy.folder.rename(left)
    return left


@pytest.mark.parametrize(("moment", "runs"), [("autosave", [("L2", 5, 8)]), ("solve", [("L1", 0, 3)])])
def test_after_a_kill_the_file_is_whole_and_the_work_is_offered(windows, plan_file, tmp_path, moment, runs):
    command = [
        sys.executable,
        "-m",
        "tests.planner.ui.documents.doomed",
        str(tmp_path / "home"),
        str(plan_file),
        moment,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=resources.FOLDER.parent) as process:
        try:
            assert process.stdout.readline() == "now\n"
            assert list(left_behind()) == []
        finally:
            process.kill()
    assert load(plan_file).plan == small_mill()
    user = windows()
    user.expect("Later", "Recover")
    assert [user.window.plan_file.offer_recovery() for _ in range(3)] == [False, True, False]
    assert (user.runs("C"), user.session.unsaved) == (runs, True)
    user.keys("Ctrl+S")
    assert load(plan_file) == user.session.document
    assert list((preferences.own_folder() / "recovery").glob("work-*")) == []


def test_a_damaged_autosave_is_reported_and_can_be_discarded(user):
    user.keys("Down", "Del")
    left = abandon(user)
    (left / "work.loomplan").write_text("{")
    user.expect("Recover", "OK", "Discard")
    assert not user.window.plan_file.offer_recovery()
    assert "damaged" in user.told
    assert not user.window.plan_file.offer_recovery()
    assert not left.exists()


def test_a_clean_close_leaves_nothing_to_recover(user):
    user.keys("Down", "Del")
    assert user.window.plan_file.autosave.write_now()
    user.expect("Don't save")
    user.keys("Ctrl+Q")
    assert list((preferences.own_folder() / "recovery").iterdir()) == []


@pytest.mark.parametrize(("number", "words"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "folder")])
def test_a_full_disk_or_a_read_only_folder_is_reported_and_loses_nothing(
    windows, plan_file, monkeypatch, number, words
):
    def refusing(path, mode="r", *arguments, real=Path.open, **options):
        if "r" not in mode:
            raise OSError(number, os.strerror(number))
        return real(path, mode, *arguments, **options)

    user = opened(windows, plan_file)
    user.keys("Down", "Ctrl+Right")
    monkeypatch.setattr(Path, "open", refusing)
    assert not user.window.plan_file.autosave.write_now()
    assert user.notice.startswith("Autosave failed")
    user.expect("OK", typing(plan_file.with_suffix(".xlsx")), "OK", "Save", "OK")
    for key in ("Ctrl+S", "Ctrl+E", "Ctrl+Q"):
        user.keys(key)
        assert words in user.told
    assert (user.window.isVisible(), user.session.unsaved, load(plan_file).plan) == (True, True, small_mill())
    monkeypatch.undo()
    assert user.window.plan_file.autosave.write_now()


@pytest.mark.parametrize(
    ("name", "contents", "words"),
    [
        ("cut.loomplan", b'{"format": "loomplan", "vers', "damaged"),
        ("new.loomplan", b'{"format": "loomplan", "version": 99}', "newer"),
        ("cut.xlsx", b"PK\x03\x04 and no more", "damaged"),
    ],
)
def test_a_damaged_file_is_reported_and_leaves_the_open_plan(user, tmp_path, name, contents, words):
    (tmp_path / name).write_bytes(contents)
    user.expect(typing(tmp_path / name), "OK")
    user.keys("Ctrl+O")
    assert words in user.told
    assert user.session.plan == small_mill()


@pytest.mark.parametrize(
    "contents", [b"\x00\xff[[\n=no\nnonsense", b"recent=@Size(1 2)\n[window]\ngeometry=7\nacross=@ByteArray(x)"]
)
def test_damaged_preferences_only_cost_what_they_held(windows, plan_file, contents):
    path = Path(QSettings().fileName())
    path.parent.mkdir(parents=True)
    path.write_bytes(contents)
    preferences.set_aside_if_damaged()
    assert opened(windows, plan_file).session.plan == small_mill()
    QSettings().sync()
    assert plan_file.name in path.read_text()


def test_a_second_window_gets_a_copy_and_cannot_write_over_the_first(windows, plan_file):
    first = opened(windows, plan_file)
    second = opened(windows, plan_file, "OK")
    assert "open in another window" in second.told
    second.keys("Down", "Del")
    second.expect(typing(plan_file), "Yes", "OK")
    second.keys("Ctrl+S")
    assert ("another window" in second.told, load(plan_file).plan) == (True, small_mill())
    first.keys("Ctrl+Q")
    assert opened(windows, plan_file).window.plan_file.path == plan_file


def leave_lock(path, text):
    path.with_name(f".{path.name}.lock").write_text(text)


ELSEWHERE = "4242\nLoomplan\nOFFICE-2\nits-machine-id\nits-boot-id\n"


@pytest.mark.parametrize("text", ["", ELSEWHERE])
def test_work_under_an_empty_lock_or_another_computers_is_offered(user, text):
    user.keys("Down", "Del")
    leave_lock(abandon(user), text)
    user.expect("Recover")
    assert user.window.plan_file.offer_recovery()
    assert ("OFFICE-2" in user.told) == bool(text)


def test_an_empty_lock_holds_no_plan(windows, plan_file):
    leave_lock(plan_file, "")
    assert opened(windows, plan_file).window.plan_file.path == plan_file


def test_a_colleagues_empty_lock_holds_no_plan(windows, plan_file, monkeypatch):
    leave_lock(plan_file, "")
    # Their lock cannot be opened for writing, which Qt's own removal needs.
    monkeypatch.setattr(QLockFile, "removeStaleLockFile", lambda self: False)
    monkeypatch.setattr(os, "access", lambda path, mode: not str(path).endswith(".lock"))
    assert opened(windows, plan_file).window.plan_file.path == plan_file


def test_another_computers_plan_can_be_copied_or_taken_over(windows, plan_file):
    leave_lock(plan_file, ELSEWHERE)
    careful = opened(windows, plan_file, "Open a copy")
    assert ("OFFICE-2" in careful.told, careful.window.plan_file.path) == (True, None)
    assert opened(windows, plan_file, "Take over").window.plan_file.path == plan_file
    assert "open in another window" in opened(windows, plan_file, "OK").told


def test_a_share_that_denies_access_is_named_at_a_reload(user, tmp_path, monkeypatch):
    source, stat = tmp_path / "share" / "orders.xlsx", os.stat

    def denying(path, **options):
        if path == source:
            raise PermissionError(errno.EACCES, "Permission denied")
        return stat(path, **options)

    user.open(Document(plan=small_mill(), source=str(source)))
    monkeypatch.setattr(os, "stat", denying)
    user.expect("OK", lambda dialog: dialog.reject())
    user.window.plan_file.reload()
    assert user.answers.texts[0] == "orders.xlsx cannot be read: Permission denied."


def test_saving_asks_before_it_replaces_someone_elses_changes(windows, plan_file):
    user, theirs = opened(windows, plan_file), Document(time_limit=5)
    save(theirs, plan_file)
    user.expect("Cancel", "Replace their changes")
    user.keys("Ctrl+S")
    assert load(plan_file) == theirs
    user.keys("Ctrl+S")
    assert load(plan_file).plan == small_mill()


def test_a_file_that_gives_way_to_recovered_work_is_not_passed_over_silently(user, plan_file, monkeypatch):
    monkeypatch.setattr(user.window.solving, "warm_up", lambda: None)
    user.keys("Down", "Del")
    abandon(user)
    user.expect("Recover")
    launch._begin(user.window, plan_file, False)
    assert (user.session.unsaved, plan_file.name in user.notice) == (True, True)
