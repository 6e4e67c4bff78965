"""Fits an order's runs to what is left of it, so that no run is empty and no scrap gets a setup."""

from collections import defaultdict
from collections.abc import Callable, Collection

import solver
from planner.editing.pieces import Piece, by_loom, pieces_of, relaid
from planner.model.book import OrderLine, Settings
from planner.model.limits import SMALLEST_QUANTITY
from planner.model.plan import Plan
from planner.reports.figures import Figures, figures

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


def fitted_in_time(plan: Plan, orders: Collection[str], to_make_whole: Collection[str]) -> Plan:
    """As `fitted`, but a scrap stays where some order would else end later."""
    facts = figures(fitted(plan, orders, to_make_whole=to_make_whole, may_go=lambda run: False))
    for order in orders:
        if any(_may_go(facts, run, units) for run, units in facts.needed_units(order).items()):
            before, after = facts.pricing, figures(fitted(facts.plan, [order], to_make_whole=to_make_whole))
            is_later = any(end > before.finish.get(name, end) for name, end in after.pricing.finish.items())
            facts = facts if is_later or len(after.pricing.faults) > len(before.faults) else after
    return facts.plan


def _fit(
    facts: Figures,
    pieces: dict[solver.PricedRun, Piece],
    runs: list[solver.PricedRun],
    short: int,
    may_go: Callable[[solver.PricedRun], bool],
) -> set[str]:
    """Change one order's pieces, and give the looms to lay again."""
    looms = set()
    for run in sorted(runs, key=lambda run: pieces[run].units):
        if facts.is_held(run):
            continue
        units = pieces[run].units
        if may_go(run) and _may_go(facts, run, units) and (not units or sum(each in pieces for each in runs) > 1):
            short += pieces.pop(run).units
            looms.add(run.loom)
        elif run.terms and run.terms.rate and run.terms.periods_for(units) < run.working_periods:
            looms.add(run.loom)
    if short and (kept := [run for run in runs if run in pieces and run.output > 0]):
        taker = min(kept, key=lambda run: _burden(run, pieces[run].units + short))
        pieces[taker] = pieces[taker]._replace(units=pieces[taker].units + short)
        looms.add(taker.loom)
    return looms


def _may_go(facts: Figures, run: solver.PricedRun, units: int) -> bool:
    """Whether a run is empty, or has a setup for a scrap."""
    scrap = facts.plan.book.settings.close_within * facts.formulation.lines[run.order].quantity
    return not units or (run.setup is not None and facts.formulation.quantity(run.order, units) <= scrap)


def _burden(run: solver.PricedRun, units: int) -> tuple[int, int, int]:
    """What it takes for a run to yield so many units: more beams, more periods, and a later end."""
    assert run.terms is not None
    periods = run.terms.periods_for(units)
    return run.terms.beam_changes(periods) - run.beam_changes, periods - run.working_periods, run.end
