"""Whether a window can open at all. Qt aborts the process where it cannot, with a message that often misleads."""

import ctypes
import importlib.util
import os
import sys
from pathlib import Path

from planner.files.log import report_unseen

_WITHOUT_WINDOW = "To plan without a window, run: loomplan solve FILE -o OUT.xlsx"
_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libfontconfig1 libdbus-1-3 libxkbcommon-x11-0 libxcb-cursor0 libxcb-icccm4 "
    "libxcb-keysyms1 libxcb-shape0"
)


def why_no_window() -> str | None:
    """What stands in the window's way and what to do about it, or None."""
    try:
        importlib.import_module("PySide6.QtWidgets")
    except ImportError as error:
        return _lacking(error)
    if sys.platform != "linux" or os.environ.get("QT_QPA_PLATFORM", "xcb") != "xcb":
        return None
    if os.environ.get("WAYLAND_DISPLAY"):
        return None
    if not os.environ.get("DISPLAY"):
        return f"Loomplan found no display. Start it from a desktop, or over ssh -X.\n{_WITHOUT_WINDOW}"
    from PySide6.QtCore import QLibraryInfo

    plugin = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath), "platforms", "libqxcb.so")
    try:
        ctypes.CDLL(str(plugin))
    except OSError as error:
        # In the bundle, PyInstaller wraps the error that names the library in one that does not.
        return _lacking(error.__cause__ or error)
    return None


def failed_to_open(reason: str) -> str:
    """For a display that is named but does not answer, which only Qt's own attempt shows."""
    return f"Loomplan could not open its window: {reason}\nCheck that the desktop is running.\n{_WITHOUT_WINDOW}"


def refuse(reason: str) -> None:
    if sys.stderr is not None:
        print(reason, file=sys.stderr, flush=True)
    report_unseen(reason)


def _lacking(error: BaseException) -> str:
    if sys.platform == "linux":
        remedy = f"On Debian or Ubuntu, install it with: sudo apt install {_PACKAGES}"
    else:
        remedy = "Install Loomplan again."
    return f"Loomplan's window needs a library that this system lacks ({error}).\n{remedy}\n{_WITHOUT_WINDOW}"
