import errno
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace

import pytest

from planner.files.atomic import write_whole
from planner.files.errors import FileProblem

ROOT = Path(__file__).parents[3]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and limits")
not_root = pytest.mark.skipif(os.name != "posix" or os.geteuid() == 0, reason="root may write anywhere")
as_root = pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="only root can act as two users")
ANA, RUI, MILL = 61001, 61002, 61000

WRITERS = {
    "save": "from planner.files.saved import save; from planner.model.plan import Document\n"
    "write = lambda: save(Document(plan=thesis_plan()), path)",
    "export": "from planner.files.export import export_schedule\nwrite = lambda: export_schedule(thesis_plan(), path)",
}


def child(writer, path, then):
    script = "import os, sys, time, pathlib; from tests.planner.plans import thesis_plan\n"
    script += f"path = pathlib.Path(sys.argv[1])\n{WRITERS[writer]}\n{then}"
    return subprocess.Popen([sys.executable, "-c", script, str(path)], cwd=ROOT, stdout=subprocess.PIPE, text=True)


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.xlsx"
    path.write_bytes(b"old")
    return path


def assert_refused(path, words):
    with pytest.raises(FileProblem, match=words):
        write_whole(path, b"new")
    assert path.read_bytes() == b"old"
    assert list(path.parent.iterdir()) == [path]


@posix
def test_a_file_is_replaced_through_a_link_and_keeps_its_permissions(old):
    old.chmod(0o640)
    link = old.with_name("link.xlsx")
    link.symlink_to(old)
    write_whole(link, b"new")
    assert (old.read_bytes(), old.stat().st_mode & 0o777, link.is_symlink()) == (b"new", 0o640, True)


@pytest.fixture
def shared():
    """Ana's file, in a folder that everyone can reach and write in."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o777)
        path = Path(folder, "plan.xlsx")
        path.write_bytes(b"old")
        os.chown(path, ANA, MILL)
        path.chmod(0o660)
        yield path


@contextmanager
def acting_as_rui():
    groups = os.getgroups()
    os.setgroups([MILL])
    os.setresgid(RUI, RUI, 0)
    os.setresuid(RUI, RUI, 0)
    try:
        yield
    finally:
        os.setresuid(0, 0, 0)
        os.setresgid(0, 0, 0)
        os.setgroups(groups)


def state(path):
    assert list(path.parent.iterdir()) == [path]
    return path.read_bytes(), path.stat().st_uid, path.stat().st_gid, path.stat().st_mode & 0o777


@as_root
@pytest.mark.parametrize("folder_mode", [0o777, 0o1777])
def test_a_colleagues_file_keeps_its_owner_and_group(shared, folder_mode):
    shared.parent.chmod(folder_mode)
    write_whole(shared, b"by root")
    assert state(shared) == (b"by root", ANA, MILL, 0o660)
    with acting_as_rui():
        write_whole(shared, b"new")
    assert state(shared) == (b"new", ANA, MILL, 0o660)


@as_root
@pytest.mark.parametrize(("folder_mode", "owner"), [(0o777, RUI), (0o1777, ANA)])
def test_a_file_whose_owner_is_in_its_group_is_replaced_whole_where_the_folder_allows(
    shared, monkeypatch, folder_mode, owner
):
    monkeypatch.setattr("pwd.getpwuid", lambda _: SimpleNamespace(pw_name="ana", pw_gid=MILL))
    shared.parent.chmod(folder_mode)
    with acting_as_rui():
        write_whole(shared, b"new")
    assert state(shared) == (b"new", owner, MILL, 0o660)


@as_root
def test_a_colleagues_file_is_put_back_when_the_disk_fills(shared, monkeypatch):
    fails = iter([False, True, False])

    def sync(_):
        if next(fails):
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", sync)
    with acting_as_rui():
        assert_refused(shared, "disk is full")


@as_root
def test_what_is_forbidden_is_not_said_to_be_open_in_excel(shared):
    shared.chmod(0o644)
    with acting_as_rui():
        assert_refused(shared, "no permission to change it")
    shared.parent.chmod(0o700)
    with acting_as_rui(), pytest.raises(FileProblem, match="no permission to write in it"):
        write_whole(shared, b"new")


def test_on_windows_the_new_file_is_given_the_old_ones_permissions(old, monkeypatch):
    given = []

    def read(name, part, descriptor, room, needed):
        needed._obj.value = 20
        if room >= 20:
            descriptor.value = Path(name).read_bytes() + b" list"
        return room >= 20

    def write(name, part, descriptor):
        given.append((Path(name).stat().st_ino, descriptor.value))

    system = SimpleNamespace(advapi32=SimpleNamespace(GetFileSecurityW=read, SetFileSecurityW=write))
    monkeypatch.setattr("planner.files.access.sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr("ctypes.windll", system, raising=False)
    write_whole(old, b"new")
    assert given == [(old.stat().st_ino, b"old list")]


@pytest.mark.parametrize(("winerror", "words"), [(32, "open in Excel"), (5, "no permission to replace it")])
def test_on_windows_an_open_file_is_told_from_a_forbidden_one(old, monkeypatch, winerror, words):
    def refuse(*_):
        error = PermissionError(errno.EACCES, "Access is denied")
        error.winerror = winerror
        raise error

    monkeypatch.setattr("planner.files.atomic.sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(os, "replace", refuse)
    monkeypatch.setattr(os, "rename", refuse)
    assert_refused(old, words)


@posix
def test_a_file_that_excel_holds_is_left_whole(old, monkeypatch):
    def held(*_):
        raise PermissionError(errno.EACCES, "Access is denied")

    monkeypatch.setattr(os, "replace", held)
    assert_refused(old, "open in Excel")


def test_a_full_disk_leaves_the_old_file(old, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    assert_refused(old, "disk is full")


@not_root
def test_a_read_only_folder_or_file_is_named(old):
    old.parent.chmod(0o555)
    try:
        assert_refused(old, "folder is read-only")
    finally:
        old.parent.chmod(0o755)
    old.chmod(0o444)
    assert_refused(old, "file is read-only")


def test_a_missing_folder_or_a_folder_for_a_file_is_named(tmp_path):
    with pytest.raises(FileProblem, match="no folder"):
        write_whole(tmp_path / "none" / "plan.xlsx", b"")
    with pytest.raises(FileProblem, match="is a folder"):
        write_whole(tmp_path, b"")


@pytest.mark.parametrize("writer", WRITERS)
def test_a_process_killed_while_writing_leaves_the_old_file(old, writer):
    stall = "def stall(descriptor):\n os.ftruncate(descriptor, 9); print('writing', flush=True); time.sleep(60)\n"
    with child(writer, old, stall + "os.fsync = stall\nwrite()") as process:
        assert process.stdout.readline() == "writing\n"
        process.kill()
    assert old.read_bytes() == b"old"

    (temporary,) = set(old.parent.iterdir()) - {old}
    os.utime(temporary, (time.time() - 2 * 86_400,) * 2)
    write_whole(old, b"new")
    assert list(old.parent.iterdir()) == [old]


@posix
@pytest.mark.parametrize("writer", WRITERS)
def test_a_write_that_really_runs_out_of_room_says_so(old, writer):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))\n"
    with child(writer, old, limit + "try: write()\nexcept Exception as error: print(error)") as process:
        assert "disk is full" in process.stdout.read()
    assert old.read_bytes() == b"old"
    assert list(old.parent.iterdir()) == [old]
