"""Starts the application: its language and look, then the window, and only then all that is slow."""

import os
import sys
import threading
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import (
    QLibraryInfo,
    QLocale,
    QSettings,
    QTimer,
    QTranslator,
)
from PySide6.QtWidgets import QApplication

from planner.text.language import current_language, set_language, tr
from planner.ui.shell.window import Window
from planner.ui.startup.qt_application import Application
from planner.ui.state import preferences
from planner.ui.state.jobs import share_with_threads
from planner.ui.widgets import messages
from planner.ui.widgets.icons import application_icon
from planner.ui.widgets.theme import apply_theme


def launch(path: Path | None, example: bool) -> int:
    app = Application()
    prepare(app)
    share_with_threads(app)
    window = Window()
    report_errors_on(window)
    window.show()
    QTimer.singleShot(0, window, lambda: _begin(window, path, example))
    QTimer.singleShot(0, window, lambda: app.open_files_with(window.plan_file.open))
    status = app.exec()
    if threading.active_count() > 1:
        # The compiler cannot be interrupted, and may crash if Python is taken down around it.
        QSettings().sync()
        os._exit(status)
    return status


def prepare(app: QApplication) -> None:
    app.setOrganizationName("Loomplan")
    app.setApplicationName("Loomplan")
    app.setDesktopFileName("loomplan")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    preferences.set_aside_if_damaged()
    use_language(app, preferences.text("language", QLocale.system().name()[:2]))
    app.setStyle("Fusion")
    app.setWindowIcon(application_icon())
    apply_theme(app, preferences.text("theme"))
    app.styleHints().colorSchemeChanged.connect(lambda: apply_theme(app, preferences.text("theme")))


def use_language(app: QApplication, language: str) -> None:
    set_language(language)
    portuguese = current_language() == "pt"
    QLocale.setDefault(QLocale("pt_PT" if portuguese else "en_GB"))
    for old in app.findChildren(QTranslator):
        app.removeTranslator(old)
    # Qt's own few words, in its file and print dialogs.
    folder, translator = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath), QTranslator(app)
    if portuguese and any(translator.load(name, folder) for name in ("qtbase_pt_PT", "qtbase_pt_BR")):
        app.installTranslator(translator)


def _begin(window: Window, path: Path | None, example: bool) -> None:
    window.repaint()
    # The chart brings numpy in, so that no two threads import it at once. The kernels then compile behind any question.
    window.workspace.bounds.build()
    window.solving.warm_up()
    if window.plan_file.offer_recovery():
        if path is not None and path.resolve() != window.plan_file.path:
            window.notice.say(tr("This is your recovered work. Save it, and then open {name}.", name=path.name))
    elif path is not None:
        window.plan_file.open(path)
    elif example:
        window.plan_file.open_example()


def report_errors_on(window: Window) -> None:
    """An error in a command leaves the plan as it was, so the planner can carry on. One message at a time."""
    reporting = False

    def report(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        nonlocal reporting
        if issubclass(kind, KeyboardInterrupt):
            window.close()
        elif not reporting:
            reporting = True

            def tell() -> None:
                nonlocal reporting
                messages.report_error(window, tr("Something went wrong in Loomplan. Your plan is still here."), error)
                reporting = False

            QTimer.singleShot(0, window, tell)

    sys.excepthook = report
