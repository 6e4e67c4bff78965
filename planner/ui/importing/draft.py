"""An import under way: the sheets, the planner's answers so far, and what they read as."""

import json
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from planner.files.reading import Reading, ReadOptions, read_sheets
from planner.files.reading.columns.choices import NO_FIELD
from planner.files.reading.sheet import Sheet
from planner.files.reading.tables.table import Table
from planner.schema.tables import ORDERS
from planner.text.language import tr
from planner.ui.importing.mappings import column_key, keep_columns, layout_key, recalled_columns, stored
from planner.ui.state import preferences
from planner.ui.state.jobs import Job, wait_for

_STATUSES = "import/statuses"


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
        layout, self._layout = self._layout, layout_key(reading.table.headers)
        if layout == self._layout:
            return
        if not self.options.columns and (columns := recalled_columns(reading.table)):
            self.change(columns=columns)
        if self.options.deliveries is None and preferences.text(f"{self._layout}-deliveries"):
            self.change(deliveries=True)

    def map_column(self, column: int, field: str) -> None:
        """A field has one column, so the one that was chosen for it before gives it up."""
        others = {at: "" if other == field else other for at, other in self.options.columns.items()}
        self.change(columns=others | {column_key(column): field or NO_FIELD})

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
            seen = {column_key(at): key for at, key in (dict.fromkeys(spare, "") | guessed).items()}
            keep_columns(table.headers, seen | dict(self.options.columns))


def _is_guess(table: Table, key: str, column: int) -> bool:
    heading = table.heading(column)
    return key != "line" and (heading.weak > 0 or (key in ORDERS.needs and heading.field != key))


def _recall_statuses() -> dict[str, bool]:
    return {status: planned for status, planned in stored(_STATUSES).items() if isinstance(planned, bool)}
