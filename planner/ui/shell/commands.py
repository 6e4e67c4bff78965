"""Every command of the window, with its key, and when it can be used."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QApplication, QLineEdit, QWidget

from planner.text.language import tr
from planner.ui.documents.exporting import Exporting
from planner.ui.documents.plan_file import PlanFile
from planner.ui.panels.finder import Finder
from planner.ui.shell.plan_commands import PlanCommands
from planner.ui.shell.workspace import Workspace
from planner.ui.state.session import Session
from planner.ui.state.solve_request import Task
from planner.ui.state.solving import Solving
from planner.ui.widgets.basic import action, keys_only_with_focus, menu_text, tip
from planner.ui.widgets.icons import icon


def take_what_is_typed() -> None:
    """A key or a toolbar button leaves the focus where it is, and the cell or setting in hand would be left out."""
    if isinstance(focus := QApplication.focusWidget(), QLineEdit) and not isinstance(focus, Finder):
        holder = focus.parentWidget()
        focus.clearFocus()
        (focus if focus.isVisible() or holder is None else holder).setFocus()


class Commands:
    def __init__(
        self, window: QWidget, session: Session, solving: Solving, plan_file: PlanFile, workspace: Workspace
    ) -> None:
        self._window, self._session, self._solving, self._workspace = window, session, solving, workspace
        self._needing_plan: list[QAction] = []
        exporting = Exporting(window, session, plan_file)
        self._file_commands(plan_file, exporting)
        self._plan_commands(PlanCommands(window, session, solving, exporting))
        self._view_commands()
        session.changed.connect(self._follow)
        solving.changed.connect(self._follow_solve)
        self._follow()

    def _add(self, text: str, do: Callable[[], object], *keys: str, picture: str = "", always: bool = False) -> QAction:
        def perform() -> None:
            take_what_is_typed()
            do()

        made = action(self._window, text, perform, *keys, picture=picture)
        if not always:
            self._needing_plan.append(made)
        return made

    def _file_commands(self, plan_file: PlanFile, exporting: Exporting) -> None:
        add = self._add
        self.open = add(tr("Open orders or a plan…"), plan_file.choose_and_open, "Ctrl+O", picture="open", always=True)
        self.example = add(tr("Try the example"), plan_file.open_example, picture="gantt", always=True)
        self.paste = add(
            tr("Paste orders from Excel"), plan_file.paste_orders, "Ctrl+Shift+V", picture="sheet", always=True
        )
        self.template = add(tr("Save a template to fill in…"), exporting.save_template, picture="save", always=True)
        self.reload = add(tr("Reload the order book"), plan_file.reload, "Ctrl+R", picture="reload")
        self.reload_from = add(tr("Reload from another file…"), partial(plan_file.reload, choose=True))
        self.save = add(tr("Save"), plan_file.save, "Ctrl+S", picture="save")
        self.save_as = add(tr("Save as…"), plan_file.save_as, "Ctrl+Shift+S")
        self.export = add(tr("Export the schedule…"), exporting.export, "Ctrl+E", picture="export")
        self.export_input = add(tr("Export the input…"), exporting.export_input)
        self.print = add(tr("Print…"), exporting.print, "Ctrl+P", picture="print")
        self.pdf = add(tr("Save as PDF…"), exporting.save_pdf)
        self.quit = add(tr("Quit"), self._window.close, "Ctrl+Q", always=True)
        self.quit.setMenuRole(QAction.MenuRole.QuitRole)
        self.open.setIconText(tr("Open"))
        self.export.setIconText(tr("Export"))

    def _plan_commands(self, planning: PlanCommands) -> None:
        add, solving = self._add, self._solving
        self.solve = add(tr("Solve"), lambda: solving.stop() if solving.busy else solving.start(), "F5")
        self.solve.setIconVisibleInMenu(False)
        self.afresh = add(Task.AFRESH.text, lambda: solving.start(Task.AFRESH), "Ctrl+F5", always=True)
        self.place = add(Task.PLACE.text, lambda: solving.start(Task.PLACE), "Shift+F5")
        self.issue = add(tr("Issue the plan"), planning.issue)
        self.firmness = add(tr("How firm the plan is…"), planning.set_firmness)
        self.quote = add(tr("When can you deliver?"), planning.quote, "Ctrl+Shift+D", picture="quote")
        self.undo = add(tr("Undo"), self._session.undo, "Ctrl+Z", picture="undo", always=True)
        self.redo = add(tr("Redo"), self._session.redo, "Ctrl+Y", "Ctrl+Shift+Z", picture="redo", always=True)
        self.freeze = add(tr("Freeze everything before…"), planning.freeze)
        self.unpin_all = add(tr("Unpin everything"), planning.unpin_all)
        self.move_on = add(tr("Move the plan on to a later start…"), planning.move_on, "F9", picture="move-on")
        self.move_on.setIconText(tr("Move on"))
        self.scenarios = add(tr("Scenarios…"), planning.scenarios, "F7", picture="scenarios")
        self.trade_off = add(tr("Setups or lateness…"), planning.trade_off, "F8", picture="trade-off", always=True)

    def _view_commands(self) -> None:
        add, workspace, gantt = self._add, self._workspace, self._workspace.gantt
        self.finder = Finder(self._session)
        self.find = add(tr("Find an order"), self.finder.begin, "Ctrl+F", picture="search")
        self.zoom_in = action(gantt, tr("Zoom in"), partial(gantt.zoom, 1.5), "+", "=", picture="zoom-in", local=True)
        self.zoom_out = action(gantt, tr("Zoom out"), partial(gantt.zoom, 1 / 1.5), "-", picture="zoom-out", local=True)
        keys_only_with_focus(gantt, [self.zoom_in, self.zoom_out])
        self.whole = add(tr("Show the whole plan"), gantt.show_whole, "Ctrl+0", picture="fit")
        self.by_loom = add(tr("By loom"), partial(gantt.show_by_order, False), "Ctrl+L")
        self.by_order = add(tr("By order"), partial(gantt.show_by_order, True), "Ctrl+Shift+L")
        views = QActionGroup(self._window)
        for each in (self.by_loom, self.by_order):
            views.addAction(each).setCheckable(True)
        self.by_loom.setChecked(True)
        self.late = add(tr("List the late orders"), workspace.strip.list_late_orders, "Ctrl+T")
        self.changes = add(tr("List the changes"), workspace.strip.list_changes, "Ctrl+Shift+T")
        self.next_part = add(tr("Go to the next part of the window"), workspace.focus_next_part, "F6")
        self.tables = [
            add(workspace.tables.tabText(place), partial(workspace.show_table, place), f"Ctrl+{place + 1}")
            for place in range(workspace.tables.count())
        ]

    def _follow(self) -> None:
        session = self._session
        for each in self._needing_plan:
            each.setEnabled(session.is_open)
        for command, steps, verb in ((self.undo, session.done, tr("Undo")), (self.redo, session.undone, tr("Redo"))):
            text = f"{verb}: {steps[-1].text}" if steps else verb
            command.setText(menu_text(text))
            command.setToolTip(tip(f"{text} ({command.shortcut().toString()})"))
        self.redo.setEnabled(bool(session.undone))
        self._follow_solve()

    def _follow_solve(self) -> None:
        """Solve becomes Stop, and Esc is then its key."""
        busy = self._solving.busy
        self.trade_off.setEnabled(self._session.is_open and not self._solving.warming)
        self.afresh.setEnabled(bool(self._session.plan.in_force) and not busy)
        self.undo.setEnabled(bool(self._session.done) or busy)
        text, key = (tr("Stop"), "Esc") if busy else (tr("Solve"), "F5")
        if self.solve.text() != text or self.solve.icon().isNull():
            self._workspace.runs.select_none.setEnabled(not busy)
            self.solve.setText(text)
            self.solve.setToolTip(f"{text} ({key})")
            self.solve.setShortcut(QKeySequence(key))
            self.solve.setIcon(icon("stop" if busy else "solve", "on_accent"))
