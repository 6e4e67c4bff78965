"""What a paper is made of, and its cells in words."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple

import solver
from planner.model.book import Moment, OrderLine
from planner.model.calendar import Calendar
from planner.model.limits import FARTHEST_PERIOD
from planner.model.quantities import by_length
from planner.reports.figures import Figures
from planner.text.formatting import number_text, short_moment_text, unit_text
from planner.text.parsing.week import days_text

# A paper is made for a range of periods. This one leaves nothing out.
WHOLE_PLAN = range(-FARTHEST_PERIOD, FARTHEST_PERIOD)


class Amount(NamedTuple):
    """A number that is shown with its unit, and to so many decimals."""

    number: float
    unit: str
    decimals: int = 0


Value = str | Moment | Amount | None
# A row's values by the headers of their columns. All rows of a paper have the same headers.
Entry = dict[str, Value]


class Section(NamedTuple):
    """The rows of one loom, shift or week."""

    heading: str
    entries: list[Entry]


@dataclass(frozen=True, eq=False)
class Paper:
    """`name` is short enough for a sheet's tab. `in_headings` are the columns that the sections' headings repeat."""

    name: str
    title: str
    sections: list[Section]
    in_headings: Collection[str] = ()
    note: str = ""

    def entries(self) -> Iterator[Entry]:
        return (entry for section in self.sections for entry in section.entries)

    @cached_property
    def columns(self) -> list[str]:
        """Those that hold anything, so that what a mill does not use stays out of its sight."""
        headers = next(self.entries(), ())
        return [header for header in headers if any(entry[header] not in (None, "") for entry in self.entries())]


def start_of(period: int, calendar: Calendar) -> Moment:
    """When a period begins: a date where the plan has them."""
    return calendar.start_of(period) if calendar.dated else period


def end_of(end: int, calendar: Calendar) -> Moment:
    """When a span [start, end) is over: a date where the plan has them."""
    return calendar.end_of(end - 1) if calendar.dated else end


def run_amounts(figures: Figures) -> dict[solver.PricedRun, Amount]:
    """What each run weaves."""
    lines = figures.formulation.lines
    return {run: amount_of(quantity, lines[run.order]) for run, quantity in figures.run_quantities.items()}


def amount_of(quantity: float, line: OrderLine) -> Amount:
    """Nobody on the floor measures a part of a metre."""
    return Amount(quantity, unit_text(line), 0 if quantity % 1 == 0 or (by_length(line) and quantity > 1) else 2)


def hours(number: float) -> Amount:
    number = round(number, 2)
    return Amount(number, "h", 0 if number % 1 == 0 else 1 if number == round(number, 1) else 2)


def value_text(value: Value, calendar: Calendar) -> str:
    """A date has its weekday, and its year only where that is not the plan's."""
    if isinstance(value, Amount):
        # A half goes up, as it does in the workbook.
        return f"{number_text(math.nextafter(value.number, math.inf), value.decimals)} {value.unit}".strip()
    if isinstance(value, date):
        year = calendar.start_of(0).year if calendar.dated else datetime.now().year
        return f"{days_text([value.weekday()])} {short_moment_text(value, year)}"
    return "" if value is None else str(value)
