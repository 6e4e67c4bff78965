"""One order with several deliveries. Each is planned by itself, under a name that Reload finds again."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from planner.files.reading.findings import Findings
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows import Listing
from planner.files.reading.rows.lines import line_in
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import NOTHING, cell_of, shown
from planner.model.book import OrderLine
from planner.schema.orders import with_line
from planner.text.formatting import names_text
from planner.text.language import tr

# The end of the line of a delivery that is named by its date.
_BY_DATE = re.compile(r"(?:^|/)\d{4}-\d\d-\d\d(?:\.\d+)?$")


class Deliveries:
    """Made from all the rows, so that a name stays the same once the order's other deliveries are closed."""

    def __init__(self, listing: Listing, options: ReadOptions, findings: Findings) -> None:
        self._table, self._told, self._findings = listing.table, options.deliveries, findings
        self._known: dict[str, list[OrderLine]] = defaultdict(list)
        for order in options.known_orders:
            self._known[order.whole_name].append(order)
        self._columns = listing.table.alike("line")
        self._counts = Counter(map(self.name_of, listing.rows))

    def line_of(self, row: TableRow) -> str:
        cells = (cell_of(row.cells, column) for column in self._columns)
        return ".".join(line_in(cell) for cell in cells if cell not in NOTHING)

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
