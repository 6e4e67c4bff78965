"""A unit that a header or a cell states holds, and "no date" has many spellings."""

from datetime import date, datetime, time, timedelta

import pytest

from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, ROWS, cells, notes, orders, questions

WEEK_12 = date(2027, 3, 28)


@pytest.mark.parametrize(
    ("header", "cell", "hours"),
    [
        ("Duration (minutes)", "960:00", 16),
        ("Minutes", "90:30", 1.5 + 1 / 120),
        ("Time [min]", "16:00:00", 16),
        ("Dauer (Min.)", "960:00", 16),
        ("Süre (dk)", 960, 16),
        ("Durée en minutes", "2h30", 2.5),
        ("Minutes", "1:30 h", 1.5),
        ("Hours", "120:00 min", 2),
        ("Hours", "960:00", 960),
        ("Duration (s)", 5400, 1.5),
        ("Dauer (Sek.)", "5400", 1.5),
        ("Hours", "5400 sec", 1.5),
        ("Stunden", "1 Std. 30 Min.", 1.5),
        ("Ore", "90 minuti", 1.5),
        ("Expected duration (minutes)", "960:00", 16),
    ],
)
def test_a_duration(read, header, cell, hours):
    assert orders(read([["Order", header, "Due"], ["A", cell, DAY]])) == [("A", pytest.approx(hours), DAY)]


def test_durations_on_the_other_sheets(read):
    changeovers = [["From article", "To article", "Time (min)"], ["a", "b", "90:00"]]
    settings = [["Setup time (min)", "120:00"], ["Same-article time", "30:00", "min"], ["Period", "480:00 min"]]
    book = read({"Orders": ROWS, "Changeovers": changeovers, "Settings": settings}).book
    times = (book.changeovers[0].hours, book.settings.setup_hours, book.settings.same_article_hours)
    assert (*times, book.settings.period_hours) == (1.5, 2, 0.5, 8)


def test_a_time_cell_under_minutes_and_a_mapping_against_the_header_are_said(read):
    assert "time cell" in notes(read([["Order", "Minutes", "Due"], ["A", timedelta(hours=16), DAY]]))
    assert "whatever its header" in notes(read([["Order", "Slot (min)", "Due"], ["A", 9, DAY]], columns={"B": "hours"}))


@pytest.mark.parametrize(
    "header",
    [
        "Delivery (CW)",
        "Due CW",
        "Due [wk]",
        "Due (W)",
        "Délai (S)",
        "Liefer-KW",
        "Lieferwoche",
        "Termin (KW)",
        "KW",
        "Entrega (semana)",
        "Settimana di consegna",
        "Semaine de livraison",
        "Délai (sem.)",
        "Termin haftası",
        "Deadline week",
    ],
)
def test_a_header_that_says_weeks(read, header):
    assert orders(read([["Order", "Hours", header], ["A", 1, 12]])) == [("A", 1, WEEK_12)]


@pytest.mark.parametrize(
    "week",
    [
        "KW 12",
        "KW12",
        "kw 12/27",
        "KW 12/2027",
        "12. KW",
        "12. KW 2027",
        "CW12-27",
        "12/27",
        "12.2027",
        "2027/12",
        "27/W12",
        "S12",
        "sem. 12",
        "Sett. 12",
        "semaine 12",
        "12e semaine",
        "Week no. 12",
        "12. hafta",
        "2712",
        202712,
        "2027-KW12",
        46474,
    ],
)
def test_a_week_under_such_a_header(read, week):
    assert orders(read([["Order", "Hours", "Due week"], ["A", 1, week]])) == [("A", 1, WEEK_12)]


def test_weeks_under_a_plain_header(read):
    assert [due for *_, due in orders(read([HEAD, ["A", 1, "14/27"]]))] == [date(2027, 4, 11)]
    assert [due for *_, due in orders(read([HEAD, ["A", 1, "KW 11"], ["B", 1, 12]]))][1] == WEEK_12
    assert cells(read([HEAD, ["A", 1, "12/27"]])) == ["C2"]


@pytest.mark.parametrize(("week", "year"), [(30, 2027), (39, 2027), (50, 2026)])
def test_a_week_with_no_year_looks_ahead(read, week, year):
    assert orders(read([["Order", "Hours", "Due week"], ["A", 1, week]]))[0][2] == date.fromisocalendar(year, week, 7)


def test_weeks_on_the_other_sheets(read):
    looms, stops = [["Loom", "Free from (CW)"], ["T1", 12]], [["Loom", "From (KW)", "To (KW)"], ["T1", 12, 12]]
    book = read({"Orders": ROWS, "Looms": looms, "Stops": stops}).book
    assert (book.looms[0].free_from, book.stops[0].start, book.stops[0].end) == (date(2027, 3, 22),) * 2 + (WEEK_12,)


@pytest.mark.parametrize(
    "book",
    [
        {"Orders": [HEAD, ["A", 1, 12]]},
        {"Orders": [[*HEAD, "Release"], ["A", 1, DAY, 3]]},
        {"Orders": ROWS, "Looms": [["Loom", "Free from"], ["T1", 3]]},
        {"Orders": ROWS, "Stops": [["From", "To"], [3, 4]]},
    ],
)
def test_in_a_plan_with_dates_a_bare_number_is_a_period_only_with_a_note(read, book):
    assert "read as a period number" in read(book).warnings[0]


def test_a_period_that_is_stated_needs_no_note(read):
    assert read([["Order", "Hours", "Due period"], ["A", 1, 0]]).warnings == ()
    assert orders(read([HEAD, ["A", 1, "period 0"], ["B", 1, DAY]]))[0][2] == 0
    assert orders(read([HEAD, ["A", 1, 0], ["B", 1, 4]], start=None))[0][2] == 0


MIDNIGHT = datetime(2027, 1, 5)


@pytest.mark.parametrize(
    ("start", "end", "read_as"),
    [
        ("2027-01-04 16:00", "2027-01-05 00:00", MIDNIGHT),
        ("04.01.2027 00:00:00", "05.01.2027 00:00:00", MIDNIGHT),
        ("4 Jan 2027", "5 Jan 2027 12:00 AM", MIDNIGHT),
        ("2027-01-04 16:00", "2027-01-04 24:00", MIDNIGHT),
        (datetime(2027, 1, 4, 16), MIDNIGHT, MIDNIGHT),
        (datetime(2027, 1, 4, 16), MIDNIGHT.date(), MIDNIGHT.date()),
        ("2027-01-05 00:00", "2027-01-05 00:00", MIDNIGHT.date()),
    ],
)
def test_a_stop_until_midnight(read, start, end, read_as):
    assert read({"Orders": ROWS, "Stops": [["From", "To"], [start, end]]}, dates="dmy").book.stops[0].end == read_as


def test_a_midnight_that_an_open_document_or_an_xml_sheet_shows(read):
    book = {"Orders": ROWS, "Stops": [["From", "To"], [date(2027, 1, 4), date(2027, 1, 5)]]}
    ods = writers.flat_ods(book).replace(b'"2027-01-05">', b'"2027-01-05"><text:p>05/01/27 00:00</text:p>')
    ods = ods.replace(b'"2027-01-05"/>', b'"2027-01-05"><text:p>05/01/27 00:00</text:p></table:table-cell>')
    style = b'<Styles><Style ss:ID="t"><NumberFormat ss:Format="dd/mm/yyyy hh:mm"/></Style></Styles><Worksheet'
    xml = writers.xml2003(book).replace(b"<Worksheet", style, 1).replace(b"<Cell>", b'<Cell ss:StyleID="t">')
    assert [read(data).book.stops[0].end for data in (ods, xml)] == [MIDNIGHT] * 2
    assert orders(read(xml))[0][2] == DAY


NO_DATES = [0, "0", "00000000", "00.00.0000", "0000-00-00", "00/00/00", "0000-00-00 00:00:00", "01.01.1753", "NULL"]
NO_DATES += ["1753-01-01 00:00:00.000", "31.12.9999", "12/31/9999", 99991231, 99999999, "99.99.9999", "31-Dec-9999"]
NO_DATES += ["0001-01-01T00:00:00", "30/12/1899", "1900-01-01", "00/01/1900", "1970-01-01", "31.12.2999", 2958465]
NO_DATES += [date(9999, 12, 31), date(1900, 1, 1), time(), "  /  /", "n/a", "TBD", False, "sem data", "31-DEC-4712"]
NO_DATES += ["31.12.2049", "2079-06-06", "01/01/1980", "1969-12-31", "11.11.1111", "\\N", "a combinar", 1753, "9999"]


def test_no_date(read):
    rows = [[*HEAD, "Release"], ["A0", 1, DAY], *([f"A{n}", 1, cell, cell] for n, cell in enumerate(NO_DATES, 1))]
    for reading in (read(rows), read(writers.text({"": [row for row in rows if row[2] != time()]}, ";"))):
        assert not reading.faults, list(map(str, reading.faults))
        assert {(order.release, order.due) for order in reading.book.orders[1:]} == {(None, None)}
        assert [warning for warning in reading.warnings if "no due date" in warning] == list(reading.warnings)
        assert len(reading.warnings) == 1


def test_no_date_for_every_order_and_for_a_loom(read):
    book = read(
        {"Orders": [HEAD, ["A", 1, 0], ["B", 1, 0]], "Looms": [["Loom", "Free from"], ["T1", "00.00.0000"]]}
    ).book
    assert {book.looms[0].free_from, *(order.due for order in book.orders)} == {None}


def test_a_second_header_row_that_states_another_unit_is_asked_about(read):
    rows = [["a_id", "b_qty", "c_dt"], HEAD, ["Auftrag", "Zeit in Minuten", "Ende"], ["A1", 960, DAY]]
    assert questions(read(rows, header_row=1)) == ["columns"]


def test_a_header_that_states_the_order_of_day_and_month(read):
    assert orders(read([["Order", "Hours", "Due (mm/dd/yyyy)"], ["A", 1, "02/03/2027"]]))[0][2] == date(2027, 2, 3)


@pytest.mark.parametrize("text", ["24-Jan-27 A", "24-Jan-27*"])
def test_a_date_with_a_schedulers_mark(read, text):
    assert orders(read([HEAD, ["A", 1, text]]))[0][2] == DAY


@pytest.mark.parametrize("balance", ["12-", "(12)"])
def test_a_negative_balance_as_accounts_write_it(read, balance):
    assert orders(read([[*HEAD, "Balance"], ["A", 900, DAY, balance], ["B", 9, DAY, 9]])) == [("B", 9, DAY)]


def test_a_week_with_its_year_in_another_column(read):
    rows = [["Order", "Hours", "Due week", "Year"], ["A", 1, 12, 2028]]
    assert orders(read(rows))[0][2] == date.fromisocalendar(2028, 12, 7)


@pytest.mark.parametrize("places", [(0, 1, 2, 3), (0, 2, 1, 3), (1, 0, 3, 2)])
def test_a_stop_with_its_times_in_columns_of_their_own(read, places):
    stops = [["Start date", "Start time", "End date", "End time"], [date(2027, 1, 4), time(22), "2027-01-05", "00:00"]]
    stops = [[row[at] for at in places] for row in stops]
    stop = read({"Orders": ROWS, "Stops": stops}).book.stops[0]
    assert (stop.start, stop.end) == (datetime(2027, 1, 4, 22), MIDNIGHT)


def test_setup_times_in_seconds(read):
    rows = [["Order", "Hours", "Due", "Article"], ["A", 8, DAY, "Twill"], ["B", 8, DAY, "Satin"]]
    grid = [["Time (s)", "Twill", "Satin"], ["Twill", None, 900], ["Satin", 1800, None]]
    book = read({"Orders": rows, "Changeovers": grid, "Settings": [["Setup time (s)", 5400]]}).book
    assert (book.settings.setup_hours, [line.hours for line in book.changeovers]) == (1.5, [0.25, 0.5])


def test_a_plural_and_cloth_of_second_quality_are_not_seconds(read):
    for header in ("Quantity(s)", "Qty (pc's)"):
        assert questions(read([["Order", header, "Due"], ["A", 5400, DAY]])) == ["columns"]
    assert orders(read([["Order", "Hours", "Due", "Seconds"], ["A", 8, DAY, 30]]))[0][1] == 8
    assert orders(read([["Order", "Seconds", "Due"], ["A", 5400, DAY]], columns={"B": "seconds"}))[0][1] == 1.5


@pytest.mark.parametrize(
    "headers", [["Date", "From", "To"], ["Datum", "Von", "Bis"], ["Day (dd/mm/yyyy)", "Start time", "End time"]]
)
@pytest.mark.parametrize(
    ("cells", "start", "end"),
    [
        ([date(2027, 1, 4), time(6), time(14)], datetime(2027, 1, 4, 6), datetime(2027, 1, 4, 14)),
        (["04/01/2027", "22:00", "6h00"], datetime(2027, 1, 4, 22), datetime(2027, 1, 5, 6)),
        ([date(2027, 1, 4), time(22), time(0)], datetime(2027, 1, 4, 22), MIDNIGHT),
        ([date(2027, 1, 4), time(22), timedelta(days=1)], datetime(2027, 1, 4, 22), MIDNIGHT),
        ([date(2027, 1, 4), None, None], date(2027, 1, 4), date(2027, 1, 4)),
    ],
)
def test_a_stop_with_one_date_and_two_times(read, headers, cells, start, end):
    stop = read({"Orders": ROWS, "Stops": [headers, cells]}, dates="dmy").book.stops[0]
    assert (stop.start, stop.end) == (start, end)


@pytest.mark.parametrize("cells", [[None, time(6), time(14)], [DAY, time(6), None], ["soon", time(6), time(14)]])
def test_such_a_stop_needs_its_date_and_both_times_or_neither(read, cells):
    assert read({"Orders": ROWS, "Stops": [["Date", "From", "To"], cells]}).faults


def test_how_long_a_stop_lasts_is_not_the_time_at_which_it_ends(read):
    end = datetime(2027, 1, 5, 6)
    stops = [["Loom", "From", "To", "Lasts"], ["all", datetime(2027, 1, 4, 6), end, timedelta(days=1)]]
    reading = read({"Orders": ROWS, "Stops": stops})
    assert (reading.faults, reading.book.stops[0].end) == ((), end)
