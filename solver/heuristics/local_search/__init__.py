"""Annealing on the looms' lists, by ruin and recreate and by exchanges of strings. It suits any problem."""

from solver.heuristics.local_search.annealing import GUIDED_HEAT, Guide, LocalSearch
from solver.heuristics.local_search.long_annealing import LongAnnealing

__all__ = ["GUIDED_HEAT", "Guide", "LocalSearch", "LongAnnealing"]
