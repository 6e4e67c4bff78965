import openpyxl
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from planner.editing.move_on import move_on
from planner.model.plan import Document, Scenario
from planner.reports.figures import figures
from planner.reports.load import load_of
from planner.ui.dialogs.common import Dialog
from planner.ui.widgets.basic import Listing
from tests.planner.plans import MONDAY, order, plan_of
from tests.planner.ui.driver import press, small_mill, typing


def test_freeze_pins_all_before_a_typed_date(user):
    user.expect(typing("2027-01-06"))
    user.menu("Plan", "Freeze")
    assert {(run.start, run.end) for run in user.session.plan.runs if run.pinned} == {(0, 2)}


def test_a_scenario_is_kept_compared_renamed_and_switched_to(user):
    def keep(dialog):
        press(dialog, "Keep the current plan as…")
        press(dialog, "Close")

    def compare(dialog):
        assert [dialog.list.item(row, 2).text() for row in range(2)] == ["1", "0"]
        assert (dialog.changes.rowCount(), dialog.changes.item(0, 0).text()) == (1, "C")
        press(dialog, "Rename…")
        press(dialog, "Switch to it")

    user.expect(keep, typing("first"))
    user.keys("F7")
    user.drag(user.at(1, 1.5), user.at(1, 4.5))
    user.expect(compare, typing("as solved"))
    user.keys("F7")
    assert (user.session.plan, user.session.document.scenarios[0].name) == (small_mill(), "as solved")


def test_a_switch_to_a_scenario_of_an_earlier_morning_is_asked_about(user):
    def switch(dialog):
        press(dialog, "Switch to it")
        press(dialog, "Close")

    moved = move_on(small_mill(), 1)
    user.open(Document(plan=moved, scenarios=(Scenario("Monday", small_mill()),)))
    user.expect(switch, "Cancel")
    user.keys("F7")
    assert (user.told.startswith("Monday starts on 4 Jan 2027, and lacks"), user.session.plan) == (True, moved)


def test_two_scenarios_are_solved_alike_compared_and_exported(user, tmp_path):
    def compare(dialog):
        press(dialog, "Solve both alike")
        assert dialog.changes.horizontalHeaderItem(1).text() == "One loom, solved alike"
        assert dialog.changes.horizontalHeaderItem(2).text() == "Current plan, solved alike"
        press(dialog, "Export the table…")
        press(dialog, "Close")

    orders, days = [order("A", 2, due=2), order("B", 2, due=2)], {"start": MONDAY, "period_hours": 24, "horizon": 6}
    user.open(Document(plan=plan_of(orders, 2, **days), scenarios=(Scenario("One loom", plan_of(orders, 1, **days)),)))
    user.expect(compare, typing(tmp_path / "table.xlsx"))
    user.keys("F7")
    header, *_, one, two = openpyxl.load_workbook(tmp_path / "table.xlsx")["Scenarios"].values
    assert (header[1:4], one[1:4], two[1:4]) == (("Looms", "Late orders", "Days late"), (1, 1, 2), (2, 0, 0))


def test_a_plan_is_picked_along_the_trade_off(user):
    def pick_the_last(dialog):
        assert [dialog.list.item(row, 1).text() for row in (0, dialog.list.rowCount() - 1)] == ["1", "3"]
        QTest.keyClick(dialog.list, Qt.Key.Key_End, Qt.KeyboardModifier.ControlModifier)
        press(dialog, "Use this plan")

    user.open(Document(plan=plan_of([order("A", 6, due=2)], 3, horizon=6, setup_penalty=20)))
    user.expect(pick_the_last)
    user.keys("F8")
    assert (user.session.figures.setups, user.session.figures.late_orders) == (3, 0)
    assert user.session.plan.book.settings.setup_penalty < 20


def test_the_load_counts_looms_at_work_late_and_available(user):
    user.drag(user.at(2, 1), user.at(2, 14))
    load = load_of(figures(user.session.plan))
    assert (load.working[:7], load.working[13:16], load.amiss[13:16]) == ([2, 2, 2, 1, 1, 1, 0], [1, 0, 1], [1, 0, 1])
    assert load.available[13:16] == [3, 2, 3]
    assert "2 of 3 looms at work" in user.tooltip(QPoint(user.at(0, 1.5).x(), user.point(user.workspace.load).y()))


def test_the_whole_plan_fills_the_gantt_however_far_a_picked_horizon_reaches(user):
    orders = [order("A", 10), order("B", 2, release=200)]
    user.open(Document(plan=plan_of(orders, runs=[("L1", "A", 0, 10)])))
    frame = user.gantt.frame
    assert frame.periods[1] < 16
    user.keys("Down", "Ctrl+Right")
    assert user.gantt.frame.scale == frame.scale


def test_a_dialog_widens_to_show_its_last_column(user):
    dialog, listing = Dialog(user.window, "Title"), Listing("Scenario", "Verdict")
    listing.fill([("now", "At most 4.2% above the best possible with these pins")])
    dialog.lay_out(listing)
    dialog.size_to(200, 200)
    dialog.grab()
    assert listing.viewport().width() >= listing.columnWidth(0) + listing.sizeHintForColumn(1)


def test_a_plan_that_was_saved_with_the_method_by_order_shows_it_as_automatic(user):
    user.open(Document(plan=small_mill(), method="order"))
    method = user.workspace.settings.method
    assert (method.currentText(), method.count()) == ("Automatic", 2)
