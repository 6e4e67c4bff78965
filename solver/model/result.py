"""What a solve answers."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from solver.model.records import Run

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
ConflictKind = Literal[
    "no_loom",
    "overload",
    "run_limit",
    "pin_outside",
    "pin_wrong_loom",
    "pins_collide",
    "combined",
    "crews",
    "beam_supply",
]

_WORDING: dict[ConflictKind, str] = {
    "no_loom": "No loom can weave {orders}.",
    "overload": "{orders}: at least {needed} loom-periods are needed over periods [{start}, {end}), "
    "and the looms that can weave this ({looms}) have {available}.",
    "run_limit": "{orders}: at least {needed} runs are needed over periods [{start}, {end}), "
    "and the limit is {available}.",
    "pin_outside": "The pin of {orders} on {looms} over periods [{start}, {end}) "
    "starts before the order's release or ends after the horizon.",
    "pin_wrong_loom": "{orders} is pinned over periods [{start}, {end}) to {looms}, which cannot weave it.",
    "pins_collide": "The pins of {orders} on {looms} overlap over periods [{start}, {end}).",
    "combined": "{orders} cannot all be woven on {looms} over periods [{start}, {end}) "
    "under the setup times, stops, run limits, deadlines and pins.",
    "crews": "The crews cannot make the setups that {orders} need over periods [{start}, {end}).",
    "beam_supply": "The supply of beams cannot serve {orders} over periods [{start}, {end}).",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Conflict:
    """Why no schedule exists: these orders, on these looms and with these pins, do not fit in [start, end).

    `needed` and `available` count loom-periods for an "overload", and runs for a "run_limit".
    """

    kind: ConflictKind
    orders: tuple[str, ...]
    start: int
    end: int
    looms: tuple[str, ...] = ()
    pins: tuple[Run, ...] = ()
    needed: int = 0
    available: int = 0

    def __str__(self) -> str:
        return _WORDING[self.kind].format_map(
            asdict(self) | {"orders": _listed(self.orders), "looms": _listed(self.looms)}
        )


def _listed(names: tuple[str, ...], most: int = 20) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")


@dataclass(frozen=True, slots=True, kw_only=True)
class Result:
    """The best schedule and bound, at the end of a solve or on the way.

    `columns`, `nodes` and `depth` measure the search. `failure` is the traceback of an error that cut it short;
    the schedule and the bound are then the last that were checked, and the status is never "optimal".
    Where moves have a penalty, `bound_without_moves` holds for the same problem with none. A `draft` was made
    without the kernels, while they were being compiled.
    """

    status: Status
    cost: float | None = None
    bound: float | None = None
    seconds: float = 0.0
    runs: tuple[Run, ...] = ()
    conflict: Conflict | None = None
    columns: int = 0
    nodes: int = 0
    depth: int = 0
    failure: str | None = None
    bound_without_moves: float | None = None
    draft: bool = False

    @property
    def reason(self) -> str | None:
        """Why the problem is infeasible, in words."""
        return None if self.conflict is None else str(self.conflict)

    def to_dict(self) -> dict[str, Any]:
        """The JSON form; the last four keys stand in it only where they are set."""
        notes = {
            "reason": self.reason,
            "failure": self.failure,
            "bound_without_moves": self.bound_without_moves,
            "draft": self.draft or None,
        }
        return {
            "status": self.status,
            "cost": self.cost,
            "bound": self.bound,
            "seconds": self.seconds,
            "runs": [{"loom": run.loom, "order": run.order, "start": run.start, "end": run.end} for run in self.runs],
            "columns": self.columns,
            "nodes": self.nodes,
            "depth": self.depth,
        } | {key: note for key, note in notes.items() if note is not None}
