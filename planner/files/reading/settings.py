"""The Settings sheet: a name and a value a row, or names across with their values under them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time
from difflib import get_close_matches
from functools import partial
from typing import Any

from planner.core.language import tr
from planner.core.plan import Cell
from planner.core.spelling import (
    BadValue,
    Style,
    fold,
    read_count,
    read_days,
    read_holidays,
    read_hours,
    read_moment,
    read_number,
    read_shifts,
    split_unit,
)
from planner.files.reading.findings import Findings
from planner.files.reading.habits import Typed
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows import read_cell, tidy
from planner.files.reading.sheet import Broken, Padded, Raw, Sheet, shown
from planner.files.reading.table import filled_rows
from planner.files.reading.vocabulary import SETTINGS, heading_of, label, unit_of

Place = tuple[int, int]

_VALUE_HEADERS = ("value", "values", "valor", "valores")
_DURATIONS = ("period_hours", "setup_hours", "same_article_hours")
_LISTS = ("holidays", "working_hours", "working_days")


@dataclass(slots=True)
class Entry:
    """A setting and the cells of its value, of which only a list has several."""

    name: str
    unit: str
    cells: dict[Place, Raw] = field(default_factory=dict)


@dataclass(slots=True)
class SettingsSheet:
    sheet: Sheet
    entries: list[Entry] = field(default_factory=list)

    def typed_cells(self) -> Iterator[Typed]:
        for entry in self.entries:
            for place, cell in entry.cells.items():
                if isinstance(cell, str):
                    yield Typed(entry.name, cell, self.sheet, *place)

    def place_of(self, name: str) -> Place | None:
        return next((place for entry in self.entries if entry.name == name for place in entry.cells), None)


def find_settings(sheet: Sheet, options: ReadOptions, findings: Findings) -> SettingsSheet:
    found = SettingsSheet(sheet)
    lines = _lines(sheet, options, findings)
    known = [line for line in lines if any(_setting(sheet.at(*place)) for place in line)]
    # Values stand right after the names, so a third column of explanations is never taken for one.
    offset = next((n for line in known for n, place in enumerate(line) if _setting(sheet.at(*place))), 0)
    gap = _gap_to_values(sheet, lines, offset)
    for line in lines:
        named, places = line[offset], line[offset + gap :]
        name, cells = tidy(sheet.at(*named)), [tidy(sheet.at(*place)) for place in places]
        if (setting := _setting(name)) is not None:
            found.entries.append(Entry(setting, heading_of(SETTINGS, shown(name)).unit))
        elif cells[0] is None or fold(shown(cells[0])) in _VALUE_HEADERS:
            continue
        elif name is not None or not found.entries or found.entries[-1].name not in _LISTS:
            findings.fault(sheet, _unknown(shown(name)), *named)
            continue
        _take_cells(found.entries[-1], places, cells)
    return found


def _setting(cell: Raw) -> str | None:
    return heading_of(SETTINGS, cell).field if isinstance(cell, str) else None


def _lines(sheet: Sheet, options: ReadOptions, findings: Findings) -> list[list[Place]]:
    """The places of each row, or of each column where the names run across; each has room for a name and a value."""
    rows = []
    for row in filled_rows(sheet):
        if (sheet.name, row) in options.left_out:
            findings.leave_out(sheet, row, tr("by your choice"))
        else:
            rows.append(row)
    across = next((row for row in rows if len({_setting(cell) for cell in sheet.rows[row]} - {None}) > 1), None)
    if across is not None and sum(any(map(_setting, sheet.rows[row])) for row in rows) == 1:
        return [[(row, column) for row in range(across, len(sheet.rows) + 1)] for column in sheet.columns]
    return [[(row, column) for column in range(len(sheet.columns) + 1)] for row in rows]


def _gap_to_values(sheet: Sheet, lines: list[list[Place]], offset: int) -> int:
    """1, unless empty columns part the names from the values."""
    named = [line for line in lines if _setting(sheet.at(*line[offset]))]
    for gap in range(1, len(lines[0]) - offset if lines else 0):
        if any(sheet.at(*line[offset + gap]) is not None for line in lines):
            cells = [shown(sheet.at(*line[offset + gap])) for line in named]
            return gap if all(len(cell.split()) < 6 or cell[0].isdigit() for cell in cells) else 1
    return 1


def _take_cells(entry: Entry, places: list[Place], cells: list[Raw]) -> None:
    for n, (place, cell) in enumerate(zip(places, cells, strict=True)):
        if cell is None or cell == "-":
            continue
        is_prose = isinstance(cell, str) and not cell[0].isdigit() and not _is_days(entry, cell)
        if n == 0 or (entry.name in _LISTS and not is_prose):
            entry.cells[place] = cell
        elif n == 1 and isinstance(cell, str) and len(cell.split()) == 1:
            entry.unit = unit_of(cell) or entry.unit
        elif n == 1 and entry.name == "start" and isinstance(cell, time):
            entry.cells = {at: f"{shown(day)} {shown(cell)}" for at, day in entry.cells.items()}


def _is_days(entry: Entry, text: str) -> bool:
    try:
        return entry.name == "working_days" and bool(read_days(text))
    except BadValue:
        return False


def _unknown(name: str) -> str:
    labels = [label(setting) for setting in SETTINGS.fields]
    if close := get_close_matches(name[:60].capitalize(), labels, n=1, cutoff=0.75):
        return tr("There is no such setting. Is it {name}? Mend the name, or leave the row out.", name=close[0])
    return tr("There is no such setting. Leave the row out, or use one of: {names}.", names=", ".join(labels))


def read_settings(found: SettingsSheet, style: Style, findings: Findings) -> dict[str, Any]:
    """The values that are given, by the fields of Settings, and "looms"."""
    values: dict[str, Any] = {}
    for entry in found.entries:
        for place, cell in entry.cells.items():
            plain = cell.value if isinstance(cell, Padded) else None if isinstance(cell, Broken) else cell
            value = read_cell(found.sheet, place, cell, partial(_value, entry, plain, style), findings)
            if value is None:
                continue
            if entry.name in _LISTS:
                values[entry.name] = tuple(sorted({*values.get(entry.name, ()), *value}))
            elif values.setdefault(entry.name, value) != value:
                findings.fault(found.sheet, tr("This setting stands twice. Keep one."), *place)
    return values


def _value(entry: Entry, cell: Cell, style: Style) -> Any:
    match entry.name:
        case "start":
            return _start(cell, style)
        case "holidays":
            return read_holidays(cell, style)
        case "working_days":
            return read_days(shown(cell))
        case "working_hours":
            return read_shifts(shown(cell))
        case "horizon":
            return _horizon(cell, entry.unit, style)
        case "looms":
            return read_count(cell, style)
    return read_hours(cell, style, entry.unit) if entry.name in _DURATIONS else read_number(cell, style)


def _start(cell: Cell, style: Style) -> datetime:
    start = date.today() if fold(shown(cell)) in ("today", "hoje") else read_moment(cell, style)
    if isinstance(start, int):
        raise BadValue(tr("Type a date with its year, such as 2027-01-24."))
    return as_start(start)


def as_start(day: date) -> datetime:
    return day if isinstance(day, datetime) else datetime.combine(day, time())


def _horizon(cell: Cell, unit: str, style: Style) -> int | None:
    if re.fullmatch("auto(?:matic[ao]?)?", fold(shown(cell))):
        return None
    number, typed = split_unit(cell) if isinstance(cell, str) else (cell, "")
    if (unit_of(typed) or typed or unit) not in ("", "periods"):
        raise BadValue(tr("Give the horizon as a number of periods, or leave it empty to have one picked."))
    return read_count(number, style)
