"""For the floor: how these lists differ from the ones that it has."""

from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

import solver
from planner.model.plan import IssuedRun
from planner.reports.beam_orders import BeamChange, beam_changes
from planner.reports.changes import RunChange, changes_for_the_floor, kind_text
from planner.reports.figures import Figures
from planner.reports.papers.loom_lists import loom_heading
from planner.reports.papers.paper import Amount, Entry, Paper, Section, amount_of, end_of, start_of
from planner.text.language import tr


def floor_changes(figures: Figures) -> Paper:
    """What someone has to act on comes first: looms with a new list, other quantities, and beams. Then the times."""
    found = changes_for_the_floor(figures.plan)
    went_to = {change.was: change.loom for change in found.runs if change.kind == "moved" and change.was}

    def section(heading: str, changes: Iterable[RunChange]) -> Section:
        return Section(heading, [_entry(figures, change, went_to) for change in changes])

    listed = (change for change in found.runs if change.kind != "retimed")
    in_place = [change for change in found.runs if change.kind == "retimed"]
    sections = [
        *(
            section(f"{loom_heading(figures, loom)} · {tr('new list')}", changes)
            for loom, changes in groupby(listed, attrgetter("loom"))
        ),
        section(tr("Other quantities"), (change for change in in_place if _resized(figures, change))),
        Section(tr("For the warping room"), [_beam_entry(figures, each) for each in beam_news(figures)]),
        section(tr("Nothing to do: only the times change"), (each for each in in_place if not _resized(figures, each))),
    ]
    sections = [section for section in sections if section.entries]
    return Paper(tr("What changed"), tr("Changes since the last plan"), sections, note=found.text)


def to_act_on(figures: Figures) -> list[RunChange]:
    """The changes for the floor, but for runs that only weave the same at another time."""
    changes = changes_for_the_floor(figures.plan).runs
    listed = [change for change in changes if change.kind != "retimed"]
    return listed + [change for change in changes if change.kind == "retimed" and _resized(figures, change)]


def change_text(figures: Figures, change: RunChange) -> str:
    more = _resized(figures, change) if change.kind == "retimed" else 0
    return tr("Weave more") if more > 0 else tr("Weave less") if more else kind_text(change)


def _resized(figures: Figures, change: RunChange) -> float:
    """How much more a run weaves than it was to. What is no more than Close within of its order counts as nothing."""
    new, old = quantities_of(figures, change)
    if new is None or old is None:
        return 0
    scrap = figures.plan.book.settings.close_within * figures.formulation.lines[change.order].quantity
    return new.number - old.number if round(abs(new.number - old.number), new.decimals) > scrap else 0


def beam_news(figures: Figures) -> list[BeamChange]:
    """Once the plan is in force, against the one that it replaced, as for the runs."""
    news = list(beam_changes(figures, before_issue=False)) if figures.plan.in_force else []
    if news or figures.changes.runs or not figures.plan.superseded:
        return news
    return list(beam_changes(figures, before_issue=True))


def beam_change_text(change: BeamChange) -> str:
    if change.kind == "moved":
        return tr("Beam of {warp}, moved here from {loom}", warp=change.line.warp, loom=change.line.loom)
    if change.kind == "new":
        return tr("New beam of {warp}, to order now", warp=change.line.warp)
    return tr("Beam of {warp}, no longer needed", warp=change.line.warp)


def quantities_of(figures: Figures, change: RunChange) -> tuple[Amount | None, Amount | None]:
    """What a run weaves now, and what it was to weave, where that is known."""
    line, now, was = figures.formulation.lines.get(change.order), change.now, change.was
    if line is None:
        return None, None
    own = figures.quantities(change.order)
    new = next((own[run] for run in own if now and (run.loom, run.start) == (now.loom, now.start)), None)
    old = _issued_quantities(figures).get(was) if was else None
    return None if new is None else amount_of(new, line), None if old is None else amount_of(old, line)


@lru_cache(maxsize=1)
def _issued_quantities(figures: Figures) -> dict[solver.Run, float]:
    runs = figures.plan.in_force if figures.changes.runs else figures.plan.superseded
    return {
        solver.Run(run.loom, run.order, run.start, run.end): run.quantity for run in runs if isinstance(run, IssuedRun)
    }


def _beam_entry(figures: Figures, change: BeamChange) -> Entry:
    beam, entry = change.now, _entry(figures, RunChange("added", change.line.loom, "", None, None), {})
    if beam is not None:
        entry |= {tr("Loom"): beam.loom, tr("Order"): beam.run.order if beam.run else "", tr("Article"): beam.article}
        entry[tr("Start")] = start_of(beam.period, figures.formulation.calendar)
    return entry | {tr("What changed"): beam_change_text(change), tr("Quantity"): Amount(change.line.metres, "m")}


def _entry(figures: Figures, change: RunChange, went_to: dict[solver.Run, str]) -> Entry:
    calendar, now, was = figures.formulation.calendar, change.now, change.was
    line = figures.formulation.lines.get(change.order)
    quantity, old_quantity = quantities_of(figures, change)
    moved_to = went_to.get(was) if was and change.kind == "removed" else None
    return {
        tr("Loom"): change.loom,
        tr("Order"): change.order,
        tr("Article"): line.article if line else "",
        tr("What changed"): tr("Moved to {loom}", loom=moved_to) if moved_to else change_text(figures, change),
        tr("Quantity"): quantity,
        tr("Start"): start_of(now.start, calendar) if now else None,
        tr("End"): end_of(now.end, calendar) if now else None,
        tr("Old start"): start_of(was.start, calendar) if was else None,
        tr("Old end"): end_of(was.end, calendar) if was else None,
        tr("Old quantity"): old_quantity,
    }
