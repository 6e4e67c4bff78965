"""Picks a horizon where the planner gave none: the length of a rough schedule, and room to spare."""

import heapq
import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Mapping
from datetime import timedelta
from functools import lru_cache
from itertools import accumulate
from operator import attrgetter

import solver
from planner.model.calendar import Calendar
from planner.model.limits import MOST_PERIODS

_ROOM = 1.2
_SPARE_PERIODS = 2
# An order that is given up on is seldom woven as fast as it could be. Its runs may last so many periods more.
_USUAL_RUN = 20

_Stops = tuple[tuple[int, int], ...]
# An order's release, its work with what beam changes take, its number of runs, and its rate on each type of loom.
_Job = tuple[int, int, int, tuple[tuple[str, int], ...]]


def pick_horizon(problem: solver.Problem) -> int:
    """A horizon that leaves room to weave each order in as few runs as its due date allows, behind the worst setup.

    A due date only ever shortens runs here, so one that is far off does not stretch the horizon.
    """
    orders, looms, setups = problem.orders, problem.looms, problem.rules.setups()
    setup = solver.Setup(max(setup.penalty for setup in setups), max(setup.time for setup in setups))
    counts = Counter(loom.type for loom in looms)
    any_loom = dict.fromkeys(counts, 1)
    jobs = tuple(
        _job(order, rates, counts, setup.penalty, problem.rules.beam_change(order.article).time)
        for order in sorted(orders, key=attrgetter("release", "due"))
        if (rates := any_loom if order.rates is None else order.rates)
    )
    last = _rough_length(jobs, tuple((loom.type, loom.stops) for loom in looms), setup.time)
    last = max(last, *(hold.end for hold in problem.pinned), 0)
    if problem.crews is not None:
        last = _with_crews(problem, last, jobs, setup.time)
    if problem.beam_supply:
        last = _with_beams(problem, last)
    return min(math.ceil(last * _ROOM) + _SPARE_PERIODS, MOST_PERIODS)


def periods_in(days: float, calendar: Calendar) -> int:
    """How many periods begin in the plan's first days. With no dates, a day is 24 hours of work."""
    if calendar.dated:
        return calendar.release(calendar.start_of(0) + timedelta(days=days))
    return math.ceil(days * 86_400 / calendar.period_seconds)


def _with_crews(problem: solver.Problem, last: int, jobs: tuple[_Job, ...], setup_time: float) -> int:
    """Runs wait for the periods that have a crew, and the last cannot begin until all other setups are made."""
    crews = [float(problem.crews_in(period) or 0) for period in range(MOST_PERIODS)]
    runs = sum(runs for _, _, runs, _ in jobs)
    if not setup_time or not any(crews) or not runs:
        return last
    last_setup = bisect_left(list(accumulate(crews)), runs * setup_time)
    usual_run = sum(work / rates[0][1] for _, work, _, rates in jobs) / runs
    away = crews[:last].count(0) / max(last, 1)
    return math.ceil(max(last + runs / len(problem.looms) * away / max(1 - away, 0.1), last_setup + usual_run))


def _with_beams(problem: solver.Problem, last: int) -> int:
    """Nothing new starts before the first beam, and each warp that is on no loom needs one."""
    ready, warp = problem.beam_supply[0].ready, problem.rules.warp
    on_looms = {warp(problem.first_article(loom)) for loom in problem.looms} - {None}
    lacking = {warp(order.article) or (order.id,) for order in problem.orders if warp(order.article) not in on_looms}
    return last + bisect_left(ready, len(lacking)) * (len(ready) < MOST_PERIODS or ready[-1] >= len(lacking))


def _job(
    order: solver.Order, rates: Mapping[str, int], counts: Mapping[str, int], setup_penalty: float, beam_time: float
) -> _Job:
    changes = order.work // order.beam if order.beam else 0
    work = order.work + math.ceil(changes * beam_time * max(rates.values()))
    # A run is worth splitting once the lateness of its last periods passes what another setup costs.
    overrun = math.sqrt(2 * setup_penalty / order.weight) if order.weight else MOST_PERIODS
    if order.delay_weight:
        overrun = min(overrun, setup_penalty / order.delay_weight + _USUAL_RUN)
    longest = min(max(order.due - order.release, 0) + overrun + 1, MOST_PERIODS / _ROOM)
    runs = math.ceil(work / min(rates.values()) / longest)
    if runs > 1:
        runs = min(runs, sum(map(counts.__getitem__, rates)), order.max_runs or runs)
    return order.release, work, runs, tuple(rates.items())


@lru_cache(maxsize=4)
def _rough_length(jobs: tuple[_Job, ...], looms: tuple[tuple[str, _Stops], ...], setup_time: float) -> int:
    """When the last run ends, if each goes to the loom that comes free first. Many edits change none of this."""
    # For each type, a heap of when a loom is next free, its place among the looms, and its stops.
    free: dict[str, list[tuple[int, int, _Stops]]] = {}
    for place, (kind, stops) in enumerate(looms):
        free.setdefault(kind, []).append((0, place, stops))
    last = 0
    for release, work, runs, rates in jobs:
        left = runs
        while left and last < MOST_PERIODS:
            kind, rate = rates[0] if len(rates) == 1 else min(rates, key=lambda entry: free[entry[0]][0][0])
            ready, place, stops = free[kind][0]
            end, woven = _run_end(max(ready, release), work / runs / rate + setup_time, stops)
            heapq.heapreplace(free[kind], (end, place, stops))
            if woven:
                last, left = max(last, end), left - 1
    return last


def _run_end(start: int, periods: float, stops: _Stops) -> tuple[int, bool]:
    """The end of a run that spans short stops; or, with False, the end of a long stop that is in its way."""
    length = math.ceil(periods)
    end = start + length
    for stop_start, stop_end in stops:
        if start < stop_end and stop_start < end:
            lost = stop_end - max(start, stop_start)
            if lost > length:
                return stop_end, False
            end += lost
    return end, True
