"""What an order takes from its article. A value on the order's own row comes first."""

from dataclasses import fields, replace
from functools import lru_cache

from planner.model.book import ArticleLine, Book, OrderLine
from planner.model.limits import MOST_ORDERS

SHARED = tuple(field.name for field in fields(ArticleLine) if field.name != "name")

# The loom types of an order that any loom can weave, whatever its article says.
ANY_LOOM = ("*",)


def with_articles(book: Book) -> Book:
    """The book with each order's empty cells filled in from its article; the same book where that changes nothing."""
    articles = {article.name: article for article in book.articles}
    orders = tuple(filled(order, articles.get(order.article)) for order in book.orders)
    return book if orders == book.orders else replace(book, orders=orders)


def filled(order: OrderLine, article: ArticleLine | None) -> OrderLine:
    if article is not None:
        order = _inheriting(order, article)
    return replace(order, loom_types=()) if order.loom_types == ANY_LOOM else order


@lru_cache(maxsize=2 * MOST_ORDERS)
def _inheriting(order: OrderLine, article: ArticleLine) -> OrderLine:
    return replace(order, **{name: getattr(article, name) for name in SHARED if getattr(order, name) in (None, "", ())})


def warps(book: Book) -> dict[str, str]:
    """The warp of each article that has one: from the Articles sheet, or else from the first order that names it."""
    of_orders = {order.article: order.warp for order in reversed(book.orders) if order.article and order.warp}
    return of_orders | {article.name: article.warp for article in book.articles if article.warp}
