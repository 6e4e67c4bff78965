"""For the floor: what each loom weaves, in order."""

from collections import Counter

from planner.model.book import Book
from planner.reports.beams import beams
from planner.reports.descriptions import lateness_text
from planner.reports.figures import Figures
from planner.reports.papers.paper import (
    WHOLE_PLAN,
    Amount,
    Entry,
    Paper,
    Section,
    end_of,
    hours,
    run_amounts,
    start_of,
    value_text,
)
from planner.reports.setups import LoomSetup, cloth_of, setups
from planner.schema.field import Field
from planner.schema.tables import ORDERS
from planner.text.language import tr
from planner.text.words import fold

_MOST_STOPS = 2


def loom_lists(figures: Figures, periods: range = WHOLE_PLAN) -> Paper:
    """A section for every loom, with the runs that are on it at any time in `periods`."""
    formulation, calendar = figures.formulation, figures.formulation.calendar
    amounts, setup_of = run_amounts(figures), {setup.run: setup for setup in setups(figures)}
    new_beams = Counter(beam.run for beam in beams(figures) if not beam.mounted and beam.is_sized)
    lost = Counter({(beam.loom, beam.comes_off): beam.cut_off for beam in beams(figures) if beam.cut_off})
    kept = listed_columns(figures.plan.book)
    entries: dict[str, list[Entry]] = {name: [] for name in formulation.looms}
    for run in figures.pricing.runs:
        if run.start < periods.stop and periods.start < run.end:
            line, setup = formulation.lines[run.order], setup_of.get(run)
            entries[run.loom].append(
                {
                    tr("Loom"): run.loom,
                    tr("Start"): start_of(run.start, calendar),
                    tr("End"): end_of(run.end, calendar),
                    tr("Order"): run.order,
                    tr("Article"): line.article,
                    tr("Warp"): cloth_of(figures, run.order).warp,
                    tr("Customer"): line.customer,
                    tr("Quantity"): amounts[run],
                    tr("Setup"): setup_text(setup) if setup else tr("Already mounted"),
                    tr("Setup time"): hours(setup.hours) if setup and setup.hours else None,
                    tr("New beams"): new_beams.get(run),
                    tr("Due"): line.due,
                    tr("Late by"): lateness_text(figures, figures.days_late(run.order, run.finish)),
                    tr("Cut off"): Amount(lost[run.loom, run.first], "m") if lost[run.loom, run.first] else None,
                }
            )
            for field in kept:
                entries[run.loom][-1].setdefault(field.heading, field.text(line))
    sections = [
        Section(" · ".join([loom_heading(figures, name), *_stops(figures, name, periods)]), rows)
        for name, rows in entries.items()
    ]
    return Paper(tr("Loom lists"), tr("Loom lists"), sections, in_headings={tr("Loom")})


def own_columns(book: Book) -> list[Field]:
    """The orders' columns that the loom lists can carry, beside those that they have anyway."""
    kept = [ORDERS.field("priority"), *ORDERS.kept_fields(book.orders)]
    return [field for field in kept if field.is_used(book.orders)]


def listed_columns(book: Book) -> list[Field]:
    asked = set(map(fold, book.settings.list_columns))
    return [field for field in own_columns(book) if fold(field.heading) in asked]


def loom_heading(figures: Figures, name: str) -> str:
    loom = figures.formulation.looms.get(name)
    return " · ".join(filter(None, (tr("Loom {name}", name=name), loom.type if loom else "")))


def _stops(figures: Figures, name: str, periods: range) -> list[str]:
    """As many as a heading has room for."""
    calendar, last = figures.formulation.calendar, min(periods.stop, figures.finish)
    spans = [
        f"{value_text(start_of(start, calendar), calendar)} – {value_text(end_of(end, calendar), calendar)}"
        for start, end in figures.formulation.problem.loom_by_id[name].stops
        if start < last and periods.start < end
    ]
    if len(spans) > _MOST_STOPS:
        spans[_MOST_STOPS:] = [tr("and {count} more", count=len(spans) - _MOST_STOPS)]
    return [tr("stopped {spans}", spans=", ".join(spans))] if spans else []


def setup_text(setup: LoomSetup) -> str:
    """A mill with neither articles nor warps has only one kind."""
    return setup.kind.text if setup.after.article or setup.after.warp else tr("Setup")
