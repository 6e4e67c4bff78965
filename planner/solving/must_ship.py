"""Finds the way for the orders that must ship: which held warps to cut, and which of the orders nothing can save.

It solves a small problem of those orders alone. Each held warp is an order in it too, which is late if it is cut.
"""

import math
import threading
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace

import solver
from planner.model.penalties import LateCosts
from planner.model.plan import Plan, PlannedRun, cut_at_pins, joined
from planner.schema.priorities import priority_counts
from planner.solving.fingerprint import Fingerprint
from planner.solving.formulation import Formulation, formulate, pinned_spans, with_setup_penalty
from planner.solving.watch import Watch

# The small problem's costs, where a setup costs 1: a run that leaves its loom, and a cut warp with at most so much
# more for its remnant.
_MOVE, _CUT, _REMNANT = 2, 200, 50
# A period sooner is worth a cut warp, and a date that is kept ten more, or twice that for the first priority. Larger
# figures would hide the cuts from the search. The small weight on late work leads it to share an order out.
_PERIOD, _MISS, _LATE_WORK = 300, 2000, 10


def with_way_to_ship(plan: Plan, seconds: float, threads: int, stop: threading.Event | None) -> Plan:
    """The plan with its `missed` and `cut`, and with runs of the orders that must ship to start from."""
    names = {order.name for order in plan.book.orders if order.must_ship}
    if names and _has_its_way(plan, names):
        return plan
    plan = replace(plan, missed=(), cut=())
    if not names:
        return plan
    formulation = formulate(plan)
    problem = _alone(plan, formulation, names)
    held = [replace(hold, order=_label(hold)) for hold in formulation.holds.values()]
    start = [run for run in (*held, *joined(plan.runs)) if run.order in problem.order_by_id]

    def solved(problem: solver.Problem, start: Iterable[solver.Run], limit: float, good_enough: float) -> solver.Result:
        def report(result: solver.Result) -> None:
            if result.cost is not None and result.cost < good_enough:
                watch.ending.set()

        with (watch := Watch(stop, math.inf)):
            return solver.solve(problem, limit, threads, start=list(start), on_progress=report, stop=watch.ending)

    result = solved(problem, start, seconds, _CUT)
    if result.cost is None:
        return replace(plan, missed=tuple(sorted(names)))
    finish, own = solver.price(problem, result.runs).finish, [run for run in result.runs if run.order in names]
    due = {name: formulation.problem.order_by_id[name].due for name in names}
    missed = tuple(sorted(name for name in names if name in finish and finish[name] > due[name]))

    def is_cut(hold: solver.Run) -> bool:
        if any(run.order != hold.order and _overlap(run, hold) for run in own):
            return True
        return hold.order in names and hold.end > max(finish.get(hold.order, 0), due[hold.order])

    cut = tuple(loom for loom, hold in formulation.holds.items() if is_cut(hold))
    own += [hold for hold in formulation.holds.values() if hold.loom not in cut and hold.order in names]
    own = list(joined(run for run in own if not any(_overlap(run, each) and run.end < each.end for each in own)))
    kept = (run for run in plan.runs if run.pinned or not (run.order in names or any(_overlap(run, x) for x in own)))
    plan = replace(plan, missed=missed, cut=cut)
    # The other orders are fitted around these runs, since a search that is given half a plan may not keep them.
    runs = (*kept, *(PlannedRun(run.loom, run.order, run.start, run.end, pinned=True) for run in own))
    around = solved(formulate(replace(plan, runs=runs)).problem, joined(runs), 2 * seconds, math.inf)
    runs = tuple(cut_at_pins(joined(runs) if around.cost is None else around.runs, pinned_spans(plan.runs)))
    return replace(plan, runs=runs)


def _has_its_way(plan: Plan, names: Collection[str]) -> bool:
    """Whether all are on time. Warps that were cut for another book are looked at again, unless the floor knows."""
    formulation = formulate(plan)
    pricing = solver.price(formulation.problem, plan.runs)
    if pricing.faults or plan.missed or any(run.late_periods and run.order in names for run in pricing.runs):
        return False
    solved = Fingerprint.parse(plan.proof.fingerprint if plan.proof else "")
    return not plan.cut or bool(plan.in_force) or solved.data == formulation.fingerprint.data


def _overlap(one: solver.Run, other: solver.Run) -> bool:
    return one.loom == other.loom and one.start < other.end and other.start < one.end


def _label(hold: solver.Run) -> str:
    return f"{hold.order}\t{hold.loom}"


def _alone(plan: Plan, formulation: Formulation, names: Collection[str]) -> solver.Problem:
    """A loom with pins of the planner's keeps its warp."""
    problem, counts = formulation.problem, priority_counts(plan.book)
    pinned_looms = {pin.loom for pin in problem.pinned if formulation.holds.get(pin.loom) != pin}
    pins = tuple(pin for pin in problem.pinned if pin.loom in pinned_looms)
    urgent = {order.id: order for order in problem.orders if order.id in names}
    holds = [
        hold
        for name, hold in formulation.holds.items()
        if name not in pinned_looms and any(order.rate_on(problem.loom_by_id[name]) for order in urgent.values())
        if hold.order not in urgent or hold.end <= urgent[hold.order].due
    ]
    warps, timeline = {hold.loom: _held_warp(formulation, hold, names) for hold in holds}, solver.Timeline(problem)
    woven, runs = Counter[str](), Counter(hold.order for hold in holds)
    for hold in holds:
        woven[hold.order] += timeline.output((), hold)
    orders = {
        pin.order: replace(problem.order_by_id[pin.order], work=1, weight=0, delay_weight=0, miss_penalty=0)
        for pin in pins
    }
    for name, order in urgent.items():
        if (work := order.work - woven[name]) > 0:
            share = counts.get(formulation.lines[name].priority, 1) / max(counts.values())
            costs = LateCosts(_LATE_WORK, _PERIOD, round(_MISS * (1 + share)))
            max_runs = order.max_runs and max(order.max_runs - runs[name], 1)
            orders[name] = replace(order, work=work, max_runs=max_runs, deadline=None, **costs._asdict())

    def loom_of(loom: solver.Loom) -> solver.Loom:
        if loom.mounted in orders and loom.id not in warps:
            return loom
        mounted = warps[loom.id].id if loom.id in warps else None
        return replace(loom, mounted=mounted, article=problem.first_article(loom), beam_left=None)

    looms, previous = tuple(map(loom_of, problem.looms)), tuple(run for run in problem.previous if run.order in orders)
    alone = replace(problem, looms=looms, orders=(*orders.values(), *warps.values()), pinned=pins, previous=())
    return replace(with_setup_penalty(alone, 1), previous=previous, move_penalty=_MOVE if previous else 0)


def _held_warp(formulation: Formulation, hold: solver.Run, names: Collection[str]) -> solver.Order:
    """The more of it would be lost, the dearer it is to cut. None is lost to an order that shares its beam."""
    problem, room = formulation.problem, formulation.room
    loom, order = problem.loom_by_id[hold.loom], problem.order_by_id[hold.order]
    periods = max(loom.working_periods(0, hold.end), 1)
    is_shared = room.book.settings.shares_beams and any(room.warp_of[name] == room.warp_on[loom.id] for name in names)
    return solver.Order(
        id=_label(hold),
        work=periods,
        due=hold.end,
        weight=0,
        rates={loom.type: 1},
        article=order.article,
        max_runs=1,
        miss_penalty=_CUT + (0 if is_shared else min(periods, _REMNANT)),
        deadline=order.deadline,
    )
