"""The part of the solver's problem that follows from a book alone. Each step is kept for the next edit."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import solver
from planner.model.articles import with_articles
from planner.model.book import Book, ChangeoverLine, LoomLine, OrderLine, Settings, StopLine
from planner.model.calendar import Calendar, merged
from planner.model.limits import FARTHEST_PERIOD, LARGEST_AMOUNT, MOST_ORDERS, MOST_PERIODS
from planner.model.quantities import LoomKind, Work, loom_kinds, work_of
from planner.schema.checks import InvalidBook, check_book
from planner.solving.crews import crews_of
from planner.solving.fingerprint import data_digest, record_text
from planner.solving.horizon import pick_horizon
from planner.solving.mounted import beams_left, holds
from planner.solving.setups import Setups, Style, styles_of


@dataclass(frozen=True, eq=False)
class FormulatedMill:
    """The orders of its `book` are filled in from their articles, and `horizon` is the set or the picked one.

    Its `problem` has stops, crews and due dates of any length, and only the pins that hold mounted orders.
    """

    book: Book
    calendar: Calendar
    problem: solver.Problem
    horizon: int
    lines: Mapping[str, OrderLine]
    work: Mapping[str, Work]
    digest: str


def mill_of(book: Book) -> FormulatedMill:
    """Raises InvalidBook."""
    return _mill(_Same(book))


@dataclass(frozen=True, slots=True, eq=False)
class _Same:
    """A book as a key, by identity: an edit of the runs keeps the very same book, and hashing all its rows is slow."""

    book: Book

    def __hash__(self) -> int:
        return id(self.book)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.book is self.book


@lru_cache(maxsize=8)
def _mill(key: _Same) -> FormulatedMill:
    if faults := check_book(key.book):
        raise InvalidBook(faults)
    book = with_articles(key.book)
    terms = _terms(loom_kinds(book), book.settings, book.changeovers, styles_of(book))
    made = [_order(line, terms) for line in book.orders]
    work = {each.order.id: each.work for each in made}
    on_beam = beams_left(book, work)
    # With no length of a full beam the solver counts no beams, and Beam left only holds the order on its loom.
    counted = (on_beam.get(loom.name) if loom.mounted and work[loom.mounted].beam else None for loom in book.looms)
    looms, loom_texts = _looms(book.looms, tuple(counted), book.stops, terms)
    problem = solver.Problem(
        horizon=book.settings.horizon or MOST_PERIODS,
        looms=looms,
        orders=tuple(each.order for each in made),
        setup_penalty=terms.setups.full.penalty,
        setup_time=terms.setups.full.time,
        same_article=terms.setups.same,
        changeovers=terms.setups.changeovers,
        crews=crews_of(book.settings),
    )
    if held := tuple(holds(book, problem, on_beam)):
        problem = replace(problem, pinned=held)
    lines = {line.name: line for line in book.orders}
    digest = data_digest(problem, [*(each.text for each in made), *loom_texts], book.settings.horizon)
    return FormulatedMill(
        book, terms.calendar, problem, book.settings.horizon or pick_horizon(problem), lines, work, digest
    )


@dataclass(frozen=True, eq=False)
class _Terms:
    """What an order's formulation depends on, so that an edit of one order need not formulate the others again."""

    kinds: tuple[LoomKind, ...]
    calendar: Calendar
    setups: Setups


@lru_cache(maxsize=8)
def _terms(
    kinds: tuple[LoomKind, ...], settings: Settings, changeovers: tuple[ChangeoverLine, ...], styles: frozenset[Style]
) -> _Terms:
    calendar = Calendar(settings)
    return _Terms(kinds, calendar, Setups(settings, changeovers, styles, Fraction(calendar.period_seconds, 3600)))


class _Made(NamedTuple):
    order: solver.Order
    work: Work
    text: str


@lru_cache(maxsize=2 * MOST_ORDERS)
def _order(line: OrderLine, terms: _Terms) -> _Made:
    calendar, setups = terms.calendar, terms.setups
    style = setups.style(line.article, line.warp)
    work = work_of(line, terms.kinds, setups.period_hours, setups.times_into(style, beams=bool(line.beam_metres)))
    plain = len(work.rates) == len(terms.kinds) and all(rate == 1 for rate in work.rates.values())
    due = FARTHEST_PERIOD if line.due is None else calendar.due(line.due)
    order = solver.Order(
        id=line.name,
        work=work.units,
        release=0 if line.release is None else min(calendar.release(line.release), FARTHEST_PERIOD),
        due=min(max(due, -FARTHEST_PERIOD), FARTHEST_PERIOD),
        weight=1 if line.late_penalty is None else line.late_penalty,
        rates=None if plain else {kind: min(work.rates[kind], LARGEST_AMOUNT) for kind in sorted(work.rates)},
        article=style,
        max_runs=line.max_runs,
        beam=work.beam and min(work.beam, LARGEST_AMOUNT),
    )
    return _Made(order, work, record_text(order))


@lru_cache(maxsize=8)
def _looms(
    lines: tuple[LoomLine, ...], beams_left: tuple[int | None, ...], stop_lines: tuple[StopLine, ...], terms: _Terms
) -> tuple[tuple[solver.Loom, ...], tuple[str, ...]]:
    """The looms, and their texts for the digest."""
    calendar, kind_of = terms.calendar, {name: kind.name for kind in terms.kinds for name in kind.looms}
    stops = defaultdict(list)
    for stop in stop_lines:
        start, end = calendar.span(stop.start, stop.end)
        stops[stop.loom].append((max(start, 0), min(end, MOST_PERIODS)))
    looms = []
    for line, beam_left in zip(lines, beams_left, strict=True):
        busy = 0 if line.free_from is None else min(calendar.release(line.free_from), MOST_PERIODS)
        loom = solver.Loom(
            id=line.name,
            type=kind_of[line.name],
            stops=merged([(0, busy), *stops[""], *stops[line.name]]),
            mounted=line.mounted or None,
            article=line.article or None,
            beam_left=beam_left,
        )
        looms.append(loom)
    return tuple(looms), tuple(map(record_text, looms))
