"""Writes the tables of columns and settings into docs/order-books.md: python -m tools.make_reference"""

import re
from collections.abc import Iterator
from pathlib import Path

from planner.schema.field import Field, Header, Schema
from planner.schema.kinds import REQUIRED
from planner.schema.tables import ORDERS, SETTINGS, TABLES
from planner.text.words import first_word, word_tables

PAGE = Path(__file__).parents[1] / "docs" / "order-books.md"
_TABLES = re.compile(r"(?<=<!-- made by tools/make_reference.py -->\n).*(?=<!-- end -->)", re.DOTALL)


def _portuguese(header: Header) -> str:
    return first_word(word_tables()["pt"]["names"].get(header.key, header.english))


def _synonyms(header: Header) -> str:
    strong, _, weak = header.also.partition(";")
    guesses = weak.replace(";", ",").strip(" ,")
    return ", ".join(filter(None, (strong, guesses and f"*{guesses}*")))


def _holds(header: Header) -> str:
    default = ""
    if isinstance(header, Field):
        kind, is_plain = header.kind, header.kind.empty in (None, "", (), 0, REQUIRED)
        default = header.when_empty() if is_plain else f"{kind.text(kind.empty)} {kind.unit}".strip()
    return f"{header.help()} Default: {default}." if default else header.help()


def _table(schema: Schema) -> Iterator[str]:
    yield f"### {schema.sheet.english} ({_portuguese(schema.sheet)})\n"
    yield f"| {'setting' if schema is SETTINGS else 'column'} | in Portuguese | holds | also called |"
    yield "| --- | --- | --- | --- |"
    known = {(header.english, _holds(header), header.also) for header in ORDERS.headers.values()}
    shared = () if schema is ORDERS else schema.headers.values()
    as_orders = [header.english for header in shared if (header.english, _holds(header), header.also) in known]
    for key, header in schema.headers.items():
        if header.english in as_orders:
            continue
        name = f"**{header.english}**" if key in schema.needs else header.english
        repeats = schema is not ORDERS and key == "article"
        cells = (name, _portuguese(header), _holds(header), "as on Orders" if repeats else _synonyms(header))
        yield f"| {' | '.join(cells)} |"
    if as_orders:
        yield f"| {', '.join(as_orders)} | | As on Orders. | |"
    yield ""


def with_reference(page: str) -> str:
    tables = "\n".join(line for schema in TABLES.values() for line in _table(schema))
    return _TABLES.sub(lambda _: f"\n{tables}\n", page)


if __name__ == "__main__":
    PAGE.write_text(with_reference(PAGE.read_text("utf-8")), "utf-8")
