import sys
from dataclasses import replace

import openpyxl
import pytest
from PySide6.QtCore import QEvent, QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QPushButton

import resources
from planner.files.book_writer import write_book
from planner.files.reading import read_book
from planner.files.saved import load, save
from planner.model.plan import Document
from tests.planner.plans import order
from tests.planner.ui.driver import LEFT, NO_KEY, press, small_mill, typing


def test_open_edit_solve_drag_export_and_read_it_back(windows, tmp_path):
    write_book(small_mill().book, tmp_path / "orders.xlsx")
    user = windows()
    user.expect(typing(tmp_path / "orders.xlsx"))
    user.keys("Ctrl+O")
    assert (user.verdict, user.session.done) == ("Not solved yet", [])
    user.click(user.cell("orders", 3, "Quantity"))
    user.keys("3", "Return")
    user.solve()
    assert (user.verdict, user.workspace.strip.third.text()) == ("Best possible plan", "8")
    [(_, start, _)] = user.runs("D")
    user.drag(user.at(2, start + 1.5), user.at(2, 11.5))
    user.expect(typing(tmp_path / "out"), "Issue the plan")
    user.keys("Ctrl+E")
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Schedule"].iter_rows(min_row=2, values_only=True))
    written = sorted((loom, name, begins.day - 4, ends.day - 4) for loom, name, begins, ends, *_ in rows)
    assert written == sorted((run.loom, run.order, run.start, run.end) for run in user.session.plan.runs)
    assert ("L3", "D", 10, 13) in written
    assert user.workspace.strip.third.text() == "11"


def test_exporting_an_incomplete_plan_warns_first_and_the_file_says_so(user, tmp_path):
    user.keys("Down", "Del")
    user.expect("Cancel", "Export anyway", typing(tmp_path / "out.xlsx"), "Issue the plan")
    user.keys("Ctrl+E", "Ctrl+E")
    assert user.answers.texts[0].startswith("Incomplete: 1 order")
    assert "Incomplete" in str(list(openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"].values))


def test_a_saved_plan_and_the_window_come_back_at_the_next_start(user, windows, tmp_path):
    user.keys("Down", "P", "F4")
    assert user.window.isWindowModified()
    user.expect("Cancel", "Save", typing(tmp_path / "week 3.1"))
    user.keys("Ctrl+Q")
    assert user.window.isVisible()
    user.keys("Ctrl+Q")
    again = windows()
    again.click(again.point(again.window.welcome.recent.viewport(), QPoint(30, 10)))
    assert (again.session.document, again.window.isWindowModified()) == (user.session.document, False)
    assert again.window.plan_file.path == tmp_path / "week 3.1.loomplan"
    QApplication.processEvents()
    assert again.workspace.across.sizes()[1] > 800


def test_the_first_screen_works_by_keyboard(windows, tmp_path):
    user = windows()
    user.expect(typing(tmp_path / "template"))
    user.keys("Tab", "Tab", "Tab", "Return", "Shift+Tab", "Return")
    assert (tmp_path / "template.xlsx").read_bytes() == resources.TEMPLATE.read_bytes()
    assert user.session.plan.book == read_book(resources.EXAMPLE_MILL).book


def test_a_dropped_file_opens(windows, tmp_path):
    save(Document(plan=small_mill()), tmp_path / "plan.loomplan")
    user, data = windows(), QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "plan.loomplan")])
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(user.window, kind(QPointF(9, 99), Qt.DropAction.CopyAction, data, LEFT, NO_KEY))
    user.wait(lambda: user.session.is_open)
    assert user.session.plan == small_mill()


def test_the_input_is_exported_and_a_newer_copy_is_reloaded_as_one_step(user, tmp_path):
    user.keys("Down", "P")
    user.expect(typing(tmp_path / "input.xlsx"))
    user.menu("File", "Export the input")
    book, before = read_book(tmp_path / "input.xlsx").book, user.session.plan
    assert book == before.book
    write_book(replace(book, orders=(*book.orders[:3], order("E", 1, due=9))), tmp_path / "input.xlsx")
    user.expect(typing(tmp_path / "input.xlsx"), lambda dialog: dialog.accept())
    user.keys("Ctrl+R")
    assert [line.name for line in user.session.plan.book.orders] == list("ABCE")
    assert [run.order for run in user.session.plan.runs if run.pinned] == ["A"]
    user.keys("Ctrl+Z")
    assert user.session.plan == before


def test_orders_are_pasted_from_excel(windows):
    user = windows()
    QApplication.clipboard().setText("Order\tHours\tDue\n007\t16\t2027-01-08\n")

    def give_two_looms(dialog):
        QTest.keyClicks(dialog.focusWidget(), "2")
        user.wait(lambda: any(each.isDefault() and each.isEnabled() for each in dialog.findChildren(QPushButton)))
        QTest.keyClick(dialog.focusWidget(), Qt.Key.Key_Return)

    user.expect(give_two_looms)
    user.keys("Ctrl+Shift+V")
    assert ([line.name for line in user.session.plan.book.orders], user.session.unsaved) == (["007"], True)


@pytest.mark.parametrize(
    ("boxes", "count"), [([], 2), (["Each loom on a page of its own"], 4), (["The Gantt chart"], 1)]
)
def test_the_pdf_has_the_pages_that_were_asked_for(user, tmp_path, boxes, count):
    def choose(dialog):
        for text in boxes:
            next(box for box in dialog.children() if hasattr(box, "text") and box.text() == text).click()
        press(dialog, "Continue…")

    user.expect(choose, typing(tmp_path / "plan"), "No, only looking")
    user.menu("File", "Save as PDF")
    assert (tmp_path / "plan.pdf").read_bytes().count(b"/Type /Page\n") == count


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere the print dialog is the system's own")
def test_print_sends_the_pages_to_the_printer(user, tmp_path):
    def to_file(dialog):
        dialog.printer().setOutputFileName(str(tmp_path / "printed.pdf"))
        dialog.done(1)

    user.expect("Continue…", to_file, "No, only looking")
    user.keys("Ctrl+P")
    assert (tmp_path / "printed.pdf").read_bytes().count(b"/Type /Page\n") == 2


def test_saving_writes_what_is_shown(user, tmp_path):
    user.expect(typing(tmp_path / "plan"))
    user.keys("Ctrl+S", "Down", "Del", "Ctrl+S")
    assert (load(tmp_path / "plan.loomplan"), user.session.unsaved) == (user.session.document, False)


@pytest.mark.parametrize("keys", [("Ctrl+F",), ("Ctrl+5", "Tab"), ("Ctrl+1", "Down", "F2")])
def test_export_gets_its_key_while_a_text_box_has_the_focus(user, tmp_path, keys):
    user.keys(*keys)
    user.expect(typing(tmp_path / "out.xlsx"), "No, only looking")
    # As under X11, where a text box has a use of its own for Ctrl+E.
    claim = QKeyEvent(QEvent.Type.ShortcutOverride, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.focusWidget().leaves_to_window(claim)
    user.keys("Ctrl+E")
    assert (tmp_path / "out.xlsx").exists()


def test_the_schedule_never_replaces_the_order_book(user, tmp_path):
    (book := tmp_path / "orders.xlsx").write_bytes(b"the orders")
    user.open(Document(plan=small_mill(), source=str(book)))
    user.expect(typing(book), "Yes", "OK")
    user.keys("Ctrl+E")
    assert ("order book itself" in user.told, book.read_bytes()) == (True, b"the orders")
