"""Tidying a valid schedule at no cost: taking out what it weaves for nothing."""

from collections import defaultdict
from collections.abc import Iterator

from solver.model.pricing import Fault, PricedRun, Pricing, price_loom
from solver.model.problem import Problem
from solver.model.records import Loom, Run
from solver.model.retiming import CrewLoad


def trimmed(problem: Problem, pricing: Pricing) -> list[Run] | None:
    """A valid schedule's runs, cut until none can be shortened with its order complete and the cost no higher.

    None where there is nothing to cut.
    """
    surplus = {order.id: pricing.woven[order.id] - order.work for order in problem.orders}
    is_loose = any(surplus.values()) or any(order.beam for order in problem.orders)
    looms = problem.looms if is_loose else [loom for loom in problem.looms if loom.stops]
    if not looms:
        return None
    agendas: defaultdict[str, list[PricedRun]] = defaultdict(list)
    pins: defaultdict[str, list[Run]] = defaultdict(list)
    for run in pricing.runs:
        agendas[run.loom].append(run)
    for pin in problem.pinned:
        pins[pin.loom].append(pin)
    cuts, before, crews = 0, -1, CrewLoad(problem, pricing)
    while cuts > before:
        before = cuts
        for loom in looms:
            while _shorten_one(problem, loom, agendas[loom.id], pins[loom.id], surplus, crews):
                cuts += 1
    return [_bare(run) for agenda in agendas.values() for run in agenda] if cuts else None


def _bare(run: PricedRun) -> Run:
    return Run(run.loom, run.order, run.start, run.end)


def _shorten_one(
    problem: Problem, loom: Loom, agenda: list[PricedRun], pins: list[Run], surplus: dict[str, int], crews: CrewLoad
) -> bool:
    for position, run in enumerate(agenda):
        assert run.terms is not None
        needed = run.output - surplus[run.order]
        spare = run.working_periods - run.terms.periods_for(needed)
        # A run that carries on with little left on its beam may yield as much if it starts later, on a full one.
        may_start_later = run.setup is None and run.terms.beam is not None
        if needed > 0 and not spare and run.working_periods == run.end - run.start and not may_start_later:
            continue
        held = [pin for pin in pins if run.start <= pin.start < run.end]
        for shorter in _shorter(run, held, spare):
            runs = [*map(_bare, agenda[:position]), *shorter, *map(_bare, agenda[position + 1 :])]
            faults: list[Fault] = []
            after = list(price_loom(problem, loom, runs, faults))
            # Taking a run away changes the next one's setup, and so that order's output.
            left = {item.order: surplus[item.order] for item in agenda}
            for sign, items in ((-1, agenda), (1, after)):
                for item in items:
                    left[item.order] += sign * item.output
            is_as_good = not faults and min(left.values()) >= 0 and _cost(after) <= _cost(agenda) * (1 + 1e-15)
            if is_as_good and crews.exchange(loom, agenda, after):
                agenda[:] = after
                surplus.update(left)
                return True
    return False


def _shorter(run: PricedRun, pins: list[Run], spare: int) -> Iterator[list[Run]]:
    """What may take a run's place. Its order can do without `spare` of its working periods."""
    if not pins:
        yield []
    earliest = max((pin.end for pin in pins), default=run.start + 1)
    if earliest < run.end:
        yield [Run(run.loom, run.order, run.start, max(earliest, run.end - max(spare, 1)))]
    latest = min((pin.start for pin in pins), default=run.end - 1)
    if spare > 1 and run.start < latest:
        yield [Run(run.loom, run.order, min(latest, run.start + spare), run.end)]
    # A run that carries on from period 0 pays for a setup if it starts later, which only a long cut may make up for.
    for start in range(run.start + 1, (latest if run.setup is None else min(latest, run.start + 1)) + 1):
        yield [Run(run.loom, run.order, start, run.end)]


def _cost(agenda: list[PricedRun]) -> float:
    return sum(run.late_cost + run.terms.penalties(run.working_periods) for run in agenda if run.terms)
