"""The solver's findings in the planner's words: dates, names and what would help."""

import solver
from planner.model.calendar import Calendar
from planner.model.limits import MOST_PERIODS
from planner.reports.descriptions import quantity_text
from planner.solving.formulation import Formulation
from planner.text.formatting import end_text, loom_time_text, names_text, period_text
from planner.text.language import tr, trn


def conflict_text(conflict: solver.Conflict, formulation: Formulation) -> str:
    """Why nothing fits, and what would help."""
    calendar = formulation.calendar
    every_loom = len(conflict.looms) in (0, len(formulation.problem.looms)) and len(conflict.looms) != 1
    fields = {
        "orders": trn("order {names}", "orders {names}", len(conflict.orders), names=names_text(conflict.orders)),
        "looms": tr("the looms") if every_loom else _looms_text(conflict.looms),
        "start": period_text(conflict.start, calendar),
        "end": end_text(conflict.end, calendar),
    }
    held = [hold for loom in conflict.looms if (hold := formulation.holds.get(loom)) and hold.order in conflict.orders]
    match conflict.kind:
        case "pins_collide" if held and conflict.start < held[0].end:
            return tr("{hold} Or else unpin the run that is in its way.", hold=hold_text(held[0], calendar))
        case "no_loom":
            return tr("No loom can weave {orders}. Add a loom of the right type, or allow more loom types.", **fields)
        case "pin_wrong_loom":
            return tr("The pin of {orders} is on {looms}, which cannot weave it. Move the run, or unpin it.", **fields)
        case "pins_collide":
            return tr("The pins of {orders} overlap on {looms} from {start} to {end}. Move or unpin one.", **fields)
        case "pin_outside":
            return _pin_outside(conflict, formulation, fields)
    return f"{_no_room(conflict, formulation, fields)} {_remedies(conflict, formulation)}"


def hold_text(hold: solver.Run, calendar: Calendar) -> str:
    return tr(
        "{order} is mounted on {loom}, and stays there until {end}. To cut it off sooner, free the loom.",
        order=hold.order,
        loom=hold.loom,
        end=end_text(hold.end, calendar),
    )


def _looms_text(looms: tuple[str, ...]) -> str:
    return trn("loom {names}", "looms {names}", len(looms), names=names_text(looms))


def _pin_outside(conflict: solver.Conflict, formulation: Formulation, fields: dict[str, str]) -> str:
    release = max(formulation.problem.order_by_id[name].release for name in conflict.orders)
    if conflict.start < release:
        return tr(
            "The pin of {orders} on {looms} starts at {start}, before its release at {release}. "
            "Move the run, unpin it, or release the order sooner.",
            release=period_text(release, formulation.calendar),
            **fields,
        )
    return tr(
        "The pin of {orders} on {looms} ends at {end}, after the horizon. "
        "Move the run, unpin it, or lengthen the horizon.",
        **fields,
    )


def _no_room(conflict: solver.Conflict, formulation: Formulation, fields: dict[str, str]) -> str:
    if conflict.start >= conflict.end:
        return tr("The horizon ends before the release of {orders} at {start}.", **fields)
    if conflict.kind == "overload":
        return tr(
            "From {start} to {end}, the work of {orders} needs at least {needed}, with only {available} on {looms}.",
            needed=loom_time_text(conflict.needed, formulation.calendar),
            available=loom_time_text(conflict.available, formulation.calendar),
            **fields,
        )
    if conflict.kind == "beam_supply":
        return tr("From {start} to {end}, there are too few beams for {orders}.", **fields)
    if conflict.kind == "crews":
        return tr("From {start} to {end}, the crews cannot make the setups for {orders}.", **fields)
    if conflict.kind == "run_limit":
        return tr(
            "From {start} to {end}, the work of {orders} needs at least {needed} runs, and the limit is {available}.",
            needed=conflict.needed,
            available=conflict.available,
            **fields,
        )
    return tr(
        "From {start} to {end}, the work of {orders} does not fit on {looms}, "
        "given the setup times, stops, run limits and pins.",
        **fields,
    )


def _remedies(conflict: solver.Conflict, formulation: Formulation) -> str:
    """Only what bears on this conflict."""
    problem = formulation.problem
    orders = [problem.order_by_id[name] for name in conflict.orders]
    looms = [problem.loom_by_id[name] for name in conflict.looms] or problem.looms
    longest = formulation.horizon_picked or problem.horizon == MOST_PERIODS
    stopped = any(start < conflict.end and conflict.start < end for loom in looms for start, end in loom.stops)
    held = [pin.loom for pin in conflict.pins if formulation.holds.get(pin.loom) == pin]
    own_pins = (pin for pin in conflict.pins if formulation.holds.get(pin.loom) != pin)
    pins = [tr("{order} on {loom}", order=pin.order, loom=pin.loom) for pin in own_pins]
    has_span, by_looms = conflict.start < conflict.end, conflict.kind not in ("run_limit", "crews", "beam_supply")
    by_crews = problem.crews is not None and conflict.kind in ("crews", "combined")
    remedies = [
        (bool(problem.beam_supply), tr("raise Beams a day, or list more beams in stock")),
        (by_crews, tr("add a crew, or give the crews more hours")),
        (True, tr("use longer periods") if longest else tr("lengthen the horizon")),
        (bool(pins), tr("unpin {runs}", runs=names_text(pins, 4))),
        (bool(held), tr("free {looms}", looms=names_text(held, 4))),
        (
            has_span and conflict.kind not in ("overload", "crews") and any(o.max_runs for o in orders),
            tr("allow more runs"),
        ),
        (has_span and by_looms, tr("add looms")),
        (
            has_span and by_looms and any(formulation.lines[o.id].loom_types for o in orders),
            tr("allow more loom types"),
        ),
        (has_span and stopped, tr("move a stop")),
        (any(order.release for order in orders), tr("release sooner")),
        (True, tr("take work out of the plan")),
    ]
    return tr("What would help: {remedies}.", remedies="; ".join(text for applies, text in remedies if applies))


def fault_text(fault: solver.Fault, formulation: Formulation) -> str:
    """A rule that a schedule breaks."""
    calendar = formulation.calendar
    fields = {
        "order": fault.order,
        "loom": fault.loom,
        "start": period_text(fault.start, calendar),
        "end": end_text(fault.end, calendar),
    }
    match fault.kind:
        case "unknown":
            return tr("A run of {order} on {loom} names an order or a loom that is no longer in the plan.", **fields)
        case "outside":
            return tr("The run of {order} on {loom} from {start} to {end} is outside the horizon.", **fields)
        case "early":
            release = period_text(formulation.problem.order_by_id[fault.order].release, calendar)
            return tr(
                "{order} starts on {loom} at {start}, before its release at {release}.", release=release, **fields
            )
        case "overlap":
            return tr("{order} overlaps another run on {loom} from {start} to {end}.", **fields)
        case "wrong_loom":
            return tr("Loom {loom} cannot weave {order}.", **fields)
        case "no_output":
            return tr("The run of {order} on {loom} at {start} weaves nothing: setup and stops take it all.", **fields)
        case "pin_missing" if (hold := formulation.holds.get(fault.loom or "")) and fault.start == hold.start:
            return hold_text(hold, calendar)
        case "pin_missing":
            return tr("No run of {order} on {loom} covers the pin from {start} to {end}.", **fields)
        case "crews":
            return tr("No crew is free for the setup of {order} on {loom} at {start}.", **fields)
        case "deadline":
            return tr("{order} must ship on time, and its run on {loom} goes on until {end}.", **fields)
        case "short_run":
            return tr("The run of {order} on {loom} at {start} is shorter than the least run.", **fields)
        case "beam_supply":
            return tr("No beam is ready for {order} on {loom} at {start}.", **fields)
        case "too_many_runs":
            limit = formulation.problem.order_by_id[fault.order].max_runs or 0
            return tr(
                "{order} has {runs} runs, and its limit is {limit}.", runs=limit + fault.amount, limit=limit, **fields
            )
        case "short":
            line = formulation.lines[fault.order]
            woven = formulation.problem.order_by_id[fault.order].work - fault.amount
            left = quantity_text(line, formulation.quantity_left(fault.order, woven))
            return tr("{order} has {quantity} not planned.", quantity=left, **fields)
