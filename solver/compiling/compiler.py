"""Compiling kernels with numba, once for each version of their source.

A kernel's signature is read from its annotations, so everything is compiled before a solve and nothing during one.
"""

import contextlib
import gc
import inspect
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import numba
import numba.extending
import numpy as np
from numba.core.event import Listener

from solver.compiling import internals
from solver.compiling.cache import KernelCache, prune
from solver.compiling.sources import source_digest

F = TypeVar("F", bound=Callable[..., Any])

_numba: Any = numba
# All of numba's options stand here, where they are part of each kernel's key in the cache.
_OPTIONS: dict[str, dict[str, object]] = {
    "all": {"error_model": "numpy", "no_cfunc_wrapper": True},
    "kernel": {"nogil": True},
    "subroutine": {"_nrt": False},
    "inlined": {"_nrt": False, "forceinline": True},
    "allocating": {"_nrt": True},
}

_functions: list[Callable[..., Any]] = []
_waiting: list[Any] = []
_caches: dict[Any, KernelCache] = {}
_lock = threading.Lock()


def kernel(function: F) -> F:
    """A compiled function that Python calls. It releases the GIL."""
    dispatcher = _numba.njit(**_OPTIONS["all"], **_OPTIONS["kernel"])(function)
    # The source is read now, while it is still what was imported.
    if digest := source_digest(function.__module__, Path(function.__globals__["__file__"])):
        _caches[dispatcher] = KernelCache(function.__name__, f"{function.__module__} {digest} {_OPTIONS}")
        internals.use_cache(dispatcher, _caches[dispatcher])
    _functions.append(function)
    _waiting.append(dispatcher)
    return cast(F, dispatcher)


def subroutine(function: F) -> F:
    """A compiled function that only kernels call, and that makes no array.

    It does without reference counts, as numba's own inner loops do. Counting every array of a `Mill` at each call
    takes ten times as long as the work.
    """
    return _called_by_kernels(function, "subroutine")


def inlined(function: F) -> F:
    """A subroutine so short that passing its arguments would cost more than its work."""
    return _called_by_kernels(function, "inlined")


def allocating(function: F) -> F:
    """A compiled function that only kernels call, and that makes arrays."""
    return _called_by_kernels(function, "allocating")


def _called_by_kernels(function: F, kind: str) -> F:
    # Unlike `njit`, this does not compile the function again for each constant that it is called with.
    _functions.append(function)
    return cast(F, _numba.extending.register_jitable(**_OPTIONS["all"], **_OPTIONS[kind])(function))


def compile_kernels(on_progress: Callable[[float], None], module: str | None = None) -> None:
    """Load every kernel from the cache, or compile it. Only compiling is reported to `on_progress`.

    Importing `module`, if given, brings in the same kernels.
    """
    with _lock:
        if not _waiting:
            return
        missing = {dispatcher.py_func.__module__ for dispatcher in _waiting if not _is_cached(dispatcher)}
        if missing:
            on_progress(0)
        with (
            # A module's kernels share their subroutines, so two processes would only do the same work.
            _second_process(module if len(missing) > 1 else None),
            _numba.core.event.install_listener("numba:compile", _Progress(on_progress)),
        ):
            while _waiting:
                _waiting[0].compile(_signature(_waiting[0]))
                internals.forbid_compiling(_waiting.pop(0))
        if missing:
            prune()


def compile_backwards() -> None:
    """The second process's job: fill the cache from the far end, until it meets the first or that one ends."""
    gc.disable()
    for dispatcher in reversed(_waiting):
        if not _is_cached(dispatcher):
            # This raises once the first process is gone, and its end of the pipe with it.
            print(flush=True)
            dispatcher.compile(_signature(dispatcher))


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
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
            )
    try:
        yield
    finally:
        if process is not None:
            with process:
                process.kill()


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


def _is_cached(dispatcher: Any) -> bool:
    return dispatcher in _caches and _caches[dispatcher].holds(_signature(dispatcher))


def _signature(dispatcher: Any) -> tuple[Any, ...]:
    hints = get_type_hints(dispatcher.py_func, include_extras=True)
    return tuple(_numba.typeof(_example(hints[name])) for name in inspect.signature(dispatcher.py_func).parameters)


def _example(hint: Any) -> Any:
    """A value of this type: a number, an array, or a named tuple of such."""
    if hint in (int, float, bool):
        return hint()
    if hasattr(hint, "__metadata__"):
        dtype, dimensions = hint.__metadata__
        return np.empty((0,) * dimensions, dtype)
    return hint(*map(_example, get_type_hints(hint, include_extras=True).values()))
