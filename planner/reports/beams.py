"""The warp beams that a plan weaves from, and where each comes from."""

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from operator import attrgetter

import solver
from planner.model.book import BeamLine
from planner.reports.figures import Figures
from planner.reports.setups import cloth_of

# No beam is planned for fewer metres, which only rounding leaves.
_ROUNDING = 0.05


@dataclass(eq=False)
class Beam:
    """It goes on at `at`, in periods and their fractions, unless it is `mounted` already, and yields `metres` of cloth.

    `woven` are the metres that each run takes from it. `known` is its place among the `known_beams`, if it is one.
    The loom's next run is on another warp from the period `comes_off`, if there is such a run.
    """

    loom: str
    at: float
    warp: str
    article: str
    metres: float
    mounted: bool = False
    is_sized: bool = True
    known: int | None = None
    woven: dict[solver.PricedRun, float] = field(default_factory=dict)
    comes_off: int | None = None

    @property
    def period(self) -> int:
        """The period by whose start it must be ready."""
        return int(self.at)

    @property
    def run(self) -> solver.PricedRun | None:
        """The first that is woven from it."""
        return next(iter(self.woven), None)

    @property
    def cut_off(self) -> int:
        """The metres that come off the loom unwoven."""
        return 0 if self.comes_off is None else max(math.floor(self.metres - sum(self.woven.values())), 0)


@lru_cache(maxsize=4)
def beams(figures: Figures) -> list[Beam]:
    """By the time at which they are needed."""
    if not uses_warps(figures):
        return []
    listed = _by_warp(figures) if figures.plan.book.settings.shares_beams else _by_order(figures)
    return sorted(listed, key=attrgetter("at"))


def uses_warps(figures: Figures) -> bool:
    book = figures.plan.book
    has_warps = any(line.warp or line.beam_metres for line in figures.formulation.lines.values())
    return has_warps or bool(book.beams) or book.settings.limits_warping


def known_beams(figures: Figures) -> tuple[BeamLine, ...]:
    """Those in stock or on order."""
    return figures.plan.book.beams + figures.plan.ordered


def cut_off(figures: Figures) -> int:
    return sum(beam.cut_off for beam in beams(figures))


def tied_in(figures: Figures) -> dict[solver.PricedRun, list[Beam]]:
    """The beams that go on in the course of each run, and not with its setup."""
    within: dict[solver.PricedRun, list[Beam]] = {}
    for beam in beams(figures):
        if (run := beam.run) is not None and not beam.mounted and beam.at > run.first:
            within.setdefault(run, []).append(beam)
    return within


def _when(run: solver.PricedRun, loom: solver.Loom, worked: float) -> float:
    """The time at which so many working periods of a run have passed."""
    at = run.start + worked
    for start, end in loom.stops:
        if start <= at and run.start < end:
            at += end - max(start, run.start)
    return at


def _by_order(figures: Figures) -> Iterator[Beam]:
    """Each run starts on a beam of its own. Together they hold no more than is left of their order."""
    formulation, least = figures.formulation, figures.plan.book.settings.least_beam or 0
    for order in formulation.problem.orders:
        cloth, left = cloth_of(figures, order.id), formulation.metres(order.id, formulation.quantity_left(order.id))
        for run in figures.in_turn(figures.orders[order.id].runs):
            terms, is_sized = run.terms, order.beam is not None
            has_beams = terms is not None and run.output > 0 and (is_sized or run.setup is not None)
            for place, (worked, units) in enumerate(terms.beams(run.working_periods) if terms and has_beams else ()):
                mounted = run.setup is None and not place
                quantity = formulation.quantity(order.id, units) if is_sized else figures.quantities(order.id)[run]
                metres = min(formulation.metres(order.id, quantity), left)
                if mounted and (given := formulation.looms[run.loom].beam_left) is not None:
                    # Beam left was rounded to whole units, either way.
                    metres = min(given, left if terms and units == terms.first_beam else metres)
                left, metres = left - metres, round(metres, 2)
                if metres > 0 or not is_sized:
                    at = _when(run, formulation.problem.loom_by_id[run.loom], float(worked))
                    length = metres if mounted or not metres else max(metres, least)
                    yield Beam(run.loom, at, cloth.warp, cloth.article, length, mounted, is_sized, woven={run: metres})


class _Stretch:
    """Runs that follow each other on one loom and one warp, and the beams that have been laid under them so far."""

    def __init__(self, figures: Figures, loom: str, runs: Sequence[solver.PricedRun], comes_off: int | None) -> None:
        self._figures, self.loom, self._comes_off = figures, loom, comes_off
        formulation = figures.formulation
        self.warp = formulation.room.warp_of[runs[0].order] if runs else formulation.room.warp_on[loom]
        self._metres = {run: formulation.metres(run.order, figures.run_quantities[run]) for run in runs}
        self._left = {run: metres for run, metres in self._metres.items() if metres or run.output > 0}
        self.full = min(filter(None, (formulation.lines[run.order].beam_metres for run in runs)), default=None)
        self.beams: list[Beam] = []
        last = formulation.lines[runs[-1].order] if runs else None
        self._scale = max(self.full or 0, formulation.metres(last.name, last.quantity) if last else 0)

    @property
    def left(self) -> float:
        return sum(self._left.values())

    @property
    def next_needed(self) -> float | None:
        """When it needs another beam, if it does."""
        if (run := next(iter(self._left), None)) is None:
            return None
        formulation, done = self._figures.formulation, self._metres[run] - self._left[run]
        if done < _ROUNDING or run.terms is None:
            return run.first
        units = formulation.units(run.order, done / formulation.metres(run.order, 1))
        worked = min((run.terms.loss + units) / run.terms.rate, run.working_periods - 1e-6)
        return _when(run, formulation.problem.loom_by_id[run.loom], worked)

    def even_length(self) -> float:
        """Of the fewest new beams that hold the rest."""
        count = max(math.ceil((self.left - _ROUNDING) / self.full), 1) if self.full else 1
        least = min(self._figures.plan.book.settings.least_beam or 0, self.full or math.inf)
        return max(math.ceil(round(self.left / count, 2)), least) if self.left else 0

    def put_on(self, metres: float, *, mounted: bool = False, known: int | None = None) -> None:
        first, line = next(iter(self._left), None), self._figures.formulation.looms[self.loom]
        book = self._figures.plan.book
        article = self._figures.formulation.lines[first.order].article if first else line.article
        at, warp = 0 if mounted else self.next_needed or 0, "" if self.warp == article else self.warp
        beam = Beam(
            self.loom, at, warp, article, metres, mounted, self.full is not None or mounted or known is not None, known
        )
        # Once the plan has moved on its beams are as they are, and a few metres that are short are not worth another.
        short = book.settings.close_within * self._scale * any(loom.run_left for loom in book.looms)
        room = math.inf if self.left - metres <= max(short, _ROUNDING) else metres
        while self._left and room > _ROUNDING:
            run = next(iter(self._left))
            beam.woven[run] = min(self._left[run], room)
            self._left[run], room = self._left[run] - beam.woven[run], room - beam.woven[run]
            if self._left[run] < _ROUNDING:
                del self._left[run]
        beam.comes_off = None if self._left else self._comes_off
        self.beams.append(beam)


def _stretches(figures: Figures) -> Iterator[_Stretch]:
    """Each with the beam that is on its loom now. A run whose cloth has no warp and no article shares with none."""
    formulation, room = figures.formulation, figures.formulation.room
    runs_on = {loom: list(runs) for loom, runs in groupby(figures.pricing.runs, attrgetter("loom"))}
    for name, line in formulation.looms.items():
        parts = [list(runs) for _, runs in groupby(runs_on.get(name, ()), lambda run: room.warp_of[run.order] or run)]
        first = parts[0][0] if parts else None
        goes_on = first is not None and (first.setup is None or room.warp_on[name] == room.warp_of[first.order] != "")
        if line.beam_left is not None and not goes_on:
            parts.insert(0, [])
        for place, runs in enumerate(parts):
            stretch = _Stretch(figures, name, runs, parts[place + 1][0].first if place + 1 < len(parts) else None)
            if not place and line.beam_left is not None:
                stretch.put_on(line.beam_left, mounted=True)
            elif not place and runs[0].setup is None:
                # What is on the loom is not known, so it is taken to be a beam for the mounted run.
                metres = formulation.metres(runs[0].order, figures.run_quantities[runs[0]])
                stretch.put_on(min(metres, stretch.full or metres), mounted=True)
            yield stretch


def _by_warp(figures: Figures) -> list[Beam]:
    """A known beam goes to the loom that it is meant for. One that is left goes to the first that needs it,
    and so does one whose own loom has time for a new beam, where the other has not.
    """
    listed = _laid(figures, set(), set())
    spare = set(range(len(known_beams(figures)))) - {beam.known for beam in listed}
    can_wait = {beam.known for beam in listed if beam.at >= figures.formulation.room.first_new} - {None}
    return _laid(figures, spare, can_wait) if spare or can_wait else listed


def _laid(figures: Figures, spare: set[int], can_wait: set[int | None]) -> list[Beam]:
    stretches, room = list(_stretches(figures)), figures.formulation.room
    unused = dict(sorted(enumerate(known_beams(figures)), key=lambda entry: room.ready(entry[1])))
    waiting = sorted((at, place) for place, stretch in enumerate(stretches) if (at := stretch.next_needed) is not None)
    while waiting:
        at, place = heapq.heappop(waiting)
        stretch = stretches[place]
        fitting = {number: beam for number, beam in unused.items() if beam.warp == stretch.warp}
        own = [number for number, beam in fitting.items() if beam.loom == stretch.loom]
        ready = [number for number, beam in fitting.items() if room.ready(beam) <= at]
        free = iter(
            [number for number in ready if number in spare]
            or [number for number in ready if at < room.first_new and number in can_wait]
        )
        known = next(iter([*(number for number in own if number in ready), *free, *own]), None)
        stretch.put_on(stretch.even_length() if known is None else unused.pop(known).metres, known=known)
        if (following := stretch.next_needed) is not None:
            heapq.heappush(waiting, (following, place))
    return [beam for stretch in stretches for beam in stretch.beams if beam.metres or not beam.mounted]
