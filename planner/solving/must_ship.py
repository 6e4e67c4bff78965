"""Finds the way for the orders that must ship: which held warps to cut, and which of them nothing can save.

It solves a small problem of those orders alone. Each held warp is an order in it too, which is late if it is cut.
"""

import threading
from collections.abc import Iterator
from dataclasses import replace

import solver
from planner.model.plan import Plan, cut_at_pins
from planner.solving.formulation import Formulation, formulate, pinned_spans, with_setup_penalty

# What a cut warp costs, where a setup costs 1. A missed date costs more than all of them together.
_CUT = 200


def with_way_to_ship(plan: Plan, seconds: float, threads: int, stop: threading.Event | None) -> Plan:
    """The plan with its `missed` and `cut`, and with runs that have those orders on time to start from."""
    if not any(order.must_ship for order in plan.book.orders):
        return replace(plan, missed=(), cut=()) if plan.missed or plan.cut else plan
    if not plan.missed and not solver.price(formulate(plan).problem, plan.runs).faults:
        return plan
    plan = replace(plan, missed=(), cut=())
    formulation = formulate(replace(plan, in_force=()))
    urgent = {order.id: order for order in formulation.problem.orders if order.deadline is not None}
    if not urgent:
        return plan
    problem, ending = _alone(formulation, urgent), threading.Event()

    def end_if_harmless(result: solver.Result) -> None:
        if (result.cost is not None and result.cost < _CUT) or (stop is not None and stop.is_set()):
            ending.set()

    result = solver.solve(problem, seconds, threads, on_progress=end_if_harmless, stop=ending)
    if result.cost is None:
        return replace(plan, missed=tuple(urgent))
    finish, carried_on = (
        solver.price(problem, result.runs).finish,
        {run.loom: run for run in result.runs if not run.start},
    )
    missed = tuple(name for name, order in urgent.items() if finish[name] > order.due)
    own = [run for run in result.runs if run.order in urgent and run.order not in missed]

    def is_cut(hold: solver.Run) -> bool:
        run = carried_on.get(hold.loom)
        is_kept = run is not None and run.order == problem.loom_by_id[hold.loom].mounted and run.end >= hold.end
        is_wanted = any(each.loom == hold.loom and each.start < hold.end for each in own)
        return not is_kept and is_wanted

    cut = tuple(loom for loom, hold in formulation.holds.items() if is_cut(hold))
    others = (run for run in plan.runs if run.pinned or run.order in missed or run.order not in urgent)
    kept = [run for run in others if run.pinned or not any(_overlap(run, each) for each in own)]
    runs = (*kept, *(run for run in cut_at_pins(own, pinned_spans(plan.runs)) if not run.pinned))
    return replace(plan, missed=missed, cut=cut, runs=runs)


def _overlap(one: solver.Run, other: solver.Run) -> bool:
    return one.loom == other.loom and one.start < other.end and other.start < one.end


def _alone(formulation: Formulation, urgent: dict[str, solver.Order]) -> solver.Problem:
    problem = formulation.problem
    pins = tuple(pin for pin in problem.pinned if formulation.holds.get(pin.loom) != pin)
    warps = dict(_held_warps(formulation, urgent, {pin.loom for pin in pins}))
    pins += tuple(
        hold for hold in formulation.holds.values() if hold.loom in {pin.loom for pin in pins} and hold not in pins
    )
    miss = 2 * _CUT * (len(warps) + 1)
    orders = {
        name: replace(order, deadline=None, weight=0, delay_weight=0, miss_penalty=miss)
        for name, order in urgent.items()
    }
    for order in (problem.order_by_id[pin.order] for pin in pins if pin.order not in urgent):
        orders[order.id] = replace(order, work=1, weight=0, delay_weight=0, miss_penalty=0)

    def loom_of(loom: solver.Loom) -> solver.Loom:
        if loom.mounted in orders and loom.id not in warps:
            return loom
        mounted = warps[loom.id].id if loom.id in warps else None
        return replace(loom, mounted=mounted, article=problem.first_article(loom), beam_left=None)

    looms = tuple(map(loom_of, problem.looms))
    return with_setup_penalty(replace(problem, looms=looms, orders=(*orders.values(), *warps.values()), pinned=pins), 1)


def _held_warps(
    formulation: Formulation, urgent: dict[str, solver.Order], with_pins: set[str]
) -> Iterator[tuple[str, solver.Order]]:
    """By loom, of those that an urgent order could use. A loom with pins of the planner's keeps its warp."""
    for name, hold in formulation.holds.items():
        loom, article = formulation.problem.loom_by_id[name], formulation.problem.order_by_id[hold.order].article
        if hold.order not in urgent and name not in with_pins and any(each.rate_on(loom) for each in urgent.values()):
            work = max(loom.working_periods(0, hold.end), 1)
            rates, label = {loom.type: 1}, f"{hold.order}\t{name}"
            yield (
                name,
                solver.Order(
                    id=label,
                    work=work,
                    due=hold.end,
                    weight=0,
                    rates=rates,
                    article=article,
                    max_runs=1,
                    miss_penalty=_CUT,
                ),
            )
