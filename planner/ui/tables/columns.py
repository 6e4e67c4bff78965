"""The columns of each table: the schema's fields, and for orders what the plan makes of them."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from typing import Any

from planner.model.articles import SHARED, filled
from planner.model.book import Book, OrderLine
from planner.reports.descriptions import late_by, quantity_text
from planner.reports.figures import Figures
from planner.schema.field import Field
from planner.schema.tables import ORDERS, TABLES, Table
from planner.text.formatting import end_text, names_text, short_moment_text, unit_text
from planner.text.language import tr

# These, the finish and the lateness are in view beside the Gantt, on the smallest screen. What is left to weave stands
# in for the quantity once some is woven, and the customer is there only in a book that names any.
_FIRST = ("name", "customer", "article", "quantity", "due")
_LONGEST_HEADING = 12


@dataclass(frozen=True)
class Result:
    """A column that the plan fills in: an order's text in it, what that sorts by, and a shorter text to look at."""

    heading: str
    text: Callable[[Figures, str], str]
    key: Callable[[Figures, str], Any]
    short: Callable[[Figures, str], str] | None = None


Column = Field | Result


def _finish(figures: Figures, order: str) -> int | None:
    """An order has none while any of it is unplanned."""
    fared = figures.orders[order]
    return None if fared.unplanned_units else fared.finish


def _finish_time(figures: Figures, order: str) -> str:
    finish = _finish(figures, order)
    return "" if finish is None else end_text(finish, figures.formulation.calendar)


def _finish_day(figures: Figures, order: str) -> str:
    finish, calendar = _finish(figures, order), figures.formulation.calendar
    if finish is None or not calendar.dated:
        return "" if finish is None else str(finish)
    return short_moment_text(calendar.date_kept(finish), calendar.start_of(0).year)


def _left_text(figures: Figures, order: str) -> str:
    return quantity_text(figures.formulation.lines[order], figures.formulation.quantity_left(order))


def _looms_of(figures: Figures, order: str) -> str:
    return names_text(figures.orders[order].looms, 5)


def columns_of(table: Table, book: Book, shown: Collection[str] = ()) -> list[Column]:
    """A rare field has a column only where the book uses it, or where it is among those to be `shown`."""
    schema, rows = TABLES[table], getattr(book, table)
    fields = [field for field in schema.fields if not field.rare or field.name in shown or field.is_used(rows)]
    if schema is not ORDERS:
        return list(fields)
    first: list[Column] = [
        field for field in map(schema.field, _FIRST) if field.name != "customer" or field.is_used(rows)
    ]
    if schema.field("woven").is_used(rows):
        first[-2] = Result(tr("To weave"), _left_text, lambda figures, order: figures.formulation.quantity_left(order))
    return [
        *first,
        Result(tr("Finish"), _finish_time, _finish, _finish_day),
        Result(tr("Late by"), late_by, lambda figures, order: figures.days_late(order) or None),
        Result(tr("Looms"), _looms_of, _looms_of),
        *sorted((field for field in fields if field not in first), key=lambda field: field.kind.holds == "label"),
        *schema.kept_fields(rows),
    ]


def heading_lines(column: Column) -> list[str]:
    """A long heading among the first takes two lines, and so leaves the article its room."""
    is_long = isinstance(column, Field) and column.name in _FIRST and len(column.heading) > _LONGEST_HEADING
    return column.heading.rsplit(" ", 1) if is_long else [column.heading]


def inherited(field: Field, row: object, book: Book) -> Any:
    """What an order's empty cell takes from its article or the settings, if anything."""
    if not isinstance(row, OrderLine) or field.name not in SHARED or field.get(row):
        return None
    return (
        field.get(filled(row, next((line for line in book.articles if line.name == row.article), None), book.settings))
        or None
    )


def short_text(field: Field, row: Any, book: Book) -> str:
    """A cell to look at: with no long tail of decimals, with a quantity's unit, and without the plan's own year."""
    value = inherited(field, row, book) or field.get(row)
    if isinstance(value, float) and value > 1:
        value = round(value, 1 if value >= 100 else 2)
    if isinstance(value, date) and field.kind.holds == "date" and book.settings.start:
        return short_moment_text(field.kind.cell(value), book.settings.start.year)  # type: ignore[arg-type]
    text = "" if field.rare and value == field.kind.empty else field.kind.text(value)
    return f"{text} {unit_text(row)}" if text and field.name in ("quantity", "woven") else text
