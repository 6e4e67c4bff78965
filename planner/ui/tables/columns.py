"""The columns of each table."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

from planner.editing.book import Table
from planner.model.book import Book, Cell, OrderLine
from planner.reports.descriptions import late_by
from planner.reports.figures import Figures
from planner.text.formatting import end_text, moment_text, names_text, number_text
from planner.text.language import tr
from planner.ui.tables import values
from planner.ui.tables.values import REQUIRED, Kind


@dataclass(frozen=True)
class Field:
    """A field of a table's rows, or of the settings. `choices` are offered while typing."""

    name: str
    header: str
    kind: Kind
    help: str = ""
    choices: Callable[[Book], Iterable[str]] | None = None

    def get(self, row: Any) -> Any:
        return getattr(row, self.name)

    def set(self, row: Any, value: Any) -> Any:
        return replace(row, **{self.name: value})


class _Extra(Field):
    """A column of the planner's own, which came with the order book."""

    def get(self, row: OrderLine) -> Cell:
        return dict(row.extra).get(self.header)

    def set(self, row: OrderLine, value: Cell) -> OrderLine:
        return replace(row, extra=tuple((dict(row.extra) | {self.header: value}).items()))


@dataclass(frozen=True)
class Result:
    """A column that the plan fills in: an order's text in it, and what that sorts by."""

    header: str
    text: Callable[[Figures, str], str]
    key: Callable[[Figures, str], Any]


Column = Field | Result


def _articles(book: Book) -> Iterable[str]:
    return (order.article for order in book.orders)


def _types(book: Book) -> Iterable[str]:
    return (loom.type for loom in book.looms)


def _cell_text(cell: Cell) -> str:
    if isinstance(cell, date):
        return moment_text(cell)
    return number_text(cell, 6) if isinstance(cell, float) and not cell.is_integer() else str(cell).removesuffix(".0")


def _finish(figures: Figures, order: str) -> str:
    finish = figures.orders[order].finish
    return "" if finish is None else end_text(finish, figures.formulation.calendar)


def _looms_of(figures: Figures, order: str) -> str:
    return names_text(figures.orders[order].looms, 5)


def _orders(book: Book) -> list[Column]:
    own = dict.fromkeys(header for order in book.orders for header, _ in order.extra)
    penalty = tr(
        "What it costs for one period of this order's weaving to be one period late. "
        "An order with 5 counts five times as much as one with 1."
    )
    return [
        Field("name", tr("Order"), values.NAME),
        Field("quantity", tr("Quantity"), values.NUMBER.or_else(REQUIRED)),
        Field("unit", tr("Unit"), values.UNIT, choices=lambda book: values.unit_names().values()),
        Field("due", tr("Due"), values.LAST_MOMENT, tr("A day counts to its end. Weaving after it is late.")),
        Field("release", tr("Release"), values.MOMENT, tr("Weaving cannot start before this.")),
        Field("late_penalty", tr("Late penalty"), values.NUMBER.or_else(1), penalty),
        Field("article", tr("Article"), values.TEXT, choices=_articles),
        Field("customer", tr("Customer"), values.TEXT),
        Field("picks_per_cm", tr("Picks/cm"), values.NUMBER, tr("Needed for a quantity in metres or yards.")),
        Field("loom_types", tr("Loom types"), values.NAMES, tr("The types that can weave it; empty for any."), _types),
        Field("max_runs", tr("Max runs"), values.COUNT, tr("Each run needs a warp beam. Empty for no limit.")),
        Result(tr("Finish"), _finish, lambda figures, order: figures.orders[order].finish),
        Result(tr("Late by"), late_by, lambda figures, order: figures.orders[order].lateness or None),
        Result(tr("Looms"), _looms_of, _looms_of),
        *(_Extra("extra", header, Kind(values.TEXT.parse, _cell_text)) for header in own),
    ]


def _looms(book: Book) -> list[Column]:
    mounted = tr("The order on the loom now. It carries on with no setup.")
    return [
        Field("name", tr("Loom"), values.NAME),
        Field("type", tr("Type"), values.TEXT, choices=_types),
        Field("rpm", tr("RPM"), values.NUMBER, tr("Picks a minute.")),
        Field("efficiency", tr("Efficiency"), values.SHARE),
        Field("mounted", tr("Mounted order"), values.TEXT, mounted, lambda book: (line.name for line in book.orders)),
        Field("article", tr("Article"), values.TEXT, tr("The article on the loom now."), _articles),
        Field("free_from", tr("Free from"), values.MOMENT, tr("Empty where the loom is free from the start.")),
    ]


def _stops(book: Book) -> list[Column]:
    every = tr("Empty for all looms.")
    return [
        Field("loom", tr("Loom"), values.TEXT, every, lambda book: (line.name for line in book.looms)),
        Field("start", tr("From"), values.MOMENT.or_else(REQUIRED)),
        Field("end", tr("To"), values.LAST_MOMENT.or_else(REQUIRED), tr("A day counts to its end.")),
        Field("reason", tr("Reason"), values.TEXT),
    ]


def _changeovers(book: Book) -> list[Column]:
    usual = tr("Empty for the usual one, from Settings.")
    return [
        Field("from_article", tr("From article"), values.NAME, choices=_articles),
        Field("to_article", tr("To article"), values.NAME, choices=_articles),
        Field("penalty", tr("Penalty"), values.NUMBER, usual),
        Field("hours", tr("Time (h)"), values.HOURS, usual),
    ]


def columns_of(table: Table, book: Book) -> list[Column]:
    return {"orders": _orders, "looms": _looms, "stops": _stops, "changeovers": _changeovers}[table](book)


def table_title(table: str) -> str:
    titles = {"orders": tr("Orders"), "looms": tr("Looms"), "stops": tr("Stops"), "changeovers": tr("Changeovers")}
    return titles.get(table) or tr("Settings")
