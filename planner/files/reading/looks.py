"""What a cell looks like, before the file's notation is known: a rough reading, to tell columns and rows by."""

import re
from collections.abc import Callable
from datetime import date, time, timedelta

from planner.files.reading.sheet import Padded, Raw, shown
from planner.text.parsing import BadValue, Style, means_no_date, read_moment, read_number, split_unit

ANY_STYLE = Style(decimal=".")


def mostly(cells: list[Raw], fits: Callable[[Raw], object]) -> bool:
    return 2 * sum(bool(fits(cell)) for cell in cells) >= len(cells)


def number_in(cell: Raw, style: Style = ANY_STYLE) -> float | None:
    if isinstance(cell, Padded):
        return cell.value
    try:
        return read_number(split_unit(cell)[0] if isinstance(cell, str) else cell, style)  # type: ignore[arg-type]
    except BadValue:
        return None


def is_amount(cell: Raw) -> bool:
    is_duration = isinstance(cell, time | timedelta) or bool(re.match(r"\d+ ?[:h]", shown(cell)))
    return is_duration or number_in(cell) is not None


def is_date(cell: Raw) -> bool:
    if isinstance(cell, date) or means_no_date(cell):
        return True
    if isinstance(cell, str) and number_in(cell) is None and re.search(r"\d\W+\w+\W+\d|\d\W*[^\W\d]{3}", cell):
        return True
    try:
        return isinstance(cell, str | int | float) and isinstance(read_moment(cell, ANY_STYLE), date)
    except BadValue:
        return False
