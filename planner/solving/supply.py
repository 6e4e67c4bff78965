"""The warping room's limits, as the solver takes them.

The solver counts only the beams that start a stretch on a warp. Those that follow on are allowed for here: a loom
whose beam runs out before the room can have made its next is stopped until then, and each day keeps some room for
the later ones.
"""

import heapq
import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import solver
from planner.model.articles import warp_name, warps
from planner.model.book import BeamLine, Book, LoomLine
from planner.model.calendar import Calendar, merged
from planner.model.limits import MOST_PERIODS
from planner.model.quantities import Work

# However many beams follow on, this share of a day's is left for changes of warp.
_LEAST_FOR_CHANGES = 0.25


@dataclass(frozen=True, eq=False)
class WarpingRoom:
    """Days are working days from the plan's start. The `book`'s orders are filled in from their articles."""

    book: Book
    calendar: Calendar
    work: Mapping[str, Work]

    @property
    def lead_days(self) -> int:
        return self.book.settings.warping_days or 0

    @cached_property
    def mornings(self) -> list[int]:
        """The first period of each day."""
        periods = [0]
        while periods[-1] < MOST_PERIODS or len(periods) <= self.lead_days:
            periods.append(self.calendar.release(self.calendar.morning(len(periods))))
        return periods

    def day_of(self, period: int) -> int:
        return max(bisect_right(self.mornings, period) - 1, 0)

    @property
    def first_new(self) -> int:
        """The period from which beams that are not yet ordered can be there."""
        return MOST_PERIODS if self.book.settings.beams_a_day == 0 else min(self.mornings[self.lead_days], MOST_PERIODS)

    def ready(self, beam: BeamLine) -> int:
        return 0 if beam.ready is None else self.calendar.release(beam.ready)

    @cached_property
    def warp_of(self) -> dict[str, str]:
        """By order."""
        usual = warps(self.book)
        return {order.name: warp_name(order.article, order.warp, usual) for order in self.book.orders}

    @cached_property
    def warp_on(self) -> dict[str, str]:
        """By loom."""
        usual, articles = warps(self.book), {order.name: order.article for order in self.book.orders}
        return {
            loom.name: self.warp_of[loom.mounted]
            if loom.mounted and loom.article in ("", articles[loom.mounted])
            else warp_name(loom.article, "", usual)
            for loom in self.book.looms
        }

    @cached_property
    def changes_a_day(self) -> int | None:
        """What is left of a day's beams, once those that follow on have their share. None is no limit."""
        if not (a_day := self.book.settings.beams_a_day):
            return a_day
        own = [work for work in self.work.values() if work.rates]
        periods = sum(work.units * len(work.rates) / sum(work.rates.values()) for work in own) / len(self.book.looms)
        # A loom's first beam is on it or counted already, and is half woven off on average.
        following = sum(work.units / work.beam for work in own if work.beam) - len(self.book.looms) / 2
        room = max(following, 0) / (self.day_of(math.ceil(periods)) + 1)
        return max(a_day - round(room), math.ceil(a_day * _LEAST_FOR_CHANGES))


def with_supply(problem: solver.Problem, room: WarpingRoom) -> tuple[solver.Problem, dict[str, tuple[int, int]]]:
    """The problem, and by loom the stop in which it waits for a beam."""
    stock = sorted(room.book.beams, key=room.ready)
    stops = _waits_for_beams(problem, room, stock)
    looms = tuple(
        replace(loom, stops=merged([*loom.stops, stops[loom.id]])) if loom.id in stops else loom
        for loom in problem.looms
    )
    articles = {order.article: room.warp_of[order.id] for order in problem.orders}
    articles = {loom.article: room.warp_on[loom.id] for loom in problem.looms} | articles
    needed = set(room.warp_of.values())
    times = [(beam.warp, room.ready(beam)) for beam in stock if beam.warp in needed]

    def in_stock(period: int, warp: str | None = None) -> int:
        return sum(ready <= period and warp in (None, its_warp) for its_warp, ready in times)

    def made(period: int) -> int:
        return max(room.day_of(period) - room.lead_days + 1, 0) * (room.changes_a_day or 0)

    early, known = range(room.first_new), range(room.first_new if room.changes_a_day is None else MOST_PERIODS)
    supplies = [solver.BeamSupply(tuple(in_stock(period) + made(period) for period in known))]
    if early and in_stock(early[-1]):
        for warp in sorted(needed - {""}):
            supplies.append(solver.BeamSupply(tuple(in_stock(period, warp) for period in early), warp))
    named = {article: warp for article, warp in sorted(articles.items(), key=str) if article and warp != article}
    return replace(problem, looms=looms, warps=named, beam_supply=tuple(supplies)), stops


def _waits_for_beams(problem: solver.Problem, room: WarpingRoom, stock: list[BeamLine]) -> dict[str, tuple[int, int]]:
    """The stop of each loom that runs out early. It takes a beam out of the `stock`, where there is one for it."""
    on_warp = defaultdict(list)
    for order in problem.orders:
        on_warp[room.warp_of[order.id]].append(order)
    timeline, stops, waiting = solver.Timeline(problem), {}, list[tuple[int, str, float]]()
    lacking: list[tuple[int, str]] = []
    for line in room.book.looms:
        loom, warp = problem.loom_by_id[line.name], room.warp_on[line.name]
        if orders := [order for order in on_warp[warp] if warp and order.rate_on(loom)]:
            lasts = 0 if line.beam_lasts is None else room.calendar.release(line.beam_lasts)
            # What the next beam lasts is judged kindly, or a plan that was in order yesterday might not be today.
            speed = min(_metres_of(room.work[order.id], order.rate_on(loom)) for order in orders)
            heapq.heappush(waiting, (max(_runs_out(timeline, line, orders, room.work), lasts), line.name, speed))
    while waiting and waiting[0][0] < room.first_new:
        period, name, speed = heapq.heappop(waiting)
        spare = (beam for beam in stock if not beam.loom and beam.warp == room.warp_on[name])
        beam = next((beam for beam in stock if beam.loom == name), None) or next(spare, None)
        ready = room.first_new if beam is None else min(room.ready(beam), room.first_new)
        if period < ready:
            stops[name] = (period, ready)
        if beam is None or name in stops:
            lacking.append((period, name))
        if beam is not None and beam.warp == room.warp_on[name]:
            stock.remove(beam)
            if speed and name not in stops:
                heapq.heappush(
                    waiting,
                    (problem.loom_by_id[name].end_after(period, math.ceil(beam.metres / speed) + 1), name, speed),
                )
    lacking += [(period, name) for period, name, _ in waiting]
    has_beam = {beam.loom for beam in room.book.beams} | {name for name in stops if stops[name][1] < room.first_new}
    for name, (period, ready) in _turns(room, sorted(lacking), has_beam):
        if period < ready and stops.get(name, (0, 0))[1] < ready:
            stops[name] = (period, ready)
    return stops


def _turns(
    room: WarpingRoom, lacking: list[tuple[int, str]], has_beam: Collection[str]
) -> Iterator[tuple[str, tuple[int, int]]]:
    """From when each loom runs out until it has its next beam, if the room serves them in that order.

    A loom that may change its warp before then, or whose order must ship, is left room for and does not wait.
    """
    looms, orders = {line.name: line for line in room.book.looms}, {line.name: line for line in room.book.orders}
    made, queue, day = Counter[int](), [], room.lead_days
    for period, name in lacking:
        loom, order = looms[name], orders.get(looms[name].mounted)
        own = _metres_of(room.work[order.name], room.work[order.name].units) if order else 0
        if loom.beam_comes is not None:
            yield name, (period, room.calendar.release(loom.beam_comes))
        elif name in has_beam:
            continue
        elif (loom.beam_left or 0) > own or loom.freed or (order and order.must_ship):
            made[max(room.day_of(period), room.lead_days)] += 1
        else:
            queue.append((period, name))
    for period, name in queue if (a_day := room.book.settings.beams_a_day or 0) else ():
        while made[day] >= a_day and day + 1 < len(room.mornings):
            day += 1
        made[day] += 1
        yield name, (period, min(room.mornings[day], MOST_PERIODS))


def _metres_of(work: Work, units: int) -> float:
    return float(units * work.unit * work.metres)


def _runs_out(timeline: solver.Timeline, line: LoomLine, orders: list[solver.Order], work: Mapping[str, Work]) -> int:
    """The first period that could need more than the loom's beam holds, if it goes on with these orders of its warp."""
    loom, metres, period = timeline.problem.loom_by_id[line.name], line.beam_left or 0.0, 0
    mounted = next((order for order in orders if order.id == line.mounted), None)

    if mounted is not None:
        if line.beam_left is None or not work[mounted.id].metres:
            return MOST_PERIODS
        own = work[mounted.id]
        on_beam = loom.beam_left or int(metres / (own.unit * own.metres) + own.rounding)
        units = (
            mounted.work
            if line.run_left is None
            else min(math.ceil(line.run_left / (own.unit * own.metres)), mounted.work)
        )
        if units > on_beam:
            orders = [mounted]
        else:
            period = timeline.end_for(loom.id, (), mounted.id, 0, units)
            metres = max(metres - _metres_of(own, units), 0)
            orders = [order for order in orders if order is not mounted or units < mounted.work]
    speed = max((_metres_of(work[order.id], order.rate_on(loom)) for order in orders), default=0)
    if not orders or (metres and not speed):
        return MOST_PERIODS
    return loom.end_after(period, int(metres / speed) if metres else 0)
