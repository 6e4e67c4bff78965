"""From a file's bytes to its sheets. The format is told by the content, since extensions are often wrong."""

import csv
import io
import re
import stat
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.parsers import expat

from planner.files.errors import FileProblem, cannot_read
from planner.files.reading.cells.delimited import decode, has_header, is_garbled, read_delimited
from planner.files.reading.cells.html import read_html, read_web_archive
from planner.files.reading.cells.ods import read_ods
from planner.files.reading.cells.parsing import Locked, Refused
from planner.files.reading.cells.xls import read_xls
from planner.files.reading.cells.xml2003 import read_xml2003
from planner.files.reading.cells.zipped import read_zipped_excel
from planner.files.reading.findings import Findings, ReadFault
from planner.files.reading.options import ReadOptions
from planner.files.reading.sheet import Sheet, TooLarge, tidy
from planner.text.language import tr

MAX_FILE_MB = 30
MAX_UNPACKED_MB = 200

_MB = 1_000_000
_OLE = b"\xd0\xcf\x11\xe0"
# Some order systems still write Excel 2 to 5 records with no container around them.
_BARE_XLS = re.compile(rb"\x09[\x00\x02\x04\x08][\x04\x06\x08\x10]\x00")


def load_sheets(source: Path | str) -> list[Sheet]:
    """The sheets of a file, or of pasted text. Raises FileProblem."""
    try:
        return _text_sheets(source) if isinstance(source, str) else sheets_in(_contents(source))
    except (Refused, TooLarge) as refusal:
        reason = str(refusal)
    except Locked:
        reason = tr("It is protected by a password. Save a copy without the password, and open that.")
    except (FileProblem, KeyboardInterrupt, SystemExit):
        raise
    # On damaged bytes the libraries raise nearly anything, and a Rust panic is not even an Exception.
    except BaseException as error:
        reason = tr("It is damaged or incomplete. Open it in Excel and save it again, or export it anew.")
        raise unreadable(source, reason) from error
    raise unreadable(source, reason)


def unreadable(source: Path | str, reason: str) -> FileProblem:
    if isinstance(source, str):
        return FileProblem(tr("The pasted text cannot be read. {reason}", reason=reason))
    return FileProblem(tr("{name} cannot be read. {reason}", name=source.name, reason=reason))


def _contents(path: Path) -> bytes:
    try:
        if not stat.S_ISREG(path.stat().st_mode):
            raise Refused(tr("It is not a file. Choose the order book itself."))
        with path.open("rb") as file:
            data = file.read(MAX_FILE_MB * _MB + 1)
    except OSError as error:
        raise cannot_read(path, error) from None
    if len(data) > MAX_FILE_MB * _MB:
        raise Refused(tr("It is larger than {size} MB. Copy the orders to a new workbook.", size=MAX_FILE_MB))
    if path.name.startswith("~$") and len(data) < 1000:
        raise Refused(tr("It is the marker that Excel keeps beside an open workbook. Choose the name without ~$."))
    return data


def sheets_in(data: bytes) -> list[Sheet]:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _zipped_sheets(archive, data)
    if data.startswith(_OLE) or _BARE_XLS.match(data):
        return read_xls(data)
    if data.startswith(b"%PDF"):
        raise _no_spreadsheet()
    if data.lstrip()[:13].lower() == b"mime-version:":
        return [read_web_archive(data)]
    text, encoding = decode(data)
    if len(re.findall(r"[\x00-\x08\x0e-\x19]", text[:4000])) > len(text[:4000]) / 20:
        raise _no_spreadsheet()
    return [replace(sheet, data=data, encoding=encoding) for sheet in _text_sheets(text)]


def as_told(sheets: list[Sheet], options: ReadOptions, findings: Findings) -> list[Sheet]:
    """In the encoding that the options name, and with what was typed over the cells."""
    return [_edited(sheet, options) for sheet in _decoded_as(sheets, options.encoding, findings)]


def _edited(sheet: Sheet, options: ReadOptions) -> Sheet:
    edits = {(row, column): text for (name, row, column), text in options.edits.items() if name == sheet.name}
    if edits:
        sheet = replace(sheet, rows=[list(cells) for cells in sheet.rows])
    for (row, column), text in edits.items():
        sheet.put(row, column, tidy(text))
        # Emptying the cells past the header mends a row that had too many.
        cells = sheet.rows[row]
        while sheet.delimited and cells and cells[-1] is None and (row, len(cells) - 1) in edits:
            cells.pop()
    return sheet


def _decoded_as(sheets: list[Sheet], encoding: str | None, findings: Findings) -> list[Sheet]:
    """The sheets of a text file anew, where its encoding is told."""
    data, guessed = sheets[0].data, sheets[0].encoding
    if encoding is None or not data:
        if guessed and is_garbled(decode(data)[0]):
            remedy = tr(
                "The text does not read well as {encoding}. Name its encoding.", encoding=encoding_name(guessed)
            )
            findings.add(ReadFault(remedy=remedy, question="encoding"))
        elif guessed:
            text = tr(
                "The text is read as {encoding}. If letters look wrong, name another encoding.",
                encoding=encoding_name(guessed),
            )
            findings.remarks.append(text)
        return sheets
    try:
        return [replace(sheet, data=data, encoding=encoding) for sheet in _text_sheets(data.decode(encoding))]
    except (ValueError, LookupError, Refused, TooLarge, csv.Error, expat.ExpatError):
        remedy = tr("The text cannot be read as {encoding}. Name another encoding.", encoding=encoding_name(encoding))
        findings.add(ReadFault(remedy=remedy, question="encoding"))
        return sheets


def encoding_name(encoding: str) -> str:
    """As Excel calls it."""
    return re.sub(r"^cp(?=12)", "Windows-", encoding).replace("cp", "DOS ").replace("mac_roman", "Macintosh")


def _no_spreadsheet() -> Refused:
    return Refused(tr("It is not a spreadsheet. Save the orders as an Excel workbook or as CSV."))


def _zipped_sheets(archive: zipfile.ZipFile, data: bytes) -> list[Sheet]:
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_MB * _MB:
        raise Refused(tr("It unpacks to more than {size} MB. Copy the orders to a new workbook.", size=MAX_UNPACKED_MB))
    names = archive.namelist()
    if "encrypted-package" in names or any(part.flag_bits & 1 for part in archive.infolist()):
        raise Locked
    if "content.xml" in names:
        if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise Locked
        return read_ods(archive.read("content.xml"))
    if not any("workbook" in name.lower() for name in names):
        raise _no_spreadsheet()
    return read_zipped_excel(archive, data)


def _text_sheets(text: str) -> list[Sheet]:
    start = text[:4000].lstrip().lower()
    if start.startswith("<"):
        if "urn:schemas-microsoft-com:office:spreadsheet" in start and "<html" not in start:
            return read_xml2003(text.lstrip())
        if "<office:document" in start:
            return read_ods(text.lstrip())
    # A title may come before the markup, but a header there makes the markup a cell's text.
    if re.search(r"<t(?:able|r)[\s>]", text, re.IGNORECASE) and not has_header(text.partition("<")[0]):
        return [read_html(text)]
    if start.startswith(("<?xml", "<!doctype", "<html")):
        raise _no_spreadsheet()
    return [read_delimited(text)]
