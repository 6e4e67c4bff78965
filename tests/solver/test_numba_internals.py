"""Each private part of numba that the solver uses. When a new numba breaks the cache, these say which part has gone."""

import ast
from operator import attrgetter
from pathlib import Path

import numba
import numpy as np
import pytest

import solver
from solver.compiling import internals

# By where each is found, from numba's `core` or from a compiled function.
PRIVATE = (
    "core.bytecode.FunctionIdentity._unique_ids",
    "core.compiler.CompileResult._rebuild",
    "core.compiler.CompileResult._reduce",
    "core.compiler.CompileResult._replace",
    "core.compiler.CompileResult.type_annotation",
    "core.codegen.CPUCodeLibrary.has_dynamic_globals",
    "core.codegen.CPUCodegen.magic_tuple",
    "core.registry.cpu_target.target_context.codegen",
    "core.registry.cpu_target.target_context.refresh",
    "core.cpu.CPUTargetOptions._nrt",
    "core.cpu.CPUTargetOptions.no_cfunc_wrapper",
    "dispatcher._cache.load_overload",
    "dispatcher._cache.save_overload",
    "dispatcher._cache.cache_path",
    "dispatcher.disable_compile",
)
# What numba's manual describes, of all that lies in `numba.core`.
DOCUMENTED = "numba.core.event"


@pytest.mark.parametrize("part", PRIVATE)
def test_numba_still_has(part):
    root, _, path = part.partition(".")
    attrgetter(path)({"core": numba.core, "dispatcher": numba.njit(lambda: 0)}[root])


def test_the_list_is_whole_and_no_other_module_goes_into_numba():
    named = {name for part in PRIVATE for name in part.split(".")}
    source = ast.parse(Path(internals.__file__).read_text(encoding="utf-8"))
    used = {node.attr for node in ast.walk(source) if isinstance(node, ast.Attribute)}
    assert used - named == {"count", "randbits", "dumps", "loads", "library"}
    modules = Path(solver.__file__).parent.rglob("*.py")
    going_in = [path.name for path in modules if "numba.core" in path.read_text("utf-8").replace(DOCUMENTED, "")]
    assert going_in == ["internals.py"]


def test_functions_are_numbered_from_a_place_of_this_process():
    dispatcher = numba.njit("int64()")(lambda: 0)
    assert dispatcher.overloads[()].fndesc.uid > 10**6


def test_without_reference_counts_a_function_cannot_make_an_array():
    with pytest.raises(Exception, match="NRT"):
        numba.njit(_nrt=False)(lambda: np.zeros(1))()
