"""A book with its schedule. Everything is frozen: an edit makes a new plan, and undo keeps the old one."""

from dataclasses import dataclass, field

import solver
from planner.model.book import Book


@dataclass(frozen=True, slots=True)
class PlannedRun(solver.Run):
    """A run that may be pinned. Touching runs of an order are woven as one."""

    pinned: bool = False


@dataclass(frozen=True, slots=True, kw_only=True)
class Proof:
    """What the last solve found. `bound` holds only for the problem, pins and all, whose fingerprint is `question`."""

    question: str
    cost: float
    bound: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Plan:
    """A book and its schedule. `edited` says that the runs were changed by hand since the solver gave them."""

    book: Book = field(default_factory=Book)
    runs: tuple[PlannedRun, ...] = ()
    proof: Proof | None = None
    edited: bool = False


@dataclass(frozen=True, slots=True)
class Scenario:
    name: str
    plan: Plan


@dataclass(frozen=True, slots=True, kw_only=True)
class Document:
    """What a saved plan holds. `source` is the order book that Reload reads; the rest says how to solve."""

    plan: Plan = field(default_factory=Plan)
    scenarios: tuple[Scenario, ...] = ()
    source: str = ""
    time_limit: float = 30
    method: str = "auto"
