"""The cuts of the master by run. Without them, a sliver of a loom weaves an article for a sliver of a setup.

- PIECES and TABLE say that an order's runs are whole: see `knapsack_kernels`.
- START_UP, from discrete lot sizing: an order is woven outside some spans, or a loom meets its article within them.
- LOOM_COUNT rounds that up: a loom yields only so much in a span, so a large order needs several to meet its article.
- TOUCH keeps two runs of an order from touching, which the rules would make one. Only beams can make that cheaper.
"""

from dataclasses import dataclass

import numpy as np

from solver.arrays.layout import ANY, FULL_SETUP, Array, Mill
from solver.by_run import knapsack_kernels, start_up_kernels
from solver.by_run.ports import Ports
from solver.master.rows import LOOM_COUNT, PIECES, START_UP, TABLE, TOUCH, Limits, Row


@dataclass(frozen=True)
class Separation:
    """A cut is kept if it is broken by so much: in runs, in looms, or as a share of the work."""

    pieces: float = 0.02
    looms: float = 0.02
    share: float = 0.003
    # A TABLE has a number for each unit of its order, and all cuts together may have so many.
    most_work: int = 20_000
    most_numbers: int = 20_000_000


class Tables:
    """The `numbers` of all the cuts that have been found. A cut's `level` says where its own begin."""

    def __init__(self) -> None:
        self.numbers, self.used = np.zeros(1024), 0

    def room(self, size: int) -> Array:
        """To write in. The next call gives the same room, unless that is kept."""
        if self.used + size > len(self.numbers):
            self.numbers = np.concatenate([self.numbers, np.zeros(len(self.numbers) + size)])
        return self.numbers[self.used : self.used + size]

    def keep(self, size: int) -> int:
        self.used += size
        return self.used - size


class Separator:
    def __init__(self, mill: Mill, ports: Ports, tables: Tables) -> None:
        self._mill, self._ports, self._tables, self.settings = mill, ports, tables, Separation()

    def broken_cuts(self, runs: Array, amounts: Array) -> Limits:
        """For each order, the cut of each kind that a fractional schedule breaks the most."""
        mill = self._mill
        cuts: dict[Row, tuple[float, float]] = {}
        presence = start_up_kernels.presence_of(mill, runs, amounts)
        sequence = (runs["order"] >= 0).nonzero()[0]
        sequence = sequence[np.argsort(runs["order"][sequence], kind="stable")]
        runs, amounts = runs[sequence], amounts[sequence]
        first = np.diff(runs["order"], prepend=-1).nonzero()[0]
        fractions = np.maximum.reduceat(np.abs(amounts - amounts.round()), first) if len(runs) else amounts
        for begin, end, fraction in zip(
            first.tolist(), [*first[1:].tolist(), len(runs)], fractions.tolist(), strict=False
        ):
            if fraction > 1e-3:
                cuts.update(self._of_knapsack(runs[begin:end], amounts[begin:end]))
                cuts.update(self._of_start_up(presence, runs[begin:end], amounts[begin:end]))
        return cuts | self._of_touching(runs, amounts)

    def _of_knapsack(self, runs: Array, amounts: Array) -> Limits:
        settings, order = self.settings, int(runs["order"][0])
        work = int(self._mill.orders["work"][order])
        short, width = knapsack_kernels.rounding_cut(self._mill, runs, amounts)
        cuts, least = {}, settings.share
        if short > settings.pieces:
            pieces = -(-work // width)
            cuts[Row(PIECES, order, level=width)], least = (float(pieces), np.inf), max(least, 1.5 * short / pieces)
        if work <= settings.most_work and self._tables.used < settings.most_numbers:
            cover = self._tables.room(work + 1)
            if knapsack_kernels.knapsack_cut(self._mill, self._ports, runs, amounts, least, cover):
                # The table's sums hold only up to rounding errors.
                cuts[Row(TABLE, order, level=self._tables.keep(work + 1))] = (float(cover[work]) - 1e-11, np.inf)
        return cuts

    def _of_start_up(self, presence: start_up_kernels.Presence, runs: Array, amounts: Array) -> Limits:
        mill, order = self._mill, int(runs["order"][0])
        cuts: dict[Row, tuple[float, float]] = {}
        # Orders of no article gain nothing from following each other, so these cuts would say nothing of them.
        has_article = mill.orders["article"][order] > 0 or mill.setup[0, 0] != FULL_SETUP
        if has_article and self._tables.used < self.settings.most_numbers:
            work, article = mill.orders[["work", "article"]][order].item()
            for kind, find in (
                (START_UP, start_up_kernels.start_up_cut),
                (LOOM_COUNT, start_up_kernels.loom_count_cut),
            ):
                numbers = self._tables.room(1 + 3 * len(mill.groups))
                if find(mill, presence, runs, amounts, numbers) > self.settings.looms and numbers[3::3].any():
                    looms = 1 if kind == START_UP else -(-work // int(numbers[0]))
                    row = Row(kind, order, ANY, level=self._tables.keep(len(numbers)), article=article)
                    cuts[row] = (looms, np.inf)
        return cuts

    def _of_touching(self, runs: Array, amounts: Array) -> dict[Row, tuple[float, float]]:
        mill, with_beams = self._mill, self._mill.orders["beam"][runs["order"]] > 0
        shape, its = (len(mill.orders), *mill.tick.shape), runs[with_beams]
        edges = np.ravel_multi_index((its["order"], its["group"], np.stack([its["start"], its["end"]])), shape)
        keys, numbers = np.unique(edges.ravel(), return_inverse=True)
        places = np.column_stack(np.unravel_index(keys, shape))
        sizes = mill.groups["size"][places[:, 1]]
        is_broken = np.bincount(numbers, np.tile(amounts[with_beams], 2)) > sizes + 0.01
        broken = zip(places[is_broken].tolist(), sizes[is_broken].tolist(), strict=True)
        return {Row(TOUCH, *place): (-np.inf, size) for place, size in broken}
