"""Which sheet holds what."""

from dataclasses import dataclass, field

from planner.files.reading.findings import Fault, Findings
from planner.files.reading.options import ReadOptions
from planner.files.reading.sheet import Sheet
from planner.files.reading.table import Table, filled_rows, find_table
from planner.files.reading.vocabulary import CHANGEOVERS, LOOMS, ORDERS, SETTINGS, SHEETS, STOPS, heading_of, words_of
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.parsing import fold


@dataclass(slots=True)
class Layout:
    """`others` are the sheets of looms, stops, changeovers and settings, by those names."""

    orders: Table
    others: dict[str, Sheet] = field(default_factory=dict)


def has_cells(sheet: Sheet) -> bool:
    return next(filled_rows(sheet), None) is not None


def find_layout(sheets: list[Sheet], options: ReadOptions, findings: Findings) -> Layout:
    """At least one sheet must have cells."""
    tables = [find_table(sheet, ORDERS) for sheet in sheets if has_cells(sheet)]
    orders = _told(tables, options.sheet, findings) or _orders(tables, findings)
    if options.header_row is not None:
        orders = find_table(orders.sheet, ORDERS, options.header_row)
    layout = Layout(orders)
    unread = []
    # Visible sheets with a known name have the first claim.
    for table in sorted(tables, key=lambda table: (table.sheet.hidden, _named(table.sheet) is None)):
        sheet = table.sheet
        if sheet is orders.sheet:
            continue
        role = _named(sheet) or (None if sheet.hidden or table.has_orders() else _by_content(sheet))
        if role not in (None, "orders", *layout.others):
            layout.others[str(role)] = sheet
        elif role or table.has_orders() or _may_matter(sheet):
            findings.warn(sheet, tr("This sheet is not read, though it looks like part of an order book."))
        else:
            unread.append(sheet.name)
    if unread:
        findings.remarks.append(tr("Other sheets, not read: {names}.", names=names_text(unread)))
    for sheet in sheets:
        _note_sheet(sheet, layout, options, findings)
    return layout


def _note_sheet(sheet: Sheet, layout: Layout, options: ReadOptions, findings: Findings) -> None:
    if sheet.refusal and ((_named(sheet) and options.sheet is None) or not layout.orders.has_orders()):
        findings.fault(sheet, sheet.refusal, question="" if _named(sheet) else "sheet")
    elif sheet.refusal:
        findings.warn(sheet, tr("This sheet is not read. {reason}", reason=sheet.refusal))
    elif sheet.hidden and any(sheet is used for used in (layout.orders.sheet, *layout.others.values())):
        findings.warn(sheet, tr("This sheet is hidden, and is read all the same."))


def _named(sheet: Sheet) -> str | None:
    return heading_of(SHEETS, sheet.name).field


def _may_matter(sheet: Sheet) -> bool:
    """Such as "Stops 2027" or "Holidays"."""
    words = words_of(sheet.name)
    fields = {known.find([word]) for word in words for known in (SHEETS, SETTINGS)}
    return any(fields) or any(word.startswith("calend") for word in words)


def _told(tables: list[Table], name: str | None, findings: Findings) -> Table | None:
    if name is None:
        return None
    found = [table for table in tables if table.sheet.name == name]
    found += [table for table in tables if fold(table.sheet.name) in (fold(name), "")]
    if not found:
        names = names_text([table.sheet.name for table in tables], 20)
        remedy = tr("No sheet called {name} holds anything. The sheets are: {names}.", name=name, names=names)
        findings.faults.append(Fault(remedy=remedy, question="sheet"))
    return found[0] if found else None


def _orders(tables: list[Table], findings: Findings) -> Table:
    free = [table for table in tables if _named(table.sheet) in (None, "orders")] or tables
    likely = [table for table in free if table.has_orders() or (_named(table.sheet) and len(table.fields) > 1)]
    likely = [table for table in likely if next(filled_rows(table.sheet, table.header_row + 1), 0)] or likely
    likely = [table for table in likely if not table.sheet.hidden] or likely
    likely = [table for table in likely if _named(table.sheet)] or likely
    if len(likely) > 1:
        names = names_text([table.sheet.name for table in likely])
        remedy = tr("Several sheets look like orders: {names}. Choose one.", names=names)
        findings.faults.append(Fault(remedy=remedy, question="sheet"))
    if likely:
        return likely[0]
    return max(free, key=lambda t: (not t.sheet.hidden, bool(_named(t.sheet)), len(t.fields), len(t.sheet.rows)))


def _by_content(sheet: Sheet) -> str | None:
    """Only unmistakable headers count, since an old schedule also has a loom, a start and an end."""
    looms, stops = find_table(sheet, LOOMS).fields, find_table(sheet, STOPS).fields
    if {"loom", "from", "to"} <= stops:
        return "stops" if "reason" in stops and "mounted" not in looms else None
    if "loom" in looms and not looms.isdisjoint(("rpm", "efficiency", "type")):
        return "looms"
    if len(find_table(sheet, CHANGEOVERS).fields) == len(CHANGEOVERS.fields):
        return "changeovers"
    firsts = [next((cell for cell in cells if cell is not None), None) for cells in sheet.rows[:30]]
    names = [cell for cell in firsts if isinstance(cell, str)]
    known = {heading_of(SETTINGS, name).field for name in names} - {None}
    return "settings" if len(known) >= max(2, len(names) - 2) else None
