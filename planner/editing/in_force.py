"""The plan in force: the runs that the floor was last given, which Solve repairs and does not reshuffle."""

from dataclasses import replace
from enum import Enum

import solver
from planner.editing.rebasing import retimed
from planner.model.book import Settings
from planner.model.limits import LARGEST_AMOUNT
from planner.model.penalties import setup_penalty
from planner.model.plan import IssuedRun, Plan, joined
from planner.reports.beam_orders import beams_to_order, line_of
from planner.reports.beams import beams
from planner.reports.figures import Figures, figures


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


def needs_issuing(plan: Plan, shared: Figures) -> bool:
    """Whether the floor or the warping room would be told anything that the plan in force has not."""
    has_new_runs = runs_for(plan, shared.plan) != joined(plan.in_force)
    return bool(shared.plan.runs) and (has_new_runs or (shared.plan is plan and bool(beams_to_order(shared, 0))))


def issued(plan: Plan, shared: Plan | None = None) -> Plan:
    """The plan with its runs, or those of `shared`, in force, and the beams within the lead time ordered.

    Issuing the same runs again changes nothing. Raises InvalidBook.
    """
    facts = figures(shared or plan)
    if not needs_issuing(plan, facts):
        return plan
    runs = sorted(facts.run_quantities.items(), key=lambda entry: (entry[0].loom, entry[0].start))
    in_force = retimed(tuple(IssuedRun(*run[:4], quantity) for run, quantity in runs), facts.plan.book, plan.book)
    used, first = {beam.known: beam.loom for beam in beams(facts)}, len(facts.plan.book.beams)
    ordered = [replace(line, loom=used.get(number, "")) for number, line in enumerate(facts.plan.ordered, first)]
    ordered += [line_of(facts, beam) for beam in beams_to_order(facts, 0)]
    return replace(
        plan, in_force=in_force, superseded=plan.in_force, ordered=tuple(ordered), ordered_before=plan.ordered
    )


def runs_for(plan: Plan, other: Plan) -> tuple[solver.Run, ...]:
    """Another plan's runs, at the same dates in this plan's periods."""
    return joined(retimed(other.runs, other.book, plan.book))


def with_in_force_of(plan: Plan, other: Plan) -> Plan:
    """For a switch to another plan, which does not change what the floor has."""
    old, new = other.book, plan.book
    plan = replace(plan, in_force=retimed(other.in_force, old, new), superseded=retimed(other.superseded, old, new))
    return replace(plan, ordered=other.ordered, ordered_before=other.ordered_before)
