"""What an order takes from its article, and then from the settings. A value on the order's own row comes first."""

from collections.abc import Mapping
from dataclasses import fields, replace
from functools import lru_cache

from planner.model.book import ArticleLine, Book, OrderLine, Settings
from planner.model.limits import MOST_ORDERS

_OF_ORDERS = {field.name for field in fields(OrderLine)} - {"name"}
SHARED = tuple(field.name for field in fields(ArticleLine) if field.name in _OF_ORDERS)
_USUAL = tuple(field.name for field in fields(Settings) if field.name in SHARED)

# The loom types of an order that any loom can weave, whatever its article says.
ANY_LOOM = ("*",)


def with_articles(book: Book) -> Book:
    """The book with each order's empty cells filled in; the same book where that changes nothing."""
    articles = {article.name: article for article in book.articles}
    mounted = {loom.mounted for loom in book.looms}
    orders = tuple(
        filled(order, articles.get(order.article), book.settings, is_mounted=order.name in mounted)
        for order in book.orders
    )
    return book if orders == book.orders else replace(book, orders=orders)


def filled(order: OrderLine, article: ArticleLine | None, settings: Settings, *, is_mounted: bool = False) -> OrderLine:
    """An order that is on a loom has its yarn, so it does not wait for its article's."""
    if article is not None:
        order = _inheriting(order, replace(article, release=None) if is_mounted else article, SHARED)
    if any(getattr(settings, name) is not None for name in _USUAL):
        order = _inheriting(order, settings, _USUAL)
    return replace(order, loom_types=()) if order.loom_types == ANY_LOOM else order


@lru_cache(maxsize=4 * MOST_ORDERS)
def _inheriting(order: OrderLine, giver: ArticleLine | Settings, names: tuple[str, ...]) -> OrderLine:
    return replace(order, **{name: getattr(giver, name) for name in names if getattr(order, name) in (None, "", ())})


def warps(book: Book) -> dict[str, str]:
    """The warp of each article that has one: from the Articles sheet, or else from the first order that names it."""
    of_orders = {order.article: order.warp for order in reversed(book.orders) if order.article and order.warp}
    return of_orders | {article.name: article.warp for article in book.articles if article.warp}


def warp_name(article: str, warp: str, usual: Mapping[str, str]) -> str:
    """What a cloth's beams are of. An article with no warp is one of its own; `usual` are the book's `warps`."""
    return warp or usual.get(article, article)
