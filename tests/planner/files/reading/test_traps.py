"""Books that invite a wrong guess. Each is read rightly or asked about, and never misread."""

from datetime import date, time

import pytest

from planner.files.reading.rows.statuses import is_closed
from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, LATER, ORDERS, ROWS, cells, notes, orders, questions

ASKED = "asked"


def text(*rows):
    return writers.text({"": rows}, ";")


def hours(reading):
    return ASKED if reading.faults else [order.quantity for order in reading.book.orders]


@pytest.mark.parametrize(
    "rows",
    [
        [["A-1", 8, DAY, "Twill"], ["A-2", 8, DAY, "Satin"], [None, 16, None, "Voile"]],
        [["A-1", 8, DAY, "Twill"], [None, 8, None, "Voile"], ["A-2", 16, DAY, "Satin"], [None, 16, None, "Voile"]],
        [
            ["Stock", 16, None, "Twill"],
            ["A-1", 16, DAY, "Twill"],
            ["Lager", 8, None, "Satin"],
            ["A-2", 8, DAY, "Satin"],
        ],
        [["A-1", 8, DAY, "Twill"], ["A-2", 8, DAY, "Twill"], ["Stock", 16, None, "Twill"]],
        [["A-1", 8, DAY, "Twill", "Parcial"], [None, 8, None, "Satin", "Total"], ["A-2", 8, DAY, "Twill"]],
        [["A-1", 8, DAY, "Twill", "Haute"], [None, 8, None, "Satin", "Moyenne"], [None, 16, None, "Voile", "Media"]],
        [["4711 (2)", 16], ["4712", 8, DAY], ["4713", 8, DAY]],
        [["STK-9", 16], ["A-1", 8, DAY], ["A-2", 8, DAY]],
        [["A-1", 8, DAY], ["Sample (1)", 8], ["A-2", 8, DAY]],
        [["  99", 16], ["  98", 8, DAY], [" 100", 8, DAY]],
        [["Summit", 16, None, "Twill"], ["A-1", 8, DAY, "Twill"], ["Notes 2", 8, None, "Satin"]],
    ],
)
def test_a_row_that_adds_up_by_chance_is_planned(read, rows):
    assert hours(read(text([*HEAD, "Article", "Kind"], *rows))) == [row[1] for row in rows]


@pytest.mark.parametrize(
    "rows",
    [
        [["STK-1", 16], ["A-1", 8, DAY], ["A-2", 8, DAY], ["STK-2", 8], ["A-3", 8, DAY]],
        [["A-1", 8, DAY, "Twill"], [None, 8, None, "Twill"], ["A-2", 8, DAY, "Satin"], [None, 8, None, "Satin"]],
        [["A-0", 5, DAY], ["A-1", 8, DAY], ["A-2", 8, DAY], [None, 16], ["A-3", 8, DAY]],
        [["A-1", 8, DAY, "Twill"], [None, 8, None, "Total Black"]],
        [["Acme", 16], ["A-1", 8, DAY, "Twill"], ["A-2", 8, DAY, "Satin"]],
        [["Stock", 16], ["A-1", 16, DAY], ["Lager", 8], ["A-2", 8, DAY]],
        [["A-1", 16, DAY], [None, 16], ["A-2", 8, DAY], [None, 8]],
        [["Repeat (2)", 24], ["A-1", 8, DAY], ["A-2", 8, DAY]],
        [["A-1", 8, DAY, "Twill"], ["Soma", 5, None, "Satin"], [None, 4, None, "Media"]],
        [["Acme (1)"], ["A-1", 8, DAY, "Twill"], ["Brix (1)", 8], ["A-2", 8, DAY, "Satin"]],
    ],
)
def test_a_row_that_is_as_likely_a_total_is_asked_about(read, rows):
    assert hours(read(text([*HEAD, "Article"], *rows))) == ASKED


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["S", 16, DAY],
            ["S", 10, DAY, "Twill", 1],
            ["S", 6, DAY, "Satin", 2],
            ["T", 4, DAY],
            ["T", 4, DAY, "Voile", 1],
        ],
        [[None, 16, None, "Twill"], ["S1", 10, DAY], ["S2", 6, DAY], [None, 4, None, "Satin"], ["S3", 4, DAY]],
    ],
)
def test_the_heading_of_an_order_or_of_an_article_is_left_out(read, rows):
    assert hours(read([[*HEAD, "Article", "Line"], *rows])) == [10, 6, 4]


def test_the_words_for_no_date_make_it_an_order(read):
    rows = [HEAD, ["Stock", 16], ["A-1", 8, DAY], ["A-2", 8, DAY]]
    assert cells(read(rows)) == ["A2"]
    assert orders(read(rows, edits={("Orders", 1, 2): "no date"}))[0] == ("Stock", 16, None)


def test_a_stage_before_weaving_closes_no_order():
    stages = (
        "Sizing finished, Drawing-in complete, Warp delivered, Sent to weaving, Shipped to subcontractor, "
        "Rejected sample, Cancellation requested, Closed for changes, Credit check done, Design completed, Beam ready, "
        "Urdissagem concluída, Concluída a urdissagem, Entregue à tecelagem, Em espera de fio, Enviado a tejeduría, "
        "Urdido terminado, En espera de hilo, Orditura completata, Spedito in tessitura, In attesa di filato, "
        "Ourdissage terminé, Livré au tissage, En attente de fil, Schären erledigt, An Weberei geliefert, "
        "Kette fertig, Çözgü tamamlandı, Dokumaya gönderildi, İplik beklemede, Delivered to weaving, "
        "Enviada tecelagem, Yarn on hold, "
        "Order placed, Order entry complete, Hold sample, Stopped for knotting, Parada para atar"
    )
    assert [status for status in stages.split(", ") if is_closed(status)] == []
    closed = "On hold - credit, Cancelled by customer, Weaving completed, Anulada (cliente), Em espera, Blocked: price"
    assert [status for status in closed.split(", ") if not is_closed(status)] == []


@pytest.mark.parametrize("header", ["Warping done", "Yarn delivered", "Urdissagem concluída", "Muster versandt"])
def test_a_yes_under_a_stage_closes_no_order(read, header):
    assert hours(read(text([*HEAD, header], ["A", 8, DAY, "Yes"], ["B", 4, DAY, "No"]))) == [8, 4]


def test_a_status_beside_a_stage_is_of_that_stage(read):
    rows = [
        ["A", 8, DAY, "Warping", "Completed"],
        ["B", 4, DAY, "Warping", "Cancelled"],
        ["C", 2, DAY, "Weaving", "Done"],
    ]
    assert hours(read([[*HEAD, "Operation", "Status"], *rows])) == [8]
    assert hours(read([[*HEAD, "Operation", "Status (yarn)"], *rows])) == [8, 4, 2]


@pytest.mark.parametrize(("below", "cell"), [("Status", "Completed"), ("Done", "Yes"), ("Delivery date", LATER)])
def test_a_header_under_a_stage_is_of_that_stage(read, below, cell):
    rows = [[*HEAD, "Yarn"], [None, None, None, "Supplier", below], ["A", 8, DAY, "Acme", cell]]

    def merge(book):
        for span in ("A1:A2", "B1:B2", "C1:C2", "D1:E1"):
            book["Orders"].merge_cells(span)

    assert orders(read(writers.xlsx({"Orders": rows}, merge))) == [("A", 8, DAY)]


def left(read, headers, *rows, number_format=None):
    """What is left of each order, in metres at 20 picks a cm."""
    has_picks = any(word in str(headers).lower() for word in ("pick", "schuss", "duit", "passagens"))
    listed = [["Order", *headers, "Due", *["Picks/cm"] * (not has_picks)]]
    listed += [[f"W-{n}", *row, DAY, *[20] * (not has_picks)] for n, row in enumerate(rows)]

    def formatted(book):
        for row in range(len(rows) if number_format else 0):
            book["Orders"].cell(row + 2, len(headers) + 1).number_format = number_format

    reading = read(writers.xlsx({"Orders": listed}, formatted), looms=1, rpm=500)
    found = [] if reading.faults else reading.book.orders
    return [round((order.quantity - order.woven) * order.picks_per_cm / 20, 3) for order in found] or ASKED


@pytest.mark.parametrize(
    ("headers", "row", "metres"),
    [
        (["Qty in lacs mtrs"], [0.12], 12_000),
        (["Metres (lakh)"], [0.12], 12_000),
        (["Metros (milhares)"], [1.2], 1200),
        (["Menge (Tsd. m)"], [1.2], 1200),
        (["Metres ('000)"], [1.2], ASKED),
        (["Metres x 1000"], [1.2], ASKED),
        (["Metres (K)"], [1.2], ASKED),
        (["Metres (millions)"], [1.2], ASKED),
        (["Metres (crore)"], [1.2], ASKED),
        (["Metros (cientos)"], [1.2], ASKED),
        (["Metres (square)"], [480], ASKED),
        (["Metros (quadrados)"], [480], ASKED),
        (["Metres (per piece)"], [40], ASKED),
        (["Metres²"], [480], ASKED),
        (["Menge (qm)"], [480], ASKED),
        (["Qty (m²)"], [480], ASKED),
        (["Qty (km)"], [1.2], ASKED),
        (["Qty", "Unit"], [480, "M2"], ASKED),
        (["Qty", "Unit"], [480, "sq. m"], ASKED),
        (["Qty", "Unit"], [1.2, "lakh m"], ASKED),
        (["Qty", "Unit"], [480, "metros quadrados"], ASKED),
        (["Qty (m)", "Unit"], [480, "m²"], ASKED),
        (["Qty", "Unit", "Metres"], [60, "kg", 240], 240),
        (["Metres"], ["1.2 lakh m"], ASKED),
        (["Metres"], ["480 m carrés"], ASKED),
        (["Metres"], ["120 + 120"], ASKED),
        (["Metres"], ["120\r\n120"], ASKED),
        (["Metres"], ["120\t120"], ASKED),
        (["Metres"], ["120   120"], ASKED),
        (["Metres (approx.)"], [240], 240),
        (["Metres (required)"], [240], 240),
        (["Metres", "Picks/dm"], [240, 200], 240),
        (["Metres", "Schuss/10cm"], [240, 200], 240),
        (["Metres", "Duites aux 10 cm"], [240, 200], 240),
        (["Metres", "Picks per 5 cm"], [240, 100], 240),
        (["Metres", "Passagens (10 cm)"], [240, 200], 240),
        (["Metres", "Picks (per 1/2 inch)"], [240, 25], ASKED),
        (["Metres", "Picks/m"], [240, 2000], ASKED),
        (["Metres", "Picks/cm"], [240, "200/10 cm"], ASKED),
        (["Metres", "Picks/cm"], [240, "200/dm"], ASKED),
        (["Metres", "Saldo (€)"], [240, 90], 240),
        (["Metres", "Balance (Rs.)"], [240, 90], 240),
        (["Metres", "Balance (CHF)"], [240, 90], 240),
        (["Metres", "Bakiye (TL)"], [240, 90], 240),
        (["Metres", "Balance amount"], [240, 90], ASKED),
        (["Metres", "Value", "Paid", "Balance"], [240, 1000, 910, 90], 240),
        (["Metres", "Balance"], [240, "90 €"], ASKED),
        (["Metres", "Woven (kg)"], [240, 30], 240),
        (["Metres", "Woven", "Balance"], [1200, 960, -240], 240),
        (["Metres", "Done", "Balance"], [1200, 960, -240], 240),
        (["Metres", "Balance"], [1200, -24], ASKED),
        (["Balance (m)"], [-240], ASKED),
        (["Metres", "Woven", "Balance"], [1200, 960, 1200], ASKED),
        (["Metros", "Produzido", "Por tecer"], [1200, 960, 1200], ASKED),
        (["Metres", "Woven", "Delivered", "Balance"], [1200, 960, 0, 1200], ASKED),
        (["Metres", "Done", "Outstanding"], [1200, 960, 1200], ASKED),
        (["Metres", "Delivered", "To weave"], [1200, 100, 240], 240),
        (["Metres", "Woven %"], [1200, "0.8"], ASKED),
        (["Qty (K)", "Unit"], [1.2, "m"], ASKED),
        (["Metri", "Prodotti", "Da consegnare"], [1200, 960, 1200], 240),
        (["Metres", "Woven", "Balance (to ship)"], [1200, 960, 1200], 240),
        (["Kg", "g/m"], [60, 250], 240),
        (["Qty", "Unit", "Grams/m"], [60, "KG", 250], 240),
        (["Quantidade (kg)", "Produzido (kg)", "Gramas/m"], [90, 30, 250], 240),
        (["Kg", "g/m²"], [60, 250], ASKED),
        (["Kg", "Weight (g/m)"], [60, 250], 240),
        (["Kg", "Metres", "Grams/m"], [99, 240, 250], 240),
    ],
)
def test_what_a_header_or_a_cell_says_of_the_unit_holds(read, headers, row, metres):
    assert left(read, headers, row) == (metres if metres == ASKED else [metres])


@pytest.mark.parametrize(
    ("headers", "row", "number_format", "metres"),
    [
        (["Metres", "Balance"], [1200, 0.2], "0.0%", [240]),
        (["Metres", "Balance"], [1200, 90], '#,##0.00 "€"', ASKED),
        (["Metres", "Balance"], [1200, 90], "[$CHF-807] #,##0.00", ASKED),
        (["Metres", "Balance"], [1200, 90], '0.00 "TL"', ASKED),
        (["Metres"], [0.5], "0%", ASKED),
        (["Metres"], [480], '0 "m²"', ASKED),
        (["Metres"], [0.12], '0.00 "lakh"', ASKED),
        (["Metres"], [240], '#,##0 "m"', [240]),
        (["Metres", "Picks/cm"], [240, 50.8], '0.0 "ppi"', [240]),
    ],
)
def test_what_a_cells_format_says_of_the_unit_holds(read, headers, row, number_format, metres):
    assert left(read, headers, row, number_format=number_format) == metres


@pytest.mark.parametrize(
    ("rows", "cell"),
    [([HEAD, [None, "('000)"]], "B2"), ([HEAD, [None, "in lakhs"]], "B2"), ([["Hours in thousands"], HEAD], "A1")],
)
def test_a_scale_outside_the_header_is_asked_about(read, rows, cell):
    assert cells(read([*rows, *ROWS[1:]])) == [cell]


def test_kilos_go_by_the_articles_grams(read):
    book = {
        "Orders": [["Order", "Article", "Qty (kg)", "Due"], ["A", "Twill", 60, DAY], ["B", "Satin", 5, DAY]],
        "Articles": [["Article", "Picks/cm", "Grams/m"], ["Twill", 20, 250], ["Satin", 20]],
        "Looms": [["Loom", "RPM", "Effi %"], ["T1", 500, 85]],
    }
    assert cells(read(book)) == ["C3"]
    reading = read(book, left_out=frozenset({("Orders", 2)}))
    assert (orders(reading), reading.book.looms[0].efficiency) == ([("A", 240, DAY)], 0.85)
    assert "Kilos are read as metres" in notes(reading)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Due (YY/MM/DD)", "27/01/24"),
        ("Due YYMMDD", 270124),
        ("Due (DDMMYY)", 240127),
        ("Due (MMDDYYYY)", "01242027"),
        ("Due (YYYY-DD-MM)", "2027-24-01"),
        ("Termin (JJ.MM.TT)", "27.01.24"),
        ("Délai (AA/MM/JJ)", "27/01/24"),
        ("Prazo (aa-mm-dd)", "27-01-24"),
        ("Termin (YY.AA.GG)", "27.01.24"),
        ("Due (y/m/d)", "27/1/24"),
        ("Due (YY-MMM-DD)", "27-Jan-24"),
        ("Ex-mill date", DAY),
        ("Ex Mill", DAY),
        ("Dely. Date", DAY),
        ("Dely Dt", DAY),
        ("Due", "24/01/2027 11:59 PM"),
        ("Due", "2027-01-24T23:59:59.999Z"),
        ("Due", "24.01.2027 23.59"),
        ("Due", "24/01/2027 00.00.00,000"),
        ("Due", "2027-01-24-00.00.00.000000"),
        ("Due", "2027年01月24日 0:00"),
        ("Due", "2027年1月24日(日)"),
        ("Due", "2027年1月24日 星期日"),
        ("Due", "2027년 1월 24일"),
        ("Due", "2027. 01. 24."),
        ("Due", "２０２７／０１／２４"),
        ("Due", "۲۰۲۷/۰۱/۲۴"),
        ("Due", "२४/०१/२०२७"),
        ("Due", "\u200f٢٤\u200f/١\u200f/٢٠٢٧"),
    ],
)
def test_a_date_in_many_forms(read, header, cell):
    assert orders(read(text(["Order", "Hours", header], ["A", 8, cell]))) == [("A", 8, DAY)]


@pytest.mark.parametrize("header", ["Due (M/D/Y)", "Scadenza (mm/gg/aa)", "Termin (AA/GG/YY)", "Due date mm-dd-yy"])
def test_a_header_that_puts_the_month_first(read, header):
    rows = [["Order", "Hours", header], ["A", 8, "02/03/27"]]
    assert orders(read(text(*rows))) == [("A", 8, date(2027, 2, 3))]
    assert questions(read(text(*rows, ["B", 8, "24/01/27"]))) == ["dates"]


@pytest.mark.parametrize("shipped", [None, "00.00.0000", "-", date(2027, 1, 2)])
@pytest.mark.parametrize("headers", [["Ship date", "Req. delivery"], ["Entrega", "Data pedida de entrega"]])
def test_a_date_that_most_orders_lack_gives_way(read, headers, shipped):
    rows = [["Order", "Hours", *headers], ["A1", 10, shipped, DAY], ["A2", 20.5, None, LATER]]
    assert orders(read(rows)) == ORDERS


def test_a_plain_header_whose_column_is_mostly_empty_has_a_rival(read):
    rows = [["A", 8, DAY, DAY], ["B", 8, None, DAY], ["C", 8, None, DAY]]
    assert questions(read([["Order", "Hours", "Delivery date", "Req. delivery"], *rows])) == ["columns"]
    assert orders(read([[*HEAD, "Finish"], *rows[1:]]))[0] == ("B", 8, None)


@pytest.mark.parametrize(
    "rows",
    [
        [["Working hours", "8-4"]],
        [["Working hours", "09:00-05:00"]],
        [["Working hours", "08:00-17:00", "12:00-13:00"]],
        [["Working hours", "9h-5h"]],
        [["Working hours", "2-10 pm"]],
        [["Working hours", "8.30 to 12.30, 1.30 to 5.30"]],
        [["Working hours", time(9), time(5)]],
        [["Working hours", "08:00-17:00", "Almoço", "12:00-13:00"]],
        [["Working hours", "08:00-17:00", "12:00-13:00", "Lunch"]],
        [["Working hours", "08:00-17:00 (lunch 12:00-13:00)"]],
        [["Working days", "Mon-Sat", "Sun", "off"]],
        [["Working days", "Mon-Sat"], [None, "Sun", "Ruhetag"]],
        [["Working days", "Mon-Sat", "Folga:", "Dom"]],
        [["Setting", "Value", "Weekly off"], ["Working days", "Mon-Sat", "Sun"]],
    ],
)
def test_time_that_may_not_be_worked_is_asked_about(read, rows):
    assert [fault.sheet for fault in read({"Orders": ROWS, "Settings": rows}).faults] == ["Settings"]


@pytest.mark.parametrize(
    "shifts", ["0:00-23:59", "00:00:00-23:59:59", "12:00 am - 11:59 pm", "00:00-11:59, 12:00-23:59"]
)
def test_a_days_last_minute_is_its_end(read, shifts):
    worked = read({"Orders": ROWS, "Settings": [["Working hours", shifts]]}).book.settings.working_hours
    assert sum(end - start for start, end in worked) == 1440


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("Holidays", [[DAY], [date(2027, 1, 25)]]),
        ("Holiday list 2027", [["No.", "Date", "Day", "Occasion"], [1, DAY, "Sunday", "Fair"], [2, "25-Jan-27"]]),
        ("Feriados", [["De", "Até", "Motivo"], [DAY, date(2027, 1, 25), "Festas"]]),
        ("Public holidays", [["Name", "Date"], ["1st May 2 days", "24/01/2027 - 25/01/2027"]]),
    ],
)
def test_a_sheet_of_holidays(read, name, rows):
    assert read({"Orders": ROWS, name: rows}).book.settings.holidays == (DAY, date(2027, 1, 25))


@pytest.mark.parametrize(
    "mark", ["- do -", "-DO-", "do.", '-"-', "—„—", "-//-", "--,,--", "(ditto)", "同上", "↑", "»", "’’"]
)
def test_a_ditto_in_many_forms(read, mark):
    reading = read([[*HEAD, "Article"], ["A", 8, DAY, "Twill"], ["B", 8, DAY, mark]])
    assert reading.book.orders[1].article == "Twill"


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("gbk", "府绸"),
        ("gbk", "棉"),
        ("big5", "斜紋布"),
        ("shift_jis", "ツイル"),
        ("euc_kr", "능직"),
        ("cp1251", "Саржа"),
        ("cp1251", "Лен"),
        ("cp1253", "Σατέν"),
        ("cp1256", "قطن"),
        ("cp874", "ผ้าฝ้าย"),
        ("cp1250", "Płótno"),
    ],
)
def test_text_in_another_code_page_is_asked_about(read, encoding, name):
    data = writers.text({"": [[*HEAD, "Article"], ["A", 8, DAY, name]]}, encoding=encoding)
    assert questions(read(data)) == ["encoding"]
    assert read(data, encoding=encoding).book.orders[0].article == name


_HEAD = "<tr><th>Order<th>Hours<th>Due"
_BODY = "<tr><td>A1<td>10<td>2027-01-24</td><tr><td>A2<td>20.5<td>2027-02-15</td>"


@pytest.mark.parametrize(
    "page",
    [
        f"<table><tr><td>Menu</td><td><table>{_HEAD}{_BODY}</table></td></tr></table>",
        f"<table><tr><td>Menu</td><td>Mill 2</td><td><table>{_HEAD}{_BODY}</table></td></tr></table>",
        f"<table><tr><td><table>{_HEAD}</table><tr><td><table>{_BODY}</table></table>",
        f"Orders, by date\n\n<TABLE BORDER=1><THEAD><TH>Order<TH>Hours<TH>Due</THEAD>{_BODY}</TABLE>",
        f"<table><caption>Orders</caption>{_HEAD}<!-- <tr><td>A0<td>1<td>2027-01-24 -->{_BODY}",
        f"{_HEAD}{_BODY}",
        f"<table>{_HEAD}{_BODY}</table>".replace("A1", "<table><tr><td><img src=x><td>A1</table>"),
        f"<table>{_HEAD}{_BODY}</table>".replace(">10<", '><span style="DISPLAY: none">0010</span>10<'),
        f"<table>{_HEAD}{_BODY}</table>".replace(">10<", "><span hidden>7<b>7</b></span>10<"),
        f"<table>{_HEAD}{_BODY}</table>".replace(">10<", '><i class="d-none">7</i><template>7</template>10<'),
        f"<table>{_HEAD}{_BODY}</table>".replace(">10<", "><div hidden><table><tr><td>7</table></div>10<"),
        f"<style>td .key, .x {{display:none}}</style><table>{_HEAD}{_BODY}".replace(">10<", "><b class=key>7</b>10<"),
        f"<style>.a .b {{color:red}} @media print {{.p {{display:none}}}}</style><table>{_HEAD}{_BODY}".replace(
            ">10<", "><b class=p>10</b><"
        ),
        f"<table>{_HEAD}{_BODY}</table>".replace(">20.5<", ">2\u200b0&#46;5<"),
        'Order,Hours,Due,Note\nA1,10,2027-01-24,"1, 2, 3, 4\n5 Mill Road, 6, 7, 8"\nA2,20.5,2027-02-15,""""\n',
        'Order;Hours;"Due\ndate";Note\r\nA1;10;2027-01-24;"a\r\n\r\nb"\r\nA2;٢٠٫٥;2027-02-15;\r\n',
    ],
)
def test_an_ordinary_file_is_read(read, page):
    assert orders(read(page)) == ORDERS


@pytest.mark.parametrize(
    "cell",
    [
        "120<br/>120",
        "<p>120</p><p>120</p>",
        "<ul><li>120<li>120</ul>",
        "<div>1</div>120",
        "<select><option>5<option>10</select>",
    ],
)
def test_two_figures_in_a_cell_of_a_page_are_not_one(read, cell):
    assert cells(read(f"<table>{_HEAD}{_BODY}</table>".replace(">10<", f">{cell}<"))) == ["B2"]
