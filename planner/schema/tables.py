"""The book's tables, by name."""

from typing import Literal

from planner.schema.mill import BEAMS, CHANGEOVERS, EXTRA_SHIFTS, LOOMS, STOPS
from planner.schema.orders import ARTICLES, ORDERS, PRIORITIES
from planner.schema.settings import SETTINGS

__all__ = [
    "ARTICLES",
    "BEAMS",
    "CHANGEOVERS",
    "EXTRA_SHIFTS",
    "LOOMS",
    "ORDERS",
    "PRIORITIES",
    "SETTINGS",
    "STOPS",
    "TABLES",
    "Table",
    "title_of",
]

Table = Literal["orders", "articles", "looms", "stops", "changeovers", "priorities", "extra_shifts", "beams"]

TABLES = {
    schema.name: schema
    for schema in (ORDERS, ARTICLES, LOOMS, STOPS, CHANGEOVERS, PRIORITIES, EXTRA_SHIFTS, BEAMS, SETTINGS)
}


def title_of(table: str, name: str = "") -> str:
    """The title of a table, or of one of its fields; empty for an attribute that is no field."""
    schema = TABLES[table]
    return next((field.title for field in schema.fields if field.name == name), "") if name else schema.sheet.title
