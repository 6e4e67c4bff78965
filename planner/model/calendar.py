"""Between the wall clock and periods. Only working time is counted, in whole seconds, so nothing drifts."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from planner.model.book import Moment, Settings

_DAY = 86_400
_LAST_SECOND = date.max.toordinal() * _DAY - 1


def merged(spans: Iterable[tuple[int, int]]) -> tuple[tuple[int, int], ...]:
    """The same time, as spans in order that neither touch nor are empty."""
    result: list[tuple[int, int]] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = (result[-1][0], max(result[-1][1], end))
        elif start < end:
            result.append((start, end))
    return tuple(result)


def day_seconds(settings: Settings) -> int:
    """The length of a working day."""
    return 60 * sum(end - start for start, end in merged(settings.working_hours))


def _clock(moment: date, *, day_end: bool = False) -> int:
    """Wall-clock seconds since the first day of the calendar, which is a Monday."""
    midnight = (moment.toordinal() - 1) * _DAY
    if isinstance(moment, datetime):
        return midnight + moment.hour * 3600 + moment.minute * 60 + moment.second + round(moment.microsecond / 1e6)
    return midnight + _DAY if day_end else midnight


class Calendar:
    """The periods of a plan. A shift belongs to the day on which it begins, also where that is a holiday."""

    def __init__(self, settings: Settings) -> None:
        self.dated = settings.start is not None
        self.period_seconds = round(settings.period_hours * 3600)
        self._weekdays = sorted(set(settings.working_days))
        self._shifts = merged((start * 60, end * 60) for start, end in settings.working_hours)
        self._day_seconds = day_seconds(settings)
        holidays = {day.toordinal() - 1 for day in settings.holidays if day.weekday() in self._weekdays}
        self._holidays = sorted(holidays)
        self._days_before_holiday = [self._days_before(day) for day in self._holidays]
        self._origin = 0 if settings.start is None else self._worked(_clock(settings.start))

    def start_of(self, period: int) -> datetime:
        """When a period begins."""
        return self._when(period * self.period_seconds, ending=False)

    def end_of(self, period: int) -> datetime:
        """When a period ends: before a break, where the next one begins after it."""
        return self._when((period + 1) * self.period_seconds, ending=True)

    def position(self, when: datetime) -> float:
        """Working periods from the start."""
        return self._elapsed(when) / self.period_seconds

    def release(self, moment: Moment) -> int:
        """The first period that begins at or after a moment, or a day's start; never below 0."""
        return max(0, -(-self._elapsed(moment) // self.period_seconds))

    def due(self, moment: Moment) -> int:
        """The number of periods that are over by a moment, or a day's end; negative before the start."""
        return self._elapsed(moment, day_end=True) // self.period_seconds

    def span(self, start: Moment, end: Moment) -> tuple[int, int]:
        """Every period that shares working time with a span; empty where the span has none."""
        first, last = self._elapsed(start), self._elapsed(end, day_end=True)
        if last <= first:
            return first // self.period_seconds, first // self.period_seconds
        return first // self.period_seconds, -(-last // self.period_seconds)

    def _elapsed(self, moment: Moment, *, day_end: bool = False) -> int:
        if isinstance(moment, int):
            return moment * self.period_seconds
        return self._worked(_clock(moment, day_end=day_end)) - self._origin

    def _days_before(self, day: int) -> int:
        weeks, weekday = divmod(day, 7)
        return weeks * len(self._weekdays) + bisect_left(self._weekdays, weekday) - bisect_left(self._holidays, day)

    def _worked(self, clock: int) -> int:
        """Working seconds before a second of the wall clock."""
        day = (clock - self._shifts[0][0]) // _DAY
        before = self._days_before(day)
        worked = before * self._day_seconds
        if self._days_before(day + 1) > before:
            second = clock - day * _DAY
            worked += sum(min(second, end) - start for start, end in self._shifts if start < second)
        return worked

    def _when(self, elapsed: int, *, ending: bool) -> datetime:
        # An end is the close of the last second worked, which keeps it on the near side of a break.
        count, left = divmod(self._origin + elapsed - ending, self._day_seconds)
        weeks, index = divmod(count + bisect_right(self._days_before_holiday, count), len(self._weekdays))
        for start, end in self._shifts:
            if left < end - start:
                break
            left -= end - start
        clock = (weeks * 7 + self._weekdays[index]) * _DAY + start + left + ending
        return datetime.min + timedelta(seconds=min(max(clock, 0), _LAST_SECOND))


def is_before(start: date, end: date) -> bool:
    """Whether a span from `start` to `end` has any length, where a day as `end` lasts to its end."""
    return _clock(start) < _clock(end, day_end=True)


def with_time(day: date) -> datetime:
    """A day as its first moment."""
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def without_midnight(moment: Moment, *, end: bool = False) -> Moment:
    """Typed text and spreadsheets take 00:00 for the plain day, so a midnight is the day that it begins, or ends."""
    if isinstance(moment, datetime) and moment.time() == time() and moment > datetime.min:
        return moment.date() - timedelta(days=end)
    return moment
