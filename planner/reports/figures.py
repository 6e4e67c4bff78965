"""A plan's figures, and how good it is in words."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

import solver
from planner.model.book import Aim
from planner.model.limits import MOST_PERIODS
from planner.model.plan import Plan
from planner.reports.changes import Changes, changes
from planner.reports.order_figures import OrderFigures, OrdersFigures
from planner.solving.fingerprint import Fingerprint
from planner.solving.formulation import Formulation, formulate
from planner.solving.horizon import periods_in
from planner.solving.least_late import proved_least_late
from planner.solving.solve import proved_bound
from planner.text.formatting import bound_text, end_text, number_text
from planner.text.language import tr, trn

_USE_DAYS = 14
# Up to this share of the bound, a gap is told as a percentage. A wider one says more of the proof than of the plan.
_NARROW_GAP = 0.05


@dataclass(frozen=True, eq=False)
class Figures:
    """Each figure is worked out when it is first asked for."""

    plan: Plan
    formulation: Formulation
    pricing: solver.Pricing

    @property
    def cost(self) -> float:
        """Of setups, beam changes and lateness. Moves are left out, so that issuing a plan does not change it."""
        pricing = self.pricing
        return round(pricing.cost - pricing.move_cost, 9) if pricing.move_cost else pricing.cost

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

    @property
    def use_span(self) -> int:
        """The periods over which loom use is measured. They are fixed, so that one long order cannot swing it."""
        periods = periods_in(_USE_DAYS, self.formulation.calendar)
        return min(periods, self.plan.book.settings.horizon or MOST_PERIODS)

    @cached_property
    def loom_use(self) -> float:
        """The share of the looms' time, stops apart, that has a run on it in the first `use_span` periods."""
        span = self.use_span
        looms = formulate(self.plan, least_horizon=span).problem.loom_by_id
        available = sum(loom.working_periods(0, span) for loom in looms.values())
        used = sum(
            run.working_periods if run.end <= span else looms[run.loom].working_periods(run.start, span)
            for run in self.pricing.runs
            if run.start < span
        )
        return min(used / available, 1) if available else 0

    @cached_property
    def orders(self) -> Mapping[str, OrderFigures]:
        return OrdersFigures(self.formulation, self.pricing)

    @cached_property
    def changes(self) -> Changes:
        """Against the plan in force."""
        return changes(self.plan)

    def is_held(self, run: solver.PricedRun) -> bool:
        """Whether a run does no more than weave its mounted warp off."""
        hold = self.formulation.holds.get(run.loom)
        return hold is not None and run.setup is None and run.end <= hold.end

    def in_turn(self, runs: Iterable[solver.PricedRun]) -> list[solver.PricedRun]:
        """Held runs first, and then by their ends. An order's last run in this turn weaves only what is left of it."""
        return sorted(runs, key=lambda run: (not self.is_held(run), run.end, run.start))

    @cached_property
    def run_quantities(self) -> Mapping[solver.PricedRun, float]:
        """The `quantities` of all the orders."""
        return {run: quantity for name in self.orders for run, quantity in self.quantities(name).items()}

    def needed_units(self, name: str) -> dict[solver.PricedRun, int]:
        """What an order needs of each of its runs, in their turn. The last give up the rest, down to a least run."""
        order, runs = self.formulation.problem.order_by_id[name], self.in_turn(self.orders[name].runs)
        units = {run: max(run.output, 0) for run in runs}
        spare = max(sum(units.values()) - order.work, 0)
        for least in (order.min_run, 0) if order.min_run > 1 else (0,):
            for run in reversed(runs):
                kept = units[run] if least and self.is_held(run) else least if run.setup and spare < units[run] else 0
                given = max(min(spare, units[run] - kept), 0)
                units[run], spare = units[run] - given, spare - given
        return units

    def quantities(self, name: str) -> dict[solver.PricedRun, float]:
        """What each of an order's runs weaves, in its own unit. One of them takes what rounding leaves over."""
        formulation, units = self.formulation, self.needed_units(name)
        turn = [run for run in units if units[run]]
        if formulation.problem.order_by_id[name].min_run > 1:
            turn.sort(key=lambda run: (not self.is_held(run), units[run]))
        left, quantities = formulation.quantity(name, sum(units.values())), dict.fromkeys(units, 0.0)
        is_whole = left == formulation.quantity_left(name)
        for run in turn:
            own = min(round(formulation.run_quantity(run, units[run]), 2), left)
            quantities[run] = round(left if is_whole and run is turn[-1] else own, 10)
            left -= quantities[run]
        return quantities

    def days_late(self, name: str, finish: int | None = None) -> float:
        """Of an order, or of one of its runs that has this `finish`: to a tenth of a day by the wall clock, since
        that is how long the customer waits. A plan with no dates counts periods.
        """
        line, calendar = self.formulation.lines[name], self.formulation.calendar
        finish = self.pricing.finish.get(name, 0) if finish is None else finish
        periods = finish - self.formulation.problem.order_by_id[name].due
        if periods <= 0 or not finish or line.due is None or not calendar.dated:
            return max(periods, 0) if finish else 0
        return max(round(calendar.days_late(finish, line.due, line.finishing_days or 0), 1), 0.1)

    @cached_property
    def total_days_late(self) -> float:
        return round(sum(map(self.days_late, self.late)), 1)

    @cached_property
    def setup_hours(self) -> float:
        periods = sum(run.setup.time for run in self.pricing.runs if run.setup is not None)
        return round(periods * self.plan.book.settings.period_hours, 1)

    @property
    def late_cost(self) -> float:
        return round(self.pricing.late_cost + self.pricing.finish_cost, 9)

    @property
    def aims_on_time(self) -> bool:
        return self.plan.book.settings.aim is Aim.ON_TIME

    @property
    def least_late(self) -> int | None:
        """No valid plan for this very book and its pins has fewer late orders; None where that is not proved."""
        count = proved_least_late(self.plan.proof, self.formulation.fingerprint)
        return None if count is None or (self.valid and self.late_orders < count) else count

    @property
    def least_late_text(self) -> str:
        if not self.least_late:
            return ""
        if self.valid and self.least_late == self.late_orders:
            return tr("No plan has fewer late orders.")
        return tr("No plan has fewer than {count} late.", count=self.least_late)

    @cached_property
    def _solved(self) -> Fingerprint | None:
        return None if self.plan.proof is None else Fingerprint.parse(self.plan.proof.fingerprint)

    @property
    def out_of_date(self) -> bool:
        """Whether the data has changed since the solve, or the pins that it kept to."""
        solved, asked = self._solved, self.formulation.fingerprint
        return solved is not None and (solved.data != asked.data or solved.pins not in ("", asked.pins))

    @cached_property
    def bound(self) -> float | None:
        """The `cost` that no valid plan for this very book and its pins can beat; None where that is not proved."""
        return self._bound_on(self.cost, self.formulation.fingerprint.without_moves())

    def _bound_on(self, cost: float, problem: Fingerprint) -> float | None:
        bound = proved_bound(self.plan.proof, problem)
        # Only a file that was altered can hold a plan that beats its own bound.
        beaten = bound is not None and self.valid and cost < bound and not _same_cost(cost, bound)
        return None if beaten else bound

    @property
    def proved(self) -> bool:
        """Whether no plan is cheaper."""
        return self.valid and self.bound is not None and _same_cost(self.cost, self.bound)

    @property
    def is_repair(self) -> bool:
        """Whether the last solve weighed moves against the plan that is now in force."""
        return self._solved is not None and "" != self._solved.moves == self.formulation.fingerprint.moves

    @property
    def best_repair(self) -> bool:
        """Whether no plan is cheaper once its moves are counted."""
        bound = self._bound_on(self.pricing.cost, self.formulation.fingerprint)
        return self.valid and self.is_repair and bound is not None and _same_cost(self.pricing.cost, bound)

    @property
    def most_saving(self) -> float | None:
        """The most that any other plan could take off the cost, rounded up so that "at most" is true."""
        if self.bound is None or not self.valid:
            return None
        return 0 if self.proved else max(math.ceil(round((self.cost - self.bound) * 100, 6)) / 100, 0.01)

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
        if not (words := self._quality):
            return tr("Valid plan; solve to see how good it is")
        return tr("{verdict} with these pins", verdict=words) if self._solved and self._solved.pins else words

    @property
    def _quality(self) -> str:
        cost, bound = self.cost, self.bound
        if self.proved:
            return tr("Best possible plan")
        if self.best_repair:
            return tr("Best possible repair")
        if self.is_repair and not self.plan.edited:
            return tr("Best repair found")
        if bound is None:
            return ""
        if cost > bound * (1 + _NARROW_GAP):
            return tr("Ready to use")
        percent = max(math.ceil(round((cost - bound) / bound * 1000, 9)), 1) / 10
        return tr("At most {percent}% above the best possible", percent=number_text(percent, 1))

    @property
    def next_step(self) -> str:
        """What more solving could bring; empty where nothing, where that is not known, or where costs are points."""
        if not self.most_saving or self.aims_on_time:
            return ""
        if self.plan.in_force:
            return tr("Planning afresh could save at most {amount}.", amount=number_text(self.most_saving))
        return tr(
            "Solve again to search further: that could save at most {amount}.", amount=number_text(self.most_saving)
        )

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
