"""The log of Loomplan's own errors, which the window and the command line share."""

import platform
import tempfile
import time
import traceback
from contextlib import suppress
from pathlib import Path

import platformdirs

from planner.system import alert, has_console, version


def log_error(error: BaseException | str) -> Path | None:
    """Write an error, or its traceback, to a new file to send. None where no file can be written."""
    details = error if isinstance(error, str) else "".join(traceback.format_exception(error))
    text = f"Loomplan {version()}, Python {platform.python_version()}, {platform.platform()}\n\n{details}"
    prefix = time.strftime("loomplan-%Y%m%d-%H%M%S-")
    # None is the system's folder for temporary files.
    for folder in (platformdirs.user_log_path("Loomplan", appauthor=False), None):
        with suppress(OSError):
            if folder is not None:
                folder.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(prefix=prefix, suffix=".log", dir=folder, delete=False) as log:
                log.write(text.encode("utf-8", "backslashreplace"))
            return Path(log.name)
    return None


def gist(error: BaseException | str) -> str:
    """An error's last line, for when it cannot be logged."""
    return error.strip().rpartition("\n")[2] if isinstance(error, str) else repr(error)


def report_unseen(text: str, error: BaseException | None = None) -> None:
    """Where no console shows why the window did not open, log it and say so in a box."""
    if not has_console():
        path = log_error(error or text)
        alert(text if path is None else f"{text}\n\nThis log file has the details: {path}")
