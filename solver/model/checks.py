"""The limits of a problem, and the checks that its records run on their own fields."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from numbers import Real
from typing import Any

MOST_ORDERS = 10_000
MOST_LOOMS = 2_000
MOST_PERIODS = 2_000
LARGEST_AMOUNT = 10**9
FARTHEST_PERIOD = 10**6


class InvalidProblem(ValueError):
    """A value that no problem can have. `where` names the field, and `remedy` says what it takes."""

    def __init__(self, where: str, value: object, remedy: str) -> None:
        super().__init__(where, value, remedy)
        self.where, self.value, self.remedy = where, value, remedy

    def __str__(self) -> str:
        shown = repr(self.value)
        return f"{self.where} is {shown if len(shown) <= 60 else shown[:57] + '...'}: {self.remedy}"


def _is_within(value: Any, least: float, most: float) -> bool:
    is_number = type(value) in (int, float) or (isinstance(value, Real) and not isinstance(value, bool))
    return is_number and bool(least <= value <= most)


def whole(where: str, value: Any, least: int, most: int) -> int:
    if not _is_within(value, least, most) or value != int(value):
        raise InvalidProblem(where, value, f"give a whole number from {least:,} to {most:,}")
    return int(value)


def amount(where: str, value: Any) -> float:
    if not _is_within(value, 0, LARGEST_AMOUNT):
        raise InvalidProblem(where, value, f"give a number from 0 to {LARGEST_AMOUNT:,}")
    return int(value) if value == int(value) else float(value)


def text(where: str, value: Any, *, may_be_empty: bool = False) -> str:
    if not isinstance(value, str) or not (value or may_be_empty):
        raise InvalidProblem(where, value, "give a name, as text")
    return value


def items(where: str, value: Any) -> tuple[Any, ...]:
    if not isinstance(value, Iterable) or isinstance(value, str | Mapping):
        raise InvalidProblem(where, value, "give a list")
    return tuple(value)


def exact(number: float) -> Fraction:
    """The number as it was written: 0.1 is a tenth, not the nearest binary fraction."""
    return Fraction(number) if isinstance(number, int) else Fraction(repr(number))
