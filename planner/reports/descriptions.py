"""Orders and runs in words, for tooltips, the details card and print."""

import solver
from planner.model.book import OrderLine
from planner.model.calendar import Calendar
from planner.reports.figures import Figures
from planner.text.formatting import end_text, given_text, number_text, unit_text
from planner.text.language import tr, trn


def quantity_text(line: OrderLine, quantity: float) -> str:
    return f"{number_text(quantity, 0 if quantity >= 100 else 1)} {unit_text(line)}"


def woven_text(figures: Figures, run: solver.PricedRun) -> str:
    return quantity_text(figures.formulation.lines[run.order], figures.quantities(run.order)[run])


def order_text(line: OrderLine) -> str:
    quantity = quantity_text(line, line.quantity)
    if line.woven:
        quantity = tr("{woven} of {ordered} woven", woven=quantity_text(line, line.woven), ordered=quantity)
    return " · ".join(filter(None, (line.customer, line.article, quantity)))


def dates_text(line: OrderLine) -> str:
    released = "" if line.release is None else tr("Release {when}", when=given_text(line.release))
    due = tr("No due date") if line.due is None else tr("Due {when}", when=given_text(line.due))
    return " · ".join(filter(None, (released, due)))


def _wait(finish: int, due: int, calendar: Calendar) -> float:
    """Hours by the wall clock where the plan has dates, since that is how long the customer waits; or else periods."""
    if not calendar.dated:
        return finish - due
    return (calendar.end_of(finish - 1) - calendar.end_of(due - 1)).total_seconds() / 3600


def lateness_text(finish: int, due: int, calendar: Calendar) -> str:
    if not calendar.dated:
        return trn("{n} period", "{n} periods", finish - due)
    hours = _wait(finish, due, calendar)
    if hours < 48:
        return f"{number_text(hours, 1)} h"
    return tr("{days} days", days=number_text(hours / 24, 1 if hours < 240 else 0))


def _finish_and_due(figures: Figures, order: str) -> tuple[int, int]:
    return figures.orders[order].finish or 0, figures.formulation.problem.order_by_id[order].due


def late_by(figures: Figures, order: str) -> str:
    """Empty for an order that is on time."""
    is_late = figures.orders[order].lateness
    return lateness_text(*_finish_and_due(figures, order), figures.formulation.calendar) if is_late else ""


def latest_first(figures: Figures) -> list[str]:
    """The late orders."""
    calendar = figures.formulation.calendar
    return sorted(figures.late, key=lambda name: (-_wait(*_finish_and_due(figures, name), calendar), name))


def status_text(figures: Figures, order: str) -> str:
    fared = figures.orders[order]
    if fared.finish is None:
        return tr("Not planned")
    if fared.unplanned_units:
        left = quantity_text(figures.formulation.lines[order], fared.unplanned)
        return tr("{quantity} not planned", quantity=left)
    when = end_text(fared.finish, figures.formulation.calendar)
    if fared.lateness:
        return tr("Finishes {when}, {time} late", when=when, time=late_by(figures, order))
    return tr("Finishes {when}, on time", when=when)


def signed(number: float) -> str:
    return ("+" if number > 0 else "−") + number_text(abs(number))


def effect_text(before: Figures, after: Figures) -> str:
    """What an edit would cost."""
    more = round(after.cost - before.cost, 2)
    parts = [
        tr("Cost {cost} ({change})", cost=number_text(after.cost), change=signed(more)) if more else tr("Same cost")
    ]
    if late := after.late_orders - before.late_orders:
        parts.append(tr("late orders {change}", change=signed(late)))
    if setups := after.setups - before.setups:
        parts.append(tr("setups {change}", change=signed(setups)))
    if moves := after.changes.moved - before.changes.moved:
        parts.append(tr("moves {change}", change=signed(moves)))
    if crew_faults(after) > crew_faults(before):
        parts.append(tr("more setups than the crews can make"))
    elif _short(after) > _short(before):
        parts.append(tr("leaves work unplanned"))
    elif after.proved:
        parts.append(after.verdict)
    return " · ".join(parts)


def crew_faults(figures: Figures) -> int:
    return sum(fault.kind == "crews" for fault in figures.pricing.faults)


def _short(figures: Figures) -> int:
    return sum(fault.amount for fault in figures.pricing.faults if fault.kind == "short")
