"""Numbers, durations and percentages."""

import math
import re
from datetime import date, time, timedelta
from functools import lru_cache

from planner.model.book import Cell
from planner.text.language import tr
from planner.text.parsing.style import BadValue, Style, Unclear, typing_style
from planner.text.words import any_of, fold, units


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # The second form of grouping is the Indian one, 1,23,456.
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands} ']\d{{3}})+|[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:{grouped}|\d+)(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:e[-+]?\d{{1,3}})?", re.ASCII)


_NUMBERS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}
_WITH_UNIT = re.compile(r"([-+]?[\d.,' ]*\d) ?([a-z%][a-z/ .]*)")
_NEGATIVE = re.compile(r"(\d[\d.,' ]*?) ?-|\((\d[\d.,' ]*)\)")
_CURRENCY = re.compile(r"^(?:r?\$|[€£]|eur) ?| ?(?:[$€£]|eur)$")
_HOURS, _MINUTES = any_of("units.hours"), any_of("units.minutes")
_COLONS = re.compile(rf"(\d{{1,6}}) ?: ?([0-5]?\d)(?::([0-5]\d))? ?(?:({_HOURS})|(m|{_MINUTES}))?\.?")
_SPELT = re.compile(rf"(\d{{1,6}}) ?{_HOURS}\.? ?([0-5]?\d)(?::([0-5]\d))? ?(?:h|m|{_MINUTES})?\.?")
SECONDS_IN = {"": 3600, "seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
# A spreadsheet holds 2% as 0.02. No tolerance is larger than this, so a larger number counts percent.
LARGEST_TOLERANCE = 0.2
_LONGEST = 60


@lru_cache(maxsize=1 << 15)
def _readings(text: str) -> dict[str, float]:
    """The number under each decimal mark with which the text makes sense."""
    if len(text) > _LONGEST:
        return {}
    # Accounts write a negative number as 12- or (12).
    if text.endswith(("-", ")")) and (negative := _NEGATIVE.fullmatch(text)):
        text = f"-{negative[1] or negative[2]}"
    return {mark: float(text.translate(_TO_PYTHON[mark])) for mark, form in _NUMBERS.items() if form.fullmatch(text)}


def _is_plain(text: str) -> bool:
    return text.isascii() and text.replace(".", "").replace(",", "").isdigit()


def _folded(text: str) -> str:
    """One space may set off thousands. Any more room, such as a new line, parts two figures."""
    return fold(re.sub(r"(?<=\d)(?:\s{2,}|[\r\n\t])(?=\d)", ";", text))


def _without_currency(text: str) -> str:
    return text if _is_plain(text) else _CURRENCY.sub("", _folded(text))


def split_unit(text: str) -> tuple[str, str]:
    """The number and the unit typed after it, which is empty where there is none."""
    if _is_plain(text):
        return text, ""
    text = _folded(text)
    if text.startswith("%"):
        return text[1:].strip(), "%"
    found = _WITH_UNIT.fullmatch(text) if len(text) <= _LONGEST else None
    return (found[1], found[2].strip(" .")) if found else (text, "")


def decimal_mark_of(text: str) -> str | None:
    """The decimal mark that this text proves its writer to use, if any."""
    if "." not in text and "," not in text:
        return None
    readings = _readings(split_unit(_without_currency(text))[0])
    return next(iter(readings)) if len(readings) == 1 else None


def read_number(value: Cell, style: Style | None = None) -> float:
    if isinstance(value, str):
        value = _typed_number(_without_currency(value), style or typing_style())
    if isinstance(value, date):
        raise BadValue(tr("This is a date. Type a number, in a cell formatted as a number."))
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise BadValue(tr("Type a number, such as 12.5."))
    return float(value)


def _typed_number(text: str, style: Style) -> float | None:
    readings = _readings(text)
    if len(set(readings.values())) < 2:
        return next(iter(readings.values()), None)
    if style.decimal is None:
        raise Unclear("decimal", tr("The mark could set off decimals or thousands. Say which, or retype the number."))
    return readings[style.decimal]


def read_count(value: Cell, style: Style | None = None) -> int:
    number = read_number(value, style)
    if not number.is_integer():
        raise BadValue(tr("Type a whole number."))
    return int(number)


def read_hours(value: Cell, style: Style | None = None, unit: str = "") -> float:
    """A duration in hours. `unit` is that of a bare number, where it is not hours; in minutes, 90:30 has seconds."""
    if isinstance(value, timedelta):
        return round(value.total_seconds()) / 3600
    if isinstance(value, time):
        return round(value.hour * 3600 + value.minute * 60 + value.second + value.microsecond / 1e6) / 3600
    if isinstance(value, str):
        if not _is_plain(value) and (clock := _COLONS.fullmatch(fold(value)) or _SPELT.fullmatch(fold(value))):
            seconds = int(clock[1]) * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)
            in_minutes = (
                clock.re is _COLONS and not clock[3] and (clock[5] or (unit in ("minutes", "seconds") and not clock[4]))
            )
            return seconds / (3600 * 60 if in_minutes else 3600)
        value, typed = split_unit(value)
        unit = units().get(typed, typed) or unit
    if unit not in SECONDS_IN or (isinstance(value, str) and not _readings(value)):
        raise BadValue(tr("Type a number of hours, such as 8, 1:30 or 45 min."))
    number = read_number(value, style)
    return number if SECONDS_IN[unit] == 3600 else number * SECONDS_IN[unit] / 3600


def read_share(value: Cell, style: Style | None = None) -> float:
    """0.75 for "75%", 75 or 0.75."""
    unit = ""
    if isinstance(value, str):
        value, unit = split_unit(value)
    number = read_number(value, style) if unit in ("", "%") else -1
    # A bare 1.2 may be 120% or 1.2%, and neither is believable.
    if not 0 < number <= 100 or (not unit and 1 < number < 2):
        raise BadValue(tr("Type a percentage above 0 and up to 100, such as 85%."))
    return number / 100 if unit or number > 1 else number


def read_tolerance(value: Cell, style: Style | None = None) -> float:
    """A small share: 0.02 for "2%", 2, or a cell formatted as 2%."""
    number, unit = split_unit(value) if isinstance(value, str) else (value, "")
    amount = read_number(number if unit == "%" else value, style)
    return amount if not isinstance(value, str) and amount <= LARGEST_TOLERANCE else amount / 100
