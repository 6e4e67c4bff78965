"""Names exactly what a solve was asked, so that its bound is never shown for another problem.

Saved plans hold fingerprints, so the text behind one may never change. The first release's fields are written as it
wrote them. Any later field is added by its name, and only where it is set, so a new field needs no change here.
"""

import hashlib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import MISSING, fields
from typing import Any, NamedTuple

import solver

_FIRST_FIELDS: dict[type, tuple[str, ...]] = {
    solver.Order: ("id", "work", "due", "release", "weight", "rates", "article", "max_runs"),
    solver.Loom: ("id", "type", "stops", "mounted", "article"),
}
_FIRST_SETUP_FIELDS = ("penalty", "time")
_FIRST_PROBLEM_FIELDS = ("horizon", "looms", "orders", "setup_penalty", "setup_time", "same_article", "changeovers")


class Fingerprint(NamedTuple):
    """Digests of the data, of the pins and of what moves cost (empty where there are none), and the horizon."""

    data: str
    pins: str
    horizon: int
    moves: str = ""

    def __str__(self) -> str:
        return f"{self.data}:{self.pins}:{self.horizon}" + (f":{self.moves}" if self.moves else "")

    @classmethod
    def parse(cls, text: str) -> "Fingerprint":
        """The way back from `str`. Any other text gives a fingerprint that matches no plan."""
        try:
            data, pins, horizon, *moves = text.split(":", 3)
            return cls(data, pins, int(horizon), *moves)
        except ValueError:
            return cls("", "", 0)

    def bounds(self, other: "Fingerprint") -> bool:
        """Whether a lower bound for this problem holds for the other: pins only rule plans out, and moves add cost."""
        return (
            self.data == other.data
            and self.horizon >= other.horizon
            and self.pins in ("", other.pins)
            and self.moves in ("", other.moves)
        )

    def without_moves(self) -> "Fingerprint":
        return self._replace(moves="")


def record_text(record: solver.Order | solver.Loom) -> str:
    """An order or a loom, for `data_digest`."""
    first = next(names for kind, names in _FIRST_FIELDS.items() if isinstance(record, kind))
    return ascii([*(getattr(record, name) for name in first), *_later_fields(record, first)])


def data_digest(problem: solver.Problem, records: Iterable[str], set_horizon: int | None) -> str:
    """All that the solver sees of a book, but not the order of its rows nor a picked horizon.

    `records` are the texts of the orders and looms, which the caller keeps from one edit to the next.
    """
    changeovers = (f"({pair!a}, {_setup_text(setup)})" for pair, setup in problem.changeovers.items())
    parts = [
        ascii(sorted([*records, *changeovers])),
        _setup_text(problem.rules.setup(None, None)),
        _setup_text(problem.same_article),
        ascii(set_horizon),
        *map(ascii, _later_fields(problem, _FIRST_PROBLEM_FIELDS)),
    ]
    return _digest(f"({', '.join(parts)})")


def pins_digest(spans: Mapping[tuple[str, str], tuple[tuple[int, int], ...]]) -> str:
    """Of the pinned periods of each (loom, order)."""
    return digest_of(sorted(spans.items())) if spans else ""


def moves_digest(previous: Iterable[solver.Run], move_penalty: float) -> str:
    """Only the looms of the plan in force bear on a cost, and not its times."""
    homes = sorted({(run.order, run.loom) for run in previous})
    return digest_of((homes, float(move_penalty))) if homes and move_penalty else ""


def digest_of(data: object) -> str:
    """A digest of plain data that is the same on every machine."""
    return _digest(ascii(data))


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _setup_text(setup: solver.Setup | None) -> str:
    if setup is None:
        return "None"
    named = [
        *((name, getattr(setup, name)) for name in _FIRST_SETUP_FIELDS),
        *_later_fields(setup, _FIRST_SETUP_FIELDS),
    ]
    return f"Setup({', '.join(f'{name}={value!a}' for name, value in named)})"


def _later_fields(record: Any, first: Collection[str]) -> list[tuple[str, object]]:
    later = [field for field in fields(record) if field.name not in first and field.compare]
    defaults = (field.default if field.default_factory is MISSING else field.default_factory() for field in later)
    values = ((field.name, getattr(record, field.name)) for field in later)
    return sorted(named for named, default in zip(values, defaults, strict=True) if named[1] != default)
