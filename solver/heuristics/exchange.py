"""Annealing on the flows of a plain problem. Far quicker than the general local search, since no loom is named."""

import numpy as np

from solver.arrays.layout import Array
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
        self._penalty = float(progress.instance.mill.setups["penalty"][0])
        self._prefix = np.zeros((len(model.work), progress.instance.horizon + 1))
        self._prefix[:, 1:] = np.maximum(model.least_late.reduced, 0).cumsum(axis=1)
        self._slice = int(_STEPS_AT_A_TIME / sum(self._prefix.shape))
        self.start_afresh()

    def start_afresh(self) -> None:
        self.start_from(self._model.least_late.flows)

    def start_from(self, flows: Array) -> None:
        """Whole flows, with or without their row of idle looms."""
        flows = flows[: len(self._prefix) - 1]
        self._flows = np.vstack([flows, len(self._progress.instance.mill.looms) - flows.sum(axis=0)])
        self._best = self._flows.copy()
        setups = np.diff(flows, axis=1, prepend=0).clip(0).sum()
        self._costs = np.full(2, self._penalty * setups + np.vdot(self._model.costs, self._flows))

    def start_near(self, fractional: Array) -> None:
        self.start_from(self._model.near(fractional))

    def start_from_incumbent(self) -> None:
        best = self._progress.incumbent
        if best is not None:
            self.start_from(
                flows_of(best, np.ones(len(best)), len(self._prefix) - 1, self._flows.shape[1]).astype(np.int64)
            )

    def anneal(self, effort: float, heat: float) -> None:
        """Cool from a temperature that grows with `heat`, and offer the best schedule."""
        chains = int(effort * _STEPS_AN_EFFORT / (sum(self._prefix.shape) - 2))
        progress, stages = self._progress, max(4, -(-chains // self._slice))
        for stage in range(stages):
            progress.check()
            temperature = self._penalty * _COLD * (_HOT * heat**0.5 / _COLD) ** (1 - stage / (stages - 1))
            kernels.exchange(
                *(self._flows, self._best, self._costs, self._prefix, self._model.releases, self._penalty),
                *(chains // stages, temperature, progress.bound + 1e-7, self._seed),
            )
            if stages > 4 or stage == stages - 1:
                self._offer()

    def _offer(self) -> None:
        if self._costs[1] <= self._progress.cutoff + 1e-7:
            self._progress.offer(on_looms(self._progress.instance.mill, runs_of_flows(self._best[:-1])))
