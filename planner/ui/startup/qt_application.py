"""The Qt application, which also takes the files that macOS hands over as events and not as arguments."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from planner.ui.startup.display import failed_to_open, refuse


class Application(QApplication):
    """A file waits until there is a way to open it, and until no dialog stands in the way."""

    def __init__(self) -> None:
        warnings: list[str] = []

        def explain(kind: QtMsgType, context: QMessageLogContext, text: str) -> None:
            # Qt also remarks on the locale and the like, which are not why it gives up.
            if kind == QtMsgType.QtFatalMsg or str(context.category).startswith("qt.qpa"):
                warnings.append(text.partition("\n")[0])
            if kind == QtMsgType.QtFatalMsg:
                refuse(failed_to_open(warnings[0]))
                os._exit(2)

        qInstallMessageHandler(explain)
        # macOS hands over a file that is named on the command line too, unless Qt sees it among the arguments.
        super().__init__(sys.argv)
        qInstallMessageHandler(None)
        self._handed: Path | None = None
        self._open: Callable[[Path], None] | None = None
        self._waiting = QTimer(self, interval=100)
        self._waiting.timeout.connect(self._hand_over)

    def open_files_with(self, open_file: Callable[[Path], None]) -> None:
        self._open = open_file

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self._handed = Path(event.file())
            self._waiting.start()
            return True
        return super().event(event)

    def _hand_over(self) -> None:
        if self._handed and self._open and self.activeModalWidget() is None:
            self._waiting.stop()
            self._open(self._handed)
