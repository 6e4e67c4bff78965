"""Makes the workbooks under resources/. Run it from the project's root: python -m tools.make_workbooks"""

from dataclasses import replace
from datetime import date, datetime

from openpyxl import Workbook

import resources
from planner.files.book_writer import add_book, write_book
from planner.files.workbook import HEADER, RULED, Sheet, write_workbook
from planner.model.book import Book, LoomLine, OrderLine, Settings, Unit
from tools.example_mill import example_mill

_HELP = {
    "Getting started": {
        "What you need": "Only Orders, with a name, a quantity and a due date for each. Type over the three examples.",
        "The other sheets": "Fill in what your mill has, and leave the rest empty. Your own extra columns are kept.",
    },
    "Orders": {
        "Hours, or Metres": "One of the two. Metres need Picks/cm and each loom's RPM. Yards and Picks/inch work too.",
        "Release and Due": "The first day on which it can be woven, and the last on which it is on time.",
        "Late penalty": "How much its lateness counts: 1 for most orders, 5 for one that matters five times as much.",
        "Article": "The cloth. Orders of one article can follow each other with a quicker, cheaper setup.",
        "Loom types": "The types of loom that can weave it, such as Rapier; Air-jet. Empty means any loom.",
        "Max runs": "How many warp beams it has. Empty means no limit.",
    },
    "Looms": {
        "RPM and Efficiency": "Picks a minute, and the share of the time that the loom really weaves (empty: 100%).",
        "Mounted order": "The order on the loom now. It carries on with no setup.",
        "Free from": "When the loom comes free, if it is busy at the start.",
    },
    "Stops and changeovers": {
        "A stop": "A loom, or all, and the first and last day, or the times, at which it stands still.",
        "A changeover": "A setup between two articles that costs more or less than the usual one.",
    },
    "Settings": {
        "Period length": "The step of the plan, in working hours. One shift suits most mills.",
        "Length of the plan": "Horizon, in periods. Leave it empty, and Loomplan picks one in which everything fits.",
        "Cost of a setup": "Setup penalty. At 5, a setup costs as much as 5 loom-periods woven a period late.",
        "The working week": "Such as Mon-Fri and 06:00-22:00. List holidays one under another.",
    },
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
    orders = (
        OrderLine(name="1001", customer="First customer", article="Twill 240", quantity=96, due=date(2027, 1, 15)),
        OrderLine(name="1002", quantity=40, release=date(2027, 1, 6), due=date(2027, 1, 12), late_penalty=5),
        OrderLine(name="1003", quantity=1500, unit=Unit.METRES, picks_per_cm=22, due=date(2027, 1, 20), max_runs=1),
    )
    return Book(
        orders=orders,
        looms=tuple(LoomLine(name=f"L{number}", rpm=450, efficiency=0.85) for number in (1, 2, 3)),
        settings=Settings(start=datetime(2027, 1, 4), setup_penalty=5),
    )


def _fill_template(workbook: Workbook) -> None:
    add_book(workbook, template_book())
    sheet, row = Sheet(workbook, "Help"), 1
    for title, entries in _HELP.items():
        sheet.put(row, 1, title, HEADER)
        sheet.put(row, 2, None, HEADER)
        for number, (name, text) in enumerate(entries.items(), row + 1):
            sheet.put(number, 1, name, replace(RULED, bold=True))
            sheet.put(number, 2, text, RULED)
        row += len(entries) + 2
    sheet.set_widths((24, 100))
    sheet.native.sheet_view.showGridLines = False


if __name__ == "__main__":
    write_book(thesis_example(), resources.EXAMPLE_THESIS)
    write_book(example_mill(), resources.EXAMPLE_MILL)
    write_workbook(resources.TEMPLATE, _fill_template)
