"""Orders and runs in words, for tooltips, the details card and print."""

from collections.abc import Mapping

import solver
from planner.model.book import OrderLine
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
    priority = tr("Priority {name}", name=line.priority) if line.priority else ""
    finishing = tr("{days} days of finishing", days=number_text(line.finishing_days)) if line.finishing_days else ""
    return " · ".join(filter(None, (released, due, finishing, priority, tr("Must ship") if line.must_ship else "")))


def lateness_text(figures: Figures, days: float) -> str:
    """Of `Figures.days_late`; empty for none."""
    if not figures.formulation.calendar.dated:
        return trn("{n} period", "{n} periods", int(days)) if days else ""
    return "" if not days else tr("1 day") if days == 1 else tr("{days} days", days=number_text(days, 1))


def days_late_title(figures: Figures) -> str:
    return tr("Days late") if figures.formulation.calendar.dated else tr("Periods late")


def late_by(figures: Figures, order: str) -> str:
    """Empty for an order that is on time."""
    return lateness_text(figures, figures.days_late(order))


def latest_first(figures: Figures) -> list[str]:
    """The late orders."""
    return sorted(figures.late, key=lambda name: (-figures.days_late(name), name))


def headline(figures: Figures) -> dict[str, float]:
    """The three figures that a plan is judged by, under their names."""
    if not figures.aims_on_time:
        return {tr("Late orders"): figures.late_orders, tr("Setups"): figures.setups, tr("Cost"): figures.cost}
    return measures(figures)


def measures(figures: Figures) -> dict[str, float]:
    """Those that mean the same under any aim and any penalties."""
    setups = (
        {tr("Setup hours"): figures.setup_hours}
        if figures.plan.book.settings.setup_hours
        else {tr("Setups"): figures.setups}
    )
    return {tr("Late orders"): figures.late_orders, days_late_title(figures): figures.total_days_late, **setups}


def measures_text(counts: Mapping[str, float]) -> str:
    return " · ".join(f"{name}: {number_text(count)}" for name, count in counts.items())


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
    if after.aims_on_time:
        days = round(after.total_days_late - before.total_days_late, 1)
        parts = [f"{days_late_title(after)} {signed(days)}" if days else tr("Same lateness")]
    else:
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
