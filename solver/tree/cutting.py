"""The cuts that a tree keeps in its LP."""

from dataclasses import dataclass

from solver.arrays.layout import Array
from solver.master.generation import fractional_runs
from solver.master.restricted import Master
from solver.master.rows import Limits, Row


@dataclass(frozen=True)
class Cutting:
    root_rounds: int = 12
    node_rounds: int = 1
    cuts_an_order: int = 12
    # A cut slows every step of the simplex, so it goes once it has had no dual in so many solves. It may come back.
    idle_solves: int = 3
    # How close the bound comes to the root's LP before the first cuts. They gain more than the rest of the way would.
    rough: float = 0.05


CUTTING = Cutting()


class CutPool:
    """`limits` holds the decomposition's own rows and the cuts, all of which are valid in every node."""

    def __init__(self, master: Master, cuts: Limits, settings: Cutting) -> None:
        self._settings = settings
        self._master, self.limits = master, {**master.decomposition.limits, **cuts}
        self._idle_solves: dict[Row, int] = dict.fromkeys(cuts.keys() - master.decomposition.limits.keys(), 0)

    def renew(self, amounts: Array) -> bool:
        """After a solve, drop idle cuts and add those that its solution breaks. False if there are none of those."""
        master = self._master
        if self._idle_solves:
            for row, dual in zip(list(self._idle_solves), master.duals_of(self._idle_solves), strict=True):
                self._idle_solves[row] = 0 if dual else self._idle_solves[row] + 1
                if self._idle_solves[row] > self._settings.idle_solves:
                    del self._idle_solves[row], self.limits[row]
        if len(self._idle_solves) >= self._settings.cuts_an_order * len(master.mill.orders):
            return False
        return self.add(*fractional_runs(master, amounts))

    def add(self, runs: Array, amounts: Array) -> bool:
        broken = self._master.decomposition.cuts(runs, amounts)
        new = {row: limits for row, limits in broken.items() if row not in self.limits}
        self.limits.update(new)
        self._idle_solves.update(dict.fromkeys(new, 0))
        return bool(new)
