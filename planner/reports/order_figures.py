"""How each order fares in a plan."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import solver
from planner.solving.formulation import Formulation


@dataclass(frozen=True, slots=True)
class OrderFigures:
    """How an order fares.

    `finish` is the end of its last run, or None with no runs, and `lateness` the periods by which that is late.
    `unplanned` is in the order's own unit, and `unplanned_units` in the solver's.
    """

    finish: int | None
    lateness: int
    looms: tuple[str, ...]
    setups: int
    unplanned: float
    unplanned_units: int
    late_cost: float
    runs: tuple[solver.PricedRun, ...]


class OrdersFigures(Mapping[str, OrderFigures]):
    """By name, in the book's order. Each is worked out when it is first asked for, as most edits need only a few."""

    def __init__(self, formulation: Formulation, pricing: solver.Pricing) -> None:
        self._formulation, self._woven = formulation, pricing.woven
        self._known: dict[str, OrderFigures] = {}
        self._runs: defaultdict[str, list[solver.PricedRun]] = defaultdict(list)
        for run in pricing.runs:
            self._runs[run.order].append(run)

    def __iter__(self) -> Iterator[str]:
        return iter(self._woven)

    def __len__(self) -> int:
        return len(self._woven)

    def __getitem__(self, name: str) -> OrderFigures:
        if name not in self._known:
            self._known[name] = self._of_order(self._formulation.problem.order_by_id[name])
        return self._known[name]

    def _of_order(self, order: solver.Order) -> OrderFigures:
        runs, woven = sorted(self._runs[order.id], key=lambda run: run.start), self._woven[order.id]
        missing = max(order.work - woven, 0)
        return OrderFigures(
            finish=max((run.end for run in runs), default=None),
            lateness=max((run.end - order.due for run in runs if run.late_periods), default=0),
            looms=tuple(dict.fromkeys(run.loom for run in runs)),
            setups=sum(run.setup is not None for run in runs),
            unplanned=self._formulation.quantity_left(order.id, woven) if missing else 0,
            unplanned_units=missing,
            late_cost=sum(run.late_cost for run in runs)
            + order.finish_cost(max((run.finish for run in runs), default=order.due)),
            runs=tuple(runs),
        )
