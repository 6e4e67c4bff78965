"""A way to weave one order by a date, and what it does to the rest of the plan."""

from dataclasses import dataclass
from functools import cached_property

from planner.reports.descriptions import late_by, latest_first, signed
from planner.reports.figures import Figures
from planner.text.language import tr


@dataclass(frozen=True, eq=False)
class Offer:
    """`after` is the plan with the order so woven."""

    order: str
    before: Figures
    after: Figures

    @property
    def finish(self) -> int:
        return self.after.orders[self.order].finish or 0

    @property
    def looms(self) -> tuple[str, ...]:
        return self.after.orders[self.order].looms

    @property
    def more_setups(self) -> int:
        return self.after.setups - self.before.setups

    @property
    def more_cost(self) -> float:
        """With the moves, as a repair weighs it."""
        return round(self.after.pricing.cost - self.before.pricing.cost, 2)

    @cached_property
    def delayed(self) -> list[str]:
        """The other orders that become late, or later than they were; the latest first."""
        before, after = self.before.orders, self.after.orders
        return [
            name
            for name in latest_first(self.after)
            if name != self.order and after[name].lateness > before[name].lateness
        ]

    @property
    def delays(self) -> list[str]:
        """The same, in words."""
        return [tr("{order} ({time} late)", order=name, time=late_by(self.after, name)) for name in self.delayed]

    @property
    def cost_text(self) -> str:
        """In days late, where costs are only points."""
        days = round(self.after.total_days_late - self.before.total_days_late, 1)
        more = days if self.after.aims_on_time else self.more_cost
        return signed(more) if more else "0"
