"""What the planner says that a column holds comes before any header."""

from collections.abc import Mapping
from dataclasses import replace

from planner.files.reading.findings import Findings
from planner.files.reading.sheet import column_letter
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import heading_of
from planner.text.language import tr
from planner.text.words import fold

NO_FIELD = "none"


def as_chosen(table: Table, choices: Mapping[str, str], findings: Findings) -> Table:
    """Gives the columns that the options name, by header or by letter, their fields."""
    for wanted, name in choices.items():
        column = _column_called(table, wanted)
        chosen = name if name in table.schema.headers else heading_of(table.schema, name).field
        if column is None:
            remedy = tr('No single column is headed "{header}". Give its header or its letter.', header=wanted)
            findings.fault(table.sheet, remedy, question="columns")
        elif name and chosen is None and fold(name) not in (NO_FIELD, "-"):
            known = ", ".join(header.title for header in table.schema.headers.values())
            remedy = tr("There is no field {name}. The fields are: {known}.", name=name, known=known)
            findings.fault(table.sheet, remedy)
        else:
            table = replace(table, chosen=table.chosen | {column}, undecided=table.undecided - {column})
            table = table.giving(column, chosen)
    return table


def _column_called(table: Table, wanted: str) -> int | None:
    """By its header, or else by its letter; "$C" is the letter even beside a column that is headed C."""
    matches = [column for column, header in enumerate(table.headers) if fold(header) == fold(wanted)]
    if len(matches) == 1:
        return matches[0]
    letter = wanted.upper().removeprefix("$")
    return next((column for column in range(len(table.headers)) if column_letter(column) == letter), None)
