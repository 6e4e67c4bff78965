"""Changeovers as a grid: a row for each article before, and a column for each article after."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import time, timedelta

from planner.files.reading.findings import Findings
from planner.files.reading.options import ReadOptions
from planner.files.reading.rows.row import name_in, read_cell
from planner.files.reading.sheet import NOTHING, Sheet, address, shown, tidy
from planner.files.reading.tables.table import filled_rows
from planner.files.reading.vocabulary import heading_of, unit_of, words_of
from planner.model.book import ChangeoverLine
from planner.schema.checks import value_fault
from planner.schema.field import Field
from planner.schema.kinds import Context
from planner.schema.tables import CHANGEOVERS
from planner.text.language import tr
from planner.text.parsing import SECONDS_IN, split_unit

_Pair = tuple[str, str]


@dataclass(slots=True)
class Grid:
    """The articles stand in row `top` and column `left`. `caption` is the corner's text, after any titles above."""

    top: int
    left: int
    columns: list[int]
    caption: str
    rows: list[int] = field(default_factory=list)


def find_grids(sheet: Sheet, options: ReadOptions) -> list[Grid]:
    """They may stand under each other or side by side, as one of penalties and one of times."""
    rows = [row for row in filled_rows(sheet) if (sheet.name, row) not in options.left_out]
    grids: list[Grid] = []
    while found := list(_grids_from(sheet, rows, max((grid.columns[-1] + 1 for grid in grids), default=0))):
        grids += found
    return grids if all(_is_grid(sheet, grid) for grid in grids) else []


def _grids_from(sheet: Sheet, rows: list[int], first: int) -> Iterator[Grid]:
    grid, titles = None, []
    for row in rows:
        filled = [column for column in sheet.columns[first:] if tidy(sheet.at(row, column)) is not None]
        if grid and filled and _continues(sheet, grid, row):
            grid.rows.append(row)
        elif len(filled) == 1 or (filled and filled[0] + 1 not in filled):
            grid = None
            titles.append(shown(sheet.at(row, filled[0])))
        elif filled:
            # With no corner, the articles below stand one column further left.
            left = filled[0] - (filled[0] > first and sheet.at(row + 1, filled[0] - 1) is not None)
            if left < filled[0] and _keys(shown(sheet.at(row, filled[0]))):
                left = filled[0]
            right = next(column for column in range(left + 1, sheet.width + 2) if column not in filled)
            grid = Grid(row, left, list(range(left + 1, right)), " ".join([*titles, shown(sheet.at(row, left))]))
            titles = []
            yield grid


def _continues(sheet: Sheet, grid: Grid, row: int) -> bool:
    def across(row: int) -> list[str]:
        return [shown(sheet.at(row, column)) for column in grid.columns]

    name = shown(sheet.at(row, grid.left))
    is_title = not any(across(row)) and name not in across(grid.top) and bool(_keys(name))
    is_header = len(set(across(row)) & set(across(grid.top))) > len(grid.columns) / 2
    return bool(name) and not is_title and not is_header


def _keys(text: str) -> list[str]:
    """The columns of a list of changeovers that the words of a caption name, in their order."""
    return [key for word in words_of(text) if len(word) > 1 and (key := heading_of(CHANGEOVERS, word).field)]


def _is_grid(sheet: Sheet, grid: Grid) -> bool:
    down = {shown(sheet.at(row, grid.left)) for row in grid.rows}
    corner = shown(sheet.at(grid.top, grid.left))
    shares_articles = any(shown(sheet.at(grid.top, column)) in down for column in grid.columns)
    return bool(down) and (shares_articles or not corner or bool(re.search(r"[/\\]", corner)))


def read_grids(sheet: Sheet, grids: list[Grid], context: Context, findings: Findings) -> tuple[ChangeoverLine, ...]:
    lines: dict[_Pair, ChangeoverLine] = {}
    for grid in grids:
        if (measure := _measure(sheet, grid)) is None:
            remedy = tr("Say what this grid holds: type Penalty or Time (h) in this cell.")
            findings.fault(sheet, remedy, grid.top, grid.left)
            continue
        stated = replace(context, unit=unit_of(grid.caption) if unit_of(grid.caption) in SECONDS_IN else "")
        for pair, place in _cells(sheet, grid, findings):
            value = read_cell(sheet, place, findings, measure.kind.parse, tidy(sheet.at(*place)), stated)
            line = lines.get(pair) or ChangeoverLine(from_article=pair[0], to_article=pair[1])
            twice = measure.get(line) is not None and tr("This changeover stands twice. Keep one.")
            if value is not None and (remedy := twice or value_fault(measure, value) or ""):
                findings.fault(sheet, remedy, *place)
            elif value is not None:
                lines[pair] = measure.set(line, value)
    return tuple(lines.values())


def _measure(sheet: Sheet, grid: Grid) -> Field | None:
    """By the caption, else by the sheet's name, else by cells that are plainly times."""
    penalty, hours = CHANGEOVERS.field("penalty"), CHANGEOVERS.field("hours")
    for text in (shown(sheet.at(grid.top, grid.left)), grid.caption, sheet.name):
        keys = _keys(text) + ["time"] * (unit_of(text) in ("hours", "minutes", "seconds"))
        if ("penalty" in keys) != ("time" in keys):
            return penalty if "penalty" in keys else hours
    cells = (sheet.at(row, column) for row in grid.rows for column in grid.columns)
    timed = (isinstance(cell, time | timedelta) or unit_of(split_unit(shown(cell))[1]) == "hours" for cell in cells)
    return hours if any(timed) else None


def _cells(sheet: Sheet, grid: Grid, findings: Findings) -> Iterator[tuple[_Pair, tuple[int, int]]]:
    def article(*place: int) -> str:
        return read_cell(sheet, (place[0], place[1]), findings, name_in, tidy(sheet.at(*place))) or ""

    ends = [key for key in _keys(shown(sheet.at(grid.top, grid.left))) if key.endswith("_article")]
    is_turned = ends[:2] == ["to_article", "from_article"]
    corner = address(grid.top, grid.left)
    from_rows = tr("The grid at {cell} is read from each row's article to each column's.", cell=corner)
    from_columns = tr("The grid at {cell} is read from each column's article to each row's.", cell=corner)
    findings.remark(sheet, from_columns if is_turned else from_rows)
    across = {column: article(grid.top, column) for column in grid.columns}
    for row in grid.rows:
        down = article(row, grid.left)
        for column, other in across.items():
            cell = tidy(sheet.at(row, column))
            if down and other and cell not in NOTHING and not (down == other and cell in ("x", "X")):
                yield (other, down) if is_turned else (down, other), (row, column)
