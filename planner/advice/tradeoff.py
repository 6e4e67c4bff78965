"""A few plans along the trade-off between setups and lateness."""

import threading
import time
from dataclasses import replace
from typing import Any

from planner.model.book import Book
from planner.model.limits import LARGEST_AMOUNT
from planner.model.plan import Plan
from planner.reports.figures import Figures, figures
from planner.solving.setup_kinds import SetupKind
from planner.solving.solve import solve_plan

# What the setup penalties are multiplied by. The planner's own come first, and so win a tie.
_FACTORS = (1, 0.2, 5, 0.02, 25, 200)


def alternatives(
    plan: Plan, *, time_limit: float = 30, threads: int = 1, stop: threading.Event | None = None
) -> tuple[Plan, ...]:
    """Plans from the fewest setups to the least lateness, found in `time_limit` seconds in all. Raises InvalidBook.

    Each carries the setup penalties that led to it, and its own proof. None is beaten on both counts by another.
    A failure of the solver is raised, so that it is reported and logged.
    """
    deadline = time.perf_counter() + time_limit
    found: list[Figures] = []
    start = plan
    for done, factor in enumerate(_FACTORS):
        if stop and stop.is_set():
            break
        seconds = max(deadline - time.perf_counter(), 0.1) / (len(_FACTORS) - done)
        outcome = solve_plan(
            replace(start, book=_scaled(plan.book, factor)), time_limit=seconds, threads=threads, stop=stop
        )
        if outcome.result.failure:
            raise RuntimeError(f"The solver failed:\n{outcome.result.failure}")
        if outcome.result.status == "infeasible":
            break
        if outcome.result.cost is not None:
            found.append(figures(outcome.plan))
            start = found[0].plan

    front: list[Figures] = []
    for facts in sorted(found, key=lambda facts: (facts.setups, facts.pricing.late_cost)):
        if not front or facts.pricing.late_cost < front[-1].pricing.late_cost:
            front.append(facts)
    return tuple(facts.plan for facts in front)


def _scaled(book: Book, factor: float) -> Book:
    if factor == 1:
        return book

    def times(penalty: float) -> float:
        return min(float(f"{penalty * factor:.6g}"), LARGEST_AMOUNT)

    # Free setups would stay free at any factor.
    settings = replace(book.settings, setup_penalty=book.settings.setup_penalty or 1)
    penalties = {kind.penalty_field: kind.stated(settings)[0] for kind in SetupKind}
    scaled: dict[str, Any] = {name: times(penalty) for name, penalty in penalties.items() if penalty is not None}
    changeovers = (
        line if line.penalty is None else replace(line, penalty=times(line.penalty)) for line in book.changeovers
    )
    return replace(book, settings=replace(settings, **scaled), changeovers=tuple(changeovers))
