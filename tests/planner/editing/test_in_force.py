from dataclasses import replace
from datetime import datetime

import pytest

import solver
from planner.advice.finishing import finished
from planner.editing import runs
from planner.editing.in_force import Firmness, issued, with_in_force_of
from planner.editing.rebasing import with_book
from planner.model.book import LoomLine, Unit
from planner.model.plan import PlannedRun, joined
from planner.reports.changes import changes, changes_for_the_floor, kind_text
from planner.reports.figures import figures
from planner.reports.papers.floor_changes import floor_changes
from planner.solving.formulation import formulate
from planner.solving.solve import Outcome, answered
from tests.planner.plans import MONDAY, order, plan_of, with_bound, with_settings

ORDERS = [order(name, 2) for name in "ABCD"]
RUNS = [("L1", "A", 0, 2), ("L1", "B", 2, 4), ("L2", "C", 0, 2), ("L3", "D", 30, 32)]
IN_FORCE = issued(with_bound(plan_of(ORDERS, 3, RUNS, start=MONDAY, setup_penalty=8)))


def with_runs(plan, *listed):
    return replace(plan, runs=tuple(PlannedRun(*run) for run in listed))


def solved_as(plan, **result):
    formulation = formulate(plan)
    cost = solver.price(formulation.problem, plan.runs).cost
    result = solver.Result(status="feasible", cost=cost, runs=plan.runs, **result)
    return Outcome(answered(plan, formulation, result), result, formulation)


def test_issuing_keeps_the_proof_and_a_second_time_changes_nothing():
    assert (figures(IN_FORCE).verdict, changes(IN_FORCE).runs) == ("Best possible plan", ())
    assert issued(IN_FORCE) is IN_FORCE
    assert issued(runs.split(IN_FORCE, IN_FORCE.runs).plan).superseded == ()


def test_each_kind_of_change_is_told_from_the_side_of_its_loom():
    plan = with_runs(IN_FORCE, ("L1", "B", 0, 2), ("L1", "A", 2, 4), ("L1", "C", 4, 6), ("L3", "D", 31, 33))
    found = changes(plan)
    assert [(change.loom, change.order, change.kind) for change in found.runs] == [
        ("L1", "B", "reordered"),
        ("L1", "A", "retimed"),
        ("L1", "C", "moved"),
        ("L2", "C", "removed"),
        ("L3", "D", "retimed"),
    ]
    assert (found.runs[2].was, found.text) == (
        solver.Run(*RUNS[2]),
        "1 run moved, 2 looms have a new list.",
    )
    assert changes_for_the_floor(issued(plan)).runs == changes_for_the_floor(plan).runs == found.runs


def test_a_run_that_stays_has_only_a_part_moved():
    split = with_runs(IN_FORCE, ("L1", "A", 0, 1), ("L2", "A", 2, 3), *RUNS[1:])
    whole = with_runs(IN_FORCE, ("L2", "A", 2, 4), *RUNS[1:])
    texts = [kind_text(change) for plan in (split, whole) for change in changes(plan).runs if change.kind == "moved"]
    assert texts == ["Part moved here from L1", "Moved here from L1"]


def test_of_a_run_that_is_cut_in_two_the_later_part_is_the_new_one():
    cut = with_runs(IN_FORCE, ("L1", "A", 0, 1), ("L1", "D", 1, 3), ("L1", "A", 3, 4), ("L1", "B", 4, 6), RUNS[2])
    assert [change.kind for change in changes(cut).runs if change.order == "A"] == ["retimed", "added"]


def test_a_move_is_charged_to_the_solver_but_not_to_the_cost_that_is_shown():
    facts = figures(runs.move(IN_FORCE, IN_FORCE.runs[2:3], 0, 1).plan)
    assert (facts.pricing.cost, facts.cost, facts.proved) == (32 + 4, 32, True)


def test_a_repairs_bound_is_never_taken_for_a_bound_on_planning_afresh():
    moved = replace(with_runs(IN_FORCE, *RUNS[:3], ("L2", "D", 2, 4)), proof=None)
    facts = figures(solved_as(moved, bound=36).plan)
    assert (facts.verdict, facts.bound, facts.next_step) == ("Best possible repair", None, "")
    repaired = solved_as(moved, bound=36, bound_without_moves=30).plan
    assert figures(repaired).next_step == "Planning afresh could save at most 2."
    for other in (issued(repaired), with_settings(repaired, move_penalty=1)):
        assert (figures(other).best_repair, figures(other).bound, figures(other).out_of_date) == (False, 30, False)


def test_orders_in_the_far_weeks_are_free_but_only_where_all_their_runs_are():
    def firm(plan):
        return sorted(run.order for run in formulate(with_settings(plan, firm_days=7)).problem.previous)

    assert firm(IN_FORCE) == ["A", "B", "C"]
    assert firm(issued(with_runs(IN_FORCE, *RUNS[:3], ("L3", "A", 30, 32)))) == ["A", "A", "B", "C"]


def test_firmness_is_counted_in_setups():
    settings = IN_FORCE.book.settings
    assert [firmness.move_penalty(settings) for firmness in Firmness] == [0.8, None, 16, 160]
    assert formulate(IN_FORCE).problem.move_penalty == 4


def test_the_plan_in_force_follows_names_and_dates_and_outlasts_an_order():
    later = with_settings(IN_FORCE, start=datetime(2027, 1, 4, 16)).book
    book = replace(later, orders=(order("new", 2), *ORDERS[2:3]))
    plan = with_book(IN_FORCE, book, orders={"B": "new"})
    assert joined(plan.in_force) == (solver.Run("L1", "new", 0, 2), solver.Run("L3", "D", 28, 30))
    assert [(change.order, change.kind) for change in changes(plan).runs] == [("D", "removed")]
    assert joined(with_in_force_of(IN_FORCE, plan).in_force)[0] == solver.Run("L1", "new", 2, 4)


@pytest.mark.parametrize("afresh", [False, True])
def test_a_new_scrap_is_woven_by_the_orders_own_run(afresh):
    looms = [LoomLine(name=name, rpm=500) for name in ("L1", "L2")]
    orders = [order("A", 955, Unit.METRES, picks_per_cm=24), order("B", 1, due=12, late_penalty=50)]
    start = issued(plan_of(orders, looms, [("L1", "A", 0, 10), ("L1", "B", 10, 12)], setup_hours=4, close_within=0.06))
    answer = replace(start, runs=(*start.runs, PlannedRun("L2", "A", 0, 1)))
    outcome = solved_as(replace(answer, in_force=()) if afresh else answer, bound=2)
    outcome = replace(outcome, plan=replace(outcome.plan, in_force=start.in_force))
    tidy = finished(outcome, start)
    assert [(run.loom, run.end - run.start) for run in tidy.result.runs if run.order == "A"] == [("L1", 11)]
    assert (tidy.result.cost, figures(tidy.plan).valid) == (figures(tidy.plan).pricing.cost, True)
    assert tidy.plan.in_force == start.in_force


def test_a_repair_takes_what_a_late_orders_card_would_offer_at_a_saving():
    orders = [order("A", 2, due=2), order("B", 3, due=20), order("C", 2, due=4)]
    start = issued(plan_of(orders, 1, [("L1", "B", 0, 3), ("L1", "C", 3, 5), ("L1", "A", 5, 7)], horizon=20))
    tidy = finished(solved_as(start, bound=0), start, time_limit=60)
    assert [run.order for run in joined(tidy.plan.runs)] == ["A", "C", "B"]
    assert (tidy.result.cost, figures(tidy.plan).verdict) == (3, "Best repair found")


def test_the_floor_hears_first_of_lists_then_of_quantities_and_last_of_times():
    orders = [order("A", 6), order("B", 2), order("N", 1)]
    before = issued(plan_of(orders, 3, [("L1", "A", 0, 4), ("L1", "B", 4, 6), ("L2", "A", 0, 2)]))
    after = plan_of(orders, 3, [("L1", "A", 0, 3), ("L1", "B", 3, 5), ("L2", "A", 0, 3), ("L3", "N", 0, 1)])
    plan = replace(before, runs=after.runs)
    for copy in (plan, issued(plan)):
        assert [
            (
                entry["Loom"],
                entry["What changed"],
                entry["Old quantity"] and entry["Old quantity"][0],
                entry["Quantity"][0],
            )
            for entry in floor_changes(figures(copy)).entries()
        ] == [
            ("L3", "New on this loom", None, 1),
            ("L1", "Weave less", 4, 3),
            ("L2", "Weave more", 2, 3),
            ("L1", "At another time", 2, 2),
        ]
