"""How many crews can change looms in each period."""

from collections.abc import Iterable, Iterator
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache
from itertools import groupby

from planner.model.book import Settings
from planner.model.calendar import Calendar, merged
from planner.model.limits import MOST_PERIODS
from planner.solving.setups import as_decimal


def crews_of(settings: Settings, calendar: Calendar, setup_times: Iterable[float]) -> float | tuple[float, ...] | None:
    """As the solver takes them. `setup_times` are those of the setups that take a crew, in periods."""
    if settings.crews is None:
        return settings.crews_by_period or None
    crews = crews_present(settings, calendar)
    if not settings.no_overtime:
        crews = _with_overtime(crews, settings.crews, max(setup_times))
    return crews if len(set(crews)) > 1 else crews[0]


@lru_cache(maxsize=8)
def crews_present(settings: Settings, calendar: Calendar) -> tuple[float, ...]:
    """In their own hours, for each period. Crews that are there for half of one count half."""
    count = settings.crews or 0
    if settings.start is None or (settings.crew_days is None and settings.crew_hours is None):
        return (count,) * MOST_PERIODS
    length, present = calendar.period_seconds, [0] * MOST_PERIODS
    for start, end in merged(_crew_spans(settings, calendar)):
        for period in range(max(start // length, 0), min(-(-end // length), MOST_PERIODS)):
            present[period] += min(end, (period + 1) * length) - max(start, period * length)
    crews = {seconds: as_decimal(Fraction(count * seconds, length)) for seconds in set(present)}
    return tuple(crews[seconds] for seconds in present)


@lru_cache(maxsize=8)
def _with_overtime(present: tuple[float, ...], count: int, longest: float) -> tuple[float, ...]:
    """A setup starts with a period and has no pause, so the longest may fit nowhere in the crews' day.

    Then each stretch of their hours gets the least overtime that lets every crew make it. The crews' lists show that.
    """
    whole, rest = divmod(Fraction(str(longest)), 1)
    needs = [float(count)] * min(whole, MOST_PERIODS) + [float(count * rest)] * (rest > 0)

    def lacking(start: int) -> float:
        return round(sum(max(need - present[start + place], 0) for place, need in enumerate(needs)), 9)

    starts = [period for period in range(len(present) - len(needs)) if present[period]]
    if not count or not all(map(lacking, starts)):
        return present
    crews = list(present)
    for _, stretch in groupby(enumerate(starts), key=lambda entry: entry[1] - entry[0]):
        first = min((period for _, period in stretch), key=lacking)
        crews[first : first + len(needs)] = map(max, needs, crews[first : first + len(needs)])
    return tuple(crews)


def _crew_spans(settings: Settings, calendar: Calendar) -> Iterator[tuple[int, int]]:
    """In working seconds from the plan's start. A shift belongs to the day on which it begins, as the mill's do."""
    first, last = calendar.start_of(0).toordinal() - 1, calendar.start_of(MOST_PERIODS).toordinal()

    def worked(midnight: datetime, minutes: int) -> int:
        return round(calendar.position(midnight + timedelta(minutes=minutes)) * calendar.period_seconds)

    for ordinal in range(first, min(last + 1, datetime.max.toordinal() - 2)):
        midnight = datetime.combine(datetime.fromordinal(ordinal), time())
        if settings.crew_days is None or midnight.weekday() in settings.crew_days:
            for start, end in settings.crew_hours or settings.working_hours:
                yield worked(midnight, start), worked(midnight, end)
