"""A first schedule in plain Python, to show while the kernels compile. It is valid, and nothing more is claimed.

The pins and the runs to keep go in first. Then each order, by due date, takes the run that costs least for each unit
woven, until it is whole.
"""

import random
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from solver.model.partial import PartialSchedule
from solver.model.pricing import Pricing, price
from solver.model.problem import Problem
from solver.model.records import Loom, Order, Run
from solver.model.rules import RunTerms, lateness
from solver.model.trimming import trimmed

# How many of the least loaded looms an order looks at, and how many of those that last took its article.
_LOOMS_TRIED, _LOOMS_ON_ARTICLE = 8, 3
# Attempts beyond the first of each kind are made only while fewer runs than this have been placed in all.
_RUNS_PLACED = 2000
_MOST_ATTEMPTS = 60


def draft(problem: Problem, start: Sequence[Run] = (), check: Callable[[], None] = lambda: None) -> Pricing | None:
    """A valid schedule, or None, which proves nothing. What is valid of `start`, or else of `previous`, is kept.

    `check` is called often, and may raise to end the work.
    """
    given = [runs for runs in (start, problem.previous) if runs]
    kept = given[0] if given else ()
    found = [pricing for runs in given if not (pricing := price(problem, runs)).faults]
    found = (
        found or list(_cheap_schedules(problem, kept, check)) or list(islice(_any_schedules(problem, kept, check), 1))
    )
    return _lean(problem, min(found, key=lambda pricing: pricing.cost)) if found else None


def _cheap_schedules(problem: Problem, kept: Sequence[Run], check: Callable[[], None]) -> Iterator[Pricing]:
    """Leaving the mounted orders on their looms saves setups and crews, but may hold up urgent orders."""
    orders = sorted(problem.orders, key=lambda order: (order.due, -order.weight))
    for carries_on in (True, False):
        attempt = _Attempt(problem, hopeful=True)
        if pricing := attempt.build(kept, orders, carries_on, check):
            yield pricing
        if len(attempt.schedule.runs()) > _RUNS_PLACED or not any(loom.mounted for loom in problem.looms):
            return


def _any_schedules(problem: Problem, kept: Sequence[Run], check: Callable[[], None]) -> Iterator[Pricing]:
    """For a tight problem. An order that finds no room goes first in the next attempt."""
    orders = sorted(problem.orders, key=lambda order: (order.release, order.max_runs is None, -order.work))
    placed = 0
    for number in range(_MOST_ATTEMPTS):
        attempt = _Attempt(problem, hopeful=False, draw=random.Random(number) if number > 3 else None)
        if pricing := attempt.build(kept if number == 0 else (), orders, carries_on=number % 2 == 0, check=check):
            yield pricing
        placed += len(attempt.schedule.runs())
        if placed > _RUNS_PLACED and (number or not kept):
            return
        orders.sort(key=lambda order: order is not attempt.stuck)


def _lean(problem: Problem, pricing: Pricing) -> Pricing:
    runs = trimmed(problem, pricing)
    return pricing if runs is None or (lean := price(problem, runs)).faults else lean


class _Offer(NamedTuple):
    """A run that an order could take. The least is the best."""

    is_too_small: bool  # for the order to be finished within its limit on runs
    unit_cost: float
    end: int
    start: int
    loom: str


class _Attempt:
    """A `hopeful` one weighs costs, and any other only the looms' time. `draw`, if given, blurs its choices."""

    def __init__(self, problem: Problem, hopeful: bool, draw: random.Random | None = None) -> None:
        self.schedule = PartialSchedule(problem)
        self.stuck: Order | None = None
        self._problem, self._hopeful, self._draw = problem, hopeful, draw
        self._looms_on: defaultdict[str | None, list[str]] = defaultdict(list)
        for loom in problem.looms:
            self._looms_on[problem.first_article(loom)].append(loom.id)

    def build(
        self, kept: Iterable[Run], orders: Sequence[Order], carries_on: bool, check: Callable[[], None]
    ) -> Pricing | None:
        if not self._keep(kept):
            return None
        if carries_on:
            self._carry_on()
        self.stuck = self._complete(orders, check)
        return None if self.stuck or (pricing := price(self._problem, self.schedule.runs())).faults else pricing

    def _keep(self, runs: Iterable[Run]) -> bool:
        """Put in the pins, and those of `runs` that fit. False where a pin does not."""
        problem, pins = self._problem, defaultdict(list)
        for pin in problem.pinned:
            pins[pin.loom].append(pin)

        def spares_pins(run: Run) -> bool:
            return all(pin.order == run.order or pin.end <= run.start or run.end <= pin.start for pin in pins[run.loom])

        known = (run for run in runs if run.loom in problem.loom_by_id and run.order in problem.order_by_id)
        wanted = [*((run, False) for run in known), *((pin, True) for pin in problem.pinned)]
        # In time order, so that each run meets the article that it will follow.
        for run, is_pin in sorted(wanted, key=lambda item: item[0].start):
            start = max(run.start, problem.order_by_id[run.order].release)
            inside = Run(run.loom, run.order, start, min(run.end, problem.horizon))
            if not is_pin:
                if inside.start < inside.end and spares_pins(inside):
                    self.schedule.add(inside)
            elif inside != run or not (
                self._covers(run) or any(map(self.schedule.add, filter(spares_pins, self._around(run))))
            ):
                return False
        return True

    def _covers(self, pin: Run) -> bool:
        agenda = self.schedule.agendas[pin.loom]
        return any(run.order == pin.order and run.start <= pin.start and pin.end <= run.end for run in agenda)

    def _around(self, pin: Run) -> Iterator[Run]:
        """Runs that cover a pin. It may be too short to yield anything, or start when no crew is free."""
        problem = self._problem
        loom, order = problem.loom_by_id[pin.loom], problem.order_by_id[pin.order]
        earlier = [run for run in self.schedule.agendas[loom.id] if run.start < pin.start]
        before = problem.order_by_id[earlier[-1].order].article if earlier else problem.first_article(loom)
        earliest = max(order.release, min(earlier[-1].end, pin.start) if earlier else 0)
        starts = list(range(pin.start, earliest - 1, -1))
        if self._draw:
            self._draw.shuffle(starts)
        for start in starts if order.rate_on(loom) else ():
            working, first = self.schedule.working[loom.id], self.schedule.tick(loom, start)
            last = first + self._terms(loom, order, before, start).periods_for(1)
            yield Run(loom.id, order.id, start, pin.end)
            if last <= len(working) and working[last - 1] >= pin.end:
                yield Run(loom.id, order.id, start, working[last - 1] + 1)

    def _carry_on(self) -> None:
        """Leave each mounted order on its looms, in equal shares, until it is due."""
        schedule, mounted = self.schedule, defaultdict(list)
        for loom in self._problem.looms:
            if loom.mounted is not None:
                mounted[loom.mounted].append(loom)
        for order_id, looms in mounted.items():
            order = self._problem.order_by_id[order_id]
            for done, loom in enumerate(looms):
                share = -(-schedule.short[order_id] // (len(looms) - done))
                start, end, article = next(schedule.gaps(loom), (-1, 0, None))
                if share <= 0 or start != 0 or not order.rate_on(loom):
                    continue
                needed = self._terms(loom, order, article, 0).periods_for(share)
                ticks = min(needed, schedule.tick(loom, min(end, max(order.due, 1))))
                if ticks == needed or (ticks and schedule.runs_left(order) > 1):
                    schedule.add(Run(loom.id, order_id, 0, schedule.working[loom.id][ticks - 1] + 1))

    def _complete(self, orders: Sequence[Order], check: Callable[[], None]) -> Order | None:
        """Give each order its work. Returns the first that finds no room."""
        # A new run can leave a finished order short. Each takes up idle time, so this ends.
        while unfinished := [order for order in orders if self.schedule.short[order.id] > 0]:
            for order in unfinished:
                check()
                while self.schedule.short[order.id] > 0:
                    if not (self._place(order, _LOOMS_TRIED) or self._place(order, None)):
                        return order
        return None

    def _place(self, order: Order, looms_tried: int | None) -> bool:
        schedule, problem = self.schedule, self._problem
        familiar = chain(
            schedule.looms_of[order.id],
            sorted(problem.rules.homes.get(order.id, ())),
            self._looms_on[order.article][-_LOOMS_ON_ARTICLE:] if order.article is not None else (),
        )
        looms = {name: problem.loom_by_id[name] for name in familiar}
        looms |= {loom.id: loom for loom in islice(schedule.least_loaded(order), looms_tried)}
        offers = [offer for name in schedule.looms_of[order.id] for offer in self._longer_runs(looms[name], order)]
        if schedule.runs_left(order) > 0:
            offers += [offer for loom in looms.values() if order.rate_on(loom) for offer in self._new_runs(loom, order)]
        for offer in sorted(offers):
            if (not offer.is_too_small or looms_tried is None) and schedule.add(
                Run(offer.loom, order.id, offer.start, offer.end)
            ):
                self._looms_on[order.article].append(offer.loom)
                return True
        return False

    def _new_runs(self, loom: Loom, order: Order) -> Iterator[_Offer]:
        """In each gap: as much of the order as fits, and as much as is on time."""
        schedule, working = self.schedule, self.schedule.working[loom.id]
        short, runs_left = schedule.short[order.id], schedule.runs_left(order)
        for start, end, article in schedule.gaps(loom):
            start = max(start, order.release)
            if start >= end:
                continue
            terms, limit = self._terms(loom, order, article, start), schedule.tick(loom, end)
            first = schedule.first_tick_with_crew(loom, terms, schedule.tick(loom, start), limit)
            lasts = [min(first + terms.periods_for(short), limit)]
            if self._hopeful and runs_left > 1 and first < (due := schedule.tick(loom, order.due)) < lasts[0]:
                lasts.append(due)
            for last in lasts:
                if (gain := min(terms.output(last - first), short)) > 0:
                    cost = self._cost(loom, order, terms.penalties(last - first), first, last)
                    begin = 0 if terms.setup is None else working[first]
                    yield _Offer(gain * runs_left < short, cost / gain, working[last - 1] + 1, begin, loom.id)

    def _longer_runs(self, loom: Loom, order: Order) -> Iterator[_Offer]:
        """Each run of the order, drawn out into the gap after it, or into the gap before."""
        schedule, working, short = self.schedule, self.schedule.working[loom.id], self.schedule.short[order.id]
        for start, end, _ in schedule.gaps(loom):
            lowest, highest = schedule.tick(loom, max(start, order.release)), schedule.tick(loom, end)
            for run in schedule.agendas[loom.id]:
                if run.order != order.id or run.terms is None or not (run.end == start or run.start == end):
                    continue
                terms, periods = run.terms, run.working_periods
                more = min(terms.periods_for(run.output + short) - periods, highest - lowest)
                if more > 0 and (gain := min(terms.output(periods + more) - run.output, short)) > 0:
                    first = lowest if run.end == start else highest - more
                    penalties = terms.penalties(periods + more) - terms.penalties(periods)
                    cost = self._cost(loom, order, penalties, first, first + more)
                    span = max(run.end, working[first + more - 1] + 1), min(run.start, working[first])
                    yield _Offer(False, cost / gain, *span, loom.id)

    def _cost(self, loom: Loom, order: Order, penalties: float, first: int, last: int) -> float:
        """A guide for the ticks [first, last). Lateness is spread evenly over any stops among them."""
        if not self._hopeful:
            # One period more for each run, so that few long runs are preferred.
            return (last - first + 1) * (self._draw.uniform(1, 3) if self._draw else 1)
        working = self.schedule.working[loom.id]
        start, end = working[first], working[last - 1] + 1
        return penalties + order.weight * lateness(start, end, order.due)[1] * (last - first) / (end - start)

    def _terms(self, loom: Loom, order: Order, before: str | None, start: int) -> RunTerms:
        return self._problem.rules.terms(loom, order, before, carries_on=start == 0 and loom.mounted == order.id)
