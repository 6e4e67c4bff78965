"""How a plan's runs differ from the plan in force."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from difflib import SequenceMatcher
from functools import cached_property, lru_cache
from itertools import takewhile
from operator import attrgetter
from typing import Literal, NamedTuple

import solver
from planner.model.plan import Plan, joined
from planner.text.language import tr, trn

Kind = Literal["moved", "added", "reordered", "removed", "retimed"]
_SPAN = attrgetter("order", "start", "end")


class RunChange(NamedTuple):
    """A run as it is `now`, and as it `was`; an added one has no `was`, and a removed one no `now`.

    A "moved" run is on a loom that did not have its order, and `was` on another. Any run that leaves a loom is also
    "removed" from it; where that run stays, the moved one `is_part` of its cloth. A "retimed" run keeps its place
    in its loom's list.
    """

    kind: Kind
    loom: str
    order: str
    now: solver.Run | None
    was: solver.Run | None
    is_part: bool = False


@dataclass(frozen=True, eq=False)
class Changes:
    """`runs` are by loom, in the book's order, and then by time."""

    runs: tuple[RunChange, ...] = ()

    @cached_property
    def moved(self) -> int:
        return sum(change.kind == "moved" for change in self.runs)

    @cached_property
    def looms(self) -> frozenset[str]:
        """Those with a new list: other orders, or the same in another sequence."""
        return frozenset(change.loom for change in self.runs if change.kind != "retimed")

    @cached_property
    def _by_start(self) -> dict[tuple[str, str, int], RunChange]:
        return {(change.loom, change.order, change.now.start): change for change in self.runs if change.now}

    def of(self, run: solver.Run | solver.PricedRun) -> RunChange | None:
        """How a whole run has changed, if it has."""
        return self._by_start.get((run.loom, run.order, run.start))

    @property
    def text(self) -> str:
        if not self.looms:
            return tr("Every loom keeps its list.") if self.runs else tr("This is the plan in force.")
        moved = trn("{n} run moved", "{n} runs moved", self.moved)
        lists = trn("{n} loom has a new list", "{n} looms have a new list", len(self.looms))
        return f"{moved}, {lists}."


def changes(plan: Plan) -> Changes:
    """Against the plan in force; none where there is no such plan."""
    return _since(plan.in_force, plan)


def changes_for_the_floor(plan: Plan) -> Changes:
    """As `changes`; but once the plan is in force, against the one that it replaced, so that all copies agree."""
    found = changes(plan)
    return found if found.runs else _since(plan.superseded, plan)


def kind_text(change: RunChange) -> str:
    """What happened to a run, as its loom sees it."""
    match change.kind:
        case "moved" if change.is_part:
            return tr("Part moved here from {loom}", loom=change.was.loom if change.was else "")
        case "moved":
            return tr("Moved here from {loom}", loom=change.was.loom if change.was else "")
        case "added":
            return tr("New on this loom")
        case "reordered":
            return tr("In another place in the list")
        case "removed":
            return tr("Taken off this loom")
        case "retimed":
            return tr("At another time")


def _since(before: tuple[solver.Run, ...], plan: Plan) -> Changes:
    if not before:
        return Changes()
    (old, of_order), new = _by_loom_and_order(before), _grouped(plan.runs, "loom")
    looms = dict.fromkeys([*(loom.name for loom in plan.book.looms), *old])
    # Most looms are as they were, and a large plan's edits must not wait for them.
    differing = (loom for loom in looms if set(map(_SPAN, old.get(loom, ()))) != set(map(_SPAN, new[loom])))
    found = [change for loom in differing for change in _on_loom(old.get(loom, []), list(joined(new[loom])))]
    taken_off = _grouped((change.was for change in found if change.kind == "removed" and change.was), "order")

    def traced(change: RunChange) -> RunChange:
        homes = of_order.get(change.order, [])
        if change.kind != "added" or change.now is None or not homes or any(run.loom == change.loom for run in homes):
            return change
        start, gone = change.now.start, taken_off[change.order]
        was = min(gone or homes, key=lambda run: abs(run.start - start))
        return change._replace(kind="moved", was=was, is_part=not gone)

    return Changes(tuple(map(traced, found)))


@lru_cache(maxsize=2)
def _by_loom_and_order(runs: tuple[solver.Run, ...]) -> tuple[dict[str, list[solver.Run]], ...]:
    return tuple(_grouped(joined(runs), field) for field in ("loom", "order"))


def _grouped(runs: Iterable[solver.Run], field: str) -> defaultdict[str, list[solver.Run]]:
    groups = defaultdict(list)
    for run in runs:
        groups[getattr(run, field)].append(run)
    return groups


def _on_loom(old: list[solver.Run], new: list[solver.Run]) -> list[RunChange]:
    return sorted(_unsorted(old, new), key=lambda change: next(run.start for run in (change.now, change.was) if run))


def _unsorted(old: list[solver.Run], new: list[solver.Run]) -> Iterator[RunChange]:
    # The lists' common head comes first: of a run that is cut in two, it is the later part that is new.
    in_place = dict(takewhile(lambda pair: pair[0].order == pair[1].order, zip(new, old, strict=False)))
    old_rest, new_rest = old[len(in_place) :], new[len(in_place) :]
    matcher = SequenceMatcher(None, [run.order for run in old_rest], [run.order for run in new_rest], autojunk=False)
    for i, j, size in matcher.get_matching_blocks():
        in_place.update(zip(new_rest[j : j + size], old_rest[i : i + size], strict=True))
    kept = set(in_place.values())
    displaced = [run for run in old if run not in kept]
    for run in new:
        if run in in_place:
            if run != in_place[run]:
                yield RunChange("retimed", run.loom, run.order, run, in_place[run])
        elif was := next((each for each in displaced if each.order == run.order), None):
            displaced.remove(was)
            yield RunChange("reordered", run.loom, run.order, run, was)
        else:
            yield RunChange("added", run.loom, run.order, run, None)
    yield from (RunChange("removed", run.loom, run.order, None, run) for run in displaced)
