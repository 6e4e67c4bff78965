"""From sheets to a book, with all its faults at once."""

from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from planner.files.reading.doubts import note_columns, note_dates, note_names
from planner.files.reading.findings import Fault, Findings
from planner.files.reading.habits import check_swapped, find_style, typed_cells
from planner.files.reading.layout import Layout, find_layout
from planner.files.reading.mill import counted_looms, mill_rows, read_changeovers, read_looms, read_stops
from planner.files.reading.options import ReadOptions
from planner.files.reading.orders import check_order_columns, quantity_field, read_orders
from planner.files.reading.rows import Row, table_rows, tidy
from planner.files.reading.separators import check_separators
from planner.files.reading.settings import SettingsSheet, find_settings, read_settings
from planner.files.reading.sheet import Sheet
from planner.files.reading.table import Table, choose_columns
from planner.files.reading.totals import order_rows
from planner.files.reading.vocabulary import PICKS, label
from planner.model.book import Book, LoomLine, Settings
from planner.model.calendar import with_time
from planner.model.limits import MOST_LOOMS, MOST_ORDERS
from planner.schema.checks import BookFault, check_book
from planner.text.formatting import number_text
from planner.text.language import tr
from planner.text.parsing import Style, fold

_MILL_TABLES = ("looms", "stops", "changeovers")
# The columns of the fields that a book calls by another name.
_COLUMN_OF = {
    ("orders", "name"): "order",
    ("looms", "name"): "loom",
    ("stops", "start"): "from",
    ("stops", "end"): "to",
    ("changeovers", "hours"): "time",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """`book` is None while there are faults. `missing` is what neither the file nor the options gave, of "looms",
    "start" and "setup_penalty". The rest is for a preview: `draft` is the book as far as it could be read.
    """

    book: Book | None
    faults: tuple[Fault, ...]
    warnings: tuple[str, ...]
    remarks: tuple[str, ...]
    missing: tuple[str, ...]
    draft: Book
    sheets: tuple[Sheet, ...]
    table: Table
    left_out: dict[tuple[str, int], str]

    @property
    def notes(self) -> tuple[str, ...]:
        return self.warnings + self.remarks


def read_sheets(sheets: list[Sheet], options: ReadOptions) -> Reading:
    """At least one sheet must have cells. The sheets are left as they are."""
    sheets = [_edited(sheet, options) for sheet in sheets]
    findings = Findings()
    layout = find_layout(sheets, options, findings)
    reader = _Reader(layout, options, findings)
    book = reader.read()
    order = {sheet.name: n for n, sheet in enumerate(sheets)}
    faults = sorted(findings.faults, key=lambda f: (not f.question, order.get(f.sheet, 0), f.row or 0, f.column or 0))
    return Reading(
        book=None if faults else book,
        faults=tuple(faults),
        warnings=(*findings.left_out_notes(), *findings.warnings),
        remarks=tuple(findings.remarks),
        missing=tuple(reader.missing),
        draft=book,
        sheets=tuple(sheets),
        table=layout.orders,
        left_out=findings.left_out,
    )


def _edited(sheet: Sheet, options: ReadOptions) -> Sheet:
    edits = {(row, column): text for (name, row, column), text in options.edits.items() if name == sheet.name}
    if edits:
        sheet = replace(sheet, rows=[list(cells) for cells in sheet.rows])
    for (row, column), text in edits.items():
        sheet.put(row, column, tidy(text))
        # Emptying the cells past the header mends a row that had too many.
        cells = sheet.rows[row]
        while sheet.delimited and cells and cells[-1] is None and (row, len(cells) - 1) in edits:
            cells.pop()
    return sheet


@dataclass(slots=True)
class _Reader:
    """`rows` holds the row of each line of the book, table by table."""

    layout: Layout
    options: ReadOptions
    findings: Findings
    rows: dict[str, list[Row]] = field(default_factory=dict)
    settings: SettingsSheet = field(default_factory=lambda: SettingsSheet(Sheet("")))
    missing: list[str] = field(default_factory=list)

    def read(self) -> Book:
        table, options, findings = self.layout.orders, self.options, self.findings
        readable = self._find_rows()
        cells = [*self.settings.typed_cells(), *typed_cells(row for rows in self.rows.values() for row in rows)]
        style = find_style(cells, table.sheet, options, findings)
        values = self._setting_values(replace(style, near=date.today()))
        start = values.get("start") or (options.mill and options.mill.settings.start) or with_time(date.today())
        style = replace(style, near=start.date())
        book = self._read_mill(values, style) if options.mill is None else options.mill
        rows = self.rows["orders"] = list(order_rows(self.rows["orders"], style))
        check_separators(rows)
        check_swapped(rows, style, options.swapped)
        book = self._with_start(replace(book, orders=read_orders(table, rows, book.looms, style)))
        book = replace(book, looms=self._with_mounted(book))
        if readable:
            self._check(book)
        return book

    def _find_rows(self) -> bool:
        """Whether the orders' columns are known, and their rows few enough."""
        table, options, findings = self.layout.orders, self.options, self.findings
        choose_columns(table, options.columns, findings)
        if options.mill is None:
            self.rows = {
                name: mill_rows(name, self.layout.others.get(name), options, findings) for name in _MILL_TABLES
            }
            if "settings" in self.layout.others:
                self.settings = find_settings(self.layout.others["settings"], options, findings)
        # Totals and headings can double the rows; past that there is no need to look at any.
        if sum(cells.count(None) < len(cells) for cells in table.sheet.rows) > 3 * MOST_ORDERS:
            remedy = tr("A plan holds at most {most} orders. Leave out the later ones.", most=number_text(MOST_ORDERS))
            findings.fault(table.sheet, remedy)
            self.rows["orders"] = []
            return False
        rows = table_rows(table, options.left_out, findings)
        readable = check_order_columns(table, rows, findings)
        self.rows["orders"] = rows if readable else []
        return readable

    def _setting_values(self, style: Style) -> dict[str, Any]:
        options = self.options
        told = {name: getattr(options, name) for name in ("looms", "period_hours", "horizon", "setup_penalty")}
        told["start"] = options.start and with_time(options.start)
        told = {name: value for name, value in told.items() if value is not None}
        self.settings.entries = [entry for entry in self.settings.entries if entry.name not in told]
        return read_settings(self.settings, style, self.findings) | told

    def _read_mill(self, values: dict[str, Any], style: Style) -> Book:
        listed = read_looms(self.rows["looms"], style)
        looms = self._looms(listed, values.pop("looms", None))
        gone = {loom.name for loom in listed[len(looms) :]}
        stops = [pair for pair in read_stops(self.rows["stops"], listed + looms, style) if pair[1].loom not in gone]
        self.rows["stops"] = [row for row, _ in stops]
        self.missing += [
            name for name, given in (("looms", looms), ("setup_penalty", "setup_penalty" in values)) if not given
        ]
        return Book(
            looms=looms,
            stops=tuple(stop for _, stop in stops),
            changeovers=read_changeovers(self.rows["changeovers"], style),
            settings=Settings(**values),
        )

    def _looms(self, looms: tuple[LoomLine, ...], number: int | None) -> tuple[LoomLine, ...]:
        options = self.options
        if number is not None and not 1 <= number <= MOST_LOOMS:
            self._setting_fault("looms", tr("Give from 1 to {most} looms.", most=number_text(MOST_LOOMS)))
        elif number is not None and number != len(looms):
            counts = {"listed": len(looms), "number": number}
            if looms and options.looms is None:
                self._setting_fault("looms", tr("The sheet of looms lists {listed}. Make the two agree.", **counts))
            elif looms:
                self.findings.warnings.append(tr("{number} looms are planned; the file lists {listed}.", **counts))
            looms = looms if looms and options.looms is None else counted_looms(looms, number)
        return tuple(
            replace(
                loom,
                rpm=options.rpm if loom.rpm is None else loom.rpm,
                efficiency=options.efficiency if loom.efficiency is None else loom.efficiency,
            )
            for loom in looms
        )

    def _with_start(self, book: Book) -> Book:
        """A book that has dates, and no start, starts today."""
        moments = [
            *(moment for order in book.orders for moment in (order.release, order.due)),
            *(moment for stop in book.stops for moment in (stop.start, stop.end)),
            *(loom.free_from for loom in book.looms),
        ]
        if book.settings.start or self.options.mill or not any(isinstance(moment, date) for moment in moments):
            return book
        self.missing.append("start")
        return replace(book, settings=replace(book.settings, start=with_time(date.today())))

    def _with_mounted(self, book: Book) -> tuple[LoomLine, ...]:
        """Mounted orders as the order table spells them."""
        names = {order.name for order in book.orders}
        if self.options.mill is not None:
            return tuple(loom if loom.mounted in names else replace(loom, mounted="") for loom in book.looms)
        spelt = {fold(name): name for name in names} | {name: name for name in names}
        return tuple(
            replace(loom, mounted=spelt.get(loom.mounted) or spelt.get(fold(loom.mounted), loom.mounted))
            for loom in book.looms
        )

    def _check(self, book: Book) -> None:
        table, rows, findings = self.layout.orders, self.rows["orders"], self.findings
        if not rows and not findings.faults:
            findings.fault(table.sheet, tr("There are no orders under the header. Add a row for each order."))
        for fault in check_book(book):
            if book.looms or (fault.table, fault.field) not in (("looms", "name"), ("stops", "loom")):
                self._place(fault)
        note_columns(table, rows, findings)
        note_dates(table, rows, book, findings)
        note_names(book, findings)

    def _place(self, fault: BookFault) -> None:
        """Puts a fault of the book down to the cell that it came from."""
        rows = self.rows.get(fault.table, [])
        name = _COLUMN_OF.get((fault.table, fault.field), fault.field)
        row = rows[fault.row] if fault.row is not None and fault.row < len(rows) else None
        if row and name == "quantity":
            name = quantity_field(row)
        elif row and name == "picks_per_cm":
            name = next((picks for picks in (*filter(row.has, PICKS), *PICKS) if picks in row.table.columns), "order")
        if fault.table == "settings":
            self._setting_fault(fault.field, fault.message)
        elif row and name in row.table.columns:
            row.fault(name, fault.message)
        elif name == "rpm" and self.options.mill is None:
            remedy = tr("Orders in metres or yards need each loom's speed. Give the Looms sheet an RPM column.")
            self._add(Fault(remedy=remedy, question="rpm"))
        else:
            self._add(Fault(remedy=fault.message, sheet=rows[0].table.sheet.name if rows else ""))

    def _setting_fault(self, name: str, remedy: str) -> None:
        if place := self.settings.place_of(name):
            self.findings.fault(self.settings.sheet, remedy, *place)
        else:
            self._add(Fault(remedy=f"{label(name)}: {remedy}"))

    def _add(self, fault: Fault) -> None:
        if fault not in self.findings.faults[-5:]:
            self.findings.faults.append(fault)
