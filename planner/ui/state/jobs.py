"""Work done off the window's thread.

A job's thread never touches Qt: it leaves its latest report and its answer, and the window's thread looks in.
"""

import contextlib
import gc
import os
import sys
import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QProgressBar, QWidget

from planner.text.language import tr
from planner.ui.widgets.basic import button, column, label, row

T = TypeVar("T")
POLL_MILLISECONDS = 40
# Work that is over within this time shows no dialog.
_BLINK_SECONDS = 0.1


class Job(Generic[T]):
    def __init__(self, name: str, work: Callable[[], T]) -> None:
        self._error: BaseException | None = None
        # A daemon, so that work which cannot be interrupted never keeps a closed window's process alive.
        self._thread = threading.Thread(target=self._do, args=(work,), name=name, daemon=True)
        self._thread.start()

    def _do(self, work: Callable[[], T]) -> None:
        try:
            self._answer = work()
        except BaseException as error:
            self._error = error

    def done(self, within: float | None = 0) -> bool:
        self._thread.join(within)
        return not self._thread.is_alive()

    def answer(self) -> T:
        """What the finished work gave, or the error that it raised."""
        if self._error is not None:
            raise self._error
        return self._answer


def give_way() -> None:
    """Let the window's thread go before this one, and those that it starts, when every core is busy.

    Only Linux sets a thread's priority this way; Windows and macOS favour the thread of the window in front anyway.
    """
    if sys.platform == "linux":
        with contextlib.suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), os.getpriority(os.PRIO_PROCESS, 0) + 5)


def wait_for(parent: QWidget, text: str, work: Callable[[], T], stop: threading.Event | None = None) -> T:
    """Do `work` while the window keeps painting. With `stop`, the planner may ask it to end early."""
    job = Job("waited for", work)
    if not job.done(_BLINK_SECONDS):
        dialog = _Waiting(parent, text, job.done, stop)
        dialog.exec()
        dialog.deleteLater()
        job.done(None)
    return job.answer()


class _Waiting(QDialog):
    def __init__(self, parent: QWidget, text: str, is_done: Callable[[], bool], stop: threading.Event | None) -> None:
        super().__init__(
            parent, Qt.WindowType.Dialog | Qt.WindowType.CustomizeWindowHint | Qt.WindowType.WindowTitleHint
        )
        self.setWindowTitle("Loomplan")
        self._stop = stop
        bar = QProgressBar(minimum=0, maximum=0, textVisible=False)
        layout = column(label(text), bar, margins=(24, 20, 24, 20), spacing=12)
        if stop is not None:
            layout.addLayout(row(None, button(tr("Stop"), stop.set)))
        self.setLayout(layout)
        self.setMinimumWidth(340)
        timer = QTimer(self, interval=POLL_MILLISECONDS)
        timer.timeout.connect(lambda: self.accept() if is_done() else None)
        timer.start()

    def reject(self) -> None:
        if self._stop is not None:
            self._stop.set()


def share_with_threads(app: QApplication) -> None:
    """Keep the window safe and lively beside other threads.

    Python's collector runs in whichever thread allocates, and a Qt object destroyed off its thread crashes; so it
    runs on a timer here. pyqtgraph's collector does that too, but importing it would hold up the first screen.
    """

    def collect() -> None:
        young, middling, old = gc.get_count()
        # A full collection can be felt, so it waits until the planner has turned to another program.
        away = app.applicationState() != Qt.ApplicationState.ApplicationActive
        if old > (20 if away else 2000):
            gc.collect()
        elif young > 700:
            gc.collect(1 if middling else 0)

    gc.disable()
    # Qt takes Python's lock anew for each cell that it paints, and would wait 5 ms for it behind a busy thread.
    # Windows waits in whole milliseconds, and on less its threads would spin.
    sys.setswitchinterval(0.001 if sys.platform == "win32" else 0.0002)
    timer = QTimer(app, interval=100)
    timer.timeout.connect(collect)
    timer.start()
