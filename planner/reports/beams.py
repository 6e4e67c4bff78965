"""The warp beams that a plan weaves off."""

from collections.abc import Iterator
from typing import NamedTuple

import solver
from planner.reports.figures import Figures
from planner.reports.setups import cloth_of


class Beam(NamedTuple):
    """One beam of a run, with the `metres` of cloth that the plan weaves from it.

    It goes on at `at`, in periods and their fractions. One that is `mounted` is on its loom already.
    """

    run: solver.PricedRun
    at: float
    warp: str
    article: str
    metres: float
    mounted: bool

    @property
    def period(self) -> int:
        """The period by whose start it must be ready."""
        return int(self.at)


def beams(figures: Figures) -> list[Beam]:
    """By the time at which they are needed. Only orders with beam metres have any."""
    orders = (order.id for order in figures.formulation.problem.orders if order.beam)
    return sorted((beam for order in orders for beam in beams_of(figures, order)), key=lambda beam: beam.at)


def beams_of(figures: Figures, order: str) -> Iterator[Beam]:
    """Together they hold what the plan weaves of the order, and no more than is left of it."""
    formulation, cloth = figures.formulation, cloth_of(figures, order)
    left = formulation.metres(order, formulation.quantity_left(order))
    for run in figures.in_turn(figures.orders[order].runs):
        for place, (at, units) in enumerate(beams_in(run, formulation.problem.loom_by_id[run.loom])):
            mounted = run.setup is None and not place
            metres = min(formulation.metres(order, formulation.quantity(order, units)), left)
            if mounted and (given := formulation.looms[run.loom].beam_left) is not None:
                # Beam left was rounded to whole units, either way.
                is_woven_off = run.terms is not None and units == run.terms.first_beam
                metres = min(given, left) if is_woven_off else min(given, metres)
            if round(metres, 2) > 0:
                yield Beam(run, at, cloth.warp, cloth.article, round(metres, 2), mounted)
            left -= metres


def beams_in(run: solver.PricedRun, loom: solver.Loom) -> Iterator[tuple[float, int]]:
    """When each of a run's beams goes on, and the units that it yields."""
    for worked, units in run.terms.beams(run.working_periods) if run.terms and run.output > 0 else ():
        at = run.start + worked
        for start, end in loom.stops:
            if start <= at and run.start < end:
                at += end - max(start, run.start)
        yield float(at), units
