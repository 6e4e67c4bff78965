"""On which day the warping room makes each new beam, and what has become of those that were ordered."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import Literal, NamedTuple

from planner.model.book import BeamLine
from planner.reports.beams import Beam, beams, known_beams
from planner.reports.figures import Figures


@lru_cache(maxsize=4)
def ready_days(figures: Figures) -> dict[Beam, int]:
    """The working day on whose morning each beam is to be there, of those that the book does not list.

    That is the last which has room. Where none has, it is the day of the need, which is then over.
    """
    book, room = figures.plan.book, figures.formulation.room
    if not book.settings.limits_warping:
        return {}
    known, a_day = known_beams(figures), book.settings.beams_a_day
    ordered = {
        beam: room.day_of(room.ready(known[beam.known]))
        for beam in beams(figures)
        if beam.known is not None and beam.known >= len(book.beams)
    }
    new, days = [beam for beam in beams(figures) if not beam.mounted and beam.known is None], []
    load = Counter(room.day_of(room.ready(line)) for line in figures.plan.ordered)
    for beam in new:
        last = max(room.day_of(beam.period), room.lead_days)
        days.append(
            next((day for day in range(last, room.lead_days - 1, -1) if a_day is None or load[day] < a_day), last)
        )
        load[days[-1]] += 1
    return ordered | dict(zip(new, sorted(days), strict=True))


@lru_cache(maxsize=4)
def beams_over(figures: Figures) -> set[Beam]:
    """Those that come after a day's last. Beams that are needed sooner come first."""
    a_day, made, over = figures.plan.book.settings.beams_a_day, Counter[int](), set()
    for beam, day in ready_days(figures).items():
        made[day] += 1
        if a_day is not None and made[day] > a_day:
            over.add(beam)
    return over


def beams_to_order(figures: Figures, day: int) -> list[Beam]:
    """The new ones that must have been ordered by the end of a working day."""
    lead = figures.formulation.room.lead_days
    return [beam for beam, ready in ready_days(figures).items() if beam.known is None and ready - lead <= day]


def line_of(figures: Figures, beam: Beam) -> BeamLine:
    """A new beam, once it is ordered."""
    ready = figures.formulation.calendar.morning(ready_days(figures)[beam])
    return BeamLine(warp=beam.warp or beam.article, metres=beam.metres, ready=ready, loom=beam.loom)


class BeamChange(NamedTuple):
    """`line` is the beam as it was ordered, and `now` its use in the plan."""

    kind: Literal["new", "moved", "unused"]
    line: BeamLine
    now: Beam | None


def beam_changes(figures: Figures, *, before_issue: bool) -> Iterator[BeamChange]:
    """Against the beams that the plan in force had ordered, or with `before_issue` the one before it."""
    plan = figures.plan
    then = plan.book.beams + (plan.ordered_before if before_issue else plan.ordered)
    used = {beam.known: beam for beam in beams(figures)}
    for number, line in enumerate(known_beams(figures)):
        now, was = used.get(number), then[number] if number < len(then) else None
        if was is None:
            yield BeamChange("new", line, now)
        elif was.loom and (now is None or now.loom != was.loom):
            yield BeamChange("moved" if now else "unused", was, now)
    yield from (BeamChange("new", line_of(figures, beam), beam) for beam in beams_to_order(figures, 0))
