"""From the rows of the order table to orders."""

import math
import re
from collections import Counter
from datetime import date

from planner.files.reading.findings import Findings
from planner.files.reading.rows import Row, check_columns, other_columns
from planner.files.reading.sheet import Broken, Padded, Raw, cell_of, column_letter, shown
from planner.files.reading.table import Table
from planner.files.reading.vocabulary import PICKS, QUANTITIES, label, lacks_unit, unit_of, unused
from planner.model.book import Cell, LoomLine, Moment, OrderLine, Unit
from planner.model.quantities import type_key
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.parsing import (
    BadValue,
    Style,
    fold,
    read_count,
    read_hours,
    read_moment,
    read_number,
    read_week,
    split_unit,
)

_LENGTHS = ("metres", "yards")
_TIMES = ("hours", "minutes")
_ANY_LOOM = ("all", "any", "*", "todos", "qualquer")
_TYPE_SEPARATORS = (r"[,;\n]", r"[;\n]", r"[,;\n/|+]| (?:or|ou|and|e) ")
_CM_PER_INCH = 2.54


def check_order_columns(table: Table, rows: list[Row], findings: Findings) -> bool:
    """Settles which columns give the quantity, and says whether the orders can be read."""
    _drop_spare_quantities(table, rows)
    before = len(findings.faults)
    check_columns(table, ("order", "due"), findings)
    quantities = [field for field in QUANTITIES if field in table.fields]
    if not quantities:
        remedy = tr("No column gives the quantity. Head one Hours, Periods, Metres or Yards, or say which it is.")
        findings.fault(table.sheet, remedy + _offers(table), question="columns")
    elif set(quantities) <= set(_LENGTHS) and table.fields.isdisjoint(PICKS):
        remedy = tr("Lengths need a column of Picks/cm or Picks/inch, to work out their loom time.")
        findings.fault(table.sheet, remedy + _offers(table), question="columns")
    elif len(quantities) > 1 and sum(len(_given(row)) > 1 for row in rows) > len(rows) / 2:
        names = names_text([table.column_text(table.columns[field]) for field in quantities if field in table.columns])
        remedy = tr("Several columns give the quantity: {names}. Choose the one to plan by.", names=names)
        findings.fault(table.sheet, remedy, question="columns")
    return len(findings.faults) == before


def _offers(table: Table) -> str:
    free = [at for at, header in enumerate(table.headers) if lacks_unit(header) and at not in table.columns.values()]
    names = names_text([table.column_text(column) for column in free])
    return " " + tr("These state no unit that can be used: {names}.", names=names) if free else ""


def _drop_spare_quantities(table: Table, rows: list[Row]) -> None:
    """A length with no picks beside a time is only information; so is a quantity beside the one that was chosen."""
    present = [field for field in QUANTITIES if field in table.columns]
    spare = [field for field in present if field in _LENGTHS and table.fields.isdisjoint(PICKS)]
    chosen = [field for field in present if table.columns[field] in table.chosen]
    if chosen and any(len(_given(row)) > 1 for row in rows):
        spare = present
    spare = [field for field in spare if field not in chosen]
    if len(spare) < len(present):
        for field in spare:
            del table.columns[field]


def _given(row: Row) -> list[str]:
    filled = [field for field in QUANTITIES if row.has(field)]
    return [field for field in filled if row.raw(field) not in (0, "0")] or filled[:1]


def quantity_field(row: Row) -> str:
    """The field whose cell holds the row's quantity, or should."""
    return (_given(row) or [field for field in QUANTITIES if field in row.table.columns])[0]


def read_orders(table: Table, rows: list[Row], looms: tuple[LoomLine, ...], style: Style) -> tuple[OrderLine, ...]:
    """An order for each row, with a harmless value in place of each faulty one, so that the rest can be checked."""
    extras = _extra_headers(table, rows)
    types = {type_key(loom.type) for loom in looms}
    return tuple(_order(row, extras, types, style) for row in rows)


def _extra_headers(table: Table, rows: list[Row]) -> dict[int, str]:
    seen: Counter[str] = Counter()
    headers = {}
    for column in other_columns(table, rows):
        header = unused(table.headers[column]) or tr("Column {letter}", letter=column_letter(column))
        seen[header] += 1
        headers[column] = header if seen[header] == 1 else f"{header} {seen[header]}"
    return headers


def _order(row: Row, extras: dict[int, str], types: set[str], style: Style) -> OrderLine:
    quantity, unit = _quantity(row, style) or (1, Unit.HOURS)
    penalty = row.value("late_penalty", read_number, style)
    kept = ((header, cell_of(row.cells, column)) for column, header in extras.items())
    return OrderLine(
        name=row.text("order"),
        quantity=quantity,
        unit=unit,
        picks_per_cm=_picks(row, style, needed=unit in _LENGTHS),
        release=moment_in(row, "release", style),
        due=moment_in(row, "due", style),
        late_penalty=1 if penalty is None else penalty,
        article=row.text("article"),
        customer=row.text("customer"),
        loom_types=_loom_types(row.text("loom_types"), types),
        max_runs=row.value("max_runs", read_count, style),
        extra=tuple((header, _kept(cell)) for header, cell in kept if cell is not None),
    )


def _kept(cell: Raw) -> Cell:
    if isinstance(cell, Broken | Padded) or (isinstance(cell, float) and not math.isfinite(cell)):
        return shown(cell)
    return int(cell) if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15 else cell


def _quantity(row: Row, style: Style) -> tuple[float, Unit] | None:
    given, field = _given(row), quantity_field(row)
    if not given:
        row.fault(field, tr("The quantity is missing. Type it, or leave the row out."))
    elif len(given) > 1:
        row.fault(given[1], tr("The row also has {field}. Keep one quantity.", field=label(field)))
    elif row.unit(field) or not row.has("unit"):
        return row.value(field, _amount, style, unit=field, stated=_row_unit(row, field))
    elif (unit := unit_of(row.text("unit"))) in QUANTITIES:
        return row.value(field, _amount, style, unit=unit, stated=unit)
    else:
        row.fault("unit", tr("Give the quantity in hours, periods, metres or yards."))
    return None


def _row_unit(row: Row, field: str) -> str:
    """The unit of a bare number: a Unit column can tell yards from metres, whatever the header says."""
    unit = unit_of(shown(row.raw("unit"))) if row.has("unit") else ""
    return unit if field in _LENGTHS and unit in _LENGTHS and unit != field else field


def _amount(cell: Cell, style: Style, unit: str, stated: str) -> tuple[float, Unit]:
    """`unit` is the column's; a unit typed in the cell overrides it only with another of its kind."""
    number, typed = split_unit(cell) if isinstance(cell, str) else (cell, "")
    if typed:
        stated = unit_of(typed)
        if not any(stated in kind and unit in kind for kind in (_TIMES, _LENGTHS, ("periods",))):
            raise BadValue(tr("This column is in {unit}. Type the quantity in that unit.", unit=label(unit).lower()))
    elif stated != unit:
        raise BadValue(tr("The header and the Unit column disagree. Type the unit after the number."))
    if stated in _TIMES:
        return read_hours(number, style, stated), Unit.HOURS
    return read_number(number, style), Unit(stated)


def _picks(row: Row, style: Style, *, needed: bool) -> float | None:
    given = [field for field in PICKS if row.has(field) and (needed or row.raw(field) not in (0, "0"))]
    values = [picks for field in given if (picks := row.value(field, _density, style, field=field)) is not None]
    if len(values) > 1 and not math.isclose(*values, rel_tol=0.03):
        row.fault(given[1], tr("The picks per cm and per inch disagree. Keep one."))
    return values[0] if values else None


def _density(cell: Cell, style: Style, field: str) -> float:
    if isinstance(cell, str):
        number, typed = split_unit(cell.replace("/", " "))
        if unit_of(typed) in ("cm", "inch"):
            cell, field = number, f"picks_per_{unit_of(typed)}"
    return read_number(cell, style) / (_CM_PER_INCH if field == "picks_per_inch" else 1)


def moment_in(row: Row, field: str, style: Style) -> Moment | None:
    if not row.has(field):
        return None
    return row.value(field, _moment, style, end=field in ("due", "to"), unit=row.unit(field))


def _moment(cell: Cell, style: Style, end: bool, unit: str) -> Moment:
    if unit == "weeks" and not isinstance(cell, date) and not re.search(r"\d\W\d+\W\d", shown(cell)):
        return read_week(shown(cell), style, end=end)
    moment = read_moment(cell, style, end=end)
    if isinstance(moment, int) and unit in ("days", "hours", "minutes"):
        raise BadValue(tr("A number here would count periods, which the header does not say. Type a date."))
    return moment


def _loom_types(text: str, types: set[str]) -> tuple[str, ...]:
    """Splits no more than it must, since a type's own name may hold a slash or a comma."""
    if not text:
        return ()
    if type_key(text) in types:
        return (text,)
    if fold(text) in _ANY_LOOM:
        return ()
    splits = (tuple(filter(None, map(str.strip, re.split(marks, text)))) for marks in _TYPE_SEPARATORS)
    return max(splits, key=lambda parts: sum(type_key(part) in types for part in parts))
