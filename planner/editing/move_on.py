"""Moves a plan on to a later start."""

from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date

import solver
from planner.editing.board import Refused
from planner.editing.runs import place, place_soonest
from planner.model.book import LoomLine, Moment, OrderLine, StopLine
from planner.model.limits import SMALLEST_QUANTITY
from planner.model.plan import Plan, PlannedRun
from planner.reports.figures import figures
from planner.solving.formulation import Formulation, formulate


def move_on(plan: Plan, period: int) -> Plan:
    """The plan as it stands when `period` begins, if all went as planned. Raises InvalidBook.

    What was woven comes off the orders, finished orders go, and each loom's order becomes its mounted one.
    """
    if period <= 0:
        return plan
    formulation, book = formulate(plan), plan.book
    calendar = formulation.calendar
    so_far = [
        solver.Run(run.loom, run.order, run.start, min(run.end, period)) for run in plan.runs if run.start < period
    ]
    past = solver.price(formulation.problem, so_far)
    # A setup that is not over by then counts as not begun.
    begun = [run for run in past.runs if run.output > 0 or (run.output == 0 and run.working_periods) or not run.setup]
    going_on = {(run.loom, run.order) for run in plan.runs if run.start <= period < run.end}
    used = Counter(run.order for run in begun if run.end < period or (run.loom, run.order) not in going_on)
    orders = {
        line.name: _rest_of(line, formulation, past.woven[line.name], used[line.name], period)
        for line in book.orders
        if past.woven[line.name] < formulation.problem.order_by_id[line.name].work
    }
    last_run = {run.loom: run for run in begun}
    rest = replace(
        book,
        orders=tuple(orders.values()),
        looms=tuple(_loom_by(period, loom, last_run.get(loom.name), orders, formulation) for loom in book.looms),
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


def _rest_of(line: OrderLine, formulation: Formulation, woven: int, runs_over: int, period: int) -> OrderLine:
    left = round(formulation.quantity_left(line.name, woven), 6) if woven else line.quantity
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
    period: int, loom: LoomLine, run: solver.PricedRun | None, left: Mapping[str, OrderLine], formulation: Formulation
) -> LoomLine:
    """A loom keeps the article of its last run, but its order only where that run has not come off."""
    if run is None:
        mounted = loom.mounted
        article = loom.article or (formulation.lines[mounted].article if mounted else "")
    else:
        mounted = run.order if run.end == period else ""
        article = formulation.lines[run.order].article
    free_from = loom.free_from
    if free_from is not None:
        free_from = _earlier(free_from, period) if formulation.calendar.release(free_from) > period else None
    return replace(loom, mounted=mounted if mounted in left else "", article=article, free_from=free_from)


def _topped_up(plan: Plan, whole: set[str]) -> Plan:
    """What is left of an order is rounded anew, and may need a period more. It gets one where that costs least."""
    for fault in figures(plan).pricing.faults:
        if fault.kind == "short" and fault.order in whole:
            plan = min(_completions(plan, fault.order), key=lambda each: figures(each).cost, default=plan)
    return plan


def _completions(plan: Plan, order: str) -> Iterator[Plan]:
    """The plans in which one of the order's runs goes on for longer, or else a new run weaves the rest."""
    own = [run for run in plan.runs if run.order == order]
    starts = {(run.loom, run.start) for run in own}
    for run in own:
        if (run.loom, run.end) not in starts:
            with suppress(Refused):
                edit = place(plan, order, run.loom, run.end)
                yield replace(plan, runs=_lengthened(edit.plan.runs, run, edit.runs[0]))
    with suppress(Refused):
        yield replace(plan, runs=place_soonest(plan, order).plan.runs)


def _lengthened(runs: tuple[PlannedRun, ...], run: PlannedRun, more: PlannedRun) -> tuple[PlannedRun, ...]:
    """With a run and its continuation as one bar; a pin stays as long as it was."""
    if run.pinned:
        return runs
    return tuple(replace(run, end=more.end) if each == run else each for each in runs if each != more)
