"""The Settings sheet: a name and a value a row, or names across with their values under them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import time, timedelta
from difflib import get_close_matches
from itertools import pairwise
from typing import Any

from planner.files.reading.findings import Findings
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.row import read_cell
from planner.files.reading.sheet import NOTHING, Raw, Sheet, address, shown, tidy
from planner.files.reading.tables.table import filled_rows
from planner.files.reading.values.notation import Typed
from planner.files.reading.values.setting_lists import (
    Cells,
    Place,
    is_list,
    is_listed,
    is_sentence,
    joined,
    may_be_range,
)
from planner.files.reading.vocabulary import heading_of, unit_of, words_of
from planner.schema import kinds
from planner.schema.field import Field
from planner.schema.kinds import Context
from planner.schema.tables import SETTINGS
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.words import fold, words

_JOINED = re.compile(r"([^:=]+)[:=] *(.+)")
_CLOCK = re.compile(r"\d\d?[:h]\d\d(?::\d\d)?(?: ?[ap]m)?|\d\d? ?(?:h|[ap]m)")
_WITH_UNITS = (kinds.HOURS.parse, kinds.HORIZON.parse, kinds.DAY_COUNT.parse)


@dataclass(slots=True)
class Entry:
    """A setting and the cells of its value, of which only a list has several. `labels` stand among or above them."""

    field: Field
    unit: str
    cells: Cells
    labels: list[Place]


@dataclass(slots=True)
class SettingsSheet:
    """`unread` are the cells that belong to no value, `explaining` the columns whose header says so, and `headed`
    has the header of each column that is for neither values nor explanations."""

    sheet: Sheet
    entries: list[Entry] = field(default_factory=list)
    unread: Cells = field(default_factory=dict)
    explaining: set[int] = field(default_factory=set)
    headed: dict[int, Place] = field(default_factory=dict)

    def typed_cells(self) -> Iterator[Typed]:
        for entry in self.entries:
            for place, cell in entry.cells.items():
                if isinstance(cell, str):
                    yield Typed(entry.field.kind.holds, cell, self.sheet, *place)

    def place_of(self, name: str) -> Place | None:
        return next((place for entry in self.entries if entry.field.name == name for place in entry.cells), None)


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
    for entry in found.entries:
        if is_list(entry.field):
            apart, entry.cells = entry.cells, joined(entry.field, entry.cells)
            if len(entry.cells) > 1 and entry.labels and entry.field.key != "holidays":
                findings.fault(sheet, _time_off(), *entry.labels[0])
            elif len(apart) == 2 and entry.cells == apart and may_be_range(entry.field, apart):
                text = tr(
                    "{first} and {last} are read as two days. For all the days between them, type {first} - {last}.",
                    **dict(zip(("first", "last"), map(shown, apart.values()), strict=True)),
                )
                findings.warn(sheet, text)
    _note_unread(found, findings)
    return found


def _starts_block(sheet: Sheet, places: list[Place]) -> bool:
    return bool(_setting(sheet.at(*places[0]))) and len(places) > 1 and sheet.at(*places[1]) is not None


def _setting(cell: Raw) -> Field | None:
    key = heading_of(SETTINGS, cell).field if isinstance(cell, str) else None
    header = SETTINGS.headers[key] if key else None
    return header if isinstance(header, Field) else None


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


def _read_line(found: SettingsSheet, line: list[Place], findings: Findings) -> None:
    """A line is a name, its value after any empty cells, and perhaps more values, a unit or an explanation."""
    sheet, name = found.sheet, tidy(found.sheet.at(*line[0]))
    cells: Cells = {place: cell for place in line[1:] if (cell := tidy(sheet.at(*place))) is not None}
    if not _setting(name) and (both := _JOINED.fullmatch(shown(name))) and _setting(both[1]):
        name, cells = both[1], {line[0]: both[2], **cells}
    if (setting := _setting(name)) is not None:
        found.entries.append(Entry(setting, heading_of(SETTINGS, shown(name)).unit, {}, []))
    elif any(fold(shown(cell)) in words("headers.value") for cell in cells.values()):
        for place, cell in cells.items():
            if fold(shown(cell)) in words("headers.explanation"):
                found.explaining.add(place[1])
            elif words("headers.value", "calendar.from", "calendar.to").isdisjoint(words_of(shown(cell))):
                found.headed[place[1]] = place
        return
    elif not cells:
        # Above the first setting, a line of text is a title.
        found.unread.update({line[0]: name} if name is not None and found.entries else {})
        return
    elif fold(shown(name)).startswith(tuple(words("cells.time_limit"))):
        findings.leave_out(sheet, line[0][0], tr("the time limit is set when solving"))
        return
    elif name is not None or not found.entries or not is_list(found.entries[-1].field):
        if name is not None or not all(map(is_sentence, cells.values())):
            findings.fault(sheet, _unknown(shown(name)), *line[0])
        else:
            found.unread.update(cells)
        return
    entry = found.entries[-1]
    # Past an empty value stands the explanation.
    has_value = line[0] in cells or line[1] in cells or not any(map(is_sentence, list(cells.values())[:1]))
    for n, (place, cell) in enumerate(cells.items()):
        if has_value and _take(entry, place, cell, n):
            entry.labels += [found.headed[place[1]]] if place[1] in found.headed else []
            continue
        found.unread[place] = cell
        is_explanation = place == next(reversed(cells)) and (is_sentence(cell) or place[1] in found.explaining)
        entry.labels += [] if is_explanation else [place]


def _take(entry: Entry, place: Place, cell: Raw, n: int) -> bool:
    """Makes the nth cell of a line part of the setting's value, if it is one."""
    if is_list(entry.field):
        if is_taken := n == 0 or is_listed(entry.field, cell):
            entry.cells[place] = cell
        return is_taken
    text, parse = fold(shown(cell)), entry.field.kind.parse
    if cell in NOTHING:
        pass
    elif n == 0:
        entry.cells[place] = cell
    elif n == 1 and parse in _WITH_UNITS and text.strip("()[].").isalpha() and unit_of(text):
        entry.unit = unit_of(text)
    elif n == 1 and (text == "%" if parse is kinds.TOLERANCE.parse else _is_clock(entry, cell)):
        entry.cells = {at: f"{shown(value)} {text}" for at, value in entry.cells.items()}
    else:
        return False
    return True


def _is_clock(entry: Entry, cell: Raw) -> bool:
    is_time = isinstance(cell, time | timedelta) or _CLOCK.fullmatch(fold(shown(cell)))
    return entry.field.key == "start" and bool(is_time)


def _note_unread(found: SettingsSheet, findings: Findings) -> None:
    for explains, note in ((False, findings.warn), (True, findings.remark)):
        cells = {place: cell for place, cell in found.unread.items() if (place[1] in found.explaining) == explains}
        if texts := [f'{address(*place)} "{shown(cell)[:60]}"' for place, cell in cells.items()]:
            note(
                found.sheet,
                tr("These cells are no part of a setting, and are not read: {cells}.", cells=names_text(texts, 20)),
            )


def _unknown(name: str) -> str:
    titles = [header.title for header in SETTINGS.headers.values()]
    if close := get_close_matches(name[:60].capitalize(), titles, n=1, cutoff=0.75):
        return tr("There is no such setting. Is it {name}? Mend the name, or leave the row out.", name=close[0])
    return tr("There is no such setting. Leave the row out, or use one of: {names}.", names=", ".join(titles))


def read_settings(found: SettingsSheet, context: Context, findings: Findings) -> dict[str, Any]:
    """The values that are given, by the fields of Settings, and "looms"."""
    values: dict[str, Any] = {}
    for entry in found.entries:
        name, stated = entry.field.name, replace(context, unit=entry.unit)
        for place, cell in entry.cells.items():
            value = read_cell(found.sheet, place, findings, entry.field.kind.parse, cell, stated)
            if value is None:
                continue
            if is_list(entry.field):
                values[name] = tuple(sorted({*values.get(name, ()), *value}))
                if entry.field.kind.parse is kinds.SHIFTS.parse and _has_break(values[name]) and not entry.labels:
                    findings.fault(found.sheet, _time_off(), *place)
            elif values.setdefault(name, value) != value:
                findings.fault(found.sheet, tr("This setting stands twice. Keep one."), *place)
    return values


def _has_break(shifts: tuple[tuple[int, int], ...]) -> bool:
    """A span inside another adds no working time, so it may be meant to take some away."""
    return any(start < inner[0] and inner[1] < end for start, end in shifts for inner in shifts)


def _time_off() -> str:
    return tr("Part of this setting could be time off. Give only the working time.")
