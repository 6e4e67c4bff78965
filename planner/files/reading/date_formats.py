"""The format that a header states for its dates."""

import re
from typing import NamedTuple

from planner.text.words import entries

_DATE_FORMAT = re.compile(r"\b(([a-z])\2{0,3})([-/.]?)(([a-z])\5{0,3})\3(([a-z])\7{0,3})\b", re.IGNORECASE)
_YEAR_FIRST = re.compile(r"(\d\d|\d{4})[-/. ](\w{1,9})[-/. ](\d\d?)(?!\d)(.*)")


class DateFormat(NamedTuple):
    """`order` is such as "ymd". `digits` are those of each part, where nothing stands between them."""

    text: str
    order: str
    digits: tuple[int, ...]


def date_format(header: str) -> DateFormat | None:
    """What a header such as Due (YY-MM-DD) or Termin TTMMJJ says of its dates."""
    for found in _DATE_FORMAT.finditer(header):
        letters, digits = "".join(found.group(2, 5, 7)).lower(), tuple(map(len, found.group(1, 4, 6)))
        for known in entries("calendar.date_letters"):
            if set(letters) == set(known) and (found[3] or min(digits) > 1):
                return DateFormat(found[0], letters.translate(str.maketrans(known, "dmy")), () if found[3] else digits)
    return None


def written_out(text: str, form: DateFormat) -> str | None:
    """The date with its year first and in full; None where the text is not of this format, or needs no help."""
    packed = "".join(rf"(\d{{{digits}}})" for digits in form.digits)
    # A spreadsheet drops a leading zero.
    found = re.fullmatch(f"{packed}()", text.zfill(sum(form.digits))) if packed and len(text) > 4 else None
    if found := found or (_YEAR_FIRST.fullmatch(text) if form.order[0] == "y" else None):
        year, month, day = (found[form.order.index(part) + 1] for part in "ymd")
        is_date = not month.isdecimal() or 1 <= int(month) <= 12
        return f"{'20' * (len(year) == 2)}{year}-{month}-{day}{found[4]}" if is_date and year != "99" else None
    return None
