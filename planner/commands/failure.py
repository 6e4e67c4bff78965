"""What to say when a command fails: the user's fault in words, our own with a log file to send."""

import platform
import tempfile
import time
import traceback
from contextlib import suppress

import platformdirs

from planner.commands import console
from planner.commands.arguments import version
from planner.commands.console import Exit
from planner.files.errors import FileProblem


def report_error(error: Exception) -> Exit:
    if isinstance(error, FileProblem):
        console.complain(str(error))
        return Exit.BAD_INPUT
    where = logged("".join(traceback.format_exception(error)))
    console.complain(f"Loomplan met an error of its own ({type(error).__name__}). {where}")
    return Exit.INTERNAL_ERROR


def logged(details: str) -> str:
    """Keep the details in a log file, and say where that is."""
    text = f"Loomplan {version()}, Python {platform.python_version()}, {platform.platform()}\n\n{details}"
    prefix = time.strftime("loomplan-%Y%m%d-%H%M%S-")
    for folder in (platformdirs.user_log_path("Loomplan", appauthor=False), None):
        with suppress(OSError):
            if folder is not None:
                folder.mkdir(parents=True, exist_ok=True)
            with tempfile.NamedTemporaryFile(prefix=prefix, suffix=".log", dir=folder, delete=False) as log:
                log.write(text.encode("utf-8", "backslashreplace"))
            return f"Please send this log file with your report: {log.name}"
    return f"No log file could be written. The error was: {details.strip().splitlines()[-1]}"
