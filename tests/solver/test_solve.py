"""`solve` from outside: its options, its reasons, and what it does when something fails."""

import itertools
import json
import logging
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import asdict, replace

import highspy
import pytest

import solver
from solver import Problem, Run
from solver.by_loom.decomposition import ByLoom
from solver.by_order.decomposition import ByOrder
from solver.by_run.decomposition import ByRun
from solver.master import generation
from solver.master.restricted import Master
from solver.progress import Progress
from solver.tree import search as tree
from tests.benchmarks.generator import mill, thesis_problem
from tests.solver import oracles
from tests.solver.inside import progress_of
from tests.solver.problems import EXAMPLE, example, with_rules

# No solver proves this one in the time of a test.
HARD = Problem.from_dict(mill("articles", 20, 30, 45))


def assert_sound(problem, result):
    pricing = solver.price(problem, result.runs)
    assert (pricing.faults, pricing.cost) == ((), result.cost)
    assert 0 <= result.bound <= result.cost


def test_the_result_in_json():
    answer = json.loads(json.dumps(solver.solve(example()).to_dict()))
    assert (answer["status"], answer["cost"], answer["bound"]) == ("optimal", 35, 35)
    assert set(answer) == {"status", "cost", "bound", "seconds", "runs", "columns", "nodes", "depth"}
    assert set(answer["runs"][0]) == {"loom", "order", "start", "end"}


def test_no_orders_cost_nothing():
    result = solver.solve(replace(example(), orders=()))
    assert (result.status, result.cost, result.runs) == ("optimal", 0, ())


@pytest.mark.parametrize(
    "option", [{"method": "best"}, {"threads": 0}, {"time_limit": float("nan")}, {"seed": 0.5}, {"start": [{}]}]
)
def test_a_bad_option_is_refused_by_name(option):
    with pytest.raises(ValueError, match=next(iter(option))):
        solver.solve(example(), **option)


def test_no_time_gives_no_claim():
    result = solver.solve(HARD, 0)
    assert (result.status, result.cost, result.runs) == ("unknown", None, ())


@pytest.mark.parametrize("threads", [1, 3])
def test_progress_only_improves_and_a_stop_keeps_the_best(threads):
    stop, seen, before = threading.Event(), [], threading.active_count()

    def watch(step):
        seen.append(step)
        if len(seen) >= 12 and step.cost is not None:
            stop.set()

    result = solver.solve(HARD, 3600, threads, on_progress=watch, stop=stop)
    assert result.status == "feasible"
    assert_sound(HARD, result)
    assert (result.cost, result.bound) == (seen[-1].cost, seen[-1].bound)
    for earlier, later in itertools.pairwise(seen):
        assert later.bound >= earlier.bound
        assert earlier.cost is None or later.cost <= earlier.cost
    assert threading.active_count() == before


@pytest.mark.parametrize("kind", ["plain", "mixed", "articles"])
def test_a_mill_stops_at_the_gap_asked_for(kind):
    problem = Problem.from_dict(mill(kind, 24, 42, 50))
    result = solver.solve(problem, 3600, gap=0.2)
    assert_sound(problem, result)
    assert result.cost - result.bound <= 0.2 * result.cost


@pytest.mark.parametrize("method", ["auto", "loom"])
def test_one_thread_and_a_seed_repeat_themselves(method):
    for seed in range(3):
        problem = Problem.from_dict(thesis_problem("generic", "medium", 21, 30, seed))
        first, second = (replace(solver.solve(problem, 3600, method=method, seed=7), seconds=0) for _ in range(2))
        assert first.status == "optimal"
        assert first == second


def test_a_start_is_kept_even_with_no_time_to_better_it():
    start = solver.solve(HARD, 3600, gap=0.5)
    assert solver.solve(HARD, 0, start=start.runs).cost == start.cost


def test_a_broken_start_is_mended():
    start = [Run("L1", "T1", 0, 9), Run("L9", "T1", 0, 1), Run("L2", "T3", 0, 4), Run("L2", "T2", 2, 5)] * 3
    assert solver.solve(example(), start=start).cost == 35


@pytest.mark.parametrize("kind", ["plain", "mixed", "articles"])
def test_with_a_best_plan_all_pinned_there_is_no_search(kind):
    data = mill(kind, 6, 12, 7, seed=1) | {"horizon": 18}
    best = solver.solve(Problem.from_dict(data), 3600)
    result = solver.solve(Problem.from_dict(data | {"pinned": [asdict(run) for run in best.runs]}), 3600)
    assert (result.status, result.cost, result.nodes) == ("optimal", best.cost, 0)


def pin(loom, order, start, end):
    return {"loom": loom, "order": order, "start": start, "end": end}


def orders(*records):
    return {"orders": [{"id": name, "work": work} | more for name, work, more in records]}


@pytest.mark.parametrize(
    ("change", "kind", "names", "span"),
    [
        (orders(("A", 1, {}), ("B", 4, {"release": 3}), ("C", 3, {"release": 3})), "overload", ("B", "C"), (3, 5)),
        (orders(("A", 1, {"release": 8})), "overload", ("A",), (5, 5)),
        (orders(("A", 1, {}), ("B", 1, {"rates": {"wide": 2}})), "no_loom", ("B",), (0, 5)),
        (orders(("A", 9, {"release": 1, "max_runs": 2})), "run_limit", ("A",), (1, 5)),
        ({"pinned": [pin("L1", "T3", 0, 2)]}, "pin_outside", ("T3",), (0, 2)),
        ({"pinned": [pin("L1", "T1", 0, 3), pin("L1", "T2", 2, 4)]}, "pins_collide", ("T1", "T2"), (2, 3)),
        (
            {"looms": 2} | orders(("A", 1, {}), *((name, 3, {"max_runs": 1}) for name in "BCD")),
            "combined",
            ("B", "C", "D"),
            (0, 5),
        ),
    ],
)
def test_an_infeasible_problem_gets_its_reason(change, kind, names, span):
    result = solver.solve(Problem.from_dict(EXAMPLE | change), 3600)
    conflict = result.conflict
    assert (result.status, result.cost, result.bound) == ("infeasible", None, None)
    assert (conflict.kind, conflict.orders, (conflict.start, conflict.end)) == (kind, names, span)
    assert ", ".join(names) in result.to_dict()["reason"]


@pytest.mark.parametrize("threads", [1, 2])
def test_when_highs_fails_the_best_schedule_is_kept_and_not_called_optimal(monkeypatch, threads):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda self: highspy.HighsModelStatus.kSolveError)
    result = solver.solve(HARD, 3600, threads)
    assert result.status == "feasible"
    assert "HiGHS ended with" in result.failure
    assert_sound(HARD, result)


@pytest.mark.parametrize(
    ("by", "data"),
    [
        ("order", EXAMPLE),
        ("loom", EXAMPLE),
        ("run", EXAMPLE),
        ("run", mill("articles", 6, 12, 7, seed=1) | {"horizon": 18}),
    ],
)
def test_duals_that_highs_gets_wrong_cannot_make_a_wrong_bound(monkeypatch, by, data):
    true = highspy.Highs.getSolution

    def skewed(highs):
        solution = true(highs)
        solution.row_dual = [1.3 * dual + (row % 3 - 1) for row, dual in enumerate(solution.row_dual)]
        return solution

    problem = Problem.from_dict(data)
    optimum = solver.solve(problem, 3600).cost
    monkeypatch.setattr(highspy.Highs, "getSolution", skewed)
    # With no incumbent, no bound is clamped to a cost or cut short by one.
    progress, bounds = progress_of(data), []
    decomposition = (
        ByLoom(progress, None)
        if by == "loom"
        else ByRun(progress.instance, progress.check)
        if by == "run"
        else ByOrder(progress.instance, 0, progress.check)
    )
    master = Master(decomposition, 1000, progress.check)
    master.impose(decomposition.limits)

    def note(bound):
        bounds.append(bound * progress.instance.unit)

    monkeypatch.setattr(generation, "_MOST_STALLS", 20)
    generation.relax(master, progress, float("inf"), on_bound=note, proving=False)
    assert len(bounds) > 1
    assert max(bounds) <= optimum


@pytest.mark.parametrize("ours_first", [True, False])
def test_a_caller_may_run_highs_on_any_number_of_threads(ours_first):
    def theirs():
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 2)
        highs.addCol(1, 1, 2, 0, [], [])
        return highs.run() == highspy.HighsStatus.kOk

    def ours():
        result = solver.solve(example(), method="loom")
        return (result.status, result.failure) == ("optimal", None) and result.nodes > 0

    with ThreadPoolExecutor(1) as new_thread:
        assert [new_thread.submit(job).result() for job in ((ours, theirs) if ours_first else (theirs, ours))] == [
            True
        ] * 2


def test_the_log_tells_the_phases_the_bounds_and_the_size_of_the_lp(caplog):
    with caplog.at_level(logging.DEBUG, "solver"):
        solver.solve(example(), method="loom")
    for words in ("branch-and-price by loom", "the LP has 4 rows", "cost 35, bound 35", "optimal"):
        assert words in caplog.text


def test_a_bound_that_a_schedule_belies_is_withdrawn(monkeypatch):
    true = Progress.raise_bound
    monkeypatch.setattr(Progress, "raise_bound", lambda progress, bound, **more: true(progress, bound + 100))
    result = solver.solve(example())
    assert (result.status, result.bound) == ("unknown", 0)
    assert "below the bound" in result.failure


def test_the_tree_stays_within_its_memory_limit(monkeypatch):
    """An hour's limit, with a cap of 3 nodes, stopped after far more than that."""
    stop, sizes, true = threading.Event(), [], tree.Tree._explore

    def watched(self, node):
        sizes.append((len(self._open), len(self._next) - node.depth))
        if len(sizes) == 15:
            stop.set()
        true(self, node)

    monkeypatch.setattr(tree.Tree, "_explore", watched)
    problem = Problem.from_dict(mill("articles", 10, 20, 20))
    result = solver.solve(problem, 3600, stop=stop, memory_limit=3 * tree._NODE_BYTES / 2**20)
    assert_sound(problem, result)
    assert len(sizes) == 15
    assert max(waiting for waiting, _ in sizes) == 3
    assert max(beyond_depth for _, beyond_depth in sizes) <= 0


@pytest.mark.parametrize("seed", range(40))
def test_no_loom_waits_for_nothing(seed):
    problem = Problem.from_dict(with_rules(seed) | {"pinned": []})
    result = solver.solve(problem, 3600)
    runs = result.runs
    assert {run.order for run in runs} == set(problem.order_by_id) or oracles.by_mip(problem.to_dict()) == float("inf")
    for run in runs:
        free = max([other.end for other in runs if other.loom == run.loom and other.start < run.start], default=0)
        stops = problem.loom_by_id[run.loom].stops
        waiting = range(max(free, problem.order_by_id[run.order].release), run.start)
        assert all(any(start <= period < end for start, end in stops) for period in waiting)


def test_many_orders_can_queue_for_one_special_loom():
    data = {
        "horizon": 60,
        "looms": [{"id": "wide", "type": "wide"}, *({"id": f"L{number}"} for number in range(60))],
        "setup_penalty": 2,
        "same_article": {"penalty": 1, "time": 0},
    } | orders(*((f"O{number}", 1, {"rates": {"wide": 1}, "article": "X"}) for number in range(50)))
    assert solver.solve(Problem.from_dict(data), 3600, gap=0.5).cost == 51


def test_two_pins_share_the_one_run_that_their_order_may_have():
    data = mill("articles", 24, 42, 30)
    data["orders"].append({"id": "held", "work": 1, "max_runs": 1})
    data["pinned"] = [pin("L1", "held", 3, 5), pin("L1", "held", 7, 8)]
    runs = solver.solve(Problem.from_dict(data), 3600, gap=1).runs
    assert [run for run in runs if run.order == "held"] == [Run("L1", "held", 3, 8)]


def test_the_reason_does_not_blame_an_order_that_fits_with_the_help_of_another():
    data = {
        "horizon": 3,
        "looms": [{"id": "L1", "type": "a", "article": "X"}, {"id": "L2", "type": "b"}],
        "setup_penalty": 1,
        "changeovers": [{"from": "X", "to": "Z", "penalty": 1, "time": 3}],
        "pinned": [pin("L2", "D", 1, 2)],
    } | orders(
        ("A", 1, {"rates": {"a": 1}, "article": "Z"}),
        ("bridge", 1, {"rates": {"a": 1}, "article": "Y"}),
        ("C", 2, {"rates": {"b": 1}, "max_runs": 1}),
        ("D", 1, {"rates": {"b": 1}}),
    )
    conflict = solver.solve(Problem.from_dict(data), 3600).conflict
    assert (conflict.orders, conflict.looms) == (("C", "D"), ("L2",))


def test_a_penalty_with_no_common_step_is_still_proved():
    data = EXAMPLE | {"setup_penalty": 1 / 3, "orders": [order | {"weight": 1e5} for order in EXAMPLE["orders"]]}
    result = solver.solve(Problem.from_dict(data), 3600)
    assert (result.status, result.cost) == ("optimal", pytest.approx(3e5 + 5 / 3, abs=1e-6))


def test_an_overloaded_mill_comes_close_to_its_bound():
    data = mill("mixed", 20, 60, 120)
    data["orders"] = [order | {"due": order["due"] // 4} for order in data["orders"]]
    problem = Problem.from_dict(data | {"horizon": 80})
    result = solver.solve(problem, 3600, gap=0.03)
    assert_sound(problem, result)
    assert result.bound >= 0.97 * result.cost
