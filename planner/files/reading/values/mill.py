"""The sheets of the mill: its articles, looms, stops and the like."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import count, islice
from typing import Any

from planner.files.reading.columns import check_columns, mill_columns, say_guesses
from planner.files.reading.findings import Findings, rows_text
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.dates import add_days, add_times, day_column, empty_placeholders
from planner.files.reading.rows.listing import other_columns, table_rows
from planner.files.reading.rows.quoting import NOT_A_LOOM, is_quoted
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import NOTHING, Sheet, cell_of, shown
from planner.files.reading.tables.table import filled_rows, find_table
from planner.files.reading.values.fields import FieldReader
from planner.model.book import ArticleLine, LoomLine
from planner.model.calendar import is_before, with_time
from planner.schema.checks import value_fault
from planner.schema.field import Schema
from planner.schema.kinds import Context
from planner.schema.mill import listed_looms
from planner.schema.tables import ARTICLES, EXTRA_SHIFTS, LOOMS, STOPS
from planner.text.formatting import names_text
from planner.text.language import tr
from planner.text.words import fold, words


def mill_rows(schema: Schema, sheet: Sheet | None, options: ReadOptions, findings: Findings) -> list[TableRow]:
    if sheet is None:
        return []
    if all((sheet.name, row) in options.left_out for row in filled_rows(sheet)):
        for index in filled_rows(sheet):
            findings.leave_out(sheet, index, tr("by your choice"))
        return []
    table = mill_columns(find_table(sheet, schema))
    if not check_columns(table, schema.needs, findings):
        return []
    say_guesses(table, findings)
    rows, day = [], day_column(table)
    for row in table_rows(table, options.left_out, findings):
        has_day = day is not None and cell_of(row.cells, day) not in NOTHING
        if not (has_day or any(map(row.has, table.columns))) or _is_note(row):
            row.leave_out(tr("a heading or a note"))
        elif schema is LOOMS and not row.has("type") and NOT_A_LOOM.fullmatch(fold(shown(row.raw("loom")))):
            row.leave_out(tr("a total"))
        else:
            rows.append(row)
    joined = add_days(table, rows, findings) or add_times(table, rows, findings)
    if others := [column for column in other_columns(table, rows) if column not in joined]:
        # With no Loom column every stop is of all looms, so a column that may be it cannot be passed over.
        if schema in (STOPS, EXTRA_SHIFTS):
            check_columns(table, ("loom",), findings)
        names = names_text([table.column_text(column) for column in others])
        known = ", ".join(header.title for header in schema.headers.values())
        findings.warn(sheet, tr("Columns left out: {names}. The known ones are: {known}.", names=names, known=known))
    return rows


def _is_note(row: TableRow) -> bool:
    """A sentence alone in its row."""
    filled = [cell for cell in row.cells if cell is not None]
    return len(filled) == 1 and isinstance(filled[0], str) and len(filled[0].split()) > 4


def read_articles(rows: list[TableRow], context: Context, used: Collection[str]) -> list[tuple[TableRow, ArticleLine]]:
    """The sheet may be a mill's whole range, so a fault stops nothing in an article that is not `used`."""
    if not rows:
        return []
    fields, articles = FieldReader(rows[0].table, rows, context), []
    seen = {""}
    for row in rows:
        trial = replace(row, findings=Findings())
        article = fields.record(trial, name="")
        values = ((field, field.get(article)) for field in ARTICLES.fields)
        is_faulty = any(value is not None and value_fault(field, value) for field, value in values)
        is_faulty = is_faulty or bool(trial.findings.faults or trial.findings.put_off) or article.name in seen
        if is_faulty and article.name not in used:
            row.leave_out(tr("faulty, and of no order"))
        else:
            articles.append((row, fields.record(row, name="") if is_faulty else article))
            seen.add(article.name)
    return articles


def read_looms(rows: list[TableRow], context: Context, *, dated: bool) -> tuple[LoomLine, ...]:
    if not rows:
        return ()
    empty_placeholders(rows[0].table, rows, "free_from", rows[0].findings, dated=dated)
    fields = FieldReader(rows[0].table, rows, context)
    looms = (fields.record(row, name="") for row in rows)
    # An empty beam is no beam to weave off.
    return tuple(replace(loom, beam_left=None) if loom.beam_left == 0 else loom for loom in looms)


def counted_looms(listed: tuple[LoomLine, ...], number: int) -> tuple[LoomLine, ...]:
    """The first so many of the listed looms; any more are empty looms like the last."""
    taken, last = {loom.name for loom in listed}, listed[-1] if listed else LoomLine(name="")
    names = islice(
        (name for n in count(len(listed) + 1) if (name := f"L{n}") not in taken), max(0, number - len(listed))
    )
    more = (
        LoomLine(name=name, type=last.type, rpm=last.rpm, efficiency=last.efficiency, reed_width=last.reed_width)
        for name in names
    )
    return (*listed[:number], *more)


def read_spans(rows: list[TableRow], looms: tuple[LoomLine, ...], context: Context) -> list[tuple[TableRow, Any]]:
    """Stops or extra shifts. A row that lists several looms gives one for each."""
    if not rows:
        return []
    table, fields = rows[0].table, FieldReader(rows[0].table, rows, context, skip=("loom",))
    names = {loom.name for loom in looms}
    stops, at_midnight, has_one_date = [], [], day_column(table) is not None
    for row in rows:
        if isinstance(day := row.raw("to"), date) and (row.index, table.columns["to"]) in table.sheet.timed:
            row.put("to", with_time(day))
        for key in ("from", "to"):
            if not row.has(key):
                row.fault(key, tr("Give both the start and the end."))
        values, listed = fields.values(row), _stopped_looms(row, names)
        if "start" not in values or "end" not in values:
            continue
        start, end = values["start"], values["end"]
        if has_one_date and isinstance(start, datetime) and isinstance(end, datetime):
            # From 22:00 to 06:00 is a night.
            values["end"] = end if is_before(start, end) else end + timedelta(days=1)
        elif isinstance(start, date) and isinstance(end, datetime) and end.time() == time():
            # A stop until the 00:00 before its start can only mean the whole of that day.
            values["end"] = end if is_before(start, end) else end.date()
            at_midnight += [row.index] * (is_before(start, end) and "24:00" not in shown(row.raw("to")))
        stops += [(row, table.schema.record(loom=loom, **values)) for loom in listed]
    if at_midnight:
        text = tr("A stop until 00:00 ends as that day begins. Rows: {rows}.", rows=rows_text(at_midnight))
        rows[0].findings.warn(table.sheet, text)
    return stops


def _stopped_looms(row: TableRow, names: set[str]) -> list[str]:
    text = row.text("loom")
    if not text or (fold(text) in words("cells.all_looms") and not is_quoted(row.raw("loom"))):
        if text and fold(text) in map(fold, names):
            row.fault("loom", tr("A loom has this name. Put it in double quotes, or empty the cell for all looms."))
        return [""]
    return listed_looms(text, names)


def read_lines(rows: list[TableRow], context: Context, **needed: object) -> tuple[Any, ...]:
    """`needed` stand in for the cells that a row must have, so that the rest can be checked."""
    if not rows:
        return ()
    table, fields = rows[0].table, FieldReader(rows[0].table, rows, context)
    for row in rows:
        for key in (key for key in table.schema.needs if not row.has(key)):
            row.fault(key, tr("This cannot be empty."))
    return tuple(fields.record(row, **needed) for row in rows)
