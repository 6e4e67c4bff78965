"""One thread's ways to better the incumbent, taken in turn."""

from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from solver.arrays.layout import Array
from solver.by_loom.windows import common_window
from solver.by_order.decomposition import ByOrder
from solver.flows.model import FlowModel
from solver.heuristics.exchange import Exchange
from solver.heuristics.local_search import Guide, LocalSearch
from solver.heuristics.neighbourhood import NeighbourhoodSearch
from solver.heuristics.packing import Repacker
from solver.progress import Progress


@dataclass(frozen=True)
class Turn:
    """Efforts are about milliseconds, but counted and never timed."""

    first_effort: float = 10
    growth: float = 1.4
    most_effort: float = 4000
    heats: tuple[float, ...] = (0.5, 1, 1, 2, 3)
    # Annealing all but always finds the best schedule of a problem with so few orders, given fresh starts.
    few_orders: int = 40
    restart_effort: float = 60
    restart_heat: float = 2
    packing_slice: int = 20
    packing_steps_an_effort: float = 1e6


_TURN = Turn()


@dataclass
class Guidance:
    """What the search has learnt so far that heuristics can use. All threads read it."""

    flows: FlowModel | None = None
    prices: Array | None = None  # by order, of a separable problem
    rounded: Guide | None = None  # the latest rounding of a root, for long annealing to start from


class Annealer(Protocol):
    def start_afresh(self) -> None: ...

    def start_from_incumbent(self) -> None: ...

    def anneal(self, effort: float, heat: float) -> None: ...


class Improver:
    def __init__(self, progress: Progress, seed: int, guidance: Guidance) -> None:
        self._progress, self._seed, self._guidance = progress, seed, guidance
        window, mill = common_window(progress.instance), progress.instance.mill
        self._packers = [] if window is None else [Repacker(mill.orders["work"], len(mill.looms), window, seed)]
        self._effort, self._is_small = _TURN.first_effort, len(mill.orders) <= _TURN.few_orders

    @cached_property
    def random(self) -> np.random.Generator:
        return np.random.default_rng(self._seed)

    @cached_property
    def local_search(self) -> LocalSearch:
        return LocalSearch(self._progress, self._seed)

    @property
    def anneals_flows(self) -> bool:
        """That is far quicker than the local search, but only a plain problem of modest size has flows."""
        return self._guidance.flows is not None

    def pack(self, effort: float) -> None:
        for packer in self._packers:
            for spent in range(0, int(effort), _TURN.packing_slice):
                self._progress.check()
                placed = packer.improve(int(min(_TURN.packing_slice, effort - spent) * _TURN.packing_steps_an_effort))
                if placed is not None:
                    self._progress.offer(placed)

    def polish(self, effort: float, heat: float = 1) -> None:
        """Anneal on from where the last annealing ended."""
        self._annealer.anneal(effort, heat)

    def polish_best(self, effort: float, heat: float = 1) -> None:
        self._annealer.start_from_incumbent()
        self._annealer.anneal(effort, heat)

    def polish_flows(self, fractional: Array, effort: float) -> None:
        self._exchange.start_near(fractional)
        self._exchange.anneal(effort, 1)

    def improve(self, share: float = 1) -> float:
        """Take a turn at each way that suits the problem. Turns grow longer; returns the effort of a whole one."""
        progress, self._effort = self._progress, min(_TURN.growth * self._effort, _TURN.most_effort)
        effort = share * self._effort
        has_neighbourhoods = self._guidance.prices is not None and not (self._is_small and self.anneals_flows)
        self.pack(effort)
        self.polish_best(
            effort / 2 if has_neighbourhoods or self._is_small else effort, self.random.choice(_TURN.heats)
        )
        # Annealing from the incumbent tends to stay in its valley, and fresh starts find the others.
        for _ in range(int(effort / 2 / _TURN.restart_effort) if self._is_small else 0):
            self._annealer.start_afresh()
            self.polish(_TURN.restart_effort, _TURN.restart_heat)
        while has_neighbourhoods and effort > 0 and progress.incumbent is not None:
            effort -= self._neighbourhoods.step(progress.incumbent)
        return self._effort

    @property
    def _annealer(self) -> Annealer:
        return self._exchange if self.anneals_flows else self.local_search

    @cached_property
    def _exchange(self) -> Exchange:
        assert self._guidance.flows is not None
        exchange = Exchange(self._guidance.flows, self._progress, self._seed)
        exchange.start_from_incumbent()
        return exchange

    @cached_property
    def _neighbourhoods(self) -> NeighbourhoodSearch:
        assert self._guidance.prices is not None
        by_order = ByOrder(self._progress.instance, self._seed, self._progress.check)
        return NeighbourhoodSearch(by_order, self._guidance.prices, self._progress, self.local_search, self.random)
