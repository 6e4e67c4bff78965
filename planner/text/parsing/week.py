"""The working week: its days and its shifts."""

import re
from collections.abc import Iterable
from contextlib import suppress

from planner.text.language import tr
from planner.text.parsing.style import BadValue
from planner.text.words import any_of, entries, first_word, fold, own_entry, split, words

# Each language by itself, since Do is Thursday in German and Sunday in Spanish.
_LANGUAGES = [
    {name: day for day, names in enumerate(days) for name in split(names)} for days in entries("calendar.days")
]
DAY_NAMES = frozenset(name for language in _LANGUAGES for name in language if len(name) > 1)
_FROM = re.compile(rf"(?:^|(?<=[,; ])){any_of('calendar.from')} ")
_TO = re.compile(rf" ?(?:-|\.\.+) ?| {any_of('calendar.to')} (?:las )?")
_AND = re.compile(rf"[,;/+&]| {any_of('calendar.and')} ")
_CLOCK = re.compile(r"(\d\d??)(?:[:h.]?([0-5]\d)(?::00|:59)?)? ?(?:h|uhr|([ap])\.? ?m\.?)?")
_DAY = 1440
_DAWN = 300


def read_days(text: str) -> tuple[int, ...]:
    """Days from Monday as 0, from such as "Mon-Fri" or "seg a sex, dom"."""
    text = fold(text)
    if text in words("calendar.every_day", "calendar.weekdays") or "7" in _without_a_break(text):
        return tuple(range(5 if text in words("calendar.weekdays") else 7))
    text = _TO.sub("-", _FROM.sub("", re.sub(r"[- ]feira|(?<!\.)\.(?!\.)", "", text)))
    spans = [item.split("-") for item in _AND.sub(" ", text).split() or [""]]
    readings = {_days(spans, known) for known in _LANGUAGES if all(name in known for span in spans for name in span)}
    if len(readings) != 1:
        raise BadValue(tr("Name the days, such as Mon-Fri or Mon, Wed, Sat."))
    return readings.pop()


def _without_a_break(text: str) -> set[str]:
    """The numbers of such as 24/7, "24 h" and "7j/7"; none for any other text, such as the shift 7-24."""
    numbers = set(re.findall(r"\d+", text))
    known = words("calendar.per", "units.hours", "units.days", "units.weeks")
    is_shift = text != "24-7" and re.search(rf"\d ?h?(?:{_TO.pattern})\d", text)
    is_known = numbers <= {"24", "7", "365"} and known.issuperset(re.findall(r"[^\W\d]+", text))
    return numbers if is_known and not is_shift else set()


def _days(spans: list[list[str]], known: dict[str, int]) -> tuple[int, ...]:
    days: set[int] = set()
    for names in spans:
        ends = [known[name] for name in names]
        days.update(ends if len(ends) != 2 else ((ends[0] + n) % 7 for n in range((ends[1] - ends[0]) % 7 + 1)))
    return tuple(sorted(days))


def days_text(days: Iterable[int]) -> str:
    names = [first_word(names) for names in own_entry("calendar.days")]
    spans: list[list[int]] = []
    for day in sorted(days):
        if spans and spans[-1][-1] == day - 1:
            spans[-1].append(day)
        else:
            spans.append([day])
    return ", ".join(names[span[0]] + (f"-{names[span[-1]]}" if len(span) > 1 else "") for span in spans)


def read_shifts(text: str) -> tuple[tuple[int, int], ...]:
    """Spans of minutes from midnight, from such as "06:00-14:00, 22:00-06:00". A night shift ends past 1440."""
    text = _FROM.sub("", fold(text.replace("\n", ";")))
    if text in words("calendar.all_day") or "24" in _without_a_break(text):
        return ((0, _DAY),)
    spans: list[tuple[int, int]] = []
    for item in [item for item in _AND.split(text) if item.strip()] or [""]:
        first, _, last = _TO.sub("-", item).partition("-")
        start, end = _minutes(first), _minutes(last)
        # An hour's last minute is its end.
        end += end % 60 == 59
        after = end - _DAY // 2 if "p" in last else spans[-1][1] if spans else 0
        if (
            _may_be_afternoon(last, start)
            or (_may_be_office_hours(start, end) and "m" not in last)
            or _may_be_afternoon(first, after)
        ):
            raise BadValue(tr("This may be a 12-hour clock. Type such as 09:00-17:00, or 9 am-5 pm."))
        # Small hours that are listed after an evening's shift are the rest of that night.
        if spans and spans[-1][1] > _DAY - _DAWN and start < min(_DAWN, spans[0][0]) and end <= spans[0][0]:
            start += _DAY
        spans.append((start, start + ((end - start) % _DAY or _DAY)))
    return tuple(sorted(spans))


def _may_be_afternoon(text: str, after: int) -> bool:
    """Such as the 5:00 of 9:00-5:00, and the 2 of 2-10 pm. A 24-hour clock would show itself by a leading zero."""
    return bool(re.fullmatch(r"[1-9](?:[:.h]\d\d|h)?", text.strip())) and _minutes(text) < after <= 13 * 60


def _may_be_office_hours(start: int, end: int) -> bool:
    """Such as 09:00-05:00, where the zeros prove nothing."""
    return 8 * 60 <= start <= 11 * 60 and 4 * 60 <= end < min(start, 8 * 60)


def read_morning(text: str) -> int:
    """Minutes from midnight to a time up to noon, from such as "06:00" or "6 am"."""
    with suppress(BadValue):
        if (minutes := _minutes(fold(text)) % _DAY) <= _DAY // 2:
            return minutes
    raise BadValue(tr("Type a time on the next morning, such as 06:00, or leave this empty for midnight."))


def _minutes(text: str) -> int:
    if clock := _CLOCK.fullmatch(text.strip()):
        hour = int(clock[1]) % 12 + (12 if clock[3] == "p" else 0) if clock[3] else int(clock[1])
        if (minutes := hour * 60 + int(clock[2] or 0)) <= _DAY:
            return minutes
    raise BadValue(tr("Type each shift's start and end, such as 06:00-14:00, 14:00-22:00."))


def shifts_text(shifts: Iterable[tuple[int, int]]) -> str:
    spans = ((start % _DAY, (end - 1) % _DAY + 1) for start, end in shifts)
    return ", ".join("-".join(map(clock_text, span)) + " am" * _may_be_office_hours(*span) for span in spans)


def clock_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
