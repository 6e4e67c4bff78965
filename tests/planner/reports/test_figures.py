from dataclasses import replace

import pytest

from planner.model.book import StopLine, Unit
from planner.model.plan import PlannedRun
from planner.reports.figures import figures
from tests.planner.plans import in_language, order, plan_of, thesis_plan, with_bound, with_settings

PROVED = with_bound(thesis_plan())


def pin(plan, *places):
    return replace(plan, runs=tuple(replace(run, pinned=place in places) for place, run in enumerate(plan.runs)))


def with_first_order(plan, **fields):
    first, *others = plan.book.orders
    return replace(plan, book=replace(plan.book, orders=(replace(first, **fields), *others)))


def test_the_figures_of_a_proved_plan():
    facts = figures(PROVED)
    assert (facts.cost, facts.bound, facts.setups, facts.late_orders, facts.loom_use) == (35, 35, 5, 2, 1)
    assert facts.verdict == "Best possible plan"
    assert facts.scope == "No plan that ends by period 5 costs less than 35."
    third = facts.orders["T3"]
    assert (third.finish, third.lateness, third.looms, third.setups, third.unplanned) == (5, 1, ("L3", "L2"), 2, 0)


@pytest.mark.parametrize(
    ("bound", "verdict"),
    [
        (34.87, "At most 0.4% above the best possible"),
        (34.9999999, "At most 0.1% above the best possible"),
        (28, "Ready to use"),
        (0, "Ready to use"),
        (36, "Valid plan; solve to see how good it is"),
    ],
)
def test_the_gap_is_never_understated(bound, verdict):
    assert figures(with_bound(thesis_plan(), bound)).verdict == verdict


@pytest.mark.parametrize(
    "changed",
    [
        with_first_order(PROVED, due=5),
        with_first_order(PROVED, quantity=4),
        with_first_order(PROVED, late_penalty=1),
        with_settings(PROVED, horizon=6),
        with_settings(PROVED, horizon=None),
        with_settings(PROVED, setup_penalty=0),
        replace(PROVED, book=replace(PROVED.book, stops=(StopLine(start=0, end=1),))),
        replace(PROVED, proof=replace(PROVED.proof, fingerprint="anything else")),
    ],
)
def test_no_bound_outlives_a_change_of_data(changed):
    facts = figures(changed)
    assert (facts.bound, facts.proved, facts.out_of_date) == (None, False, True)
    assert facts.verdict == "Out of date: solve again"


def test_what_the_solver_never_sees_leaves_the_proof():
    assert figures(with_first_order(PROVED, customer="new")).proved
    assert figures(replace(PROVED, book=replace(PROVED.book, orders=PROVED.book.orders[::-1]))).proved


def test_a_bound_holds_under_new_pins_but_not_without_its_own():
    assert figures(pin(PROVED, 0)).verdict == "Best possible plan"
    solved_pinned = with_bound(pin(PROVED, 0))
    assert figures(solved_pinned).verdict == "Best possible plan with these pins"
    assert figures(pin(solved_pinned)).bound is None
    assert figures(pin(solved_pinned, 1)).bound is None


def test_a_bound_survives_moves_within_its_horizon_only():
    solved = with_bound(plan_of([order("1", 2, due=2)], runs=[("L1", "1", 48, 50)]), 1)
    moved = figures(replace(solved, runs=(PlannedRun("L2", "1", 0, 2),)))
    assert str(moved.formulation.fingerprint) == solved.proof.fingerprint
    assert moved.proved
    beyond = figures(replace(solved, runs=(PlannedRun("L2", "1", 60, 62),)))
    assert (beyond.bound, beyond.out_of_date, beyond.valid) == (None, False, True)


def test_an_incomplete_or_broken_plan_is_never_called_good():
    short = figures(replace(PROVED, runs=PROVED.runs[1:]))
    assert (short.verdict, short.proved) == ("Incomplete: 1 order is not fully planned", False)
    broken = figures(replace(PROVED, runs=(*PROVED.runs, PlannedRun("L1", "T2", 0, 1))))
    assert broken.verdict == "Not valid: 1 rule is broken"


def test_unplanned_work_is_in_the_orders_unit():
    facts = figures(plan_of([order("1", 20, Unit.HOURS)], runs=[("L1", "1", 0, 2)]))
    assert (facts.orders["1"].unplanned, facts.orders["1"].unplanned_units) == (4, 1)


def test_a_wide_gap_comes_with_a_next_step():
    facts = figures(with_bound(thesis_plan(), 27.999))
    assert facts.next_step == "Solve again to search further: that could save at most 7.01."
    assert figures(PROVED).next_step == ""


def test_loom_use_leaves_stops_out():
    plan = plan_of([order("1", 3)], runs=[("L1", "1", 0, 4)], stops=[StopLine(start=1, end=2)], horizon=4)
    assert figures(plan).loom_use == 0.5


def test_loom_use_is_of_the_first_two_weeks_however_long_one_order_is():
    runs = [("L1", "1", 0, 14), ("L2", "2", 0, 7)]
    short = plan_of([order("1", 14), order("2", 7)], runs=runs, period_hours=24)
    long = plan_of([order("1", 90), order("2", 7)], runs=[("L1", "1", 0, 90), runs[1]], period_hours=24)
    assert figures(short).loom_use == figures(long).loom_use == 0.75


def test_the_verdict_in_portuguese():
    with in_language("pt"):
        assert figures(with_bound(thesis_plan(), 34.87)).verdict == "No máximo 0,4% acima do melhor possível"
