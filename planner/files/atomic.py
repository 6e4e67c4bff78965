"""Writes a file whole or not at all."""

import errno
import os
import secrets
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

from planner.files.access import copy_access
from planner.files.errors import FileProblem, cannot_write, not_written
from planner.files.same_file import real_path
from planner.text.language import tr

_TEMPORARY = ".loomplan-{}.tmp"
_ABANDONED_SECONDS = 24 * 3600
# On Windows a virus scanner or an indexer may hold a new file for some seconds.
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.75, 1.0, 1.0, 0)
_SHARING_VIOLATION = 32


def write_whole(path: Path, data: bytes) -> None:
    """Put `data` at `path`. Whatever goes wrong, the old file stays as it was. Raises FileProblem."""
    path = Path(path)
    # Through a link, it is the file linked to that changes.
    target = real_path(path)
    temporary = target.parent / _TEMPORARY.format(secrets.token_hex(6))
    try:
        _check_target(path, target)
        with temporary.open("xb") as file:
            keeps_access = copy_access(target, temporary)
            _fill(file, data)
        if not (keeps_access and _replace(temporary, target)):
            _overwrite(target, data)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()
    _tidy(target.parent)


def _check_target(path: Path, target: Path) -> None:
    """Replacing asks only the folder's leave, so the file's own state needs a look."""
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    if target.exists() and not target.is_file():
        raise not_written(path, tr("That is not an ordinary file. Choose another name."))
    if target.exists() and not os.access(target, os.W_OK):
        raise not_written(
            path, tr("The file is read-only, or you have no permission to change it. Choose another name.")
        )


def _fill(file: BinaryIO, data: bytes) -> None:
    file.seek(0)
    file.write(data)
    file.truncate()
    file.flush()
    os.fsync(file.fileno())


def _replace(temporary: Path, target: Path) -> bool:
    """False where the folder lets only a file's owner replace it."""
    for pause in _PAUSES:
        try:
            os.replace(temporary, target)
        except OSError as error:
            if error.errno == errno.EPERM:
                return False
            if error.errno not in (errno.EACCES, errno.EBUSY):
                raise
            time.sleep(pause)
        else:
            return True
    if not (_is_held(target) or (sys.platform == "win32" and _is_held(temporary))):
        raise _forbidden(target)
    reason = tr("It is open in Excel or another program. Close it there and try again, or choose another name.")
    raise not_written(target, reason)


def _is_held(target: Path) -> bool:
    """Windows refuses to replace an open file as it does a forbidden one, but tells them apart in a renaming.

    Elsewhere both the folder and the file have proved writable, so the refusal is a Windows share's.
    """
    if sys.platform != "win32":
        return True
    try:
        os.rename(target, target)
    except OSError as error:
        return getattr(error, "winerror", None) == _SHARING_VIOLATION
    return True


def _overwrite(target: Path, data: bytes) -> None:
    """For a colleague's file, which replacing would take from them. A whole copy stands beside it meanwhile."""
    try:
        file = target.open("r+b")
    except PermissionError as error:
        raise _forbidden(target) from error
    old = None
    try:
        with file:
            old = file.read()
            _fill(file, data)
    except OSError:
        if old is not None:
            with target.open("r+b") as file:
                _fill(file, old)
        raise


def _forbidden(target: Path) -> FileProblem:
    return not_written(target, tr("You have no permission to replace it. Ask its owner, or choose another name."))


def _tidy(folder: Path) -> None:
    """Make the new name survive a power cut, and clear away temporary files that a killed process left."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    with suppress(OSError):
        for temporary in folder.glob(_TEMPORARY.format("*")):
            if time.time() - temporary.stat().st_mtime > _ABANDONED_SECONDS:
                temporary.unlink()
