"""A schedule as a workbook: Schedule, Gantt, Orders and Summary."""

from pathlib import Path

from openpyxl import Workbook

from planner.files.export.gantt import write_gantt
from planner.files.export.summary import warning_for, write_summary
from planner.files.export.tables import write_orders, write_schedule
from planner.files.workbook import Sheet, write_workbook
from planner.model.plan import Plan
from planner.reports.figures import figures
from planner.text.language import tr

__all__ = ["export_schedule"]


def export_schedule(plan: Plan, path: Path) -> None:
    """Write the plan in the current language. Raises InvalidBook, or FileProblem with the old file left whole."""
    facts = figures(plan)
    warning = warning_for(facts)
    writers = {
        tr("Schedule"): write_schedule,
        tr("Gantt"): write_gantt,
        tr("Orders"): write_orders,
        tr("Summary"): write_summary,
    }

    def fill(workbook: Workbook) -> None:
        for title, write in writers.items():
            sheet = Sheet(workbook, title)
            write(sheet, facts)
            if warning:
                sheet.warn(warning)
        if warning:
            # Whoever opens the file is to see what is wrong before any run.
            workbook.active = len(writers) - 1

    write_workbook(path, fill)
