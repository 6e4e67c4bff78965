"""The one place for what a book may hold: ranges, repeats, references and limits."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Literal

from planner.model.book import Book, LoomLine, Moment, OrderLine, Settings, Unit
from planner.model.calendar import is_before, merged
from planner.model.limits import (
    FARTHEST_PERIOD,
    LARGEST_AMOUNT,
    MOST_LOOMS,
    MOST_ORDERS,
    MOST_PERIODS,
    SMALLEST_QUANTITY,
)
from planner.model.quantities import CENTIMETRES, by_length, picks_per_hour, type_key
from planner.text.formatting import number_text
from planner.text.language import tr

Table = Literal["orders", "looms", "stops", "changeovers", "settings"]

_LONGEST_PERIOD_HOURS = 31 * 24
_LONGEST_SETUP_HOURS = 100_000

# A field's name, and what is wrong with it or None.
_Findings = Iterator[tuple[str, str | None]]


@dataclass(frozen=True, slots=True)
class BookFault:
    """Something that a book cannot hold. `row` is an index into the table, and `message` gives the remedy."""

    table: Table
    row: int | None
    field: str
    message: str


class InvalidBook(ValueError):
    """A book with faults, from which no problem can be made."""

    def __init__(self, faults: tuple[BookFault, ...]) -> None:
        super().__init__(faults)
        self.faults = faults

    def __str__(self) -> str:
        return "\n".join(dict.fromkeys(fault.message for fault in self.faults))


def check_book(book: Book) -> tuple[BookFault, ...]:
    """Every fault of a book. One with none can be formulated."""
    if too_large := tuple(_past_limits(book)):
        return too_large
    settings = tuple(_faults("settings", None, _settings(book.settings)))
    looms = tuple(_looms(book))
    orders = tuple(_orders(book))
    faults = (*orders, *looms, *_stops(book), *_changeovers(book), *settings)
    return faults or tuple(_too_long(book))


def _faults(table: Table, row: int | None, findings: _Findings) -> Iterator[BookFault]:
    return (BookFault(table, row, field, message) for field, message in findings if message)


def _outside(value: float | None, least: float, most: float) -> str | None:
    if value is None or least <= value <= most:
        return None
    return tr("Give a number from {least} to {most}.", least=number_text(least, 3), most=number_text(most))


def _not_whole(value: float | None, least: int, most: int) -> str | None:
    if value is None or (least <= value <= most and value == int(value)):
        return None
    return tr("Give a whole number from {least} to {most}.", least=number_text(least), most=number_text(most))


def _bad_moment(moment: Moment | None, dated: bool) -> str | None:
    if not isinstance(moment, date):
        return _not_whole(moment, -FARTHEST_PERIOD, FARTHEST_PERIOD)
    if not dated:
        return tr("A date needs a plan with a start date. Set Start, or give a period number.")
    return None


def _bad_names(table: Table, lines: Sequence[OrderLine | LoomLine]) -> Iterator[BookFault]:
    seen: set[str] = set()
    for row, line in enumerate(lines):
        if not line.name.strip():
            yield BookFault(table, row, "name", tr("Give it a name."))
        elif line.name in seen:
            yield BookFault(table, row, "name", tr("{name} stands twice. Give each its own name.", name=line.name))
        seen.add(line.name)


def _past_limits(book: Book) -> Iterator[BookFault]:
    if len(book.orders) > MOST_ORDERS:
        message = tr("A plan holds at most {most} orders. Leave out the later ones.", most=number_text(MOST_ORDERS))
        yield BookFault("orders", None, "name", message)
    if len(book.looms) > MOST_LOOMS:
        message = tr("A plan holds at most {most} looms. Plan each shed by itself.", most=number_text(MOST_LOOMS))
        yield BookFault("looms", None, "name", message)


def _settings(settings: Settings) -> _Findings:
    if not 1 / 60 <= settings.period_hours <= _LONGEST_PERIOD_HOURS:
        yield "period_hours", tr("Give a period from 1 minute to 31 days.")
    yield "horizon", _not_whole(settings.horizon, 1, MOST_PERIODS)
    yield "setup_penalty", _outside(settings.setup_penalty, 0, LARGEST_AMOUNT)
    yield "setup_hours", _outside(settings.setup_hours, 0, _LONGEST_SETUP_HOURS)
    yield "same_article_penalty", _outside(settings.same_article_penalty, 0, LARGEST_AMOUNT)
    yield "same_article_hours", _outside(settings.same_article_hours, 0, _LONGEST_SETUP_HOURS)
    if settings.start is not None and not 1900 <= settings.start.year <= 2999:
        yield "start", tr("Give a date between the years 1900 and 2999.")
    if not settings.working_days or not set(settings.working_days) <= set(range(7)):
        yield "working_days", tr("Give at least one working day, such as Mon-Fri.")
    shifts = merged(settings.working_hours)
    if not shifts or not all(0 <= start < end <= 2880 for start, end in settings.working_hours):
        yield "working_hours", tr("Give at least one span of working hours, such as 06:00-22:00.")
    elif shifts[-1][1] - shifts[0][0] > 1440:
        yield "working_hours", tr("The last shift runs into the next day's first. Keep the shifts within 24 hours.")


def _orders(book: Book) -> Iterator[BookFault]:
    yield from _bad_names("orders", book.orders)
    types, dated = frozenset(map(type_key, {loom.type for loom in book.looms})), book.settings.start is not None
    for row, order in enumerate(book.orders):
        if not _is_sound(order, dated, types):
            yield from _faults("orders", row, _order(order, dated, types))


@lru_cache(maxsize=2 * MOST_ORDERS)
def _is_sound(order: OrderLine, dated: bool, types: frozenset[str]) -> bool:
    """The book is checked at each key that is typed in it."""
    return not any(message for _, message in _order(order, dated, types))


def _order(order: OrderLine, dated: bool, types: frozenset[str]) -> _Findings:
    yield "quantity", _outside(order.quantity, SMALLEST_QUANTITY, LARGEST_AMOUNT)
    if by_length(order) and order.picks_per_cm is None:
        yield "picks_per_cm", tr("An order in metres or yards needs its picks per cm, to work out its loom time.")
    yield "picks_per_cm", _outside(order.picks_per_cm, 0.1, 1000)
    yield "release", _bad_moment(order.release, dated)
    yield "due", _bad_moment(order.due, dated)
    yield "late_penalty", _outside(order.late_penalty, 0, LARGEST_AMOUNT)
    yield "max_runs", _not_whole(order.max_runs, 1, LARGEST_AMOUNT)
    for _, rate in order.rates or ():
        yield "rates", _not_whole(rate, 0, LARGEST_AMOUNT)
    if order.rates is not None and order.unit != Unit.PERIODS:
        yield "unit", tr("This order has rates of its own from a problem file, so its unit cannot change.")
    if types and order.loom_types and types.isdisjoint(map(type_key, order.loom_types)):
        message = tr(
            "No loom is of type {types}. Give a loom that type, or leave this empty for any loom.",
            types=", ".join(order.loom_types),
        )
        yield "loom_types", message


def _looms(book: Book) -> Iterator[BookFault]:
    if not book.looms:
        yield BookFault("looms", None, "name", tr("There are no looms. Add at least one."))
    yield from _bad_names("looms", book.looms)
    orders = {order.name for order in book.orders}
    # An order by length for each type that it lists; None stands for every type.
    needs_rpm: dict[str | None, str] = {}
    for order in filter(by_length, book.orders):
        for key in map(type_key, order.loom_types) if order.loom_types else (None,):
            needs_rpm.setdefault(key, order.name)
    for row, loom in enumerate(book.looms):
        needed_by = needs_rpm.get(type_key(loom.type)) or needs_rpm.get(None)
        yield from _faults("looms", row, _loom(loom, book.settings, orders, needed_by))


def _loom(loom: LoomLine, settings: Settings, orders: set[str], rpm_needed_by: str | None) -> _Findings:
    if loom.rpm is None and rpm_needed_by:
        yield "rpm", tr("Give the loom's RPM: order {order} is in metres or yards.", order=rpm_needed_by)
    yield "rpm", _outside(loom.rpm, 1, 10_000)
    if loom.efficiency is not None and not 0.01 <= loom.efficiency <= 1:
        yield "efficiency", tr("Give an efficiency from 1% to 100%.")
    if loom.mounted and loom.mounted not in orders:
        message = tr(
            "There is no order {order}. Give one of the orders, or leave this empty and give the loom's article.",
            order=loom.mounted,
        )
        yield "mounted", message
    yield "free_from", _bad_moment(loom.free_from, settings.start is not None)


def _stops(book: Book) -> Iterator[BookFault]:
    looms, dated = {loom.name for loom in book.looms}, book.settings.start is not None
    for row, stop in enumerate(book.stops):
        if stop.loom and stop.loom not in looms:
            message = tr("There is no loom {loom}. Give one of the looms, or leave this empty for all.", loom=stop.loom)
            yield BookFault("stops", row, "loom", message)
        ends = (("start", _bad_moment(stop.start, dated)), ("end", _bad_moment(stop.end, dated)))
        yield from _faults("stops", row, iter(ends))
        if isinstance(stop.start, date) != isinstance(stop.end, date):
            yield BookFault("stops", row, "end", tr("Give both ends of a stop as dates, or both as period numbers."))
        elif not _in_order(stop.start, stop.end):
            yield BookFault("stops", row, "end", tr("A stop must end after it starts."))


def _in_order(start: Moment, end: Moment) -> bool:
    if isinstance(start, date) and isinstance(end, date):
        return is_before(start, end)
    return not isinstance(start, date) and not isinstance(end, date) and start < end


def _changeovers(book: Book) -> Iterator[BookFault]:
    seen: set[tuple[str, str]] = set()
    for row, line in enumerate(book.changeovers):
        pair = (line.from_article, line.to_article)
        findings = (
            ("from_article", None if line.from_article else tr("Give an article.")),
            ("to_article", None if line.to_article else tr("Give an article.")),
            ("to_article", tr("This changeover stands twice. Keep one.") if pair in seen else None),
            ("penalty", _outside(line.penalty, 0, LARGEST_AMOUNT)),
            ("hours", _outside(line.hours, 0, _LONGEST_SETUP_HOURS)),
        )
        yield from _faults("changeovers", row, iter(findings))
        seen.add(pair)


def _too_long(book: Book) -> Iterator[BookFault]:
    """Orders that the largest mill could not weave in the longest plan; the solver could not count their work."""
    slowest = min((float(picks_per_hour(loom)) for loom in book.looms if loom.rpm), default=1)
    for row, order in enumerate(book.orders):
        periods = order.quantity if order.unit == Unit.PERIODS else order.quantity / book.settings.period_hours
        if by_length(order):
            periods *= float(CENTIMETRES[order.unit]) * (order.picks_per_cm or 0) / slowest
        if order.rates is None and periods > MOST_LOOMS * MOST_PERIODS:
            message = tr("This is more than any plan can hold. Check the quantity and its unit.")
            yield BookFault("orders", row, "quantity", message)
