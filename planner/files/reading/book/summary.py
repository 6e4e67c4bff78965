"""One line on what was read, which a planner can check against their order system."""

from collections import defaultdict
from datetime import date

from planner.model.book import Book, Moment, OrderLine
from planner.text.formatting import given_text, number_text, unit_text
from planner.text.language import tr, trn


def summary_of(book: Book, rows_left_out: int) -> str:
    orders, looms = len({order.whole_name for order in book.orders}), len(book.looms)
    count = trn("{count} order", "{count} orders", orders, count=number_text(orders))
    if orders < len(book.orders):
        count = tr("{orders} in {count} deliveries", orders=count, count=number_text(len(book.orders)))
    parts = [
        count,
        _total(book.orders),
        _dues([order.due for order in book.orders if order.due is not None]),
        trn("{count} loom", "{count} looms", looms, count=number_text(looms)) if looms else "",
        trn("{n} row left out", "{n} rows left out", rows_left_out) if rows_left_out else tr("no row left out"),
    ]
    return "; ".join(filter(None, parts)) + "."


def _total(orders: tuple[OrderLine, ...]) -> str:
    left: dict[str, float] = defaultdict(float)
    ordered: dict[str, float] = defaultdict(float)
    for order in orders:
        ordered[unit := unit_text(order)] += order.quantity
        left[unit] += order.quantity - order.woven
    rest, whole = (" + ".join(f"{number_text(sums[unit], 1)} {unit}" for unit in sums) for sums in (left, ordered))
    if rest != whole:
        return tr("{rest} to weave, of {whole} ordered", rest=rest, whole=whole)
    return rest and tr("{rest} to weave", rest=rest)


def _dues(dues: list[Moment]) -> str:
    days = [date(due.year, due.month, due.day) for due in dues if isinstance(due, date)]
    periods = [due for due in dues if isinstance(due, int)]
    if not dues:
        return tr("no due dates")
    first, last = map(given_text, (min(days), max(days)) if days else (min(periods), max(periods)))
    return tr("due {date}", date=first) if first == last else tr("due from {first} to {last}", first=first, last=last)
