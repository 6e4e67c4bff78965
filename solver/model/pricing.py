"""The one place where a schedule is checked and priced."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from operator import attrgetter
from typing import Literal, NamedTuple

from solver.model.problem import Problem
from solver.model.records import Loom, Order, Run, Setup, merged_stops
from solver.model.rules import Rules, RunTerms, lateness

FaultKind = Literal[
    "unknown",
    "outside",
    "early",
    "overlap",
    "wrong_loom",
    "no_output",
    "short",
    "too_many_runs",
    "pin_missing",
    "crews",
    "deadline",
    "short_run",
    "beam_supply",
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
    "crews": "the setup of {order} on {loom} is one of too many for the crews in period {start}",
    "deadline": "the run of {order} on {loom} over [{start}, {end}) weaves past the order's deadline",
    "short_run": "the run of {order} on {loom} over [{start}, {end}) is {amount} short of the least run",
    "beam_supply": "the setup of {order} on {loom} takes a beam in period {start}, and none is ready",
}


@dataclass(frozen=True, slots=True)
class Fault:
    """A rule that a schedule breaks. `amount` is the units that are short, or the runs over the limit."""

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


class _RunFigures(NamedTuple):
    """Programs may unpack these, so they must stay nine."""

    loom: str
    order: str
    start: int
    end: int
    setup: Setup | None
    working_periods: int
    output: int
    late_periods: int
    late_cost: float


class PricedRun(_RunFigures):
    """A run with what it yields and costs. `setup` is None for a mounted order's run from period 0.

    `price` always fills in `terms`, and the span from the `first` working period to the `finish` of the last. They are
    no part of the tuple.
    """

    terms: RunTerms | None = None
    first: int = 0
    finish: int = 0

    @property
    def beam_changes(self) -> int:
        return self.terms.beam_changes(self.working_periods) if self.terms and self.terms.beam else 0

    @property
    def cost(self) -> float:
        """Of its setup, beam changes, move and late work."""
        return self.late_cost + (self.terms.penalties(self.working_periods) if self.terms else 0)


@dataclass(frozen=True, slots=True)
class Pricing:
    """A schedule's cost and faults. `runs` are by loom and start, with touching runs of an order joined.

    The five costs add up to `cost`. Where the problem has crews, `crew_load` holds those at work in each busy period.
    `finish` holds the end of the last working period of each order that has any.
    """

    cost: float
    setup_cost: float
    late_cost: float
    runs: tuple[PricedRun, ...]
    woven: Mapping[str, int]
    faults: tuple[Fault, ...]
    beam_cost: float = 0
    move_cost: float = 0
    crew_load: Mapping[int, Fraction] = field(default_factory=dict)
    finish_cost: float = 0
    finish: Mapping[str, int] = field(default_factory=dict)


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
    finish: dict[str, int] = {}
    for run in priced:
        if run.output > 0:
            woven[run.order] += run.output
        if run.working_periods and run.finish > finish.get(run.order, 0):
            finish[run.order] = run.finish
    for order in problem.orders:
        if woven[order.id] < order.work:
            faults.append(Fault("short", order.id, amount=order.work - woven[order.id]))
        if order.max_runs is not None and count[order.id] > order.max_runs:
            faults.append(Fault("too_many_runs", order.id, amount=count[order.id] - order.max_runs))
    for pin in problem.pinned:
        if not any(run.order == pin.order and run.start <= pin.start < pin.end <= run.end for run in on_loom[pin.loom]):
            faults.append(Fault("pin_missing", pin.order, pin.loom, pin.start, pin.end))

    crew_load: defaultdict[int, Fraction] = defaultdict(Fraction)
    for run in priced if problem.crews is not None else ():
        for period, share in crew_periods(problem.loom_by_id[run.loom], run):
            crew_load[period] += share
    faults += _crew_faults(problem, crew_load, priced)
    faults += _supply_faults(problem, priced)

    setup_cost = math.fsum([setup.penalty for setup in map(attrgetter("setup"), priced) if setup is not None])
    late_cost = math.fsum(map(attrgetter("late_cost"), priced))
    beam_cost = math.fsum(
        run.beam_changes * run.terms.beam_change.penalty for run in priced if run.terms and run.terms.beam
    )
    move_cost = math.fsum(run.terms.move_penalty for run in (priced if problem.previous else ()) if run.terms)
    finish_cost = math.fsum(problem.order_by_id[order].finish_cost(end) for order, end in finish.items())
    return Pricing(
        cost=tidy(math.fsum([setup_cost, late_cost, beam_cost, move_cost, finish_cost])),
        setup_cost=tidy(setup_cost),
        late_cost=tidy(late_cost),
        runs=tuple(priced),
        woven=woven,
        faults=tuple(faults),
        beam_cost=tidy(beam_cost),
        move_cost=tidy(move_cost),
        crew_load=dict(crew_load),
        finish_cost=tidy(finish_cost),
        finish=finish,
    )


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
    """One loom's runs, priced. `given` holds the arguments of `_agenda`, which can see nothing else."""

    given: tuple[Rules, Loom, str | None, list[Run], list[Order]]
    joined: list[Run]
    priced: list[PricedRun]
    faults: list[Fault]


def _agenda(rules: Rules, loom: Loom, article: str | None, runs: list[Run], orders: list[Order]) -> _Agenda:
    faults: list[Fault] = []
    joined, by_id = _joined(runs, faults), {order.id: order for order in orders}
    priced = list(_priced(rules, loom, article, joined, [by_id[run.order] for run in joined], faults))
    return _Agenda((rules, loom, article, runs, orders), joined, priced, faults)


# The last call's agendas, by loom. They are never changed, and taken only for equal input, so threads can share them.
_last_agendas: dict[str, _Agenda] = {}


def _priced_agendas(problem: Problem, on_loom: Mapping[str, list[Run]]) -> dict[str, _Agenda]:
    """Most schedules differ from the one before on a few looms, and only those are priced again."""
    global _last_agendas
    known, agendas, orders, rules = _last_agendas, {}, problem.order_by_id, problem.rules
    # Equal rules become the very same object, so that a long table of changeovers is compared once.
    rules = next((old for agenda in islice(known.values(), 1) if (old := agenda.given[0]) == rules), rules)
    for loom in problem.looms:
        if runs := on_loom.get(loom.id):
            given = (rules, loom, problem.first_article(loom), runs, [orders[run.order] for run in runs])
            agenda = known.get(loom.id)
            agendas[loom.id] = agenda if agenda is not None and agenda.given == given else _agenda(*given)
    _last_agendas = agendas
    return agendas


def tidy(cost: float) -> float:
    """A cost without binary noise: 35 for 35.0, and 0.3 for 0.1 + 0.2."""
    return int(cost) if cost == int(cost) else float(f"{cost:.15g}")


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


def price_loom(
    problem: Problem, loom: Loom, runs: list[Run], faults: list[Fault], before: Sequence[PricedRun] = ()
) -> list[PricedRun]:
    """Price the runs that follow `before` on a loom, and add to `faults` what is wrong with each."""
    article = problem.order_by_id[before[-1].order].article if before else problem.first_article(loom)
    runs = _joined(runs, faults) if len(runs) > 1 else runs
    return list(_priced(problem.rules, loom, article, runs, [problem.order_by_id[run.order] for run in runs], faults))


def _priced(
    rules: Rules, loom: Loom, article: str | None, runs: list[Run], orders: list[Order], faults: list[Fault]
) -> Iterator[PricedRun]:
    stops, mounted = merged_stops(loom.stops), loom.mounted
    for run, order in zip(runs, orders, strict=True):
        start, end = run.start, run.end
        working, begins, finish = end - start, start, end
        late, late_by = lateness(start, end, order.due)
        for stop_start, stop_end in stops:
            if stop_start < end and start < stop_end:
                first, last = max(start, stop_start), min(end, stop_end)
                stopped_late, stopped_late_by = lateness(first, last, order.due)
                working, late, late_by = working - (last - first), late - stopped_late, late_by - stopped_late_by
                begins, finish = last if first == start else begins, first if last == end else finish
        terms = rules.terms(loom, order, article, carries_on=start == 0 and mounted == order.id)
        output = terms.output(working)
        if 0 <= start < order.release:
            faults.append(Fault("early", order.id, loom.id, start, end))
        if output < 1:
            faults.append(Fault("no_output" if terms.rate else "wrong_loom", order.id, loom.id, start, end))
        elif output < terms.min_run:
            faults.append(Fault("short_run", order.id, loom.id, start, end, terms.min_run - output))
        if order.deadline is not None and working and finish > order.deadline:
            faults.append(Fault("deadline", order.id, loom.id, start, end))
        priced = PricedRun(loom.id, order.id, start, end, terms.setup, working, output, late, order.weight * late_by)
        priced.terms, priced.first, priced.finish = terms, begins, finish
        yield priced
        article, mounted = order.article, None


def crew_periods(loom: Loom, run: PricedRun) -> Iterator[tuple[int, Fraction]]:
    """The periods in which a run's setup takes a crew, with the share of it."""
    if run.terms is not None and (shares := run.terms.crew_shares(run.working_periods)):
        stops = merged_stops(loom.stops)
        working = (period for period in range(run.start, run.end) if not any(a <= period < b for a, b in stops))
        yield from zip(working, shares, strict=False)


def _crew_faults(problem: Problem, load: Mapping[int, Fraction], runs: list[PricedRun]) -> Iterator[Fault]:
    """A fault for each setup that is under way in a period with too few crews, at the first such period."""
    overloaded = {period for period, crews in load.items() if crews > (problem.crews_in(period) or 0)}
    for run in runs if overloaded else ():
        for period, _ in crew_periods(problem.loom_by_id[run.loom], run):
            if period in overloaded:
                yield Fault("crews", run.order, run.loom, period, period + 1)
                break


def _supply_faults(problem: Problem, runs: list[PricedRun]) -> Iterator[Fault]:
    """A fault for each setup that takes a beam which is not ready by then. Earlier setups are served first."""
    if not problem.beam_supply:
        return
    taking = sorted((run for run in runs if run.terms and run.terms.takes_beam), key=attrgetter("first"))
    taken = [0] * len(problem.beam_supply)
    for run in taking:
        warp = problem.rules.warp(problem.order_by_id[run.order].article)
        supplies = [(number, supply) for number, supply in enumerate(problem.beam_supply) if supply.serves(warp)]
        if any(
            taken[number] >= min(supply.ready[max(run.first, 0) :], default=math.inf) for number, supply in supplies
        ):
            yield Fault("beam_supply", run.order, run.loom, run.first, run.first + 1)
            continue
        for number, _ in supplies:
            taken[number] += 1
