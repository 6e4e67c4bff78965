"""What to say when a command fails: the user's fault in words, our own with a log file to send."""

from planner.commands import console
from planner.commands.console import Exit
from planner.files.errors import FileProblem
from planner.files.log import gist, log_error


def report_error(error: Exception) -> Exit:
    if isinstance(error, FileProblem):
        console.complain(str(error))
        return Exit.BAD_INPUT
    console.complain(f"Loomplan met an error of its own ({type(error).__name__}). {logged(error)}")
    return Exit.INTERNAL_ERROR


def logged(error: Exception | str) -> str:
    """Keep the details in a log file, and say where that is."""
    if path := log_error(error):
        return f"Please send this log file with your report: {path}"
    return f"No log file could be written. The error was: {gist(error)}"
