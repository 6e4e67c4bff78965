"""From the rows of the order table to orders."""

from dataclasses import dataclass, field

from planner.files.reading.findings import Findings, rows_text, with_rows
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.dates import add_years, empty_placeholders
from planner.files.reading.rows.row import TableRow
from planner.files.reading.rows.separators import check_separators
from planner.files.reading.rows.statuses import Status, open_rows
from planner.files.reading.rows.totals import order_rows
from planner.files.reading.sheet import shown
from planner.files.reading.tables.table import Table
from planner.files.reading.values.deliveries import Deliveries, carry_down
from planner.files.reading.values.fields import FieldReader
from planner.files.reading.values.kept import KeptColumns
from planner.files.reading.values.notation import check_swapped
from planner.files.reading.values.quantities import note_quantities, quantity_in, woven_in
from planner.files.reading.vocabulary import PROGRESS
from planner.model.book import OrderLine, Unit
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


def read_orders(
    table: Table, rows: list[TableRow], context: Context, options: ReadOptions, findings: Findings, *, dated: bool
) -> OrderList:
    """Each faulty value has a harmless one in its place, so that the rest can be checked."""
    for key in ("release", "due"):
        empty_placeholders(table, rows, key, findings, dated=dated)
    add_years(table, rows, findings)
    rows = order_rows(rows, context)
    check_separators(rows)
    check_swapped(rows, context, options.swapped)
    carry_down(table, rows)
    deliveries = Deliveries(table, rows, options, findings)
    planned, statuses = open_rows(table, rows, options.statuses, findings)
    amounts, stating = _amounts(table, planned, context, findings)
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
    return OrderList(planned, orders, statuses, closed, states_woven)


def _amounts(
    table: Table, rows: list[TableRow], context: Context, findings: Findings
) -> tuple[dict[TableRow, tuple[float, Unit, float]], set[TableRow]]:
    """The quantity, the unit and what is woven, of each row that has something left; and the rows that say so."""
    has_progress = not table.columns.keys().isdisjoint(PROGRESS)
    amounts: dict[TableRow, tuple[float, Unit, float]] = {}
    stating, disagreeing = set(rows if table.plans_balance() else ()), []
    for row in rows:
        found, woven = quantity_in(row, context), None
        quantity, unit = found or (1, Unit.HOURS)
        if has_progress and found and quantity > 0:
            woven, disagrees = woven_in(row, quantity, unit, context)
            disagreeing += [row.index] * disagrees
        if woven is not None:
            stating.add(row)
        is_overwoven = quantity < 0 and table.plans_balance()
        if quantity == 0 or is_overwoven or (woven and quantity - woven < SMALLEST_QUANTITY):
            row.leave_out(tr("nothing is left to weave"))
        else:
            amounts[row] = quantity, unit, woven or 0
    if disagreeing:
        text = tr(
            "Woven and Balance do not add up to the quantity, and Balance is planned. Rows: {rows}.",
            rows=rows_text(disagreeing),
        )
        findings.warn(table.sheet, text)
    if "balance" in table.columns and (silent := [row.index for row in amounts if row not in stating]):
        findings.warn(table.sheet, with_rows(tr("An order with no figure under Balance is planned whole."), silent))
    return amounts, stating
