"""The one place where a schedule is checked and priced."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import Literal, NamedTuple

from solver.model.checks import exact
from solver.model.problem import Problem
from solver.model.records import Loom, Run, Setup

FaultKind = Literal[
    "unknown", "outside", "early", "overlap", "wrong_loom", "no_output", "short", "too_many_runs", "pin_missing"
]

_WORDING: dict[FaultKind, str] = {
    "unknown": "a run names loom {loom} or order {order}, which the problem does not have",
    "outside": "the run of {order} on {loom} over [{start}, {end}) is empty or outside the horizon",
    "early": "the run of {order} on {loom} starts at {start}, before the order's release",
    "overlap": "the run of {order} on {loom} overlaps another over [{start}, {end})",
    "wrong_loom": "loom {loom} cannot weave order {order}",
    "no_output": "the run of {order} on {loom} over [{start}, {end}) yields nothing",
    "short": "order {order} is {amount} short of its work",
    "too_many_runs": "order {order} is {amount} over its limit on runs",
    "pin_missing": "no run of {order} on {loom} covers the pin over [{start}, {end})",
}


@dataclass(frozen=True, slots=True)
class Fault:
    """A rule that a schedule breaks. `amount` is the work that is short, or the runs over the limit."""

    kind: FaultKind
    order: str
    loom: str | None = None
    start: int = 0
    end: int = 0
    amount: int = 0

    def __str__(self) -> str:
        return _WORDING[self.kind].format(
            order=self.order, loom=self.loom, start=self.start, end=self.end, amount=self.amount
        )


class PricedRun(NamedTuple):
    """A run with what it yields and costs. `setup` is None for a mounted order's run from period 0."""

    loom: str
    order: str
    start: int
    end: int
    setup: Setup | None
    working_periods: int
    output: int
    late_periods: int
    late_cost: float


@dataclass(frozen=True, slots=True)
class Pricing:
    """A schedule's cost and faults. `runs` are by loom and start, with touching runs of an order joined."""

    cost: float
    setup_cost: float
    late_cost: float
    runs: tuple[PricedRun, ...]
    woven: Mapping[str, int]
    faults: tuple[Fault, ...]


def price(problem: Problem, runs: Iterable[Run]) -> Pricing:
    """Check and price any schedule, whole or not. It is valid where `faults` is empty."""
    faults: list[Fault] = []
    on_loom: defaultdict[str, list[Run]] = defaultdict(list)
    orders, looms = problem.order_by_id, problem.loom_by_id
    for run in runs:
        if run.loom not in looms or run.order not in orders:
            faults.append(Fault("unknown", run.order, run.loom, run.start, run.end))
            continue
        if not 0 <= run.start < run.end <= problem.horizon:
            faults.append(Fault("outside", run.order, run.loom, run.start, run.end))
        if run.start < run.end:
            on_loom[run.loom].append(run)

    priced: list[PricedRun] = []
    for loom in problem.looms:
        if loom.id in on_loom:
            on_loom[loom.id] = _joined(on_loom[loom.id], faults)
            priced.extend(price_loom(problem, loom, on_loom[loom.id], faults))

    woven = dict.fromkeys(orders, 0)
    for item in priced:
        woven[item.order] += max(item.output, 0)
    count = Counter(item.order for item in priced)
    for order in problem.orders:
        if woven[order.id] < order.work:
            faults.append(Fault("short", order.id, amount=order.work - woven[order.id]))
        if order.max_runs is not None and count[order.id] > order.max_runs:
            faults.append(Fault("too_many_runs", order.id, amount=count[order.id] - order.max_runs))
    for pin in problem.pinned:
        if not any(run.order == pin.order and run.start <= pin.start < pin.end <= run.end for run in on_loom[pin.loom]):
            faults.append(Fault("pin_missing", pin.order, pin.loom, pin.start, pin.end))

    setup_cost = math.fsum(item.setup.penalty for item in priced if item.setup is not None)
    late_cost = math.fsum(item.late_cost for item in priced)
    return Pricing(tidy(setup_cost + late_cost), tidy(setup_cost), tidy(late_cost), tuple(priced), woven, tuple(faults))


def tidy(cost: float) -> float:
    """A cost without binary noise: 35 for 35.0, and 0.3 for 0.1 + 0.2."""
    return int(cost) if cost == int(cost) else float(f"{cost:.15g}")


@lru_cache(maxsize=4096)
def setup_loss(rate: int, time: float) -> int:
    """The output that a setup takes from its run."""
    return math.ceil(rate * exact(time))


@lru_cache(maxsize=4096)
def merged_stops(stops: tuple[tuple[int, int], ...]) -> tuple[tuple[int, int], ...]:
    """The same stopped periods, as spans in time order that do not touch."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(stops):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        elif start < end:
            merged.append((start, end))
    return tuple(merged)


def _joined(runs: list[Run], faults: list[Fault]) -> list[Run]:
    joined: list[Run] = []
    busy_until = None
    for run in sorted(runs, key=attrgetter("start", "end")):
        if busy_until is not None and run.start < busy_until:
            faults.append(Fault("overlap", run.order, run.loom, run.start, min(run.end, busy_until)))
        if joined and joined[-1].end == run.start and joined[-1].order == run.order:
            joined[-1] = Run(run.loom, run.order, joined[-1].start, run.end)
        else:
            joined.append(run)
        busy_until = run.end if busy_until is None else max(busy_until, run.end)
    return joined


def _lateness(start: int, end: int, due: int) -> tuple[int, int]:
    """How many of the periods [start, end) are late, and by how many periods in all."""
    first = max(start, due)
    if end <= first:
        return 0, 0
    return end - first, (end - first) * (first + end + 1 - 2 * due) // 2


def price_loom(problem: Problem, loom: Loom, runs: list[Run], faults: list[Fault]) -> Iterator[PricedRun]:
    """Price one loom's runs, given joined and in time order, and add to `faults` what is wrong with each."""
    article, stops = problem.first_article(loom), merged_stops(loom.stops)
    for position, run in enumerate(runs):
        order, start, end = problem.order_by_id[run.order], run.start, run.end
        working = end - start
        late, lateness = _lateness(start, end, order.due)
        for stop_start, stop_end in stops:
            if stop_start < end and start < stop_end:
                first, last = max(start, stop_start), min(end, stop_end)
                stopped_late, stopped_lateness = _lateness(first, last, order.due)
                working, late, lateness = working - (last - first), late - stopped_late, lateness - stopped_lateness

        carries_on = position == 0 and start == 0 and loom.mounted == order.id
        setup = None if carries_on else problem.setup_between(article, order.article)
        rate = order.rate_on(loom)
        output = rate * working - (setup_loss(rate, setup.time) if setup is not None and setup.time else 0)
        if 0 <= start < order.release:
            faults.append(Fault("early", order.id, loom.id, start, end))
        if output < 1:
            faults.append(Fault("no_output" if rate else "wrong_loom", order.id, loom.id, start, end))
        yield PricedRun(loom.id, order.id, start, end, setup, working, output, late, order.weight * lateness)
        article = order.article
