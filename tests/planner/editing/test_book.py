from dataclasses import replace
from datetime import date, datetime

import pytest
from hypothesis import given, settings

from planner.editing.book import new_order, new_rows, remove_rows, set_rows, with_article
from planner.model.book import ArticleLine, LoomLine, StopLine, Unit
from planner.model.plan import Plan
from planner.schema.checks import check_book
from tests.planner.plans import books, order, plan_of

PLAN = plan_of(
    [order("A", 2), order("B", 2)],
    [LoomLine(name="T09", mounted="A"), LoomLine(name="T08")],
    [("T09", "A", 0, 2), ("T08", "B", 0, 2)],
    [StopLine(loom="T09", start=5, end=6), StopLine(start=8, end=9)],
)


def test_a_new_name_reaches_runs_stops_and_mounted_orders():
    plan = set_rows(PLAN, "orders", {0: replace(PLAN.book.orders[0], name="Z")})
    plan = set_rows(plan, "looms", {0: replace(plan.book.looms[0], name="Q")})
    assert (
        (plan.runs[0].loom, plan.runs[0].order) == (plan.book.stops[0].loom, plan.book.looms[0].mounted) == ("Q", "Z")
    )


def test_what_names_a_removed_row_goes_with_it():
    assert remove_rows(PLAN, "orders", [0]).book.looms[0].mounted == ""
    plan = remove_rows(PLAN, "looms", [0])
    assert (plan.runs, plan.book.stops) == (PLAN.runs[1:], PLAN.book.stops[1:])


@pytest.mark.parametrize(
    ("start", "end", "typed", "follows"),
    [(5, 6, 8, 9), (5, 6, 2, 6), (date(2027, 1, 4), date(2027, 1, 5), datetime(2027, 1, 8, 6), date(2027, 1, 8))],
)
def test_a_stops_end_gives_way_to_a_later_start(start, end, typed, follows):
    plan = plan_of([], stops=[StopLine(start=start, end=end)])
    assert set_rows(plan, "stops", {0: StopLine(start=typed, end=end)}).book.stops[0].end == follows


def test_new_looms_carry_on_the_numbering():
    assert [loom.name for loom in new_rows(PLAN.book, "looms", 2)] == ["T10", "T11"]


@pytest.mark.parametrize("table", ["orders", "articles", "looms", "stops", "changeovers"])
@settings(max_examples=10)
@given(book=books())
def test_new_rows_keep_a_book_sound_but_for_the_picks_that_an_article_will_give(table, book):
    added = dict(enumerate(new_rows(book, table, 2), len(getattr(book, table))))
    faults = check_book(set_rows(Plan(book=book), table, added).book)
    assert {(fault.table, fault.field) for fault in faults} <= (
        {(table, "picks_per_cm")} if table == "orders" else set()
    )


def test_an_order_takes_its_cloth_from_its_article_and_not_from_the_last_row():
    twill = order("A", 900, Unit.YARDS, article="twill", picks_per_cm=24, loom_types=("rapier",), warp="W")
    book = plan_of([twill, order("B", 5, Unit.METRES, article="satin", picks_per_cm=40)]).book
    new = new_order(book, "twill", 300)
    assert new == replace(twill, name="New order 1", quantity=300)
    satin, unknown = (with_article(book, new, name) for name in ("satin", "dobby"))
    assert (satin.picks_per_cm, satin.loom_types, unknown.picks_per_cm) == (40, (), None)
    assert with_article(book, replace(new, picks_per_cm=25), "satin").picks_per_cm == 25
    assert with_article(book, twill, "twill 2").picks_per_cm == 24
    listed = replace(book, articles=(ArticleLine(name="twill", picks_per_cm=30),))
    assert (new_order(listed, "twill", 1).picks_per_cm, new_order(listed, "twill", 1).warp) == (None, "W")
