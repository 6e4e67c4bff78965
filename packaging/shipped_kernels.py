"""The kernels that the bundle carries, compiled for any processor of its family."""

import os
import subprocess
import sys
from pathlib import Path

# The build and the bundle must agree on these, since they are part of each kernel's name in the cache.
PORTABLE = {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}


def compiled(project: Path, cache: Path) -> list[Path]:
    """The files of the project's kernels. `cache` spares the next build those that have not changed."""
    for path in cache.rglob("*.kernel"):
        os.utime(path, (0, 0))
    variables = os.environ | PORTABLE | {"NUMBA_CACHE_DIR": str(cache)}
    subprocess.run([sys.executable, "-c", "import solver; solver.warm_up()"], cwd=project, env=variables, check=True)
    # Loading a kernel gives its file a new date.
    return [path for path in cache.rglob("*.kernel") if path.stat().st_mtime > 0]
