"""Pins: the runs that a solve must keep."""

from collections.abc import Collection
from dataclasses import replace

from planner.editing.edit import Edit, Refused
from planner.editing.runs import cut_at
from planner.model.plan import Plan, PlannedRun, cut_at_pins
from planner.reports.figures import figures
from planner.solving.formulation import pinned_spans
from planner.text.language import tr


def pin(plan: Plan, runs: Collection[PlannedRun], pinned: bool = True) -> Edit:
    changed = {run: replace(run, pinned=pinned) for run in runs}
    looms = {run.loom for run in runs}
    whole = [changed.get(run, run) if run.loom in looms else run for run in plan.runs]
    return Edit(replace(plan, runs=tuple(whole)), tuple(changed.values()))


def toggle(plan: Plan, runs: Collection[PlannedRun]) -> Edit:
    """Pin the runs, or unpin them where all are pinned."""
    return pin(plan, runs, not all(run.pinned for run in runs))


def freeze_before(plan: Plan, period: int) -> Edit:
    """Pin all that is woven before a period. A run that spans it is cut there, and its later part stays free."""
    if all(run.start >= period for run in plan.runs):
        raise Refused(tr("Nothing is planned before then."))
    runs = [
        part
        for run in plan.runs
        for part in (cut_at(run, period) if run.start < period < run.end and not run.pinned else (run,))
    ]
    return Edit(pin(replace(plan, runs=tuple(runs)), [run for run in runs if run.end <= period]).plan)


def with_pins_of(plan: Plan, original: Plan) -> Plan:
    """A plan that was solved with every run held, with only the original's pins left.

    Its own proof no longer holds, but the original's does if it did before.
    """
    runs = tuple(cut_at_pins(plan.runs, pinned_spans(original.runs)))
    return replace(original, runs=runs, proof=None if figures(original).out_of_date else original.proof, edited=True)
