"""Edits to the book, with what must follow from them."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import count
from typing import Any

from planner.editing.rebasing import with_book
from planner.model.articles import SHARED, with_articles
from planner.model.book import (
    ArticleLine,
    BeamLine,
    Book,
    ChangeoverLine,
    LoomLine,
    Moment,
    OrderLine,
    PriorityLine,
    ShiftLine,
    StopLine,
)
from planner.model.calendar import Calendar, is_before
from planner.model.plan import Plan
from planner.schema.checks import check_book
from planner.schema.mill import listed_looms
from planner.schema.priorities import priority_counts
from planner.schema.tables import Table
from planner.text.language import tr

__all__ = [
    "Table",
    "new_order",
    "new_rows",
    "remove_rows",
    "set_rows",
    "with_article",
    "with_book",
    "with_loom_lists",
    "without_lost_looms",
]

# What one order of an article tells of the next. Its dates and its least run are its own.
_OF_CLOTH = tuple(name for name in SHARED if name not in ("release", "least_run", "days_early"))

# The cells that hold the names of each table's rows.
_REFERENCES: dict[str, dict[str, tuple[str, ...]]] = {
    "orders": {"looms": ("mounted",)},
    "looms": {"stops": ("loom",), "extra_shifts": ("loom",), "beams": ("loom",)},
    "priorities": {"orders": ("priority",)},
    "articles": {"orders": ("article",), "looms": ("article",), "changeovers": ("from_article", "to_article")},
}


def set_rows(plan: Plan, table: Table, changed: Mapping[int, Any]) -> Plan:
    """Replace rows by index; those past the end are added. A new name is carried to all that used the old one."""
    old = getattr(plan.book, table)
    added = [changed[index] for index in sorted(changed) if index >= len(old)]
    if table in ("stops", "extra_shifts"):
        changed = {index: _moved_whole(old[index], row) for index, row in changed.items() if index < len(old)}
    book = _with(plan.book, table, (*(changed.get(index, row) for index, row in enumerate(old)), *added))
    if table not in _REFERENCES:
        return with_book(plan, book) if table == "extra_shifts" else replace(plan, book=book)
    names = {old[i].name: row.name for i, row in changed.items() if i < len(old) and old[i].name != row.name}
    return with_book(plan, _following(book, table, names), **({table: names} if table in ("orders", "looms") else {}))


def remove_rows(plan: Plan, table: Table, indexes: Collection[int]) -> Plan:
    """Remove rows, and with an order or a loom its runs and all else that names it."""
    old, gone = getattr(plan.book, table), set(indexes)
    book = _with(plan.book, table, tuple(row for index, row in enumerate(old) if index not in gone))
    if table == "orders":
        book = _following(book, table, {old[index].name: "" for index in gone})
    if table == "looms":
        book = without_lost_looms(book)
    return with_book(plan, book)


def without_lost_looms(book: Book) -> Book:
    """A loom that has gone takes its stops and extra shifts with it, and leaves its beams."""
    names = {"", *(loom.name for loom in book.looms)}
    return replace(
        book,
        stops=tuple(stop for stop in book.stops if stop.loom in names),
        extra_shifts=tuple(shift for shift in book.extra_shifts if shift.loom in names),
        beams=tuple(beam if beam.loom in names else replace(beam, loom="") for beam in book.beams),
    )


def with_loom_lists(plan: Plan, table: Table) -> Plan:
    """A stop or an extra shift whose Loom lists several becomes a row for each."""
    if table not in ("stops", "extra_shifts"):
        return plan
    names = [loom.name for loom in plan.book.looms]
    rows = tuple(replace(row, loom=loom) for row in getattr(plan.book, table) for loom in listed_looms(row.loom, names))
    return plan if rows == getattr(plan.book, table) else with_book(plan, _with(plan.book, table, rows))


def new_rows(book: Book, table: Table, number: int) -> list[Any]:
    """Rows to add, modelled on the last one. An order gets no cloth until it is given its article."""
    if table == "orders":
        like = book.orders[-1] if book.orders and book.orders[-1].rates is None else OrderLine(name="", quantity=8)
        names = _free_names(tr("New order") + " 0", {order.name for order in book.orders}, number)
        return [OrderLine(name=name, quantity=like.quantity, unit=like.unit) for name in names]
    if table == "articles":
        listed = {article.name for article in book.articles}
        unlisted = dict.fromkeys(
            order.article for order in book.orders if order.article not in listed and order.article
        )
        names = [*unlisted, *_free_names(tr("Article") + " 0", listed | set(unlisted), number)]
        return [ArticleLine(name=name, **_of_its_orders(book, name)) for name in names[:number]]
    if table == "looms":
        last = book.looms[-1] if book.looms else LoomLine(name="L0")
        names = _free_names(last.name, {loom.name for loom in book.looms}, number)
        return [
            LoomLine(name=name, type=last.type, rpm=last.rpm, efficiency=last.efficiency, reed_width=last.reed_width)
            for name in names
        ]
    if table == "stops":
        start, end = _first_day(book)
        return [StopLine(loom=book.looms[0].name if book.looms else "", start=start, end=end)] * number
    if table == "extra_shifts":
        day = _first_day_off(book)
        return [ShiftLine(start=day, end=day)] * number
    if table == "priorities":
        listed = {line.name for line in book.priorities}
        unlisted = dict.fromkeys(order.priority for order in book.orders if order.priority not in ("", *listed))
        names, counts = (
            [*unlisted, *_free_names(tr("Class") + " 0", listed | set(unlisted), number)],
            priority_counts(book),
        )
        return [PriorityLine(name=name, counts=counts.get(name, 1)) for name in names[:number]]
    if table == "beams":
        order = next((order for order in with_articles(book).orders if order.article or order.warp), None)
        return [
            BeamLine(warp=order.warp or order.article if order else "", metres=(order and order.beam_metres) or 1000)
        ] * number
    names = _free_names(tr("Article") + " 0", {line.to_article for line in book.changeovers}, number)
    article = next((order.article for order in book.orders if order.article), tr("Article"))
    return [ChangeoverLine(from_article=article, to_article=name) for name in names]


def new_order(book: Book, article: str, quantity: float) -> OrderLine:
    """An order with a free name, in the unit of that article's last order, and with what the article gives."""
    order = replace(new_rows(book, "orders", 1)[0], quantity=quantity)
    units = (each.unit for each in reversed(book.orders) if each.article == article and each.rates is None)
    return with_article(book, replace(order, unit=next(units, order.unit)), article)


def with_article(book: Book, order: OrderLine, article: str) -> OrderLine:
    """The order with another article, whose picks, loom types, warp and beam take the place of the old article's.

    They come from the article's other orders, or are left empty where the Articles sheet gives them.
    """
    old, new = (_of_its_orders(book, name, but=order.name) for name in (order.article, article))
    listed = next((line for line in book.articles if line.name == article), ArticleLine(name=article))
    empty, changes = ArticleLine(name=""), {}
    for name in _OF_CLOTH if article else ():
        own, nothing = getattr(order, name), getattr(empty, name)
        given = nothing if getattr(listed, name) else new.get(name, nothing)
        if own in (nothing, old.get(name)) or (not old and (given or getattr(listed, name))):
            changes[name] = given
    return replace(order, article=article, **changes)


def _of_its_orders(book: Book, article: str, but: str = "") -> dict[str, Any]:
    """The shared cells of an article's last order; none where it has no order."""
    others = (order for order in reversed(book.orders) if article and order.article == article and order.name != but)
    return next(({name: getattr(order, name) for name in _OF_CLOTH} for order in others), {})


def _moved_whole(old: StopLine, new: StopLine) -> StopLine:
    """A stop whose start is typed past its end lasts for that day or period, until its end is typed too."""
    if new.end != old.end or new.start == old.start:
        return new
    if isinstance(new.start, int):
        return replace(new, end=max(new.end, new.start + 1)) if isinstance(new.end, int) else new
    if isinstance(new.end, int) or is_before(new.start, new.end):
        return new
    return replace(new, end=date(new.start.year, new.start.month, new.start.day))


def _first_day(book: Book) -> tuple[Moment, Moment]:
    if book.settings.start is None or any(fault.table == "settings" for fault in check_book(book)):
        return 0, 1
    day = Calendar(book.settings).start_of(0).date()
    return day, day


def _first_day_off(book: Book) -> date:
    """Or the first day, in a mill that has none."""
    start = (book.settings.start or datetime.now()).date()
    days = (start + timedelta(days=ahead) for ahead in range(7))
    return next((day for day in days if day.weekday() not in book.settings.working_days), start)


def _free_names(after: str, taken: set[str], number: int) -> list[str]:
    """T09 is followed by T10, T11 and so on."""
    stem = after.rstrip("0123456789")
    digits = after[len(stem) :]
    names = (f"{stem}{each:0{len(digits)}}" for each in count(int(digits or 1) + 1))
    free = (name for name in names if name not in taken)
    return [next(free) for _ in range(number)]


def _with(book: Book, table: str, rows: Any) -> Book:
    return replace(book, **{table: rows})


def _following(book: Book, table: Table, names: Mapping[str, str]) -> Book:
    """The book with each old name of a table's rows replaced, wherever another table holds it."""
    for other, cells in _REFERENCES[table].items() if names else ():
        rows = [
            replace(row, **{cell: names[name] for cell in cells if (name := getattr(row, cell)) in names})
            for row in getattr(book, other)
        ]
        book = _with(book, other, tuple(rows))
    return book
