"""What a plan asks of the mill beyond its lists: warps that are cut, promises that are missed, and overtime."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from planner.reports.beam_orders import beams_over
from planner.reports.beams import cut_off
from planner.reports.descriptions import late_by
from planner.reports.figures import Figures
from planner.reports.lateness import why_missed
from planner.reports.load import crew_overtime
from planner.solving.formulation import formulate
from planner.text.formatting import end_text, names_text, number_text, period_text
from planner.text.language import tr, trn


class Note(NamedTuple):
    """`order` is the one that it is about, if any."""

    order: str
    text: str


def notes(facts: Figures) -> Iterator[Note]:
    yield from must_ship_notes(facts)
    if overtime := sum(crew_overtime(facts).values()):
        hours = number_text(overtime)
        yield Note("", tr("The crews work {hours} h of overtime, for setups that outlast their hours.", hours=hours))
    if lost := cut_off(facts):
        yield Note("", tr("{metres} m of warp are cut off unwoven.", metres=number_text(lost)))
    if over := len(beams_over(facts)):
        text = trn(
            "{n} beam is more than the warping room can make in time. The warping list marks it.",
            "{n} beams are more than the warping room can make in time. The warping list marks them.",
            over,
        )
        yield Note("", text)


def must_ship_notes(facts: Figures) -> Iterator[Note]:
    """Why an order that must ship is late, and which held warps were given up for those orders."""
    lines, orders = facts.formulation.lines, facts.formulation.problem.order_by_id
    for name in sorted(name for name in facts.late if lines[name].must_ship and orders[name].deadline is None):
        fields = {"order": name, "time": late_by(facts, name), "why": why_missed(facts, name)}
        yield Note(name, tr("{order} must ship, but is {time} late. {why}", **fields))
    if facts.plan.cut:
        yield from _cuts(facts)


def _cuts(facts: Figures) -> Iterator[Note]:
    formulation, calendar, warp_of = facts.formulation, facts.formulation.calendar, facts.formulation.room.warp_of
    urgent = [name for name, line in formulation.lines.items() if line.must_ship]
    for loom, hold in formulate(replace(facts.plan, cut=())).holds.items():
        runs = [run for run in facts.pricing.runs if run.loom == loom]
        end = runs.pop(0).end if runs and runs[0].setup is None else 0
        if urgent and loom in facts.plan.cut and end < hold.end:
            names = [run.order for run in runs if run.order in urgent][:1] or urgent
            when = end_text(end, calendar) if end else period_text(0, calendar)
            fields = {"order": names_text(names, 3), "mounted": hold.order, "loom": loom, "when": when}
            shares = facts.plan.book.settings.shares_beams and warp_of[hold.order]
            if not runs or (shares and warp_of[runs[0].order] == warp_of[hold.order]):
                text = tr("{mounted} leaves {loom} at {when}, before its beam is woven off, to ship {order}.", **fields)
            else:
                text = tr("The warp of {mounted} on {loom} is cut at {when}, to ship {order}.", **fields)
            yield Note(names[0], text)
