"""The kernels' cache, with one small kernel in a process of its own."""

import os
import subprocess
import sys

import pytest

import resources

PROGRAM = """
from solver.compiling import compiler

@compiler.kernel
def double(number: int) -> int:
    return 2 * number

compiler.compile_kernels(lambda share: None)
print(double(21), "loaded" if double.stats.cache_hits else "compiled")
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)

    def run(cache=tmp_path / "cache"):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache), "PYTHONPATH": str(resources.FOLDER.parent)}
        command = [sys.executable, tmp_path / "program.py"]
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout.strip()

    return run


def test_a_kernel_compiles_once_and_again_only_if_its_cache_is_damaged(run, tmp_path):
    assert [run(), run()] == ["42 compiled", "42 loaded"]
    for pattern, damage in (("*.nbi", lambda data: data[:20]), ("*.nbc", lambda data: data[:900] + data[:899:-1])):
        (path,) = tmp_path.rglob(pattern)
        path.write_bytes(damage(path.read_bytes()))
        assert run() == "42 compiled"
    assert run() == "42 loaded"


def test_a_cache_that_cannot_be_written_costs_only_time(run, tmp_path):
    (tmp_path / "file").touch()
    assert run(tmp_path / "file" / "cache") == "42 compiled"
