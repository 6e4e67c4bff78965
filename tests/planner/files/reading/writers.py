"""Rows written in each format, as bytes. A book is a dict of sheets, and a sheet a list of rows."""

import csv
import io
import struct
import zipfile
from datetime import date
from html import escape

import openpyxl

ERROR = "#N/A"


def xlsx(book, change=None):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in book.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(workbook)
    data = io.BytesIO()
    workbook.save(data)
    return data.getvalue()


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def patched(data, part, old, new):
    parts = parts_of(data)
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new)})


def xlsm(book):
    plain = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml"
    return patched(xlsx(book), "[Content_Types].xml", plain, b"application/vnd.ms-excel.sheet.macroEnabled.main+xml")


def text(book, separator=",", encoding="utf-8"):
    lines = io.StringIO()
    csv.writer(lines, delimiter=separator).writerows(next(iter(book.values())))
    return lines.getvalue().encode(encoding)


def html(book):
    rows = (
        "<tr>" + "".join(f"<td>{'&nbsp;' if cell is None else escape(str(cell))}</td>" for cell in row)
        for row in next(iter(book.values()))
    )
    return f"<html><body><table>{''.join(rows)}</table></body></html>".encode()


def web_archive(book):
    return b"MIME-Version: 1.0\r\nContent-Type: text/html\r\n\r\n" + html(book)


def _xml_sheets(book, sheet, row, cell):
    return "".join(
        sheet.format(escape(name), "".join(row.format("".join(map(cell, cells))) for cells in rows))
        for name, rows in book.items()
    )


def xml2003(book):
    def cell(value):
        kind = "Error" if value == ERROR else {str: "String", date: "DateTime"}.get(type(value), "Number")
        return "<Cell/>" if value is None else f'<Cell><Data ss:Type="{kind}">{escape(str(value))}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    sheets = _xml_sheets(book, '<Worksheet ss:Name="{}"><Table>{}</Table></Worksheet>', "<Row>{}</Row>", cell)
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{sheets}</Workbook>'.encode()


def flat_ods(book):
    def cell(value):
        if value is None:
            return "<table:table-cell/>"
        kind = {str: '"string"', date: f'"date" office:date-value="{value}"'}
        typed = kind.get(type(value), f'"float" office:value="{value}"')
        formula = ' table:formula="of:=NA()"' if value == ERROR else ""
        paragraph = f"<text:p>{escape(str(value))}</text:p>"
        return f"<table:table-cell office:value-type={typed}{formula}>{paragraph}</table:table-cell>"

    table, row = '<table:table table:name="{}">{}</table:table>', "<table:table-row>{}</table:table-row>"
    return f"<office:document>{_xml_sheets(book, table, row, cell)}</office:document>".encode()


def ods(book):
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": flat_ods(book)})


def _record(kind, body=b""):
    def seven_bits(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + seven_bits(number >> 7)

    return seven_bits(kind) + seven_bits(len(body)) + body


def _wide(value):
    return struct.pack("<I", len(value)) + value.encode("utf-16-le")


def _xlsb_cell(column, value):
    if isinstance(value, date):
        return _record(5, struct.pack("<IId", column, 1, (value - date(1899, 12, 30)).days))
    if value == ERROR:
        return _record(3, struct.pack("<IIB", column, 0, 42))
    if isinstance(value, str):
        return _record(6, struct.pack("<II", column, 0) + _wide(value))
    return b"" if value is None else _record(5, struct.pack("<IId", column, 0, value))


def _xlsb_sheet(rows, hidden, merge):
    cells = b"".join(
        _record(0, struct.pack("<IIH3BI", n, 0, 300, 0, 16 * (n in hidden), 0, 0))
        + b"".join(_xlsb_cell(*pair) for pair in enumerate(row))
        for n, row in enumerate(rows)
    )
    extent = _record(148, struct.pack("<4I", 0, len(rows) - 1, 0, max(map(len, rows)) - 1))
    merged = (
        _record(177, struct.pack("<I", 1)) + _record(176, struct.pack("<4I", *merge)) + _record(178) if merge else b""
    )
    return _record(129) + extent + _record(145) + cells + _record(146) + merged + _record(130)


def xlsb(book, hidden=(), merge=None):
    """The records of [MS-XLSB] that a reader needs; neither openpyxl nor LibreOffice writes this format."""
    listed = b"".join(
        _record(156, struct.pack("<II", 0, n + 1) + _wide(f"rId{n}") + _wide(name)) for n, name in enumerate(book)
    )
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    links = "".join(
        f'<Relationship Id="rId{n}" Type="{kind}/worksheet" Target="worksheets/sheet{n}.bin"/>'
        for n in range(len(book))
    )
    main = f'<Relationship Id="rId1" Type="{kind}/officeDocument" Target="xl/workbook.bin"/>'
    styles = b"".join(_record(47, struct.pack("<HH12x", 0, number_format)) for number_format in (0, 14))
    return zipped(
        {
            "_rels/.rels": f"<Relationships>{main}</Relationships>",
            "xl/workbook.bin": _record(131)
            + _record(143)
            + listed
            + _record(144)
            + _record(157, bytes(26))
            + _record(132),
            "xl/_rels/workbook.bin.rels": f"<Relationships>{links}</Relationships>",
            "xl/styles.bin": _record(278) + _record(617, struct.pack("<I", 2)) + styles + _record(618) + _record(279),
        }
        | {f"xl/worksheets/sheet{n}.bin": _xlsb_sheet(rows, hidden, merge) for n, rows in enumerate(book.values())}
    )


WORKBOOKS = (xlsx, xlsm, xlsb, ods, flat_ods, xml2003)
FORMATS = (*WORKBOOKS, text, html, web_archive)
