"""The working week: its days and its shifts."""

import re
from collections.abc import Iterable

from planner.text.language import current_language, tr
from planner.text.parsing.style import BadValue, fold

_SHORT = {
    "en": ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"),
    "pt": ("Seg", "Ter", "Qua", "Qui", "Sex", "Sáb", "Dom"),
}
_NAMES = (
    "mo mon monday seg segunda 2a",
    "tu tue tues tuesday ter terca 3a",
    "we wed weds wednesday qua quarta 4a",
    "th thu thur thurs thursday qui quinta 5a",
    "fr fri friday sex sexta 6a",
    "sa sat saturday sab sabado",
    "su sun sunday dom domingo",
)
DAY_NAMES = {name: day for day, names in enumerate(_NAMES) for name in names.split()}
_EVERY_DAY = ("all", "all days", "every day", "daily", "7", "7 days", "todos", "todos os dias", "7 dias")
_WEEKDAYS = ("weekdays", "dias uteis", "uteis")
_ALL_DAY = ("all", "all day", "24", "24h", "24 h", "24 hours", "24 horas", "todo o dia", "continuous", "continuo")
_TO = re.compile(r" ?- ?| (?:to|through|a|as|ate) ")
_AND = re.compile(r"[,;/+&]| and | e ")
_CLOCK = re.compile(r"(\d\d??)(?:[:h.]?([0-5]\d)(?::00)?)? ?(?:h|([ap])m)?")
_DAY = 1440
_DAWN = 300


def read_days(text: str) -> tuple[int, ...]:
    """Days from Monday as 0, from such as "Mon-Fri" or "seg a sex, dom"."""
    text = re.sub(r"[- ]feira|\.|^(?:de|from) ", "", fold(text))
    if text in _EVERY_DAY or text in _WEEKDAYS:
        return tuple(range(7 if text in _EVERY_DAY else 5))
    days: set[int] = set()
    for item in _AND.sub(" ", _TO.sub("-", text)).split() or [""]:
        names = item.split("-")
        if any(name not in DAY_NAMES for name in names):
            raise BadValue(tr("Name the days, such as Mon-Fri or Mon, Wed, Sat."))
        ends = [DAY_NAMES[name] for name in names]
        days.update(ends if len(ends) != 2 else ((ends[0] + n) % 7 for n in range((ends[1] - ends[0]) % 7 + 1)))
    return tuple(sorted(days))


def days_text(days: Iterable[int]) -> str:
    names = _SHORT[current_language()]
    spans: list[list[int]] = []
    for day in sorted(days):
        if spans and spans[-1][-1] == day - 1:
            spans[-1].append(day)
        else:
            spans.append([day])
    return ", ".join(names[span[0]] + (f"-{names[span[-1]]}" if len(span) > 1 else "") for span in spans)


def read_shifts(text: str) -> tuple[tuple[int, int], ...]:
    """Spans of minutes from midnight, from such as "06:00-14:00, 22:00-06:00". A night shift ends past 1440."""
    text = re.sub(r"\b(?:das|from) ", "", fold(text.replace("\n", ";")))
    if text in _ALL_DAY:
        return ((0, _DAY),)
    spans: list[tuple[int, int]] = []
    for item in [item for item in _AND.split(text) if item.strip()] or [""]:
        first, _, last = _TO.sub("-", item).partition("-")
        start, end = _minutes(first), _minutes(last)
        # Small hours that are listed after an evening's shift are the rest of that night.
        if spans and spans[-1][1] > _DAY - _DAWN and start < min(_DAWN, spans[0][0]) and end <= spans[0][0]:
            start += _DAY
        spans.append((start, start + ((end - start) % _DAY or _DAY)))
    return tuple(sorted(spans))


def _minutes(text: str) -> int:
    if clock := _CLOCK.fullmatch(text.strip()):
        hour = int(clock[1]) % 12 + (12 if clock[3] == "p" else 0) if clock[3] else int(clock[1])
        if (minutes := hour * 60 + int(clock[2] or 0)) <= _DAY:
            return minutes
    raise BadValue(tr("Type each shift's start and end, such as 06:00-14:00, 14:00-22:00."))


def shifts_text(shifts: Iterable[tuple[int, int]]) -> str:
    return ", ".join(f"{_clock(start % _DAY)}-{_clock((end - 1) % _DAY + 1)}" for start, end in shifts)


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
