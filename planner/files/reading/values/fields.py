"""From a row to the values of a record's fields, as the schema declares them."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import Any

from planner.files.reading.rows.dates import unit_of_dates
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import Broken, Raw, cell_of
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import PICKS, unit_alone
from planner.schema import kinds
from planner.schema.field import Field
from planner.schema.kinds import Context
from planner.text.language import tr


class FieldReader:
    """Reads each field that has a column, but for those to `skip`.

    An error in a cell that may prove harmless is put off, since that depends on the rest of the book.
    """

    def __init__(self, table: Table, rows: list[TableRow], context: Context, skip: Collection[str] = ()) -> None:
        self._schema = table.schema
        # Dates, articles and customers repeat down a column, so each column keeps what its cells were read as.
        self._columns: list[tuple[Field, int, Context, dict[Raw, Any]]] = []
        for field in table.schema.fields:
            if field.key in table.columns and field.key not in (*skip, *PICKS):
                unit = unit_of_dates(table, field.key, rows) if field.kind.holds == "date" else table.unit(field.key)
                self._columns.append((field, table.columns[field.key], replace(context, unit=unit), {}))
        units = dict(zip(PICKS, ("cm", "inch"), strict=True))
        self._picks = {key: replace(context, unit=units[key]) for key in PICKS if key in table.columns}
        self._unheld = [field for field, *_ in self._columns if not hasattr(table.schema.record, field.name)]

    def values(self, row: TableRow) -> dict[str, Any]:
        """Of the cells that are neither empty nor faulty."""
        values: dict[str, Any] = {}
        for field, column, context, known in self._columns:
            if (cell := cell_of(row.cells, column)) is None:
                continue
            # As keys, TRUE and 1 are the same, and so are figures whose formats show different units.
            is_apart = type(cell) is bool or (row.index, column) in row.table.sheet.units
            if is_apart or (value := known.get(cell)) is None:
                value = _value(row, field, _as_shown(row, field.key, context))
            if value is not None:
                values[field.name] = value
                known[None if is_apart else cell] = value
        if self._picks:
            values["picks_per_cm"] = self._picks_in(row)
        return values

    def record(self, row: TableRow, **given: Any) -> Any:
        """`given` is for what the row has no value of its own for."""
        values = given | self.values(row)
        unheld = [(field, values.pop(field.name)) for field in self._unheld if field.name in values]
        record = self._schema.record(**values)
        for field, value in unheld:
            record = field.set(record, value)
        return record

    def _picks_in(self, row: TableRow) -> float | None:
        """Order systems write 0 for none."""
        picks = {}
        for key, context in self._picks.items():
            if isinstance(row.raw(key), Broken):
                row.findings.put_off.append((row.table.sheet.name, row.index, key))
            elif value := row.value(key, kinds.PICKS.parse, _as_shown(row, key, context)):
                picks[key] = round(value * row.table.scale(key), 12) if row.table.scale(key) != 1 else value
        if len(picks) > 1 and not math.isclose(*picks.values(), rel_tol=0.03):
            row.fault(PICKS[1], tr("The picks per cm and per inch disagree. Keep one."))
        return next(iter(picks.values()), None)


def _as_shown(row: TableRow, key: str, context: Context) -> Context:
    """The unit that a cell's format shows comes before the header's."""
    shown = row.table.sheet.units.get((row.index, row.table.columns[key]))
    return replace(context, unit=unit_alone(shown) or context.unit) if shown else context


def _value(row: TableRow, field: Field, context: Context) -> Any:
    kind = field.kind
    if field.harmless and isinstance(row.raw(field.key), Broken):
        row.findings.put_off.append((row.table.sheet.name, row.index, field.key))
        return None
    if kind.holds in ("name", "label"):
        text = row.text(field.key, is_label=kind.holds == "label")
        return kind.parse(text, context) if text else None
    return row.value(field.key, kind.parse, context)
