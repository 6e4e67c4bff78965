"""The Schedule sheet. Programs read it, so a new column goes last."""

from operator import attrgetter

import solver
from planner.files.workbook import ALERT, Look, Row, Sheet, Shown, flagged
from planner.model.book import Cell
from planner.reports.beams import tied_in
from planner.reports.figures import Figures
from planner.reports.papers.paper import end_of, run_amounts, start_of
from planner.solving.formulation import pinned_spans
from planner.text.language import tr

_WHOLE = Look(ruled=True, number_format="#,##0")
_FRACTIONAL = Look(ruled=True, number_format="#,##0.00")


def write_schedule(sheet: Sheet, facts: Figures) -> None:
    problem, calendar, lines = facts.formulation.problem, facts.formulation.calendar, facts.formulation.lines
    amounts, pins = run_amounts(facts), pinned_spans(facts.plan.runs)
    fractional_units = {amount.unit for amount in amounts.values() if amount.decimals and amount.number > 1}
    has_beams = any(line.beam_metres for line in lines.values())
    later_beams = tied_in(facts)
    header = [tr("Loom"), tr("Order"), tr("Start"), tr("End"), tr("Quantity"), tr("Unit"), tr("Setup")]
    header += [tr("Setup hours"), tr("Setup cost"), tr("Periods late"), tr("Late cost")]
    header += [tr("Article"), tr("Customer"), tr("Pinned"), tr("Due")]
    if has_beams:
        header += [tr("Beam changes"), tr("Beam cost")]
    rows: list[Row] = []
    for run in facts.pricing.runs:
        line, setup, amount = lines[run.order], run.setup or solver.Setup(0), amounts[run]
        order, is_last = (
            problem.order_by_id[run.order],
            run is max(facts.orders[run.order].runs, key=attrgetter("finish")),
        )
        late = run.end - order.due if run.late_periods else 0
        pinned = any(start < run.end and run.start < end for start, end in pins.get((run.loom, run.order), ()))
        row: list[Cell | Shown] = [
            run.loom,
            run.order,
            start_of(run.start, calendar),
            end_of(run.end, calendar),
            Shown(amount.number, _FRACTIONAL if amount.decimals or amount.unit in fractional_units else _WHOLE),
            amount.unit,
            tr("Yes") if run.setup else tr("No, mounted"),
            round(setup.time * calendar.period_seconds / 3600, 2),
            setup.penalty,
            flagged(late),
            round(run.late_cost + (order.finish_cost(run.finish) if is_last else 0), 9),
            line.article,
            line.customer,
            tr("Yes") if pinned else None,
            line.due,
        ]
        if has_beams:
            row += [
                len(later_beams.get(run, ())),
                round(run.beam_changes * run.terms.beam_change.penalty, 9) if run.terms else 0,
            ]
        rows.append(row)
    sheet.table(header, rows)
    if not facts.valid:
        sheet.put(1, len(header) + 1, facts.shortcoming, ALERT)
        sheet.native.print_area = sheet.native.auto_filter.ref
