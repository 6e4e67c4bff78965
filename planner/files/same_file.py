"""Whether two paths name one file, and whether a file is still as it was."""

import os
from pathlib import Path

# When a file was last written, and its size; None where there is none, or it cannot be seen.
Stamp = tuple[int, int] | None


def is_same_file(path: Path, other: Path | str) -> bool:
    """The disk knows whether case matters, and what is a link. Where it will not say, like names count as one."""
    try:
        one, two = os.stat(path), os.stat(other)
        # Some drives give every file the number 0.
        if one.st_ino and two.st_ino:
            return os.path.samestat(one, two)
    except FileNotFoundError:
        return False
    except OSError:
        pass
    return str(real_path(path)).casefold() == str(real_path(other)).casefold()


def real_path(path: Path | str) -> Path:
    """With its links followed. A share that does not answer leaves it as it is, to fail when it is opened."""
    try:
        return Path(os.path.realpath(path))
    except OSError:
        return Path(os.path.abspath(path))


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
