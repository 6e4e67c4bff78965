"""A schedule that is built a run at a time, and never breaks a rule of a loom, a run limit or the crews' limit."""

import math
from bisect import bisect_left, insort
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from solver.model.pricing import Fault, PricedRun, crew_periods, price_loom
from solver.model.problem import Problem
from solver.model.records import Loom, Order, Run
from solver.model.rules import RunTerms, crew_shares

# Crews are added up in floats, for speed. `price` has the last word.
_CREW_TOLERANCE = 1e-9


@lru_cache(maxsize=4096)
def _working_periods(stops: tuple[tuple[int, int], ...], horizon: int) -> Sequence[int]:
    stopped = {period for start, end in stops for period in range(max(start, 0), min(end, horizon))}
    return [period for period in range(horizon) if period not in stopped]


class PartialSchedule:
    """`short` is what each order still lacks, and `looms_of` holds the looms on which it has a run."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.agendas: dict[str, list[PricedRun]] = {loom.id: [] for loom in problem.looms}
        self.working = {loom.id: _working_periods(loom.stops, problem.horizon) for loom in problem.looms}
        self.short = {order.id: order.work for order in problem.orders}
        self.looms_of: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._run_counts: Counter[str] = Counter()
        periods = range(0 if problem.crews is None else problem.horizon)
        self._spare_crews = [float(problem.crews_in(period) or 0) + _CREW_TOLERANCE for period in periods]
        # Each loom's busy or stopped periods and its number, least first.
        self._loads = {
            loom.id: (problem.horizon - len(self.working[loom.id]), number) for number, loom in enumerate(problem.looms)
        }
        self._by_load = sorted(self._loads.values())

    def runs(self) -> list[Run]:
        return [Run(*run[:4]) for agenda in self.agendas.values() for run in agenda]

    def runs_left(self, order: Order) -> float:
        return math.inf if order.max_runs is None else order.max_runs - self._run_counts[order.id]

    def least_loaded(self, order: Order) -> Iterator[Loom]:
        """The looms that can weave the order."""
        looms, rates = self.problem.looms, order.rates
        return (looms[number] for _, number in self._by_load if rates is None or rates.get(looms[number].type))

    def gaps(self, loom: Loom) -> Iterator[tuple[int, int, str | None]]:
        """Each idle span, with the article that the loom then holds."""
        free, article = 0, self.problem.first_article(loom)
        for run in self.agendas[loom.id]:
            if free < run.start:
                yield free, run.start, article
            free, article = run.end, self.problem.order_by_id[run.order].article
        if free < self.problem.horizon:
            yield free, self.problem.horizon, article

    def tick(self, loom: Loom, period: int) -> int:
        """How many working periods the loom has before this one."""
        return bisect_left(self.working[loom.id], period)

    def first_tick_with_crew(self, loom: Loom, terms: RunTerms, first: int, last: int) -> int:
        """The first of the ticks [first, last) from which the run's setup finds its crew, or else `last`."""
        if not (self._spare_crews and terms.takes_crew and terms.setup and terms.setup.time):
            return first
        shares = [float(share) for share in crew_shares(min(terms.setup.time, self.problem.horizon))]
        working, spare = self.working[loom.id], self._spare_crews
        for tick in range(first, last - len(shares) + 1):
            if spare[working[tick]] >= shares[0] and all(
                spare[working[tick + step]] >= share for step, share in enumerate(shares)
            ):
                return tick
        return last

    def add(self, run: Run) -> bool:
        """Take the run in, joined with those of its order that it touches, unless that breaks a rule or gains nothing.

        It may change the next run's setup, and so leave that one's order short.
        """
        loom, before = self.problem.loom_by_id[run.loom], self.agendas[run.loom]
        runs = _with_run([Run(*other[:4]) for other in before], run)
        if runs is None or (len(runs) > len(before) and self.runs_left(self.problem.order_by_id[run.order]) < 1):
            return False
        faults: list[Fault] = []
        after = list(price_loom(self.problem, loom, runs, faults))
        if faults or not self._take_crews(loom, before, after):
            return False
        for sign, agenda in ((-1, before), (1, after)):
            for each in agenda:
                self.short[each.order] -= sign * each.output
                self._run_counts[each.order] += sign
        self.agendas[loom.id] = after
        self.looms_of[run.order][loom.id] = None
        load, number = self._loads[loom.id]
        del self._by_load[bisect_left(self._by_load, (load, number))]
        load += sum(each.working_periods for each in after) - sum(each.working_periods for each in before)
        self._loads[loom.id] = load, number
        insort(self._by_load, (load, number))
        return True

    def _take_crews(self, loom: Loom, before: list[PricedRun], after: list[PricedRun]) -> bool:
        if not self._spare_crews:
            return True
        more: defaultdict[int, float] = defaultdict(float)
        for sign, runs in ((-1, set(before) - set(after)), (1, set(after) - set(before))):
            for run in runs:
                for period, share in crew_periods(loom, run):
                    more[period] += sign * float(share)
        if any(crews > self._spare_crews[period] for period, crews in more.items()):
            return False
        for period, crews in more.items():
            self._spare_crews[period] -= crews
        return True


def _with_run(runs: list[Run], new: Run) -> list[Run] | None:
    """A loom's runs in time order, with one more. None where it overlaps another order's, or adds no period."""
    kept, start, end = [], new.start, new.end
    for run in runs:
        if run.order == new.order and run.start <= new.end and new.start <= run.end:
            if run.start <= new.start and new.end <= run.end:
                return None
            start, end = min(start, run.start), max(end, run.end)
        elif run.start < new.end and new.start < run.end:
            return None
        else:
            kept.append(run)
    return sorted([*kept, Run(new.loom, new.order, start, end)], key=lambda run: run.start)
