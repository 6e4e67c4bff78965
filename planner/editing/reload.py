"""Tomorrow's order book merged into today's plan, by order name."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass, fields, replace

from planner.editing.book import with_book
from planner.model.book import LoomLine, OrderLine
from planner.model.plan import Plan, PlannedRun
from planner.reports.figures import figures
from planner.schema.checks import InvalidBook

_RUN_FAULTS = ("early", "wrong_loom", "no_output")


@dataclass(frozen=True, slots=True)
class Change:
    before: OrderLine
    after: OrderLine

    @property
    def fields(self) -> tuple[str, ...]:
        names = (field.name for field in fields(OrderLine))
        return tuple(name for name in names if getattr(self.before, name) != getattr(self.after, name))


@dataclass(frozen=True, slots=True, kw_only=True)
class Merge:
    """The merged plan, and how it differs from the old one. `lost_pins` are the pins that no longer hold."""

    plan: Plan
    new: tuple[OrderLine, ...]
    changed: tuple[Change, ...]
    gone: tuple[OrderLine, ...]
    lost_pins: tuple[PlannedRun, ...]


def merge_orders(plan: Plan, orders: Iterable[OrderLine], *, kept_fields: Collection[str] = ()) -> Merge:
    """The plan with these orders, its own looms and settings, and the runs that still hold.

    `kept_fields` are those that the newer book has no column for, so that what was typed in the plan stays.
    """
    old = {order.name: order for order in plan.book.orders}
    merged = tuple(
        replace(order, **{name: getattr(old[order.name], name) for name in kept_fields}) if order.name in old else order
        for order in orders
    )
    names = {order.name for order in merged}
    gone = {name: order for name, order in old.items() if name not in names}
    changed = tuple(Change(old[order.name], order) for order in merged if old.get(order.name, order) != order)
    looms = tuple(
        _without_order(loom, gone[loom.mounted]) if loom.mounted in gone else loom for loom in plan.book.looms
    )
    result = with_book(plan, replace(plan.book, orders=merged, looms=looms))
    result = replace(result, runs=_still_holding(result, {change.after.name: change.after for change in changed}))
    kept = set(result.runs)
    return Merge(
        plan=result,
        new=tuple(order for order in merged if order.name not in old),
        changed=changed,
        gone=tuple(gone.values()),
        lost_pins=tuple(run for run in plan.runs if run.pinned and run not in kept),
    )


def _without_order(loom: LoomLine, order: OrderLine) -> LoomLine:
    """The order has left the book, but its article is still on the loom."""
    return replace(loom, mounted="", article=loom.article or order.article)


def _still_holding(plan: Plan, changed: dict[str, OrderLine]) -> tuple[PlannedRun, ...]:
    """Without the runs that a changed order no longer allows."""
    # Touching runs are priced as one, so a pin may hold although the run that leads up to it starts too early.
    for pinned in (False, True):
        try:
            faults = [fault for fault in figures(plan).pricing.faults if fault.kind in _RUN_FAULTS]
        except InvalidBook:
            return plan.runs
        spans: dict[tuple[str | None, str], list[range]] = {}
        for fault in faults:
            if fault.order in changed:
                spans.setdefault((fault.loom, fault.order), []).append(range(fault.start, fault.end))
        runs = (
            run
            for run in plan.runs
            if run.pinned != pinned or not any(run.start in span for span in spans.get((run.loom, run.order), ()))
        )
        plan = replace(plan, runs=tuple(runs))
    return _within_run_limits(plan.runs, changed)


def _within_run_limits(runs: tuple[PlannedRun, ...], changed: dict[str, OrderLine]) -> tuple[PlannedRun, ...]:
    """Pins come first, and then the earlier runs."""
    counts: Counter[str] = Counter()
    ends: set[tuple[str, str, int]] = set()
    over = set()
    for run in sorted(runs, key=lambda run: (not run.pinned, run.start)):
        limit = changed[run.order].max_runs if run.order in changed else None
        edges = {(run.loom, run.order, run.start), (run.loom, run.order, run.end)}
        is_another = ends.isdisjoint(edges)
        if limit is not None and is_another and counts[run.order] >= limit:
            over.add(run)
        else:
            counts[run.order] += is_another
            ends |= edges
    return tuple(run for run in runs if run not in over)
