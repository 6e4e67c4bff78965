"""When each order can finish at the earliest, and what its finish can cost."""

from bisect import bisect_left

import numpy as np

from solver.arrays.layout import Array, Mill


def costs_by_finish(mill: Mill, order: int) -> Array:
    """What the order pays for each finish from 0 to the horizon."""
    record = mill.orders[order]
    finish = np.arange(mill.horizon + 1)
    cost = record["miss_penalty"] + record["delay_weight"] * (finish - record["due"])
    return np.where(finish > max(record["due"], 0), cost, 0.0)


def dearest_finishes(mill: Mill) -> Array:
    orders = mill.orders
    late = orders["deadline"] - orders["due"]
    return np.where(late > 0, orders["miss_penalty"] + orders["delay_weight"] * late, 0.0)


def first_finishes(mill: Mill, pins: Array) -> Array:
    """After its pins, and once all looms that are not held by others could have woven it. 0 where it costs nothing."""
    finishes = np.zeros(len(mill.orders), np.int64)
    for order in dearest_finishes(mill).nonzero()[0].tolist():
        its_pins = pins[pins["order"] == order]
        groups = mill.looms["group"][its_pins["loom"]]
        starts, ends = mill.tick[groups, its_pins["start"]], mill.tick[groups, its_pins["end"]]
        pinned = (mill.period[groups, ends - 1] + 1)[ends > starts]
        first = max(pinned.max(initial=0), _first_finish_alone(mill, order))
        finishes[order] = min(first, mill.orders["deadline"][order])
    return finishes


def _first_finish_alone(mill: Mill, order: int) -> int:
    record, looms = mill.orders[order], mill.looms
    fits, is_mounted = mill.fits[order][looms["type"]], looms["mounted"] == order
    free = np.minimum(np.maximum(np.where(is_mounted, 0, looms["held"]), record["release"]), mill.horizon)
    first_tick, loss = mill.tick[looms["group"], free], np.where(is_mounted, 0, fits["loss"])

    def is_enough(finish: int) -> bool:
        outputs = np.maximum(fits["rate"] * (mill.tick[looms["group"], finish] - first_tick) - loss, 0)
        return bool(np.sort(outputs)[-record["max_runs"] :].sum() >= record["work"])

    return bisect_left(range(mill.horizon), True, key=is_enough)
