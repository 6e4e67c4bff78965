"""What is on the looms now: the cloth left on each beam, and how long each mounted order must carry on."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

import solver
from planner.model.book import Book, LoomLine
from planner.model.limits import LARGEST_AMOUNT, MOST_PERIODS
from planner.model.quantities import Work, exact

# Moving on keeps Beam left to so many metres.
_PRECISION = Fraction(1, 100)


def beams_left(book: Book, work: Mapping[str, Work]) -> dict[str, int]:
    """The units on each loom's beam, where the book gives them.

    An order's work was rounded up, and its beams share that rounding. So beams that hold what is left of it in
    metres hold it in units too, and no beam is ever planned for a scrap that only rounding made.
    """
    units: dict[str, int] = {}
    for order, looms in _by_order([loom for loom in book.looms if loom.beam_left is not None]).items():
        own = work[order]
        if not own.metres:
            # Metres say nothing of an order in hours with no picks, so its beam lasts until it is whole.
            units |= {loom.name: own.units for loom in looms}
            continue
        held = {loom.name: exact(loom.beam_left or 0) / own.metres / own.unit for loom in looms}
        whole = {name: math.floor(amount) for name, amount in held.items()}
        spare = math.floor(sum(held.values()) + own.rounding + len(looms) * _PRECISION / own.metres / own.unit) - sum(
            whole.values()
        )
        for place, name in enumerate(sorted(held, key=lambda name: (whole[name] - held[name], name))):
            units[name] = min(max(whole[name] + (place < spare), 1), LARGEST_AMOUNT)
    return units


def holds(book: Book, problem: solver.Problem, work: Mapping[str, Work]) -> Iterator[solver.Run]:
    """Pins that keep each mounted order on until its beam is woven off or the order is whole, or for its Run left.

    They are for the looms that are not freed, and that have a Beam left or whose book keeps mounted orders running.
    With no Beam left a pin ends by the due date, so that other looms can share what would be late.
    """
    on_beam = beams_left(book, work)
    for loom in book.looms:
        if loom.run_left is not None and loom.mounted and (own := work[loom.mounted]).metres:
            # Rounded down, so that the hold never outlasts the run.
            units = max(math.floor(exact(loom.run_left) / own.metres / own.unit), 1)
            on_beam[loom.name] = min(on_beam.get(loom.name, units), units)
    held = [loom for loom in book.looms if not loom.freed and (loom.name in on_beam or book.settings.keep_mounted)]
    timeline = solver.Timeline(problem)
    for name, looms in sorted(_by_order(held).items()):
        order = problem.order_by_id[name]
        able = sorted(loom.name for loom in looms if order.rate_on(problem.loom_by_id[loom.name]))
        if not order.release:
            pins = list(_holds_of(timeline, order, able[: order.max_runs], on_beam))
            rest = order.work - sum(timeline.output((), hold) for hold in pins)
            goes_on = len(looms) == 1 and (looms[0].run_left or 0) > (looms[0].beam_left or math.inf)
            if pins and 0 < rest < order.min_run and (goes_on or all(loom.run_left is None for loom in looms)):
                # No setup is made for so little, so the last loom weaves on.
                units = timeline.output((), pins[-1]) + rest
                pins[-1] = replace(pins[-1], end=timeline.end_for(pins[-1].loom, (), name, 0, units))
            yield from pins


def _by_order(looms: list[LoomLine]) -> dict[str, list[LoomLine]]:
    by_order = defaultdict(list)
    for loom in looms:
        if loom.mounted:
            by_order[loom.mounted].append(loom)
    return by_order


def _holds_of(
    timeline: solver.Timeline, order: solver.Order, looms: list[str], on_beam: Mapping[str, int]
) -> Iterator[solver.Run]:
    def woven(loom: str, end: int) -> int:
        if loom not in on_beam:
            end = min(end, max(order.due, timeline.end_for(loom, (), order.id, 0, 1)))
        output = timeline.output((), solver.Run(loom, order.id, 0, end))
        return min(output, on_beam.get(loom, output))

    whole_by = bisect_left(range(MOST_PERIODS), order.work, key=lambda end: sum(woven(loom, end) for loom in looms))
    left = order.work
    for loom in looms:
        if (share := min(woven(loom, whole_by), left)) > 0:
            left -= share
            yield solver.Run(loom, order.id, 0, timeline.end_for(loom, (), order.id, 0, share))


def within_least_runs(problem: solver.Problem) -> solver.Problem:
    """No order has more setups than it has least runs, beyond what its held warps weave.

    The solver would else weave more than the order for the sake of one more loom, and the last run would be too short.
    """
    if all(order.min_run == 1 for order in problem.orders):
        return problem
    timeline, held = solver.Timeline(problem), Counter[str]()
    for hold in problem.pinned:
        held[hold.order] += timeline.output((), hold)
    mounted = Counter(loom.mounted for loom in problem.looms)

    def limited(order: solver.Order) -> solver.Order:
        left = max(order.work - held[order.id], 1)
        runs = mounted[order.id] + max(left // order.min_run, 1)
        return replace(order, min_run=min(order.min_run, left), max_runs=min(order.max_runs or runs, runs))

    return replace(problem, orders=tuple(limited(order) if order.min_run > 1 else order for order in problem.orders))
