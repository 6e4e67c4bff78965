"""From a plan in the mill's terms to the solver's problem."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from operator import attrgetter

import solver
from planner.model.book import LoomLine, OrderLine, Settings
from planner.model.calendar import Calendar, merged
from planner.model.limits import FARTHEST_PERIOD, MOST_PERIODS
from planner.model.penalties import setup_penalty
from planner.model.plan import Plan, PlannedRun
from planner.model.quantities import exact, left_to_weave
from planner.solving.fingerprint import Fingerprint, moves_digest, pins_digest
from planner.solving.horizon import periods_in
from planner.solving.mill import FormulatedMill, mill_of
from planner.solving.supply import WarpingRoom


@dataclass(frozen=True, eq=False)
class Formulation:
    """A plan's problem, with the way back to dates and quantities. Ids are the names of orders and looms."""

    problem: solver.Problem
    fingerprint: Fingerprint
    _mill: FormulatedMill

    @property
    def calendar(self) -> Calendar:
        return self._mill.calendar

    @property
    def horizon_picked(self) -> bool:
        return self._mill.book.settings.horizon is None

    @property
    def lines(self) -> Mapping[str, OrderLine]:
        """The book's orders by name, filled in from their articles."""
        return self._mill.lines

    @property
    def room(self) -> WarpingRoom:
        return self._mill.room

    @property
    def waits_for_beam(self) -> Mapping[str, tuple[int, int]]:
        """By loom: the stop from when its beam runs out until another can be there."""
        return self._mill.waits_for_beam

    def parts(self, order_name: str) -> int | None:
        return self._mill.work[order_name].parts

    @cached_property
    def looms(self) -> Mapping[str, LoomLine]:
        """The book's looms by name."""
        return {loom.name: loom for loom in self._mill.book.looms}

    @cached_property
    def holds(self) -> Mapping[str, solver.Run]:
        """By loom: the span in which its mounted order must carry on. They are among the problem's pins."""
        return {hold.loom: hold for hold in _within(self._mill, self.problem.horizon).pinned}

    def metres(self, order_name: str, quantity: float) -> float:
        """The cloth in so much of an order."""
        return float(exact(quantity) * self._mill.work[order_name].metres)

    def quantity(self, order_name: str, units: int) -> float:
        """What so many units come to in the order's own unit; never more than is left to weave."""
        return float(min(self._mill.work[order_name].unit * max(units, 0), left_to_weave(self.lines[order_name])))

    def run_quantity(self, run: solver.PricedRun, units: int) -> float:
        """As `quantity`. But a mounted beam that is woven off gives its Beam left, whatever that was rounded to."""
        given = self.looms[run.loom].beam_left
        on_beam = self.problem.loom_by_id[run.loom].beam_left if run.setup is None else None
        if given is None or on_beam is None or units < on_beam:
            return self.quantity(run.order, units)
        quantity = given / self.metres(run.order, 1) + self.quantity(run.order, units - on_beam)
        return min(quantity, self.quantity_left(run.order))

    def quantity_left(self, order_name: str, units: int = 0) -> float:
        """What remains of an order, in its own unit, once so many more units are woven."""
        left = left_to_weave(self.lines[order_name]) - self._mill.work[order_name].unit * max(units, 0)
        return max(float(left), 0.0)

    def units(self, order_name: str, quantity: float) -> float:
        """The way back from `quantity`, not rounded."""
        return float(exact(quantity) / self._mill.work[order_name].unit)


def formulate(plan: Plan, *, least_horizon: int = 0) -> Formulation:
    """The plan's problem. Raises InvalidBook.

    A picked horizon covers the plan's runs and `least_horizon`, and stays as wide as the last solve made it.
    """
    mill = mill_of(plan)
    horizon = mill.horizon
    if plan.book.settings.horizon is None:
        solved = Fingerprint.parse(plan.proof.fingerprint if plan.proof else "")
        last_run = max(map(attrgetter("end"), plan.runs), default=0)
        widened = solved.horizon if solved.data == mill.digest else 0
        horizon = min(max(horizon, widened, last_run, least_horizon), MOST_PERIODS)
    return _formulation(mill, horizon, tuple(filter(attrgetter("pinned"), plan.runs)), plan.in_force)


def with_setup_penalty(problem: solver.Problem, penalty: float) -> solver.Problem:
    """The same for every setup, and with no moves."""
    changeovers = {pair: replace(setup, penalty=penalty) for pair, setup in problem.changeovers.items()}
    same = problem.same_article and replace(problem.same_article, penalty=penalty)
    return replace(
        problem, setup_penalty=penalty, same_article=same, changeovers=changeovers, previous=(), move_penalty=0
    )


def move_penalty_of(settings: Settings) -> float:
    return setup_penalty(settings) / 2 if settings.move_penalty is None else settings.move_penalty


def pinned_spans(runs: Iterable[PlannedRun]) -> dict[tuple[str, str], tuple[tuple[int, int], ...]]:
    """The pinned periods of each (loom, order). Pins that touch hold one run, so they are one pin."""
    spans = defaultdict(list)
    for run in runs:
        if run.pinned:
            spans[run.loom, run.order].append((max(run.start, 0), min(run.end, FARTHEST_PERIOD)))
    return {key: merged(listed) for key, listed in spans.items()}


@lru_cache(maxsize=8)
def _formulation(
    mill: FormulatedMill, horizon: int, pinned: tuple[PlannedRun, ...], in_force: tuple[solver.Run, ...]
) -> Formulation:
    problem = _within(mill, horizon)

    def is_known(run: solver.Run) -> bool:
        return run.loom in problem.loom_by_id and run.order in problem.order_by_id

    spans = pinned_spans(filter(is_known, pinned))
    held = (PlannedRun(hold.loom, hold.order, hold.start, hold.end, pinned=True) for hold in problem.pinned)
    with_holds = pinned_spans([*filter(is_known, pinned), *held])
    pins = tuple(solver.Run(*key, *span) for key in sorted(with_holds) for span in with_holds[key])
    previous = _firm(list(filter(is_known, in_force)), mill)
    move_penalty = move_penalty_of(mill.book.settings) if previous else 0
    if spans or previous:
        problem = replace(problem, pinned=pins, previous=previous, move_penalty=move_penalty)
    fingerprint = Fingerprint(mill.digest, pins_digest(spans), horizon, moves_digest(previous, move_penalty))
    return Formulation(problem, fingerprint, mill)


def _firm(in_force: list[solver.Run], mill: FormulatedMill) -> tuple[solver.Run, ...]:
    """Without the orders that lie wholly in the far weeks. An order keeps all its runs or none, since one that was
    left out would count as a move where it stands.
    """
    if (days := mill.book.settings.firm_days) is None:
        return tuple(in_force)
    firm_until = periods_in(days, mill.calendar)
    firm = {run.order for run in in_force if run.start < firm_until}
    return tuple(run for run in in_force if run.order in firm)


@lru_cache(maxsize=8)
def _within(mill: FormulatedMill, horizon: int) -> solver.Problem:
    """Stops past the horizon go, since the solver treats looms alike only where their stops are equal."""
    looms = tuple(
        replace(loom, stops=merged((start, min(end, horizon)) for start, end in loom.stops))
        if loom.stops and loom.stops[-1][1] > horizon
        else loom
        for loom in mill.problem.looms
    )
    orders = tuple(
        replace(order, due=horizon) if mill.lines[order.id].due is None else order for order in mill.problem.orders
    )
    holds = tuple(replace(hold, end=min(hold.end, horizon)) for hold in mill.problem.pinned)
    crews = mill.problem.crews[:horizon] if isinstance(mill.problem.crews, tuple) else mill.problem.crews
    supply = tuple(replace(each, ready=each.ready[:horizon]) for each in mill.problem.beam_supply)
    return replace(
        mill.problem, horizon=horizon, looms=looms, orders=orders, pinned=holds, crews=crews, beam_supply=supply
    )
