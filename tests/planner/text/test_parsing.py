from contextlib import suppress
from datetime import date, datetime

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from planner.text import parsing
from planner.text.parsing import BadValue, Style, Unclear

DAY = date(2027, 1, 24)
UNKNOWN = Style(near=date(2027, 1, 4))


@pytest.mark.parametrize(
    ("text", "number"),
    [
        *((text, 1234.5) for text in ("1234.5", "1,234.5", "1.234,5", "1 234,5", "1'234.50", "€ 1234,50", "1.2345E3")),
        ("0,125", 0.125),
        ("1.234.567", 1234567),
        ("1,23,456", 123456),
        ("−8", -8),
    ],
)
def test_numbers(text, number):
    assert parsing.read_number(text, UNKNOWN) == number


@pytest.mark.parametrize("text", ["", "1,2,3", "1 2", "12-14", "inf", "1_000", "1.23,4", "5 kg"])
def test_no_number(text):
    with pytest.raises(BadValue):
        parsing.read_number(text)


@pytest.mark.parametrize(("read", "text"), [(parsing.read_number, "1.234"), (parsing.read_moment, "03/04/2027")])
def test_two_readings_are_a_question(read, text):
    with pytest.raises(Unclear):
        read(text, UNKNOWN)


@pytest.mark.parametrize(
    "text",
    [
        *("2027-01-24", "2027/1/24", "24/01/27", "1-24-2027", "24.01.2027", "20270124", "46411", "24JAN2027"),
        *("Sun, 24th January 2027", "Jan 24, 2027", "domingo, 24 de janeiro de 2027", "24/jan./27", "Sun 24/01/2027"),
        *("2027-01-24 00:00:00.000", "2027-W03", "wk 3/2027", "Semana 3 de 2027", "W3"),
    ],
)
def test_days(text):
    assert parsing.read_moment(text, UNKNOWN, end=True) == DAY


@pytest.mark.parametrize("text", ["2027-01-24T14:30:00Z", "24/01/2027 14h30", "1/24/27 2:30 PM", "46411.604166667"])
def test_times_of_day(text):
    assert parsing.read_moment(text, UNKNOWN) == datetime(2027, 1, 24, 14, 30)


@pytest.mark.parametrize("text", ["24/01", "Jan 2027", "040127", "27-01-15", "30/02/2027", "2027-01-24 25:00", "W60"])
def test_no_moment(text):
    with pytest.raises(BadValue):
        parsing.read_moment(text, UNKNOWN)


def test_durations_shares_and_holidays():
    assert [parsing.read_hours(text) for text in ("8", "8h", "1:30", "1h 30m", "45 min", "1d")] == [
        8,
        8,
        1.5,
        1.5,
        0.75,
        24,
    ]
    assert {parsing.read_share(text) for text in ("75%", "75", "0,75", "75 %")} == {0.75}
    assert parsing.read_holidays("Jan 24, 2027, 2027-01-25 - 2027-01-26") == (
        DAY,
        date(2027, 1, 25),
        date(2027, 1, 26),
    )


def test_days_and_shifts():
    assert parsing.read_days("Segunda-feira a sexta-feira") == parsing.read_days("Monday to Friday") == (0, 1, 2, 3, 4)
    assert parsing.read_days("Sat–Mon, Wed") == (0, 2, 5, 6)
    assert parsing.read_shifts("6-14; 10pm to 6am") == ((360, 840), (1320, 1800))
    assert parsing.read_shifts("22:00-02:00, 02:30-06:00") == ((1320, 1560), (1590, 1800))
    assert parsing.read_shifts("22:00-06:00, 08:00-16:00") == ((480, 960), (1320, 1800))


@given(st.sets(st.integers(0, 6), min_size=1))
def test_days_read_back(days):
    assert parsing.read_days(parsing.days_text(days)) == tuple(sorted(days))


@given(st.integers(0, 1439), st.sets(st.integers(1, 1440), min_size=1, max_size=5))
def test_shifts_read_back(first, offsets):
    # A shift until 13:59 is read as one until 14:00.
    edges = [edge for edge in (first, *(first + offset for offset in sorted(offsets))) if edge % 60 != 59]
    shifts = tuple(span for span in zip(edges[::2], edges[1::2], strict=False) if span[0] < 1440)
    assume(shifts)
    assert parsing.read_shifts(parsing.shifts_text(shifts)) == shifts


@given(st.text("0123456789 ,.:-/%ehwWjan٣²", max_size=14))
def test_any_text_is_read_or_refused(text):
    for name in ("number", "count", "hours", "share", "moment", "holidays", "days", "shifts"):
        with suppress(BadValue):
            assert getattr(parsing, f"read_{name}")(text) is not None
