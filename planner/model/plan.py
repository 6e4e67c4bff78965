"""A book with its schedule. Everything is frozen: an edit makes a new plan, and undo keeps the old one."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from operator import attrgetter

import solver
from planner.model.book import BeamLine, Book, OrderLine


@dataclass(frozen=True, slots=True)
class PlannedRun(solver.Run):
    """A run that may be pinned. Touching runs of an order are woven as one."""

    pinned: bool = False


@dataclass(frozen=True, slots=True)
class IssuedRun(solver.Run):
    """A run as the floor was given it, with what it was to weave in its order's unit."""

    quantity: float


def joined(runs: Iterable[solver.Run]) -> tuple[solver.Run, ...]:
    """The runs as they are woven: by loom and start, with touching runs of an order as one."""
    whole: list[solver.Run] = []
    for run in sorted(runs, key=attrgetter("loom", "start")):
        goes_on = whole and (whole[-1].loom, whole[-1].order, whole[-1].end) == (run.loom, run.order, run.start)
        whole.append(solver.Run(run.loom, run.order, whole.pop().start if goes_on else run.start, run.end))
    return tuple(whole)


def cut_at_pins(
    runs: Iterable[solver.Run], pins: Mapping[tuple[str, str], Iterable[tuple[int, int]]]
) -> Iterator[PlannedRun]:
    """Cut each run where a pin of its (loom, order) begins or ends, so that exactly those periods are pinned."""
    for run in runs:
        reached = run.start
        for start, end in pins.get((run.loom, run.order), ()):
            start, end = max(start, run.start), min(end, run.end)
            if start < end:
                if reached < start:
                    yield PlannedRun(run.loom, run.order, reached, start)
                yield PlannedRun(run.loom, run.order, start, end, pinned=True)
                reached = end
        if reached < run.end:
            yield PlannedRun(run.loom, run.order, reached, run.end)


@dataclass(frozen=True, slots=True, kw_only=True)
class Proof:
    """What the last solve found. It holds only for the problem, pins and all, that has this `fingerprint`.

    `cost` and `bound` count the moves of a repair, and `bound_without_moves` holds for the same problem with none.
    No schedule has fewer late orders than `least_late`.
    """

    fingerprint: str
    cost: float
    bound: float | None
    bound_without_moves: float | None = None
    least_late: int | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """A book and its schedule. `edited` says that the runs were changed by hand since the solver gave them.

    `in_force` are the runs that the floor was last given, and `superseded` those that it had before them. Either may
    name orders and looms that have left the book. `finished` are the orders that left it because they are woven.
    `last_read` is the order book as its file last had it, by which Reload tells what is new there from what is stale.
    `missed` are the orders that must ship and that the last solve could not put on time. They have no deadline.
    `cut` are the looms whose held warps it had to give up for the others. `ordered` are the beams that went to the
    warping room with the plan in force, beyond those that the book lists, and `ordered_before` with the one before.
    """

    book: Book = field(default_factory=Book)
    runs: tuple[PlannedRun, ...] = ()
    proof: Proof | None = None
    edited: bool = False
    in_force: tuple[solver.Run | IssuedRun, ...] = ()
    superseded: tuple[solver.Run | IssuedRun, ...] = ()
    finished: tuple[OrderLine, ...] = ()
    last_read: Book | None = None
    missed: tuple[str, ...] = ()
    cut: tuple[str, ...] = ()
    ordered: tuple[BeamLine, ...] = ()
    ordered_before: tuple[BeamLine, ...] = ()


@dataclass(frozen=True, slots=True)
class Scenario:
    name: str
    plan: Plan


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    """What a saved plan holds. `source` is the order book that Reload reads; the rest says how to solve."""

    plan: Plan = field(default_factory=Plan)
    scenarios: tuple[Scenario, ...] = ()
    source: str = ""
    time_limit: float = 30
    method: str = "auto"
