"""A weak header is only a guess. Its column's values must bear it out, and it is said aloud."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date
from itertools import permutations

from planner.files.reading.looks import ANY_STYLE, is_amount, is_date, mostly, number_in
from planner.files.reading.sheet import Raw, is_clock, shown
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import (
    PROGRESS,
    QUANTITIES,
    has_measure,
    is_vague_amount,
    likeness,
    may_mean_woven,
    measure_in,
)
from planner.schema.tables import ORDERS
from planner.text.parsing import Style, means_no_date

# A mill may weave somewhat more than was ordered, but not this many times as much.
_OVERRUN = 1.5
# So many columns are compared with each other.
_COMPARED = 60


def filled_before_empty(table: Table) -> Table:
    """An empty column gives way to a filled one, whatever their headers."""
    return table.naming(
        **{key: [at for at in ats if _values(table, key, at)] or ats for key, ats in table.named.items()}
    )


def _values(table: Table, key: str, column: int) -> list[Raw]:
    return [cell for cell in table.sample(column) if key not in ("release", "due") or not means_no_date(cell)]


def borne_out(table: Table) -> Table:
    """A doubtful column whose values do not fit its field loses it. Under Item or Delivery, 10, 20, 30 are lines."""
    for key, columns in table.named.items():
        field = table.field_of(key)
        doubtful = (at for at in columns if table.heading(at).weak or (field is not None and field.rare))
        unfit = [at for at in doubtful if not _fits(table, key, at)]
        table = table.naming(**{key: [at for at in table.named[key] if at not in unfit]})
        if key in ("article", "due", "release") and table.schema is ORDERS:
            table = table.naming(
                line=[*table.named.get("line", ()), *(at for at in unfit if _numbers_lines(table, at))]
            )
    return table


def with_stand_ins(table: Table) -> Table:
    """Where no header names a field that the book needs, a column such as Document No. or Req. delivery may."""
    return _with_stand_in(_with_stand_in(table, "order", _may_name_orders), "due", _may_be_due)


def _with_stand_in(table: Table, key: str, fits: Callable[[Table, int], bool]) -> Table:
    """It also rivals a plain header whose column is mostly empty, and replaces a guess that has gaps.

    Such are Sales order, in a list of work orders of which some are for stock; and Ship date, once shipped.
    """
    named, articles, rows = table.named.get(key, ()), table.named.get("article", ()), len([*table.sample_rows()])
    filled = max((len(_values(table, key, at)) for at in named), default=0)
    plain = [at for at in named if not table.heading(at).weak]
    if filled >= (rows / 2 if plain else rows) > 0:
        return table
    # Beside Product, Reference is not the article.
    free = (at for at in range(len(table.headers)) if not table.heading(at).field or at in articles[:-1])
    alike = {at: rank for at in free if (rank := likeness(key, table.headers[at])) is not None and fits(table, at)}
    # Beside Doc. no., Document is only its type, and the same in every row.
    ranks = {
        at: (key == "order" and len(set(table.sample(at))) == 1, rank)
        for at, rank in alike.items()
        if len(set(table.sample(at)) if key == "order" else _values(table, key, at)) > filled
        if not plain or (key == "due" and rank == 0)
    }
    best = [at for at, rank in ranks.items() if rank == min(ranks.values())]
    best = [*(plain if filled else ()), *best] if best else list(named)
    return table.naming(**{key: best}, article=[at for at in articles if at not in best])


def _may_name_orders(table: Table, column: int) -> bool:
    """Under a header as bare as No., the names must all differ and be more than a count of the rows."""
    cells = table.sample(column)
    if not cells or any(isinstance(cell, date) for cell in cells):
        return False
    return not likeness("order", table.headers[column]) or (
        len(set(cells)) == len(cells) and not _numbers_lines(table, column)
    )


def _may_be_due(table: Table, column: int) -> bool:
    cells = [cell for cell in table.sample(column) if not means_no_date(cell)]
    return bool(cells) and (mostly(cells, is_date) or table.heading(column).unit == "weeks")


def _is_small(cell: Raw) -> bool:
    return (number := number_in(cell)) is not None and abs(number) < 10_000 and number.is_integer()


def _fits(table: Table, key: str, column: int) -> bool:
    cells, field = table.sample(column), table.field_of(key)
    if not cells or field is None:
        return True
    if field.kind.holds == "date":
        times_stops = key in ("from", "to") and all(map(is_clock, cells))
        return times_stops or mostly(cells, is_date) or _counts_time(table, column)
    if key in PROGRESS:
        is_flag = table.heading(column).weak and not table.heading(column).unit and set(map(number_in, cells)) <= {0, 1}
        is_of_another = _is_weight_beside_length(table, column) or _is_rest_of_others(table, column)
        return mostly(cells, is_amount) and not is_flag and not is_of_another and _within_quantity(table, column)
    if field.kind.holds == "number":
        return mostly(cells, is_amount)
    if key in ("article", "warp") and any(isinstance(cell, date) for cell in cells):
        return False
    return key != "article" or not _numbers_lines(table, column) or may_mean_woven(table.headers[column])


def _is_weight_beside_length(table: Table, column: int) -> bool:
    return table.heading(column).unit == "kilos" and not table.fields.isdisjoint(set(QUANTITIES) - {"kilos"})


def _is_rest_of_others(table: Table, column: int) -> bool:
    """Such as a Balance that is Value less Paid in every row."""
    if table.heading(column).field != "balance" or table.heading(column).unit:
        return False
    figures = {
        at: [number_in(table.sheet.at(row, at)) or 0 for row in table.sample_rows()]
        for at, header in enumerate(table.headers[:_COMPARED])
        if at == column or (not table.heading(at).field and (is_vague_amount(header) or not measure_in(header)))
    }
    rests, ordered = figures.pop(column, []), [at for key in QUANTITIES for at in table.named.get(key, ())]
    # Without a known quantity, the one that it is the rest of may be among the others.
    is_known = ordered or any(measure_in(header) and not is_vague_amount(header) for header in table.headers)
    return bool(is_known and any(rests)) and any(
        all(abs(whole - part - rest) < 0.01 for whole, part, rest in zip(wholes, parts, rests, strict=True))
        for wholes, parts in permutations(filter(any, figures.values()), 2)
    )


def _counts_time(table: Table, column: int) -> bool:
    """Small numbers are weeks or periods where the header says so, or where the orders have no dates to go by."""
    if table.heading(column).unit in ("weeks", "periods"):
        return mostly(table.sample(column), lambda cell: re.search(r"\d", shown(cell)))
    dues = (table.sample(at) for at in table.named.get("due", ()))
    undated = not any(cells and mostly(cells, is_date) for cells in dues)
    return undated and mostly(table.sample(column), _is_small)


def _numbers_lines(table: Table, column: int) -> bool:
    """10, 20, 30, or 1, 2, 3. Since 1000 and 2000 may be codes, those count only where the orders begin alike."""
    cells = table.sample(column)
    lines = sorted({number_in(cell) or 0 for cell in cells})
    if not lines or not all(line > 0 and line % 1 == 0 for line in lines):
        return False
    if lines[-1] < 1000 and lines[0] < 100:
        return all(line % 10 == 0 for line in lines) or (lines[0] == 1 and lines[-1] <= len(cells) + 9)
    if lines[0] not in (100, 1000, 10_000) or any(line % (lines[0] / 2) for line in lines) or table.key is None:
        return False
    firsts = {table.sheet.at(row, table.key): table.sheet.at(row, column) for row in reversed([*table.sample_rows()])}
    return 4 * sum(number_in(cell) == lines[0] for cell in firsts.values()) >= 3 * len(firsts)


def _within_quantity(table: Table, column: int) -> bool:
    """A balance may also be one of money, and a figure for what is woven may be a code."""
    ordered = [at for key in QUANTITIES for at in table.named.get(key, ())]
    ordered = ordered or [at for at, header in enumerate(table.headers) if measure_in(header) == "amount"]
    if table.heading(column).unit or not ordered or any(table.heading(at).scale != 1 for at in ordered):
        return True
    return any(
        2 * sum(part > _OVERRUN * whole > 0 for part, whole in pairs) <= len(pairs)
        for pairs in _parts_and_wholes(table, column, ordered)
    )


def _parts_and_wholes(table: Table, column: int, ordered: list[int]) -> Iterator[list[tuple[float, float]]]:
    """Each row's figure with its quantity, under either decimal mark, since the file's is not known yet."""
    for style in (ANY_STYLE, Style(decimal=",")):
        yield [
            (part, max(number_in(table.sheet.at(row, at), style) or 0 for at in ordered))
            for row in table.sample_rows()
            if (part := number_in(table.sheet.at(row, column), style))
        ]


def may_be_progress(table: Table, column: int) -> bool:
    """A quantity that no field has, and that is less than the order's."""
    ordered = [table.columns[key] for key in QUANTITIES if key in table.columns]
    if not ordered or not has_measure(table.headers[column]):
        return False
    return any(
        any(part < whole for part, whole in pairs) and all(part <= _OVERRUN * whole for part, whole in pairs)
        for pairs in _parts_and_wholes(table, column, ordered)
    )


def holds_amounts(table: Table, column: int) -> bool:
    return mostly(table.sample(column), is_amount)


def cloth_or_woven(table: Table) -> Table:
    """Tecido is the cloth's name where it holds names. Numbers may be codes, or metres."""
    for column in [at for at in table.named.get("article", ()) if may_mean_woven(table.headers[at])]:
        cells = table.sample(column)
        are_amounts = all(number_in(cell) is not None and not re.match(r"0\d", shown(cell)) for cell in cells)
        if not cells or not are_amounts or table.named.get("woven") or not _within_quantity(table, column):
            continue
        table = table.naming(article=[at for at in table.named["article"] if at != column])
        if table.named["article"] or table.named.get("balance") or 0 in map(number_in, cells):
            table = table.naming(woven=[column])
        else:
            table = replace(table, undecided=table.undecided | {column})
    return table
