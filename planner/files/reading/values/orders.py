"""From the rows of the order table to orders."""

from collections import defaultdict
from dataclasses import dataclass, field

from planner.files.reading.findings import Findings, with_rows
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows import Listing
from planner.files.reading.rows.row import TableRow
from planner.files.reading.rows.statuses import Status
from planner.files.reading.sheet import shown
from planner.files.reading.tables.table import Table
from planner.files.reading.values.deliveries import Deliveries
from planner.files.reading.values.fields import FieldReader
from planner.files.reading.values.kept import KeptColumns
from planner.files.reading.values.notation import check_swapped
from planner.files.reading.values.quantities import (
    Measure,
    is_overwoven,
    note_quantities,
    quantity_in,
    woven_in,
)
from planner.files.reading.vocabulary import PROGRESS
from planner.model.book import Book, OrderLine, Unit
from planner.model.limits import SMALLEST_QUANTITY
from planner.schema.kinds import Context
from planner.text.language import tr

# Read together with the quantity, or with the other rows.
_READ_APART = ("unit", "line", *PROGRESS)


@dataclass(slots=True)
class OrderList:
    """The orders to plan, each with its row. `closed` has the article of each order that is closed or all woven."""

    rows: list[TableRow] = field(default_factory=list)
    orders: list[OrderLine] = field(default_factory=list)
    statuses: tuple[Status, ...] = ()
    closed: dict[str, str] = field(default_factory=dict)
    states_woven: frozenset[str] = frozenset()


def read_orders(listing: Listing, context: Context, mill: Book, options: ReadOptions, findings: Findings) -> OrderList:
    """Each faulty value has a harmless one in its place, so that the rest can be checked."""
    table, rows, deliveries = listing.table, listing.rows, Deliveries(listing, options, findings)
    if not rows:
        return OrderList()
    check_swapped(rows, context, options.swapped)
    amounts, stating = _amounts(table, listing.planned, context, mill, findings)
    planned = list(amounts)
    note_quantities(table, planned, findings)
    fields, kept = FieldReader(table, planned, context, _READ_APART), KeptColumns(table, planned, context)
    orders = [
        fields.record(row, name="", quantity=quantity, unit=unit, woven=woven, extra=kept.of(row))
        for row, (quantity, unit, woven) in amounts.items()
    ]
    orders = deliveries.named(planned, orders)
    closed = {deliveries.name_of(row): shown(row.raw("article")) for row in rows if row not in amounts}
    states_woven = frozenset(order.name for row, order in zip(planned, orders, strict=True) if row in stating)
    return OrderList(planned, orders, listing.statuses, closed, states_woven)


def _amounts(
    table: Table, rows: list[TableRow], context: Context, mill: Book, findings: Findings
) -> tuple[dict[TableRow, tuple[float, Unit, float]], set[TableRow]]:
    """The quantity, the unit and what is woven, of each row that has something left; and the rows that say so."""
    has_progress = not table.columns.keys().isdisjoint(PROGRESS)
    amounts: dict[TableRow, tuple[float, Unit, float]] = {}
    stating = set(rows if table.plans_balance() else ())
    holding: dict[str | None, list[int]] = defaultdict(list)
    style = Measure(context, {article.name: article.grams_per_metre for article in mill.articles})
    for row in rows:
        found, woven = quantity_in(row, style), None
        quantity, unit = found or (1, Unit.HOURS)
        if has_progress and found and quantity > 0:
            woven, holds = woven_in(row, quantity, unit, style)
            holding[holds].append(row.index)
        if woven is not None:
            stating.add(row)
        if quantity == 0 or is_overwoven(row, quantity) or (woven and quantity - woven < SMALLEST_QUANTITY):
            row.leave_out(tr("nothing is left to weave"))
        else:
            amounts[row] = quantity, unit, woven or 0
    for key in filter(None, holding):
        column = table.column_text(table.columns[key])
        text = tr("Woven and Balance do not add up to the quantity, and column {column} holds.", column=column)
        findings.warn(table.sheet, with_rows(text, holding[key]))
    if "balance" in table.columns and (silent := [row.index for row in amounts if row not in stating]):
        findings.warn(table.sheet, with_rows(tr("An order with no figure under Balance is planned whole."), silent))
    return amounts, stating
