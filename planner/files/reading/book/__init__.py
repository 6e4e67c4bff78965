"""The orders and the mill as one book, with all its faults at once."""

from dataclasses import replace
from datetime import date
from itertools import chain

from planner.files.reading.book.notes import note_columns, note_dates, note_names, note_periods
from planner.files.reading.book.placing import Places
from planner.files.reading.book.reading import Reading
from planner.files.reading.columns import say_guesses
from planner.files.reading.findings import Findings
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import Sheet, shown
from planner.files.reading.tables.table import Table
from planner.files.reading.values.orders import OrderList
from planner.files.reading.values.sheets import MillSheets
from planner.model.book import Aim, Book, LoomLine
from planner.model.calendar import with_time
from planner.schema.checks import check_book
from planner.schema.priorities import numbered_classes, with_priorities_listed
from planner.text.formatting import names_text, number_text
from planner.text.language import tr
from planner.text.parsing import fold


def whole_book(
    sheets: list[Sheet],
    table: Table,
    listed: OrderList,
    book: Book,
    mill: MillSheets,
    findings: Findings,
    *,
    is_listed: bool,
) -> Reading:
    """`book` is what the mill's sheets give. Unless the orders could be listed, there is nothing to check."""
    options = mill.options
    book = _with_start(replace(book, orders=tuple(listed.orders)), mill)
    book = _with_priorities(book, listed.rows, options, findings)
    book = replace(book, looms=_with_mounted(book, listed, findings if options.mill is None else None))
    file_mill = mill.own_book(
        replace(book, looms=_with_mounted(replace(book, looms=mill.own.looms), listed, Findings()))
    )
    if is_listed:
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
    note_names(mill.with_new_looms(book), findings)
