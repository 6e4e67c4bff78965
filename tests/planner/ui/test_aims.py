"""Orders on time and the warping room, as a planner meets them in the window."""

from collections import Counter
from datetime import date, datetime, timedelta

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from planner.editing.book import set_rows
from planner.editing.in_force import issued
from planner.model.book import Aim, Amount, BeamOwner, StopLine, Unit
from planner.model.plan import Document
from planner.reports.beams import beams, known_beams
from planner.text.formatting import moment_text
from tests.planner.files.reading import writers
from tests.planner.plans import order, shed, solved
from tests.planner.solving.test_aims import held_shed
from tests.planner.ui.driver import press

FRIDAY = date(2027, 1, 8)


def test_a_book_with_no_penalties_is_planned_for_orders_on_time_with_only_the_least_run_typed(windows, qtbot, tmp_path):
    def answer(dialog):
        questions = dialog.questions
        assert (questions.choices["aim"].currentData(), questions.night_shift.isChecked()) == (Aim.ON_TIME, True)
        QTest.keyClicks(questions.typed["least_run"].edit, "16 h")
        qtbot.waitUntil(lambda: dialog.draft.is_current)
        press(dialog, "Import")

    orders = [["Order", "Hours", "Due", "Priority"], ["1", 120, FRIDAY, "C"], ["2", 112, FRIDAY, "A"]]
    start = datetime(2027, 1, 4, 6)
    settings = [["Start", start], ["Looms", 1], ["Working hours", "06:00-06:00"], ["Setup time", "8 h"]]
    (path := tmp_path / "orders.xlsx").write_bytes(writers.xlsx({"Orders": orders, "Settings": settings}))
    user = windows()
    user.expect(answer)
    user.window.plan_file.open(path)
    assert user.session.plan.book.settings.least_run == Amount(16, Unit.HOURS)
    user.solve()
    strip = user.workspace.strip
    assert [figure.text() for figure in (strip.late, strip.second, strip.third)] == ["1", "5.3", "16"]
    assert (user.session.figures.late, strip.detail.text()) == ({"1"}, "No plan has fewer late orders.")


def test_the_strip_and_problems_say_which_warp_is_cut(windows):
    user = windows()
    user.open(Document(plan=held_shed(500), time_limit=3))
    user.solve()
    [loom] = user.session.plan.cut
    assert f"on {loom} is cut at" in user.workspace.strip.detail.text()
    user.workspace.charts.setCurrentWidget(problems := user.workspace.problems)
    assert problems.findItems("is cut at", Qt.MatchFlag.MatchContains)


def test_over_five_mornings_with_a_breakdown_and_a_rush_order_no_ordered_beam_changes_its_length(windows):
    plan = shed(1, beams_belong_to=BeamOwner.WARP, warping_days=2, beams_a_day=2, aim=Aim.ON_TIME)
    user, seen = windows(), 0
    user.open(Document(plan=issued(solved(plan)), time_limit=0.5))
    for number in range(1, 6):
        before = user.session.figures
        today = before.plan.book.settings.start.date() + timedelta(1)
        user.expect(lambda dialog, day=today: (dialog.start.setText(moment_text(day)), press(dialog, "Move on")))
        user.keys("F9")
        plan = user.session.plan
        if number == 1:
            plan = set_rows(plan, "stops", {0: StopLine(loom="L0", start=today, end=today + timedelta(2))})
        if number == 2:
            rush = order("Rush", 700, Unit.METRES, article="a2", due=today + timedelta(6), must_ship=True)
            plan = set_rows(plan, "orders", {len(plan.book.orders): rush})
        user.session.change_plan("", plan)
        user.solve()
        user.session.change_plan("", issued(user.session.plan))

        after = user.session.figures
        ordered, kept = (Counter((line.warp, line.metres) for line in known_beams(each)) for each in (before, after))
        put_on = Counter((beam.warp, beam.metres) for beam in beams(before) if beam.known is not None and beam.at <= 3)
        assert (after.valid, ordered - put_on - kept) == (True, Counter())
        seen += (ordered & kept).total()
    assert seen >= 3
