"""Every answer, and every bound on the way to it, against brute force and an independent MIP."""

import math
from dataclasses import replace

import pytest

import solver
from solver.arrays.instance import build_instance
from solver.by_sequence.jobs import can_sequence
from solver.heuristics.improver import Improver
from solver.heuristics.local_search import LocalSearch
from solver.strategy import first_steps
from tests.benchmarks import compact, generator
from tests.solver import oracles, problems

METHODS = ("auto", "order", "loom")


def assert_solves_to(data, optimum, method, **options):
    problem, seen = solver.Problem.from_dict(data), []
    result = solver.solve(problem, 60, method=method, on_progress=seen.append, **options)
    assert result.failure is None
    if optimum == math.inf:
        assert result.status == "infeasible"
        assert result.conflict.orders
        assert result.conflict.orders[0] in result.reason
        return
    assert (result.status, result.bound) == ("optimal", result.cost)
    assert result.cost == pytest.approx(optimum, abs=1e-6)
    assert all(step.bound <= optimum + 1e-6 for step in seen)
    pricing = solver.price(problem, result.runs)
    assert (pricing.faults, pricing.cost) == ((), result.cost)
    assert_weaves_no_more_than_it_must(problem, result)


def assert_weaves_no_more_than_it_must(problem, result):
    for run in result.runs:
        others = [other for other in result.runs if other != run]
        spans = [(start, end) for start in range(run.start, run.end) for end in range(start + 1, run.end + 1)]
        for shorter in [[], *([replace(run, start=a, end=b)] for a, b in spans if (a, b) != (run.start, run.end))]:
            pricing = solver.price(problem, others + shorter)
            assert pricing.faults or pricing.cost > result.cost


@pytest.fixture
def tree_alone(monkeypatch):
    """Heuristics find the optimum of a small problem at once, and that would hide a node that was closed wrongly."""
    for name in ("pack", "polish", "polish_best", "polish_flows"):
        monkeypatch.setattr(Improver, name, lambda *args, **kwargs: None)
    for name in ("start_from", "anneal"):
        monkeypatch.setattr(LocalSearch, name, lambda *args, **kwargs: None)
    monkeypatch.setattr(Improver, "improve", lambda *args: 100)
    monkeypatch.setattr(first_steps, "draft", lambda *args: None)


@pytest.mark.parametrize("seed", range(60))
def test_tiny_problems_match_brute_force(seed):
    data = (problems.with_rules if seed % 3 else problems.plain)(seed, looms=2, horizon=5, orders=3)
    optimum = oracles.by_brute_force(data)
    assert oracles.by_mip(data) == pytest.approx(optimum)
    for method in METHODS:
        assert_solves_to(data, optimum, method)


@pytest.mark.parametrize("seed", range(100, 140))
def test_small_problems_match_a_mip(seed):
    data = (problems.with_rules if seed % 3 else problems.plain)(seed, horizon=7)
    optimum = oracles.by_mip(data)
    for method in METHODS:
        assert_solves_to(data, optimum, method, threads=1 + seed % 2)


@pytest.mark.parametrize("seed", range(200, 280))
def test_the_tree_finds_the_optimum_by_itself(seed, tree_alone):
    data = (problems.with_rules if seed % 3 else problems.plain)(seed, looms=3, horizon=7)
    optimum = oracles.by_mip(data)
    for method in ("order", "loom"):
        assert_solves_to(data, optimum, method, memory_limit=0 if seed % 4 == 0 else 500)


@pytest.mark.parametrize("seed", range(20, 60))
def test_beams_crews_and_moves_match_brute_force(seed):
    data = problems.on_the_floor(seed, looms=2, horizon=5, orders=3)
    optimum = oracles.by_brute_force(data)
    assert oracles.by_mip(data) == pytest.approx(optimum)
    assert_solves_to(data, optimum, "auto")


@pytest.mark.parametrize("seed", range(100, 170))
def test_the_tree_finds_the_optimum_with_beams_crews_and_moves(seed, tree_alone):
    data = problems.on_the_floor(seed, horizon=7)
    assert_solves_to(data, oracles.by_mip(data), "auto")


@pytest.mark.parametrize("seed", range(60))
def test_promises_match_brute_force(seed):
    data = problems.with_promises(seed, looms=2, horizon=5, orders=3)
    optimum = oracles.by_brute_force(data)
    assert oracles.by_mip(data) == pytest.approx(optimum)
    assert_solves_to(data, optimum, "auto")


@pytest.mark.parametrize("seed", range(100, 170))
def test_the_tree_finds_the_optimum_with_promises(seed, tree_alone):
    data = problems.with_promises(seed, horizon=7)
    assert_solves_to(data, oracles.by_mip(data), "auto")


@pytest.mark.parametrize("seed", range(80))
def test_the_tree_by_sequence_finds_the_optimum_by_itself(seed, tree_alone):
    data = problems.unsplit(seed)
    assert can_sequence(build_instance(solver.Problem.from_dict(data)))
    assert_solves_to(data, oracles.by_every_sequence(data), "auto")


@pytest.mark.parametrize("seed", range(12))
def test_every_sequence_is_every_schedule_of_unsplit_orders(seed):
    data = problems.unsplit(seed, looms=2, horizon=4, orders=3)
    assert oracles.by_every_sequence(data) == pytest.approx(oracles.by_brute_force(data))


@pytest.mark.parametrize("seed", range(4))
def test_weighted_tardiness_matches_the_time_indexed_model(seed):
    data = generator.tardiness(2 + seed % 2, 14, 12, seed)
    peer = compact.start_model(data).solve(time_limit=100)
    assert peer.proved
    assert_solves_to(data, peer.cost, "auto")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("penalty", "weight"), [(1e9, 1), (1, 1e9), (1e-6, 3e-6), (1e6, 1e-3), (0.1, 0.7), (0, 0)])
def test_penalties_of_any_size(method, penalty, weight):
    for seed in range(6):
        data = problems.plain(seed, looms=2, horizon=5, orders=3) | {"setup_penalty": penalty}
        data["orders"] = [order | {"weight": weight} for order in data["orders"]]
        optimum = oracles.by_brute_force(data)
        result = solver.solve(solver.Problem.from_dict(data), 60, method=method)
        assert result.status == ("infeasible" if optimum == math.inf else "optimal")
        assert optimum == math.inf or result.cost == pytest.approx(optimum, rel=1e-13)


@pytest.mark.parametrize("method", METHODS)
def test_a_run_that_no_order_needs_can_bridge_two_articles(method):
    data = {
        "horizon": 4,
        "looms": [{"id": "A", "article": "X"}, {"id": "B", "article": "Y", "type": "narrow"}],
        "setup_penalty": 1,
        "changeovers": [{"from": "X", "to": "Z", "penalty": 50, "time": 0}],
        "orders": [
            {"id": "y", "work": 1, "release": 0, "due": 4, "weight": 1, "article": "Y", "rates": {"": 1, "narrow": 1}},
            {"id": "z", "work": 2, "release": 0, "due": 4, "weight": 1, "article": "Z", "rates": {"": 1}},
        ],
        "pinned": [{"loom": "B", "order": "y", "start": 0, "end": 1}],
    }
    assert_solves_to(data, 3, method)


def test_work_too_fine_for_the_knapsack_is_still_proved():
    data = problems.EXAMPLE | {
        "orders": [order | {"work": 5 * 10**8 - 7, "rates": {"": 10**8}} for order in problems.EXAMPLE["orders"]]
    }
    assert_solves_to(data, 35, "auto")


@pytest.mark.parametrize("seed", range(6))
def test_a_small_mill_with_changeovers_matches_the_compact_model(seed):
    data = generator.mill("articles", 3, 10, 6, seed)
    peer = compact.changeover_model(data).solve(time_limit=100)
    assert peer.proved
    assert_solves_to(data, peer.cost, "auto")


def runs_of(*runs):
    return [dict(zip(("loom", "order", "start", "end"), run, strict=True)) for run in runs]


def test_an_ascent_that_climbs_without_end_proves_that_there_is_no_schedule():
    shared = {"release": 1, "article": "X", "weight": 0.1}
    data = {
        "horizon": 5,
        "setup_penalty": 30,
        "setup_time": 0.1,
        "looms": [{"id": "L0", "stops": [[4, 5]], "mounted": "B"}, {"id": "L1", "stops": [[1, 3]]}],
        "orders": [
            shared | {"id": "A", "work": 2, "due": 1, "rates": {"": 2}, "weight": 0},
            shared | {"id": "B", "work": 5, "due": 0, "rates": {"": 3}},
            shared | {"id": "C", "work": 1, "due": 5, "rates": {"": 2}},
        ],
        "pinned": runs_of(("L0", "B", 4, 5), ("L0", "C", 2, 3)),
        "previous": runs_of(("L0", "A", 5, 7), ("L1", "A", 4, 6)),
        "move_penalty": 5,
    }
    assert_solves_to(data, math.inf, "auto")


def test_a_whole_solution_with_three_touching_runs_becomes_a_schedule():
    shared = {"rates": {"": 14}, "weight": 0}
    data = {
        "horizon": 5,
        "setup_penalty": 0,
        "crews": 1,
        "changeovers": [{"from": "Z", "to": "X", "penalty": 9, "time": 1}],
        "looms": [
            {"id": "L0", "stops": [[3, 5]], "mounted": "A"},
            {"id": "L1", "stops": [[0, 2]]},
            {"id": "L2", "stops": [[4, 6]], "mounted": "C"},
        ],
        "orders": [
            shared | {"id": "A", "work": 34, "due": 1, "article": "Z"},
            shared | {"id": "B", "work": 51, "due": 2, "article": "Z", "release": 1, "weight": 1},
            shared | {"id": "C", "work": 17, "due": -1, "article": "X"},
        ],
        "pinned": runs_of(("L1", "B", 1, 2), ("L2", "B", 3, 5), ("L0", "C", 4, 5)),
    }
    assert_solves_to(data, 13, "auto")
