"""The thesis's own ways to a schedule of a plain problem."""

from collections.abc import Iterator

from solver.arrays.instance import Instance
from solver.arrays.layout import Array, Mill
from solver.by_loom.windows import common_window
from solver.flows.assignment import on_looms, runs_of_flows
from solver.flows.model import FlowModel
from solver.heuristics import packing
from solver.heuristics.due_dates import by_due_date


def first_schedules(instance: Instance, flow: FlowModel | None) -> Iterator[Array]:
    """By the three packing rules in a common window (7.4), and otherwise from the levelled flow (6.3)."""
    mill, window = instance.mill, common_window(instance)
    if window is not None:
        for rule in (packing.best_fit, packing.first_fit, packing.largest_fit):
            yield packing.decreasing(rule, mill.orders["work"], len(mill.looms), window)
    elif flow is not None:
        yield schedule_of_flows(mill, flow.levelled())


def schedule_of_flows(mill: Mill, flows: Array) -> Array:
    """Agendas with the fewest setups (5.2.2), improved by due date (6.4)."""
    return by_due_date(mill, on_looms(mill, runs_of_flows(flows)))
