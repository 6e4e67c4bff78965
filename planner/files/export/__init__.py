"""A schedule as a workbook: Schedule, Gantt, Orders and Summary, and then the papers that the mill has a use for."""

from pathlib import Path

from openpyxl import Workbook

from planner.files.book_writer import add_mill
from planner.files.export.gantt import write_gantt
from planner.files.export.orders import write_orders
from planner.files.export.papers import managers_papers, papers_of, write_paper
from planner.files.export.schedule import write_schedule
from planner.files.export.summary import warning_for, write_summary
from planner.files.workbook import Sheet, write_workbook
from planner.model.plan import Plan
from planner.model.quantities import by_length
from planner.reports.figures import figures
from planner.text.language import tr

__all__ = ["export_schedule"]


def export_schedule(plan: Plan, path: Path) -> None:
    """Write the plan in the current language. Raises InvalidBook, or FileProblem with the old file left whole."""
    facts = figures(plan)
    warning = warning_for(facts)

    def fill(workbook: Workbook) -> None:
        def add(title: str) -> Sheet:
            sheet = Sheet(workbook, title)
            if warning:
                sheet.warn(warning)
            return sheet

        write_schedule(add(tr("Schedule")), facts)
        write_gantt(add(tr("Gantt")), facts)
        write_orders(add(tr("Orders")), facts)
        write_summary(add(tr("Summary")), facts)
        if warning:
            # Whoever opens the file is to see what is wrong before any run.
            workbook.active = workbook[tr("Summary")]
        for paper in papers_of(facts):
            write_paper(add(paper.name), paper)
        if any(map(by_length, plan.book.orders)):
            # Metres mean nothing without the mill, and the file is to open again as an order book.
            add_mill(workbook, plan.book)
        # Programs count on the place of each sheet, so newer ones go last.
        for paper in managers_papers(facts):
            write_paper(add(paper.name), paper)

    write_workbook(path, fill)
