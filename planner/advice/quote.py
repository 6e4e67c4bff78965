"""Answers "When can you deliver?": the earliest date that makes no other order late, and a few sooner ones."""

import threading
from collections.abc import Iterator
from dataclasses import replace
from typing import TypeVar

from planner.advice.inserting import Room
from planner.advice.offers import Offer
from planner.model.book import Moment, OrderLine
from planner.model.calendar import Calendar
from planner.model.plan import Plan
from planner.reports.figures import Figures, figures

T = TypeVar("T")
_SOONER_DATES, _DATES_TRIED = 3, 12
# Where crews or run limits spoil a date that has room, so many later ones are tried.
_MOST_TRIES = 12
_ANY_DAYS = 365


def quote(plan: Plan, order: OrderLine, most_looms: int, stop: threading.Event | None = None) -> list[Offer]:
    """Offers for a new order, from the latest date to the soonest. The first delays no order, where any such is found.

    Each has the order in its book, due on the date that is offered, and must ship. Raises InvalidBook or Stopped.
    """
    before = figures(plan)
    book = replace(plan.book, orders=(*plan.book.orders, replace(order, due=None, must_ship=False)))
    room = Room(figures(replace(plan, book=book)), order.name, min(most_looms, order.max_runs or most_looms), stop)
    calendar, soonest = before.formulation.calendar, room.earliest(harmless=False)
    if soonest is None:
        return []
    safe = _first_found(room, room.earliest(harmless=True), harmless=True)
    limit = _finish(safe, order) if safe else room.timeline.problem.horizon
    sooner = [due for due in _day_ends(calendar, soonest, limit) if due < limit]
    tried = (_first_found(room, due, harmless=False) for due in _spread(sooner, _DATES_TRIED))
    # A date is worth offering only where every sooner one costs more.
    worthwhile: list[Figures] = []
    for facts in sorted(filter(None, tried), key=lambda facts: (_finish(facts, order), facts.cost)):
        if _finish(facts, order) < limit and (not worthwhile or facts.cost < worthwhile[-1].cost):
            worthwhile.append(facts)
    found = [safe, *reversed(_spread(worthwhile, _SOONER_DATES))]
    line = room.facts.formulation.lines[order.name]
    by_date: dict[Moment, Offer] = {}
    for facts in filter(None, found):
        due = calendar.date_kept(_finish(facts, order), line.finishing_days or 0)
        # Days early would now hold the order back from the very runs that were found for it.
        start = min(run.start for run in facts.orders[order.name].runs)
        is_early = (
            line.days_early is not None
            and calendar.release_before(due, line.days_early + (line.finishing_days or 0)) > start
        )
        promised = replace(order, due=due, must_ship=True, days_early=_ANY_DAYS if is_early else order.days_early)
        after = figures(replace(facts.plan, book=replace(book, orders=(*plan.book.orders, promised))))
        by_date.setdefault(due, Offer(order.name, before, after))
    return sorted(by_date.values(), key=lambda offer: -offer.finish)


def _spread(items: list[T], most: int) -> list[T]:
    """Evenly, from the first to the last."""
    return items if len(items) <= most else [items[(len(items) - 1) * step // (most - 1)] for step in range(most)]


def _finish(facts: Figures, order: OrderLine) -> int:
    return facts.orders[order.name].finish or 0


def _first_found(room: Room, first: int | None, *, harmless: bool) -> Figures | None:
    if first is None:
        return None
    ends = _day_ends(room.facts.formulation.calendar, first, room.timeline.problem.horizon)
    tried = (room.best_by(due, harmless=harmless) for due, _ in zip(ends, range(_MOST_TRIES), strict=False))
    return next(filter(None, tried), None)


def _day_ends(calendar: Calendar, first: int, last: int) -> Iterator[int]:
    """The last period of each day, from the day in which `first` periods are over."""
    while first <= last:
        first = max(calendar.due(calendar.date_kept(first)), first)
        yield min(first, last)
        first += 1
