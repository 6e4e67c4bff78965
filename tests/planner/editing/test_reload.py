from dataclasses import replace

from planner.editing.differences import Filed
from planner.editing.move_on import move_on
from planner.editing.reload import merge_book
from planner.model.book import Book, LoomLine, OrderLine, Settings, StopLine, Unit
from planner.model.plan import Plan, PlannedRun

A, B, C = (OrderLine(name=name, quantity=4, unit=Unit.PERIODS, due=9, article=name.lower()) for name in "ABC")
LOOMS = (LoomLine(name="L1", type="air"), LoomLine(name="L2", type="rapier", mounted="B"))
LOOSE, PIN = PlannedRun("L1", "A", 0, 2), PlannedRun("L1", "A", 2, 4, pinned=True)
OTHER = PlannedRun("L2", "B", 0, 4, pinned=True)
PLAN = Plan(book=Book(orders=(A, B), looms=LOOMS, settings=Settings(setup_penalty=7)), runs=(LOOSE, PIN, OTHER))


def merge_orders(plan, orders, mill=None, left=(), **file):
    """For a plan with no record of an earlier reading, as the first releases saved them."""
    merge = merge_book(plan, Filed(book=replace(mill or Book(), orders=tuple(orders)), **file), left=left)
    return replace(merge, plan=replace(merge.plan, last_read=None))


def test_the_same_orders_change_nothing():
    merge = merge_orders(PLAN, (A, B))
    assert (merge.plan, merge.changes, merge.kept, merge.lost_pins) == (PLAN, (), (), ())


def test_new_changed_and_gone():
    merge = merge_orders(PLAN, (replace(A, quantity=6, due=3), C))
    gone, changed, new = merge.changes
    assert (gone.before, changed.fields, new.after, merge.lost_pins) == (B, ("quantity", "due"), C, (OTHER,))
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
    assert merge_orders(plan, (A, B), absent=["late_penalty"]).plan == plan
    assert merge_orders(plan, (A, B)).plan == PLAN


def test_what_is_woven_stays_unless_the_book_has_woven_more():
    plan = move_on(PLAN, 1)
    same = [replace(order, due=8) for order in (A, B)]
    assert merge_orders(plan, same).changes == ()
    merge = merge_orders(plan, (replace(same[0], woven=2), same[1]), states_woven={"A", "B"})
    assert [order.woven for order in merge.plan.book.orders] == [2, 1]
    assert [change.after.woven for change in merge.kept] == [0]


def test_a_finished_order_comes_back_only_for_what_was_added_to_it():
    plan = move_on(PLAN, 4)
    assert (merge_orders(plan, (A, B)).changes, merge_orders(plan, (A, B)).plan.book.orders) == ((), ())
    reopened = merge_orders(plan, (replace(A, quantity=6), B)).plan
    assert [(order.name, order.quantity, order.woven) for order in reopened.book.orders] == [("A", 6, 4)]
    assert [order.name for order in reopened.finished] == ["B"]


def test_an_order_that_the_book_has_nearly_whole_is_closed():
    merged = merge_orders(PLAN, (A, replace(B, woven=3.97))).plan
    assert ([order.name for order in merged.finished], merged.runs) == (["B"], (LOOSE, PIN))
    assert merged.book.looms[1].mounted == ""


def test_runs_follow_a_small_change_of_quantity():
    orders = (replace(A, quantity=20), B)
    runs = (PlannedRun("L1", "A", 0, 20), PlannedRun("L1", "B", 20, 24))
    plan = Plan(book=replace(PLAN.book, orders=orders), runs=runs)

    def spans(quantity):
        return [(run.start, run.end) for run in merge_orders(plan, (replace(A, quantity=quantity), B)).plan.runs]

    assert (spans(21), spans(15), spans(40)) == ([(0, 21), (21, 25)], [(0, 15), (20, 24)], [(0, 20), (20, 24)])


def test_new_looms_and_stops_are_offered_and_each_change_can_be_left():
    stops = (StopLine(loom="L3", start=1, end=2), StopLine(loom="L1", start=5, end=6), StopLine(start=-4, end=0))
    mill = Book(looms=(replace(LOOMS[0], rpm=500, mounted="B"), LoomLine(name="L3")), stops=stops)
    offered = merge_orders(PLAN, (A, C), mill=mill)
    assert [change.table for change in offered.changes] == ["orders", "orders", "looms", "looms", "stops", "stops"]
    assert (offered.plan.book.looms[0], offered.plan.book.stops) == (replace(LOOMS[0], rpm=500), stops[:2])
    assert merge_orders(offered.plan, (A, C), mill=mill).changes == ()
    assert merge_orders(PLAN, (A, C), mill=mill, left=offered.changes).plan == PLAN
    gone, _, _, new_loom, *_ = offered.changes
    book = merge_orders(PLAN, (A, C), mill=mill, left={gone, new_loom}).plan.book
    assert (book.orders, book.stops) == ((A, C, B), stops[1:2])
