"""What the Gantt shows of a plan: its rows and their bars. A row's bars are made only when it is looked at."""

import math
from collections import defaultdict
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

import solver
from planner.model.plan import PlannedRun
from planner.reports.beams import Beam, beams, tied_in
from planner.reports.changes import RunChange
from planner.reports.figures import Figures
from planner.reports.setups import Cloth, LoomSetup, cloth_of, setups_among

_ROOM = 1.2


class GanttRow(NamedTuple):
    """A loom; or by order, one order's runs on one loom, where only the order's first row has a title."""

    title: str
    note: str
    loom: str | None
    order: str | None = None


class Look(NamedTuple):
    """What gives a bar its colour and its label, each one of `ASPECTS`."""

    colour: str = "order"
    label: str = "order"


ASPECTS = Cloth._fields
_BY_ORDER = Look()


class Bar(NamedTuple):
    """`woven` is the whole run of which this may be a part. Only its first part has its `setup`.

    `colour` is the name that the bar takes its colour from, and `beam_changes` are when a new beam goes on.
    `cut_off` are the metres of warp that its setup takes off the loom.
    """

    run: PlannedRun
    woven: solver.PricedRun
    text: str
    colour: str
    setup: LoomSetup | None
    beam_changes: tuple[float, ...]
    late_from: int | None
    faulty: bool
    change: RunChange | None
    cut_off: int


class Scene:
    def __init__(self, figures: Figures, by_order: bool = False, look: Look = _BY_ORDER) -> None:
        self.figures, self.by_order, self.look = figures, by_order, look
        self.book, self.calendar = figures.plan.book, figures.formulation.calendar
        self.problem, self.changes = figures.formulation.problem, figures.changes
        self.periods = max(self.problem.horizon, figures.finish)
        self._bars: dict[str, list[Bar]] = {}

    @cached_property
    def rows(self) -> list[GanttRow]:
        if not self.by_order:
            return [GanttRow(loom.name, loom.type, loom.name) for loom in self.book.looms]
        return [
            GanttRow("" if lane else name, "", loom, name)
            for name, fared in self.figures.orders.items()
            for lane, loom in enumerate(fared.looms or (None,))
        ]

    def span(self, shown: int | None) -> int:
        """The periods that a view of the whole plan takes in, where it took in `shown` before.

        A picked horizon may reach far past the runs. The view keeps its scale while it still suits them.
        """
        finish = self.figures.finish
        if not finish or not self.figures.formulation.horizon_picked:
            return self.periods
        fitting = min(math.ceil(finish * _ROOM) + 1, self.periods)
        return shown if shown is not None and finish <= shown <= min(fitting * _ROOM, self.periods) else fitting

    def row_of(self, run: solver.Run) -> int | None:
        return self._row_numbers.get((run.loom, run.order if self.by_order else None))

    def bars(self, number: int) -> list[Bar]:
        """A row's bars in time order."""
        row = self.rows[number]
        if row.loom is None:
            return []
        if row.loom not in self._bars:
            self._bars[row.loom] = self._bars_on(row.loom)
        bars = self._bars[row.loom]
        return bars if row.order is None else [bar for bar in bars if bar.run.order == row.order]

    def stops(self, row: GanttRow) -> tuple[tuple[int, int], ...]:
        return () if row.loom is None or self.by_order else self.problem.loom_by_id[row.loom].stops

    def window(self, order: str) -> tuple[int, int | None]:
        """An order's release, and its due date if it has one."""
        record = self.problem.order_by_id[order]
        return record.release, None if self.figures.formulation.lines[order].due is None else record.due

    def can_weave(self, loom: str, order: str) -> bool:
        return bool(self.problem.order_by_id[order].rate_on(self.problem.loom_by_id[loom]))

    def _bars_on(self, loom: str) -> list[Bar]:
        bars, priced = [], self._priced[loom]
        starting = {(woven.order, woven.start): woven for woven in priced}
        setups = {setup.run.start: setup for setup in setups_among(self.figures, priced)}
        for run in sorted(self._planned[loom], key=attrgetter("start")):
            woven = starting.get((run.order, run.start)) or next(
                (whole for whole in priced if whole.order == run.order and whole.start < run.start < whole.end), None
            )
            if woven is None:
                continue
            tied = tuple(beam.at for beam in self._tied_in.get(woven, ()) if run.start <= beam.at < run.end)
            due = self.problem.order_by_id[run.order].due
            late_from = max(due, run.start) if woven.late_periods and run.end > due else None
            spans = self._faults.get((loom, run.order))
            faulty = spans is not None and any(start < run.end and run.start < end for start, end in spans)
            setup = setups.get(run.start)
            cloth = setup.after if setup else cloth_of(self.figures, run.order)
            text = run.loom if self.by_order and self.look.label == "order" else getattr(cloth, self.look.label)
            colour = run.order if self.look.colour == "order" else self._ranks.get(getattr(cloth, self.look.colour), "")
            bars.append(
                Bar(
                    run,
                    woven,
                    text or run.order,
                    colour,
                    setup,
                    tied,
                    late_from,
                    faulty,
                    self.changes.of(woven),
                    self.cut_off.get((loom, woven.first), 0) if setup else 0,
                )
            )
        return bars

    @cached_property
    def places(self) -> dict[str, int]:
        """Each order's index in the book."""
        return {order.name: index for index, order in enumerate(self.book.orders)}

    @cached_property
    def cut_off(self) -> dict[tuple[str, int | None], int]:
        """By loom and period."""
        return {(beam.loom, beam.comes_off): beam.cut_off for beam in beams(self.figures) if beam.cut_off}

    @cached_property
    def _tied_in(self) -> dict[solver.PricedRun, list[Beam]]:
        return tied_in(self.figures)

    @cached_property
    def _ranks(self) -> dict[str, str]:
        """The articles or warps as numbers in a row, whose colours differ where their names' might not."""
        names = {getattr(cloth_of(self.figures, order), self.look.colour) for order in self.problem.order_by_id}
        return {name: str(rank) for rank, name in enumerate(sorted(names - {""}))}

    @cached_property
    def _row_numbers(self) -> dict[tuple[str | None, str | None], int]:
        return {(row.loom, row.order): number for number, row in enumerate(self.rows)}

    @cached_property
    def _planned(self) -> defaultdict[str, list[PlannedRun]]:
        on_loom = defaultdict(list)
        for run in self.figures.plan.runs:
            on_loom[run.loom].append(run)
        return on_loom

    @cached_property
    def _priced(self) -> defaultdict[str, list[solver.PricedRun]]:
        by_loom = groupby(self.figures.pricing.runs, attrgetter("loom"))
        return defaultdict(list, {loom: list(runs) for loom, runs in by_loom})

    @cached_property
    def _faults(self) -> dict[tuple[str, str], list[tuple[int, int]]]:
        spans = defaultdict(list)
        for fault in self.figures.pricing.faults:
            if fault.loom is not None:
                spans[fault.loom, fault.order].append((fault.start, fault.end))
        return spans
