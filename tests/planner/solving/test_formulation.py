import math
from dataclasses import replace
from datetime import date, datetime
from fractions import Fraction

import pytest
from hypothesis import given

import solver
from planner.model.book import ChangeoverLine, LoomLine, StopLine, Unit
from planner.model.plan import Plan, PlannedRun
from planner.schema.checks import InvalidBook
from planner.solving.formulation import formulate
from tests.planner.plans import MONDAY, books, order, plan_of


def problem_of(*args, **fields):
    return formulate(plan_of(*args, **fields)).problem


def test_identical_looms_with_no_setup_time_count_periods():
    looms = [LoomLine(name=name, type=name, rpm=400, efficiency=0.75) for name in "ab"]
    problem = problem_of([order(str(m), m, Unit.METRES, picks_per_cm=20) for m in (1080, 1081)], looms)
    assert [(item.work, item.rates) for item in problem.orders] == [(15, None), (16, None)]
    assert len({loom.type for loom in problem.looms}) == 1


def test_the_textbook_loom_weaves_three_yards_an_hour():
    loom = LoomLine(name="a", rpm=192, efficiency=0.75)
    problem = problem_of([order("1", 300, Unit.YARDS, picks_per_cm=80 / 2.54)], [loom], period_hours=1)
    assert problem.orders[0].work == 100


@pytest.mark.parametrize(
    ("hours", "period", "work"), [(0.1 + 0.2, 0.1, 3), (24.000000000000004, 8, 3), (1, 1 / 3, 3), (24.001, 8, 4)]
)
def test_float_noise_never_adds_a_period(hours, period, work):
    assert problem_of([order("1", hours, Unit.HOURS)], period_hours=period).orders[0].work == work


def test_an_order_that_just_fits_with_its_setup_is_not_short():
    problem = problem_of([order("1", 7, Unit.HOURS)], period_hours=6, setup_hours=5)
    assert (problem.orders[0].work, problem.orders[0].rates) == (7, {"": 6})
    assert not solver.price(problem, [solver.Run("L1", "1", 0, 2)]).faults


def share_woven_in_a_period(line, loom, hours):
    if line.unit in (Unit.PERIODS, Unit.HOURS):
        return (1 if line.unit == Unit.PERIODS else hours) / line.quantity
    picks = line.quantity * (100 if line.unit == Unit.METRES else 91.44) * line.picks_per_cm
    return loom.rpm * 60 * (loom.efficiency or 1) * hours / picks


@given(books())
def test_rounding_never_leaves_an_order_short_and_wastes_at_most_two_percent(book):
    problem = formulate(Plan(book=book)).problem
    for line, made in zip(book.orders, problem.orders, strict=True):
        rates = {made.rate_on(loom) for loom in problem.looms} - {0}
        for loom, twin in zip(book.looms, problem.looms, strict=True):
            rate, share = made.rate_on(twin), share_woven_in_a_period(line, loom, book.settings.period_hours)
            assert bool(rate) == (not line.loom_types or loom.type in line.loom_types)
            assert rate / made.work <= share * (1 + 1e-9)
            if rate and rates == {1}:
                assert made.work <= math.ceil(1 / (0.98 * share))
            elif rate:
                assert rate / made.work >= 0.98 * share * (1 - 1e-9)
                lost = rate * Fraction(repr(problem.setup_time))
                assert math.ceil(lost) - lost <= 0.02 * rate + 1e-6


def test_the_unit_is_the_coarsest_that_serves():
    speeds = {"a": 400, "b": 572, "c": 700}
    looms = [LoomLine(name=name, rpm=rpm) for name, rpm in speeds.items()]
    work = problem_of([order("1", 2345, Unit.METRES, picks_per_cm=22)], looms).orders[0].work
    shares = [Fraction(rpm * 60 * 8, 2345 * 2200) for rpm in speeds.values()]
    serving = (n for n in range(1, 2000) if all(50 * math.floor(n * share) >= 49 * n * share for share in shares))
    assert work == next(serving)


def test_looms_of_like_type_and_speed_share_a_type():
    looms = [
        LoomLine(name=str(n), type=kind, rpm=rpm)
        for n, (kind, rpm) in enumerate([("jet", 700), ("JET", 703), ("jet", 600), ("rapier", 700)])
    ]
    problem = problem_of([order("1", 900, Unit.METRES, picks_per_cm=22, loom_types=("Jet",))], looms)
    first, second, slow, rapier = (loom.type for loom in problem.looms)
    assert first == second
    assert set(problem.orders[0].rates) == {first, slow}
    assert len({first, slow, rapier}) == 3


def test_stops_round_outwards_and_a_loom_may_come_free_later():
    looms = [LoomLine(name="a", free_from=datetime(2027, 1, 4, 9)), LoomLine(name="b")]
    stops = [
        StopLine(loom="b", start=datetime(2027, 1, 5, 7), end=datetime(2027, 1, 5, 9)),
        StopLine(start=date(2027, 1, 7), end=date(2027, 1, 7)),
        StopLine(start=date(2026, 1, 1), end=date(2026, 1, 2)),
        StopLine(loom="a", start=date(2027, 8, 1), end=date(2027, 8, 15)),
    ]
    problem = problem_of([order("1", 1)], looms, stops=stops, start=MONDAY, horizon=30)
    assert [loom.stops for loom in problem.looms] == [((0, 2), (9, 12)), ((3, 5), (9, 12))]


def test_what_a_changeover_leaves_open_is_as_for_any_other_setup():
    changeovers = [
        ChangeoverLine(from_article="a", to_article="b", hours=6),
        ChangeoverLine(from_article="a", to_article="a", penalty=1),
    ]
    problem = problem_of(
        [order("1", 1)], changeovers=changeovers, setup_penalty=10, setup_hours=4, same_article_hours=2
    )
    assert problem.setup_between("a", "b") == solver.Setup(10, 0.75)
    assert problem.setup_between("a", "a") == solver.Setup(1, 0.25)
    assert problem.setup_between("b", "b") == solver.Setup(10, 0.25)
    assert problem.setup_between("b", "a") == solver.Setup(10, 0.5)


def test_pinned_runs_are_the_pins():
    runs = [("L1", "1", 0, 2, True), ("L1", "1", 2, 3, True), ("L2", "1", 0, 2), ("gone", "1", 0, 2, True)]
    assert problem_of([order("1", 5)], runs=runs).pinned == (solver.Run("L1", "1", 0, 3),)


def test_quantity_is_in_the_orders_own_unit():
    formulation = formulate(plan_of([order("1", 20, Unit.HOURS)]))
    assert [formulation.quantity("1", units) for units in range(5)] == [0, 8, 16, 20, 20]


def test_a_far_due_date_does_not_stretch_a_picked_horizon():
    problem = problem_of([order("1", 10, due=date.max), order("2", 10, due=date(2030, 1, 1))], start=MONDAY)
    assert 10 < problem.horizon < 20


def test_a_picked_horizon_has_room_for_one_run_where_that_is_on_time_and_not_where_it_is_hopeless():
    assert problem_of([order("1", 100, due=120)], 10).horizon > 100
    assert problem_of([order("1", 100, due=10)], 10).horizon < 30


def test_a_loom_that_is_out_for_a_year_does_not_stretch_the_horizon():
    assert problem_of([order("1", 5), order("2", 5)], stops=[StopLine(loom="L1", start=2, end=1000)]).horizon < 20


def test_a_picked_horizon_covers_the_runs():
    plan = plan_of([order("1", 2)])
    assert formulate(replace(plan, runs=(PlannedRun("L1", "1", 98, 100),))).problem.horizon == 100


def test_a_book_with_faults_is_refused():
    with pytest.raises(InvalidBook, match="no looms") as raised:
        problem_of([order("1", 2)], 0)
    assert raised.value.faults[0].table == "looms"
