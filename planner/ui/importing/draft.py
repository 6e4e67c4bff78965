"""An import under way: the sheets, the planner's answers so far, and what they read as."""

import json
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from planner.files.reading import Reading, ReadOptions, read_sheets
from planner.files.reading.columns.choices import NO_FIELD
from planner.files.reading.rows.dates import year_columns
from planner.files.reading.rows.statuses import is_closed
from planner.files.reading.sheet import Sheet, column_letter, shown
from planner.files.reading.tables.table import Table
from planner.schema.tables import ORDERS
from planner.solving.fingerprint import digest_of
from planner.text.language import tr
from planner.text.parsing import fold
from planner.ui.state import preferences
from planner.ui.state.jobs import Job, wait_for

_STATUSES = "import/statuses"
# The headers of the latest mappings, by their keys. One is taken for a file that has this share of its headers.
_LAYOUTS, _MOST_LAYOUTS, _LEAST_SHARED = "import/layouts", 30, 0.75
# Those in which release 1.0 read any text that was not Unicode.
_FIRST_CODE_PAGES = ("cp1252", "cp850", "mac_roman")


class Draft:
    """`reading` may lag behind `options`; `poll` and `finish` bring it up to date."""

    def __init__(self, parent: QWidget, name: str, sheets: list[Sheet], options: ReadOptions) -> None:
        self.name = name
        self.options = replace(options, statuses=_recall_statuses())
        self._sheets = sheets
        self._job: tuple[ReadOptions, Job[Reading]] | None = None
        self._read_with: ReadOptions | None = None
        self._layout = ""
        self.reading: Reading
        self.finish(parent)

    @property
    def is_current(self) -> bool:
        return self._read_with is self.options

    def change(self, **changes: Any) -> None:
        self.options = replace(self.options, **changes)

    def poll(self) -> bool:
        """Moves the reading on without waiting, and says whether it has just come up to date."""
        if self._job is not None and self._job[1].done():
            (options, job), self._job = self._job, None
            if options is self.options:
                self._take(job.answer())
                return self.is_current
        if self._job is None and not self.is_current:
            self._job = self.options, Job("reading", partial(read_sheets, self._sheets, self.options))
        return False

    def finish(self, parent: QWidget) -> None:
        """Waits until the reading is up to date, and no thread is left at work."""
        waiting = tr("Reading {name}…", name=self.name)
        while self._job is not None or not self.is_current:
            self.poll()
            if self._job is not None:
                wait_for(parent, waiting, partial(self._job[1].done, None))

    def abandon(self, parent: QWidget) -> None:
        """Goes back to the answers that the reading was made with."""
        self.options = self._read_with or self.options
        self.finish(parent)

    def _take(self, reading: Reading) -> None:
        self.reading, self._read_with = reading, self.options
        layout, self._layout = self._layout, _layout_key(reading.table.headers)
        if layout != self._layout and not self.options.columns and (columns := _recall(reading.table)):
            self.change(columns=columns)
        if (
            layout != self._layout
            and self.options.deliveries is None
            and preferences.text(f"{self._layout}-deliveries")
        ):
            self.change(deliveries=True)

    def map_column(self, column: int, field: str) -> None:
        """A field has one column, so the one that was chosen for it before gives it up."""
        others = {at: "" if other == field else other for at, other in self.options.columns.items()}
        self.change(columns=others | {_column_key(column): field or NO_FIELD})

    def remember(self, *, columns: bool) -> None:
        """For files with the same headers. Columns that were left without a field are not offered again, and
        a guess that the planner has seen is no longer one."""
        table = self.reading.table
        preferences.keep(_STATUSES, json.dumps(dict(self.options.statuses)))
        if self.options.deliveries is not None:
            preferences.keep(f"{self._layout}-deliveries", "yes" if self.options.deliveries else "")
        if columns and table.header_row >= 0:
            spare = (at for at, header in enumerate(table.headers) if header and at not in table.columns.values())
            guessed = {at: key for key, at in table.columns.items() if _is_guess(table, key, at)}
            seen = {_column_key(at): key for at, key in (dict.fromkeys(spare, "") | guessed).items()}
            preferences.keep(self._layout, json.dumps(seen | dict(self.options.columns)))
            others = {key: headers for key, headers in _stored(_LAYOUTS).items() if key != self._layout}
            latest = [*others.items(), (self._layout, table.headers)][-_MOST_LAYOUTS:]
            preferences.keep(_LAYOUTS, json.dumps(dict(latest)))


def _is_guess(table: Table, key: str, column: int) -> bool:
    heading = table.heading(column)
    return key != "line" and (heading.weak > 0 or (key in ORDERS.needs and heading.field != key))


def _column_key(column: int) -> str:
    return f"${column_letter(column)}"


def _layout_key(headers: list[str]) -> str:
    return "columns/" + digest_of([(at, fold(header)) for at, header in enumerate(headers) if header])


def _stored(key: str) -> dict[str, object]:
    try:
        return {str(name): value for name, value in dict(json.loads(preferences.text(key, "{}"))).items()}
    except (ValueError, TypeError):
        return {}


def _headers_as_once_read(table: Table) -> Iterator[list[str]]:
    """A mapping goes by the columns' letters, so it holds though it was made with another header row or code page."""
    yield table.headers
    sheet = table.sheet
    for cells in sheet.rows[: table.header_row + 1]:
        yield [shown(cell) for cell in cells]
        for encoding in _FIRST_CODE_PAGES if sheet.encoding else ():
            yield [shown(cell).encode(sheet.encoding, "replace").decode(encoding, "replace") for cell in cells]


def _of_a_like_layout(headers: list[str]) -> dict[str, object]:
    """The mapping of a file that has since gained, lost or moved a few columns, by where its headers stand now."""
    places = {fold(header): at for at, header in enumerate(headers) if header and headers.count(header) == 1}
    known = [
        [str(header) for header in each] for each in reversed(_stored(_LAYOUTS).values()) if isinstance(each, list)
    ]
    # An earlier release kept no headers, so a mapping of its own is found only where one column is new.
    for old in (*known, *(headers[:at] + headers[at + 1 :] for at in range(len(headers)))):
        named = {_column_key(at): places.get(fold(header)) for at, header in enumerate(old) if header}
        shared = sum(at is not None for at in named.values())
        if shared >= _LEAST_SHARED * max(len(named), len(places)) and (stored := _stored(_layout_key(old))):
            return {_column_key(at): key for column, key in stored.items() if (at := named.get(column)) is not None}
    return {}


def _recall(table: Table) -> dict[str, str]:
    stored = next(filter(None, (_stored(_layout_key(headers)) for headers in _headers_as_once_read(table))), {})
    stored = stored or _of_a_like_layout(table.headers)
    columns = {at: key for at, key in stored.items() if isinstance(key, str) and key in ("", NO_FIELD, *ORDERS.headers)}
    # "" is a column that was only passed over, perhaps before Loomplan knew its field or the orders had a use for it.
    for column, header in enumerate(table.headers):
        key = table.heading(column).field
        is_rare = key is not None and ((field := table.field_of(key)) is None or field.rare)
        is_part = column in (*table.named.get("line", ()), *year_columns(table))
        if columns.get(_column_key(column)) == "" and (is_rare or is_part or is_closed(header)):
            del columns[_column_key(column)]
    return columns


def _recall_statuses() -> dict[str, bool]:
    return {status: planned for status, planned in _stored(_STATUSES).items() if isinstance(planned, bool)}
