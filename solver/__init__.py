"""Loomplan's solver: exact branch-and-price for orders that may be split over looms.

These names are the whole public interface; the modules beneath them may change.
"""

from solver.api import solve, warm_up
from solver.model.checks import InvalidProblem
from solver.model.pricing import Fault, PricedRun, Pricing, price
from solver.model.problem import Problem
from solver.model.records import BeamSupply, Loom, Order, Run, Setup
from solver.model.result import Conflict, Result
from solver.model.rules import Rules, RunTerms
from solver.model.timeline import Timeline

__all__ = [
    "BeamSupply",
    "Conflict",
    "Fault",
    "InvalidProblem",
    "Loom",
    "Order",
    "PricedRun",
    "Pricing",
    "Problem",
    "Result",
    "Rules",
    "Run",
    "RunTerms",
    "Setup",
    "Timeline",
    "price",
    "solve",
    "warm_up",
]
