"""Values as people type them, for files and table editors alike. What could mean two things is refused."""

from planner.text.parsing.moments import date_order_of, read_date, read_holidays, read_moment
from planner.text.parsing.no_date import means_no_date
from planner.text.parsing.numbers import (
    SECONDS_IN,
    decimal_mark_of,
    read_count,
    read_hours,
    read_number,
    read_share,
    read_tolerance,
    split_unit,
)
from planner.text.parsing.style import BadValue, Style, Unclear
from planner.text.parsing.week import clock_text, days_text, read_days, read_morning, read_shifts, shifts_text
from planner.text.parsing.week_numbers import names_week, read_week
from planner.text.words import fold

__all__ = [
    "SECONDS_IN",
    "BadValue",
    "Style",
    "Unclear",
    "clock_text",
    "date_order_of",
    "days_text",
    "decimal_mark_of",
    "fold",
    "means_no_date",
    "names_week",
    "read_count",
    "read_date",
    "read_days",
    "read_holidays",
    "read_hours",
    "read_moment",
    "read_morning",
    "read_number",
    "read_share",
    "read_shifts",
    "read_tolerance",
    "read_week",
    "shifts_text",
    "split_unit",
]
