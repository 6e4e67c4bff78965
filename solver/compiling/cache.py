"""Compiled kernels on disk: one file each, named after everything that went into it.

A name never stands for two different things, so installs and versions share one folder, and processes need no lock.
"""

import contextlib
import hashlib
import logging
import os
import shutil
import sys
import time
import uuid
from pathlib import Path
from typing import Any

import numba
import numpy
import platformdirs

from solver.compiling import internals

# Where a bundle carries its kernels. It is looked in first, and never written to.
SHIPPED = Path(__file__).parent / "shipped"

_UNUSED_SECONDS = 60 * 24 * 3600
_CHECKSUM_BYTES = hashlib.sha256().digest_size
_log = logging.getLogger(__name__)
_numba: Any = numba


def cache_folder() -> Path:
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("Loomplan", appauthor=False)
    return Path(base, "kernels")


class KernelCache:
    """Stands in for numba's cache of one function. If it cannot be read or written, only time is lost."""

    # numba puts this in a kernel's `stats`.
    cache_path = None

    def __init__(self, name: str, recipe: str) -> None:
        """`recipe` changes whenever the function's source, or its way of being compiled, does."""
        self._name, self._recipe = name, recipe

    def holds(self, signature: Any) -> bool:
        return any(os.path.exists(path) for path in self._places(signature))

    def load_overload(self, signature: Any, _context: Any) -> Any:
        for path in self._places(signature):
            if payload := _read(path):
                try:
                    return internals.from_bytes(payload)
                except Exception:
                    _log.warning("Could not load %s", path, exc_info=True)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        payload = internals.to_bytes(compiled)
        if payload is None:
            _log.warning("%s holds an address in this process, so it cannot be kept", self._name)
            return
        try:
            _write(self._places(signature)[-1], payload)
        except OSError as error:
            _log.warning("Could not keep %s: %s", self._name, error)

    def _places(self, signature: Any) -> tuple[Path, Path]:
        tools = (sys.implementation.cache_tag, numba.__version__, numpy.__version__)
        system, processor, features = internals.machine()
        # On macOS the system's name ends in its version, which a bundle cannot know beforehand.
        target = (system.rstrip("0123456789."), processor, features, int(_numba.config.OPT), _numba.config.BOUNDSCHECK)
        key = hashlib.sha256(repr((self._recipe, str(signature), tools, target)).encode()).hexdigest()
        name = f"{self._name}-{key[:24]}.kernel"
        return SHIPPED / name, cache_folder() / name


def prune() -> None:
    """Remove what has not been used for two months, with the folders in which version 1.0 kept its kernels."""
    folder = cache_folder()
    with contextlib.suppress(OSError):
        for path in [*folder.glob("*.kernel*"), *folder.parent.glob("kernels-" + "[0-9a-f]" * 12)]:
            with contextlib.suppress(OSError):
                if path.stat().st_mtime < time.time() - _UNUSED_SECONDS:
                    shutil.rmtree(path) if path.is_dir() else path.unlink()


def _read(path: Path) -> bytes | None:
    """numba runs whatever machine code it is given, so a damaged file must never reach it."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    checksum, payload = data[:_CHECKSUM_BYTES], data[_CHECKSUM_BYTES:]
    if checksum != _checksum(path, payload):
        _log.warning("%s is damaged", path)
        return None
    if path.parent != SHIPPED:
        with contextlib.suppress(OSError):
            os.utime(path)  # for `prune`
    return payload


def _write(path: Path, payload: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f"{path.name}.{uuid.uuid4().hex[:8]}")
    try:
        unfinished.write_bytes(_checksum(path, payload) + payload)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def _checksum(path: Path, payload: bytes) -> bytes:
    return hashlib.sha256(path.name.encode() + payload).digest()
