"""How much an order is for, and how much of that is woven."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import time, timedelta

from planner.files.reading.findings import Findings, rows_text
from planner.files.reading.looks import number_in
from planner.files.reading.rows.row import TableRow
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import LENGTHS, MONEY, PROGRESS, QUANTITIES, unit_alone
from planner.model.book import Cell, Unit
from planner.model.quantities import CENTIMETRES
from planner.schema import kinds
from planner.schema.kinds import Context
from planner.schema.tables import ORDERS
from planner.text.formatting import number_text
from planner.text.language import tr
from planner.text.parsing import BadValue, fold, read_hours, read_number, split_unit
from planner.text.words import words

_TIMES = ("hours", "minutes", "seconds")
_ALIKE = {unit: kind for kind in (_TIMES, LENGTHS, ("periods",)) for unit in kind}
# Woven and Balance may miss the quantity by this share without a note.
_ROUNDING = 0.01
# A balance below zero by more than this share may be a shortfall, and not what was woven over.
_OVER = 0.1


@dataclass(frozen=True, slots=True)
class Measure:
    """What it takes to read a row's quantities: the file's notation, and each article's grams a metre."""

    notation: Context
    grams: Mapping[str, float | None]


def _given(row: TableRow) -> list[str]:
    filled = [key for key in QUANTITIES if key in row.table.columns and row.has(key)]
    return [key for key in filled if row.raw(key) not in (0, "0")] or filled[:1]


def quantity_key(row: TableRow) -> str:
    """The column that holds the row's quantity, or should."""
    return (_given(row) or [key for key in QUANTITIES if key in row.table.columns])[0]


def quantity_in(row: TableRow, style: Measure) -> tuple[float, Unit] | None:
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
        # Beside a length, a Unit column that has yards or square metres cannot be passed over.
        unit = unit_alone(str(row.raw("unit")))
        is_told = key in LENGTHS and unit in (*LENGTHS, "other")
        return row.value(key, _ordered, style, row, key, key, unit if is_told else key)
    elif (unit := unit_alone(row.text("unit"))) in QUANTITIES:
        return row.value(key, _ordered, style, row, key, unit, unit)
    else:
        row.fault("unit", tr("Give the quantity in hours, periods, metres or yards."))
    return None


def _figure(cell: Cell, row: TableRow, key: str) -> tuple[Cell, str]:
    """A cell's number, and the unit that is typed after it or that its format shows."""
    if not isinstance(cell, str):
        return cell, row.table.sheet.units.get((row.index, row.table.columns[key]), "")
    return (cell, "$") if MONEY.search(cell) else split_unit(cell)


def _ordered(cell: Cell, style: Measure, row: TableRow, key: str, unit: str, stated: str) -> tuple[float, Unit]:
    """`unit` is the column's; a unit in the cell overrides it only with another of its kind."""
    number, typed = _figure(cell, row, key)
    if typed:
        stated = unit_alone(typed)
        if stated not in _ALIKE[unit]:
            title = ORDERS.headers[unit].title.lower()
            raise BadValue(tr("This column is in {unit}. Type the quantity in that unit.", unit=title))
    elif stated != unit:
        raise BadValue(tr("The header and the Unit column disagree. Type the unit after the number."))
    return _amount(number, style, row, stated, row.table.scale(key))


def _amount(number: Cell, style: Measure, row: TableRow, unit: str, scale: float = 1) -> tuple[float, Unit]:
    notation = style.notation
    amount = read_hours(number, notation, unit) if unit in _TIMES else read_number(number, notation)
    if unit != "kilos":
        return amount if scale == 1 else round(amount * scale, 6), Unit.HOURS if unit in _TIMES else Unit(unit)
    grams = row.value("grams_per_metre", kinds.GRAMS.parse, notation) or style.grams.get(row.text("article"))
    if not grams or grams < 0:
        raise BadValue(tr("Kilos need the article's Grams/m, here or on an Articles sheet. Or give metres."))
    return round(amount * scale * 1000 / grams, 1), Unit.METRES


def woven_in(row: TableRow, quantity: float, unit: Unit, style: Measure) -> tuple[float | None, str | None]:
    """The row's own figure, None where it has none; and which of Woven and Balance holds, if they disagree."""
    woven, left = (row.value(key, _part, style, row, key, quantity, unit) for key in PROGRESS)
    # A balance may be what is woven less what was ordered, and so show a shortfall with a minus.
    if left is None or (woven is not None and abs(woven - quantity - left) <= quantity * _ROUNDING):
        return woven, None
    by_balance = round(min(max(quantity - left, 0), quantity), 9)
    if woven is not None and abs(min(woven, quantity) - by_balance) > quantity * _ROUNDING:
        if (key := _surer(row.table, "woven" if woven > by_balance else "balance")) is None:
            remedy = tr(
                "Woven and Balance do not add up to the quantity. Mend one, or say that its column is not used."
            )
            row.fault("balance", remedy, "columns")
        elif key == "balance" and left < 0:
            row.fault("balance", _minus_remedy())
        return woven if key != "balance" else by_balance, key
    if left > quantity * (1 + _ROUNDING):
        row.fault("balance", tr("This is more than was ordered. Mend it, or say that the column is not used."))
    elif woven is None and left < 0 and (left < -quantity * _OVER or _is_mostly_minus(row.table, "balance")):
        row.fault("balance", _minus_remedy())
    return by_balance, None


def is_overwoven(row: TableRow, quantity: float) -> bool:
    """Of a balance that stands as the quantity."""
    if quantity >= 0 or not row.table.plans_balance():
        return False
    if _is_mostly_minus(row.table, key := quantity_key(row)):
        row.fault(key, _minus_remedy())
    return True


def _is_mostly_minus(table: Table, key: str) -> bool:
    figures = [number_in(cell) or 0 for cell in table.sample(table.columns[key])]
    return sum(figure < 0 for figure in figures) > sum(figure > 0 for figure in figures)


def _minus_remedy() -> str:
    return tr("A minus under Balance may be woven over, or still to weave. Type 0, or what is left with no minus.")


def _surer(table: Table, further: str) -> str | None:
    """Which of Woven and Balance holds where they disagree, given the one by which the order is `further` on.

    Less may be delivered than is woven, so a guess such as Delivered or To deliver may lag behind a plain name.
    """
    plain = [key for key in PROGRESS if not table.heading(table.columns[key]).weak]
    # A guess that the planner has seen is remembered as chosen too.
    if chosen := [key for key in plain or PROGRESS if table.columns[key] in table.chosen]:
        return chosen[-1]
    # An export works its Left to weave out from Woven, so Woven is the one that was typed over.
    if not words("headers.of_export").isdisjoint(map(fold, table.headers)):
        return "woven"
    return further if plain == [further] else None


def _part(cell: Cell, style: Measure, row: TableRow, key: str, quantity: float, unit: Unit) -> float:
    """A part of the order, in its own unit."""
    table = row.table
    number, typed = _figure(cell, row, key)
    if typed == "%" or table.unit(key) == "percent":
        # A spreadsheet's percent cells hold 0.5 for a half.
        may_be_share = not typed and all((number_in(each) or 0) <= 1 for each in table.sample(table.columns[key]))
        if may_be_share and isinstance(cell, str) and number_in(cell):
            raise BadValue(tr("This may be a share of 1 or of 100. Type it with its sign, such as 80%."))
        is_share = not isinstance(cell, str) and (bool(typed) or may_be_share)
        return quantity * read_number(number, style.notation) / (1 if is_share else 100)
    own = quantity_key(row)
    # A bare figure is in the unit of the quantity's column, and on its scale.
    scale = table.scale(own if not table.unit(key) and table.scale(key) == 1 else key)
    if not table.unit(own) and row.has("unit"):
        own = unit_alone(row.text("unit"))
    bare = table.unit(key) or (own if unit == Unit.HOURS or own == "kilos" else unit)
    stated = unit_alone(typed) if typed else bare
    if stated not in _ALIKE:
        raise BadValue(tr("Give the quantity in hours, periods, metres or yards."))
    part, measured = _amount(number, style, row, stated, scale)
    if measured == unit:
        return part
    if measured in CENTIMETRES and unit in CENTIMETRES:
        return part * float(CENTIMETRES[measured] / CENTIMETRES[unit])
    # An order that is planned in hours may have its metres too, and is as far on in the one as in the other.
    if stated in table.spare:
        whole = table.sheet.plain(row.index, table.spare[stated])
        if whole := _amount(split_unit(whole)[0] if isinstance(whole, str) else whole, style, row, stated)[0]:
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
    if "kilos" in table.columns:
        findings.remark(table.sheet, tr("Kilos are read as metres, by each article's Grams/m."))
    if clocks := [row.index for row in rows if isinstance(row.raw("minutes"), time | timedelta)]:
        text = tr("A time cell under minutes counts for the time that it holds. Rows: {rows}.", rows=rows_text(clocks))
        findings.warn(table.sheet, text)
