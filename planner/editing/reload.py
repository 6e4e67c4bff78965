"""Tomorrow's order book merged into today's plan, by name. The planner may take or leave each change."""

from collections import Counter
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, get_args

from planner.editing.book import without_lost_looms
from planner.editing.differences import Change, Filed, as_read, differences, key_of, news, unread
from planner.editing.rebasing import with_book
from planner.editing.scraps import fitted, is_whole
from planner.model.articles import with_articles
from planner.model.book import Book, LoomLine, OrderLine
from planner.model.plan import Plan, PlannedRun
from planner.reports.figures import figures
from planner.schema.checks import InvalidBook
from planner.schema.tables import Table

_RUN_FAULTS = ("early", "wrong_loom", "no_output", "short_run")
# An order that grows by up to this share has one of its runs lengthened; more than that is left for Solve to place.
_SMALL_SHORTFALL = 0.1


@dataclass(frozen=True, slots=True, kw_only=True)
class Merge:
    """The merged plan. `changes` are the file's news, taken or not, and `lost_pins` those that no longer hold.

    `kept` are the differences that are left once the news is taken: where the file is stale, or the plan was edited.
    """

    plan: Plan
    changes: tuple[Change, ...]
    kept: tuple[Change, ...]
    lost_pins: tuple[PlannedRun, ...]


def merge_book(plan: Plan, filed: Filed, *, left: Collection[Change] = (), also: Collection[Change] = ()) -> Merge:
    """The plan with the file's news and the runs that still hold; but for the changes `left`, and with those `also`."""
    changes, listed = tuple(news(plan, filed)), [order.name for order in filed.book.orders]
    merged = _with_changes(plan, listed, [*(change for change in changes if change not in left), *also])
    holding = set(merged.runs)
    return Merge(
        plan=replace(merged, last_read=as_read(filed, plan.last_read or unread(plan))),
        changes=changes,
        kept=tuple(differences(merged, filed)),
        lost_pins=tuple(run for run in plan.runs if run.pinned and run not in holding),
    )


def _edited(book: Book, taken: list[Change]) -> Book:
    """Cell by cell, so that two changes to one row both hold."""
    tables: dict[str, Any] = {}
    for table in get_args(Table):
        rows: list[Any] = list(getattr(book, table))
        places: dict[object, list[int]] = {}
        for place, row in enumerate(rows):
            places.setdefault(key_of(table, row), []).append(place)
        for change in (change for change in taken if change.table == table):
            if change.before is None:
                places.setdefault(change.key, []).append(len(rows))
                rows.append(change.after)
            elif (found := places.get(change.key)) and change.after is None:
                rows[found.pop()] = None
            elif found:
                rows[found[-1]] = change.made_in(rows[found[-1]])
        tables[table] = tuple(filter(None, rows))
    for change in (change for change in taken if change.table == "settings"):
        book = replace(book, settings=change.made_in(book.settings))
    return replace(book, **tables)


def _with_changes(plan: Plan, listed: list[str], taken: list[Change]) -> Plan:
    """`listed` are the file's orders, in its sequence."""
    old, in_file = {order.name: order for order in plan.book.orders}, set(listed)
    # An order that the book no longer lists cannot come back by mistake, and is forgotten.
    woven = (order for order in plan.finished if order.name in in_file and order.name not in old)
    book = _edited(replace(plan.book, orders=(*woven, *plan.book.orders)), taken)
    orders = {order.name: order for order in book.orders}
    in_turn = [orders[name] for name in dict.fromkeys([*listed, *orders]) if name in orders]
    still_open = {order.name: order for order in in_turn if not is_whole(order, book.settings)}
    book = replace(
        book,
        orders=tuple(still_open.values()),
        looms=tuple(
            loom
            if not loom.mounted or loom.mounted in still_open
            else _without_order(loom, orders.get(loom.mounted) or old.get(loom.mounted), book)
            for loom in book.looms
        ),
    )
    merged = with_book(plan, without_lost_looms(book))
    # An order changes with its article too, as when the yarn comes later.
    before = {order.name: order for order in with_articles(plan.book).orders}
    changed = {order.name: order for order in with_articles(book).orders if before.get(order.name, order) != order}
    merged = replace(
        merged,
        runs=_still_holding(merged, changed),
        finished=tuple(order for order in in_turn if order.name not in still_open),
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


def _without_order(loom: LoomLine, order: OrderLine | None, book: Book) -> LoomLine:
    """The order has left the book, but its article is still on the loom, and so is a beam that belongs to the warp."""
    article = loom.article or (order.article if order else "")
    left = loom.beam_left if book.settings.shares_beams and article else None
    return replace(loom, mounted="", beam_left=left, freed=False, run_left=None, article=article)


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
