"""The Gantt sheet: looms down, periods across, and a merged cell for each stretch of a run."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.cell_range import CellRange, MultiCellRange

import solver
from planner.files.export.summary import warning_for
from planner.files.workbook import ALERT, HEADER, Look, Sheet, date_format
from planner.model.book import Cell
from planner.model.calendar import Calendar
from planner.reports.colours import colour_code
from planner.reports.figures import Figures
from planner.reports.papers.page_spans import page_spans
from planner.text.language import current_language, tr

_DAY_ROW, _PERIOD_ROW, _FIRST_LOOM_ROW = 2, 3, 4
_PERIOD_WIDTH = 4.4
# With more, the print would be too small to read.
_MOST_PERIODS_A_PAGE = 42
_AXIS = replace(HEADER, size=9, align="center", shrink=True, edge="thin")
_BAR = Look(size=9, align="center", shrink=True, edge="thin", ruled=True)
_STOP = replace(_BAR, fill="D0D4D9", ink="4A5561", italic=True)


class _Stretch(NamedTuple):
    start: int
    end: int
    text: Cell
    look: Look


def write_gantt(sheet: Sheet, facts: Figures) -> None:
    problem, calendar = facts.formulation.problem, facts.formulation.calendar
    periods = min(max(facts.finish, 1), problem.horizon)
    runs = defaultdict(list)
    for run in facts.pricing.runs:
        runs[run.loom].append(run)
    rows = {_DAY_ROW: list(_days(calendar, periods)), _PERIOD_ROW: list(_periods(calendar, periods))}
    for row, loom in enumerate(problem.looms, _FIRST_LOOM_ROW):
        sheet.put(row, 1, loom.id, Look(bold=True, ruled=True))
        sheet.native.row_dimensions[row].height = 22
        rows[row] = list(_stretches(loom, runs[loom.id], problem, periods))

    pages, merges = page_spans(calendar, range(periods), _MOST_PERIODS_A_PAGE), []
    # A short plan gets wider periods, so that it has room for the orders' names.
    width = min(max(_PERIOD_WIDTH, 130 / periods), 14)
    for row, stretches in rows.items():
        for start, end, text, look in _cut_at(pages, stretches):
            sheet.put(row, start + 2, text, _fitted(look, text, (end - start) * width))
            if end - start > 1:
                merges.append(CellRange(min_row=row, max_row=row, min_col=start + 2, max_col=end + 1))
    # Merging one range at a time compares each with all before it.
    sheet.native.merged_cells = MultiCellRange(set(merges))
    _frame(sheet, facts, pages, width)


def _cut_at(pages: list[range], stretches: list[_Stretch]) -> Iterator[_Stretch]:
    """A stretch that crosses a page's edge has its label on both sides, and its setup only on the first."""
    for stretch in stretches:
        for page in pages:
            if page.start <= stretch.start < page.stop:
                yield stretch._replace(end=min(stretch.end, page.stop))
            elif stretch.start < page.start < stretch.end:
                look = replace(stretch.look, edge=None)
                yield _Stretch(page.start, min(stretch.end, page.stop), stretch.text, look)


def _fitted(look: Look, text: Cell, room: float) -> Look:
    """A name that would shrink past reading takes two small lines, where those surely hold it."""
    if isinstance(text, str) and room * 1.3 < len(text) <= room * 2.3:
        return replace(look, shrink=False, wrap=True, size=6)
    return look


def _frame(sheet: Sheet, facts: Figures, pages: list[range], width: float) -> None:
    looms = facts.formulation.problem.looms
    # The last page takes in empty columns, or it would be printed larger than the others and hold fewer looms.
    pages = [*pages[:-1], range(pages[-1].start, pages[-1].start + max(map(len, pages)))]
    key = tr("A thick edge is a setup. Dark with ! is late work. Grey is a stop.")
    warning = warning_for(facts)
    sheet.put(1, 1, f"{warning} {key}".strip(), ALERT if warning else Look(italic=True, size=9))
    sheet.put(_DAY_ROW, 1, None, HEADER)
    sheet.put(_PERIOD_ROW, 1, tr("Loom"), HEADER)
    sheet.set_widths([min(max(10, *(len(loom.id) + 3 for loom in looms)), 30), *[width] * pages[-1].stop])
    sheet.native.freeze_panes = f"B{_FIRST_LOOM_ROW}"
    sheet.native.auto_filter.ref = f"A{_PERIOD_ROW}:A{_PERIOD_ROW + len(looms)}"
    sheet.native.sheet_view.showGridLines = False
    # Row 1 would be cut at the first page's edge, so on paper the key stands at the foot of every page.
    sheet.caption(tr("Gantt"), key)
    _set_pages(sheet, pages, last_row=_PERIOD_ROW + len(looms))


def _set_pages(sheet: Sheet, pages: list[range], last_row: int) -> None:
    """Each page is a print area, scaled to fit. Page breaks would not do: where they fall depends on the fonts."""
    columns = [(page.start + 2 if page.start else 1, page.stop + 1) for page in pages]
    sheet.native.print_area = [
        f"{get_column_letter(first)}{_DAY_ROW}:{get_column_letter(last)}{last_row}" for first, last in columns
    ]
    sheet.native.page_setup.fitToWidth = 1
    sheet.native.print_title_rows = f"{_DAY_ROW}:{_PERIOD_ROW}"
    sheet.native.print_title_cols = "A:A"


def _days(calendar: Calendar, periods: int) -> Iterator[_Stretch]:
    if not calendar.dated:
        yield _Stretch(0, periods, tr("Period"), replace(_AXIS, align="left"))
        return
    plain = replace(_AXIS, number_format="dd/mm" if current_language() == "pt" else "d mmm")
    start = 0
    for day, group in groupby(calendar.start_of(period).date() for period in range(periods)):
        end = start + len(list(group))
        look = replace(plain, number_format=date_format(day, weekday=True)) if end - start > 2 else plain
        yield _Stretch(start, end, day, look)
        start = end


def _periods(calendar: Calendar, periods: int) -> Iterator[_Stretch]:
    starts = [calendar.start_of(period) for period in range(periods)] if calendar.dated else []
    clock = "hh:mm" if any(start.minute for start in starts) else 'hh"h"'
    look = replace(_AXIS, bold=False, size=8, number_format=clock if starts else "0")
    for period in range(periods):
        yield _Stretch(period, period + 1, starts[period] if starts else period, look)


def _stretches(
    loom: solver.Loom, runs: list[solver.PricedRun], problem: solver.Problem, periods: int
) -> Iterator[_Stretch]:
    """A loom's row from end to end. Where runs overlap, in a plan that is not valid, the later one shows."""
    idle, stopped = (None, False, -1), (None, True, -1)
    # For each period: the order, whether it is late, and which run it belongs to.
    held: list[tuple[str | None, bool, int]] = [idle] * periods
    for index, run in enumerate(runs):
        due = problem.order_by_id[run.order].due
        for period in range(max(run.start, 0), min(run.end, periods)):
            held[period] = (run.order, period >= due, index)
    for first, last in loom.stops:
        held[first:last] = [stopped] * len(held[first:last])

    start, begun = 0, set()
    for (order, marked, index), group in groupby(held):
        end = start + len(list(group))
        if order is None:
            yield _Stretch(start, end, tr("stop") if marked else None, _STOP if marked else _BAR)
        else:
            look = replace(
                _BAR,
                fill=colour_code(order, deep=marked),
                edge="thick" if runs[index].setup and index not in begun else None,
            )
            if marked:
                look = replace(look, ink="FFFFFF", bold=True, edge=look.edge or "thin")
            yield _Stretch(start, end, f"! {order}" if marked else order, look)
            begun.add(index)
        start = end
