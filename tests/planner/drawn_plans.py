"""Valid plans under every rule, for the property tests of edits, Move on, quotes and saving.

They are laid with no solver, so that a seed gives the same plan on any computer.
"""

import random
from contextlib import suppress
from dataclasses import astuple, replace
from datetime import timedelta
from functools import cache

from planner.advice.on_time import cheapest_on_time
from planner.editing.edit import Refused
from planner.editing.runs import place_soonest
from planner.model.book import BeamLine, ChangeoverLine, StopLine
from planner.model.plan import PlannedRun
from planner.reports.figures import figures
from tests.planner.plans import shed


def _with_every_rule(book, draw):
    pick, first = lambda *values: draw.choice(values), book.settings.start.date()
    mounted = {loom.mounted for loom in book.looms}
    orders = tuple(
        replace(
            line,
            release=None if line.name in mounted else pick(None, None, first + timedelta(3)),
            max_runs=pick(None, None, 3),
            finishing_days=pick(None, None, 2),
            days_early=pick(None, None, 9),
        )
        for line in book.orders
    )
    return replace(
        book,
        orders=orders,
        articles=(*book.articles[:-1], replace(book.articles[-1], release=pick(None, first + timedelta(4)))),
        stops=pick((), (StopLine(loom="L0", start=first + timedelta(3), end=first + timedelta(4)),)),
        changeovers=pick((), (ChangeoverLine(from_article="a0", to_article="a2", hours=11),)),
        beams=pick((), (BeamLine(warp="W1", metres=1200),)) if book.settings.shares_beams else (),
        settings=replace(book.settings, keep_mounted=pick(False, True)),
    )


@cache
def drawn_plan(seed):
    """Late orders are shared out over several looms. Then one order must ship, and one run is pinned."""
    draw, plan = random.Random(seed), shed(seed)
    plan = replace(plan, book=_with_every_rule(plan.book, draw))
    plan = replace(plan, runs=tuple(PlannedRun(*astuple(hold)) for hold in figures(plan).formulation.holds.values()))
    for line in sorted(plan.book.orders, key=lambda line: line.due):
        with suppress(Refused):
            plan = place_soonest(plan, line.name).plan
    facts = figures(plan)
    for name in sorted(facts.late)[:2]:
        facts = cheapest_on_time(facts, name) or facts
    promised = next((line for line in reversed(plan.book.orders) if line.name not in facts.late), None)
    orders = tuple(replace(line, must_ship=line is promised) for line in plan.book.orders)
    pinned = draw.choice([None, *facts.plan.runs])
    runs = tuple(replace(run, pinned=run is pinned) for run in facts.plan.runs)
    plan = replace(plan, book=replace(plan.book, orders=orders), runs=runs)
    assert figures(plan).pricing.faults == ()
    return plan
