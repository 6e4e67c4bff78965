"""The light and the dark colours, and the style that follows the system's choice between them."""

from dataclasses import asdict, dataclass
from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication

import resources
from planner.reports.colours import colour_code


@dataclass(frozen=True, kw_only=True)
class Colours:
    dark: bool
    window: str
    paper: str
    stripe: str
    line: str
    text: str
    faint: str
    accent: str
    on_accent: str
    tint: str
    good: str
    warning: str
    bad: str
    bad_tint: str


LIGHT = Colours(
    dark=False,
    window="#f3f4f7",
    paper="#ffffff",
    stripe="#f7f8fa",
    line="#d9dde4",
    text="#1c2330",
    faint="#5d6778",
    accent="#2559c4",
    on_accent="#ffffff",
    tint="#dfe9fc",
    good="#17754a",
    warning="#935a00",
    bad="#c0262d",
    bad_tint="#fde6e6",
)
DARK = Colours(
    dark=True,
    window="#22262e",
    paper="#191c22",
    stripe="#1e2229",
    line="#3a414e",
    text="#e8ebf0",
    faint="#a0a9b8",
    accent="#7fabff",
    on_accent="#0e1a30",
    tint="#2a3d61",
    good="#62d49c",
    warning="#f0bb5e",
    bad="#ff8585",
    bad_tint="#4b2629",
)

_current = LIGHT


def colours() -> Colours:
    return _current


@lru_cache(maxsize=20_000)
def order_colour(name: str, dark: bool) -> QColor:
    return QColor(f"#{colour_code(name, deep=dark)}")


def apply_theme(app: QApplication, choice: str) -> None:
    """`choice` is "light", "dark" or "system"."""
    global _current
    system_is_dark = app.styleHints().colorScheme() == Qt.ColorScheme.Dark
    _current = DARK if choice == "dark" or (choice != "light" and system_is_dark) else LIGHT
    app.setPalette(_palette(_current))
    sheet = (resources.FOLDER / "window.qss").read_text(encoding="utf-8")
    for name, colour in asdict(_current).items():
        sheet = sheet.replace(f"@{name}@", str(colour))
    app.setStyleSheet(sheet)


def _palette(given: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(given.window))
    for roles, colour in (
        ((role.Base, role.ToolTipBase), given.paper),
        ((role.AlternateBase,), given.stripe),
        ((role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText), given.text),
        ((role.PlaceholderText,), given.faint),
        ((role.Highlight,), given.tint),
        ((role.Accent, role.Link), given.accent),
        ((role.Mid,), given.line),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded(given.faint, 0.55))
    return palette


def faded(colour: str | QColor, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result
