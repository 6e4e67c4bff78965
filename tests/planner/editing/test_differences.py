"""Reload takes what has changed in the file since it was last read, and nothing else."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from planner.editing.book import remove_rows, set_rows
from planner.editing.differences import Filed
from planner.editing.move_on import move_on
from planner.editing.reload import merge_book
from planner.files.saved import load, save
from planner.model.book import ArticleLine, Book, LoomLine, OrderLine, Settings, StopLine
from planner.model.plan import Document, Plan, PlannedRun

A, B, C = (
    OrderLine(name=name, quantity=40, woven=8, article=name.lower(), extra=(("Shade", "red"),)) for name in "ABC"
)
LOOM = LoomLine(name="L1", rpm=500, mounted="A", article="a", beam_left=80, freed=True)
STOP = StopLine(loom="L2", start=date(2027, 1, 11), end=date(2027, 1, 12))
BOOK = Book(
    orders=(A, B),
    looms=(LOOM, LoomLine(name="L2", mounted="B")),
    stops=(STOP,),
    articles=(ArticleLine(name="a", warp="W1"),),
    settings=Settings(start=datetime(2027, 1, 4)),
)
PLAN = Plan(book=BOOK, runs=(PlannedRun("L1", "A", 0, 4), PlannedRun("L2", "B", 0, 4)), last_read=BOOK)


def filed(settings=None, balances=False, **tables):
    return Filed(book=replace(BOOK, **tables), settings=settings or {}, states_woven="ABC", balances=balances)


@pytest.mark.parametrize("periods", [3, 4])
def test_mondays_book_does_not_unweave_a_day_nor_bring_back_what_is_finished(tmp_path, periods):
    save(Document(plan=move_on(PLAN, periods)), tmp_path / "plan.loomplan")
    plan = load(tmp_path / "plan.loomplan").plan
    merge = merge_book(plan, filed())
    assert (merge.changes, merge.plan) == ((), plan)
    assert [change.after for change in merge.kept if change.table == "orders"] == [A, B]
    assert merge_book(plan, filed(), also=merge.kept).plan.book.orders == (A, B)


def test_a_changed_cell_is_taken_without_the_stale_ones_beside_it():
    plan = set_rows(move_on(PLAN, 1), "orders", {1: replace(B, woven=16, extra=(("Shade", "blue"),))})
    orders = (replace(A, quantity=48), replace(B, woven=12, extra=(*B.extra, ("Remarks", "call"))))
    assert merge_book(plan, filed(orders=orders)).plan.book.orders == (
        replace(A, quantity=48, woven=16),
        replace(B, woven=12, extra=(("Shade", "blue"), ("Remarks", "call"))),
    )


def test_a_new_balance_is_all_that_is_left():
    book = replace(BOOK, orders=(replace(A, woven=0), replace(B, woven=0)))
    plan = move_on(replace(PLAN, book=book, last_read=book), 1)
    merged = merge_book(plan, filed(balances=True, orders=(replace(A, quantity=30, woven=0), book.orders[1]))).plan
    assert [order.quantity - order.woven for order in merged.book.orders] == [30, 32]


def test_what_the_planner_typed_added_or_removed_stays():
    plan = set_rows(PLAN, "orders", {0: replace(A, due=date(2027, 2, 1)), 2: C})
    plan = remove_rows(remove_rows(plan, "orders", [1]), "stops", [0])
    plan = set_rows(set_rows(plan, "looms", {0: replace(LOOM, rpm=400)}), "articles", {0: ArticleLine(name="a")})
    merge = merge_book(plan, filed())
    assert (merge.changes, merge.plan) == ((), plan)


def test_a_change_that_was_left_is_not_ticked_the_next_morning():
    newer = filed(orders=(replace(A, quantity=50), C))
    plan = merge_book(PLAN, newer, left=merge_book(PLAN, newer).changes).plan
    again = merge_book(plan, newer)
    assert (plan.book, again.changes, len(again.kept)) == (BOOK, (), 3)


def test_a_stop_that_is_cut_short_in_the_file_replaces_the_old_one_but_not_a_typed_one():
    typed, shorter = replace(STOP, loom="L1"), replace(STOP, end=STOP.start)
    plan = set_rows(PLAN, "stops", {1: typed})
    assert merge_book(plan, filed(stops=(shorter,))).plan.book.stops == (typed, shorter)
    assert merge_book(plan, filed(stops=())).plan.book.stops == (typed,)


def test_a_file_of_orders_alone_leaves_the_mill_and_the_record_of_it():
    assert merge_book(PLAN, Filed(book=Book(orders=BOOK.orders))).plan == PLAN


def test_a_setting_is_taken_once_it_changes_in_the_file_and_runs_keep_their_dates():
    plan = replace(PLAN, book=replace(BOOK, settings=replace(BOOK.settings, setup_penalty=9)))
    plan = merge_book(plan, filed({"period_hours": 4, "setup_penalty": BOOK.settings.setup_penalty})).plan
    assert plan.book.settings == replace(BOOK.settings, period_hours=4, setup_penalty=9)
    assert plan.runs[0] == PlannedRun("L1", "A", 0, 8)


@pytest.mark.parametrize("stated", [{"period_hours": 8}, {"period_hours": 0}, {"start": datetime(2027, 1, 5)}])
def test_what_is_the_same_or_faulty_is_not_offered_and_nor_is_a_start(stated):
    merge = merge_book(PLAN, filed(stated))
    assert (merge.changes, merge.kept) == ((), ())


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"mounted": "B"}, {"mounted": "B", "article": "", "beam_left": None, "freed": False}),
        ({}, {"mounted": "", "beam_left": None, "freed": False}),
        ({"mounted": "A", "beam_left": 30}, {"beam_left": 30}),
        ({"mounted": "A", "free_from": date(2027, 1, 6)}, {"free_from": date(2027, 1, 6)}),
        ({"mounted": "A", "free_from": date(2027, 1, 3)}, {}),
        ({"mounted": "finished"}, {}),
    ],
)
def test_what_is_on_a_loom(cells, expected):
    looms = (LoomLine(name="L1", **cells), LoomLine(name="L2", mounted="B", article="b"))
    assert merge_book(PLAN, filed(looms=looms)).plan.book.looms == (replace(LOOM, **expected), BOOK.looms[1])


def test_closing_an_order_does_not_take_the_next_one_off_its_loom():
    plan = set_rows(PLAN, "looms", {0: LoomLine(name="L1", rpm=500, mounted="B")})
    merged = merge_book(plan, filed(orders=(B,), looms=(replace(LOOM, mounted=""), BOOK.looms[1]))).plan
    assert merged.book.looms == plan.book.looms


def test_a_sheet_with_no_mounted_orders_empties_no_loom():
    assert merge_book(PLAN, filed(looms=(LoomLine(name="L1"),))).plan.book == BOOK


def test_a_loom_is_not_given_a_new_order_that_was_left():
    newer = filed(orders=(A, B, C), looms=(LoomLine(name="L1", rpm=900, mounted="C"),))
    whole = merge_book(PLAN, newer)
    assert whole.plan.book.looms[0] == newer.book.looms[0]
    assert merge_book(PLAN, newer, left=whole.changes[:1]).plan.book.looms[0] == LoomLine(name="L1", rpm=900)


def test_a_quoted_order_keeps_its_promise_when_it_reaches_the_book():
    quoted = OrderLine(name="Q", quantity=8, due=date(2027, 1, 8), release=date(2027, 1, 6), must_ship=True)
    booked = OrderLine(name="Q", quantity=9, due=quoted.due, customer="Silva")
    merged = merge_book(set_rows(PLAN, "orders", {2: quoted}), filed(orders=(A, B, booked))).plan
    assert merged.book.orders[-1] == replace(quoted, quantity=9, customer="Silva")
    assert merge_book(merged, filed(orders=(A, B, booked))).changes == ()


def test_late_yarn_for_an_article_takes_its_orders_early_runs_off_and_says_which_pins_go():
    book, pinned = replace(BOOK, orders=(A, B, C)), PlannedRun("L1", "C", 4, 8, pinned=True)
    plan = Plan(book=book, runs=(*PLAN.runs, pinned), last_read=book)
    articles = (*BOOK.articles, ArticleLine(name="c", release=date(2027, 1, 20)))
    merge = merge_book(plan, filed(orders=book.orders, articles=articles))
    assert (merge.plan.runs, merge.lost_pins) == (PLAN.runs, (pinned,))
