from dataclasses import replace

from planner.editing.reload import merge_orders
from planner.model.book import Book, LoomLine, OrderLine, Settings, Unit
from planner.model.plan import Plan, PlannedRun

A, B, C = (OrderLine(name=name, quantity=4, unit=Unit.PERIODS, due=9, article=name.lower()) for name in "ABC")
LOOMS = (LoomLine(name="L1", type="air"), LoomLine(name="L2", type="rapier", mounted="B"))
LOOSE, PIN = PlannedRun("L1", "A", 0, 2), PlannedRun("L1", "A", 2, 4, pinned=True)
OTHER = PlannedRun("L2", "B", 0, 4, pinned=True)
PLAN = Plan(book=Book(orders=(A, B), looms=LOOMS, settings=Settings(setup_penalty=7)), runs=(LOOSE, PIN, OTHER))


def test_the_same_orders_change_nothing():
    merge = merge_orders(PLAN, (A, B))
    assert (merge.plan, merge.new, merge.changed, merge.gone, merge.lost_pins) == (PLAN, (), (), (), ())


def test_new_changed_and_gone():
    merge = merge_orders(PLAN, (replace(A, quantity=6, due=3), C))
    assert (merge.new, merge.gone, merge.lost_pins) == ((C,), (B,), (OTHER,))
    assert [change.fields for change in merge.changed] == [("quantity", "due")]
    assert merge.plan.runs == (LOOSE, PIN)
    assert merge.plan.book.settings == PLAN.book.settings
    assert merge.plan.book.looms == (LOOMS[0], LoomLine(name="L2", type="rapier", article="b"))


def test_a_pin_stays_as_long_as_it_holds():
    assert merge_orders(PLAN, (replace(A, release=2), B)).plan.runs == (PIN, OTHER)
    assert merge_orders(PLAN, (replace(A, release=3), B)).lost_pins == (PIN,)
    assert merge_orders(PLAN, (replace(A, loom_types=("rapier",)), B)).plan.runs == (OTHER,)


def test_a_lower_run_limit_keeps_the_pins_first():
    plan = replace(PLAN, runs=(PlannedRun("L2", "A", 0, 1), LOOSE, PIN))
    assert merge_orders(plan, (replace(A, max_runs=1), B)).plan.runs == (LOOSE, PIN)


def test_what_the_file_has_no_column_for_stays_as_typed():
    plan = replace(PLAN, book=replace(PLAN.book, orders=(replace(A, late_penalty=5), B)))
    assert merge_orders(plan, (A, B), kept_fields=["late_penalty"]).plan == plan
    assert merge_orders(plan, (A, B)).plan == PLAN
