"""The kinds of value that a field can hold, each with its way from a cell or typed text, and back."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache, partial
from itertools import groupby
from typing import Any, Literal

from planner.model.articles import ANY_LOOM
from planner.model.book import Aim, Amount, BeamOwner, Book, Cell, Moment, Unit
from planner.model.calendar import with_time, without_midnight
from planner.model.quantities import type_key
from planner.text import parsing
from planner.text.formatting import moment_text, number_text
from planner.text.language import tr
from planner.text.parsing import BadValue, Style, fold, split_unit
from planner.text.words import any_of, own_word, units, words

# An empty cell is refused, where a kind has this as its `empty`.
REQUIRED = object()

CM_PER_INCH = 2.54
_IN_CENTIMETRES = {"cm": 1, "inch": CM_PER_INCH, "metres": 100, "millimetres": 0.1}
_TYPE_SEPARATORS = (r"[,;\n]", r"[;\n]", rf"[,;\n/|+]| {any_of('cells.or', 'calendar.and')} ")


@dataclass(frozen=True, slots=True, kw_only=True)
class Context(Style):
    """A style, with what else bears on a cell: the `unit` that its header states, and the mill's loom types."""

    unit: str = ""
    loom_types: frozenset[str] = frozenset()
    any_loom: tuple[str, ...] = ()
    dated: bool = False

    def of(self, book: Book) -> "Context":
        """An empty list of loom types means any loom only as long as no article can fill it in."""
        any_loom = ANY_LOOM if any(article.loom_types for article in book.articles) else ()
        return replace(self, loom_types=frozenset(type_key(loom.type) for loom in book.looms), any_loom=any_loom)


@dataclass(frozen=True)
class Kind:
    """`write` gives a value's text in the window, and `cell` its cell in a workbook.

    `holds` says which of a file's notations applies. `unit` is written after the field's title.
    """

    parse: Callable[[Any, Context], Any]
    write: Callable[[Any], str] = str
    cell: Callable[[Any], Cell] = lambda value: value
    holds: Literal["name", "label", "number", "date", "other"] = "other"
    unit: str = ""
    whole: bool = False
    number_format: str = ""
    empty: Any = None

    def read(self, text: str, context: Context) -> Any:
        """What is typed in the window. Raises BadValue."""
        if self.holds == "date" and context.dated and text.strip().isdecimal() and len(text.strip()) < 5:
            raise BadValue(
                tr("Is that a date or a period? Type such as 5 Mar, or else period {number}.", number=text.strip())
            )
        try:
            if text.strip():
                return self.parse(text.strip(), context)
        except parsing.Unclear:
            raise BadValue(
                tr("The day or the month could be first. Type the month's name, as in 5 Mar 2027.")
            ) from None
        if self.empty is REQUIRED:
            raise BadValue(tr("This cannot be empty."))
        return self.empty

    def text(self, value: Any) -> str:
        return "" if value is None else self.write(value)

    def or_else(self, empty: Any) -> "Kind":
        return replace(self, empty=empty)


def unit_named(word: str) -> str:
    """The unit that a word typed after a number names; the word itself where it names none."""
    return units().get(word, word)


def _number(number: float) -> str:
    return number_text(number, 6)


def _percent(share: float) -> str:
    return f"{_number(share * 100)}%"


def _measured(cell: Cell, context: Context, factors: dict[str, float]) -> float:
    """A number in the first of these units. A unit typed in the cell comes before the header's."""
    number, typed = split_unit(cell) if isinstance(cell, str) else (cell, "")
    unit = unit_named(typed) or context.unit
    if unit and unit not in factors:
        raise BadValue(tr("Type a number, such as 12.5, in this column's unit."))
    return parsing.read_number(number, context) * factors.get(unit, 1)


def _picks(cell: Cell, context: Context) -> float:
    unit = context.unit
    if isinstance(cell, str):
        number, typed = split_unit(cell.replace("/", " "))
        if typed and unit_named(typed.split()[-1]) in ("cm", "inch"):
            cell, unit = number, unit_named(typed.split()[-1])
    return parsing.read_number(cell, context) / (CM_PER_INCH if unit == "inch" else 1)


def _least_run(cell: Cell, context: Context) -> Amount:
    unit = (unit_named(split_unit(cell)[1]) if isinstance(cell, str) else "") or context.unit
    if unit in ("hours", "minutes") or isinstance(cell, time | timedelta) or ":" in str(cell):
        return Amount(parsing.read_hours(cell, context, context.unit), Unit.HOURS)
    if unit not in ("", *Unit):
        raise BadValue(tr("Type metres or hours, such as 400 m or 16 h."))
    number = split_unit(cell)[0] if isinstance(cell, str) else cell
    return Amount(parsing.read_number(number, context), Unit(unit) if unit else None)


def _amount_text(amount: Amount) -> str:
    """With no marks for thousands, which could be read as decimals."""
    number = f"{amount.number:.15g}".replace(".", _number(0.5)[1])
    signs = {Unit.METRES: "m", Unit.HOURS: "h", Unit.YARDS: "yd", Unit.PERIODS: tr("periods"), None: ""}
    return f"{number} {signs[amount.unit]}".strip()


def _morning(cell: Cell, context: Context) -> int:
    """A spreadsheet holds a time as a part of a day, and may give it a date."""
    if isinstance(cell, float) and 0 < cell < 1:
        cell = timedelta(days=cell)
    if isinstance(cell, timedelta):
        cell = parsing.clock_text(round(cell.total_seconds() / 60))
    return parsing.read_morning(f"{cell:%H:%M}" if isinstance(cell, time | datetime) else _week_text(cell))


def aim_names() -> dict[Aim, str]:
    return {Aim.ON_TIME: own_word("cells.on_time"), Aim.LATE_WORK: own_word("cells.late_work")}


def beam_owner_names() -> dict[BeamOwner, str]:
    return {BeamOwner.WARP: own_word("cells.by_warp"), BeamOwner.ORDER: own_word("cells.by_order")}


def _choice(names: Callable[[], Mapping[Any, str]], keys: Mapping[Any, str]) -> Kind:
    """One of a few values, each known by the words under its key."""

    def parse(cell: Cell, context: Context) -> Any:
        for value, key in keys.items():
            if fold(str(cell)) in words(key):
                return value
        raise BadValue(tr("Type one of: {choices}.", choices=", ".join(names().values())))

    return Kind(parse, lambda value: names()[value], lambda value: names()[value])


def _working_days(cell: Cell, context: Context) -> int:
    """A part of a day counts as a whole one."""
    return math.ceil(_measured(cell, context, {"days": 1}))


def _rpm(cell: Cell, context: Context) -> float:
    number, unit = split_unit(cell) if isinstance(cell, str) else (cell, "")
    return parsing.read_number(number if unit in ("rpm", "ppm") or unit.endswith("/min") else cell, context)


def _grams(cell: Cell, context: Context) -> float | None:
    """Order systems write 0 for none."""
    number, unit = split_unit(cell) if isinstance(cell, str) else (cell, "")
    return parsing.read_number(number if re.fullmatch(r"g[rm]?(?:/ ?ml?)?|glm", unit) else cell, context) or None


def _horizon(cell: Cell, context: Context) -> int | None:
    if isinstance(cell, str) and fold(cell) in words("cells.automatic"):
        return None
    number, typed = split_unit(cell) if isinstance(cell, str) else (cell, "")
    if (unit_named(typed) or context.unit) not in ("", "periods"):
        raise BadValue(tr("Give the horizon as a number of periods, or leave it empty to have one picked."))
    return parsing.read_count(number, context)


def _moment(cell: Cell, context: Context, *, end: bool = False, midnight: bool = False) -> Moment:
    if context.unit == "weeks" and not isinstance(cell, date):
        text = f"{cell:.15g}" if isinstance(cell, float) else str(cell)
        if not re.search(r"\d\W\w+\W+\d|\d{8}|^[3-7]\d{4}$", text) or parsing.names_week(fold(text)):
            return parsing.read_week(text, context, end=end)
    moment = parsing.read_moment(cell, context, end=end, midnight=midnight)
    if isinstance(moment, int) and context.unit in ("days", "hours", "minutes", "seconds", "other"):
        raise BadValue(tr("A number here would count periods, which the header does not say. Type a date."))
    return moment


def _moment_kind(*, end: bool = False, midnight: bool = False) -> Kind:
    cell = partial(without_midnight, end=end)
    return Kind(partial(_moment, end=end, midnight=midnight), lambda moment: moment_text(cell(moment)), cell, "date")


def _start(cell: Cell, context: Context) -> datetime:
    is_today = isinstance(cell, str) and fold(cell) in words("calendar.today")
    return with_time(date.today()) if is_today else parsing.read_date(cell, context)


def _week_text(cell: Cell) -> str:
    # A spreadsheet takes 24/7 for the 24th of July.
    if isinstance(cell, date) and (cell.day, cell.month) == (24, 7):
        return "24/7"
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def _holidays_text(days: tuple[date, ...]) -> str:
    in_a_row = groupby(enumerate(sorted(days)), key=lambda entry: entry[1].toordinal() - entry[0])
    spans = [[day for _, day in span] for _, span in in_a_row]
    return "; ".join(" - ".join(map(moment_text, dict.fromkeys((span[0], span[-1])))) for span in spans)


@lru_cache(maxsize=1024)
def _loom_types(text: str, context: Context) -> tuple[str, ...]:
    """Splits no more than it must, since a type's own name may hold a slash or a comma."""
    if type_key(text) in context.loom_types:
        return (text,)
    if fold(text) in words("cells.any_loom"):
        return context.any_loom
    splits = (tuple(filter(None, map(str.strip, re.split(marks, text)))) for marks in _TYPE_SEPARATORS)
    return max(splits, key=lambda parts: sum(type_key(part) in context.loom_types for part in parts))


def _loom_types_text(types: tuple[str, ...]) -> str:
    return own_word("cells.any_loom") if types == ANY_LOOM else "; ".join(types)


def unit_names() -> dict[Unit, str]:
    return {Unit.HOURS: tr("hours"), Unit.METRES: tr("metres"), Unit.YARDS: tr("yards"), Unit.PERIODS: tr("periods")}


def _unit(text: str, context: Context) -> Unit:
    typed = unit_named(fold(text))
    for unit, name in unit_names().items():
        if fold(name).startswith(typed) or unit.startswith(typed):
            return unit
    raise BadValue(tr("Type one of: {choices}.", choices=", ".join(unit_names().values())))


def yes_or_no(cell: Cell) -> bool | None:
    word = fold(str(cell)).removesuffix(".0")
    return True if word in words("cells.yes") else False if word in words("cells.no") else None


def _truth(cell: Cell, context: Context) -> bool:
    if (truth := yes_or_no(cell)) is None:
        raise BadValue(tr("Type yes or no."))
    return truth


def _truth_text(truth: bool) -> str:
    return own_word("cells.yes") if truth else ""


def _kept_text(cell: Cell) -> str:
    if isinstance(cell, date):
        return moment_text(cell)
    return _number(cell) if isinstance(cell, float) and not cell.is_integer() else str(cell).removesuffix(".0")


def _as_typed(text: str, context: Context) -> str:
    return text


# A name is matched with others, so a spreadsheet must not have spoilt it. A label is only shown.
NAME = Kind(_as_typed, holds="name", empty="")
LABEL = Kind(_as_typed, holds="label", empty="")
KEPT = Kind(_as_typed, _kept_text)
LOOM_TYPES = Kind(_loom_types, _loom_types_text, _loom_types_text, "name", empty=())
HEADERS = Kind(
    lambda text, _: tuple(filter(None, map(str.strip, str(text).split(";")))), "; ".join, "; ".join, "label", empty=()
)
UNIT = Kind(_unit, lambda unit: unit_names()[unit])
AIM = _choice(aim_names, {Aim.ON_TIME: "cells.on_time", Aim.LATE_WORK: "cells.late_work"})
BEAM_OWNER = _choice(beam_owner_names, {BeamOwner.WARP: "cells.by_warp", BeamOwner.ORDER: "cells.by_order"})
YES_OR_NO = Kind(_truth, _truth_text, _truth_text)

NUMBER = Kind(parsing.read_number, _number, holds="number")
COUNT = replace(NUMBER, parse=parsing.read_count, whole=True)
PICKS = replace(NUMBER, parse=_picks)
RPM = replace(NUMBER, parse=_rpm)
GRAMS = replace(NUMBER, parse=_grams)
HORIZON = replace(NUMBER, parse=_horizon, whole=True)
METRES = replace(NUMBER, parse=partial(_measured, factors={"metres": 1, "yards": 0.9144}))
DAY_COUNT = replace(NUMBER, parse=partial(_measured, factors={"days": 1, "weeks": 7}), unit="d")
WORKING_DAYS = replace(NUMBER, parse=_working_days, unit="d", whole=True)
WIDTH = replace(NUMBER, parse=partial(_measured, factors=_IN_CENTIMETRES), unit="cm")
AMOUNT = Kind(_least_run, _amount_text, _amount_text, "number")
HOURS = replace(NUMBER, parse=lambda cell, context: parsing.read_hours(cell, context, context.unit), unit="h")
SHARE = Kind(parsing.read_share, _percent, holds="number", number_format="0.0%")
TOLERANCE = replace(SHARE, parse=parsing.read_tolerance)

# As an end, a day counts to its close. Only a stop, which is typed by hand, can end at a stated 00:00.
MOMENT = _moment_kind()
LAST_MOMENT = _moment_kind(end=True)
STOP_END = _moment_kind(end=True, midnight=True)
START = replace(MOMENT, parse=_start)
DAYS = Kind(lambda cell, _: parsing.read_days(_week_text(cell)), parsing.days_text, parsing.days_text)
SHIFTS = Kind(lambda cell, _: parsing.read_shifts(_week_text(cell)), parsing.shifts_text, parsing.shifts_text)
MORNING = Kind(_morning, parsing.clock_text, parsing.clock_text)
HOLIDAYS = Kind(parsing.read_holidays, _holidays_text, holds="date")
