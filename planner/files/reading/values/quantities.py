"""How much an order is for, and how much of that is woven."""

from datetime import time, timedelta

from planner.files.reading.columns.evidence import settle_unit
from planner.files.reading.findings import Findings, rows_text
from planner.files.reading.rows.row import TableRow
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import PICKS, PROGRESS, QUANTITIES, measure_in, unit_of
from planner.model.book import Cell, Unit
from planner.model.quantities import CENTIMETRES
from planner.schema.tables import ORDERS
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.parsing import BadValue, Style, read_hours, read_number, split_unit

_LENGTHS = ("metres", "yards")
_TIMES = ("hours", "minutes", "seconds")
_ALIKE = {unit: kind for kind in (_TIMES, _LENGTHS, ("periods",)) for unit in kind}
# Woven and Balance may miss the quantity by this share without a note.
_ROUNDING = 0.01


def settle_quantities(table: Table) -> None:
    """Which columns can give the quantity. A balance does where nothing else does, and then stands alone."""
    if table.fields.isdisjoint(QUANTITIES) and (unit := table.unit("balance")) in QUANTITIES:
        table.columns[unit] = table.columns.pop("balance")
    settle_unit(table)
    if table.plans_balance():
        for key in PROGRESS:
            table.columns.pop(key, None)
            table.rivals.pop(key, None)


def check_quantities(table: Table, rows: list[TableRow], findings: Findings, *, articles_have_picks: bool) -> None:
    has_picks = articles_have_picks or not table.fields.isdisjoint(PICKS)
    _set_spares_aside(table, rows, has_picks=has_picks)
    quantities = [key for key in QUANTITIES if key in table.fields]
    if not quantities:
        remedy = tr("No column gives the quantity. Head one Hours, Periods, Metres or Yards, or say which it is.")
        findings.fault(table.sheet, remedy + _offers(table), question="columns")
    elif set(quantities) <= set(_LENGTHS) and not has_picks:
        remedy = tr("Lengths need Picks/cm or Picks/inch, here or on an Articles sheet, to work out their loom time.")
        findings.fault(table.sheet, remedy + _offers(table), question="columns")
    elif len(quantities) > 1 and sum(len(_given(row)) > 1 for row in rows) > len(rows) / 2:
        names = names_text([table.column_text(table.columns[key]) for key in quantities if key in table.columns])
        remedy = tr("Several columns give the quantity: {names}. Choose the one to plan by.", names=names)
        findings.fault(table.sheet, remedy, question="columns")


def _offers(table: Table) -> str:
    free = [at for at, header in enumerate(table.headers) if measure_in(header) and at not in table.columns.values()]
    names = names_text([table.column_text(column) for column in free])
    return " " + tr("These state no unit that can be used: {names}.", names=names) if free else ""


def _set_spares_aside(table: Table, rows: list[TableRow], *, has_picks: bool) -> None:
    """Beside a better quantity, these are only information: a length with no picks, a guess, and one not chosen."""
    present = [key for key in QUANTITIES if key in table.columns]
    chosen = [key for key in present if table.columns[key] in table.chosen]
    spare = [key for key in present if key in _LENGTHS and not has_picks]
    if len(present) > 1 and any(len(_given(row)) > 1 for row in rows):
        guesses = [key for key in present if table.heading(table.columns[key]).weak]
        spare = present if chosen else spare or guesses
    spare = [key for key in spare if key not in chosen]
    if len(spare) < len(present):
        table.spare = {key: table.columns.pop(key) for key in spare}


def _given(row: TableRow) -> list[str]:
    filled = [key for key in QUANTITIES if key in row.table.columns and row.has(key)]
    return [key for key in filled if row.raw(key) not in (0, "0")] or filled[:1]


def quantity_key(row: TableRow) -> str:
    """The column that holds the row's quantity, or should."""
    return (_given(row) or [key for key in QUANTITIES if key in row.table.columns])[0]


def quantity_in(row: TableRow, style: Style) -> tuple[float, Unit] | None:
    given = _given(row)
    key = given[0] if given else quantity_key(row)
    header_states_unit = row.table.unit(key) in QUANTITIES
    if not given:
        row.fault(key, tr("The quantity is missing. Type it, or leave the row out."))
    elif len(given) > 1:
        row.fault(given[1], tr("The row also has {field}. Keep one quantity.", field=row.table.title(key)))
    elif not row.has("unit"):
        if not (row.table.unit_in_rows and "unit" in row.table.columns):
            return row.value(key, _amount, style, key, key)
        row.fault("unit", tr("Give the quantity in hours, periods, metres or yards."))
    elif header_states_unit:
        # A Unit column can tell yards from metres, whatever the header says.
        unit = unit_of(str(row.raw("unit")))
        return row.value(key, _amount, style, key, unit if key in _LENGTHS and unit in _LENGTHS else key)
    elif (unit := unit_of(row.text("unit"))) in QUANTITIES:
        return row.value(key, _amount, style, unit, unit)
    else:
        row.fault("unit", tr("Give the quantity in hours, periods, metres or yards."))
    return None


def _amount(cell: Cell, style: Style, unit: str, stated: str) -> tuple[float, Unit]:
    """`unit` is the column's; a unit typed in the cell overrides it only with another of its kind."""
    number, typed = split_unit(cell) if isinstance(cell, str) else (cell, "")
    if typed:
        stated = unit_of(typed)
        if stated not in _ALIKE[unit]:
            title = ORDERS.headers[unit].title.lower()
            raise BadValue(tr("This column is in {unit}. Type the quantity in that unit.", unit=title))
    elif stated != unit:
        raise BadValue(tr("The header and the Unit column disagree. Type the unit after the number."))
    if stated in _TIMES:
        return read_hours(number, style, stated), Unit.HOURS
    return read_number(number, style), Unit(stated)


def woven_in(row: TableRow, quantity: float, unit: Unit, style: Style) -> tuple[float | None, bool]:
    """The row's own figure, None where it has none; and whether Woven and Balance disagree, so that Balance holds."""
    woven, left = (row.value(key, _part, style, row, key, quantity, unit) for key in PROGRESS)
    if left is None:
        return woven, False
    if left > quantity * (1 + _ROUNDING):
        row.fault("balance", tr("This is more than was ordered. Mend it, or say that the column is not used."))
    by_balance = round(min(max(quantity - left, 0), quantity), 9)
    return by_balance, woven is not None and abs(min(woven, quantity) - by_balance) > quantity * _ROUNDING


def _part(cell: Cell, style: Style, row: TableRow, key: str, quantity: float, unit: Unit) -> float:
    """A part of the order, in its own unit."""
    table = row.table
    number, typed = split_unit(cell) if isinstance(cell, str) else (cell, "")
    if typed == "%" or table.unit(key) == "percent":
        share = read_number(number, style)
        return quantity * (share if not typed and table.holds_shares(key) else share / 100)
    own = quantity_key(row)
    if not table.unit(own) and row.has("unit"):
        own = unit_of(row.text("unit"))
    bare = table.unit(key) or (own if unit == Unit.HOURS else unit)
    stated = unit_of(typed) if typed else bare
    if stated not in _ALIKE:
        raise BadValue(tr("Give the quantity in hours, periods, metres or yards."))
    part, measured = _amount(number, style, stated, stated)
    if measured == unit:
        return part
    if measured in CENTIMETRES and unit in CENTIMETRES:
        return part * float(CENTIMETRES[measured] / CENTIMETRES[unit])
    # An order that is planned in hours may have its metres too, and is as far on in the one as in the other.
    if stated in table.spare and (
        whole := _amount(table.sheet.plain(row.index, table.spare[stated]), style, stated, stated)[0]
    ):
        return quantity * part / whole
    raise BadValue(tr("This is in another unit than the order. Mend it, or say that the column is not used."))


def note_quantities(table: Table, rows: list[TableRow], findings: Findings) -> None:
    for key in filter(table.columns.__contains__, QUANTITIES):
        column, title = table.column_text(table.columns[key]), table.title(key)
        if table.unit(key) not in ("", key):
            text = tr(
                "Column {column} is read as {field}, as you said, whatever its header states.",
                column=column,
                field=title,
            )
            findings.warn(table.sheet, text)
    if clocks := [row.index for row in rows if isinstance(row.raw("minutes"), time | timedelta)]:
        text = tr("A time cell under minutes counts for the time that it holds. Rows: {rows}.", rows=rows_text(clocks))
        findings.warn(table.sheet, text)
