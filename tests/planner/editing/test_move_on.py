import random
from dataclasses import astuple, replace
from datetime import date, datetime

import pytest

from planner.editing.move_on import move_on
from planner.editing.pins import pin
from planner.editing.progress import LoomProgress, Woven, as_planned, with_mounted
from planner.editing.rebasing import with_book
from planner.editing.runs import place, place_soonest
from planner.model.book import Amount, BeamOwner, LoomLine, StopLine, Unit
from planner.model.plan import PlannedRun, joined
from planner.reports.changes import changes_for_the_floor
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
    assert (going.quantity, going.woven, going.due, going.max_runs) == (60, 30 + 6, date(2027, 1, 8), 1)
    assert (later.quantity, later.release, later.due) == (6, 1, 5)
    assert [(loom.mounted, loom.article, loom.free_from) for loom in moved.book.looms] == [
        ("", "plain", None),
        ("going", "twill", None),
        ("", "twill", None),
    ]
    assert moved.book.stops == (StopLine(loom="L3", start=0, end=2),)
    assert set(moved.runs) == {PlannedRun("L2", "going", 0, 3, True), PlannedRun("L1", "later", 1, 2)}
    assert ([(line.name, line.woven) for line in moved.finished], joined(moved.in_force)) == (
        [("done", 14)],
        joined(moved.runs),
    )


def test_the_moved_plan_is_valid_and_has_no_old_bound():
    for period in range(1, 9):
        facts = figures(move_on(WEEK, period))
        assert facts.valid
        assert facts.bound is None


@pytest.mark.parametrize(("setup_hours", "free_from"), [(16, 1), (12, None)])
def test_a_setup_that_is_under_way_is_not_made_again_unless_it_has_not_begun(setup_hours, free_from):
    plan = plan_of([order("A", 2)], 1, [("L1", "A", 0, 4)], setup_hours=setup_hours)
    moved = move_on(plan, 1)
    assert (moved.book.looms[0].mounted, moved.book.looms[0].free_from) == ("A", free_from)
    assert (spans(moved), figures(moved).valid) == ([("L1", "A", 0, 3)], True)
    assert spans(moved_on(plan, 1, LoomProgress("L1"))) == [("L1", "A", 0, 4)]


def test_only_the_loom_that_is_behind_gets_other_times_and_the_floor_is_told():
    plan = queue(("L1", "A", 0, 10), ("L2", "B", 0, 7))
    assert changes_for_the_floor(move_on(plan, 3)).runs == ()
    moved = moved_on(plan, 3, LoomProgress("L1", Woven("A", 240)))
    assert spans(moved) == [("L1", "A", 0, 8), ("L2", "B", 0, 4)]
    assert [(change.kind, change.order) for change in changes_for_the_floor(moved).runs] == [("retimed", "A")]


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


def test_a_plan_that_is_met_keeps_every_date_from_day_to_day():
    looms = [LoomLine(name="L1", rpm=360), LoomLine(name="L2", rpm=530)]
    plan = plan_of([order(name, 1240, Unit.METRES, picks_per_cm=23) for name in "AB"], looms, setup_hours=3)
    plan = place(plan, "A", "L1", 0).plan
    plan = place(plan, "B", "L1", plan.runs[0].end).plan
    finish = figures(plan).finish
    for day in range(1, 11):
        plan = move_on(plan, 3)
        assert (figures(plan).valid, figures(plan).finish) == (True, finish - 3 * day)


@pytest.mark.parametrize("seed", [0, 1, 2, 3, 7, 23])
def test_with_beams_a_plan_that_is_met_gets_no_later_run_and_no_more_beams(seed):
    rng = random.Random(seed)
    orders = [cloth(name, 50 * rng.randint(20, 40), beam_metres=rng.choice([430, 700])) for name in "ABCDEF"]
    looms = [
        LoomLine(name=name.lower(), rpm=rng.randint(350, 750), mounted=name, beam_left=10 * rng.randint(5, 40))
        for name in "ABC"
    ]
    plan = plan_of(orders, looms, setup_hours=5, same_article_hours=1)
    plan = replace(plan, runs=tuple(PlannedRun(*astuple(hold)) for hold in figures(plan).formulation.holds.values()))
    for line in orders:
        plan = place_soonest(plan, line.name).plan
    while figures(plan).finish > 2:
        before, plan = figures(plan), move_on(plan, 2)
        after, was = figures(plan), {(run.loom, run.order): run for run in before.pricing.runs}
        assert after.valid
        for run in after.pricing.runs:
            assert run.end <= was[run.loom, run.order].end - 2
        assert after.pricing.beam_cost <= before.pricing.beam_cost


def cloth(name, metres, **fields):
    """100 m a period on a loom of `queue`."""
    return order(name, metres, Unit.METRES, picks_per_cm=24, **fields)


def queue(*runs, orders=None, beam_left=None, **settings):
    looms = [LoomLine(name="L1", rpm=500, mounted="A", beam_left=beam_left), LoomLine(name="L2", rpm=500)]
    runs = runs or [("L1", "A", 0, 10), ("L1", "B", 10, 15)]
    return plan_of(orders or [cloth("A", 1000), cloth("B", 450)], looms, runs, setup_hours=4, **settings)


def moved_on(plan, period, *corrected):
    progress = {each.loom: each for each in (*as_planned(figures(plan), period), *corrected)}
    return move_on(plan, period, list(progress.values()))


def spans(plan):
    return [(run.loom, run.order, run.start, run.end) for run in joined(plan.runs)]


@pytest.mark.parametrize("pinned", [False, True])
def test_a_shortfall_lengthens_its_own_run_and_pushes_the_queue_along(pinned):
    plan = pin(queue(), queue().runs, pinned).plan
    moved = moved_on(plan, 3, LoomProgress("L1", Woven("A", 240)))
    assert (spans(moved), figures(moved).valid) == ([("L1", "A", 0, 8), ("L1", "B", 8, 13)], True)
    assert [(run.start, run.end) for run in moved.runs if run.pinned] == [(0, 7), (8, 13)] * pinned


@pytest.mark.parametrize(("woven", "share", "finished"), [(990, 0.01, True), (989, 0.01, False), (999, 0, False)])
def test_close_within_closes_an_order_that_is_nearly_whole(woven, share, finished):
    moved = moved_on(queue(close_within=share), 10, LoomProgress("L1", Woven("A", woven)))
    assert [line.woven for line in moved.finished] == [woven] * finished
    assert (moved.book.looms[0].mounted, figures(moved).setups) == ("" if finished else "A", 1)


def test_a_scrap_on_another_loom_loses_its_setup_and_an_empty_run_goes():
    plan = queue(("L1", "A", 0, 9), ("L2", "A", 9, 11), orders=[cloth("A", 1000)], close_within=0.05)
    assert spans(moved_on(plan, 3, LoomProgress("L1", Woven("A", 300)))) == [("L1", "A", 0, 6), ("L2", "A", 6, 8)]
    assert spans(moved_on(plan, 3, LoomProgress("L1", Woven("A", 360)))) == [("L1", "A", 0, 7)]


def test_an_order_that_is_still_on_keeps_the_next_one_waiting():
    facts = figures(queue())
    planned = as_planned(facts, 12)[0]
    assert planned == LoomProgress("L1", Woven("B", 150), (Woven("A", 1000),))
    assert with_mounted(facts, planned, "A") == LoomProgress("L1", Woven("A", 1000))
    moved = moved_on(queue(), 12, LoomProgress("L1", Woven("A", 850)))
    assert spans(moved) == [("L1", "A", 0, 2), ("L1", "B", 2, 7)]


def test_an_order_that_the_floor_put_on_another_loom_takes_its_run_there():
    moved = moved_on(queue(), 3, LoomProgress("L2", Woven("B", 150)))
    assert (spans(moved), moved.book.looms[1].mounted) == ([("L1", "A", 0, 7), ("L2", "B", 0, 3)], "B")


def test_an_order_that_came_off_short_has_the_rest_unplanned():
    moved = moved_on(queue(), 12, LoomProgress("L1", Woven("B", 150), (Woven("A", 800),)))
    assert (spans(moved), figures(moved).orders["A"].unplanned) == ([("L1", "B", 0, 3)], 200)


def test_beam_left_carries_over_from_beam_to_beam():
    plan = queue(("L1", "A", 0, 11), orders=[cloth("A", 1000, beam_metres=600)], beam_left=250)
    plan = with_settings(plan, beams_belong_to=BeamOwner.ORDER)
    assert [move_on(plan, period).book.looms[0].beam_left for period in (1, 4, 10)] == [150, 500, 100]
    assert all(figures(move_on(plan, period)).valid for period in range(1, 11))
    assert moved_on(plan, 1, LoomProgress("L1", Woven("A", 100), beam_left=90)).book.looms[0].beam_left == 90


def test_a_split_order_that_is_kept_mounted_is_held_for_its_own_share_only():
    plan = queue(("L1", "A", 0, 10), ("L1", "B", 12, 15), ("L2", "B", 0, 3), keep_mounted=True)
    moved = move_on(plan, 1)
    assert (moved.book.looms[1].beam_left, figures(moved).valid) == (200, True)


def test_a_run_that_is_pushed_into_the_night_waits_for_the_day_crew():
    day_crew = {"start": datetime(2027, 1, 4, 6), "crews": 1, "crew_hours": ((360, 1320),)}
    moved = moved_on(queue(**day_crew), 3, LoomProgress("L1", Woven("A", 240)))
    assert (spans(moved)[1], figures(moved).valid) == (("L1", "B", 9, 14), True)


def test_the_few_metres_past_a_beam_get_no_setup_of_their_own_on_a_later_morning():
    looms = [LoomLine(name="L1", rpm=500, mounted="A", beam_left=850), LoomLine(name="L2", rpm=500)]
    plan = plan_of([cloth("A", 1000, beam_metres=900)], looms, setup_hours=1, least_run=Amount(400, Unit.METRES))
    moved = figures(move_on(place(plan, "A", "L1", 0).plan, 3))
    assert (moved.valid, moved.formulation.holds["L1"].end) == (True, moved.finish)
