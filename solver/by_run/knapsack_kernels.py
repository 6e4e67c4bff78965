"""Cuts from one order's knapsack: its runs are whole, and their outputs add up to its work.

For any subadditive f that does not fall, the runs' f(output) add up to at least f(work). The cheapest way to cover an
amount with priced outputs is such an f, and the prices that cut deepest come from a small LP (a Fenchel cut).
"""

import numpy as np

from solver.arrays.layout import NO_SETUP, Floats, Ints, Mill, Runs
from solver.arrays.run_kernels import output_of, terms_of
from solver.by_run.ports import Ports
from solver.compiling.compiler import allocating, inlined, kernel, subroutine
from solver.master.row_kernels import pieces_of

_MOST_OUTPUTS, _MOST_PIVOTS = 16, 80


@inlined
def _allow(cover: Floats, last: Ints, item: int, output: int, price: float) -> None:
    """Let the cheapest cover of each amount use this output any number of times."""
    for amount in range(1, len(cover)):
        cost = price + cover[np.uint64(max(amount - output, 0))]
        if cost < cover[np.uint64(amount)]:
            cover[np.uint64(amount)], last[np.uint64(amount)] = cost, item


@subroutine
def _cover_with(cover: Floats, last: Ints, outputs: Ints, prices: Floats) -> None:
    for amount in range(len(cover)):
        cover[amount] = np.inf if amount else 0.0
    for item in range(len(outputs)):
        _allow(cover, last, item, outputs[item], max(prices[item], 0.0))


@allocating
def _find_prices(cover: Floats, last: Ints, outputs: Ints, counts: Floats, least: float) -> bool:
    """Fill `cover` at prices that no cover of the work has below 1, but `counts` has below 1 - `least`, if there are.

    The prices are the duals of: take as much of the covers as the counts allow. That is solved by the revised simplex.
    """
    size = len(outputs)
    inverse, basic, gains = np.zeros((size, size)), counts.copy(), np.zeros(size)
    prices, column, change = np.zeros(size), np.zeros(size), np.zeros(size)
    for row in range(size):
        inverse[row, row] = 1.0
    for _ in range(_MOST_PIVOTS):
        taken, slack = 0.0, -1
        for item in range(size):
            taken, prices[item], column[item] = taken + gains[item] * basic[item], 0.0, 0.0
            for row in range(size):
                prices[item] += gains[row] * inverse[row, item]
            slack = item if prices[item] < -1e-9 else slack
        if taken > 1 - least:
            return False
        if slack >= 0:
            column[slack] = 1.0
        else:
            _cover_with(cover, last, outputs, prices)
            if cover[-1] > 1 - 1e-7:
                return True
            amount = len(cover) - 1
            while amount > 0:
                column[last[amount]] += 1
                amount -= outputs[last[amount]]
        leaving = -1
        for row in range(size):
            change[row] = 0.0
            for item in range(size):
                change[row] += inverse[row, item] * column[item]
            if change[row] > 1e-9 and (leaving < 0 or basic[row] * change[leaving] < basic[leaving] * change[row]):
                leaving = row
        if leaving < 0:
            return False
        basic[leaving], gains[leaving] = basic[leaving] / change[leaving], 0.0 if slack >= 0 else 1.0
        for item in range(size):
            inverse[leaving, item] /= change[leaving]
        for row in range(size):
            if row != leaving:
                basic[row] -= change[row] * basic[leaving]
                for item in range(size):
                    inverse[row, item] -= change[row] * inverse[leaving, item]
    return False


@allocating
def _lift(mill: Mill, ports: Ports, order: int, cover: Floats, last: Ints) -> None:
    """Price every other output that a run can have as low as leaves the cost of covering the work as it is."""
    work, article = mill.orders[order].work, mill.orders[order].article
    occurs = np.zeros(work + 1, np.bool_)
    for group in range(len(mill.groups)):
        for port in range(ports.first[article] - 1, ports.first[article + 1]):
            kind = ports.ports[port].kind if port >= ports.first[article] else NO_SETUP
            terms = terms_of(mill, order, mill.groups[group].loom, kind)
            for ticks in range(1, min(mill.groups[group].ticks, work // terms.rate + 4) + 1 if terms.rate else 0):
                occurs[min(max(output_of(terms, ticks), 0), work)] = True
    for output in range(work, 0, -1):
        if occurs[output]:
            price = 0.0
            for copies in range(1, work // output + 2):
                price = max(price, (cover[work] - cover[max(work - copies * output, 0)]) / copies)
            if price < cover[output] - 1e-9:
                _allow(cover, last, 0, output, price)


@kernel
def knapsack_cut(mill: Mill, ports: Ports, runs: Runs, amounts: Floats, least: float, cover: Floats) -> float:
    """For the fractional runs of one order, fill `cover` with an f that they fall short of, and return by what share.

    That is 0 where it would be below `least`.
    """
    order = runs[0].order
    work, last = mill.orders[order].work, np.zeros(len(cover), np.int64)
    counts = np.zeros(work + 1)
    for at in range(len(runs)):
        counts[min(runs[at].output, work)] += amounts[at]
    outputs, their_counts, size = np.zeros(_MOST_OUTPUTS, np.int64), np.zeros(_MOST_OUTPUTS), 0
    for output in range(1, work + 1):
        if counts[output] > 1e-6:
            # With no room left, it takes the place of the output that weaves the least.
            at = size if size < _MOST_OUTPUTS else 0
            for other in range(size if size == _MOST_OUTPUTS else 0):
                at = other if their_counts[other] * outputs[other] < their_counts[at] * outputs[at] else at
            if their_counts[at] * outputs[at] < counts[output] * output:
                outputs[at], their_counts[at], size = output, counts[output], max(size, at + 1)
    if size == 0 or not _find_prices(cover, last, outputs[:size], their_counts[:size], least):
        return 0.0
    _lift(mill, ports, order, cover, last)
    short = 1.0
    for output in range(1, work + 1):
        short -= counts[output] * cover[output] / cover[work]
    return short if short >= least else 0.0


@kernel
def rounding_cut(mill: Mill, runs: Runs, amounts: Floats) -> tuple[float, int]:
    """For the fractional runs of one order: by how much they fall short of the best PIECES row, and its width."""
    order = runs[0].order
    work, most, best = mill.orders[order].work, 0.0, 0
    for trial in range(2 * len(runs)):
        run = runs[trial // 2]
        width = run.output if trial % 2 else mill.fits[order, mill.groups[run.group].type].rate
        if 1 < width < work and amounts[trial // 2] > 0.01:
            short = pieces_of(work, width, work)
            for at in range(len(runs)):
                short -= amounts[at] * pieces_of(runs[at].output, width, work)
            if short > most:
                most, best = short, width
    return most, best
