"""Dates, times of day and period numbers."""

import re
from collections import Counter
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from planner.model.book import Cell, Moment
from planner.model.calendar import with_time
from planner.text.language import tr
from planner.text.parsing.style import BadValue, Style, Unclear, typing_style
from planner.text.parsing.week import DAY_NAMES
from planner.text.parsing.week_numbers import is_week, names_week, next_after, read_week, year_of
from planner.text.words import any_of, entries, fold, split, words


def _months() -> dict[str, int]:
    """By their names and the starts of those. "Jui" could be juin or juillet, and so is neither."""
    named = {
        (name[:length], number)
        for months in entries("calendar.months")
        for number, names in enumerate(months, 1)
        for name in split(names)
        for length in (3, 4, 5, None)
    }
    counts = Counter(name for name, _ in named)
    return {name: number for name, number in named if counts[name] == 1}


_MONTHS = _months()
_TIME = re.compile(
    rf"(?:,? (?:{any_of('calendar.at')} )?|(?<=\d)t)(\d\d?)(?:[:h](\d\d)(?::(\d\d)(?:[.,]\d+)?)?h?|h|(?= ?[ap]\.?m\b))"
    r" ?(?:([ap])\.? ?m\.?)? ?(?:z|utc|gmt|uhr|[-+]\d\d:?\d\d)?$"
)
# Primavera marks an actual date with an A, and a constrained one with a star.
_MARKED = re.compile(r"(?<=\d)(?: a| ?\*)$")
_PACKED = re.compile(r"^(20\d{6})(\d\d)(\d\d)(\d\d)$")
_DOTTED_TIME = re.compile(r"(\d[-/.]\d\d?[-/.]\d{1,4})(?:,? |-)(\d\d?)\.(\d\d)(?:\.(\d\d)(?:\.\d+)?)?(?![\d.])")
_IDEOGRAPHIC = re.compile(
    fold(r"(\d{4}) ?(?:年|년) ?(\d\d?) ?(?:月|월) ?(\d\d?) ?(?:日|号|일) ?(?:\(\w+\)|(?:星期|周)\w|\w+요일)? ?")
)
_LAST_MINUTE = time(23, 59)
_NUMERIC = re.compile(r"(\d{1,4}) ?[-/. ] ?(\d\d?) ?[-/. ] ?(\d{1,4})\.?")
_PERIOD = re.compile(rf"{any_of('units.periods')} (-?\d{{1,7}})")
_FROM = re.compile(rf"^{any_of('calendar.from')} ")
_RANGE = re.compile(rf" (?:-|{any_of('calendar.to')}) | ?(?:\.\.|~) ?|(?:(?<=[./]\d{{4}})|(?<=\.))-(?=\d\d?[./])")
_SAME_MONTH = re.compile(rf"(\d\d?)\.?(?: ?- ?| {any_of('calendar.to')} )(\d\d?[./ ][^:-]*\d{{4}})")
_YEARS = range(1990, 2100)
_SERIALS = (36526, 73051)  # the years 2000 to 2099
_MOST_PERIODS = 9999
_LONGEST = 80


def read_moment(value: Cell, style: Style | None = None, *, end: bool = False, midnight: bool = False) -> Moment:
    """A day, a day with its time, or a period number. A week stands for its first day, or its last with `end`.

    Order systems print 00:00 after a plain date, so that counts as a time only with `midnight`.
    """
    style = style or typing_style()
    if isinstance(value, str):
        if period := _PERIOD.fullmatch(text := fold(value)):
            return int(period[1])
        value = _typed_moment(text, style, end, midnight)
    elif isinstance(value, datetime) and value.time() == time() and not midnight:
        value = value.date()
    if isinstance(value, int | float) and not isinstance(value, bool):
        value = _numbered_moment(value, style)
        if isinstance(value, int):
            return value
    if not isinstance(value, date):
        raise _no_date()
    if value.year not in _YEARS:
        raise BadValue(tr("The year {year} cannot be meant. Type the date again.", year=value.year))
    if isinstance(value, datetime):
        if end and value.time() >= _LAST_MINUTE:
            return value.date()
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
def _typed_moment(text: str, style: Style, end: bool, midnight: bool) -> Moment | float:
    if len(text) > _LONGEST:
        raise _no_date()
    # A leading zero marks a packed date such as 040127, whose order is unknown.
    if re.fullmatch(r"-?\d{1,4}(?:[.,]0{1,2})?|[1-9]\d{4,7}(?:[.,]\d+)?", text):
        return float(text.replace(",", "."))
    if is_week(text, style):
        return read_week(text, style, end=end)
    text = _PACKED.sub(r"\1 \2:\3:\4", _MARKED.sub("", _with_plain_marks(text)))
    clock = _TIME.search(text)
    day = _typed_day(text[: clock.start()] if clock else text, style)
    return _at_time(day, clock, midnight) if clock else day


def _with_plain_marks(text: str) -> str:
    """As in 2027年1月8日, and in 08/01/2027 14.30.00."""
    text = _IDEOGRAPHIC.sub(r"\1-\2-\3 ", text).strip()
    return _DOTTED_TIME.sub(lambda found: f"{found[1]} {found[2]}:{found[3]}:{found[4] or '00'}", text)


def _at_time(day: date, clock: re.Match[str], midnight: bool) -> date:
    hour, minute, second = (int(part or 0) for part in clock.groups()[:3])
    if clock[4] and hour <= 12:
        hour = hour % 12 + (12 if clock[4] == "p" else 0)
    if minute > 59 or second > 59 or (hour, minute, second) > (24, 0, 0):
        raise BadValue(tr("There is no such time of day."))
    if not (hour or minute or second or midnight) or day.year not in _YEARS:
        return day
    return datetime.combine(day, time()) + timedelta(hours=hour, minutes=minute, seconds=second)


def _typed_day(text: str, style: Style) -> date:
    if found := _NUMERIC.fullmatch(text):
        return _numeric_day(found[1], found[2], found[3], style)
    if re.fullmatch(r"(?:19|20)\d{6}", text):
        return _day(int(text[:4]), int(text[4:6]), int(text[6:]))
    parts = re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=\d)(?:st|nd|rd|th|er|o)\b", "", text))
    numbers = [part for part in parts if part.isdecimal()]
    names = [part for part in parts if not part.isdecimal() and part not in words("calendar.of")]
    # Mar is March, unless it is the Tuesday before another month's name or before three numbers.
    if names and names[0] in DAY_NAMES and (len(names) > 1 or len(numbers) == 3 or names[0] not in _MONTHS):
        names = names[:-1] if names[-1] in DAY_NAMES - _MONTHS.keys() and names[0] in _MONTHS else names[1:]
    elif len(names) > 1 and names[-1] in DAY_NAMES:
        names.pop()
    if len(numbers) == 3 and not names:
        return _numeric_day(numbers[0], numbers[1], numbers[2], style)
    if style.span and len(numbers) == 2 and not names and max(map(len, numbers)) <= 2:
        return _day_and_month(int(numbers[0]), int(numbers[1]), None, style)
    if len(names) != 1 or names[0] not in _MONTHS:
        raise _no_date()
    if style.span and len(numbers) == 1 and len(numbers[0]) <= 2:
        return _day_of_plan(None, _MONTHS[names[0]], int(numbers[0]), style)
    if len(numbers) != 2:
        raise _no_date()
    day, year = reversed(numbers) if len(numbers[0]) == 4 else numbers
    return _day(_year(year), _MONTHS[names[0]], int(day))


def _numeric_day(first: str, second: str, third: str, style: Style) -> date:
    a, b = int(first), int(second)
    if len(first) == 4:
        return _day(a, b, int(third))
    year = _year(third)
    if style.near and len(third) == 2 and abs(year - style.near.year) > 1 and abs(2000 + a - style.near.year) <= 1:
        raise BadValue(tr("The year could be first or last. Type it with four digits."))
    return _day_and_month(a, b, year, style)


def _day_and_month(a: int, b: int, year: int | None, style: Style) -> date:
    order = style.dates or ("dmy" if a > 12 or a == b else "mdy" if b > 12 else None)
    if order is None and style.span:
        days = (_day_of_plan(year, b, a, style), _day_of_plan(year, a, b, style))
        if len(inside := [day for day in days if style.span[0] <= day <= style.span[1]]) == 1:
            return inside[0]
    if order is None:
        raise Unclear("dates", tr("The day or the month could be first. Say which, or type it as 2027-01-24."))
    if order == "dmy" and a <= 12 < b:
        raise BadValue(tr("Dates are read with the day first, and there is no month {month}.", month=b))
    if order == "mdy" and b <= 12 < a:
        raise BadValue(tr("Dates are read with the month first, and there is no month {month}.", month=a))
    return _day_of_plan(year, b, a, style) if order == "dmy" else _day_of_plan(year, a, b, style)


def _day_of_plan(year: int | None, month: int, day: int, style: Style) -> date:
    if year is not None:
        return _day(year, month, day)
    return next_after(style.near or date.today(), lambda year: date(year, month, day)) or _day(0, month, day)


def _year(digits: str) -> int:
    if len(digits) not in (2, 4):
        raise _no_date()
    return year_of(digits)


def _day(year: int, month: int, day: int) -> date:
    try:
        return date(year, month, day)
    except (ValueError, OverflowError):
        raise BadValue(tr("There is no such day. Check the day and the month.")) from None


def date_order_of(text: str) -> str | None:
    """The order, "dmy" or "mdy", that this text proves its writer to use, if any."""
    text = _with_plain_marks(fold(text))
    for found in re.finditer(r"(?<![\d:/.-])(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{4}|\d\d)(?![\d:])", text):
        a, b = int(found[1]), int(found[3])
        if min(a, b) <= 12 < max(a, b):
            with suppress(BadValue):
                _day(_year(found[4]), min(a, b), max(a, b))
                return "dmy" if a > b else "mdy"
    return None


def read_holidays(value: Cell, style: Style | None = None) -> tuple[date, ...]:
    """Days, and ranges such as "2027-08-02 to 2027-08-20", set apart by commas, semicolons or lines."""
    if not isinstance(value, str):
        return (_holiday(value, style),)
    days: set[date] = set()
    # The comma of "Jan 4, 2027" sets nothing apart.
    for item in filter(None, map(fold, re.split(r"[;\n]|,(?! ?\d{4} *(?:$|[,;\n]|to |- ))", value))):
        first, last = _ends(_FROM.sub("", item), style)
        if not 0 <= (last - first).days <= 366:
            raise BadValue(tr("A range of holidays must run forwards, for a year at most."))
        days.update(first + timedelta(days=n) for n in range((last - first).days + 1))
    return tuple(sorted(days))


def _ends(text: str, style: Style | None) -> tuple[date, date]:
    """In "2-20 Aug 2027" the first day has the last one's month, and in "26 Jul - 20 Aug 2027" its year."""
    if (short := _SAME_MONTH.fullmatch(text)) and len(re.findall(r"\d+|[^\W\d]+", short[2])) > 2:
        last = _holiday(short[2], style)
        return _day(last.year, last.month, int(short[1])), last
    ends = _RANGE.split(text, maxsplit=1)
    last = _holiday(ends[-1], style, end=True)
    if re.fullmatch(r"\d\d?[./]\d\d?\.?|\d\d?\W*[^\W\d]{3}\D*|[^\W\d]+\.? \d\d?", ends[0]) and not names_week(ends[0]):
        first = _holiday(f"{ends[0]} {last.year}", style)
        return first if first <= last else _day(first.year - 1, first.month, first.day), last
    return _holiday(ends[0], style), last


def _holiday(value: Cell, style: Style | None, *, end: bool = False) -> date:
    if (day := read_date(value, style, end=end)).time() != time():
        raise BadValue(tr("A holiday is a whole day. For part of a day, add a stop of all looms."))
    return day.date()
