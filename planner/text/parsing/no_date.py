"""What order systems write where there is no date."""

import re
from datetime import date, time, timedelta
from functools import lru_cache

from planner.text.words import fold, words

# The first and last days that databases and spreadsheets can hold, and the days that people type for "never".
_YEARS = {1, 100, 1000, 1111, 1599, 1600, 1601, 1752, 1753, 1800, 1899}
_YEARS |= {2100, 2154, 2199, 2999, 3000, 4000, 4712, 9998, 9999}
_DAYS = {
    *(date(year, 1, 1) for year in (1900, 1901, 1904, 1970, 1980, 2099)),
    *(date(year, 12, 31) for year in (1969, 2049, 2099)),
    date(1901, 12, 13),
    date(2038, 1, 19),
    date(2079, 6, 6),
}
_LAST_SERIAL = 2_958_465
_CLOCK = re.compile(r"[ t]\d\d?:\d\d.*")


def means_no_date(value: object) -> bool:
    """A plain 0 is not among these, since it may be a period number."""
    if isinstance(value, date):
        return value.year in _YEARS or date(value.year, value.month, value.day) in _DAYS
    if isinstance(value, str):
        return _text_means_none(value[:80])
    if isinstance(value, time | timedelta):
        # A spreadsheet shows a 0 that is formatted as a date so.
        return value in (time(), timedelta())
    if isinstance(value, int | float) and value > 1e6:
        return value // 1 == _LAST_SERIAL or _text_means_none(f"{value:.0f}")
    return value is False


@lru_cache(maxsize=4096)
def _text_means_none(text: str) -> bool:
    text = fold(text)
    day = _CLOCK.sub("", text)
    if text in words("calendar.no_date") or re.fullmatch(r"[-0./:_#? ]{2,}|[#?]|9{6,8}|99\W99\W99(?:99)?|2958465", day):
        return not re.fullmatch(r"-?0[.,]0{1,2}", day)
    packed = re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:\d{6})?", day) or re.fullmatch(r"(31)\W?(12)\W?(9999|99)", day)
    numbers = packed.groups() if packed else re.findall(r"\d+", day)
    years = [int(number) for number in numbers if len(number) == 4]
    if numbers == ("31", "12", "99"):
        return True
    # A number alone is a period, and one beside a month's name has a day too.
    if len(years) != 1 or len(numbers) < 2 or (len(numbers) == 2 and not re.search("[a-z]{3}", day)):
        return False
    # The day and the month may stand in either order, and the month may be a name.
    rest = {int(number) for number in numbers if len(number) != 4} - {0}
    known = (each for each in _DAYS if each.year == years[0])
    return years[0] in _YEARS or any(rest | {each.month} == {each.day, each.month} for each in known)
