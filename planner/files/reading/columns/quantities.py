"""Which columns give the quantity."""

from dataclasses import replace

from planner.files.reading.findings import Findings
from planner.files.reading.looks import is_amount, number_in
from planner.files.reading.sheet import shown
from planner.files.reading.tables.table import Table, filled_rows
from planner.files.reading.vocabulary import (
    LENGTHS,
    PICKS,
    PROGRESS,
    QUANTITIES,
    has_measure,
    is_vague_amount,
    measure_in,
    unit_alone,
)
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.parsing import split_unit


def doubts_aside(table: Table) -> Table:
    """A header that may state another unit gives way to a plain one, or is asked about."""
    for kind in (QUANTITIES, PICKS, PROGRESS):
        named = [column for key in kind for column in table.named.get(key, ())]
        if doubtful := {column for column in named if table.heading(column).in_doubt}:
            table = table.naming(**{key: [at for at in table.named.get(key, ()) if at not in doubtful] for key in kind})
            table = replace(table, undecided=table.undecided | doubtful) if table.fields.isdisjoint(kind) else table
    return table


def _lacks_quantity(table: Table) -> bool:
    """Kilos are the last resort."""
    return table.fields.isdisjoint(
        key for key in QUANTITIES if key != "kilos" or table.columns.get(key) in table.chosen
    )


def _bare_amounts(table: Table) -> list[int]:
    """The columns such as Qty, whose headers state no unit."""
    amounts = (at for at, header in enumerate(table.headers) if measure_in(header) == "amount")
    return [at for at in amounts if at not in table.chosen and not table.heading(at).unit]


def balance_as_quantity(table: Table) -> Table:
    """A balance with a unit will do where nothing else gives the quantity."""
    is_needed = _lacks_quantity(table) and table.unit("balance") in set(QUANTITIES) - table.fields
    return table.giving(table.columns["balance"], table.unit("balance")) if is_needed else table


def unit_from_rows(table: Table) -> Table:
    """A lone Quantity is taken where the rows themselves state its unit, in a Unit column or after the number."""
    amounts = _bare_amounts(table)
    amounts = [at for at in amounts if not is_vague_amount(table.headers[at])] or amounts
    amounts = amounts or [table.columns[key] for key in ("balance",) if key in table.columns]
    if not _lacks_quantity(table) or len(amounts) != 1:
        return table
    typed = [split_unit(shown(cell))[1] for cell in table.sample(amounts[0])]
    stated = [shown(cell) for cell in table.sample(table.columns["unit"])] if "unit" in table.columns else typed
    named = [unit for unit in map(unit_alone, stated) if unit in QUANTITIES]
    if named and ("unit" in table.columns or len(named) == len(stated)):
        return replace(table.giving(amounts[0], max(named, key=named.count)), unit_in_rows=True)
    return table


def unit_of_another_column(table: Table) -> Table:
    """Beside Qty and Metres, the Unit is that of Qty."""
    are_stated = all(table.unit(key) for key in QUANTITIES if key in table.columns) and not _lacks_quantity(table)
    has_other = any(not is_vague_amount(table.headers[at]) for at in _bare_amounts(table))
    return (
        table.without("unit") if are_stated and has_other and table.columns.get("unit") not in table.chosen else table
    )


def nothing_off_a_balance(table: Table) -> Table:
    return table.without(*PROGRESS) if table.plans_balance() else table


def spares_aside(table: Table, *, has_picks: bool) -> Table:
    """Beside a better quantity, these are only information: a length with no picks, a guess, and one not chosen."""
    present = [key for key in QUANTITIES if key in table.columns]
    chosen = [key for key in present if table.columns[key] in table.chosen]
    spare = [key for key in present if key in LENGTHS and not has_picks]
    if len(present) > 1 and any(_given_twice(table)):
        guesses = [key for key in present if key != "kilos" and table.heading(table.columns[key]).weak]
        rest = [key for key in present if key != "kilos"]
        spare = present if chosen else spare or [*(guesses if guesses != rest else ()), "kilos"]
    aside = {key: table.columns[key] for key in present if key in spare and key not in chosen}
    return replace(table.without(*aside), spare=aside) if len(aside) < len(present) else table


def _given_twice(table: Table) -> list[bool]:
    """For each row, whether it has more than one quantity."""
    sheet, columns = table.sheet, [table.columns[key] for key in QUANTITIES if key in table.columns]
    rows = ([sheet.at(row, column) for column in columns] for row in filled_rows(sheet, table.header_row + 1))
    return [sum(is_amount(cell) and number_in(cell) != 0 for cell in cells) > 1 for cells in rows]


def check_quantities(table: Table, findings: Findings, *, has_picks: bool) -> None:
    quantities = [key for key in QUANTITIES if key in table.fields]
    if any(table.heading(column).in_doubt for column in table.undecided):
        return
    if not quantities:
        remedy = tr("No column gives the quantity. Head one Hours, Periods, Metres or Yards, or say which it is.")
        findings.fault(table.sheet, remedy + _offers(table), question="columns")
    elif set(quantities) <= set(LENGTHS) and not has_picks:
        remedy = tr("Lengths need Picks/cm or Picks/inch, here or on an Articles sheet, to work out their loom time.")
        findings.fault(table.sheet, remedy + _offers(table), question="columns")
    elif len(quantities) > 1 and 2 * sum(twice := _given_twice(table)) > len(twice):
        names = names_text([table.column_text(table.columns[key]) for key in quantities if key in table.columns])
        remedy = tr("Several columns give the quantity: {names}. Choose the one to plan by.", names=names)
        findings.fault(table.sheet, remedy, question="columns")


def _offers(table: Table) -> str:
    named = (
        at for at, header in enumerate(table.headers) if measure_in(header) or has_measure(header.partition("(")[0])
    )
    free = [at for at in named if at not in table.columns.values()]
    names = names_text([table.column_text(column) for column in free])
    return " " + tr("These state no unit that can be used: {names}.", names=names) if free else ""
