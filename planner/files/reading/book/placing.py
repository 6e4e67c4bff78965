"""Puts the faults of a book down to the cells that they came from."""

from collections import defaultdict
from dataclasses import dataclass

from planner.files.reading.book.notes import note_errors
from planner.files.reading.findings import Findings, ReadFault
from planner.files.reading.rows.row import TableRow
from planner.files.reading.sheet import shown
from planner.files.reading.values.quantities import quantity_key
from planner.files.reading.values.sheets import MillSheets
from planner.model.book import Book
from planner.schema.checks import BookFault
from planner.text.language import tr


@dataclass(slots=True)
class Places:
    """`rows` holds the row of each line of the book, table by table."""

    rows: dict[str, list[TableRow]]
    mill: MillSheets
    findings: Findings

    def settle_errors(self, book: Book) -> None:
        """An error cell is only noted where the plan is the same without it."""
        put_off = defaultdict(list)
        for sheet, index, key in self.findings.put_off:
            put_off[sheet, index].append(key)
        for name, rows in self.rows.items() if put_off else ():
            harmless: dict[str, dict[int, str]] = defaultdict(dict)
            # Of its row, only the unit bears on whether an error is harmless.
            verdicts: dict[tuple[str, object], bool] = {}
            for row, line in zip(rows, getattr(book, name), strict=False):
                for key in put_off.get((row.table.sheet.name, row.index), ()):
                    field, case = row.table.field_of(key), (key, getattr(line, "unit", None))
                    if case not in verdicts:
                        verdicts[case] = bool(field and field.harmless and field.harmless(book, line))
                    if verdicts[case]:
                        harmless[key][row.index] = shown(row.raw(key))
                    else:
                        row.text(key)
            for key, errors in harmless.items():
                note_errors(rows[0].table, rows[0].table.columns[key], errors, self.findings)

    def put_down(self, fault: BookFault, book: Book) -> None:
        is_of_missing_looms = not book.looms and (fault.table, fault.field) in (
            ("looms", "name"),
            ("stops", "loom"),
            ("extra_shifts", "loom"),
        )
        is_of_new_loom = fault.table == "looms" and (fault.row or 0) >= len(book.looms) > 0
        is_of_missing_orders = not book.orders and (fault.table, fault.field) == ("looms", "mounted")
        if is_of_missing_looms or is_of_new_loom or is_of_missing_orders:
            return
        if fault.table == "beams" and not book.orders:
            return
        rows = self.rows.get(fault.table, [])
        row = rows[fault.row] if fault.row is not None and fault.row < len(rows) else None
        if fault.table == "settings":
            self.mill.setting_fault(fault.field, fault.message)
        elif row and (key := _key_of(row, fault.field)):
            row.fault(key, fault.message)
        elif fault.field == "rpm" and self.mill.options.mill is None:
            remedy = tr("Orders in metres or yards need each loom's speed. Give the Looms sheet an RPM column.")
            self.findings.add(ReadFault(remedy=remedy, question="rpm"))
        else:
            self.findings.add(ReadFault(remedy=fault.message, sheet=rows[0].table.sheet.name if rows else ""))


def _key_of(row: TableRow, name: str) -> str | None:
    """The column that gave a field, or that should have."""
    if name == "quantity":
        return quantity_key(row)
    table = row.table
    keys = [key for key in table.columns if (field := table.field_of(key)) and field.name == name]
    spare = [key for key in ("article", "order") if key in table.columns and name in ("picks_per_cm", "width")]
    return next(iter([*filter(row.has, keys), *keys, *spare]), None)
