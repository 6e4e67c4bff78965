"""What the dialogs share."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QWidget

from planner.text.language import tr
from planner.ui.widgets.basic import Part, column


class Dialog(QDialog):
    def __init__(self, parent: QWidget, title: str, yes: str = "") -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.yes = QPushButton(yes)
        self._buttons = QDialogButtonBox()
        if yes:
            self._buttons.addButton(self.yes, QDialogButtonBox.ButtonRole.AcceptRole)
        no = self._buttons.addButton(tr("Cancel") if yes else tr("Close"), QDialogButtonBox.ButtonRole.RejectRole)
        no.setAutoDefault(False)
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)

    def lay_out(self, *parts: Part) -> None:
        self.setLayout(column(*parts, self._buttons, margins=(18, 16, 18, 14), spacing=10))
        self.yes.setDefault(True)

    def size_to(self, width: int, height: int) -> None:
        """Wider where the words need it, as far as the screen allows."""
        self.resize(min(max(width, self.sizeHint().width()), self.screen().availableSize().width() - 40), height)

    def agreed(self) -> bool:
        """Show the dialog and wait. Its fields can still be read afterwards, until the event loop next runs."""
        answer = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return answer
