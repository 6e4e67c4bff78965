from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest
from hypothesis import given, settings

from planner.advice.on_time import offer_text, put_on_time
from planner.advice.quote import quote
from planner.editing.book import new_order
from planner.editing.runs import place_soonest
from planner.model.book import ArticleLine, LoomLine, Unit
from planner.model.plan import Plan, joined
from planner.reports.figures import figures
from tests.planner.drawn_plans import drawn_plan
from tests.planner.plans import MONDAY, books, order, plan_of

DAYS = {"start": MONDAY, "period_hours": 24, "setup_penalty": 2}
# A has no day to spare, B has two, and C none.
BUSY = plan_of(
    [order("A", 6, due=6), order("B", 4, due=6), order("C", 8, due=14)],
    runs=[("L1", "A", 0, 6), ("L2", "B", 0, 4), ("L1", "C", 6, 14)],
    **DAYS,
)


def summary(offer):
    return offer.after.plan.book.orders[-1].due, offer.more_setups, offer.delayed


def test_the_first_date_delays_nobody_and_sooner_ones_say_whom_they_delay():
    offers = quote(BUSY, order("new", 4), 2)
    assert [summary(offer) for offer in offers] == [
        (date(2027, 1, 11), 1, []),
        (date(2027, 1, 7), 1, ["B"]),
        (date(2027, 1, 6), 2, ["A", "B", "C"]),
        (date(2027, 1, 5), 2, ["A", "C"]),
    ]
    assert all(offer.after.valid and "new" not in offer.after.late for offer in offers)


def test_a_quote_pushes_no_pin_and_cuts_no_beam_off():
    looms = [LoomLine(name="L1", mounted="A"), LoomLine(name="L2")]
    plan = plan_of(BUSY.book.orders[:2], looms, [("L1", "A", 0, 6), ("L2", "B", 0, 4, True)], keep_mounted=True, **DAYS)
    offers = quote(plan, order("new", 2), 2)
    assert [summary(offer) for offer in offers] == [(date(2027, 1, 9), 1, [])]


def test_a_quote_waits_for_a_crew():
    crew = {"start": datetime(2027, 1, 4, 22), "setup_hours": 8, "crews": 1, "crew_hours": ((360, 1320),)}
    [offer, *_] = quote(plan_of([], 2, **crew), order("new", 1), 2)
    assert ([run.start for run in offer.after.plan.runs], offer.after.valid) == ([1], True)


def test_where_the_horizon_has_no_room_there_is_no_date():
    assert quote(plan_of([order("A", 4)], 1, [("L1", "A", 0, 4)], horizon=5), order("new", 2), 1) == []


@settings(max_examples=25)
@given(books())
def test_on_any_mill_every_offer_is_valid_and_the_first_delays_nobody(book):
    plan = Plan(book=replace(book, settings=replace(book.settings, horizon=None)))
    for line in book.orders:
        plan = place_soonest(plan, line.name).plan
    offers = quote(plan, replace(book.orders[0], name="new"), 3)
    assert offers[0].delayed == []
    assert all(offer.after.valid and "new" not in offer.after.late for offer in offers)


def test_a_late_order_is_shared_out_to_be_on_time_and_pinned_there():
    plan = plan_of([order("A", 6, due=4), order("B", 3, due=4)], runs=[("L1", "A", 0, 6), ("L2", "B", 0, 3)], **DAYS)
    offer = put_on_time(figures(plan), "A")
    assert (offer.after.late, offer.after.valid, len(joined(offer.after.plan.runs))) == ({"B"}, True, 3)
    assert all(run.pinned == (run.order == "A") for run in offer.after.plan.runs)
    assert offer_text(offer) == (
        "To be on time, it would also be woven on L2. That takes 1 more setup. It delays B (1 day late)."
    )


def test_a_late_order_may_only_need_to_go_first():
    plan = plan_of([order("A", 2, due=2), order("B", 3)], 1, [("L1", "B", 0, 3), ("L1", "A", 3, 5)], **DAYS)
    assert offer_text(put_on_time(figures(plan), "A")).endswith("no other order late. The plan would cost 5 less.")


def test_no_way_is_offered_past_a_pin():
    plan = plan_of([order("A", 2, due=2), order("B", 3)], 1, [("L1", "B", 0, 3, True), ("L1", "A", 3, 5)])
    assert put_on_time(figures(plan), "A") is None


@pytest.mark.parametrize("seed", range(8))
def test_offers_keep_every_rule_and_every_promise(seed):
    plan, yarn = drawn_plan(seed), date(2027, 1, 12)
    facts, asked = figures(plan), order("new", 900, Unit.METRES, article="a1", release=yarn, finishing_days=2)
    offers = quote(plan, asked, 2)
    assert offers[0].delayed == []
    for offer in offers:
        calendar, line = offer.after.formulation.calendar, offer.after.plan.book.orders[-1]
        assert calendar.start_of(min(run.start for run in offer.after.orders["new"].runs)).date() >= yarn
        assert calendar.end_of(offer.finish - 1).date() <= line.due - timedelta(1)
    for offer in [*offers, *filter(None, (put_on_time(facts, name) for name in sorted(facts.late)[:2]))]:
        assert (offer.after.pricing.faults, offer.order in offer.after.late) == ((), False)


def test_a_quote_waits_for_its_articles_yarn_and_adds_its_finishing_days():
    article = ArticleLine(name="twill", release=date(2027, 1, 11), finishing_days=3)
    plan = plan_of([], **DAYS)
    plan = replace(plan, book=replace(plan.book, articles=(article,)))
    [offer] = quote(plan, new_order(plan.book, "twill", 48), 1)
    assert ([run.start for run in offer.after.plan.runs], summary(offer)[0]) == ([7], date(2027, 1, 15))
