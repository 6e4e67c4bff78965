"""Rows of a text file that a stray separator has shifted, or the file's end has cut."""

from collections import Counter

from planner.files.reading.rows.row import TableRow
from planner.text.language import tr


def check_separators(rows: list[TableRow]) -> None:
    """In text files, a row with more cells than the header has had its cells shifted, and a short last one cut."""
    if not rows or not rows[0].table.sheet.delimited or rows[0].table.header_row < 0:
        return
    table = rows[0].table
    width = max(len(table.sheet.rows[index]) for index in range(table.top, table.header_row + 1))
    lengths = Counter(len(row.cells) for row in rows)
    usual = lengths.most_common(1)[0][0]
    for row in rows:
        spare = [column for column in range(width, len(row.cells)) if row.cells[column] is not None]
        if spare or len(row.cells) > max(width, usual):
            remedy = tr(
                "This row has more cells than the header. Put quotes around any value that holds the separator."
            )
            row.findings.fault(table.sheet, remedy, row.index, spare[0] if spare else len(row.cells) - 1)
    last = rows[-1]
    if len(last.cells) <= max(table.columns.values()) and lengths[len(last.cells)] == 1 and len(lengths) == 2:
        remedy = tr("The last row is shorter than the others, so the file may be cut short. Complete the row.")
        last.findings.fault(table.sheet, remedy, last.index, len(last.cells))
