from dataclasses import replace
from datetime import date, datetime

import pytest

from planner.editing.book import with_book
from planner.editing.move_on import move_on
from planner.editing.pins import pin
from planner.editing.runs import place
from planner.model.book import LoomLine, StopLine, Unit
from planner.model.plan import PlannedRun
from planner.reports.comparison import compare
from planner.reports.figures import figures
from tests.planner.plans import MONDAY, order, plan_of, thesis_plan, with_bound, with_settings

WEEK = with_bound(
    plan_of(
        [
            order("done", 14, Unit.HOURS, article="plain"),
            order("going", 60, Unit.HOURS, article="twill", due=date(2027, 1, 8), max_runs=2),
            order("later", 6, Unit.HOURS, release=5, due=9),
        ],
        [LoomLine(name="L1"), LoomLine(name="L2"), LoomLine(name="L3", free_from=2)],
        [("L1", "done", 0, 2), ("L2", "going", 0, 7, True), ("L3", "going", 2, 3), ("L1", "later", 5, 6)],
        stops=[StopLine(loom="L3", start=0, end=1), StopLine(loom="L3", start=3, end=6)],
        start=MONDAY,
        setup_hours=2,
    )
)


def test_moving_on_takes_off_what_was_woven_and_mounts_what_is_on_the_looms():
    moved = move_on(WEEK, 4)
    going, later = moved.book.orders
    assert moved.book.settings.start == datetime(2027, 1, 5, 8)
    assert (going.quantity, going.due, going.max_runs) == (60 - 30 - 6, date(2027, 1, 8), 1)
    assert (later.quantity, later.release, later.due) == (6, 1, 5)
    assert [(loom.mounted, loom.article, loom.free_from) for loom in moved.book.looms] == [
        ("", "plain", None),
        ("going", "twill", None),
        ("", "twill", None),
    ]
    assert moved.book.stops == (StopLine(loom="L3", start=0, end=2),)
    assert moved.runs == (PlannedRun("L2", "going", 0, 3, True), PlannedRun("L1", "later", 1, 2))


def test_the_moved_plan_is_valid_and_has_no_old_bound():
    for period in range(1, 9):
        facts = figures(move_on(WEEK, period))
        assert facts.valid
        assert facts.bound is None


def test_a_setup_that_is_not_over_counts_as_not_begun():
    plan = plan_of([order("A", 2)], 1, [("L1", "A", 0, 4)], setup_hours=16)
    assert move_on(plan, 1).book.looms[0].mounted == ""
    assert move_on(plan, 2).book.looms[0].mounted == "A"


def test_runs_follow_a_new_name_and_go_with_what_is_gone():
    book = replace(WEEK.book, orders=WEEK.book.orders[1:], looms=(LoomLine(name="new"), LoomLine(name="L2")))
    runs = with_book(WEEK, book, looms={"L1": "new"}).runs
    assert [(run.loom, run.order) for run in runs] == [("L2", "going"), ("new", "later")]


def spans_under(**settings):
    return [(run.start, run.end) for run in with_book(WEEK, with_settings(WEEK, **settings).book).runs]


def test_runs_keep_their_dates_under_a_new_start_or_period():
    assert spans_under(period_hours=4) == [(0, 4), (0, 14), (4, 6), (10, 12)]
    assert spans_under(start=datetime(2027, 1, 5)) == [(0, 4), (2, 3)]
    assert spans_under(holidays=(date(2027, 1, 5),)) == [(0, 2), (0, 4), (2, 3)]
    assert spans_under(period_hours=0) == spans_under(setup_penalty=3) == [(0, 2), (0, 7), (2, 3), (5, 6)]


def test_a_comparison_lists_only_the_orders_that_change():
    before = thesis_plan()
    orders = (*before.book.orders[1:], order("rush", 1))
    runs = [("L1", "T2", 0, 5), ("L2", "T3", 4, 5), ("L3", "T3", 1, 5)]
    changes = compare(before, plan_of(orders, 4, runs, horizon=5))
    assert [(change.order, change.kind) for change in changes] == [
        ("T2", "later"),
        ("rush", "added"),
        ("T1", "removed"),
    ]
    assert changes[0].after == "period 5, 1 period late, on L1"


def test_plans_with_different_periods_are_compared_by_date():
    plan = plan_of([order("A", 16, Unit.HOURS)], runs=[("L1", "A", 0, 2)], start=MONDAY)
    finer = with_book(plan, with_settings(plan, period_hours=4).book)
    assert finer.runs[0].end == 4
    assert compare(plan, finer) == []


@pytest.mark.parametrize("pinned", [False, True])
def test_rounding_anew_leaves_no_sliver_unplanned_on_a_loom_with_no_idle_time(pinned):
    looms = [LoomLine(name="L1", rpm=360), LoomLine(name="L2", rpm=530)]
    orders = [order(name, 1240, Unit.METRES, picks_per_cm=23, max_runs=1) for name in "AB"]
    plan = place(plan_of(orders, looms, setup_hours=3), "A", "L1", 0).plan
    plan, end = pin(plan, plan.runs, pinned).plan, plan.runs[0].end
    facts = figures(move_on(replace(place(plan, "B", "L1", end).plan, edited=False), 10))
    assert (facts.valid, facts.plan.edited, facts.orders["A"].finish) == (True, False, end - 10 + 1)
    assert [run.pinned for run in facts.plan.runs if run.order == "A"] == [True] * pinned + [False]
