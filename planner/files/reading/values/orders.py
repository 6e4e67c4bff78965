"""From the rows of the order table to orders."""

from dataclasses import dataclass, field, replace

from planner.files.reading.findings import Findings, with_rows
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
from planner.files.reading.values.quantities import (
    minus_remedy,
    note_quantities,
    quantity_in,
    quantity_key,
    surer_progress,
    woven_in,
)
from planner.files.reading.vocabulary import PROGRESS
from planner.model.book import Book, OrderLine, Unit
from planner.model.limits import SMALLEST_QUANTITY
from planner.schema.kinds import Context
from planner.text.language import tr
from planner.text.parsing import read_number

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
    table: Table, rows: list[TableRow], context: Context, mill: Book, options: ReadOptions, findings: Findings
) -> OrderList:
    """Each faulty value has a harmless one in its place, so that the rest can be checked."""
    dated = mill.settings.start is not None
    for key in ("release", "due"):
        empty_placeholders(table, rows, key, findings, dated=dated)
    add_years(table, rows, findings)
    rows = order_rows(rows, context)
    check_separators(rows)
    check_swapped(rows, context, options.swapped)
    carry_down(table, rows)
    deliveries = Deliveries(table, rows, options, findings)
    planned, statuses = open_rows(table, rows, options.statuses, findings)
    amounts, stating = _amounts(table, planned, context, mill, findings)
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
    table: Table, rows: list[TableRow], context: Context, mill: Book, findings: Findings
) -> tuple[dict[TableRow, tuple[float, Unit, float]], set[TableRow]]:
    """The quantity, the unit and what is woven, of each row that has something left; and the rows that say so."""
    has_progress = not table.columns.keys().isdisjoint(PROGRESS)
    amounts: dict[TableRow, tuple[float, Unit, float]] = {}
    stating, disagreeing = set(rows if table.plans_balance() else ()), []
    grams = {article.name: article.grams_per_metre for article in mill.articles}
    overwoven = []
    for row in rows:
        weight = row.value("grams_per_metre", read_number, context) or grams.get(shown(row.raw("article")))
        style = replace(context, grams=weight) if weight else context
        found, woven = quantity_in(row, style), None
        quantity, unit = found or (1, Unit.HOURS)
        if has_progress and found and quantity > 0:
            woven, disagrees = woven_in(row, quantity, unit, style)
            disagreeing += [row.index] * disagrees
        if woven is not None:
            stating.add(row)
        is_overwoven = quantity < 0 and table.plans_balance()
        overwoven += [row] * is_overwoven
        if quantity == 0 or is_overwoven or (woven and quantity - woven < SMALLEST_QUANTITY):
            row.leave_out(tr("nothing is left to weave"))
        else:
            amounts[row] = quantity, unit, woven or 0
    for row in overwoven if len(overwoven) > len(amounts) else ():
        row.fault(quantity_key(row), minus_remedy())
    if disagreeing and (key := surer_progress(table)):
        column = table.column_text(table.columns[key])
        text = tr("Woven and Balance do not add up to the quantity, and column {column} holds.", column=column)
        findings.warn(table.sheet, with_rows(text, disagreeing))
    if "balance" in table.columns and (silent := [row.index for row in amounts if row not in stating]):
        findings.warn(table.sheet, with_rows(tr("An order with no figure under Balance is planned whole."), silent))
    return amounts, stating
