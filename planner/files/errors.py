"""What goes wrong with files, in words that a planner can act on."""

import errno
from pathlib import Path

from planner.text.language import tr


class FileProblem(Exception):
    """A file that cannot be read or written. `str()` is the message for the user."""


def cannot_read(path: Path, error: OSError) -> FileProblem:
    if isinstance(error, FileNotFoundError | NotADirectoryError):
        return FileProblem(tr("There is no file {path}. Check its name and folder.", path=path))
    return FileProblem(tr("{name} cannot be read: {reason}.", name=path.name, reason=error.strerror or error))


def cannot_write(path: Path, error: OSError) -> FileProblem:
    if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        reason = tr("The disk is full. Free some space, or choose another disk.")
    elif isinstance(error, FileNotFoundError | NotADirectoryError):
        reason = tr("There is no folder {folder}. Choose another.", folder=path.parent)
    elif isinstance(error, IsADirectoryError):
        reason = tr("That is a folder. Give a file name.")
    elif error.errno == errno.EROFS:
        reason = tr("The folder is read-only. Choose another.")
    elif isinstance(error, PermissionError):
        reason = tr("The folder is read-only, or you have no permission to write in it. Choose another.")
    else:
        reason = f"{error.strerror or error}."
    return not_written(path, reason)


def not_written(path: Path, reason: str) -> FileProblem:
    return FileProblem(tr("{name} was not written, and nothing was changed. {reason}", name=path.name, reason=reason))
