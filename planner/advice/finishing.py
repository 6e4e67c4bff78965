"""Last touches to a solved plan, for what the solver's cost does not see or its search has missed."""

import threading
import time
from collections.abc import Callable, Iterator
from dataclasses import replace

import solver
from planner.advice.on_time import cheapest_on_time
from planner.editing.pieces import Piece, by_loom, pieces_of, relaid
from planner.editing.scraps import fitted
from planner.model.plan import Plan
from planner.reports.beams import Beam, beams, cut_off
from planner.reports.descriptions import latest_first
from planner.reports.figures import Figures, figures
from planner.reports.lateness import is_beyond_help
from planner.solving.formulation import pinned_spans
from planner.solving.solve import Outcome

# They may take the time that the solve has left, or else this share of its time, or at least so many seconds.
_SHARE_OF_TIME, _LEAST_SECONDS = 0.05, 1.0
# To save a whole beam is worth so many full setups. For each remnant, so many runs of its warp are tried.
_SETUPS_A_BEAM, _RUNS_TRIED = 4, 6


def finished(outcome: Outcome, start: Plan, stop: threading.Event | None = None, time_limit: float = 0) -> Outcome:
    """A solve of `start`, with its last touches."""
    problem, result, in_force = outcome.formulation.problem, outcome.result, outcome.plan.in_force
    if result.cost is None or result.draft:
        return outcome
    deadline = time.perf_counter() + max(time_limit - result.seconds, _SHARE_OF_TIME * result.seconds, _LEAST_SECONDS)

    def has_time() -> bool:
        return time.perf_counter() < deadline and not (stop is not None and stop.is_set())

    # Planning afresh pays for no moves.
    solved = facts = figures(outcome.plan if problem.previous else replace(outcome.plan, in_force=()))
    if in_force:
        facts = _without_new_scraps(facts, in_force, start)
    if result.status != "optimal":
        facts = _with_free_gains(facts, has_time)
    if not problem.previous and facts.plan.book.settings.shares_beams:
        facts = _using_remnants(facts, has_time, may_cost=result.status != "optimal")
    if facts is solved:
        return outcome
    runs = tuple(solver.Run(run.loom, run.order, run.start, run.end) for run in facts.pricing.runs)
    if facts.pricing.cost != result.cost or facts.formulation.problem.horizon > problem.horizon:
        result = replace(result, status="feasible")
    plan = replace(facts.plan, in_force=in_force, edited=False)
    return replace(outcome, plan=plan, result=replace(result, cost=facts.pricing.cost, runs=runs))


def _keeps_the_rules(after: Figures, before: Figures) -> bool:
    return after.valid and pinned_spans(after.plan.runs) == pinned_spans(before.plan.runs)


def _without_new_scraps(solved: Figures, in_force: tuple[solver.Run, ...], start: Plan) -> Figures:
    """To the solver a setup for three metres may be cheaper than pushing a queue along; no mill would make it."""
    known = {(run.loom, run.order, run.end - run.start) for run in in_force}

    def is_new(run: solver.PricedRun) -> bool:
        return (run.loom, run.order, run.end - run.start) not in known

    facts = figures(fitted(solved.plan, {run.order for run in solved.pricing.runs if is_new(run)}, may_go=is_new))
    if len(facts.pricing.runs) == len(solved.pricing.runs) or not _keeps_the_rules(facts, solved):
        return solved
    before = figures(replace(solved.plan, runs=start.runs))
    return min([each for each in (before, facts) if each.valid], key=lambda each: each.pricing.cost)


def _with_free_gains(facts: Figures, has_time: Callable[[], bool]) -> Figures:
    """Until no late order's card would offer to put it on time at a saving. The least late go first."""
    waiting = latest_first(facts)
    while waiting and has_time():
        order = waiting.pop()
        found = None if is_beyond_help(facts, order) else cheapest_on_time(facts, order)
        # The solve's bound speaks only of plans within its horizon.
        is_within = found is not None and found.formulation.problem.horizon == facts.formulation.problem.horizon
        if found and is_within and found.pricing.cost < facts.pricing.cost and _keeps_the_rules(found, facts):
            # The room that it left may serve an order that was tried before.
            facts, waiting = found, sorted(latest_first(found), key=waiting.__contains__)
    return facts


def _using_remnants(facts: Figures, has_time: Callable[[], bool], *, may_cost: bool) -> Figures:
    """Puts runs behind beams of their warp that would be cut off, where that costs little and makes no order late."""
    horizon, tried = facts.formulation.problem.horizon, set[str]()
    fullest = max((line.beam_metres or 0 for line in facts.formulation.lines.values()), default=0)
    a_metre = may_cost * _SETUPS_A_BEAM * facts.formulation.problem.setup_penalty / (fullest or float("inf"))
    while remnants := [beam for beam in beams(facts) if beam.mounted and beam.cut_off and beam.loom not in tried]:
        beam = max(remnants, key=lambda each: each.cut_off)
        tried.add(beam.loom)
        for queues in _ways_to_use(facts, beam):
            if not has_time():
                return facts
            other = figures(relaid(facts, queues))
            if other.finish <= horizon and other.late <= facts.late and _keeps_the_rules(other, facts):
                saved = cut_off(facts) - cut_off(other)
                if saved > 0 and other.cost - facts.cost <= saved * a_metre:
                    facts = other
                    break
    return facts


def _ways_to_use(facts: Figures, beam: Beam) -> Iterator[dict[str, list[Piece]]]:
    """New lists for two looms: a run of the beam's warp comes over with all behind it, in exchange, or alone."""
    pieces, problem, room = pieces_of(facts), facts.formulation.problem, facts.formulation.room
    queues = by_loom({run: piece._replace(start=piece.start if piece.pins else 0) for run, piece in pieces.items()})
    places = {
        run: sum(each.loom == run.loom and each.start < run.start for each in pieces)
        for run in pieces
        if run.setup and room.warp_of[run.order] == room.warp_on[beam.loom]
    }
    own, at, loom = queues[beam.loom], len(beam.woven), problem.loom_by_id[beam.loom]
    runs = [run for run in places if run.loom != beam.loom and problem.order_by_id[run.order].rate_on(loom)]
    for run in sorted(runs, key=lambda run: abs(run.start - (beam.comes_off or 0)))[:_RUNS_TRIED]:
        other, there = queues[run.loom], places[run]
        for given, taken in ((len(own), len(other)), (at + 1, there + 1), (at, there + 1)):
            yield {
                beam.loom: [*own[:at], *other[there:taken], *own[given:]],
                run.loom: [*other[:there], *own[at:given], *other[taken:]],
            }
