"""A few plans along the trade-off between setups and lateness."""

import threading
import time
from dataclasses import replace
from typing import Any

from planner.model.book import Book
from planner.model.limits import LARGEST_AMOUNT
from planner.model.penalties import setup_penalty
from planner.model.plan import Plan
from planner.reports.figures import Figures, figures
from planner.solving.setup_kinds import SetupKind
from planner.solving.solve import solve_plan

# What the setups of the first plan are made to cost, as a multiple of the greater part of its cost. Wherever the
# planner's own penalty lies, these reach from where setups hardly count to where little else does.
_WEIGHTS = (0.01, 1.3, 5, 100)


def alternatives(
    plan: Plan, *, time_limit: float = 30, threads: int = 1, stop: threading.Event | None = None
) -> tuple[Plan, ...]:
    """Plans from the fewest setups to the least lateness, found in `time_limit` seconds in all. Raises InvalidBook.

    Each carries the setup penalties that led to it, and is the cheapest of them all at those, so that solving it again
    stays with the choice. None is beaten on both counts by another. A failure of the solver is raised.
    """
    deadline = time.perf_counter() + time_limit

    def solved(start: Plan, share: float) -> Figures | None:
        seconds = max(deadline - time.perf_counter(), 0.1) * share
        outcome = solve_plan(start, time_limit=seconds, threads=threads, stop=stop, counts_late=False)
        if outcome.result.failure:
            raise RuntimeError(f"The solver failed:\n{outcome.result.failure}")
        return None if outcome.result.cost is None else figures(outcome.plan)

    if (stop and stop.is_set()) or (first := solved(plan, 1 / (1 + len(_WEIGHTS)))) is None:
        return ()
    found, even = [first], max(first.late_cost / (first.pricing.setup_cost or first.setups or 1), 1)
    for done, weight in enumerate(_WEIGHTS):
        if stop and stop.is_set():
            break
        start = _cheapest(replace(first.plan, book=_scaled(plan.book, weight * even)), found)
        found += filter(None, [solved(start.plan, 1 / (len(_WEIGHTS) - done))])

    front: list[Figures] = []
    for facts in sorted(
        (_cheapest(each.plan, found) for each in found), key=lambda each: (each.setups, each.late_cost)
    ):
        if not front or facts.late_cost < front[-1].late_cost:
            front.append(facts)
    return tuple(_with_count(facts, figures(plan)) for facts in front)


def _with_count(facts: Figures, before: Figures) -> Plan:
    """How many orders must be late does not depend on what setups cost."""
    plan = facts.plan
    if plan.proof is None or (plan.cut, plan.missed) != (before.plan.cut, before.plan.missed):
        return plan
    return replace(plan, proof=replace(plan.proof, least_late=before.least_late))


def _cheapest(plan: Plan, found: list[Figures]) -> Figures:
    """The plan with whichever of these schedules suits its penalties best; its own in a tie."""
    tried = [figures(plan), *(figures(replace(plan, runs=each.plan.runs)) for each in found)]
    return min(tried, key=lambda facts: (not facts.valid, facts.pricing.cost))


def _scaled(book: Book, factor: float) -> Book:
    def times(penalty: float) -> float:
        return min(float(f"{penalty * factor:.2g}"), LARGEST_AMOUNT)

    # Free setups would stay free at any factor.
    settings = replace(book.settings, setup_penalty=setup_penalty(book.settings) or 1)
    penalties = {kind.penalty_field: kind.stated(settings)[0] for kind in SetupKind}
    scaled: dict[str, Any] = {name: times(penalty) for name, penalty in penalties.items() if penalty is not None}
    changeovers = (
        line if line.penalty is None else replace(line, penalty=times(line.penalty)) for line in book.changeovers
    )
    return replace(book, settings=replace(settings, **scaled), changeovers=tuple(changeovers))
