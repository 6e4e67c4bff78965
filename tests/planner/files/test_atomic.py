import errno
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from planner.files.atomic import write_whole
from planner.files.errors import FileProblem

ROOT = Path(__file__).parents[3]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and limits")
not_root = pytest.mark.skipif(os.name != "posix" or os.geteuid() == 0, reason="root may write anywhere")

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

    (draft,) = set(old.parent.iterdir()) - {old}
    os.utime(draft, (time.time() - 2 * 86_400,) * 2)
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
