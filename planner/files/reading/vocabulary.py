"""What Reload's dialog still imports."""

from planner.files.reading.headers.vocabulary import PICKS
from planner.schema.tables import ORDERS

__all__ = ["PICKS", "label"]


def label(key: str) -> str:
    return ORDERS.headers[key].title
