"""Articles, warps, beams and crews, the grid of changeovers, and what Reload is offered."""

from dataclasses import replace
from datetime import time

import pytest

from planner.model.articles import with_articles
from planner.model.book import ChangeoverLine, StopLine
from tests.planner.files.reading.facts import DAY, HEAD, ROWS, cells, notes

ARTICLES = [["Article", "Picks/inch", "Loom types", "Warp", "Beam length (yd)"], ["Twill", 50.8, "Rapier", "W1", 1000]]
LOOMS = [["Loom", "Type", "RPM", "Mounted order", "Beam left", "Freed"], ["T1", "Rapier", 500, "A", "300 m", "x"]]
LOOMS += [["T2", "Air-jet", 700, None, 0, "no"]]
ORDERS = [["Order", "Article", "Metres", "Due"], ["A", "Twill", 900, DAY]]
MILL = {"Orders": ORDERS, "Articles": ARTICLES, "Looms": LOOMS}


def test_an_order_needs_only_its_article_metres_and_date(read):
    settings = [["Same-warp penalty", 3], ["Same-warp time", "90 min"], ["Setup crews", 2], ["Crew hours", "6-22"]]
    reading = read({**MILL, "Settings": [*settings, ["Keep mounted orders", "sim"], ["Move penalty", 0]]})
    order, given = with_articles(reading.book).orders[0], reading.book.settings
    assert (order.picks_per_cm, order.loom_types, order.warp, order.beam_metres) == (20, ("Rapier",), "W1", 914.4)
    assert [(loom.beam_left, loom.freed) for loom in reading.book.looms] == [(300, True), (None, False)]
    assert (given.same_warp_penalty, given.same_warp_hours, given.crews, given.crew_hours) == (
        3,
        1.5,
        2,
        ((360, 1320),),
    )
    assert (given.keep_mounted, given.move_penalty, reading.warnings) == (True, 0, ())


def test_a_cell_on_the_orders_own_row_comes_first(read):
    rows = [[*ORDERS[0], "Picks/cm", "Loom types", "Teia"], [*ORDERS[1], 30, "any", "W9"]]
    order = with_articles(read({**MILL, "Orders": rows}).book).orders[0]
    assert (order.picks_per_cm, order.loom_types, order.warp, order.beam_metres) == (30, (), "W9", 914.4)


def test_an_article_that_is_missing_or_faulty(read):
    reading = read({**MILL, "Orders": [*ORDERS, ["B", "Twil", 5, DAY]]})
    assert (cells(reading), "lacks these articles: Twil." in notes(reading)) == (["B3"], True)
    unused = read({**MILL, "Articles": [*ARTICLES, ["Satin", "many", "Jacquard"], ["Dobby", 40, "Jacquard"]]})
    assert [article.name for article in unused.book.articles] == ["Twill", "Dobby"]
    assert cells(read({**MILL, "Articles": [ARTICLES[0], ["Twill", 50, "Jacquard", None, -1]]})) == ["C2", "E2"]


def test_a_price_list_is_not_the_articles(read):
    reading = read({"Orders": ROWS, "Products": [["Product", "Price"], ["Twill", 3]]})
    assert (reading.book.articles, reading.warnings) == ((), ())


PENALTIES = [["a", None, 4], ["b", 6, "-"]]


@pytest.mark.parametrize(
    "rows",
    [
        [["Penalty: from / to", "a", "b"], *PENALTIES],
        [["Penalização", "a", "b"], *PENALTIES],
        [["Changeover cost"], [], [None, "a", "b"], *PENALTIES],
        [[None, "Penalty"], [None, "From \\ To", "a", "b"], *([None, *row] for row in PENALTIES)],
        [["Penalty, to / from", "a", "b"], ["a", "x", 6], ["b", 4, "x"]],
    ],
)
def test_a_grid_of_changeovers(read, rows):
    lines = read({"Orders": ROWS, "Changeovers": rows}).book.changeovers
    assert sorted((line.from_article, line.to_article, line.penalty) for line in lines) == [
        ("a", "b", 4),
        ("b", "a", 6),
    ]


def test_two_grids_give_penalties_and_times(read):
    penalties, times = [["Penalty", "a", "b"], *PENALTIES], [["Time (min)", "a", "b"], ["a", None, 90], ["b"]]
    beside = [[*left, None, *right] for left, right in zip(penalties, times, strict=True)]
    for rows in (penalties + times, [*penalties, [], ["Minutes"], [None, "a", "b"], *times[1:]], beside):
        assert read({"Orders": ROWS, "Changeovers": rows}).book.changeovers == (
            ChangeoverLine(from_article="a", to_article="b", penalty=4, hours=1.5),
            ChangeoverLine(from_article="b", to_article="a", penalty=6),
        )


def test_a_grid_must_say_what_it_holds(read):
    def grid(*rows):
        return read({"Orders": [[*HEAD, "Article"], ["A", 1, DAY, "a"]], "Changeovers": list(rows)})

    assert cells(grid(["From / to", "a", "b"], *PENALTIES)) == ["A1"]
    assert cells(grid(["Penalty", "a", "b"], ["a", "much", -1])) == ["B2", "C2"]
    timed = grid([None, "a", "b"], ["a", None, time(2)])
    assert (timed.book.changeovers[0].hours, "does not have: b." in notes(timed)) == (2, True)


def test_reload_is_offered_what_reads_well_and_has_no_fault_of_the_other_sheets(read):
    mill = replace(read(MILL).book, articles=())
    newer = {
        "Orders": [*ORDERS, ["B", "Damask", 100, DAY]],
        "Articles": [*ARTICLES, ["Damask", 80, "Jacquard"]],
        "Looms": [*LOOMS, ["J1", "Jacquard", 400], ["J2", "Jacquard", "fast"]],
        "Stops": [["Loom", "From", "To"], ["T2", DAY, DAY], ["T9", DAY, DAY]],
    }
    reading = read(newer, mill=mill)
    assert (reading.faults, reading.book.looms, len(reading.book.articles)) == ((), mill.looms, 2)
    assert [loom.name for loom in reading.file_mill.looms] == ["T1", "T2", "J1"]
    assert reading.file_mill.stops == (StopLine(loom="T2", start=DAY, end=DAY),)
    assert '"fast"' in notes(reading)
