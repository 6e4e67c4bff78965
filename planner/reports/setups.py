"""Each setup of a plan: what comes off, what goes on, and what kind of change that is."""

from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import solver
from planner.model.articles import warps
from planner.reports.figures import Figures
from planner.solving.setup_kinds import SetupKind


class Cloth(NamedTuple):
    """What is on a loom. Each part is empty where it is not known."""

    order: str
    article: str
    warp: str


class LoomSetup(NamedTuple):
    """The setup at the head of `run`. It begins in `period`, the run's first in which the loom is not stopped."""

    run: solver.PricedRun
    period: int
    before: Cloth
    after: Cloth
    kind: SetupKind
    hours: float
    takes_crew: bool


def setups(figures: Figures) -> list[LoomSetup]:
    """By loom and time."""
    by_loom = groupby(figures.pricing.runs, attrgetter("loom"))
    return [setup for _, runs in by_loom for setup in setups_among(figures, list(runs))]


def setups_among(figures: Figures, runs: Sequence[solver.PricedRun]) -> Iterator[LoomSetup]:
    """Of all the runs of one loom, in time order."""
    if not runs:
        return
    loom = figures.formulation.problem.loom_by_id[runs[0].loom]
    before = cloth_of(figures, loom.mounted) if loom.mounted else Cloth("", "", "")
    if loom.article not in (None, before.article):
        before = Cloth(before.order, loom.article or "", _warps(figures).get(loom.article or "", ""))
    for run in runs:
        after = cloth_of(figures, run.order)
        if run.setup is not None and run.terms is not None:
            period = next((end for start, end in loom.stops if start <= run.start < end), run.start)
            hours = round(run.setup.time * figures.plan.book.settings.period_hours, 6)
            kind = SetupKind.between(before, after)
            yield LoomSetup(run, period, before, after, kind, hours, run.terms.takes_crew)
        before = after


def cloth_of(figures: Figures, order: str) -> Cloth:
    line = figures.formulation.lines[order]
    return Cloth(order, line.article, line.warp or _warps(figures).get(line.article, ""))


@lru_cache(maxsize=2)
def _warps(figures: Figures) -> Mapping[str, str]:
    return warps(figures.plan.book)
