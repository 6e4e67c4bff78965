"""Each loom's runs as a list of pieces, to be laid again on the solver's timeline after something has changed.

A piece keeps its cloth, not its length: it grows on a slower loom, over a stop or behind a longer setup. It keeps its
start where it can, and else waits for its loom, a beam and a crew.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import solver
from planner.model.limits import MOST_PERIODS
from planner.model.plan import Plan, PlannedRun, cut_at_pins, joined
from planner.reports.figures import Figures
from planner.solving.formulation import formulate, pinned_spans

Agenda = Sequence[solver.PricedRun]


class Piece(NamedTuple):
    """So many units of an order, to start at `start` or as soon after it as may be. `pins` count from there.

    It keeps its `length` where that yields the units with no period to spare. With no `units` it always does, and
    waits for nothing but its loom.
    """

    order: str
    units: int
    start: int = 0
    pins: tuple[tuple[int, int], ...] = ()
    length: int = 0


def timeline_of(facts: Figures) -> solver.Timeline:
    """It knows the stops and the crews past a picked horizon, where a change may reach. Its only pins are the holds."""
    problem = formulate(replace(facts.plan, runs=()), least_horizon=MOST_PERIODS).problem
    return solver.Timeline(problem, facts.pricing.runs)


def pieces_of(facts: Figures) -> dict[solver.PricedRun, Piece]:
    """Each run as a piece, by loom and time. It has the units that its order needs of the run, which may be none."""
    pins = pinned_spans(facts.plan.runs)
    needed = {run: units for order in facts.orders for run, units in facts.needed_units(order).items()}

    def piece(run: solver.PricedRun) -> Piece:
        own = (span for span in pins.get((run.loom, run.order), ()) if run.start <= span[0] < run.end)
        spans, length = tuple((a - run.start, b - run.start) for a, b in own), 0 if needed[run] else run.end - run.start
        return Piece(run.order, needed[run], run.start, spans, length)

    return {run: piece(run) for run in facts.pricing.runs}


def by_loom(pieces: Mapping[solver.PricedRun, Piece]) -> defaultdict[str, list[Piece]]:
    lists = defaultdict(list)
    for run, piece in pieces.items():
        lists[run.loom].append(piece)
    return lists


def lay(
    timeline: solver.Timeline, loom: str, pieces: Iterable[Piece], before: Agenda = ()
) -> tuple[list[solver.Run], Agenda]:
    """Each piece's run behind the runs `before`, and the loom's agenda with them all."""
    runs = []
    for piece in pieces:
        runs.append(_laid(timeline, loom, piece, before))
        before = timeline.extended(before, runs[-1])
    return runs, before


def _laid(timeline: solver.Timeline, loom: str, piece: Piece, before: Agenda) -> solver.Run:
    if not piece.units:
        start = max(piece.start, before[-1].end if before else 0)
        return solver.Run(loom, piece.order, start, start + piece.length)
    run = timeline.next_run(loom, before, piece.order, piece.units, piece.start)
    if piece.length:
        rate = timeline.problem.order_by_id[piece.order].rate_on(timeline.problem.loom_by_id[loom])
        as_long = replace(run, end=run.start + piece.length)
        if 0 <= timeline.output(before, as_long) - piece.units < rate:
            return as_long
    return run


def relaid(facts: Figures, lists: Mapping[str, Sequence[Piece]]) -> Plan:
    """The plan with these looms' pieces for their runs. Pins go along with their pieces."""
    timeline, plan = timeline_of(facts), facts.plan
    whole = [run for run in plan.runs if run.loom not in lists]
    for loom, listed in lists.items():
        record = timeline.problem.loom_by_id[loom]
        pieces = [piece for piece in listed if timeline.problem.order_by_id[piece.order].rate_on(record)]
        runs, agenda = lay(timeline, loom, pieces)
        timeline.take(loom, agenda)
        pins = [
            PlannedRun(loom, run.order, run.start + start, min(run.start + end, run.end), pinned=True)
            for piece, run in zip(pieces, runs, strict=True)
            for start, end in piece.pins
        ]
        whole += cut_at_pins(joined(runs), pinned_spans(pins))
    return replace(plan, runs=tuple(whole))
