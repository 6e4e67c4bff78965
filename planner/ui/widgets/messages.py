"""Messages that need an answer."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from planner.files.log import gist, log_error
from planner.text.language import tr


def _box(parent: QWidget | None, kind: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(kind, "Loomplan", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(text)
    return box


def tell(parent: QWidget | None, text: str, kind: QMessageBox.Icon = QMessageBox.Icon.Warning) -> None:
    box = _box(parent, kind, text)
    box.exec()
    box.deleteLater()


def ask(parent: QWidget, text: str, *answers: str, way_out: str = "") -> int | None:
    """The index of the answer that was picked, or None for the way out, which is Cancel unless named."""
    box = _box(parent, QMessageBox.Icon.Question, text)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(box.addButton(way_out or tr("Cancel"), QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return next((index for index, each in enumerate(buttons) if each is box.clickedButton()), None)


def report_error(parent: QWidget | None, text: str, error: BaseException | str) -> None:
    """Log an error of the program's own, and tell the planner which file to send."""
    if path := log_error(error):
        advice = tr("Please send this file to whoever supports Loomplan for you:\n{path}", path=path)
    else:
        advice = tr("The log could not be written. Please pass this on:\n{details}", details=gist(error))
    tell(parent, f"{text}\n\n{advice}")
