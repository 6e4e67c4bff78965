"""The first draft, and how a solve uses it while the kernels compile."""

import math
import random
import threading
from dataclasses import replace

import pytest

import solver
from solver import Problem, Run, api, driver, price
from solver.model.draft import draft
from tests.benchmarks.generator import mill
from tests.solver import oracles, problems


def runs_of(pricing):
    return tuple(Run(*run[:4]) for run in pricing.runs)


def with_floor(problem, seed):
    """Beams, crews, and a previous schedule that breaks any rule."""
    draw = random.Random(seed)
    orders = [replace(order, beam=draw.choice([None, 2, 7])) for order in problem.orders]
    starts = [draw.randint(-1, problem.horizon) for _ in range(draw.randint(0, 4))]
    previous = [
        Run(draw.choice(problem.looms).id, draw.choice(orders).id, at, at + draw.randint(0, 4)) for at in starts
    ]
    crews = draw.choice([None, 1, 0.5, (0, 1), (2, 0, 0)])
    return replace(problem, orders=orders, crews=crews, previous=previous, move_penalty=1)


def test_a_draft_is_valid_and_nearly_always_found_where_a_schedule_exists():
    possible = found = 0
    for seed in range(120):
        data = problems.with_rules(seed, looms=3, horizon=6, orders=3)
        problem, best = Problem.from_dict(data), oracles.by_mip(data)
        possible += best < math.inf
        if pricing := draft(problem):
            found += 1
            assert not price(problem, runs_of(pricing)).faults
            assert pricing.cost >= best - 1e-6
    assert found >= 0.95 * possible > 50


def test_a_draft_keeps_to_beams_and_crews():
    found = 0
    for seed in range(100):
        problem = with_floor(Problem.from_dict(problems.with_rules(seed)), seed)
        if pricing := draft(problem):
            found += 1
            assert not price(problem, runs_of(pricing)).faults
    assert found > 30


@pytest.fixture(scope="module")
def planned():
    problem = Problem.from_dict(mill("articles", 12, 42, 30) | {"horizon": 84, "crews": [2, 1, 0]})
    # Not what a draft would make by itself.
    hurried = replace(problem, orders=[replace(order, due=-order.due) for order in problem.orders])
    runs = runs_of(draft(hurried))
    assert runs != runs_of(draft(problem))
    return problem, runs


def test_a_valid_start_or_previous_schedule_is_kept(planned):
    problem, runs = planned
    assert runs_of(draft(problem, runs)) == runs_of(draft(replace(problem, previous=runs))) == runs


def test_a_breakdown_leaves_nearly_every_run_where_it_was(planned):
    problem, runs = planned
    broken, *others = problem.looms
    after = draft(replace(problem, looms=[replace(broken, stops=[(0, 9)]), *others], previous=runs))
    begun = {(run.loom, run.order, run.start) for run in after.runs}
    assert sum((run.loom, run.order, run.start) in begun for run in runs) >= 0.9 * len(runs)


@pytest.fixture
def compiled(monkeypatch):
    """The kernels seem to compile until this is set."""
    done = threading.Event()
    monkeypatch.setattr(api, "_warm", threading.Event())
    monkeypatch.setattr(api, "_compiling", threading.Event())
    monkeypatch.setattr(driver, "compile_all", lambda report: (report(0), done.wait()))
    yield done
    done.set()
    for thread in threading.enumerate():
        if thread.name == "loomplan-compile":
            thread.join()


def test_a_solve_shows_a_draft_and_carries_on_from_it(compiled, monkeypatch):
    seen, starts, drive = [], [], driver.drive
    monkeypatch.setattr(driver, "drive", lambda *given: starts.append(given[1].start) or drive(*given))
    result = solver.solve(problems.example(), on_progress=lambda step: (seen.append(step), compiled.set()))
    assert (seen[0].draft, seen[0].status, seen[0].bound) == (True, "feasible", None)
    assert starts == [seen[0].runs]
    assert [step.cost for step in seen] == sorted((step.cost for step in seen), reverse=True)
    assert (result.draft, result.status, result.cost) == (False, "optimal", 35)


def test_a_solve_that_is_stopped_before_the_kernels_are_ready_gives_the_draft(compiled):
    problem, stop = problems.example(), threading.Event()
    result = solver.solve(problem, on_progress=lambda step: stop.set(), stop=stop)
    pricing = price(problem, result.runs)
    assert (result.draft, result.status, result.cost, pricing.faults) == (True, "feasible", pricing.cost, ())


def test_a_search_that_finds_nothing_does_not_lose_the_draft(compiled, monkeypatch):
    seen = []
    monkeypatch.setattr(driver, "drive", lambda *_: solver.Result(status="unknown", bound=3))
    result = solver.solve(problems.example(), on_progress=lambda step: (seen.append(step), compiled.set()))
    assert (result.status, result.runs, result.cost, result.bound) == ("feasible", seen[0].runs, seen[0].cost, 3)


def test_kernels_that_only_need_loading_bring_no_draft(compiled, monkeypatch):
    seen = []
    monkeypatch.setattr(driver, "compile_all", lambda report: None)
    solver.solve(problems.example(), on_progress=seen.append)
    assert seen and not any(step.draft for step in seen)
