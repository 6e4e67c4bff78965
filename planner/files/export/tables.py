"""The Schedule and Orders sheets."""

from dataclasses import replace
from datetime import datetime, time

import solver
from planner.files.book_tables import order_table
from planner.files.workbook import ALERT, Look, Row, Sheet, Shown
from planner.model.book import Cell, OrderLine
from planner.model.calendar import Calendar
from planner.reports.figures import Figures
from planner.reports.order_figures import OrderFigures
from planner.solving.formulation import pinned_spans
from planner.text.formatting import unit_text
from planner.text.language import tr

_RULED_ALERT = replace(ALERT, ruled=True)
_WHOLE = Look(ruled=True, number_format="#,##0")
_FRACTIONAL = Look(ruled=True, number_format="#,##0.00")


def end_cell(end: int, calendar: Calendar) -> Cell:
    """When a span [start, end) is over: a date where the plan has them."""
    return calendar.end_of(end - 1) if calendar.dated else end


def write_schedule(sheet: Sheet, facts: Figures) -> None:
    calendar, lines = facts.formulation.calendar, facts.formulation.lines
    quantities = {run: quantity for name in lines for run, quantity in facts.quantities(name).items()}
    amounts = _WHOLE if all(quantity == int(quantity) for quantity in quantities.values()) else _FRACTIONAL
    pins = pinned_spans(facts.plan.runs)
    header = [tr("Loom"), tr("Order"), tr("Start"), tr("End"), tr("Quantity"), tr("Unit"), tr("Setup")]
    header += [tr("Setup hours"), tr("Setup cost"), tr("Periods late"), tr("Late cost")]
    header += [tr("Article"), tr("Customer"), tr("Pinned")]
    rows: list[Row] = []
    for run in facts.pricing.runs:
        line, setup = lines[run.order], run.setup or solver.Setup(0)
        late = run.end - facts.formulation.problem.order_by_id[run.order].due if run.late_periods else 0
        pinned = any(start < run.end and run.start < end for start, end in pins.get((run.loom, run.order), ()))
        rows.append(
            [
                run.loom,
                run.order,
                calendar.start_of(run.start) if calendar.dated else run.start,
                end_cell(run.end, calendar),
                Shown(quantities[run], amounts),
                unit_text(line),
                tr("Yes") if run.setup else tr("No, mounted"),
                round(setup.time * calendar.period_seconds / 3600, 2),
                setup.penalty,
                _flagged(late),
                round(run.late_cost, 9),
                line.article,
                line.customer,
                tr("Yes") if pinned else None,
            ]
        )
    sheet.table(header, rows)
    if not facts.valid:
        sheet.put(1, len(header) + 1, facts.shortcoming, ALERT)
        sheet.native.print_area = sheet.native.auto_filter.ref


def _flagged(amount: float) -> Cell | Shown:
    return Shown(amount, _RULED_ALERT) if amount else 0


def write_orders(sheet: Sheet, facts: Figures) -> None:
    calendar, orders = facts.formulation.calendar, facts.plan.book.orders
    header, own = order_table(orders)
    header += [tr("Status"), tr("Finish"), tr("Periods late"), tr("Days late")][: 4 if calendar.dated else 3]
    header += [tr("Looms"), tr("Setups"), *([] if facts.valid else [tr("Not planned")])]
    rows: list[Row] = []
    for line, cells in zip(orders, own, strict=True):
        outcome = facts.orders[line.name]
        finish = None if outcome.finish is None else end_cell(outcome.finish, calendar)
        row: list[Cell | Shown] = [*cells, _status(outcome), finish, _flagged(outcome.lateness)]
        if calendar.dated:
            row.append(_flagged(_days_late(line, outcome, calendar)))
        row += [", ".join(outcome.looms), outcome.setups]
        if not facts.valid:
            row.append(_flagged(round(outcome.unplanned, 3)))
        rows.append(row)
    sheet.table(header, rows)


def _status(outcome: OrderFigures) -> Cell | Shown:
    if outcome.unplanned_units:
        problem = tr("Not fully planned") if outcome.runs else tr("Not planned")
    else:
        problem = tr("Late") if outcome.lateness else ""
    return Shown(problem, _RULED_ALERT) if problem else tr("On time")


def _days_late(line: OrderLine, outcome: OrderFigures, calendar: Calendar) -> float:
    """By the wall clock, to a tenth of a day."""
    if not outcome.lateness or outcome.finish is None or line.due is None:
        return 0
    due = calendar.end_of(line.due - 1) if isinstance(line.due, int) else line.due
    deadline = due if isinstance(due, datetime) else datetime.combine(due, time.max)
    return max(round((calendar.end_of(outcome.finish - 1) - deadline).total_seconds() / 86_400, 1), 0.1)
