"""Small makers of widgets. Qt reads text as HTML unless told otherwise, so users' text passes through these."""

import html
from collections.abc import Callable, Iterable, Sequence

from PySide6.QtCore import QEvent, QObject, QSize, Qt
from PySide6.QtGui import QAction, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QBoxLayout,
    QHBoxLayout,
    QLabel,
    QLayout,
    QLineEdit,
    QMenu,
    QMenuBar,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from planner.ui.widgets.icons import icon

# In a row or a column, None is the stretch that takes the room left over.
Part = QWidget | QLayout | None
# A cell of more characters may be cut short.
_LONG_TEXT = 40


def label(text: str = "", tone: str = "", *, scale: float = 1, bold: bool = False, wrap: bool = False) -> QLabel:
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setProperty("tone", tone)
    made.setWordWrap(wrap)
    font = made.font()
    font.setPointSizeF(font.pointSizeF() * scale)
    font.setBold(bold)
    made.setFont(font)
    return made


def restyle(widget: QWidget, name: str, value: object) -> None:
    """Change a property that the style sheet looks at."""
    if widget.property(name) != value:
        widget.setProperty(name, value)
        widget.style().unpolish(widget)
        widget.style().polish(widget)


def tip(*lines: str, heading: str = "") -> str:
    shown = [f"<b>{html.escape(heading)}</b>"] if heading else []
    shown += [html.escape(line) for line in lines if line]
    if not shown:
        return ""
    wrapping = "normal" if any(len(line) > 70 for line in (heading, *lines)) else "pre"
    return f"<qt><p style='white-space:{wrapping}'>{'<br>'.join(shown)}</p></qt>"


def menu_text(text: str) -> str:
    """Users' text for a menu or a button, where & would mark a shortcut."""
    return text.replace("&", "&&")


def action(
    owner: QWidget, text: str, slot: Callable[[], object], *keys: str, picture: str = "", local: bool = False
) -> QAction:
    """A command. The keys of a `local` one work only while its owner has the focus."""
    made = QAction(text, owner)
    made.setShortcuts([QKeySequence(key) for key in keys])
    made.triggered.connect(lambda: slot())
    if keys:
        made.setToolTip(f"{made.toolTip()} ({made.shortcut().toString(QKeySequence.SequenceFormat.NativeText)})")
    if picture:
        made.setIcon(icon(picture))
    if local:
        made.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
    owner.addAction(made)
    return made


def keys_only_with_focus(owner: QWidget, commands: Iterable[QAction]) -> None:
    """Take these commands' keys away while another widget has the focus.

    macOS fires a menu's keys wherever the focus is, so an S that is typed over a table's cell would split runs.
    """
    keys = {command: command.shortcuts() for command in commands}
    _FocusWatch(owner, keys)


class _FocusWatch(QObject):
    def __init__(self, owner: QWidget, keys: dict[QAction, list[QKeySequence]]) -> None:
        super().__init__(owner)
        self._owner, self._keys = owner, keys
        app = QApplication.instance()
        assert isinstance(app, QApplication)
        app.focusChanged.connect(self._follow)

    def _follow(self, _: QWidget | None, focus: QWidget | None) -> None:
        # An open menu keeps showing the keys.
        if focus is not None and not isinstance(focus, QMenu | QMenuBar):
            for command, keys in self._keys.items():
                command.setShortcuts(keys if focus is self._owner else [])


def button(text: str, slot: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setAutoDefault(False)
    made.clicked.connect(lambda: slot())
    return made


def tool_button(command: QAction, *, with_text: bool = False) -> QToolButton:
    made = QToolButton()
    made.setDefaultAction(command)
    if with_text:
        made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return made


def row(*parts: Part, margins: Sequence[int] = (0, 0, 0, 0), spacing: int = 6) -> QBoxLayout:
    return _filled(QHBoxLayout(), parts, margins, spacing)


def column(*parts: Part, margins: Sequence[int] = (0, 0, 0, 0), spacing: int = 6) -> QBoxLayout:
    return _filled(QVBoxLayout(), parts, margins, spacing)


def holding(layout: QLayout) -> QWidget:
    made = QWidget()
    made.setLayout(layout)
    return made


def _filled(layout: QBoxLayout, parts: Iterable[Part], margins: Sequence[int], spacing: int) -> QBoxLayout:
    layout.setContentsMargins(*margins)
    layout.setSpacing(spacing)
    for part in parts:
        if part is None:
            layout.addStretch(1)
        elif isinstance(part, QWidget):
            layout.addWidget(part)
        else:
            layout.addLayout(part)
    return layout


class TextBox(QLineEdit):
    """On Linux Qt's own takes Ctrl+E for the end of the line, and Export would not get its key."""

    def event(self, event: QEvent) -> bool:
        if (
            isinstance(event, QKeyEvent)
            and event.type() == QEvent.Type.ShortcutOverride
            and self.leaves_to_window(event)
        ):
            return False
        return super().event(event)

    def leaves_to_window(self, key: QKeyEvent) -> bool:
        return key.key() == Qt.Key.Key_E and key.modifiers() == Qt.KeyboardModifier.ControlModifier


class Listing(QTableWidget):
    """A table to read and to pick a row from."""

    def __init__(self, *headers: str) -> None:
        super().__init__(0, len(headers))
        self.setHorizontalHeaderLabels(headers)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)

    def fill(self, rows: Sequence[Sequence[str]]) -> None:
        self.setRowCount(len(rows))
        for number, cells in enumerate(rows):
            for place, text in enumerate(cells):
                self.setItem(number, place, item := QTableWidgetItem(text))
                item.setToolTip(tip(text) if len(text) > _LONG_TEXT else "")
        for place in range(self.columnCount() - 1):
            self.resizeColumnToContents(place)
            self.setColumnWidth(place, min(self.columnWidth(place) + 14, 380))

    def sizeHint(self) -> QSize:
        """Wide enough for the last column too."""
        last = self.columnCount() - 1
        width = max(self.sizeHintForColumn(last), self.horizontalHeader().sectionSizeHint(last))
        return QSize(sum(map(self.columnWidth, range(last))) + width + 30, super().sizeHint().height())
