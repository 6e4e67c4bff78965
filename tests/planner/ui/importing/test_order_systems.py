"""The dialog on what order systems export, and what it remembers."""

from datetime import date

import pytest
from PySide6.QtCore import QPoint, QSettings, QTimer
from PySide6.QtWidgets import QApplication

from planner.ui.importing import import_book
from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, LATER, ORDERS, ROWS
from tests.planner.ui.importing.test_dialogs import SETTINGS, click, facts, listed, pick


@pytest.fixture
def settle(qtbot):
    return lambda dialog: qtbot.waitUntil(lambda: dialog.draft.is_current)


def accept(dialog):
    click(dialog.import_button)


def test_each_status_has_a_tick_which_is_remembered(play, parent, file_of, settle):
    def tick_held(dialog):
        ticks = dialog.questions.ticks
        assert [(tick.text(), tick.isChecked()) for tick in ticks.values()] == [
            ("Open (1)", True),
            ("On Hold (1)", False),
            ("Shipped (1)", False),
        ]
        assert dialog.summary.text() == "1 order; 10 h to weave; due 24 Jan 2027; 2 looms; 2 rows left out."
        click(ticks["on hold"], QPoint(8, ticks["on hold"].height() // 2))
        settle(dialog)
        assert dialog.summary.text().startswith("2 orders; 30.5 h to weave; due from 24 Jan 2027 to 15 Feb 2027")
        accept(dialog)

    rows = [[*HEAD, "Status"], [*ROWS[1], "Open"], [*ROWS[2], "On Hold"], ["A3", 1, DAY, "Shipped"]]
    path = file_of(Orders=rows, Settings=SETTINGS)
    assert facts(play(lambda: import_book(parent, path), tick_held)) == ORDERS
    assert facts(play(lambda: import_book(parent, path), accept)) == ORDERS


@pytest.mark.parametrize(
    ("command", "dues"),
    [("Type one", [DAY, *[LATER] * 3]), ("Take the", [DAY] * 4), ("Empty", [DAY, *[None] * 3]), ("Leave", [DAY])],
)
def test_a_fault_that_repeats_is_settled_once(play, parent, file_of, settle, command, dues):
    def type_a_date():
        asking = QApplication.activeModalWidget()
        asking.setTextValue("15 Feb 2027")
        asking.accept()

    def settle_all(dialog):
        button = dialog.findings.settle_button
        assert button.text() == "Settle all 3 like C3"
        assert listed(dialog)[0].endswith("The same in 2 more rows: 4-5.")
        if command == "Type one":
            QTimer.singleShot(0, type_a_date)
        next(action for action in button.menu().actions() if action.text().startswith(command)).trigger()
        settle(dialog)
        assert not button.isVisible()
        accept(dialog)

    path = file_of(Orders=[*ROWS[:2], *([f"B{n}", 1, "asap"] for n in range(3))], Settings=SETTINGS)
    assert [due for *_, due in facts(play(lambda: import_book(parent, path), settle_all))] == dues


def test_repeated_orders_and_the_encoding_are_asked_about(play, parent, tmp_path, settle):
    def answer(dialog):
        pick(dialog.questions.choices["deliveries"], "Are deliveries")
        pick(dialog.questions.choices["encoding"], "Windows-1250")
        dialog.questions.typed["looms"].edit.setText("2")
        dialog.questions.changed.emit()
        settle(dialog)
        accept(dialog)

    path = tmp_path / "orders.csv"
    path.write_bytes(writers.text({"": [HEAD, ["Łódź", 1, DAY], ["B", 1, DAY], ["Łódź", 1, LATER]]}, ";", "cp1250"))
    book = play(lambda: import_book(parent, path), answer)
    assert [order.name for order in book.orders] == ["Łódź/2027-01-24", "B", "Łódź/2027-02-15"]


def test_a_list_that_was_accepted_once_is_read_the_same_again(play, parent, file_of):
    def look(dialog):
        seen.append("".join(dialog.draft.reading.warnings))
        accept(dialog)

    seen = []
    path = file_of(Orders=[["Document No.", "Hours", "Due week", "Year"], ["A", 8, 12, 2028]], Settings=SETTINGS)
    books = [play(lambda: import_book(parent, path), look) for _ in range(2)]
    assert [facts(book) for book in books] == [[("A", 8, date.fromisocalendar(2028, 12, 7))]] * 2
    assert ["is read as Order" in warnings for warnings in seen] == [True, False]


# As release 1.0 stored them, for these headers.
REMEMBERED = {
    "plain": ([["Job code", "Slot", "Wanted", "Style", "Status"]], "3a7cbafa4dde8a8630db9361af4d7433"),
    "two headers": (
        [["c1", "c2", "c3", "c4", "c5"], ["Auftrag", "Stunden", "Ende", "Art", "Status"]],
        "6fc1d4c03b6ce980d585e794fefee2ae",
    ),
}


@pytest.mark.parametrize(("headers", "key"), REMEMBERED.values(), ids=REMEMBERED)
def test_a_mapping_that_the_first_release_remembered_still_holds(play, parent, file_of, headers, key):
    QSettings().setValue(f"columns/{key}", '{"$D": "", "$E": "", "$A": "order", "$B": "hours", "$C": "due"}')
    rows = [*headers, [*ROWS[1], "plain", "Open"], [*ROWS[2], "plain", "Open"], ["A3", 1, DAY, "plain", "Cancelled"]]
    book = play(lambda: import_book(parent, file_of(Orders=rows, Settings=SETTINGS)), accept)
    assert (facts(book), book.orders[0].article) == (ORDERS, "")


def test_a_mapping_of_headers_that_the_first_release_garbled_still_holds(play, parent, tmp_path):
    QSettings().setValue("columns/c9a2f950a77d3509613636e6052bf2d6", '{"$A": "order", "$B": "hours", "$C": "due"}')
    path = tmp_path / "orders.csv"
    path.write_bytes(writers.text({"": [["İş kodu", "Yük", "Bitiş günü"], *ROWS[1:]]}, ";", "cp1254"))

    def look(dialog):
        assert facts(dialog.draft.reading.draft) == ORDERS
        dialog.reject()

    play(lambda: import_book(parent, path), look)


def test_a_mapping_that_a_release_remembered_outlasts_one_new_column_after_another(play, parent, file_of):
    key = "columns/ef53e697dcfedcd0ba8e22500b3ca218"
    QSettings().setValue(key, '{"$A": "order", "$B": "hours", "$C": "due"}')
    QSettings().setValue(f"{key}-deliveries", "yes")
    rows = [["Ticket", "Slot", "Wish"], ["A1", 10, DAY], ["A2", 20, DAY], ["A1", 5, LATER]]
    for at, header in ((1, "Shade"), (0, "Agent")):
        rows = [[*row[:at], "x" if n else header, *row[at:]] for n, row in enumerate(rows)]
        book = play(lambda rows=rows: import_book(parent, file_of(Orders=rows, Settings=SETTINGS)), accept)
        assert facts(book) == [("A1/2027-01-24", 10, DAY), ("A2", 20, DAY), ("A1/2027-02-15", 5, LATER)]
