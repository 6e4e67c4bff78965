"""Makes numba judge the bundle's cached kernels by their source, as it does in any other install.

Left to itself, it judges a frozen program's by the executable. Windows's two executables would then throw away each
other's kernels, and a new version that changed only the solver's files would run the old ones.
"""

import hashlib
from pathlib import Path

from numba.core.caching import UserProvidedCacheLocator


class SourceLocator(UserProvidedCacheLocator):
    _py_file: str

    def get_source_stamp(self) -> bytes:
        return hashlib.sha256(Path(self._py_file).read_bytes()).digest()
