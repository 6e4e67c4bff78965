"""A first pass over the records of xlsb workbooks, for what calamine does not tell. Numbers are those of [MS-XLSB]."""

import struct
from collections.abc import Callable, Iterator

from planner.files.reading.cells.marks import Marks
from planner.files.reading.cells.parsing import BUILT_IN, ERRORS, MAX_COLUMNS, indices, tells_something
from planner.files.reading.sheet import Broken, Span

_ROW, _ERROR, _FORMULA_ERROR = 0, 3, 11
_FILLED = range(2, 12)
_FORMAT, _STYLE, _COLUMNS, _PROPERTIES, _SHEET, _STRINGS, _MERGE, _CELL_STYLES = 44, 47, 60, 153, 156, 159, 176, 617


def _records(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(content):
        kind, at = _number(content, at)
        length, at = _number(content, at)
        if at + length > len(content):
            raise ValueError("a record is cut short")
        yield kind, content[at : at + length]
        at += length


def _number(content: bytes, at: int) -> tuple[int, int]:
    """A number in up to four bytes of seven bits, and where it ends."""
    number = 0
    for n in range(4):
        number |= (content[at + n] & 0x7F) << 7 * n
        if content[at + n] < 0x80:
            break
    return number, at + n + 1


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(0, struct.unpack_from("<i", body, at)[0])
    return body[at + 4 : end].decode("utf-16-le"), end


class XlsbParts:
    """`sheets` maps each sheet's name to its relationship."""

    def __init__(self, part: Callable[[str], bytes]) -> None:
        self.sheets: dict[str, str] = {}
        self.from_1904 = False
        for kind, body in _records(part("workbook.bin")):
            if kind == _SHEET:
                relationship, at = _text(body, 8)
                self.sheets[_text(body, at)[0]] = relationship
            elif kind == _PROPERTIES:
                self.from_1904 = bool(body[0] & 1)
        self._formats = _number_formats(part("styles.bin"))
        strings = part("sharedStrings.bin")
        for kind, body in _records(strings):
            if kind == _STRINGS and int.from_bytes(body[4:8], "little") > len(strings):
                raise ValueError("more strings are declared than fit")

    def scan(self, content: bytes, marks: Marks) -> None:
        row, sheet = 0, marks.sheet
        for kind, body in _records(content):
            if kind in _FILLED:
                column, style = struct.unpack_from("<II", body)
                marks.filled(row, column)
                if kind in (_ERROR, _FORMULA_ERROR):
                    marks.broken[row, column] = Broken(ERRORS.get(body[8], "#N/A"))
                elif form := self._formats.get(style & 0xFFFFFF):
                    marks.formats[row, column] = form
            elif kind == _ROW:
                row = int.from_bytes(body[:4], "little")
                if body[11] & 0x10:
                    sheet.hidden_rows.add(row)
            elif kind == _COLUMNS and body[16] & 1:
                first, last = struct.unpack_from("<II", body)
                sheet.hidden_columns.update(indices(first, last - first + 1, MAX_COLUMNS))
            elif kind == _MERGE:
                top, bottom, left, right = struct.unpack_from("<4I", body)
                sheet.merges.append(Span(top, left, bottom + 1, right + 1))


def _number_formats(content: bytes) -> dict[int, str]:
    """Of the cell styles whose format tells something, by their number."""
    formats = {number.to_bytes(2, "little"): form for number, form in BUILT_IN.items()}
    styles: list[str] = []
    for kind, body in _records(content):
        if kind == _FORMAT:
            formats[body[:2]] = _text(body, 2)[0]
        elif kind == _CELL_STYLES:
            styles.clear()
        elif kind == _STYLE:
            styles.append(formats.get(body[2:4], ""))
    return {number: form for number, form in enumerate(styles) if tells_something(form)}
