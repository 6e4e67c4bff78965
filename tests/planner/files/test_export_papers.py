"""The papers for the floor, the crews and the warping room, as the workbook has them."""

import random
import threading
from collections import Counter
from dataclasses import replace
from datetime import date, datetime, timedelta

import pytest

import solver
from planner.editing.in_force import issued
from planner.model.book import ArticleLine, BeamOwner, LoomLine, StopLine, Unit
from planner.model.plan import PlannedRun
from planner.solving.solve import solve_plan
from tests.planner.files.test_export import DATED, exported, in_metres, records, twill
from tests.planner.plans import MONDAY, order, plan_of, thesis_plan, with_bound, with_settings


def shed(seed):
    """Five looms with beams, and one crew that works by day."""
    draw = random.Random(seed)
    articles = tuple(
        ArticleLine(name=f"cloth {n}", picks_per_cm=20 + 3 * n, warp=f"W{n // 2}", beam_metres=draw.choice([400, 750]))
        for n in range(5)
    )
    orders = [
        order(
            f"O{n}",
            draw.randint(2000, 15000) / 10,
            Unit.METRES,
            article=f"cloth {n % 5}",
            due=date(2027, 1, draw.randint(6, 16)),
            woven=draw.choice([0, 120]),
        )
        for n in range(10)
    ]
    looms = [
        LoomLine(name=f"L{n}", rpm=draw.choice([500, 640]), mounted=f"O{n}", beam_left=draw.randint(50, 390))
        for n in range(3)
    ]
    plan = plan_of(
        orders,
        [*looms, LoomLine(name="L3", rpm=500), LoomLine(name="L4", rpm=640)],
        start=MONDAY.replace(hour=6),
        beams_belong_to=BeamOwner.ORDER,
        setup_hours=10,
        same_warp_hours=3,
        same_article_hours=1,
        same_article_penalty=0.25,
        crews=1,
        crew_hours=((360, 1320),),
    )
    return replace(plan, book=replace(plan.book, articles=articles))


@pytest.fixture
def path(tmp_path):
    return tmp_path / "schedule.xlsx"


@pytest.fixture(scope="module", params=[1, 2, 3])
def workbook(request, tmp_path_factory):
    solver.warm_up()
    stop = threading.Event()

    def stop_at_a_plan(step):
        if step.result.runs:
            stop.set()

    plan = solve_plan(shed(request.param), time_limit=60, threads=1, on_progress=stop_at_a_plan, stop=stop).plan
    return exported(plan, tmp_path_factory.mktemp("shed") / "schedule.xlsx")


def test_the_beams_cover_each_orders_metres(workbook):
    beams = records(workbook["Warping"])
    for line in records(workbook["Orders"]):
        own = [beam["Metres"] for beam in beams if beam["Order"] == line["Order"]]
        left = line["Metres"] - (line["Woven"] or 0)
        assert left <= sum(own) <= left + len(own)
        assert max(own) <= line["Beam metres"]
    assert len(beams) > len(records(workbook["Schedule"]))


def test_no_shift_has_more_changes_than_its_crews_can_make(workbook):
    settings, jobs = dict(workbook["Summary"].values), records(workbook["Crews"])
    first, last = (int(clock[:2]) for clock in settings["Crew hours"].split("-"))
    load = Counter()
    for job in jobs:
        if job["From"] != job["To"]:
            assert job["Takes a crew"] == "Yes"
            load[job["Shift"]] += job["Hours"]
    assert load
    for shift, hours in load.items():
        assert first <= shift.hour < last
        assert hours <= settings["Setup crews"] * settings["Period (h)"]
    # The list leaves no setup out, or the limit would be easy to keep.
    listed = Counter()
    for job in jobs:
        listed[job["Loom"], job["Order"]] += job["Hours"] * (job["Kind"] != "Beam change")
    for run in records(workbook["Schedule"]):
        listed[run["Loom"], run["Order"]] -= run["Setup hours"]
    assert set(listed.values()) == {0}


def test_the_totals_by_warp_and_week_are_those_of_the_beams(workbook):
    expected = {}
    for beam in records(workbook["Warping"]):
        if day := beam["Needed"]:
            key = (day.date() - timedelta(day.weekday()), beam["Warp"])
            count, metres = expected.get(key, (0, 0))
            expected[key] = (count + 1, metres + beam["Metres"])
    totals = records(workbook["Warp totals"])
    assert {(row["Week begins"].date(), row["Warp"]): (row["Beams"], row["Metres"]) for row in totals} == expected


def test_the_costs_add_up_with_beams(workbook):
    summary, runs = dict(workbook["Summary"].values), records(workbook["Schedule"])
    parts = [summary[f"Cost of {part}"] for part in ("setups", "beam changes", "lateness")]
    assert parts == pytest.approx([sum(run[f"{part} cost"] for run in runs) for part in ("Setup", "Beam", "Late")])
    assert sum(parts) == pytest.approx(summary["Cost"])
    assert summary["Beam changes"] == [job["Kind"] for job in records(workbook["Crews"])].count("Beam change") > 0
    assert summary["Pins"] == 0


def test_a_mill_gets_only_the_papers_and_columns_that_it_uses(path):
    workbook = exported(DATED, path)
    assert workbook.sheetnames == ["Schedule", "Gantt", "Orders", "Summary", "Loom lists", "Late orders", "Load"]
    assert next(workbook["Loom lists"].values) == (
        "Loom",
        "Start",
        "End",
        "Order",
        "Quantity",
        "Setup",
        "Due",
        "Late by",
    )
    assert "ddd" in workbook["Loom lists"]["B2"].number_format


def test_each_setup_has_its_kind_and_a_long_one_goes_on_after_a_stop(path):
    cloths = {"A": ("a", "W1"), "B": ("a", "W1"), "C": ("c", "W1"), "D": ("d", "W2")}
    orders = [order(name, 4, Unit.HOURS, article=article, warp=warp) for name, (article, warp) in cloths.items()]
    runs = [("L1", name, place, place + (3 if name == "D" else 1)) for place, name in enumerate(cloths)]
    times = {"setup_hours": 10, "same_warp_hours": 2, "same_article_hours": 1}
    looms, stops = [LoomLine(name="L1", mounted="A")], [StopLine(start=4, end=5)]
    workbook = exported(plan_of(orders, looms, runs, stops, start=MONDAY, **times), path)
    kinds = [run["Setup"] for run in records(workbook["Loom lists"])]
    assert kinds == ["Already mounted", "Same article", "Same warp", "Full change"]
    assert list(workbook["Crews"].values)[2:] == [
        (datetime(2027, 1, 4, 16), "L1", "a · W1", "c · W1", "C", "Same warp", 2),
        (datetime(2027, 1, 5, 0), "L1", "c · W1", "d · W2", "D", "Full change", 8),
        (datetime(2027, 1, 5, 16), "L1", "c · W1", "d · W2", "D", "Full change, continued", 2),
    ]


def test_an_order_with_no_beam_metres_is_not_hidden_from_the_warping_room(path):
    plan = in_metres(twill("A", 300, beam_metres=200), twill("B", 250), runs=[("L1", "A", 0, 3), ("L2", "B", 1, 4)])
    plan = with_settings(plan, beams_belong_to=BeamOwner.ORDER)
    beams = records(exported(plan, path)["Warping"])
    assert [(beam["Needed"].hour, beam["Order"], beam["Metres"], beam["Note"]) for beam in beams] == [
        (0, "A", 200, None),
        (8, "B", 250, "Beam size not known"),
        (16, "A", 100, None),
    ]


def test_the_floor_is_told_what_changed_also_by_a_second_copy(path):
    orders = [order(name, 1) for name in "ABCN"]
    before = [("L1", "A", 0, 1), ("L2", "B", 0, 1), ("L2", "gone", 1, 2), ("L3", "C", 0, 1)]
    plan = plan_of(orders, 3, [("L1", "A", 1, 2), ("L3", "C", 0, 1), ("L3", "B", 1, 2), ("L3", "N", 2, 3)])
    plan = replace(plan, in_force=tuple(solver.Run(*run) for run in before))
    for copy in (plan, issued(plan)):
        assert list(exported(copy, path)["What changed"].values)[1:] == [
            ("L2", "B", "Moved to L3", None, None, None, 0, 1),
            ("L2", "gone", "Taken off this loom", None, None, None, 1, 2),
            ("L3", "B", "Moved here from L2", 1, 1, 2, 0, 1),
            ("L3", "N", "New on this loom", 1, 2, 3, None, None),
            ("L1", "A", "At another time", 1, 1, 2, 0, 1),
        ]


def test_the_best_repair_is_not_called_the_best_plan(path):
    orders = [order("A", 2, due=2), order("B", 2, due=2)]
    in_force = (solver.Run("L1", "A", 0, 2), solver.Run("L1", "B", 2, 4))
    plan = replace(
        plan_of(orders, move_penalty=50), runs=tuple(PlannedRun("L1", r.order, r.start, r.end) for r in in_force)
    )
    solver.warm_up()
    summary = dict(exported(solve_plan(replace(plan, in_force=in_force), time_limit=20).plan, path)["Summary"].values)
    assert (summary["Verdict"], summary["Cost"], summary["Cost of moves, not in Cost"]) == (
        "Best possible repair",
        5,
        0,
    )
    assert (summary["Proved the best possible"], summary["Proved the best repair"]) == ("No", "Yes")
    assert summary["Lower bound"] <= 2
    assert summary["Planning afresh saves at most"] >= 3


def test_a_first_plan_says_nothing_of_changes(path):
    workbook = exported(issued(with_bound(thesis_plan())), path)
    assert "What changed" not in [*workbook.sheetnames, *dict(workbook["Summary"].values)]
    assert "Since the last plan" not in dict(workbook["Summary"].values)
