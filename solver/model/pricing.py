"""The one place where a schedule is checked and priced."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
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
    on_loom = _by_loom(problem, runs, faults)
    priced: list[PricedRun] = []
    for loom_id, agenda in _priced_agendas(problem, on_loom).items():
        on_loom[loom_id] = agenda.joined
        priced += agenda.priced
        faults += agenda.faults

    woven, count = dict.fromkeys(problem.order_by_id, 0), Counter(map(attrgetter("order"), priced))
    for order_id, output in map(attrgetter("order", "output"), priced):
        if output > 0:
            woven[order_id] += output
    for order in problem.orders:
        if woven[order.id] < order.work:
            faults.append(Fault("short", order.id, amount=order.work - woven[order.id]))
        if order.max_runs is not None and count[order.id] > order.max_runs:
            faults.append(Fault("too_many_runs", order.id, amount=count[order.id] - order.max_runs))
    for pin in problem.pinned:
        if not any(run.order == pin.order and run.start <= pin.start < pin.end <= run.end for run in on_loom[pin.loom]):
            faults.append(Fault("pin_missing", pin.order, pin.loom, pin.start, pin.end))

    setup_cost = math.fsum([setup.penalty for setup in map(attrgetter("setup"), priced) if setup is not None])
    late_cost = math.fsum(map(attrgetter("late_cost"), priced))
    return Pricing(tidy(setup_cost + late_cost), tidy(setup_cost), tidy(late_cost), tuple(priced), woven, tuple(faults))


def _by_loom(problem: Problem, runs: Iterable[Run], faults: list[Fault]) -> defaultdict[str, list[Run]]:
    """The runs that can be priced at all."""
    on_loom: defaultdict[str, list[Run]] = defaultdict(list)
    orders, looms, horizon = problem.order_by_id, problem.loom_by_id, problem.horizon
    for run in runs:
        if run.loom not in looms or run.order not in orders:
            faults.append(Fault("unknown", run.order, run.loom, run.start, run.end))
        elif 0 <= run.start < run.end <= horizon:
            on_loom[run.loom].append(run)
        else:
            faults.append(Fault("outside", run.order, run.loom, run.start, run.end))
            if run.start < run.end:
                on_loom[run.loom].append(run)
    return on_loom


class _Agenda(NamedTuple):
    """One loom's runs, priced. `given` is all that the rest depends on."""

    given: tuple[object, ...]
    joined: list[Run]
    priced: list[PricedRun]
    faults: list[Fault]


# The last call's agendas, by loom. They are never changed, and taken only for equal input, so threads can share them.
_last_agendas: dict[str, _Agenda] = {}


def _priced_agendas(problem: Problem, on_loom: Mapping[str, list[Run]]) -> dict[str, _Agenda]:
    """Most schedules differ from the one before on a few looms, and only those are priced again."""
    global _last_agendas
    known, agendas, orders = _last_agendas, {}, problem.order_by_id
    setups: object = (problem.setup_penalty, problem.setup_time, problem.same_article, problem.changeovers)
    # Equal setups become the very same object, so that a long table of changeovers is compared once.
    setups = next((old for agenda in islice(known.values(), 1) if (old := agenda.given[0]) == setups), setups)
    for loom in problem.looms:
        if runs := on_loom.get(loom.id):
            given = (setups, runs, [orders[run.order] for run in runs], loom, problem.first_article(loom))
            agenda = known.get(loom.id)
            if agenda is None or agenda.given != given:
                faults: list[Fault] = []
                joined = _joined(runs, faults)
                agenda = _Agenda(given, joined, list(price_loom(problem, loom, joined, faults)), faults)
            agendas[loom.id] = agenda
    _last_agendas = agendas
    return agendas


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
    last, *later = sorted(runs, key=attrgetter("start", "end"))
    joined, busy_until = [last], last.end
    for run in later:
        if run.start < busy_until:
            faults.append(Fault("overlap", run.order, run.loom, run.start, min(run.end, busy_until)))
        if last.end == run.start and last.order == run.order:
            joined[-1] = last = Run(run.loom, run.order, last.start, run.end)
        else:
            joined.append(last := run)
        if run.end > busy_until:
            busy_until = run.end
    return joined


def _lateness(start: int, end: int, due: int) -> tuple[int, int]:
    """How many of the periods [start, end) are late, and by how many periods in all."""
    first = max(start, due)
    if end <= first:
        return 0, 0
    return end - first, (end - first) * (first + end + 1 - 2 * due) // 2


def price_loom(problem: Problem, loom: Loom, runs: list[Run], faults: list[Fault]) -> Iterator[PricedRun]:
    """Price one loom's runs, given joined and in time order, and add to `faults` what is wrong with each."""
    article, stops, orders = problem.first_article(loom), merged_stops(loom.stops), problem.order_by_id
    mounted = loom.mounted
    for run in runs:
        order, start, end = orders[run.order], run.start, run.end
        working = end - start
        late, lateness = _lateness(start, end, order.due) if end > order.due else (0, 0)
        for stop_start, stop_end in stops:
            if stop_start < end and start < stop_end:
                first, last = max(start, stop_start), min(end, stop_end)
                stopped_late, stopped_lateness = _lateness(first, last, order.due)
                working, late, lateness = working - (last - first), late - stopped_late, lateness - stopped_lateness
        setup = None if start == 0 and mounted == order.id else problem.setup_between(article, order.article)
        rate = order.rate_on(loom)
        output = rate * working - (setup_loss(rate, setup.time) if setup is not None and setup.time else 0)
        if 0 <= start < order.release:
            faults.append(Fault("early", order.id, loom.id, start, end))
        if output < 1:
            faults.append(Fault("no_output" if rate else "wrong_loom", order.id, loom.id, start, end))
        yield PricedRun(loom.id, order.id, start, end, setup, working, output, late, order.weight * lateness)
        article, mounted = order.article, None
