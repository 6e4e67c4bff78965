"""From runs to the state of the local search."""

from collections import defaultdict

import numpy as np

from solver.arrays.finishing import dearest_finishes
from solver.arrays.instance import Instance
from solver.arrays.layout import FULL_SETUP, Array, Mill
from solver.heuristics.local_search import kernels
from solver.heuristics.local_search.state import (
    CHARGES,
    FLAGS,
    LIST,
    MOST_HOSTS,
    NOW,
    PIECE,
    PREVIOUS,
    TALLY,
    TOTALS,
    Bookings,
    State,
)

# Each order has so many relatives, and this share of them is of its own article where others are cheap to change to.
_RELATIVES, _OWN_ARTICLE = 32, 0.7


class Loader:
    """Holds what every state of one problem shares."""

    def __init__(self, instance: Instance, seed: int, scale: float) -> None:
        self._instance, self._mill = instance, instance.mill
        self._seed = np.array([seed], np.int64)
        mill, orders = instance.mill, instance.mill.orders
        self._relatives = _relatives(mill, np.random.default_rng(seed))
        self._previous = self._pieces(instance.within_horizon(instance.problem.previous))
        latest = (orders["weight"] * np.maximum(instance.horizon - orders["due"], 0)).max()
        dearest = mill.setups["penalty"].max() + mill.move_penalty + latest + orders["delay_weight"].max()
        # A missing unit costs more than weaving a period as late as can be.
        self._fines = (2 * dearest + scale) / np.sqrt(mill.fits["rate"].max(axis=1))
        able = mill.fits["rate"] > 0
        choices = able @ np.bincount(mill.groups["type"], mill.groups["size"])
        # Room for several times the runs that the busiest type of loom would have if each order had one.
        self._room = min(instance.horizon, 16 + int(6 * ((1 / choices) @ able).max()))

    def state_of(self, placed: Array, change_cost: float, fine: float = np.inf, tolls: Array | None = None) -> State:
        """Any runs, whole or not, with the pins. With a `fine`, their setups do not wait for crews."""
        mill, versions = self._mill, {PREVIOUS: self._previous, NOW: self._pieces(placed)}
        looms, orders = len(mill.looms), len(mill.orders)
        room = max(self._room, *(int(positions.max(initial=0)) + 8 for _, positions, _ in versions.values()))
        state = State(
            pieces=np.zeros((4, looms, room), PIECE),
            lists=np.zeros((4, looms), LIST),
            flags=np.zeros(looms, FLAGS),
            tallies=np.zeros(orders, TALLY),
            hosts=np.full((2, orders, MOST_HOSTS), -1, np.int32),
            touched=np.zeros(looms, np.int64),
            differing=np.zeros(looms, np.int64),
            waiting=np.zeros(orders, np.int64),
            bookings=Bookings(
                crews=np.zeros(len(mill.crews), np.int64),
                tolls=np.zeros(len(mill.crews)) if tolls is None else tolls.copy(),
                charges=np.array([(0, fine, 0, 0, fine * mill.whole_crew if fine < np.inf else 0)], CHARGES),
                beams=np.zeros(mill.ready.shape, np.int64),
                first_beam=np.full(len(mill.ready), -1),
                finishes=np.zeros((orders if dearest_finishes(mill).any() else 0, mill.horizon + 1), np.int32),
            ),
            totals=np.zeros(1, TOTALS),
            seed=self._seed,
            relatives=self._relatives,
            change_cost=change_cost,
        )
        state.tallies["fine"], state.totals["best_cost"] = self._fines, np.inf
        for version, (its_looms, positions, pieces) in versions.items():
            state.pieces[version, its_looms, positions] = pieces
            state.lists["count"][version] = np.bincount(its_looms, minlength=looms)
            kernels.fill_in(mill, state, version)
        order, loom = np.divmod(np.unique(self._previous[2]["order"] * np.int64(looms) + self._previous[0]), looms)
        rank = _ranks(order)
        state.hosts[1, order[rank < MOST_HOSTS], rank[rank < MOST_HOSTS]] = loom[rank < MOST_HOSTS]
        kernels.adopt(mill, state)
        return state

    def _pieces(self, placed: Array) -> tuple[Array, Array, Array]:
        """The loom and the position of each piece, and the pieces with their orders, pins and times."""
        mill = self._mill
        placed = placed[mill.fits["rate"][placed["order"], mill.looms["type"][placed["loom"]]] > 0]
        runs = np.array(sorted(self._with_pins(placed)), np.int64).reshape(-1, 6)
        looms, starts, ends, orders, pin_starts, pin_ends = runs.T
        pieces, groups = np.zeros(len(runs), PIECE), mill.looms["group"][looms]
        pieces["order"], pieces["pin_start"], pieces["pin_end"] = orders, pin_starts, pin_ends
        pieces["start"], pieces["end"] = mill.tick[groups, starts], mill.tick[groups, ends]
        return looms, _ranks(looms), pieces

    def _with_pins(self, placed: Array) -> list[tuple[int, int, int, int, int, int]]:
        """(loom, start, end, order, pin start, pin end) for each pin, and each run that meets no other order's."""
        mill, all_pins = self._mill, self._instance.pins
        pins: defaultdict[int, list[tuple[int, int, int]]] = defaultdict(list)
        spare = mill.orders["max_runs"] - np.bincount(all_pins["order"], minlength=len(mill.orders))
        for loom, order, start, end in all_pins.tolist():
            # With more pins than it may have runs, an order has to cover some of them with one.
            if spare[order] < 0 and pins[loom] and pins[loom][-1][0] == order:
                start, spare[order] = pins[loom].pop()[1], spare[order] + 1
            pins[loom].append((order, start, end))
        runs, uncovered = [], {loom: set(its_pins) for loom, its_pins in pins.items()}
        for loom, order, start, end in placed.tolist():
            met = [pin for pin in pins.get(loom, ()) if pin[1] < end and start < pin[2]]
            if not met:
                runs.append((loom, start, end, order, 0, 0))
            elif all(pin[0] == order and pin in uncovered[loom] for pin in met):
                uncovered[loom].difference_update(met)
                runs.append((loom, start, end, order, met[0][1], met[-1][2]))
        left = ((loom, *pin) for loom, its_pins in uncovered.items() for pin in its_pins)
        return runs + [(loom, start, end, order, start, end) for loom, order, start, end in left]


def _ranks(sorted_keys: Array) -> Array:
    """The place of each among those with its key."""
    ranks: Array = np.arange(len(sorted_keys)) - np.searchsorted(sorted_keys, sorted_keys)
    return ranks


def _relatives(mill: Mill, random: np.random.Generator) -> Array:
    """For each order, some orders of its own article, or of one with a cheap changeover to or from it."""
    own = mill.orders["article"]
    counts = np.bincount(own, minlength=len(mill.setup))
    penalties = mill.setups["penalty"]
    is_cheap = (penalties < penalties[FULL_SETUP])[mill.setup]
    is_cheap = (is_cheap | is_cheap.T) & (counts > 0)
    np.fill_diagonal(is_cheap, False)
    cheap_counts, cheap = is_cheap.sum(axis=1), np.append(is_cheap.nonzero()[1], 0)

    shape = (len(own), _RELATIVES)
    other = cheap[((cheap_counts.cumsum() - cheap_counts)[own, None] + _below(cheap_counts[own, None], shape, random))]
    articles = np.where((cheap_counts[own, None] == 0) | (random.random(shape) < _OWN_ARTICLE), own[:, None], other)
    places = (counts.cumsum() - counts)[articles] + _below(counts[articles], shape, random)
    relatives: Array = np.argsort(own, kind="stable")[places].astype(np.int32)
    return relatives


def _below(counts: Array, shape: tuple[int, int], random: np.random.Generator) -> Array:
    return (random.random(shape) * counts).astype(np.int64)
