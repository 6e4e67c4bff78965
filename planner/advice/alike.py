"""Solves two scenarios alike, so that what differs between their plans comes from their books and not from luck."""

import threading
from dataclasses import replace

from planner.editing.in_force import runs_for
from planner.model.plan import Plan, cut_at_pins
from planner.reports.figures import Figures, figures
from planner.solving.formulation import pinned_spans
from planner.solving.solve import solve_plan

_TURNS = 4


def solved_alike(
    one: Plan, other: Plan, *, time_limit: float, threads: int = 1, stop: threading.Event | None = None
) -> tuple[Plan, Plan]:
    """Both afresh and in turns, each from the other's plan. Raises InvalidBook.

    Each ends with the best of all the schedules that are valid in it, so more capacity never looks worse.
    """
    sides = [replace(plan, in_force=(), superseded=()) for plan in (one, other)]
    found = list(sides)
    for turn in range(_TURNS):
        tried = [figures(_with_runs_of(sides[turn % 2], each)) for each in (sides[turn % 2], *found)]
        start = min(tried, key=lambda facts: (not facts.valid, facts.valid and facts.pricing.cost))
        start = start if start.valid else tried[-1]
        outcome = solve_plan(start.plan, time_limit=time_limit / _TURNS, threads=threads, stop=stop, counts_late=False)
        if outcome.result.failure:
            raise RuntimeError(f"The solver failed:\n{outcome.result.failure}")
        found.append(outcome.plan)
        sides[turn % 2] = outcome.plan
    first, second = (
        min((figures(_with_runs_of(side, each)) for each in (side, *found)), key=_standing) for side in sides
    )
    return first.plan, second.plan


def _with_runs_of(plan: Plan, other: Plan) -> Plan:
    orders, looms = {order.name for order in plan.book.orders}, {loom.name for loom in plan.book.looms}
    runs = (run for run in runs_for(plan, other) if run.order in orders and run.loom in looms)
    pins = pinned_spans(plan.runs)
    result = replace(plan, runs=tuple(cut_at_pins(runs, pins)))
    return result if other is not plan and pinned_spans(result.runs) == pins else plan


def _standing(facts: Figures) -> tuple[float, ...]:
    return not facts.valid, facts.late_orders, facts.total_days_late, facts.setup_hours, facts.setups
