from dataclasses import replace
from datetime import date, datetime

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu

import solver
from planner.editing.in_force import issued
from planner.editing.move_on import move_on
from planner.files.book_writer import write_book
from planner.model.book import ArticleLine, LoomLine, StopLine
from planner.model.plan import Document
from planner.ui.dialogs.progress_model import Column
from planner.ui.widgets.theme import order_colour
from tests.planner.plans import order, plan_of, with_settings
from tests.planner.ui.driver import press, small_mill


def type_in(dialog, row, column, text):
    dialog.table.setCurrentIndex(dialog.model.index(row, column))
    QTest.keyClicks(dialog.table, text[0])
    editor = dialog.table.focusWidget()
    QTest.keyClicks(editor, text[1:])
    QTest.keyClick(editor, Qt.Key.Key_Return)
    QApplication.processEvents()


def column_of(dialog, column):
    return [dialog.model.index(row, column).data() for row in range(dialog.model.rowCount())]


def test_moving_on_shows_what_was_planned_and_takes_what_is_typed(user):
    def correct(dialog):
        dialog.start.setText("7 Jan 2027")
        assert column_of(dialog, Column.WOVEN) == ["3", "3", "2"]
        type_in(dialog, 0, Column.WOVEN, "2")
        assert (dialog.isVisible(), dialog.table.currentIndex().row()) == (True, 1)
        type_in(dialog, 1, Column.ORDER, "D")
        assert dialog.outcome.text() == "Nothing was changed. L2 cannot weave D."
        press(dialog, "Move on")

    user.expect(correct)
    user.keys("F9")
    book = user.session.plan.book
    assert [(line.name, line.quantity, line.woven) for line in book.orders] == [("A", 4, 2), ("B", 2, 0)]
    assert (book.settings.start, user.runs("B")) == (datetime(2027, 1, 7), [("L1", 2, 4)])
    assert user.notice.endswith("2 orders were finished and are gone. Ending later now: A, B.")
    user.keys("Ctrl+Z")
    assert user.session.plan == small_mill()


def test_a_shift_report_is_pasted_by_loom_name_whole_or_not_at_all(user):
    def paste(dialog, text):
        QApplication.clipboard().setText(text)
        next(each for each in dialog.table.actions() if each.text() == "Paste").trigger()

    def correct(dialog):
        dialog.start.setText("9 Jan 2027")
        assert column_of(dialog, Column.ORDER) == ["B", "C", "D", "A"]
        paste(dialog, "L2\tC\t1\nL9\tC\t1\n")
        assert ("no loom L9" in dialog.outcome.text(), column_of(dialog, Column.WOVEN)[1]) == (True, "3")
        paste(dialog, "Loom\tOrder\tWoven\nl2\tC\t2.5\nL1\ta\t3\n")
        assert (column_of(dialog, Column.ORDER), column_of(dialog, Column.WOVEN)) == (
            ["A", "C", "D"],
            ["3", "2.5", "2"],
        )
        paste(dialog, "40\n")
        assert column_of(dialog, Column.NOTE)[0] == "Too much for this loom"
        assert dialog.outcome.text().startswith("Check L1:")
        press(dialog, "Cancel")

    user.expect(correct)
    user.keys("F9")


def test_the_strip_the_gantt_and_the_list_show_what_changed_since_the_plan_was_issued(user):
    strip = user.workspace.strip
    assert not strip.moved.isVisible()
    user.menu("Plan", "Issue the plan")
    assert (user.verdict, strip.moved.text()) == ("Best possible plan", "0")
    user.drag(user.at(0, 5), user.at(1, 5))
    assert (strip.moved.text(), strip.new_lists.text(), strip.third.text()) == ("1", "2", "8")
    assert "Moved here from L1; it was 8 Jan" in user.tooltip(user.at(1, 5))
    user.session.select_runs(())
    user.click(user.point(strip.moved))
    listing = QApplication.activePopupWidget().listing
    assert [listing.item(row, 2).text() for row in range(2)] == ["Taken off this loom", "Moved here from L1"]
    QTest.keyClick(listing, Qt.Key.Key_Down)
    QTest.keyClick(listing, Qt.Key.Key_Escape)
    assert user.selected == ["B"]


def test_solve_repairs_as_firmly_as_was_picked_and_plan_afresh_does_not(user, scripted, monkeypatch):
    def firmly(dialog):
        press(dialog, "Firm: where that saves two setups")
        press(dialog, "OK")

    asked = []
    monkeypatch.setattr(
        solver, "solve", lambda problem, *a, **k: (asked.append(problem), scripted.solve(problem, *a, **k))[1]
    )
    scripted.go.set()
    user.open(Document(plan=issued(small_mill())))
    user.expect(firmly)
    user.menu("Plan", "How firm")
    user.solve()
    user.keys("Ctrl+F5")
    user.wait(lambda: not user.window.solving.busy)
    assert [(len(problem.previous), problem.move_penalty) for problem in asked] == [(4, 4), (0, 0)]
    assert (user.session.plan.in_force, user.workspace.strip.moved.text()) == (issued(small_mill()).in_force, "3")


def test_a_repair_ends_with_the_first_round_that_gains_nothing(user, scripted):
    scripted.ending = lambda result: result
    scripted.go.set()
    plan = issued(small_mill())
    user.open(Document(plan=replace(plan, runs=plan.runs[1:], proof=None), time_limit=1000))
    user.solve()
    assert (scripted.is_shown(user), [seconds for seconds, *_ in scripted.calls]) == (True, [3, 3])


def test_a_quote_adds_the_order_and_its_runs_in_one_step(user):
    def ask(dialog):
        dialog.looms.setValue(1)
        QTest.keyClicks(dialog.quantity, "3")
        QTest.keyClick(dialog.quantity, Qt.Key.Key_Return)
        dialog.name.setText("A")
        assert not dialog.yes.isEnabled()
        dialog.name.setText("Rush")
        assert dialog.list.item(0, 4).text() == "none"
        press(dialog, "Add the order")

    user.expect(ask)
    user.keys("Ctrl+Shift+D")
    added, facts = user.session.plan.book.orders[-1], user.session.figures
    assert (added.name, added.quantity, added.due) == ("Rush", 3, date(2027, 1, 6))
    assert (facts.valid, facts.late_orders, len(user.session.done), set(user.selected)) == (True, 0, 1, {"Rush"})


def test_a_quote_takes_an_earliest_start_and_says_what_its_article_adds(user):
    def ask(dialog):
        dialog.release.setText("11 Jan")
        QTest.keyClicks(dialog.quantity, "1")
        QTest.keyClick(dialog.quantity, Qt.Key.Key_Return)
        assert dialog.note.text().endswith("late. The dates include 2 days of finishing.")
        press(dialog, "Add the order")

    plan = small_mill()
    user.open(
        Document(plan=replace(plan, book=replace(plan.book, articles=(ArticleLine(name="a", finishing_days=2),))))
    )
    user.expect(ask)
    user.keys("Ctrl+Shift+D")
    added = user.session.plan.book.orders[-1]
    assert (added.due, added.must_ship, user.runs(added.name)[0][1:]) == (date(2027, 1, 13), True, (7, 8))


def test_before_any_solve_a_quote_offers_to_solve(user, scripted):
    user.open(Document(plan=replace(small_mill(), runs=(), proof=None)))
    user.expect("Solve first")
    user.keys("Ctrl+Shift+D")
    assert (user.told, user.window.solving.busy) == ("A date depends on the plan, and there is none yet.", True)
    scripted.go.set()
    user.wait(lambda: not user.window.solving.busy)


def test_a_quote_is_made_by_keys_alone_for_an_article_that_the_book_has(user):
    def ask_for(dialog, article):
        QTest.keyClicks(dialog.article, article)
        QTest.keyClick(dialog.quantity, Qt.Key.Key_Return)

    def ask(dialog):
        dialog.quantity.setText("3")
        ask_for(dialog, "Satin")
        assert (dialog.article.currentText(), dialog.note.text()) == (
            "Satin",
            "Choose one of the articles in the list.",
        )
        dialog.article.clearEditText()
        ask_for(dialog, "poplin 160")
        assert dialog.focusWidget() is dialog.list
        QTest.keyClick(dialog.list, Qt.Key.Key_Return)

    orders = [order("A", 1, article="Poplin 100"), order("B", 1, article="Poplin 160")]
    user.open(Document(plan=plan_of(orders, 1, [("L1", "A", 0, 1), ("L1", "B", 1, 2)], horizon=20)))
    user.expect(ask)
    user.keys("Ctrl+Shift+D")
    assert [line.article for line in user.session.plan.book.orders[2:]] == ["Poplin 160"]


def test_the_count_of_late_orders_lists_them_and_the_card_puts_one_on_time(user):
    card = user.workspace.details
    user.drag(user.at(1, 1.5), user.at(1, 4.5))
    user.session.select_runs(())
    user.click(user.point(user.workspace.strip.late))
    listing = QApplication.activePopupWidget().listing
    QTest.mouseClick(
        listing.viewport(), Qt.MouseButton.LeftButton, pos=listing.visualItemRect(listing.item(0, 0)).center()
    )
    user.wait(card.take.isVisible)
    assert (card.name.text(), "would cost 6 less" in card.remedy.text()) == ("C", True)
    user.click(user.point(card.take))
    assert (user.session.figures.late_orders, user.session.done[-1].text) == (0, "Put C on time")
    assert user.gantt.hasFocus()


def test_a_drag_lands_on_the_first_start_that_a_crew_can_make(user):
    orders = [order("A", 2), order("B", 2)]
    user.open(Document(plan=plan_of(orders, 2, [("L1", "A", 0, 3), ("L2", "B", 2, 5)], setup_hours=8, crews=1)))
    user.drag(user.at(1, 3.5), user.at(1, 1.5))
    assert [(run.order, run.start) for run in user.session.plan.runs] == [("A", 0), ("B", 1)]
    assert not user.session.figures.pricing.faults


def test_a_run_that_is_dropped_in_the_night_waits_for_the_morning_crew(user):
    crew = {"start": datetime(2027, 1, 4, 6), "setup_hours": 8, "crews": 1, "crew_hours": ((360, 840),)}
    user.open(
        Document(plan=plan_of([order("A", 2), order("B", 8)], 2, [("L1", "A", 0, 3), ("L2", "B", 3, 12)], **crew))
    )
    user.drag(user.at(0, 1.5), user.at(0, 5.5))
    assert (user.runs("A"), user.session.figures.valid) == ([("L1", 6, 9)], True)


def test_the_load_chart_shows_one_loom_type(user):
    load = user.workspace.load
    load.subject.setCurrentIndex(load.subject.findText("wide"))
    point = user.at(0, 1.5)
    point.setY(user.point(load).y())
    assert "1 of 1 looms at work" in user.tooltip(point)


def test_bars_are_coloured_and_labelled_by_article_or_warp(user):
    # The two warps' names would give one colour.
    cloths = {"A": ("twill", "W-POP-2"), "B": ("plain", "W-POP-2"), "C": ("satin", "W-SHE-1")}
    orders = [order(name, 2, article=article, warp=warp) for name, (article, warp) in cloths.items()]
    user.open(Document(plan=plan_of(orders, 1, [("L1", "A", 0, 2), ("L1", "B", 2, 4), ("L1", "C", 4, 6)])))
    for title, choice in (("Colour by", "Warp"), ("Label by", "Article")):
        menu = next(menu for menu in user.window.findChildren(QMenu) if menu.title() == title)
        next(each for each in menu.actions() if each.text() == choice).trigger()
    first, second, third = (order_colour(bar.colour, False) for bar in user.gantt.scene.bars(0))
    assert first == second != third
    assert [bar.text for bar in user.gantt.scene.bars(0)] == ["twill", "plain", "satin"]
    assert "Same warp" in user.tooltip(user.at(0, 3))


def test_a_held_loom_is_freed_from_its_run(user):
    plan = with_settings(small_mill(), keep_mounted=True)
    looms = (LoomLine(name="L1", mounted="A"), *plan.book.looms[1:])
    user.open(Document(plan=replace(plan, book=replace(plan.book, looms=looms))))
    user.drag(user.at(0, 2), user.at(0, 9))
    assert "free the loom" in user.notice
    user.right_click(user.at(0, 2), "Free the loom")
    user.drag(user.at(0, 2), user.at(0, 9))
    assert user.runs("A") == [("L1", 7, 11)]


def test_a_letter_typed_over_a_cell_splits_no_run_where_a_menus_keys_work_everywhere(user):
    # As they do on macOS.
    user.workspace.runs.split.setShortcutContext(Qt.ShortcutContext.WindowShortcut)
    user.click(user.cell("orders", 0, "Customer"))
    user.keys("S", "Return")
    assert (user.session.plan.book.orders[0].customer.upper(), len(user.runs("A"))) == ("S", 1)
    user.click(user.at(0, 2))
    user.keys("S")
    assert len(user.runs("A")) == 2


def test_macos_is_left_no_menu_item_to_guess_a_role_for(user):
    roles = [each.menuRole() for menu in user.window.menuBar().findChildren(QMenu) for each in menu.actions()]
    assert set(roles) == {QAction.MenuRole.NoRole, QAction.MenuRole.QuitRole, QAction.MenuRole.AboutRole}


def test_reload_offers_a_new_stop_and_loom_keeps_what_is_woven_and_leaves_what_is_unticked(user, tmp_path):
    def choose(dialog):
        model = dialog.table.model()
        assert [[model.index(row, column).data() for column in range(4)] for row in range(model.rowCount())] == [
            ["New", "Looms", "L4", ""],
            ["New", "Stops", "L1", "From: 11 Jan 2027; To: 12 Jan 2027; Reason: belt"],
            ["Gone", "Orders", "B", "2 periods, due 12 Jan 2027"],
            ["Changed", "Orders", "A", "Quantity: 4 periods → 6 periods; Left to weave: 1 periods → 3 periods"],
        ]
        dialog.table.setCurrentIndex(model.index(2, 3))
        QTest.keyClick(dialog.table, Qt.Key.Key_Space)
        press(dialog, "Update the plan")

    book = small_mill().book
    stop = StopLine(loom="L1", start=date(2027, 1, 11), end=date(2027, 1, 12), reason="belt")
    orders = (replace(book.orders[0], quantity=6), *book.orders[2:])
    newer = replace(book, orders=orders, looms=(*book.looms, LoomLine(name="L4")), stops=(*book.stops, stop))
    write_book(newer, tmp_path / "book.xlsx")
    user.open(Document(plan=move_on(small_mill(), 3), source=str(tmp_path / "book.xlsx")))
    user.expect(choose)
    user.keys("Ctrl+R")
    merged = user.session.plan.book
    assert [(line.name, line.quantity, line.woven) for line in merged.orders] == [("A", 6, 3), ("B", 2, 0)]
    assert (merged.stops[-1], len(merged.looms)) == (stop, 4)


def test_loom_types_that_are_renamed_on_both_sheets_are_reloaded(user, tmp_path):
    def look(dialog):
        assert dialog.notes.toPlainText() == ""
        press(dialog, "Update the plan")

    book = small_mill().book
    looms = (*book.looms[:2], replace(book.looms[2], type="Broad"))
    orders = (*book.orders[:3], replace(book.orders[3], loom_types=("Broad",)))
    write_book(replace(book, looms=looms, orders=orders), tmp_path / "book.xlsx")
    user.open(Document(plan=replace(small_mill(), last_read=book), source=str(tmp_path / "book.xlsx")))
    user.expect(look)
    user.keys("Ctrl+R")
    assert (user.session.plan.book.looms, user.session.plan.book.orders) == (looms, orders)
    assert (user.session.plan.runs, user.session.figures.valid) == (small_mill().runs, True)


def test_reload_warns_of_woven_figures_for_a_plan_that_has_not_moved_on(user, tmp_path):
    def look(dialog):
        assert "Move on first" in dialog.notes.toPlainText()
        press(dialog, "Cancel")

    plan = plan_of([order("A", 4)], start=datetime(2020, 1, 6))
    write_book(replace(plan.book, orders=(order("A", 4, woven=1),)), tmp_path / "book.xlsx")
    user.open(Document(plan=plan, source=str(tmp_path / "book.xlsx")))
    user.expect(look)
    user.keys("Ctrl+R")
