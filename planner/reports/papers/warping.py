"""For the warping room: each beam by the time at which it is needed, and the totals by warp and week."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import date, datetime, timedelta

from planner.model.book import Moment
from planner.model.calendar import Calendar
from planner.reports.beam_orders import beams_over, ready_days
from planner.reports.beams import Beam, beams, cut_off, known_beams
from planner.reports.figures import Figures
from planner.reports.papers.paper import WHOLE_PLAN, Amount, Entry, Paper, Section, start_of, value_text
from planner.text.formatting import number_text
from planner.text.language import tr, trn


def warping_list(figures: Figures, periods: range = WHOLE_PLAN, *, with_mounted: bool = False) -> Paper:
    """By the day on which to order them where the room has limits, and else by week.

    `with_mounted` adds the beams that are on the looms already, so that the list holds every metre of the plan.
    """
    calendar, wanted = figures.formulation.calendar, _wanted(figures, periods)
    parts = {tr("In stock or on order"): [beam for beam in wanted if _is_in_book(figures, beam)]}
    to_make = [beam for beam in wanted if not _is_in_book(figures, beam)]
    if days := ready_days(figures):
        for day in sorted({days[beam] for beam in to_make}):
            parts[_day_heading(figures, day)] = [beam for beam in to_make if days[beam] == day]
    else:
        parts |= {_week_heading(monday, own, calendar): own for monday, own in _by_week(to_make, calendar).items()}
    if with_mounted:
        on_loom = {beam.loom: beam for beam in beams(figures) if beam.mounted}
        parts[tr("Already on the loom")] = [on_loom[loom] for loom in figures.formulation.looms if loom in on_loom]
    load = Counter(days.values())
    sections = [Section(name, [_entry(figures, beam, load) for beam in own]) for name, own in parts.items() if own]
    in_headings = {tr("Order by"), tr("Beams that day"), tr("Beams a day")}
    return Paper(tr("Warping"), tr("Beams for the warping room"), sections, in_headings, _note(figures))


def warp_totals(figures: Figures, periods: range = WHOLE_PLAN) -> Paper:
    sections, calendar = [], figures.formulation.calendar
    to_make = [beam for beam in _wanted(figures, periods) if not _is_in_book(figures, beam)]
    for monday, needed in _by_week(to_make, calendar).items():
        by_warp = defaultdict(list)
        for beam in needed:
            by_warp[beam.warp or beam.article or _order_of(beam)].append(beam)
        entries: list[Entry] = [
            {
                tr("Week"): monday.isocalendar().week if monday else None,
                tr("Week begins"): monday,
                tr("Warp"): warp,
                tr("Beams"): len(own),
                tr("Metres"): Amount(metres, "m") if (metres := _metres(own)) else None,
                tr("First needed"): start_of(own[0].period, calendar),
            }
            for warp, own in sorted(by_warp.items())
        ]
        sections.append(Section(_week_heading(monday, needed, calendar), entries))
    in_headings = {tr("Week"), tr("Week begins")}
    return Paper(tr("Warp totals"), tr("Beams by warp and week"), sections, in_headings, _note(figures))


def _note(figures: Figures) -> str:
    note = tr("Metres are of cloth, with nothing added for take-up or waste.")
    return (
        f"{note} {tr('{metres} m are cut off in all.', metres=number_text(lost))}"
        if (lost := cut_off(figures))
        else note
    )


def _wanted(figures: Figures, periods: range) -> list[Beam]:
    """Those that are needed in these periods, or must be ordered in them."""
    room, days = figures.formulation.room, ready_days(figures)
    ordered = {beam for beam, day in days.items() if room.mornings[day - room.lead_days] in periods}
    return [beam for beam in beams(figures) if not beam.mounted and (beam.period in periods or beam in ordered)]


def _is_in_book(figures: Figures, beam: Beam) -> bool:
    return beam.known is not None and beam.known < len(figures.plan.book.beams)


def _by_week(listed: list[Beam], calendar: Calendar) -> dict[date | None, list[Beam]]:
    """By the Monday of their week. A plan with no dates has them all under None."""
    weeks = defaultdict(list)
    for beam in listed:
        day = calendar.start_of(beam.period).date() if calendar.dated else None
        weeks[day - timedelta(day.weekday()) if day else None].append(beam)
    return weeks


def _metres(listed: Iterable[Beam]) -> int:
    """Each beam is rounded up, so that none falls short and the totals add up as they are shown."""
    return sum(math.ceil(beam.metres) for beam in listed)


def _order_of(beam: Beam) -> str:
    return beam.run.order if beam.run else ""


def _day(figures: Figures, number: int) -> Moment:
    morning = figures.formulation.calendar.morning(number)
    return morning.date() if isinstance(morning, datetime) else morning


def _day_heading(figures: Figures, day: int) -> str:
    calendar, a_day = figures.formulation.calendar, figures.plan.book.settings.beams_a_day
    days = {"order": day - figures.formulation.room.lead_days, "ready": day}
    heading = tr(
        "Order by {order}, ready {ready}",
        **{key: value_text(_day(figures, each), calendar) for key, each in days.items()},
    )
    count = list(ready_days(figures).values()).count(day)
    if a_day is None:
        return f"{heading} · {trn('{n} beam', '{n} beams', count)}"
    over = f" · {tr('More than the room can make')}" if count > a_day else ""
    return f"{heading} · {tr('{count} of {most} beams', count=count, most=a_day)}{over}"


def _week_heading(monday: date | None, needed: list[Beam], calendar: Calendar) -> str:
    parts = [trn("{n} beam", "{n} beams", len(needed))]
    if metres := _metres(needed):
        parts.append(f"{number_text(metres)} m")
    if monday:
        parts.insert(
            0, tr("Week {number}, from {day}", number=monday.isocalendar().week, day=value_text(monday, calendar))
        )
    return " · ".join(parts)


def _standing(figures: Figures, beam: Beam, ready: int) -> str:
    if not ready:
        return tr("In stock")
    if not _is_in_book(figures, beam):
        return tr("Ordered")
    calendar = figures.formulation.calendar
    return tr("Ordered, ready {ready}", ready=value_text(start_of(ready, calendar), calendar))


def _remark(figures: Figures, beam: Beam) -> str:
    room, line = figures.formulation.room, None if beam.known is None else known_beams(figures)[beam.known]
    ready = room.ready(line) if line else room.first_new if figures.plan.book.settings.limits_warping else 0
    if beam.mounted:
        return tr("Already on the loom")
    remarks = (
        (line is not None, _standing(figures, beam, ready)),
        (beam.period < ready, tr("Cannot be there in time")),
        (beam in beams_over(figures), tr("More than the room can make")),
        (not beam.is_sized, tr("Beam size not known")),
    )
    return " · ".join(text for applies, text in remarks if applies)


def _entry(figures: Figures, beam: Beam, load: Counter[int]) -> Entry:
    day, a_day = ready_days(figures).get(beam), figures.plan.book.settings.beams_a_day
    return {
        tr("Needed"): None if beam.mounted else start_of(beam.period, figures.formulation.calendar),
        tr("Warp"): beam.warp,
        tr("Article"): beam.article,
        tr("Metres"): Amount(_metres([beam]), "m") if beam.metres else None,
        tr("Loom"): beam.loom,
        tr("Order"): _order_of(beam),
        tr("Note"): _remark(figures, beam),
        tr("Cut off"): Amount(beam.cut_off, "m") if beam.cut_off else None,
        tr("Order by"): None if day is None else _day(figures, day - figures.formulation.room.lead_days),
        tr("Beams that day"): None if day is None or a_day is None else load[day],
        tr("Beams a day"): None if day is None else a_day,
    }
