"""For the warping room: each beam by the time at which it is needed, and the totals by warp and week."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date, timedelta

from planner.model.calendar import Calendar
from planner.reports.beams import Beam, beams
from planner.reports.figures import Figures
from planner.reports.papers.paper import WHOLE_PLAN, Amount, Entry, Paper, Section, start_of, value_text
from planner.reports.setups import setups
from planner.text.formatting import number_text
from planner.text.language import tr, trn


def uses_warps(figures: Figures) -> bool:
    return any(line.warp or line.beam_metres for line in figures.formulation.lines.values())


def warping_list(figures: Figures, periods: range = WHOLE_PLAN, *, with_mounted: bool = False) -> Paper:
    """`with_mounted` adds the beams that are on the looms already, so that the list holds every metre of the plan."""
    calendar = figures.formulation.calendar
    sections = [
        Section(_week_heading(monday, needed, calendar), [_entry(figures, beam) for beam in needed])
        for monday, needed in _by_week(figures, periods).items()
    ]
    if with_mounted:
        on_loom = {beam.run.loom: _entry(figures, beam) for beam in beams(figures) if beam.mounted}
        mounted = [on_loom[loom] for loom in figures.formulation.looms if loom in on_loom]
        sections.append(Section(tr("Already on the loom"), mounted))
    return Paper(tr("Warping"), tr("Beams for the warping room"), sections, note=_note())


def warp_totals(figures: Figures, periods: range = WHOLE_PLAN) -> Paper:
    sections = []
    for monday, needed in _by_week(figures, periods).items():
        by_warp = defaultdict(list)
        for beam in needed:
            by_warp[beam.warp or beam.article or beam.run.order].append(beam)
        entries: list[Entry] = [
            {
                tr("Week"): monday.isocalendar().week if monday else None,
                tr("Week begins"): monday,
                tr("Warp"): warp,
                tr("Beams"): len(own),
                tr("Metres"): Amount(metres, "m") if (metres := _metres(own)) else None,
                tr("First needed"): start_of(own[0].period, figures.formulation.calendar),
            }
            for warp, own in sorted(by_warp.items())
        ]
        sections.append(Section(_week_heading(monday, needed, figures.formulation.calendar), entries))
    in_headings = {tr("Week"), tr("Week begins")}
    return Paper(tr("Warp totals"), tr("Beams by warp and week"), sections, in_headings, _note())


def _note() -> str:
    return tr("Metres are of cloth, with nothing added for take-up or waste.")


def _by_week(figures: Figures, periods: range) -> dict[date | None, list[Beam]]:
    """The beams to make, by the Monday of their week. A plan with no dates has them all under None."""
    calendar, weeks = figures.formulation.calendar, defaultdict(list)
    for beam in sorted((*beams(figures), *_unsized_beams(figures)), key=lambda beam: beam.period):
        if not beam.mounted and beam.period in periods:
            day = calendar.start_of(beam.period).date() if calendar.dated else None
            weeks[day - timedelta(day.weekday()) if day else None].append(beam)
    return weeks


def _unsized_beams(figures: Figures) -> Iterator[Beam]:
    """A run needs a warp although its order has no beam metres. It is planned as if one beam held it all."""
    formulation = figures.formulation
    for setup in setups(figures):
        run, cloth = setup.run, setup.after
        if formulation.problem.order_by_id[run.order].beam is None and run.output > 0:
            metres = formulation.metres(run.order, figures.quantities(run.order)[run])
            yield Beam(run, setup.period, cloth.warp, cloth.article, round(metres, 2), mounted=False)


def _metres(listed: Iterable[Beam]) -> int:
    """Each beam is rounded up, so that none falls short and the totals add up as they are shown."""
    return sum(math.ceil(beam.metres) for beam in listed)


def _week_heading(monday: date | None, needed: list[Beam], calendar: Calendar) -> str:
    parts = [trn("{n} beam", "{n} beams", len(needed))]
    if metres := _metres(needed):
        parts.append(f"{number_text(metres)} m")
    if monday:
        parts.insert(
            0, tr("Week {number}, from {day}", number=monday.isocalendar().week, day=value_text(monday, calendar))
        )
    return " · ".join(parts)


def _entry(figures: Figures, beam: Beam) -> Entry:
    is_sized = figures.formulation.problem.order_by_id[beam.run.order].beam is not None
    return {
        tr("Needed"): None if beam.mounted else start_of(beam.period, figures.formulation.calendar),
        tr("Warp"): beam.warp,
        tr("Article"): beam.article,
        tr("Metres"): Amount(_metres([beam]), "m") if beam.metres else None,
        tr("Loom"): beam.run.loom,
        tr("Order"): beam.run.order,
        tr("Note"): tr("Already on the loom") if beam.mounted else "" if is_sized else tr("Beam size not known"),
    }
