"""Where a newer order book differs from the plan in what Reload leaves alone: the settings, and the looms' state."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from planner.model.book import Book, LoomLine
from planner.schema.settings import LOOM_COUNT
from planner.schema.tables import LOOMS, SETTINGS
from planner.text.formatting import NO_VALUE, names_text
from planner.text.language import tr

# Once any loom has a mounted order or a beam, an empty cell says that there is none. Elsewhere it says nothing.
_STATED_BY_COLUMN, _STATED_BY_CELL = ("mounted", "beam_left"), ("article", "free_from", "freed")


def passed_over(book: Book, settings: Mapping[str, Any], looms: Sequence[LoomLine]) -> list[str]:
    """A line for each setting, and for each column of the looms, that the file states otherwise than `book`."""
    return [*_settings(book, settings), *_looms(book, looms)]


def _settings(book: Book, stated: Mapping[str, Any]) -> Iterator[str]:
    for field in SETTINGS.fields:
        old, new = field.get(book.settings), stated.get(field.name)
        # A plan that has moved on starts after its book.
        if new is not None and new != old and not (field.key == "start" and old and new < old):
            yield f"{field.heading}: {_pair(*(field.kind.text(value) or field.when_empty() for value in (old, new)))}"
    if (count := stated.get(LOOM_COUNT.name, len(book.looms))) != len(book.looms):
        yield f"{LOOM_COUNT.title}: {_pair(str(len(book.looms)), str(count))}"


def _looms(book: Book, filed: Sequence[LoomLine]) -> Iterator[str]:
    known = {loom.name: loom for loom in book.looms}
    for field in map(LOOMS.field, (*_STATED_BY_COLUMN, *_STATED_BY_CELL)):
        by_column = field.name in _STATED_BY_COLUMN and field.is_used(filed)
        stating = (loom for loom in filed if loom.name in known and (by_column or field.is_used([loom])))
        texts = ((loom.name, field.text(known[loom.name]), field.text(loom)) for loom in stating)
        if differing := [f"{name} ({_pair(old, new)})" for name, old, new in texts if old != new]:
            yield f"{field.heading}: {names_text(differing, 20)}"


def _pair(old: str, new: str) -> str:
    return tr("{old} in the plan, {new} in the book", old=old or NO_VALUE, new=new or NO_VALUE)
