"""A book as tables, under headers that read back."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from planner.files.workbook import RULED, Row, Shown
from planner.model.book import Cell, OrderLine, Settings
from planner.schema.field import Field, Schema
from planner.schema.orders import QUANTITY
from planner.schema.tables import ORDERS, SETTINGS
from planner.text.language import tr

Table = tuple[list[str], list[Row]]
_Column = tuple[str, Sequence[Cell | Shown]]


def formatted(field: Field, cell: Cell) -> Cell | Shown:
    return Shown(cell, replace(RULED, number_format=field.kind.number_format)) if field.kind.number_format else cell


def table_of(schema: Schema, rows: Sequence[Any], *, keep_empty: bool = False, keep_rare: bool = False) -> Table:
    """The columns that the rows use. With `keep_empty`, also the usual ones that they do not; with `keep_rare`, all."""
    columns: list[_Column] = []
    for field in schema.fields:
        if schema is ORDERS and field.name in ("name", "quantity", "unit"):
            columns += _order_columns(field, rows)
            continue
        cells = [None if field.rare and not field.is_used((row,)) else field.cell(row) for row in rows]
        if keep_rare or (keep_empty and not field.rare) or any(cell is not None for cell in cells):
            columns.append((field.heading, [formatted(field, cell) for cell in cells]))
    columns += [(field.heading, list(map(field.get, rows))) for field in schema.kept_fields(rows)]
    return [header for header, _ in columns], list(zip(*(cells for _, cells in columns), strict=True))


def _order_columns(field: Field, orders: Sequence[OrderLine]) -> list[_Column]:
    """A delivery stands under its order's name, and a quantity under its unit's."""
    if field.name != "quantity":
        return [(field.title, [order.whole_name for order in orders])] if field.name == "name" else []
    titles = {form.key: form.title for form in QUANTITY.forms}
    headers = [titles[order.unit] if order.rates is None else tr("Units") for order in orders]
    used = [title for title in (*titles.values(), tr("Units")) if title in headers] or [titles["hours"]]
    pairs = list(zip(headers, orders, strict=True))
    return [(title, [order.quantity if header == title else None for header, order in pairs]) for title in used]


def setting_rows(settings: Settings, *, keep_rare: bool = False) -> Iterator[tuple[str, Cell | Shown]]:
    """A name and a value a row, with None where nothing is set. Holidays after the first have no name."""
    for field in SETTINGS.fields:
        if field.name == "holidays":
            for place, day in enumerate(settings.holidays or (None,)):
                yield "" if place else field.heading, day
        elif keep_rare or not field.rare or field.is_used((settings,)):
            yield field.heading, formatted(field, field.cell(settings))
