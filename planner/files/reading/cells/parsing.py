"""What the readers of several formats share."""

import re
from collections.abc import Callable
from functools import lru_cache
from typing import NoReturn
from xml.parsers import expat

from planner.files.reading.sheet import MAX_ROWS, Broken, Padded, Raw
from planner.text.words import any_of, fold

Attributes = dict[str, str]

# The codes of the binary formats.
ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
MAX_COLUMNS = 16_384
# Excel's own number format for a date with its time.
DATE_AND_TIME = 22

_ERROR_TEXT = re.compile(rf"{any_of('cells.errors')}|#{{3,}}|err:\d{{3}}")
_LITERAL = r'"[^"]*"|\\.|[-/ ]'


class Refused(Exception):
    """The file cannot be read; str() says why."""


class Locked(Exception):
    """The file is protected by a password."""


def xml_parser(start: Callable[[str, Attributes], None]) -> expat.XMLParserType:
    """A streaming parser that refuses entities, which no spreadsheet declares and which can fill the memory."""

    def refuse(*_: object) -> NoReturn:
        raise ValueError("an entity is declared")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.EntityDeclHandler = refuse
    parser.StartElementHandler = start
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
def shows_time(number_format: str) -> bool:
    return "h" in re.sub(rf"{_LITERAL}|\[[^]]*]", "", number_format.lower()) or number_format == "General Date"


def padded(value: Raw, pieces: tuple[str, ...]) -> Raw:
    """`value` as a `code_format` shows it."""
    if not pieces or not isinstance(value, int | float) or not 0 <= value < 1e15 or value % 1:
        return value
    digits = str(int(value)).zfill(pieces.count("0"))
    spare = len(digits) - pieces.count("0")
    places = iter([digits[: spare + 1], *digits[spare + 1 :]])
    return Padded(int(value), "".join(next(places) if piece == "0" else piece.strip('"\\') for piece in pieces))
