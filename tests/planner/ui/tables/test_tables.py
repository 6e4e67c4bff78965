from dataclasses import replace
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.editing.book import set_rows
from planner.model.book import ArticleLine, ChangeoverLine, LoomLine, Unit
from planner.model.plan import Document
from planner.reports.papers.loom_lists import loom_lists
from planner.schema.tables import SETTINGS, TABLES
from planner.ui.tables import values
from planner.ui.tables.model import TableModel
from planner.ui.tables.values import style_of
from tests.planner.plans import MONDAY, books, in_language, order, plan_of
from tests.planner.ui.driver import CTRL, small_mill


def enter(user, table, row, header, text):
    user.click(user.cell(table, row, header))
    user.type(text)
    user.keys("Return")


def shown(user, table="orders"):
    model = user.workspace.pages[table].model
    return "".join(model.index(row, 0).data() for row in range(model.rowCount()))


def test_an_edit_is_one_undo_step_and_puts_the_plan_out_of_date(user):
    enter(user, "orders", 0, "Due", "2027-01-06")
    assert user.session.plan.book.orders[0].due == date(2027, 1, 6)
    assert user.workspace.pages["orders"].grid.currentIndex().row() == 1
    assert (user.verdict, user.session.figures.bound) == ("Out of date: solve again", None)
    user.keys("Ctrl+Z")
    assert (user.session.plan, user.verdict) == (small_mill(), "Best possible plan")


@pytest.mark.parametrize(
    ("header", "text", "remedy"),
    [("Quantity", "-3", "Give a number from"), ("Due", "soon", "Type a date"), ("Order", "B", "B stands twice")],
)
def test_a_faulty_cell_says_so_while_it_is_typed_and_is_not_taken(user, header, text, remedy):
    enter(user, "orders", 0, header, text)
    assert user.workspace.pages["orders"].remedy.text().startswith(remedy)
    assert QApplication.focusWidget().text() == text
    user.click(user.at(2, 9))
    assert (user.session.plan, user.notice[:20]) == (small_mill(), "Nothing was changed.")


def test_a_change_in_two_steps_is_marked_and_problems_leads_to_the_cell(user):
    enter(user, "orders", 1, "Unit", "metres")
    assert (user.verdict, user.workspace.problems.isVisible()) == ("4 problems in the data", True)
    user.keys("F5")
    assert not user.window.solving.busy
    user.click(user.point(user.workspace.problems.viewport(), QPoint(40, 8)))
    user.type("20")
    user.keys("Return")
    assert user.session.plan.book.orders[1].picks_per_cm == 20
    assert user.workspace.problems.item(0).text().startswith("Looms › L1 › RPM")


def test_looms_are_added_renamed_and_removed(user):
    user.keys("Ctrl+2", "Ins")
    user.type("New")
    user.keys("Return")
    enter(user, "looms", 0, "Loom", "Old")
    assert (shown(user, "looms"), user.runs("A")) == ("OldL2L3New", [("Old", 0, 4)])
    user.keys("Ctrl+-")
    assert (shown(user, "looms"), user.runs("C"), user.workspace.tray.isVisible()) == ("OldL3New", [], True)


def test_stops_and_changeovers_are_edited(user):
    enter(user, "stops", 0, "From", "17 Jan 2027 06:00")
    assert user.session.plan.book.stops[0].start == datetime(2027, 1, 17, 6)
    user.keys("Ctrl+4", "Ins")
    for text, key in (("twill", "Tab"), ("satin", "Tab"), ("7", "Tab"), ("1:30", "Return")):
        user.type(text)
        user.keys(key)
    line = ChangeoverLine(from_article="twill", to_article="satin", penalty=7, hours=1.5)
    assert user.session.plan.book.changeovers == (line,)


def test_a_sorted_and_filtered_table_edits_the_row_that_is_seen(user):
    page = user.workspace.pages["orders"]
    header = page.grid.horizontalHeader()
    user.click(user.point(header.viewport(), QPoint(header.sectionViewportPosition(4) + 20, 8)))
    assert (shown(user), user.session.done) == ("CABD", [])
    enter(user, "orders", 0, "Customer", "Silvestre")
    user.click(user.point(page.filter))
    user.type("silv")
    assert shown(user) == "CA"
    user.keys("Tab", "Alt+Down")
    assert shown(user) == "AC"


def test_the_margin_names_the_rows_once_their_names_scroll_out_of_view(user):
    user.click(user.cell("orders", 0, "Max runs"))
    assert user.workspace.pages["orders"].model.headerData(1, Qt.Orientation.Vertical) == "B"
    user.keys("Home")
    assert user.workspace.pages["orders"].model.headerData(1, Qt.Orientation.Vertical) == "2"


def test_cells_are_copied_and_pasted_as_excel_does_in_one_step(user):
    user.click(user.cell("orders", 0, "Order"))
    user.click(user.cell("orders", 1, "Due"), Qt.KeyboardModifier.ShiftModifier)
    user.keys("Ctrl+C")
    assert QApplication.clipboard().text() == "A\tSilva\t\t4\t8 Jan 2027\nB\t\t\t2\t12 Jan 2027\n"
    QApplication.clipboard().setText('D\t\t\t1,5\t02/01/2027\r\n"0""7"\t\ttwill\t1.200\t25/01/2027\r\n')
    user.click(user.cell("orders", 3, "Order"))
    user.keys("Ctrl+V")
    pasted = [(line.name, line.quantity, line.due) for line in user.session.plan.book.orders[3:]]
    assert pasted == [("D", 1.5, date(2027, 1, 2)), ('0"7', 1200, date(2027, 1, 25))]
    assert len(user.session.done) == 1


def test_a_paste_with_one_faulty_cell_names_it_and_changes_nothing(user):
    QApplication.clipboard().setText("5\nmany\n")
    user.click(user.cell("orders", 0, "Quantity"))
    user.keys("Ctrl+V")
    assert "Row 2, Quantity: Type a number" in user.notice
    assert user.session.plan == small_mill()


def test_one_value_fills_the_selection_and_delete_clears_it(user):
    QApplication.clipboard().setText("twill")
    user.click(user.cell("orders", 0, "Article"))
    user.keys("Shift+Down", "Ctrl+V")
    assert [line.article for line in user.session.plan.book.orders] == ["twill", "twill", "", ""]
    assert user.selected == ["A", "B"]
    user.keys("Del")
    assert user.session.plan == small_mill()


def test_ctrl_d_fills_down_and_ctrl_enter_fills_the_selection(user):
    user.click(user.cell("orders", 0, "Customer"))
    user.keys("Shift+Down", "Shift+Down", "Ctrl+D")
    assert [line.customer for line in user.session.plan.book.orders] == ["Silva", "Silva", "Silva", ""]
    user.click(user.cell("orders", 1, "Customer"))
    user.click(user.cell("orders", 3, "Customer"), CTRL)
    user.type("Lopes")
    user.keys("Ctrl+Return")
    assert [line.customer for line in user.session.plan.book.orders] == ["Silva", "Lopes", "Silva", "Lopes"]
    user.click(user.cell("orders", 1, "Due"))
    user.keys("Ctrl+D")
    assert (user.session.plan.book.orders[1].due, len(user.session.done)) == (date(2027, 1, 8), 3)


def test_a_stops_loom_takes_a_list(user):
    user.click(user.cell("stops", 0, "Loom"))
    user.keys("Ins")
    for text, key in (("l1, L2", "Tab"), ("6 Jan", "Tab"), ("7 Jan", "Return")):
        user.type(text)
        user.keys(key)
    user.type("8 Jan")
    user.keys("Return")
    stops = [(stop.loom, stop.start.day, stop.end.day) for stop in user.session.plan.book.stops]
    assert stops == [("L3", 18, 18), ("L1", 6, 7), ("L2", 6, 8)]


def test_a_bare_number_under_a_date_is_asked_about(user):
    enter(user, "orders", 0, "Release", "1000")
    assert user.workspace.pages["orders"].remedy.text().startswith("Is that a date or a period?")
    user.keys("Esc")
    enter(user, "orders", 0, "Release", "period 2")
    assert user.session.plan.book.orders[0].release == 2


def test_the_loom_lists_carry_the_columns_that_are_picked_in_the_orders_menu(user):
    plan = small_mill()
    user.open(Document(plan=set_rows(plan, "orders", {0: replace(plan.book.orders[0], extra=(("R&D", "navy"),))})))
    user.click(user.cell("orders", 0, "Order"), button=Qt.MouseButton.RightButton)
    for key in (Qt.Key.Key_Up, Qt.Key.Key_Right, Qt.Key.Key_Return):
        QTest.keyClick(QApplication.activePopupWidget(), key)
    assert [entry["R&D"] for entry in loom_lists(user.session.figures).entries()] == ["navy", "", "", ""]
    assert user.verdict == "Best possible plan"


def test_a_setting_is_checked_as_it_is_typed_and_runs_keep_their_dates(user):
    entry = user.workspace.settings.entries["period_hours"]
    user.keys("Ctrl+5", "Tab", "Tab")
    user.type("0")
    user.keys("Return")
    assert (entry.remedy.text(), user.session.done) == ("Give a period from 1 minute to 31 days.", [])
    user.keys("Esc", "Ctrl+A")
    user.type("12h")
    user.keys("Return")
    assert (entry.text(), entry.remedy.isVisible(), user.runs("B")) == ("12", False, [("L1", 8, 12)])
    user.keys("Ctrl+Z")
    assert (entry.text(), user.session.plan) == ("24", small_mill())


def test_solve_takes_the_cell_that_is_still_being_typed(user, scripted):
    scripted.go.set()
    user.click(user.cell("orders", 0, "Late penalty"))
    user.type("9")
    user.solve()
    assert (user.session.plan.book.orders[0].late_penalty, user.verdict) == (9, "Best possible plan")


@pytest.mark.parametrize("language", ["en", "pt"])
@settings(max_examples=25)
@given(book=books(everything=True))
def test_what_a_cell_shows_reads_back_as_it_was(language, book):
    with in_language(language):
        for schema in TABLES.values():
            for row in (book.settings,) if schema is SETTINGS else getattr(book, schema.name):
                for field in schema.fields:
                    value, read = (
                        field.get(row),
                        field.kind.read(field.text(row), replace(style_of(book=book), dated=False)),
                    )
                    if isinstance(value, datetime):
                        # A midnight is shown as the day that it begins or ends.
                        value, read = field.kind.cell(value), field.kind.cell(read)
                    assert read == (pytest.approx(value, abs=1e-6) if isinstance(value, float) else value)


def test_a_refused_setting_does_not_stay_in_view_once_it_is_left(user):
    entry = user.workspace.settings.entries["start"]
    user.keys("Ctrl+5", "Tab", "Ctrl+A", "X", "Return")
    assert entry.property("faulty")
    user.keys("Tab")
    assert (entry.text(), user.notice.startswith("Nothing was changed")) == ("4 Jan 2027", True)


def test_painting_a_long_selection_asks_only_about_the_rows_in_view(windows, monkeypatch):
    asked = []
    monkeypatch.setattr(TableModel, "flags", lambda *given, real=TableModel.flags: asked.append(1) or real(*given))
    user = windows()
    user.open(Document(plan=plan_of([order(str(number), 1) for number in range(2000)], 20)))
    user.keys("Ctrl+1", "Ctrl+A")
    asked.clear()
    user.workspace.pages["orders"].grid.grab()
    assert 0 < len(asked) < 2000


def test_an_edit_repaints_its_own_column_and_those_that_follow_from_it(user):
    model, stale = user.workspace.pages["orders"].model, []
    model.stale.connect(lambda places: stale.append([model.columns[place].heading for place in places]))
    model.setData(model.index(0, 3), "3")
    user.drag(user.at(1, 1.5), user.at(1, 4.5))
    assert stale == [["Quantity"], ["Due"]]


def test_an_edit_repaints_only_the_results_that_it_changes(user, monkeypatch):
    grid, repainted = user.workspace.pages["orders"].grid, []
    user.drag(user.at(2, 1), user.at(2, 2))
    monkeypatch.setattr(grid, "update", lambda index: repainted.append((index.row(), headings(user)[index.column()])))
    user.drag(user.at(1, 1.5), user.at(1, 4.5))
    assert sorted(repainted) == [(2, "Finish"), (2, "Late by")]


def headings(user, table="orders"):
    return [column.heading for column in user.workspace.pages[table].model.columns]


@pytest.fixture
def weaver(windows):
    """With a book in metres."""
    orders = [
        order("A", 900, Unit.METRES, article="Twill 240 navy blue", picks_per_cm=24, loom_types=("Rapier 1,9 m",)),
        order("OF-26400", 12500, Unit.METRES, article="Satin", picks_per_cm=40, due=date(2027, 1, 29)),
    ]
    user = windows()
    user.open(Document(plan=plan_of(orders, [LoomLine(name="T1", type="Rapier 1,9 m", rpm=500)], start=MONDAY)))
    return user


def test_add_opens_the_new_rows_name_and_the_order_takes_what_its_article_has(weaver):
    weaver.click(weaver.cell("orders", 0, "Max runs"))
    weaver.keys("Ins")
    assert weaver.session.plan.book.orders[2].picks_per_cm is None
    for text in ("Rush", "Tw", "300", "12 Jan"):
        weaver.type(text)
        weaver.keys("Tab")
    assert headings(weaver)[weaver.workspace.pages["orders"].grid.currentIndex().column()] == "Unit"
    first, _, new = weaver.session.plan.book.orders
    assert new == replace(first, name="Rush", quantity=300, due=date(2027, 1, 12))


@pytest.mark.parametrize(("text", "types"), [("Rapier 1,9 m", ("Rapier 1,9 m",)), ("all", ())])
def test_loom_types_are_typed_as_they_are_read(weaver, text, types):
    enter(weaver, "orders", 1, "Loom types", text)
    assert (weaver.session.plan.book.orders[1].loom_types, weaver.session.faults) == (types, ())


@pytest.mark.parametrize(
    ("locale", "text", "day"),
    [("C", "5 Jan", (1, 5)), ("C", "5/1/2027", (1, 5)), ("C", "1/7", (1, 7)), ("en_US", "5/1/2027", (5, 1))],
)
def test_the_computer_and_then_the_plan_settle_a_typed_date(weaver, monkeypatch, locale, text, day):
    monkeypatch.setattr(values, "QLocale", type("Told", (QLocale,), {"system": lambda: QLocale(locale)}))
    enter(weaver, "orders", 0, "Due", text)
    assert weaver.session.plan.book.orders[0].due == date(2027, *day)
    if locale == "C":
        enter(weaver, "orders", 1, "Due", "1/2/2027")
        assert "month could be first" in weaver.workspace.pages["orders"].remedy.text()


def test_the_article_the_finish_and_the_lateness_are_in_view_on_the_smallest_screen(weaver):
    grid, late = weaver.workspace.pages["orders"].grid, headings(weaver).index("Late by")
    assert (weaver.window.width() <= 1366, {"Article", "Finish"} <= set(headings(weaver)[:late])) == (True, True)
    assert grid.columnViewportPosition(late) + grid.columnWidth(late) <= grid.viewport().width()


def test_the_customer_and_what_is_left_to_weave_are_in_view_too(weaver):
    plan = weaver.session.plan
    begun = replace(plan.book.orders[1], customer="Confecções do Vale do Ave, Lda", woven=1250)
    weaver.open(Document(plan=set_rows(plan, "orders", {1: begun})))
    grid, late = weaver.workspace.pages["orders"].grid, headings(weaver).index("Late by")
    assert (grid.table.index(1, 1).data(), grid.table.index(1, 3).data()) == (begun.customer, "11,250 m")
    assert grid.columnViewportPosition(late) + grid.columnWidth(late) <= grid.viewport().width()


def test_the_example_shows_its_customers_and_ends_on_a_whole_column(windows):
    user = windows()
    user.window.plan_file.open_example()
    user.activate()
    grid, late = user.workspace.pages["orders"].grid, headings(user).index("Late by")
    assert grid.columnViewportPosition(late) + grid.columnWidth(late) == grid.viewport().width()
    assert headings(user)[: late + 1] == ["Order", "Customer", "Article", "Quantity", "Due", "Finish", "Late by"]
    assert grid.columnWidth(2) >= grid.fontMetrics().horizontalAdvance("Flannel 180")


def test_articles_warps_and_crews_are_out_of_sight_until_they_are_asked_for(weaver):
    tabs, settings_page = weaver.workspace.tables, weaver.workspace.settings
    assert ("Warp" in headings(weaver), tabs.isTabVisible(5), "Beam left" in headings(weaver, "looms")) == (False,) * 3
    weaver.workspace.pages["orders"].more.trigger()
    assert ("Warp" in headings(weaver), tabs.isTabVisible(5)) == (True, True)
    weaver.keys("Ctrl+6", "Ins")
    weaver.type("Denim")
    weaver.keys("Return")
    enter(weaver, "articles", 0, "Beam metres", "450 m")
    book = weaver.session.plan.book
    assert book.articles == (ArticleLine(name="Denim", picks_per_cm=24, loom_types=("Rapier 1,9 m",), beam_metres=450),)
    assert book.orders[0].article == "Denim"
    model = weaver.workspace.pages["orders"].model
    inherited = model.index(0, headings(weaver).index("Beam metres"))
    assert (inherited.data(), inherited.data(Qt.ItemDataRole.EditRole)) == ("450", "")
    weaver.keys("Ctrl+5")
    assert not settings_page.entries["crews"].isVisible()
    next(iter(settings_page.folds)).click()
    settings_page.entries["crews"].setFocus()
    weaver.type("2")
    weaver.keys("Return")
    assert (weaver.session.plan.book.settings.crews, settings_page.entries["crews"].isVisible()) == (2, True)


def test_the_columns_are_fitted_to_the_first_rows_that_are_pasted(weaver):
    name = "Herringbone 310 charcoal"
    QApplication.clipboard().setText(f"{name}\t20\n")
    weaver.keys("Ctrl+6", "Ctrl+V")
    grid = weaver.workspace.pages["articles"].grid
    assert weaver.session.plan.book.articles[0].name == name
    assert grid.columnWidth(0) > grid.fontMetrics().horizontalAdvance(name)


@pytest.mark.parametrize(
    ("settings", "text"), [({"start": MONDAY, "period_hours": 8}, "13.3 days"), ({}, "37 periods")]
)
def test_a_long_lateness_fits_its_column(user, settings, text):
    due = MONDAY if settings else 3
    user.open(Document(plan=plan_of([order("A", 1, due=due)], 1, [("L1", "A", 39, 40)], horizon=50, **settings)))
    page, late = user.workspace.pages["orders"], headings(user).index("Late by")
    assert page.model.index(0, late).data() == text
    user.open(Document(plan=replace(user.session.plan, runs=())))
    assert page.grid.columnWidth(late) > page.grid.fontMetrics().horizontalAdvance(text) + 6


def test_an_order_has_no_finish_while_part_of_it_is_unplanned(user):
    finish = user.workspace.pages["orders"].model.index(0, headings(user).index("Finish"))
    assert finish.data() == "7 Jan"
    enter(user, "orders", 0, "Quantity", "9")
    assert finish.data() == ""
