"""Proves how many orders are late in any plan: the bound of the same problem, with that count as its only cost."""

import math
import threading
from dataclasses import replace

import solver
from planner.model.plan import Proof
from planner.solving.fingerprint import Fingerprint
from planner.solving.formulation import Formulation, with_setup_penalty


def least_late(
    formulation: Formulation, runs: tuple[solver.Run, ...], seconds: float, threads: int, stop: threading.Event | None
) -> int | None:
    problem = formulation.problem
    orders = tuple(replace(order, weight=0, delay_weight=0, miss_penalty=1) for order in problem.orders)
    counting = with_setup_penalty(replace(problem, orders=orders), 0)
    result = solver.solve(counting, seconds, threads, start=runs, stop=stop)
    return None if result.failure or result.bound is None else math.ceil(result.bound - 1e-6)


def proved_least_late(proof: Proof | None, problem: Fingerprint) -> int | None:
    """A proof's count, if it holds for this problem."""
    holds = proof is not None and Fingerprint.parse(proof.fingerprint).without_moves().bounds(problem)
    return proof.least_late if proof and holds else None
