"""How to solve: the arguments of `solve`, checked."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real

from solver.model.records import Run
from solver.model.result import Result

METHODS = ("auto", "order", "loom")


@dataclass(frozen=True, slots=True)
class Options:
    time_limit: float
    threads: int
    method: str
    seed: int
    gap: float
    start: tuple[Run, ...]
    on_progress: Callable[[Result], None] | None
    stop: threading.Event | None
    memory_limit: float

    def __post_init__(self) -> None:
        for name, kind, least in (
            ("time_limit", Real, 0),
            ("threads", Integral, 1),
            ("seed", Integral, 0),
            ("gap", Real, 0),
            ("memory_limit", Real, 0),
        ):
            value = getattr(self, name)
            if not (isinstance(value, kind) and float(value) >= least):
                wanted = "whole number" if kind is Integral else "number"
                raise ValueError(f"{name} is {value!r}: give a {wanted} from {least}")
        for run in self.start:
            if not isinstance(run, Run):
                raise ValueError(f"start holds {run!r}: give each run as a solver.Run")
        if self.method not in METHODS:
            raise ValueError(f"method is {self.method!r}: give one of {', '.join(METHODS)}")
