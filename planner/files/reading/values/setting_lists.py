"""Settings that are lists (days, shifts and holidays), whose ranges may be spread over several cells."""

import re
from datetime import time, timedelta

from planner.files.reading.sheet import NOTHING, Broken, Raw, shown
from planner.schema import kinds
from planner.schema.field import Field
from planner.text.parsing import BadValue, read_days
from planner.text.words import any_of, fold, words

Place = tuple[int, int]
Cells = dict[Place, Raw]

_TO = rf"(?:-+>?|[→~]|\.\.+|{any_of('calendar.to')})"
_OPENS, _CLOSES = re.compile(rf"(?:^| |(?=-)){_TO}$"), re.compile(rf"^{_TO}(?: |$|(?<=-))")
_ONE_TIME = re.compile(r"\d\d?(?:[:h.]\d\d(?::\d\d)?)? ?(?:h|[ap]m)?")


def is_list(field: Field) -> bool:
    return field.kind.parse in (kinds.DAYS.parse, kinds.SHIFTS.parse, kinds.HOLIDAYS.parse)


def is_sentence(cell: Raw) -> bool:
    return isinstance(cell, str) and len(re.findall(r"[^\W\d]{2,}", cell)) > 3


def _bare(text: str) -> str:
    return _OPENS.sub("", _CLOSES.sub("", text)).strip()


def is_listed(field: Field, cell: Raw) -> bool:
    """Whether a further cell is more of a list, and not an explanation of it."""
    text = _bare(fold(shown(cell)).removesuffix(":"))
    if not isinstance(cell, str) or not text or text in words("calendar.from", "calendar.and"):
        return True
    if field.kind.parse is not kinds.DAYS.parse:
        return bool(re.search(r"\d", text)) and not is_sentence(text)
    try:
        return bool(read_days(text))
    except BadValue:
        return False


def joined(field: Field, cells: Cells) -> Cells:
    """The cells with each range in its first one: Mon, to, Fri is "Mon - Fri", and so are two times of a shift."""
    texts = {place: fold(shown(cell)).removesuffix(":") for place, cell in cells.items()}
    heads = list(texts.items())[:2]
    # Under the headings From and To, each row is a range.
    in_pairs = len(heads) == 2 and heads[0][1] in words("calendar.from") and not _bare(heads[1][1])
    result: Cells = {}
    last: Place | None = None
    # Where the word for "to" stands that still waits for its range's end.
    to: Place | None = None
    for place in list(cells)[2 * in_pairs :]:
        cell, text = cells[place], texts[place]
        if text in words("calendar.from", "calendar.and") and not (last and not _bare(text)):
            continue
        if not _bare(text):
            to = place
            continue
        is_next = last is not None and ((in_pairs and place[0] == last[0]) or _are_times(field, result[last], cell))
        if last and (to or is_next or _CLOSES.search(text)) and not isinstance(cell, Broken):
            # A time cell does not tell whether 5:00 was typed with its zero.
            end = re.sub(r"^0(?=[1-9])", "", text) if isinstance(cell, time | timedelta) else _bare(text)
            result[last] = f"{_bare(fold(shown(result[last])))} - {end}"
            last = None
        else:
            result.update({to: cells[to]} if to and cells[to] not in NOTHING else {})
            result[place], last = cell, place
        to = place if last and _OPENS.search(text) else None
    # A range with no end is left as it stands, to be refused.
    return result | ({to: cells[to]} if to and cells[to] not in NOTHING else {})


def may_be_range(field: Field, cells: Cells) -> bool:
    """Single days side by side, as they would stand under From and To."""
    is_single = not any(re.search(rf" {_TO} |[;,]|[^\W\d]-[^\W\d]", fold(shown(cell))) for cell in cells.values())
    return is_single and field.kind.parse is not kinds.SHIFTS.parse and len({row for row, _ in cells}) == 1


def _are_times(field: Field, first: Raw, second: Raw) -> bool:
    is_time = (isinstance(cell, time | timedelta) or _ONE_TIME.fullmatch(fold(shown(cell))) for cell in (first, second))
    return field.kind.parse is kinds.SHIFTS.parse and all(is_time)
