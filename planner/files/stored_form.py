"""A plan's records as JSON values and back, checked against the records' own type annotations.

The names of the records' fields are therefore the stored format: renaming one needs an upgrade step in `saved`.
"""

import math
import re
from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime, time, timedelta
from enum import EnumType
from functools import cache
from types import NoneType, UnionType
from typing import Any, get_args, get_origin, get_type_hints

from planner.model.book import Cell

_Reader = Callable[[Any], Any]
_LARGEST_WHOLE = 10**18


class Misshapen(ValueError):
    """A value that is not what the format has in its place. `path` leads to it."""

    def __init__(self, *path: str | int) -> None:
        super().__init__(*path)
        self.path = path

    def __str__(self) -> str:
        return "".join(f"[{step}]" if isinstance(step, int) else f".{step[:40]}" for step in self.path).lstrip(".")


def to_stored(value: Any) -> Any:
    """A record or a value as JSON. A field that is empty, and is so by default, is left out."""
    if isinstance(value, tuple):
        return [to_stored(item) for item in value]
    if isinstance(value, date):
        return value.isoformat()
    if not is_dataclass(value):
        return value
    record = {}
    for field in fields(value):
        item = getattr(value, field.name)
        if item != field.default or item or type(item) in (int, float):
            record[field.name] = [_extra(*pair) for pair in item] if field.name == "extra" else to_stored(item)
    return record


def _extra(header: str, cell: Cell) -> list[object]:
    """A cell may hold text that looks like a date, so a real one says what it is."""
    if isinstance(cell, timedelta):
        return [header, {"seconds": cell.total_seconds()}]
    if isinstance(cell, date | time):
        return [header, {"time" if isinstance(cell, time) else "date": cell.isoformat()}]
    return [header, str(cell) if isinstance(cell, float) and not math.isfinite(cell) else cell]


def from_stored(kind: type, value: object) -> Any:
    """The record of this kind. Raises Misshapen."""
    return _reader(kind)(value)


def _at(step: str | int, read: _Reader, value: object) -> Any:
    try:
        return read(value)
    except Misshapen as error:
        raise Misshapen(step, *error.path) from None
    except (ValueError, TypeError, OverflowError):
        raise Misshapen(step) from None


def _expect(holds: bool, value: Any) -> Any:
    if not holds:
        raise Misshapen
    return value


def _day_or_moment(text: str) -> date:
    moment = datetime.fromisoformat(text)
    if moment.tzinfo is not None:
        raise Misshapen
    return moment if len(text) > len("2027-01-04") else moment.date()


def _cell(value: object) -> Cell:
    match value:
        case {"date": str(text)}:
            # The first release kept the time zone of an ods cell.
            return _day_or_moment(re.sub(r"(?<=:\d\d)(\.\d+)?(?:Z|[-+]\d\d:[\d:.]+)$", r"\1", text))
        case {"time": str(text)}:
            return time.fromisoformat(text).replace(tzinfo=None)
        case {"seconds": int(seconds) | float(seconds)}:
            return timedelta(seconds=seconds)
        case None | str() | int() | float():
            return value
    raise Misshapen


_PLAIN: dict[object, _Reader] = {
    NoneType: lambda value: _expect(value is None, None),
    str: lambda value: _expect(type(value) is str, value),
    bool: lambda value: _expect(type(value) is bool, value),
    int: lambda value: _expect(type(value) is int and abs(value) <= _LARGEST_WHOLE, value),
    float: lambda value: _expect(type(value) in (int, float) and math.isfinite(value), value),
    date: lambda value: _expect(type(day := _day_or_moment(value)) is date, day),
    datetime: lambda value: _expect(type(moment := _day_or_moment(value)) is datetime, moment),
    Cell: _cell,
}


@cache
def _reader(kind: Any) -> _Reader:
    if kind in _PLAIN:
        return _PLAIN[kind]
    if isinstance(kind, EnumType):
        return kind
    if isinstance(kind, UnionType):
        return _either([_reader(option) for option in get_args(kind)])
    if get_origin(kind) is tuple:
        return _tuple([_reader(item) for item in get_args(kind) if item is not ...], any_length=... in get_args(kind))
    return _record(kind)


def _either(readers: list[_Reader]) -> _Reader:
    def read(value: object) -> Any:
        for reader in readers[:-1] if value is not None else ():
            try:
                return reader(value)
            except (ValueError, TypeError):
                continue
        return readers[-1](value)

    return read


def _tuple(readers: list[_Reader], *, any_length: bool) -> _Reader:
    def read(value: Any) -> tuple[Any, ...]:
        _expect(isinstance(value, list) and (any_length or len(value) == len(readers)), value)
        return tuple(_at(index, readers[0 if any_length else index], item) for index, item in enumerate(value))

    return read


def _record(kind: Any) -> _Reader:
    readers = {name: _reader(hint) for name, hint in get_type_hints(kind).items()}
    required = {field.name for field in fields(kind) if field.default is MISSING and field.default_factory is MISSING}

    def read(value: Any) -> Any:
        _expect(isinstance(value, dict), value)
        if odd := (required - value.keys()) | (value.keys() - readers.keys()):
            raise Misshapen(min(odd))
        return kind(**{name: _at(name, readers[name], item) for name, item in value.items()})

    return read
