"""What calamine leaves out of a sheet, gathered before it loads that sheet."""

from dataclasses import dataclass, field

from planner.files.reading.sheet import Broken, Sheet

Place = tuple[int, int]


@dataclass(slots=True)
class Marks:
    """`sheet` takes the merges and what is hidden, and checks the size; `formats` has those that tell something."""

    sheet: Sheet
    broken: dict[Place, Broken] = field(default_factory=dict)
    formats: dict[Place, str] = field(default_factory=dict)
    last_row: int = 0

    def filled(self, row: int, column: int) -> None:
        if row > self.last_row or column >= self.sheet.width:
            self.last_row = max(self.last_row, row)
            self.sheet.reach(self.last_row, column)
