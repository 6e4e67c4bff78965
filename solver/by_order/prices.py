"""A first guess at the prices of the periods, read off a schedule."""

import numpy as np

from solver.arrays.layout import Array, Mill


def prices_of_schedule(mill: Mill, placed: Array) -> Array:
    """What one more loom would save in each period: it would bring forward all the late work that queues behind.

    So, back from the horizon, a price rises by the mean weight of the late work in the period, and falls away
    where looms stand idle. In an overloaded mill this is far nearer the truth than no prices at all.
    """
    groups, width = mill.tick.shape
    lines, orders = mill.looms["group"][placed["loom"]] * width, mill.orders[placed["order"]]

    def over_time(starts: Array, values: Array) -> Array:
        changes = np.bincount(lines + starts, values, groups * width)
        changes -= np.bincount(lines + placed["end"], values, groups * width)
        shares: Array = changes.reshape(groups, width).cumsum(axis=1) / mill.groups["size"][:, None]
        return shares

    busy = over_time(placed["start"], np.ones(len(placed)))
    late = over_time(np.clip(orders["due"], placed["start"], placed["end"]), orders["weight"])
    prices = np.zeros((groups, width))
    for period in range(width - 2, -1, -1):
        prices[:, period] = (prices[:, period + 1] + late[:, period + 1]) * busy[:, period]
    guess: Array = np.maximum(prices[:, :-1], 0) * np.diff(mill.tick, axis=1)
    return guess
