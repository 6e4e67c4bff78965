"""Locks that tell a file in use from one whose window is gone."""

from pathlib import Path

from PySide6.QtCore import QLockFile


class Taken(Exception):
    """Another window holds the file."""


def lock(path: Path) -> QLockFile:
    """Hold a file until the lock is unlocked or dropped. Raises Taken.

    The lock lies beside the file, so that it is seen from other computers too. Where it cannot be written, neither
    can the file, and nothing needs guarding.
    """
    made = QLockFile(str(path.with_name(f".{path.name}.lock")))
    # A lock is stale when its process is gone, however old or young it is.
    made.setStaleLockTime(0)
    if not made.tryLock(0) and made.error() == QLockFile.LockError.LockFailedError:
        raise Taken
    return made
