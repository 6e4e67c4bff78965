"""Books from the other weaving countries, and what is kept of a text file."""

from datetime import date, datetime

import pytest

from planner.model.book import LoomLine
from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, ROWS, notes, orders, questions

BOOKS = {
    "es": "Pedidos|Nº de pedido|Artículo|Metros|Pasadas/cm|Fecha entrega|Telares|Telar|Velocidad|Rendimiento|"
    "Paradas|Desde|Hasta|Ajustes|Días laborables|lunes a viernes|24-ene-27",
    "it": "Ordini|N. ordine|Articolo|Quantità (m)|Battute/cm|Data consegna|Telai|Telaio|Giri/min|Efficienza|"
    "Fermi|Dal|Al|Impostazioni|Giorni lavorativi|lun-ven|dom 24 gen 2027",
    "fr": "Commandes|N° de commande|Référence|Métrage|Duites/cm|Date de livraison|Métiers|Métier|Tr/min|Rendement|"
    "Arrêts|Début|Fin|Paramètres|Jours ouvrés|du lundi au vendredi|24 janv. 2027",
    "de": "Aufträge|Auftrags-Nr.|Artikelnr.|Menge in m|Schuß/cm|Liefertermin|Webmaschinen|Maschine|U/min|Nutzeffekt|"
    "Stillstände|Von|Bis|Einstellungen|Arbeitstage|Mo-Fr|So., 24. Januar 2027",
    "tr": "SİPARİŞLER|SİPARİŞ NO|Kumaş|Miktar (mt)|ATKI/CM|Teslim Tarihi|Tezgâhlar|Tezgah No|Devir|RANDIMAN|"
    "Duruşlar|Başlangıç|Bitiş|Ayarlar|Çalışma günleri|Pazartesi-Cuma|24 Ocak 2027 Pazar",
}


@pytest.mark.parametrize("language", BOOKS)
def test_a_whole_mill(read, language):
    words = BOOKS[language].split("|")
    book = read(
        {
            words[0]: [words[1:6], ["A", "x", 900, 20, words[16]]],
            words[6]: [words[7:10], ["T1", 500, "%85"]],
            words[10]: [[words[7], *words[11:13]], ["T1", words[16], words[16]]],
            words[13]: [words[14:16]],
        }
    ).book
    order = book.orders[0]
    assert (order.name, order.article, order.quantity, order.picks_per_cm, order.due) == ("A", "x", 900, 20, DAY)
    assert book.looms == (LoomLine(name="T1", rpm=500, efficiency=0.85),)
    assert (book.stops[0].end, book.settings.working_days) == (DAY, (0, 1, 2, 3, 4))


MONTHS = [
    "ene feb mar abr may jun jul ago sept oct nov dic",
    "gen feb mar apr mag giu lug ago set ott nov dic",
    "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "Jän Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
    "OCA ŞUB MAR NİS MAYIS HAZ TEM AĞU EYL EKİ KASIM ARALIK",
]


@pytest.mark.parametrize("months", MONTHS)
def test_every_month(read, months):
    rows = [[f"A{n}", 1, f"08-{month}-27"] for n, month in enumerate(months.split())]
    assert [due for *_, due in orders(read([HEAD, *rows]))] == [date(2027, month, 8) for month in range(1, 13)]


@pytest.mark.parametrize(
    ("text", "moment"),
    [
        ("mar. 12 ene. 2027", date(2027, 1, 12)),
        ("mar 9 mar 2027", date(2027, 3, 9)),
        ("1er mars 2027", date(2027, 3, 1)),
        ("Mar 9, 2027 Tue", date(2027, 3, 9)),
        ("24.01.2027 14:30 Uhr", datetime(2027, 1, 24, 14, 30)),
    ],
)
def test_a_date_with_its_weekday_or_time(read, text, moment):
    assert orders(read([HEAD, ["A", 1, text]]))[0][2] == moment


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        ("cp1254", "ŞB-1 İĞNE"),
        ("cp1254", "Yıldız"),
        ("cp857", "Kumaş ışık"),
        ("cp1252", "Größe città"),
        ("cp850", "Lã ação"),
    ],
)
def test_the_code_page_is_found_and_said(read, encoding, name):
    reading = read(writers.text({"": [HEAD, [name, 1, DAY]]}, ";", encoding))
    assert (orders(reading)[0][0], "The text is read as" in notes(reading)) == (name, True)


def test_the_encoding_can_be_named(read):
    data = writers.text({"": [HEAD, ["Łódź", 1, DAY]]}, ";", "cp1250")
    assert orders(read(data, encoding="windows-1250"))[0][0] == "Łódź"
    assert questions(read(data, encoding="utf-8")) == questions(read(data, encoding="rot13")) == ["encoding"]


@pytest.mark.parametrize("write", [writers.text, writers.html])
def test_kept_numbers_and_dates_of_a_text_file_are_such_unless_they_look_like_codes(read, write):
    columns = {
        "Price": (["12,5", "1.200"], [12.5, 1200]),
        "Shrinkage": (["160", "-3"], [160, -3]),
        "Entered": (["24/01/2027", "03/02/2027 14:00"], [DAY, datetime(2027, 2, 3, 14)]),
        "Dye": (["007", "120"], None),
        "Customer PO": (["4500123", "4500124"], None),
        "Barcode": (["5601234567890", "5601234567891"], None),
        "Contact": (["+351253000000", "12"], None),
        "Yarn": (["30/1", "1e3"], None),
        "Size": (["10-12-14", "S"], None),
    }
    rows = [[*row, *(texts[n] for texts, _ in columns.values())] for n, row in enumerate(ROWS[1:])]
    book = read(write({"": [[*HEAD, *columns], *([row[0], 1, *row[2:]] for row in rows)]})).book
    kept = {header: [dict(order.extra)[header] for order in book.orders] for header in columns}
    assert kept == {header: values or texts for header, (texts, values) in columns.items()}


@pytest.mark.parametrize("shape", ["draw:rect", "draw:g", "draw:line", "draw:caption", "draw:frame"])
def test_the_text_of_a_drawing_is_no_part_of_its_cell(read, shape):
    drawing = f"<{shape}><draw:ellipse><text:p>URGENT</text:p></draw:ellipse><text:p>!</text:p></{shape}><text:p>A1"
    assert orders(read(writers.flat_ods({"Orders": ROWS}).replace(b"<text:p>A1", drawing.encode())))[0][0] == "A1"


def test_a_hidden_span_of_columns_is_hidden_whole(read):
    data = writers.xml2003({"Orders": ROWS}).replace(
        b"<Table>", b'<Table><Column ss:Index="2" ss:Hidden="1" ss:Span="1"/>'
    )
    assert "Hidden columns are read all the same: B, C." in notes(read(data))
