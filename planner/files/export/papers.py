"""The sheets that are handed out. Each is one flat table, which can be filtered, with a line under each section."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import lru_cache

from planner.files.workbook import Look, Row, Sheet, Shown, date_format
from planner.reports.beams import uses_warps
from planner.reports.figures import Figures
from planner.reports.papers.crew_lists import crew_lists, uses_crews
from planner.reports.papers.floor_changes import floor_changes
from planner.reports.papers.for_managers import late_orders, weekly_load
from planner.reports.papers.loom_lists import loom_lists
from planner.reports.papers.paper import Amount, Paper, Value
from planner.reports.papers.warping import warp_totals, warping_list

# Up to this many characters across, a list is printed upright, and takes fewer pages.
_UPRIGHT_WIDTH = 125
# A longer text is wrapped.
_LONG_TEXT = 50


def papers_of(facts: Figures) -> list[Paper]:
    """Those that this mill has a use for. With no dates, the loom lists would only repeat Schedule."""
    papers = [floor_changes(facts)]
    if facts.formulation.calendar.dated:
        papers.append(loom_lists(facts))
    if uses_warps(facts):
        papers += [warping_list(facts, with_mounted=True), warp_totals(facts)]
    if uses_crews(facts):
        papers.append(crew_lists(facts))
    return [paper for paper in papers if paper.columns]


def managers_papers(facts: Figures) -> list[Paper]:
    papers = [late_orders(facts), weekly_load(facts)] if facts.formulation.calendar.dated else []
    return [paper for paper in papers if paper.columns]


def write_paper(sheet: Sheet, paper: Paper) -> None:
    if sheet.table(paper.columns, list(_rows(paper))) <= _UPRIGHT_WIDTH:
        sheet.native.page_setup.orientation = "portrait"
    sheet.caption(paper.title, paper.note)


def _rows(paper: Paper) -> Iterator[Row]:
    for section in paper.sections:
        for entry in section.entries:
            yield [_cell(entry[header], closes=entry is section.entries[-1]) for header in paper.columns]


def _cell(value: Value, *, closes: bool) -> Shown:
    if isinstance(value, Amount):
        return Shown(value.number, _look(f"#,##{0:.{value.decimals}f}" + f' "{value.unit}"' * bool(value.unit), closes))
    if isinstance(value, str) and len(value) > _LONG_TEXT:
        return Shown(value, replace(_look("General", closes), wrap=True))
    return Shown(value, _look(date_format(value, weekday=True) if isinstance(value, date) else "General", closes))


@lru_cache(maxsize=64)
def _look(number_format: str, closes: bool) -> Look:
    return Look(ruled=True, closes=closes, number_format=number_format)
