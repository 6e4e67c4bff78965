"""The main window. It only puts the parts together; each does its own work."""

from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget

from planner.core.language import tr
from planner.ui import messages, preferences
from planner.ui.commands import Commands, take_what_is_typed
from planner.ui.desk import Desk
from planner.ui.keeping.filing import Filing
from planner.ui.menus import Toolbar, build_menus
from planner.ui.panels.notice import Notice
from planner.ui.panels.welcome import Welcome
from planner.ui.session import Session
from planner.ui.solving import Solving


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Loomplan")
        self.setAcceptDrops(True)
        self.session = session = Session(self)
        self.solving, self.filing = Solving(session), Filing(self, session)
        self.desk = Desk(session, self.solving)
        self.commands = commands = Commands(self, session, self.solving, self.filing, self.desk)
        others = [commands.paste, commands.example, commands.template]
        self.welcome = Welcome(commands.open, others, self.filing.open, self.solving)
        self._screens = QStackedWidget()
        self._screens.addWidget(self.welcome)
        self._screens.addWidget(self.desk)
        self.setCentralWidget(self._screens)
        build_menus(self, commands, self.desk, self.filing.open)
        self.toolbar = Toolbar(commands, self.desk)
        self.addToolBar(self.toolbar)
        self.toolbar.hide()
        self.notice = Notice(self)
        session.said.connect(self.notice.say)
        session.opened.connect(self._show_desk)
        session.changed.connect(self._show_title)
        self.solving.failed.connect(self._report_failure)
        self._restore_state()

    def _restore_state(self) -> None:
        if not self.restoreGeometry(preferences.blob("window/geometry")):
            self.resize(self.screen().availableSize() * 0.9)
            self.setWindowState(Qt.WindowState.WindowMaximized)
        self.desk.across.restoreState(preferences.blob("window/across"))
        self.desk.down.restoreState(preferences.blob("window/down"))

    def _show_desk(self) -> None:
        self.toolbar.show()
        self._screens.setCurrentWidget(self.desk)
        self.desk.gantt.setFocus()

    def _show_title(self) -> None:
        # Qt puts the sign for unsaved work at [*], and reads a doubled one as text.
        self.setWindowTitle(f"{self.filing.name.replace('[*]', '[*][*]')}[*] – Loomplan")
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
            QTimer.singleShot(0, self, lambda: self.filing.open(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        take_what_is_typed()
        if not self.filing.may_leave():
            event.ignore()
            return
        preferences.keep("window/geometry", self.saveGeometry())
        if self.session.is_open:
            preferences.keep("window/across", self.desk.across.saveState())
            preferences.keep("window/down", self.desk.down.saveState())
        self.solving.shut_down()
        self.filing.close()
