"""The first screen."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem, QPushButton, QWidget

from planner.files.saved import SUFFIX
from planner.text.language import tr
from planner.ui.panels.strip import readiness_text
from planner.ui.state import preferences
from planner.ui.state.solving import Solving
from planner.ui.widgets.basic import button, column, holding, label, row, tip
from planner.ui.widgets.icons import application_icon, icon


class Welcome(QWidget):
    def __init__(
        self, opening: QAction, others: list[QAction], open_path: Callable[[Path], object], solving: Solving
    ) -> None:
        super().__init__()
        logo = QLabel()
        logo.setPixmap(application_icon().pixmap(QSize(64, 64), self.devicePixelRatio()))
        name = column(
            label("Loomplan", scale=2.3, bold=True),
            label(tr("From your order book to a plan for every loom."), "faint", scale=1.1),
            spacing=0,
        )
        self.buttons = [_large(command) for command in (opening, *others)]
        self.buttons[0].setObjectName("primary")
        self.buttons[0].setIcon(icon("open", "on_accent"))
        self._heading, self.recent = label(tr("Recent files"), bold=True), QListWidget()
        self.recent.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.recent.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.recent.setSpacing(2)
        self.recent.setCursor(Qt.CursorShape.PointingHandCursor)
        for picked in (self.recent.itemClicked, self.recent.itemActivated):
            picked.connect(lambda item: self.isVisible() and open_path(Path(item.data(Qt.ItemDataRole.UserRole))))
        readiness = label(tone="faint")
        solving.changed.connect(lambda: readiness.setText(readiness_text(solving) if solving.warming else ""))
        drop = label(tr("Or drop an Excel or CSV file anywhere on this window."), "faint")
        choices = column(*self.buttons, drop, spacing=8)
        recent = column(self._heading, self.recent)
        card = holding(column(row(logo, name, None, spacing=16), choices, recent, spacing=24))
        card.setFixedWidth(480)
        self.setLayout(column(None, row(None, card, None), None, readiness, margins=(16, 8, 16, 10)))

    def showEvent(self, event: QShowEvent) -> None:
        paths = preferences.recent_files()[:5]
        self.recent.clear()
        for path in paths:
            item = QListWidgetItem(icon("gantt" if path.suffix == SUFFIX else "sheet", "faint"), path.name)
            item.setData(Qt.ItemDataRole.UserRole, str(path))
            item.setToolTip(tip(str(path)))
            self.recent.addItem(item)
        self.recent.setFixedHeight(len(paths) * (self.recent.sizeHintForRow(0) + 4) + 6)
        self._heading.setVisible(bool(paths))
        self.recent.setVisible(bool(paths))
        self.buttons[0].setFocus()


def _large(command: QAction) -> QPushButton:
    made = button("  " + command.text().replace("&", ""), command.trigger)
    # So that Enter presses the one that has the focus.
    made.setAutoDefault(True)
    made.setIcon(command.icon())
    made.setIconSize(QSize(20, 20))
    made.setProperty("large", True)
    return made
