"""What goes into the bundle, out of all that PyInstaller finds."""

import re
import sys

import without_opengl

# PyInstaller's own form: the name in the bundle, the file that it comes from, and its kind.
Entry = tuple[str, str, str]

# pyqtgraph imports this by name.
HIDDEN_MODULES = ["PySide6.QtSvg"]

# Libraries import these where they can, and do without them. Loomplan uses no network.
UNUSED_MODULES = [
    *("PIL", "pkg_resources", "setuptools", "distutils", "tkinter", "numba.tests", "numpy.f2py", "pydoc_data"),
    *("PySide6.QtNetwork", "PySide6.QtTest", "PySide6.QtUiTools", "PySide6.QtDBus"),
    *("ssl", "_ssl", "_hashlib", "_bz2", "_lzma", "_uuid", "curses", "readline", "sqlite3"),
    *without_opengl.MODULES,
]

# On Linux the desktop's own libraries are used, since they must match its drivers and fonts. These few are carried,
# as many desktops lack them and a planner cannot install them.
CARRIED_LIBRARIES = [
    "libffi.*",
    *(f"libxcb-{name}.*" for name in ("cursor", "icccm", "image", "keysyms", "render", "render-util", "shape", "util")),
]

_UNUSED_FILES = re.compile(
    r"""
      /translations/(?!qtbase_pt_)[^/]*\.qm$
    | /plugins/(egldeviceintegrations|generic|networkinformation|tls|wayland-graphics-integration-client
               |xcbglintegrations)/
    | /plugins/imageformats/(?!(lib)?qsvg\.)
    | /plugins/platforms/(?!(lib)?q(xcb|wayland|offscreen|windows|cocoa)\b)
    | qgtk3 | virtualkeyboard
    | (^|/)(lib)?Qt6?(EglFS|EglFs|Network|Pdf|Qml|Quick|VirtualKeyboard)
    | opengl32sw
    | ^loomplan\.egg-info | direct_url\.json
    | ^pyqtgraph/(colors/maps|icons/peegee)/
    | ^numba/np/ufunc/(omp|tbb)pool | libgomp
    """,
    re.VERBOSE,
)

# Without these the program starts all the same, and looks or behaves wrong.
_ESSENTIAL = ["resources/window.qss", "resources/icons/", "qsvgicon", "QtPrintSupport", "qtbase_pt_BR.qm", "kernels.py"]
if sys.platform == "linux":
    _ESSENTIAL += [pattern.rstrip("*") for pattern in CARRIED_LIBRARIES if "xcb" in pattern]


def needed(entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if not _UNUSED_FILES.search(_name(entry))]


def missing(entries: list[Entry]) -> list[str]:
    return [part for part in _ESSENTIAL if not any(part in _name(entry) for entry in entries)]


def _name(entry: Entry) -> str:
    return entry[0].replace("\\", "/")
