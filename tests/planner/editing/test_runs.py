import random
from collections import Counter
from contextlib import suppress
from dataclasses import astuple, replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.editing import pins, runs
from planner.editing.edit import Refused
from planner.model.book import ChangeoverLine, LoomLine, StopLine, Unit
from planner.model.plan import Plan
from planner.reports.figures import figures
from tests.planner.drawn_plans import drawn_plan
from tests.planner.plans import books, order, plan_of


def laid(edit):
    return sorted(astuple(run)[:4] for run in edit.plan.runs)


def in_a_row(**changes):
    orders = [order("A", 4), order("B", 2), order("C", 3)]
    return plan_of(orders, runs=[("L1", "A", 0, 4), ("L1", "B", 4, 6), ("L2", "C", 0, 3)], **changes)


def test_a_drop_on_the_first_half_of_a_run_pushes_it_and_on_the_second_half_follows_it():
    plan = in_a_row()
    assert laid(runs.move(plan, plan.runs[2:], 1, -1)) == [("L1", "A", 4, 8), ("L1", "B", 8, 10), ("L1", "C", 1, 4)]
    assert laid(runs.move(plan, plan.runs[2:], 3, -1)) == [("L1", "A", 0, 4), ("L1", "B", 7, 9), ("L1", "C", 4, 7)]


def test_a_run_keeps_its_cloth_on_a_slower_loom_and_comes_back_no_longer():
    looms = [LoomLine(name="fast", rpm=600), LoomLine(name="slow", rpm=250)]
    plan = runs.place(plan_of([order("A", 500, Unit.METRES, picks_per_cm=20)], looms), "A", "fast", 0).plan
    there = runs.move(plan, plan.runs, 0, 1)
    assert (laid(there), figures(there.plan).valid) == ([("slow", "A", 0, 9)], True)
    assert runs.move(there.plan, there.runs, 0, -1).plan.runs == plan.runs


def test_a_run_grows_over_a_stop_that_lies_past_the_picked_horizon():
    plan = in_a_row(stops=[StopLine(loom="L2", start=101, end=104)])
    assert ("L2", "C", 100, 106) in laid(runs.move(plan, plan.runs[2:], 100))


def test_the_next_run_grows_when_its_changeover_gets_longer():
    orders = [order("A", 2, article="x"), order("B", 2, article="y")]
    slow = ChangeoverLine(from_article="x", to_article="y", hours=16)
    plan = plan_of(orders, runs=[("L2", "A", 0, 2), ("L1", "B", 2, 4)], changeovers=[slow])
    assert laid(runs.move(plan, plan.runs[:1], 0, -1)) == [("L1", "A", 0, 2), ("L1", "B", 2, 6)]


def test_a_swap_on_one_loom_leaves_no_gap():
    plan = in_a_row()
    assert laid(runs.swap(plan, plan.runs[:2]))[:2] == [("L1", "A", 2, 6), ("L1", "B", 0, 2)]


def test_an_edit_that_changes_nothing_gives_the_same_plan():
    plan = in_a_row()
    assert runs.move(plan, plan.runs[1:2], -1).plan is plan


def test_a_step_by_keyboard_passes_a_run_and_skips_looms_that_cannot_weave():
    plan = in_a_row()
    assert laid(runs.nudge(plan, plan.runs[1:2], -1))[:2] == [("L1", "A", 2, 6), ("L1", "B", 0, 2)]
    looms = [LoomLine(name=f"L{n}", type=kind) for n, kind in enumerate("xyx", 1)]
    plan = plan_of([order("A", 2, loom_types=("x",))], looms, [("L1", "A", 0, 2)])
    assert laid(runs.nudge(plan, plan.runs, 0, 1)) == [("L3", "A", 0, 2)]


@pytest.mark.parametrize(
    ("plan", "edit", "reason"),
    [
        (in_a_row(horizon=6), lambda p: runs.move(p, p.runs[:1], 1), "B would run past the end"),
        (in_a_row(), lambda p: runs.move(p, p.runs[:1], -1), "before the plan starts"),
        (in_a_row(), lambda p: runs.move(p, p.runs[:1], 0, 2), "no loom there"),
        (in_a_row(), lambda p: runs.join(p, p.runs[:2]), "same order"),
        (in_a_row(), lambda p: runs.join(p, p.runs[:1]), "no other run"),
        (in_a_row(), lambda p: runs.swap(p, p.runs), "two runs"),
        (in_a_row(), lambda p: runs.split(p, p.runs[:1], 4), "both parts"),
        (in_a_row(), lambda p: runs.resize(p, p.runs[1:2], 0, -2), "at least one period"),
        (in_a_row(), lambda p: runs.place(p, "A", "L2", 5), "planned already"),
        (in_a_row(setup_hours=8), lambda p: runs.resize(p, p.runs[1:2], 0, -1), "weave nothing"),
        (
            in_a_row(),
            lambda p: runs.move(pins.pin(p, p.runs[1:2]).plan, p.runs[:1], 1),
            "push B on L1, which is pinned",
        ),
        (
            plan_of([order("A", 4, max_runs=1)], runs=[("L1", "A", 0, 2), ("L1", "A", 2, 4)]),
            lambda p: runs.move(p, p.runs[1:], 1),
            "only 1 run",
        ),
    ],
)
def test_an_impossible_edit_is_refused_with_its_reason(plan, edit, reason):
    with pytest.raises(Refused, match=reason):
        edit(plan)


def test_freezing_cuts_a_run_at_the_date():
    frozen = pins.freeze_before(in_a_row(), 3).plan
    assert {astuple(run) for run in frozen.runs if run.pinned} == {("L1", "A", 0, 3, True), ("L2", "C", 0, 3, True)}
    assert figures(frozen).cost == figures(in_a_row()).cost


def test_only_the_planners_own_pins_are_left_after_a_solve_that_held_everything():
    original = pins.freeze_before(in_a_row(), 1).plan
    held = pins.pin(in_a_row(), in_a_row().runs).plan
    assert set(pins.with_pins_of(held, original).runs) == set(original.runs)


def placed(book):
    plan = Plan(book=replace(book, settings=replace(book.settings, horizon=None)))
    for line in book.orders:
        plan = runs.place_soonest(plan, line.name).plan
    return plan


def random_walk(plan, seed):
    """The edits that changed a plan, which must be valid after each."""
    rng = random.Random(seed)
    for _ in range(15):
        chosen = rng.sample(plan.runs, min(rng.randint(1, 2), len(plan.runs)))
        edit, *more = rng.choice(
            [(runs.move, rng.randint(-4, 6), rng.randint(-1, 1)), (runs.split,), (runs.join,), (runs.swap,)]
        )
        with suppress(Refused):
            plan, before = edit(plan, chosen, *more).plan, plan
            assert figures(plan).pricing.faults == ()
            if plan.runs != before.runs:
                yield edit


def test_moves_splits_joins_and_swaps_keep_a_valid_plan_valid():
    made = Counter()

    @settings(max_examples=40)
    @given(books(), st.integers(0, 1000))
    def walk(book, seed):
        made.update(random_walk(placed(book), seed))

    walk()
    assert min(made[edit] for edit in (runs.move, runs.split, runs.join, runs.swap)) >= 5


def test_so_they_do_with_crews_beams_and_every_other_rule():
    made = Counter(edit for seed in range(8) for edit in random_walk(drawn_plan(seed), seed))
    assert made.keys() == {runs.move, runs.split, runs.join, runs.swap}
