"""Which source files a kernel can see. numba's own cache looks at one, and so misses a change in what is called."""

import ast
import hashlib
import importlib.util
from collections.abc import Iterator
from functools import cache
from pathlib import Path


@cache
def source_digest(module: str, file: Path) -> str | None:
    """Of `module`, and of all that it imports from its own package, directly or not. None if there is no source.

    This folder is left out: it only runs the compiler.
    """
    package = module.partition(".")[0]
    root = file.parents[module.count(".")]
    digests: dict[str, str] = {}
    waiting = {module: file}
    while waiting:
        name, path = waiting.popitem()
        try:
            digests[name], imports = _read(name, path)
        except (OSError, SyntaxError, ValueError):
            return None
        for other in imports - digests.keys():
            if other.partition(".")[0] == package and not other.startswith(__package__):
                stem = root.joinpath(*other.split("."))
                for candidate in (stem.with_suffix(".py"), stem / "__init__.py"):
                    if candidate.exists():
                        waiting[other] = candidate
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()


@cache
def _read(module: str, file: Path) -> tuple[str, frozenset[str]]:
    source = file.read_bytes()
    parent = module if file.stem == "__init__" else module.rpartition(".")[0]
    return hashlib.sha256(source).hexdigest(), frozenset(_imports(ast.parse(source), parent))


def _imports(node: ast.AST, parent: str) -> Iterator[str]:
    """Every name that may be an imported module's. A kernel cannot use an import made inside a function."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        origin = importlib.util.resolve_name("." * node.level + (node.module or ""), parent)
        yield origin
        yield from (f"{origin}.{alias.name}" for alias in node.names)
    elif not isinstance(node, ast.FunctionDef | ast.expr):
        for child in ast.iter_child_nodes(node):
            yield from _imports(child, parent)
