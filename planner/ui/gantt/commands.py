"""What keys and menus do to the selected runs."""

from collections.abc import Callable, Collection
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from planner.editing import pins, runs
from planner.editing.edit import Edit, middle
from planner.model.plan import Plan, PlannedRun
from planner.text.formatting import period_text
from planner.text.language import tr
from planner.ui.gantt.view import GanttView
from planner.ui.widgets.basic import action, keys_only_with_focus

RunEdit = Callable[[Plan, Collection[PlannedRun]], Edit]


class RunCommands:
    """Their keys work while the Gantt has the focus, so that they never take a letter from a table."""

    def __init__(self, view: GanttView) -> None:
        self._view, self._session = view, view.session
        self._needing_runs: list[QAction] = []
        self._cursor: PlannedRun | None = None
        edit = self._edit
        self.pin = edit(tr("Pin or unpin"), pins.toggle, "P", picture="pin")
        self.pin_order = edit(tr("Pin or unpin the whole order"), partial(_pin_all_with, "order"), "O")
        self.pin_loom = edit(tr("Pin or unpin the whole loom"), partial(_pin_all_with, "loom"), "L")
        self.free = edit(tr("Free the loom of its warp, or hold it"), _toggle_freed)
        self.split = edit(tr("Split in half"), runs.split, "S", picture="split")
        self.join = edit(tr("Join"), runs.join, "J")
        self.swap = edit(tr("Swap"), runs.swap, "W")
        self.delete = edit(tr("Take off the plan"), runs.delete, "Del", "Backspace", picture="delete")
        self.steps = [
            edit(tr("Move earlier"), partial(runs.nudge, periods=-1), "Ctrl+Left"),
            edit(tr("Move later"), partial(runs.nudge, periods=1), "Ctrl+Right"),
            edit(tr("Move to the loom above"), partial(runs.nudge, periods=0, looms=-1), "Ctrl+Up"),
            edit(tr("Move to the loom below"), partial(runs.nudge, periods=0, looms=1), "Ctrl+Down"),
            edit(tr("Start earlier"), partial(runs.resize, start_by=-1, end_by=0), "Alt+Left"),
            edit(tr("Start later"), partial(runs.resize, start_by=1, end_by=0), "Alt+Right"),
            edit(tr("End earlier"), partial(runs.resize, start_by=0, end_by=-1), "Ctrl+Shift+Left"),
            edit(tr("End later"), partial(runs.resize, start_by=0, end_by=1), "Ctrl+Shift+Right"),
        ]
        self.select_all = action(
            view,
            tr("Select all runs"),
            lambda: self._session.select_runs(self._session.plan.runs),
            "Ctrl+A",
            local=True,
        )
        self.select_none = action(view, "", lambda: self._session.select_runs(()), "Esc", local=True)
        action(view, "", self._open_menu_by_key, "Shift+F10", local=True)
        for key, across, down in (("Left", -1, 0), ("Right", 1, 0), ("Up", 0, -1), ("Down", 0, 1)):
            action(view, "", partial(self._walk, across, down, False), key, local=True)
            action(view, "", partial(self._walk, across, down, True), f"Shift+{key}", local=True)
        keys_only_with_focus(view, [*self._needing_runs, self.select_all])
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(self._open_menu)
        self._session.selected.connect(self._enable)
        self._session.changed.connect(self._enable)
        self._enable()

    def fill(self, menu: QMenu) -> None:
        menu.addActions([self.pin, self.pin_order, self.pin_loom, self.free])
        menu.addSeparator()
        menu.addActions([self.split, self.join, self.swap])
        menu.addMenu(tr("Move or resize")).addActions(self.steps)
        menu.addSeparator()
        menu.addAction(self.delete)

    def freeze_before(self, period: int) -> None:
        self._session.edit(tr("Freeze"), lambda plan: pins.freeze_before(plan, period))

    def _edit(self, text: str, change: RunEdit, *keys: str, picture: str = "") -> QAction:
        made = action(self._view, text, partial(self._apply, text, change), *keys, picture=picture, local=True)
        self._needing_runs.append(made)
        return made

    def _apply(self, text: str, change: RunEdit) -> None:
        if chosen := self._session.selection.runs:
            self._session.edit(text, lambda plan: change(plan, chosen))
            self._view.reveal(self._session.selection.runs)

    def _enable(self) -> None:
        for each in self._needing_runs:
            each.setEnabled(bool(self._session.selection.runs))
        book = self._session.plan.book
        self.free.setVisible(book.settings.keep_mounted or any(loom.beam_left for loom in book.looms))

    def _open_menu_by_key(self) -> None:
        run = next(iter(self._session.selection.runs), None)
        self._open_menu((self._view.frame.chart if run is None else self._view.rect_of(run)).center().toPoint())

    def _open_menu(self, point: QPoint) -> None:
        view, scene = self._view, self._view.scene
        if scene is None:
            return
        menu = QMenu(view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill(menu)
        period, bar = round(view.frame.period_at(point.x())), view.bar_at(QPointF(point))
        when = period_text(period, scene.calendar)
        if bar is not None and bar.run.start < period < bar.run.end:
            here = QAction(tr("Split at {when}", when=when), menu)
            here.triggered.connect(lambda: self._apply(tr("Split"), partial(runs.split, at=period)))
            menu.insertAction(self.split, here)
        if period > 0 and point.x() > view.frame.left:
            menu.addSeparator()
            menu.addAction(tr("Freeze everything before {when}", when=when), lambda: self.freeze_before(period))
        menu.popup(view.viewport().mapToGlobal(point))

    def _walk(self, across: int, down: int, adding: bool) -> None:
        """Select the next run in a direction, or the first in view where none is selected."""
        scene, frame, chosen = self._view.scene, self._view.frame, self._session.selection.runs
        if scene is None:
            return
        here = self._cursor if self._cursor in chosen else min(chosen, key=middle, default=None)
        row = None if here is None else scene.row_of(here)
        if here is None or row is None:
            rows, near = range(frame.rows(len(scene.rows)).start, len(scene.rows)), float(frame.periods[0])
        else:
            rows, near = range(row + down, -1 if down < 0 else len(scene.rows), down or 1), middle(here)
            if across:
                rows = rows[:1]
        for number in rows:
            found = [
                bar.run for bar in scene.bars(number) if not (here and across) or (middle(bar.run) - near) * across > 0
            ]
            if found:
                self._cursor = min(found, key=lambda run: max(run.start - near, near - run.end))
                self._session.select_runs({self._cursor} | (chosen if adding else frozenset()))
                self._view.reveal([self._cursor])
                return


def _pin_all_with(field: str, plan: Plan, chosen: Collection[PlannedRun]) -> Edit:
    names = {getattr(run, field) for run in chosen}
    return pins.toggle(plan, [run for run in plan.runs if getattr(run, field) in names])


def _toggle_freed(plan: Plan, chosen: Collection[PlannedRun]) -> Edit:
    """Free the runs' looms, or hold them again where all are free."""
    names = {run.loom for run in chosen}
    freed = not all(loom.freed for loom in plan.book.looms if loom.name in names)
    looms = tuple(replace(loom, freed=freed) if loom.name in names else loom for loom in plan.book.looms)
    return Edit(replace(plan, book=replace(plan.book, looms=looms)), tuple(chosen))
