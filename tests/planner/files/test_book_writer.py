from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import resources
from planner.files.book_writer import write_book
from planner.files.errors import FileProblem
from planner.files.reading import ReadOptions, read_book
from planner.model.book import ChangeoverLine, LoomLine, StopLine
from planner.model.plan import Plan
from planner.solving.formulation import formulate
from tests.planner.plans import books, in_language, order, plan_of, thesis_plan, with_settings
from tools.example_mill import example_mill
from tools.make_workbooks import template_book, thesis_example


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("book") / "book.xlsx"


def problem_of(book):
    return formulate(Plan(book=book)).problem.to_dict()


def read_back(path):
    reading = read_book(path)
    assert reading.faults == ()
    return reading.book


@settings(max_examples=30)
@given(books(everything=True), st.sampled_from(["en", "pt"]))
def test_a_book_reads_back_to_the_same_problem(path, book, language):
    with in_language(language):
        write_book(book, path)
    read = read_back(path)
    assert problem_of(read) == problem_of(book)
    assert (read.articles, [order.woven for order in read.orders]) == (
        book.articles,
        [order.woven for order in book.orders],
    )
    assert replace(read.settings, setup_hours=0) == replace(book.settings, setup_hours=0)


def test_odd_names_and_extra_columns_read_back(path):
    names = ["02494", "NA", "=1+1", "#N/A", "Total", "1.0", "Lã 東"]
    book = plan_of([order(name, 2, due=5, extra=(("Shade", name), ("Weight", 120))) for name in names]).book
    write_book(book, path)
    assert read_back(path) == book


@pytest.mark.parametrize("language", ["en", "pt"])
@pytest.mark.parametrize(
    "name", ["all", "Todos", "Total", "Média", "1.5E+10", "-", "***", "Start", '"Total"', '"x"', " a"]
)
def test_a_word_that_means_something_else_reads_back_as_a_name(path, name, language):
    orders = [order("1", 2), order("2", 3, customer=name), order(name, 5, article=name, loom_types=(name,))]
    looms = [LoomLine(name=name), LoomLine(name="L2", type=name, mounted=name, article=name)]
    stops = [StopLine(loom=name, start=0, end=1), StopLine(start=3, end=4, reason=name)]
    book = plan_of(orders, looms, (), stops, [ChangeoverLine(from_article=name, to_article="b", penalty=2)]).book
    with in_language(language):
        write_book(book, path)
    assert read_back(path) == book


def test_a_stop_that_could_be_of_one_loom_or_of_all_is_asked_about(path):
    write_book(plan_of([order("1", 2)], [LoomLine(name="all")], stops=[StopLine(start=0, end=1)]).book, path)
    (fault,) = read_book(path, ReadOptions(edits={("Stops", 1, 0): "all"})).faults
    assert (fault.cell, "double quotes" in fault.remedy) == ("A2", True)


def test_a_name_that_would_come_back_as_another_is_refused(tmp_path):
    with pytest.raises(FileProblem, match="would not read back"):
        write_book(plan_of([order("A\u200bB", 2)]).book, tmp_path / "book.xlsx")
    assert not any(tmp_path.iterdir())


def test_rates_of_a_problem_file_are_refused_by_name(path):
    with pytest.raises(FileProblem, match="Order A has rates"):
        write_book(plan_of([order("A", 2, rates=(("", 2),))]).book, path)


@pytest.mark.parametrize(
    ("bundled", "make"),
    [
        (resources.EXAMPLE_MILL, example_mill),
        (resources.EXAMPLE_THESIS, thesis_example),
        (resources.TEMPLATE, template_book),
    ],
)
def test_a_bundled_workbook_is_what_its_script_makes_and_opens_with_no_question(bundled, make):
    reading = read_book(bundled)
    assert (reading.book, reading.warnings, reading.missing) == (make(), (), ())


@pytest.mark.parametrize("make", [example_mill, template_book])
def test_a_new_user_meets_warps_beams_and_crews(make):
    book = make()
    problem = formulate(Plan(book=book)).problem
    assert len({article.warp for article in book.articles}) < len(book.articles)
    assert problem.changeovers and problem.crews is not None and all(line.beam_metres for line in book.articles)
    assert book.settings.aim == "on-time"


def test_the_small_example_is_the_thesiss():
    assert thesis_example() == with_settings(thesis_plan(), setup_penalty=1).book
