"""The main window. It only puts the parts together; each does its own work."""

from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from planner.text.language import tr
from planner.ui.documents.plan_file import PlanFile
from planner.ui.panels.notice import Notice
from planner.ui.panels.welcome import Welcome
from planner.ui.shell.commands import Commands, take_what_is_typed
from planner.ui.shell.menus import Toolbar, build_menus
from planner.ui.shell.workspace import Workspace
from planner.ui.state import preferences
from planner.ui.state.session import Session
from planner.ui.state.solving import Solving
from planner.ui.widgets import messages


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Loomplan")
        self.setAcceptDrops(True)
        self.session = session = Session(self)
        self.solving, self.plan_file = Solving(session), PlanFile(self, session)
        self.workspace = Workspace(session, self.solving)
        self.commands = commands = Commands(self, session, self.solving, self.plan_file, self.workspace)
        others = [commands.paste, commands.example, commands.template]
        self.welcome = Welcome(commands.open, others, self.plan_file.open, self.solving)
        self._screens = QStackedWidget()
        self._screens.addWidget(self.welcome)
        self._screens.addWidget(self.workspace)
        self.setCentralWidget(self._screens)
        build_menus(self, commands, self.workspace, self.plan_file.open)
        self.toolbar = Toolbar(commands, self.workspace)
        self.addToolBar(self.toolbar)
        self.toolbar.hide()
        self.notice = Notice(self)
        session.said.connect(self.notice.say)
        session.opened.connect(self._show_workspace)
        session.changed.connect(self._show_title)
        self.solving.failed.connect(self._report_failure)
        self._restore_state()

    def _restore_state(self) -> None:
        if not self.restoreGeometry(preferences.blob("window/geometry")):
            self.resize(self.screen().availableSize() * 0.9)
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self.workspace.across.restoreState(preferences.blob("window/across"))
        self.workspace.down.restoreState(preferences.blob("window/down"))

    def _show_workspace(self) -> None:
        self.toolbar.show()
        self._screens.setCurrentWidget(self.workspace)
        self.workspace.gantt.setFocus()

    def _show_title(self) -> None:
        # Qt puts the sign for unsaved work at [*], and reads a doubled one as text.
        self.setWindowTitle(f"{self.plan_file.name.replace('[*]', '[*][*]')}[*] – Loomplan")
        self.setWindowModified(self.session.unsaved)

    def _report_failure(self, failure: Exception | str) -> None:
        text = tr("The solver met an error and stopped. The best plan so far is kept, but nothing about it is proved.")
        messages.report_error(self, text, failure)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            # The program that the file came from waits until the drop returns, so any questions come after it.
            QTimer.singleShot(0, self, lambda: self.plan_file.open(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        take_what_is_typed()
        if not self.plan_file.may_leave():
            event.ignore()
            return
        preferences.keep("window/geometry", self.saveGeometry())
        if self.session.is_open:
            preferences.keep("window/across", self.workspace.across.saveState())
            preferences.keep("window/down", self.workspace.down.saveState())
        self.solving.shut_down()
        self.workspace.details.shut_down()
        self.plan_file.close()
