from dataclasses import replace
from datetime import date, datetime

import pytest

from planner.editing.reload import merge_orders
from planner.editing.reload_extras import extra_changes, with_extras
from planner.model.book import Book, LoomLine, OrderLine, Settings
from planner.model.plan import Plan, PlannedRun

A, B, C = (OrderLine(name=name, quantity=16, article=name.lower()) for name in "ABC")
LOOM = LoomLine(name="L1", rpm=500, mounted="A", article="a", beam_left=80, freed=True)
BOOK = Book(
    orders=(A, B), looms=(LOOM, LoomLine(name="L2", mounted="B")), settings=Settings(start=datetime(2027, 1, 4))
)
PLAN = Plan(book=BOOK, runs=(PlannedRun("L1", "A", 0, 2),))


def taking_all(settings=None, looms=()):
    return with_extras(PLAN, extra_changes(BOOK, settings or {}, looms))


def test_runs_keep_their_dates_under_another_period():
    plan = taking_all({"period_hours": 4, "setup_penalty": 3})
    assert plan.book.settings == replace(BOOK.settings, period_hours=4, setup_penalty=3)
    assert plan.runs == (PlannedRun("L1", "A", 0, 4),)


@pytest.mark.parametrize("stated", [{"period_hours": 8}, {"period_hours": 0}, {"start": datetime(2027, 1, 5)}])
def test_what_is_the_same_or_faulty_is_not_offered_and_nor_is_a_start(stated):
    assert extra_changes(BOOK, stated, ()) == ()


@pytest.mark.parametrize(
    ("filed", "expected"),
    [
        ({"mounted": "B"}, {"mounted": "B", "article": "", "beam_left": None, "freed": False}),
        ({}, {"mounted": "", "beam_left": None, "freed": False}),
        ({"mounted": "A", "beam_left": 30}, {"beam_left": 30}),
        ({"mounted": "A", "free_from": date(2027, 1, 6)}, {"free_from": date(2027, 1, 6)}),
        ({"mounted": "A", "free_from": date(2027, 1, 3)}, {}),
        ({"mounted": "finished"}, {}),
    ],
)
def test_what_is_on_a_loom(filed, expected):
    looms = [LoomLine(name="L1", **filed), LoomLine(name="L2", mounted="B", article="b")]
    assert taking_all(looms=looms).book.looms == (replace(LOOM, **expected), BOOK.looms[1])


def test_a_sheet_with_no_mounted_orders_empties_no_loom():
    assert extra_changes(BOOK, {}, [LoomLine(name="L1")]) == ()


def test_a_loom_is_not_given_an_order_or_a_speed_that_was_left():
    mill = Book(looms=(LoomLine(name="L1", rpm=900, mounted="C"),))
    whole = merge_orders(PLAN, (A, B, C), mill=mill)
    extras = extra_changes(whole.plan.book, {}, mill.looms)
    assert with_extras(whole.plan, extras).book.looms[0] == mill.looms[0]
    left = merge_orders(PLAN, (A, B, C), mill=mill, left=whole.changes)
    assert with_extras(left.plan, extras).book.looms[0] == LoomLine(name="L1", rpm=500)
