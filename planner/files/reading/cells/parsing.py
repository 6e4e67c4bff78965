"""What the readers of several formats share."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NoReturn
from xml.parsers import expat

from planner.files.reading.sheet import MAX_ROWS, Broken, Padded, Raw, Sheet
from planner.files.reading.vocabulary import unit_of
from planner.text.words import any_of, fold

Attributes = dict[str, str]
_Handler = Callable[[str], None] | None

# The codes of the binary formats.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
MAX_COLUMNS = 16_384
# Excel's own number formats that matter, by their numbers: money, percentages, and a date with its time.
BUILT_IN = {**dict.fromkeys((5, 6, 7, 8, 42, 44), "$0"), 9: "0%", 10: "0%", 22: "h"}

_ERROR_TEXT = re.compile(rf"{any_of('cells.errors')}|#{{3,}}|err:\d{{3}}")
_LITERAL = r'"[^"]*"|\\.|[-/ ]'


class Refused(Exception):
    """The file cannot be read; str() says why."""


class Locked(Exception):
    """The file is protected by a password."""


def xml_parser(
    start: Callable[[str, Attributes], None], end: _Handler = None, text: _Handler = None
) -> expat.XMLParserType:
    """A streaming parser that refuses entities, which no spreadsheet declares and which can fill the memory."""

    def refuse(*_: object) -> NoReturn:
        raise ValueError("an entity is declared")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    return parser


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    """An XML name without its prefix."""
    return name.rpartition(":")[2]


def unprefixed(attributes: Attributes) -> Attributes:
    return {local(name): value for name, value in attributes.items()}


def indices(first: int, count: int, most: int = MAX_ROWS) -> range:
    """`count` indices from `first`, as far as any can matter."""
    return range(first, min(first + count, most))


def text_cell(text: str) -> Raw:
    """A cell of a format that has nothing but text."""
    text = text.strip()
    # Order systems write ="02494" to make Excel keep the zero.
    if len(text) > 2 and text.startswith('="') and text.endswith('"'):
        text = text[2:-1]
    return Broken(text) if text.startswith(("#", "Err:")) and _ERROR_TEXT.fullmatch(fold(text)) else text or None


@lru_cache(maxsize=1024)
def code_format(number_format: str) -> tuple[str, ...]:
    """The pieces of a number format that pads a code, such as 00000 or "OF-"0000; empty for any other."""
    pieces = re.findall(f"0|{_LITERAL}", number_format)
    return tuple(pieces) if "".join(pieces) == number_format and pieces.count("0") > 1 else ()


@lru_cache(maxsize=1024)
def _shows_time(number_format: str) -> bool:
    return "h" in re.sub(rf"{_LITERAL}|\[[^]]*]", "", number_format.lower()) or number_format == "General Date"


@lru_cache(maxsize=1024)
def unit_shown(number_format: str) -> str:
    """What a format such as 0%, $0.00 or 0 "yd" shows beside a number."""
    first = re.sub(r"\[\$-[^]]*]|\[[^$][^]]*]|[_*].", "", number_format).partition(";")[0]
    if "%" in re.sub(_LITERAL, "", first) or first == "Percent":
        return "%"
    marks = "".join(mark.strip('"\\') for mark in re.findall(rf"{_LITERAL}|[$€£¥₹₺]", first)).strip()
    # The OF- of a code is no unit.
    is_unit = unit_of(marks) if code_format(number_format) else may_be_unit(marks)
    return marks if is_unit and re.search(r"[0#]|General", first) else ""


def may_be_unit(marks: str) -> bool:
    """Of what a format shows beside a number. An E is its exponent's."""
    return marks != "E" and any(mark.isalpha() or mark in "%$€£¥₹₺" for mark in marks)


def tells_something(number_format: str) -> bool:
    return bool(code_format(number_format) or _shows_time(number_format) or unit_shown(number_format))


def put_formatted(sheet: Sheet, row: int, column: int, value: Raw, number_format: str) -> None:
    """Puts a cell with all that its format tells."""
    sheet.put(row, column, _padded(value, code_format(number_format)))
    if _shows_time(number_format):
        sheet.timed.add((row, column))
    elif isinstance(value, int | float) and (unit := unit_shown(number_format)):
        sheet.units[row, column] = unit


def _padded(value: Raw, pieces: tuple[str, ...]) -> Raw:
    """`value` as a `code_format` shows it."""
    if not pieces or not isinstance(value, int | float) or not 0 <= value < 1e15 or value % 1:
        return value
    digits = str(int(value)).zfill(pieces.count("0"))
    spare = len(digits) - pieces.count("0")
    places = iter([digits[: spare + 1], *digits[spare + 1 :]])
    return Padded(int(value), "".join(next(places) if piece == "0" else piece.strip('"\\') for piece in pieces))
