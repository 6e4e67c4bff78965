"""Carries a plan over: to a later start, or to a changed book."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date

import solver
from planner.core.calendar import Calendar
from planner.core.checks import check_book
from planner.core.figures import figures
from planner.core.limits import SMALLEST_QUANTITY
from planner.core.plan import Book, LoomLine, Moment, OrderLine, Plan, PlannedRun, Settings, StopLine
from planner.core.translate import Translation, translate


def move_on(plan: Plan, period: int) -> Plan:
    """The plan as it stands when `period` begins, if all went as planned. Raises InvalidBook.

    What was woven comes off the orders, finished orders go, and each loom's order becomes its mounted one.
    """
    if period <= 0:
        return plan
    translation, book = translate(plan), plan.book
    calendar = translation.calendar
    so_far = [
        solver.Run(run.loom, run.order, run.start, min(run.end, period)) for run in plan.runs if run.start < period
    ]
    past = solver.price(translation.problem, so_far)
    # A setup that is not over by then counts as not begun.
    begun = [run for run in past.runs if run.output > 0 or (run.output == 0 and run.working_periods) or not run.setup]
    going_on = {(run.loom, run.order) for run in plan.runs if run.start <= period < run.end}
    used = Counter(run.order for run in begun if run.end < period or (run.loom, run.order) not in going_on)
    orders = {
        line.name: _rest_of(line, translation, past.woven[line.name], used[line.name], period)
        for line in book.orders
        if past.woven[line.name] < translation.problem.order_by_id[line.name].work
    }
    last_run = {run.loom: run for run in begun}
    rest = replace(
        book,
        orders=tuple(orders.values()),
        looms=tuple(_loom_by(period, loom, last_run.get(loom.name), orders, translation) for loom in book.looms),
        stops=tuple(_stop_by(period, stop) for stop in book.stops if calendar.span(stop.start, stop.end)[1] > period),
        settings=replace(book.settings, start=calendar.start_of(period) if calendar.dated else None),
    )
    runs = tuple(
        replace(run, start=max(run.start - period, 0), end=run.end - period)
        for run in plan.runs
        if run.end > period and run.order in orders
    )
    whole = orders.keys() - {fault.order for fault in figures(plan).pricing.faults}
    return _topped_up(replace(plan, book=rest, runs=runs), whole)


def _earlier(moment: Moment, periods: int) -> Moment:
    return moment if isinstance(moment, date) else moment - periods


def _not_before_start(moment: Moment, periods: int) -> Moment:
    return moment if isinstance(moment, date) else max(moment - periods, 0)


def _rest_of(line: OrderLine, translation: Translation, woven: int, runs_over: int, period: int) -> OrderLine:
    left = round(translation.quantity_left(line.name, woven), 6) if woven else line.quantity
    return replace(
        line,
        quantity=max(left, SMALLEST_QUANTITY),
        release=None if line.release is None else _not_before_start(line.release, period),
        due=None if line.due is None else _earlier(line.due, period),
        max_runs=None if line.max_runs is None else max(line.max_runs - runs_over, 1),
    )


def _stop_by(period: int, stop: StopLine) -> StopLine:
    return replace(stop, start=_not_before_start(stop.start, period), end=_earlier(stop.end, period))


def _loom_by(
    period: int, loom: LoomLine, run: solver.PricedRun | None, left: Mapping[str, OrderLine], translation: Translation
) -> LoomLine:
    """A loom keeps the article of its last run, but its order only where that run has not come off."""
    if run is None:
        mounted = loom.mounted
        article = loom.article or (translation.lines[mounted].article if mounted else "")
    else:
        mounted = run.order if run.end == period else ""
        article = translation.lines[run.order].article
    free_from = loom.free_from
    if free_from is not None:
        free_from = _earlier(free_from, period) if translation.calendar.release(free_from) > period else None
    return replace(loom, mounted=mounted if mounted in left else "", article=article, free_from=free_from)


def _topped_up(plan: Plan, whole: set[str]) -> Plan:
    """What is left of an order is rounded anew, and may need a period more. Give it one where a loom stands idle."""
    facts = figures(plan)
    short = whole & {fault.order for fault in facts.pricing.faults if fault.kind == "short"}
    starts = {(run.loom, run.start) for run in plan.runs}
    runs = list(plan.runs)
    for index, run in sorted(enumerate(plan.runs), key=lambda entry: entry[1].end):
        fits = facts.translation.horizon_picked or run.end < facts.translation.problem.horizon
        if run.order in short and fits and not run.pinned and (run.loom, run.end) not in starts:
            runs[index] = replace(run, end=run.end + 1)
            short.remove(run.order)
    return replace(plan, runs=tuple(runs))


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
