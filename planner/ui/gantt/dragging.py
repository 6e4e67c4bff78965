"""A drag that edits the plan: it shows what a drop would do and cost, and makes it one undo step."""

import math
from abc import ABC, abstractmethod

from PySide6.QtCore import QPointF, QRectF

from planner.editing import runs
from planner.editing.edit import Edit, Refused
from planner.model.plan import PlannedRun
from planner.reports.descriptions import crew_faults, effect_text
from planner.reports.figures import Figures, figures
from planner.text.language import tr
from planner.ui.gantt.scene import Scene
from planner.ui.gantt.view import GanttView, Preview
from planner.ui.state.session import Selection

# How far the pointer has come, or where it is, in periods and rows.
Target = tuple[int, int]


class Drag(ABC):
    def __init__(self, view: GanttView, scene: Scene, text: str, selection: Selection) -> None:
        # The plan must hold still under the pointer, so a solve ends here.
        view.session.about_to_change.emit()
        self.view, self.scene, self.plan = view, scene, view.session.plan
        self._text, self.selection, self._revision = text, selection, view.session.revision
        self._target: Target | None = None
        self._outcome: tuple[Edit, Figures, Scene] | Refused | None = None

    @abstractmethod
    def target(self, point: QPointF) -> Target | None: ...

    @abstractmethod
    def edit(self, periods: int, rows: int) -> Edit: ...

    @abstractmethod
    def outlines(self, periods: int, rows: int) -> list[QRectF]: ...

    def move_to(self, point: QPointF) -> None:
        target = self.target(point)
        if target != self._target:
            self._target, self._outcome = target, None if target is None else self._tried(target)
        scene, selection, words, outlines = self.scene, self.selection, "", []
        if isinstance(self._outcome, Refused) and target is not None:
            words, outlines = str(self._outcome), self.outlines(*target)
        elif isinstance(self._outcome, tuple):
            edit, after, scene = self._outcome
            selection, words = Selection(frozenset(edit.runs), selection.orders), effect_text(self.scene.figures, after)
        refused = isinstance(self._outcome, Refused)
        alarming = refused or crew_faults(scene.figures) > crew_faults(self.scene.figures)
        self.view.show_preview(
            Preview(
                scene=scene, selection=selection, words=words, at=point, alarming=alarming, outlines=tuple(outlines)
            )
        )

    def drop(self) -> None:
        self.cancel()
        session = self.view.session
        if isinstance(self._outcome, Refused):
            session.said.emit(str(self._outcome))
        elif self._outcome is not None and session.revision == self._revision:
            edit, after, _ = self._outcome
            session.change_plan(self._text, edit.plan, after)
            session.select_runs(edit.runs)

    def cancel(self) -> None:
        self.view.show_preview(None)

    def _tried(self, target: Target) -> tuple[Edit, Figures, Scene] | Refused:
        try:
            edit = self.edit(*target)
        except Refused as refusal:
            return refusal
        after = figures(edit.plan)
        return edit, after, Scene(after, self.scene.by_order, self.scene.look)


class Move(Drag):
    def __init__(self, view: GanttView, scene: Scene, origin: QPointF) -> None:
        super().__init__(view, scene, tr("Move"), view.session.selection)
        self._period, self._row = view.frame.period_at(origin.x()), view.frame.row_at(origin.y())
        self._earliest = min(run.start for run in self.selection.runs)

    def target(self, point: QPointF) -> Target:
        frame = self.view.frame
        row = min(max(frame.row_at(point.y()), 0), len(self.scene.rows) - 1)
        periods = max(round(frame.period_at(point.x()) - self._period), -self._earliest)
        return periods, 0 if self.scene.by_order else row - self._row

    def edit(self, periods: int, rows: int) -> Edit:
        if periods == rows == 0:
            return Edit(self.plan, tuple(self.selection.runs))
        return runs.move(self.plan, self.selection.runs, periods, rows)

    def outlines(self, periods: int, rows: int) -> list[QRectF]:
        return [self._outline(run, rows, periods, periods) for run in self.selection.runs]

    def _outline(self, run: PlannedRun, rows: int, start_by: int, end_by: int) -> QRectF:
        return self.view.frame.bar((self.scene.row_of(run) or 0) + rows, run.start + start_by, run.end + end_by)


class Resize(Move):
    """Of the selected runs' starts, or else their ends."""

    def __init__(self, view: GanttView, scene: Scene, origin: QPointF, *, starts: bool) -> None:
        super().__init__(view, scene, origin)
        self._text, self._starts = tr("Resize"), starts

    def target(self, point: QPointF) -> Target:
        periods = round(self.view.frame.period_at(point.x()) - self._period)
        spare = min(run.end - run.start for run in self.selection.runs) - 1
        return min(max(periods, -self._earliest), spare) if self._starts else max(periods, -spare), 0

    def edit(self, periods: int, rows: int) -> Edit:
        return runs.resize(self.plan, self.selection.runs, *self._ends_by(periods))

    def outlines(self, periods: int, rows: int) -> list[QRectF]:
        return [self._outline(run, 0, *self._ends_by(periods)) for run in self.selection.runs]

    def _ends_by(self, periods: int) -> tuple[int, int]:
        return (periods, 0) if self._starts else (0, periods)


class Place(Drag):
    """Of an order's unplanned work, from the tray."""

    def __init__(self, view: GanttView, scene: Scene, order: str) -> None:
        super().__init__(view, scene, tr("Place {order}", order=order), Selection(orders=frozenset([order])))
        self._order = order

    def target(self, point: QPointF) -> Target | None:
        row = self.view.row_at(point)
        if row is None or not self.view.frame.chart.contains(point):
            return None
        return math.floor(self.view.frame.period_at(point.x())), row

    def edit(self, periods: int, rows: int) -> Edit:
        loom = self.scene.rows[rows].loom
        if self.scene.by_order or loom is None:
            raise Refused(tr("Show the plan by loom to drop work on a loom."))
        return runs.place(self.plan, self._order, loom, periods)

    def outlines(self, periods: int, rows: int) -> list[QRectF]:
        return [self.view.frame.bar(rows, periods, periods + 1)]
