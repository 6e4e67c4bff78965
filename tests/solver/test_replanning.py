"""A previous schedule, and crews, from outside."""

from dataclasses import replace

import pytest

import solver
from solver import Order, Problem, Run
from solver.model.upheaval import upheaval
from tests.benchmarks.generator import mill
from tests.solver import oracles, problems


@pytest.mark.parametrize("penalty", [0, 2])
@pytest.mark.parametrize("seed", range(20))
def test_with_nothing_to_gain_the_previous_schedule_comes_back(seed, penalty):
    data = problems.on_the_floor(seed) | {"previous": []}
    best = solver.solve(Problem.from_dict(data), 3600, seed=1)
    again = solver.solve(replace(Problem.from_dict(data), previous=best.runs, move_penalty=penalty), 3600, seed=2)
    assert (again.status, again.cost, again.runs) == (best.status, best.cost, best.runs)
    assert best.runs or oracles.by_mip(data) == float("inf")


@pytest.mark.parametrize("penalty", [0, 1])
def test_a_rush_order_leaves_the_other_lists_and_times_alone(penalty):
    orders = [{"id": f"O{number}", "work": 2, "due": 12} for number in range(12)]
    # Neither the sequence on a loom nor the idle periods are what a search would choose.
    previous = [
        Run(f"L{1 + number % 4}", f"O{number}", 9 - 3 * (number // 4), 11 - 3 * (number // 4)) for number in range(12)
    ]
    problem = Problem.from_dict({"horizon": 12, "looms": 4, "setup_penalty": 2, "orders": orders})
    rush = Order(id="rush", work=3, due=3, weight=9)
    result = solver.solve(
        replace(problem, orders=(*problem.orders, rush), previous=tuple(previous), move_penalty=penalty), 3600
    )
    assert (result.status, result.cost) == ("optimal", 26)
    assert {run for run in result.runs if run.order != "rush"} == set(previous)


def test_a_breakdown_in_a_mill_changes_few_looms_and_the_bound_without_moves_holds():
    problem = Problem.from_dict(mill("articles", 8, 21, 14, seed=1) | {"horizon": 30})
    yesterday = solver.solve(problem, 3600, gap=0.02)
    broken = replace(problem, looms=(replace(problem.looms[0], stops=((0, 4),)), *problem.looms[1:]))
    repair = solver.solve(replace(broken, previous=yesterday.runs, move_penalty=40), 3600, gap=0.1)
    pricing = solver.price(replace(broken, previous=yesterday.runs, move_penalty=40), repair.runs)
    assert (pricing.faults, pricing.cost) == ((), repair.cost)
    assert upheaval(yesterday.runs, repair.runs)[0] <= 3
    assert 0.8 * yesterday.bound <= repair.bound_without_moves <= solver.solve(broken, 3600, gap=0.05).cost
    assert yesterday.bound_without_moves is None


def rush_hour(looms, crews):
    """Every loom must change in period 3, or its order would end after the horizon."""
    orders = [{"id": f"O{number}", "work": 5, "release": 3, "rates": {"": 2}, "max_runs": 1} for number in range(looms)]
    data = {"horizon": 6, "looms": looms, "setup_penalty": 1, "setup_time": 0.5, "crews": crews}
    return Problem.from_dict(data | {"orders": [{"id": "early", "work": 1, "rates": {"": 2}}, *orders]})


def test_crews_that_are_too_few_at_one_time_are_blamed_for_that_span():
    assert solver.solve(rush_hour(4, 2), 3600).status == "optimal"
    result = solver.solve(rush_hour(4, 1.5), 3600)
    assert (result.status, result.conflict.kind, result.conflict.start, result.conflict.end) == (
        "infeasible",
        "crews",
        3,
        4,
    )
    assert "crews" in result.reason
    assert "[3, 4)" in result.reason


def test_a_supply_that_is_too_small_is_blamed_with_the_orders_that_need_a_beam():
    orders = [{"id": name, "work": 1, "article": article} for name, article in ("Ma", "Xb", "Ba")]
    data = {"horizon": 3, "setup_penalty": 1, "looms": [{"id": "L", "mounted": "M"}], "orders": orders}
    conflict = solver.solve(Problem.from_dict(data | {"beam_supply": [{"ready": [0, 0, 0]}]}), 3600).conflict
    assert (conflict.kind, conflict.orders) == ("beam_supply", ("X",))


def test_a_supply_that_falls_after_the_horizon_limits_the_beams_before_it():
    data = {"horizon": 2, "looms": 1, "setup_penalty": 1, "orders": [{"id": "A", "work": 1}]}
    assert solver.solve(Problem.from_dict(data | {"beam_supply": [{"ready": [1, 1, 0]}]}), 3600).status == "infeasible"


def test_a_mill_whose_looms_are_all_held_to_the_end_is_answered():
    run = {"loom": "L", "order": "A", "start": 0, "end": 1}
    data = {"horizon": 1, "setup_penalty": 1, "move_penalty": 1, "looms": [{"id": "L", "mounted": "A"}]}
    data |= {"orders": [{"id": "A", "work": 1, "deadline": 0}], "pinned": [run], "previous": [run]}
    result = solver.solve(Problem.from_dict(data), 3600)
    assert (result.status, result.failure) == ("infeasible", None)


def test_too_few_crews_for_a_whole_mill_are_seen_at_once():
    result = solver.solve(rush_hour(200, 10), 0)
    assert (result.conflict.kind, result.conflict.start, len(result.conflict.orders)) == ("crews", 3, 200)


def test_crews_are_not_blamed_for_what_does_not_fit_without_them():
    orders = [{"id": name, "work": 5, "max_runs": 1, "rates": {"": 2}} for name in "ABC"]
    data = {"horizon": 5, "looms": 2, "setup_penalty": 1, "setup_time": 0.5, "crews": 1, "orders": orders}
    assert solver.solve(Problem.from_dict(data), 3600).conflict.kind == "combined"


def test_crews_count_in_exact_arithmetic():
    assert solver.solve(replace(rush_hour(3, 0.3), setup_time=0.1), 3600).status == "optimal"
    assert [
        fault.kind
        for fault in solver.price(rush_hour(2, 0.5), [Run(f"L{n + 1}", f"O{n}", 3, 6) for n in (0, 1)]).faults
    ] == ["short", "crews", "crews"]
