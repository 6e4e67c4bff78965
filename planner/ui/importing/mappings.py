"""The mappings of columns that the planner has settled, each kept under its file's headers."""

import json
from collections.abc import Iterator, Mapping
from itertools import chain

from planner.files.reading.columns.choices import NO_FIELD
from planner.files.reading.rows.dates import year_columns
from planner.files.reading.rows.statuses import is_closed
from planner.files.reading.sheet import column_letter, shown
from planner.files.reading.tables.table import Table
from planner.schema.tables import ORDERS
from planner.solving.fingerprint import digest_of
from planner.text.parsing import fold
from planner.ui.state import preferences

# The headers of the latest mappings, by their keys.
_LAYOUTS = "import/layouts"
_MOST_LAYOUTS = 30
# A mapping is taken for a file that has this share of its headers.
_LEAST_SHARED = 0.75
# Those in which release 1.0 read any text that was not Unicode.
_FIRST_CODE_PAGES = ("cp1252", "cp850", "mac_roman")


def keep_columns(headers: list[str], mapping: Mapping[str, object]) -> None:
    preferences.keep(layout_key(headers), json.dumps(mapping))
    others = [(key, each) for key, each in stored(_LAYOUTS).items() if key != layout_key(headers)]
    preferences.keep(_LAYOUTS, json.dumps(dict([*others, (layout_key(headers), headers)][-_MOST_LAYOUTS:])))


def recalled_columns(table: Table) -> dict[str, str]:
    """What is found is kept under today's headers, so that a file may go on changing by a column at a time."""
    exact = ((key, stored(key)) for key in map(layout_key, _headers_as_once_read(table)))
    found_at, mapping = next((each for each in chain(exact, _like_layouts(table.headers)) if each[1]), ("", {}))
    if mapping:
        keep_columns(table.headers, mapping)
        preferences.keep(f"{layout_key(table.headers)}-deliveries", preferences.text(f"{found_at}-deliveries"))
    columns = {
        at: key for at, key in mapping.items() if isinstance(key, str) and key in ("", NO_FIELD, *ORDERS.headers)
    }
    # "" is a column that was only passed over, perhaps before Loomplan knew its field or the orders had a use for it.
    for column, header in enumerate(table.headers):
        key = table.heading(column).field
        is_rare = key is not None and ((field := table.field_of(key)) is None or field.rare)
        is_part = column in (*table.named.get("line", ()), *year_columns(table))
        if columns.get(column_key(column)) == "" and (is_rare or is_part or is_closed(header)):
            del columns[column_key(column)]
    return columns


def column_key(column: int) -> str:
    return f"${column_letter(column)}"


def layout_key(headers: list[str]) -> str:
    return "columns/" + digest_of([(at, fold(header)) for at, header in enumerate(headers) if header])


def stored(key: str) -> dict[str, object]:
    try:
        return {str(name): value for name, value in dict(json.loads(preferences.text(key, "{}"))).items()}
    except (ValueError, TypeError):
        return {}


def _headers_as_once_read(table: Table) -> Iterator[list[str]]:
    """A mapping goes by the columns' letters, so it holds though it was made with another header row or code page."""
    yield table.headers
    sheet = table.sheet
    for cells in sheet.rows[: table.header_row + 1]:
        yield [shown(cell) for cell in cells]
        for encoding in _FIRST_CODE_PAGES if sheet.encoding else ():
            yield [shown(cell).encode(sheet.encoding, "replace").decode(encoding, "replace") for cell in cells]


def _like_layouts(headers: list[str]) -> Iterator[tuple[str, dict[str, object]]]:
    """The key of each file that has since gained, lost or moved a few columns, and its mapping as they stand now."""
    places = {fold(header): at for at, header in enumerate(headers) if header and headers.count(header) == 1}
    known = [list(map(str, each)) for each in reversed(stored(_LAYOUTS).values()) if isinstance(each, list)]
    # Earlier releases kept no headers, so a mapping of theirs is found only where one column is new.
    for old in (*known, *(headers[:at] + headers[at + 1 :] for at in range(len(headers)))):
        named = {column_key(at): places.get(fold(header)) for at, header in enumerate(old) if header}
        moved = {column: column_key(at) for column, at in named.items() if at is not None}
        if len(moved) >= _LEAST_SHARED * max(len(named), len(places)):
            mapping = stored(layout_key(old))
            yield layout_key(old), {moved[column]: key for column, key in mapping.items() if column in moved}
