"""The faults of a book: what its fields' declarations rule out, and then repeats and references between rows."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import lru_cache
from typing import Any, Literal

from planner.model.articles import ANY_LOOM, warp_name, warps, with_articles
from planner.model.book import Aim, Amount, ArticleLine, Book, LoomLine, Moment, OrderLine, PriorityLine, Settings, Unit
from planner.model.calendar import Calendar, is_before, merged
from planner.model.limits import (
    FARTHEST_PERIOD,
    LARGEST_AMOUNT,
    MOST_LOOMS,
    MOST_ORDERS,
    MOST_PERIODS,
    SMALLEST_QUANTITY,
)
from planner.model.quantities import CENTIMETRES, by_length, can_weave, left_to_weave, picks_per_hour, type_key
from planner.schema import kinds
from planner.schema.field import Field, Schema
from planner.schema.priorities import priority_counts
from planner.schema.tables import (
    ARTICLES,
    BEAMS,
    CHANGEOVERS,
    LOOMS,
    ORDERS,
    PRIORITIES,
    SETTINGS,
    TABLES,
    Table,
)
from planner.text.formatting import names_text, number_text
from planner.text.language import tr

# No reed is so many times as wide as its cloth.
_REED_TO_CLOTH = 30

# A field's name, and what is wrong with it or None.
_Findings = Iterator[tuple[str, str | None]]


@dataclass(frozen=True, slots=True)
class BookFault:
    """Something that a book cannot hold. `row` is an index into the table, and `message` gives the remedy."""

    table: Table | Literal["settings"]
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
    types = frozenset(type_key(loom.type) for loom in book.looms)
    filled = with_articles(book)
    faults = (*_orders(book, filled, types), *_articles(book, types), *_looms(filled), *_spans(book, "stops"))
    faults += (*_spans(book, "extra_shifts"), *_priorities(book), *_beams(filled))
    faults += (*_changeovers(book), *_faults("settings", None, _settings(book.settings)))
    return faults or (*_too_long(filled), *_widths(book, filled), *_idle_shifts(book), *_unserved_warps(filled))


def _faults(table: Table | Literal["settings"], row: int | None, findings: _Findings) -> Iterator[BookFault]:
    return (BookFault(table, row, field, message) for field, message in findings if message)


def value_fault(field: Field, value: Any, *, dated: bool = True) -> str | None:
    """What is wrong with a value that is set, by its field's declaration alone."""
    if field.limits is not None:
        message = _outside(value.number if isinstance(value, Amount) else value, *field.limits, whole=field.kind.whole)
        return field.remedy() if message and field.remedy else message
    if field.kind.parse is kinds.DAYS.parse and not (value and set(value) <= set(range(7))):
        return tr("Give at least one working day, such as Mon-Fri.")
    if field.kind.parse is kinds.SHIFTS.parse:
        return _bad_shifts(value)
    return _bad_moment(value, dated) if field.kind.holds == "date" and not isinstance(value, tuple) else None


@lru_cache(maxsize=16)
def _checked(fields: tuple[Field, ...]) -> list[Field]:
    return [field for field in fields if field.limits or field.kind.holds not in ("name", "label")]


def _declared(schema: Schema, row: object, dated: bool = True) -> _Findings:
    for field in _checked(schema.fields):
        if (value := field.get(row)) is not None and (message := value_fault(field, value, dated=dated)):
            yield field.name, message


def _outside(value: float, least: float, most: float, *, whole: bool = False) -> str | None:
    if least <= value <= most and (not whole or value == int(value)):
        return None
    if whole:
        return tr("Give a whole number from {least} to {most}.", least=number_text(least), most=number_text(most))
    return tr("Give a number from {least} to {most}.", least=number_text(least, 3), most=number_text(most))


def _bad_moment(moment: Moment, dated: bool) -> str | None:
    if not isinstance(moment, date):
        return _outside(moment, -FARTHEST_PERIOD, FARTHEST_PERIOD, whole=True)
    if not dated:
        return tr("A date needs a plan with a start date. Set Start, or give a period number.")
    return None


def _bad_shifts(spans: tuple[tuple[int, int], ...]) -> str | None:
    shifts = merged(spans)
    if not shifts or not all(0 <= start < end <= 2880 for start, end in spans):
        return tr("Give at least one span of working hours, such as 06:00-22:00.")
    if shifts[-1][1] - shifts[0][0] > 1440:
        return tr("The last shift runs into the next day's first. Keep the shifts within 24 hours.")
    return None


def _bad_names(table: Table, lines: Sequence[OrderLine | ArticleLine | LoomLine | PriorityLine]) -> Iterator[BookFault]:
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
    yield from _declared(SETTINGS, settings)
    if settings.start is not None and not 1900 <= settings.start.year <= 2999:
        yield "start", tr("Give a date between the years 1900 and 2999.")
    for crews in settings.crews_by_period:
        yield "crews", _outside(crews, 0, LARGEST_AMOUNT)
    if settings.limits_warping and not settings.shares_beams:
        yield (
            "beams_belong_to",
            tr("Warping lead time and Beams a day need beams that belong to the warp. Choose Warp."),
        )


def _orders(book: Book, filled: Book, types: frozenset[str]) -> Iterator[BookFault]:
    yield from _bad_names("orders", book.orders)
    dated = book.settings.start is not None
    for row, (order, whole) in enumerate(zip(book.orders, filled.orders, strict=True)):
        if not _is_sound(order, dated, types):
            yield from _faults("orders", row, _order(order, dated, types))
        if whole.picks_per_cm is None and by_length(order):
            message = tr("An order in metres or yards needs its picks per cm. Give them, or an article that has them.")
            yield BookFault("orders", row, "picks_per_cm", message)
        if order.must_ship and order.due is None:
            yield BookFault("orders", row, "due", tr("An order that must ship needs a due date."))


@lru_cache(maxsize=2 * MOST_ORDERS)
def _is_sound(order: OrderLine, dated: bool, types: frozenset[str]) -> bool:
    """The book is checked at each key that is typed in it."""
    return not any(message for _, message in _order(order, dated, types))


def _order(order: OrderLine, dated: bool, types: frozenset[str]) -> _Findings:
    yield from _declared(ORDERS, order, dated)
    yield "quantity", None if order.parts is None else _outside(order.parts, 1, LARGEST_AMOUNT, whole=True)
    if order.woven >= order.quantity > 0:
        yield "woven", tr("Nothing is left to weave. Remove the row, or lower Woven.")
    for _, rate in order.rates or ():
        yield "rates", _outside(rate, 0, LARGEST_AMOUNT, whole=True)
    if order.rates is not None and order.unit != Unit.PERIODS:
        yield "unit", tr("This order has rates of its own from a problem file, so its unit cannot change.")
    yield "loom_types", _bad_types(order.loom_types, types)


def _bad_types(listed: tuple[str, ...], types: frozenset[str]) -> str | None:
    if not types or listed in ((), ANY_LOOM) or not types.isdisjoint(map(type_key, listed)):
        return None
    return tr(
        "No loom is of type {types}. Give a loom that type, or leave this empty for any loom.", types=", ".join(listed)
    )


def _articles(book: Book, types: frozenset[str]) -> Iterator[BookFault]:
    """A list of articles may well have some for looms that this mill lacks, as long as no order depends on that."""
    yield from _bad_names("articles", book.articles)
    relied_on = {order.article for order in book.orders if not order.loom_types} if book.articles else set()
    for row, article in enumerate(book.articles):
        yield from _faults("articles", row, _declared(ARTICLES, article, book.settings.start is not None))
        if article.name in relied_on and (message := _bad_types(article.loom_types, types)):
            yield BookFault("articles", row, "loom_types", message)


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
    yield from _declared(LOOMS, loom, settings.start is not None)
    if loom.mounted and loom.mounted not in orders:
        message = tr(
            "There is no order {order}. Give one of the orders, or leave this empty and give the loom's article.",
            order=loom.mounted,
        )
        yield "mounted", message


def _no_such_loom(name: str) -> str:
    return tr("There is no loom {loom}. Give one of the looms, or leave this empty for all.", loom=name)


def _spans(book: Book, table: Literal["stops", "extra_shifts"]) -> Iterator[BookFault]:
    looms, dated = {loom.name for loom in book.looms}, book.settings.start is not None
    for row, span in enumerate(getattr(book, table)):
        if span.loom and span.loom not in looms:
            yield BookFault(table, row, "loom", _no_such_loom(span.loom))
        yield from _faults(table, row, _declared(TABLES[table], span, dated))
        if table == "extra_shifts" and not (isinstance(span.start, date) and isinstance(span.end, date)):
            yield BookFault(table, row, "start", tr("Give both ends of an extra shift as dates."))
        elif isinstance(span.start, date) != isinstance(span.end, date):
            yield BookFault(table, row, "end", tr("Give both ends of a stop as dates, or both as period numbers."))
        elif not _in_order(span.start, span.end):
            yield BookFault(table, row, "end", tr("It must end after it starts."))


def _idle_shifts(book: Book) -> Iterator[BookFault]:
    for row, line in enumerate(book.extra_shifts):
        if not Calendar(book.settings).has_overtime(line):
            message = tr(
                "This adds less than one period of {hours} h to the usual working time. Give a time at which the mill "
                "does not work anyway, or shorten Period.",
                hours=number_text(book.settings.period_hours),
            )
            yield BookFault("extra_shifts", row, "end", message)


def _priorities(book: Book) -> Iterator[BookFault]:
    yield from _bad_names("priorities", book.priorities)
    for row, line in enumerate(book.priorities):
        yield from _faults("priorities", row, _declared(PRIORITIES, line))
    if book.settings.aim is Aim.ON_TIME:
        known = set(priority_counts(book))
        for row, order in enumerate(book.orders):
            if order.priority not in known:
                known.add(order.priority)
                message = tr(
                    "What priority {name} counts is not known. Add it to the Priorities table, or use A, B and C.",
                    name=order.priority,
                )
                yield BookFault("orders", row, "priority", message)


def _beams(book: Book) -> Iterator[BookFault]:
    if not book.beams:
        return
    usual, looms = warps(book), {"", *(loom.name for loom in book.looms)}
    known = {warp_name(order.article, order.warp, usual) for order in book.orders}
    known |= {warp_name(line.name, line.warp, usual) for line in book.articles}
    for row, beam in enumerate(book.beams):
        yield from _faults("beams", row, _declared(BEAMS, beam, book.settings.start is not None))
        # One that Move on has listed for a loom may have lost its orders since.
        if beam.warp not in known and not beam.loom:
            message = tr("No order or article has the warp {warp}. Correct it, or remove the row.", warp=beam.warp)
            yield BookFault("beams", row, "warp", message)
        if beam.loom not in looms:
            yield BookFault("beams", row, "loom", _no_such_loom(beam.loom))


def _unserved_warps(book: Book) -> Iterator[BookFault]:
    """A room that makes no beams leaves only those that are listed or on the looms."""
    if book.settings.beams_a_day != 0:
        return
    usual, short = warps(book), defaultdict[str, float](float)
    warp_of = {order.name: warp_name(order.article, order.warp, usual) for order in book.orders}
    for order in book.orders:
        short[warp_of[order.name]] += (
            float(left_to_weave(order) * CENTIMETRES[order.unit] / 100) if by_length(order) else 1
        )
    for loom in book.looms:
        unknown = math.inf if loom.mounted else 0
        short[warp_of.get(loom.mounted) or warp_name(loom.article, "", usual)] -= loom.beam_left or unknown
    for beam in book.beams:
        short[beam.warp] -= beam.metres
    if lacking := sorted(warp or "?" for warp, metres in short.items() if metres > SMALLEST_QUANTITY):
        message = tr(
            "The beams in stock are too few for {warps}. List more under Beams, or raise Beams a day.",
            warps=names_text(lacking),
        )
        yield BookFault("settings", None, "beams_a_day", message)


def _widths(book: Book, filled: Book) -> Iterator[BookFault]:
    """The fault is in the cell that gives the width, which may be the article's."""
    looms = {(loom.type, loom.reed_width): loom for loom in book.looms}.values()
    narrowest = min((loom.reed_width for loom in looms if loom.reed_width), default=0)
    articles = {article.name: row for row, article in enumerate(book.articles)}
    for row, (own, order) in enumerate(zip(book.orders, filled.orders, strict=True)):
        if not order.width:
            continue
        fields = {"order": order.name, "width": number_text(order.width)}
        if not any(can_weave(loom, order) for loom in looms):
            message = tr(
                "No loom that can weave {order} is {width} cm wide. Check its Width, and the looms' Reed width.",
                **fields,
            )
        elif order.width * _REED_TO_CLOTH < narrowest:
            message = tr("{width} cm is far narrower than any reed. Give the width in cm, not in metres.", **fields)
        else:
            continue
        if own.width:
            yield BookFault("orders", row, "width", message)
        else:
            yield BookFault("articles", articles[order.article], "width", message)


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
            *_declared(CHANGEOVERS, line),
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
