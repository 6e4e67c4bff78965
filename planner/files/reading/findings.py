"""What a reading has to tell: faults, which stop it, and notes, which do not."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from planner.files.reading.sheet import Sheet, address, shown
from planner.text.formatting import names_text
from planner.text.language import tr, trn

_FLAGS = {
    "dates": "--dates dmy or --dates mdy",
    "decimal": "--decimal point or --decimal comma",
    "sheet": "--sheet NAME",
    "columns": "--column HEADER=FIELD",
    "deliveries": "--deliveries",
    "encoding": "--encoding NAME",
    "first_priority": "--first-priority low or --first-priority high",
}
_LONGEST_VALUE = 60
# From this many on, a fault that repeats down a column is told once.
_REPEATS = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class ReadFault:
    """`row` and `column` count from 0. `question` is the field of ReadOptions that would settle it, if one can."""

    remedy: str
    sheet: str = ""
    row: int | None = None
    column: int | None = None
    value: str = ""
    question: str = ""

    @property
    def cell(self) -> str:
        return "" if self.row is None or self.column is None else address(self.row, self.column)

    @property
    def asks_of_file(self) -> bool:
        """Whether it is only an example of a question about the whole file, which its row alone cannot settle."""
        return self.question not in ("", "deliveries")

    @property
    def text(self) -> str:
        """The place, the value and the remedy."""
        value = self.value if len(self.value) <= _LONGEST_VALUE else self.value[:_LONGEST_VALUE] + "…"
        value = "".join(letter if letter.isprintable() else " " for letter in value)
        place = ", ".join(filter(None, (self.sheet, self.cell, value and f'"{value}"')))
        return f"{place}: {self.remedy}" if place else self.remedy

    def __str__(self) -> str:
        """For the command line, with the flag that answers the question."""
        return f"{self.text} (Use {_FLAGS[self.question]}.)" if self.question in _FLAGS else self.text


def repeats(faults: Iterable[ReadFault]) -> list[list[ReadFault]]:
    """The faults in their order, with those that repeat down a column together, to be settled at once."""
    groups: dict[object, list[ReadFault]] = defaultdict(list)
    listed = list(faults)
    for fault in listed:
        groups[fault.sheet, fault.column, fault.remedy].append(fault)
    together = ((fault, groups[fault.sheet, fault.column, fault.remedy]) for fault in listed)
    return [
        same if fault.cell and len(same) >= _REPEATS else [fault]
        for fault, same in together
        if not fault.cell or len(same) < _REPEATS or fault is same[0]
    ]


def repeats_text(same: Sequence[ReadFault]) -> str:
    """What to add to the first fault's text."""
    rows = rows_text(fault.row or 0 for fault in same[1:])
    return " " + tr("The same in {count} more rows: {rows}.", count=len(same) - 1, rows=rows) if same[1:] else ""


@dataclass(slots=True)
class Findings:
    """`warnings` are the notes that a planner should see before planning; `remarks` are the rest.

    `put_off` has the sheet, the row and the field of each error that may prove harmless.
    """

    faults: list[ReadFault] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    left_out: dict[tuple[str, int], str] = field(default_factory=dict)
    put_off: list[tuple[str, int, str]] = field(default_factory=list)
    _faulty: set[tuple[str, int | None, int | None] | str] = field(default_factory=set)

    def fault(
        self, sheet: Sheet, remedy: str, row: int | None = None, column: int | None = None, question: str = ""
    ) -> None:
        """Keeps a cell's first fault alone, and asks about the file's notation once."""
        place = sheet.name, row, column
        asked = question in ("dates", "decimal") and question in self._faulty
        if not asked and (column is None or place not in self._faulty):
            value = "" if row is None or column is None else shown(sheet.at(row, column))
            self.faults.append(
                ReadFault(remedy=remedy, sheet=sheet.name, row=row, column=column, value=value, question=question)
            )
        self._faulty.update((place, question))

    def add(self, fault: ReadFault) -> None:
        """A fault that has no cell, and that many rows may bring about."""
        if fault not in self.faults[-5:]:
            self.faults.append(fault)

    def warn(self, sheet: Sheet, text: str) -> None:
        self.warnings.append(_on_sheet(sheet.name, text))

    def remark(self, sheet: Sheet, text: str) -> None:
        self.remarks.append(_on_sheet(sheet.name, text))

    def leave_out(self, sheet: Sheet, row: int, reason: str) -> None:
        self.left_out[sheet.name, row] = reason

    def left_out_notes(self) -> list[str]:
        groups = defaultdict(list)
        for (sheet, row), reason in self.left_out.items():
            groups[sheet, reason].append(row)
        notes = []
        for (sheet, reason), rows in groups.items():
            fields = {"rows": rows_text(rows), "reason": reason}
            text = trn("Row {rows} is left out: {reason}.", "Rows {rows} are left out: {reason}.", len(rows), **fields)
            notes.append(_on_sheet(sheet, text))
        return notes


def _on_sheet(name: str, text: str) -> str:
    return f"{name}: {text}" if name else text


def with_rows(text: str, rows: Iterable[int]) -> str:
    return tr("{text} Rows: {rows}.", text=text, rows=rows_text(rows))


def rows_text(rows: Iterable[int]) -> str:
    """Rows as a spreadsheet numbers them, such as "2-5, 9"."""
    spans: list[list[int]] = []
    for row in sorted(rows):
        if spans and spans[-1][1] == row:
            spans[-1][1] = row + 1
        else:
            spans.append([row + 1, row + 1])
    return names_text([str(first) if first == last else f"{first}-{last}" for first, last in spans], 20)
