"""A first schedule in plain Python, to show while the kernels compile. It is valid, and nothing more is claimed.

The pins and the runs to keep go in first. Then each order, by due date, takes the run that costs least for each unit
woven, until it is whole.
"""

import random
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from solver.model.pinning import around_pins
from solver.model.pricing import Pricing, price
from solver.model.problem import Problem
from solver.model.records import Loom, Order, Run
from solver.model.timeline import Agenda, Timeline, covers
from solver.model.trimming import trimmed

# How many of the least loaded looms an order looks at, and how many of those that last took its warp.
_LOOMS_TRIED, _LOOMS_ON_WARP = 8, 3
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
    orders = sorted(problem.orders, key=lambda order: (_last_end(problem, order), order.due, -order.weight))
    for carries_on in (True, False):
        attempt = _Attempt(problem, kept, hopeful=True)
        if pricing := attempt.build(orders, carries_on, check):
            yield pricing
        if attempt.placed > _RUNS_PLACED or not any(loom.mounted for loom in problem.looms):
            return


def _any_schedules(problem: Problem, kept: Sequence[Run], check: Callable[[], None]) -> Iterator[Pricing]:
    """For a tight problem. An order that finds no room goes first in the next attempt."""
    orders = sorted(
        problem.orders, key=lambda order: (_last_end(problem, order), order.release, not order.max_runs, -order.work)
    )
    placed = 0
    for number in range(_MOST_ATTEMPTS):
        draw = random.Random(number) if number > 3 else None
        attempt = _Attempt(problem, kept if number == 0 else (), hopeful=False, draw=draw)
        if pricing := attempt.build(orders, carries_on=number % 2 == 0, check=check):
            yield pricing
        placed += attempt.placed
        if placed > _RUNS_PLACED and (number or not kept):
            return
        orders.sort(key=lambda order: order is not attempt.stuck)


def _last_end(problem: Problem, order: Order) -> int:
    return problem.horizon if order.deadline is None else min(order.deadline, problem.horizon)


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

    def __init__(self, problem: Problem, kept: Sequence[Run], hopeful: bool, draw: random.Random | None = None) -> None:
        self.stuck: Order | None = None
        self.placed = 0
        self._problem, self._hopeful, self._draw = problem, hopeful, draw
        self._has_pins = self._keep(kept, problem.pinned) or (
            (pinned := around_pins(problem, draw)) is not None and (self._keep(kept, pinned) or self._keep((), pinned))
        )

    def build(self, orders: Sequence[Order], carries_on: bool, check: Callable[[], None]) -> Pricing | None:
        check()
        if not self._has_pins:
            return None
        if carries_on:
            self._carry_on()
        self.stuck = self._complete(orders, check)
        return None if self.stuck or (pricing := price(self._problem, self._timeline.runs())).faults else pricing

    def _keep(self, runs: Iterable[Run], pinned: Sequence[Run]) -> bool:
        """Begin anew with the `pinned` runs, and those of `runs` that fit. False where a pin is left uncovered."""
        problem, taken = self._problem, defaultdict(list)
        self._timeline = Timeline(problem)
        self._looms_of: defaultdict[str, dict[str, None]] = defaultdict(dict)
        self._looms_on: defaultdict[str | None, list[str]] = defaultdict(list)
        # Each loom's busy or stopped periods and its number, least first.
        self._loads = {}
        for number, loom in enumerate(problem.looms):
            self._looms_on[problem.rules.warp(problem.first_article(loom))].append(loom.id)
            self._loads[loom.id] = (problem.horizon - loom.working_periods(0, problem.horizon), number)
        self._by_load = sorted(self._loads.values())
        for run in pinned:
            taken[run.loom].append(run)
        inside = (
            Run(run.loom, run.order, max(run.start, order.release), min(run.end, _last_end(problem, order)))
            for run in runs
            if run.loom in problem.loom_by_id and (order := problem.order_by_id.get(run.order))
        )
        free = [
            run
            for run in inside
            if run.start < run.end
            and all(pin.order == run.order or pin.end <= run.start or run.end <= pin.start for pin in taken[run.loom])
        ]
        # In time order, so that each run meets the article that it will follow.
        for run in sorted([*pinned, *free], key=lambda run: run.start):
            self._add(run)
        return all(covers(self._timeline.agendas[pin.loom], pin) for pin in problem.pinned)

    def _add(self, run: Run) -> bool:
        """Take a run in, joined with those of its order that it touches, unless that breaks a rule or gains nothing.

        It may change the next run's setup, and so leave that one's order short.
        """
        before, others, start, end = self._timeline.agendas[run.loom], [], run.start, run.end
        for other in before:
            if other.order == run.order and other.start <= run.end and run.start <= other.end:
                start, end = min(start, other.start), max(end, other.end)
            else:
                others.append(Run(*other[:4]))
        after = self._timeline.checked(run.loom, [*others, Run(run.loom, run.order, start, end)])
        if after is None or covers(before, run):
            return False
        self._timeline.take(run.loom, after)
        self._looms_of[run.order][run.loom] = None
        self.placed += len(after) - len(before)
        load, number = self._loads[run.loom]
        del self._by_load[bisect_left(self._by_load, (load, number))]
        load += sum(each.working_periods for each in after) - sum(each.working_periods for each in before)
        self._loads[run.loom] = load, number
        insort(self._by_load, (load, number))
        return True

    def _short(self, order: Order) -> int:
        return order.work - self._timeline.woven[order.id]

    def _carry_on(self) -> None:
        """Leave each mounted order on its looms, in equal shares, until it is due."""
        mounted = defaultdict(list)
        for loom in self._problem.looms:
            if loom.mounted is not None:
                mounted[loom.mounted].append(loom)
        for order_id, looms in mounted.items():
            order = self._problem.order_by_id[order_id]
            for done, loom in enumerate(looms):
                share, agenda = -(-self._short(order) // (len(looms) - done)), self._timeline.agendas[loom.id]
                if share <= 0 or not order.rate_on(loom):
                    continue
                whole = self._timeline.end_for(loom.id, (), order_id, 0, share)
                end = min(whole, max(order.due, 1), _last_end(self._problem, order), *(run.start for run in agenda))
                if end == whole or (end > 0 and self._timeline.runs_left(order_id) > 1):
                    self._add(Run(loom.id, order_id, 0, end))

    def _complete(self, orders: Sequence[Order], check: Callable[[], None]) -> Order | None:
        """Give each order its work. Returns the first that finds no room."""
        # A new run can leave a finished order short. Each takes up idle time, so this ends.
        while unfinished := [order for order in orders if self._short(order) > 0]:
            for order in unfinished:
                check()
                while self._short(order) > 0:
                    if not (self._place(order, _LOOMS_TRIED) or self._place(order, None)):
                        return order
        return None

    def _place(self, order: Order, looms_tried: int | None) -> bool:
        problem, warp = self._problem, self._problem.rules.warp(order.article)
        able = (loom.id for _, number in self._by_load if order.rate_on(loom := problem.looms[number]))
        names = chain(
            self._looms_of[order.id],
            sorted(problem.rules.homes.get(order.id, ())),
            self._looms_on[warp][-_LOOMS_ON_WARP:] if warp is not None else (),
            islice(able, looms_tried),
        )
        looms = (loom for name in dict.fromkeys(names) if order.rate_on(loom := problem.loom_by_id[name]))
        finish = self._finish(order)
        for offer in sorted(offer for loom in looms for offer in self._offers(loom, order, finish)):
            run = Run(offer.loom, order.id, offer.start, offer.end)
            if (not offer.is_too_small or looms_tried is None) and self._add(run):
                self._looms_on[warp].append(offer.loom)
                return True
        return False

    def _finish(self, order: Order) -> int:
        runs = (run for loom in self._looms_of[order.id] for run in self._timeline.agendas[loom])
        return max((run.finish for run in runs if run.order == order.id), default=0)

    def _offers(self, loom: Loom, order: Order, finish: int) -> Iterator[_Offer]:
        """For each of a loom's gaps. `finish` is the order's so far."""
        timeline, agenda, short = self._timeline, self._timeline.agendas[loom.id], self._short(order)
        for position in range(len(agenda) + 1):
            before, behind = agenda[:position], agenda[position:]
            for start, end in self._spans(loom, order, before, behind):
                # Only a run of the same order on either side can become one with it.
                old = [run for run in (*before[-1:], *behind[:1]) if run.order == order.id]
                old = [run for run in old if run.end == start or run.start == end]
                joined_end = max([end, *(run.end for run in old)])
                new = timeline.extended(before, Run(loom.id, order.id, start, joined_end))[-1]
                gain = min(new.output - sum(run.output for run in old), short)
                if gain <= 0 or (not old and timeline.runs_left(order.id) < 1):
                    continue
                if self._hopeful:
                    cost = new.cost - sum(run.cost for run in old)
                    cost += order.finish_cost(max(finish, new.finish)) - order.finish_cost(finish)
                else:
                    # One period more for each run, so that few long runs are preferred.
                    cost = (loom.working_periods(start, end) + 1) * (self._draw.uniform(1, 3) if self._draw else 1)
                yield _Offer(not old and gain * timeline.runs_left(order.id) < short, cost / gain, end, start, loom.id)

    def _spans(self, loom: Loom, order: Order, before: Agenda, behind: Agenda) -> Iterator[tuple[int, int]]:
        """In one gap: as much of the order as fits, as much as is on time, and its next run drawn out backwards."""
        timeline, short = self._timeline, self._short(order)
        free = max(before[-1].end if before else 0, order.release)
        limit = min(behind[0].start if behind else self._problem.horizon, _last_end(self._problem, order))
        if free >= limit:
            return
        if (start := timeline.first_start(loom.id, before, order.id, free, behind)) < limit:
            end = min(timeline.end_for(loom.id, before, order.id, start, short), limit)
            yield start, end
            if self._hopeful and timeline.runs_left(order.id) > 1 and start < order.due < end:
                yield start, order.due
        if behind and (run := behind[0]).order == order.id and run.terms and run.start == limit:
            more = run.terms.periods_for(run.output + short) - run.working_periods
            wanted = timeline.first_start(loom.id, before, order.id, max(limit - more, free), behind[1:])
            if wanted < limit:
                yield wanted, limit
