from datetime import date, datetime, timedelta

from hypothesis import given, settings

from planner.model.book import Settings
from planner.model.calendar import Calendar
from tests.planner.plans import MONDAY, calendars

TWO_SHIFTS = Calendar(Settings(start=MONDAY, working_days=(0, 1, 2, 3, 4), working_hours=((360, 1320),)))


def working_ticks(rules, first, days):
    """Every ten minutes of working time, found the slow way."""
    for day in (first + timedelta(days=number) for number in range(days)):
        if day.weekday() in rules.working_days and day.date() not in rules.holidays:
            for start, end in rules.working_hours:
                yield from (day + timedelta(minutes=minute) for minute in range(start, end, 10))


@settings(max_examples=60)
@given(calendars)
def test_periods_are_those_that_a_walk_along_the_clock_finds(rules):
    calendar, size = Calendar(rules), round(rules.period_hours * 6)
    ticks = list(working_ticks(rules, datetime(2026, 11, 1), 160))
    origin = sum(tick < rules.start for tick in ticks)
    for period in range(max(-(origin // size), -20), min((len(ticks) - origin) // size, 20)):
        own = ticks[origin + period * size :][:size]
        assert calendar.start_of(period) == own[0]
        assert calendar.end_of(period) == own[-1] + timedelta(minutes=10)
        assert calendar.position(own[0]) == period
        assert calendar.release(own[0]) == max(period, 0)
        assert calendar.release(own[1]) == max(period + 1, 0)
        assert calendar.due(own[-1]) == period
        assert calendar.due(calendar.end_of(period)) == period + 1


def test_a_release_is_its_days_start_and_a_due_date_its_end():
    assert TWO_SHIFTS.start_of(0) == datetime(2027, 1, 4, 6)
    assert TWO_SHIFTS.release(date(2027, 1, 9)) == 10
    assert TWO_SHIFTS.due(date(2027, 1, 12)) == 14
    assert TWO_SHIFTS.due(date(2026, 12, 30)) == -4


def test_a_night_shift_belongs_to_the_day_on_which_it_begins():
    rules = Settings(start=datetime(2027, 1, 4, 12), working_hours=((1320, 1800),), holidays=(date(2027, 1, 5),))
    nights = Calendar(rules)
    assert nights.end_of(0) == datetime(2027, 1, 5, 6)
    assert nights.start_of(1) == datetime(2027, 1, 6, 22)


def test_a_clock_change_moves_nothing():
    calendar = Calendar(Settings(start=datetime(2027, 3, 26)))
    assert calendar.start_of(9) == datetime(2027, 3, 29)


def test_a_span_rounds_outwards_unless_it_has_no_working_time():
    assert TWO_SHIFTS.span(datetime(2027, 1, 4, 13), datetime(2027, 1, 4, 15)) == (0, 2)
    days = Calendar(Settings(start=MONDAY, period_hours=24, working_hours=((360, 1320),)))
    start, end = days.span(datetime(2027, 1, 4, 23), datetime(2027, 1, 5, 5))
    assert start == end


def test_the_ends_of_time_do_not_overflow():
    assert TWO_SHIFTS.due(date.max) > 10**6
    assert TWO_SHIFTS.start_of(10**12).year == 9999
    assert TWO_SHIFTS.end_of(-(10**12)).year == 1
