"""One edit by hand: some runs come off their looms, and some go on. It may break no rule that the plan kept."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import solver
from planner.editing.pieces import Piece, lay, timeline_of
from planner.model.plan import Plan, PlannedRun
from planner.reports.explanations import fault_text
from planner.reports.figures import Figures, figures
from planner.text.formatting import end_text, period_text
from planner.text.language import tr, trn


class Refused(Exception):
    """An edit that cannot be made; str() says why."""


@dataclass(frozen=True, slots=True)
class Edit:
    """The plan after an edit, and where the runs that it handled now stand."""

    plan: Plan
    runs: tuple[PlannedRun, ...] = ()


class Drop(NamedTuple):
    """A run to put down, to weave so many `units`, or with none to keep its length.

    It goes before the runs whose middle is past its `rank`.
    """

    run: PlannedRun
    units: int | None
    rank: float


def middle(run: PlannedRun) -> float:
    return (run.start + run.end) / 2


def output_of(facts: Figures, part: PlannedRun) -> int:
    """What one of the plan's runs yields. It may be a part of what is woven as one run."""
    loom = facts.formulation.problem.loom_by_id[part.loom]
    for run in facts.orders[part.order].runs:
        if run.terms and run.loom == part.loom and run.start <= part.start < part.end <= run.end:
            before, through = (loom.working_periods(run.start, end) for end in (part.start, part.end))
            return run.terms.output(through) - (run.terms.output(before) if before else 0)
    return 0


def cloth_of(facts: Figures, runs: Iterable[PlannedRun]) -> dict[PlannedRun, int]:
    """Each run's output less what only rounding up to whole periods added, so that moving to and fro never grows it."""
    problem, cloth, rounded_off = facts.formulation.problem, {}, Counter[str]()
    for run in runs:
        order = problem.order_by_id[run.order]
        spare = facts.pricing.woven[order.id] - order.work - rounded_off[order.id]
        rounding = max(min(spare, order.rate_on(problem.loom_by_id[run.loom]) - 1), 0)
        rounded_off[order.id] += rounding
        cloth[run] = output_of(facts, run) - rounding
    return cloth


def rearranged(facts: Figures, lifted: Collection[PlannedRun], drops: Sequence[Drop] = ()) -> Edit:
    """The later runs of a loom are pushed along. Raises Refused."""
    plan, timeline = facts.plan, timeline_of(facts)
    _check_asked(facts, lifted, drops)
    looms = dict.fromkeys(run.loom for run in (*lifted, *(drop.run for drop in drops)))
    staying = [run for run in plan.runs if run.loom in looms and run not in lifted and run.order in facts.orders]
    cloth = cloth_of(facts, [*lifted, *staying])
    kept = [Drop(run, None if run.pinned or output_of(facts, run) < 1 else cloth[run], middle(run)) for run in staying]
    # A lifted run gives up its crew and its beam first, so that it can have them again on another loom.
    for loom in looms:
        spans = sorted((run.start, run.order, run.end - run.start) for run in staying if run.loom == loom)
        timeline.take(loom, lay(timeline, loom, [Piece(order, 0, at, length=n) for at, order, n in spans])[1])
    laid: dict[Drop, PlannedRun] = {}
    for loom in looms:
        listed = sorted((drop for drop in (*kept, *drops) if drop.run.loom == loom), key=lambda drop: drop.rank)
        pieces = [
            Piece(run.order, 0 if units is None else max(units, 1), run.start, length=run.end - run.start)
            for run, units, _ in listed
        ]
        runs, agenda = lay(timeline, loom, pieces)
        timeline.take(loom, agenda)
        laid |= {drop: replace(drop.run, start=run.start, end=run.end) for drop, run in zip(listed, runs, strict=True)}
    handled = tuple(laid[drop] for drop in drops)
    if set(laid.values()) == {*lifted, *staying}:
        return Edit(plan, handled)
    edited = replace(plan, runs=(*(run for run in plan.runs if run.loom not in looms), *laid.values()), edited=True)
    _check_laid(facts, laid, timeline.problem.horizon)
    _check_rules(facts, figures(edited))
    return Edit(edited, handled)


def _check_asked(facts: Figures, lifted: Iterable[PlannedRun], drops: Iterable[Drop]) -> None:
    for run in lifted:
        if run.pinned:
            raise Refused(tr("{order} on {loom} is pinned. Unpin it first.", order=run.order, loom=run.loom))
    problem = facts.formulation.problem
    for run, _, _ in drops:
        order = problem.order_by_id[run.order]
        if not order.rate_on(problem.loom_by_id[run.loom]):
            raise Refused(tr("{loom} cannot weave {order}.", loom=run.loom, order=run.order))
        if run.start < 0:
            raise Refused(tr("That is before the plan starts."))
        if run.start < order.release:
            when = period_text(order.release, facts.formulation.calendar)
            raise Refused(tr("{order} is not released until {when}.", order=run.order, when=when))


def _check_laid(facts: Figures, laid: dict[Drop, PlannedRun], horizon: int) -> None:
    for drop, run in laid.items():
        if run.pinned and run != drop.run:
            raise Refused(tr("That would push {order} on {loom}, which is pinned.", order=run.order, loom=run.loom))
        if run.end > horizon and run not in facts.plan.runs:
            when = end_text(horizon, facts.formulation.calendar)
            raise Refused(tr("{order} would run past the end of the plan, {when}.", order=run.order, when=when))


def _check_rules(before: Figures, after: Figures) -> None:
    """Work may be left unplanned, and a rule that was broken already may stay so."""
    known = {(fault.kind, fault.order, fault.loom): fault for fault in before.pricing.faults}
    for fault in after.pricing.faults:
        was = known.get((fault.kind, fault.order, fault.loom))
        if fault.kind != "short" and (was is None or (fault.kind == "too_many_runs" and fault.amount > was.amount)):
            raise Refused(_refusal(fault, after))


def _refusal(fault: solver.Fault, after: Figures) -> str:
    match fault.kind:
        case "no_output":
            return tr("{order} would weave nothing there: its setup or a stop takes it all.", order=fault.order)
        case "short_run":
            return tr("{order} would weave less than its least run there.", order=fault.order)
        case "deadline":
            return tr("{order} must ship on time, and that would make it late.", order=fault.order)
        case "too_many_runs":
            limit = after.formulation.problem.order_by_id[fault.order].max_runs or 0
            return trn("{order} may have only {n} run.", "{order} may have at most {n} runs.", limit, order=fault.order)
    return fault_text(fault, after.formulation)
