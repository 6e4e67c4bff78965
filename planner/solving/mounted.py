"""What is on the looms now: the cloth left on each beam, and how long each mounted order must carry on."""

import math
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction

import solver
from planner.model.book import Book, LoomLine
from planner.model.limits import LARGEST_AMOUNT, MOST_PERIODS
from planner.model.quantities import Work, exact
from planner.solving.loom_time import LoomState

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


def holds(book: Book, problem: solver.Problem, on_beam: Mapping[str, int]) -> Iterator[solver.Run]:
    """Pins that keep each mounted order on until its beam is woven off or the order is whole.

    They are for the looms that are not freed, and that have a Beam left or whose book keeps mounted orders running.
    With no Beam left a pin ends by the due date, so that other looms can share what would be late.
    """
    held = [loom for loom in book.looms if not loom.freed and (loom.name in on_beam or book.settings.keep_mounted)]
    for name, looms in sorted(_by_order(held).items()):
        order = problem.order_by_id[name]
        able = sorted(loom.name for loom in looms if order.rate_on(problem.loom_by_id[loom.name]))
        if not order.release:
            yield from _holds_of(order, [LoomState.at_start(problem, loom) for loom in able[: order.max_runs]], on_beam)


def _by_order(looms: list[LoomLine]) -> dict[str, list[LoomLine]]:
    by_order = defaultdict(list)
    for loom in looms:
        if loom.mounted:
            by_order[loom.mounted].append(loom)
    return by_order


def _holds_of(order: solver.Order, looms: list[LoomState], on_beam: Mapping[str, int]) -> Iterator[solver.Run]:
    def woven(state: LoomState, end: int) -> int:
        if state.loom.id not in on_beam:
            end = min(end, max(order.due, state.end_for(order.id, 0, 1)))
        output = state.output(solver.Run(state.loom.id, order.id, 0, end))
        return min(output, on_beam.get(state.loom.id, output))

    whole_by = bisect_left(range(MOST_PERIODS), order.work, key=lambda end: sum(woven(state, end) for state in looms))
    left = order.work
    for state in looms:
        if (share := min(woven(state, whole_by), left)) > 0:
            left -= share
            yield solver.Run(state.loom.id, order.id, 0, state.end_for(order.id, 0, share))
