"""Words that mean something else where a name stands, and the double quotes that make them names all the same."""

import re
from functools import lru_cache

from planner.files.reading.sheet import NOTHING
from planner.files.reading.vocabulary import heading_of
from planner.schema.tables import SETTINGS
from planner.text.words import any_of, fold, words

RULE = re.compile(r"[-=_*+|.` ]+")
ROUNDED_CODE = re.compile(r"\d[.,]\d+E\+\d\d", re.IGNORECASE)
_DITTO = {
    '"',
    '""',
    "''",
    "“",
    "”",
    "„",
    "′′",
    "〃",
    "»",
    "↑",
    "同上",
    ",,",
    "//",
    *(word.strip(".") for word in words("cells.ditto")),
}

_TOTAL, _FIGURE = any_of("cells.total"), any_of("cells.total", "cells.average")
PLAIN_TOTAL = re.compile(rf"\W*{_FIGURE}\W*")
NAMED_TOTAL = re.compile(rf"(?:^|[ *]){_TOTAL}(?:[ :]|$)")
NOT_A_LOOM = re.compile(rf"{_FIGURE}(?: (?:\w+ )?{any_of('cells.rows')})?:?")


def says_total(text: str) -> bool:
    return bool(PLAIN_TOTAL.fullmatch(fold(text)) or NAMED_TOTAL.search(fold(text)))


@lru_cache(maxsize=4096)
def is_ditto(text: str) -> bool:
    """Also between dashes or in brackets, as in -do-."""
    return len(text) < 20 and fold(text).strip("-.() ") in _DITTO


def quoted(name: str) -> str:
    """A name as it must be written to read back."""
    return f'"{name}"' if _is_reserved(name) else name


def is_quoted(text: object) -> bool:
    """Quotes around any other name are part of it."""
    return isinstance(text, str) and len(text) > 2 and text[0] == text[-1] == '"' and _is_reserved(text[1:-1])


def unquoted(text: str) -> str:
    return text[1:-1] if is_quoted(text) else text


def _is_reserved(name: str) -> bool:
    bare = name.strip('"')
    word = fold(bare)
    return bool(
        bare in NOTHING
        or bare != bare.strip()
        or (name and not bare)
        or is_ditto(bare)
        or word in words("cells.all_looms")
        or RULE.fullmatch(bare)
        or ROUNDED_CODE.fullmatch(bare)
        or says_total(word)
        or NOT_A_LOOM.fullmatch(word)
        or heading_of(SETTINGS, bare).field
    )
