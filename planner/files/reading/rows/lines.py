"""The lines of one order."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from planner.files.reading.findings import with_rows
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import NOTHING, Raw, cell_of, shown
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import QUANTITIES
from planner.model.book import OrderLine
from planner.text.language import tr

_NUMBERED = re.compile(r"\d[\d./-]*")


def line_in(cell: Raw) -> str:
    """000010 and 10 are one line, since exports differ in that."""
    text = shown(cell)
    return (text.lstrip("0") or "0") if text.isdecimal() else text


def carry_down(table: Table, rows: list[TableRow]) -> None:
    """An export may name an order only on its first line, and likewise give there alone what holds for all of it."""
    key = "line" if "line" in table.columns else "article"
    further: list[tuple[TableRow, TableRow]] = []
    for above, row in pairwise(rows):
        is_line = (
            row.has(key) and above.has(key) and (key == "line" or row.raw(key) != above.raw(key) or row.has("due"))
        )
        if is_line and not row.has("order") and above.has("order") and any(map(row.has, QUANTITIES)):
            row.put("order", above.raw("order"))
            further.append((above, row))
    if not further:
        return
    wanted = [table.columns[name] for name in ("customer", "release", "due", "late_penalty") if name in table.columns]
    for column in (*wanted, *table.alike("status")):
        if column == table.columns.get("customer") or all(cell_of(row.cells, column) is None for _, row in further):
            for above, row in further:
                row.cells.extend([None] * (column + 1 - len(row.cells)))
                row.cells[column] = row.cells[column] or cell_of(above.cells, column)
    text = tr("A row with no order's name is read as a further line of the order above.")
    note = rows[0].findings.remark if key == "line" else rows[0].findings.warn
    note(table.sheet, with_rows(text, (row.index for _, row in further)))


def with_telling_lines(table: Table, rows: list[TableRow], known: Iterable[OrderLine]) -> Table:
    """A column called Line may hold a product line, and a guess is of no use until an order repeats."""
    had = {(order.whole_name, order.line) for order in known}

    def tells_apart(column: int) -> bool:
        lines = {(shown(row.raw("order")), cell_of(row.cells, column)) for row in rows}
        if column in table.chosen or len(lines) > len({name for name, _ in lines}):
            return True
        is_named = table.heading(column).field == "line" and not table.heading(column).weak
        are_numbers = all(cell in NOTHING or _NUMBERED.fullmatch(shown(cell)) for _, cell in lines)
        return (is_named and are_numbers) or any((name, line_in(cell)) in had for name, cell in lines if cell)

    telling = list(filter(tells_apart, table.alike("line")))
    table = replace(table.without("line"), named={**table.named, "line": telling})
    return table.giving(telling[0], "line") if telling else table
