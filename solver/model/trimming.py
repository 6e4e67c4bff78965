"""Tidying a valid schedule at no cost: taking out what it weaves for nothing, and closing needless gaps."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from solver.model.pricing import Fault, PricedRun, Pricing, merged_stops, price_loom
from solver.model.problem import Problem
from solver.model.records import Loom, Run


def trimmed(problem: Problem, pricing: Pricing) -> list[Run] | None:
    """A valid schedule's runs, cut until none can be shortened with its order complete and the cost no higher.

    None where there is nothing to cut.
    """
    surplus = {order.id: pricing.woven[order.id] - order.work for order in problem.orders}
    looms = problem.looms if any(surplus.values()) else [loom for loom in problem.looms if loom.stops]
    if not looms:
        return None
    agendas: defaultdict[str, list[PricedRun]] = defaultdict(list)
    pins: defaultdict[str, list[Run]] = defaultdict(list)
    for run in pricing.runs:
        agendas[run.loom].append(run)
    for pin in problem.pinned:
        pins[pin.loom].append(pin)
    cuts, before = 0, -1
    while cuts > before:
        before = cuts
        for loom in looms:
            while _shorten_one(problem, loom, agendas[loom.id], pins[loom.id], surplus):
                cuts += 1
    return [_bare(run) for agenda in agendas.values() for run in agenda] if cuts else None


def moved_up(problem: Problem, runs: Sequence[PricedRun]) -> list[Run] | None:
    """Each run that holds no pin, started as early as its loom and its release allow. None where none can move.

    `runs` are by loom and start.
    """
    pins: defaultdict[str, list[Run]] = defaultdict(list)
    for pin in problem.pinned:
        pins[pin.loom].append(pin)
    moves, loom, free = {}, "", 0
    for run in runs:
        start = max(free if run.loom == loom else 0, problem.order_by_id[run.order].release)
        loom, free = run.loom, run.end
        if start < run.start and not any(run.start <= pin.start < run.end for pin in pins[loom]):
            free = start + run.working_periods
            for stop_start, stop_end in merged_stops(problem.loom_by_id[loom].stops):
                if stop_start <= start < stop_end:
                    start, free = stop_end, free + stop_end - start
                elif stop_start < free:
                    free += max(0, stop_end - max(stop_start, start))
            if start < run.start:
                moves[loom, run.start] = Run(loom, run.order, start, free)
    return [moves.get((run.loom, run.start)) or _bare(run) for run in runs] if moves else None


def _bare(run: PricedRun) -> Run:
    return Run(run.loom, run.order, run.start, run.end)


def _shorten_one(
    problem: Problem, loom: Loom, agenda: list[PricedRun], pins: list[Run], surplus: dict[str, int]
) -> bool:
    for position, run in enumerate(agenda):
        rate = problem.order_by_id[run.order].rate_on(loom)
        if surplus[run.order] < min(rate, run.output) and run.working_periods == run.end - run.start:
            continue
        held = [pin for pin in pins if run.start <= pin.start < run.end]
        for shorter in _shorter(run, held, surplus[run.order] // rate):
            runs = [*map(_bare, agenda[:position]), *shorter, *map(_bare, agenda[position + 1 :])]
            faults: list[Fault] = []
            after = list(price_loom(problem, loom, runs, faults))
            # Taking a run away changes the next one's setup, and so that order's output.
            left = {item.order: surplus[item.order] for item in agenda}
            for sign, items in ((-1, agenda), (1, after)):
                for item in items:
                    left[item.order] += sign * item.output
            if not faults and min(left.values()) >= 0 and _cost(after) <= _cost(agenda) * (1 + 1e-15):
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
    return sum(run.late_cost + (0 if run.setup is None else run.setup.penalty) for run in agenda)
