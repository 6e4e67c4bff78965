"""The looms' runs while one edit is made to them.

A run keeps its cloth, not its length: it grows on a slower loom, over a stop or behind a longer setup, and it pushes
the later runs along.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate
from operator import attrgetter

import solver
from planner.model.limits import MOST_PERIODS
from planner.model.plan import Plan, PlannedRun, joined
from planner.reports.explanations import hold_text
from planner.solving.formulation import formulate
from planner.solving.loom_time import LoomState
from planner.text.formatting import end_text, period_text
from planner.text.language import tr, trn


class Refused(Exception):
    """An edit that cannot be made; str() says why."""


@dataclass(frozen=True, slots=True)
class Edit:
    """The plan after an edit, and where the runs that it handled now stand."""

    plan: Plan
    runs: tuple[PlannedRun, ...] = ()


@dataclass(frozen=True, slots=True)
class _Piece:
    """A run to lay. `rank` orders a loom's pieces; with no `output` the run keeps its length."""

    run: PlannedRun
    rank: float
    output: int | None
    handled: bool


def middle(run: PlannedRun) -> float:
    return (run.start + run.end) / 2


class Board:
    """`lift` runs off their looms, `put` runs down, and `finish`."""

    def __init__(self, plan: Plan) -> None:
        # An edit may reach past a picked horizon, and must know the stops that lie there.
        formulation = formulate(Plan(book=plan.book), least_horizon=MOST_PERIODS)
        self.plan, self.problem, self._calendar = plan, formulation.problem, formulation.calendar
        self._holds = formulation.holds
        self._last = self.problem.horizon
        self._unsorted: defaultdict[str, list[PlannedRun]] = defaultdict(list)
        for run in plan.runs:
            self._unsorted[run.loom].append(run)
        self._on_loom: dict[str, list[PlannedRun]] = {}
        self._states: dict[str, list[LoomState]] = {}
        self._pieces: dict[str, list[_Piece]] = {}
        self._spare: dict[str, int] = {}

    def runs_on(self, loom: str) -> list[PlannedRun]:
        """In time order. Most edits look at only a few looms."""
        if loom not in self._on_loom:
            known = (run for run in self._unsorted[loom] if run.order in self.problem.order_by_id)
            self._on_loom[loom] = sorted(known, key=attrgetter("start"))
        return self._on_loom[loom]

    @cached_property
    def _of_order(self) -> defaultdict[str, list[PlannedRun]]:
        of_order = defaultdict(list)
        for loom in self.problem.looms:
            for run in self._unsorted[loom.id]:
                of_order[run.order].append(run)
        return of_order

    def before(self, run: PlannedRun) -> PlannedRun | None:
        """The run that stands before this one on its loom."""
        runs = self.runs_on(run.loom)
        index = runs.index(run)
        return runs[index - 1] if index else None

    def state_before(self, run: PlannedRun) -> LoomState:
        return self._states_on(run.loom)[self.runs_on(run.loom).index(run)]

    def last_state(self, loom: str) -> LoomState:
        """How a loom stands behind all its runs."""
        return self._states_on(loom)[-1]

    def _states_on(self, loom: str) -> list[LoomState]:
        if loom not in self._states:
            start = LoomState.at_start(self.problem, loom)
            self._states[loom] = list(accumulate(self.runs_on(loom), LoomState.after, initial=start))
        return self._states[loom]

    def rate(self, order: str, loom: str) -> int:
        return self.problem.order_by_id[order].rate_on(self.problem.loom_by_id[loom])

    def missing(self, order: str) -> int:
        """The order's work that no run weaves; negative where its runs weave more than it needs."""
        woven = sum(self.output(run) for run in self._of_order[order])
        return self.problem.order_by_id[order].work - woven

    def lift(self, run: PlannedRun) -> int:
        """Take a run off its loom, and give the cloth that its order needs of it."""
        if run.pinned:
            raise Refused(tr("{order} on {loom} is pinned. Unpin it first.", order=run.order, loom=run.loom))
        self._pieces[run.loom] = [piece for piece in self._pieces_on(run.loom) if piece.run != run]
        return self._needed(run, self.output(run))

    def put(self, run: PlannedRun, output: int | None, rank: float | None = None) -> None:
        """Put a run down. Dropped on another run's first half it goes before it, and on the second half behind it."""
        if not self.rate(run.order, run.loom):
            raise Refused(tr("{loom} cannot weave {order}.", loom=run.loom, order=run.order))
        release = self.problem.order_by_id[run.order].release
        if run.start < 0:
            raise Refused(tr("That is before the plan starts."))
        if run.start < release:
            when = period_text(release, self._calendar)
            raise Refused(tr("{order} is not released until {when}.", order=run.order, when=when))
        self._pieces_on(run.loom).append(_Piece(run, run.start if rank is None else rank, output, True))

    def finish(self) -> Edit:
        laid = [item for loom in self._pieces for item in self._lay(loom)]
        runs = [run for run in self.plan.runs if run.loom not in self._pieces] + [run for run, _ in laid]
        self._check_run_limits({run.order for run, _ in laid}, runs)
        self._check_holds([run for run, _ in laid])
        handled = tuple(run for run, piece in laid if piece.handled)
        if {run for run, _ in laid} == {run for loom in self._pieces for run in self.runs_on(loom)}:
            return Edit(self.plan, handled)
        return Edit(replace(self.plan, runs=tuple(runs), edited=True), handled)

    def _pieces_on(self, loom: str) -> list[_Piece]:
        if loom not in self._pieces:
            self._pieces[loom] = [_Piece(run, middle(run), self.output(run), False) for run in self.runs_on(loom)]
        return self._pieces[loom]

    def _lay(self, loom: str) -> list[tuple[PlannedRun, _Piece]]:
        laid: list[tuple[PlannedRun, _Piece]] = []
        state = LoomState.at_start(self.problem, loom)
        for piece in sorted(self._pieces[loom], key=attrgetter("rank", "handled")):
            run = self._laid(piece, state)
            if run != piece.run or piece.handled:
                self._check(run, state)
            laid.append((run, piece))
            state = state.after(run)
        return laid

    def _laid(self, piece: _Piece, state: LoomState) -> PlannedRun:
        run, output = piece.run, piece.output
        if state.free_from > run.start:
            if run.pinned:
                raise Refused(tr("That would push {order} on {loom}, which is pinned.", order=run.order, loom=run.loom))
            run = replace(run, start=state.free_from, end=state.free_from + run.end - run.start)
        if output is None or run.pinned or not self.rate(run.order, run.loom):
            return run
        if not piece.handled:
            if state.output(run) == output:
                return run
            output = self._needed(piece.run, output)
        return replace(run, end=state.end_for(run.order, run.start, output))

    def _check(self, run: PlannedRun, state: LoomState) -> None:
        if run.end > self._last:
            when = end_text(self._last, self._calendar)
            raise Refused(tr("{order} would run past the end of the plan, {when}.", order=run.order, when=when))
        if state.output(run) < 1:
            raise Refused(tr("{order} would weave nothing there: its setup or a stop takes it all.", order=run.order))

    def _check_holds(self, laid: list[PlannedRun]) -> None:
        for hold in filter(None, map(self._holds.get, self._pieces)):
            if _covers(self.runs_on(hold.loom), hold) and not _covers(laid, hold):
                raise Refused(hold_text(hold, self._calendar))

    def _check_run_limits(self, orders: set[str], runs: list[PlannedRun]) -> None:
        limited: dict[str, list[PlannedRun]] = {name: [] for name in orders if self.problem.order_by_id[name].max_runs}
        for run in runs if limited else ():
            if run.order in limited:
                limited[run.order].append(run)
        for name, own in limited.items():
            limit = self.problem.order_by_id[name].max_runs or 0
            if len(joined(own)) > max(limit, len(joined(self._of_order[name]))):
                raise Refused(
                    trn("{order} may have only {n} run.", "{order} may have at most {n} runs.", limit, order=name)
                )

    def _needed(self, run: PlannedRun, output: int) -> int:
        """`output` less what only rounding up to whole periods added, so that moving to and fro never grows a run."""
        if self.rate(run.order, run.loom) <= 1:
            return output
        if run.order not in self._spare:
            self._spare[run.order] = max(-self.missing(run.order), 0)
        rounding = max(min(self._spare[run.order], self.rate(run.order, run.loom) - 1), 0)
        self._spare[run.order] -= rounding
        return output - rounding

    def output(self, run: PlannedRun) -> int:
        """What one of the plan's runs yields where it stands."""
        return self.state_before(run).output(run)


def _covers(runs: Iterable[PlannedRun], hold: solver.Run) -> bool:
    first = (hold.loom, hold.order, hold.start)
    return any((run.loom, run.order, run.start) == first and hold.end <= run.end for run in joined(runs))
