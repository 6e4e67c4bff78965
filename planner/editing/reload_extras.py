"""What Reload takes only when asked: the book's settings, and what it has on the looms.

The plan may well know better. Its settings may have been chosen in the window, and moving on keeps its looms up to
date, while the book's sheets stay as they were first typed.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from planner.editing.rebasing import with_book
from planner.editing.reload import Change
from planner.model.book import Book, LoomLine
from planner.model.calendar import Calendar
from planner.model.plan import Plan
from planner.schema.checks import value_fault
from planner.schema.tables import SETTINGS


def extra_changes(book: Book, settings: Mapping[str, Any], looms: Sequence[LoomLine]) -> tuple[Change, ...]:
    """One for each setting and each loom that the file states otherwise than `book`."""
    return (*_setting_changes(book, settings), *_loom_changes(book, looms))


def with_extras(plan: Plan, taken: Collection[Change]) -> Plan:
    """As if they were typed in the tables."""
    settings, looms = plan.book.settings, {loom.name: loom for loom in plan.book.looms}
    orders = {"", *(order.name for order in plan.book.orders)}
    for change in taken:
        cells = {name: getattr(change.after, name) for name in change.fields}
        if change.table == "settings":
            settings = replace(settings, **cells)
        elif change.after.name in looms:
            loom = replace(looms[change.after.name], **cells)
            # Its order may be a new one that was left.
            looms[loom.name] = loom if loom.mounted in orders else replace(loom, mounted="", beam_left=None)
    return with_book(plan, replace(plan.book, settings=settings, looms=tuple(looms.values())))


def _setting_changes(book: Book, stated: Mapping[str, Any]) -> Iterator[Change]:
    for field in SETTINGS.fields:
        old, new = field.get(book.settings), stated.get(field.name)
        # Only moving on can change a start, since it alone counts what was woven meanwhile.
        if new not in (None, old) and not (field.name == "start" and old) and not value_fault(field, new):
            yield Change("settings", book.settings, field.set(book.settings, new))


def _loom_changes(book: Book, filed: Sequence[LoomLine]) -> Iterator[Change]:
    """Once any loom has a mounted order or a beam, an empty cell says that there is none. Elsewhere it says nothing."""
    known, calendar = {loom.name: loom for loom in book.looms}, Calendar(book.settings)
    articles = {order.name: order.article for order in book.orders}
    has_mounted, has_beams = any(loom.mounted for loom in filed), any(loom.beam_left for loom in filed)
    for loom in filed:
        # A row whose order is finished is plainly out of date.
        if (old := known.get(loom.name)) is None or (loom.mounted and loom.mounted not in articles):
            continue
        new = old
        if has_mounted and loom.mounted != old.mounted:
            # The beam and the article go with the order, but an emptied loom still holds its last article.
            article = "" if loom.mounted else old.article or articles.get(old.mounted, "")
            new = replace(old, mounted=loom.mounted, article=article, beam_left=None, freed=False)
        names_another = loom.article not in ("", new.article or articles.get(new.mounted))
        comes_free = loom.free_from is not None and calendar.release(loom.free_from) > 0
        new = replace(
            new,
            article=loom.article if names_another else new.article,
            free_from=loom.free_from if comes_free else new.free_from,
            beam_left=loom.beam_left if has_beams else new.beam_left,
            freed=loom.freed or new.freed,
        )
        if new != old:
            yield Change("looms", old, new)
