"""PyInstaller's recipe. Build with `python packaging/bundle.py`, which also lays out the folder and tries it."""

import sys
from importlib import metadata
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.building.osx import BUNDLE
from PyInstaller.config import CONF
from PyInstaller.utils.hooks import collect_data_files

HERE, WORK = Path(CONF["specpath"]), Path(CONF["workpath"])
sys.path[:0] = [str(HERE), str(HERE.parent)]

import contents  # noqa: E402
import notices  # noqa: E402
import shipped_kernels  # noqa: E402

# PyInstaller makes the .ico and the .icns from it, with Pillow.
ICON = str(HERE.parent / "resources" / "icons" / "loomplan.png")
VERSION = metadata.version("loomplan")
# Each program's name, and whether it has a console. File names on Windows cannot differ by case alone.
PROGRAMS = {
    "win32": {"Loomplan": False, "loomplan-cli": True},
    "darwin": {"Loomplan": False},
}.get(sys.platform, {"loomplan": True})

# Only what --version reads: the installed metadata also names the folder that this was built in.
(WORK / "METADATA").write_text(f"Metadata-Version: 2.1\nName: loomplan\nVersion: {VERSION}\n")

kernels = shipped_kernels.compiled(HERE.parent, WORK.parent / "cache")

found = Analysis(
    [str(HERE / "entry.py")],
    pathex=[str(HERE.parent)],
    datas=[
        *collect_data_files("resources"),
        *((str(path), "solver/compiling/shipped") for path in kernels),
        (str(WORK / "METADATA"), f"loomplan-{VERSION}.dist-info"),
    ],
    hiddenimports=contents.HIDDEN_MODULES,
    excludes=contents.UNUSED_MODULES,
    # A compiled kernel is found by its source.
    module_collection_mode={"solver": "pyz+py"},
)
if sys.platform == "linux":
    found.exclude_system_libraries(contents.CARRIED_LIBRARIES)
binaries, datas = contents.needed(found.binaries), contents.needed(found.datas)
if missing := contents.missing(binaries + datas):
    sys.exit(f"The bundle would lack {', '.join(missing)}.")
datas += notices.gather([*found.pure, *binaries], WORK / "licences")

modules = PYZ(found.pure)
icon = None if sys.platform == "linux" else ICON
programs = [
    EXE(modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)
    for name, console in PROGRAMS.items()
]
folder = COLLECT(*programs, binaries, datas, name="Loomplan", upx=False)
if sys.platform == "darwin":
    # Finder sends an application only the kinds of file that it declares.
    plans = {"CFBundleTypeName": "Loomplan plan", "CFBundleTypeExtensions": ["loomplan"], "CFBundleTypeRole": "Editor"}
    BUNDLE(
        folder,
        name="Loomplan.app",
        icon=ICON,
        version=VERSION,
        bundle_identifier="loomplan.Loomplan",
        info_plist={"CFBundleDocumentTypes": [plans]},
    )
