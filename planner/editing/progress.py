"""What each loom has woven by a given time: as the plan has it, for the planner to correct."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import solver
from planner.model.book import OrderLine
from planner.model.quantities import by_length
from planner.reports.beams import Beam, beams
from planner.reports.figures import Figures


class Woven(NamedTuple):
    """How much of an order one loom has woven since the plan's start, in the order's own unit."""

    order: str
    quantity: float


@dataclass(frozen=True, slots=True)
class LoomProgress:
    """One loom. `last` is the order that is on it, or was the last on it, and `earlier` are those that came off before.

    `beam_left` is in metres, where the planner knows better than the plan.
    """

    loom: str
    last: Woven | None = None
    earlier: tuple[Woven, ...] = ()
    beam_left: float | None = None

    @property
    def all(self) -> tuple[Woven, ...]:
        return self.earlier if self.last is None else (*self.earlier, self.last)


def as_planned(facts: Figures, period: int) -> list[LoomProgress]:
    """For each loom of the book, when `period` begins. An order whose setup has begun is on its loom."""
    on_loom = defaultdict(list)
    for run, quantity in sorted(_woven_by(facts, period).items(), key=lambda entry: entry[0].start):
        on_loom[run.loom].append(Woven(run.order, quantity))
    return [
        LoomProgress(loom.name, woven[-1], tuple(woven[:-1]))
        if (woven := on_loom[loom.name])
        else LoomProgress(loom.name, Woven(loom.mounted, 0) if loom.mounted else None)
        for loom in facts.plan.book.looms
    ]


def _woven_by(facts: Figures, period: int) -> dict[solver.PricedRun, float]:
    """The runs that have begun. Their cloth is rounded down, but never so far that the rest would not fit its run."""
    formulation, woven = facts.formulation, {}
    left: dict[str, float] = {}
    for run in facts.in_turn(run for run in facts.pricing.runs if run.start < period):
        worked = formulation.problem.loom_by_id[run.loom].working_periods(run.start, min(run.end, period))
        if run.terms and run.terms.rate and (worked or run.setup is None):
            output = max(min(run.terms.output_so_far(worked), run.output), 0)
            line, to_come = formulation.lines[run.order], formulation.quantity(run.order, run.output - output)
            least = rounded_up(facts.run_quantities[run] - to_come, line) if output else 0
            quantity = max(0.0, least, -rounded_up(-formulation.run_quantity(run, output), line))
            woven[run] = min(quantity, left.setdefault(run.order, formulation.quantity_left(run.order)))
            left[run.order] = round(left[run.order] - woven[run], 6)
    return woven


def rounded_up(quantity: float, line: OrderLine) -> float:
    """To a whole metre or yard, or else to two decimals."""
    steps = 1 if by_length(line) else 100
    return math.ceil(round(quantity * steps, 6)) / steps


def with_mounted(facts: Figures, planned: LoomProgress, order: str) -> LoomProgress:
    """A loom on which the planner finds another order than was planned; with no `order`, an empty one.

    One that the plan had earlier is still on, and what followed it has not begun. For one that the plan has later,
    the runs before it are taken as woven whole.
    """
    names = [woven.order for woven in planned.all]
    if order in names:
        place = len(names) - 1 - names[::-1].index(order)
        return LoomProgress(planned.loom, planned.all[place], planned.all[:place])
    runs = [run for run in facts.pricing.runs if run.loom == planned.loom]
    before = next((runs[:place] for place, run in enumerate(runs) if run.order == order), None)
    earlier = planned.all if before is None else (Woven(run.order, facts.quantities(run.order)[run]) for run in before)
    return replace(planned, last=Woven(order, 0) if order else None, earlier=tuple(filter(_is_begun, earlier)))


def _is_begun(woven: Woven) -> bool:
    return woven.quantity > 0


def runs_woven(progress: LoomProgress, runs: list[solver.PricedRun]) -> list[solver.PricedRun | None]:
    """For each of `progress.all`, which of the loom's planned `runs` it is, if any."""
    left, found = runs[:], []
    for woven in progress.all:
        found.append(run := next((run for run in left if run.order == woven.order), None))
        if run is not None:
            left.remove(run)
    return found


def beams_put_on(facts: Figures, progress: LoomProgress) -> tuple[list[Beam], float | None]:
    """The beams that a loom has had by then, and the metres that remain on the last where that is known.

    A beam is taken to hold what the warping room's list says, unless Beam left was given.
    """
    formulation, line = facts.formulation, facts.formulation.looms[progress.loom]
    shares = facts.plan.book.settings.shares_beams
    own = [beam for beam in beams(facts) if beam.loom == progress.loom and (shares or beam.is_sized)]
    runs = runs_woven(progress, [run for run in facts.pricing.runs if run.loom == progress.loom])
    metres = [formulation.metres(*woven) for woven in progress.all]
    last = runs[-1] if runs else None
    stretch = [beam for beam in own if last in beam.woven]
    put_on = [beam for beam in own if beam not in stretch and any(run in beam.woven for run in runs)]
    # The first of the last run's beams may have served the runs before it too.
    woven = {run: amount for run, amount in zip(runs, metres, strict=True) if run is not None}
    used = sum(
        woven.get(run, 0) - sum(beam.woven.get(run, 0) for beam in put_on)
        for run in (stretch[0].woven if stretch else ())
    )
    is_unchanged = not progress.earlier and (progress.last is None or progress.last.order == line.mounted)
    if is_unchanged and line.beam_left is not None:
        given = max([line.beam_left, *(sum(beam.woven.values()) for beam in own if beam.mounted)])
        used, stretch = sum(metres) - given, [beam for beam in stretch if not beam.mounted]
    for beam in stretch:
        if round(used, 2) >= 0:
            used -= max(beam.metres, sum(beam.woven.values()))
            put_on.append(beam)
    return put_on, progress.beam_left or (round(-used, 2) if round(used, 2) < 0 else None)
