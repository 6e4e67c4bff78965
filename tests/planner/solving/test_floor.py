"""Warps, beams and crews, from the book to the problem and back."""

from dataclasses import replace
from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

import solver
from planner.editing import runs
from planner.editing.edit import Refused
from planner.model.book import ArticleLine, BeamOwner, ChangeoverLine, LoomLine, StopLine, Unit
from planner.model.plan import PlannedRun
from planner.reports.beams import beams
from planner.reports.explanations import conflict_text
from planner.reports.figures import figures
from planner.reports.setups import setups
from planner.solving.formulation import formulate
from planner.solving.setup_kinds import SetupKind
from tests.planner.plans import order, plan_of, with_settings

SIX = datetime(2027, 1, 4, 6)
ARTICLES = tuple(
    ArticleLine(name=name, picks_per_cm=24, warp=warp) for name, warp in (("a", "W1"), ("b", "W1"), ("c", "W2"))
)
SETUPS = {"setup_penalty": 8, "setup_hours": 4, "same_article_penalty": 1, "same_article_hours": 2}


def cloth(name, metres, article="a", **fields):
    """100 m a period on a loom of `mill`."""
    return order(name, metres, Unit.METRES, article=article, **fields)


def loom(name, **fields):
    return LoomLine(name=name, **{"rpm": 500} | fields)


def mill(orders, looms=None, planned=(), **others):
    plan = plan_of(orders, looms or [loom("L1"), loom("L2")], planned, **SETUPS | others)
    return replace(plan, book=replace(plan.book, articles=ARTICLES))


def test_warps_alone_change_nothing_for_the_solver():
    plain = plan_of([cloth("A", 500, picks_per_cm=24)], [loom("L1"), loom("L2")], **SETUPS)
    assert formulate(mill([cloth("A", 500)])).fingerprint == formulate(plain).fingerprint


def test_the_same_warp_comes_after_changeovers_and_the_same_article():
    orders = [cloth("A", 100), cloth("B", 100, "b"), cloth("C", 100, "c"), cloth("own", 100, "b", warp="W2")]
    listed = [ChangeoverLine(from_article="b", to_article="a", penalty=5)]
    problem = formulate(mill(orders, changeovers=listed, same_warp_penalty=3, same_warp_hours=1)).problem

    def setup(before, after):
        return problem.rules.setup(problem.order_by_id[before].article, problem.order_by_id[after].article)

    assert (setup("A", "B"), setup("B", "A")) == (solver.Setup(3, 0.125), solver.Setup(5, 0.125))
    assert (setup("A", "A"), setup("A", "C")) == (solver.Setup(1, 0.25), solver.Setup(8, 0.5))
    assert (setup("C", "own"), setup("A", "own"), setup("B", "own")) == (
        setup("A", "B"),
        setup("A", "C"),
        setup("A", "A"),
    )


def test_each_setup_has_its_kind():
    orders = [cloth("A", 50), cloth("A2", 50), cloth("B", 50, "b"), cloth("C", 50, "c")]
    planned = [("L1", line.name, at, at + 1) for at, line in enumerate(orders)]
    found = setups(figures(mill(orders, [loom("L1", mounted="A")], planned)))
    assert [(each.before.order, each.kind, each.hours, each.takes_crew) for each in found] == [
        ("A", SetupKind.SAME_ARTICLE, 2, False),
        ("A2", SetupKind.SAME_WARP, 4, True),
        ("B", SetupKind.FULL, 4, True),
    ]


@pytest.mark.parametrize(
    ("settings", "crews"),
    [
        ({}, 2),
        ({"crew_hours": ((360, 1320),)}, (2, 2, 0, 2, 2, 0)),
        ({"crew_hours": ((480, 1020),)}, (1.5, 0.75, 0, 1.5, 0.75, 0)),
        ({"crew_days": (1,), "working_hours": ((360, 1800),)}, (0, 0, 0, 2, 2, 2)),
    ],
)
def test_crews_count_for_the_part_of_each_period_that_they_work(settings, crews):
    assert formulate(mill([cloth("A", 100)], start=SIX, horizon=6, crews=2, **settings)).problem.crews == crews


def test_a_picked_horizon_allows_for_crews_and_beams():
    orders, looms = [cloth(str(n), 100, "abc"[n % 3]) for n in range(30)], [loom(f"L{n}") for n in range(30)]
    assert formulate(mill(orders, looms)).problem.horizon < 10
    assert formulate(mill(orders, looms, start=SIX, crews=1, crew_hours=((360, 840),))).problem.horizon > 45
    assert formulate(mill([cloth("A", 4000, beam_metres=25)])).problem.horizon > 80


@given(st.integers(1, 4), st.integers(300, 2500), st.lists(st.integers(5, 2500), max_size=3), st.integers(0, 1))
def test_the_beams_cover_an_order_and_rounding_never_adds_one(full_beams, length, mounted, more):
    looms = [loom(f"L{n}", rpm=430 + 97 * n, mounted="A", beam_left=left) for n, left in enumerate(mounted)]
    ordered = sum(mounted) + full_beams * length + more
    plan = mill([cloth("A", ordered, beam_metres=length)], [*looms, loom("empty")])
    held = formulate(plan).holds.values()
    plan = replace(plan, runs=tuple(PlannedRun(hold.loom, "A", 0, hold.end) for hold in held))
    facts = figures(runs.place(plan, "A", "empty", 0).plan)
    found = beams(facts)
    assert facts.valid
    assert sum(beam.metres for beam in found) == pytest.approx(ordered, abs=0.05)
    assert sorted(beam.metres for beam in found if beam.mounted) == sorted(mounted)
    assert [beam.metres <= length for beam in found if not beam.mounted] == [True] * (full_beams + more)


def test_a_beam_is_needed_when_the_one_before_runs_out_stops_and_all():
    stops = [StopLine(loom="L1", start=2, end=4)]
    plan = runs.place(
        mill([cloth("A", 700, beam_metres=300)], stops=stops, beams_belong_to=BeamOwner.ORDER), "A", "L1", 0
    ).plan
    assert [(beam.at, beam.metres, beam.warp) for beam in beams(figures(plan))] == [
        (0, 300, "W1"),
        (5.5, 300, "W1"),
        (8.75, 100, "W1"),
    ]


@pytest.mark.parametrize(
    ("looms", "keep_mounted", "held"),
    [
        ([loom("L1", mounted="A")], False, {}),
        ([loom("L1", mounted="A", beam_left=250)], False, {"L1": 3}),
        ([loom("L1", mounted="A", beam_left=5000)], False, {"L1": 10}),
        ([loom("L1", mounted="A", beam_left=250, freed=True)], True, {}),
        ([loom("L1", mounted="A", free_from=2)], True, {"L1": 12}),
        ([loom("L1", mounted="A"), loom("L2", mounted="A", beam_left=200)], True, {"L1": 8, "L2": 2}),
    ],
)
def test_a_mounted_order_is_held_until_its_beam_is_woven_off(looms, keep_mounted, held):
    formulation = formulate(mill([cloth("A", 1000)], looms, keep_mounted=keep_mounted))
    assert {pin.loom: pin.end for pin in formulation.problem.pinned} == held
    assert formulation.fingerprint.pins == ""


@pytest.mark.parametrize(("due", "beam_left", "end"), [(4, None, 4), (-3, None, 1), (4, 700, 7)])
def test_an_order_that_is_kept_mounted_may_be_shared_from_its_due_date_on(due, beam_left, end):
    plan = mill([cloth("A", 1000, due=due)], [loom("L1", mounted="A", beam_left=beam_left)], keep_mounted=True)
    assert formulate(plan).holds["L1"].end == end


def test_a_held_run_is_not_cut_off_by_hand_or_by_a_pin_until_its_loom_is_freed():
    orders, planned = [cloth("A", 400), cloth("B", 50)], [("L1", "A", 0, 4), ("L2", "B", 0, 1)]
    plan = mill(orders, [loom("L1", mounted="A"), loom("L2")], planned, keep_mounted=True)
    with pytest.raises(Refused, match="mounted on L1, and stays there until period 4"):
        runs.move(plan, plan.runs[1:], 0, -1)
    assert runs.move(with_settings(plan, keep_mounted=False), plan.runs[1:], 0, -1).runs[0].loom == "L1"
    collision = solver.Conflict(kind="pins_collide", orders=("A", "B"), looms=("L1",), start=0, end=1)
    assert "free the loom" in conflict_text(collision, formulate(plan))


def test_a_run_that_is_split_and_moved_keeps_its_cloth_across_beams():
    plan = runs.place(mill([cloth("A", 1000, beam_metres=230)]), "A", "L1", 0).plan
    parts = runs.split(plan, plan.runs)
    assert figures(parts.plan).pricing.runs == figures(plan).pricing.runs
    assert figures(runs.move(parts.plan, parts.runs, 0, 1).plan).valid


def test_where_the_crews_are_too_few_the_message_names_the_span_and_the_remedy():
    conflict = solver.Conflict(kind="crews", orders=("A",), start=0, end=2)
    text = conflict_text(conflict, formulate(mill([cloth("A", 100)], start=SIX, crews=1)))
    assert "From 4 Jan 2027 06:00 to 4 Jan 2027 22:00, the crews cannot" in text
    assert "add a crew" in text
    assert "add looms" not in text
