"""Ruin and recreate on the looms' sequences, under every rule of the model."""

from solver.heuristics.local_search.annealing import LocalSearch

__all__ = ["LocalSearch"]
