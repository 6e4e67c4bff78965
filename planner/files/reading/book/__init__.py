"""From sheets to a book, with all its faults at once."""

from dataclasses import dataclass, replace
from datetime import date
from itertools import chain
from typing import Any

from planner.files.reading.book.notes import note_columns, note_dates, note_names, note_periods
from planner.files.reading.book.placing import Places
from planner.files.reading.book.summary import summary_of
from planner.files.reading.cells import decoded_as
from planner.files.reading.columns.evidence import say_guesses, weigh_columns
from planner.files.reading.findings import Findings, ReadFault
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.listing import check_columns, table_rows
from planner.files.reading.rows.quoting import unquoted
from planner.files.reading.rows.row import TableRow, tidy
from planner.files.reading.rows.statuses import Status
from planner.files.reading.sheet import Sheet, shown
from planner.files.reading.tables import Layout, find_layout
from planner.files.reading.tables.table import Table, choose_columns
from planner.files.reading.values.notation import find_notation, typed_cells
from planner.files.reading.values.orders import OrderList, read_orders
from planner.files.reading.values.quantities import check_quantities, settle_quantities
from planner.files.reading.values.sheets import MillSheets
from planner.model.book import Aim, Book, LoomLine, OrderLine
from planner.model.calendar import with_time
from planner.model.limits import MOST_ORDERS
from planner.schema.checks import check_book
from planner.schema.priorities import numbered_classes, with_priorities_listed
from planner.schema.tables import ORDERS
from planner.text.formatting import names_text, number_text
from planner.text.language import tr
from planner.text.parsing import fold


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """`book` is None while there are faults, and `draft` is the book as far as it could be read."""

    book: Book | None
    draft: Book
    faults: tuple[ReadFault, ...]
    warnings: tuple[str, ...]
    remarks: tuple[str, ...]
    # What neither the file nor the options gave, of "looms", "start", and "aim" or else "setup_penalty".
    missing: tuple[str, ...]
    # Whether a plan with dates is woven day and night, every day, only because nothing says otherwise.
    assumes_week: bool

    # For a preview.
    sheets: tuple[Sheet, ...]
    table: Table
    left_out: dict[tuple[str, int], str]
    statuses: tuple[Status, ...]

    # For Reload: the file's own articles, looms, stops and changeovers, as far as they have no faults; the settings
    # that it states, by the fields of Settings, and "looms"; the orders that have their own figure for what is woven;
    # and those that are left out as closed, held or all woven.
    file_mill: Book
    file_settings: dict[str, Any]
    states_woven: frozenset[str]
    closed: frozenset[str]

    @property
    def notes(self) -> tuple[str, ...]:
        return self.warnings + self.remarks

    @property
    def night_ends(self) -> int | None:
        """In minutes after midnight, where the mill works nights and Due day ends is not given."""
        settings = self.draft.settings
        minutes = max((end for _, end in settings.working_hours), default=0) - 1440
        return minutes if 0 < minutes <= 720 and settings.start and settings.due_day_ends is None else None

    @property
    def absent(self) -> frozenset[str]:
        """The attributes of an order that the file has no column for."""
        given = {field.name for key in self.table.columns if (field := self.table.field_of(key))} | {"unit", "line"}
        return frozenset(
            field.name for field in ORDERS.fields if field.name not in given and hasattr(OrderLine, field.name)
        )

    @property
    def summary(self) -> str:
        table = self.table
        rows = sum(sheet == table.sheet.name and row > table.header_row for sheet, row in self.left_out)
        return summary_of(self.draft, rows)


def read_sheets(sheets: list[Sheet], options: ReadOptions) -> Reading:
    """At least one sheet must have cells. The sheets are left as they are."""
    findings = Findings()
    sheets = [_edited(sheet, options) for sheet in decoded_as(sheets, options.encoding, findings)]
    layout = find_layout(sheets, options, findings)
    table, mill = layout.orders, MillSheets(layout, options, findings)
    rows = _order_rows(layout, options, findings, articles_have_picks=mill.has_picks())
    context = find_notation(chain(mill.typed_cells(), typed_cells(rows or [])), table.sheet, options, findings)
    book, context = mill.read(context, {unquoted(shown(row.raw("article"))) for row in rows or ()} - {""})
    listed = read_orders(table, rows, context, book, options, findings) if rows else OrderList()
    book = _with_start(replace(book, orders=tuple(listed.orders)), mill)
    book = _with_priorities(book, listed.rows, options, findings)
    book = replace(book, looms=_with_mounted(book, listed, findings if options.mill is None else None))
    file_mill = mill.own_book(
        replace(book, looms=_with_mounted(replace(book, looms=mill.own.looms), listed, Findings()))
    )
    if rows is not None:
        _check(book, listed.rows, table, mill, findings)
    order = {sheet.name: n for n, sheet in enumerate(sheets)}
    faults = sorted(
        findings.faults, key=lambda f: (not f.asks_of_file, order.get(f.sheet, 0), f.row or 0, f.column or 0)
    )
    return Reading(
        book=None if faults else book,
        draft=book,
        faults=tuple(faults),
        warnings=(*findings.left_out_notes(), *findings.warnings),
        remarks=tuple(findings.remarks),
        missing=(*mill.missing, *(() if options.mill else _missing_penalties(book, mill))),
        assumes_week=mill.assumes_week and book.settings.start is not None,
        sheets=tuple(sheets),
        table=table,
        left_out=findings.left_out,
        statuses=listed.statuses,
        file_mill=file_mill,
        file_settings=mill.stated,
        states_woven=listed.states_woven,
        closed=_closed(listed, options.mill),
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


def _order_rows(
    layout: Layout, options: ReadOptions, findings: Findings, *, articles_have_picks: bool
) -> list[TableRow] | None:
    """None unless the orders' columns are known, and their rows few enough."""
    table = layout.orders
    weigh_columns(table)
    choose_columns(table, options.columns, findings)
    settle_quantities(table)
    # Totals, headings and closed orders can outnumber the orders; past that there is no need to look at any.
    if sum(cells.count(None) < len(cells) for cells in table.sheet.rows) > 3 * MOST_ORDERS:
        remedy = tr("A plan holds at most {most} orders. Leave out the later ones.", most=number_text(MOST_ORDERS))
        findings.fault(table.sheet, remedy)
        return None
    rows = table_rows(table, options.left_out, findings)
    before = len(findings.faults)
    check_columns(table, ORDERS.needs, findings)
    check_quantities(table, rows, findings, articles_have_picks=articles_have_picks)
    return rows if len(findings.faults) == before else None


def _with_start(book: Book, mill: MillSheets) -> Book:
    """A book that has dates, and no start, starts today."""
    moments = chain(
        (moment for order in book.orders for moment in (order.release, order.due)),
        (article.release for article in book.articles),
        (shift.start for shift in book.extra_shifts),
        (moment for stop in book.stops for moment in (stop.start, stop.end)),
        (loom.free_from for loom in book.looms),
    )
    if book.settings.start or mill.options.mill or not any(isinstance(moment, date) for moment in moments):
        return book
    mill.missing.append("start")
    return replace(book, settings=replace(book.settings, start=with_time(date.today())))


def _missing_penalties(book: Book, mill: MillSheets) -> tuple[str, ...]:
    """A book that states no penalty at all may as well aim at orders on time, which needs none."""
    settings = book.settings
    if settings.aim is Aim.ON_TIME or settings.setup_penalty is not None:
        return ()
    penalties = (
        settings.same_article_penalty,
        settings.same_warp_penalty,
        *(line.penalty for line in book.changeovers),
        *(order.late_penalty for order in book.orders),
    )
    return ("setup_penalty",) if "aim" in mill.stated or set(penalties) != {None} else ("aim",)


def _with_priorities(book: Book, rows: list[TableRow], options: ReadOptions, findings: Findings) -> Book:
    if book.settings.aim is not Aim.ON_TIME or not rows:
        return book
    listed = with_priorities_listed(book, options.first_priority)
    if numbers := numbered_classes(listed):
        remedy = tr("The priorities are numbers. Say whether the lowest or the highest comes first.")
        for row in (row for row, order in zip(rows, book.orders, strict=True) if order.priority == numbers[0]):
            row.fault("priority", remedy, "first_priority")
            break
        return with_priorities_listed(book, "low")
    if added := [f"{line.name} = {number_text(line.counts)}" for line in listed.priorities[len(book.priorities) :]]:
        text = tr(
            "A late order counts by its priority: {counts}. The Priorities table can change that.",
            counts=names_text(added),
        )
        findings.remark(rows[0].table.sheet, text)
    return listed


def _with_mounted(book: Book, listed: OrderList, findings: Findings | None) -> tuple[LoomLine, ...]:
    """Mounted orders as the order table spells them: of several deliveries, the first. Without `findings`, the looms
    are a plan's, which only lose the orders that are gone."""
    if not any(loom.mounted for loom in book.looms):
        return book.looms
    names = {order.name: order.name for order in book.orders}
    if findings is None:
        return tuple(loom if loom.mounted in names else replace(loom, mounted="") for loom in book.looms)
    by_date = sorted(
        (order for order in book.orders if order.line), key=lambda order: (order.due is None, shown(order.due))
    )
    names = {order.whole_name: order.name for order in reversed(by_date)} | names
    spelt = {fold(name): found for name, found in names.items()} | names
    closed = {
        fold(part): cloth for name, cloth in listed.closed.items() for part in (name, name.rpartition("/")[0]) if part
    }
    looms, emptied = [], []
    for loom in book.looms:
        name = spelt.get(loom.mounted) or spelt.get(fold(loom.mounted))
        if not name and fold(loom.mounted) in closed:
            emptied.append(loom.name)
            looms.append(replace(loom, mounted="", article=loom.article or closed[fold(loom.mounted)]))
        else:
            looms.append(replace(loom, mounted=name or loom.mounted))
    if emptied:
        text = tr(
            "The order on these looms is left out, so they hold only its article: {names}.", names=names_text(emptied)
        )
        findings.warnings.append(text)
    return tuple(looms)


def _closed(listed: OrderList, mill: Book | None) -> frozenset[str]:
    """With the plan's own names for deliveries that it knows by their dates."""
    dated = {order.name for order in mill.orders if order.whole_name in listed.closed} if mill else set()
    return frozenset(listed.closed.keys() | dated) - {order.name for order in listed.orders}


def _check(book: Book, rows: list[TableRow], table: Table, mill: MillSheets, findings: Findings) -> None:
    if not rows and not findings.faults:
        none_left = tr("No order is left to plan. The notes say which rows are left out, and why.")
        no_rows = tr("There are no orders under the header. Add a row for each order.")
        has_left_out = any(sheet == table.sheet.name and row > table.header_row for sheet, row in findings.left_out)
        findings.fault(table.sheet, none_left if has_left_out else no_rows)
    places = Places({"orders": rows, **(mill.rows if mill.options.mill is None else {})}, mill, findings)
    places.settle_errors(book)
    for fault in check_book(mill.with_new_looms(book)):
        places.put_down(fault, book)
    say_guesses(table, findings)
    note_columns(table, rows, findings)
    note_dates(table, rows, book, findings)
    for name, listed in places.rows.items():
        note_periods(listed, getattr(book, name), findings, dated=book.settings.start is not None)
    note_names(book, findings)
