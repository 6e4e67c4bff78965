"""`Timeline` and the local search's kernels are the two places that lay runs on a loom. They must agree."""

import random
from collections import Counter
from itertools import pairwise

import pytest

from solver import Problem, Run, Timeline, price
from solver.arrays.conflicts import pin_conflict
from solver.arrays.instance import build_instance
from solver.heuristics.local_search import kernels
from solver.heuristics.local_search.loading import Loader
from solver.heuristics.local_search.state import BEST, NOW
from solver.model.draft import draft
from tests.solver import problems


@pytest.fixture(scope="module")
def instances():
    drawn = (Problem.from_dict(problems.with_promises(seed, looms=4, horizon=14, orders=6)) for seed in range(500))
    return [build_instance(problem) for problem in drawn if pin_conflict(problem) is None]


def scattered(problem, seed):
    """Runs that keep no rule, but that a loom weaves one order at a time."""
    draw, runs = random.Random(seed), []
    for loom in problem.looms:
        cuts = sorted(draw.sample(range(problem.horizon + 1), min(problem.horizon, draw.randint(2, 5))))
        runs += [Run(loom.id, draw.choice(problem.orders).id, *span) for span in pairwise(cuts)]
    return runs


def taken_up(instance, runs):
    state = Loader(instance, seed=0, scale=1).state_of(instance.numbered(runs), change_cost=0.0)
    return state, instance.named(kernels.runs_of(instance.mill, state, BEST))


def settled(instance, runs):
    """The kernels lay one loom after another. Once nothing moves, each is as early as all the others let it be."""
    while True:
        state, laid = taken_up(instance, runs)
        if laid == runs:
            return state, laid
        runs = laid


def what_shaped(timeline, before, run, units):
    """The rules that had a say in a run's start or end."""
    problem = timeline.problem
    loom, order = problem.loom_by_id[run.loom], problem.order_by_id[run.order]
    free, terms = before[-1].end if before else 0, timeline.terms(run.loom, before, run.order, run.start)[0]
    beam = timeline.first_beam(run.loom, before, run.order) if terms.takes_beam else 0
    said = {
        "release": order.release > free,
        "beam supply": beam > max(free, order.release),
        "crews": run.start > loom.next_working(max(free, order.release, beam)),
        "stops": loom.working_periods(free, run.end) < run.end - free,
        "least run": units < min(order.min_run, order.work),
    }
    return [rule for rule, has_a_say in said.items() if has_a_say]


def test_the_timeline_gives_each_run_the_start_and_end_that_the_kernels_give_it(instances):
    seen = Counter()
    for seed, instance in enumerate(instances):
        problem = instance.problem
        state, runs = settled(instance, scattered(problem, seed))
        if not runs:
            continue
        timeline = Timeline(problem, price(problem, runs).runs)
        for number, loom in enumerate(problem.looms):
            before = ()
            for run, piece in zip((r for r in runs if r.loom == loom.id), state.pieces[NOW, number], strict=False):
                # The kernels choose where to start a pinned run. The timeline must allow it, and end it alike.
                is_pinned, units = piece["pin_end"] > 0, int(piece["quantity"])
                units = max(units, timeline.output(before, run)) if is_pinned else units
                ours = timeline.next_run(loom.id, before, run.order, units, wanted=run.start if is_pinned else 0)
                # A run that carries on cannot start later to reach its pin, so the kernels weave on up to it.
                reaches = is_pinned and run.start == 0 and ours.end <= piece["pin_start"]
                # A pin may begin or end in a stop.
                spans = [
                    (loom.working_periods(0, each.start), loom.working_periods(0, each.end)) for each in (ours, run)
                ]
                assert reaches or ours == run or (is_pinned and spans[0] == spans[1]), problem.to_dict()
                seen.update(["pins"] if is_pinned else what_shaped(timeline, before, run, units))
                before = timeline.extended(before, run)
    assert min(seen[rule] for rule in ("release", "beam supply", "crews", "stops", "least run", "pins")) >= 10


def test_the_kernels_take_up_whole_what_the_timeline_has_laid(instances):
    drafts = [(instance, pricing) for instance in instances if (pricing := draft(instance.problem))]
    for instance, pricing in drafts:
        state, runs = taken_up(instance, [Run(*run[:4]) for run in pricing.runs])
        assert not state.tallies["missing"].any(), instance.problem.to_dict()
        again = price(instance.problem, runs)
        assert not again.faults, instance.problem.to_dict()
        assert again.cost <= pricing.cost + 1e-9
    assert len(drafts) > 100
