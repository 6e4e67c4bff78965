"""Whether two paths name one file."""

import os
from pathlib import Path


def is_same_file(path: Path, other: Path | str) -> bool:
    """The disk knows whether case matters, and what is a link. Where it will not say, like names count as one."""
    try:
        return path.samefile(other)
    except FileNotFoundError:
        return False
    except OSError:
        return os.path.abspath(path).casefold() == os.path.abspath(other).casefold()
