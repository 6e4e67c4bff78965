"""The kernels' cache, with a package of two small kernels in a process of its own."""

import os
import shutil
import subprocess
import sys

import pytest

import resources
from solver.compiling import cache
from solver.compiling.sources import source_digest

FILES = {
    "__init__.py": "",
    "__main__.py": """
from mill import caller, loner
from solver.compiling.compiler import compile_kernels

compile_kernels(lambda share: None)
for kernel in (caller.scaled, loner.negated):
    print(kernel(21), "loaded" if kernel.stats.cache_hits else "compiled")
""",
    "caller.py": """
from mill.called import times
from solver.compiling.compiler import kernel

@kernel
def scaled(number: int) -> int:
    return times(number)
""",
    "called.py": """
from solver.compiling.compiler import subroutine
from . import constants

@subroutine
def times(number: int) -> int:
    return constants.FACTOR * number
""",
    "constants.py": "FACTOR = 2",
    "loner.py": """
from solver.compiling.compiler import kernel

@kernel
def negated(number: int) -> int:
    return -number
""",
}
COMPILED, LOADED = "42 compiled -21 compiled", "42 loaded -21 loaded"


def write_package(folder):
    (folder / "mill").mkdir(parents=True)
    for name, text in FILES.items():
        (folder / "mill" / name).write_text(text)
    return folder / "mill"


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def run(package, cache_folder, **variables):
    variables |= {"NUMBA_CACHE_DIR": str(cache_folder), "PYTHONPATH": str(resources.FOLDER.parent)}
    command = [sys.executable, "-B", "-m", "mill"]
    done = subprocess.run(command, cwd=package.parent, env=os.environ | variables, stdout=subprocess.PIPE, check=True)
    return " ".join(done.stdout.decode().split())


@pytest.fixture(scope="module")
def first_cache(tmp_path_factory):
    folder = tmp_path_factory.mktemp("first")
    assert run(write_package(folder), folder / "cache") == COMPILED
    return folder / "cache"


@pytest.fixture
def filled(first_cache, tmp_path):
    """A cache that a copy of the package filled, from another folder."""
    return shutil.copytree(first_cache, tmp_path / "cache")


@pytest.fixture
def package(tmp_path):
    return write_package(tmp_path)


def test_a_change_to_a_called_function_recompiles_its_callers_alone_and_both_versions_are_kept(package, filled):
    edit(package / "called.py", "* number", "+ number")
    assert run(package, filled) == "23 compiled -21 loaded"
    edit(package / "called.py", "+ number", "* number")
    assert run(package, filled) == LOADED


def test_a_constant_two_imports_away_is_part_of_the_key(tmp_path):
    same, moved, changed = (write_package(tmp_path / name) for name in "abc")
    edit(changed / "constants.py", "2", "3")
    digests = [source_digest("mill.caller", package / "caller.py") for package in (same, moved, changed)]
    assert digests[0] == digests[1] != digests[2]


def test_damaged_files_are_made_again(package, filled):
    short, garbled = filled.rglob("*.kernel")
    short.write_bytes(short.read_bytes()[:20])
    garbled.write_bytes(garbled.read_bytes()[:900] + garbled.read_bytes()[:899:-1])
    assert [run(package, filled), run(package, filled)] == [COMPILED, LOADED]


def test_code_for_one_processor_is_not_loaded_for_another(package, filled):
    assert run(package, filled, NUMBA_CPU_NAME="generic") == COMPILED


def test_a_cache_that_cannot_be_written_costs_only_time(package, tmp_path):
    (tmp_path / "file").touch()
    assert run(package, tmp_path / "file" / "cache") == COMPILED


@pytest.mark.parametrize(("first_is_gone", "kept"), [(False, 1), (True, 0)])
def test_the_second_process_compiles_only_while_the_first_lives(package, tmp_path, first_is_gone, kept):
    code = f"""
import os, mill.loner
from solver.compiling import compiler

os.cpu_count, start = lambda: 2, compiler.subprocess.Popen
compiler.subprocess.Popen = lambda *words, **options: globals().setdefault("second", start(*words, **options))
with compiler._second_process("mill.loner"):
    if {first_is_gone}:
        second.stdout.close()
    second.wait()
"""
    (package / "__main__.py").write_text(code)
    run(package, tmp_path / "cache")
    assert len(list(tmp_path.rglob("*.kernel"))) == kept


def test_only_our_own_long_unused_files_are_pruned(filled, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(filled))
    unused, used = filled.rglob("*.kernel")
    released, foreign = filled / "kernels-0123456789ab", filled / "kernels-of-another"
    released.mkdir()
    foreign.mkdir()
    for path in (unused, released, foreign):
        os.utime(path, (0, 0))
    cache.prune()
    assert [path.exists() for path in (unused, released, used, foreign)] == [False, False, True, True]
