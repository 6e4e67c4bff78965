"""For the floor: how these lists differ from the ones that it has."""

from itertools import groupby
from operator import attrgetter

import solver
from planner.reports.changes import RunChange, changes_for_the_floor, kind_text
from planner.reports.figures import Figures
from planner.reports.papers.loom_lists import loom_heading
from planner.reports.papers.paper import Amount, Entry, Paper, Section, end_of, run_amounts, start_of
from planner.text.language import tr


def floor_changes(figures: Figures) -> Paper:
    """The looms with a new list come first, and then those on which only times change."""
    found = changes_for_the_floor(figures.plan)
    went_to = {change.was: change.loom for change in found.runs if change.kind == "moved" and change.was}
    amounts = {solver.Run(run.loom, run.order, run.start, run.end): each for run, each in run_amounts(figures).items()}
    by_loom = {
        loom: [_entry(figures, change, went_to, amounts) for change in changes]
        for loom, changes in groupby(found.runs, attrgetter("loom"))
    }
    sections = []
    for loom in sorted(by_loom, key=lambda loom: loom not in found.looms):
        news = tr("new list") if loom in found.looms else tr("only times change")
        sections.append(Section(f"{loom_heading(figures, loom)} · {news}", by_loom[loom]))
    title = tr("Changes since the last plan")
    return Paper(tr("What changed"), title, sections, in_headings={tr("Loom")}, note=found.text)


def _entry(
    figures: Figures, change: RunChange, went_to: dict[solver.Run, str], amounts: dict[solver.Run, Amount]
) -> Entry:
    calendar, now, was = figures.formulation.calendar, change.now, change.was
    line = figures.formulation.lines.get(change.order)
    moved_to = went_to.get(was) if was and change.kind == "removed" else None
    return {
        tr("Loom"): change.loom,
        tr("Order"): change.order,
        tr("Article"): line.article if line else "",
        tr("What changed"): tr("Moved to {loom}", loom=moved_to) if moved_to else kind_text(change),
        tr("Quantity"): amounts.get(now) if now else None,
        tr("Start"): start_of(now.start, calendar) if now else None,
        tr("End"): end_of(now.end, calendar) if now else None,
        tr("Old start"): start_of(was.start, calendar) if was else None,
        tr("Old end"): end_of(was.end, calendar) if was else None,
    }
