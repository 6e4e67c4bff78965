from datetime import date, datetime, time

import pytest

import resources
from planner.files.reading import read_book
from planner.model.book import ChangeoverLine, LoomLine, Settings, StopLine
from tests.planner.files.reading.facts import DAY, HEAD, LATER, ROWS, cells, notes, questions

LOOMS = [["Loom", "Type"], ["T1", "Air/jet"], ["T2", "Rapier"]]


def settings(read, *rows, **options):
    return read({"Orders": ROWS, "Settings": list(rows)}, start=None, **options)


def test_a_whole_mill_in_portuguese(read):
    reading = read(
        {
            "Encomendas": [
                [
                    "OF",
                    "Metragem",
                    "Batidas/cm",
                    "Prazo",
                    "Referência",
                    "Cliente",
                    "Tipos de tear",
                    "Máx. de montagens",
                ],
                ["E1", "1.500 m", "22,5", "24/01/2027", "Sarja", "Sá", "pinças; Jato", 2],
            ],
            "Teares": [
                ["Tear", "Tipo", "RPM", "Eficiência (%)", "Encomenda montada", "Artigo", "Livre a partir de"],
                [1, "Pinças", "450 rpm", 85, "e1", None, "05/01/2027 14:00"],
                [2, "Jato", 800, "90%", None, "Tela"],
            ],
            "Paragens": [["Tear", "De", "Até", "Motivo"], ["Todos", DAY, DAY, "Limpeza"], ["1, 2", DAY, LATER]],
            "Mudanças": [["Do artigo", "Para o artigo", "Penalização", "Tempo (min)"], ["Tela", "Sarja", 3, 90]],
            "Definições": [["Início", "04/01/2027"], ["Dias úteis", "2ª a 6ª"], ["Horário", "das 6h às 22h"]],
        },
        start=None,
    )
    book, order = reading.book, reading.book.orders[0]
    assert (order.quantity, order.picks_per_cm, order.loom_types, order.max_runs) == (1500, 22.5, ("pinças", "Jato"), 2)
    assert book.looms == (
        LoomLine(name="1", type="Pinças", rpm=450, efficiency=0.85, mounted="E1", free_from=datetime(2027, 1, 5, 14)),
        LoomLine(name="2", type="Jato", rpm=800, efficiency=0.9, article="Tela"),
    )
    assert book.stops == (
        StopLine(start=DAY, end=DAY, reason="Limpeza"),
        *(StopLine(loom=loom, start=DAY, end=LATER) for loom in "12"),
    )
    assert book.changeovers == (ChangeoverLine(from_article="Tela", to_article="Sarja", penalty=3, hours=1.5),)
    assert book.settings == Settings(
        start=datetime(2027, 1, 4), working_days=(0, 1, 2, 3, 4), working_hours=((360, 1320),)
    )
    assert reading.notes == (
        'Encomendas: Column E "Referência" is read as Article.',
        "Encomendas: Dates are read with the day first, as in D2 (24/01/2027).",
    )


def test_every_setting(read):
    reading = settings(
        read,
        ["Plan for January"],
        ["Setting", "Value", "Meaning"],
        ["Start", date(2027, 1, 4), time(6)],
        ["Period", time(4), "The length of a period"],
        ["Looms", 3],
        ["Horizon", "90 periods"],
        ["Setup penalty", "2,5"],
        ["Setup time", 30, "min"],
        ["Same-article penalty", 0],
        ["Same article time (min)", 15],
        ["Working days", "Mon-Fri", "Sun"],
        ["Working hours", "06:00-14:00"],
        [None, "22:00-06:00"],
        ["Holidays", DAY, LATER, "Days with no work"],
        [None, "2027-08-02 to 2027-08-03"],
    )
    assert [loom.name for loom in reading.book.looms] == ["L1", "L2", "L3"]
    assert reading.book.settings == Settings(
        start=datetime(2027, 1, 4, 6),
        period_hours=4,
        horizon=90,
        setup_penalty=2.5,
        setup_hours=0.5,
        same_article_penalty=0,
        same_article_hours=0.25,
        working_days=(0, 1, 2, 3, 4, 6),
        working_hours=((360, 840), (1320, 1800)),
        holidays=(DAY, LATER, date(2027, 8, 2), date(2027, 8, 3)),
    )


def test_settings_in_other_arrangements(read):
    across = settings(read, ["Period", "Looms"], ["12h", 2]).book
    assert across == settings(read, [None, "Period:", None, "12h"], [None, "Looms:", None, 2]).book
    assert across == settings(read, ["Period", "12h", None, "Looms", 2]).book
    assert across == settings(read, ["Period: 12h"], ["Looms = 2"], ["Time limit", 60]).book
    assert across == settings(read, ["Period", 12], ["Looms", None, 2], ["Horizon", None, "It is picked if empty"]).book
    assert (across.settings.period_hours, len(across.looms)) == (12, 2)


@pytest.mark.parametrize(
    ("rows", "cell", "words"),
    [
        ([["Setup penalti", 4]], "A1", "Is it Setup penalty?"),
        ([["Period", 8], ["Colour", "red"]], "A2", "Working days"),
        ([["Setup penalty", "#REF!"]], "B1", "error"),
        ([["Setup penalty", "=1+1"]], "B1", "never calculated"),
        ([["Setup penalty", -1]], "B1", "from 0"),
        ([["Horizon", "4 weeks"]], "B1", "periods"),
        ([["Horizon", 10**9]], "B1", "2,000"),
        ([["Looms", 10**9]], "B1", "2,000"),
        ([["Period", 8], ["Period", 12]], "B2", "twice"),
        ([["Working days", 5]], "B1", "Mon-Fri"),
    ],
)
def test_a_faulty_setting(read, rows, cell, words):
    reading = settings(read, *rows)
    assert (cells(reading), reading.faults[0].sheet) == ([cell], "Settings")
    assert words in reading.faults[0].remedy


def test_options_come_before_the_file(read):
    book = settings(read, ["Period", "#REF!"], ["Looms", 9], period_hours=24, looms=2).book
    assert (book.settings.period_hours, len(book.looms)) == (24, 2)
    more = read({"Orders": ROWS, "Looms": LOOMS}, looms=3)
    assert more.book.looms[2] == LoomLine(name="L3", type="Rapier")
    assert "the file lists 2" in notes(more)
    assert cells(read({"Orders": ROWS, "Looms": LOOMS, "Settings": [["Looms", 5]]})) == ["B1"]


def test_loom_types(read):
    def with_types(text):
        return read({"Orders": [[*HEAD, "Loom types"], ["A", 1, DAY, text]], "Looms": LOOMS})

    assert with_types("air/jet, rapier").book.orders[0].loom_types == ("air/jet", "rapier")
    assert with_types("Any").book.orders[0].loom_types == ()
    assert cells(with_types("Jacquard")) == ["D2"]
    assert "No loom is of type Rapeir" in notes(with_types("Air/jet, Rapeir"))


def test_faults_of_the_book_come_down_to_their_cells(read):
    reading = read(
        {
            "Orders": ROWS,
            "Looms": [["Loom", "Mounted order", "Efficiency"], ["T1", "Z9", "120%"], ["T1"]],
            "Stops": [["Loom", "From", "To"], ["T7", DAY, DAY], ["T1", LATER, DAY], ["T1", DAY], ["#REF!", DAY, DAY]],
        }
    )
    assert cells(reading) == ["B2", "C2", "A3", "A2", "C3", "C4", "A5"]
    assert [fault.sheet for fault in reading.faults] == ["Looms"] * 3 + ["Stops"] * 4


def test_a_stop_whose_loom_column_is_unknown_does_not_stop_them_all(read):
    reading = read({"Orders": ROWS, "Looms": LOOMS, "Stops": [["Unit", "From", "To"], ["T1", DAY, DAY]]})
    assert "No column is headed Loom" in reading.faults[0].remedy


def test_metres_need_a_speed(read):
    rows = [["Order", "Metres", "Picks/cm", "Due"], ["A", 100, 20, DAY]]
    assert questions(read(rows, looms=30)) == ["rpm"]
    assert questions(read({"Orders": rows, "Looms": [["Loom", "Speed (m/h)"], ["T1", 25]]})) == ["rpm"]
    assert read(rows, looms=1, rpm=400, efficiency=0.8).book.looms == (LoomLine(name="L1", rpm=400, efficiency=0.8),)


def test_sheets_are_known_by_their_content_too(read):
    book = read({"Sheet1": LOOMS, "Sheet2": ROWS, "Sheet3": [["Period", 12], ["Setup penalty", 4]]}).book
    assert (len(book.orders), len(book.looms), book.settings.setup_penalty) == (2, 2, 4)


def test_a_bare_list_of_looms(read):
    assert [loom.name for loom in read({"Orders": ROWS, "Looms": [["Loom"], [1], [2], ["Total"]]}).book.looms] == [
        "1",
        "2",
    ]


def test_a_sheet_that_may_matter_is_pointed_out(read):
    reading = read({"Orders": ROWS, "Feriados 2027": [[DAY]], "Prices": [[1]]})
    assert (len(reading.warnings), reading.remarks) == (1, ("Other sheets, not read: Prices.",))


def test_articles_that_are_spelt_nearly_alike(read):
    reading = read([[*HEAD, "Article"], ["A", 1, DAY, "Denim 12"], ["B", 1, DAY, "denim12"], ["C", 1, DAY, "Twill"]])
    assert reading.warnings[0].endswith("different: Denim 12, denim12.")


@pytest.mark.parametrize("path", [resources.EXAMPLE_MILL, resources.EXAMPLE_THESIS], ids=lambda path: path.stem)
def test_the_bundled_books_raise_no_question(path):
    reading = read_book(path)
    assert (reading.faults, reading.warnings, reading.missing) == ((), (), ())


def test_a_book_with_no_orders_has_one_fault_whatever_its_looms_have_mounted(read):
    book = {"Orders": ROWS[:1], "Looms": [["Loom", "Mounted order"], ["T1", "A1"], ["T2", "A2"]]}
    assert [fault.sheet for fault in read(book).faults] == ["Orders"]
