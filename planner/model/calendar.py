"""Between the wall clock and periods. Only working time is counted, in whole seconds, so nothing drifts."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from datetime import date, datetime, time, timedelta

from planner.model.book import Book, Moment, Settings, ShiftLine

_DAY = 86_400
_MOST_EXTRA_DAYS = 366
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
    """The periods of a plan. A shift belongs to the day on which it begins, also where that is a holiday.

    An extra shift is working time for the whole mill, in which the looms that do not have it are stopped.
    """

    def __init__(self, settings: Settings, extra_shifts: Iterable[ShiftLine] = ()) -> None:
        self.dated = settings.start is not None
        self.period_seconds = round(settings.period_hours * 3600)
        self._weekdays = sorted(set(settings.working_days))
        self._shifts = merged((start * 60, end * 60) for start, end in settings.working_hours)
        self._day_seconds = day_seconds(settings)
        holidays = {day.toordinal() - 1 for day in settings.holidays if day.weekday() in self._weekdays}
        self._holidays = sorted(holidays)
        self._days_before_holiday = [self._days_before(day) for day in self._holidays]
        self._night = 60 * (settings.due_day_ends or 0)
        self._extra = merged(span for line in extra_shifts for span in self._overtime(line))
        self._worked_by_extra = [self._worked(start) for start, _ in self._extra]
        self._origin = 0 if settings.start is None else self._worked(_clock(settings.start))
        self._first_day = 0 if settings.start is None else self._usually_worked(_clock(settings.start))
        self._first_day //= self._day_seconds or 1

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

    def due(self, moment: Moment, days_before: float = 0) -> int:
        """The number of periods that are over by a due date, or so many days before it; negative before the start."""
        return self._elapsed_by_due(moment, days_before) // self.period_seconds

    def release_before(self, due: Moment, days: float) -> int:
        """The first period that begins no more than so many days before a due date."""
        return max(0, -(-self._elapsed_by_due(due, days) // self.period_seconds))

    def days_late(self, finish: int, due: Moment, days_before: float = 0) -> float:
        """By the wall clock, in a plan with dates, of work that ends with the period before `finish`."""
        return (_clock(self.end_of(finish - 1)) - self._due_clock(due, days_before)) / _DAY

    def date_kept(self, finish: int, days_after: float = 0) -> Moment:
        """The first due date that is kept by work which ends at `finish`, and then takes so many days more."""
        if not self.dated:
            return finish + math.ceil(days_after * _DAY / self.period_seconds)
        return _moment_at(_clock(self.end_of(finish - 1)) + round(days_after * _DAY) - self._night - 1).date()

    def morning(self, day: int) -> Moment:
        """When a working day begins. That of the plan's start is day 0, and extra shifts make no working day."""
        if not self.dated:
            return -(-day * self._day_seconds // self.period_seconds)
        return _moment_at(self._usual_clock((self._first_day + day) * self._day_seconds))

    def has_overtime(self, line: ShiftLine) -> bool:
        return bool(self._overtime(line))

    def is_over(self, line: ShiftLine, period: int) -> bool:
        """Whether an extra shift has ended by the start of a period."""
        return all(end <= _clock(self.start_of(period)) for _, end in self._overtime(line))

    def stops_without(self, own_shifts: Iterable[ShiftLine]) -> list[tuple[int, int]]:
        """The periods of the mill's extra shifts in which a loom that has only these does not work."""
        own = merged(span for line in own_shifts for span in self._overtime(line))
        return [self.span(_moment_at(start), _moment_at(end)) for start, end in _without(self._extra, own)]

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

    def _due_clock(self, due: Moment, days_before: float) -> int:
        when = self.end_of(due - 1) if isinstance(due, int) else without_midnight(due, end=True)
        assert isinstance(when, date)
        night = 0 if isinstance(when, datetime) else self._night
        return _clock(when, day_end=True) + night - round(days_before * _DAY)

    def _elapsed_by_due(self, due: Moment, days_before: float) -> int:
        if isinstance(due, int) and not (days_before and self.dated):
            return due * self.period_seconds - round(days_before * _DAY)
        return self._worked(self._due_clock(due, days_before)) - self._origin

    def _is_working(self, day: int) -> bool:
        return self._days_before(day + 1) > self._days_before(day)

    def _shifts_on(self, days: Iterable[int]) -> tuple[tuple[int, int], ...]:
        return merged((day * _DAY + start, day * _DAY + end) for day in days for start, end in self._shifts)

    def _overtime(self, line: ShiftLine) -> list[tuple[int, int]]:
        """What an extra shift adds to the usual time. That is cut to whole periods, so that later ones stay in step."""
        if isinstance(line.start, int) or isinstance(line.end, int):
            return []
        first, last = (_clock(line.start), _clock(line.end))
        days = range(first // _DAY, min(last // _DAY, first // _DAY + _MOST_EXTRA_DAYS) + 1)
        first += 0 if isinstance(line.start, datetime) else self._shifts[0][0]
        last = days[-1] * _DAY + (last % _DAY if isinstance(line.end, datetime) else self._shifts[-1][1]) if days else 0
        has_times = isinstance(line.start, datetime) or isinstance(line.end, datetime)
        asked = merged([(first, last)]) if has_times else self._shifts_on(days)
        spans = _without(asked, self._shifts_on(filter(self._is_working, range(days.start - 1, days.stop + 1))))
        left, kept = sum(end - start for start, end in spans) // self.period_seconds * self.period_seconds, []
        for start, end in spans:
            kept.append((start, min(end, start + left)))
            left -= kept[-1][1] - start
        return list(merged(kept))

    def _worked(self, clock: int) -> int:
        """Working seconds before a second of the wall clock."""
        return self._usually_worked(clock) + sum(min(clock, end) - start for start, end in self._extra if start < clock)

    def _usually_worked(self, clock: int) -> int:
        day = (clock - self._shifts[0][0]) // _DAY
        worked = self._days_before(day) * self._day_seconds
        if self._is_working(day):
            second = clock - day * _DAY
            worked += sum(min(second, end) - start for start, end in self._shifts if start < second)
        return worked

    def _when(self, elapsed: int, *, ending: bool) -> datetime:
        # An end is the close of the last second worked, which keeps it on the near side of a break.
        worked, extra = self._origin + elapsed - ending, 0
        for (start, end), before in zip(self._extra, self._worked_by_extra, strict=True):
            if before <= worked < before + end - start:
                return _moment_at(start + worked - before + ending)
            extra += end - start if before <= worked else 0
        return _moment_at(self._usual_clock(worked - extra) + ending)

    def _usual_clock(self, worked: int) -> int:
        count, left = divmod(worked, self._day_seconds)
        weeks, index = divmod(count + bisect_right(self._days_before_holiday, count), len(self._weekdays))
        for start, end in self._shifts:
            if left < end - start:
                break
            left -= end - start
        return (weeks * 7 + self._weekdays[index]) * _DAY + start + left


def calendar_of(book: Book) -> Calendar:
    return Calendar(book.settings, book.extra_shifts)


def _moment_at(clock: int) -> datetime:
    return datetime.min + timedelta(seconds=min(max(clock, 0), _LAST_SECOND))


def _without(spans: Iterable[tuple[int, int]], gaps: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """Both are in order of time."""
    left = []
    for start, end in spans:
        edges = [start, *(edge for gap in gaps if gap[0] < end and start < gap[1] for edge in gap), end]
        left += [(first, last) for first, last in zip(edges[::2], edges[1::2], strict=True) if first < last]
    return left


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
