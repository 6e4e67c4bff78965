"""Looms and crews at work against those available, period by period."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate, chain
from typing import NamedTuple

from planner.model.book import Book
from planner.model.quantities import type_key
from planner.reports.figures import Figures
from planner.solving.crews import crews_present


class Load(NamedTuple):
    """Counts for each period. `amiss` are among the `working`: looms on late work, or crews over the limit."""

    available: Sequence[float]
    working: Sequence[float]
    amiss: Sequence[float]


def loom_types(book: Book) -> list[str]:
    """Each once, where the looms differ in type."""
    types = {type_key(name): name for name in dict.fromkeys(loom.type for loom in book.looms)}
    return sorted(filter(None, types.values())) if len(types) > 1 else []


def load_of(figures: Figures, loom_type: str | None = None) -> Load:
    """Of all looms, or those of one type."""
    problem, lines = figures.formulation.problem, figures.formulation.looms
    horizon = problem.horizon
    stopped, working, late = ([0] * (horizon + 1) for _ in range(3))

    def add(steps: list[int], start: int, end: int, count: int) -> None:
        if 0 <= start < end and start < horizon:
            steps[start] += count
            steps[end if end < horizon else horizon] -= count

    stops = {
        loom.id: loom.stops
        for loom in problem.looms
        if loom_type is None or type_key(lines[loom.id].type) == type_key(loom_type)
    }
    for start, end in chain(*stops.values()):
        add(stopped, start, end, 1)
    for run in (run for run in figures.pricing.runs if run.loom in stops):
        for steps in (working, late) if run.late_periods else (working,):
            first = run.start if steps is working else max(run.start, problem.order_by_id[run.order].due)
            add(steps, first, run.end, 1)
            for start, end in stops[run.loom]:
                add(steps, max(first, start), min(run.end, end), -1)
    available = [len(stops) - count for count in accumulate(stopped[:-1])]
    return Load(available, list(accumulate(working[:-1])), list(accumulate(late[:-1])))


def crew_load(figures: Figures) -> Load:
    problem = figures.formulation.problem
    available = [problem.crews_in(period) or 0 for period in range(problem.horizon)]
    working = [figures.pricing.crew_load.get(period, 0) for period in range(problem.horizon)]
    over = [max(float(busy - crews), 0) for busy, crews in zip(working, available, strict=True)]
    return Load(list(map(float, available)), list(map(float, working)), over)


@lru_cache(maxsize=2)
def crew_overtime(figures: Figures) -> dict[int, float]:
    """The hours that the crews work beyond their own, in each period that has any."""
    settings = figures.plan.book.settings
    if settings.crews is None or settings.no_overtime:
        return {}
    present = crews_present(settings, figures.formulation.calendar)
    beyond = {at: float(busy) - present[at] for at, busy in figures.pricing.crew_load.items() if 0 <= at < len(present)}
    return {period: round(crews * settings.period_hours, 2) for period, crews in beyond.items() if crews > 1e-6}
