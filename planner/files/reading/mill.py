"""The sheets of looms, stops and changeovers."""

import re
from dataclasses import replace
from itertools import count, islice

from planner.files.reading.findings import Findings
from planner.files.reading.options import ReadOptions
from planner.files.reading.orders import moment_in
from planner.files.reading.quoting import ALL_LOOMS, NOT_A_LOOM, is_quoted
from planner.files.reading.rows import Row, check_columns, other_columns, table_rows
from planner.files.reading.sheet import Sheet, shown
from planner.files.reading.table import filled_rows, find_table
from planner.files.reading.vocabulary import CHANGEOVERS, LOOMS, STOPS, label
from planner.model.book import Cell, ChangeoverLine, LoomLine, StopLine
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.parsing import Style, fold, read_hours, read_number, read_share, split_unit

_TABLES = {
    "looms": (LOOMS, ("loom",)),
    "stops": (STOPS, ("from", "to")),
    "changeovers": (CHANGEOVERS, ("from_article", "to_article")),
}


def mill_rows(name: str, sheet: Sheet | None, options: ReadOptions, findings: Findings) -> list[Row]:
    if sheet is None:
        return []
    if all((sheet.name, row) in options.left_out for row in filled_rows(sheet)):
        for index in filled_rows(sheet):
            findings.leave_out(sheet, index, tr("by your choice"))
        return []
    vocabulary, required = _TABLES[name]
    table = find_table(sheet, vocabulary)
    if not check_columns(table, required, findings):
        return []
    rows = []
    for row in table_rows(table, options.left_out, findings):
        if not any(map(row.has, table.columns)) or _is_note(row):
            row.leave_out(tr("a heading or a note"))
        elif name == "looms" and not row.has("type") and NOT_A_LOOM.fullmatch(fold(shown(row.raw("loom")))):
            row.leave_out(tr("a total"))
        else:
            rows.append(row)
    if others := other_columns(table, rows):
        # With no Loom column every stop is of all looms, so a column that may be it cannot be passed over.
        if name == "stops":
            check_columns(table, ("loom",), findings)
        names = names_text([table.column_text(column) for column in others])
        known = ", ".join(map(label, vocabulary.fields))
        findings.warn(sheet, tr("Columns left out: {names}. The known ones are: {known}.", names=names, known=known))
    return rows


def _is_note(row: Row) -> bool:
    """A sentence alone in its row."""
    filled = [cell for cell in row.cells if cell is not None]
    return len(filled) == 1 and isinstance(filled[0], str) and len(filled[0].split()) > 4


def read_looms(rows: list[Row], style: Style) -> tuple[LoomLine, ...]:
    return tuple(
        LoomLine(
            name=row.text("loom"),
            type=row.text("type"),
            rpm=row.value("rpm", _rpm, style),
            efficiency=row.value("efficiency", read_share, style),
            mounted=row.text("mounted"),
            article=row.text("article"),
            free_from=moment_in(row, "free_from", style),
        )
        for row in rows
    )


def _rpm(cell: Cell, style: Style) -> float:
    number, unit = split_unit(cell) if isinstance(cell, str) else (cell, "")
    return read_number(number if unit in ("rpm", "ppm") else cell, style)


def counted_looms(listed: tuple[LoomLine, ...], number: int) -> tuple[LoomLine, ...]:
    """The first so many of the listed looms; any more are empty looms like the last."""
    taken = {loom.name for loom in listed}
    like = replace(listed[-1], mounted="", article="", free_from=None) if listed else LoomLine(name="")
    names = (name for n in count(len(listed) + 1) if (name := f"L{n}") not in taken)
    return (*listed[:number], *(replace(like, name=name) for name in islice(names, max(0, number - len(listed)))))


def read_stops(rows: list[Row], looms: tuple[LoomLine, ...], style: Style) -> list[tuple[Row, StopLine]]:
    """A row that lists several looms gives a stop for each."""
    names = {fold(loom.name): loom.name for loom in looms} | {loom.name: loom.name for loom in looms}
    stops = []
    for row in rows:
        start, end = moment_in(row, "from", style), moment_in(row, "to", style)
        for field in ("from", "to"):
            if not row.has(field):
                row.fault(field, tr("Give both the start and the end of the stop."))
        listed, reason = _stopped_looms(row, names), row.text("reason")
        if start is not None and end is not None:
            stops += [(row, StopLine(loom=loom, start=start, end=end, reason=reason)) for loom in listed]
    return stops


def _stopped_looms(row: Row, names: dict[str, str]) -> list[str]:
    text = row.text("loom")
    if not text or (fold(text) in ALL_LOOMS and not is_quoted(row.raw("loom"))):
        if text and fold(text) in names:
            row.fault("loom", tr("A loom has this name. Put it in double quotes, or empty the cell for all looms."))
        return [""]
    if text in names:
        return [names[text]]
    parts = [text] if fold(text) in names else [part.strip() for part in re.split("[,;]", text) if part.strip()]
    return [names.get(part) or names.get(fold(part), part) for part in parts or [text]]


def read_changeovers(rows: list[Row], style: Style) -> tuple[ChangeoverLine, ...]:
    return tuple(
        ChangeoverLine(
            from_article=row.text("from_article"),
            to_article=row.text("to_article"),
            penalty=row.value("penalty", read_number, style),
            hours=row.value("time", read_hours, style, unit=row.unit("time")),
        )
        for row in rows
    )
