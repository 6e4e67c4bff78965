"""For the manager and for sales: the late orders, and each week's load."""

from collections import defaultdict
from dataclasses import replace
from datetime import date, timedelta
from itertools import groupby

from planner.model.quantities import type_key
from planner.reports.descriptions import days_late_title
from planner.reports.figures import Figures
from planner.reports.lateness import why_late
from planner.reports.load import load_of, loom_types
from planner.reports.papers.paper import Amount, Entry, Paper, Section, hours
from planner.schema.priorities import priority_counts
from planner.solving.formulation import formulate
from planner.solving.horizon import periods_in
from planner.text.formatting import natural_key
from planner.text.language import tr, trn

# The reasons take a moment each, and nobody reads more.
_MOST_REASONS = 300


def late_orders(figures: Figures) -> Paper:
    """A section for each customer, with the most important orders first."""
    lines, counts = figures.formulation.lines, priority_counts(figures.plan.book)
    names = sorted(
        figures.late,
        key=lambda name: (
            natural_key(lines[name].customer.casefold()),
            -counts.get(lines[name].priority, 1),
            -figures.days_late(name),
            name,
        ),
    )
    explained, sections = set(names[:_MOST_REASONS]), []
    for _, grouped in groupby(names, lambda name: lines[name].customer.casefold()):
        own = list(grouped)
        heading = " · ".join(filter(None, (lines[own[0]].customer, trn("{n} late order", "{n} late orders", len(own)))))
        sections.append(Section(heading, [_late_entry(figures, name, name in explained) for name in own]))
    return Paper(tr("Late orders"), tr("Late orders, by customer"), sections, {tr("Customer")}, figures.least_late_text)


def _late_entry(figures: Figures, name: str, is_explained: bool) -> Entry:
    line, calendar = figures.formulation.lines[name], figures.formulation.calendar
    is_whole = not figures.orders[name].unplanned_units
    return {
        tr("Customer"): line.customer,
        tr("Order"): name,
        tr("Priority"): line.priority,
        tr("Article"): line.article,
        tr("Due"): line.due,
        tr("New date"): calendar.date_kept(figures.pricing.finish[name], line.finishing_days or 0)
        if is_whole
        else None,
        days_late_title(figures): Amount(figures.days_late(name), "", int(calendar.dated)),
        tr("Why"): why_late(figures, name) if is_explained else "",
    }


def weekly_load(figures: Figures) -> Paper:
    """In loom hours, for a plan with dates. What is due counts on the looms that weave it, in its due date's week."""
    calendar, length = figures.formulation.calendar, figures.plan.book.settings.period_hours
    # A picked horizon may end within the last week, whose capacity is to be whole.
    wider = formulate(figures.plan, least_horizon=figures.finish + periods_in(8, calendar))
    figures = replace(figures, formulation=wider)
    horizon = figures.formulation.problem.horizon
    mondays = [_monday(calendar.date_kept(period + 1)) for period in range(horizon)]
    weeks = [monday for monday in dict.fromkeys(mondays) if mondays.index(monday) < figures.finish]
    sections = []
    for loom_type in (None, *loom_types(figures.plan.book)):
        sums: defaultdict[date, list[float]] = defaultdict(lambda: [0.0] * 4)
        for monday, *counts in zip(mondays, *load_of(figures, loom_type), strict=True):
            sums[monday][:3] = (total + count * length for total, count in zip(sums[monday], counts, strict=False))
        for run in figures.pricing.runs:
            due = figures.formulation.problem.order_by_id[run.order].due
            if due < horizon and (
                loom_type is None or type_key(figures.formulation.looms[run.loom].type) == type_key(loom_type)
            ):
                sums[mondays[max(due - 1, 0)]][3] += run.working_periods * length
        entries = [_week_entry(loom_type or tr("All looms"), monday, *sums[monday]) for monday in weeks]
        sections.append(Section(loom_type or tr("All looms"), entries))
    note = tr(
        "Work due is the loom time of the orders that are due in the week. The first week has the overdue ones too."
    )
    return Paper(tr("Load"), tr("Load by week and loom type"), sections, {tr("Loom type")}, note)


def _monday(day: object) -> date:
    assert isinstance(day, date)
    return day - timedelta(day.weekday())


def _week_entry(loom_type: str, monday: date, capacity: float, planned: float, late: float, due: float) -> Entry:
    return {
        tr("Loom type"): loom_type,
        tr("Week"): monday.isocalendar().week,
        tr("Week begins"): monday,
        tr("Capacity"): hours(round(capacity)),
        tr("Planned"): hours(round(planned)),
        tr("Load"): Amount(round(100 * planned / capacity), "%") if capacity else None,
        tr("Free"): hours(round(capacity - planned)),
        tr("Work due"): hours(round(due)),
        tr("Late work"): hours(round(late)) if late else None,
    }
