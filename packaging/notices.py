"""The licence notices of whatever the bundle turns out to hold. A part with no notice stops the build."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from contents import Entry

_KEPT_HERE = Path(__file__).parent / "licences"
_NOTICE = re.compile(r"\.(dist|egg)-info/(licenses/|sboms/|LICEN[CS]E|COPYING|NOTICE)")
# Their wheels come with no licence text.
_QT = ("pyside6_essentials", "shiboken6")
_PREFACE = """Loomplan is built on the software below. Each has a folder here with its licence and notices.
Qt and Qt for Python are used under the GNU Lesser General Public License, version 3: see their README.txt.

"""


def gather(bundled: list[Entry], folder: Path) -> list[Entry]:
    """Write the notices into `folder`, and return them as entries for the bundle."""
    sources = {Path(source).resolve() for _, source, kind in bundled if source and kind != "SYMLINK"}
    parts = dict([_python(), *_distributions(sources), *_system_libraries(sources)])
    shutil.rmtree(folder, ignore_errors=True)
    for title, files in parts.items():
        if not files:
            sys.exit(f"No licence notice was found for {title}, which the bundle holds.")
        (folder / title).mkdir(parents=True)
        for name, path in files.items():
            shutil.copyfile(path, folder / title / name)
    (folder / "README.txt").write_text(_PREFACE + "\n".join(sorted(parts, key=str.lower)) + "\n")
    written = sorted(path for path in folder.rglob("*") if path.is_file())
    return [(str("licences" / path.relative_to(folder)), str(path), "DATA") for path in written]


def _python() -> tuple[str, dict[str, Path]]:
    places = (Path(sysconfig.get_path("stdlib"), "LICENSE.txt"), Path(sys.base_prefix, "LICENSE.txt"))
    return f"Python-{platform.python_version()}", {path.name: path for path in places if path.exists()}


def _distributions(sources: set[Path]) -> Iterator[tuple[str, dict[str, Path]]]:
    for package in metadata.distributions():
        files = {file.as_posix(): Path(str(file.locate())).resolve() for file in package.files or ()}
        name = package.name.lower()
        # PyInstaller's part is the program's start-up code, which is in no list of entries.
        if name == "loomplan" or (name != "pyinstaller" and sources.isdisjoint(files.values())):
            continue
        notices = {_flat(file): path for file, path in files.items() if _NOTICE.search(file)}
        if name in _QT:
            notices |= {path.name: path for path in _KEPT_HERE.iterdir()}
        yield f"{package.name}-{package.version}", notices


def _flat(file: str) -> str:
    """One name for a notice that lies in a deep folder."""
    return file.partition("-info/")[2].removeprefix("licenses/").replace("/", "-")


def _system_libraries(sources: set[Path]) -> Iterator[tuple[str, dict[str, Path]]]:
    for path in sources:
        name, is_library, _ = path.name.partition(".so")
        from_system = path.is_relative_to("/usr") and "site-packages" not in path.parts
        if is_library and from_system and "python" not in name:
            yield name, {file.name: file for file in _packaged_notices(path)}


def _packaged_notices(library: Path) -> list[Path]:
    if shutil.which("dpkg-query"):
        owners = _ask("dpkg-query", "--search", f"*/{library.parent.name}/{library.name}")
        files = [Path("/usr/share/doc", line.partition(":")[0], "copyright") for line in owners]
    else:
        files = [Path(line) for line in _ask("rpm", "--query", "--licensefiles", "--file", str(library))]
    return [file for file in files if file.is_file()]


def _ask(*command: str) -> list[str]:
    if shutil.which(command[0]) is None:
        return []
    return subprocess.run(command, capture_output=True, text=True).stdout.splitlines()
