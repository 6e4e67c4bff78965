"""Fits an order's runs to what is left of it, so that no run is empty and no scrap gets a setup."""

from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import replace

import solver
from planner.editing.pieces import Piece, by_loom, pieces_of, relaid
from planner.model.book import OrderLine, Settings
from planner.model.limits import SMALLEST_QUANTITY
from planner.model.plan import Plan
from planner.reports.figures import Figures, figures
from planner.solving.formulation import pinned_spans
from planner.solving.solve import Outcome

# Taking a run out changes the next one's setup, and so its output. That seldom goes on for long.
_MOST_ROUNDS = 4


def is_whole(order: OrderLine, settings: Settings) -> bool:
    """Whether an order is woven, or short by no more than Close within."""
    left = round(order.quantity - order.woven, 6)
    return order.woven > 0 and (left < SMALLEST_QUANTITY or left <= round(settings.close_within * order.quantity, 6))


def fitted(
    plan: Plan,
    orders: Collection[str],
    *,
    to_make_whole: Collection[str] = (),
    may_go: Callable[[solver.PricedRun], bool] = lambda run: True,
) -> Plan:
    """The plan with these orders' runs no longer than they need be, and each scrap woven by another of them.

    What an order of `to_make_whole` is short of lengthens one of its runs. Raises InvalidBook.
    """
    for _ in range(_MOST_ROUNDS):
        facts = figures(plan)
        pieces = pieces_of(facts)
        of_order = defaultdict(list)
        for run in pieces:
            of_order[run.order].append(run)
        looms = set()
        for order in orders:
            short = facts.orders[order].unplanned_units if order in to_make_whole else 0
            looms |= _fit(facts, pieces, of_order[order], short, may_go)
        queues = by_loom(pieces)
        plan, before = relaid(facts, {loom: queues[loom] for loom in sorted(looms)}), plan
        if set(plan.runs) == set(before.runs):
            return before
    return plan


def _fit(
    facts: Figures,
    pieces: dict[solver.PricedRun, Piece],
    runs: list[solver.PricedRun],
    short: int,
    may_go: Callable[[solver.PricedRun], bool],
) -> set[str]:
    """Change one order's pieces, and give the looms to lay again."""
    formulation, looms = facts.formulation, set()
    for run in sorted(runs, key=lambda run: pieces[run].units):
        if facts.is_held(run):
            continue
        units = pieces[run].units
        scrap = facts.plan.book.settings.close_within * formulation.lines[run.order].quantity
        is_scrap = run.setup is not None and formulation.quantity(run.order, units) <= scrap
        if may_go(run) and (not units or (is_scrap and sum(each in pieces for each in runs) > 1)):
            short += pieces.pop(run).units
            looms.add(run.loom)
        elif run.terms and run.terms.rate and run.terms.periods_for(units) < run.working_periods:
            looms.add(run.loom)
    if short and (kept := [run for run in runs if run in pieces and run.output > 0]):
        taker = min(kept, key=lambda run: _burden(run, pieces[run].units + short))
        pieces[taker] = pieces[taker]._replace(units=pieces[taker].units + short)
        looms.add(taker.loom)
    return looms


def _burden(run: solver.PricedRun, units: int) -> tuple[int, int, int]:
    """What it takes for a run to yield so many units: more beams, more periods, and a later end."""
    assert run.terms is not None
    periods = run.terms.periods_for(units)
    return run.terms.beam_changes(periods) - run.beam_changes, periods - run.working_periods, run.end


def without_new_scraps(outcome: Outcome, start: Plan) -> Outcome:
    """A solve of `start` in which scraps that the plan in force does not have are woven by their orders' other runs,
    where that is valid.

    To the solver a setup for three metres may be cheaper than pushing a queue along; no mill would make it.
    """
    problem, result, in_force = outcome.formulation.problem, outcome.result, outcome.plan.in_force
    if result.cost is None or not in_force:
        return outcome
    known = {(run.loom, run.order, run.end - run.start) for run in in_force}
    # Planning afresh pays for no moves.
    plan = outcome.plan if problem.previous else replace(outcome.plan, in_force=())

    def is_new(run: solver.PricedRun) -> bool:
        return (run.loom, run.order, run.end - run.start) not in known

    solved = figures(plan)
    facts = figures(fitted(plan, {run.order for run in solved.pricing.runs if is_new(run)}, may_go=is_new))
    same_pins = pinned_spans(facts.plan.runs) == pinned_spans(plan.runs)
    if len(facts.pricing.runs) == len(solved.pricing.runs) or not facts.valid or not same_pins:
        return outcome
    before = figures(replace(plan, runs=start.runs))
    best = min([each for each in (before, facts) if each.valid], key=lambda each: each.pricing.cost)
    runs = tuple(solver.Run(run.loom, run.order, run.start, run.end) for run in best.pricing.runs)
    if best.pricing.cost != result.cost or best.formulation.problem.horizon > problem.horizon:
        result = replace(result, status="feasible")
    result = replace(result, cost=best.pricing.cost, runs=runs)
    return replace(outcome, plan=replace(best.plan, in_force=in_force), result=result)
