"""Moves a plan on to a later start, by what the looms have really woven."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise

import solver
from planner.editing.in_force import issued
from planner.editing.pieces import Piece, pieces_of, relaid
from planner.editing.progress import LoomProgress, as_planned, beams_put_on, rounded_up, runs_woven
from planner.editing.scraps import fitted_in_time, is_whole
from planner.model.articles import warps
from planner.model.book import ArticleLine, BeamLine, Book, LoomLine, Moment, OrderLine, StopLine
from planner.model.limits import SMALLEST_QUANTITY
from planner.model.plan import Plan, joined
from planner.model.quantities import by_length, left_to_weave
from planner.reports.beam_orders import beams_to_order, line_of, ready_days
from planner.reports.beams import beams, known_beams
from planner.reports.figures import Figures, figures
from planner.solving.formulation import Formulation, formulate


def move_on(plan: Plan, period: int, progress: Sequence[LoomProgress] | None = None) -> Plan:
    """The plan as it stands when `period` begins, now in force. With no `progress`, all went as planned.

    Orders that are whole become `finished`. A loom that went as planned keeps its times. A run that is behind grows,
    and pushes its loom's later runs along, pins and all. Raises InvalidBook.
    """
    if period <= 0:
        return plan
    facts = figures(plan)
    planned = as_planned(facts, period)
    step = _Step(facts, period, planned, progress or planned)
    unchanged = step.with_rounding_woven(figures(step.plan()))
    looms = step.astray | {fault.loom for fault in unchanged.pricing.faults} | step.with_more_beams(unchanged)
    queues = {loom: queue for loom, queue in step.queues(unchanged.plan).items() if loom in looms}
    moved = figures(relaid(unchanged, queues))
    whole = {name for name in step.open if not facts.orders[name].unplanned_units}
    to_fit = [
        name
        for name in step.open
        if name in step.corrected or moved.orders[name].unplanned_units or 0 in moved.needed_units(name).values()
    ]
    # The new day's beams are ordered only when the planner issues the plan, since a repair may yet change them.
    plan = replace(issued(fitted_in_time(moved.plan, to_fit, whole)), ordered=())
    return (
        plan
        if joined(plan.runs) == joined(unchanged.plan.runs)
        else replace(plan, superseded=joined(unchanged.plan.runs))
    )


class _Step:
    """From one start to the next. `open` are the orders that are not whole by then.

    `astray` are the looms that did not go as planned, and `corrected` the orders that this bears on.
    """

    def __init__(
        self, facts: Figures, period: int, planned: Sequence[LoomProgress], progress: Sequence[LoomProgress]
    ) -> None:
        self._facts, self._period = facts, period
        self._planned, self._progress = ({each.loom: each for each in looms} for looms in (planned, progress))
        self.astray = {loom for loom, each in self._progress.items() if each != self._planned[loom]}
        accounts = (side[loom] for side in (self._planned, self._progress) for loom in self.astray)
        self.corrected = {woven.order for each in accounts for woven in each.all}
        self._pieces = pieces_of(facts)
        # The runs that have not begun, and the one that each loom's last order is.
        self._waiting: defaultdict[str, list[solver.PricedRun]] = defaultdict(list)
        self._current: dict[str, solver.PricedRun | None] = {}
        for run in self._pieces:
            self._waiting[run.loom].append(run)
        woven: defaultdict[str, float] = defaultdict(float)
        for loom, each in self._progress.items():
            begun = runs_woven(each, self._waiting[loom])
            self._waiting[loom] = [run for run in self._waiting[loom] if run not in begun]
            self._current[loom] = begun[-1] if each.last else None
            for order, quantity in each.all:
                woven[order] += quantity
        book = facts.plan.book
        orders = [
            replace(line, woven=round(line.woven + woven[line.name], 6)) if woven[line.name] else line
            for line in book.orders
        ]
        # The last metres of an order stay where their setup makes the next run's a quicker one.
        bridges = {
            run.order
            for runs in self._waiting.values()
            for run, after in pairwise(runs)
            if _has_quick_setup(facts, after)
        }
        self.open = {
            line.name: line
            for line in orders
            if not is_whole(line, book.settings) or (line.name in bridges and left_to_weave(line) >= SMALLEST_QUANTITY)
        }
        self.finished = [line for line in orders if line.name not in self.open]
        self._take_over_runs()

    def _take_over_runs(self) -> None:
        """Where the floor put an order on another loom, its next run is there now."""
        for before in self._planned.values():
            last = self._progress[before.loom].last
            if last is None or self._current[before.loom] or (before.last and before.last.order == last.order):
                continue
            runs = (run for runs in self._waiting.values() for run in runs if run.order == last.order)
            if run := min(runs, key=lambda run: run.start, default=None):
                self._waiting[run.loom].remove(run)
                self.astray.add(run.loom)
                self._current[before.loom] = run

    def plan(self) -> Plan:
        """With the runs at their old times. They hold the crews' slots, so that a run which is pushed takes none."""
        plan, period, book = self._facts.plan, self._period, self._book()
        runs = tuple(
            replace(run, start=max(run.start - period, 0), end=run.end - period)
            for run in plan.runs
            if run.end > period and run.order in self.open
        )
        before = self._facts.formulation.looms
        moved = Plan(
            book=book,
            runs=runs,
            proof=plan.proof,
            edited=plan.edited,
            finished=(*plan.finished, *self.finished),
            last_read=plan.last_read,
            missed=tuple(name for name in plan.missed if name in self.open),
            cut=tuple(
                loom.name
                for loom in book.looms
                if loom.name in plan.cut and loom.mounted == before[loom.name].mounted != ""
            ),
        )
        return self._with_same_units(self._with_beams(moved))

    def _with_same_units(self, moved: Plan) -> Plan:
        """With fewer orders about, one may be cut into coarser units, and so end at another time."""
        old, new = self._facts.formulation, formulate(moved)
        orders = [
            line if new.parts(line.name) == old.parts(line.name) else replace(line, parts=old.parts(line.name))
            for line in moved.book.orders
        ]
        return replace(moved, book=replace(moved.book, orders=tuple(orders)))

    def _with_beams(self, moved: Plan) -> Plan:
        """The book lists each beam that was ordered by now and has not gone on.

        The room left for changes of warp is an estimate. Where the runs need more beams sooner, those are listed too.
        """
        facts, room = self._facts, self._facts.formulation.room
        put_on = {beam for each in self._progress.values() for beam in beams_put_on(facts, each)[0]}
        uses = {beam.known: beam for beam in beams(facts)}
        known = [
            replace(line, loom=uses[number].loom if number in uses else "")
            for number, line in enumerate(known_beams(facts))
            if uses.get(number) not in put_on
        ]
        day = room.day_of(self._period) if facts.plan.book.settings.limits_warping else 0
        due = [beam for beam in beams_to_order(facts, day - 1) if beam not in put_on]
        later = [beam for beam in ready_days(facts) if beam.known is None and beam not in put_on and beam not in due]
        last_morning = facts.formulation.calendar.morning(max(day + room.lead_days - 1, 0))
        listed = known + [line_of(facts, beam) for beam in due]
        is_sound = not any(fault.kind == "beam_supply" for fault in facts.pricing.faults)
        while True:
            lines = tuple(self._beam_by(line) for line in listed if line.warp and line.metres)
            moved = replace(moved, book=_knowing_warps(replace(moved.book, beams=lines), facts.plan.book))
            faults = figures(moved).pricing.faults if later and is_sound else ()
            short = {fault.loom for fault in faults if fault.kind == "beam_supply"}
            if (beam := next((each for each in later if each.loom in short), None)) is None:
                return moved
            later.remove(beam)
            listed.append(replace(line_of(facts, beam), ready=last_morning))

    def _beam_by(self, line: BeamLine) -> BeamLine:
        is_there = self._facts.formulation.room.ready(line) <= self._period
        return replace(line, ready=None if line.ready is None or is_there else _earlier(line.ready, self._period))

    def _book(self) -> Book:
        book, calendar, period = self._facts.plan.book, self._facts.formulation.calendar, self._period
        runs_over = Counter(
            woven.order
            for loom, each in self._progress.items()
            for woven in (each.earlier if self._goes_on(loom) else each.all)
            if woven.quantity
        )
        crews = book.settings.crews_by_period
        turn = period % len(crews) if crews else 0
        return replace(
            book,
            orders=tuple(_order_by(period, line, runs_over[line.name]) for line in self.open.values()),
            looms=tuple(map(self._loom, book.looms)),
            stops=tuple(
                _stop_by(period, stop) for stop in book.stops if calendar.span(stop.start, stop.end)[1] > period
            ),
            extra_shifts=tuple(line for line in book.extra_shifts if not calendar.is_over(line, period)),
            settings=replace(
                book.settings,
                start=calendar.start_of(period) if calendar.dated else None,
                crews_by_period=crews[turn:] + crews[:turn],
            ),
        )

    def with_rounding_woven(self, moved: Figures) -> Figures:
        """What a run has woven by plan is known only to a unit, and no run grows by a period for the sake of that."""
        begun = Counter(woven.order for each in self._progress.values() for woven in each.all if woven.quantity)

        def made_up(line: OrderLine) -> OrderLine:
            fared, was_whole = moved.orders[line.name], not self._facts.orders[line.name].unplanned_units
            if (
                was_whole
                and line.name not in self.corrected
                and fared.runs
                and fared.unplanned_units <= begun[line.name]
            ):
                return replace(line, woven=round(line.woven + rounded_up(fared.unplanned, line), 6))
            return line

        book = moved.plan.book
        orders = tuple(map(made_up, book.orders))
        return moved if orders == book.orders else figures(replace(moved.plan, book=replace(book, orders=orders)))

    def with_more_beams(self, moved: Figures) -> set[str]:
        """The looms on which rounding has left a run a period too long, so that it would start another beam."""
        before = {(run.loom, run.end - self._period): run.beam_changes for run in self._pieces}
        return {run.loom for run in moved.pricing.runs if run.beam_changes > before.get((run.loom, run.end), 0)}

    def queues(self, moved: Plan) -> dict[str, list[Piece]]:
        old, new = self._facts.formulation, formulate(moved)

        def piece_of(run: solver.PricedRun, units: int, start: int) -> Piece:
            gone = max(self._period - run.start, 0)
            pins = tuple((max(first - gone, 0), last - gone) for first, last in self._pieces[run].pins if last > gone)
            return Piece(run.order, units, start, pins, 0 if units else self._pieces[run].length)

        def waiting(run: solver.PricedRun) -> Piece:
            units = new.units(run.order, old.quantity(run.order, self._pieces[run].units))
            return piece_of(run, math.ceil(units - 1e-6), max(run.start - self._period, 0))

        queues = {}
        for loom in self._progress:
            current = self._current[loom]
            queue = (
                [piece_of(current, _units_on(new, loom, self._rest(loom)), 0)]
                if current and self._goes_on(loom)
                else []
            )
            queue += (waiting(run) for run in self._waiting[loom] if run.order in self.open)
            queues[loom] = [piece for piece in queue if piece.units > 0 or piece.length]
        return queues

    def _rest(self, loom: str) -> float:
        """What the loom's current run has still to weave."""
        run, last = self._current[loom], self._progress[loom].last
        if run is None or last is None or last.order not in self.open:
            return 0
        return self._facts.formulation.run_quantity(run, self._pieces[run].units) - last.quantity

    def _goes_on(self, loom: str) -> bool:
        # A run's quantity is told to two decimals.
        return self._rest(loom) > 0.01

    def _beam_lasts(self, loom: str) -> Moment | None:
        """Until the plan is done with the loom's beam. That is known only where all went as planned."""
        facts, progress = self._facts, self._progress[loom]
        if not facts.plan.book.settings.limits_warping or progress != self._planned.get(loom):
            return None
        put_on, (waits_from, waits_until) = (
            beams_put_on(facts, progress)[0],
            facts.formulation.waits_for_beam.get(loom, (0, 0)),
        )
        own = [beam for beam in beams(facts) if beam.loom == loom]
        later = [math.ceil(beam.at) for beam in own if not beam.mounted and beam not in put_on]
        period = max((run.end for beam in own if beam.mounted or beam in put_on for run in beam.woven), default=0)
        if later and min(later) <= period:
            period = waits_from if self._period < waits_until and min(later) <= waits_until + 1 else min(later)
        return self._moment(period)

    def _moment(self, period: int) -> Moment | None:
        """When a period begins, as the moved book says it; None where that is by the new start."""
        calendar = self._facts.formulation.calendar
        if period <= self._period:
            return None
        return calendar.start_of(period) if calendar.dated else period - self._period

    def _setup_over(self, loom: str) -> Moment | None:
        """A loom whose setup is under way comes free in the period in which that ends."""
        run, last = self._current[loom], self._progress[loom].last
        if run is None or run.setup is None or run.setup.time < 1 or last != self._planned[loom].last:
            return None
        return self._moment(self._facts.formulation.problem.loom_by_id[loom].end_after(run.start, int(run.setup.time)))

    def _beam_comes(self, loom: str) -> Moment | None:
        """A loom that has no wait ahead of it is given none later."""
        formulation = self._facts.formulation
        if not self._facts.plan.book.settings.beams_a_day:
            return None
        period = max(formulation.waits_for_beam.get(loom, (0, 0))[1], self._period)
        return formulation.calendar.start_of(period) if formulation.calendar.dated else period - self._period

    def _loom(self, loom: LoomLine) -> LoomLine:
        """A loom keeps the article of its last run, but its order only where that has more to weave there."""
        facts, progress = self._facts, self._progress[loom.name]
        free_from = loom.free_from
        if free_from is not None:
            is_past = facts.formulation.calendar.release(free_from) <= self._period
            free_from = None if is_past else _earlier(free_from, self._period)
        order = progress.all[-1].order if progress.all else loom.mounted
        is_untouched = order == loom.mounted and not any(woven.quantity for woven in progress.all)
        article = (is_untouched and loom.article) or (facts.formulation.lines[order].article if order else loom.article)
        stays = progress.last and order in self.open and (self._goes_on(loom.name) or not self._current[loom.name])
        loom = replace(loom, article=article, free_from=self._setup_over(loom.name) or free_from)
        left, shares = beams_put_on(facts, progress)[1], facts.plan.book.settings.shares_beams
        loom = replace(loom, beam_lasts=self._beam_lasts(loom.name), beam_comes=self._beam_comes(loom.name))
        if not stays:
            return replace(loom, mounted="", beam_left=left if shares and article else None, freed=False, run_left=None)
        freed = loom.freed and order == loom.mounted and not progress.earlier
        rest = round(facts.formulation.metres(order, max(self._rest(loom.name), 0)), 2)
        loom = replace(
            loom,
            run_left=(rest or None)
            if left is not None and (shares or facts.formulation.lines[order].least_run)
            else None,
        )
        if left is None and facts.plan.book.settings.keep_mounted and len(facts.orders[order].runs) > 1:
            # Other runs weave the rest, so the loom is held for its own share only.
            if by_length(facts.formulation.lines[order]) and self._goes_on(loom.name):
                left = rest
            else:
                freed = True
        return replace(loom, mounted=order, beam_left=left, freed=freed)


def _has_quick_setup(facts: Figures, after: solver.PricedRun) -> bool:
    full = facts.formulation.problem.setup_time
    return after.setup is not None and after.setup.time < full


def _knowing_warps(book: Book, before: Book) -> Book:
    """An article whose last order has gone stays listed with its warp, while it is on a loom or has beams."""
    old, new, listed = warps(before), warps(book), {line.name: line for line in book.articles}
    in_stock = {beam.warp for beam in book.beams} - set(new.values()) - {order.article for order in book.orders}
    on_looms = {loom.article for loom in book.looms}
    for article in dict.fromkeys(order.article for order in before.orders if order.article):
        warp = old.get(article, "")
        if (article in on_looms and warp and article not in new) or (warp or article) in in_stock:
            listed[article] = replace(listed.get(article, ArticleLine(name=article)), warp=warp)
    return replace(book, articles=tuple(listed.values()))


def _units_on(formulation: Formulation, loom: str, quantity: float) -> int:
    """So much of the loom's mounted order, counted from the end of its beam, so that rounding never starts another."""
    line, on_beam = formulation.looms[loom], formulation.problem.loom_by_id[loom].beam_left
    units = formulation.units(line.mounted, quantity)
    if on_beam is None or line.beam_left is None:
        return math.ceil(units - 1e-6)
    beyond = units * (1 - line.beam_left / formulation.metres(line.mounted, quantity))
    return max(on_beam + math.floor(beyond + 0.01), 1)


def _earlier(moment: Moment, periods: int) -> Moment:
    return moment if isinstance(moment, date) else moment - periods


def _not_before_start(moment: Moment, periods: int) -> Moment:
    return moment if isinstance(moment, date) else max(moment - periods, 0)


def _order_by(period: int, line: OrderLine, runs_over: int) -> OrderLine:
    return replace(
        line,
        release=None if line.release is None else _not_before_start(line.release, period),
        due=None if line.due is None else _earlier(line.due, period),
        max_runs=None if line.max_runs is None else max(line.max_runs - runs_over, 1),
    )


def _stop_by(period: int, stop: StopLine) -> StopLine:
    return replace(stop, start=_not_before_start(stop.start, period), end=_earlier(stop.end, period))
