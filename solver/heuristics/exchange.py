"""Annealing on the flows of a plain problem. Far quicker than the general local search, since no loom is named."""

import numpy as np

from solver.arrays.layout import Array, Plateau
from solver.flows import kernels
from solver.flows.assignment import flows_of, on_looms, runs_of_flows
from solver.flows.model import FlowModel
from solver.progress import Progress

_STEPS_AN_EFFORT, _STEPS_AT_A_TIME = 1e5, 3e6
# Temperatures, in setup penalties.
_HOT, _COLD = 0.15, 0.1


class Exchange:
    def __init__(self, model: FlowModel, progress: Progress, seed: int) -> None:
        self._model, self._progress, self._seed = model, progress, np.array([seed], np.int64)
        self._orders, self._horizon = len(model.work) - 1, progress.instance.horizon
        prefix = np.zeros((len(model.work), self._horizon + 1))
        prefix[:, 1:] = np.maximum(model.least_late.reduced, 0).cumsum(axis=1)
        self._arcs = kernels.Arcs(model.releases, prefix, float(progress.instance.mill.setups["penalty"][0]))
        self._slice = int(_STEPS_AT_A_TIME / sum(prefix.shape))
        self.start_afresh()

    def start_afresh(self) -> None:
        self.start_from(self._model.least_late.flows)

    def start_from(self, flows: Array) -> None:
        """Whole flows, with or without their row of idle looms."""
        flows = flows[: self._orders]
        setups = np.diff(flows, axis=1, prepend=0).clip(0).sum()
        flows = np.vstack([flows, len(self._progress.instance.mill.looms) - flows.sum(axis=0)])
        cost = self._arcs.penalty * setups + np.vdot(self._model.costs, flows)
        self._walk = kernels.Walk(flows, flows.copy(), np.full(2, cost))

    def start_near(self, fractional: Array) -> None:
        self.start_from(self._model.near(fractional))

    def start_from_incumbent(self) -> None:
        best = self._progress.incumbent
        if best is not None:
            self.start_from(flows_of(best, np.ones(len(best)), self._orders, self._horizon).astype(np.int64))

    def anneal(self, effort: float, heat: float) -> None:
        """Cool from a temperature that grows with `heat`, and offer the best schedule."""
        chains = int(effort * _STEPS_AN_EFFORT / (self._orders + self._horizon))
        progress, stages = self._progress, max(4, -(-chains // self._slice))
        for stage in range(stages):
            progress.check()
            temperature = self._arcs.penalty * _COLD * (_HOT * heat**0.5 / _COLD) ** (1 - stage / (stages - 1))
            plateau = Plateau(chains // stages, temperature, progress.bound + 1e-7)
            kernels.exchange(self._arcs, self._walk, plateau, self._seed)
            if stages > 4 or stage == stages - 1:
                self._offer()

    def _offer(self) -> None:
        if self._walk.costs[1] <= self._progress.cutoff + 1e-7:
            self._progress.offer(on_looms(self._progress.instance.mill, runs_of_flows(self._walk.best[:-1])))
