"""How much an order is for, and how much of that is woven."""

from datetime import time, timedelta

from planner.files.reading.columns.evidence import settle_unit
from planner.files.reading.findings import Findings, rows_text
from planner.files.reading.rows.row import TableRow
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import MONEY, PICKS, PROGRESS, QUANTITIES, measure_in, unit_of
from planner.model.book import Cell, Unit
from planner.model.quantities import CENTIMETRES
from planner.schema.kinds import Context
from planner.schema.tables import ORDERS
from planner.text.formatting import names_text, number_text
from planner.text.language import tr
from planner.text.parsing import BadValue, fold, read_hours, read_number, split_unit
from planner.text.words import words

# Kilos are read as metres.
_LENGTHS = ("metres", "yards", "kilos")
_TIMES = ("hours", "minutes", "seconds")
_ALIKE = {unit: kind for kind in (_TIMES, _LENGTHS, ("periods",)) for unit in kind}
# Woven and Balance may miss the quantity by this share without a note.
_ROUNDING = 0.01
# A balance below zero by more than this share may be a shortfall, and not what was woven over.
_OVER = 0.1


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
        spare = present if chosen else (spare or guesses) + ["kilos"] * ("kilos" in present)
    spare = [key for key in dict.fromkeys(spare) if key not in chosen]
    if len(spare) < len(present):
        table.spare = {key: table.columns.pop(key) for key in spare}


def _given(row: TableRow) -> list[str]:
    filled = [key for key in QUANTITIES if key in row.table.columns and row.has(key)]
    return [key for key in filled if row.raw(key) not in (0, "0")] or filled[:1]


def quantity_key(row: TableRow) -> str:
    """The column that holds the row's quantity, or should."""
    return (_given(row) or [key for key in QUANTITIES if key in row.table.columns])[0]


def quantity_in(row: TableRow, style: Context) -> tuple[float, Unit] | None:
    given = _given(row)
    key = given[0] if given else quantity_key(row)
    header_states_unit = row.table.unit(key) in QUANTITIES
    if not given:
        row.fault(key, tr("The quantity is missing. Type it, or leave the row out."))
    elif len(given) > 1:
        row.fault(given[1], tr("The row also has {field}. Keep one quantity.", field=row.table.title(key)))
    elif not row.has("unit"):
        if not (row.table.unit_in_rows and "unit" in row.table.columns):
            return row.value(key, _ordered, style, row, key, key, key)
        row.fault("unit", tr("Give the quantity in hours, periods, metres or yards."))
    elif header_states_unit:
        # A Unit column can tell yards from metres, whatever the header says.
        unit = unit_of(str(row.raw("unit")))
        return row.value(key, _ordered, style, row, key, key, unit if key in _LENGTHS and unit in _LENGTHS else key)
    elif (unit := unit_of(row.text("unit"))) in QUANTITIES:
        return row.value(key, _ordered, style, row, key, unit, unit)
    else:
        row.fault("unit", tr("Give the quantity in hours, periods, metres or yards."))
    return None


def _figure(cell: Cell, row: TableRow, key: str) -> tuple[Cell, str]:
    """A cell's number, and the unit that is typed after it or that its format shows."""
    if not isinstance(cell, str):
        return cell, row.table.sheet.units.get((row.index, row.table.columns[key]), "")
    return (cell, "$") if MONEY.search(cell) else split_unit(cell)


def _ordered(cell: Cell, style: Context, row: TableRow, key: str, unit: str, stated: str) -> tuple[float, Unit]:
    """`unit` is the column's; a unit in the cell overrides it only with another of its kind."""
    number, typed = _figure(cell, row, key)
    if typed:
        stated = unit_of(typed)
        if stated not in _ALIKE[unit]:
            title = ORDERS.headers[unit].title.lower()
            raise BadValue(tr("This column is in {unit}. Type the quantity in that unit.", unit=title))
    elif stated != unit:
        raise BadValue(tr("The header and the Unit column disagree. Type the unit after the number."))
    return _amount(number, style, stated, row.table.scale(key))


def _amount(number: Cell, style: Context, unit: str, scale: float = 1) -> tuple[float, Unit]:
    if unit == "kilos":
        if not style.grams:
            raise BadValue(tr("Kilos need the article's Grams/m, here or on an Articles sheet. Or give metres."))
        return round(read_number(number, style) * scale * 1000 / style.grams, 1), Unit.METRES
    amount = read_hours(number, style, unit) if unit in _TIMES else read_number(number, style)
    return amount if scale == 1 else round(amount * scale, 6), Unit.HOURS if unit in _TIMES else Unit(unit)


def woven_in(row: TableRow, quantity: float, unit: Unit, style: Context) -> tuple[float | None, bool]:
    """The row's own figure, None where it has none; and whether Woven and Balance disagree."""
    woven, left = (row.value(key, _part, style, row, key, quantity, unit) for key in PROGRESS)
    if left is None:
        return woven, False
    by_balance = round(min(max(quantity - left, 0), quantity), 9)
    if woven is not None and abs(min(woven, quantity) - by_balance) > quantity * _ROUNDING:
        if (key := surer_progress(row.table)) is None:
            remedy = tr("Woven and Balance do not add up to the quantity. Mend one, or say which column to go by.")
            row.fault("balance", remedy, "columns")
        return woven if key != "balance" else by_balance, True
    if left > quantity * (1 + _ROUNDING):
        row.fault("balance", tr("This is more than was ordered. Mend it, or say that the column is not used."))
    elif woven is None and left < -quantity * _OVER:
        row.fault("balance", minus_remedy())
    return by_balance, False


def minus_remedy() -> str:
    return tr("A minus under Balance may be woven over, or still to weave. Type 0, or what is left with no minus.")


def surer_progress(table: Table) -> str | None:
    """Which of Woven and Balance holds where they disagree: the one that was chosen, or has the plainer header."""
    # An export works its Left to weave out from Woven, so Woven is the one that was typed over.
    if fold(table.headers[table.columns["balance"]]) in words("headers.worked_out"):
        return "woven"
    woven, balance = (-1 if (at := table.columns[key]) in table.chosen else table.heading(at).weak for key in PROGRESS)
    return "woven" if woven < balance else "balance" if balance < woven or balance < 0 else None


def _part(cell: Cell, style: Context, row: TableRow, key: str, quantity: float, unit: Unit) -> float:
    """A part of the order, in its own unit."""
    table = row.table
    number, typed = _figure(cell, row, key)
    if typed == "%" or table.unit(key) == "percent":
        is_share = not isinstance(cell, str) and (bool(typed) or table.holds_shares(key))
        return quantity * read_number(number, style) / (1 if is_share else 100)
    own = quantity_key(row)
    # A bare figure is in the unit of the quantity's column, and on its scale.
    scale = table.scale(own if not table.unit(key) and table.scale(key) == 1 else key)
    if not table.unit(own) and row.has("unit"):
        own = unit_of(row.text("unit"))
    bare = table.unit(key) or (own if unit == Unit.HOURS or own == "kilos" else unit)
    stated = unit_of(typed) if typed else bare
    if stated not in _ALIKE:
        raise BadValue(tr("Give the quantity in hours, periods, metres or yards."))
    part, measured = _amount(number, style, stated, scale)
    if measured == unit:
        return part
    if measured in CENTIMETRES and unit in CENTIMETRES:
        return part * float(CENTIMETRES[measured] / CENTIMETRES[unit])
    # An order that is planned in hours may have its metres too, and is as far on in the one as in the other.
    if stated in table.spare:
        whole = table.sheet.plain(row.index, table.spare[stated])
        if whole := _amount(split_unit(whole)[0] if isinstance(whole, str) else whole, style, stated)[0]:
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
    for key in [key for key in table.columns if table.scale(key) != 1]:
        column, factor = table.column_text(table.columns[key]), number_text(table.scale(key))
        findings.warn(
            table.sheet, tr("The figures in column {column} are multiplied by {factor}.", column=column, factor=factor)
        )
    if clocks := [row.index for row in rows if isinstance(row.raw("minutes"), time | timedelta)]:
        text = tr("A time cell under minutes counts for the time that it holds. Rows: {rows}.", rows=rows_text(clocks))
        findings.warn(table.sheet, text)
