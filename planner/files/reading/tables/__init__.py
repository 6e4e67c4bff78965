"""Which sheet holds what."""

import re
from dataclasses import dataclass, field

from planner.files.reading.findings import Findings, ReadFault
from planner.files.reading.looks import number_in
from planner.files.reading.options import ReadOptions
from planner.files.reading.sheet import Sheet, shown
from planner.files.reading.tables.table import Table, filled_rows, find_table
from planner.files.reading.vocabulary import heading_of, sheet_role, words_of
from planner.schema.tables import ARTICLES, CHANGEOVERS, LOOMS, ORDERS, SETTINGS, STOPS, TABLES, title_of
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.words import first_word, fold, words


@dataclass(slots=True)
class Layout:
    """`others` are the sheets of the other tables and of the settings, by their names."""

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
        role = _named(sheet) or (None if sheet.hidden or table.has_orders() else _by_content(sheet, orders))
        if role == "articles" and not _lists_articles(sheet):
            unread.append(sheet.name)
        elif role not in (None, "orders", *layout.others) and not _is_namesake(sheet, str(role)):
            if not _named(sheet):
                findings.warn(sheet, tr("By its columns, this sheet is read as {table}.", table=title_of(str(role))))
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
    asides = words("headers.of_holidays", "headers.calendar")
    bare = " ".join(word for word in words_of(re.sub(r"\d", "", sheet.name)) if word not in asides)
    return "holidays" if heading_of(SETTINGS, bare).field == "holidays" else sheet_role(sheet.name)


def _may_matter(sheet: Sheet) -> bool:
    """Such as "Stops 2027" or "Calendar"."""
    return any(
        sheet_role(word) or heading_of(SETTINGS, word).field or word.startswith(tuple(words("headers.calendar")))
        for word in words_of(sheet.name)
    )


def _told(tables: list[Table], name: str | None, findings: Findings) -> Table | None:
    if name is None:
        return None
    found = [table for table in tables if table.sheet.name == name]
    found += [table for table in tables if fold(table.sheet.name) in (fold(name), "")]
    if not found:
        names = names_text([table.sheet.name for table in tables], 20)
        remedy = tr("No sheet called {name} holds anything. The sheets are: {names}.", name=name, names=names)
        findings.faults.append(ReadFault(remedy=remedy, question="sheet"))
    return found[0] if found else None


def _is_misnamed(table: Table) -> bool:
    return _named(table.sheet) == "articles" and table.has_orders()


def _orders(tables: list[Table], findings: Findings) -> Table:
    free = [table for table in tables if _named(table.sheet) in (None, "orders") or _is_misnamed(table)] or tables
    likely = [table for table in free if table.has_orders() or (_named(table.sheet) and len(table.fields) > 1)]
    likely = [table for table in likely if next(filled_rows(table.sheet, table.header_row + 1), 0)] or likely
    likely = [table for table in likely if not table.sheet.hidden] or likely
    likely = [table for table in likely if _named(table.sheet) == "orders"] or likely
    if len(likely) > 1:
        names = names_text([table.sheet.name for table in likely])
        remedy = tr("Several sheets look like orders: {names}. Choose one.", names=names)
        findings.faults.append(ReadFault(remedy=remedy, question="sheet"))
    if likely:
        return likely[0]
    return max(free, key=lambda t: (not t.sheet.hidden, bool(_named(t.sheet)), len(t.fields), len(t.sheet.rows)))


def _lists_articles(sheet: Sheet) -> bool:
    """A sheet called Products may be a price list."""
    table = find_table(sheet, ARTICLES)
    return "article" in table.fields and len(table.fields) > 1


def _is_namesake(sheet: Sheet, role: str) -> bool:
    """A sheet called Parameters may hold a report's, and one called Maintenance a checklist."""
    if role == "holidays":
        return _is_certain(find_table(sheet, STOPS), "loom")
    if role in ("priorities", "extra_shifts", "beams"):
        return not set(TABLES[role].needs) <= find_table(sheet, TABLES[role]).fields
    titles = {fold(first_word(names)) for names in TABLES[role].sheet.spellings()}
    if fold(sheet.name) in titles or role == "changeovers":
        return False
    if role == "settings":
        names = (shown(cell).partition(":")[0].partition("=")[0] for cells in sheet.rows[:100] for cell in cells[:20])
        return not any(heading_of(SETTINGS, name).field for name in names)
    return not find_table(sheet, TABLES[role]).fields


def _is_certain(table: Table, key: str) -> bool:
    return key in table.columns and not table.heading(table.columns[key]).weak


def _share_values(table: Table, key: str, orders: Table, orders_key: str) -> bool:
    if key not in table.columns or orders_key not in orders.columns:
        return False
    ours, theirs = table.sample(table.columns[key]), orders.sample(orders.columns[orders_key])
    return not {fold(shown(cell)) for cell in ours}.isdisjoint(fold(shown(cell)) for cell in theirs)


def _lists_looms(table: Table, orders: Table) -> bool:
    """Name and Type could be anything's. It takes a loom's own header, loom speeds, or the orders' loom types."""
    if "loom" not in table.fields or table.fields.isdisjoint(("rpm", "efficiency", "type")):
        return False
    speeds = [number_in(cell) or 0 for cell in table.sample(table.columns["rpm"])] if _is_certain(table, "rpm") else []
    has_speeds = any(50 <= speed <= 2500 for speed in speeds)
    # A list of weavers has their names first, and then their looms.
    is_own = _is_certain(table, "loom") and table.columns["loom"] == min(table.named["loom"])
    return is_own or has_speeds or _share_values(table, "type", orders, "loom_types")


def _by_content(sheet: Sheet, orders: Table) -> str | None:
    """Only unmistakable headers count, since an old schedule also has a loom, a start and an end."""
    looms, stops = find_table(sheet, LOOMS), find_table(sheet, STOPS)
    if {"loom", "from", "to"} <= stops.fields:
        is_stops = _is_certain(stops, "loom") and "reason" in stops.fields and "mounted" not in looms.fields
        return "stops" if is_stops else None
    if _lists_looms(looms, orders):
        return "looms"
    changes = find_table(sheet, CHANGEOVERS)
    if len(changes.columns) == len(CHANGEOVERS.fields):
        names_articles = len(words_of(changes.headers[changes.columns["from_article"]])) > 1
        return "changeovers" if names_articles or _share_values(changes, "from_article", orders, "article") else None
    articles = find_table(sheet, ARTICLES)
    is_of_orders = "order" in find_table(sheet, ORDERS).fields or "loom" in looms.fields
    if len(articles.fields) > 1 and not is_of_orders and _share_values(articles, "article", orders, "article"):
        return "articles"
    firsts = [next((cell for cell in cells if cell is not None), None) for cells in sheet.rows[:30]]
    names = [cell for cell in firsts if isinstance(cell, str)]
    known = {heading_of(SETTINGS, name).field for name in names} - {None}
    return "settings" if len(known) >= max(2, len(names) - 2) else None
