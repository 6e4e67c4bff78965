"""Where a Gantt is cut into pages."""

import math
from itertools import pairwise

from planner.model.calendar import Calendar


def page_spans(calendar: Calendar, periods: range, most: int) -> list[range]:
    """The periods of each page: whole weeks where that takes no more pages, and else whole days where a day fits."""
    dates = {period: calendar.start_of(period).date() for period in periods} if calendar.dated else {}
    days = [period for before, period in pairwise(dates) if dates[period] != dates[before]]
    weeks = [period for period in days if dates[period].isocalendar().week != dates[period - 1].isocalendar().week]
    edges = [periods.start]
    while (left := periods.stop - edges[-1]) > most:
        pages = math.ceil(left / most)
        even, last = edges[-1] + math.ceil(left / pages), edges[-1] + most
        # A page that ended any sooner would leave too much for the others.
        first = periods.stop - (pages - 1) * most
        fitting = [week for week in weeks if first <= week <= last] or [day for day in days if first <= day <= last]
        fitting = fitting or [day for day in days if edges[-1] < day <= last]
        edges.append(min(fitting, key=lambda edge: abs(edge - even), default=even))
    return [range(*pair) for pair in pairwise([*edges, periods.stop])]
