"""The rows under a table's header, without the titles and headers that stand among them."""

import re
from collections import defaultdict
from collections.abc import Iterator

from planner.files.reading.findings import Findings, rows_text, with_rows
from planner.files.reading.rows.dates import apply_formats
from planner.files.reading.rows.groups import shape_of
from planner.files.reading.rows.quoting import RULE, is_ditto
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import Raw, Span, cell_of, column_letter, shown, tidy
from planner.files.reading.tables.table import Table, filled_rows
from planner.files.reading.vocabulary import PROGRESS, QUANTITIES, has_measure, heading_of, states_scale, unit_of
from planner.model.limits import MOST_ORDERS
from planner.schema.tables import ORDERS
from planner.text.formatting import names_text, number_text
from planner.text.language import tr, trn
from planner.text.parsing import fold, means_no_date, names_week


def table_rows(table: Table, left_out: frozenset[tuple[str, int]], findings: Findings) -> list[TableRow]:
    """The rows under the header that hold something, with merged cells filled in."""
    sheet = table.sheet
    # Totals, headings and closed orders can outnumber the orders; past that there is no need to look at any.
    if table.schema is ORDERS and sum(1 for _ in filled_rows(sheet)) > 3 * MOST_ORDERS:
        remedy = tr("A plan holds at most {most} orders. Leave out the later ones.", most=number_text(MOST_ORDERS))
        findings.fault(sheet, remedy)
        return []
    for index in filled_rows(sheet):
        if index >= table.top:
            break
        above = TableRow(table, index, sheet.rows[index], findings)
        if (sheet.name, index) not in left_out and _looks_like_order(above):
            above.fault("order", tr("This looks like an order, but is above the header. Move it, or leave it out."))
        else:
            above.leave_out(tr("above the header"))
    _check_scales(table, left_out, findings)
    rows = {}
    for index in filled_rows(sheet, table.header_row + 1):
        row = TableRow(table, index, [tidy(cell) for cell in sheet.rows[index]], findings)
        if (sheet.name, index) in left_out:
            row.leave_out(tr("by your choice"))
        elif not all(cell is None or (isinstance(cell, str) and RULE.fullmatch(cell)) for cell in row.cells):
            rows[index] = row
    _fill_merges(table, rows)
    kept = list(_without_headers(table, list(rows.values())))
    _fill_dittos(table, kept, findings)
    apply_formats(table, kept)
    _note_hidden(table, kept, findings)
    return kept


def _check_scales(table: Table, left_out: frozenset[tuple[str, int]], findings: Findings) -> None:
    """A title or a second header may say that the quantities count thousands."""
    sheet, columns = table.sheet, [table.columns[key] for key in QUANTITIES if key in table.columns]
    if any(table.heading(column).scale != 1 for column in columns) or not columns:
        return
    titles = (
        (row, at) for row in range(table.top) for at, cell in enumerate(sheet.rows[row]) if has_measure(shown(cell))
    )
    for row, column in (*titles, *((table.header_row + 1, column) for column in columns)):
        if (sheet.name, row) not in left_out and states_scale(shown(sheet.at(row, column))):
            remedy = tr("If this is the unit, put it in the header, as in Metres (thousands). Or leave the row out.")
            findings.fault(sheet, remedy, row, column)


def _looks_like_order(row: TableRow) -> bool:
    """Sorting a table together with its header leaves orders above it."""
    figures = {field for field in ("due", *QUANTITIES) if shown(row.raw(field))[:1].isdigit()}
    return row.has("order") and "due" in figures and len(figures) > 1


def _fill_merges(table: Table, rows: dict[int, TableRow]) -> None:
    key = table.key
    shared: dict[int, list[Span]] = defaultdict(list)
    for span in table.sheet.merges:
        is_banner = key is not None and span.left <= key < span.right and span.right - span.left > 1
        if span.top > table.header_row and table.sheet.at(span.top, span.left) is not None and not is_banner:
            for index in range(span.top, min(span.bottom, len(table.sheet.rows))):
                shared[index].append(span)
    for index in sorted(shared.keys() & rows.keys()):
        row = rows[index]
        continues = any(span.top < index and span.left == key for span in shared[index])
        if continues and not any(map(row.has, table.columns)):
            rows.pop(index).leave_out(tr("part of the merged row above"))
        elif key is None or continues or cell_of(row.cells, key) is not None or any(map(row.has, QUANTITIES)):
            for span in shared[index]:
                _fill_span(row, span)


def _fill_span(row: TableRow, span: Span) -> None:
    table = row.table
    row.cells.extend([None] * (len(table.headers) - len(row.cells)))
    for column in range(span.left, min(span.right, len(table.headers))):
        if row.cells[column] is None and (column == span.left or table.headers[column]):
            row.cells[column] = tidy(table.sheet.at(span.top, span.left))
            for field in (*QUANTITIES, *PROGRESS):
                if table.columns.get(field) == column:
                    row.fault(field, tr("A merged quantity could be for each order or for all. Give each its own."))


def _fill_dittos(table: Table, rows: list[TableRow], findings: Findings) -> None:
    filled = set()
    for key in table.columns:
        for place, row in enumerate(rows):
            if isinstance(cell := row.raw(key), str) and is_ditto(cell):
                if place and rows[place - 1].has(key):
                    row.put(key, rows[place - 1].raw(key))
                    filled.add(row.index)
                else:
                    row.fault(key, tr("This ditto mark has nothing above it to repeat. Type the value."))
    if filled:
        findings.warn(table.sheet, with_rows(tr("A ditto mark is read as the cell above it."), filled))


def _without_headers(table: Table, rows: list[TableRow]) -> Iterator[TableRow]:
    """A report repeats its title and its header on each page."""
    above = {_filled(table.sheet.rows[index]) for index in range(min(table.header_row + 1, len(table.sheet.rows)))}
    for row in rows[:-1]:
        if not _is_second_header(row, rows[-1]):
            break
        above.add(_filled(row.cells))
        _check_units(row)
    # Only rows that begin as one of those can be one.
    firsts = {cells[0] for cells in above if cells}
    for row in rows:
        if not firsts.isdisjoint(row.cells) and _filled(row.cells) in above and not _moved(row):
            row.leave_out(tr("the title or the header again"))
            continue
        named = _named_fields(row)
        if len(named) < 2:
            yield row
        elif _moved(row):
            remedy = tr("Another table starts here, with other columns. Move it to a sheet of its own.")
            row.findings.fault(table.sheet, remedy, row.index, min(named))
        else:
            row.leave_out(tr("the title or the header again"))


def _is_second_header(row: TableRow, last: TableRow) -> bool:
    """Words stand wherever a number or a date belongs, as in a row of field names or of another language's headers."""
    table = row.table
    typed = [key for key in table.columns if (field := table.field_of(key)) and field.kind.holds in ("number", "date")]
    cells = [row.raw(key) for key in typed if row.has(key)]
    # A form may number its columns.
    numbers = [shown(cell).strip("()") for cell in row.cells]
    if numbers == [str(n + 1) for n in range(max(3, len(table.headers)))]:
        return last.has("due") and not re.fullmatch(r"-?\d{1,4}", shown(last.raw("due")))
    if not cells or not all(isinstance(cell, str) and _is_word(cell) for cell in cells):
        return False
    # One faulty cell does not make a header of an order or a loom.
    name, other = (shown(cell_of(each.cells, table.key)) for each in (row, last))
    if re.search(r"\d", name):
        return len(cells) > 1 and bool(re.search(r"_\d+$|\w\(\d+\)$", name)) and shape_of(row) != shape_of(last)
    return len(cells) > 1 or not name or bool(re.search(r"\d", other))


def _is_word(text: str) -> bool:
    is_date = means_no_date(text) or names_week(fold(text))
    return not is_date and bool(re.fullmatch(r"\W*[^\W\d][^\d]*(?:\d\d?\W*|(?<=\()[\d, ]+\))?", text))


def _check_units(row: TableRow) -> None:
    for key in filter(row.has, QUANTITIES):
        if row.table.columns[key] not in row.table.chosen and unit_of(shown(row.raw(key))) not in ("", key):
            row.fault(key, tr("This states another unit than the header above. Say what the column holds."), "columns")


def _filled(cells: list[Raw]) -> tuple[Raw, ...]:
    return tuple(tidy(cell) for cell in cells if cell is not None)


def _named_fields(row: TableRow) -> dict[int, str]:
    """The fields that a row names, if it could be a header."""
    if not all(cell is None or (isinstance(cell, str) and not cell[0].isdigit()) for cell in row.cells):
        return {}
    fields = {at: heading_of(row.table.schema, shown(cell)).field for at, cell in enumerate(row.cells) if cell}
    return {at: field for at, field in fields.items() if field}


def _moved(row: TableRow) -> bool:
    table = row.table
    return any(
        key != table.heading(at).field and table.columns.get(key, at) != at for at, key in _named_fields(row).items()
    )


def _note_hidden(table: Table, rows: list[TableRow], findings: Findings) -> None:
    sheet = table.sheet
    if hidden := [row.index for row in rows if row.index in sheet.hidden_rows]:
        text = trn(
            "Row {rows} is hidden or filtered out, and is read all the same.",
            "Rows {rows} are hidden or filtered out, and are read all the same.",
            len(hidden),
            rows=rows_text(hidden),
        )
        findings.warn(sheet, text)
    if struck := [row.index for row in rows if (row.index, table.key) in sheet.struck]:
        findings.warn(sheet, tr("Rows that are struck through are read all the same: {rows}.", rows=rows_text(struck)))
    if sheet.width > len(table.headers):
        findings.warn(
            sheet, tr("The columns past {letter} are left out.", letter=column_letter(len(table.headers) - 1))
        )
    if columns := sorted(sheet.hidden_columns.intersection(table.columns.values())):
        names = names_text([column_letter(column) for column in columns])
        findings.warn(sheet, tr("Hidden columns are read all the same: {names}.", names=names))


def other_columns(table: Table, rows: list[TableRow]) -> list[int]:
    """The columns that hold something and belong to no field. A status is read, and is among them too."""
    taken = {
        column
        for key, column in table.columns.items()
        if key not in ("status", "grams_per_metre") or table.schema is not ORDERS
    }
    free = (column for column in range(len(table.headers)) if column not in taken)
    return [column for column in free if any(cell_of(row.cells, column) is not None for row in rows)]
