from datetime import date, datetime
from typing import get_args, get_type_hints

import pytest

import solver
from planner.model.book import Unit
from planner.reports.explanations import conflict_text, fault_text
from planner.solving.formulation import formulate
from planner.text.formatting import moment_text, number_text
from tests.planner.plans import MONDAY, in_language, order, plan_of

DATED = formulate(plan_of([order("{A}", 20, Unit.HOURS, release=3, max_runs=1)], start=MONDAY, horizon=6))


def test_numbers_and_dates_follow_the_language():
    assert [number_text(x) for x in (1200, 1234.5, 0.1 + 0.2, -0.001)] == ["1,200", "1,234.5", "0.3", "0"]
    assert moment_text(datetime(2027, 1, 4, 6)) == "4 Jan 2027 06:00"
    with in_language("pt"):
        assert number_text(1234.5) == "1\xa0234,5"
        assert moment_text(date(2027, 1, 4)) == "04/01/2027"


def test_an_overload_is_told_in_dates_hours_and_remedies():
    conflict = solver.Conflict(kind="overload", orders=("{A}",), looms=("L1",), start=3, end=6, needed=4, available=3)
    assert conflict_text(conflict, DATED) == (
        "From 5 Jan 2027 00:00 to 6 Jan 2027 00:00, the work of order {A} needs at least 32 loom-hours, "
        "with only 24 loom-hours on loom L1. "
        "What would help: lengthen the horizon; add looms; release sooner; take work out of the plan."
    )


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize("kind", get_args(get_type_hints(solver.Conflict)["kind"]))
def test_every_conflict_names_its_order(kind, language):
    conflict = solver.Conflict(kind=kind, orders=("{A}",), start=0, end=6, pins=(solver.Run("L1", "{A}", 0, 1),))
    with in_language(language):
        assert "{A}" in conflict_text(conflict, DATED)


@pytest.mark.parametrize("kind", get_args(get_type_hints(solver.Fault)["kind"]))
def test_every_fault_names_its_order(kind):
    assert "{A}" in fault_text(solver.Fault(kind, "{A}", "L1", 0, 2, 1), DATED)


def test_what_is_short_is_told_in_the_orders_unit():
    assert fault_text(solver.Fault("short", "{A}", amount=1), DATED) == "{A} has 4 h not planned."
