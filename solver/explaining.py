"""Narrowing down why a problem is infeasible, by solving smaller ones."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from solver.model.problem import Problem
from solver.model.result import Conflict, Status

# Solves a problem briefly, only to learn whether it has a schedule. It raises OutOfTime when no time is left.
Trial = Callable[[Problem], Status]


class OutOfTime(Exception):
    """What has been narrowed down so far has to do."""


def narrowed(problem: Problem, trial: Trial) -> Conflict:
    """For a problem that is proved infeasible."""
    problem = replace(problem, previous=())
    # A limit that the looms share is to blame if there is a schedule without it, and otherwise it is left out.
    with suppress(OutOfTime):
        for blame in (_of_beams, _of_crews):
            freer = replace(problem, beam_supply=()) if blame is _of_beams else replace(problem, crews=None)
            if freer != problem:
                status = trial(freer)
                if status != "infeasible":
                    return _of_all(problem) if status == "unknown" else blame(problem, trial)
                problem = freer
        return _of_orders(problem, trial)
    return _of_all(problem)


def _of_beams(problem: Problem, trial: Trial) -> Conflict:
    """The orders that need a beam on some loom, over the span that the supply limits."""
    rules, held = problem.rules, set(map(problem.first_article, problem.looms))
    orders = [o.id for o in problem.orders if any(rules.takes_beam(before, o.article) for before in held)]
    end = min(max(len(supply.ready) for supply in problem.beam_supply), problem.horizon)
    return Conflict(kind="beam_supply", orders=tuple(orders or problem.order_by_id), start=0, end=end)


def _of_crews(problem: Problem, trial: Trial) -> Conflict:
    """The shortest span found in which the limit alone, with crews enough at all other times, leaves no schedule."""
    limits = problem.crews if isinstance(problem.crews, tuple) else (problem.crews or 0,)
    start, end = 0, problem.horizon

    def is_short(first: int, last: int) -> bool:
        crews = (limits[t % len(limits)] if first <= t < last else len(problem.looms) for t in range(problem.horizon))
        return first < last and trial(replace(problem, crews=tuple(crews))) == "infeasible"

    stride = problem.horizon // 2
    with suppress(OutOfTime):
        while stride:
            while is_short(start, end - stride):
                end -= stride
            while is_short(start + stride, end):
                start += stride
            stride //= 2
    return Conflict(kind="crews", orders=tuple(o.id for o in problem.orders if o.release < end), start=start, end=end)


def _of_orders(problem: Problem, trial: Trial) -> Conflict:
    """Leave out ever smaller sets of orders, for as long as what remains is proved not to fit."""
    # An order may shorten another's changeover, so leaving it out could make a clash. With every setup as quick as
    # the quickest, that cannot be.
    quickest = min(setup.time for setup in problem.rules.setups())
    problem = replace(problem, setup_time=quickest, same_article=None, changeovers={})
    size = len(problem.orders) // 2
    with suppress(OutOfTime):
        while size:
            first = 0
            while first < len(problem.orders):
                smaller = _without(problem, {order.id for order in problem.orders[first : first + size]})
                if trial(smaller) == "infeasible":
                    problem = smaller
                else:
                    first += size
            size //= 2
    return _of_all(problem)


def _of_all(problem: Problem) -> Conflict:
    types = {loom.type: loom for loom in problem.looms}
    useful = {kind for kind, loom in types.items() if any(order.rate_on(loom) for order in problem.orders)}
    return Conflict(
        kind="combined",
        orders=tuple(order.id for order in problem.orders),
        looms=tuple(loom.id for loom in problem.looms if loom.type in useful),
        pins=problem.pinned,
        start=min(order.release for order in problem.orders),
        end=problem.horizon,
    )


def _without(problem: Problem, gone: set[str]) -> Problem:
    return replace(
        problem,
        orders=tuple(order for order in problem.orders if order.id not in gone),
        pinned=tuple(pin for pin in problem.pinned if pin.order not in gone),
        looms=tuple(
            replace(loom, mounted=None, beam_left=None) if loom.mounted in gone else loom for loom in problem.looms
        ),
    )
