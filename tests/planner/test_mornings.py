"""A week of mornings, each with short weaving, a stop, a reload and a repair."""

import random
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from planner.advice.finishing import finished
from planner.editing.differences import Filed
from planner.editing.in_force import issued
from planner.editing.move_on import move_on
from planner.editing.progress import Woven, as_planned
from planner.editing.reload import merge_book
from planner.files.saved import load, save
from planner.model.book import LoomLine, StopLine, Unit
from planner.model.plan import Document
from planner.reports.beams import beams, known_beams
from planner.reports.changes import changes
from planner.reports.figures import figures
from planner.solving.solve import solve_plan
from tests.planner.drawn_plans import drawn_plan
from tests.planner.plans import order, plan_of, solved

START = datetime(2027, 1, 4, 6)
SETTINGS = {"setup_penalty": 8, "setup_hours": 5, "same_article_penalty": 2, "same_article_hours": 1}
DAY_CREW = {"crews": 1, "crew_hours": ((360, 1320),)}


def new_order(rng, name, beam):
    due = START.date() + timedelta(rng.randint(2, 14))
    metres = 50 * rng.randint(6, 24)
    return order(name, metres, Unit.METRES, picks_per_cm=24, article=rng.choice("abc"), due=due, beam_metres=beam)


def short_of(rng, progress):
    """Every other loom is behind, by a scrap or by a good part."""
    if progress.last is None or rng.random() < 0.5:
        return progress
    order_name, quantity = progress.last
    return replace(progress, last=Woven(order_name, max(quantity - rng.choice([1.06, 12, 90]), 0)))


def assert_no_run_is_empty_or_a_scrap(facts):
    for name, line in facts.formulation.lines.items():
        for run, quantity in facts.quantities(name).items():
            assert quantity > (0.01 * line.quantity if run.setup else 0)


@pytest.mark.parametrize(("beam", "crew"), [(None, {}), (700, DAY_CREW)], ids=["plain", "beams and a day crew"])
def test_over_five_mornings_the_metres_add_up_and_nothing_is_woven_twice(tmp_path, beam, crew):
    rng = random.Random(5)
    book = [new_order(rng, f"O{number}", beam) for number in range(12)]
    looms = [LoomLine(name=f"L{n}", rpm=rpm, mounted=f"O{n}") for n, rpm in enumerate((500, 560, 610, 700, 700))]
    plan = issued(solve_plan(plan_of(book, looms, start=START, **SETTINGS, **crew), time_limit=0.5).plan)
    woven, stops, moved = Counter(), [], 0
    for day in range(1, 6):
        progress = [short_of(rng, each) for each in as_planned(figures(plan), 3)]
        for name, quantity in (entry for each in progress for entry in each.all):
            woven[name] += quantity
        plan = move_on(plan, 3, progress)
        assert_no_run_is_empty_or_a_scrap(figures(plan))

        # The order system knows nothing of what is woven, and still lists the finished orders.
        book.append(new_order(rng, f"Rush{day}", beam))
        stops.append(StopLine(loom=f"L{day - 1}", start=START + timedelta(day), end=START + timedelta(day, hours=16)))
        merge = merge_book(plan, Filed(book=replace(plan.book, orders=tuple(book), stops=tuple(stops))))
        assert [change.after for change in merge.changes] == [book[-1], stops[-1]]

        plan = finished(solve_plan(merge.plan, time_limit=0.5), merge.plan).plan
        facts, moved = figures(plan), moved + changes(plan).moved
        assert facts.valid
        assert_no_run_is_empty_or_a_scrap(facts)
        lines = {line.name: line for line in (*plan.book.orders, *plan.finished)}
        assert len(lines) == len(book) == len(plan.book.orders) + len(plan.finished)
        for ordered in book:
            line = lines[ordered.name]
            assert (line.quantity, line.woven) == (ordered.quantity, pytest.approx(woven[line.name]))
            if line in plan.finished:
                assert 0.99 * line.quantity <= line.woven <= line.quantity
            else:
                assert line.woven + sum(facts.quantities(line.name).values()) == pytest.approx(line.quantity)
        save(Document(plan=issued(plan)), tmp_path / "plan.loomplan")
        plan = load(tmp_path / "plan.loomplan").plan
    assert len(plan.finished) >= 2
    assert moved <= 15


def dates(plan):
    facts = figures(plan)
    return {name: facts.formulation.calendar.end_of(end - 1) for name, end in facts.pricing.finish.items()}


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_that_is_met_keeps_every_date_and_every_ordered_beam_over_weeks(seed):
    plan = issued(drawn_plan(seed))
    promised = dates(plan)
    for _ in range(14):
        before = figures(plan)
        plan = move_on(plan, 3)
        if not plan.book.orders:
            break
        assert figures(plan).valid
        assert dates(plan).items() <= promised.items()
        known = Counter((line.warp, line.metres) for line in known_beams(before))
        gone = Counter((beam.warp, beam.metres) for beam in beams(before) if beam.known is not None and beam.at <= 4)
        assert not known - gone - Counter((line.warp, line.metres) for line in known_beams(figures(plan)))
    assert plan.finished


def test_an_order_keeps_its_units_when_the_only_other_on_its_warp_has_gone():
    orders = [
        order(name, metres, Unit.METRES, article=name.lower(), picks_per_cm=picks, warp="X")
        for name, metres, picks in (("A", 100, 24), ("B", 3000, 32))
    ]
    looms = [LoomLine(name="L1", rpm=680, efficiency=0.85, mounted="A")]
    plan = solved(plan_of(orders, looms, start=START, setup_hours=6, same_warp_hours=3))
    assert dates(move_on(plan, 3)) == {"B": dates(plan)["B"]}


@pytest.mark.parametrize("seed", range(8))
def test_a_plan_under_way_is_saved_whole(seed, tmp_path):
    plan = drawn_plan(seed)
    plan = move_on(plan, 4, [short_of(random.Random(seed), each) for each in as_planned(figures(plan), 4)])
    save(Document(plan=plan), tmp_path / "plan.loomplan")
    assert load(tmp_path / "plan.loomplan").plan == plan
