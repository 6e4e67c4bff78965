import threading
import time
from dataclasses import replace

import pytest
from hypothesis import given, settings

import solver
from planner.advice.tradeoff import alternatives
from planner.editing.pins import pin
from planner.model.plan import Plan, PlannedRun
from planner.reports.figures import figures
from planner.solving import solve
from planner.solving.formulation import formulate
from planner.solving.solve import solve_plan
from tests.planner.plans import books, order, plan_of, thesis_plan, with_settings


def test_a_solve_gives_a_proved_plan_and_reports_on_the_way():
    steps = []
    outcome = solve_plan(replace(thesis_plan(), runs=(), edited=True), on_progress=steps.append)
    facts = figures(outcome.plan)
    assert (facts.cost, facts.verdict, outcome.plan.edited) == (35, "Best possible plan", False)
    assert steps
    assert all(figures(step.plan).cost == step.result.cost for step in steps if step.result.runs)


def test_exactly_what_was_pinned_stays_pinned():
    outcome = solve_plan(plan_of([order("1", 6, due=6)], runs=[("L2", "1", 2, 4, True)]))
    assert [(run.start, run.end, run.pinned) for run in outcome.plan.runs] == [
        (0, 2, False),
        (2, 4, True),
        (4, 6, False),
    ]
    assert figures(outcome.plan).verdict == "Best possible plan with these pins"


def test_a_picked_horizon_that_is_too_short_is_widened_and_the_proof_holds():
    # The pick knows nothing of pins, and this one wastes the loom until after it.
    plan = plan_of([order("1", 1), order("2", 10, max_runs=1)], 1, runs=[("L1", "1", 0, 15, True)])
    picked = formulate(plan).problem.horizon
    outcome = solve_plan(plan)
    facts = figures(outcome.plan)
    assert picked < 25 <= facts.formulation.problem.horizon
    assert str(facts.formulation.fingerprint) == outcome.plan.proof.fingerprint
    assert facts.proved


def test_a_given_horizon_is_never_widened():
    plan = plan_of([order("1", 11)], horizon=5)
    outcome = solve_plan(plan)
    assert (outcome.result.status, outcome.plan) == ("infeasible", plan)


@pytest.mark.parametrize(("due", "cost"), [(500, 102), (4, 138)])
def test_a_picked_horizon_grows_where_that_lowers_the_cost(due, cost):
    orders = [order(str(n), 4, due=due, article="twill") for n in range(3)]
    outcome = solve_plan(plan_of(orders, 3, setup_penalty=100, same_article_penalty=1))
    assert outcome.result.cost == cost
    assert figures(outcome.plan).proved


def test_after_a_failure_nothing_is_called_the_best(monkeypatch):
    runs = tuple(solver.Run(run.loom, run.order, run.start, run.end) for run in thesis_plan().runs)
    failed = solver.Result(status="feasible", cost=35, bound=35, runs=runs, failure="Traceback")
    monkeypatch.setattr(solver, "solve", lambda *_, **__: failed)
    facts = figures(solve_plan(replace(thesis_plan(), runs=())).plan)
    assert (facts.cost, facts.valid, facts.proved) == (35, True, False)


@settings(max_examples=15)
@given(books())
def test_any_book_solves_to_a_plan_whose_proof_matches(book):
    book = replace(book, settings=replace(book.settings, horizon=None))
    outcome = solve_plan(Plan(book=book, runs=(PlannedRun("gone", "00", 0, 1),)), time_limit=0.4)
    facts = figures(outcome.plan)
    assert facts.valid
    assert facts.cost == outcome.result.cost
    assert str(facts.formulation.fingerprint) == outcome.plan.proof.fingerprint


def test_alternatives_trade_setups_against_lateness():
    plans = alternatives(plan_of([order("1", 12, due=3)], 4, setup_penalty=10))
    points = [(facts.setups, facts.pricing.late_cost) for facts in map(figures, plans)]
    assert (points[0], points[-1]) == ((1, 45), (4, 0))
    assert points == sorted(set(points))
    assert len(points) > 2
    assert all(figures(plan).proved for plan in plans)


def test_alternatives_stop_when_asked():
    stop = threading.Event()
    stop.set()
    assert alternatives(thesis_plan(), stop=stop) == ()


def test_a_short_solve_keeps_an_earlier_bound_only_where_it_holds(monkeypatch):
    proved = solve_plan(thesis_plan())
    held = solve_plan(pin(proved.plan, proved.plan.runs[:1]).plan).plan
    weak = replace(proved.result, status="feasible", bound=1)
    monkeypatch.setattr(solver, "solve", lambda *_, **__: weak)
    again = solve_plan(proved.plan)
    assert (again.result.status, again.result.bound, figures(again.plan).proved) == ("optimal", 35, True)
    altered = replace(proved.plan, proof=replace(proved.plan.proof, bound=36))
    for plan in (with_settings(proved.plan, horizon=6), pin(held, held.runs, False).plan, altered):
        assert solve_plan(plan).plan.proof.bound == 1


@pytest.mark.parametrize(("horizon", "status"), [(None, "optimal"), (9, "unknown")])
def test_a_picked_horizon_that_yields_nothing_is_widened_with_time_to_spare(monkeypatch, horizon, status):
    plan = plan_of([order("1", 4, due=4)], horizon=horizon)
    tight = formulate(plan).problem.horizon

    def slow_solve(problem, seconds, *others, real=solver.solve, on_progress, stop, **options):
        if problem.horizon > tight:
            return real(problem, seconds, *others, on_progress=on_progress, stop=stop, **options)
        on_progress(nothing := solver.Result(status="unknown", bound=1))
        while horizon is None and not stop.is_set():
            time.sleep(0.001)
        return nothing

    monkeypatch.setattr(solver, "solve", slow_solve)
    monkeypatch.setattr(solve, "_LEAST_PATIENCE", 0)
    monkeypatch.setattr(solve, "_PATIENCE", 0.001)
    assert solve_plan(plan).result.status == status


def test_a_failure_among_the_alternatives_is_not_passed_over(monkeypatch):
    monkeypatch.setattr(solver, "solve", lambda *_, **__: solver.Result(status="unknown", failure="HiGHS gave up"))
    with pytest.raises(RuntimeError, match="HiGHS gave up"):
        alternatives(thesis_plan())
