"""A virtual environment that holds this checkout and its dependencies, made with the standard library alone."""

import hashlib
import importlib.util
import json
import os
import platform
import re
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

_LIST_CONTENTS = "import json, os, sysconfig; print(json.dumps(os.listdir(sysconfig.get_path('purelib'))))"
_NO_VENV = (
    "This Python cannot make a virtual environment: it lacks the {module} module.\n"
    "On Debian or Ubuntu, install it with: sudo apt install python{0}.{1}-venv"
)
_NO_WHEEL = (
    "{package}, which Loomplan needs, has no build for Python {python} on {system}.\n"
    "Loomplan runs with 64-bit Python 3.11 to 3.15 on Windows, on Linux with glibc, and on macOS 13 or later with "
    "Apple silicon."
)
_NETWORK_FAULT = re.compile(r"connection broken|Could not fetch URL|ProxyError|SSLError|timed out|HTTP error")
_WHEEL_FAULT = re.compile(r"No matching distribution found for ([\w.-]+)|ResolutionImpossible")


class Environment:
    """The folder is ours alone. Its receipt is written last, so one that lacks it was left half made."""

    def __init__(self, folder: Path, project: Path = ROOT) -> None:
        self.folder, self.project = folder, project
        self.python = self.program("python")
        self._receipt = folder / "receipt.json"

    def program(self, name: str) -> Path:
        return self.folder / "Scripts" / f"{name}.exe" if os.name == "nt" else self.folder / "bin" / name

    def prepare(self, *extras: str) -> None:
        """Make, mend or add to the environment, or exit with the reason why that cannot be done."""
        installed = self._installed_extras()
        if installed is not None and installed.issuperset(extras):
            return
        print(f"Installing what Loomplan needs in {self.folder}. This happens once.", file=sys.stderr, flush=True)
        wanted = sorted({*(installed or ()), *extras})
        try:
            if installed is None:
                self._create()
            self._receipt.unlink(missing_ok=True)
            self._install(wanted)
            receipt = {"recipe": self._recipe(), "extras": wanted, "contents": sorted(self._contents())}
            self._receipt.write_text(json.dumps(receipt))
        except OSError as error:
            sys.exit(f"{error}\nLoomplan must be able to write in {self.folder}. Close it if it is running.")
        except subprocess.CalledProcessError as error:
            sys.exit(_why_not_installed(error.stderr or ""))
        except KeyboardInterrupt:
            sys.exit("Stopped. The same command will start the install again.")

    def _installed_extras(self) -> set[str] | None:
        """None unless the environment is whole and up to date."""
        try:
            receipt = json.loads(self._receipt.read_text())
            sound = receipt["recipe"] == self._recipe() and self._contents().issuperset(receipt["contents"])
            return set(receipt["extras"]) if sound else None
        except (OSError, ValueError, LookupError, TypeError, subprocess.CalledProcessError):
            return None

    def _recipe(self) -> str:
        """An environment holds absolute paths, so it does not outlive a move of the checkout."""
        files = [(self.project / name).read_bytes() for name in ("pyproject.toml", "constraints.txt")]
        return hashlib.sha256(b"\0".join([os.fsencode(self.project), *files])).hexdigest()

    def _contents(self) -> set[str]:
        """Asking the environment's own Python also shows that it still runs."""
        answer = subprocess.run([self.python, "-I", "-c", _LIST_CONTENTS], capture_output=True, check=True)
        return set(json.loads(answer.stdout)) - {"__pycache__"}

    def _create(self) -> None:
        for module in ("venv", "ensurepip"):
            if importlib.util.find_spec(module) is None:
                sys.exit(_NO_VENV.format(*sys.version_info, module=module))
        if Path(sys.prefix).resolve() == self.folder.resolve():
            sys.exit(f"{self.folder} has to be made again, which its own Python cannot do. Run `deactivate` first.")
        if self.folder.exists():
            shutil.rmtree(self.folder)
        subprocess.run([sys.executable, "-m", "venv", self.folder], check=True)

    def _install(self, extras: list[str]) -> None:
        target = f".[{','.join(extras)}]" if extras else "."
        try:
            self._pip("-c", "constraints.txt", "-e", target)
        except subprocess.CalledProcessError as error:
            if _NETWORK_FAULT.search(error.stderr) or not _WHEEL_FAULT.search(error.stderr):
                raise
            print("A tested version has no build for this system. Trying others.", file=sys.stderr, flush=True)
            self._pip("-e", target)

    def _pip(self, *words: str) -> None:
        # Building numba or Qt from source would only fail later, and less clearly.
        pip = [str(self.python), "-I", "-m", "pip", "install", "--disable-pip-version-check", "--only-binary=:all:"]
        # All on stderr, so that a first `solve --json` prints nothing but its answer.
        done = subprocess.run(
            [*pip, *words], cwd=self.project, stdout=sys.stderr, stderr=subprocess.PIPE, text=True, errors="replace"
        )
        print(done.stderr, end="", file=sys.stderr)
        done.check_returncode()


def _why_not_installed(complaints: str) -> str:
    if re.search(r"No space left|not enough space|quota exceeded", complaints):
        return "The install failed: the disk is full. It needs about 1 GB."
    if _NETWORK_FAULT.search(complaints):
        return "The install failed: the packages could not be downloaded. Check the network, then try again."
    if fault := _WHEEL_FAULT.search(complaints):
        system = f"{platform.platform(terse=True)} ({platform.machine()})"
        return _NO_WHEEL.format(package=fault[1] or "A package", python=platform.python_version(), system=system)
    return "The install failed, for the reason above."


def call(command: Sequence[str | Path], folder: Path | None = None) -> int:
    """The command's exit status. Ctrl+C reaches it too, and it is left to end in its own way."""
    with subprocess.Popen(command, cwd=folder) as process:
        while True:
            try:
                return process.wait()
            except KeyboardInterrupt:
                continue
