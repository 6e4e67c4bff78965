"""From a plan in the mill's terms to the solver's problem."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields, replace
from fractions import Fraction
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

import solver
from planner.model.book import Book, ChangeoverLine, LoomLine, OrderLine, Settings, StopLine
from planner.model.calendar import Calendar, merged
from planner.model.limits import FARTHEST_PERIOD, LARGEST_AMOUNT, MOST_ORDERS, MOST_PERIODS
from planner.model.plan import Plan, PlannedRun
from planner.model.quantities import LoomKind, Work, exact, loom_kinds, work_of
from planner.schema.checks import InvalidBook, check_book
from planner.solving.fingerprint import Fingerprint, digest_of
from planner.solving.horizon import pick_horizon
from planner.solving.setups import Setups


@dataclass(frozen=True, eq=False)
class _Mill:
    """All that follows from a book alone. Its `problem` has no pins, and stops and due dates of any length."""

    book: Book
    calendar: Calendar
    problem: solver.Problem
    lines: Mapping[str, OrderLine]
    work: Mapping[str, Work]
    digest: str


@dataclass(frozen=True, eq=False)
class Formulation:
    """A plan's problem, with the way back to dates and quantities. Ids are the names of orders and looms."""

    problem: solver.Problem
    asked: Fingerprint
    _mill: _Mill

    @property
    def question(self) -> str:
        """The fingerprint for `Proof`."""
        return str(self.asked)

    @property
    def calendar(self) -> Calendar:
        return self._mill.calendar

    @property
    def horizon_picked(self) -> bool:
        return self._mill.book.settings.horizon is None

    @property
    def lines(self) -> Mapping[str, OrderLine]:
        """The book's orders by name."""
        return self._mill.lines

    def quantity(self, order_name: str, units: int) -> float:
        """What so many woven units come to in the order's own unit; never more than was ordered."""
        share = self._mill.work[order_name].share
        ordered = self.lines[order_name].quantity
        return ordered if units * share >= 1 else float(exact(ordered) * share * max(units, 0))

    def quantity_left(self, order_name: str, units: int) -> float:
        """What remains of an order, in its own unit, once so many units are woven."""
        return self.lines[order_name].quantity - self.quantity(order_name, units)


def formulate(plan: Plan, *, least_horizon: int = 0) -> Formulation:
    """The plan's problem. Raises InvalidBook.

    A picked horizon covers the plan's runs and `least_horizon`, and stays as wide as the last solve made it.
    """
    mill = _mill(_Same(plan.book))
    horizon = mill.problem.horizon
    if plan.book.settings.horizon is None:
        solved = Fingerprint.parse(plan.proof.question if plan.proof else "")
        last_run = max(map(attrgetter("end"), plan.runs), default=0)
        widened = solved.horizon if solved.data == mill.digest else 0
        horizon = min(max(horizon, widened, last_run, least_horizon), MOST_PERIODS)
    return _pinned(mill, horizon, tuple(filter(attrgetter("pinned"), plan.runs)))


@lru_cache(maxsize=8)
def _pinned(mill: _Mill, horizon: int, runs: tuple[PlannedRun, ...]) -> Formulation:
    problem = _within(mill, horizon)
    known = tuple(run for run in runs if run.loom in problem.loom_by_id and run.order in problem.order_by_id)
    pins, digest = _pins(known)
    return Formulation(
        replace(problem, pinned=pins) if pins else problem, Fingerprint(mill.digest, digest, horizon), mill
    )


@lru_cache(maxsize=8)
def _pins(runs: tuple[PlannedRun, ...]) -> tuple[tuple[solver.Run, ...], str]:
    """The solver's pins, and their fingerprint."""
    spans = pinned_spans(runs)
    pins = tuple(solver.Run(*key, *span) for key in sorted(spans) for span in spans[key])
    return pins, digest_of(sorted(spans.items())) if pins else ""


def pinned_spans(runs: Iterable[PlannedRun]) -> dict[tuple[str, str], tuple[tuple[int, int], ...]]:
    """The pinned periods of each (loom, order). Pins that touch hold one run, so they are one pin."""
    spans = defaultdict(list)
    for run in runs:
        if run.pinned:
            spans[run.loom, run.order].append((max(run.start, 0), min(run.end, FARTHEST_PERIOD)))
    return {key: merged(listed) for key, listed in spans.items()}


@lru_cache(maxsize=8)
def _within(mill: _Mill, horizon: int) -> solver.Problem:
    """Stops past the horizon go, since the solver treats looms alike only where their stops are equal."""
    looms = tuple(
        replace(loom, stops=merged((start, min(end, horizon)) for start, end in loom.stops))
        if loom.stops and loom.stops[-1][1] > horizon
        else loom
        for loom in mill.problem.looms
    )
    orders = tuple(
        replace(order, due=horizon) if mill.lines[order.id].due is None else order for order in mill.problem.orders
    )
    return replace(mill.problem, horizon=horizon, looms=looms, orders=orders)


@dataclass(frozen=True, slots=True, eq=False)
class _Same:
    """A book as a key, by identity: an edit of the runs keeps the very same book, and hashing all its rows is slow."""

    book: Book

    def __hash__(self) -> int:
        return id(self.book)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.book is self.book


@lru_cache(maxsize=8)
def _mill(key: _Same) -> _Mill:
    book = key.book
    if faults := check_book(book):
        raise InvalidBook(faults)
    kinds = loom_kinds(book)
    terms = _terms(kinds, book.settings, book.changeovers)
    setups = terms.setups
    made = [_order(line, terms) for line in book.orders]
    orders, (looms, loom_texts) = tuple(each.order for each in made), _looms(book.looms, book.stops, terms)
    problem = solver.Problem(
        horizon=book.settings.horizon or pick_horizon(orders, looms, setups.dearest()),
        looms=looms,
        orders=orders,
        setup_penalty=setups.full.penalty,
        setup_time=setups.full.time,
        same_article=setups.same,
        changeovers=setups.changeovers,
    )
    lines = {line.name: line for line in book.orders}
    work = {each.order.id: each.work for each in made}
    # The digest takes in all that the solver sees, but not the order of the rows nor a picked horizon.
    records = sorted([*(each.text for each in made), *loom_texts, *map(ascii, setups.changeovers.items())])
    digest = digest_of((records, setups.full, setups.same, book.settings.horizon))
    return _Mill(book, terms.calendar, problem, lines, work, digest)


def _text(record: solver.Order | solver.Loom) -> str:
    """The first release's fields by their places, and any later one by its name, and only where it is set."""
    released = 8 if isinstance(record, solver.Order) else 5
    values = [(field, getattr(record, field.name)) for field in fields(record)]
    later = [(field.name, value) for field, value in values[released:] if value != field.default]
    return ascii([value for _, value in values[:released]] + later)


@dataclass(frozen=True, eq=False)
class _Terms:
    """What an order's formulation depends on, so that an edit of one order need not formulate the others again."""

    kinds: tuple[LoomKind, ...]
    calendar: Calendar
    setups: Setups


@lru_cache(maxsize=8)
def _terms(kinds: tuple[LoomKind, ...], settings: Settings, changeovers: tuple[ChangeoverLine, ...]) -> _Terms:
    calendar = Calendar(settings)
    return _Terms(kinds, calendar, Setups(settings, changeovers, Fraction(calendar.period_seconds, 3600)))


class _Made(NamedTuple):
    order: solver.Order
    work: Work
    text: str


@lru_cache(maxsize=2 * MOST_ORDERS)
def _order(line: OrderLine, terms: _Terms) -> _Made:
    calendar, setups = terms.calendar, terms.setups
    work = work_of(line, terms.kinds, setups.period_hours, setups.times_into(line.article))
    plain = len(work.rates) == len(terms.kinds) and all(rate == 1 for rate in work.rates.values())
    due = FARTHEST_PERIOD if line.due is None else calendar.due(line.due)
    order = solver.Order(
        id=line.name,
        work=work.units,
        release=0 if line.release is None else min(calendar.release(line.release), FARTHEST_PERIOD),
        due=min(max(due, -FARTHEST_PERIOD), FARTHEST_PERIOD),
        weight=line.late_penalty,
        rates=None if plain else {kind: min(work.rates[kind], LARGEST_AMOUNT) for kind in sorted(work.rates)},
        article=line.article or None,
        max_runs=line.max_runs,
    )
    return _Made(order, work, _text(order))


@lru_cache(maxsize=8)
def _looms(
    lines: tuple[LoomLine, ...], stop_lines: tuple[StopLine, ...], terms: _Terms
) -> tuple[tuple[solver.Loom, ...], tuple[str, ...]]:
    """The looms, and their texts for the digest."""
    calendar, kind_of = terms.calendar, {name: kind.name for kind in terms.kinds for name in kind.looms}
    stops = defaultdict(list)
    for stop in stop_lines:
        start, end = calendar.span(stop.start, stop.end)
        stops[stop.loom].append((max(start, 0), min(end, MOST_PERIODS)))
    looms = []
    for line in lines:
        busy = 0 if line.free_from is None else min(calendar.release(line.free_from), MOST_PERIODS)
        loom = solver.Loom(
            id=line.name,
            type=kind_of[line.name],
            stops=merged([(0, busy), *stops[""], *stops[line.name]]),
            mounted=line.mounted or None,
            article=line.article or None,
        )
        looms.append(loom)
    return tuple(looms), tuple(map(_text, looms))
