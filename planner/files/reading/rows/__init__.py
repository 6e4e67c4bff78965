"""The rows under a header: which of them count, and how their cells are read."""

from dataclasses import dataclass, replace

from planner.files.reading.findings import Findings
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.dates import add_years, empty_placeholders
from planner.files.reading.rows.lines import carry_down, with_telling_lines
from planner.files.reading.rows.row import TableRow
from planner.files.reading.rows.separators import check_separators
from planner.files.reading.rows.statuses import Status, open_rows
from planner.files.reading.rows.totals import only_orders
from planner.files.reading.tables.table import Table
from planner.text.parsing import Style


@dataclass(frozen=True, slots=True)
class Listing:
    """`rows` are all the orders, and `planned` those that no status closes."""

    table: Table
    rows: list[TableRow]
    planned: list[TableRow]
    statuses: tuple[Status, ...]


def order_rows(
    table: Table, rows: list[TableRow], style: Style, options: ReadOptions, findings: Findings, *, dated: bool
) -> Listing:
    for key in ("release", "due"):
        empty_placeholders(table, rows, key, findings, dated=dated)
    add_years(table, rows, findings)
    rows = only_orders(rows, style)
    check_separators(rows)
    carry_down(table, rows)
    table = with_telling_lines(table, rows, options.known_orders) if rows else table
    rows = [replace(row, table=table) for row in rows]
    return Listing(table, rows, *open_rows(table, rows, options.statuses, findings))
