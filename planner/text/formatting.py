"""Numbers, dates and lists as the current language writes them."""

import math
import re
from collections.abc import Sequence
from datetime import datetime

from planner.model.book import Moment, OrderLine, Unit
from planner.model.calendar import Calendar
from planner.text.language import current_language, tr

# strftime's names follow the system's locale, not the language that was picked.
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_PORTUGUESE_MARKS = str.maketrans({",": "\N{NO-BREAK SPACE}", ".": ","})

# Shown where there is no value.
NO_VALUE = "–"


def number_text(number: float, decimals: int = 2) -> str:
    """A number with thousands marks and at most `decimals` decimals."""
    text = f"{round(number, decimals) + 0:,.{decimals}f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    return text.translate(_PORTUGUESE_MARKS) if current_language() == "pt" else text


def bound_text(bound: float) -> str:
    """A lower bound, rounded down so that it still holds."""
    return number_text(math.floor(round(bound * 100, 6)) / 100)


def moment_text(moment: Moment) -> str:
    """A day, a day with its time, or a period number."""
    if isinstance(moment, int):
        return str(moment)
    if current_language() == "pt":
        day = f"{moment.day:02}/{moment.month:02}/{moment.year}"
    else:
        day = f"{moment.day} {_MONTHS[moment.month - 1]} {moment.year}"
    return f"{day} {moment.hour:02}:{moment.minute:02}" if isinstance(moment, datetime) else day


def short_moment_text(moment: Moment, year: int) -> str:
    """For a narrow column: with no year, where it is this one."""
    return re.sub(rf"[ /]{year}\b", "", moment_text(moment))


def given_text(moment: Moment) -> str:
    """A moment of the book within a sentence, where a bare period number would puzzle."""
    return tr("period {number}", number=moment) if isinstance(moment, int) else moment_text(moment)


def period_text(period: int, calendar: Calendar) -> str:
    """When a period begins."""
    return given_text(calendar.start_of(period) if calendar.dated else period)


def end_text(end: int, calendar: Calendar) -> str:
    """When a span [start, end) is over."""
    return given_text(calendar.end_of(end - 1) if calendar.dated else end)


def loom_time_text(periods: float, calendar: Calendar) -> str:
    """Loom time: in hours where the plan has dates."""
    if calendar.dated:
        return tr("{number} loom-hours", number=number_text(periods * calendar.period_seconds / 3600, 1))
    return tr("{number} loom-periods", number=number_text(periods, 1))


def unit_text(order: OrderLine) -> str:
    """The unit of an order's quantity."""
    if order.rates is not None:
        return tr("units")
    return {Unit.PERIODS: tr("periods"), Unit.HOURS: "h", Unit.METRES: "m", Unit.YARDS: tr("yd")}[order.unit]


def natural_key(text: str) -> str:
    """For sorting names, so that L2 comes before L10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), text)


def names_text(names: Sequence[str], most: int = 8) -> str:
    """Names in a row, cut short where there are many."""
    if len(names) <= most:
        return ", ".join(names)
    return tr("{names} and {count} more", names=", ".join(names[: most - 1]), count=len(names) - most + 1)
