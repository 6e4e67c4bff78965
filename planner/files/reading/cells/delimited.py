"""CSV and other text, in any usual encoding and with any usual separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from planner.files.reading.cells.parsing import Refused, text_cell
from planner.files.reading.looks import is_date
from planner.files.reading.sheet import Sheet
from planner.files.reading.vocabulary import heading_of
from planner.schema.tables import ORDERS
from planner.text.language import tr

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1254", "cp850", "cp857", "mac_roman", "latin-1")
_LIKELY = re.compile(
    r"[áàâãçéêíóôõúñüöäèışğ]|(?<![a-z])[ÁÀÂÃÇÉÊÍÓÔÕÚÑÜÖÄŞİ]|(?<=[A-Zİ])Ğ|(?<=[a-z])(?:ß|[ìòù]\b)|(?<=[nN.\d])[ºª°]|\xa0"
)
# The letters of which three can follow each other, as in "küçük", "Işığı" and "Größe".
_IN_A_ROW = set("çğıöşüßéèãõi\u0307")
# Those that make a word with no plain letter, as in "üç".
_ALONE = set("çğıöşüi\u0307")
_DECLARED = re.compile(rb"""\s*<[^\0]{0,1000}?(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_SEPARATORS = "\t;,|"
_SAMPLE_ROWS = 100


def decode(data: bytes) -> tuple[str, str]:
    """The text, and the code page where that had to be guessed."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), ""
    start = data[:2000]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 3 and start[1 - offset :: 2].count(0) < len(start) / 20:
            return data.decode(encoding), ""
    data = data.removeprefix(codecs.BOM_UTF8)
    declared = _DECLARED.match(start)
    for encoding in ("utf-8", declared[1].decode() if declared else "utf-8"):
        with suppress(UnicodeError, LookupError):
            return data.decode(encoding), ""
    # Files that were joined can hold lines in UTF-8 among lines in a code page.
    lines = data.splitlines(keepends=True)
    page = _code_page(b"".join(line for line in lines if not _is_utf8(line)))
    return "".join(line.decode("utf-8" if _is_utf8(line) else page) for line in lines), page


def _is_utf8(line: bytes) -> bool:
    return line.isascii() or line.decode(errors="ignore").encode() == line


def _code_page(data: bytes) -> str:
    """The code page in which most of the unusual bytes are letters of the languages that are read."""
    scores = {}
    for page in _CODE_PAGES:
        with suppress(UnicodeError):
            scores[page] = len(_LIKELY.findall(data.decode(page)[:100_000]))
    return max(scores, key=scores.__getitem__)


def is_garbled(text: str) -> bool:
    """Whether much of what is not ASCII comes in heaps, or as signs inside words, as in no language that is read."""
    runs = list(re.finditer(r"[^\0-\x7f\xa0]+", text[:100_000]))

    def is_odd(run: re.Match[str]) -> bool:
        beside = text[run.start() - 1 : run.start()].isalpha() + text[run.end() : run.end() + 1].isalpha()
        has_sign = not all(letter.isalpha() or letter in "’´–—ºª°×" for letter in run[0])
        letters = set(run[0].lower())
        is_heap = (len(run[0]) > 2 and not letters <= _IN_A_ROW) or (
            len(letters) > 1 and not beside and not letters <= _ALONE
        )
        return is_heap or (beside == 2 and has_sign)

    # In Shift JIS, every other byte of a word may be a plain letter.
    return bool(re.search(r"([^\0-\x7f])[@-~]\1[@-~]\1(?<![ıüİÜöÖéÉ])", text[:100_000])) or 3 * sum(
        len(run[0]) for run in runs if is_odd(run)
    ) > sum(len(run[0]) for run in runs)


def has_header(text: str) -> bool:
    return any(known_headers(re.split(f"[{_SEPARATORS}]", line)) > 1 for line in text.splitlines()[:_SAMPLE_ROWS])


def read_delimited(text: str) -> Sheet:
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    # Excel does not show a sep= line, so it does not count as a row.
    if told := re.match(r'"?sep=(.)"?[;,\t]*(?:\r\n?|\n)', text, re.IGNORECASE):
        text, separator = text[told.end() :], told[1]
    else:
        separator = max([*_SEPARATORS, "  ", " "], key=lambda separator: _fit(text, separator))
    sheet = Sheet("", delimited=True, only_text=True)
    try:
        for cells in _split(text, separator):
            sheet.reach(len(sheet.rows), len(cells) - 1)
            runs_to_end = cells and len(cells[-1].strip().splitlines()) > 1 and text.endswith(cells[-1])
            if runs_to_end or _swallows_rows(cells, separator):
                raise csv.Error
            sheet.rows.append([text_cell(cell) for cell in cells])
    except csv.Error:
        if '"' not in text:
            raise
        reason = tr("A quotation mark in row {row} is never closed. Close it or remove it.", row=len(sheet.rows) + 1)
        raise Refused(reason) from None
    return sheet


def _swallows_rows(cells: list[str], separator: str) -> bool:
    """Whether stray quotes have taken rows into one cell. Rows have figures and dates alike; an address has not."""
    for column, cell in enumerate(cells):
        if cell.count(separator) >= max(2, len(cells) - 1) and ("\n" in cell or "\r" in cell):
            first, *lines = (line.split(separator) for line in re.split(r"\r\n?|\n", cell))
            lines[-1] += cells[column + 1 :]
            figures = _figures(cells[:column]) or _figures(cells[:column] + first)
            found = (_figures(line[: max(figures, default=0) + 1]) for line in lines if len(line) > column)
            if any(
                each.items() & figures.items() and all(each.get(at, kind) == kind for at, kind in figures.items())
                for each in found
            ):
                return True
    return False


def _figures(cells: list[str]) -> dict[int, bool]:
    """For each cell that begins with a digit, whether it is a date."""
    return {at: is_date(cell) for at, cell in enumerate(each.strip('" ') for each in cells) if cell[:1].isdigit()}


def _split(text: str, separator: str) -> Iterator[list[str]]:
    if separator == "  ":
        return _aligned(text.splitlines())
    return csv.reader(io.StringIO(text, newline=""), delimiter=separator, skipinitialspace=True)


def _aligned(lines: list[str]) -> Iterator[list[str]]:
    """A printed report. Cells go under the header that they overlap, so that an empty one shifts nothing."""
    words = re.compile(r"\S+(?: \S+)*")
    headers: list[tuple[int, int]] = []
    for line in lines:
        found = list(words.finditer(line))
        cells = [word[0] for word in found]
        if not headers and known_headers(cells) >= 2:
            headers = [word.span() for word in found]
        elif len(cells) < len(headers):
            cells = [""] * len(headers)
            for word in found:
                overlaps = [min(word.end(), end) - max(word.start(), start) for start, end in headers]
                cells[overlaps.index(max(overlaps))] += f" {word[0]}"
        yield cells


def known_headers(cells: list[str]) -> int:
    return sum(heading_of(ORDERS, cell).field is not None for cell in cells[:200])


def _fit(text: str, separator: str) -> tuple[int, int]:
    """How well a separator suits: by the headers that it brings out, then by the rows of one length."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        rows.extend(islice(_split(text[:100_000], separator), _SAMPLE_ROWS))
    lengths = Counter(len(cells) for cells in rows if len(cells) > 1)
    if separator == " " and any(other in text[:100_000] for other in "\t;|"):
        return 0, 0
    known = max((known_headers(cells) for cells in rows if len(cells) > 1), default=0)
    if separator.strip(" "):
        return 2 * max(known, 1), max(lengths.values(), default=0)
    # Spaces also part the words of a title or a header, so they count only where every header is known.
    whole = separator == "  " or any(known_headers(cells) == len(cells) == known for cells in rows)
    return (2 * known - 1 if whole else 0), 0
