"""Excel 97 to 2003, and older.

Read by xlrd rather than by calamine, which drops this format's errors and hidden rows, and loads every sheet at
once with sizes that it takes on trust, so that a damaged file can abort the process.
"""

import io
import struct
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

import olefile
import xlrd

from planner.files.reading.cells.parsing import ERRORS, Locked, put_formatted
from planner.files.reading.sheet import Broken, Raw, Sheet, Span, TooLarge

_FORMULA, _END, _PASSWORD, _SHEET, _BEGIN = 0x06, 0x0A, 0x2F, 0x85, 0x809
_EMPTY_RESULT = b"\x03\x00\x00\x00\x00\x00\xff\xff"
_EMPTY_TEXT_TOKEN = b"\x17\x00"


def read_xls(data: bytes) -> list[Sheet]:
    stream = _workbook_stream(data) if data.startswith(olefile.MAGIC) else data
    starts = []
    for kind, body in _records(stream, 0):
        if kind == _PASSWORD:
            raise Locked
        if kind == _SHEET and body[5:6] == b"\0":
            starts.append(int.from_bytes(body[:4], "little"))
    # Files before Excel 5 have no formats that xlrd can load, and seldom name their code page.
    modern = stream[1] == _BEGIN >> 8 and bool(starts)
    book = xlrd.open_workbook(
        file_contents=stream,
        logfile=io.StringIO(),
        formatting_info=modern,
        ragged_rows=True,
        encoding_override=None if modern else "cp1252",
    )
    formats = [getattr(book.format_map.get(style.format_key), "format_str", "") for style in book.xf_list]
    fonts = {number for number, font in enumerate(book.font_list) if font.struck_out}
    struck = {number for number, style in enumerate(book.xf_list) if style.font_index in fonts}
    sheets = [_sheet(source, formats if modern else [], struck) for source in book.sheets()]
    for sheet, start in zip(sheets, starts, strict=False):
        for row, column in () if sheet.refusal else _uncalculated(stream, start):
            sheet.put(row, column, Broken("=", uncalculated=True))
    return sheets


def _workbook_stream(data: bytes) -> bytes:
    # olefile trusts these sizes, and on a damaged header it would read without end.
    shift, small_shift, _, _, tables, _, _, _, _, small_tables, _, more = struct.unpack_from("<HH6s9I", data, 30)
    if shift not in (9, 12) or small_shift != 6 or max(tables, small_tables, more) > len(data) >> shift:
        raise ValueError("a damaged container")
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        if container.exists("EncryptedPackage"):
            raise Locked
        name = "Workbook" if container.exists("Workbook") else "Book"
        if max(container.get_size(name), getattr(container.root, "size", 0)) > len(data):
            raise ValueError("a stream longer than its file")
        return container.openstream(name).read()


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins at `at`, with those of any charts inside it."""
    depth = 0
    while True:
        kind, length = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if kind == _END and depth <= 0:
            return
        yield kind, stream[at + 4 : at + 4 + length]
        at += 4 + length


def _uncalculated(stream: bytes, start: int) -> list[tuple[int, int]]:
    """A writer that cannot calculate stores the empty text for every formula, even those that cannot give it."""
    formulas = [body for kind, body in _records(stream, start) if kind == _FORMULA]
    if any(body[6:14] != _EMPTY_RESULT or _EMPTY_TEXT_TOKEN in body[22:] for body in formulas):
        return []
    return [struct.unpack_from("<HH", body) for body in formulas]


def _sheet(source: Any, formats: list[str], struck: set[int]) -> Sheet:
    sheet = Sheet(source.name, hidden=bool(source.visibility), from_1904=bool(source.book.datemode))
    sheet.hidden_rows = {row for row, info in source.rowinfo_map.items() if info.hidden}
    sheet.hidden_columns = {column for column, info in source.colinfo_map.items() if info.hidden}
    sheet.merges = [Span(top, left, bottom, right) for top, bottom, left, right in source.merged_cells]
    try:
        for row in range(source.nrows):
            for column, cell in enumerate(source.row(row)):
                if cell.value != "":
                    form = (formats[cell.xf_index] or "") if formats else ""
                    put_formatted(sheet, row, column, _value(cell, form, sheet.from_1904), form)
                    if cell.xf_index in struck:
                        sheet.struck.add((row, column))
    except TooLarge as error:
        sheet.rows, sheet.refusal = [], str(error)
    return sheet


def _value(cell: Any, number_format: str, from_1904: bool) -> Raw:
    value: float | str = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Broken(ERRORS.get(cell.value, "#N/A"))
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(value)
    if cell.ctype == xlrd.XL_CELL_DATE and not isinstance(value, str) and 0 <= value < 2_900_000:
        if value < 1 or "[h" in number_format.lower() or "[m" in number_format.lower():
            return timedelta(days=value)
        moment: datetime = xlrd.xldate_as_datetime(value, from_1904)
        return moment.date() if moment.time() == time() else moment
    return value
