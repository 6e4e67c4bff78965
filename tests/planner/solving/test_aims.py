"""Orders on time, and the rules that come with a promise to a customer."""

import itertools
from dataclasses import replace
from datetime import date, datetime

import pytest

from planner.advice.alike import solved_alike
from planner.advice.quote import quote
from planner.advice.tradeoff import alternatives
from planner.editing.book import set_rows
from planner.editing.in_force import issued
from planner.model.book import Aim, Amount, ArticleLine, LoomLine, PriorityLine, ShiftLine, Unit
from planner.model.plan import Plan
from planner.reports.descriptions import late_by
from planner.reports.figures import figures
from planner.reports.load import crew_overtime
from planner.reports.notes import must_ship_notes
from planner.reports.papers.crew_lists import crew_lists
from planner.reports.papers.for_managers import late_orders, weekly_load
from planner.schema.checks import check_book
from planner.schema.priorities import priority_counts, with_priorities_listed
from planner.solving.formulation import formulate
from planner.solving.solve import solve_plan
from tests.planner.plans import MONDAY, order, plan_of, shed, solved, with_settings

START = MONDAY.replace(hour=6)
NIGHTS = {"start": START, "working_hours": ((360, 1800),), "working_days": (0, 1, 2, 3, 4, 5)}
SUNDAY = date(2027, 1, 10)


def day(number):
    return date(2027, 1, number)


def hours(name, amount, due, **fields):
    return order(name, amount, Unit.HOURS, due=day(due), **fields)


def with_tables(plan, **tables):
    return replace(plan, book=replace(plan.book, **tables))


def test_on_time_gives_up_one_long_order_where_least_late_work_has_them_all_a_little_late():
    orders = [hours("long", 72, 6), *(hours(f"s{n}", 24, 6 + n) for n in range(3))]
    plan = plan_of(orders, 1, due_day_ends=360, **NIGHTS)
    assert figures(solved(plan)).late_orders >= 3
    facts = figures(solve_plan(with_settings(plan, aim=Aim.ON_TIME), time_limit=5).plan)
    assert (facts.late, facts.least_late, facts.least_late_text) == ({"long"}, 1, "No plan has fewer late orders.")
    assert facts.pricing.finish["long"] == 18


def test_one_order_of_class_a_outweighs_three_of_class_c_unless_the_table_says_otherwise():
    orders = [hours("long", 72, 6, priority="a"), *(hours(f"s{n}", 24, 6, priority="C") for n in range(3))]
    plan = plan_of(orders, 1, aim=Aim.ON_TIME, due_day_ends=360, **NIGHTS)
    assert figures(solved(plan, 2)).late == {"s0", "s1", "s2"}
    assert figures(solved(with_tables(plan, priorities=(PriorityLine(name="A", counts=2),)), 2)).late == {"long"}


@pytest.mark.parametrize("seed", range(6))
def test_the_proved_count_is_that_of_brute_force_on_one_loom(seed):
    lengths = [1 + (seed + n * n) % 4 for n in range(5)]
    dues = [2 + (3 * seed + 5 * n) % 6 for n in range(5)]
    orders = [order(f"O{n}", length, due=due) for n, (length, due) in enumerate(zip(lengths, dues, strict=True))]
    least = min(
        sum(end > dues[n] for n, end in zip(turn, itertools.accumulate(lengths[n] for n in turn), strict=True))
        for turn in itertools.permutations(range(5))
    )
    plan = solve_plan(plan_of(orders, 1, aim=Aim.ON_TIME), time_limit=20).plan
    assert figures(plan).least_late == least
    assert figures(set_rows(plan, "orders", {0: replace(orders[0], due=40)})).least_late is None


def test_the_count_holds_for_plans_that_go_past_the_horizon():
    """Only by waiting until all three short orders are woven can the long one let them be on time."""
    orders = [order("long", 50, due=1, max_runs=1)]
    orders += [order(f"s{at}", 1, release=at, due=at + 1) for at in (20, 40, 60)]
    facts = figures(solve_plan(plan_of(orders, 1, aim=Aim.ON_TIME, horizon=70), time_limit=20).plan)
    assert (facts.late_orders, facts.least_late_text) == (3, "No plan has fewer than 1 late.")


@pytest.mark.parametrize(
    ("names", "numbers", "counts"),
    [
        (["High", "medium", "Baixa"], None, [5, 2, 1]),
        (["Urgent", "Normal"], None, [5, 1]),
        (["1", "2", "3"], "low", [5, 2, 1]),
        (["1", "10"], "high", [1, 5]),
    ],
)
def test_what_priorities_count(names, numbers, counts):
    book = plan_of([order(name, 1, priority=name) for name in names], aim=Aim.ON_TIME).book
    assert bool(check_book(book)) == bool(numbers)
    assert [priority_counts(with_priorities_listed(book, numbers))[name] for name in names] == counts


def held_shed(rush_metres):
    orders = [order(f"M{n}", 3000, Unit.METRES, picks_per_cm=30, due=day(30), article="m") for n in range(3)]
    orders.append(order("Rush", rush_metres, Unit.METRES, picks_per_cm=30, due=day(6), article="r", must_ship=True))
    looms = [LoomLine(name=f"L{n}", rpm=600, mounted=f"M{n}", beam_left=2500) for n in range(3)]
    return plan_of(orders, looms, setup_hours=8, aim=Aim.ON_TIME, **NIGHTS)


@pytest.mark.parametrize(("metres", "cuts"), [(500, 1), (1000, 2)])
def test_must_ship_cuts_as_few_held_warps_as_it_has_to_and_says_which(metres, cuts):
    facts = figures(solved(held_shed(metres), 3))
    assert (facts.valid, facts.out_of_date, facts.late, len(facts.plan.cut)) == (True, False, set(), cuts)
    notes = [note for _, note in must_ship_notes(facts)]
    assert [f"on {loom} is cut" in note for loom, note in zip(facts.plan.cut, notes, strict=True)] == [True] * cuts
    relaxed = set_rows(facts.plan, "orders", {3: replace(facts.plan.book.orders[3], must_ship=False)})
    assert solved(relaxed).cut == ()


def test_an_order_that_must_ship_and_cannot_still_gets_a_plan_and_a_reason():
    facts = figures(solved(held_shed(5000), 3))
    assert (facts.valid, facts.plan.missed, facts.plan.cut) == (True, ("Rush",), ("L0", "L1", "L2"))
    note, *cuts = (note.text for note in must_ship_notes(facts))
    assert note.startswith("Rush must ship, but is") and "Too few looms" in note
    assert (len(cuts), [run.start for run in facts.orders["Rush"].runs]) == (3, [0, 0, 0])


def test_a_warp_is_cut_for_one_promise_where_another_has_time_and_stays_on_once_the_hurry_is_over():
    plan = held_shed(500)
    orders = {n: replace(line, must_ship=True, due=day(28)) for n, line in enumerate(plan.book.orders[:3])}
    facts = figures(solved(set_rows(plan, "orders", orders), 3))
    assert (facts.valid, facts.late, len(facts.plan.cut)) == (True, set(), 1)
    later = set_rows(facts.plan, "orders", {3: replace(plan.book.orders[3], due=day(28))})
    assert solved(later).cut == ()


@pytest.mark.parametrize("seed", range(6))
def test_no_setup_is_for_less_than_the_least_run_and_no_cloth_is_wider_than_its_loom(seed):
    facts = figures(solved(shed(seed, least_run=Amount(400, Unit.METRES), aim=Aim.ON_TIME)))
    lines, looms = facts.formulation.lines, facts.formulation.looms
    assert facts.valid
    for run, quantity in facts.run_quantities.items():
        assert not run.setup or quantity >= min(400, lines[run.order].quantity)
        assert lines[run.order].width <= looms[run.loom].reed_width


@pytest.mark.parametrize(
    ("own", "of_article", "table"), [(280, 150, "orders"), (None, 280, "articles"), (1.6, None, "orders")]
)
def test_a_width_that_suits_no_loom_is_a_fault_of_its_cell(own, of_article, table):
    plan = plan_of([order("A", 1, article="a", width=own)], [LoomLine(name="L1", reed_width=190)])
    book = with_tables(plan, articles=(ArticleLine(name="a", width=of_article),)).book
    assert [(fault.table, fault.row, fault.field) for fault in check_book(book)] == [(table, 0, "width")]


@pytest.mark.parametrize(
    ("own", "article", "settings", "window"),
    [
        ({}, {}, {}, (0, 14)),
        ({}, {}, {"due_day_ends": 360}, (0, 15)),
        ({}, {"finishing_days": 2}, {"due_day_ends": 360, "finishing_days": 1}, (0, 9)),
        ({"days_early": 2}, {"days_early": 9}, {"due_day_ends": 360}, (9, 15)),
        ({"days_early": 2, "woven": 1}, {}, {}, (0, 14)),
        ({}, {"release": day(6)}, {}, (6, 14)),
    ],
)
def test_the_window_of_an_orders_weaving(own, article, settings, window):
    plan = plan_of([hours("A", 8, 8, article="a", **own)], 1, **NIGHTS, **settings)
    [record] = formulate(with_tables(plan, articles=(ArticleLine(name="a", **article),))).problem.orders
    assert (record.release, record.due) == window


def test_lateness_is_in_days_by_the_clock_and_the_papers_agree():
    plan = plan_of([hours("A", 16, 4, customer="Silva", finishing_days=1)], 1, [("L1", "A", 2, 4)], **NIGHTS)
    facts = figures(plan)
    assert (late_by(facts, "A"), facts.total_days_late) == ("1.6 days", 1.6)
    [entry] = late_orders(facts).entries()
    assert (entry["Customer"], entry["New date"], entry["Days late"].number) == ("Silva", day(6), 1.6)
    [week] = weekly_load(facts).entries()
    assert (week["Planned"].number, week["Work due"].number, week["Late work"].number) == (16, 16, 16)
    assert week["Capacity"].number == 6 * 24


def test_the_late_orders_are_listed_by_customer_and_then_by_priority():
    given = (("A", "Mill 10", "A"), ("B", "Mill 2", "C"), ("C", "Mill 2", "A"))
    orders = [hours(name, 8, 3, customer=customer, priority=priority) for name, customer, priority in given]
    plan = plan_of(orders, 1, [("L1", name, at, at + 1) for at, name in enumerate("ACB")], **NIGHTS)
    assert [entry["Order"] for entry in late_orders(figures(plan)).entries()] == ["C", "B", "A"]


def test_an_extra_shift_is_working_time_for_its_looms_alone_and_runs_keep_their_dates():
    plan = plan_of([hours("A", 8, 30)], 2, [("L2", "A", 18, 19)], **NIGHTS)
    with_sunday = set_rows(plan, "extra_shifts", {0: ShiftLine(loom="L1", start=SUNDAY, end=SUNDAY)})
    formulation = formulate(with_sunday)
    assert [loom.stops for loom in formulation.problem.looms] == [(), ((18, 21),)]
    assert [formulation.calendar.start_of(period) for period in (18, 21)] == [datetime(2027, 1, n, 6) for n in (10, 11)]
    assert with_sunday.runs[0].start == 21


@pytest.mark.parametrize("span", [(day(5), day(5)), (datetime(2027, 1, 10, 6), datetime(2027, 1, 10, 9))])
def test_an_extra_shift_that_adds_no_period_is_a_fault(span):
    book = with_tables(
        plan_of([hours("A", 8, 30)], **NIGHTS), extra_shifts=(ShiftLine(start=span[0], end=span[1]),)
    ).book
    assert [fault.table for fault in check_book(book)] == ["extra_shifts"]


@pytest.mark.parametrize(
    ("crew_hours", "setup", "overtime"), [((540, 1020), 6, 1), ((360, 840), 12, 4), ((360, 840), 8, 0)]
)
def test_any_crew_hours_give_a_plan_and_its_overtime_is_shown(crew_hours, setup, overtime):
    plan = plan_of([hours("A", 40, 15)], 1, start=START, setup_hours=setup, crews=1, crew_hours=(crew_hours,))
    facts = figures(solved(plan, 2))
    assert (facts.valid, sum(crew_overtime(facts).values())) == (True, overtime)
    assert any("overtime" in section.heading for section in crew_lists(facts).sections) == bool(overtime)


@pytest.mark.parametrize(("crew_hours", "setup"), [((540, 1020), 8), ((360, 840), 12)])
def test_each_crew_can_make_a_long_setup_in_a_day(crew_hours, setup):
    orders = [hours(name, 40, 6) for name in "ABC"]
    plan = plan_of(orders, 3, start=START, setup_hours=setup, crews=3, crew_hours=(crew_hours,))
    facts = figures(solved(plan, 2))
    assert ([run.start for run in facts.pricing.runs], sum(crew_overtime(facts).values())) == (
        [0, 0, 0],
        9 if setup == 8 else 12,
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_quoted_date_is_kept_by_later_solves(seed):
    plan = issued(solved(shed(seed)))
    offer = quote(plan, order("New", 900, Unit.METRES, article="a1", release=day(6), finishing_days=2), 3)[-1]
    assert (offer.after.valid, "New" in offer.after.late) == (True, False)
    for start in (offer.after.plan, Plan(book=offer.after.plan.book)):
        facts = figures(solved(start, 1))
        assert (facts.valid, "New" in facts.late) == (True, False)


def test_the_trade_off_has_a_range_and_solving_again_keeps_the_choice():
    orders = [hours(f"O{n}", 60 + 12 * n, 5 + n) for n in range(4)]
    plan = solve_plan(plan_of(orders, 4, setup_hours=2, aim=Aim.ON_TIME, **NIGHTS), time_limit=2).plan
    found = [figures(each) for each in alternatives(plan, time_limit=5)]
    assert figures(plan).least_late in {facts.least_late for facts in found} - {None}
    assert found[0].setups < found[-1].setups and found[0].total_days_late > found[-1].total_days_late
    for facts in found:
        again = figures(solved(facts.plan))
        assert again.cost <= facts.cost


def test_more_capacity_never_looks_worse_once_both_are_solved_alike():
    plan = shed(3, crews=1, crew_hours=((360, 840),))
    one, two = (figures(each) for each in solved_alike(plan, with_settings(plan, crews=2), time_limit=1))
    assert one.valid and two.valid
    assert (two.late_orders, two.total_days_late) <= (one.late_orders, one.total_days_late)
