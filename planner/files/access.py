"""Giving a new file the owner, group and permissions of the one that it is to replace."""

import ctypes
import os
import shutil
import stat
import sys
from contextlib import suppress
from pathlib import Path

# Windows' DACL_SECURITY_INFORMATION.
_ACCESS_CONTROL_LIST = 4


def copy_access(old: Path, new: Path) -> bool:
    """Whether all who can use `old` can use `new`. Only an administrator may give a file to another user."""
    try:
        before = old.stat()
    except OSError:
        return True
    if sys.platform == "win32":
        _copy_windows_permissions(old, new)
    else:
        for owner in (-1, before.st_uid):
            with suppress(OSError):
                os.chown(new, owner, before.st_gid)
    with suppress(OSError):
        # On Linux this brings the access control list too.
        shutil.copystat(old, new)
        os.utime(new)
    after = new.stat()
    return after.st_gid == before.st_gid and (after.st_uid == before.st_uid or _group_serves_owner(before))


def _copy_windows_permissions(old: Path, new: Path) -> None:
    """A new file has only those that its folder hands down. Where the disk keeps none, the calls fail harmlessly."""
    if sys.platform == "win32":
        system, size = ctypes.windll.advapi32, ctypes.c_ulong()
        system.GetFileSecurityW(str(old), _ACCESS_CONTROL_LIST, None, 0, ctypes.byref(size))
        descriptor = ctypes.create_string_buffer(size.value)
        if system.GetFileSecurityW(str(old), _ACCESS_CONTROL_LIST, descriptor, len(descriptor), ctypes.byref(size)):
            system.SetFileSecurityW(str(new), _ACCESS_CONTROL_LIST, descriptor)


def _group_serves_owner(file: os.stat_result) -> bool:
    """Whether a file's owner could still read and write it as a member of its group."""
    if sys.platform == "win32" or ~file.st_mode & (stat.S_IRGRP | stat.S_IWGRP):
        return False
    import pwd

    try:
        owner = pwd.getpwuid(file.st_uid)
    except KeyError:
        return False
    return file.st_gid in os.getgrouplist(owner.pw_name, owner.pw_gid)
