"""Beams that belong to the warp, and the warping room's limits."""

import itertools
import math
from dataclasses import replace
from datetime import date, datetime

import pytest

from planner.advice.quote import quote
from planner.editing.book import set_rows
from planner.editing.in_force import issued
from planner.editing.move_on import move_on
from planner.editing.runs import move
from planner.model.book import ArticleLine, BeamLine, BeamOwner, LoomLine, Unit
from planner.reports.beams import beams, cut_off
from planner.reports.figures import figures
from planner.reports.lateness import why_late
from planner.reports.notes import notes
from planner.reports.papers.floor_changes import beam_news
from planner.reports.papers.warping import warping_list
from planner.schema.checks import check_book
from tests.planner.files.test_export import exported, records
from tests.planner.plans import MONDAY, order, plan_of, shed, solved

WEDNESDAY = datetime(2027, 1, 6, 6)
LIMITS = {"warping_days": 2, "beams_a_day": 2}


def cloth(name, metres, article="a", due=30):
    return order(name, metres, Unit.METRES, article=article, due=date(2027, 1, due))


def mill(orders, looms, runs=(), stock=(), **settings):
    """A loom weaves 100 m a period. Articles a and b are on the warp W, and c on V."""
    looms = [LoomLine(name=f"L{number}", rpm=500, **fields) for number, fields in enumerate(looms, 1)]
    plan = plan_of(orders, looms, runs, start=MONDAY.replace(hour=6), working_hours=((360, 1800),), **settings)
    articles = tuple(
        ArticleLine(name=name, picks_per_cm=24, warp=warp, beam_metres=1000)
        for name, warp in zip("abc", "WWV", strict=True)
    )
    return replace(plan, book=replace(plan.book, articles=articles, beams=tuple(stock)))


def listed(plan):
    return [(beam.loom, beam.at, beam.metres, beam.mounted) for beam in beams(figures(plan))]


def test_a_stretch_starts_on_what_is_left_and_gets_the_fewest_beams_of_even_length():
    orders = [cloth("A", 200), cloth("B", 900, "b"), cloth("C", 800)]
    plan = mill(
        orders, [{"mounted": "A", "beam_left": 500}], [("L1", "A", 0, 2), ("L1", "B", 2, 11), ("L1", "C", 11, 19)]
    )
    assert listed(plan) == [("L1", 0, 500, True), ("L1", 5, 700, False), ("L1", 12, 700, False)]
    assert cut_off(figures(plan)) == 0


def test_issuing_a_plan_drops_no_beam_however_short():
    plan = mill([cloth("A", 505)], [{"mounted": "A", "beam_left": 500}], [("L1", "A", 0, 6)])
    assert listed(issued(plan)) == listed(plan) == [("L1", 0, 500, True), ("L1", pytest.approx(5, abs=0.1), 5, False)]


def test_what_comes_off_unwoven_is_counted_with_what_a_least_beam_adds():
    orders = [cloth("A", 200), cloth("C", 100, "c"), cloth("B", 100)]
    runs = [("L1", "A", 0, 2), ("L1", "C", 2, 3), ("L1", "B", 3, 4)]
    facts = figures(mill(orders, [{"mounted": "A", "beam_left": 500}], runs, least_beam=250))
    assert [(beam.metres, beam.cut_off) for beam in beams(facts)] == [(500, 300), (250, 150), (250, 0)]


def test_the_time_to_tie_beams_in_is_in_the_plan():
    plan = solved(mill([cloth("A", 4000)], [{}], setup_hours=0, same_article_hours=8))
    assert figures(plan).finish >= 43


def test_a_solve_puts_an_order_behind_the_beam_that_has_cloth_left():
    orders = [cloth("A", 200), cloth("A2", 200), cloth("B", 500, due=7), cloth("C", 500, "c", due=7)]
    for lefts in ((900, 200), (200, 900)):
        looms = [{"mounted": name, "beam_left": left} for name, left in zip(("A", "A2"), lefts, strict=True)]
        assert cut_off(figures(solved(mill(orders, looms), 2))) == 0


@pytest.mark.parametrize("seed", range(4))
def test_the_schedule_sheet_alone_gives_the_warping_sheets_beams(seed, tmp_path):
    plan = solved(shed(seed, beams_belong_to=BeamOwner.WARP))
    workbook = exported(plan, tmp_path / "out.xlsx")
    articles, rows = {line.name: line for line in plan.book.articles}, records(workbook["Warping"])
    mounted = {line.name: line.article for line in plan.book.orders}
    for loom in plan.book.looms:
        runs, count = [run for run in records(workbook["Schedule"]) if run["Loom"] == loom.name], 0
        for place, (warp, stretch) in enumerate(itertools.groupby(runs, lambda run: articles[run["Article"]].warp)):
            stretch = list(stretch)
            left = loom.beam_left if loom.mounted and not place and articles[mounted[loom.mounted]].warp == warp else 0
            metres = sum(run["Quantity"] for run in stretch) - left
            count += max(math.ceil(round(metres, 1) / articles[stretch[0]["Article"]].beam_metres), 0)
        own = [row for row in rows if row["Loom"] == loom.name]
        assert sum(row["Needed"] is not None for row in own) == count
        assert sum(row["Metres"] for row in own) >= sum(run["Quantity"] for run in runs) - 0.1


@pytest.mark.parametrize("seed", range(8))
def test_only_beams_in_stock_go_on_within_the_lead_time(seed):
    plan = shed(seed, beams_belong_to=BeamOwner.WARP, **LIMITS)
    facts = figures(solved(replace(plan, book=replace(plan.book, beams=(BeamLine(warp="W0", metres=900),)))))
    early = [
        beam
        for beam in beams(facts)
        if not beam.mounted and facts.formulation.calendar.start_of(beam.period) < WEDNESDAY
    ]
    assert (facts.valid, [beam.known for beam in early]) in ((True, []), (True, [0]))


def test_a_loom_whose_beam_runs_out_waits_and_why_late_says_so_unless_one_is_in_stock():
    plan = mill([cloth("A", 600, due=6)], [{"mounted": "A", "beam_left": 200}], **LIMITS)
    facts = figures(solved(plan))
    assert "It waits for a beam: L1 needs one at 4 Jan 2027 22:00, and none can be there until 6 Jan" in why_late(
        facts, "A"
    )
    facts = figures(solved(set_rows(plan, "beams", {0: BeamLine(warp="W", metres=800)})))
    assert (facts.late, [beam.known for beam in beams(facts)]) == (set(), [None, 0])


def test_a_quote_waits_for_its_beam():
    plan = solved(mill([cloth("A", 200)], [{"mounted": "A", "beam_left": 200}], **LIMITS))
    offers = quote(plan, cloth("New", 200, "c"), 1)
    assert [offer.after.orders["New"].runs[0].start for offer in offers] == [6]


def test_looms_that_run_out_together_take_turns_at_the_room_and_keep_them_as_the_days_go_by():
    orders = [cloth(f"O{n}", 900, due=7) for n in range(3)]
    looms = [{"mounted": f"O{n}", "beam_left": 700 + 10 * n} for n in range(3)]
    plan = issued(solved(mill(orders, looms, **LIMITS)))
    assert [section.heading for section in warping_list(figures(plan)).sections] == [
        "Order by Mon 4 Jan, ready Wed 6 Jan · 2 of 2 beams",
        "Order by Tue 5 Jan, ready Thu 7 Jan · 1 of 2 beams",
    ]
    assert figures(plan).formulation.waits_for_beam == {"L3": (7, 9)}
    assert figures(move_on(plan, 3)).formulation.waits_for_beam == {"L3": (4, 6)}


def test_the_list_marks_a_day_that_is_still_over_and_the_beams_that_do_not_fit():
    orders = [cloth(f"O{n}", 3100) for n in range(3)]
    looms = [{"mounted": f"O{n}", "beam_left": 1000} for n in range(3)]
    facts = figures(solved(mill(orders, looms, warping_days=2, beams_a_day=1)))
    over = [section for section in warping_list(facts).sections if "More than" in section.heading]
    assert over
    for section in over:
        assert [bool(entry["Note"]) for entry in section.entries] == [False] + [True] * (len(section.entries) - 1)
    count = sum(len(section.entries) - 1 for section in over)
    assert [note.text.split()[0] for note in notes(facts)] == [str(count)]


def test_an_ordered_beam_keeps_its_metres_goes_to_another_loom_and_is_taken_off_once_mounted():
    plan = issued(mill([cloth("A", 700)], [{}, {}], [("L1", "A", 6, 13)], **LIMITS))
    assert plan.ordered == (BeamLine(warp="W", metres=700, ready=WEDNESDAY, loom="L1"),)
    plan = move_on(plan, 3)
    assert (plan.book.beams, plan.ordered, figures(plan).valid) == (plan.book.beams[:1], (), True)
    plan = move(set_rows(plan, "orders", {0: cloth("A", 600)}), plan.runs, 0, 1).plan
    assert listed(plan) == [("L2", 3, 700, False)]
    assert [(change.kind, change.line.loom) for change in beam_news(figures(plan))] == [("moved", "L1")]
    plan = move_on(plan, 4)
    assert (plan.book.beams, plan.book.looms[1].beam_left) == ((), 600)


def test_move_on_leaves_the_new_days_beams_open_until_the_plan_is_issued():
    plan = move_on(issued(mill([cloth("A", 700)], [{}], [("L1", "A", 9, 16)], **LIMITS)), 3)
    assert (plan.ordered, [change.kind for change in beam_news(figures(plan))]) == ((), ["new"])
    assert [line.metres for line in issued(plan).ordered] == [700]
    assert [line.metres for line in issued(set_rows(plan, "orders", {0: cloth("A", 650)})).ordered] == [650]
    assert [line.metres for line in move_on(plan, 3).book.beams] == [700]


def test_a_repair_names_the_beams_that_are_new_and_those_no_longer_needed():
    plan = issued(mill([cloth("A", 700)], [{}], [("L1", "A", 6, 13)], **LIMITS))
    plan = solved(set_rows(plan, "orders", {0: cloth("A", 700, "c", due=8)}))
    kinds = [(change.kind, change.line.warp) for change in beam_news(figures(plan))]
    assert kinds == [("unused", "W"), ("new", "V")]
    plan = issued(plan)
    assert [(line.warp, line.loom) for line in plan.ordered] == [("W", ""), ("V", "L1")]
    assert [(change.kind, change.line.warp) for change in beam_news(figures(plan))] == kinds


def test_a_beam_of_an_unknown_warp_and_a_supply_that_cannot_serve_are_named():
    book = mill([cloth("A", 700)], [{}], stock=[BeamLine(warp="X", metres=100)]).book
    assert [(fault.table, fault.field) for fault in check_book(book)] == [("beams", "warp")]
    for metres, faults in ((600, ["beams_a_day"]), (700, [])):
        book = mill([cloth("A", 700)], [{}], stock=[BeamLine(warp="W", metres=metres)], beams_a_day=0).book
        assert [fault.field for fault in check_book(book)] == faults
