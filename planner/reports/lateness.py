"""Why an order is late. Each cause is a fact of the data, or follows from a proof; none is a guess."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import accumulate
from operator import attrgetter
from typing import NamedTuple

import solver
from planner.reports.descriptions import quantity_text
from planner.reports.figures import Figures
from planner.solving.formulation import Formulation
from planner.text.formatting import end_text, given_text, loom_time_text, number_text, period_text
from planner.text.language import tr, trn


class _Overload(NamedTuple):
    start: int
    end: int
    needed: float
    available: int


def why_late(facts: Figures, order_name: str) -> str:
    """A sentence or two on why a late order is late."""
    order = facts.formulation.problem.order_by_id[order_name]
    if order_name in facts.plan.missed:
        return why_missed(facts, order_name)
    waiting = _by_waiting(order, facts)
    if cause := _beyond_help(order, facts) or _by_load(order, facts.formulation):
        return f"{cause} {waiting}".strip() if facts.formulation.problem.beam_supply else cause
    cause = waiting or _by_queue(order, facts)
    if cause and facts.aims_on_time and not facts.proved:
        return cause
    return f"{cause} {_by_choice(order, facts)}".strip()


def why_missed(facts: Figures, order_name: str) -> str:
    """Of a late order that must ship. Held warps are no reason, since they may be cut for it."""
    order = facts.formulation.problem.order_by_id[order_name]
    why = _by_itself(order, facts.formulation) or _by_pin(order, facts) or _by_waiting(order, facts)
    return why or tr("No way was found, even with held warps cut.")


def is_beyond_help(facts: Figures, order_name: str) -> bool:
    """Whether the order would be late with no other order to plan, or is pinned so."""
    return bool(_beyond_help(facts.formulation.problem.order_by_id[order_name], facts))


def _beyond_help(order: solver.Order, facts: Figures) -> str:
    return _by_itself(order, facts.formulation) or _by_holds(order, facts.formulation) or _by_pin(order, facts)


def _most_on_time(
    order: solver.Order, problem: solver.Problem, start: int, taken_until: Mapping[str, int] | None = None
) -> list[int]:
    """The most that each loom that can weave an order could yield from `start` to the due date, best first."""
    quickest = min(problem.rules.setups_into(order.article), key=attrgetter("time"))
    # A second run may follow the first on a fresh beam, so only an endless beam gives a limit that always holds.
    endless, outputs = replace(order, beam=None), []
    for loom in problem.looms:
        terms = problem.rules.terms(loom, endless, None, carries_on=start == 0 and loom.mounted == order.id)
        if terms.rate:
            terms = terms._replace(setup=terms.setup and quickest)
            free = max(start, (taken_until or {}).get(loom.id, 0))
            outputs.append(max(terms.output(loom.working_periods(free, order.due)), 0))
    return sorted(outputs, reverse=True)


def _shortfall(order: solver.Order, most: int, formulation: Formulation) -> dict[str, str]:
    line, calendar = formulation.lines[order.id], formulation.calendar
    return {
        "release": given_text(line.release or 0) if line.days_early is None else period_text(order.release, calendar),
        "due": end_text(order.due, calendar) if line.finishing_days else given_text(line.due or 0),
        "most": quantity_text(line, formulation.quantity(order.id, most)),
        "ordered": quantity_text(line, formulation.quantity_left(order.id)),
    }


def _by_itself(order: solver.Order, formulation: Formulation) -> str:
    """What would make the order late in an empty mill."""
    problem = formulation.problem
    outputs = _most_on_time(order, problem, order.release)
    most = sum(outputs[: order.max_runs]) if sum(outputs) >= order.work else sum(outputs)
    if most >= order.work:
        return ""
    fields = _shortfall(order, most, formulation)
    if order.due <= 0:
        return tr("It was due by {due}, before the plan's first period is over.", **fields)
    if order.due <= order.release:
        return tr("It is released too late: {release} leaves no whole period before it is due, {due}.", **fields)
    if sum(outputs) >= order.work and order.max_runs != formulation.lines[order.id].max_runs:
        return tr(
            "Its least run keeps it on so few looms that they weave at most {most} of its {ordered} by {due}.", **fields
        )
    if sum(outputs) >= order.work:
        return trn(
            "Its limit of {n} run holds it back: one loom weaves at most {most} of its {ordered} by {due}.",
            "Its limit of {n} runs holds it back: {n} looms weave at most {most} of its {ordered} by {due}.",
            order.max_runs or 0,
            **fields,
        )
    if sum(_most_on_time(order, problem, 0)) >= order.work:
        return tr(
            "It is released too late: from {release} to {due}, "
            "all the looms that can weave it would weave at most {most} of its {ordered}.",
            **fields,
        )
    return trn(
        "Too few looms can weave it: {n} loom, doing nothing else, weaves at most {most} of its {ordered} by {due}.",
        "Too few looms can weave it: {n} looms, doing nothing else, weave at most {most} of its {ordered} by {due}.",
        len(outputs),
        **fields,
    )


def _by_holds(order: solver.Order, formulation: Formulation) -> str:
    """The looms are not free of their mounted orders in time."""
    held = {loom: hold.end for loom, hold in formulation.holds.items() if hold.order != order.id}
    most = sum(_most_on_time(order, formulation.problem, order.release, held)[: order.max_runs])
    if most >= order.work:
        return ""
    return tr(
        "The looms that can weave it are held by their mounted orders, and have time for at most {most} of its "
        "{ordered} by {due}. Free a loom to bring it forward.",
        **_shortfall(order, most, formulation),
    )


def _by_pin(order: solver.Order, facts: Figures) -> str:
    problem = facts.formulation.problem
    for pin in problem.pinned:
        if pin.order == order.id and problem.loom_by_id[pin.loom].working_periods(max(pin.start, order.due), pin.end):
            end = end_text(pin.end, facts.formulation.calendar)
            if facts.formulation.holds.get(pin.loom) == pin:
                return tr(
                    "It stays on {loom} until {end}, when its warp is woven off. Free the loom to share it out.",
                    loom=pin.loom,
                    end=end,
                )
            return tr("It is pinned on {loom} until {end}, which is after it is due.", loom=pin.loom, end=end)
    return ""


def _by_load(order: solver.Order, formulation: Formulation) -> str:
    """A span around the order's own in which not all that is due can be woven."""
    problem, calendar = formulation.problem, formulation.calendar
    able = [loom for loom in problem.looms if order.rate_on(loom)]
    for looms in (able, problem.looms) if len(able) < len(problem.looms) else (able,):
        if span := _shortest_overload(order, looms, problem):
            return tr(
                "From {start} to {end}, more work is due than there is time for on {looms}: "
                "at least {needed} against {available}. Some of it must be late.",
                start=period_text(span.start, calendar),
                end=end_text(span.end, calendar),
                looms=tr("the looms") if len(looms) == len(problem.looms) else tr("the looms that can weave it"),
                needed=loom_time_text(span.needed, calendar),
                available=loom_time_text(span.available, calendar),
            )
    return ""


def _shortest_overload(order: solver.Order, looms: Sequence[solver.Loom], problem: solver.Problem) -> _Overload | None:
    kinds = {loom.type for loom in looms}
    confined = [
        other
        for other in problem.orders
        if other.release < other.due < problem.horizon
        and (len(looms) == len(problem.looms) or (other.rates and kinds.issuperset(other.rates)))
    ]
    stopped = Counter(period for loom in looms for start, end in loom.stops for period in range(start, end))
    capacity = [0, *accumulate(len(looms) - stopped[period] for period in range(problem.horizon))]
    confined.sort(key=lambda other: other.release)
    work_due = [0.0] * problem.horizon
    best: _Overload | None = None
    for start in sorted({other.release for other in confined if other.release <= order.release}, reverse=True):
        while confined and confined[-1].release >= start:
            other = confined.pop()
            work_due[other.due] += other.work / max((other.rates or {"": 1}).values())
        for end, needed in enumerate(accumulate(work_due)):
            if end >= order.due and needed > capacity[end] - capacity[start] + 1e-6:
                if best is None or end - start < best.end - best.start:
                    best = _Overload(start, end, needed, capacity[end] - capacity[start])
                break
    return best


def _by_waiting(order: solver.Order, facts: Figures) -> str:
    """A late run whose loom stands ready for it while there is no beam, or no crew is free."""
    problem, calendar = facts.formulation.problem, facts.formulation.calendar
    if problem.crews is None and not problem.beam_supply:
        return ""
    timeline = solver.Timeline(problem, facts.pricing.runs)
    for run in (run for run in facts.orders[order.id].runs if run.late_periods):
        loom, before = (
            problem.loom_by_id[run.loom],
            [each for each in timeline.agendas[run.loom] if each.end <= run.start],
        )
        free = max(before[-1].end if before else 0, order.release)
        ready, (dry, beam) = loom.next_working(free), facts.formulation.waits_for_beam.get(run.loom, (0, 0))
        if run.terms and run.terms.takes_beam and ready < timeline.first_beam(run.loom, before, order.id):
            dry, beam = ready, timeline.first_beam(run.loom, before, order.id)
        if max(dry, free) < beam and dry < min(run.end, order.due):
            fields = {
                "loom": run.loom,
                "ready": period_text(max(dry, free), calendar),
                "start": period_text(beam, calendar),
            }
            return tr(
                "It waits for a beam: {loom} needs one at {ready}, and none can be there until {start}.", **fields
            )
        if ready < min(run.start, order.due) and timeline.first_start(run.loom, before, order.id) >= run.start:
            fields = {
                "loom": run.loom,
                "ready": period_text(ready, calendar),
                "start": period_text(run.start, calendar),
            }
            return tr(
                "It waits for a crew: {loom} is ready for it at {ready}, and no crew is free until {start}.", **fields
            )
    return ""


def _by_queue(order: solver.Order, facts: Figures) -> str:
    """The order that a late run follows with no gap, after its own release."""
    ending = {(run.loom, run.end): run.order for run in facts.pricing.runs}
    for run in sorted(facts.orders[order.id].runs, key=attrgetter("end"), reverse=True):
        if run.late_periods and run.start > order.release and (other := ending.get((run.loom, run.start))):
            start = period_text(run.start, facts.formulation.calendar)
            return tr("On {loom} it waits behind {other} until {start}.", loom=run.loom, other=other, start=start)
    return ""


def _by_choice(order: solver.Order, facts: Figures) -> str:
    """No count shows that it must be late, so all that is known comes from the costs and the bound."""
    if facts.aims_on_time:
        if facts.proved:
            return tr("No plan that has it on time is better than this one.")
        return tr("No better plan was found that has it on time.")
    if not order.weight and not order.delay_weight:
        return tr("Its late penalty is 0, so its lateness costs nothing. Give it a penalty to bring it forward.")
    late_cost = facts.orders[order.id].late_cost
    setup = min(each.penalty for each in facts.formulation.problem.rules.setups_into(order.article))
    fields = {"cost": number_text(late_cost), "setup": number_text(setup)}
    cheaper = tr(
        "It is cheaper late than with more setups: its lateness costs {cost}, and another setup at least {setup}.",
        **fields,
    )
    if late_cost < setup:
        return cheaper
    if not facts.proved:
        return tr("Its lateness costs {cost}.", **fields)
    return tr("Its lateness costs {cost}, and no plan that has it on time is cheaper than this one.", **fields)
