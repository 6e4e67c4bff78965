"""Compiling kernels with numba, once for each install.

A kernel's signature is read from its annotations, so everything is compiled before a solve and nothing during one.
"""

import contextlib
import gc
import hashlib
import inspect
import json
import os
import shutil
import subprocess
import sys
import threading
import zlib
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import numba
import numba.extending
import platformdirs
from numba.core.event import Listener

F = TypeVar("F", bound=Callable[..., Any])

_numba: Any = numba
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True}
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_PACKAGE = Path(__file__).parent.parent
_MANIFEST = "checksums.json"

_functions: list[Callable[..., Any]] = []
_waiting: list[Any] = []
_lock = threading.Lock()


def kernel(function: F) -> F:
    """A compiled function that Python calls. It releases the GIL."""
    _functions.append(function)
    _waiting.append(_numba.njit(nogil=True, **_OPTIONS)(function))
    return cast(F, _waiting[-1])


def subroutine(function: F) -> F:
    """A compiled function that only kernels call, and that makes no array.

    It does without reference counts, as numba's own inner loops do. Counting every array of a `Mill` at each call
    takes ten times as long as the work.
    """
    return _called_by_kernels(function, _nrt=False)


def inlined(function: F) -> F:
    """A subroutine so short that passing its arguments would cost more than its work."""
    return _called_by_kernels(function, _nrt=False, forceinline=True)


def allocating(function: F) -> F:
    """A compiled function that only kernels call, and that makes arrays."""
    return _called_by_kernels(function, _nrt=True)


def _called_by_kernels(function: F, **options: bool) -> F:
    # Unlike `njit`, this does not compile the function again for each constant that it is called with.
    _functions.append(function)
    return cast(F, _numba.extending.register_jitable(**_OPTIONS, **options)(function))


def compile_kernels(on_progress: Callable[[float], None], module: str | None = None) -> None:
    """Load every kernel from the cache, or compile it. Importing `module`, if given, brings in the same kernels."""
    with _lock:
        if not _waiting:
            return
        folder = cache_folder()
        checksums = _checksums(folder)
        if checksums != _recorded_checksums(folder):
            # numba runs whatever machine code it finds, so a stale or damaged file has to go before it is loaded.
            shutil.rmtree(folder, ignore_errors=True)
            checksums = {}
        on_progress(0)
        with (
            _second_process(module if len(checksums) < len(_waiting) else None),
            _numba.core.event.install_listener("numba:compile", _Progress(on_progress)),
        ):
            while _waiting:
                _compile(_waiting[0], folder)
                _waiting.pop(0)
        if (now := _checksums(folder)) != checksums:
            with contextlib.suppress(OSError):
                (folder / _MANIFEST).write_text(json.dumps(now))


def compile_backwards() -> None:
    """The second process's job: fill the cache from the far end, until the first meets it."""
    gc.disable()
    for dispatcher in reversed(_waiting):
        _compile(dispatcher, cache_folder())


@contextlib.contextmanager
def _second_process(module: str | None) -> Iterator[None]:
    """numba compiles on one core, so a second process nearly halves the wait. If it fails, only that is lost."""
    process = None
    if module and (os.cpu_count() or 1) > 1 and Path(sys.executable or "").name.lower().startswith("python"):
        code = f"import sys; sys.path[:] = sys.argv[1:]; import {module}, {__name__} as c; c.compile_backwards()"
        with contextlib.suppress(OSError):
            process = subprocess.Popen(
                [sys.executable, "-c", code, *sys.path],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
    try:
        yield
    finally:
        if process is not None:
            process.kill()
            process.wait()


class _Progress(Listener):
    """Reports the share of our functions that numba has compiled."""

    def __init__(self, on_progress: Callable[[float], None]) -> None:
        self._on_progress, self._left = on_progress, set(_functions)

    def on_start(self, event: Any) -> None:
        pass

    def on_end(self, event: Any) -> None:
        function = event.data["dispatcher"].py_func
        if function in self._left:
            self._left.remove(function)
            self._on_progress(min(0.99, 1 - len(self._left) / len(_functions)))


@cache
def cache_folder() -> Path:
    """One folder for each install."""
    digest = hashlib.sha256(f"{_PACKAGE} {sys.prefix} {sys.version}".encode(errors="replace"))
    base = os.environ.get("NUMBA_CACHE_DIR") or platformdirs.user_cache_dir("Loomplan", appauthor=False)
    return Path(base, "kernels-" + digest.hexdigest()[:12])


def _compile(dispatcher: Any, folder: Path) -> None:
    hints = get_type_hints(dispatcher.py_func, include_extras=True)
    names = inspect.signature(dispatcher.py_func).parameters
    signature = tuple(_numba_type(hints[name]) for name in names)
    uncached = dispatcher._cache
    try:
        with _caching_in(folder):
            dispatcher.enable_caching()
        dispatcher.compile(signature)
    except Exception:
        # A cache that cannot be read or written fails in many ways. A fault in the kernel itself fails again here.
        dispatcher._cache = uncached
        dispatcher.compile(signature)
    dispatcher.disable_compile()


@contextlib.contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    config = _numba.config
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        config.CACHE_DIR = before


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if hasattr(hint, "__metadata__"):
        dtype, dimensions = hint.__metadata__
        return numba.types.Array(numba.from_dtype(dtype), dimensions, "C")
    members = [_numba_type(member) for member in get_type_hints(hint, include_extras=True).values()]
    return _numba.types.BaseTuple.from_types(members, hint)


def _checksums(folder: Path) -> dict[str, int]:
    """Of the cache's files, and of the kernels' sources: numba itself misses a change in a file that a kernel calls."""
    sources = [*sorted(_PACKAGE.rglob("*kernels.py")), Path(__file__), _PACKAGE / "arrays" / "layout.py"]
    try:
        source = zlib.crc32(b"".join(path.read_bytes() for path in sources))
        return {"source": source} | {
            str(path.relative_to(folder)): zlib.crc32(path.read_bytes()) for path in folder.glob("*/*.nb[ic]")
        }
    except OSError:
        return {"unreadable": 0}


def _recorded_checksums(folder: Path) -> object:
    try:
        return json.loads((folder / _MANIFEST).read_text())
    except (OSError, ValueError):
        return {}
