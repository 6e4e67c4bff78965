from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from planner.model.plan import Document
from tests.planner.plans import with_settings
from tests.planner.ui.driver import CTRL, NO_KEY, small_mill


def test_a_drag_moves_a_run_to_another_time_and_loom_as_one_undo_step(user):
    user.drag(user.at(1, 1.5), user.at(2, 4.7))
    assert (user.runs("C"), user.workspace.strip.third.text()) == ([("L3", 3, 6)], "14")
    assert user.verdict == "Ready to use"
    user.keys("Ctrl+Z")
    assert (user.session.plan, user.verdict, user.session.done) == (small_mill(), "Best possible plan", [])
    user.keys("Ctrl+Y")
    assert user.runs("C") == [("L3", 3, 6)]


def test_a_drop_on_occupied_time_pushes_the_later_runs(user):
    user.drag(user.at(1, 1.5), user.at(0, 1.5))
    assert [user.runs(name) for name in "CAB"] == [[("L1", 0, 3)], [("L1", 3, 7)], [("L1", 7, 9)]]


def test_a_drag_shows_its_cost_and_escape_gives_it_up(user):
    user.hold(user.at(1, 1.5), user.at(1, 4.5))
    assert user.gantt.preview.words.startswith("Cost 14 (+6) · late orders +1")
    user.keys("Del", "Esc")
    user.release(user.at(1, 4.5))
    assert (user.gantt.preview, user.session.plan) == (None, small_mill())


def test_a_drag_greys_the_looms_that_cannot_weave_the_order(user):
    def colours():
        picture = user.window.grab().toImage()
        return [picture.pixel(user.at(row, 9.5)) for row in (0, 2)]

    before = colours()
    user.hold(user.at(2, 1), user.at(2, 3))
    assert [now == was for now, was in zip(colours(), before, strict=True)] == [False, True]
    user.release(user.at(2, 3))


@pytest.mark.parametrize(
    ("start", "end", "reason"),
    [((2, 1), (1, 8), "L2 cannot weave D."), ((0, 5), (2, 1), "B is not released until 6 Jan 2027 00:00.")],
)
def test_an_impossible_drop_is_refused_with_its_reason(user, start, end, reason):
    user.hold(user.at(*start), user.at(*end))
    assert (user.gantt.preview.words, user.gantt.preview.alarming) == (reason, True)
    user.window.grab()
    user.release(user.at(*end))
    assert (user.notice, user.session.plan) == (reason, small_mill())


def test_either_end_resizes_and_what_is_cut_off_stands_in_the_tray(user):
    user.drag(user.at(0, 4) - QPoint(3, 0), user.at(0, 5))
    assert (user.runs("A"), user.runs("B")) == ([("L1", 0, 5)], [("L1", 5, 7)])
    assert not user.workspace.tray.isVisible()
    user.drag(user.at(1, 0) + QPoint(2, 0), user.at(1, 2))
    assert user.runs("C") == [("L2", 2, 3)]
    assert user.workspace.tray.chips.model().index(0).data() == "C · 2 periods"
    assert user.verdict.startswith("Incomplete")


def test_unplanned_work_is_dragged_back_from_the_tray(user):
    user.right_click(user.at(1, 1), "Take off")
    user.drag(user.point(user.workspace.tray.chips, QPoint(30, 12)), user.at(2, 2.5))
    assert (user.runs("C"), user.workspace.tray.isVisible()) == ([("L3", 2, 5)], False)


def test_several_runs_are_selected_by_ctrl_click_or_a_box_and_move_together(user):
    user.click(user.at(0, 5))
    user.click(user.at(2, 1), CTRL)
    assert user.selected == ["B", "D"]
    user.drag(user.at(2, 9), user.at(1, 1))
    assert user.selected == ["C", "D"]
    user.drag(user.at(1, 1.5), user.at(1, 2.5))
    assert (user.runs("C"), user.runs("D"), len(user.session.done)) == ([("L2", 1, 4)], [("L3", 1, 3)], 1)
    user.click(user.at(1, 2.5))
    assert user.selected == ["C"]


def test_the_context_menu_splits_joins_swaps_and_freezes(user):
    user.right_click(user.at(0, 1.1), "Split at 5 Jan")
    assert user.runs("A") == [("L1", 0, 1), ("L1", 1, 4)]
    user.click(user.at(2, 9))
    user.double_click(user.at(0, 2))
    assert user.selected == ["A", "A"]
    user.right_click(user.at(0, 2), "Join")
    user.click(user.at(1, 1), CTRL)
    user.right_click(user.at(1, 1), "Swap")
    assert (user.runs("A"), user.runs("C")) == ([("L2", 0, 4)], [("L1", 0, 3)])
    user.right_click(user.at(2, 4.1), "Freeze everything before 8 Jan")
    assert sorted(run.order for run in user.session.plan.runs if run.pinned) == ["A", "C", "D"]


def test_a_click_on_a_loom_selects_its_runs_and_a_pinned_run_will_not_be_dragged(user):
    user.click(user.at(0, 0) - QPoint(20, 0))
    user.click(user.point(user.window.toolbar.widgetForAction(user.workspace.runs.pin)))
    user.drag(user.at(0, 2), user.at(1, 8))
    assert (user.notice, user.runs("A")) == ("A on L1 is pinned. Unpin it first.", [("L1", 0, 4)])


def test_the_wheel_zooms_about_the_pointer_down_to_one_period_and_the_axis_pans(user):
    frame, point = user.gantt.frame, QPointF(user.gantt.frame.x(10), 100)

    def turn(notches):
        turned, phase = QPoint(0, 120 * notches), Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(point, point, QPoint(), turned, Qt.MouseButton.NoButton, CTRL, phase, False)
        QApplication.sendEvent(user.gantt.viewport(), event)

    turn(4)
    assert user.gantt.frame.scale > 2 * frame.scale
    assert user.gantt.frame.period_at(point.x()) == pytest.approx(10, abs=0.02)
    before, axis = user.gantt.frame.scroll_x, user.point(user.gantt.viewport(), QPoint(400, 10))
    user.drag(axis, axis - QPoint(100, 0))
    user.drag(axis + QPoint(0, 90), axis + QPoint(30, 90), Qt.MouseButton.MiddleButton)
    assert user.gantt.frame.scroll_x == before + 70
    turn(40)
    assert user.gantt.frame.scale == user.gantt.frame.chart.width()
    user.keys("Ctrl+0")
    assert user.gantt.frame == frame


def test_a_drag_at_the_edge_scrolls(user):
    user.click(user.at(1, 1))
    user.keys("+", "+")
    edge = user.point(user.gantt.viewport(), QPoint(user.gantt.frame.width - 3, user.gantt.frame.y(1) + 5))
    user.hold(user.at(1, 1), edge)
    user.wait(lambda: user.gantt.frame.scroll_x > 40)
    user.release(edge)
    assert user.runs("C")[0][1] >= 8


def test_by_order_a_drag_moves_a_run_in_time_only(user):
    user.click(user.point(user.window.toolbar.widgetForAction(user.window.commands.by_order)), NO_KEY)
    assert [row.title for row in user.gantt.scene.rows] == list("ABCD")
    user.drag(user.at(2, 1.5), user.at(0, 2.5))
    assert user.runs("C") == [("L2", 1, 4)]


def test_tooltips_tell_of_runs_stops_and_days_off_with_users_text_as_text(user):
    assert "A on L1" in user.tooltip(user.at(0, 1.5))
    assert "Due 8 Jan 2027" in user.tooltip(user.at(0, 1.5))
    assert "<b>service</b>" in user.tooltip(user.at(2, 14.5))
    user.open(Document(plan=replace(with_settings(small_mill(), working_days=(0, 1, 2, 3, 4)), runs=())))
    assert "9 Jan 2027 00:00 – 11 Jan 2027 00:00" in user.tooltip(user.at(1, 5))
