"""Finds room for one order in a plan. Every other run keeps its loom and its place, and may only be pushed along."""

import threading
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from enum import Enum, auto
from functools import cache, partial
from heapq import nlargest, nsmallest
from itertools import product
from typing import NamedTuple

import solver
from planner.editing.pieces import Agenda, Piece, by_loom, lay, pieces_of, relaid, timeline_of
from planner.reports.figures import Figures, figures

# In a large mill, only so many of the most promising slots are combined.
_MOST_SLOTS = 80


class Stopped(Exception):
    """The answer is no longer wanted."""


class _Slot:
    """A place in a loom's queue, with what a run there would yield and do to the pieces behind it."""

    def __init__(self, room: "Room", loom: str, before: list[Piece], behind: list[Piece], ahead: Agenda) -> None:
        """`ahead` are the runs of the pieces `before`."""
        self.loom, self.before, self.behind = loom, before, behind
        self.start = room.timeline.first_start(loom, ahead, room.order)
        self._room, self._ahead = room, ahead
        self._effect, self._units_to = cache(self._work_out_effect), cache(self._work_out_units_to)
        self.end_for = cache(partial(room.timeline.end_for, loom, ahead, room.order, self.start))
        self._limits: dict[bool, int] = {}

    def units_by(self, due: int, *, harmless: bool) -> int:
        """The most of the order that can be woven here by `due`."""
        if due <= self.start:
            return 0
        if harmless not in self._limits:
            self._limits[harmless] = self._latest_end(harmless)
        return self._units_to(min(due, self._limits[harmless]))

    def cost_of(self, units: int) -> float:
        return self._effect(self.end_for(units)).cost

    def _work_out_units_to(self, end: int) -> int:
        output = self._room.timeline.output(self._ahead, solver.Run(self.loom, self._room.order, self.start, end))
        return min(output, self._room.units) if output >= self._room.least_run else 0

    def _latest_end(self, harmless: bool) -> int:
        last = min(self.end_for(self._room.units), self._room.timeline.problem.horizon)
        # Most slots are settled at a glance: the whole order fits, or even one period is too much.
        if not self._is_barred(last, harmless):
            return last
        if self._is_barred(self.start + 1, harmless):
            return self.start
        ends = range(self.start + 1, last + 1)
        return self.start + bisect_left(ends, True, key=lambda end: self._is_barred(end, harmless))

    def _is_barred(self, end: int, harmless: bool) -> bool:
        effect = self._effect(end)
        return effect.breaks_a_rule or (harmless and effect.makes_late)

    def _work_out_effect(self, end: int) -> "_Effect":
        room, timeline = self._room, self._room.timeline
        room.end_if_stopped()
        with_it = timeline.extended(self._ahead, solver.Run(self.loom, room.order, self.start, end))
        runs, agenda = lay(timeline, self.loom, self.behind, with_it)
        pushed = agenda[len(with_it) :]
        return _Effect(
            cost=room.cost(agenda) - room.cost_now[self.loom],
            makes_late=any(run.finish > room.latest_end(run.order) for run in pushed),
            breaks_a_rule=any(run.finish > room.deadline(run.order) for run in pushed)
            or any(piece.pins and run.start != piece.start for piece, run in zip(self.behind, runs, strict=True)),
        )


class _Share(Enum):
    """How much of what is left one run would like to take."""

    ALL = auto()
    EQUAL = auto()
    HARMLESS = auto()

    def of(self, left: int, runs: int, harmless: int) -> int:
        return {_Share.ALL: left, _Share.EQUAL: -(-left // runs), _Share.HARMLESS: harmless or left}[self]


class _Effect(NamedTuple):
    cost: float
    makes_late: bool
    breaks_a_rule: bool


class Room:
    """Where the unplanned work of `order` could go, in at most `most_runs` runs on looms that have none of it.

    Once `stop` is set, the search raises Stopped.
    """

    def __init__(self, facts: Figures, order: str, most_runs: int, stop: threading.Event | None = None) -> None:
        self._stop = stop
        self.facts, self.order, self.timeline = facts, order, timeline_of(facts)
        record = self.timeline.problem.order_by_id[order]
        self.units, self.least_run, self._most_runs = facts.orders[order].unplanned_units, record.min_run, most_runs
        self.cost_now: dict[str, float] = {}
        queues = by_loom({run: piece for run, piece in pieces_of(facts).items() if piece.units})
        self._slots = [
            slot
            for loom in self.timeline.problem.looms
            if record.rate_on(loom) and loom.id not in facts.orders[order].looms
            for slot in self._slots_on(loom.id, queues[loom.id])
        ]

    def end_if_stopped(self) -> None:
        if self._stop is not None and self._stop.is_set():
            raise Stopped

    def latest_end(self, order: str) -> int:
        """An order that is on time may end by its due date, and one that is late no later than it does."""
        return max(self.timeline.problem.order_by_id[order].due, self.facts.orders[order].finish or 0)

    def deadline(self, order: str) -> int:
        """No run of the order may be pushed past this."""
        problem = self.timeline.problem
        return problem.horizon if problem.order_by_id[order].deadline is None else self.latest_end(order)

    def cost(self, agenda: Agenda) -> float:
        """Of a loom's runs, and of the other orders' finishes where the other looms stay as they are."""
        cost = sum(run.cost for run in agenda)
        for order, last in {run.order: run for run in agenda if run.order != self.order}.items():
            elsewhere = (run.finish for run in self.facts.orders[order].runs if run.loom != last.loom)
            cost += self.timeline.problem.order_by_id[order].finish_cost(max([last.finish, *elsewhere]))
        return cost

    def earliest(self, *, harmless: bool) -> int | None:
        """The first period by which the looms have room. With `harmless`, no other order is late for it."""

        def has_room(due: int) -> bool:
            return sum(nlargest(self._most_runs, _most_on(self._slots, due, harmless).values())) >= self.units

        # The doubling keeps the search away from far slots, which are many and each take a while to work out.
        last, horizon = 1, self.timeline.problem.horizon
        while not has_room(last):
            if last >= horizon:
                return None
            last = min(2 * last, horizon)
        return bisect_left(range(last), True, key=has_room)

    def best_by(self, due: int, *, harmless: bool) -> Figures | None:
        """The cheapest plan found that has the order whole by `due`, and breaks no rule that was kept before."""
        ways = product(range(1, self._most_runs + 1), _Share)
        slots = self._promising(due, harmless)
        choices = dict.fromkeys(self._chosen(slots, due, runs, share, harmless) for runs, share in ways)
        plans = (self._with(choice) for choice in choices if choice)
        return min((each for each in plans if self._is_sound(each, due, harmless)), key=_cost_and_runs, default=None)

    def _slots_on(self, loom: str, pieces: list[Piece]) -> Iterator[_Slot]:
        """Before each piece, behind the last, and where the hold or the pins of a longer piece end."""
        self.end_if_stopped()
        timeline, hold = self.timeline, self.facts.formulation.holds.get(loom)
        ahead: Agenda = ()
        for place, piece in enumerate(pieces):
            held_for = hold.end if hold and not place else 0
            if not held_for:
                yield _Slot(self, loom, pieces[:place], pieces[place:], ahead)
            [run], with_it = lay(timeline, loom, [piece], ahead)
            if fixed := max(held_for, *(end for _, end in piece.pins), 0):
                head = replace(run, end=run.start + fixed)
                woven = timeline.output(ahead, head)
                if woven > 0 and piece.units - woven >= timeline.problem.order_by_id[piece.order].min_run:
                    before = [*pieces[:place], piece._replace(units=woven)]
                    behind = [Piece(piece.order, piece.units - woven), *pieces[place + 1 :]]
                    yield _Slot(self, loom, before, behind, timeline.extended(ahead, head))
            ahead = with_it
        self.cost_now[loom] = self.cost(ahead)
        if pieces or not hold:
            yield _Slot(self, loom, pieces, [], ahead)

    def _promising(self, due: int, harmless: bool) -> list[_Slot]:
        """Those that are cheapest for a fair share of the order, and the roomiest of each of a few looms."""
        room = {slot: units for slot in self._slots if (units := slot.units_by(due, harmless=harmless))}
        if len(room) <= _MOST_SLOTS:
            return list(room)
        share = {slot: min(units, -(-self.units // min(self._most_runs, 3))) for slot, units in room.items()}
        cheapest = nsmallest(_MOST_SLOTS, room, key=lambda slot: slot.cost_of(share[slot]) / share[slot])
        roomiest = {slot.loom: slot for slot in sorted(room, key=room.__getitem__)}
        return list(dict.fromkeys([*cheapest, *nlargest(3 * self._most_runs, roomiest.values(), key=room.__getitem__)]))

    def _chosen(
        self, slots: list[_Slot], due: int, runs: int, share: _Share, harmless: bool
    ) -> tuple[tuple[_Slot, int], ...]:
        """Each next run takes the slot that costs least for a unit, of those that leave room for the rest."""
        chosen: dict[_Slot, int] = {}
        left = self.units
        while left:
            taken = {slot.loom for slot in chosen}
            most = _most_on([slot for slot in slots if slot.loom not in taken], due, harmless)
            later = runs - len(chosen) - 1
            best = sorted(most, key=most.__getitem__, reverse=True)[: later + 1]
            options = {}
            for slot in slots:
                units = min(slot.units_by(due, harmless=harmless), left) if slot.loom in most else 0
                least = max(left - sum([most[loom] for loom in best if loom != slot.loom][:later]), 1)
                if units >= least:
                    # A run that ends within a period has the rest of it for nothing.
                    wanted = max(least, share.of(left, later + 1, slot.units_by(due, harmless=True)))
                    units = min(units, slot.units_by(slot.end_for(wanted), harmless=harmless)) or units
                    if units < left and max(least, self.least_run) <= left - self.least_run:
                        units = min(units, left - self.least_run)
                    options[slot] = (slot.cost_of(units) / units, slot.end_for(units), units)
            if not options:
                return ()
            slot = min(options, key=options.__getitem__)
            chosen[slot] = options[slot][-1]
            left -= chosen[slot]
        return tuple(chosen.items())

    def _with(self, choice: tuple[tuple[_Slot, int], ...]) -> Figures:
        queues = {slot.loom: [*slot.before, Piece(self.order, units), *slot.behind] for slot, units in choice}
        return figures(replace(relaid(self.facts, queues), edited=True))

    def _is_sound(self, facts: Figures, due: int, harmless: bool) -> bool:
        """The slots were weighed one by one, and together they may want the same crew."""
        known = {(fault.kind, fault.order) for fault in self.facts.pricing.faults if fault.order != self.order}
        if any((fault.kind, fault.order) not in known for fault in facts.pricing.faults):
            return False
        late = (run for run in facts.pricing.runs if harmless and run.late_periods and run.order != self.order)
        return (facts.orders[self.order].finish or 0) <= due and all(
            run.finish <= self.latest_end(run.order) for run in late
        )


def _most_on(slots: Sequence[_Slot], due: int, harmless: bool) -> dict[str, int]:
    """The most that each loom can weave of the order by `due`."""
    most: dict[str, int] = {}
    for slot in slots:
        most[slot.loom] = max(most.get(slot.loom, 0), slot.units_by(due, harmless=harmless))
    return most


def _cost_and_runs(facts: Figures) -> tuple[float, int]:
    return facts.pricing.cost, len(facts.pricing.runs)
