"""What is needed of numba that numba does not document. `test_numba_internals` names each part.

numba's own `cache=True` will not do. It misses a change in a function that a kernel calls, runs a damaged file, and
cannot read the kernels that a bundle carries.
"""

import itertools
import pickle
import secrets
from typing import Any

from numba.core import bytecode, compiler, registry

_context: Any = registry.cpu_target.target_context
_CompileResult: Any = compiler.CompileResult
_FunctionIdentity: Any = bytecode.FunctionIdentity

# numba tells a function's compiled forms apart by a serial number. Kernels from several processes are loaded side by
# side, so each process counts from a place of its own.
_FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


def use_cache(dispatcher: Any, cache: object) -> None:
    """numba will call the cache's `load_overload` before it compiles, and its `save_overload` after."""
    dispatcher._cache = cache


def forbid_compiling(dispatcher: Any) -> None:
    """A call with other types is then an error, and not a wait in the middle of a solve."""
    dispatcher.disable_compile()


def machine() -> tuple[str, str, str]:
    """The system, the processor and the processor's features that numba compiles for."""
    system, processor, features = _context.codegen().magic_tuple()
    return system, processor, features


def to_bytes(compiled: Any) -> bytes | None:
    """None where the code holds an address in this process."""
    if compiled.library.has_dynamic_globals:
        return None
    # The annotation is a listing of the source, with its path.
    return pickle.dumps(compiled._replace(type_annotation="")._reduce())


def from_bytes(payload: bytes) -> Any:
    _context.refresh()
    return _CompileResult._rebuild(_context, *pickle.loads(payload))
