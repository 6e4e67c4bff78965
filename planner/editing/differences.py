"""Where an order book's file differs from a plan, and which of that is news.

A cell is news if it has changed in the file since the file was last read. Anywhere else the plan knows better: Move on
has counted what was woven, or the planner has typed over it.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal, get_args

from planner.editing.scraps import is_whole
from planner.model.book import Book, LoomLine, OrderLine
from planner.model.calendar import calendar_of
from planner.model.plan import Plan
from planner.schema.checks import value_fault
from planner.schema.tables import SETTINGS, TABLES, Table

# The cells that name a row. A row of any other table, such as a stop, is only ever added or taken away.
_KEYS = {
    "orders": ("name",),
    "articles": ("name",),
    "looms": ("name",),
    "changeovers": ("from_article", "to_article"),
    "priorities": ("name",),
}
_NAMELESS: tuple[Table, ...] = tuple(table for table in get_args(Table) if table not in _KEYS)
# These say together what is on a loom.
_WARP_CELLS = frozenset({"mounted", "article", "beam_left", "run_left", "beam_lasts"})
_STATE_CELLS = _WARP_CELLS | {"free_from", "freed"}


@dataclass(frozen=True, slots=True)
class Change:
    """A row, or the settings, before and after. A new row has no `before`, and one that is gone no `after`."""

    table: Table | Literal["settings"]
    before: Any
    after: Any

    @property
    def key(self) -> object:
        return key_of(self.table, self.after or self.before)

    @property
    def fields(self) -> tuple[str, ...]:
        names = (each.name for each in fields(self.after))
        return tuple(name for name in names if getattr(self.before, name) != getattr(self.after, name))

    def made_in(self, row: Any) -> Any:
        """The row with only the cells that this changes."""
        cells = {name: getattr(self.after, name) for name in self.fields}
        if "extra" in cells:
            old, new = dict(self.before.extra), dict(self.after.extra)
            own = {header: cell for header, cell in row.extra if old.get(header) == new.get(header)}
            both = {header: cell for header, cell in new.items() if old.get(header) != cell} | own
            cells["extra"] = tuple((header, both[header]) for header in new | both if header in both)
        return replace(row, **cells)


@dataclass(frozen=True, slots=True, kw_only=True)
class Filed:
    """What a file says: the rows of `book`, and the `settings` that it states.

    `absent` are the orders' attributes that it has no column for. `states_woven` are the orders whose row has a figure
    for what is woven, if only a 0. With `balances`, a quantity is what is left of its order.
    """

    book: Book
    settings: Mapping[str, Any] = field(default_factory=dict)
    absent: Collection[str] = ()
    states_woven: Collection[str] = ()
    balances: bool = False

    def order_over(self, order: OrderLine, old: OrderLine) -> OrderLine:
        """One of its orders, with the cells that it says nothing of as `old` has them."""
        order = replace(order, **{name: getattr(old, name) for name in self.absent if name != "woven"})
        order = replace(order, parts=old.parts)
        if order.woven or order.name in self.states_woven:
            return order
        return replace(order, woven=old.woven if order.unit == old.unit else old.woven * order.quantity / old.quantity)


def key_of(table: str, row: Any) -> object:
    return tuple(getattr(row, cell) for cell in _KEYS[table]) if table in _KEYS else row


def by_key(book: Book, table: str) -> dict[object, Any]:
    return {key_of(table, row): row for row in getattr(book, table)}


def differences(plan: Plan, filed: Filed) -> Iterator[Change]:
    """All that the file states otherwise than the plan. Of the mill's rows, the plan may have more."""
    book = plan.book
    yield from _order_differences(plan, filed)
    yield from _loom_differences(book, filed.book)
    for table in ("articles", "changeovers", "priorities"):
        own, rows = by_key(book, table), by_key(filed.book, table)
        yield from (Change(table, own.get(key), row) for key, row in rows.items() if row != own.get(key))
    for nameless in _NAMELESS:
        lacking = _lacking(book, nameless, getattr(filed.book, nameless), getattr(book, nameless))
        yield from (Change(nameless, None, row) for row in lacking)
    for name, value in _sound_settings(filed).items():
        # Only moving on can change a start, since it alone counts what was woven meanwhile.
        if value != SETTINGS.field(name).get(book.settings) and not (name == "start" and book.settings.start):
            yield Change("settings", book.settings, SETTINGS.field(name).set(book.settings, value))


def news(plan: Plan, filed: Filed) -> Iterator[Change]:
    """The differences that have come about in the file since it was last read."""
    last = plan.last_read or _presumed(plan, filed)
    now = as_read(filed, last)
    then_rows, now_rows = ({table: by_key(book, table) for table in _KEYS} for book in (last, now))
    added = {table: Counter(getattr(now, table)) - Counter(getattr(last, table)) for table in _NAMELESS}
    for change in differences(plan, filed):
        if change.table == "settings":
            if not set(change.fields).isdisjoint(Change("settings", last.settings, now.settings).fields):
                yield change
        elif change.table in _NAMELESS:
            if added[change.table][change.after] > 0:
                added[change.table][change.after] -= 1
                yield change
        else:
            in_file = Change(change.table, *(rows[change.table].get(change.key) for rows in (then_rows, now_rows)))
            part = _part_made(change, in_file, filed) if in_file.before != in_file.after else None
            if part and not _stays_finished(part, plan):
                yield part
    for table in _NAMELESS:
        own = Counter(getattr(plan.book, table))
        struck = Counter(_lacking(plan.book, table, getattr(last, table), getattr(now, table)))
        yield from (Change(table, row, None) for row in (struck & own).elements())


def as_read(filed: Filed, last: Book) -> Book:
    """The file, for the next reading to be held against. What it is silent on stays as it was `last` read."""
    book, old = filed.book, {order.name: order for order in last.orders}
    orders = (filed.order_over(order, old[order.name]) if order.name in old else order for order in book.orders)
    tables: dict[str, Any] = {table: tuple((by_key(last, table) | by_key(book, table)).values()) for table in _KEYS}
    # An empty table means no rows only in a file that describes the mill.
    tables |= {table: getattr(book, table) or (() if book.looms else getattr(last, table)) for table in _NAMELESS}
    tables["orders"], settings = tuple(orders), last.settings
    for name, value in _sound_settings(filed).items():
        settings = SETTINGS.field(name).set(settings, value)
    return replace(last, **tables, settings=settings)


def unread(plan: Plan) -> Book:
    """What stands for the last reading where none is on record: the plan's own rows, but none that has no name."""
    nothing: dict[str, Any] = dict.fromkeys(_NAMELESS, ())
    return replace(plan.book, orders=(*plan.finished, *plan.book.orders), **nothing)


def _presumed(plan: Plan, filed: Filed) -> Book:
    """With no record, all is news but what goes stale: the settings, what is on the looms, and less that is woven."""
    book = unread(plan)
    now = as_read(filed, book)
    woven, looms = {order.name: order.woven for order in now.orders}, {loom.name: loom for loom in now.looms}
    return replace(
        book,
        orders=tuple(replace(each, woven=min(each.woven, woven.get(each.name, each.woven))) for each in book.orders),
        looms=tuple(
            replace(each, **{cell: getattr(looms[each.name], cell) for cell in _STATE_CELLS}) for each in book.looms
        ),
        settings=now.settings,
    )


def _part_made(change: Change, in_file: Change, filed: Filed) -> Change | None:
    """So much of a difference as the file's own change accounts for."""
    if not (change.before and change.after and in_file.after):
        return change
    if in_file.before is None:
        # The planner had the row first, as after a quote. Its empty cells in the file take nothing away.
        stated = {name for name in change.fields if not _is_empty(getattr(change.after, name))}
        before = replace(change.after, **{name: getattr(change.before, name) for name in stated})
        in_file = Change(change.table, before, change.after)
    cells = set(in_file.fields)
    if "unit" in cells or (filed.balances and "quantity" in cells and change.table == "orders"):
        cells |= {"quantity", "woven"}
    if change.table == "looms":
        cells = _with_whole_warp(cells, in_file, filed)
    after = replace(change.before, **{name: getattr(change.after, name) for name in cells})
    if "extra" in cells:
        after = replace(after, extra=in_file.made_in(change.before).extra)
    return None if after == change.before else Change(change.table, change.before, after)


def _is_empty(cell: object) -> bool:
    return cell is False or cell in (None, "", ())


def _with_whole_warp(cells: set[str], in_file: Change, filed: Filed) -> set[str]:
    old, new = in_file.before, in_file.after
    # The reader empties a loom whose order is closed, although nobody has touched the loom's row.
    is_closed = old.mounted and not new.mounted and all(order.name != old.mounted for order in filed.book.orders)
    if is_closed or cells.isdisjoint(_WARP_CELLS):
        return cells - _WARP_CELLS
    return cells | _WARP_CELLS | ({"freed"} if "mounted" in cells else set())


def _order_differences(plan: Plan, filed: Filed) -> Iterator[Change]:
    own, finished = ({order.name: order for order in orders} for orders in (plan.book.orders, plan.finished))
    listed = {order.name for order in filed.book.orders}
    yield from (Change("orders", order, None) for name, order in own.items() if name not in listed)
    for order in filed.book.orders:
        if old := own.get(order.name) or finished.get(order.name):
            order = filed.order_over(order, old)
            if old.woven and old.max_runs and order.max_runs:
                # Moving on has taken off the runs that are over.
                order = replace(order, max_runs=min(old.max_runs, order.max_runs))
        if order != old and not _stays_finished(change := Change("orders", old, order), plan):
            yield change


def _stays_finished(change: Change, plan: Plan) -> bool:
    """Whether it is about an order that is whole, and has no row in the plan."""
    if change.table != "orders" or not change.after or not is_whole(change.after, plan.book.settings):
        return False
    return change.before is None or change.before in plan.finished


def _loom_differences(book: Book, filed: Book) -> Iterator[Change]:
    """Once any loom has a mounted order or a beam, an empty cell says that there is none. Elsewhere it says nothing."""
    known, calendar = {loom.name: loom for loom in book.looms}, calendar_of(book)
    articles = {order.name: order.article for order in (*book.orders, *filed.orders)}
    has_mounted, has_beams = any(loom.mounted for loom in filed.looms), any(loom.beam_left for loom in filed.looms)
    facts = [each.name for each in TABLES["looms"].fields if each.name not in _STATE_CELLS]

    def with_state(old: LoomLine, loom: LoomLine) -> LoomLine:
        if has_mounted and loom.mounted != old.mounted:
            # The beam and the article go with the order, but an emptied loom still holds its last article.
            article = "" if loom.mounted else old.article or articles.get(old.mounted, "")
            old = replace(old, mounted=loom.mounted, article=article, beam_left=None, run_left=None, freed=False)
        names_another = loom.article not in ("", old.article or articles.get(old.mounted))
        comes_free = loom.free_from is not None and calendar.release(loom.free_from) > 0
        return replace(
            old,
            article=loom.article if names_another else old.article,
            free_from=loom.free_from if comes_free else old.free_from,
            beam_left=loom.beam_left if has_beams else old.beam_left,
            run_left=loom.run_left if has_beams else old.run_left,
            beam_lasts=None if has_beams and loom.beam_left != old.beam_left else old.beam_lasts,
            freed=loom.freed or old.freed,
        )

    for loom in filed.looms:
        if (old := known.get(loom.name)) is None:
            yield Change("looms", None, loom)
            continue
        new = replace(old, **{name: getattr(loom, name) or getattr(old, name) for name in facts})
        # A row whose order is gone is plainly out of date.
        if not loom.mounted or loom.mounted in articles:
            new = with_state(new, loom)
        if new != old:
            yield Change("looms", old, new)


def _lacking(book: Book, table: str, rows: Collection[Any], among: Collection[Any]) -> Iterator[Any]:
    """Those of `rows` that are not `among` the others. A span of time counts by the periods of it that are to come."""
    calendar = calendar_of(book)

    def meaning(row: Any) -> object:
        if table != "stops":
            return row
        start, end = calendar.span(row.start, row.end)
        return (row.loom, max(start, 0), end) if end > 0 else None

    there = Counter(map(meaning, among))
    for row in dict.fromkeys(rows) if table == "stops" else rows:
        there[meant := meaning(row)] -= 1
        if meant is not None and there[meant] < 0:
            yield row


def _sound_settings(filed: Filed) -> dict[str, Any]:
    stated = ((each, filed.settings.get(each.name)) for each in SETTINGS.fields)
    return {each.name: value for each, value in stated if value is not None and not value_fault(each, value)}
