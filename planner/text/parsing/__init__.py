"""Values as people type them, for files and table editors alike. What could mean two things is refused."""

from planner.text.parsing.moments import date_order_of, read_date, read_holidays, read_moment, read_week
from planner.text.parsing.numbers import decimal_mark_of, read_count, read_hours, read_number, read_share, split_unit
from planner.text.parsing.style import BadValue, Style, Unclear, fold
from planner.text.parsing.week import days_text, read_days, read_shifts, shifts_text

__all__ = [
    "BadValue",
    "Style",
    "Unclear",
    "date_order_of",
    "days_text",
    "decimal_mark_of",
    "fold",
    "read_count",
    "read_date",
    "read_days",
    "read_holidays",
    "read_hours",
    "read_moment",
    "read_number",
    "read_share",
    "read_shifts",
    "read_week",
    "shifts_text",
    "split_unit",
]
