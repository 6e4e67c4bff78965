"""The Summary sheet: the cost, what is proved of it, and the settings."""

from collections.abc import Iterator
from dataclasses import replace

from planner.files.book_tables import setting_rows
from planner.files.workbook import ALERT, HEADER, RULED, Look, Sheet, Shown
from planner.model.book import Aim, Cell
from planner.model.penalties import setup_penalty
from planner.reports.beams import cut_off, tied_in
from planner.reports.changes import changes_for_the_floor
from planner.reports.descriptions import days_late_title
from planner.reports.explanations import fault_text
from planner.reports.figures import Figures
from planner.reports.load import crew_overtime
from planner.reports.notes import must_ship_notes
from planner.reports.papers.paper import end_of
from planner.solving.formulation import pinned_spans
from planner.text.formatting import end_text
from planner.text.language import tr

_MOST_FAULTS = 200
_WIDTHS = (34, 68)
_VALUE = Look(ruled=True, align="left", wrap=True)
_WRONG = replace(ALERT, ruled=True, align="left", wrap=True)

_Rows = Iterator[tuple[str, Cell | Shown]]


def warning_for(facts: Figures) -> str:
    """What every sheet must say of a plan that is not fit to weave from; empty where it is."""
    return "" if facts.valid else tr("{shortcoming}. See the Summary sheet.", shortcoming=facts.shortcoming)


def write_summary(sheet: Sheet, facts: Figures) -> None:
    sections: dict[str, list[tuple[str, Cell | Shown]]] = {
        tr("Plan"): list(_standing(facts)),
        tr("Since the last plan"): list(_repair(facts)),
        tr("What is wrong"): list(_faults(facts)),
        tr("Must ship"): list(must_ship_notes(facts)),
        tr("Figures"): list(_counts(facts)),
        tr("Settings"): list(_settings(facts)),
    }
    row = 1
    for title, rows in sections.items():
        if rows:
            sheet.put(row, 1, title, HEADER)
            sheet.put(row, 2, None, HEADER)
            for number, (label, item) in enumerate(rows, row + 1):
                sheet.put(number, 1, label, RULED)
                value, look = item if isinstance(item, Shown) else (item, _VALUE)
                sheet.put(number, 2, value, replace(look, align="left"))
            row += len(rows) + 2
    sheet.set_widths(_WIDTHS)
    sheet.native.freeze_panes = "A2"
    sheet.native.page_setup.orientation = "portrait"
    sheet.native.sheet_view.showGridLines = False


def _yes_or_no(truth: bool) -> str:
    return tr("Yes") if truth else tr("No")


def _standing(facts: Figures) -> _Rows:
    verdict = Shown(facts.verdict, replace(_VALUE, bold=True)) if facts.valid else Shown(facts.shortcoming, _WRONG)
    yield tr("Verdict"), verdict
    yield tr("Cost"), facts.cost
    yield tr("Cost of setups"), facts.pricing.setup_cost
    if _has_beams(facts):
        yield tr("Cost of beam changes"), facts.pricing.beam_cost
    yield tr("Cost of lateness"), facts.late_cost
    yield tr("Lower bound"), tr("None for this plan") if facts.bound is None else facts.bound
    if facts.scope:
        yield tr("What the bound means"), facts.scope
    yield tr("Proved the best possible"), _yes_or_no(facts.proved)
    yield tr("Edited by hand"), _yes_or_no(facts.plan.edited)


def _repair(facts: Figures) -> _Rows:
    """Cost and Lower bound leave moves out, so what was proved with them is said apart."""
    if (found := changes_for_the_floor(facts.plan)).runs:
        yield tr("What changed"), found.text
    if facts.is_repair:
        yield tr("Cost of moves, not in Cost"), facts.pricing.move_cost
        yield (
            tr("Proved the best repair"),
            _yes_or_no(facts.best_repair or (facts.proved and not facts.pricing.move_cost)),
        )
    if (found.runs or facts.is_repair) and facts.most_saving:
        yield tr("Planning afresh saves at most"), facts.most_saving


def _has_beams(facts: Figures) -> bool:
    return bool(facts.pricing.beam_cost) or any(line.beam_metres for line in facts.formulation.lines.values())


def _faults(facts: Figures) -> _Rows:
    faults = facts.pricing.faults
    for fault in faults[:_MOST_FAULTS]:
        yield fault.order, Shown(fault_text(fault, facts.formulation), replace(_WRONG, bold=False))
    if len(faults) > _MOST_FAULTS:
        yield "", tr("and {count} more", count=len(faults) - _MOST_FAULTS)


def _counts(facts: Figures) -> _Rows:
    problem = facts.formulation.problem
    yield tr("Orders"), len(problem.orders)
    yield tr("Late orders"), facts.late_orders
    yield tr("Looms"), len(problem.looms)
    yield tr("Runs"), len(facts.pricing.runs)
    yield tr("Pins"), sum(map(len, pinned_spans(facts.plan.runs).values()))
    yield tr("Setups"), facts.setups
    if _has_beams(facts):
        yield tr("Beam changes"), sum(map(len, tied_in(facts).values()))
    # The span is in the number's format, so that the cell stays a number.
    span = tr("up to {end}", end=end_text(facts.use_span, facts.formulation.calendar))
    yield tr("Loom use"), Shown(facts.loom_use, replace(_VALUE, number_format=f'0% "{span}"'))
    if facts.finish:
        yield tr("Last run ends"), end_of(facts.finish, facts.formulation.calendar)
    yield days_late_title(facts), facts.total_days_late
    if facts.least_late:
        yield tr("No plan has fewer late orders than"), facts.least_late
    yield tr("Setup hours"), facts.setup_hours
    if lost := cut_off(facts):
        yield tr("Warp cut off (m)"), lost
    if overtime := sum(crew_overtime(facts).values()):
        yield tr("Crew overtime (h)"), overtime


def _settings(facts: Figures) -> _Rows:
    settings = facts.plan.book.settings
    if settings.aim is Aim.LATE_WORK:
        settings = replace(settings, setup_penalty=setup_penalty(settings))
    yield from ((name, value) for name, value in setting_rows(settings) if value is not None)
    if facts.formulation.horizon_picked:
        yield tr("Horizon, picked by Loomplan"), facts.formulation.problem.horizon
