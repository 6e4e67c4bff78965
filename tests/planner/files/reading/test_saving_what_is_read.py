"""Whatever a reader gives can be saved, opened again and exported."""

import json
from datetime import UTC, date, datetime, time, timedelta, timezone

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from planner.files import saved
from planner.files.export import export_schedule
from planner.files.reading import ReadOptions, open_sheets, read_sheets
from planner.files.reading.sheet import Broken, Padded, Sheet
from planner.model.plan import Document, Plan
from planner.schema.tables import TABLES
from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, ROWS

OPTIONS = ReadOptions(looms=1, start=date(2027, 1, 4), dates="dmy", decimal=".")
ZONES = st.sampled_from([None, UTC, timezone(timedelta(hours=5, minutes=30))])
# Every kind of cell that a format can give, and the texts that are nearly dates, numbers and units.
CELLS = st.one_of(
    st.none(),
    st.booleans(),
    st.floats(),
    st.integers(-(10**30), 10**30),
    st.integers(0, 50),
    st.dates(),
    st.datetimes(timezones=ZONES),
    st.datetimes(datetime(2027, 1, 1), datetime(2027, 3, 1), timezones=ZONES),
    st.times(timezones=ZONES),
    st.timedeltas(timedelta(-99_999), timedelta(3_000_000)),
    st.text(st.characters(), max_size=6),
    st.text("0123456789.,:/- %ehmTZ+KW²٣", max_size=12),
    st.sampled_from(["2027-01-05T10:00:00+01:00", "1e308", "period 9999999", "Mon", "to", "yes"]),
    st.sampled_from([Broken("#N/A"), Broken("=A1", uncalculated=True), Padded(7, "007")]),
)
PLACES = [(name, header.english) for name, schema in TABLES.items() for header in schema.headers.values()]
SOUND = {
    "orders": dict(zip(HEAD, ROWS[1], strict=True)),
    "articles": {"Article": "a", "Warp": "w"},
    "looms": {"Loom": "T1"},
    "stops": {"From": DAY, "To": DAY},
    "changeovers": {"From article": "a", "To article": "b"},
    "priorities": {"Priority": "A", "Counts": 3},
    "extra_shifts": {"From": DAY, "To": DAY},
    "beams": {"Warp": "w", "Metres": 900},
    "settings": {"Period": 8},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("saved")


def saved_and_opened(book, folder):
    saved.save(Document(plan=Plan(book=book)), folder / "plan.loomplan")
    return saved.load(folder / "plan.loomplan").plan.book


@settings(max_examples=200)
@given(place=st.sampled_from(PLACES), cell=CELLS, kept=CELLS, only_text=st.booleans())
def test_any_cell_in_any_column(folder, place, cell, kept, only_text):
    tables = {name: dict(cells) for name, cells in SOUND.items()}
    tables[place[0]][place[1]], tables["orders"]["Remarks"] = cell, kept
    sheets = []
    for name, cells in tables.items():
        rows = list(map(list, cells.items())) if name == "settings" else [list(cells), list(cells.values())]
        sheets.append(Sheet(name, rows, width=len(rows[0]), only_text=only_text))
    if (book := read_sheets(sheets, OPTIONS).book) is not None:
        assert saved_and_opened(book, folder) == book


@pytest.mark.parametrize("write", [writers.flat_ods, writers.xml2003])
def test_a_date_with_a_time_zone_in_a_kept_column(write, folder):
    data = write({"Orders": [[*HEAD, "Entered"], [*ROWS[1], date(2026, 12, 1)]]})
    text = data.decode().replace("2026-12-01", "2026-12-01T09:30:00+01:00")
    book = read_sheets(open_sheets(text), OPTIONS).book
    assert saved_and_opened(book, folder).orders[0].extra == (("Entered", datetime(2026, 12, 1, 9, 30)),)
    export_schedule(Plan(book=book), folder / "export.xlsx")


@pytest.mark.parametrize("zone", ["+01:00", "Z", ".250000-03:30"])
def test_a_plan_that_was_saved_with_one_opens(zone, folder):
    order = {"name": "A", "quantity": 8, "extra": [["Entered", {"date": f"2026-12-01T09:30:00{zone}"}]]}
    contents = {"format": "loomplan", "version": 1, "plan": {"book": {"orders": [order], "looms": [{"name": "L1"}]}}}
    (folder / "old.loomplan").write_text(json.dumps(contents))
    entered = saved.load(folder / "old.loomplan").plan.book.orders[0].extra[0][1]
    assert (entered.date(), entered.time().replace(microsecond=0), entered.tzinfo) == (
        date(2026, 12, 1),
        time(9, 30),
        None,
    )
