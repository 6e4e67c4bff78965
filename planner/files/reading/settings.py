"""The Settings sheet: a name and a value a row, or names across with their values under them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time
from difflib import get_close_matches
from functools import partial
from itertools import pairwise
from typing import Any

from planner.files.reading.findings import Findings
from planner.files.reading.habits import Typed
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows import read_cell, tidy
from planner.files.reading.sheet import Broken, Padded, Raw, Sheet, shown
from planner.files.reading.table import filled_rows
from planner.files.reading.vocabulary import SETTINGS, heading_of, label, unit_of
from planner.model.book import Cell
from planner.model.calendar import with_time
from planner.text.language import tr
from planner.text.parsing import (
    BadValue,
    Style,
    fold,
    read_count,
    read_date,
    read_days,
    read_holidays,
    read_hours,
    read_number,
    read_shifts,
    split_unit,
)

Place = tuple[int, int]

_VALUE_HEADERS = ("value", "values", "valor", "valores")
_TIME_LIMIT = ("time limit", "limite de tempo", "tempo limite")
_JOINED = re.compile(r"([^:=]+)[:=] *(.+)")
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
    named = (n for line in lines for n, place in enumerate(line) if _setting(sheet.at(*place)))
    first = min(named, default=0)
    for line in lines:
        # Blocks of settings may stand side by side.
        starts = [first, *(n for n in range(first + 2, len(line)) if _starts_block(sheet, line[n : n + 2]))]
        for start, end in zip(starts, [*starts[1:], len(line)], strict=True):
            _read_line(found, line[start:end], findings)
    return found


def _starts_block(sheet: Sheet, places: list[Place]) -> bool:
    return bool(_setting(sheet.at(*places[0]))) and len(places) > 1 and sheet.at(*places[1]) is not None


def _read_line(found: SettingsSheet, line: list[Place], findings: Findings) -> None:
    """A line is a name, its value after any empty cells, and perhaps more values, a unit or an explanation."""
    sheet, name = found.sheet, tidy(found.sheet.at(*line[0]))
    cells: dict[Place, Raw] = {place: cell for place in line[1:] if (cell := tidy(sheet.at(*place))) is not None}
    if not _setting(name) and (joined := _JOINED.fullmatch(shown(name))) and _setting(joined[1]):
        name, cells = joined[1], {line[0]: joined[2]}
    if (setting := _setting(name)) is not None:
        found.entries.append(Entry(setting, heading_of(SETTINGS, shown(name)).unit))
    elif not cells or any(fold(shown(cell)) in _VALUE_HEADERS for cell in cells.values()):
        return
    elif fold(shown(name)).startswith(_TIME_LIMIT):
        findings.leave_out(sheet, line[0][0], tr("the time limit is set when solving"))
        return
    elif name is not None or not found.entries or found.entries[-1].name not in _LISTS:
        if name is not None or not all(map(_is_sentence, cells.values())):
            findings.fault(sheet, _unknown(shown(name)), *line[0])
        return
    # Past an empty value stands the explanation.
    if line[0] in cells or line[1] in cells or not any(map(_is_sentence, list(cells.values())[:1])):
        _take_cells(found.entries[-1], cells)


def _is_sentence(cell: Raw) -> bool:
    return isinstance(cell, str) and len(re.findall(r"[^\W\d]{2,}", cell)) > 3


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
    named = [row for row in rows if any(map(_setting, sheet.rows[row]))]
    if len(named) == 1 and any(_setting(left) and _setting(right) for left, right in pairwise(sheet.rows[named[0]])):
        return [[(row, column) for row in range(named[0], len(sheet.rows) + 1)] for column in sheet.columns]
    return [[(row, column) for column in range(len(sheet.columns) + 1)] for row in rows]


def _take_cells(entry: Entry, cells: dict[Place, Raw]) -> None:
    for n, (place, cell) in enumerate(cells.items()):
        if cell == "-":
            continue
        is_prose = isinstance(cell, str) and not _is_listed(entry, cell)
        if n == 0 or (entry.name in _LISTS and not is_prose):
            entry.cells[place] = cell
        elif n == 1 and isinstance(cell, str) and len(cell.split()) == 1:
            entry.unit = unit_of(cell) or entry.unit
        elif n == 1 and entry.name == "start" and isinstance(cell, time):
            entry.cells = {at: f"{shown(day)} {shown(cell)}" for at, day in entry.cells.items()}


def _is_listed(entry: Entry, text: str) -> bool:
    """Whether a further cell is more of a list, and not an explanation of it."""
    try:
        return bool(
            read_days(text) if entry.name == "working_days" else re.search(r"\d", text) and not _is_sentence(text)
        )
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
    return with_time(date.today()) if fold(shown(cell)) in ("today", "hoje") else read_date(cell, style)


def _horizon(cell: Cell, unit: str, style: Style) -> int | None:
    if re.fullmatch("auto(?:matic[ao]?)?", fold(shown(cell))):
        return None
    number, typed = split_unit(cell) if isinstance(cell, str) else (cell, "")
    if (unit_of(typed) or typed or unit) not in ("", "periods"):
        raise BadValue(tr("Give the horizon as a number of periods, or leave it empty to have one picked."))
    return read_count(number, style)
