"""Runs that cover the pins, for a draft. A pin may be too short to be a run, or start with no crew or beam at hand."""

import random
from collections.abc import Iterator
from operator import attrgetter

from solver.model.pricing import PricedRun
from solver.model.problem import Problem
from solver.model.records import Run
from solver.model.timeline import Agenda, Timeline


def around_pins(problem: Problem, draw: random.Random | None = None) -> list[Run] | None:
    """None where no way was found. `draw`, if given, blurs the choices.

    A setup can move back as far as the pin before. The pin that can move back least far chooses first, and takes the
    latest start that is left: that serves them all, if any choice does, where each setup takes one slot.
    """
    timeline, pins = Timeline(problem), []
    for loom, own in timeline.pins.items():
        before: Agenda = ()
        for pin in sorted(own, key=attrgetter("start")):
            free = before[-1].end if before else 0
            if pin.end > free:
                rest = Run(loom, pin.order, max(pin.start, free), pin.end)
                pins.append((max(free, problem.order_by_id[pin.order].release), rest, before))
                before = timeline.extended(before, rest)
    found: list[Run] = []
    for earliest, pin, before in sorted(pins, key=lambda entry: (-entry[0], -entry[1].start)):
        starts = list(range(pin.start, earliest - 1, -1))
        if draw:
            draw.shuffle(starts)
        if not problem.order_by_id[pin.order].rate_on(problem.loom_by_id[pin.loom]):
            return None
        runs = _covering(timeline, before, pin, starts) or next(_bridged(timeline, before, pin, starts), None)
        if runs is None:
            return None
        # A run that goes on from the pin before has that one's setup, which is booked in its own turn.
        new = [run for run in runs if not before or run.start >= before[-1].end]
        timeline.take(pin.loom, sorted([*timeline.agendas[pin.loom], *new], key=attrgetter("start")))
        found += [Run(*run[:4]) for run in new] or [Run(pin.loom, pin.order, before[-1].end, runs[-1].end)]
    return found


def _covering(timeline: Timeline, before: Agenda, pin: Run, starts: list[int]) -> list[PricedRun] | None:
    """The run from the first of these starts that a crew and a beam allow, and that ends before the next pin."""
    settled, deadline = timeline.agendas[pin.loom], timeline.problem.order_by_id[pin.order].deadline
    limit = min([timeline.problem.horizon, *(run.start for run in settled if run.start >= pin.end)])
    others = [run for run in settled if run not in before]
    for start in starts:
        if timeline.first_start(pin.loom, before, pin.order, start, others) == start:
            end = max(pin.end, timeline.end_for(pin.loom, before, pin.order, start, 1))
            run = timeline.extended(before, Run(pin.loom, pin.order, start, end))[-1]
            if end <= limit and (deadline is None or run.finish <= deadline):
                return [run]
    return None


def _bridged(timeline: Timeline, before: Agenda, pin: Run, starts: list[int]) -> Iterator[list[PricedRun]]:
    """The pin's run behind a run of another order of its article, which is released in time for a crew."""
    problem = timeline.problem
    loom, article = problem.loom_by_id[pin.loom], problem.order_by_id[pin.order].article
    for order in problem.orders if article is not None else ():
        if order.article == article and order.id != pin.order and order.rate_on(loom) and timeline.runs_left(order.id):
            bridge = timeline.next_run(pin.loom, before, order.id, 1)
            bridged = timeline.extended(before, bridge)
            if runs := _covering(timeline, bridged, pin, [start for start in starts if start >= bridge.end]):
                yield [bridged[-1], *runs]
