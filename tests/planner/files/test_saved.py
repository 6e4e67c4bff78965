import json
import random
from contextlib import suppress
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest
from hypothesis import given, settings

import solver
from planner.files import saved
from planner.files.errors import FileProblem
from planner.files.saved import load, save
from planner.model.book import (
    Aim,
    Amount,
    ArticleLine,
    BeamLine,
    BeamOwner,
    ChangeoverLine,
    LoomLine,
    PriorityLine,
    ShiftLine,
    StopLine,
    Unit,
)
from planner.model.plan import Document, IssuedRun, Plan, Scenario
from planner.reports.figures import figures
from planner.schema.checks import InvalidBook
from tests.planner.plans import books, order, plan_of, thesis_plan, with_bound, with_settings

# Never write these files anew: they stand for the plans that mills have saved.
VERSION_3 = Path(__file__).with_name("version-3.loomplan")
VERSION_2 = Path(__file__).with_name("version-2.loomplan")
VERSION_1 = Path(__file__).with_name("version-1.loomplan")

CELLS = ("2027-01-04", 7, 1.5, True, None, date(2027, 1, 4), datetime(2027, 1, 4, 6), time(6), timedelta(hours=30))
MILL = plan_of(
    [
        order(
            "Lã",
            900,
            Unit.METRES,
            picks_per_cm=22,
            release=date(2027, 1, 4),
            due=datetime(2027, 1, 6, 14),
            late_penalty=2.5,
            article="twill",
            customer="=1+1",
            loom_types=("jet",),
            max_runs=2,
            extra=tuple((f"column {n}", cell) for n, cell in enumerate(CELLS)),
        ),
        order("02", 3, release=0, due=-1, rates=(("jet", 8),)),
    ],
    [LoomLine(name="T1", type="jet", rpm=700, efficiency=0.9, mounted="Lã", article="plain", free_from=1)],
    [("T1", "Lã", 0, 8, True), ("T1", "02", 8, 10)],
    [StopLine(loom="T1", start=date(2027, 1, 20), end=date(2027, 1, 21), reason="service")],
    [ChangeoverLine(from_article="twill", to_article="plain", penalty=0, hours=3)],
    start=datetime(2027, 1, 4),
    horizon=40,
    setup_penalty=5,
    setup_hours=2,
    same_article_penalty=0,
    same_article_hours=1,
    working_days=(0, 1, 2, 3, 4),
    working_hours=((360, 840), (1320, 1800)),
    holidays=(date(2027, 1, 6),),
)
EVERYTHING = Document(
    plan=replace(with_bound(MILL, 50), edited=True),
    scenarios=(Scenario("thesis", with_bound(thesis_plan())),),
    source="orders.xlsx",
    time_limit=12.5,
    method="loom",
)


def in_mid_week():
    """Every field that version 2 added."""
    orders = [
        order("7/1", 900, Unit.METRES, article="twill", line="1", woven=120.5),
        order("8", 300, Unit.METRES, article="plain", picks_per_cm=20, warp="W1", beam_metres=200),
    ]
    looms = [LoomLine(name="T1", rpm=700, mounted="7/1", beam_left=250), LoomLine(name="T2", rpm=500, freed=True)]
    replanning = {"move_penalty": 3, "close_within": 0.02, "firm_days": 14, "keep_mounted": True}
    crews = {"crews": 2, "crew_days": (0, 1, 2), "crew_hours": ((360, 1320),), "crews_by_period": (1, 0.5)}
    setups = {"setup_hours": 2, "same_warp_penalty": 0.5, "same_warp_hours": 1}
    runs = [("T1", "7/1", 0, 6), ("T2", "8", 0, 4)]
    plan = plan_of(orders, looms, runs, start=datetime(2027, 1, 5, 6), **replanning, **crews, **setups)
    article = ArticleLine(name="twill", picks_per_cm=22, loom_types=(), warp="W1", beam_metres=600)
    return replace(
        plan,
        book=replace(plan.book, articles=(article,)),
        in_force=(solver.Run("T1", "7/1", 0, 6), solver.Run("T1", "8", 6, 9)),
        superseded=(solver.Run("T2", "gone", 0, 2),),
        finished=(order("6", 8, woven=8),),
    )


def with_promises():
    """Every field that version 3 added."""
    day, least = date(2027, 1, 12), Amount(100, Unit.METRES)
    rules = {"least_run": least, "finishing_days": 1, "days_early": 20}
    orders = [
        order("1", 900, Unit.METRES, article="twill", due=day, priority="A", must_ship=True, width=150, parts=50),
        order("2", 300, Unit.METRES, article="twill", due=date(2027, 1, 4), must_ship=True, **rules),
    ]
    wait = {"beam_lasts": datetime(2027, 1, 5, 22), "beam_comes": datetime(2027, 1, 6, 6)}
    looms = [
        LoomLine(name="T1", rpm=700, mounted="1", beam_left=250, run_left=900, reed_width=190, **wait),
        LoomLine(name="T2", rpm=700, article="twill", beam_left=400),
    ]
    week = {"start": datetime(2027, 1, 5, 6), "working_days": (0, 1, 2, 3, 4), "due_day_ends": 360}
    room = {"least_beam": 200, "warping_days": 1, "beams_a_day": 2}
    rest = {"aim": Aim.ON_TIME, "setup_hours": 2, "no_overtime": True, "list_columns": ("Priority",)}
    plan = plan_of(orders, looms, [("T1", "1", 0, 8), ("T2", "2", 0, 4)], **week, **room, **rest, **rules)
    cloth = {"picks_per_cm": 22, "warp": "W1", "beam_metres": 800, "width": 160, "grams_per_metre": 380}
    beam = BeamLine(warp="W1", metres=650, ready=datetime(2027, 1, 6, 6), loom="T1")
    book = replace(
        plan.book,
        articles=(ArticleLine(name="twill", release=date(2027, 1, 4), **cloth, **rules),),
        priorities=(PriorityLine(name="A", counts=4),),
        extra_shifts=(ShiftLine(loom="T1", start=date(2027, 1, 9), end=date(2027, 1, 9)),),
        beams=(beam,),
    )
    return replace(
        plan,
        book=book,
        last_read=replace(book, beams=()),
        in_force=(IssuedRun("T1", "1", 0, 8, 900),),
        missed=("2",),
        cut=("T2",),
        ordered=(replace(beam, loom=""),),
        ordered_before=(beam,),
    )


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("saved") / "plan.loomplan"


def by_order(plan):
    return with_settings(plan, beams_belong_to=BeamOwner.ORDER)


def test_version_1_opens_for_ever_with_its_proofs():
    document = load(VERSION_1)
    scenarios = tuple(replace(each, plan=by_order(each.plan)) for each in EVERYTHING.scenarios)
    assert document == replace(EVERYTHING, plan=by_order(EVERYTHING.plan), scenarios=scenarios)
    assert figures(document.plan).bound == 50
    assert figures(document.scenarios[0].plan).proved


def test_version_2_opens_for_ever_with_its_proof():
    plan = load(VERSION_2).plan
    assert replace(plan, proof=None) == with_settings(by_order(in_mid_week()), no_overtime=True)
    assert (figures(plan).verdict, figures(plan).bound) == ("Best possible repair", 1)


def test_version_3_opens_for_ever_with_its_proofs():
    plan = load(VERSION_3).plan
    assert replace(plan, proof=None) == with_promises()
    assert (figures(plan).valid, figures(plan).bound, figures(plan).least_late) == (True, 500, 1)


@pytest.mark.parametrize(
    "document", [EVERYTHING, Document(plan=in_mid_week()), Document(), Document(source="\ud800\x00")]
)
def test_a_document_comes_back_as_it_was(path, document):
    save(document, path)
    assert load(path) == document


@settings(max_examples=30)
@given(books())
def test_any_book_comes_back_as_it_was(path, book):
    save(Document(plan=Plan(book=book)), path)
    assert load(path).plan.book == book


def test_an_older_version_is_upgraded_one_step_at_a_time(monkeypatch):
    steps = tuple((lambda contents, mark=mark: contents | {"source": contents["source"] + mark}) for mark in "23")
    monkeypatch.setattr(saved, "UPGRADES", saved.UPGRADES + steps)
    assert load(VERSION_1).source == "orders.xlsx23"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ('"version": 1', '"version": 99', "newer Loomplan"),
        ('"version": 1', '"version": "1"', "damaged.*version"),
        ('"format": "loomplan"', '"format": "other"', "not a plan"),
        ('"quantity": 900', '"quantity": NaN', r"plan\.book\.orders\[0\]\.quantity"),
        ('"quantity": 900', '"quantity": 900, "quantity": 9', "quantity stands twice"),
        ('"quantity": 900,', "", r"orders\[0\]\.quantity"),
        ('"unit": "metres"', '"unit": "ells"', r"orders\[0\]\.unit"),
        ('"rpm": 700', '"rmp": 700', r"looms\[0\]\.rmp"),
        ("2027-01-06T14:00:00", "2027-02-31", r"orders\[0\]\.due"),
        ('"end": 10', '"end": 1000000000', r"runs\[1\]"),
        ('"method": "loom"', '"method": "magic"', "method"),
        ('"method": "loom"', '"method": ' + "[" * 50_000, "damaged"),
        ('"method": "loom"', '"method": "lo', r"cut short \(line \d+"),
    ],
    ids=lambda text: text[:30],
)
def test_a_damaged_file_is_refused_with_the_place(path, old, new, words):
    path.write_text(VERSION_1.read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(FileProblem, match=words):
        load(path)


def places(value):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def test_any_value_in_any_place_gives_a_plan_or_a_clear_refusal(path):
    rng, opened = random.Random(1), 0
    for sample in (VERSION_1, VERSION_2) * 200:
        contents = json.loads(sample.read_bytes())
        holder, key = rng.choice(list(places(contents)))
        holder[key] = rng.choice([None, -1, 0, 1e300, 10**400, 10**17, "", "0001-01-01", [], {}, [[]], True])
        path.write_text(json.dumps(contents))
        with suppress(FileProblem, InvalidBook):
            opened += bool(figures(load(path).plan).verdict)
    assert 0 < opened < 400


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(FileProblem, match="no file"):
        load(tmp_path / "none.loomplan")
