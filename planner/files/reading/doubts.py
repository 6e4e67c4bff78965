"""What was read as it stands, but deserves a look."""

import re
from collections import Counter
from collections.abc import Callable
from datetime import date, time
from difflib import get_close_matches

from planner.files.reading.findings import Findings, rows_text
from planner.files.reading.names import HINTS, ORDER_NAMES
from planner.files.reading.rows import Row, other_columns
from planner.files.reading.sheet import Broken, cell_of, shown
from planner.files.reading.table import Table
from planner.files.reading.vocabulary import label, words_of
from planner.model.book import Book, Moment
from planner.model.limits import MOST_PERIODS
from planner.model.quantities import type_key
from planner.text.formatting import names_text
from planner.text.language import tr, trn
from planner.text.parsing import fold

_FAR_DAYS = 2 * 366
_STATUS = {"status", "state", "estado", "situacao"}
_CLOSED = re.compile(
    r"cancel|anulad|closed|fechad|complet|conclu|done|finished|terminad|delivered|entregue|hold|suspen"
)
_WEEK_ALONE = re.compile(r"(?:[a-z]+\.? ?)?\d\d?")


def note_columns(table: Table, rows: list[Row], findings: Findings) -> None:
    others = other_columns(table, rows)
    if others:
        names = names_text([table.column_text(column) for column in others], 20)
        findings.remark(table.sheet, tr("Columns kept, but left out of the planning: {names}.", names=names))
    if "late_penalty" in table.columns and table.heading(table.columns["late_penalty"]).unit not in ("", "periods"):
        findings.warn(table.sheet, tr("A late penalty counts for each period late, whatever unit its header states."))
    for column in others:
        header, words = table.column_text(column), words_of(table.headers[column])
        if column not in table.chosen and (field := _suggested(table, words)):
            text = tr("Column {column} is not taken as {field} unless you say so.", column=header, field=label(field))
            findings.warn(table.sheet, text)
        elif column not in table.chosen and isinstance(cell_of(rows[0].cells, column), time):
            findings.warn(
                table.sheet,
                tr("Column {column} has times of day. They count only in the date's own cell.", column=header),
            )
        if broken := [row.index for row in rows if isinstance(cell_of(row.cells, column), Broken)]:
            text = tr("Column {column} has errors or uncalculated formulas.", column=header)
            findings.warn(table.sheet, _with_rows(text, broken))
        is_status = not _STATUS.isdisjoint(words)
        if closed := [
            row.index for row in rows if is_status and _CLOSED.match(fold(shown(cell_of(row.cells, column))))
        ]:
            text = tr("Column {column} marks some orders as closed or held, and they are planned too.", column=header)
            findings.warn(table.sheet, _with_rows(text, closed))


def _suggested(table: Table, words: list[str]) -> str | None:
    """A field with no column that a header hints at, or misspells."""
    for field, hints in HINTS.items():
        if field not in table.columns:
            is_close = get_close_matches(" ".join(words), [fold(name) for name in ORDER_NAMES[field][:2]], cutoff=0.8)
            if is_close or any(word.startswith(tuple(hints.split())) for word in words):
                return field
    return None


def _with_rows(text: str, rows: list[int]) -> str:
    return tr("{text} Rows: {rows}.", text=text, rows=rows_text(rows))


def note_dates(table: Table, rows: list[Row], book: Book, findings: Findings) -> None:
    pairs = list(zip(rows, book.orders, strict=True))
    start = book.settings.start or date.today()
    dated = any(isinstance(moment, date) for order in book.orders for moment in (order.release, order.due))

    def note(text: str, applies: Callable[[Row, str, Moment | None], bool], *, warn: bool = True) -> None:
        found = [row.index for row, o in pairs if applies(row, "release", o.release) or applies(row, "due", o.due)]
        if found:
            (findings.warn if warn else findings.remark)(table.sheet, _with_rows(text, found))

    note(tr("An order with no due date is never late."), lambda row, field, _: field == "due" and not row.has(field))
    note(
        tr("A whole number is read as a period number, not as a date or a week."),
        lambda _, __, moment: isinstance(moment, int) and ((dated and moment != 0) or moment > MOST_PERIODS),
    )
    note(
        tr("Some dates are more than two years from the plan's start."),
        lambda _, __, moment: isinstance(moment, date) and abs(moment.toordinal() - start.toordinal()) > _FAR_DAYS,
    )
    note(
        tr("A week with no year is read as the one nearest to the plan's start."),
        lambda row, field, moment: (
            isinstance(moment, date) and bool(_WEEK_ALONE.fullmatch(shown(row.raw(field)).lower()))
        ),
    )
    note(
        tr("Orders that were due before the plan's start are planned as late work."),
        lambda _, field, moment: field == "due" and isinstance(moment, date) and moment.toordinal() < start.toordinal(),
        warn=False,
    )
    if late := [row.index for row, order in pairs if _after(order.release, order.due)]:
        text = tr("Orders that are released after their due date are planned as late work.")
        findings.remark(table.sheet, _with_rows(text, late))


def _after(release: Moment | None, due: Moment | None) -> bool:
    if isinstance(release, date) and isinstance(due, date):
        return release.toordinal() > due.toordinal()
    return isinstance(release, int) and isinstance(due, int) and release > due


def note_names(book: Book, findings: Findings) -> None:
    """Loom types and articles that may have been mistyped, though the book can be planned as it is."""
    types = {type_key(loom.type) for loom in book.looms}
    lists = [listed for listed in {order.loom_types for order in book.orders} if types & set(map(type_key, listed))]
    if unknown := sorted({name for listed in lists for name in listed if type_key(name) not in types}):
        names = names_text(unknown)
        text = trn("No loom is of type {names}.", "No loom is of the types {names}.", len(unknown), names=names)
        findings.warnings.append(text)
    articles = {order.article for order in book.orders} | {loom.article for loom in book.looms}
    articles |= {article for line in book.changeovers for article in (line.from_article, line.to_article)}
    keys = {article: fold(article).replace(" ", "").lstrip("0") for article in articles if article}
    counts = Counter(keys.values())
    if alike := sorted(
        (article for article, key in keys.items() if counts[key] > 1), key=lambda name: (keys[name], name)
    ):
        text = tr("These articles are spelt nearly alike, and count as different: {names}.", names=names_text(alike))
        findings.warnings.append(text)
