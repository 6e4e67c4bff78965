"""Not every row is an order, not all of an order is still to weave, and an order may have several deliveries."""

from dataclasses import replace
from datetime import date

import pytest

from planner.files.book_writer import write_book
from planner.files.reading import read_book
from planner.files.reading.rows.statuses import is_closed
from planner.model.book import Unit
from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, LATER, ORDERS, ROWS, cells, notes, orders, questions

A, B, C = ["W-1", 16, DAY], ["W-2", 24, LATER], ["W-3", 8, LATER]


def names(reading):
    return [name for name, *_ in orders(reading)]


@pytest.mark.parametrize(
    "rows",
    [
        [["Acme (2)", 40], A, B, ["Brix (1)", 8], C],
        [["Acme", 40], A, B, ["Brix", 8], C],
        [["Acme", 16], A, ["Brix", 24], B, ["Cole", 8], C],
        [["January 2027 (3)", 48], ["    Acme (2)", 40], A, B, ["    Brix (1)", 8], C],
        [["All", 48], ["Acme", 40], A, B, ["Brix", 8], C],
        [["Acme", 40, LATER], A, B, ["Brix", 8, LATER], C],
        [["SO-1", 48], ["SO-100", 40], A, B, ["SO-101", 8], C],
        [[None, 40, None, "Acme"], A, B, [None, 8, None, "Brix"], C],
        [["Acme", "40,04"], A, B, [], ["Brix", 8], C, ["Total", 48]],
        [["Total", 48], A, B, C],
        [["Acme (2)", 45], A, B, ["Brix (1)", 9], C],
        [["Acme", 40], A[:2], B, ["Brix", 8], C[:2]],
        [A, B, ["Acme", 40], C, ["Brix", 8]],
        [A, B, [None, 40], C, [None, 8], [None, 48]],
        [A, B, ["Carried forward", 40], HEAD, ["Brought forward", 40], C],
        [["ACME"], A, B, ["BRIX"], C],
        [A, B, ["Zwischensumme", 40], C, ["Summe", 8], ["Gesamt", 48], ["Seite 1 von 1"]],
        [A, B, C, ["Genel Toplam", 48]],
        [A, B, ["Sous-total Acme", 40], C, ["Totale complessivo", 48]],
    ],
)
def test_group_rows_are_left_out_with_a_note(read, rows):
    reading = read([[*HEAD, "Customer"], *rows])
    assert names(reading) == ["W-1", "W-2", "W-3"]
    assert "left out" in reading.warnings[0]


@pytest.mark.parametrize(
    "rows",
    [
        [["W-0", 48], A, B, C],
        [["W-0", 48, LATER], A, B, C],
        [A, B, ["Sample", 8], C],
        [["Sample", 41], A, B],
        [["Sample", 40], A, B, ["W-9", 5], C],
        [["RUSH", 48, DAY], A, B, C],
        [["Alpha", 16], ["Beta", 8, DAY], ["Gamma", 8, DAY]],
        [["4711", 8, DAY], ["4711 (1)", 16, DAY], ["4712", 16, DAY]],
        [["P", 4], ["Q", 4], ["R", 8], ["S", 5], ["T", 5]],
        [["Sample", 40], A, B, C],
    ],
)
def test_an_order_that_happens_to_be_a_sum_stays(read, rows):
    assert names(read([HEAD, *rows])) == [row[0] for row in rows]


def test_a_folded_group_is_asked_about(read):
    assert cells(read([HEAD, ["Acme (2)", 40], A, B, ["Brix (7)", 300], ["Cole (1)", 8], C])) == ["A5"]


@pytest.mark.parametrize(
    "above",
    [
        [HEAD, ["AUFNR", "ARBEI", "GLTRP"]],
        [HEAD, ["Encomenda", "Horas", "Prazo"]],
        [HEAD, ["name", "planned_qty", "date_deadline"], ["Data", "Float", "Date"], ["Yes", "Yes", "No"]],
        [HEAD, ["Text", "Number", "Date"]],
        [HEAD, ["varchar(20)", "decimal(10,2)", "datetime"]],
        [HEAD, [1, 2, 3]],
        [HEAD, ["订单", "工时", "交期"]],
        [["order_id", "hours", "due_date"], ["Order", "Hours", "Due"]],
    ],
)
def test_a_second_header_row(read, above):
    assert orders(read([*above, *ROWS[1:]])) == ORDERS


def test_a_second_header_row_on_the_other_sheets(read):
    looms = [["Loom", "RPM"], ["res_id", "rate_val"], ["T1", 500]]
    stops = [["Loom", "From", "To"], ["res_id", "start_dt", "end_dt"], ["T1", DAY, DAY]]
    book = read({"Orders": ROWS, "Looms": looms, "Stops": stops}).book
    assert ([loom.name for loom in book.looms], len(book.stops)) == (["T1"], 1)


def left_of(read, headers, values, **options):
    rows = [["Order", *headers, "Picks/cm", "Due"], ["A", *values, 20, DAY]]
    reading = read(rows, looms=1, rpm=500, **options)
    assert not reading.faults, list(map(str, reading.faults))
    return reading.book.orders[0].quantity - reading.book.orders[0].woven


@pytest.mark.parametrize(
    ("headers", "values"),
    [
        (["Metres", "Woven"], [1200, 960]),
        (["Metres", "Balance"], [1200, 240]),
        (["Ordered (m)", "Woven (m)"], [1200, 960]),
        (["Metres ordered", "Metres to weave"], [1200, 240]),
        (["Qty (m)", "Produced qty"], [1200, 960]),
        (["Qty (m)", "Qty delivered", "Open qty"], [1200, 960, 240]),
        (["Metres", "Woven", "Delivered"], [1200, 960, 100]),
        (["Metres", "% complete"], [1200, 80]),
        (["Metres", "Woven (%)"], [1200, 0.8]),
        (["Metres", "Woven"], [1200, "80%"]),
        (["Metres", "Remaining (yd)"], [1200, 240 / 0.9144]),
        (["Balance (m)"], [240]),
        (["Ordered", "Woven", "Remaining metres"], [1200, 960, 240]),
        (["Quantity", "UoM", "Produced"], [1200, "m", 960]),
        (["Open quantity", "Unit"], [240, "M"]),
        (["Hours", "Remaining hours"], [1200, 240]),
        (["Minutes", "Woven"], [18000, 3600]),
        (["Metros", "Metros tecidos"], [1200, 960]),
        (["Metros", "Artigo", "Tecido"], [1200, "Sarja", 960]),
        (["Metros", "Tecido (m)"], [1200, 960]),
        (["Metros", "Saldo"], ["1.200,0", "240,0"]),
        (["Target qty", "Del. qty", "Unit"], ["1.200,000", "960,000", "M"]),
        (["Order metres", "Bal."], [1200, 240]),
        (["Sollmeter", "Istmeter"], [1200, 960]),
        (["Metros", "Metros pendientes"], [1200, 240]),
        (["Metri ordinati", "Metri residui"], [1200, 240]),
        (["Mètres commandés", "Reste à tisser"], [1200, 240]),
        (["Menge (m)", "Restmenge"], [1200, 240]),
        (["Metre", "Dokunan metre"], [1200, 960]),
    ],
)
def test_only_what_is_left_is_planned(read, headers, values):
    assert left_of(read, headers, values) == pytest.approx(240)


def test_a_balance_that_is_mapped_as_the_quantity_loses_nothing_more(read):
    assert left_of(read, ["Metres", "Woven", "Balance"], [1200, 100, 1100], columns={"Balance": "metres"}) == 1100


def test_an_order_in_hours_is_as_far_on_as_its_metres(read):
    order = read([["Order", "Hours", "Metres", "Metres woven", "Due"], ["A", 50, 1000, 200, DAY]]).book.orders[0]
    assert (order.unit, order.quantity, order.woven) == (Unit.HOURS, 50, 10)


@pytest.mark.parametrize(("header", "value"), [("Balance", 18_500.5), ("Woven", "plain"), ("Delivered", DAY)])
def test_a_column_that_only_sounds_like_progress_is_pointed_out(read, header, value):
    reading = read([[*HEAD, header], ["A", 100, DAY, value]])
    assert (reading.book.orders[0].woven, "is not taken as" in reading.warnings[0]) == (0, True)


def test_tecido_is_settled_by_its_values_or_asked_about(read):
    def with_cloth(*values, **options):
        return read([[*HEAD, "Tecido"], *([f"A{n}", 500, DAY, value] for n, value in enumerate(values))], **options)

    assert [order.article for order in with_cloth("Sarja", 120).book.orders] == ["Sarja", "120"]
    assert [order.article for order in with_cloth(40112, 40113).book.orders] == ["40112", "40113"]
    assert [order.woven for order in with_cloth(0, 120).book.orders] == [0, 120]
    assert questions(with_cloth(140, 120)) == ["columns"]
    assert with_cloth(140, 120, columns={"Tecido": "woven"}).book.orders[1].woven == 120


def test_nothing_left(read):
    rows = [
        [*HEAD, "Woven", "Balance"],
        [*A, 14, 2],
        [*B, 30, -6],
        [*C, None, None],
        ["W-4", 0, "soon"],
        ["W-5", 8, DAY, 8],
    ]
    reading = read({"Orders": rows, "Looms": [["Loom", "Mounted order"], ["T1", "W-2"]]})
    assert [(order.name, order.woven) for order in reading.book.orders] == [("W-1", 14), ("W-3", 0)]
    assert "Rows 3, 5-6 are left out: nothing is left" in notes(reading)
    assert (reading.states_woven, reading.closed, reading.book.looms[0].mounted) == ({"W-1"}, {"W-2", "W-4", "W-5"}, "")
    assert "woven" in read(ROWS).absent - reading.absent


CLOSED = "Cancelled, CANCELED, On Hold, on-hold, Credit hold, Stopped, Closed, Completed, Done, Shipped, To Bill, "
CLOSED += "Fully Delivered, REL CNF DLV, REL PCNF TECO, Technically completed, On hold - no yarn, Anulada, "
CLOSED += "Concluída, Suspensa, Cerrado, Servido, Chiuso, Evaso, Sospeso, Annulée, Soldée, Livré, Fermé, Storniert, "
CLOSED += "Erledigt, FREI TABG, Gesperrt, İPTAL, Tamamlandı, KAPALI, Sevk edildi, Entregue a cliente"
OPEN = "Open, Released, In progress, Confirmed, Not Started, To Deliver and Bill, Partially delivered, Not delivered, "
OPEN += "Undelivered, Incomplete, REL PCNF PDLV, CRTD, To be shipped, Not on hold, Yarn delivered, Warping done, "
OPEN += "Não entregue, Parcialmente entregue, Por entregar, Pendiente, Non evaso, In evasione, À livrer, Ferme, "
OPEN += "Teilgeliefert, Nicht geliefert, Offen, Açık, Teslim edilmedi, Kısmen tamamlandı, Late, On time, Not planned"
OPEN += ", 50% complete, Hold released, Off hold, Completing, Concluindo, Parc. servido, Proforma invoiced"
CLOSED += ", 100% complete, Stand-by, Postponed, Concluído, Completo, Gestoppt, Beliefert, Reddedildi"


def test_which_statuses_close_an_order():
    assert [status for status in CLOSED.split(", ") if not is_closed(status)] == []
    assert [status for status in OPEN.split(", ") if is_closed(status)] == []


@pytest.mark.parametrize("header", ["Status", "System status", "Estado", "Stato", "Statut", "Auftragsstatus", "Durum"])
def test_statuses_are_listed_and_can_be_overruled(read, header):
    rows = [[*HEAD, header], [*A, "Open"], [*B, "On Hold"], [*C, "on hold"]]
    reading = read(rows)
    assert [(status.text, status.rows, status.planned) for status in reading.statuses] == [
        ("Open", 1, True),
        ("On Hold", 2, False),
    ]
    assert (names(reading), reading.book.orders[0].extra) == (["W-1"], ((header, "Open"),))
    assert names(read(rows, statuses={"ON HOLD": True, "open": False})) == ["W-2", "W-3"]
    assert len(names(read(rows, columns={header: "none"}))) == 3


def test_two_status_columns_a_flag_and_a_mapped_one(read):
    assert names(read([[*HEAD, "System status", "User status"], [*A, "REL", "HOLD"], [*B, "REL"]])) == ["W-2"]
    assert names(read([[*HEAD, "Cancelled"], [*A, "X"], B, [*C, False]])) == ["W-2", "W-3"]
    assert names(read([[*HEAD, "Phase"], [*A, "Closed"], B], columns={"Phase": "status"})) == ["W-2"]
    assert names(read([[*HEAD, "Status"], ["W-1", "#N/A", "never", "Cancelled"], B])) == ["W-2"]


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([["Line"], ["S", 16, DAY, 1], ["S", 24, LATER, 2], ["T", 8, DAY, 1]], ["S/1", "S/2", "T/1"]),
        ([["Pos."], ["S", 16, DAY, "000010"], ["S", 24, DAY, "000020"]], ["S/10", "S/20"]),
        ([["Delivery no."], ["S", 16, DAY, 1], ["S", 24, DAY, 2]], ["S/1", "S/2"]),
        ([["Item"], ["S", 16, DAY, 10], ["S", 24, DAY, 20]], ["S/10", "S/20"]),
        ([["Item", "Schedule line"], ["S", 16, DAY, 10, 1], ["S", 24, DAY, 10, 2], ["S", 8, DAY, 20, 1]], None),
        ([["Linha"], ["S", 16, DAY, "a"], [None, 24, LATER, "b"]], ["S/a", "S/b"]),
        ([["Line"], ["S", 40], ["S", 16, DAY, 1], ["S", 24, LATER, 2]], ["S/1", "S/2"]),
        ([[], ["S", 16, DAY], ["S", 24, LATER], ["T", 8, DAY]], ["S/2027-01-24", "S/2027-02-15", "T"]),
        ([["Line"], ["S", 16, DAY, 1], ["S", 24, LATER, 1]], ["S/1/2027-01-24", "S/1/2027-02-15"]),
        ([["Line"], ["S", 16, DAY, "Home"], ["T", 24, LATER, "Apparel"]], ["S", "T"]),
    ],
)
def test_deliveries(read, rows, expected):
    reading = read([[*HEAD, *rows[0]], *rows[1:]])
    assert names(reading) == (expected or ["S/10.1", "S/10.2", "S/20.1"])
    assert {order.whole_name for order in reading.book.orders} <= {"S", "T"}


def test_a_repeat_that_may_be_a_mistake_is_one_question(read):
    rows = [HEAD, ["S", 16, DAY], ["T", 8, DAY], ["S", 24, LATER], ["T", 8, DAY]]
    assert questions(read(rows)) == ["deliveries"] * 2
    assert names(read(rows, deliveries=True)) == ["S/2027-01-24", "T/2027-01-24", "S/2027-02-15", "T/2027-01-24.2"]
    assert questions(read(rows, deliveries=False)) == ["", ""]


def test_reload_finds_each_delivery_again(read):
    first, second = ["S", 16, DAY], ["S", 24, LATER]
    mill = read([HEAD, first, second], looms=1).book
    moved = ["S", 24, date(2027, 3, 1)]
    assert names(read([HEAD, second], mill=mill)) == ["S/2027-02-15"]
    assert names(read([HEAD, moved, first], mill=mill)) == ["S/2027-02-15", "S/2027-01-24"]
    assert names(read([HEAD, first, ["S", 5, moved[2]]], mill=mill))[1] == "S/2027-03-01"
    whole = replace(mill, orders=(replace(mill.orders[0], name="S", line=""),))
    assert names(read([HEAD, first, second], mill=whole)) == ["S", "S/2027-02-15"]
    assert names(read([[*HEAD, "Line"], [*first, 1]], mill=whole)) == ["S"]
    lined = read([[*HEAD, "Item"], [*first, 10], [*second, 20]], looms=1).book
    assert names(read([[*HEAD, "Item"], [*second, 20]], mill=lined)) == ["S/20"]


def test_a_loom_that_names_the_order_holds_its_first_delivery(read):
    book = {
        "Orders": [[*HEAD, "Line"], ["S", 1, LATER, 1], ["S", 1, DAY, 2]],
        "Looms": [["Loom", "Order"], ["T1", "S"]],
    }
    assert read(book).book.looms[0].mounted == "S/2"


@pytest.mark.parametrize("write", writers.FORMATS)
def test_an_order_systems_list_in_every_format(read, write):
    rows = [
        ["Order", "Line", "Hours", "Woven", "Due", "Status", "Customer"],
        ["Acme (3)", None, 48],
        ["S-1", 1, 16, 4, DAY, "Open", "#N/A"],
        ["S-1", 2, 24, 0, "00.00.0000", "Open"],
        ["S-2", 1, 8, 0, DAY, "Cancelled"],
    ]
    reading = read(write({"Orders": rows}), looms=2)
    assert orders(reading) == [("S-1/1", 16, DAY), ("S-1/2", 24, None)]
    assert reading.summary == (
        "1 order in 2 deliveries; 36 h to weave, of 40 h ordered; due 24 Jan 2027; 2 looms; 2 rows left out."
    )


def test_an_order_whose_first_line_alone_has_its_name_date_and_status(read):
    rows = [
        ["Order", "Due", "Status", "Order Lines/Product", "Hours"],
        ["S", DAY, "Open", "Twill", 8],
        [None, None, None, "Satin", 4],
        ["T", LATER, "Cancelled", "Twill", 2],
        [None, None, None, "Satin", 1],
    ]
    reading = read(rows, columns={"D": "article"})
    assert orders(reading) == [("S/2027-01-24", 8, DAY), ("S/2027-01-24.2", 4, DAY)]
    assert "further line of the order above. Rows: 3, 5." in notes(reading)


def test_an_empty_balance_and_a_remark_that_cancels_are_pointed_out(read):
    reading = read([[*HEAD, "Balance", "Notes"], [*A, None, "rush"], [*B, 4, "cancelled"]])
    assert "is planned whole. Rows: 2." in notes(reading)
    assert "and they are planned too. Rows: 3." in notes(reading)


def test_a_sum_in_the_middle_of_a_plain_list_stays_and_is_pointed_out(read):
    reading = read([HEAD, A, ["Stock", 32], B, C])
    assert (len(orders(reading)), "If they are, leave them out. Rows: 3." in notes(reading)) == (4, True)


@pytest.mark.parametrize(
    "rows",
    [
        [["Mill", 48, LATER], *([f"  {name}", *rest] for name, *rest in (A, B, C))],
        [A, B, ["*", 40], C, ["*", 8], ["**", 48]],
        [[*A, "Acme"], [*B, "Acme"], [None, 40, None, "Acme"], [*C, "Brix"], [None, 8, None, "Brix"]],
    ],
)
def test_totals_that_are_known_by_an_indent_a_star_or_their_label(read, rows):
    assert names(read([[*HEAD, "Customer"], *rows])) == ["W-1", "W-2", "W-3"]


def test_it_takes_three_groups_whose_names_could_be_orders(read):
    rows = [HEAD, [100, 40], [45001, *A[1:]], [45002, *B[1:]], [200, 8], [45003, *C[1:]]]
    assert cells(read(rows)) == ["A2", "A5"]
    assert names(read([*rows, [300, 5], [45004, 5, DAY]])) == ["45001", "45002", "45003", "45004"]


def test_headings_whose_sums_are_not_their_orders_are_pointed_out(read):
    reading = read([HEAD, ["Acme", 45], A, B, ["Brix", 9], C])
    assert (len(orders(reading)), "If they are, leave them out. Rows: 2, 5." in notes(reading)) == (5, True)


def test_what_only_a_groups_row_says_holds_for_its_orders(read):
    by_article = read([["Article", *HEAD], ["Twill"], [None, *A], [None, *B], ["Satin"], [None, *C]])
    assert [order.article for order in by_article.book.orders] == ["Twill", "Twill", "Satin"]
    by_status = [["Status", *HEAD], ["Open", None, 40], [None, *A], [None, *B], ["Closed", None, 8], [None, *C]]
    assert names(read(by_status)) == ["W-1", "W-2"]


def test_a_balance_is_believed_under_either_decimal_mark(read):
    assert left_of(read, ["Metros", "Saldo"], ["1.200", "240"], decimal=",") == 240


@pytest.mark.parametrize(
    ("header", "value", "is_told"),
    [("Hours spent", 4, True), ("Yarn qty", 900, False), ("Completion", DAY, False)],
)
def test_an_unknown_column_that_may_be_progress_is_pointed_out(read, header, value, is_told):
    reading = read([[*HEAD, header], [*A, value]])
    assert (reading.book.orders[0].woven, "what is left, say so" in notes(reading)) == (0, is_told)


@pytest.mark.parametrize("mark", ['"', "''", "〃", "Idem"])
def test_a_ditto_mark_repeats_the_cell_above(read, mark):
    reading = read([[*HEAD, "Article"], [*A, "Twill"], [mark, 24, LATER, mark], ["W-3", 8, mark, mark]])
    assert orders(reading) == [("W-1/2027-01-24", 16, DAY), ("W-1/2027-02-15", 24, LATER), ("W-3", 8, LATER)]
    assert {order.article for order in reading.book.orders} == {"Twill"}
    assert "read as the cell above it. Rows: 3-4." in notes(reading)
    assert cells(read([HEAD, [mark, 24, LATER], A])) == ["A2"]


@pytest.mark.parametrize(("header", "yes", "no"), [("Active", True, False), ("Ativa?", "Sim", "Não"), ("Aktiv", 1, 0)])
def test_a_no_under_active_closes_an_order(read, header, yes, no):
    rows = [[*HEAD, header], [*A, yes], [*B, no], C]
    reading = read(rows)
    assert names(reading) == ["W-1", "W-3"]
    assert f"Row 3 is left out: the status is {header}: " in notes(reading)
    assert names(read(rows, statuses={reading.statuses[0].text: True})) == ["W-1", "W-2", "W-3"]


def test_a_written_book_keeps_names_like_ditto_marks_and_an_inactive_order_that_is_planned(read, tmp_path):
    book = read([[*HEAD, "Active"], [*A, True], [*B, False], [*C, True]], statuses={"Active: FALSE": True}).book
    renamed = (replace(order, name=name) for order, name in zip(book.orders, ['"""', '"', "idem"], strict=True))
    write_book(replace(book, orders=tuple(renamed)), tmp_path / "book.xlsx")
    assert names(read_book(tmp_path / "book.xlsx")) == ['"""', '"', "idem"]
