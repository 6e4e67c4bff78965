"""Locks that tell a file in use from one whose window is gone."""

import ctypes
import os
import stat
import sys
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QSysInfo


class Taken(Exception):
    """Another window holds the file, or did when it crashed. `computer` is None where it is surely open on this one."""

    def __init__(self, computer: str | None) -> None:
        super().__init__(computer)
        self.computer = computer


def lock(path: Path, *, take_over: bool = False) -> QLockFile:
    """Hold a file until the lock is unlocked or dropped. Raises Taken.

    The lock lies beside the file, so that it is seen from other computers too. Where it cannot be written, neither
    can the file, and nothing needs guarding. Nobody can tell whether another computer's window is still open, so its
    lock is removed only to `take_over`.
    """
    name = str(path.with_name(f".{path.name}.lock"))
    made = QLockFile(name)
    # A lock is stale when its process is gone, however old or young it is.
    made.setStaleLockTime(0)
    if _is_free(made):
        return made
    _, computer, _ = made.getLockInfo()
    if not computer or _is_this(computer):
        # A power cut leaves a lock empty, and a process's number is used again. Qt removes none that is really held.
        if made.removeStaleLockFile() and _is_free(made):
            return made
        # Unless it is another user's, which Qt cannot try.
        if os.access(name, os.W_OK):
            raise Taken(None)
    if take_over or _is_empty(name):
        with suppress(OSError):
            os.unlink(name)
        if _is_free(made):
            return made
    raise Taken(None if take_over else computer or "?")


def _is_free(made: QLockFile) -> bool:
    if not made.tryLock(0):
        return made.error() != QLockFile.LockError.LockFailedError
    _hide(made.fileName())
    return True


def _hide(name: str) -> None:
    """Elsewhere the dot at the head of its name does that."""
    if sys.platform == "win32":
        ctypes.windll.kernel32.SetFileAttributesW(name, stat.FILE_ATTRIBUTE_HIDDEN)


def _is_empty(name: str) -> bool:
    """Qt signs a lock as it makes it, so an empty one is nobody's."""
    with suppress(OSError):
        return os.path.getsize(name) == 0
    return False


def _is_this(computer: str) -> bool:
    # On Windows, Qt signs a lock with the short name.
    return computer in (QSysInfo.machineHostName(), os.environ.get("COMPUTERNAME"))
