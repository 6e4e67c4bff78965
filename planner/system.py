"""Facts of this computer and this installation."""

import os
import sys


def cores() -> int:
    """Those that this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def version() -> str:
    # Slow to import, and `--help` must not wait for it.
    from importlib import metadata

    try:
        return metadata.version("loomplan")
    except metadata.PackageNotFoundError:
        return "(not installed)"


def has_console() -> bool:
    """False for a program that was started from an icon or a menu."""
    return sys.stderr is not None and (not getattr(sys, "frozen", False) or sys.stderr.isatty())


def alert(text: str) -> None:
    """Show a message in the system's own box, since Qt may be what failed."""
    import ctypes
    import shutil
    import subprocess

    if sys.platform == "win32":
        error_icon = 0x10
        ctypes.windll.user32.MessageBoxW(None, text, "Loomplan", error_icon)
        return
    script = ("on run argv", 'display alert "Loomplan" message (item 1 of argv)', "end run")
    for command in (
        ["osascript", *(word for line in script for word in ("-e", line)), text],
        ["zenity", "--error", "--no-markup", "--title=Loomplan", f"--text={text}"],
        ["kdialog", "--title", "Loomplan", "--error", text],
        ["xmessage", "-center", text],
    ):
        if shutil.which(command[0]):
            # A bundle puts its own libraries first, and the system's programs cannot run on those.
            variables = os.environ | {"LD_LIBRARY_PATH": os.environ.get("LD_LIBRARY_PATH_ORIG", "")}
            if subprocess.run(command, env=variables, capture_output=True).returncode == 0:
                return
