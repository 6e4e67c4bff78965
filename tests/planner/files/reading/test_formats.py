"""The samples are one small book, made with openpyxl and saved again by LibreOffice in each format."""

import random
import struct
from contextlib import suppress
from pathlib import Path

import pytest

import resources
from planner.files.errors import FileProblem
from planner.files.reading import ReadOptions, open_sheets, read_book, read_sheets
from planner.files.reading import cells as loading
from tests.planner.files.reading import writers
from tests.planner.files.reading.facts import DAY, HEAD, LATER, ORDERS, ROWS, cells, notes, orders

SAMPLES = sorted((Path(__file__).parent / "samples").glob("marked.*"))
OWN_FILES = [*SAMPLES, resources.EXAMPLE_MILL, resources.TEMPLATE]
XLS = next(path for path in SAMPLES if path.suffix == ".xls")
SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize("write", writers.FORMATS)
def test_each_format_is_told_by_its_content(read, write):
    reading = read(write({"Orders": ROWS}))
    assert (orders(reading), reading.notes) == (ORDERS, ())


@pytest.mark.parametrize("write", writers.FORMATS)
def test_an_error_cell_is_never_taken_as_empty(read, write):
    reading = read(write({"Orders": [[*HEAD, "Late penalty", "Max runs"], ["A", 1, DAY, "#N/A", "#N/A"]]}))
    assert cells(reading) == ["D2", "E2"]
    assert "#N/A" in str(reading.faults[0])


@pytest.mark.parametrize("path", SAMPLES, ids=lambda path: path.suffix)
def test_what_a_spreadsheet_marks_survives_in_each_format(path):
    reading = read_book(path)
    assert [(fault.sheet, fault.cell, fault.value) for fault in reading.faults] == [
        ("Orders", "D4", "#DIV/0!"),
        ("Settings", "B2", "#N/A"),
    ]
    reading = read_book(path, ReadOptions(edits={("Orders", 3, 3): "2", ("Settings", 1, 1): "3"}))
    assert orders(reading) == [("02494", 36.5, DAY), ("NA", 12, DAY), ("Lã", 8, LATER)]
    assert [order.late_penalty for order in reading.book.orders] == [5, None, 2]
    assert reading.book.settings.period_hours == 8
    assert "Row 3 is hidden" in notes(reading)
    assert path.suffix == ".ods" or "struck through are read all the same: 4." in notes(reading)
    assert "Old: This sheet is not read" in notes(reading)


def test_xlsb_has_hidden_rows_and_merges(read):
    reading = read(writers.xlsb({"Orders": [HEAD, ["A", 1, DAY], ["B", 2]]}, hidden=[2], merge=(1, 2, 2, 2)))
    assert orders(reading) == [("A", 1, DAY), ("B", 2, DAY)]
    assert "Row 3 is hidden" in notes(reading)


def test_formulas_that_were_never_calculated(read):
    rows = {"Orders": [[*HEAD, "Late penalty"], ["A", 1, DAY, "=2+3"]]}
    bare = writers.xlsx(rows)
    zeroed = writers.patched(bare, SHEET, b"<v />", b"<v>0</v>")
    cell = b'office:value-type="string"><text:p>=2+3</text:p>'
    ods = writers.flat_ods(rows).replace(cell, b'table:formula="of:=2+3">')
    xml = writers.xml2003(rows).replace(b'><Data ss:Type="String">=2+3</Data>', b' ss:Formula="=2+3">')
    for data in (bare, zeroed, ods, xml, XLS.with_name("uncalculated.xls").read_bytes()):
        reading = read(data)
        assert cells(reading) == ["D2"]
        assert "never calculated" in reading.faults[0].remedy
    assert read(writers.patched(bare, SHEET, b"<v />", b"<v>5</v>")).book.orders[0].late_penalty == 5


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_separators_and_encodings(read, separator, encoding):
    rows = [["Lista, de; hoje"], ["Nº Encomenda", "Horas", "Prazo", "Penalização"], ["Lã; é, só", "1,5", DAY, 2]]
    reading = read(writers.text({"": rows}, separator, encoding))
    assert orders(reading) == [("Lã; é, só", 1.5, DAY)]
    assert reading.book.orders[0].late_penalty == 2


@pytest.mark.parametrize(
    "text",
    [
        "sep=~\nOrder~Hours~Due\nA1~10~2027-01-24\nA2~20.5~2027-02-15\n",
        'Order, Hours, Due\r="A1", "10", 2027-01-24\rA2, 20.5, 2027-02-15\r\x1a',
        "Order Hours Due\nA1 10 2027-01-24\nA2 20.5 2027-02-15",
        "Order   Note     Hours   Due\n-----   ----     -----   ---\nA1                  10   2027-01-24\n"
        "A2      be quick  20.5   2027-02-15",
        "| Order | Hours | Due |\n|---|---|---|\n| A1 | 10 | 2027-01-24 |\n| A2 | 20.5 | 2027-02-15 |",
        "Order,Hours,Due\nA1,10,2027-01-24,\nA2,20.5,2027-02-15,\n,,\n",
    ],
)
def test_text_as_order_systems_write_it(read, text):
    assert orders(read(text)) == ORDERS


def test_cells_pasted_from_excel():
    pasted = 'Order\tHours\tDue\tNote\r\nA1\t10\t24/01/2027\t"two\nlines"\r\nA2\t20,5\t15/02/2027\t54" wide\r\n'
    reading = read_sheets(open_sheets(pasted), ReadOptions())
    assert orders(reading) == ORDERS
    assert [order.extra for order in reading.book.orders] == [(("Note", "two\nlines"),), (("Note", '54" wide'),)]


def test_a_stray_separator_or_a_cut_line_is_a_fault(read):
    assert cells(read("Order,Hours,Due,Note\nA,1,4,\nB,12,5,4,\nC,1,4,\n")) == ["E3"]
    assert cells(read("Order,Hours,Due\nA,12,5,4\n")) == ["D2"]
    assert cells(read("Order,Hours,Due\nA,1,4\nB,12")) == ["C3"]
    assert orders(read("Order,Hours,Due\nA,12,5,4\n", edits={("", 1, 3): ""})) == [("A", 12, 5)]


def test_html_spans(read):
    page = "<table><tr><th>Order<th>Due<th>Hours<tr><td>A<td rowspan=2>2027-01-24<td>1<tr><td><b>B</b><td>2</table>"
    assert orders(read(page)) == [("A", 1, DAY), ("B", 2, DAY)]


def _locked_xls():
    return struct.pack("<HH16sHH6xHH", 0x809, 16, b"\0\6\5\0", 0x2F, 6, 0x0A, 0)


def _far_cell():
    return writers.xlsx({"Orders": ROWS}, lambda book: book["Orders"].cell(1_048_576, 16_384, "x"))


def _repeated_ods():
    repeat = b'<table:table-row table:number-rows-repeated="999999999">'
    return writers.flat_ods({"Orders": ROWS}).replace(b"<table:table-row>", repeat)


@pytest.mark.parametrize(
    ("make", "reason"),
    [
        (bytes, "empty"),
        (lambda: writers.xlsx({"Orders": []}), "empty"),
        (lambda: writers.xlsx({"Orders": ROWS})[:900], "damaged"),
        (lambda: b"%PDF-1.7 orders", "not a spreadsheet"),
        (lambda: bytes(range(256)) * 9, "not a spreadsheet"),
        (lambda: writers.zipped({"word/document.xml": "<a/>"}), "not a spreadsheet"),
        (_locked_xls, "password"),
        (lambda: XLS.read_bytes().replace(*(_entry(name) for name in ("Workbook", "EncryptedPackage"))), "password"),
        (lambda: writers.zipped({"content.xml": "?", "META-INF/manifest.xml": "<encryption-data/>"}), "password"),
        (_far_cell, "XFD1048576"),
        (_repeated_ods, "past the limit"),
        (lambda: b"a,b\n" * 100_001, "past the limit"),
        (lambda: b'Order,Hours,Due,Note\nA,1,4,"open\nB,2,5,\nC,3,6,\n', "row 2"),
    ],
)
def test_a_refusal_names_the_file_and_the_cause(read, make, reason):
    with pytest.raises(FileProblem, match=rf"orders\.dat.*{reason}"):
        read(make())


def _entry(name):
    """A stream's name as the directory of an OLE container holds it."""
    return struct.pack("<64sH", name.encode("utf-16-le"), 2 * len(name) + 2)


def test_size_limits(read, monkeypatch):
    monkeypatch.setattr(loading, "MAX_FILE_MB", 1)
    monkeypatch.setattr(loading, "MAX_UNPACKED_MB", 2)
    with pytest.raises(FileProblem, match="larger than 1 MB"):
        read(b"a" * 1_000_001)
    with pytest.raises(FileProblem, match="more than 2 MB"):
        read(writers.zipped({"xl/workbook.xml": " " * 2_000_001}))


@pytest.mark.parametrize("count", [10_001, 40_000])
def test_too_many_orders(read, count):
    reading = read("Order,Hours,Due\n" + "".join(f"A{n},1,4\n" for n in range(count)))
    assert ["10,000 orders" in fault.remedy for fault in reading.faults] == [True]


def test_a_huge_sheet_beside_the_orders_is_passed_over(read):
    reading = read(writers.xlsx({"Orders": ROWS, "History": []}, lambda book: book["History"].cell(900_000, 900, 1)))
    assert orders(reading) == ORDERS
    assert "History: This sheet is not read" in notes(reading)


def test_a_missing_file_and_a_folder(tmp_path):
    for path in (tmp_path / "none.xlsx", tmp_path):
        with pytest.raises(FileProblem, match=path.name):
            read_book(path)


def damaged(data, chance):
    """A zip is mostly damaged inside, since its checksums would stop anything else at the door."""
    if data.startswith(b"PK") and chance.random() < 0.8:
        parts = writers.parts_of(data)
        name = chance.choice([name for name in parts if parts[name] and ("xl/" in name or "content" in name)])
        return writers.zipped(parts | {name: damaged(parts[name], chance)})
    data = bytearray(data)
    digits = [at for at, byte in enumerate(data) if chr(byte) in "0123456789"]
    for _ in range(chance.choice([1, 1, 3, 20])):
        at = chance.randrange(len(data) + 1)
        match chance.randrange(8):
            case 0:
                del data[at : at + chance.choice([1, 30, len(data)])]
            case 1:
                data[at : at + 4] = chance.choice([b"\xff\xff\xff\x7f", b"\xff" * 4, bytes(4)])
            case 2 | 3 if digits:
                at = chance.choice(digits)
                data[at : at + 1] = chance.choice([b"0", b"7", b"99999", b"-1", b"9" * 12, b"e999"])
            case _:
                data[at : at + 1] = chance.randbytes(1)
    return bytes(data)


def sound_books():
    book = {"Orders": [["Week 1"], *ROWS], "Looms": [["Loom", "RPM"], ["T1", 400]], "Settings": [["Period", "8h"]]}
    return [path.read_bytes() for path in OWN_FILES] + [write(book) for write in writers.FORMATS]


@pytest.mark.parametrize("seed", range(len(OWN_FILES) + len(writers.FORMATS)))
def test_damaged_copies_give_a_book_a_fault_or_a_refusal(read, seed):
    data, chance = sound_books()[seed], random.Random(seed)
    for _ in range(60):
        with suppress(FileProblem):
            reading = read(damaged(data, chance))
            assert (reading.book is None) == bool(reading.faults)
