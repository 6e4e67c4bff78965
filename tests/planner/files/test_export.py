from dataclasses import replace
from datetime import UTC, date, datetime, time

import openpyxl
import pytest
from openpyxl.worksheet.cell_range import CellRange
from python_calamine import CalamineWorkbook

import solver
from planner.files.export import export_schedule
from planner.files.reading import read_book
from planner.model.book import ArticleLine, LoomLine, StopLine, Unit
from planner.model.plan import Plan, PlannedRun
from planner.reports.colours import colour_code
from planner.reports.papers.page_spans import page_spans
from planner.schema.orders import with_line
from planner.solving.formulation import formulate
from tests.planner.plans import MONDAY, in_language, order, plan_of, thesis_plan, with_bound, with_settings

DATED = plan_of(
    [order("A", 20, Unit.HOURS, due=date(2027, 1, 4), extra=(("Shade", 12),)), order("B", 8, Unit.HOURS)],
    runs=[("L1", "A", 0, 4), ("L2", "B", 1, 2, True)],
    stops=[StopLine(loom="L1", start=1, end=2)],
    start=MONDAY,
)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("export") / "schedule.xlsx"


def exported(plan, path):
    export_schedule(plan, path)
    return openpyxl.load_workbook(path)


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_schedule_sheet_alone_prices_to_the_cost(path):
    workbook = exported(with_bound(thesis_plan()), path)
    header, *rows = workbook["Schedule"].values
    assert workbook.sheetnames == ["Schedule", "Gantt", "Orders", "Summary"]
    assert header[:4] == ("Loom", "Order", "Start", "End")
    pricing = solver.price(formulate(thesis_plan()).problem, [solver.Run(*row[:4]) for row in rows])
    assert (pricing.cost, pricing.faults) == (35, ())
    assert sum(row["Setup cost"] + row["Late cost"] for row in records(workbook["Schedule"])) == 35
    summary = dict(workbook["Summary"].values)
    assert [summary[key] for key in ("Cost", "Lower bound", "Proved the best possible", "Edited by hand")] == [
        35,
        35,
        "Yes",
        "No",
    ]


def test_dates_are_dates_and_orders_keep_their_own_columns(path):
    workbook = exported(DATED, path)
    first, second = records(workbook["Schedule"])
    assert (first["Start"], first["End"], first["Quantity"]) == (MONDAY, datetime(2027, 1, 5, 8), 20)
    assert (first["Pinned"], second["Pinned"]) == (None, "Yes")
    late = records(workbook["Orders"])[0]
    assert [late[key] for key in ("Hours", "Shade", "Status", "Periods late", "Days late", "Looms")] == [
        20,
        12,
        "Late",
        1,
        0.3,
        "L1",
    ]


def test_the_gantt_marks_stops_and_late_work(path):
    gantt = exported(DATED, path)["Gantt"]
    assert [cell.value for cell in gantt[4]] == ["L1", "A", "stop", "A", "! A"]
    assert gantt["B4"].fill.fgColor == gantt["D4"].fill.fgColor != gantt["C5"].fill.fgColor
    assert [gantt[cell].fill.fgColor.rgb[2:] for cell in ("B4", "E4")] == [colour_code("A", deep=d) for d in (0, 1)]
    assert (gantt["B4"].border.left.style, gantt["D4"].border.left.style) == ("thick", None)


def test_every_sheet_is_set_up_to_read_and_print(path):
    workbook = exported(DATED, path)
    assert all(sheet.freeze_panes and sheet.page_setup.fitToWidth == 1 and sheet.oddFooter for sheet in workbook)
    assert all(sheet.auto_filter.ref and sheet.print_title_rows for sheet in workbook.worksheets[:3])


@pytest.mark.parametrize("metres", [1000, 1001.337, 1049.99])
def test_an_orders_quantities_add_up_to_what_was_ordered(path, metres):
    looms = [LoomLine(name="slow", rpm=410), LoomLine(name="fast", rpm=655, efficiency=0.9)]
    runs = [("slow", "A", 0, 7), ("fast", "A", 0, 2), ("fast", "A", 3, 6)]
    plan = plan_of([order("A", metres, Unit.METRES, picks_per_cm=23)], looms, runs, setup_hours=2)
    quantities = [row["Quantity"] for row in records(exported(plan, path)["Schedule"])]
    assert sum(quantities) == pytest.approx(metres, abs=1e-9)
    assert quantities[1] == pytest.approx(14 * 655 * 60 * 0.9 / 2300, rel=0.03)


def test_users_text_stays_text(path):
    names = ["=1+1", "#N/A", "007", "<b>x</b>", "a\x01\rb", "_x0041_", "Lã 東", " padded "]
    odd = (("=A1", "\uffff\ud800" + "x" * 40_000), ("Old", date(1, 1, 1)), ("Far", float("inf")))
    runs = [("L1", name, place, place + 1) for place, name in enumerate(names)]
    workbook = exported(plan_of([order(name, 1, customer=name, extra=odd) for name in names], runs=runs), path)
    assert {cell.data_type for sheet in workbook for row in sheet for cell in row} <= {"s", "n"}
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Schedule").to_python()
    assert [row[1] for row in rows[1:]] == names


@pytest.mark.parametrize(
    ("runs", "words"),
    [
        ((), "Incomplete: 3 orders"),
        (thesis_plan().runs[1:], "Incomplete: 1 order"),
        ((*thesis_plan().runs, PlannedRun("L1", "T2", -3, 9), PlannedRun("gone", "T2", 0, 1)), "Not valid"),
    ],
)
def test_a_plan_that_is_not_fit_to_weave_says_so(path, runs, words):
    workbook = exported(replace(with_bound(thesis_plan()), runs=runs, edited=True), path)
    summary = dict(workbook.active.values)
    assert summary["Verdict"].startswith(words)
    assert (summary["Proved the best possible"], summary["Edited by hand"]) == ("No", "Yes")
    assert all(words in sheet.oddHeader.center.text for sheet in workbook)
    assert words in workbook["Gantt"]["A1"].value
    assert words in next(workbook["Schedule"].values)[-1]


def test_an_old_bound_is_not_exported(path):
    summary = dict(exported(with_settings(with_bound(thesis_plan()), setup_penalty=2), path)["Summary"].values)
    assert (summary["Verdict"], summary["Lower bound"]) == ("Out of date: solve again", "None for this plan")


def test_a_plan_with_no_orders_exports(path):
    assert records(exported(plan_of([]), path)["Schedule"]) == []


def test_the_export_in_portuguese(path):
    with in_language("pt"):
        workbook = exported(DATED, path)
    assert workbook.sheetnames == [
        "Programa",
        "Gantt",
        "Encomendas",
        "Resumo",
        "Listas dos teares",
        "Encomendas atrasadas",
        "Carga",
    ]
    assert next(workbook["Programa"].values)[:4] == ("Tear", "Encomenda", "Início", "Fim")
    assert workbook["Programa"]["C2"].number_format == "dd/mm/yyyy hh:mm"


def in_metres(*orders, runs, **settings):
    """A loom weaves 100 m a period."""
    looms = [LoomLine(name=name, rpm=500) for name in ("L1", "L2")]
    plan = plan_of(orders, looms, runs, start=MONDAY, **settings)
    return replace(plan, book=replace(plan.book, articles=(ArticleLine(name="twill", picks_per_cm=24),)))


def twill(name, metres, **fields):
    return order(name, metres, Unit.METRES, article="twill", **fields)


def test_the_schedule_keeps_its_columns_and_shows_the_due_date_and_whole_metres(path):
    sheet = exported(in_metres(twill("A", 150.4, due=date(2027, 1, 9)), runs=[("L1", "A", 0, 2)]), path)["Schedule"]
    assert list(records(sheet)[0].items()) == [
        *{"Loom": "L1", "Order": "A", "Start": MONDAY, "End": datetime(2027, 1, 4, 16), "Quantity": 150.4}.items(),
        *{"Unit": "m", "Setup": "Yes", "Setup hours": 0, "Setup cost": 1, "Periods late": 0, "Late cost": 0}.items(),
        *{"Article": "twill", "Customer": None, "Pinned": None, "Due": datetime(2027, 1, 9)}.items(),
    ]
    assert sheet["E2"].number_format == "#,##0"


def test_what_is_woven_is_not_scheduled_again(path):
    workbook = exported(in_metres(twill("A", 500, woven=320), runs=[("L1", "A", 0, 2)]), path)
    [line], [run] = records(workbook["Orders"]), records(workbook["Schedule"])
    assert (line["Metres"], line["Woven"], line["Left to weave"], run["Quantity"]) == (500, 320, 180, 180)


def test_an_order_with_deliveries_is_shown_whole(path):
    first, second, third = (with_line(twill("4711", 100 * n, due=n), str(n)) for n in (1, 2, 3))
    runs = [("L1", "4711/2", 0, 2), ("L1", "4711/3", 2, 5), ("L2", "B", 0, 1)]
    plan = replace(in_metres(second, twill("B", 100), third, runs=runs), finished=(replace(first, woven=100),))
    rows = records(exported(plan, path)["Orders"])
    whole = (600, datetime(2027, 1, 5, 16), "Late")
    assert [(row["Order"], row["Line"], row["Status"], *list(row.values())[-3:]) for row in rows] == [
        ("4711", "2", "On time", *whole),
        ("B", None, "On time", None, None, None),
        ("4711", "3", "Late", *whole),
    ]


@pytest.mark.parametrize("language", ["en", "pt"])
def test_the_export_of_a_book_in_metres_opens_again_as_an_order_book(path, language):
    orders = [with_line(twill("A", 300, due=date(2027, 1, 9), warp="W", beam_metres=200), n) for n in "12"]
    runs = [("L1", "A/1", 0, 3), ("L2", "A/2", 0, 3), ("L2", "B", 3, 4)]
    plan = in_metres(*orders, twill("B", 150, woven=60), runs=runs, crews=2, setup_penalty=3)
    plan = replace(plan, book=replace(plan.book, stops=(StopLine(loom="L1", start=8, end=9),)))
    with in_language(language):
        export_schedule(replace(plan, in_force=(solver.Run("L1", "B", 5, 6),)), path)
    reading = read_book(path)
    assert reading.faults == ()
    assert [replace(line, extra=(), late_penalty=None) for line in reading.book.orders] == list(
        formulate(plan).lines.values()
    )
    assert formulate(Plan(book=reading.book)).problem == formulate(plan).problem


@pytest.mark.parametrize("language", ["en", "pt"])
def test_an_orders_finish_does_not_come_back_as_its_due_date(path, language):
    with in_language(language):
        export_schedule(in_metres(twill("A", 100), runs=[("L1", "A", 0, 1)]), path)
    assert read_book(path).book.orders[0].due is None


def test_an_export_that_was_opened_again_exports_no_stale_outcome(path):
    own = (("Status", "Confirmed"), ("Finish", "Brushed"))
    orders = [with_line(twill("A", 300, woven=100, extra=own), n) for n in "12"]
    plan = in_metres(*orders, runs=[("L1", "A/1", 0, 2)])
    export_schedule(plan, path)
    done = replace(plan, runs=(*plan.runs, PlannedRun("L2", "A/2", 0, 2)))
    again = replace(done, book=read_book(path).book)
    assert list(exported(again, path)["Orders"].values) == list(exported(done, path)["Orders"].values)


def test_a_text_files_kept_numbers_and_dates_are_exported_as_such_and_its_codes_as_text(path, tmp_path):
    (book := tmp_path / "orders.csv").write_text(
        "Order;Hours;Due;Price;Confirmed;Shade\nA;8;;1234,50;25/12/2026;007\nB;8;;3,25;26/12/2026;120\n"
    )
    orders = read_book(book).draft.orders
    rows = records(exported(Plan(book=replace(DATED.book, orders=orders)), path)["Orders"])
    assert [(row["Price"], row["Confirmed"], row["Shade"]) for row in rows] == [
        (1234.5, datetime(2026, 12, 25), "007"),
        (3.25, datetime(2026, 12, 26), "120"),
    ]


def test_a_time_with_a_zone_is_exported_as_its_clock_showed_it(path):
    extra = (("Sent", datetime(2027, 1, 2, 9, tzinfo=UTC)), ("At", time(9, tzinfo=UTC)))
    [row] = records(exported(plan_of([order("A", 1, extra=extra)]), path)["Orders"])
    assert (row["Sent"], row["At"]) == (datetime(2027, 1, 2, 9), time(9))


@pytest.mark.parametrize("start", [MONDAY.replace(hour=8), None])
def test_no_label_of_the_gantt_crosses_the_edge_of_a_page(path, start):
    plan = plan_of([order("A", 100), order("B", 30)], runs=[("L1", "A", 0, 100), ("L2", "B", 20, 50)], start=start)
    gantt = exported(plan, path)["Gantt"]
    pages = [CellRange(area) for area in gantt.print_area.split(",")]
    columns = sorted(column for page in pages for column in range(page.min_col, page.max_col + 1))
    assert columns[:101] == list(range(1, 102))
    assert all(any(CellRange(page.coord).issuperset(label) for page in pages) for label in gantt.merged_cells)
    firsts = [gantt.cell(4, column) for column in sorted(max(page.min_col, 2) for page in pages)]
    assert [(cell.value, cell.border.left.style) for cell in firsts] == [("A", "thick"), ("A", None), ("A", None)]
    assert {page.min_row for page in pages} == {2}
    assert gantt.oddFooter.left.text == gantt["A1"].value


@pytest.mark.parametrize(
    ("periods", "starts"), [(range(42), [0]), (range(70), [0, 42]), (range(3, 84), [3, 42]), (range(6, 86), [6, 45])]
)
def test_a_page_begins_with_a_week_where_that_takes_no_more_pages_and_else_with_a_day(periods, starts):
    spans = page_spans(formulate(plan_of([], start=MONDAY)).calendar, periods, 42)
    assert [span.start for span in spans] == starts
    assert [period for span in spans for period in span] == list(periods)
