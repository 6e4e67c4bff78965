"""What calamine leaves out of a sheet, gathered before it loads that sheet."""

from dataclasses import dataclass, field

from planner.files.reading.sheet import Broken, Sheet

Place = tuple[int, int]


@dataclass(slots=True)
class Marks:
    """`sheet` takes the merges and what is hidden, and checks the size; `codes` has the zero-padded cells' formats."""

    sheet: Sheet
    broken: dict[Place, Broken] = field(default_factory=dict)
    codes: dict[Place, tuple[str, ...]] = field(default_factory=dict)
    last_row: int = 0

    def filled(self, row: int, column: int) -> None:
        if row > self.last_row or column >= self.sheet.width:
            self.last_row = max(self.last_row, row)
            self.sheet.reach(self.last_row, column)
