"""The environments are real, but for pip: a stand-in notes each install and leaves a package behind."""

import importlib.util
import shutil
import subprocess
import sys
import venv

import pytest

import environment
import tasks
from environment import ROOT, Environment


@pytest.fixture
def installs(monkeypatch):
    targets, run = [], subprocess.run

    def without_network(command, **options):
        if "pip" in command:
            targets.append(command[-1])
            next(options["cwd"].rglob("site-packages")).joinpath("package").mkdir(exist_ok=True)
            return subprocess.CompletedProcess(command, 0, stderr="")
        return run([*command, "--without-pip"] if "venv" in command else command, **options)

    monkeypatch.setattr(subprocess, "run", without_network)
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: venv.__spec__)
    return targets


@pytest.fixture
def place(tmp_path):
    project = tmp_path / "a checkout"
    project.mkdir()
    for name in ("pyproject.toml", "constraints.txt"):
        shutil.copy(ROOT / name, project)
    return Environment(project / "build" / "venv", project)


def test_nothing_is_installed_twice(place, installs):
    for extras in [(), (), ("test",), (), ("lint",), ("test",)]:
        place.prepare(*extras)
    assert installs == [".", ".[test]", ".[lint,test]"]


@pytest.mark.parametrize(
    "damage",
    [
        lambda place: (place.folder / "receipt.json").unlink(),
        lambda place: (place.folder / "receipt.json").write_text('{"recipe'),
        lambda place: (place.folder / "receipt.json").write_text("[]"),
        lambda place: place.python.unlink(),
        lambda place: next(place.folder.rglob("package")).rmdir(),
        lambda place: (place.project / "constraints.txt").write_text("numpy==3"),
    ],
)
def test_a_damaged_or_outdated_environment_is_made_again(place, installs, damage):
    place.prepare()
    (place.folder / "leftover").touch()
    damage(place)
    place.prepare()
    place.prepare()
    assert installs == [".", "."]
    assert not (place.folder / "leftover").exists()


def test_a_moved_checkout_gets_a_new_environment(place, installs, tmp_path):
    place.prepare()
    moved = place.project.rename(tmp_path / "moved")
    Environment(moved / "build" / "venv", moved).prepare()
    assert installs == [".", "."]


@pytest.mark.parametrize(
    ("error", "words"),
    [(KeyboardInterrupt(), "Stopped"), (subprocess.CalledProcessError(1, "pip"), "install failed")],
)
def test_an_install_that_ends_early_is_not_trusted(place, installs, monkeypatch, error, words):
    def fail(extras):
        raise error

    place.prepare()
    with monkeypatch.context() as patch, pytest.raises(SystemExit, match=words):
        patch.setattr(place, "_install", fail)
        place.prepare("test")
    place.prepare()
    assert installs == [".", "."]


def refusing(monkeypatch, complaint, *, pinned_only=False):
    run = subprocess.run

    def pip(command, **options):
        if "pip" in command and ("constraints.txt" in command or not pinned_only):
            return subprocess.CompletedProcess(command, 1, stderr=complaint)
        return run(command, **options)

    monkeypatch.setattr(subprocess, "run", pip)


NO_WHEEL = "ERROR: No matching distribution found for numba<0.69,>=0.68"


@pytest.mark.parametrize(
    ("complaint", "words"),
    [
        (NO_WHEEL, r"numba, which Loomplan needs, has no build for Python 3\."),
        (f"WARNING: Retrying after connection broken by 'NewConnectionError'\n{NO_WHEEL}", "Check the network"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
    ],
)
def test_a_failed_install_names_its_cause(place, installs, monkeypatch, complaint, words):
    refusing(monkeypatch, complaint)
    with pytest.raises(SystemExit, match=words):
        place.prepare()


def test_other_versions_are_tried_where_a_tested_one_has_no_wheel(place, installs, monkeypatch):
    refusing(monkeypatch, "ERROR: ResolutionImpossible: for help visit", pinned_only=True)
    place.prepare()
    place.prepare()
    assert installs == ["."]


def test_a_python_without_venv_is_told_what_to_install(place, monkeypatch):
    monkeypatch.setattr(importlib.util, "find_spec", lambda name: None)
    with pytest.raises(SystemExit, match=r"apt install python3\.\d+-venv"):
        place.prepare()


def test_an_old_python_is_told_so():
    code = "import runpy, sys; sys.version_info = (3, 10, 4); runpy.run_path('run.py')"
    done = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stderr.startswith("Loomplan needs Python 3.11 or later")) == (1, True)


@pytest.mark.parametrize(
    ("words", "ending"),
    [
        ([], ["planner.cli", "--example"]),
        (["solve", "a b.xlsx"], ["planner.cli", "solve", "a b.xlsx"]),
        (["test", "-x"], ["pytest", "-x"]),
    ],
)
def test_the_words_choose_the_command_and_its_status_comes_back(monkeypatch, words, ending):
    monkeypatch.setattr(Environment, "prepare", lambda *_: None)
    monkeypatch.setattr(tasks, "call", lambda command, *_: 3 if command[-len(ending) :] == ending else 0)
    assert tasks.main(words) == 3


def test_a_commands_status_is_passed_on():
    assert environment.call([sys.executable, "-c", "raise SystemExit(3)"]) == 3
