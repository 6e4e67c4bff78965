"""A plan's figures, and how good it is in words."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import solver
from planner.model.plan import Plan
from planner.reports.order_figures import OrderFigures, OrdersFigures
from planner.solving.fingerprint import Fingerprint
from planner.solving.formulation import Formulation, formulate
from planner.text.formatting import bound_text, end_text, number_text
from planner.text.language import tr, trn


@dataclass(frozen=True, eq=False)
class Figures:
    """Each figure is worked out when it is first asked for."""

    plan: Plan
    formulation: Formulation
    pricing: solver.Pricing

    @property
    def cost(self) -> float:
        return self.pricing.cost

    @property
    def valid(self) -> bool:
        """Whether every order is planned in full and no rule is broken."""
        return not self.pricing.faults

    @cached_property
    def late(self) -> frozenset[str]:
        """The names of the late orders."""
        return frozenset({run.order for run in self.pricing.runs if run.late_periods})

    @property
    def late_orders(self) -> int:
        return len(self.late)

    @cached_property
    def setups(self) -> int:
        return len([run for run in self.pricing.runs if run.setup is not None])

    @cached_property
    def finish(self) -> int:
        """The end of the last run."""
        return max(map(attrgetter("end"), self.pricing.runs), default=0)

    @cached_property
    def loom_use(self) -> float:
        """The share of the looms' time, stops apart, that has a run on it from the start to the last run's end."""
        looms = self.formulation.problem.looms
        stopped = sum(
            min(end, self.finish) - start for loom in looms for start, end in loom.stops if start < self.finish
        )
        available = len(looms) * self.finish - stopped
        return min(sum(map(attrgetter("working_periods"), self.pricing.runs)) / available, 1) if available else 0

    @cached_property
    def orders(self) -> Mapping[str, OrderFigures]:
        return OrdersFigures(self.formulation, self.pricing)

    def quantities(self, name: str) -> dict[solver.PricedRun, float]:
        """What each of an order's runs weaves, in its own unit. The one that ends last weaves only what is left."""
        ordered, quantities = self.formulation.lines[name].quantity, {}
        units, before = 0, 0.0
        for run in sorted(self.orders[name].runs, key=attrgetter("end")):
            units += max(run.output, 0)
            woven = self.formulation.quantity(name, units)
            so_far = woven if woven == ordered else min(round(woven, 2), ordered)
            quantities[run], before = round(so_far - before, 10), so_far
        return quantities

    @cached_property
    def _solved(self) -> Fingerprint | None:
        return None if self.plan.proof is None else Fingerprint.parse(self.plan.proof.question)

    @property
    def out_of_date(self) -> bool:
        """Whether the data has changed since the solve, or the pins that it kept to."""
        solved, asked = self._solved, self.formulation.asked
        return solved is not None and (solved.data != asked.data or solved.pins not in ("", asked.pins))

    @property
    def bound(self) -> float | None:
        """What no valid plan for this very problem can beat; None where that is not proved."""
        proof, solved = self.plan.proof, self._solved
        if proof is None or proof.bound is None or solved is None or not solved.bounds(self.formulation.asked):
            return None
        # Only a file that was altered can hold a plan that beats its own bound.
        beaten = self.valid and self.cost < proof.bound and not _same_cost(self.cost, proof.bound)
        return None if beaten else proof.bound

    @property
    def proved(self) -> bool:
        """Whether no plan is cheaper."""
        return self.valid and self.bound is not None and _same_cost(self.cost, self.bound)

    @property
    def verdict(self) -> str:
        """How good the plan is, in a few words."""
        if not self.formulation.problem.orders:
            return tr("No orders yet")
        if not self.plan.runs:
            return tr("Not solved yet")
        if self.out_of_date:
            return tr("Out of date: solve again")
        if not self.valid:
            return self.shortcoming
        if self.bound is None:
            return tr("Valid plan; solve to see how good it is")
        words = tr("Best possible plan") if self.proved else _gap_text(self.cost, self.bound)
        return tr("{verdict} with these pins", verdict=words) if self._solved and self._solved.pins else words

    @property
    def shortcoming(self) -> str:
        """Why the plan is not valid, in a few words; empty where it is."""
        short = sum(fault.kind == "short" for fault in self.pricing.faults)
        if broken := len(self.pricing.faults) - short:
            return trn("Not valid: {n} rule is broken", "Not valid: {n} rules are broken", broken)
        if short:
            return trn(
                "Incomplete: {n} order is not fully planned", "Incomplete: {n} orders are not fully planned", short
            )
        return ""

    @property
    def scope(self) -> str:
        """Which plans the bound speaks of; empty where there is no bound."""
        if self.bound is None or self._solved is None:
            return ""
        fields = {
            "end": end_text(self.formulation.problem.horizon, self.formulation.calendar),
            "bound": bound_text(self.bound),
        }
        if self._solved.pins:
            return tr("No plan that keeps these pins and ends by {end} costs less than {bound}.", **fields)
        return tr("No plan that ends by {end} costs less than {bound}.", **fields)


def figures(plan: Plan) -> Figures:
    """Check and price a plan. Raises InvalidBook."""
    formulation = formulate(plan)
    return Figures(plan, formulation, solver.price(formulation.problem, plan.runs))


def _same_cost(cost: float, bound: float) -> bool:
    return math.isclose(cost, bound, rel_tol=1e-13)


def _gap_text(cost: float, bound: float) -> str:
    """The gap is a share of the bound, and rounded up, so that "at most" is true."""
    if cost > 2 * bound:
        more = math.ceil(round((cost - bound) * 100, 6)) / 100
        return tr("Costs at most {amount} more than the best possible", amount=number_text(max(more, 0.01)))
    percent = max(math.ceil(round((cost - bound) / bound * 1000, 9)), 1) / 10
    return tr("At most {percent}% above the best possible", percent=number_text(percent, 1))
