"""The part of the solver's problem that follows from a book, with no runs. Each step is kept for the next edit."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

import solver
from planner.model.articles import with_articles
from planner.model.book import Book, ChangeoverLine, LoomLine, OrderLine, Settings, ShiftLine, StopLine
from planner.model.calendar import Calendar, merged
from planner.model.limits import FARTHEST_PERIOD, LARGEST_AMOUNT, MOST_ORDERS, MOST_PERIODS
from planner.model.penalties import late_costs
from planner.model.plan import Plan
from planner.model.quantities import LoomKind, Work, loom_kinds, work_of
from planner.schema.checks import InvalidBook, check_book
from planner.schema.priorities import priority_counts
from planner.solving.crews import crews_of
from planner.solving.fingerprint import data_digest, record_text
from planner.solving.horizon import pick_horizon
from planner.solving.mounted import beams_left, holds, within_least_runs
from planner.solving.setups import Setups, Style, styles_of
from planner.solving.supply import WarpingRoom, with_supply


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
    room: WarpingRoom
    waits_for_beam: Mapping[str, tuple[int, int]]


def mill_of(plan: Plan) -> FormulatedMill:
    """Raises InvalidBook."""
    return _mill(_Same(plan.book), plan.missed, plan.cut)


@dataclass(frozen=True, slots=True, eq=False)
class _Same:
    """A book as a key, by identity: an edit of the runs keeps the very same book, and hashing all its rows is slow."""

    book: Book

    def __hash__(self) -> int:
        return id(self.book)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.book is self.book


@lru_cache(maxsize=8)
def _mill(key: _Same, missed: tuple[str, ...], cut: tuple[str, ...]) -> FormulatedMill:
    if faults := check_book(key.book):
        raise InvalidBook(faults)
    book = with_articles(key.book)
    if cut:
        book = replace(book, looms=tuple(replace(loom, freed=loom.freed or loom.name in cut) for loom in book.looms))
    terms = _terms(loom_kinds(book), book.settings, book.changeovers, styles_of(book), book.extra_shifts)
    counts, beams_on = priority_counts(book), {loom.mounted for loom in book.looms if _counts_beam(loom, book.settings)}
    mounted = {loom.mounted for loom in book.looms}
    made = [
        _order(
            line,
            terms,
            _Standing(counts.get(line.priority, 1), line.name in missed, line.name in mounted, line.name in beams_on),
        )
        for line in book.orders
    ]
    work, has_beam = {each.order.id: each.work for each in made}, {each.order.id for each in made if each.order.beam}
    on_beam = beams_left(book, work)
    # Where the solver counts no beams of an order, Beam left only holds the order on its loom.
    counted = (
        on_beam.get(loom.name) if loom.mounted in has_beam and _counts_beam(loom, book.settings) else None
        for loom in book.looms
    )
    looms, loom_texts = _looms(book.looms, tuple(counted), book.stops, terms)
    problem = solver.Problem(
        horizon=book.settings.horizon or MOST_PERIODS,
        looms=looms,
        orders=tuple(each.order for each in made),
        setup_penalty=terms.setups.full.penalty,
        setup_time=terms.setups.full.time,
        same_article=terms.setups.same,
        changeovers=terms.setups.changeovers,
        crews=crews_of(book.settings, terms.calendar, terms.setups.crew_times),
    )
    room, waits = WarpingRoom(book, terms.calendar, work), dict[str, tuple[int, int]]()
    if book.settings.limits_warping:
        problem, waits = with_supply(problem, room)
        loom_texts = tuple(map(record_text, problem.looms))
    if held := tuple(holds(book, problem, work)):
        problem = replace(problem, pinned=held)
    problem, lines = within_least_runs(problem), {line.name: line for line in book.orders}
    digest = data_digest(problem, [*(each.text for each in made), *loom_texts], book.settings.horizon)
    horizon = book.settings.horizon or pick_horizon(problem)
    return FormulatedMill(book, terms.calendar, problem, horizon, lines, work, digest, room, waits)


def _counts_beam(loom: LoomLine, settings: Settings) -> bool:
    """Where beams are shared, a run that is known to go on past its beam has the time for the next in its speed."""
    return loom.beam_left is not None and not (settings.shares_beams and (loom.run_left or 0) > loom.beam_left)


@dataclass(frozen=True, eq=False)
class _Terms:
    """What an order's formulation depends on, so that an edit of one order need not formulate the others again."""

    kinds: tuple[LoomKind, ...]
    calendar: Calendar
    setups: Setups
    settings: Settings
    extra_shifts: tuple[ShiftLine, ...]


@lru_cache(maxsize=8)
def _terms(
    kinds: tuple[LoomKind, ...],
    settings: Settings,
    changeovers: tuple[ChangeoverLine, ...],
    styles: frozenset[Style],
    extra_shifts: tuple[ShiftLine, ...],
) -> _Terms:
    calendar = Calendar(settings, extra_shifts)
    setups = Setups(settings, changeovers, styles, Fraction(calendar.period_seconds, 3600))
    return _Terms(kinds, calendar, setups, settings, extra_shifts)


class _Standing(NamedTuple):
    """What the rest of the plan says of an order: what its priority counts, and whether a loom has a beam of it."""

    counts: float
    is_missed: bool
    is_mounted: bool
    has_beam_left: bool


class _Made(NamedTuple):
    order: solver.Order
    work: Work
    text: str


@lru_cache(maxsize=2 * MOST_ORDERS)
def _order(line: OrderLine, terms: _Terms, standing: _Standing) -> _Made:
    setups, (release, due) = terms.setups, _window(line, terms.calendar, standing)
    style = setups.style(line.article, line.warp)
    ties_in = terms.settings.shares_beams and standing.has_beam_left
    times = setups.times_into(style, beams=bool(line.beam_metres) or ties_in)
    work = work_of(line, terms.kinds, setups.period_hours, times, setups.tying_in)
    plain = len(work.rates) == len(terms.kinds) and all(rate == 1 for rate in work.rates.values())
    beam = work.beam
    if terms.settings.shares_beams:
        # The solver sees only the end of the mounted beam. Its next one lasts, since the rest are laid afterwards.
        beam = work.units + max(work.rates.values(), default=0) if ties_in and work.metres else None
    is_missed = line.must_ship and (standing.is_missed or due <= release)
    order = solver.Order(
        id=line.name,
        work=work.units,
        release=release,
        due=due,
        rates=None if plain else {kind: min(work.rates[kind], LARGEST_AMOUNT) for kind in sorted(work.rates)},
        article=style,
        max_runs=line.max_runs,
        beam=beam and min(beam, LARGEST_AMOUNT),
        deadline=due if line.must_ship and not is_missed else None,
        min_run=work.least_run,
        **late_costs(line, standing.counts, terms.settings, is_missed=is_missed)._asdict(),
    )
    return _Made(order, work, record_text(order))


def _window(line: OrderLine, calendar: Calendar, standing: _Standing) -> tuple[int, int]:
    """The release and the due date of an order's weaving. One that has begun is past being too early."""
    release, finishing = 0 if line.release is None else calendar.release(line.release), line.finishing_days or 0
    if line.due is not None and line.days_early is not None and not (standing.is_mounted or line.woven):
        release = max(release, calendar.release_before(line.due, finishing + line.days_early))
    due = FARTHEST_PERIOD if line.due is None else calendar.due(line.due, finishing)
    return min(release, FARTHEST_PERIOD), min(max(due, -FARTHEST_PERIOD), FARTHEST_PERIOD)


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
        own_shifts = [shift for shift in terms.extra_shifts if shift.loom in ("", line.name)]
        idle = [(max(start, 0), min(end, MOST_PERIODS)) for start, end in calendar.stops_without(own_shifts)]
        loom = solver.Loom(
            id=line.name,
            type=kind_of[line.name],
            stops=merged([(0, busy), *stops[""], *stops[line.name], *idle]),
            mounted=line.mounted or None,
            article=line.article or None,
            beam_left=beam_left,
        )
        looms.append(loom)
    return tuple(looms), tuple(map(record_text, looms))
