import math
from datetime import date

import pytest
from hypothesis import given

from planner.model import limits
from planner.model.book import ChangeoverLine, LoomLine, StopLine, Unit
from planner.schema.checks import check_book
from solver.model import checks as solver_checks
from solver.model import options
from tests.planner.plans import MONDAY, books, order, plan_of

FINE = [order("1", 1)]
TWICE = [ChangeoverLine(from_article="a", to_article="b")] * 2


@pytest.mark.parametrize(
    ("plan", "where"),
    [
        (plan_of([order("1", 0)]), ("orders", 0, "quantity")),
        (plan_of([order("1", math.nan)]), ("orders", 0, "quantity")),
        (plan_of([order("1", 10**18)]), ("orders", 0, "quantity")),
        (plan_of([order("1", 10**8)]), ("orders", 0, "quantity")),
        (plan_of(FINE * 2), ("orders", 1, "name")),
        (plan_of([order(" ", 1)]), ("orders", 0, "name")),
        (plan_of([order("1", 1, due=date(2027, 1, 5))]), ("orders", 0, "due")),
        (plan_of([order("1", 1, release=10**9)]), ("orders", 0, "release")),
        (plan_of([order("1", 1, late_penalty=-1)]), ("orders", 0, "late_penalty")),
        (plan_of([order("1", 1, max_runs=0)]), ("orders", 0, "max_runs")),
        (plan_of([order("1", 1, loom_types=("jet",))]), ("orders", 0, "loom_types")),
        (plan_of([order("1", 1, Unit.HOURS, rates=(("", 2),))]), ("orders", 0, "unit")),
        (plan_of([order("1", 1, Unit.METRES)], [LoomLine(name="a", rpm=9)]), ("orders", 0, "picks_per_cm")),
        (plan_of([order(str(n), 1) for n in range(10_001)]), ("orders", None, "name")),
        (plan_of([order("1", 1, Unit.METRES, picks_per_cm=20)], 1), ("looms", 0, "rpm")),
        (plan_of(FINE, 0), ("looms", None, "name")),
        (plan_of(FINE, 2001), ("looms", None, "name")),
        (plan_of(FINE, [LoomLine(name="a", efficiency=75)]), ("looms", 0, "efficiency")),
        (plan_of(FINE, [LoomLine(name="a", mounted="2")]), ("looms", 0, "mounted")),
        (plan_of(FINE, stops=[StopLine(loom="L9", start=0, end=1)]), ("stops", 0, "loom")),
        (plan_of(FINE, stops=[StopLine(start=3, end=3)]), ("stops", 0, "end")),
        (plan_of(FINE, stops=[StopLine(start=3, end=date(2027, 1, 9))], start=MONDAY), ("stops", 0, "end")),
        (plan_of(FINE, changeovers=TWICE), ("changeovers", 1, "to_article")),
        (plan_of(FINE, horizon=10**9), ("settings", None, "horizon")),
        (plan_of(FINE, period_hours=0), ("settings", None, "period_hours")),
        (plan_of(FINE, setup_penalty=math.inf), ("settings", None, "setup_penalty")),
        (plan_of(FINE, working_days=()), ("settings", None, "working_days")),
        (plan_of(FINE, working_hours=((0, 480), (1320, 1800))), ("settings", None, "working_hours")),
    ],
)
def test_a_fault_names_its_place(plan, where):
    assert [(fault.table, fault.row, fault.field) for fault in check_book(plan.book)] == [where]


def test_all_faults_come_together():
    assert len(check_book(plan_of([order("1", -1), order("1", 1)], 0, horizon=0).book)) == 4


def test_only_looms_that_can_weave_an_order_by_length_need_rpm():
    looms = [LoomLine(name="a", type="jet", rpm=700), LoomLine(name="b", type="hand")]
    assert not check_book(plan_of([order("1", 9, Unit.METRES, picks_per_cm=20, loom_types=("jet",))], looms).book)


@given(books())
def test_sound_books_pass(book):
    assert check_book(book) == ()


@pytest.mark.parametrize("name", ["MOST_ORDERS", "MOST_LOOMS", "MOST_PERIODS", "LARGEST_AMOUNT", "FARTHEST_PERIOD"])
def test_the_limits_are_the_solvers(name):
    assert getattr(limits, name) == getattr(solver_checks, name)


def test_the_methods_are_the_solvers():
    assert limits.METHODS == options.METHODS
