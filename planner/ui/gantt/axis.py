"""The time axis. It counts working time only, so a night or a weekend takes no room and is drawn as a seam."""

from collections.abc import Callable, Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from PySide6.QtCore import QDate, QLocale

from planner.model.calendar import Calendar
from planner.text.language import tr


class Tick(NamedTuple):
    """A span of periods, with its names from the longest to the shortest."""

    start: float
    end: float
    names: tuple[str, ...]


class Break(NamedTuple):
    """Time in which the mill does not work."""

    position: float
    start: datetime
    end: datetime

    @property
    def long(self) -> bool:
        return self.end - self.start >= timedelta(hours=24)


@lru_cache(maxsize=8)
def ticks(calendar: Calendar, first: int, last: int, scale: float) -> tuple[list[Tick], list[Tick]]:
    """The axis's upper and lower line for the periods [first, last), at `scale` pixels a period."""
    if not calendar.dated:
        step = next((n for n in (1, 2, 5, 10, 20, 50, 100) if n * scale >= 30), 200)
        numbers = [Tick(p, p + step, (str(p),)) for p in range(first - first % step, last, step)]
        return [Tick(first, last, (tr("Period"),))], numbers
    begin, end = calendar.start_of(first).date(), calendar.start_of(last).date()
    day_width = (last - first) * scale / ((end - begin).days + 1)

    def line(starts_one: Callable[[date], bool], most_days: int, *forms: str) -> list[Tick]:
        days = [day for day in _days(begin - timedelta(most_days), end + timedelta(most_days)) if starts_one(day)]
        places = [calendar.position(datetime.combine(day, time())) for day in days]
        spans = zip(days, pairwise(places), strict=False)
        # The plan's first week or month is named from the day on which the plan begins.
        start = calendar.start_of(0).date()
        return [Tick(a, b, _names(max(day, start), forms)) for day, (a, b) in spans if a < b and b > first and a < last]

    if scale >= 38 and calendar.period_seconds < 86_400:
        shifts = [Tick(p, p + 1, (f"{calendar.start_of(p):%H:%M}",)) for p in range(first, last)]
        return line(lambda day: True, 1, "dddd d MMM yyyy", "ddd d MMM", "ddd d", "d"), shifts
    week = tr("'Week' {number}", number="#")
    if day_width >= 14:
        weeks = line(lambda day: day.weekday() == 0, 7, f"{week} · d MMM yyyy", f"{week} · d MMM", "d MMM")
        return weeks, line(lambda day: True, 1, "ddd d", "d")
    if day_width >= 2.5:
        months = line(lambda day: day.day == 1, 31, "MMMM yyyy", "MMM")
        return months, line(lambda day: day.weekday() == 0, 7, "d MMM", "d")
    return line(lambda day: day.day == day.month == 1, 366, "yyyy"), line(lambda day: day.day == 1, 31, "MMM")


def _days(first: date, last: date) -> Iterator[date]:
    return (first + timedelta(days) for days in range((last - first).days + 1))


def _names(day: date, forms: tuple[str, ...]) -> tuple[str, ...]:
    """In Qt's date forms, with # for the week's number."""
    when, week = QDate(day.year, day.month, day.day), str(day.isocalendar().week)
    return tuple(_locale_text(when, form).replace("#", week) for form in forms)


def _locale_text(day: QDate, form: str) -> str:
    locale = QLocale()
    if "dddd" not in form:
        # Some languages' short day names are whole words.
        form = form.replace("ddd", f"'{locale.dayName(day.dayOfWeek(), QLocale.FormatType.ShortFormat)[:3]}'")
    return locale.toString(day, form).replace(".", "")


@lru_cache(maxsize=8)
def breaks(calendar: Calendar, first: int, last: int) -> list[Break]:
    if not calendar.dated:
        return []
    found, length = [], timedelta(seconds=calendar.period_seconds)
    for period in range(first, last):
        start, end, following = calendar.start_of(period), calendar.end_of(period), calendar.start_of(period + 1)
        if end - start >= 2 * length:
            # The break is longer than the period that it interrupts, so it holds the period's middle.
            position = calendar.position(start + (end - start) / 2)
            found.append(Break(position, start + (position - period) * length, end - (period + 1 - position) * length))
        if following > end:
            found.append(Break(period + 1, end, following))
    return found
