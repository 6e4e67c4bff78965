"""Dates, times of day and period numbers."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from planner.model.book import Cell, Moment
from planner.model.calendar import with_time
from planner.text.language import tr
from planner.text.parsing.style import BadValue, Style, Unclear, fold, typing_style
from planner.text.parsing.week import DAY_NAMES

_MONTH_NAMES = (
    "january janeiro,february fevereiro,march marco,april abril,may maio,june junho,july julho,august agosto,"
    "september setembro,october outubro,november novembro,december dezembro"
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES.split(","), 1)
    for name in names.split()
    for length in (3, 4, 9)
}
_TIME = re.compile(
    r"(?:,? (?:at |as )?|(?<=\d)t)(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?h?|h|(?= ?[ap]\.?m))"
    r" ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt|[-+]\d\d:?\d\d)?$"
)
_NUMERIC = re.compile(r"(\d{1,4}) ?[-/. ] ?(\d\d?) ?[-/. ] ?(\d{1,4})\.?")
_WEEK_WORD = r"(?:week|wk|cw|w|semana|sem|s)\.? ?"
_WEEKS = (
    re.compile(rf"(?P<year>\d{{4}})[-/ ]?{_WEEK_WORD}(?P<week>\d\d?)"),
    re.compile(rf"{_WEEK_WORD}(?P<week>\d\d?)(?:(?:[-/., ]+| de | of )(?P<year>\d{{4}}|\d\d))?"),
)
_BARE_WEEKS = (
    re.compile(r"(?P<year>20\d\d)[-/. ]?(?P<week>\d\d?)"),
    re.compile(r"(?P<week>\d\d?)(?:[-/. ](?P<year>\d{4}))?"),
)
_RANGE = re.compile(r" (?:-|to|a|ate) | ?\.\. ?")
_YEARS = range(1990, 2100)
_SERIALS = (36526, 73051)  # the years 2000 to 2099
_MOST_PERIODS = 9999
_LONGEST = 80


def read_moment(value: Cell, style: Style | None = None, *, end: bool = False) -> Moment:
    """A day, a day with its time, or a period number. A week stands for its first day, or its last with `end`."""
    style = style or typing_style()
    if isinstance(value, str):
        value = _typed_moment(fold(value), style, end)
    if isinstance(value, int | float) and not isinstance(value, bool):
        value = _numbered_moment(value, style)
        if isinstance(value, int):
            return value
    if not isinstance(value, date):
        raise _no_date()
    if value.year not in _YEARS:
        raise BadValue(tr("The year {year} cannot be meant. Type the date again.", year=value.year))
    if isinstance(value, datetime):
        # A serial number holds a time only to within a fraction of a second.
        return (value + timedelta(milliseconds=500)).replace(microsecond=0, tzinfo=None)
    return value


def read_date(value: Cell, style: Style | None = None, *, end: bool = False) -> datetime:
    """A day with its time, or its midnight; a period number will not do."""
    if isinstance(day := read_moment(value, style, end=end), int):
        raise BadValue(tr("Type a date with its year, such as 2027-01-24."))
    return with_time(day)


def _no_date() -> BadValue:
    return BadValue(tr("Type a date with its year, such as 2027-01-24, or a period number."))


def _numbered_moment(number: float, style: Style) -> Moment:
    if abs(number) <= _MOST_PERIODS and number == int(number):
        return int(number)
    if _SERIALS[0] <= number < _SERIALS[1]:
        moment = datetime.combine(style.epoch, time()) + timedelta(seconds=round(number * 86400))
        return moment if moment.time() != time() else moment.date()
    if _YEARS[0] <= number // 10000 <= _YEARS[-1] and number == int(number):
        return _day(int(number) // 10000, int(number) // 100 % 100, int(number) % 100)
    raise _no_date()


@lru_cache(maxsize=4096)
def _typed_moment(text: str, style: Style, end: bool) -> Moment | float:
    if len(text) > _LONGEST:
        raise _no_date()
    # A leading zero marks a packed date such as 040127, whose order is unknown.
    if re.fullmatch(r"-?\d{1,4}(?:[.,]0{1,2})?|[1-9]\d{4,7}(?:[.,]\d+)?", text):
        return float(text.replace(",", "."))
    if any(form.fullmatch(text) for form in _WEEKS):
        return read_week(text, style, end=end)
    clock = _TIME.search(text)
    day = _typed_day(text[: clock.start()] if clock else text, style)
    return _at_time(day, clock) if clock else day


def _at_time(day: date, clock: re.Match[str]) -> date:
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4] and hour <= 12:
        hour = hour % 12 + (12 if clock[4] == "p" else 0)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
        raise BadValue(tr("There is no such time of day."))
    # Order systems print 00:00 after a plain date, and a spreadsheet cannot tell the two apart either.
    if not (hour or minute or second) or day.year not in _YEARS:
        return day
    return datetime.combine(day, time()) + timedelta(hours=hour, minutes=minute, seconds=second)


def _typed_day(text: str, style: Style) -> date:
    if found := _NUMERIC.fullmatch(text):
        return _numeric_day(found[1], found[2], found[3], style)
    if re.fullmatch(r"(?:19|20)\d{6}", text):
        return _day(int(text[:4]), int(text[4:6]), int(text[6:]))
    parts = re.findall(r"[a-z]+|\d+", re.sub(r"(?<=\d)(?:st|nd|rd|th|o)\b", "", text))
    parts = [part for part in parts if part not in ("de", "of", "feira") and part not in DAY_NAMES]
    numbers = [part for part in parts if part.isdecimal()]
    if len(parts) == len(numbers) == 3:
        return _numeric_day(numbers[0], numbers[1], numbers[2], style)
    months = [_MONTHS[part] for part in parts if part in _MONTHS]
    if (len(parts), len(numbers), len(months)) != (3, 2, 1):
        raise _no_date()
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _day(_year(year), months[0], int(day))


def _numeric_day(first: str, second: str, third: str, style: Style) -> date:
    a, b = int(first), int(second)
    if len(first) == 4:
        return _day(a, b, int(third))
    year = _year(third)
    if style.near and len(third) == 2 and abs(year - style.near.year) > 2 and abs(2000 + a - style.near.year) <= 1:
        raise BadValue(tr("The year could be first or last. Type it with four digits."))
    order = style.dates or ("dmy" if a > 12 or a == b else "mdy" if b > 12 else None)
    if order is None:
        raise Unclear("dates", tr("The day or the month could be first. Say which, or type it as 2027-01-24."))
    if order == "dmy" and a <= 12 < b:
        raise BadValue(tr("Dates are read with the day first, and there is no month {month}.", month=b))
    if order == "mdy" and b <= 12 < a:
        raise BadValue(tr("Dates are read with the month first, and there is no month {month}.", month=a))
    return _day(year, b, a) if order == "dmy" else _day(year, a, b)


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise _no_date()
    return int(digits) + (0 if len(digits) == 4 else 2000 if int(digits) < 70 else 1900)


def _day(year: int, month: int, day: int) -> date:
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        raise BadValue(tr("There is no such day. Check the day and the month.")) from None


def date_order_of(text: str) -> str | None:
    """The order, "dmy" or "mdy", that this text proves its writer to use, if any."""
    for found in re.finditer(r"(?<![\d:/.-])(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)(?![\d:])", fold(text)):
        a, b = int(found[1]), int(found[3])
        if min(a, b) <= 12 < max(a, b):
            with suppress(BadValue):
                _day(_year(found[4]), min(a, b), max(a, b))
                return "dmy" if a > b else "mdy"
    return None


def read_week(text: str, style: Style, *, end: bool = False) -> date:
    """The Monday of an ISO week, or its Sunday with `end`. With no year, it is the one closest to `style.near`."""
    found = next(filter(None, (form.fullmatch(fold(text)) for form in _WEEKS + _BARE_WEEKS)), None)
    near = style.near or date.today()
    days = []
    if found:
        for year in [_year(found["year"])] if found["year"] else range(near.year - 1, near.year + 2):
            with suppress(ValueError):
                days.append(date.fromisocalendar(year, int(found["week"]), 7 if end else 1))
    if not days:
        raise BadValue(tr("Type a week, such as 2027-W05, or a date."))
    return min(days, key=lambda day: abs(day - near))


def read_holidays(value: Cell, style: Style | None = None) -> tuple[date, ...]:
    """Days, and ranges such as "2027-08-02 to 2027-08-20", set apart by commas, semicolons or lines."""
    if not isinstance(value, str):
        return (_holiday(value, style),)
    days: set[date] = set()
    # The comma of "Jan 4, 2027" sets nothing apart.
    for item in filter(None, map(fold, re.split(r"[;\n]|,(?! ?\d{4} *(?:$|[,;\n]|to |- ))", value))):
        ends = _RANGE.split(item, maxsplit=1)
        first, last = _holiday(ends[0], style), _holiday(ends[-1], style, end=True)
        if not 0 <= (last - first).days <= 366:
            raise BadValue(tr("A range of holidays must run forwards, for a year at most."))
        days.update(first + timedelta(days=n) for n in range((last - first).days + 1))
    return tuple(sorted(days))


def _holiday(value: Cell, style: Style | None, *, end: bool = False) -> date:
    return read_date(value, style, end=end).date()
