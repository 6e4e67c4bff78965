"""Small plans for tests. 4 January 2027 is a Monday."""

import random
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta

from hypothesis import strategies as st

from planner.advice.finishing import finished
from planner.model.book import (
    Aim,
    Amount,
    ArticleLine,
    BeamLine,
    BeamOwner,
    Book,
    ChangeoverLine,
    LoomLine,
    OrderLine,
    PriorityLine,
    Settings,
    ShiftLine,
    StopLine,
    Unit,
)
from planner.model.plan import Plan, PlannedRun, Proof
from planner.reports.figures import figures
from planner.schema.orders import with_line
from planner.solving.solve import solve_plan
from planner.text.language import set_language

MONDAY = datetime(2027, 1, 4)


def order(name, quantity, unit=Unit.PERIODS, **fields):
    return OrderLine(name=name, quantity=quantity, unit=unit, **fields)


def plan_of(orders, looms=2, runs=(), stops=(), changeovers=(), **settings):
    if isinstance(looms, int):
        looms = [LoomLine(name=f"L{number + 1}") for number in range(looms)]
    tables = {"orders": orders, "looms": looms, "stops": stops, "changeovers": changeovers}
    book = Book(**{name: tuple(rows) for name, rows in tables.items()}, settings=Settings(**settings))
    return Plan(book=book, runs=tuple(PlannedRun(*run) for run in runs))


def with_bound(plan, bound=None):
    """The plan as if a solve had given it, with this bound; by default its own cost."""
    facts = figures(plan)
    bound = facts.cost if bound is None else bound
    return replace(plan, proof=Proof(fingerprint=str(facts.formulation.fingerprint), cost=facts.cost, bound=bound))


def with_settings(plan, **settings):
    return replace(plan, book=replace(plan.book, settings=replace(plan.book.settings, **settings)))


def thesis_plan():
    """Example 5.2 of the thesis, with a schedule of the least cost, 35."""
    orders = [order(f"T{n}", 5, release=n // 3, due=4, late_penalty=10) for n in (1, 2, 3)]
    runs = [("L1", "T1", 0, 5), ("L2", "T2", 0, 4), ("L2", "T3", 4, 5), ("L3", "T2", 0, 1), ("L3", "T3", 1, 5)]
    return plan_of(orders, 3, runs, horizon=5)


@contextmanager
def in_language(language):
    set_language(language)
    try:
        yield
    finally:
        set_language("en")


_days = st.dates(date(2026, 12, 28), date(2027, 1, 30))
_times = st.builds(datetime.combine, _days, st.sampled_from([time(0), time(6), time(13, 30), time(22)]))
_articles = st.sampled_from(["", "twill", "007"])

calendars = st.builds(
    Settings,
    start=_times,
    period_hours=st.sampled_from([8, 24, 7.5, 6, 1 / 3]),
    working_days=st.sets(st.integers(0, 6), min_size=1).map(sorted).map(tuple),
    working_hours=st.sampled_from(
        [((0, 1440),), ((360, 1320),), ((1320, 1800),), ((480, 720), (780, 1020)), ((360, 840), (1320, 1800))]
    ),
    holidays=st.sets(_days, max_size=5).map(sorted).map(tuple),
)


@st.composite
def books(draw, everything=False):
    """Books with the usual rules of a mill; with `everything`, also articles, beams, crews and what is woven."""

    def pick(*values):
        return draw(st.sampled_from(values))

    types = [pick("rapier", "air-jet", "Rapier 1,9 m") for _ in range(draw(st.integers(1, 3)))]
    orders = []
    for number in range(draw(st.integers(1, 4))):
        unit = pick(*Unit)
        by_length = unit in (Unit.METRES, Unit.YARDS)
        orders.append(
            order(
                f"0{number}",
                draw(st.integers(100, 9000)) / (10 if by_length else 1000),
                unit,
                picks_per_cm=pick(20, 31.5, 80 / 2.54) if by_length else None,
                release=draw(st.none() | _days | _times),
                due=draw(st.none() | _days | _times | st.integers(-3, 30)),
                late_penalty=pick(1, 0, 2.5),
                article=draw(_articles),
                customer=pick("", "=1+1", "Lã & Cª"),
                loom_types=pick((), (types[0],), tuple(sorted(set(types)))),
                max_runs=pick(None, 1, 3),
                **(_more_of_an_order(pick, by_length) if everything else {}),
            )
        )
    looms = [
        LoomLine(
            name=f"T{number}",
            type=loom_type,
            rpm=pick(400, 402, 650),
            efficiency=pick(None, 0.75, 0.885),
            mounted=pick("", "00"),
            article=draw(_articles),
            free_from=draw(st.none() | _times),
        )
        for number, loom_type in enumerate(types)
    ]
    stops = [
        StopLine(loom=pick("", "T0"), start=start, end=start + timedelta(days=1), reason="service")
        for start in draw(st.lists(_days | _times, max_size=2))
    ]
    changeover = ChangeoverLine(from_article="twill", to_article="007", penalty=pick(None, 9), hours=pick(5, 0.25))
    settings = replace(
        draw(calendars),
        period_hours=pick(8, 24, 7.5, 6),
        horizon=pick(None, 150),
        setup_penalty=pick(1, 0, 12.5),
        setup_hours=pick(0, 2, 5 / 3),
        same_article_penalty=pick(None, 0.5),
        same_article_hours=pick(None, 0, 1),
    )
    book = Book(
        orders=tuple(orders),
        looms=tuple(looms),
        stops=tuple(stops),
        changeovers=pick((), (changeover,)),
        settings=settings,
    )
    return _with_more_of_a_mill(book, pick) if everything else book


def _more_of_an_order(pick, by_length):
    return {
        "woven": pick(0, 0.05),
        "warp": pick("", "W1"),
        "beam_metres": pick(None, 450.5) if by_length else None,
        "priority": pick("", "A", "C"),
        "width": pick(None, 160.5),
        "least_run": pick(None, Amount(2, Unit.HOURS), Amount(40.5, Unit.METRES)),
        "finishing_days": pick(None, 2),
        "days_early": pick(None, 10),
    }


def _with_more_of_a_mill(book, pick):
    twill = ArticleLine(name="twill", picks_per_cm=24, loom_types=(book.looms[0].type,), warp="W2", beam_metres=600)
    settings = replace(
        book.settings,
        same_warp_penalty=pick(None, 0.75),
        same_warp_hours=pick(None, 1.5),
        crews=pick(None, 2),
        crew_days=pick(None, (0, 1, 2, 3, 4)),
        crew_hours=pick(None, ((360, 1320),)),
        keep_mounted=pick(False, True),
        move_penalty=pick(None, 0, 3),
        firm_days=pick(None, 14),
        close_within=pick(0.01, 0, 0.005, 0.2),
        aim=pick(*Aim),
        due_day_ends=pick(None, 360),
        least_beam=pick(None, 200),
        **pick({}, {"beams_belong_to": BeamOwner.ORDER}, {"warping_days": 1, "beams_a_day": 3}),
    )
    orders = (*book.orders[:-1], with_line(book.orders[-1], pick("", "2"))) if len(book.orders) > 1 else book.orders
    looms = tuple(
        replace(loom, beam_left=pick(None, 120), freed=pick(False, True), reed_width=pick(None, 190))
        for loom in book.looms
    )
    articles = pick((), (twill, ArticleLine(name="007")))
    beams = pick((), (BeamLine(warp="W2", metres=500),)) if articles else ()
    priorities = (PriorityLine(name="A", counts=4), PriorityLine(name="C", counts=1))
    return replace(
        book, orders=orders, looms=looms, articles=articles, settings=settings, beams=beams, priorities=priorities
    )


def shed(seed, **settings):
    """A mill in small, which draws every rule that bears on a morning's work."""
    draw = random.Random(seed)
    pick, start = lambda *values: draw.choice(values), MONDAY.replace(hour=6)
    articles = tuple(
        ArticleLine(
            name=f"a{n}",
            picks_per_cm=pick(20, 24, 31),
            warp=f"W{n // 2}",
            beam_metres=(900, 1500, 1200)[n // 2],
            width=pick(160, 160, 280),
        )
        for n in range(5)
    )
    orders = [
        order(
            f"O{n}",
            10 * draw.randint(30, 260),
            Unit.METRES,
            article=f"a{n % 5}",
            priority=pick(*"ABCC"),
            due=start.date() + timedelta(draw.randint(2, 18)),
        )
        for n in range(draw.randint(6, 11))
    ]
    looms = [
        LoomLine(
            name=f"L{n}",
            rpm=pick(500, 640),
            efficiency=0.85,
            reed_width=340 if n < 3 else 190,
            mounted=f"O{n}" * (n < 3),
            beam_left=10 * draw.randint(9, 85) if n < 3 else None,
        )
        for n in range(4)
    ]
    drawn = {
        "start": start,
        "working_days": (0, 1, 2, 3, 4, 5),
        "working_hours": ((360, 1800),),
        "setup_hours": pick(6, 8),
        "same_warp_hours": 3,
        "same_article_hours": 2,
        "aim": pick(*Aim),
        "least_run": pick(None, Amount(250, Unit.METRES)),
        "due_day_ends": pick(None, 360),
        **pick({}, {"crews": 1, "crew_hours": ((360, 840),)}, {"crews": 1, "crew_hours": ((540, 1020),)}),
        **pick({}, {"beams_belong_to": BeamOwner.ORDER}, {"warping_days": 2, "beams_a_day": 3}),
    }
    plan = plan_of(orders, looms, **drawn | settings)
    sunday = start.date() + timedelta(6)
    shifts = pick((), (ShiftLine(loom="L1", start=sunday, end=sunday),))
    return replace(plan, book=replace(plan.book, articles=articles, extra_shifts=shifts))


def solved(plan, seconds=0.3):
    return finished(solve_plan(plan, time_limit=seconds, counts_late=False), plan).plan
