from datetime import date

import pytest

from planner.model.book import LoomLine, StopLine
from planner.reports.figures import figures
from planner.reports.lateness import is_beyond_help, why_late
from tests.planner.plans import MONDAY, order, plan_of, with_bound, with_settings

TYPED = [LoomLine(name="L1", type="jet"), LoomLine(name="L2", type="rapier")]
ONE_RUN = [("L1", "A", 0, 4)]
CROWDED = [order("A", 4, due=5), order("B", 4, due=5)]
BOTH = [("L1", "B", 0, 4), ("L1", "A", 4, 8)]


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (plan_of([order("A", 4, due=date(2027, 1, 1))], runs=ONE_RUN, start=MONDAY), "was due by 1 Jan 2027"),
        (plan_of([order("A", 4, release=5, due=3)], runs=[("L1", "A", 5, 9)]), "leaves no whole period"),
        (plan_of([order("A", 4, release=5, due=6)], runs=[("L1", "A", 5, 9)]), "released too late: from period 5"),
        (plan_of([order("A", 4, due=3, loom_types=("jet",))], TYPED, ONE_RUN), "Too few looms can weave it: 1 loom"),
        (plan_of([order("A", 4, due=3, max_runs=1)], runs=ONE_RUN), "limit of 1 run holds it back"),
        (plan_of(CROWDED, 1, BOTH), "at least 8 loom-periods against 5 loom-periods"),
        (plan_of(CROWDED, 2, BOTH, stops=[StopLine(loom="L2", start=0, end=3)]), "against 7 loom-periods"),
        (
            plan_of([order(name, 4, due=5, loom_types=("jet",)) for name in "AB"], TYPED, BOTH),
            "looms that can weave it",
        ),
        (plan_of([order("A", 4, due=3)], runs=[("L1", "A", 0, 4, True)]), "pinned on L1"),
        (plan_of([order("A", 4, due=3, late_penalty=0)], runs=ONE_RUN), "late penalty is 0"),
        (
            with_bound(plan_of([order("A", 4, due=3)], runs=ONE_RUN, setup_penalty=9)),
            "cheaper late than with more setups",
        ),
        (with_bound(plan_of([order("A", 4, due=3)], runs=ONE_RUN)), "no plan that has it on time is cheaper"),
    ],
)
def test_the_cause_comes_from_the_data(plan, words):
    assert words in why_late(figures(plan), "A")


def test_nothing_is_claimed_of_a_plan_that_is_not_proved():
    assert why_late(figures(plan_of(CROWDED, 2, BOTH)), "A") == (
        "On L1 it waits behind B until period 4. Its lateness costs 6."
    )


def test_a_mounted_order_is_not_charged_a_setup_that_it_does_not_need():
    looms = [LoomLine(name="L1", mounted="A")]
    assert "Too few" not in why_late(
        figures(plan_of([order("A", 4, due=4)], looms, [("L1", "A", 1, 6)], setup_hours=8)), "A"
    )


def test_a_run_that_waits_for_a_crew_says_so():
    orders = [order("A", 2, due=3), order("B", 2)]
    plan = plan_of(orders, 2, [("L1", "B", 0, 3), ("L2", "A", 1, 4)], setup_hours=8, crews=1)
    assert "waits for a crew: L2 is ready for it at period 0" in why_late(figures(plan), "A")
    assert "crew" not in why_late(figures(with_settings(plan, crews=2)), "A")


def test_a_crew_that_is_awaited_only_after_the_due_date_is_not_the_cause():
    orders = [order("A", 1, due=3), order("B", 2), order("C", 2)]
    runs = [("L2", "C", 0, 3), ("L1", "B", 3, 6), ("L2", "A", 4, 6)]
    assert "crew" not in why_late(figures(plan_of(orders, 2, runs, setup_hours=8, crews=1)), "A")


def test_looms_that_are_held_by_their_mounted_orders_are_named_as_the_cause():
    orders, looms = [order("A", 4, due=5), order("B", 4)], [LoomLine(name="L1", mounted="B")]
    held, free = (figures(plan_of(orders, looms, BOTH, keep_mounted=keep)) for keep in (True, False))
    assert "held by their mounted orders, and have time for at most 1 period" in why_late(held, "A")
    assert (is_beyond_help(held, "A"), is_beyond_help(free, "A")) == (True, False)
