from datetime import date, datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, LATER, ORDERS, ROWS, cells, notes, orders, questions


def dues(*values):
    return [HEAD, *([f"A{n}", 1, value] for n, value in enumerate(values))]


def hours(*values):
    return [HEAD, *([f"A{n}", value, DAY] for n, value in enumerate(values))]


def test_day_or_month_first_is_settled_by_the_whole_file(read):
    assert orders(read(dues("03/04/2027", "24/01/2027")))[0][2] == date(2027, 4, 3)
    assert orders(read(dues("03/04/2027", "1/24/27")))[0][2] == date(2027, 3, 4)
    book = {"Orders": dues("03/04/2027"), "Settings": [["Holidays", "25/04/2027"]]}
    assert orders(read(book))[0][2] == date(2027, 4, 3)
    assert questions(read(dues("03/04/2027", "05/04/2027"))) == ["dates"]
    assert orders(read(dues("03/04/2027"), dates="mdy"))[0][2] == date(2027, 3, 4)


def test_dates_that_contradict_each_other(read):
    rows = dues("24/01/2027", "01/25/2027")
    assert questions(read(rows)) == ["dates"]
    assert cells(read(rows, dates="dmy")) == ["C3"]


def test_dates_that_a_spreadsheet_half_converted(read):
    rows = dues(date(2027, 8, 1), "24/01/2027", date(2027, 11, 2))
    assert questions(read(rows)) == ["swapped"]
    assert [due for *_, due in orders(read(rows, swapped=True))] == [date(2027, 1, 8), DAY, date(2027, 2, 11)]
    assert orders(read(rows, swapped=False))[0][2] == date(2027, 8, 1)
    assert orders(read(dues(date(2027, 1, 8), "24/01/2027")))[0][2] == date(2027, 1, 8)


def test_the_1904_system_for_date_cells_and_serial_numbers(read):
    book = {"Orders": dues(DAY, (DAY - date(1904, 1, 1)).days)}
    reading = read(writers.xlsx(book, lambda workbook: setattr(workbook, "epoch", CALENDAR_MAC_1904)))
    assert [due for *_, due in orders(reading)] == [DAY, DAY]


@pytest.mark.parametrize("value", [datetime(1900, 1, 5), time(6), date(2207, 1, 24), 270124, 4.5, "asap", True])
def test_what_is_no_due_date(read, value):
    assert cells(read(dues(value))) == ["C2"]


def test_week_numbers_under_a_header_that_says_so(read):
    reading = read([["Order", "Hours", "Start week", "Due (week)"], ["A", 1, 53, 3], ["B", 1, "2/2027", 202703]])
    assert [(order.release, order.due) for order in reading.book.orders] == [
        (date(2026, 12, 28), DAY),
        (date(2027, 1, 11), DAY),
    ]
    assert "A week with no year" in notes(reading)


def test_doubtful_dates_are_pointed_out(read):
    reading = read(dues(DAY, 5, None, date(2072, 1, 24)))
    assert [warning[-8:] for warning in reading.warnings] == ["Rows: 4.", "Rows: 5.", "Rows: 3."]


def test_overdue_orders_are_planned(read):
    reading = read([[*HEAD, "Release"], ["A", 1, date(2027, 1, 1)], ["B", 1, DAY, LATER]])
    assert len(orders(reading)) == len(reading.remarks) == 2
    assert not reading.warnings


def test_the_decimal_mark_is_settled_by_the_whole_file(read):
    assert orders(read(hours("1.234", "2,5")))[0][1] == 1234
    assert orders(read(hours("1.234", "2.5")))[0][1] == 1.234
    assert questions(read(hours("1.234", 2.5))) == questions(read(hours("1,234", "2.5", "2,5"))) == ["decimal"]
    assert orders(read(hours("1,234"), decimal="."))[0][1] == 1234


def test_durations_and_typed_units(read):
    rows = hours(timedelta(hours=36.5), time(7, 30), "36:30", "12\xa0h", "90 min", "1\u202f200,5", "2h15")
    assert [quantity for _, quantity, _ in orders(read(rows))] == [36.5, 7.5, 36.5, 12, 1.5, 1200.5, 2.25]
    assert orders(read([["Order", "Time (min)", "Due"], ["A", 90, DAY]])) == [("A", 1.5, DAY)]


@pytest.mark.parametrize("value", ["100 m", "2 days", "5 kg", DAY, -8, "12-14", "nan", "1e999", "10%", True])
def test_what_is_no_number_of_hours(read, value):
    assert cells(read(hours(value))) == ["B2"]


def test_names_are_kept_as_typed(read):
    names = ["02494", "NA", "1e3", "<b>", "Lã 東", "-", 1003, 12.5]
    assert [name for name, *_ in orders(read([HEAD, *([name, 1, DAY] for name in names)]))] == list(map(str, names))


@pytest.mark.parametrize(("form", "name"), [("00000", "02494"), ('"OF-"000000', "OF-002494"), ("00\\-00", "24-94")])
def test_a_number_shown_as_a_code(read, form, name):
    def show(book):
        book["Orders"]["A2"].number_format = book["Orders"]["B2"].number_format = form

    assert orders(read(writers.xlsx({"Orders": [HEAD, [2494, 12, DAY]]}, show))) == [(name, 12, DAY)]


def test_a_dash_is_an_empty_cell(read):
    order = read([[*HEAD, "Article", "Release", "Late penalty"], ["A", 1, DAY, "-", "–", "-"]]).book.orders[0]
    assert (order.article, order.release, order.late_penalty) == ("", None, None)


def test_names_that_a_spreadsheet_spoilt(read):
    assert cells(read([HEAD, [DAY, 1, DAY], ["1.23457E+11", 1, DAY], [1.2345678901234e18, 1, DAY]])) == [
        "A2",
        "A3",
        "A4",
    ]


def test_all_faults_come_at_once_and_can_be_mended(read):
    rows = [HEAD, ["A1", "soon", "31/02/2027"], ["A1", -1, LATER]]
    reading = read(rows)
    assert cells(reading) == ["B2", "C2", "A3", "B3"]
    assert str(reading.faults[1]) == 'Orders, C2, "31/02/2027": There is no such day. Check the day and the month.'
    typed = {(1, 1): "10", (1, 2): "24 Jan 2027", (2, 0): "A2", (2, 1): "20,5"}
    assert orders(read(rows, edits={("Orders", *place): text for place, text in typed.items()})) == ORDERS


def test_what_is_missing(read):
    assert read(ROWS, start=None).missing == ("looms", "start", "aim")
    assert read(ROWS, looms=2, setup_penalty=0).missing == ()
    undated = read(dues(4), start=None, looms=2, setup_penalty=1)
    assert (undated.missing, undated.book.settings.start) == ((), None)
