"""What each column holds. Each rule takes a table and gives a new one."""

from collections.abc import Mapping

from planner.files.reading.columns.choices import as_chosen
from planner.files.reading.columns.evidence import borne_out, cloth_or_woven, filled_before_empty, with_stand_ins
from planner.files.reading.columns.quantities import (
    balance_as_quantity,
    check_quantities,
    doubts_aside,
    nothing_off_a_balance,
    spares_aside,
    unit_from_rows,
    unit_of_another_column,
)
from planner.files.reading.findings import Findings
from planner.files.reading.tables.table import Table
from planner.files.reading.vocabulary import PICKS
from planner.schema.tables import ORDERS
from planner.text.formatting import names_text
from planner.text.language import tr


def mill_columns(table: Table) -> Table:
    return doubts_aside(borne_out(filled_before_empty(table)))


def order_columns(table: Table, choices: Mapping[str, str], findings: Findings, *, articles_have_picks: bool) -> Table:
    """What is left open is a fault that asks about the columns."""
    for rule in (filled_before_empty, borne_out, doubts_aside, cloth_or_woven, with_stand_ins):
        table = rule(table)
    table = as_chosen(table, choices, findings)
    for rule in (balance_as_quantity, unit_from_rows, unit_of_another_column, nothing_off_a_balance):
        table = rule(table)
    has_picks = articles_have_picks or not table.fields.isdisjoint(PICKS)
    table = spares_aside(table, has_picks=has_picks)
    check_columns(table, ORDERS.needs, findings)
    check_quantities(table, findings, has_picks=has_picks)
    return table


def check_columns(table: Table, required: tuple[str, ...], findings: Findings) -> bool:
    """Whether each required field has a column, and no field has two."""
    question = "columns" if table.schema is ORDERS else ""
    for field, columns in table.rivals.items():
        names = names_text([table.column_text(column) for column in columns])
        remedy = tr("Several columns could be {field}: {names}. Choose one.", field=table.title(field), names=names)
        findings.fault(table.sheet, remedy, table.header_row, columns[-1], question)
    for column in sorted(table.undecided):
        remedy = (
            tr("This header may state a unit that is not known. Say what the column holds, or mend the header.")
            if table.heading(column).in_doubt
            else tr("This column could be the article, or what is woven. Say which it is.")
        )
        findings.fault(table.sheet, remedy, table.header_row, column, question)
    lacking = [field for field in required if field not in table.fields]
    for field in lacking:
        remedy = tr("No column is headed {field}. Give one that header, or say which it is.", field=table.title(field))
        findings.fault(table.sheet, remedy, question=question)
    return not lacking and not table.rivals and not table.undecided


def say_guesses(table: Table, findings: Findings) -> None:
    for key, column in table.columns.items():
        heading = table.heading(column)
        if column not in table.chosen and (heading.weak or heading.field != key) and table.sample(column):
            text = tr("Column {column} is read as {field}.", column=table.column_text(column), field=table.title(key))
            # The book cannot be read without these, so a wrong guess shows at once.
            is_plain = key in table.schema.needs and heading.field == key
            (findings.remark if is_plain else findings.warn)(table.sheet, text)
