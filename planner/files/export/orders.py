"""The Orders sheet: each order's own columns, and how it fares. Programs read it, so a new column goes last."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from planner.files.book_tables import table_of
from planner.files.workbook import RULED_ALERT, Look, Row, Sheet, Shown, flagged
from planner.model.book import Aim, Cell, OrderLine
from planner.model.calendar import Calendar
from planner.reports.figures import Figures
from planner.reports.order_figures import OrderFigures
from planner.reports.papers.paper import end_of
from planner.schema.tables import ORDERS
from planner.text.language import tr


def write_orders(sheet: Sheet, facts: Figures) -> None:
    calendar, orders = facts.formulation.calendar, list(facts.formulation.lines.values())
    has_woven, wholes = any(line.woven for line in orders), _whole_orders(facts)
    if facts.plan.book.settings.aim is Aim.LATE_WORK:
        weights = facts.formulation.problem.order_by_id
        orders = [replace(line, late_penalty=weights[line.name].weight) for line in orders]
    header, own = table_of(ORDERS, list(map(_without_old_outcome, orders)))
    header += [tr("Status"), tr("Finish"), tr("Periods late"), tr("Days late")][: 4 if calendar.dated else 3]
    header += [tr("Looms"), tr("Setups"), *([] if facts.valid else [tr("Not planned")])]
    if has_woven:
        header.append(tr("Left to weave"))
    if wholes:
        header += _whole_headers()
    rows: list[Row] = []
    for line, cells in zip(orders, own, strict=True):
        outcome = facts.orders[line.name]
        row: list[Cell | Shown] = [*cells, _status([outcome]), _finish([outcome], calendar), flagged(outcome.lateness)]
        if calendar.dated:
            row.append(flagged(facts.days_late(line.name)))
        row += [Shown(", ".join(outcome.looms), Look(ruled=True, wrap=True)), outcome.setups]
        if not facts.valid:
            row.append(flagged(round(outcome.unplanned, 3)))
        if has_woven:
            row.append(round(facts.formulation.quantity_left(line.name), 9))
        if wholes:
            row += wholes.get(line.whole_name, (None, None, None))
        rows.append(row)
    if calendar.dated and all(line.due is None for line in orders):
        # Or Finish would be taken for the due date when the export is opened as an order book.
        header, rows = [*header, tr("Due")], [[*row, None] for row in rows]
    sheet.table(header, rows)


def _without_old_outcome(line: OrderLine) -> OrderLine:
    """An export that was opened as an order book keeps how each order fared then. Its repeated headers are numbered."""
    headers = [header.rstrip("0123456789 ") for header, _ in line.extra]
    if not {tr("Status"), tr("Periods late"), tr("Setups")} <= set(headers):
        return line
    first = max(place for place, header in enumerate(headers) if header == tr("Status"))
    ours = {tr("Status"), tr("Finish"), tr("Periods late"), tr("Days late"), tr("Looms"), tr("Setups")}
    ours |= {tr("Not planned"), tr("Left to weave"), *_whole_headers()}
    kept = (cell for place, cell in enumerate(line.extra) if place < first or headers[place] not in ours)
    return replace(line, extra=tuple(kept))


def _whole_headers() -> list[str]:
    return [tr("Whole order: total"), tr("Whole order: finish"), tr("Whole order: status")]


def _whole_orders(facts: Figures) -> dict[str, Row]:
    """The total, finish and status of each order that has deliveries. The total counts those that are woven too."""
    names = {line.whole_name for line in facts.plan.book.orders if line.line}
    lines = {line.name: line for line in (*facts.plan.finished, *facts.plan.book.orders) if line.whole_name in names}
    deliveries = defaultdict(list)
    for line in lines.values():
        deliveries[line.whole_name].append(line)
    wholes: dict[str, Row] = {}
    for name, own in deliveries.items():
        outcomes = [facts.orders[line.name] for line in own if line.name in facts.formulation.lines]
        total = round(sum(line.quantity for line in own), 9) if len({line.unit for line in own}) == 1 else None
        finish = (
            None if any(each.unplanned_units for each in outcomes) else _finish(outcomes, facts.formulation.calendar)
        )
        wholes[name] = (total, finish, _status(outcomes))
    return wholes


def _finish(outcomes: Sequence[OrderFigures], calendar: Calendar) -> Cell:
    ends = [outcome.finish for outcome in outcomes if outcome.finish is not None]
    return end_of(max(ends), calendar) if ends else None


def _status(outcomes: Sequence[OrderFigures]) -> Cell | Shown:
    if any(outcome.unplanned_units for outcome in outcomes):
        problem = tr("Not fully planned") if any(outcome.runs for outcome in outcomes) else tr("Not planned")
    else:
        problem = tr("Late") if any(outcome.lateness for outcome in outcomes) else ""
    return Shown(problem, RULED_ALERT) if problem else tr("On time")
