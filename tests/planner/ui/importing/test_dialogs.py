import threading
from dataclasses import replace
from datetime import date, datetime

import pytest
from PySide6.QtCore import QSettings, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from planner.model.book import Book, LoomLine, OrderLine, Settings
from planner.model.plan import Plan, PlannedRun
from planner.ui import importing
from planner.ui.importing import draft, import_book, reload_book
from tests.planner.files.reading.facts import DAY, HEAD, LATER, ORDERS, ROWS

Key = Qt.Key
SETTINGS = [["Start", date(2027, 1, 4)], ["Looms", 2], ["Setup penalty", 3]]
PLAN = Plan(
    book=Book(
        orders=(
            OrderLine(name="A1", quantity=8, due=DAY, late_penalty=5),
            OrderLine(name="<b>", quantity=8, due=DAY),
        ),
        looms=(LoomLine(name="T1"),),
        settings=Settings(start=datetime(2027, 1, 4), setup_penalty=9),
    ),
    runs=(PlannedRun("T1", "A1", 0, 1, pinned=True), PlannedRun("T1", "<b>", 1, 2, pinned=True)),
)


def click(widget, *where):
    QTest.mouseClick(widget, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier, *where)


def press(*keys):
    for key in keys:
        (QTest.keyClicks if isinstance(key, str) else QTest.keyClick)(QApplication.focusWidget(), key)
        QApplication.processEvents()


def pick(choice, text):
    click(choice)
    view = choice.view()
    index = view.model().index(choice.findText(text, Qt.MatchFlag.MatchStartsWith), 0)
    view.scrollTo(index)
    # A list ignores a release that comes before the pointer has moved in it.
    QTest.mouseMove(view.viewport(), view.visualRect(index).topLeft())
    QTest.mouseMove(view.viewport(), view.visualRect(index).center())
    click(view.viewport(), view.visualRect(index).center())


def click_cell(dialog, row, column):
    view = dialog.preview
    click(view.viewport(), view.visualRect(view.cells.index(row, column)).center())


def listed(dialog):
    return [dialog.findings.item(line).text() for line in range(dialog.findings.count())]


def facts(book):
    return [(order.name, order.quantity, order.due) for order in book.orders]


@pytest.fixture
def settle(qtbot):
    return lambda dialog: qtbot.waitUntil(lambda: dialog.draft.is_current)


def test_a_clean_file_opens_with_no_question_and_off_the_windows_thread(play, parent, file_of, monkeypatch):
    threads = []
    for module, name in ((importing, "open_sheets"), (draft, "read_sheets")):

        def noting(*args, real=getattr(module, name)):  # noqa: B008
            threads.append(threading.current_thread())
            return real(*args)

        monkeypatch.setattr(module, name, noting)
    path = file_of(Orders=ROWS, Settings=SETTINGS)
    assert facts(play(lambda: import_book(parent, path))) == ORDERS
    assert len(threads) == 2
    assert threading.main_thread() not in threads


def test_only_what_is_missing_is_asked(play, parent, file_of, tmp_path):
    def answer(dialog):
        assert dialog.questions.asked == ["looms", "start", "working_days", "working_hours"]
        assert [typed.edit.text() for typed in dialog.questions.typed.values()][2:] == ["Mon-Sun", "00:00-24:00"]
        assert not dialog.preview.isVisible()
        press("0", Key.Key_Return)
        assert not dialog.import_button.isEnabled()
        assert "2,000" in dialog.questions.typed["looms"].note.text()
        press(Key.Key_Backspace, "12", Key.Key_Tab, "4 Jan 2027", Key.Key_Tab, "mon-fri", Key.Key_Return)

    def again(dialog):
        assert dialog.questions.typed["looms"].edit.text() == "12"
        click(dialog.preview_button)
        assert dialog.preview.isVisible()
        press(Key.Key_Escape)

    path = file_of(Orders=ROWS, Settings=SETTINGS[2:])
    book = play(lambda: import_book(parent, path), answer)
    assert (len(book.looms), book.settings.start, book.settings.setup_penalty) == (12, datetime(2027, 1, 4), 3)
    assert book.settings.working_days == (0, 1, 2, 3, 4)
    assert play(lambda: import_book(parent, path), again) is None
    assert QSettings().fileName().startswith(str(tmp_path))


def test_faults_are_mended_or_left_out(play, parent, file_of, settle):
    def mend(dialog):
        assert len(listed(dialog)) == 4
        assert not dialog.import_button.isEnabled()
        click_cell(dialog, 1, 1)
        press("1", "0", Key.Key_Return)
        settle(dialog)
        assert "C3" in listed(dialog)[0]
        click(dialog.findings.viewport(), dialog.findings.visualItemRect(dialog.findings.item(0)).center())
        press(Key.Key_Return, "15 Feb 2027", Key.Key_Return)
        settle(dialog)
        click(dialog.findings.viewport(), dialog.findings.visualItemRect(dialog.findings.item(1)).center())
        assert (dialog.preview.cells.sheet.name, dialog.preview.currentIndex().row()) == ("Settings", 3)
        click(dialog.faulty_button)
        settle(dialog)
        assert "Orders: Row 4 is left out: by your choice." in listed(dialog)
        click(dialog.import_button)

    rows = [HEAD, ["A1", "soon", DAY], ["A2", 20.5, "#N/A"], ["A3", -1, DAY]]
    path = file_of(Orders=rows, Settings=[*SETTINGS, ["Colour", "red"]])
    before = path.read_bytes()
    assert facts(play(lambda: import_book(parent, path), mend)) == ORDERS
    assert path.read_bytes() == before


def test_rows_are_left_out_and_put_back_and_cells_cleared(play, parent, file_of, settle):
    def choose(dialog):
        for row in (2, 4, 2):
            click_cell(dialog, row, 0)
            click(dialog.leave_button)
            settle(dialog)
        dialog.preview.setFocus()
        click_cell(dialog, 3, 2)
        press(Key.Key_Delete)
        click(dialog.import_button)

    path = file_of(Orders=[["Title"], *ROWS, ["A3", 1, DAY]], Settings=SETTINGS)
    assert facts(play(lambda: import_book(parent, path), choose)) == [ORDERS[0], ("A2", 20.5, None)]


def test_a_sheet_that_only_has_a_known_name_can_be_left_out(play, parent, file_of, settle):
    def leave(dialog):
        click(dialog.faulty_button)
        settle(dialog)
        click(dialog.import_button)

    path = file_of(Orders=ROWS, Settings=SETTINGS, Maintenance=[["Part", "Price"], ["Reed", 90]])
    assert play(lambda: import_book(parent, path), leave).stops == ()


def test_a_mapping_is_remembered_when_columns_move_or_are_added(play, parent, file_of, settle):
    def choose(dialog):
        assert [choice.currentText() for choice in dialog.preview.fields.choices[:2]] == ["Order", "(not used)"]
        for column in (3, 1):
            pick(dialog.preview.fields.choices[column], "Hours")
            settle(dialog)
        click(dialog.import_button)

    rows = [[*row, 220] for row in ROWS[1:]]
    path = file_of(Orders=[["Order", "Quantity", "Due", "Weight"], *rows], Settings=SETTINGS)
    assert facts(play(lambda: import_book(parent, path), choose)) == ORDERS
    assert facts(play(lambda: import_book(parent, path))) == ORDERS
    file_of(
        Orders=[["Colour", "Order", "Quantity", "Due", "Weight"], *(["red", *row] for row in rows)], Settings=SETTINGS
    )
    assert facts(play(lambda: import_book(parent, path))) == ORDERS
    file_of(Orders=[["Order", "Quantity", "Due", "Size", "Shade"], *rows], Settings=SETTINGS)
    assert play(lambda: import_book(parent, path), lambda dialog: click(dialog.cancel_button)) is None


def test_the_sheet_the_dates_and_the_decimal_mark_are_asked_about(play, parent, file_of, settle):
    def answer(dialog):
        assert dialog.sheet_choice.currentIndex() == -1
        pick(dialog.sheet_choice, "New")
        settle(dialog)
        pick(dialog.questions.choices["dates"], "Month first")
        pick(dialog.questions.choices["decimal"], "Comma")
        settle(dialog)
        click(dialog.import_button)

    path = file_of(Old=ROWS, New=[HEAD, ["B", "1.200", "03/04/2027"]], Settings=SETTINGS)
    assert facts(play(lambda: import_book(parent, path), answer)) == [("B", 1200, date(2027, 3, 4))]


def test_pasted_cells_in_metres_with_no_header(play, parent, settle):
    def answer(dialog):
        assert dialog.header_row.value() == 0
        for column, field in enumerate(("Order", "Metres", "Picks/cm", "Due")):
            pick(dialog.preview.fields.choices[column], field)
            settle(dialog)
        for name, text in (("looms", "2"), ("rpm", "400"), ("efficiency", "80%")):
            QTest.keyClicks(dialog.questions.typed[name].edit, text)
        settle(dialog)
        click(dialog.import_button)

    book = play(lambda: import_book(parent, "A\t900\t20\t24/01/2027\nB\t50\t22\t15/02/2027\n"), answer)
    assert facts(book) == [("A", 900, DAY), ("B", 50, LATER)]
    assert book.looms[1] == LoomLine(name="L2", rpm=400, efficiency=0.8)


def test_the_header_row_can_be_set(play, parent, file_of, settle):
    def answer(dialog):
        dialog.header_row.setFocus()
        press(Key.Key_Up, Key.Key_Return)
        settle(dialog)
        click(dialog.import_button)

    path = file_of(Orders=[HEAD, ["Order", "Due", "Hours"], ["A1", DAY, 10]], Settings=SETTINGS)
    assert facts(play(lambda: import_book(parent, path), answer)) == ORDERS[:1]


def test_a_file_that_cannot_be_read_is_reported(play, parent, tmp_path):
    def read(box):
        assert "cut.xlsx cannot be read" in box.text()
        press(Key.Key_Return)

    (path := tmp_path / "cut.xlsx").write_bytes(b"PK\x03\x04")
    assert play(lambda: import_book(parent, path), read) is None
    assert play(lambda: reload_book(parent, PLAN, path), read) is None


def test_reload_shows_the_differences_and_keeps_the_mill(play, parent, file_of):
    def look(dialog):
        model = dialog.table.model()
        assert [[model.index(row, column).data() for column in (0, 2, 3)] for row in range(model.rowCount())] == [
            ["New", "A2", "20.5 h, due 15 Feb 2027"],
            ["Gone", "<b>", "8 h, due 24 Jan 2027"],
            ["Changed", "A1", "Quantity: 8 h → 10 h"],
        ]
        assert "1 pin no longer holds" in dialog.pins.text()
        press(Key.Key_Return)

    path = file_of(Orders=ROWS, Settings=[*SETTINGS, ["Period", "#REF!"]])
    plan = play(lambda: reload_book(parent, PLAN, path), look)
    assert facts(plan.book) == ORDERS
    assert replace(plan.book, orders=PLAN.book.orders) == PLAN.book
    assert (plan.runs, plan.book.orders[0].late_penalty) == (PLAN.runs[:1], 5)
    assert play(lambda: reload_book(parent, PLAN, path), lambda dialog: click(dialog.cancel_button)) is None


def test_reload_goes_through_the_preview_for_faults_and_on_request(play, parent, file_of, settle):
    def leave(dialog):
        assert dialog.questions.asked == []
        click(dialog.faulty_button)
        settle(dialog)
        click(dialog.import_button)

    path = file_of(Orders=[*ROWS, ["A3", "soon", DAY]])
    steps = [
        lambda dialog, name=name: click(getattr(dialog, f"{name}_button")) for name in ("review", "import", "merge")
    ]
    assert facts(play(lambda: reload_book(parent, PLAN, path), leave, *steps).book) == ORDERS


def test_reloading_the_same_orders_changes_nothing(play, parent, file_of):
    def look(dialog):
        assert "nothing new" in dialog.summary.text()
        assert not dialog.kept.isVisible()
        press(Key.Key_Return)

    path = file_of(Orders=[HEAD, ["A1", 8, DAY], ["<b>", 8, DAY]])
    assert play(lambda: reload_book(parent, PLAN, path), look) == replace(PLAN, last_read=PLAN.book)


def test_stale_rows_stay_out_of_sight_until_they_are_asked_for(play, parent, file_of):
    def take_them(dialog):
        assert (dialog.table.isVisible(), dialog.kept.isVisible()) == (False, False)
        assert dialog.notes.toPlainText().endswith("stay in the plan: <b>.")
        click(dialog.kept_button)
        assert dialog.kept.model().index(1, 3).data().startswith("Woven: 6 → 2")
        click(dialog.kept_button)
        click(dialog.merge_button)

    first, typed = replace(PLAN.book.orders[0], woven=2), PLAN.book.orders[1]
    book, last_read = (replace(PLAN.book, orders=orders) for orders in ((replace(first, woven=6), typed), (first,)))
    plan, path = Plan(book=book, last_read=last_read), file_of(Orders=[[*HEAD, "Woven"], ["A1", 8, DAY, 2]])
    assert play(lambda: reload_book(parent, plan, path), lambda dialog: press(Key.Key_Return)) == plan
    assert play(lambda: reload_book(parent, plan, path), take_them).book == last_read


def test_with_no_earlier_reading_settings_and_mounted_orders_are_taken_only_where_they_are_ticked(
    play, parent, file_of
):
    def tick_two(dialog):
        model = dialog.kept.model()
        assert [[model.index(row, column).data() for column in (2, 3)] for row in range(model.rowCount())] == [
            ["T1", "Mounted order: – → A1; Beam left: – → 300"],
            ["Setup penalty", "9 → 3"],
            ["Setup crews", "no limit → 2"],
        ]
        for row in (0, 2):
            dialog.kept.setCurrentIndex(model.index(row, 3))
            QTest.keyClick(dialog.kept, Key.Key_Space)
        click(dialog.merge_button)

    path = file_of(
        Orders=[HEAD, ["A1", 8, DAY], ["<b>", 8, DAY]],
        Settings=[["Start", date(2027, 1, 1)], ["Setup penalty", 3], ["Setup crews", 2]],
        Looms=[["Loom", "Mounted order", "Beam left"], ["T1", "A1", 300]],
    )
    assert play(lambda: reload_book(parent, PLAN, path), lambda dialog: click(dialog.merge_button)).book == PLAN.book
    book = play(lambda: reload_book(parent, PLAN, path), tick_two).book
    assert book.settings == replace(PLAN.book.settings, crews=2)
    assert book.looms == (LoomLine(name="T1", mounted="A1", beam_left=300),)


def test_reload_says_what_to_do_about_a_later_start_and_a_number_of_looms(play, parent, file_of):
    def look(dialog):
        start, looms = dialog.notes.toPlainText().splitlines()
        assert ("Move on" in start, "2 in the book and 1 in the plan" in looms) == (True, True)
        assert not dialog.kept.isVisible()
        press(Key.Key_Escape)

    path = file_of(Orders=ROWS, Settings=[["Start", date(2027, 1, 5)], ["Looms", 2]])
    assert play(lambda: reload_book(parent, PLAN, path), look) is None


def test_another_mounted_order_is_one_change_in_a_list_that_has_the_dialogs_room(play, parent, file_of):
    def look(dialog):
        assert dialog.kept.model().index(0, 3).data() == "Mounted order: – → A1"
        assert dialog.kept.height() > dialog.height() / 2
        press(Key.Key_Escape)

    plan = replace(PLAN, book=replace(PLAN.book, looms=(LoomLine(name="T1", article="Twill"),)))
    path = file_of(Orders=[HEAD, ["A1", 8, DAY], ["<b>", 8, DAY]], Looms=[["Loom", "Mounted order"], ["T1", "A1"]])
    play(lambda: reload_book(parent, plan, path), look)


def test_reload_speaks_of_pins_only_in_a_plan_that_has_some(play, parent, file_of):
    def look(dialog):
        assert (dialog.table.isVisible(), dialog.pins.isVisible()) == (True, False)
        press(Key.Key_Escape)

    play(lambda: reload_book(parent, replace(PLAN, runs=()), file_of(Orders=ROWS)), look)
