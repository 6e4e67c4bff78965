"""How what is typed in the window is to be read."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date, timedelta

from PySide6.QtCore import QLocale

from planner.model.book import Book
from planner.schema.kinds import COUNT, MOMENT, NUMBER, REQUIRED, Context
from planner.text import parsing
from planner.text.parsing.style import typing_style

__all__ = ["COUNT", "MOMENT", "NUMBER", "REQUIRED", "style_of"]

# A typed date is expected from a little before the plan's start to a little after its last due date.
_MARGIN = timedelta(days=31)


def style_of(texts: Iterable[str] = (), book: Book | None = None) -> Context:
    """What pasted cells prove about their dates and numbers; else this computer's way, as in Excel; else the book's."""
    texts, style, system = list(texts), typing_style(), QLocale.system()
    dates = style.dates
    if system.language() != QLocale.Language.C:
        dates = dates or {"d": "dmy", "M": "mdy"}.get(system.dateFormat(QLocale.FormatType.ShortFormat)[:1])
    context = Context(
        dates=next(filter(None, map(parsing.date_order_of, texts)), dates),
        decimal=next(filter(None, map(parsing.decimal_mark_of, texts)), style.decimal),
    )
    if book is None:
        return context
    start = book.settings.start.date() if book.settings.start else date.today()
    last = max((order.due.toordinal() for order in book.orders if isinstance(order.due, date)), default=0)
    end = date.fromordinal(min(max(last, start.toordinal()), start.toordinal() + 366))
    return replace(
        context.of(book), dated=book.settings.start is not None, near=start, span=(start - _MARGIN, end + _MARGIN)
    )
