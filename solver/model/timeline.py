"""Lays runs on looms, for the draft and for all that changes a schedule by hand.

The local search's `timing_kernels` is the compiled twin of this module, and a property test holds the two equal.
"""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import accumulate, groupby
from operator import attrgetter

from solver.model.checks import exact
from solver.model.pricing import Fault, PricedRun, crew_periods, price_loom
from solver.model.problem import Problem
from solver.model.records import BeamSupply, Loom, Run
from solver.model.rules import RunTerms

Agenda = Sequence[PricedRun]


class Timeline:
    """Each loom's agenda, with the crews and the beams that its setups take. `runs` are as `price` gives them.

    Only `take` changes it. The rest ask about a loom's next run behind the runs `before`, which stand in for the
    loom's own agenda, while all other looms keep theirs.
    """

    def __init__(self, problem: Problem, runs: Iterable[PricedRun] = ()) -> None:
        self.problem = problem
        self.agendas: dict[str, Agenda] = dict.fromkeys(problem.loom_by_id, ())
        self.woven: Counter[str] = Counter()
        self.run_counts: Counter[str] = Counter()
        self.pins: defaultdict[str, list[Run]] = defaultdict(list)
        for pin in problem.pinned:
            self.pins[pin.loom].append(pin)
        self._crews = _Crews(problem)
        self._supplies = [_Supply(problem, supply) for supply in problem.beam_supply]
        self._resources: list[_Crews | _Supply] = [self._crews, *self._supplies]
        for loom, agenda in groupby(runs, attrgetter("loom")):
            self.take(loom, tuple(agenda))

    def runs(self) -> list[Run]:
        return [Run(*run[:4]) for agenda in self.agendas.values() for run in agenda]

    def take(self, loom: str, agenda: Agenda) -> None:
        """Make these a loom's runs, whatever rules they break."""
        for sign, runs in ((-1, self.agendas[loom]), (1, agenda)):
            for run in runs:
                self.woven[run.order] += sign * max(run.output, 0)
                self.run_counts[run.order] += sign
        self.agendas[loom] = agenda
        for resource in self._resources:
            resource.book(self.problem.loom_by_id[loom], agenda)

    def checked(self, loom: str, runs: Iterable[Run]) -> Agenda | None:
        """These runs as a loom's agenda; None where they break a rule, or leave a pin that is covered now."""
        record, faults = self.problem.loom_by_id[loom], list[Fault]()
        agenda = price_loom(self.problem, record, list(runs), faults)
        if faults or (agenda and (agenda[0].start < 0 or agenda[-1].end > self.problem.horizon)):
            return None
        if any(covers(self.agendas[loom], pin) and not covers(agenda, pin) for pin in self.pins[loom]):
            return None
        counts = Counter(run.order for run in agenda)
        counts.subtract(run.order for run in self.agendas[loom])
        if any(more > self.runs_left(order) for order, more in counts.items()):
            return None
        return agenda if all(resource.suffices(record, agenda) for resource in self._resources) else None

    def runs_left(self, order: str) -> float:
        limit = self.problem.order_by_id[order].max_runs
        return math.inf if limit is None else limit - self.run_counts[order]

    def next_run(self, loom: str, before: Agenda, order: str, units: int, wanted: int = 0) -> Run:
        """The first and shortest run from `wanted` on that yields so many units, and covers any pin that it meets."""
        start = self.first_start(loom, before, order, wanted)
        end = self.end_for(loom, before, order, start, units)
        for pin in self.pins[loom]:
            if pin.order == order and start <= pin.start < end:
                end = max(end, pin.end)
        return Run(loom, order, start, end)

    def first_start(self, loom: str, before: Agenda, order: str, wanted: int = 0, behind: Agenda = ()) -> int:
        """The first period from `wanted` with the loom free, the order released, a beam ready and a crew at hand.

        The runs `behind` keep their beams. Where no crew ever comes, it is the horizon.
        """
        start = max(wanted, before[-1].end if before else 0, self.problem.order_by_id[order].release)
        if self._goes_on(loom, before, order, start):
            return start
        record, (terms, _) = self.problem.loom_by_id[loom], self.terms(loom, before, order, start)
        if terms.takes_beam:
            start = max(start, self.first_beam(loom, (*before, *behind), order))
        return self._crews.first_start(record, terms, record.next_working(start))

    def first_beam(self, loom: str, agenda: Agenda, order: str) -> int:
        """When the order could have a beam, with none taken from this agenda's setups or the other looms'."""
        record = self.problem.loom_by_id[loom]
        return max((supply.next_ready(record, agenda) for supply in self._supplies if supply.serves(order)), default=0)

    def end_for(self, loom: str, before: Agenda, order: str, start: int, units: int) -> int:
        """The end of the shortest run from `start` that yields so many units, and no less than the least run."""
        terms, used = self.terms(loom, before, order, start)
        periods = terms.periods_for(max(units, 1) + (terms.output(used) if used else 0)) - used
        return self.problem.loom_by_id[loom].end_after(start, max(periods, 1))

    def output(self, before: Agenda, run: Run) -> int:
        """What a run adds to its order."""
        terms, used = self.terms(run.loom, before, run.order, run.start)
        periods = self.problem.loom_by_id[run.loom].working_periods(run.start, run.end)
        return terms.output(used + periods) - (terms.output(used) if used else 0)

    def extended(self, before: Agenda, run: Run) -> Agenda:
        """The agenda with one more run at its end, joined to the last where it goes on from that."""
        if before and self._goes_on(run.loom, before, run.order, run.start):
            before, run = before[:-1], Run(run.loom, run.order, before[-1].start, run.end)
        return (*before, *price_loom(self.problem, self.problem.loom_by_id[run.loom], [run], [], before))

    def terms(self, loom: str, before: Agenda, order: str, start: int) -> tuple[RunTerms, int]:
        """A run's terms, and the working periods that the run which it goes on from has used of them."""
        problem, goes_on = self.problem, self._goes_on(loom, before, order, start)
        if goes_on and before and (terms := before[-1].terms):
            return terms, before[-1].working_periods
        record = problem.loom_by_id[loom]
        article = problem.order_by_id[before[-1].order].article if before else problem.first_article(record)
        return problem.rules.terms(record, problem.order_by_id[order], article, carries_on=goes_on), 0

    def _goes_on(self, loom: str, before: Agenda, order: str, start: int) -> bool:
        """Whether a run needs no setup."""
        last = (before[-1].order, before[-1].end) if before else (self.problem.loom_by_id[loom].mounted, 0)
        return (order, start) == last


def covers(agenda: Agenda, pin: Run) -> bool:
    return any(run.order == pin.order and run.start <= pin.start and pin.end <= run.end for run in agenda)


class _Crews:
    """What is spare of the crews in each period. It is counted in whole parts of a crew, which is exact and quick."""

    def __init__(self, problem: Problem) -> None:
        self._horizon = problem.horizon
        self._booked: defaultdict[str, dict[int, int]] = defaultdict(dict)
        self._spare: list[int] = []
        if problem.crews is not None:
            crews = problem.crews if isinstance(problem.crews, tuple) else (problem.crews,)
            amounts = {*crews, *(setup.time for setup in problem.rules.setups())}
            self._parts = math.lcm(*(exact(amount).denominator for amount in amounts))
            in_parts = {count: self._in_parts(exact(count)) for count in set(crews)}
            self._spare = [in_parts[crews[period % len(crews)]] for period in range(problem.horizon)]

    def book(self, loom: Loom, agenda: Agenda) -> None:
        before, self._booked[loom.id] = self._booked[loom.id], self._taken(loom, agenda)
        for sign, taken in ((1, before), (-1, self._booked[loom.id])):
            for period, parts in taken.items():
                self._spare[period] += sign * parts

    def suffices(self, loom: Loom, agenda: Agenda) -> bool:
        own = self._booked[loom.id]
        return all(parts <= self._spare[at] + own.get(at, 0) for at, parts in self._taken(loom, agenda).items())

    def first_start(self, loom: Loom, terms: RunTerms, start: int) -> int:
        shares = [self._in_parts(share) for share in terms.crew_shares(self._horizon)] if self._spare else []
        own, period, made = self._booked[loom.id], start, 0
        while made < len(shares) and period < self._horizon:
            if shares[made] <= self._spare[period] + own.get(period, 0):
                period, made = loom.next_working(period + 1), made + 1
            else:
                start = period = loom.next_working(start + 1)
                made = 0
        return start if made == len(shares) else max(start, self._horizon)

    def _taken(self, loom: Loom, agenda: Agenda) -> dict[int, int]:
        shares = (taken for run in agenda for taken in crew_periods(loom, run)) if self._spare else ()
        return {period: self._in_parts(share) for period, share in shares if 0 <= period < self._horizon}

    def _in_parts(self, crews: Fraction) -> int:
        return crews.numerator * self._parts // crews.denominator


class _Supply:
    """When the beams of one supply are taken. It holds if the first to be taken is the first ready, and so on."""

    def __init__(self, problem: Problem, supply: BeamSupply) -> None:
        self._problem, self._supply = problem, supply
        self._ready = list(accumulate(reversed(supply.ready), min))[::-1]
        self._booked: dict[str, list[int]] = {}

    def serves(self, order: str) -> bool:
        return self._supply.serves(self._problem.rules.warp(self._problem.order_by_id[order].article))

    def book(self, loom: Loom, agenda: Agenda) -> None:
        self._booked.pop(loom.id, None)
        if taken := self._taken(agenda):
            self._booked[loom.id] = taken

    def suffices(self, loom: Loom, agenda: Agenda) -> bool:
        return all(count <= self._ready[period] for count, period in enumerate(self._all_taken(loom, agenda), 1))

    def next_ready(self, loom: Loom, agenda: Agenda) -> int:
        """One more beam can be had only after the last setup that leaves none spare."""
        taken = enumerate(self._all_taken(loom, agenda), 1)
        spoken_for = max((count for count, period in taken if count >= self._ready[period]), default=0)
        return bisect_left(self._ready, spoken_for + 1)

    def _taken(self, agenda: Agenda) -> list[int]:
        taking = (run for run in agenda if run.terms and run.terms.takes_beam and run.first < len(self._ready))
        return [max(run.first, 0) for run in taking if self.serves(run.order)]

    def _all_taken(self, loom: Loom, agenda: Agenda) -> list[int]:
        others = (period for other, periods in self._booked.items() if other != loom.id for period in periods)
        return sorted([*others, *self._taken(agenda)])
