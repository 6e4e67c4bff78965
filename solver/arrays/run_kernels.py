"""What a run yields, how long it must be and what it costs: `solver.model.rules`, compiled for all kernels to share."""

from typing import NamedTuple

import numpy as np

from solver.arrays.layout import NO_SETUP, RUN, Array, Mill, Runs
from solver.compiling.compiler import allocating, inlined


class Terms(NamedTuple):
    """As `solver.RunTerms`. `penalty` is for the setup and the move, and `change_penalty` for each change of beam."""

    rate: int
    loss: int
    penalty: float
    beam: int
    first_beam: int
    change_loss: int
    change_penalty: float
    min_run: int


class NewRun(NamedTuple):
    """A `RUN` whose output is not yet worked out."""

    order: int
    group: int
    start: int
    end: int
    before: int


@inlined
def ceil_div(amount: int, size: int) -> int:
    """A float's division is several times as quick as an integer's, and exact for amounts from 0 to 2⁵²."""
    return int((amount + size - 1) / size)


@inlined
def carried(loom: int) -> int:
    """The `before` of a run that carries on the order that is mounted on this loom. Its own inverse."""
    return -1 - loom


@inlined
def tick_at(tick: Array, group: int, period: int) -> int:
    at: int = tick[np.uint64(group), np.uint64(min(max(period, 0), tick.shape[1] - 1))]
    return at


@inlined
def terms_of(mill: Mill, order: int, loom: int, kind: int) -> Terms:
    """For a run after this kind of setup."""
    # Here and below, unsigned indices spare numba its test for negative ones.
    record, its_loom = mill.orders[np.uint64(order)], mill.looms[np.uint64(loom)]
    fit = mill.fits[np.uint64(order), np.uint64(its_loom.type)]
    loss, penalty, first_beam, min_run = 0, 0.0, its_loom.beam_left, 1
    if kind != NO_SETUP:
        loss, penalty = mill.losses[np.uint64(fit.speed), np.uint64(kind)], mill.setups[np.uint64(kind)].penalty
        first_beam, min_run = record.beam, record.min_run
    if mill.move_penalty > 0:
        penalty += mill.move_penalty * mill.moves[np.uint64(order), np.uint64(loom)]
    change_loss, change_penalty = 0, 0.0
    if record.beam > 0:
        change_loss = mill.losses[fit.speed, record.beam_change]
        change_penalty = mill.setups[record.beam_change].penalty
    return Terms(fit.rate, loss, penalty, record.beam, first_beam, change_loss, change_penalty, min_run)


@inlined
def beam_changes(terms: Terms, ticks: int) -> int:
    beyond_first = terms.rate * (ticks - 1) - terms.loss - terms.first_beam
    return 0 if terms.beam == 0 or beyond_first < 0 else 1 + int(beyond_first / (terms.beam + terms.change_loss))


@inlined
def output_of(terms: Terms, ticks: int) -> int:
    gross = terms.rate * ticks - terms.loss
    if terms.beam == 0:
        return gross
    changes = beam_changes(terms, ticks)
    on_all_beams = terms.first_beam + changes * terms.beam
    on_earlier_beams = on_all_beams - terms.beam if changes else 0
    return min(max(gross - changes * terms.change_loss, on_earlier_beams), on_all_beams)


@inlined
def ticks_for(terms: Terms, units: int) -> int:
    """The fewest ticks that yield so many units, and at least the least run. The rate must not be 0."""
    units = max(units, terms.min_run)
    if terms.beam == 0 or units <= terms.first_beam:
        return ceil_div(terms.loss + units, terms.rate)
    changes = ceil_div(units - terms.first_beam, terms.beam)
    # More than any horizon holds is as good as more still, and cannot overflow.
    if float(changes) * terms.change_loss > 2.0**50:
        return 2**18
    last_change = terms.loss + terms.first_beam + (changes - 1) * (terms.beam + terms.change_loss)
    weaving = terms.loss + units + changes * terms.change_loss
    return max(ceil_div(weaving, terms.rate), ceil_div(last_change, terms.rate) + 1)


@inlined
def penalties_of(terms: Terms, ticks: int) -> float:
    return terms.penalty + terms.change_penalty * beam_changes(terms, ticks) if terms.beam else terms.penalty


@inlined
def crew_share(mill: Mill, kind: int, tick: int) -> int:
    """What a setup takes of the crews in its tick number `tick`, which is below its `crew_ticks`."""
    setup = mill.setups[kind]
    share: int = mill.whole_crew if tick < setup.crew_ticks - 1 else setup.last_share
    return share


@inlined
def late_cost(mill: Mill, order: int, group: int, start: int, end: int) -> float:
    """The lateness of a run over the ticks [start, end)."""
    record = mill.orders[np.uint64(order)]
    if end <= tick_at(mill.tick, group, record.due):
        return 0.0
    first = max(start, tick_at(mill.tick, group, record.due))
    ends_of_periods = mill.elapsed[np.uint64(group), np.uint64(end)] - mill.elapsed[np.uint64(group), np.uint64(first)]
    cost: float = record.weight * (ends_of_periods - (end - first) * record.due)
    return cost


@inlined
def finish_of(mill: Mill, group: int, end: int) -> int:
    """The end of the last working period of a run that ends at this tick."""
    finish: int = mill.period[np.uint64(group), np.uint64(max(end - 1, 0))] + 1
    return finish


@inlined
def pays_by_finish(mill: Mill, order: int) -> bool:
    record = mill.orders[np.uint64(order)]
    pays: bool = record.delay_weight > 0 or record.miss_penalty > 0
    return pays


@inlined
def finish_cost(mill: Mill, order: int, finish: int) -> float:
    """A finish of 0 stands for an order with no runs."""
    record = mill.orders[np.uint64(order)]
    cost: float = record.miss_penalty + record.delay_weight * (finish - record.due)
    return cost if finish > max(record.due, 0) else 0.0


@allocating
def with_run(runs: Runs, at: int, new: NewRun) -> Runs:
    """Write a run at `at`, in a larger copy of the array if it is full."""
    if at == len(runs):
        larger = np.empty(2 * at + 8, RUN)
        for index in range(at):
            larger[index] = runs[index]
        runs = larger
    run = runs[at]
    run.order, run.group, run.start, run.end, run.before = new
    return runs
