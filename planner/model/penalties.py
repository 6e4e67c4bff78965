"""The penalties that a book leaves to its aim.

Under Least late work each is 1. Under Orders on time they are in points.
"""

import math
from typing import NamedTuple

from planner.model.book import Aim, OrderLine, Settings
from planner.model.calendar import day_seconds
from planner.model.limits import LARGEST_AMOUNT

# What an order that counts 1 costs for being late at all, and for each working day that it is.
MISS_POINTS = 480
DAY_POINTS = 24
# What any setup costs beside its hours: the fitter's walk, the first metres of seconds, and one more piece to inspect.
SETUP_POINTS = 60
SETUP_HOUR_POINTS = 4
# An order that must ship and cannot be on time pays so many times as much for each day, to come as early as it can.
_MISSED = 200


class LateCosts(NamedTuple):
    """Named as the solver's order has them."""

    weight: float
    delay_weight: float = 0
    miss_penalty: float = 0


def late_costs(order: OrderLine, counts: float, settings: Settings, *, is_missed: bool = False) -> LateCosts:
    """`counts` is what the order's priority counts."""
    urgency = _MISSED if is_missed else 1
    if settings.aim is Aim.LATE_WORK:
        weight = 1 if order.late_penalty is None else order.late_penalty
        return LateCosts(weight, _plain(urgency * max(weight, setup_penalty(settings), 1)) if is_missed else 0)
    a_period = max(round(DAY_POINTS * settings.period_hours * 3600 / day_seconds(settings), 2), 0.01)
    return LateCosts(order.late_penalty or 0, _plain(urgency * counts * a_period), _plain(counts * MISS_POINTS))


def setup_penalty(settings: Settings) -> float:
    """Of a full change."""
    if settings.setup_penalty is not None:
        return settings.setup_penalty
    return 1 if settings.aim is Aim.LATE_WORK else _points(settings.setup_hours)


def penalty_by_hours(hours: float, settings: Settings) -> float:
    """Of any other setup that has no penalty of its own."""
    full = setup_penalty(settings)
    if settings.aim is Aim.LATE_WORK or hours == settings.setup_hours:
        return full
    return _plain(full * _points(hours) / _points(settings.setup_hours))


def _points(hours: float) -> int:
    """Whole, since the solver proves more where all costs are multiples of one step."""
    return SETUP_POINTS + SETUP_HOUR_POINTS * math.ceil(round(hours, 6))


def _plain(points: float) -> float:
    points = min(round(points, 4), LARGEST_AMOUNT)
    return int(points) if points == int(points) else points
