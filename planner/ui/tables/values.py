"""The kinds of value that a planner types, each with its way to text and back."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from functools import partial
from itertools import groupby
from typing import Any

from PySide6.QtCore import QLocale

from planner.model.book import Moment, Unit
from planner.model.calendar import without_midnight
from planner.text import parsing
from planner.text.formatting import moment_text, number_text
from planner.text.language import tr
from planner.text.parsing import BadValue, Style, fold
from planner.text.parsing.style import typing_style

# An empty cell is refused, where a kind has this as its `empty`.
REQUIRED = object()


@dataclass(frozen=True)
class Kind:
    parse: Callable[[str, Style], Any]
    write: Callable[[Any], str]
    empty: Any = None
    numeric: bool = False

    def read(self, text: str, style: Style) -> Any:
        """Raises BadValue."""
        try:
            if text.strip():
                return self.parse(text.strip(), style)
        except parsing.Unclear:
            raise BadValue(
                tr("The day or the month could be first. Type the month's name, as in 5 Mar 2027.")
            ) from None
        if self.empty is REQUIRED:
            raise BadValue(tr("This cannot be empty."))
        return self.empty

    def text(self, value: Any) -> str:
        return "" if value is None else self.write(value)

    def or_else(self, empty: Any) -> "Kind":
        return replace(self, empty=empty)


def style_of(texts: Iterable[str] = ()) -> Style:
    """What pasted cells prove about their dates and numbers, and else the habits of this computer, as in Excel."""
    texts, style, system = list(texts), typing_style(), QLocale.system()
    if system.language() != QLocale.Language.C:
        form = system.dateFormat(QLocale.FormatType.ShortFormat)
        style = replace(style, dates=style.dates or {"d": "dmy", "M": "mdy"}.get(form[:1]))
    dates = next(filter(None, map(parsing.date_order_of, texts)), style.dates)
    return replace(style, dates=dates, decimal=next(filter(None, map(parsing.decimal_mark_of, texts)), style.decimal))


def unit_names() -> dict[Unit, str]:
    return {Unit.HOURS: tr("hours"), Unit.METRES: tr("metres"), Unit.YARDS: tr("yards"), Unit.PERIODS: tr("periods")}


def _unit(text: str, style: Style) -> Unit:
    typed = {"meters": "metres", "yd": "yards"}.get(fold(text), fold(text))
    for unit, name in unit_names().items():
        if fold(name).startswith(typed) or unit.startswith(typed):
            return unit
    raise BadValue(tr("Type one of: {choices}.", choices=", ".join(unit_names().values())))


def _holidays_text(days: tuple[date, ...]) -> str:
    in_a_row = groupby(enumerate(sorted(days)), key=lambda entry: entry[1].toordinal() - entry[0])
    spans = [[day for _, day in span] for _, span in in_a_row]
    return "; ".join(" - ".join(map(moment_text, dict.fromkeys((span[0], span[-1])))) for span in spans)


def _moment_text(moment: Moment, *, end: bool = False) -> str:
    return moment_text(without_midnight(moment, end=end))


def _number(number: float) -> str:
    return number_text(number, 6)


def _names(text: str, style: Style) -> tuple[str, ...]:
    return tuple(filter(None, (name.strip() for name in text.replace(";", ",").split(","))))


TEXT = Kind(lambda text, style: text, str, "")
NAME = TEXT.or_else(REQUIRED)
NAMES = Kind(_names, ", ".join, ())
NUMBER = Kind(parsing.read_number, _number, numeric=True)
COUNT = Kind(parsing.read_count, _number, numeric=True)
HOURS = Kind(parsing.read_hours, _number, numeric=True)
SHARE = Kind(parsing.read_share, lambda share: f"{_number(share * 100)}%", numeric=True)
UNIT = Kind(_unit, lambda unit: unit_names()[unit], REQUIRED)
MOMENT = Kind(parsing.read_moment, _moment_text)
LAST_MOMENT = Kind(lambda text, style: parsing.read_moment(text, style, end=True), partial(_moment_text, end=True))
START = Kind(parsing.read_date, _moment_text)
DAYS = Kind(lambda text, style: parsing.read_days(text), parsing.days_text, REQUIRED)
SHIFTS = Kind(lambda text, style: parsing.read_shifts(text), parsing.shifts_text, REQUIRED)
HOLIDAYS = Kind(parsing.read_holidays, _holidays_text, ())
