"""Where the commands stand: the menus, and one toolbar that reads from left to right as the job goes."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QResizeEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QMenu, QMessageBox, QSizePolicy, QToolBar, QToolButton, QWidget

from planner.system import version
from planner.text.language import LANGUAGES, current_language, tr
from planner.ui.dialogs.keys import show_keys
from planner.ui.shell.commands import Commands
from planner.ui.shell.workspace import Workspace
from planner.ui.state import preferences
from planner.ui.widgets import messages
from planner.ui.widgets.basic import action, menu_text
from planner.ui.widgets.theme import apply_theme


def _add_groups(to: QMenu | QToolBar, *groups: list[QAction]) -> None:
    for group in groups:
        if to.actions():
            to.addSeparator()
        to.addActions(group)


def build_menus(
    window: QMainWindow, commands: Commands, workspace: Workspace, open_path: Callable[[Path], None]
) -> None:
    c, bar = commands, window.menuBar()
    recent = QMenu(tr("Recent files"), window)
    recent.aboutToShow.connect(partial(_fill_recent, recent, open_path))
    _add_groups(
        bar.addMenu(tr("&File")),
        [c.open, recent.menuAction(), c.paste, c.example, c.template],
        [c.reload, c.reload_from],
        [c.save, c.save_as],
        [c.export, c.export_input, c.print, c.pdf],
        [c.quit],
    )
    edit = bar.addMenu(tr("&Edit"))
    _add_groups(edit, [c.undo, c.redo], [c.find, workspace.runs.select_all], [])
    workspace.runs.fill(edit)
    _add_groups(
        bar.addMenu(tr("&Plan")),
        [c.solve, c.afresh, c.place],
        [c.issue, c.firmness, c.move_on],
        [c.freeze, c.unpin_all],
        [c.quote, c.scenarios, c.trade_off],
    )
    view = bar.addMenu(tr("&View"))
    _add_groups(view, [c.by_loom, c.by_order])
    aspects = {"order": tr("Order"), "article": tr("Article"), "warp": tr("Warp")}
    for title, use in ((tr("Colour by"), "colour"), (tr("Label by"), "label")):
        _add_choice(
            view.addMenu(title), aspects, getattr(workspace.gantt.look, use), partial(workspace.gantt.show_by, use)
        )
    _add_groups(
        view, [c.zoom_in, c.zoom_out, c.whole], [c.late, c.changes], [*c.tables, workspace.widen, c.next_part], []
    )
    themes = {"system": tr("As the system"), "light": tr("Light"), "dark": tr("Dark")}
    _add_choice(view.addMenu(tr("Theme")), themes, preferences.text("theme", "system"), _choose_theme)
    _add_choice(view.addMenu(tr("Language")), LANGUAGES, current_language(), partial(_choose_language, window))
    about = action(window, tr("About Loomplan"), partial(_about, window))
    about.setMenuRole(QAction.MenuRole.AboutRole)
    _add_groups(
        bar.addMenu(tr("&Help")), [action(window, tr("Mouse and keys"), partial(show_keys, window), "F1"), about]
    )
    _keep_in_their_menus(bar)


def _keep_in_their_menus(menu: QWidget) -> None:
    """macOS would take any item that begins with "Setup" or "Setting" for Preferences, and move it away."""
    for each in menu.actions():
        if each.menuRole() == QAction.MenuRole.TextHeuristicRole:
            each.setMenuRole(QAction.MenuRole.NoRole)
    for inner in menu.findChildren(QMenu, options=Qt.FindChildOption.FindDirectChildrenOnly):
        _keep_in_their_menus(inner)


class Toolbar(QToolBar):
    def __init__(self, commands: Commands, workspace: Workspace) -> None:
        super().__init__(movable=False, iconSize=QSize(18, 18))
        self.toggleViewAction().setVisible(False)
        c = commands
        self._optional = [c.move_on, c.scenarios]
        runs = [workspace.runs.pin, workspace.runs.split, workspace.runs.delete]
        _add_groups(
            self,
            [c.open, c.solve, c.export],
            [c.move_on, c.reload, c.save],
            [c.undo, c.redo],
            runs,
            [c.quote, c.trade_off, c.scenarios],
        )
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addActions([c.by_loom, c.by_order])
        _add_groups(self, [c.zoom_out, c.zoom_in, c.whole])
        self.addWidget(c.finder)
        self._name([c.open, c.solve, c.export, *self._optional], True)
        solve = self.widgetForAction(c.solve)
        solve.setObjectName("primary")
        # As wide for Stop as for Solve, so that nothing shifts under the pointer.
        solve.setMinimumWidth(solve.sizeHint().width())
        self._full_width = self.sizeHint().width()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow window the longer names go before any button does."""
        self._name(self._optional, self.width() >= self._full_width)

    def _name(self, commands: list[QAction], named: bool) -> None:
        style = Qt.ToolButtonStyle.ToolButtonTextBesideIcon if named else Qt.ToolButtonStyle.ToolButtonIconOnly
        for button in map(self.widgetForAction, commands):
            assert isinstance(button, QToolButton)
            button.setToolButtonStyle(style)


def _fill_recent(menu: QMenu, open_path: Callable[[Path], None]) -> None:
    menu.clear()
    for path in preferences.recent_files():
        menu.addAction(menu_text(str(path)), partial(open_path, path))
    if menu.isEmpty():
        menu.addAction(tr("none")).setEnabled(False)


def _add_choice(menu: QMenu, names: Mapping[str, str], current: str, choose: Callable[[str], None]) -> None:
    group = QActionGroup(menu)
    for key, name in names.items():
        each = group.addAction(action(menu, name, partial(choose, key)))
        each.setCheckable(True)
        each.setChecked(key == current)


def _choose_theme(choice: str) -> None:
    preferences.keep("theme", choice)
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    apply_theme(app, choice)


def _choose_language(window: QWidget, language: str) -> None:
    preferences.keep("language", language)
    if language != current_language():
        text = tr("Loomplan will be in {language} the next time you start it.", language=LANGUAGES[language])
        messages.tell(window, text, QMessageBox.Icon.Information)


def _about(window: QWidget) -> None:
    text = tr("Loomplan plans a weaving mill's looms, and proves how far its plan is from the best possible.")
    kept = tr("Preferences and autosaves are kept in:\n{path}", path=preferences.own_folder())
    messages.tell(window, f"Loomplan {version()}\n\n{text}\n\n{kept}", QMessageBox.Icon.Information)
