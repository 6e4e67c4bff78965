"""A problem in the solver's JSON form, as it stands and as a plan."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

import solver
from planner.files.errors import FileProblem
from planner.files.json_file import read_json
from planner.model.book import BeamOwner, Book, ChangeoverLine, LoomLine, OrderLine, Settings, StopLine, Unit
from planner.model.limits import FARTHEST_PERIOD
from planner.model.plan import Plan, PlannedRun
from planner.schema.checks import InvalidBook
from planner.solving.formulation import formulate
from planner.text.language import tr

# A problem does not say how long a period is. With an hour, its setup times stand in the plan as they were written.
_PERIOD_HOURS = 1


def read_problem(path: Path, **overrides: Any) -> solver.Problem:
    """The problem exactly as given, but for the fields in `overrides`. Raises FileProblem."""
    data: Any = read_json(path)
    try:
        return solver.Problem.from_dict(data | overrides if isinstance(data, dict) else data)
    except solver.InvalidProblem as error:
        raise FileProblem(f"{path.name}: {error}.") from error


def load_problem(path: Path) -> Plan:
    """A problem file as a plan with no dates, its pins as pinned runs. Raises FileProblem."""
    path = Path(path)
    return as_plan(read_problem(path), path.name)


def as_plan(
    problem: solver.Problem, file_name: str, start: datetime | None = None, period_hours: float | None = None
) -> Plan:
    """The plan whose schedules and costs are exactly the problem's. Raises FileProblem where there is none."""
    pins = tuple(PlannedRun(pin.loom, pin.order, pin.start, pin.end, pinned=True) for pin in problem.pinned)
    plan = Plan(book=_book(problem, start, period_hours or _PERIOD_HOURS), runs=pins, in_force=_in_force(problem))
    try:
        lost = next(_differences(problem, formulate(plan).problem), None)
    except InvalidBook as error:
        fault = error.faults[0]
        lost = f"{fault.table}{'' if fault.row is None else [fault.row]}.{fault.field}: {fault.message.rstrip('.')}"
    if lost:
        message = tr(
            "{name} has something that a plan cannot hold ({what}). The command line can still solve it, without -o.",
            name=file_name,
            what=lost,
        )
        raise FileProblem(message)
    return plan


def _in_force(problem: solver.Problem) -> tuple[solver.Run, ...]:
    """An empty run of `previous` still gives its order a loom, so it is kept as one period."""
    starts = (min(run.start, FARTHEST_PERIOD - 1) for run in problem.previous)
    return tuple(
        replace(run, start=at, end=max(run.end, at + 1)) for run, at in zip(problem.previous, starts, strict=True)
    )


def _book(problem: solver.Problem, start: datetime | None, period_hours: float) -> Book:
    same = problem.same_article
    times = [setup.time for setup in problem.rules.setups()]
    # A setup takes whole periods from an order with no rates. A book would count that order, or one with beams,
    # in a finer unit.
    as_rates, has_fractions = dict.fromkeys((loom.type for loom in problem.looms), 1), any(time % 1 for time in times)
    crews = problem.crews if isinstance(problem.crews, tuple) else () if problem.crews is None else (problem.crews,)
    return Book(
        orders=tuple(_order(order, as_rates if has_fractions or order.beam else None) for order in problem.orders),
        looms=tuple(map(_loom, problem.looms)),
        stops=tuple(
            StopLine(loom=loom.id, start=first, end=last)
            for loom in problem.looms
            for first, last in loom.stops
            if first < last
        ),
        changeovers=tuple(
            ChangeoverLine(
                from_article=before, to_article=after, penalty=setup.penalty, hours=setup.time * period_hours
            )
            for (before, after), setup in problem.changeovers.items()
        ),
        settings=Settings(
            start=start,
            period_hours=period_hours,
            horizon=problem.horizon,
            setup_penalty=problem.setup_penalty,
            setup_hours=problem.setup_time * period_hours,
            same_article_penalty=None if same is None else same.penalty,
            same_article_hours=None if same is None else same.time * period_hours,
            move_penalty=problem.move_penalty if problem.previous or problem.move_penalty else None,
            crews_by_period=crews,
            beams_belong_to=BeamOwner.ORDER,
        ),
    )


def _loom(loom: solver.Loom) -> LoomLine:
    """In a problem, what is left on a beam does not hold its order on the loom."""
    line = LoomLine(name=loom.id, type=loom.type, mounted=loom.mounted or "", article=loom.article or "")
    return replace(line, beam_left=loom.beam_left, freed=loom.beam_left is not None)


def _order(order: solver.Order, default_rates: dict[str, int] | None) -> OrderLine:
    rates = default_rates if order.rates is None else order.rates
    return OrderLine(
        name=order.id,
        quantity=order.work,
        unit=Unit.PERIODS,
        release=order.release,
        due=order.due,
        late_penalty=order.weight,
        article=order.article or "",
        max_runs=order.max_runs,
        beam_metres=order.beam,
        rates=None if rates is None else tuple(rates.items()),
    )


def _differences(given: solver.Problem, held: solver.Problem) -> Iterator[str]:
    """Names what would price or plan differently."""
    kinds = {(loom.type, twin.type): (loom, twin) for loom, twin in zip(given.looms, held.looms, strict=True)}
    for order, twin in zip(given.orders, held.orders, strict=True):
        same_rates = all(order.rate_on(loom) == twin.rate_on(held_loom) for loom, held_loom in kinds.values())
        if order.article != twin.article:
            yield tr("the empty article of {name}", name=order.id)
        elif (order.delay_weight, order.miss_penalty, order.deadline) != (0, 0, None) or order.min_run > 1:
            yield "delay_weight, miss_penalty, deadline, min_run"
        elif not same_rates or replace(order, rates=None) != replace(twin, rates=None):
            yield tr("the work or rates of {name}", name=order.id)
    for loom in given.looms:
        if loom.article == "":
            yield tr("the empty article of {name}", name=loom.id)
    if given.beam_supply:
        yield "beam_supply"
    rates = {rate for order in given.orders for rate in (order.rates or {"": 1}).values()}
    pairs = [(None, None), *((order.article,) * 2 for order in given.orders), *given.changeovers]
    twins = [(given.rules.setup(*pair), held.rules.setup(*pair)) for pair in pairs]
    if any(order.beam for order in given.orders):
        twins.append((given.rules.beam_change(None), held.rules.beam_change(None)))
    for setup, held_setup in twins:
        if setup != held_setup and any(_loss(given, rate, setup) != _loss(given, rate, held_setup) for rate in rates):
            yield tr("the last decimals of the setup time {time}", time=setup.time)


def _loss(problem: solver.Problem, rate: int, setup: solver.Setup) -> int:
    """What a setup takes from a run at this rate."""
    any_run = problem.rules.terms(problem.looms[0], problem.orders[0], None)
    return any_run._replace(rate=rate, setup=setup).loss
