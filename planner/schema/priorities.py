"""What a late order of each priority counts."""

import re
from dataclasses import replace
from typing import Literal

from planner.model.book import Book, PriorityLine
from planner.text.words import fold, words

# From the first class down. Any further class counts as the last.
_COUNTS = (5, 2, 1)


def plain_rank(name: str) -> int | None:
    """0 for the first class, of those whose order is plain: letters, and words such as High or Urgent."""
    word = fold(name)
    if len(word) == 1 and "a" <= word <= "f":
        return ord(word) - ord("a")
    ranks = ("cells.high_priority", "cells.medium_priority", "cells.low_priority")
    return next((rank for rank, key in enumerate(ranks) if word in words(key)), None)


def counts_of_rank(rank: int) -> int:
    return _COUNTS[min(rank, len(_COUNTS) - 1)]


def priority_counts(book: Book) -> dict[str, float]:
    """By each class that the orders have, as they write it. One that is neither listed nor plain is left out."""
    listed = {fold(line.name): line.counts for line in book.priorities}
    ranks = {name: plain_rank(name) for name in {order.priority for order in book.orders} - {""}}
    # Normal is the middle of three classes, but the usual one where there is none below it.
    has_low = any(rank is not None and rank > 1 for rank in ranks.values())
    counts: dict[str, float] = {"": 1}
    for name, rank in ranks.items():
        if fold(name) in listed:
            counts[name] = listed[fold(name)]
        elif rank is not None:
            counts[name] = 1 if fold(name) in words("cells.usual_priority") and not has_low else counts_of_rank(rank)
    return counts


def with_priorities_listed(book: Book, numbers: Literal["low", "high"] | None = None) -> Book:
    """With a row for each class that has none, where that is known. `numbers` says which end of them comes first."""
    counts = priority_counts(book)
    if numbers and (classes := numbered_classes(book)):
        classes = classes[:: 1 if numbers == "low" else -1]
        steps = len(classes) - 1
        spread = (round(_COUNTS[0] ** (1 - rank / steps), 1) if steps else 1 for rank in range(len(classes)))
        counts |= zip(classes, _COUNTS if len(classes) == len(_COUNTS) else spread, strict=True)
    listed = {"", *(fold(line.name) for line in book.priorities)}
    names = {
        fold(name): name for name in sorted(counts, key=lambda name: (-counts[name], name)) if fold(name) not in listed
    }
    return replace(
        book, priorities=(*book.priorities, *(PriorityLine(name=name, counts=counts[name]) for name in names.values()))
    )


def numbered_classes(book: Book) -> list[str]:
    """Those that are not listed, from the lowest number up; none unless all the unknown ones are numbers."""
    unknown = {order.priority for order in book.orders} - set(priority_counts(book))
    return sorted(unknown, key=float) if all(re.fullmatch(r"-?\d+(\.\d+)?", name) for name in unknown) else []
