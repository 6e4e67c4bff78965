"""Makes the workbooks under resources/. Run it from the project's root: python -m tools.make_workbooks"""

from dataclasses import replace
from datetime import date, datetime
from functools import partial

from openpyxl import Workbook

import resources
from planner.files.book_writer import add_book, write_book
from planner.files.workbook import HEADER, RULED, Sheet, write_workbook
from planner.model.book import Aim, ArticleLine, Book, LoomLine, OrderLine, PriorityLine, Settings, Unit
from planner.schema.tables import TABLES
from tools.example_mill import example_mill

_GETTING_STARTED = {
    "What you need": "Only Orders, with a name, a quantity and a due date for each. Type over the examples.",
    "The rest": "Fill in what your mill has, and leave the rest empty or delete it. Your own extra columns are kept.",
}


def thesis_example() -> Book:
    """Example 5.2 of A. Duarte's PhD thesis (Universidade do Minho, 2005). The least cost is 35."""
    releases = {"T1": 0, "T2": 0, "T3": 1}
    return Book(
        orders=tuple(
            OrderLine(name=name, quantity=5, unit=Unit.PERIODS, release=release, due=4, late_penalty=10)
            for name, release in releases.items()
        ),
        looms=tuple(LoomLine(name=f"L{number}") for number in (1, 2, 3)),
        settings=Settings(horizon=5, setup_penalty=1),
    )


def template_book() -> Book:
    metres = partial(OrderLine, unit=Unit.METRES)
    orders = (
        metres(name="1001", customer="First customer", article="Twill 240 navy", quantity=900, due=date(2027, 1, 15)),
        OrderLine(name="1002", quantity=40, release=date(2027, 1, 6), due=date(2027, 1, 12), priority="A"),
        metres(name="1003", article="Twill 240 grey", quantity=1500, due=date(2027, 1, 20), max_runs=1),
    )
    return Book(
        orders=orders,
        articles=tuple(
            ArticleLine(name=f"Twill 240 {colour}", picks_per_cm=22, warp="Cotton 20/1", beam_metres=1200)
            for colour in ("navy", "grey")
        ),
        priorities=tuple(PriorityLine(name=name, counts=counts) for name, counts in (("A", 5), ("B", 2), ("C", 1))),
        looms=tuple(LoomLine(name=f"L{number}", rpm=450, efficiency=0.85) for number in (1, 2, 3)),
        settings=Settings(
            start=datetime(2027, 1, 4),
            aim=Aim.ON_TIME,
            setup_hours=4,
            same_article_hours=1,
            same_warp_hours=2,
            crews=1,
            crew_hours=((360, 1320),),
        ),
    )


def _help() -> dict[str, dict[str, str]]:
    """For each sheet, what its columns or settings hold."""
    sheets = {
        schema.sheet.title: {header.title: header.help() for header in schema.headers.values() if header.help()}
        for schema in TABLES.values()
    }
    return {"Getting started": _GETTING_STARTED, **sheets}


def _fill_template(workbook: Workbook) -> None:
    add_book(workbook, template_book(), keep_rare=True)
    sheet, row = Sheet(workbook, "Help"), 1
    for title, entries in _help().items():
        sheet.put(row, 1, title, HEADER)
        sheet.put(row, 2, None, HEADER)
        for number, (name, text) in enumerate(entries.items(), row + 1):
            sheet.put(number, 1, name, replace(RULED, bold=True))
            sheet.put(number, 2, text, replace(RULED, wrap=True))
        row += len(entries) + 2
    sheet.set_widths((24, 100))
    sheet.native.sheet_view.showGridLines = False


if __name__ == "__main__":
    write_book(thesis_example(), resources.EXAMPLE_THESIS)
    write_book(example_mill(), resources.EXAMPLE_MILL)
    write_workbook(resources.TEMPLATE, _fill_template)
