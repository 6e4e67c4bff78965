"""The plan in force: the runs that the floor was last given, which Solve repairs and does not reshuffle."""

from dataclasses import replace
from enum import Enum

import solver
from planner.editing.rebasing import retimed
from planner.model.book import Settings
from planner.model.limits import LARGEST_AMOUNT
from planner.model.penalties import setup_penalty
from planner.model.plan import Plan, joined


class Firmness(Enum):
    """A move's cost, in setups."""

    LOOSE = 0.1
    USUAL = 0.5
    FIRM = 2
    VERY_FIRM = 20

    def move_penalty(self, settings: Settings) -> float | None:
        """None is the setting's default, which follows the setup penalty. Where setups are free, one counts as 1."""
        if self is Firmness.USUAL and setup_penalty(settings):
            return None
        return min(round(self.value * (setup_penalty(settings) or 1), 6), LARGEST_AMOUNT)


def issued(plan: Plan, shared: Plan | None = None) -> Plan:
    """The plan with its runs, or those of `shared`, in force. Issuing the same runs again changes nothing."""
    runs = runs_for(plan, shared or plan)
    if not runs or runs == joined(plan.in_force):
        return plan
    return replace(plan, in_force=runs, superseded=plan.in_force)


def runs_for(plan: Plan, other: Plan) -> tuple[solver.Run, ...]:
    """Another plan's runs, at the same dates in this plan's periods."""
    return joined(retimed(other.runs, other.book.settings, plan.book.settings))


def with_in_force_of(plan: Plan, other: Plan) -> Plan:
    """For a switch to another plan, which does not change what the floor has."""
    old, new = other.book.settings, plan.book.settings
    return replace(plan, in_force=retimed(other.in_force, old, new), superseded=retimed(other.superseded, old, new))
