"""The parts of a problem. Each checks its own fields; `Problem` checks the references between them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache

from solver.model.checks import FARTHEST_PERIOD, LARGEST_AMOUNT, InvalidProblem, amount, items, text, whole

# Frozen records store their checked values through this.
_keep = object.__setattr__


@dataclass(frozen=True, slots=True)
class Run:
    """One loom on one order over the periods [start, end)."""

    loom: str
    order: str
    start: int
    end: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Order:
    """`work` units to weave. With no `rates`, every loom weaves one unit a period. A warp beam yields `beam` units.

    Its finish is the end of its last working period. `delay_weight`, `miss_penalty` and `deadline` bear on that.
    """

    id: str
    work: int
    due: int
    release: int = 0
    weight: float = 1
    rates: Mapping[str, int] | None = field(default=None, hash=False)
    article: str | None = None
    max_runs: int | None = None
    beam: int | None = None
    delay_weight: float = 0
    miss_penalty: float = 0
    deadline: int | None = None
    min_run: int = 1

    def __post_init__(self) -> None:
        where = f"order {text('order id', self.id)}: "
        _keep(self, "work", whole(where + "work", self.work, 1, LARGEST_AMOUNT))
        _keep(self, "due", whole(where + "due", self.due, -FARTHEST_PERIOD, FARTHEST_PERIOD))
        _keep(self, "release", whole(where + "release", self.release, 0, FARTHEST_PERIOD))
        _keep(self, "weight", amount(where + "weight", self.weight))
        _keep(self, "delay_weight", amount(where + "delay_weight", self.delay_weight))
        _keep(self, "miss_penalty", amount(where + "miss_penalty", self.miss_penalty))
        _keep(self, "min_run", whole(where + "min_run", self.min_run, 1, LARGEST_AMOUNT))
        if self.deadline is not None:
            _keep(self, "deadline", whole(where + "deadline", self.deadline, -FARTHEST_PERIOD, FARTHEST_PERIOD))
        if self.article is not None:
            text(where + "article", self.article, may_be_empty=True)
        if self.max_runs is not None:
            _keep(self, "max_runs", whole(where + "max_runs", self.max_runs, 1, LARGEST_AMOUNT))
        if self.beam is not None:
            _keep(self, "beam", whole(where + "beam", self.beam, 1, LARGEST_AMOUNT))
        if self.rates is not None:
            if not isinstance(self.rates, Mapping):
                raise InvalidProblem(where + "rates", self.rates, "give the units a period for each loom type")
            rates = {
                text(where + "loom type", kind, may_be_empty=True): whole(where + "rate", rate, 0, LARGEST_AMOUNT)
                for kind, rate in self.rates.items()
            }
            _keep(self, "rates", rates)

    def rate_on(self, loom: "Loom") -> int:
        """Units a period on this loom; 0 where it cannot weave the order."""
        return 1 if self.rates is None else self.rates.get(loom.type, 0)

    def finish_cost(self, finish: int) -> float:
        """What the order pays for being finished at the start of the period `finish`."""
        return self.miss_penalty + self.delay_weight * (finish - self.due) if finish > self.due else 0


@dataclass(frozen=True, slots=True, kw_only=True)
class Loom:
    """A loom, with the spans [start, end) in which it stands still, and what is on it now."""

    id: str
    type: str = ""
    stops: tuple[tuple[int, int], ...] = ()
    mounted: str | None = None
    article: str | None = None
    beam_left: int | None = None

    def __post_init__(self) -> None:
        where = f"loom {text('loom id', self.id)}: "
        text(where + "type", self.type, may_be_empty=True)
        if self.mounted is not None:
            text(where + "mounted", self.mounted)
        if self.article is not None:
            text(where + "article", self.article, may_be_empty=True)
        if self.beam_left is not None:
            _keep(self, "beam_left", whole(where + "beam_left", self.beam_left, 1, LARGEST_AMOUNT))
        _keep(self, "stops", tuple(_span(where + "stop", stop) for stop in items(where + "stops", self.stops)))

    def working_periods(self, start: int, end: int) -> int:
        """How many periods of [start, end) it is not stopped in."""
        stopped = sum(max(min(end, last) - max(start, first), 0) for first, last in merged_stops(self.stops))
        return max(end - start, 0) - stopped

    def end_after(self, start: int, periods: int) -> int:
        """The end of so many working periods from `start`."""
        end = start + periods
        for first, last in merged_stops(self.stops) if self.stops else ():
            if first >= end:
                break
            end += max(last - max(first, start), 0)
        return end

    def next_working(self, period: int) -> int:
        """The first period from this one in which it is not stopped."""
        return self.end_after(period, 1) - 1 if self.stops else period


@lru_cache(maxsize=4096)
def merged_stops(stops: tuple[tuple[int, int], ...]) -> tuple[tuple[int, int], ...]:
    """The same stopped periods, as spans in time order that do not touch."""
    merged: list[tuple[int, int]] = []
    for start, end in sorted(stops):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(merged[-1][1], end))
        elif start < end:
            merged.append((start, end))
    return tuple(merged)


def _span(where: str, value: object) -> tuple[int, int]:
    ends = [whole(where, end, -FARTHEST_PERIOD, FARTHEST_PERIOD) for end in items(where, value)]
    if len(ends) != 2 or ends[0] > ends[1]:
        raise InvalidProblem(where, value, "give [start, end], with the start first")
    return ends[0], ends[1]


@dataclass(frozen=True, slots=True)
class Setup:
    """What a setup costs, and the periods that it takes from the start of its run."""

    penalty: float
    time: float = 0

    def __post_init__(self) -> None:
        _keep(self, "penalty", amount("setup penalty", self.penalty))
        _keep(self, "time", amount("setup time", self.time))


@dataclass(frozen=True, slots=True)
class BeamSupply:
    """At most `ready[t]` beams are taken in the periods 0 to t: of one `warp`, or with none of all warps together."""

    ready: tuple[int, ...]
    warp: str | None = None

    def __post_init__(self) -> None:
        counts = enumerate(items("beam_supply: ready", self.ready))
        _keep(self, "ready", tuple(whole(f"beam_supply: ready[{t}]", n, 0, LARGEST_AMOUNT) for t, n in counts))
        if self.warp is not None:
            text("beam_supply: warp", self.warp, may_be_empty=True)

    def serves(self, warp: str | None) -> bool:
        """Whether a beam of this warp counts against it."""
        return self.warp is None or self.warp == warp
