"""Lists with the headers that order systems give them."""

from datetime import date

import pytest

from tests.planner.files.reading.facts import DAY, HEAD, notes, orders, questions


@pytest.mark.parametrize(
    "headers",
    [
        ["Document No.", "Hours", "Req. delivery"],
        ["No.", "Hours", "Ending date"],
        ["Reference", "Hours", "Finish", "Product"],
        ["Belegnummer", "Stunden", "Lief. Datum"],
        ["Documento", "Horas", "Fecha de envío"],
    ],
)
def test_a_column_that_is_only_like_the_order_or_the_date_is_taken_and_said(read, headers):
    reading = read([headers, ["MO-7", 8, DAY, "Twill"]])
    assert orders(reading) == [("MO-7", 8, DAY)]
    assert all(f'"{header}" is read as' in "".join(reading.warnings) for header in (headers[0], headers[2]))


@pytest.mark.parametrize(
    "rows",
    [
        [["No.", "Hours", "Due"], [1, 8, DAY], [2, 8, DAY]],
        [["Order", "Hours", "Actual finish"], ["A", 8, DAY]],
        [["Order", "Hours", "Shipping"], ["A", 8, "by sea"]],
        [["Order", "Hours", "Payment due", "Yarn delivery"], ["A", 8, DAY, DAY]],
    ],
)
def test_a_likeness_that_is_not_borne_out_is_asked_about(read, rows):
    assert questions(read(rows)) == ["columns"]


def test_beside_a_quantity_an_amount_is_money(read):
    assert orders(read([["Order", "Qty", "Unit", "Amount", "Due"], ["A", 8, "h", 950, DAY]])) == [("A", 8, DAY)]


def test_lines_that_are_numbered_in_thousands(read):
    rows = [[*HEAD, "Item"], ["S", 1, DAY, 10_000], ["S", 2, DAY, 20_000], ["T", 3, DAY, 10_000]]
    assert [(order.name, order.article) for order in read(rows).book.orders][1] == ("S/20000", "")


@pytest.mark.parametrize(("header", "planned"), [("Line status", 1), ("Stato riga", 1), ("Billing status", 2)])
def test_only_the_orders_own_status_closes_it(read, header, planned):
    reading = read([[*HEAD, header], ["A", 1, DAY, "Open"], ["B", 1, DAY, "Closed"]])
    assert (len(orders(reading)), "they are planned too" in notes(reading)) == (planned, planned == 2)


@pytest.mark.parametrize(
    ("headers", "row", "expected"),
    [
        (["Duration (mm:ss)", "Due"], ["960:00", DAY], (16, DAY)),
        (["Duration [hh:mm]", "Due (YYWW)"], ["16:00", 2712], (16, date(2027, 3, 28))),
    ],
)
def test_a_format_in_the_header_states_the_unit(read, headers, row, expected):
    assert orders(read([["Order", *headers], ["A", *row]])) == [("A", *expected)]


@pytest.mark.parametrize(
    "rows",
    [
        [["ID", "Sales Order", *HEAD[1:]], ["WO-1", "SO-1", 8, DAY], ["WO-2", None, 8, DAY]],
        [["N.º Doc.", "Documento", *HEAD[1:]], ["WO-1", "ECL", 8, DAY], ["WO-2", "ECL", 8, DAY]],
    ],
)
def test_of_two_guesses_the_one_that_tells_the_rows_apart_names_them(read, rows):
    assert orders(read(rows)) == [("WO-1", 8, DAY), ("WO-2", 8, DAY)]


@pytest.mark.parametrize(
    ("header", "cell", "said"),
    [
        ("Reason for Rejection", "Too dear", "they are planned too. Rows: 3."),
        ("Shipped on", DAY, "they are planned too. Rows: 3."),
        ("Due date 2", DAY, "Give each delivery a row"),
    ],
)
def test_a_kept_column_that_may_bear_on_the_plan_is_pointed_out(read, header, cell, said):
    reading = read([[*HEAD, header, "Finished width"], ["A", 8, DAY], ["B", 8, DAY, cell, 150]])
    assert [said in warning for warning in reading.warnings] == [True]


def test_a_week_that_the_spreadsheet_may_have_taken_for_a_month(read):
    reading = read([["Order", "Hours", "Delivery (CW)"], ["A", 8, date(2027, 12, 1)], ["B", 8, "14/27"]])
    assert "into a date. Rows: 2." in notes(reading)
