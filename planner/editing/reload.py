"""Tomorrow's order book merged into today's plan, by name. The planner may take or leave each change."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, fields, replace
from typing import Any, Literal

from planner.editing.rebasing import with_book
from planner.editing.scraps import fitted, is_whole
from planner.model.book import Book, LoomLine, OrderLine
from planner.model.calendar import Calendar
from planner.model.plan import Plan, PlannedRun
from planner.reports.figures import figures
from planner.schema.checks import InvalidBook
from planner.schema.tables import Table

_RUN_FAULTS = ("early", "wrong_loom", "no_output")
# What is on a loom now is the plan's to say, since moving on keeps it up to date.
_LOOM_FACTS = ("type", "rpm", "efficiency")
# An order that grows by up to this share has one of its runs lengthened; more than that is left for Solve to place.
_SMALL_SHORTFALL = 0.1


@dataclass(frozen=True, slots=True)
class Change:
    """A row, or the settings, before and after. A new row has no `before`, and one that is gone no `after`."""

    table: Table | Literal["settings"]
    before: Any
    after: Any

    @property
    def fields(self) -> tuple[str, ...]:
        names = (field.name for field in fields(self.after))
        return tuple(name for name in names if getattr(self.before, name) != getattr(self.after, name))


@dataclass(frozen=True, slots=True, kw_only=True)
class Merge:
    """The merged plan, and every change that was offered, taken or not. `lost_pins` are those that no longer hold."""

    plan: Plan
    changes: tuple[Change, ...]
    lost_pins: tuple[PlannedRun, ...]

    @property
    def new(self) -> tuple[OrderLine, ...]:
        return tuple(change.after for change in self.changes if change.table == "orders" and not change.before)

    @property
    def changed(self) -> tuple[Change, ...]:
        return tuple(change for change in self.changes if change.table == "orders" and change.before and change.after)

    @property
    def gone(self) -> tuple[OrderLine, ...]:
        return tuple(change.before for change in self.changes if not change.after)


def merge_orders(
    plan: Plan,
    orders: Iterable[OrderLine],
    *,
    kept_fields: Collection[str] = (),
    states_woven: Collection[str] = (),
    mill: Book | None = None,
    left: Collection[Change] = (),
) -> Merge:
    """The plan with these orders, its own settings, and the runs that still hold.

    `kept_fields` are those that the newer book has no column for, so that what was typed in the plan stays. What is
    woven stays too, but for the orders whose row has a figure of its own, if only a 0, as `states_woven` says.
    `mill` holds the book's own looms, stops, articles and changeovers. The changes in `left` are not taken.
    """
    known = {order.name: order for order in (*plan.finished, *plan.book.orders)}
    newer = {
        order.name: _carrying_on(order, known[order.name], kept_fields, order.name in states_woven)
        if order.name in known
        else order
        for order in orders
    }
    changes = (*_order_changes(plan, newer), *(_mill_changes(plan.book, mill, newer) if mill else ()))
    merged = _with_changes(plan, newer, [change for change in changes if change not in left])
    kept = set(merged.runs)
    return Merge(
        plan=merged, changes=changes, lost_pins=tuple(run for run in plan.runs if run.pinned and run not in kept)
    )


def _carrying_on(order: OrderLine, old: OrderLine, kept_fields: Collection[str], states_woven: bool) -> OrderLine:
    """A newer row, with what only the plan knows of its order."""
    order = replace(order, **{name: getattr(old, name) for name in kept_fields if name != "woven"})
    if not (states_woven or order.woven):
        order = replace(order, woven=old.woven if order.unit == old.unit else old.woven * order.quantity / old.quantity)
    if old.woven and old.max_runs and order.max_runs:
        # Moving on has taken off the runs that are over.
        order = replace(order, max_runs=min(old.max_runs, order.max_runs))
    return order


def _order_changes(plan: Plan, newer: dict[str, OrderLine]) -> Iterator[Change]:
    old, finished = ({order.name: order for order in orders} for orders in (plan.book.orders, plan.finished))
    yield from (Change("orders", order, None) for name, order in old.items() if name not in newer)
    for name, order in newer.items():
        if order != old.get(name) and (name in old or not is_whole(order, plan.book.settings)):
            yield Change("orders", old.get(name) or finished.get(name), order)


def _mill_changes(book: Book, mill: Book, orders: Collection[str]) -> Iterator[Change]:
    """Only what the file adds or alters: the plan's other rows may have been typed in it."""
    looms = {loom.name: loom for loom in book.looms}
    for loom in mill.looms:
        if (old := looms.get(loom.name)) is None:
            yield Change("looms", None, loom if loom.mounted in orders else replace(loom, mounted="", beam_left=None))
        elif old != (new := replace(old, **{name: getattr(loom, name) or getattr(old, name) for name in _LOOM_FACTS})):
            yield Change("looms", old, new)
    calendar = Calendar(book.settings)

    def periods(stop: Any) -> tuple[str, int, int]:
        start, end = calendar.span(stop.start, stop.end)
        return stop.loom, max(start, 0), end

    stopped = set(map(periods, book.stops))
    for stop in dict.fromkeys(mill.stops):
        if periods(stop) not in stopped and periods(stop)[-1] > 0:
            yield Change("stops", None, stop)
    articles = {article.name: article for article in book.articles}
    yield from (
        Change("articles", articles.get(new.name), new) for new in mill.articles if new != articles.get(new.name)
    )
    pairs = {(line.from_article, line.to_article): line for line in book.changeovers}
    for line in mill.changeovers:
        if line != (listed := pairs.get((line.from_article, line.to_article))):
            yield Change("changeovers", listed, line)


def _with_changes(plan: Plan, newer: dict[str, OrderLine], taken: list[Change]) -> Plan:
    book, old = plan.book, {order.name: order for order in plan.book.orders}
    for table in ("looms", "stops", "articles", "changeovers"):
        own = [change for change in taken if change.table == table]
        replaced = {change.before: change.after for change in own if change.before}
        rows = [replaced.get(row, row) for row in getattr(book, table)] + [c.after for c in own if not c.before]
        book = replace(book, **{table: tuple(rows)})  # type: ignore[arg-type]
    orders = old | {(c.after or c.before).name: c.after for c in taken if c.table == "orders"}
    in_turn = [order for name in dict.fromkeys([*newer, *old]) if (order := orders.get(name))]
    still_open = {order.name: order for order in in_turn if not is_whole(order, book.settings)}
    # An order that the book no longer lists cannot come back by mistake, and is forgotten.
    finished = {order.name: order for order in plan.finished if order.name in newer} | {o.name: o for o in in_turn}
    loom_names = {"", *(loom.name for loom in book.looms)}
    book = replace(
        book,
        orders=tuple(still_open.values()),
        looms=tuple(
            loom
            if not loom.mounted or loom.mounted in still_open
            else _without_order(loom, (newer | old).get(loom.mounted))
            for loom in book.looms
        ),
        stops=tuple(stop for stop in book.stops if stop.loom in loom_names),
    )
    merged = with_book(plan, book)
    changed = {name: order for name, order in still_open.items() if old.get(name, order) != order}
    merged = replace(
        merged,
        runs=_still_holding(merged, changed),
        finished=tuple(order for name, order in finished.items() if name not in still_open),
    )
    with suppress(InvalidBook):
        return _refitted(merged, changed)
    return merged


def _refitted(plan: Plan, changed: dict[str, OrderLine]) -> Plan:
    """Runs follow a changed quantity, unless that might push a pin."""
    facts, pinned = figures(plan), {run.loom for run in plan.runs if run.pinned}
    free = [name for name in changed if pinned.isdisjoint(facts.orders[name].looms)]
    nearly_whole = {name for name in free if facts.orders[name].unplanned <= _SMALL_SHORTFALL * changed[name].quantity}
    return fitted(plan, free, to_make_whole=nearly_whole)


def _without_order(loom: LoomLine, order: OrderLine | None) -> LoomLine:
    """The order has left the book, but its article is still on the loom."""
    return replace(
        loom, mounted="", beam_left=None, freed=False, article=loom.article or (order.article if order else "")
    )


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
