"""What was read as it stands, but deserves a look."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import date, time
from difflib import get_close_matches

from planner.files.reading.columns.evidence import holds_amounts, may_be_progress
from planner.files.reading.findings import Findings, with_rows
from planner.files.reading.looks import number_in
from planner.files.reading.rows.dates import year_columns
from planner.files.reading.rows.listing import other_columns
from planner.files.reading.rows.row import TableRow
from planner.files.reading.rows.statuses import flag_columns, is_closed, sounds_closed
from planner.files.reading.sheet import NOTHING, Broken, Raw, cell_of, shown
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import PROGRESS, heading_of, is_unused, words_of
from planner.model.articles import ANY_LOOM, with_articles
from planner.model.book import Book, Moment, Unit
from planner.model.limits import MOST_PERIODS
from planner.model.quantities import type_key
from planner.schema.tables import ORDERS
from planner.text.formatting import names_text
from planner.text.language import tr, trn
from planner.text.parsing import fold
from planner.text.words import words

_FAR_DAYS = 2 * 366
_NUMBERED = re.compile(r"(\D+)[2-9]\W*")
_WEEK_ALONE = re.compile(r"\D*\d\d?\D*")


def note_columns(table: Table, rows: list[TableRow], findings: Findings) -> None:
    kept = other_columns(table, rows)
    grams = table.alike("grams_per_metre") if "kilos" in table.columns else ()
    read = (*table.alike("status"), *table.alike("line"), *flag_columns(table), *year_columns(table), *grams)
    if others := [column for column in kept if column not in read]:
        names = names_text([table.column_text(column) for column in others], 20)
        findings.remark(table.sheet, tr("Columns kept, but left out of the planning: {names}.", names=names))
    if table.unit("late_penalty") not in ("", "periods"):
        findings.warn(table.sheet, tr("A late penalty counts for each period late, whatever unit its header states."))
    for column in kept:
        header, cells = table.column_text(column), {row.index: cell_of(row.cells, column) for row in rows}
        if broken := {index: cell.text for index, cell in cells.items() if isinstance(cell, Broken)}:
            note_errors(table, column, broken, findings)
        if column in table.chosen or column in read or is_unused(table.headers[column]):
            continue
        if text := _doubt(table, column, cells[rows[0].index]):
            findings.warn(table.sheet, text)
        if closed := _marked_closed(table.headers[column], cells):
            text = tr("Column {column} marks some orders as closed or held, and they are planned too.", column=header)
            findings.warn(table.sheet, with_rows(text, closed))


def _doubt(table: Table, column: int, first: Raw) -> str | None:
    """What to say of a kept column that the plan may need."""
    header = table.column_text(column)
    if key := _suggested(table, column):
        return tr("Column {column} is not taken as {field} unless you say so.", column=header, field=table.title(key))
    if (numbered := _NUMBERED.fullmatch(table.headers[column])) and heading_of(ORDERS, numbered[1]).field == "due":
        return tr("Column {column} is not used. Give each delivery a row of its own.", column=header)
    if not table.has_progress() and column not in table.spare.values() and may_be_progress(table, column):
        return tr("Column {column} is not used. If it holds what is woven, or what is left, say so.", column=header)
    if isinstance(first, time):
        return tr("Column {column} has times of day. They count only in the date's own cell.", column=header)
    return None


def _marked_closed(header: str, cells: dict[int, Raw]) -> list[int]:
    """The rows with a closed status, or a remark as short as one, or anything under such as Reason for rejection."""
    if sounds_closed(header) and None in cells.values():
        return [index for index, cell in cells.items() if cell not in NOTHING and number_in(cell) is None]
    is_status = any(heading_of(ORDERS, word).field == "status" for word in words_of(header))
    texts = set(cells.values()) if is_status or fold(header) in words("headers.explanation") else ()
    marks = {text for text in texts if (is_status or len(shown(text).split()) <= 2) and is_closed(shown(text))}
    return [index for index, cell in cells.items() if cell in marks]


def note_errors(table: Table, column: int, errors: dict[int, str], findings: Findings) -> None:
    """`errors` has each row's."""
    text = tr(
        "Column {column} has errors or uncalculated formulas, which have no bearing on the plan: {errors}.",
        column=table.column_text(column),
        errors=names_text([error[:20] for error in dict.fromkeys(errors.values())], 3),
    )
    findings.warn(table.sheet, with_rows(text, errors))


def _suggested(table: Table, column: int) -> str | None:
    """A field with no column that a header names but its values do not bear out, or that it hints at or misspells."""
    listed, named = words_of(table.headers[column]), table.heading(column).field
    taken = {*table.columns, *(PROGRESS if table.has_progress() else ())}
    if named and named not in taken and named not in (*table.spare, "line"):
        return named
    taken.update(() if holds_amounts(table, column) else PROGRESS)
    for key, header in ORDERS.headers.items():
        if header.hints and key not in taken:
            is_close = get_close_matches(" ".join(listed), [fold(header.english), fold(header.title)], cutoff=0.8)
            if is_close or any(word.startswith(tuple(header.hints.split())) for word in listed):
                return key
    return None


def note_periods(rows: list[TableRow], lines: Iterable[object], findings: Findings, *, dated: bool) -> None:
    """Where a plan has dates, a bare number may have been meant as a week or a day."""
    if not rows:
        return
    table = rows[0].table
    fields = [each for each in table.schema.fields if each.kind.holds == "date" and each.key in table.columns]
    fields = [field for field in fields if table.unit(field.key) != "periods"]
    found = {
        row.index
        for row, line in zip(rows, lines, strict=False)
        for field in fields
        if type(period := field.get(line)) is int and (dated or period > MOST_PERIODS)
        if not shown(row.raw(field.key))[:1].isalpha()
    }
    if found:
        findings.warn(
            table.sheet, with_rows(tr("A whole number is read as a period number, not as a date or a week."), found)
        )


def note_dates(table: Table, rows: list[TableRow], book: Book, findings: Findings) -> None:
    pairs, start = list(zip(rows, book.orders, strict=True)), (book.settings.start or date.today()).toordinal()
    days = [
        (row, key, day.toordinal() - start)
        for row, order in pairs
        for key, day in (("release", order.release), ("due", order.due))
        if isinstance(day, date)
    ]
    weeks = (
        row for row, key, _ in days if not isinstance(cell := row.raw(key), date) and _WEEK_ALONE.fullmatch(shown(cell))
    )
    warnings = {
        tr("An order with no due date is never late."): [row for row in rows if not row.has("due")],
        tr("Some dates are more than two years from the plan's start."): [
            row for row, _, ahead in days if abs(ahead) > _FAR_DAYS
        ],
        tr("A week with no year is read as the next of that number, unless it is at most 13 weeks past."): list(weeks),
        tr("The spreadsheet may have turned a week such as 12/27 into a date."): _dates_among_weeks(table, rows),
    }
    remarks = {
        tr("Orders that were due before the plan's start are planned as late work."): [
            row for row, key, ahead in days if key == "due" and ahead < 0
        ],
        tr("Orders that are released after their due date are planned as late work."): [
            row for row, order in pairs if _after(order.release, order.due)
        ],
    }
    for note, texts in ((findings.warn, warnings), (findings.remark, remarks)):
        for text, found in texts.items():
            if found:
                note(table.sheet, with_rows(text, {row.index for row in found}))


def _dates_among_weeks(table: Table, rows: list[TableRow]) -> list[TableRow]:
    if table.unit("due") != "weeks" or not any(re.fullmatch(r"\d\d[-/.]\d+", shown(row.raw("due"))) for row in rows):
        return []
    return [row for row in rows if isinstance(row.raw("due"), date)]


def _after(release: Moment | None, due: Moment | None) -> bool:
    if isinstance(release, date) and isinstance(due, date):
        return release.toordinal() > due.toordinal()
    return isinstance(release, int) and isinstance(due, int) and release > due


def note_names(book: Book, findings: Findings) -> None:
    """Loom types and articles that may have been mistyped, though the book can be planned as it is."""
    filled, types = with_articles(book), {type_key(loom.type) for loom in book.looms}
    lists = [listed for listed in {order.loom_types for order in filled.orders} if types & set(map(type_key, listed))]
    if unknown := sorted({name for listed in lists for name in listed if type_key(name) not in (*types, *ANY_LOOM)}):
        names = names_text(unknown)
        text = trn("No loom is of type {names}.", "No loom is of the types {names}.", len(unknown), names=names)
        findings.warnings.append(text)
    ordered, listed = {order.article for order in book.orders} - {""}, {article.name for article in book.articles}
    known = ordered | listed | {loom.article for loom in book.looms}
    changed = {article for line in book.changeovers for article in (line.from_article, line.to_article)}
    keys = {article: fold(article).replace(" ", "").lstrip("0") for article in known | changed if article}
    counts, in_use = Counter(keys.values()), {keys[article] for article in ordered | changed if article}
    alike = [article for article, key in keys.items() if counts[key] > 1 and key in in_use]
    unbeamed = (
        order.name
        for order in filled.orders
        if order.beam_metres and order.unit == Unit.HOURS and not order.picks_per_cm
    )
    texts = {
        tr("These articles are spelt nearly alike, and count as different: {names}.", names="{}"): sorted(
            alike, key=lambda name: (keys[name], name)
        ),
        tr("The changeovers name articles that the book does not have: {names}.", names="{}"): sorted(
            changed - known - {""}
        ),
        tr("The Articles sheet lacks these articles: {names}.", names="{}"): sorted(ordered - listed) if listed else [],
        tr("Beams are not planned for orders in hours that have no picks per cm: {names}.", names="{}"): list(unbeamed),
    }
    findings.warnings += [text.format(names_text(names)) for text, names in texts.items() if names]
