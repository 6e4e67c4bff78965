"""What every reader of typed text shares."""

import unicodedata
from dataclasses import dataclass
from datetime import date

from planner.text.language import current_language

_PLAIN = str.maketrans({"−": "-", "–": "-", "—": "-", "‐": "-", "’": "'"})


class BadValue(ValueError):
    """The text is no such value; str() is the remedy."""


class Unclear(BadValue):
    """The text has two readings. `question` is the field of `Style` that would settle it."""

    def __init__(self, question: str, remedy: str) -> None:
        super().__init__(remedy)
        self.question = question


@dataclass(frozen=True, slots=True, kw_only=True)
class Style:
    """A writer's habits, None where unknown: `decimal` is "." or ",", and `dates` is "dmy" or "mdy".

    `near` is a day that dates are expected to be close to. `epoch` is day 0 of date serial numbers.
    """

    decimal: str | None = None
    dates: str | None = None
    near: date | None = None
    epoch: date = date(1899, 12, 30)


def typing_style() -> Style:
    """The habits of the interface's language. English is written both day first and month first."""
    return Style(decimal=",", dates="dmy") if current_language() == "pt" else Style(decimal=".")


def fold(text: str) -> str:
    """In lower case, without accents or invisible characters, and with plain dashes and single spaces."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).translate(_PLAIN)
    return " ".join(text.lower().split())
