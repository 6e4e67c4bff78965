"""Edits to the book, with what must follow from them."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from datetime import date
from itertools import count
from typing import Any, Literal

from planner.model.book import Book, ChangeoverLine, LoomLine, Moment, OrderLine, Settings, StopLine, Unit
from planner.model.calendar import Calendar, is_before
from planner.model.plan import Plan, PlannedRun
from planner.schema.checks import check_book
from planner.text.language import tr

Table = Literal["orders", "looms", "stops", "changeovers"]


def set_rows(plan: Plan, table: Table, changed: Mapping[int, Any]) -> Plan:
    """Replace rows by index; those past the end are added. A new name is carried to all that used the old one."""
    old = getattr(plan.book, table)
    added = [changed[index] for index in sorted(changed) if index >= len(old)]
    if table == "stops":
        changed = {index: _moved_whole(old[index], row) for index, row in changed.items() if index < len(old)}
    book = _with(plan.book, table, (*(changed.get(index, row) for index, row in enumerate(old)), *added))
    if table not in ("orders", "looms"):
        return replace(plan, book=book)
    names = {old[i].name: row.name for i, row in changed.items() if i < len(old) and old[i].name != row.name}
    return with_book(plan, _following(book, table, names), **{table: names})


def remove_rows(plan: Plan, table: Table, indexes: Collection[int]) -> Plan:
    """Remove rows, and with an order or a loom its runs and all else that names it."""
    old, gone = getattr(plan.book, table), set(indexes)
    book = _with(plan.book, table, tuple(row for index, row in enumerate(old) if index not in gone))
    if table == "orders":
        book = _following(book, table, {old[index].name: "" for index in gone})
    if table == "looms":
        names = {old[index].name for index in gone}
        book = replace(book, stops=tuple(stop for stop in book.stops if stop.loom not in names))
    return with_book(plan, book)


def new_rows(book: Book, table: Table, number: int) -> list[Any]:
    """Rows to add, modelled on the last one, so that the book stays sound while the planner fills them in."""
    if table == "orders":
        like = book.orders[-1] if book.orders and book.orders[-1].rates is None else OrderLine(name="", quantity=8)
        by_length = like.unit in (Unit.METRES, Unit.YARDS)
        picks, types = (like.picks_per_cm, like.loom_types) if by_length else (None, ())
        like = OrderLine(name="", quantity=like.quantity, unit=like.unit, picks_per_cm=picks, loom_types=types)
        names = _free_names(tr("New order") + " 0", {order.name for order in book.orders}, number)
        return [replace(like, name=name) for name in names]
    if table == "looms":
        last = book.looms[-1] if book.looms else LoomLine(name="L0")
        names = _free_names(last.name, {loom.name for loom in book.looms}, number)
        return [LoomLine(name=name, type=last.type, rpm=last.rpm, efficiency=last.efficiency) for name in names]
    if table == "stops":
        start, end = _first_day(book)
        return [StopLine(loom=book.looms[0].name if book.looms else "", start=start, end=end)] * number
    names = _free_names(tr("Article") + " 0", {line.to_article for line in book.changeovers}, number)
    article = next((order.article for order in book.orders if order.article), tr("Article"))
    return [ChangeoverLine(from_article=article, to_article=name) for name in names]


def with_book(
    plan: Plan, book: Book, *, orders: Mapping[str, str] | None = None, looms: Mapping[str, str] | None = None
) -> Plan:
    """The plan with another book. `orders` and `looms` map old names to new ones.

    Runs follow a new name and go with an order or a loom that is gone. Under a new start, period or calendar they
    keep their dates, to the nearest period, and lose what then falls before the start or outside working time.
    """
    orders, looms = orders or {}, looms or {}
    order_names, loom_names = {order.name for order in book.orders}, {loom.name for loom in book.looms}
    runs: Iterable[PlannedRun] = plan.runs
    if orders or looms:
        runs = (
            replace(run, loom=looms.get(run.loom, run.loom), order=orders.get(run.order, run.order)) for run in runs
        )
    runs = (run for run in runs if run.order in order_names and run.loom in loom_names)
    return replace(plan, book=book, runs=_retimed(tuple(runs), plan.book.settings, book.settings))


def _retimed(runs: tuple[PlannedRun, ...], old: Settings, new: Settings) -> tuple[PlannedRun, ...]:
    if old == new or any(fault.table == "settings" for side in (old, new) for fault in check_book(Book(settings=side))):
        return runs
    before, after = Calendar(old), Calendar(new)

    def span(run: PlannedRun) -> tuple[float, float]:
        if before.dated and after.dated:
            return after.position(before.start_of(run.start)), after.position(before.end_of(run.end - 1))
        scale = before.period_seconds / after.period_seconds
        return run.start * scale, run.end * scale

    spans = ((run, *span(run)) for run in runs)
    moved = (replace(run, start=max(round(start), 0), end=round(end)) for run, start, end in spans)
    return tuple(run for run in moved if run.start < run.end)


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


def _free_names(after: str, taken: set[str], number: int) -> list[str]:
    """T09 is followed by T10, T11 and so on."""
    stem = after.rstrip("0123456789")
    digits = after[len(stem) :]
    names = (f"{stem}{each:0{len(digits)}}" for each in count(int(digits or 1) + 1))
    free = (name for name in names if name not in taken)
    return [next(free) for _ in range(number)]


def _with(book: Book, table: Table, rows: Any) -> Book:
    return replace(book, **{table: rows})


def _following(book: Book, table: Table, names: Mapping[str, str]) -> Book:
    """Looms name their mounted orders, and stops their looms."""
    if not names:
        return book
    if table == "orders":
        looms = (replace(loom, mounted=names.get(loom.mounted, loom.mounted)) for loom in book.looms)
        return replace(book, looms=tuple(looms))
    return replace(book, stops=tuple(replace(stop, loom=names.get(stop.loom, stop.loom)) for stop in book.stops))
