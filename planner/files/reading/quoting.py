"""Words that mean something else where a name stands, and the double quotes that make them names all the same."""

import re

from planner.files.reading.vocabulary import SETTINGS, heading_of
from planner.text.parsing import fold

NOTHING = {None, "-", "--", "–", "—"}
RULE = re.compile(r"[-=_*+|.` ]+")
ROUNDED_CODE = re.compile(r"\d[.,]\d+E\+\d\d", re.IGNORECASE)
ALL_LOOMS = ("all", "all looms", "*", "todos", "todos os teares", "todas")
NOT_A_LOOM = re.compile(r"(?:totals?|totais|average|media)(?: looms| de teares| geral)?:?")

_TOTAL = r"(?:grand |sub[- ]?)?(?:totals?|totais|sum|soma|somatorio)(?: geral| global| parcial| final)?"
PLAIN_TOTAL = re.compile(rf"\W*(?:{_TOTAL}|average|media|count|contagem|a transportar|transporte)\W*")
NAMED_TOTAL = re.compile(rf"(?:^|[ *]){_TOTAL}(?:[ :]|$)")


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
        or word in ALL_LOOMS
        or RULE.fullmatch(bare)
        or ROUNDED_CODE.fullmatch(bare)
        or PLAIN_TOTAL.fullmatch(word)
        or NAMED_TOTAL.search(word)
        or heading_of(SETTINGS, bare).field
    )
