"""A made-up weaving mill of 24 looms and 50 orders. Its customers are made up too."""

import random
from dataclasses import replace
from datetime import date, datetime, timedelta

from planner.model.book import (
    Aim,
    Amount,
    ArticleLine,
    Book,
    ChangeoverLine,
    LoomLine,
    OrderLine,
    PriorityLine,
    Settings,
    StopLine,
    Unit,
)

_MONDAY = date(2027, 3, 1)
# With this seed the looms are well filled and a few orders are late.
_SEED = 8

# Type, letter, how many, rpm, efficiency.
_SHEDS = (("Air-jet", "A", 10, 750, 0.9), ("Rapier", "R", 10, 530, 0.85), ("Jacquard", "J", 4, 420, 0.8))
# Picks a centimetre, the loom types that can weave it, its warp, the metres on a beam, and how many orders it has.
_ARTICLES = {
    "Poplin 120 white": (28, ("Air-jet",), "Cotton 40/1", 3000, 8),
    "Percale 200 white": (32, ("Air-jet",), "Cotton 40/1", 3000, 6),
    "Oxford 150 sky": (22, ("Air-jet", "Rapier"), "Cotton 30/1 sky", 2500, 7),
    "Twill 240 navy": (24, ("Air-jet", "Rapier"), "Cotton 16/1", 2000, 8),
    "Canvas 340 ecru": (16, ("Rapier",), "Cotton 16/1", 2000, 7),
    "Flannel 180 check": (20, ("Rapier",), "Check 20/1", 2500, 6),
    "Damask 220 ivory": (30, ("Jacquard",), "Cotton 60/2", 1500, 5),
    "Matelassé 380": (36, ("Jacquard",), "Cotton 24/2", 1500, 3),
}
# The metres left on the beams that are nearly woven off.
_BEAMS_LEFT = {"A01": 450, "A06": 700, "R02": 300, "J01": 250}
_CUSTOMERS = (
    "Alvorela Home",
    "Brumavel Shirts",
    "Caldemar Hotels",
    "Dunaverde Workwear",
    "Estrelinho Kids",
    "Fiorvane Interiors",
    "Norvessa Bedding",
    "Tramalva Uniforms",
)


def example_mill() -> Book:
    rng = random.Random(_SEED)
    articles = [article for article, (*_, count) in _ARTICLES.items() for _ in range(count)]
    rng.shuffle(articles)
    orders = tuple(_order(place, article, rng) for place, article in enumerate(articles))
    return Book(
        orders=orders,
        articles=tuple(
            ArticleLine(name=name, picks_per_cm=picks, loom_types=types, warp=warp, beam_metres=beam)
            for name, (picks, types, warp, beam, _) in _ARTICLES.items()
        ),
        priorities=tuple(PriorityLine(name=name, counts=counts) for name, counts in (("A", 5), ("B", 2), ("C", 1))),
        looms=_looms(orders),
        stops=(
            StopLine(loom="A03", start=date(2027, 3, 9), end=date(2027, 3, 10), reason="Nozzle service"),
            StopLine(loom="J02", start=date(2027, 3, 15), end=date(2027, 3, 17), reason="New harness"),
            StopLine(start=datetime(2027, 3, 12, 14), end=datetime(2027, 3, 12, 22), reason="Power off for inspection"),
        ),
        changeovers=(
            # Dark fly marks a white cloth, so the loom is cleaned down first.
            ChangeoverLine(from_article="Twill 240 navy", to_article="Poplin 120 white", hours=8),
            ChangeoverLine(from_article="Twill 240 navy", to_article="Percale 200 white", hours=8),
            ChangeoverLine(from_article="Damask 220 ivory", to_article="Matelassé 380", hours=8),
            ChangeoverLine(from_article="Matelassé 380", to_article="Damask 220 ivory", hours=8),
        ),
        settings=Settings(
            start=datetime(2027, 3, 1, 6),
            aim=Aim.ON_TIME,
            due_day_ends=360,
            least_run=Amount(300, Unit.METRES),
            setup_hours=4,
            same_article_hours=2,
            same_warp_hours=3,
            crews=3,
            crew_hours=((360, 1320),),
            working_days=(0, 1, 2, 3, 4),
            working_hours=((360, 1800),),
            holidays=(date(2027, 3, 26),),
        ),
    )


def _working_day(number: int) -> date:
    return _MONDAY + timedelta(weeks=number // 5, days=number % 5)


def _order(place: int, article: str, rng: random.Random) -> OrderLine:
    """Orders come in the order of their numbers, so the first ones are on the looms and the last still await yarn."""
    picks, types, *_ = _ARTICLES[article]
    rpm, efficiency = next((rpm, efficiency) for name, _, _, rpm, efficiency in _SHEDS if name == types[-1])
    days = rng.choice((2, 3, 4, 4, 5, 6, 6, 7, 8, 10, 13))
    metres = round(days * 24 * rpm * 60 * efficiency / picks / 100 * rng.uniform(0.9, 1.1) / 50) * 50
    release = 0 if place < 30 else rng.randint(2, 8)
    due = min(release + round(days * rng.uniform(0.5, 0.9)) + place // 16 + rng.randint(0, 1), 13)
    return OrderLine(
        name=str(2701 + place),
        quantity=metres,
        unit=Unit.METRES,
        release=_working_day(release) if release else None,
        due=_working_day(due),
        priority=rng.choice("CCCBBA"),
        article=article,
        customer=rng.choice(_CUSTOMERS),
        max_runs=rng.choice((1, 2)) if days < 7 and place % 3 == 0 else None,
    )


def _looms(orders: tuple[OrderLine, ...]) -> tuple[LoomLine, ...]:
    waiting = [order for order in orders if order.release is None]
    looms = []
    for loom_type, letter, count, rpm, efficiency in _SHEDS:
        for number in range(1, count + 1):
            loom = LoomLine(name=f"{letter}{number:02}", type=loom_type, rpm=rpm, efficiency=efficiency)
            if number % 4:
                order = next(order for order in waiting if loom_type in _ARTICLES[order.article][1])
                waiting.remove(order)
                loom = replace(loom, mounted=order.name, beam_left=_BEAMS_LEFT.get(loom.name))
            looms.append(replace(loom, free_from=date(2027, 3, 3)) if loom.name == "R08" else loom)
    return tuple(looms)
