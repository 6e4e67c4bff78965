"""For the crews: the setups and beam changes of each shift. A shift is one period."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from itertools import count
from typing import NamedTuple

import solver
from planner.reports.beams import tied_in, uses_warps
from planner.reports.figures import Figures
from planner.reports.load import crew_overtime
from planner.reports.papers.loom_lists import setup_text
from planner.reports.papers.paper import WHOLE_PLAN, Entry, Paper, Section, end_of, hours, start_of, value_text
from planner.reports.setups import Cloth, cloth_of, setups
from planner.text.formatting import number_text
from planner.text.language import tr


class _Job(NamedTuple):
    """The work on one loom that falls in one period."""

    period: int
    loom: str
    before: Cloth
    after: Cloth
    kind: str
    hours: float
    takes_crew: bool


def uses_crews(figures: Figures) -> bool:
    """Whether the mill plans its changes: it has crews, warps or beams."""
    return figures.formulation.problem.crews is not None or uses_warps(figures)


def crew_lists(figures: Figures, periods: range = WHOLE_PLAN) -> Paper:
    shifts = defaultdict(list)
    for job in (*_setups(figures), *_beam_changes(figures)):
        if job.period in periods:
            shifts[job.period].append(job)
    sections = [_shift(figures, period, shifts[period]) for period in sorted(shifts)]
    has_crews = figures.formulation.problem.crews is not None
    note = tr("Beam changes and setups that keep the article take no crew.") if has_crews else ""
    in_headings = {tr("Shift"), tr("Crew hours available"), tr("Overtime in the shift")}
    return Paper(tr("Crews"), tr("Changes for the crews, by shift"), sections, in_headings, note)


def _setups(figures: Figures) -> Iterator[_Job]:
    """One that outlasts its shift goes on in the next in which the loom is not stopped."""
    length = figures.plan.book.settings.period_hours
    for setup in setups(figures):
        loom = figures.formulation.problem.loom_by_id[setup.run.loom]
        kind, left = setup_text(setup), setup.hours
        for period in _working_periods(loom, setup.period):
            yield _Job(period, loom.id, setup.before, setup.after, kind, min(left, length), setup.takes_crew)
            kind, left = tr("{kind}, continued", kind=setup_text(setup)), round(left - length, 5)
            if left <= 0 or period + 1 >= setup.run.end:
                break


def _working_periods(loom: solver.Loom, first: int) -> Iterator[int]:
    return (period for period in count(first) if not any(start <= period < end for start, end in loom.stops))


def _beam_changes(figures: Figures) -> Iterator[_Job]:
    for run, later in tied_in(figures).items():
        cloth, time = cloth_of(figures, run.order), run.terms.beam_change.time if run.terms else 0
        for beam in later:
            yield _Job(
                beam.period,
                run.loom,
                cloth,
                cloth,
                tr("Beam change"),
                time * figures.plan.book.settings.period_hours,
                takes_crew=False,
            )


def _shift(figures: Figures, period: int, jobs: list[_Job]) -> Section:
    crews, overtime = figures.formulation.problem.crews_in(period), crew_overtime(figures).get(period)
    available = None if crews is None else float(crews) * figures.plan.book.settings.period_hours
    entries: list[Entry] = [
        {
            tr("Shift"): start_of(period, figures.formulation.calendar),
            tr("Loom"): job.loom,
            tr("From"): _cloth_text(job.before) or tr("Empty loom"),
            tr("To"): _cloth_text(job.after),
            tr("Order"): job.after.order,
            tr("Kind"): job.kind,
            tr("Hours"): hours(job.hours),
            tr("Takes a crew"): tr("Yes") if job.takes_crew and available is not None else None,
            tr("Crew hours available"): None if available is None else hours(available),
            tr("Overtime in the shift"): hours(overtime) if overtime else None,
        }
        for job in sorted(jobs, key=lambda job: not job.takes_crew)
    ]
    heading = _shift_text(figures, period)
    needed = sum(job.hours for job in jobs if job.takes_crew)
    if available is not None and (available or needed):
        load = tr("{needed} of {available} crew hours", needed=number_text(needed), available=number_text(available))
        heading = f"{heading} · {load}"
    if overtime:
        heading = f"{heading} · {tr('{hours} h of them are overtime', hours=number_text(overtime))}"
    return Section(heading, entries)


def _shift_text(figures: Figures, period: int) -> str:
    calendar = figures.formulation.calendar
    start, end = start_of(period, calendar), end_of(period + 1, calendar)
    if not isinstance(start, datetime) or not isinstance(end, datetime):
        return f"{tr('Period')} {period}"
    return f"{value_text(start, calendar)} – {value_text(end, calendar) if (end - start).days else f'{end:%H:%M}'}"


def _cloth_text(cloth: Cloth) -> str:
    return " · ".join(filter(None, (cloth.article or cloth.order, cloth.warp)))
