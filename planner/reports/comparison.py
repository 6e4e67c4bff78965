"""The orders that fare differently in two plans."""

from dataclasses import dataclass
from typing import Literal

from planner.model.plan import Plan
from planner.reports.descriptions import late_by
from planner.reports.figures import Figures, figures
from planner.text.formatting import end_text, names_text
from planner.text.language import tr

ChangeKind = Literal["later", "earlier", "added", "removed", "other"]
_MOST_TELLING_FIRST: tuple[ChangeKind, ...] = ("later", "earlier", "added", "removed", "other")


@dataclass(frozen=True, slots=True)
class OrderChange:
    """An order that fares differently. `before` and `after` say how, in words."""

    order: str
    kind: ChangeKind
    before: str
    after: str


def compare(plan_a: Plan, plan_b: Plan) -> list[OrderChange]:
    """What changes from the first plan to the second; orders that finish later come first. Raises InvalidBook."""
    before, after = figures(plan_a), figures(plan_b)
    changes = [
        OrderChange(name, kind, _outcome_text(before, name), _outcome_text(after, name))
        for name in dict.fromkeys([*before.orders, *after.orders])
        if (kind := _change(before, after, name))
    ]
    return sorted(changes, key=lambda change: _MOST_TELLING_FIRST.index(change.kind))


def _change(before: Figures, after: Figures, name: str) -> ChangeKind | None:
    if name not in before.orders or name not in after.orders:
        return "added" if name in after.orders else "removed"
    old, new = before.orders[name], after.orders[name]
    if old.finish is not None and new.finish is not None:
        first, second = before.formulation.calendar, after.formulation.calendar
        # The two may differ in start or period, so dates are compared where both have them.
        if first.dated and second.dated:
            shift = (second.end_of(new.finish - 1) - first.end_of(old.finish - 1)).total_seconds()
        else:
            shift = new.finish * second.period_seconds - old.finish * first.period_seconds
        if shift:
            return "later" if shift > 0 else "earlier"
    return "other" if _outcome_text(before, name) != _outcome_text(after, name) else None


def _outcome_text(facts: Figures, name: str) -> str:
    outcome = facts.orders.get(name)
    if outcome is None:
        return tr("not in this plan")
    if outcome.finish is None:
        return tr("not planned")
    state = tr("{time} late", time=late_by(facts, name)) if outcome.lateness else tr("on time")
    return tr(
        "{finish}, {state}, on {looms}",
        finish=end_text(outcome.finish, facts.formulation.calendar),
        state=tr("not fully planned") if outcome.unplanned_units else state,
        looms=names_text(sorted(outcome.looms)),
    )
