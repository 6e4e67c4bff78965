"""How many crews can change looms in each period."""

from collections.abc import Iterator
from datetime import datetime, time, timedelta
from fractions import Fraction
from functools import lru_cache

from planner.model.book import Settings
from planner.model.calendar import Calendar, merged
from planner.model.limits import MOST_PERIODS
from planner.solving.setups import as_decimal


@lru_cache(maxsize=8)
def crews_of(settings: Settings) -> float | tuple[float, ...] | None:
    """As the solver takes them. Crews that are there for half of a period count half."""
    if settings.crews is None:
        return settings.crews_by_period or None
    if settings.start is None or (settings.crew_days is None and settings.crew_hours is None):
        return settings.crews
    calendar = Calendar(settings)
    length, present = calendar.period_seconds, [0] * MOST_PERIODS
    for start, end in merged(_crew_spans(settings, calendar)):
        for period in range(max(start // length, 0), min(-(-end // length), MOST_PERIODS)):
            present[period] += min(end, (period + 1) * length) - max(start, period * length)
    crews = {seconds: as_decimal(Fraction(settings.crews * seconds, length)) for seconds in set(present)}
    return tuple(crews[seconds] for seconds in present) if len(crews) > 1 else crews[present[0]]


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
