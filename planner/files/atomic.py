"""Writes a file whole or not at all."""

import errno
import os
import secrets
import shutil
import time
from contextlib import suppress
from pathlib import Path

from planner.files.errors import cannot_write, not_written
from planner.text.language import tr

_DRAFT = ".loomplan-{}.tmp"
_ABANDONED_SECONDS = 24 * 3600
# On Windows a virus scanner or an indexer may hold a new file for a moment.
_PAUSES = (0.05, 0.1, 0.2)


def write_whole(path: Path, data: bytes) -> None:
    """Put `data` at `path`. Whatever goes wrong, the old file stays as it was. Raises FileProblem."""
    path = Path(path)
    # Through a link, it is the file linked to that changes.
    target = Path(os.path.realpath(path))
    draft = target.parent / _DRAFT.format(secrets.token_hex(6))
    try:
        _check_target(path, target)
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, draft)
        _replace(draft, target)
    except OSError as error:
        raise cannot_write(path, error) from error
    finally:
        with suppress(OSError):
            draft.unlink()
    _tidy(target.parent)


def _check_target(path: Path, target: Path) -> None:
    """Replacing asks only the folder's leave, so the file's own state needs a look."""
    if target.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR))
    if target.exists() and not target.is_file():
        raise not_written(path, tr("That is not an ordinary file. Choose another name."))
    if target.exists() and not os.access(target, os.W_OK):
        raise not_written(path, tr("The file is read-only. Choose another name."))


def _replace(draft: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            os.replace(draft, target)
            return
        time.sleep(pause)
    reason = tr("It is open in Excel or another program. Close it there and try again, or choose another name.")
    raise not_written(target, reason)


def _tidy(folder: Path) -> None:
    """Make the new name survive a power cut, and clear away drafts that a killed process left."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
    with suppress(OSError):
        for draft in folder.glob(_DRAFT.format("*")):
            if time.time() - draft.stat().st_mtime > _ABANDONED_SECONDS:
                draft.unlink()
