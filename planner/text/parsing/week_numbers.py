"""ISO weeks, such as 2027-W05, KW 5 or 5/27."""

import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, timedelta

from planner.text.language import tr
from planner.text.parsing.style import BadValue, Style
from planner.text.words import any_of, fold

_WORD = rf"{any_of('calendar.week')}\.?[- ]?(?:(?:#|n[or]?\.?) ?)?"
_NTH = r"(?:[.ao]|e|eme|st|nd|rd|th)?"
_YEAR = rf"(?:(?:[-/.,' ]+| {any_of('calendar.of')} )(?P<year>\d{{4}}|\d\d))?"
_NAMED = (
    re.compile(rf"(?P<year>\d{{4}}|\d\d)[-/., ]*{_WORD}(?P<week>\d\d?)"),
    re.compile(rf"{_WORD}(?P<year>20\d\d)[-/. ]?(?P<week>\d\d?)"),
    re.compile(rf"{_WORD}(?P<week>\d\d?){_YEAR}"),
    re.compile(rf"(?:(?P<year>\d{{4}})[-/., ]+)?(?P<week>\d\d?){_NTH} ?(?=[a-z]{{2}}){_WORD}"),
    re.compile(rf"(?P<week>\d\d?){_NTH} ?(?=[a-z]{{2}}){_WORD}[/ ]?(?P<year>\d{{4}})"),
)
_BARE = (
    re.compile(r"(?P<year>20\d\d)[-/. ]?(?P<week>\d\d?)"),
    re.compile(r"(?P<week>\d\d?)(?:[-/., ](?P<year>\d{4}|\d\d))?"),
    re.compile(r"(?P<year>\d\d)(?P<week>\d\d)"),
)
# How far back a week or a day with no year may lie. Orders are seldom more overdue than that, and often further ahead.
_LOOK_BACK = timedelta(weeks=13)


def year_of(digits: str) -> int:
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 70 else 1900)


def next_after(near: date, day_in: Callable[[int], date]) -> date | None:
    """The day in the first year that does not put it long before `near`."""
    for year in range(near.year - 1, near.year + 2):
        with suppress(ValueError):
            if (day := day_in(year)) >= near - _LOOK_BACK:
                return day
    return None


def names_week(text: str) -> bool:
    """Whether folded text has a word for a week, with its number."""
    return any(form.fullmatch(text) for form in _NAMED)


def is_week(text: str, style: Style) -> bool:
    """Whether folded text can only be a week: 14/27 is, in 2027, as there is no month 14."""
    found = re.fullmatch(r"(\d\d)[/.](\d\d|\d{4})", text)
    return names_week(text) or bool(found and int(found[1]) > 12 and _is_near(year_of(found[2]), style))


def _is_near(year: int, style: Style) -> bool:
    return -1 <= year - (style.near or date.today()).year <= 2


def read_week(text: str, style: Style, *, end: bool = False) -> date:
    """The Monday of an ISO week, or its Sunday with `end`."""
    text, weekday, day = fold(text), 7 if end else 1, None
    if found := next(filter(None, (form.fullmatch(text) for form in _NAMED + _BARE)), None):
        week, year = found["week"], found["year"]
        if year is None:
            day = next_after(style.near or date.today(), lambda year: date.fromisocalendar(year, int(week), weekday))
        # A short year may stand first, as in 27/14, and is believed only where it is close to the plan's.
        for number, digits in ((week, year), (year, week)) if year else ():
            if day is None and (len(digits) == 4 or (len(digits) == 2 and _is_near(year_of(digits), style))):
                with suppress(ValueError):
                    day = date.fromisocalendar(year_of(digits), int(number), weekday)
    if day is None:
        raise BadValue(tr("Type a week, such as 2027-W05, or a date."))
    return day
