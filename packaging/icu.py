"""Cuts the ICU data that Qt carries on Linux down to what Qt asks of it: encodings, casing and sorting.

The library is one symbol over one ICU package: a header, a table of (name, item) offsets, the names, and the items.
"""

import struct
import subprocess
import tempfile
from pathlib import Path

# Word breaks, and the names of currencies, languages, regions, units and time zones in every language.
_UNUSED = {b"brkitr", b"curr", b"lang", b"rbnf", b"region", b"translit", b"unit", b"zone"}
_ALIGNMENT = 16


def trim(library: Path) -> None:
    """Replace `libicudata.so.N` with a smaller one."""
    symbol = f"icudt{library.suffix[1:]}_dat"
    with tempfile.TemporaryDirectory() as scratch:
        package = Path(scratch, "package")
        subprocess.run(["objcopy", "-O", "binary", "--only-section=.rodata", library, package], check=True)
        package.write_bytes(without_unused(package.read_bytes()))
        source = f'.section .rodata\n.balign {_ALIGNMENT}\n.globl {symbol}\n{symbol}:\n.incbin "package"\n'
        source += f".type {symbol}, %object\n.size {symbol}, . - {symbol}\n"
        subprocess.run(["as", "--noexecstack", "-o", "data.o"], input=source.encode(), cwd=scratch, check=True)
        subprocess.run(["ld", "-shared", "-soname", library.name, "-o", library, "data.o"], cwd=scratch, check=True)


def without_unused(package: bytes) -> bytes:
    if package[12:16] != b"CmnD":
        raise ValueError("this is not an ICU package")
    (header_size,) = struct.unpack_from("=H", package)
    body = package[header_size:]
    (count,) = struct.unpack_from("=I", body)
    table = list(struct.iter_unpack("=II", body[4 : 4 + 8 * count]))
    ends = [start for _, start in table[1:]] + [len(body)]
    items = {
        body[name : body.index(0, name) + 1]: body[start:end] for (name, start), end in zip(table, ends, strict=True)
    }
    kept = {name: item for name, item in items.items() if name.split(b"/")[1] not in _UNUSED}

    name_at = 4 + 8 * len(kept)
    names = b"".join(kept)
    names += bytes(-(name_at + len(names)) % _ALIGNMENT)
    item_at, entries = name_at + len(names), []
    for name, item in kept.items():
        entries.append(struct.pack("=II", name_at, item_at))
        name_at, item_at = name_at + len(name), item_at + len(item)
    return b"".join([package[:header_size], struct.pack("=I", len(kept)), *entries, names, *kept.values()])
