import gc

import pytest
from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from tests.planner.files.reading import writers


@pytest.fixture(autouse=True)
def own_preferences(styled_app, tmp_path):
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path))
    # As in the application, Qt's objects are never collected on the reading thread.
    gc.disable()
    yield
    gc.enable()


@pytest.fixture
def parent(qtbot):
    widget = QWidget()
    qtbot.addWidget(widget)
    return widget


@pytest.fixture
def file_of(tmp_path):
    def file_of(**sheets):
        path = tmp_path / "orders.xlsx"
        path.write_bytes(writers.xlsx(sheets))
        return path

    return file_of


@pytest.fixture
def play(qtbot):
    """Calls `work`, and plays each of `steps` in the dialog that it opens next. Any other dialog fails the test."""

    def play(work, *steps):
        waiting, errors = list(steps), []

        def look():
            dialog = QApplication.activeModalWidget()
            if dialog is None or type(dialog).__name__ == "_Waiting":
                return
            timer.stop()
            try:
                dialog.activateWindow()
                qtbot.waitUntil(dialog.isActiveWindow)
                waiting.pop(0)(dialog)
                assert not dialog.isVisible()
            except BaseException as error:
                errors.append(error)
                dialog.reject()
            timer.start()

        timer = QTimer(interval=5, timeout=look)
        timer.start()
        answer = work()
        timer.stop()
        if errors:
            raise errors[0]
        assert not waiting
        return answer

    return play
