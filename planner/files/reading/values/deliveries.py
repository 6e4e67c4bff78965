"""One order with several deliveries. Each is planned by itself, under a name that Reload finds again."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from planner.files.reading.findings import Findings, with_rows
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import NOTHING, Raw, cell_of, shown
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import QUANTITIES
from planner.model.book import OrderLine
from planner.schema.orders import with_line
from planner.text.formatting import names_text
from planner.text.language import tr

_NUMBERED = re.compile(r"\d[\d./-]*")
# The end of the line of a delivery that is named by its date.
_BY_DATE = re.compile(r"(?:^|/)\d{4}-\d\d-\d\d(?:\.\d+)?$")


class Deliveries:
    """Made from all the rows, so that a name stays the same once the order's other deliveries are closed."""

    def __init__(self, table: Table, rows: list[TableRow], options: ReadOptions, findings: Findings) -> None:
        self._table, self._told, self._findings = table, options.deliveries, findings
        self._known: dict[str, list[OrderLine]] = defaultdict(list)
        for order in options.mill.orders if options.mill else options.earlier:
            self._known[order.whole_name].append(order)
        self._counts = Counter(shown(row.raw("order")) for row in rows)
        self._columns = [column for column in table.alike("line") if self._tells_apart(column, rows)]
        table.columns.pop("line", None)
        if self._columns:
            table.columns["line"] = self._columns[0]
            self._counts = Counter(self.name_of(row) for row in rows)

    def _tells_apart(self, column: int, rows: list[TableRow]) -> bool:
        """A column called Line may hold a product line, and a guess is of no use until an order repeats."""
        table, lines = self._table, [(shown(row.raw("order")), cell_of(row.cells, column)) for row in rows]
        if column in table.chosen or len(set(lines)) > len(self._counts):
            return True
        is_named = table.heading(column).field == "line" and not table.heading(column).weak
        had_lines = any(
            order.line == _line(cell) for name, cell in lines if cell for order in self._known.get(name, ())
        )
        return had_lines or (is_named and all(cell in NOTHING or _NUMBERED.fullmatch(shown(cell)) for _, cell in lines))

    def line_of(self, row: TableRow) -> str:
        cells = (cell_of(row.cells, column) for column in self._columns)
        return ".".join(_line(cell) for cell in cells if cell not in NOTHING)

    def name_of(self, row: TableRow) -> str:
        return "/".join(filter(None, (shown(row.raw("order")), self.line_of(row))))

    def named(self, rows: Sequence[TableRow], orders: list[OrderLine]) -> list[OrderLine]:
        """The orders, each with its line."""
        if self._columns:
            counts = Counter(order.name for order in orders)
            orders = [self._lined(order, row, counts[order.name]) for row, order in zip(rows, orders, strict=True)]
        places: dict[str, list[int]] = defaultdict(list)
        for place, order in enumerate(orders):
            if order.name and (self._counts[order.name] > 1 or self._dated_before(order)):
                places[order.name].append(place)
        dated = []
        for name, group in places.items():
            if self._are_deliveries([rows[place] for place in group], [orders[place] for place in group]):
                dated.append(name)
                for place, order in zip(group, self._by_date([orders[place] for place in group]), strict=True):
                    orders[place] = order
        if dated:
            text = tr(
                "These orders have several deliveries, each planned by its own date: {names}.", names=names_text(dated)
            )
            self._findings.warn(self._table.sheet, text)
        return orders

    def _lined(self, order: OrderLine, row: TableRow, count: int) -> OrderLine:
        """An order that the plan holds whole keeps its name."""
        is_whole = count == 1 and [known.line for known in self._known.get(order.name, ())] == [""]
        return order if is_whole or not order.name else with_line(order, self.line_of(row))

    def _dated_before(self, order: OrderLine) -> list[OrderLine]:
        known = self._known.get(order.whole_name, ())
        return [old for old in known if _BY_DATE.search(old.line) and _BY_DATE.sub("", old.line) == order.line]

    def _are_deliveries(self, rows: list[TableRow], orders: list[OrderLine]) -> bool:
        """One customer's rows that differ in date or article, and stand together or share an article or a customer."""
        if len(orders) == 1:
            return orders[0].due is not None
        if self._told is not None:
            return self._told
        shared = {(order.customer, order.late_penalty) for order in orders}
        is_tied = orders[0].customer or (orders[0].article and len({order.article for order in orders}) == 1)
        together = all(after.index - before.index == 1 for before, after in pairwise(rows))
        lines = {(order.due, order.article) for order in orders if order.due is not None}
        if len(lines) == len(orders) and len(shared) == 1 and (together or is_tied):
            return True
        if len(self._dated_before(orders[0])) > 1:
            return True
        remedy = tr("This order stands twice. Give each its own name, or say that they are deliveries of one order.")
        for row in rows[1:]:
            row.fault("order", remedy, "deliveries")
        return False

    def _by_date(self, orders: list[OrderLine]) -> list[OrderLine]:
        """A delivery that the plan holds keeps its name: the one of that date, or one whose date alone has moved."""
        whole = [old for old in self._known.get(orders[0].whole_name, ()) if old.name == orders[0].name]
        known, lines = [*self._dated_before(orders[0]), *whole], {}
        taken = {old.line for old in known}
        for place, order in enumerate(orders):
            if old := next((old for old in known if (old.due, old.article) == (order.due, order.article)), None):
                known.remove(old)
                lines[place] = old.line
        for place, order in enumerate(orders):
            if place not in lines and len(same := [old for old in known if old.due == order.due]) == 1:
                known.remove(same[0])
                lines[place] = same[0].line
        others = [place for place in range(len(orders)) if place not in lines]
        if [orders[place].quantity for place in others] == [old.quantity for old in known]:
            lines.update(zip(others, (old.line for old in known), strict=True))
        for place in others:
            stem = "/".join(filter(None, (orders[place].line, shown(orders[place].due)[:10]))) or "1"
            names = (stem if number == 1 else f"{stem}.{number}" for number in range(1, len(orders) + len(taken) + 2))
            taken.add(lines.setdefault(place, next(name for name in names if name not in taken)))
        return [with_line(order, lines[place]) for place, order in enumerate(orders)]


def _line(cell: Raw) -> str:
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
