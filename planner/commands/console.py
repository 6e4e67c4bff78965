"""Writing to a console that may be closed, piped or not in UTF-8."""

import errno
import io
import logging
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import TextIO

# A name from a file must not be able to steer the terminal.
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


class Exit(IntEnum):
    DONE = 0
    INTERNAL_ERROR = 1
    BAD_INPUT = 2
    NO_SCHEDULE = 3
    INTERRUPTED = 130


class Refusal(Exception):
    """Bad input, or output that cannot be written. `str()` is the whole message."""


def prepare() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def say(text: str) -> None:
    """An answer, on stdout. A reader that has gone, as after `| head`, is no fault; a full disk is."""
    error = _write(sys.stdout, _harmless(text) + "\n")
    # Windows reports a closed pipe as EINVAL.
    if error is not None and error.errno not in (errno.EPIPE, errno.EINVAL):
        raise Refusal(f"The output cannot be written: {error.strerror}.")


def complain(text: str) -> None:
    """A note or a fault, on stderr."""
    _write(sys.stderr, _harmless(text) + "\n")


def show_progress(text: str) -> None:
    """Replace the line of progress, where stderr is a terminal. Empty text clears it."""
    if sys.stderr is not None and sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        _write(sys.stderr, f"\r{text[:width]:{width}}\r")


@contextmanager
def solver_log() -> Iterator[None]:
    """Show what the solver logs, on stderr."""
    logger, handler = logging.getLogger("solver"), _LogLines()
    level = logger.level
    logger.addHandler(handler)
    logger.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)


class _LogLines(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        complain(self.format(record))


def _harmless(text: str) -> str:
    return _CONTROL.sub(lambda found: f"\\x{ord(found[0]):02x}", text)


def _write(stream: TextIO | None, text: str) -> OSError | None:
    """A program with no console has no streams at all."""
    if stream is None:
        return None
    try:
        stream.write(text)
        stream.flush()
    except OSError as error:
        # Python flushes once more on its way out, and would print that error.
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        return error
    return None
