"""An import under way: the sheets, the planner's answers so far, and what they read as."""

import json
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QWidget

from planner.files.reading import Reading, ReadOptions, read_sheets
from planner.files.reading.sheet import Sheet, column_letter
from planner.files.reading.table import Table
from planner.files.reading.vocabulary import ORDERS
from planner.solving.fingerprint import digest_of
from planner.text.language import tr
from planner.text.parsing import fold
from planner.ui.state import preferences
from planner.ui.state.jobs import Job, wait_for


class Draft:
    """`reading` may lag behind `options`; `poll` and `finish` bring it up to date."""

    def __init__(self, parent: QWidget, name: str, sheets: list[Sheet], options: ReadOptions) -> None:
        self.name = name
        self.options = options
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
        layout, self._layout = self._layout, _layout_key(reading.table)
        if layout != self._layout and not self.options.columns and (columns := _recall(self._layout)):
            self.change(columns=columns)

    def map_column(self, column: int, field: str) -> None:
        """A field has one column, so the one that was chosen for it before gives it up."""
        others = {at: "" if other == field else other for at, other in self.options.columns.items()}
        self.change(columns=others | {_column_key(column): field})

    def remember_columns(self) -> None:
        """Columns that were left without a field are remembered too, so that they are not offered again."""
        table = self.reading.table
        if table.header_row >= 0:
            spare = (at for at, header in enumerate(table.headers) if header and at not in table.columns.values())
            columns = dict.fromkeys(map(_column_key, spare), "") | dict(self.options.columns)
            preferences.keep(self._layout, json.dumps(columns))


def _column_key(column: int) -> str:
    return f"${column_letter(column)}"


def _layout_key(table: Table) -> str:
    return "columns/" + digest_of([(at, fold(header)) for at, header in enumerate(table.headers) if header])


def _recall(layout: str) -> dict[str, str]:
    try:
        columns = dict(json.loads(preferences.text(layout, "{}")))
    except (ValueError, TypeError):
        return {}
    return {str(at): field for at, field in columns.items() if field in ("", *ORDERS.fields)}
