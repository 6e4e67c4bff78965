"""The words that an order book may hold, from one table for each language in resources/words.

A book is read in all the languages at once, whatever the interface's is. Keys are such as "calendar.week".
"""

import re
import tomllib
import unicodedata
from collections.abc import Iterator
from functools import cache
from typing import Any

import resources
from planner.text.language import LANGUAGES, current_language

_PLAIN = str.maketrans({"−": "-", "–": "-", "—": "-", "‐": "-", "’": "'", "٫": ".", "٬": ","})
# Letters that have no accent to drop, and that change when a word is put in capitals.
PLAIN_LETTERS = str.maketrans({"ı": "i", "ß": "ss"})


def fold(text: str) -> str:
    """In lower case, without accents or invisible characters, and with plain digits, dashes and spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).translate(_PLAIN)
        text = re.sub(r"[^\D0-9]", lambda digit: str(int(digit[0])), text)
    return " ".join(text.lower().split())


@cache
def word_tables() -> dict[str, dict[str, dict[str, Any]]]:
    """By language. Those of the interface come first, and so keep a word that two languages use differently."""
    paths = sorted((resources.FOLDER / "words").glob("*.toml"), key=lambda path: (path.stem not in LANGUAGES, path))
    return {path.stem: tomllib.loads(path.read_text("utf-8")) for path in paths}


def entries(key: str) -> Iterator[Any]:
    """Each language's entry, as it is written there."""
    section, name = key.split(".")
    return (table[section][name] for table in word_tables().values() if name in table.get(section, ()))


def split(entry: str) -> list[str]:
    """An entry's words, folded."""
    folded = [fold(word) for word in entry.split(",")]
    return [*folded, *(word.translate(PLAIN_LETTERS) for word in folded if not word.isascii())]


@cache
def words(*keys: str) -> frozenset[str]:
    """The folded words of every language."""
    return frozenset(word for key in keys for entry in entries(key) for word in split(entry))


def any_of(*keys: str) -> str:
    """The same words as a regular expression, which tries the longest first."""
    return "(?:" + "|".join(map(re.escape, sorted(words(*keys), key=lambda word: (-len(word), word)))) + ")"


@cache
def units() -> dict[str, str]:
    """The unit that each word names."""
    tables = reversed(word_tables().values())
    return {word: unit for table in tables for unit, entry in table.get("units", {}).items() for word in split(entry)}


def own_entry(key: str) -> Any:
    """The entry of the interface's language; None where it has none."""
    section, name = key.split(".")
    return word_tables().get(current_language(), {}).get(section, {}).get(name)


def own_word(key: str, otherwise: str = "") -> str:
    """The word to write in the interface's language: the first of its entry."""
    return first_word(own_entry(key) or otherwise)


def first_word(entry: str) -> str:
    return entry.partition(",")[0].partition(";")[0]
