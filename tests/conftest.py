import os
import subprocess
import sys
from pathlib import Path

import platformdirs
import pytest
from hypothesis import settings

import solver
from planner.system import cores

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":
    # Off screen, Qt does not ask Windows for its fonts.
    os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))
# A test that gives a process another home must not make it compile the kernels again.
os.environ.setdefault("NUMBA_CACHE_DIR", platformdirs.user_cache_dir("Loomplan", appauthor=False))

# Property tests are seeded, and none is timed.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

TESTS = Path(__file__).parent
MOST_WORKERS = 4
# A run of these alone does not wait for the kernels.
WITHOUT_KERNELS = (
    "packaging",
    "planner/files/reading",
    "planner/model",
    "planner/schema",
    "planner/test_translations.py",
    "planner/text",
    "solver/test_compiler.py",
)


def pytest_xdist_auto_num_workers(config):
    """Workers take seconds to start, so only the whole suite gets them."""
    if config.args_source == pytest.Config.ArgsSource.ARGS or cores() == 1:
        return 0
    return min(cores(), MOST_WORKERS)


def pytest_xdist_setupnodes():
    """Compile the kernels once, for all the workers. A fault in one shows when they load it."""
    subprocess.run([sys.executable, "-c", "import solver; solver.warm_up()"], cwd=TESTS.parent, check=False)


@pytest.hookimpl(tryfirst=True)
def pytest_runtestloop(session):
    """Before any test's time-out starts to run."""
    paths = {item.path for item in session.items}
    may_solve = any(not any(path.is_relative_to(TESTS / part) for part in WITHOUT_KERNELS) for path in paths)
    if may_solve and not session.config.option.collectonly:
        solver.warm_up()
