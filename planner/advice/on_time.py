"""What it would take to put a late order on time."""

import threading
from collections.abc import Iterator
from dataclasses import replace

import solver
from planner.advice.inserting import Room
from planner.advice.offers import Offer
from planner.editing.pieces import Piece, pieces_of, relaid
from planner.editing.pins import pin
from planner.model.plan import Plan
from planner.reports.descriptions import effect_text
from planner.reports.figures import Figures, figures
from planner.text.formatting import names_text, number_text
from planner.text.language import tr, trn

_MOST_NEW_RUNS = 6


def put_on_time(facts: Figures, order: str, stop: threading.Event | None = None) -> Offer | None:
    """The cheapest way found that leaves every other order on its loom. The order's runs are pinned in it, since a
    solve would make it late again wherever that is cheaper. Raises Stopped.
    """
    if (best := cheapest_on_time(facts, order, stop)) is None:
        return None
    return Offer(order, facts, figures(pin(best.plan, [run for run in best.plan.runs if run.order == order]).plan))


def cheapest_on_time(facts: Figures, order: str, stop: threading.Event | None = None) -> Figures | None:
    record, found = facts.formulation.problem.order_by_id[order], []
    for plan in _with_late_work_lifted(facts, order):
        lifted = figures(plan)
        free_runs = _MOST_NEW_RUNS if record.max_runs is None else record.max_runs - len(lifted.orders[order].runs)
        if not lifted.orders[order].lateness and lifted.orders[order].unplanned_units and free_runs > 0:
            found.append(Room(lifted, order, min(free_runs, _MOST_NEW_RUNS), stop).best_by(record.due, harmless=False))
    return min(filter(None, found), key=lambda each: each.pricing.cost, default=None)


def _with_late_work_lifted(facts: Figures, order: str) -> Iterator[Plan]:
    """Without the order's late periods; without its late runs; and without all its runs that are free to go."""
    pieces, problem, holds = pieces_of(facts), facts.formulation.problem, facts.formulation.holds
    own, due = facts.orders[order].runs, problem.order_by_id[order].due

    def on_time_part(run: solver.PricedRun) -> int:
        worked = problem.loom_by_id[run.loom].working_periods(run.start, min(run.end, due))
        return min(run.terms.output(worked), pieces[run].units) if run.terms and worked else 0

    fixed = {run for run in own if pieces[run].pins or (run.setup is None and run.loom in holds)}
    on_time = {run for run in own if not run.late_periods}
    for kept in dict.fromkeys(map(frozenset, (own, fixed | on_time, fixed))):
        queues: dict[str, list[Piece]] = {run.loom: [] for run in own}
        gaps = set()
        for run, piece in pieces.items():
            if run.loom in queues:
                units = piece.units if run.order != order else on_time_part(run) if run in kept else 0
                # What stood behind the lifted work moves up.
                start = 0 if run.loom in gaps and not piece.pins else piece.start
                queues[run.loom] += [piece._replace(units=units, start=start)] * (units > 0)
                if units < piece.units:
                    gaps.add(run.loom)
        yield replace(relaid(facts, queues), edited=True)


def offer_text(offer: Offer | None) -> str:
    if offer is None:
        return tr(
            "No way was found to have it on time while the other orders keep their looms. Must ship searches further."
        )
    looms = offer.before.orders[offer.order].looms
    if set(looms) < set(offer.looms):
        more = names_text([loom for loom in offer.looms if loom not in looms])
        parts = [tr("To be on time, it would also be woven on {looms}.", looms=more)]
    elif set(looms) == set(offer.looms):
        parts = [tr("To be on time, it would be woven sooner on {looms}.", looms=names_text(offer.looms))]
    else:
        parts = [tr("To be on time, it would be woven on {looms}.", looms=names_text(offer.looms))]
    if offer.delayed:
        delays = tr("It delays {orders}.", orders=names_text(offer.delays, 4))
    else:
        delays = tr("It makes no other order late.")
    if offer.after.aims_on_time:
        return " ".join([*parts, delays, f"{effect_text(offer.before, offer.after)}."])
    if offer.more_setups > 0:
        parts.append(trn("That takes {n} more setup.", "That takes {n} more setups.", offer.more_setups))
    parts.append(delays)
    if (moves := offer.after.changes.moved - offer.before.changes.moved) > 0:
        parts.append(
            trn("It moves {n} more run of the plan in force.", "It moves {n} more runs of the plan in force.", moves)
        )
    amount = number_text(abs(offer.more_cost))
    if offer.more_cost > 0:
        parts.append(tr("The plan would cost {amount} more.", amount=amount))
    elif offer.more_cost < 0:
        parts.append(tr("The plan would cost {amount} less.", amount=amount))
    return " ".join(parts)
