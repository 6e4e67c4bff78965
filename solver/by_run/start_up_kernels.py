"""Finding the start-up cuts that a fractional schedule breaks. `solver.by_run.cuts` says what they are.

A cut's numbers are its width, and then for each group the span [first, last) and the weight of a loom in it.
"""

from typing import Annotated, NamedTuple

import numpy as np

from solver.arrays.layout import Array, Floats, Mill, Runs
from solver.compiling.compiler import inlined, kernel
from solver.master.network import IDLE
from solver.master.row_kernels import pieces_of

ByArticle = Annotated[Array, np.dtype(np.float64), 3]
# A span may begin at an order's release, or with a run that has at least this amount.
_TELLING_AMOUNT = 0.1


class Presence(NamedTuple):
    """The looms that meet an article in [first, last) are `held[first] + entered[last - 1] - entered[first]`."""

    held: ByArticle  # [article, group, period]: the looms that hold it, at work or idle
    entered: ByArticle  # [article, group, period]: the changes to it up to and in the period


@kernel
def presence_of(mill: Mill, runs: Runs, amounts: Floats) -> Presence:
    shape = (len(mill.setup), len(mill.groups), mill.tick.shape[1])
    held, entered = np.zeros(shape), np.zeros(shape)
    for at in range(len(runs)):
        run = runs[at]
        if run.order >= IDLE:
            article = run.before if run.order == IDLE else mill.orders[run.order].article
            held[article, run.group, run.start] += amounts[at]
            held[article, run.group, run.end] -= amounts[at]
            entered[article, run.group, run.start] += amounts[at] * (0 <= run.before != article)
    for article in range(shape[0]):
        for group in range(shape[1]):
            for period in range(1, shape[2]):
                held[article, group, period] += held[article, group, period - 1]
                entered[article, group, period] += entered[article, group, period - 1]
    return Presence(held, entered)


@kernel
def start_up_cut(mill: Mill, presence: Presence, runs: Runs, amounts: Floats, numbers: Floats) -> float:
    """For the runs of one order, fill `numbers` with the START_UP cut that they break most, and return by how much."""
    record, (groups, width) = mill.orders[runs[0].order], mill.tick.shape
    starting, ending, short = np.zeros((groups, width)), np.zeros((groups, width)), 1.0
    for at in range(len(runs)):
        share = amounts[at] * min(runs[at].output, record.work) / record.work
        starting[runs[at].group, runs[at].start] += share
        ending[runs[at].group, runs[at].end] += share
        short -= share
    numbers[0] = 0
    for group in range(groups):
        held, entered = presence.held[record.article, group], presence.entered[record.article, group]
        # The excess of a span is a term for its first period plus one for its last. Of equal spans, the widest wins.
        started, ended, opening, first, most, span = 0.0, 0.0, -np.inf, 0, 1e-4, (0, 0)
        for period in range(width - 1):
            started, ended = started + starting[group, period], ended + ending[group, period]
            if entered[period] - held[period] - ended > opening + 1e-6:
                opening, first = entered[period] - held[period] - ended, period
            if opening + started - entered[period] > max(most - 1e-6, 1e-4):
                most, span = max(most, opening + started - entered[period]), (first, period + 1)
        numbers[1 + 3 * group], numbers[2 + 3 * group], numbers[3 + 3 * group] = span[0], span[1], span[1] > 0
        short += most if span[1] > 0 else 0.0
    return short


@inlined
def _most_from_one_loom(mill: Mill, order: int, group: int, first: int, last: int, loses: bool) -> int:
    fit = mill.fits[order, mill.groups[group].type]
    output: int = fit.rate * (mill.tick[group, last] - mill.tick[group, first]) - (fit.loss if loses else 0)
    return max(min(output, mill.orders[order].work), 0)


@kernel
def loom_count_cut(mill: Mill, presence: Presence, runs: Runs, amounts: Floats, numbers: Floats) -> float:
    """As `start_up_cut`, for a LOOM_COUNT cut."""
    order, (groups, periods) = runs[0].order, mill.pin.shape
    record, is_used, opens = mill.orders[order], np.zeros(groups, np.bool_), np.zeros(periods, np.bool_)
    woven, latest, is_mounted = np.zeros(periods + 1), 0, False
    for loom in range(len(mill.looms)):
        is_mounted = is_mounted or mill.looms[loom].mounted == order
    opens[record.release] = True
    for at in range(len(runs)):
        run, rate = runs[at], mill.fits[order, mill.groups[runs[at].group].type].rate
        if amounts[at] >= _TELLING_AMOUNT:
            opens[run.start], is_used[run.group], latest = True, True, max(latest, run.end)
        for period in range(run.start, run.end):
            woven[period + 1] += amounts[at] * rate * (mill.tick[run.group, period + 1] - mill.tick[run.group, period])
    for period in range(periods):
        woven[period + 1] += woven[period]

    most, best = 0.0, (0, 0, 0, False)
    for first in range(periods):
        # From the release on, every run in the span loses output to its setup there.
        loses = first == record.release and not is_mounted
        for last in range(first + 1, latest + 1 if opens[first] else 0):
            outside = woven[periods] - (woven[last] - woven[first])
            for leader in range(groups):
                width = _most_from_one_loom(mill, order, leader, first, last, loses) if is_used[leader] else 0
                if width == 0:
                    continue
                # No output counts for more than if it were all remainder, so the true shortfall is at least this.
                short = pieces_of(record.work, width, record.work) - outside / ((record.work - 1) % width + 1)
                for group in range(groups if short > most else 0):
                    entered = presence.entered[record.article, group]
                    looms = presence.held[record.article, group, first] + entered[last - 1] - entered[first]
                    if looms > 0:
                        output = _most_from_one_loom(mill, order, group, first, last, loses)
                        short -= looms * pieces_of(output, width, record.work)
                if short > most:
                    most, best = short, (first, last, width, loses)
    first, last, width, loses = best
    numbers[0] = width
    for group in range(groups if width else 0):
        weight = pieces_of(_most_from_one_loom(mill, order, group, first, last, loses), width, record.work)
        numbers[1 + 3 * group], numbers[2 + 3 * group], numbers[3 + 3 * group] = first, last, weight
    return most
