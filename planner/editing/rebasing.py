"""Carries a plan's runs over to another book: to new names, and to a new start, period or calendar."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeVar

import solver
from planner.model.book import Book
from planner.model.calendar import calendar_of
from planner.model.limits import FARTHEST_PERIOD
from planner.model.plan import Plan
from planner.schema.checks import check_book

AnyRun = TypeVar("AnyRun", bound=solver.Run)


def with_book(
    plan: Plan, book: Book, *, orders: Mapping[str, str] | None = None, looms: Mapping[str, str] | None = None
) -> Plan:
    """The plan with another book. `orders` and `looms` map old names to new ones.

    Runs follow a new name, keep their dates, and go with an order or a loom that is gone. Those of the plan in force
    stay, since the floor has still to be told.
    """
    new_orders, new_looms = orders or {}, looms or {}

    def carried(runs: Iterable[AnyRun]) -> tuple[AnyRun, ...]:
        if new_orders or new_looms:
            runs = (
                replace(run, loom=new_looms.get(run.loom, run.loom), order=new_orders.get(run.order, run.order))
                for run in runs
            )
        return retimed(tuple(runs), plan.book, book)

    order_names, loom_names = {order.name for order in book.orders}, {loom.name for loom in book.looms}
    runs = tuple(run for run in carried(plan.runs) if run.order in order_names and run.loom in loom_names)
    return replace(plan, book=book, runs=runs, in_force=carried(plan.in_force), superseded=carried(plan.superseded))


def retimed(runs: tuple[AnyRun, ...], old: Book, new: Book) -> tuple[AnyRun, ...]:
    """Runs keep their dates, to the nearest period, and lose what falls before the start or outside working time."""
    if not runs or (old.settings, old.extra_shifts) == (new.settings, new.extra_shifts):
        return runs
    if any(fault.table == "settings" for side in (old, new) for fault in check_book(Book(settings=side.settings))):
        return runs
    before, after = calendar_of(old), calendar_of(new)

    def span(run: solver.Run) -> tuple[float, float]:
        if before.dated and after.dated:
            return after.position(before.start_of(run.start)), after.position(before.end_of(run.end - 1))
        scale = before.period_seconds / after.period_seconds
        return run.start * scale, run.end * scale

    spans = ((run, *span(run)) for run in runs)
    moved = (
        replace(run, start=max(round(start), 0), end=min(round(end), FARTHEST_PERIOD)) for run, start, end in spans
    )
    return tuple(run for run in moved if run.start < run.end)
