"""What every reader of typed text shares."""

from dataclasses import dataclass
from datetime import date

from planner.text.language import current_language


class BadValue(ValueError):
    """The text is no such value; str() is the remedy."""


class Unclear(BadValue):
    """The text has two readings. `question` is the field of `Style` that would settle it."""

    def __init__(self, question: str, remedy: str) -> None:
        super().__init__(remedy)
        self.question = question


@dataclass(frozen=True, slots=True, kw_only=True)
class Style:
    """How a writer spells values, None where unknown: `decimal` is "." or ",", and `dates` is "dmy" or "mdy".

    `near` is a day that dates are expected to be close to. `epoch` is day 0 of date serial numbers.
    `span` is the first and last day of the plan into which a date is typed: it supplies a year that is left out,
    and tells the day from the month where `dates` does not.
    """

    decimal: str | None = None
    dates: str | None = None
    near: date | None = None
    epoch: date = date(1899, 12, 30)
    span: tuple[date, date] | None = None


def typing_style() -> Style:
    """The style of the interface's language. English is written both day first and month first."""
    return Style(decimal=",", dates="dmy") if current_language() == "pt" else Style(decimal=".")
