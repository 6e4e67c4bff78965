"""Builds the self-contained folder dist/Loomplan for this system: python packaging/bundle.py"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import icu
from environment import ROOT, Environment, call

_HERE = ROOT / "packaging"
_WORK = ROOT / "build" / "bundle"


def main() -> None:
    argparse.ArgumentParser(description=__doc__).parse_args()
    # An environment of its own, so that nothing gets in merely because a developer's tool had installed it.
    environment = Environment(_WORK / "venv")
    environment.prepare("bundle")
    folder = ROOT / "dist" / "Loomplan"
    places = ["--workpath", str(_WORK), "--distpath", str(folder.parent)]
    if call([environment.program("pyinstaller"), "--noconfirm", "--clean", *places, _HERE / "loomplan.spec"]):
        sys.exit("The bundle was not built, for the reason above.")
    if sys.platform == "darwin":
        folder = folder.with_suffix(".app")
        _try_out(folder / "Contents" / "MacOS" / "Loomplan")
    else:
        _lay_out(folder)
        _try_out(folder / ("loomplan-cli.exe" if sys.platform == "win32" else "loomplan"))
    size = sum(path.lstat().st_size for path in folder.rglob("*") if not path.is_dir())
    print(f"Built {folder} ({size / 1e6:.0f} MB)")


def _lay_out(folder: Path) -> None:
    """Put what is meant for people beside the program."""
    inside = folder / "_internal"
    (inside / "licences").rename(folder / "licences")
    shutil.copytree(inside / "resources" / "examples", folder / "examples")
    shutil.copy(inside / "resources" / "template.xlsx", folder / "examples")
    if sys.platform == "linux":
        shutil.copytree(_HERE / "linux", folder, dirs_exist_ok=True)
        shutil.copy(inside / "resources" / "icons" / "loomplan.svg", folder)
        # Not PyInstaller's own `strip`, which would also take the libraries that wheels have patched, and break them.
        names = ("libpython*", "libllvmlite.so", "lib-dynload/*.so", "numba/**/*.so", "_python_calamine*.so")
        plain = [path for name in names for path in inside.rglob(name)]
        subprocess.run(["strip", "--strip-unneeded", *(path for path in plain if not path.is_symlink())], check=True)
        for library in inside.glob("PySide6/Qt/lib/libicudata.so.*"):
            icu.trim(library)


def _try_out(program: Path) -> None:
    """A module that the analysis missed shows only when the program runs."""
    print("Trying the bundle on the small example.", flush=True)
    example = ROOT / "resources" / "examples" / "thesis.xlsx"
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["NUMBA_CACHE_DIR"] = scratch
        if call([program, "solve", example, "-o", "schedule.xlsx"], Path(scratch)):
            sys.exit("The bundle was built, but it cannot solve and export.")
        if any(Path(scratch).rglob("*.kernel")):
            sys.exit("The bundle was built, but it does not use the kernels that it carries.")


if __name__ == "__main__":
    main()
