"""A sheet of the mill's holidays: a day or a range in each row, with any names beside them."""

from datetime import date

from planner.files.reading.findings import Findings, with_rows
from planner.files.reading.looks import ANY_STYLE, is_date
from planner.files.reading.options import ReadOptions
from planner.files.reading.sheet import NOTHING, Broken, Padded, Raw, Sheet, shown, tidy
from planner.files.reading.tables.table import filled_rows, find_table
from planner.files.reading.values.settings import Entry, SettingsSheet
from planner.schema.tables import SETTINGS, STOPS
from planner.text.language import tr
from planner.text.parsing import BadValue, Unclear, means_no_date, read_holidays


def find_holidays(sheet: Sheet, options: ReadOptions, findings: Findings) -> SettingsSheet:
    """As if the sheet were the Holidays setting."""
    entry = Entry(next(field for field in SETTINGS.fields if field.key == "holidays"), "", {}, [])
    table, undated = find_table(sheet, STOPS), []
    has_ranges = {"from", "to"} <= table.columns.keys()
    for row in filled_rows(sheet):
        days = {(row, at): day for at, cell in enumerate(sheet.rows[row]) if _is_day(day := tidy(cell))}
        # A holiday's name may look like a date, as 1st May does.
        days = {place: day for place, day in days.items() if _reads(day)} or days
        if (sheet.name, row) in options.left_out:
            findings.leave_out(sheet, row, tr("by your choice"))
        elif has_ranges and days.keys() >= {(row, table.columns[key]) for key in ("from", "to")}:
            first, last = (_day_text(days[row, table.columns[key]]) for key in ("from", "to"))
            entry.cells[row, table.columns["from"]] = f"{first} - {last}"
        elif len(days) > 1:
            findings.fault(sheet, tr("Give one day a row, or head two columns From and To."), *list(days)[1])
        elif days:
            entry.cells |= days
        elif entry.cells:
            undated.append(row)
    findings.warn(sheet, tr("This sheet is read as the days on which the whole mill is closed."))
    if undated:
        findings.warn(sheet, with_rows(tr("A row with no date is not read."), undated))
    return SettingsSheet(sheet, [entry])


def _is_day(cell: Raw) -> bool:
    return cell not in NOTHING and (isinstance(cell, Broken) or (is_date(cell) and not means_no_date(cell)))


def _reads(cell: Raw) -> bool:
    try:
        return isinstance(cell, Broken | Padded) or bool(read_holidays(cell, ANY_STYLE))
    except BadValue as error:
        return isinstance(error, Unclear)


def _day_text(cell: Raw) -> str:
    return f"{cell:%Y-%m-%d}" if isinstance(cell, date) else shown(cell)
