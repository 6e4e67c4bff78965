"""Asking for a file's name."""

import os
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from planner.files.saved import SUFFIX
from planner.text.language import tr
from planner.ui.state import preferences

_BOOKS = "*.xlsx *.xlsm *.xlsb *.xls *.ods *.csv *.tsv *.txt"


def choose_to_open(parent: QWidget, *, plans: bool = True) -> Path | None:
    kinds = f"{tr('Order books and plans')} ({_BOOKS} *{SUFFIX} *.json)" if plans else f"{tr('Order books')} ({_BOOKS})"
    dialog = QFileDialog(parent, tr("Open"), _folder(), f"{kinds};;{tr('All files')} (*)")
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _chosen(dialog)


def choose_to_write(parent: QWidget, title: str, name: str, kind: str) -> Path | None:
    suffix = Path(name).suffix
    dialog = QFileDialog(parent, title, _folder(), f"{kind} (*{suffix})")
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setDefaultSuffix(suffix[1:])
    dialog.selectFile(name)
    path = _chosen(dialog)
    if path is None or path.suffix.lower() == suffix:
        return path
    # "Week 3.1" has no suffix of ours. The dialog did not ask about replacing the longer name, so none is replaced.
    names = (path.with_name(f"{path.name}{f' ({copy})' if copy else ''}{suffix}") for copy in range(1000))
    return next(name for name in names if not os.path.exists(name))


def _folder() -> str:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return preferences.text("folder", documents if os.path.isdir(documents) else str(Path.home()))


def _chosen(dialog: QFileDialog) -> Path | None:
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path = Path(dialog.selectedFiles()[0])
    preferences.keep("folder", str(path.parent))
    return path
