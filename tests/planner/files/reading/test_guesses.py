"""A weak name needs evidence, a harmless error stops nothing, and no word of a setting is passed over."""

from datetime import date, datetime, time, timedelta

import pytest

from planner.files.reading.findings import repeats
from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, LATER, ORDERS, ROWS, cells, notes, orders, questions

FIRST, SECOND = ROWS[1:]


@pytest.mark.parametrize(
    "rows",
    [
        [["Name", "Type"], ["Acme", "Export"]],
        [["ID", "Group"], [1, "Yarn"]],
        [["Nome", "Tipo"], ["Sá", "Nacional"]],
        [["Name", "Efficiency"], ["Operator 1", "85%"]],
        [["Name", "Speed"], ["Courier", 90]],
        [["Name", "Loom", "Type"], ["Operator 1", "T1", "Weaver"]],
        [["From", "To", "Cost", "Time"], ["Porto", "Lyon", 100, 20]],
        [["Name", "From", "To", "Reason"], ["Operator 1", DAY, LATER, "Leave"]],
    ],
)
def test_a_lookup_sheet_is_not_the_mill(read, rows):
    reading = read({"Orders": ROWS, "Lookup": rows})
    book = reading.book
    assert (book.looms, book.stops, book.changeovers, "Lookup" in notes(reading)) == ((), (), (), True)


def test_a_sheet_that_only_shares_a_name_with_one_of_the_mills_stops_nothing(read):
    rows = [["Plant", "Company"], [1000, "Acme"]]
    reading = read({"Orders": ROWS, "Parameters": rows, "Maintenance": rows})
    assert (orders(reading), ["is not read" in warning for warning in reading.warnings]) == (ORDERS, [True, True])
    assert read({"Orders": ROWS, "Settings": rows}).faults


def test_a_sheet_that_its_values_show_to_be_the_looms_is_said_to_be(read):
    typed = [[*HEAD, "Loom type"], [*FIRST, "Rapier"]]
    for book in (
        {"Orders": ROWS, "Shed": [["Name", "RPM"], ["T1", 600]]},
        {"Orders": typed, "Shed": [["Name", "Type"], ["T1", "Rapier"]]},
    ):
        reading = read(book)
        assert (reading.book.looms[0].name, "read as Looms" in reading.warnings[0]) == ("T1", True)


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Item", [10, 10]),
        ("Item no.", [1, 2]),
        ("Item", ["000010", "000020"]),
        ("Ref", [DAY, LATER]),
        ("Available", [120, 4000]),
        ("Start", ["yes", "no"]),
        ("Ready", ["Y", "N"]),
        ("Released", ["Yes", "No"]),
        ("Penalty", ["none", "see contract"]),
        ("Beams", ["B-12", "B-13"]),
        ("Warp", [DAY, LATER]),
    ],
)
def test_a_weak_header_whose_values_do_not_fit_changes_no_order(read, header, values):
    reading = read([[*HEAD, header], [*FIRST, values[0]], [*SECOND, values[1]]])
    assert [order.extra[0][1] for order in reading.book.orders] == values
    assert "is not taken as" in notes(reading)


def test_a_delivery_number_is_no_due_date(read):
    assert questions(read([["Order", "Hours", "Delivery"], ["A", 1, 80001234]])) == ["columns"]
    assert orders(read([["Order", "Hours", "Delivery", "Ship date"], ["A", 1, "DHL", DAY]])) == [("A", 1, DAY)]


def test_a_guess_that_fits_is_said_aloud(read):
    reading = read([[*HEAD, "Item", "Material"], [*FIRST, 10, "TWILL-4"]])
    assert (reading.book.orders[0].article, reading.warnings) == (
        "TWILL-4",
        ('Orders: Column E "Material" is read as Article.',),
    )
    assert read([[*HEAD, "Style", "Material"], [*FIRST, "Oxford", "Cotton"]]).book.orders[0].article == "Oxford"


@pytest.mark.parametrize("error", ["#N/A", "#NV", "#¡REF!", "#VALEUR!", "#YOK", "#N/D"])
def test_an_error_in_a_label_in_any_language(read, error):
    reading = read(writers.text({"": [[*HEAD, "Customer"], [*FIRST, error], [*SECOND, "Acme"]]}))
    assert (orders(reading), reading.book.orders[0].customer, error in reading.warnings[0]) == (ORDERS, "", True)


def test_an_error_stops_the_book_only_where_it_bears_on_the_plan(read):
    def book(quantity, *settings):
        return {
            "Orders": [["Order", quantity, "Due", "Article", "Picks/cm", "Warp"], [*FIRST, "#N/A", "#N/A", "=A1"]],
            "Looms": [["Loom", "RPM", "Type"], ["T1", "#REF!", "#REF!"]],
            "Stops": [["Loom", "From", "To", "Reason"], ["T1", DAY, DAY, "#N/A"]],
            "Settings": [["Period", 8], *settings],
        }

    assert len(read(book("Hours")).warnings) == 6
    assert cells(read(book("Metres"))) == ["E2", "B2"]
    assert cells(read(book("Hours", ["Same-article penalty", 0]))) == ["D2"]
    assert cells(read(book("Hours", ["Same-warp time", 1]))) == ["D2", "F2"]


def test_a_fault_that_repeats_down_a_column_is_one(read):
    reading = read([HEAD, *([f"A{n}", "some", DAY] for n in range(5)), ["B", 1, "soon"]])
    assert [len(same) for same in repeats(reading.faults)] == [5, 1]


def setting(read, *rows):
    reading = read({"Orders": ROWS, "Settings": list(rows)}, start=None, dates="dmy")
    assert not reading.faults, list(map(str, reading.faults))
    return reading.book.settings


@pytest.mark.parametrize(
    "cells",
    [
        ["Mon", "to", "Fri"],
        ["Mon", "-", "Fri"],
        ["Mon", "–", "Fri"],
        ["from", "Monday", "through", "Friday"],
        ["Mon -", "Fri"],
        ["Mon", "to Fri"],
        ["seg", "a", "sex"],
        ["Mo", "bis", "Fr"],
        ["de", "lunes", "a", "viernes"],
        ["lun", "au", "ven"],
        ["Mon", "to", "Wed", "and", "Thu", "Fri"],
        ["Pzt-Cum"],
        ["dal lunedì al venerdì"],
        ["Mo.-Fr."],
        ["L-V"],
        ["M-F"],
        ["From:", "Mon", "To:", "Fri"],
        ["Mon", "~", "Fri"],
    ],
)
def test_days_over_several_cells(read, cells):
    assert setting(read, ["Working days", *cells]).working_days == (0, 1, 2, 3, 4)
    assert setting(read, ["Crew days", cells[0]], *([None, cell] for cell in cells[1:])).crew_days == (0, 1, 2, 3, 4)


@pytest.mark.parametrize(
    "cells",
    [
        [time(6), "to", time(22)],
        [time(6), time(22)],
        ["06:00", "-", "22:00"],
        [6, "to", 22],
        ["von 6 bis 22 Uhr"],
        ["from", "6 am", "until", "10 pm"],
        [timedelta(hours=6), timedelta(hours=22)],
        ["de 6h à 22h"],
    ],
)
def test_hours_over_several_cells(read, cells):
    assert setting(read, ["Working hours", *cells]).working_hours == ((360, 1320),)


START, END = date(2027, 1, 11), date(2027, 1, 13)


@pytest.mark.parametrize(
    "rows",
    [
        [["Holidays", START, "to", END]],
        [["Holidays", START, "-", END]],
        [["Feiertage", "vom", "11.01.2027", "bis", "13.01.2027"]],
        [["Festivos", "del 11/01/2027 al 13/01/2027"]],
        [["Holidays", "11.01.2027-13.01.2027"]],
        [["Holidays", "11-13 Jan 2027"]],
        [["Holidays", "11 Jan - 13 Jan 2027"]],
        [["Holidays", "11.01.-13.01.2027"]],
        [["Holidays", START], [None, START + timedelta(1), "até", END]],
        [["Holidays", "From", "To"], [None, START, END]],
    ],
)
def test_holidays_over_several_cells(read, rows):
    assert setting(read, *rows).holidays == (START, START + timedelta(1), END)


@pytest.mark.parametrize(
    "text", ["24/7", "24 × 7", "7/24", "24-7", "7j/7 24h/24", "24 hours a day, 7 days a week", date(2026, 7, 24)]
)
def test_round_the_clock(read, text):
    settings = setting(read, ["Working hours", text], ["Working days", text])
    assert (settings.working_hours, len(settings.working_days)) == (((0, 1440),), 7)


@pytest.mark.parametrize(
    ("text", "start"), [("24 ore su 24", 0), ("rund um die Uhr", 0), ("7-24", 420), ("7 a 24", 420)]
)
def test_a_shift_until_24_is_not_round_the_clock(read, text, start):
    assert setting(read, ["Working hours", text]).working_hours == ((start, 1440),)


@pytest.mark.parametrize("unit", ["min.", "(min)", "Minuten"])
def test_a_unit_in_the_next_cell(read, unit):
    assert setting(read, ["Setup time", 90, unit]).setup_hours == 1.5


@pytest.mark.parametrize(
    "row",
    [
        ["Working days", "Mon-Fri", "except Wednesday"],
        ["Setup time", 1, "h", 30, "min"],
        ["Horizon", 4, "fortnights"],
        ["Setup penalty", 5, "hours"],
        ["Holidays", DAY, "morning only"],
        ["Closed every second Saturday"],
    ],
)
def test_a_word_that_is_not_read_is_pointed_out(read, row):
    assert f'"{row[-1]}"' in read({"Orders": ROWS, "Settings": [["Period", 8], row]}).warnings[0]


@pytest.mark.parametrize(
    "row", [["Working days", "Mon", "to"], ["Holidays", "2027-12-24 14:00"], ["Working hours", "24/5"]]
)
def test_what_would_lose_a_part_is_refused(read, row):
    assert read({"Orders": ROWS, "Settings": [row]}).faults[0].sheet == "Settings"


@pytest.mark.parametrize("clock", [time(6), timedelta(hours=6), "06:00", "6h"])
def test_a_start_with_its_time_in_the_next_cell(read, clock):
    assert setting(read, ["Start", date(2027, 1, 4), clock]).start == datetime(2027, 1, 4, 6)


@pytest.mark.parametrize("cells", [["2%"], [2], [0.02], [2, "%"], ["%2"]])
def test_close_within_is_a_percentage(read, cells):
    assert setting(read, ["Close within", *cells]).close_within == 0.02


def test_two_days_side_by_side_are_pointed_out(read):
    reading = read({"Orders": ROWS, "Settings": [["Working days", "Mon", "Fri"]]})
    assert (reading.book.settings.working_days, "type Mon - Fri" in reading.warnings[0]) == ((0, 4), True)
