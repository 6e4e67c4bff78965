from datetime import date, time

import pytest

from planner.model.book import Unit
from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, LATER, ORDERS, ROWS, cells, notes, orders, questions

FIRST, SECOND = ROWS[1:]


def merged(rows, *spans):
    return writers.xlsx({"Orders": rows}, lambda book: [book["Orders"].merge_cells(span) for span in spans])


@pytest.mark.parametrize(
    "header",
    [
        ["N.º da Encomenda", "Horas de tear", "Dt. Entrega"],
        ["ORDERNO", "loom_hours", "DueDate"],
        ["Order #", "Quantity (h)", "Delivery\ndate (dd/mm/yyyy)"],
        ["O.F.", "Tempo [horas]", "PRAZO\xa0"],
        ["Nº OF", "Duration in hours", "Data de entrega:"],
        ["Job", "Hours*", "Deadline"],
    ],
)
def test_headers_in_many_spellings(read, header):
    assert orders(read([header, FIRST, SECOND])) == ORDERS


@pytest.mark.parametrize("header", ["Quantity", "Hours (days)", "Qty (kg)", "Metres (000)", "Duration", "Weight"])
def test_a_quantity_without_a_usable_unit_is_taken_only_when_mapped(read, header):
    rows = [["Order", header, "Due"], FIRST, SECOND]
    assert questions(read(rows)) == ["columns"]
    assert orders(read(rows, columns={header: "Horas"})) == orders(read(rows, columns={"B": "hours"})) == ORDERS


def test_weight_and_priority_are_late_penalties_only_when_that_is_asked(read):
    rows = [[*HEAD, "Peso", "Priority"], [*FIRST, 220, 3]]
    reading = read(rows)
    assert reading.book.orders[0].late_penalty is None
    assert (reading.book.orders[0].extra, reading.book.orders[0].priority) == ((("Peso", 220),), "3")
    assert len(reading.warnings) == 1
    assert read(rows, columns={"priority": "late penalty"}).book.orders[0].late_penalty == 3


def test_a_wrong_mapping_is_a_fault(read):
    assert "Nowhere" in read(ROWS, columns={"Nowhere": "due"}).faults[0].remedy
    assert "Late penalty" in read(ROWS, columns={"Due": "colour"}).faults[0].remedy


def test_two_columns_that_look_like_due(read):
    rows = [[*HEAD, "Delivery date"], [*FIRST, LATER]]
    assert questions(read(rows)) == ["columns"]
    assert orders(read(rows, columns={"Delivery date": "none"})) == [("A1", 10, DAY)]
    order = read(rows, columns={"Delivery date": "due"}).book.orders[0]
    assert (order.due, order.extra) == (LATER, (("Due (not used)", DAY),))
    assert orders(read([[*HEAD, "Due (not used)"], [*FIRST, LATER]])) == [("A1", 10, DAY)]


def test_several_quantity_columns(read):
    head = ["Order", "Hours", "Metres", "Periods", "Picks/inch", "Due"]
    mixed = read([head, ["A", 5, None, None, None, DAY], ["B", 0, 90, None, 50.8, DAY], ["C", None, None, 2, None, 4]])
    assert [order.unit for order in mixed.book.orders] == [Unit.HOURS, Unit.METRES, Unit.PERIODS]
    assert mixed.book.orders[1].picks_per_cm == 20
    both = [head, ["A", 5, 90, None, 50, DAY]]
    assert questions(read(both)) == ["columns"]
    assert orders(read(both, columns={"Metres": "metres"})) == [("A", 90, DAY)]
    assert orders(read([["Order", "Hours", "Metres", "Due"], ["A", 5, 90, DAY]])) == [("A", 5, DAY)]
    assert "Picks/cm" in read([["Order", "Metres", "Picks", "Due"], ["A", 90, 20, DAY]]).faults[0].remedy


def test_a_unit_column_rules_a_quantity_that_states_none(read):
    rows = [["Order", "Qty", "Unit", "Picks/cm", "Due"], ["A", 5, "m", 20, DAY], ["B", 5, "YD", 20, DAY]]
    assert [order.unit for order in read(rows, columns={"Qty": "metres"}).book.orders] == [Unit.METRES, Unit.YARDS]
    assert cells(read([*rows, ["C", 5, "pcs", 20, DAY]], columns={"Qty": "metres"})) == ["C4"]


def test_headers_over_two_rows(read):
    assert orders(read([["Order", "Loom", "Due"], ["no.", "hours", "date"], FIRST, SECOND])) == ORDERS
    assert orders(read([["Order", "Quantity", "Due"], [None, "(h)", "dd/mm/yyyy"], FIRST, SECOND])) == ORDERS
    assert questions(read([HEAD, [None, "(days)", None], FIRST])) == ["columns"]
    rows = [["Order", "Hours", "Dates", None], [None, None, "Due", "Release"], [*FIRST, date(2027, 1, 5)]]
    assert read(merged(rows, "A1:A2", "B1:B2", "C1:D1")).book.orders[0].release == date(2027, 1, 5)


def test_a_table_with_unknown_headers_or_none(read):
    columns = {"A": "order", "B": "hours", "C": "due"}
    assert orders(read([["Report"], ["Auftrag", "Stunden", "Termin"], FIRST, SECOND], columns=columns)) == ORDERS
    assert orders(read([FIRST, SECOND], columns=columns)) == ORDERS
    assert orders(read([["x", "y", "z"], ["p", "q", "r"], FIRST, SECOND], columns=columns, header_row=1)) == ORDERS


def test_a_printed_report(read):
    title = ["Open orders", None, "Mill 2"]
    rows = [title, [], HEAD, ["Customer: Acme"], FIRST, ["Acme Total", 10], ["Page 1 of 2"], title, HEAD, SECOND]
    reading = read(
        [*rows, ["Subtotal", 20.5], [None, 0], ["Grand total", 30.5, LATER], [None, 30.5], ["Printed by ERP"]]
    )
    assert orders(reading) == ORDERS
    assert sorted(row + 1 for _, row in reading.left_out) == [1, 4, 6, 7, 8, 9, 11, 12, 13, 14, 15]
    assert "Rows 6, 11, 13 are left out: a total." in notes(reading)


@pytest.mark.parametrize(
    ("row", "cell"),
    [
        (["A3"], "B4"),
        (["A3", None, DAY], "B4"),
        ([None, 7, DAY], "A4"),
        ([None, 7], "A4"),
        (["2 lines", 30.5], "A4"),
        ([2, 30.5], "A4"),
        (["Total Acme", 99], "A4"),
        (["A3 second half"], "B4"),
        (["Looms", 8], "A4"),
        (["Order", "Due", "Hours"], "A4"),
    ],
)
def test_a_row_that_could_be_an_order_is_never_dropped(read, row, cell):
    assert cells(read([*ROWS, row])) == [cell]
    assert orders(read([*ROWS, row], left_out=frozenset({("Orders", 3)}))) == ORDERS


@pytest.mark.parametrize("name", ["Total", "TOTAL-5", "Total Look", "Page 3", "Order"])
def test_an_order_may_have_any_name(read, name):
    assert orders(read([*ROWS, [name, 7, DAY]]))[-1] == (name, 7, DAY)


def test_merged_cells(read):
    assert orders(read(merged([HEAD, FIRST, ["B", 2], ["See the office"]], "C2:C3", "A4:C4")))[1:] == [("B", 2, DAY)]
    assert orders(read(merged([HEAD, FIRST, [], SECOND], "A2:A3", "B2:B3", "C2:C3"))) == ORDERS
    assert cells(read(merged([HEAD, FIRST, ["B", None, DAY]], "B2:B3"))) == ["B3"]
    assert cells(read(merged([HEAD, FIRST, [None, 5, DAY]], "A2:A3"))) == ["A3"]


def test_two_sheets_that_look_like_orders(read):
    book = {"Read me": [["Hello"]], "Week 1": [HEAD, FIRST], "Week 2": [HEAD, SECOND]}
    assert questions(read(book)) == questions(read(book, sheet="Week 9"))[:1] == ["sheet"]
    assert orders(read(book, sheet="week 2")) == ORDERS[1:]
    hidden = read(writers.xlsx(book, lambda workbook: setattr(workbook["Week 1"], "sheet_state", "hidden")))
    assert orders(hidden) == ORDERS[1:]
    assert "Week 1: This sheet is not read" in hidden.warnings[0]


def test_another_status_and_hidden_columns_are_pointed_out(read):
    book = {"Orders": [[*HEAD, "Estado do pagamento"], [*FIRST, "Aberta"], [*SECOND, "Anulada"]]}
    reading = read(writers.xlsx(book, lambda book: setattr(book["Orders"].column_dimensions["B"], "hidden", True)))
    assert "closed or held, and they are planned too. Rows: 3." in notes(reading)
    assert "Hidden columns are read all the same: B." in notes(reading)


def test_a_stray_cell_far_to_the_right(read):
    reading = read(writers.xlsx({"Orders": ROWS}, lambda book: book["Orders"].cell(2, 16_384, "x")))
    assert (orders(reading), reading.warnings) == (ORDERS, ("Orders: The columns past SF are left out.",))


def test_a_header_alone_is_no_order_book(read):
    assert "no orders" in read([HEAD]).faults[0].remedy


def test_orders_that_were_sorted_above_the_header(read):
    assert cells(read([FIRST, HEAD, SECOND])) == ["A1"]


@pytest.mark.parametrize(
    ("header", "cell", "words"),
    [("Relase", DAY, "as Release"), ("Due time", time(14), "times of day"), ("Late penalty (per day)", 3, "period")],
)
def test_a_column_that_may_mean_more_than_is_read(read, header, cell, words):
    assert words in read([[*HEAD, header], [*FIRST, cell]]).warnings[0]
